//! The Deuring correspondence, and with it H_D modulo an inert prime.
//!
//! This is Algorithm 3 of Belding, Bröker, Enge and Lauter, "Computing Hilbert class polynomials".
//! Each reduced form acts directly on one optimal embedding, so no generators of the class group
//! are needed, and nothing is special about p = 2, p = 3 or the roots 0 and 1728.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_fp::Fp;
use endring_fp::Fp2;
use endring_qform::{Discriminant, Form, reduced_forms};

use crate::isogeny_graph::{Curves, Residue};
use crate::limits::{LARGEST_PRIME, check_inert};
use crate::matching::match_classes;
use crate::order::MaximalOrder;
use crate::quaternion::{Classes, Embedding, Ideal};
use crate::tuning::DEURING_SECONDS;

const BYTES_PER_CLASS: f64 = 2000.0;
/// Forms that a thread takes at a time.
const FORMS_PER_TASK: usize = 256;

/// The supersingular curves in characteristic p, each with its endomorphism ring.
///
/// An element `[a, b]` of F_p² is a + b√n, where n is the [`nonresidue`](Self::nonresidue).
#[derive(Debug)]
pub struct DeuringCorrespondence {
    pub(crate) base: Fp,
    pub(crate) classes: Classes,
    j_invariants: Vec<Residue>,
}

impl DeuringCorrespondence {
    /// Lists the curves and the ideal classes, and matches them. The time is about linear in `p`.
    ///
    /// # Errors
    /// If `p` is not prime, or is above 10^6.
    pub fn new(p: u64, context: &Context) -> Result<Self> {
        let base = Fp::new(p)?;
        if p > LARGEST_PRIME {
            return Err(Error::limit(format!(
                "the Deuring correspondence is limited to primes up to {LARGEST_PRIME}"
            )));
        }
        let bytes = (p / 12) as f64 * BYTES_PER_CLASS;
        context.check_memory("the Deuring correspondence", bytes, "use a smaller prime")?;
        context.estimate(p as f64 * DEURING_SECONDS, bytes);
        let classes = Classes::new(p, context)?;
        let j_invariants = match p {
            // The one class, in the one characteristic where F_p² is not F_p with a square root.
            2 => vec![[0, 0]],
            _ => match_classes(&classes, &Curves::new(Fp2::new(base), context)?, context)?,
        };
        Ok(Self {
            base,
            classes,
            j_invariants,
        })
    }

    /// The least non-square modulo p. For p = 2, where the only j-invariant is 0, it is 1.
    pub fn nonresidue(&self) -> u64 {
        self.base.nonresidue()
    }

    /// Every supersingular j-invariant, once.
    pub fn j_invariants(&self) -> &[[u64; 2]] {
        &self.j_invariants
    }

    /// The endomorphism ring of the curve with j-invariant `j`, if that is supersingular.
    pub fn endomorphism_ring(&self, j: [u64; 2]) -> Option<MaximalOrder> {
        let class = self.j_invariants.iter().position(|&known| known == j)?;
        let ideal = self.classes.ideals[class].clone();
        Some(MaximalOrder::new(self.classes.algebra.clone(), ideal))
    }

    /// The j-invariant of a curve with endomorphism ring `order`; the only other is its conjugate.
    /// It is `None` if the order belongs to another prime.
    pub fn j_invariant(&self, order: &MaximalOrder) -> Option<[u64; 2]> {
        let ideal = order.ideal_for(&self.classes.algebra)?;
        Some(self.j_invariants[self.classes.identify(ideal).ok()?.class])
    }

    /// The Hilbert class polynomial H_D modulo p, constant term first.
    ///
    /// # Errors
    /// If p is not inert in the order of discriminant `d`, or |D| is above 10^12.
    pub fn class_polynomial(&self, d: Discriminant, context: &Context) -> Result<Vec<u64>> {
        check_inert(d, self.base.p())?;
        self.algorithm_3(d, &reduced_forms(d, context)?, context)
    }

    /// Every supersingular j-invariant with its endomorphism ring, in the order of
    /// [`j_invariants`](Self::j_invariants).
    pub(crate) fn endomorphism_rings(
        &self,
    ) -> impl ExactSizeIterator<Item = ([u64; 2], MaximalOrder)> {
        let ring = |ideal: &Ideal| MaximalOrder::new(self.classes.algebra.clone(), ideal.clone());
        let rings = self.classes.ideals.iter().map(ring);
        self.j_invariants.iter().copied().zip(rings)
    }

    /// The polynomial with these roots, which must come in conjugate pairs.
    fn expand(&self, mut roots: Vec<Residue>) -> Result<Vec<u64>> {
        let (base, nonresidue) = (&self.base, self.nonresidue());
        let conjugate = |[a, b]: Residue| [a, base.neg(b)];
        let mut conjugates: Vec<Residue> = roots.iter().map(|&j| conjugate(j)).collect();
        roots.sort_unstable();
        conjugates.sort_unstable();
        if roots != conjugates {
            return Err(Error::internal("the roots of H_D are not Galois-stable"));
        }
        let factors = roots.into_iter().filter(|&j| j <= conjugate(j));
        let mut factors: Vec<Vec<u64>> = factors
            .map(|j| match j {
                [a, 0] => vec![base.neg(a), 1],
                [a, b] => {
                    let norm = base.sub(base.sqr(a), base.mul(nonresidue, base.sqr(b)));
                    vec![norm, base.neg(base.add(a, a)), 1]
                }
            })
            .collect();
        while factors.len() > 1 {
            let product = |pair: &[Vec<u64>]| match pair {
                [left, right] => base.poly_mul(left, right),
                _ => pair[0].clone(),
            };
            factors = parallel::map(factors.chunks(2), 1, product);
        }
        Ok(factors.concat())
    }
}

#[doc(hidden)]
impl DeuringCorrespondence {
    /// Algorithm 3 of Belding et al., for an inert p and all the reduced `forms` of `d`.
    pub fn algorithm_3(
        &self,
        d: Discriminant,
        forms: &[Form],
        context: &Context,
    ) -> Result<Vec<u64>> {
        let embedding = Embedding::find(d.get(), &self.classes)?;
        let phase = context.phase("class group action", forms.len() as u64);
        let roots = |forms: &[Form]| -> Result<Vec<Residue>> {
            phase.advance(forms.len() as u64)?;
            let root = |form: &Form| {
                let (moved, _) = embedding.act(form.a(), form.b(), &self.classes)?;
                Ok(self.j_invariants[moved.class])
            };
            forms.iter().map(root).collect()
        };
        let chunks = parallel::try_map(forms.chunks(FORMS_PER_TASK), 1, roots)?;
        self.expand(chunks.concat())
    }
}
