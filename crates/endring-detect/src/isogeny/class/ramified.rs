//! With CM that the field does not contain: the isogeny whose degree l is a large prime of D.
//!
//! The endomorphism sqrt(D), or sqrt(D/4), has a cyclic kernel over the field, and its normalised
//! image is a twist. It is the isogeny of degree l followed by one of small degree, so the image of
//! the first is a twist of a curve that small isogenies reach. That needs no Φ_l. The sum of the
//! kernel's abscissas then comes from the series of the isogeny modulo a few primes.

use std::sync::atomic::{AtomicU64, Ordering};

use endring_core::{Context, Error, Result};
use endring_fp::Fp;
use endring_modpoly::internal::{Ring, isogeny_series};
use endring_nf::FieldElement;
use endring_nf::internal::from_residues;
use endring_qform::Discriminant;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural, Rational};

use super::neighbours::twist;
use super::tree::Tree;
use crate::isogeny::elkies::{Model, Quotient};

/// The largest degree. The kernel has about l² bits for each bit of the curve.
pub(super) const MAX_RAMIFIED_LEVEL: u64 = 5000;

/// The isogeny from the first curve of the `tree`, which has CM by `d`. The tree has all the other
/// degrees.
pub(super) fn isogeny(tree: &Tree, d: Discriminant, l: u64, context: &Context) -> Result<Quotient> {
    let model = &tree.nodes[0].model;
    let norm = if d.size().is_multiple_of(4) {
        d.size() / 4
    } else {
        d.size()
    };
    let delta = model[0]
        .field()
        .constant(-Rational::from_unsigneds(l * l, norm));
    let mut found = Vec::new();
    for index in (0..tree.nodes.len()).filter(|&i| tree.degree(i) * l == norm) {
        context.check_cancelled()?;
        let codomain = twist(&tree.nodes[index].model, &delta);
        let sum = abscissa_sum(model, &codomain, l)?;
        found.extend(sum.map(|sum| Quotient {
            level: l,
            codomain,
            sum,
        }));
    }
    match found.len() {
        1 => Ok(found.swap_remove(0)),
        _ => Err(Error::internal(format!(
            "sqrt({d}) gives no isogeny of degree {l}"
        ))),
    }
}

/// The sum for the normalised isogeny of degree `l` between two models. `None` proves that there
/// is no such isogeny.
///
/// For R = max(|A|^(1/2), |B|^(1/3)), the series of ℘ shows that a point of order l has |x| at most
/// 5 l² R. And l x is integral if A and B are. So enough residues determine the sum.
fn abscissa_sum(domain: &Model, codomain: &Model, l: u64) -> Result<Option<FieldElement>> {
    let ([a, b], field) = (domain, domain[0].field());
    let scale = Natural::from(l) * (a.denominator() * b.denominator());
    let radius = a
        .conjugate_bits()
        .div_ceil(2)
        .max(b.conjugate_bits().div_ceil(3));
    let bits = radius + (5 * l.pow(3)).significant_bits() + scale.significant_bits();
    let bits = bits + field.coefficient_bits();
    let integral = field.different() * field.constant(scale);
    let known_bits = AtomicU64::new(0);
    let image = |fp: &Fp| {
        let ring = Residues {
            fp,
            modulus: field.modulo(fp),
        };
        let [a, b, c, d] = [a, b, &codomain[0], &codomain[1]].map(|x| x.modulo(fp));
        let series = isogeny_series(&ring, &[a?, b?], &[c?, d?], 2 * l as usize);
        let (length, second) = ring.recurrence(&series[1..])?;
        // The denominator has degree l - 1, and modulo p it can only fall.
        match (length as u64 + 1).cmp(&l) {
            std::cmp::Ordering::Less => None,
            std::cmp::Ordering::Greater => Some(Vec::new()),
            std::cmp::Ordering::Equal => {
                known_bits.fetch_add(fp.p().ilog2().into(), Ordering::Relaxed);
                Some(vec![fp.poly_sub(&[], &second)])
            }
        }
    };
    let accept = |mut found: Vec<FieldElement>| {
        let Some(sum) = found.pop() else {
            return Some(None);
        };
        let product = &sum * &integral;
        let small = *product.denominator() == 1u32 && product.bits() <= bits;
        (small && known_bits.load(Ordering::Relaxed) > bits).then_some(Some(sum))
    };
    from_residues(field, "the kernel of an isogeny", image, accept)
}

/// The ring F_p\[θ\].
struct Residues<'a> {
    fp: &'a Fp,
    modulus: Vec<u64>,
}

type Element = Vec<u64>;

impl Ring for Residues<'_> {
    type Element = Element;

    fn integer(&self, n: &Integer) -> Element {
        self.fp.poly_reduce(std::slice::from_ref(n))
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        self.fp.poly_add(a, b)
    }

    fn sub(&self, a: &Element, b: &Element) -> Element {
        self.fp.poly_sub(a, b)
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        self.fp.poly_mulmod(a, b, &self.modulus)
    }

    fn scaled(&self, a: &Element, numerator: i64, denominator: u64) -> Element {
        let factor = Ring::scaled(self.fp, &1, numerator, denominator);
        self.fp.poly_scale(a, factor)
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Element, &'a Element)>) -> Element {
        let (fp, n) = (self.fp, self.modulus.len() - 1);
        let mut sum = vec![0; 2 * n - 1];
        for (x, y) in pairs {
            for (i, &c) in x.iter().enumerate() {
                sum[i..]
                    .iter_mut()
                    .zip(y)
                    .for_each(|(total, &d)| *total = fp.mul_add(c, d, *total));
            }
        }
        fp.poly_rem(&sum, &self.modulus)
    }
}

impl Residues<'_> {
    /// The order of the least linear recurrence of a sequence, and the second coefficient of its
    /// polynomial, by Berlekamp and Massey. `None` if a zero divisor is met.
    fn recurrence(&self, sequence: &[Element]) -> Option<(usize, Element)> {
        let (fp, modulus) = (self.fp, &self.modulus);
        let (mut current, mut previous) = (vec![vec![1]], vec![vec![1]]);
        let (mut order, mut gap, mut inverse) = (0, 1, vec![1]);
        for k in 0..sequence.len() {
            let error = self.convolution(&current, &sequence[..=k]);
            if error.is_empty() {
                gap += 1;
                continue;
            }
            let before = (2 * order <= k).then(|| current.clone());
            let factor = fp.poly_mulmod(&error, &inverse, modulus);
            current.resize(current.len().max(previous.len() + gap), Vec::new());
            for (c, term) in current[gap..].iter_mut().zip(&previous) {
                *c = fp.poly_sub(c, &fp.poly_mulmod(&factor, term, modulus));
            }
            gap += 1;
            if let Some(before) = before {
                (previous, order, gap) = (before, k + 1 - order, 1);
                inverse = fp.poly_invmod(&error, modulus)?;
            }
        }
        Some((order, current.get(1).cloned().unwrap_or_default()))
    }
}
