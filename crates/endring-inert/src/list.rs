//! The Deuring correspondence as a list, with embeddings and isogenies on request.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Proof, Result};
use endring_fp::Fp;
use endring_qform::Discriminant;
use itertools::Itertools;
use malachite::{Integer, Rational};

use crate::deuring::DeuringCorrespondence;
use crate::limits::{LARGEST_PRIME, check_size};
use crate::order::{LeftIdeal, MaximalOrder};
use crate::tuning::{ACTION_SECONDS, EMBEDDING_SECONDS};

/// The most left ideals in one list.
const MOST_IDEALS: u64 = 300_000;
/// The bytes of one ideal, with room for its basis as text.
const IDEAL_BYTES: f64 = 3000.0;

/// What [`supersingular_curves`] tells. The default is every curve with its ring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DeuringOptions {
    j: Option<Vec<Integer>>,
    discriminant: Option<Discriminant>,
    isogeny_degree: Option<u64>,
}

impl DeuringOptions {
    /// Only the curve with j = c₀ + c₁ s + c₂ s² + ..., where s² is the least non-square modulo p.
    #[must_use]
    pub fn with_j(mut self, coefficients: Vec<Integer>) -> Self {
        self.j = Some(coefficients);
        self
    }

    /// Looks for an optimal embedding of the order of this discriminant in each ring.
    #[must_use]
    pub fn with_discriminant(mut self, discriminant: Discriminant) -> Self {
        self.discriminant = Some(discriminant);
        self
    }

    /// Lists the isogenies of this prime degree from each curve.
    #[must_use]
    pub fn with_isogenies(mut self, degree: u64) -> Self {
        self.isogeny_degree = Some(degree);
        self
    }
}

/// A supersingular curve with its endomorphism ring.
#[derive(Clone, Debug)]
pub struct SupersingularCurve {
    j: [u64; 2],
    ring: MaximalOrder,
    embedding: Option<[Rational; 4]>,
    isogenies: Vec<([u64; 2], LeftIdeal)>,
}

impl SupersingularCurve {
    /// The j-invariant `[a, b]`, which is a + b s.
    pub fn j(&self) -> [u64; 2] {
        self.j
    }

    /// The endomorphism ring.
    pub fn ring(&self) -> &MaximalOrder {
        &self.ring
    }

    /// The [optimal embedding](MaximalOrder::optimal_embedding), if one was asked for and exists.
    pub fn embedding(&self) -> Option<&[Rational; 4]> {
        self.embedding.as_ref()
    }

    /// The isogenies that were asked for, each as the j-invariant of its target and its left ideal.
    pub fn isogenies(&self) -> &[([u64; 2], LeftIdeal)] {
        &self.isogenies
    }
}

/// The result of [`supersingular_curves`].
#[derive(Clone, Debug)]
pub struct SupersingularCurves {
    prime: u64,
    nonresidue: u64,
    count: usize,
    curves: Vec<SupersingularCurve>,
}

impl SupersingularCurves {
    /// The characteristic.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// s², the least non-square modulo p. For p = 2, where the only j-invariant is 0, it is 1.
    pub fn nonresidue(&self) -> u64 {
        self.nonresidue
    }

    /// The negative integers i² and j² that define the quaternion algebra.
    pub fn algebra(&self) -> (i64, i64) {
        self.curves[0].ring.algebra()
    }

    /// The number of supersingular j-invariants in this characteristic.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The curves that were asked for: first those over F_p, and each kind ascending.
    pub fn curves(&self) -> &[SupersingularCurve] {
        &self.curves
    }

    /// What the list rests on.
    pub fn proof(&self) -> Proof {
        Proof::Unconditional
    }
}

/// The value at s of the polynomial with these `coefficients`.
fn element(base: &Fp, coefficients: &[Integer]) -> Result<[u64; 2]> {
    let reduced = base.poly_reduce(coefficients);
    if base.p() == 2 && reduced.len() > 1 {
        return Err(Error::invalid(
            "in characteristic 2 there is no s, and the only supersingular j is 0",
        ));
    }
    let step = |[a, b]: [u64; 2], &c: &u64| [base.mul_add(b, base.nonresidue(), c), a];
    Ok(reduced.iter().rev().fold([0, 0], step))
}

/// The supersingular curves in characteristic `p`, with what `options` ask for.
///
/// ```
/// use endring_inert::{Context, DeuringOptions, supersingular_curves};
///
/// let options = DeuringOptions::default().with_j(vec![8.into()]).with_isogenies(2);
/// let list = supersingular_curves(37, &options, &Context::new())?;
/// assert_eq!((list.count(), list.curves().len()), (3, 1));
/// assert_eq!(list.curves()[0].isogenies().len(), 3);
/// # Ok::<(), endring_inert::Error>(())
/// ```
///
/// # Errors
///
/// [`Invalid`](endring_core::ErrorKind::Invalid) if `p` is not prime, the j-invariant is not
/// supersingular, or the degree is not a prime other than p. [`Limit`](endring_core::ErrorKind::Limit)
/// for p above 10^6, |D| above 10^12, a degree above 1000, or over 300,000 isogenies in all.
pub fn supersingular_curves(
    p: u64,
    options: &DeuringOptions,
    context: &Context,
) -> Result<SupersingularCurves> {
    let base = Fp::new(p)?;
    let wanted = options.j.as_ref().map(|j| element(&base, j)).transpose()?;
    options.discriminant.map(check_size).transpose()?;
    let size = if wanted.is_some() {
        1
    } else {
        p.min(LARGEST_PRIME) / 12 + 1
    };
    let ideals = options
        .isogeny_degree
        .map_or(0, |l| size.saturating_mul(l.saturating_add(1)));
    if size > 1 && ideals > MOST_IDEALS {
        return Err(Error::limit(format!(
            "a list is limited to {MOST_IDEALS} isogenies; take one curve, or a smaller degree"
        )));
    }
    let bytes = (ideals.min(MOST_IDEALS) + size) as f64 * IDEAL_BYTES;
    context.check_memory("the list of curves", bytes, "take one curve")?;

    let deuring = DeuringCorrespondence::new(p, context)?;
    let rings = deuring
        .endomorphism_rings()
        .filter(|(j, _)| wanted.is_none_or(|wanted| wanted == *j));
    let rings = rings
        .sorted_by_key(|&([a, b], _)| (b != 0, a, b))
        .collect_vec();
    if let (Some([a, b]), []) = (wanted, &rings[..]) {
        let field = format!(" + {b}*s, where s^2 = {},", base.nonresidue());
        return Err(Error::invalid(format!(
            "j = {a}{} is not supersingular in characteristic {p}",
            if b == 0 { "" } else { &field }
        )));
    }
    let embedded = options.discriminant.filter(|d| d.kronecker(p) != 1);
    let embedding = embedded.map_or(0.0, |d| EMBEDDING_SECONDS * (d.size() as f64).sqrt());
    let seconds = rings.len() as f64 * embedding + ideals as f64 * 2.0 * ACTION_SECONDS;
    context.estimate(seconds, bytes);
    let phase = context.phase("embeddings and isogenies", rings.len() as u64);
    let curve = |(j, ring): ([u64; 2], MaximalOrder)| {
        phase.advance(1)?;
        let mut isogenies = Vec::new();
        for ideal in options
            .isogeny_degree
            .map(|l| ring.left_ideals(l))
            .transpose()?
            .unwrap_or_default()
        {
            let target = deuring.j_invariant(&ideal.right_order());
            isogenies.push((
                target.ok_or_else(|| Error::internal("an ideal leads to no curve"))?,
                ideal,
            ));
        }
        isogenies.sort_by_key(|isogeny| isogeny.0);
        let embedding = options
            .discriminant
            .map(|d| ring.optimal_embedding(d))
            .transpose()?
            .flatten();
        Ok(SupersingularCurve {
            j,
            ring,
            embedding,
            isogenies,
        })
    };
    Ok(SupersingularCurves {
        prime: p,
        nonresidue: deuring.nonresidue(),
        count: deuring.j_invariants().len(),
        curves: parallel::try_map(rings, 1, curve)?,
    })
}
