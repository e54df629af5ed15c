//! The test of a polynomial at a prime that is a norm from the order of discriminant D.
//!
//! Modulo such a prime H_D has h distinct roots, which are exactly the j-invariants of the curves
//! whose endomorphism ring is that order (Deuring). A failure here is a certain "no".

use endring_core::internal::{Rng, parallel};
use endring_core::{Context, Error, Result};
use endring_crt::internal::random_below;
use endring_fp::Fp;
use endring_qform::Discriminant;
use malachite::base::num::factorization::traits::IsPrime;
use malachite::{Integer, Natural};

use super::verdict::Verdict;
use crate::finite::ring_of_j;

/// The search for a small norm starts here, so that few polynomials split by chance.
const LEAST_HALF_TRACE: u64 = 1 << 9;
/// No search for a prime norm has come near this many tries.
pub(super) const MOST_TRIES: u64 = 1 << 20;
/// The coefficients that one thread reduces at a time.
const TASK_COEFFICIENTS: usize = 64;

/// The norm of u + vω, if it is prime, where ω generates the order or, for D = 1 mod 8, its suborder
/// of index 2: there every norm from outside that suborder is even. It needs 0 < u < 3 · 2^30 and
/// v² |D| <= 2^61.
pub(super) fn prime_norm(d: Discriminant, u: u64, v: u64) -> Option<Fp> {
    let norm = match d.size() % 8 {
        7 => u * u + d.size() * v * v,
        3 => u * (u + v) + d.size().div_ceil(4) * v * v,
        _ => u * u + d.size() / 4 * v * v,
    };
    norm.is_prime().then(|| Fp::new_unchecked(norm))
}

pub(super) fn no_prime_error(d: Discriminant) -> Error {
    Error::limit(format!(
        "too few prime norms for D = {d} within the limit of {MOST_TRIES} tries"
    ))
}

/// The field of a small prime that splits completely in the ring class field of `d`.
pub fn small_prime_norm(d: Discriminant) -> Result<Fp> {
    let mut norms = (0..MOST_TRIES).filter_map(|u| prime_norm(d, LEAST_HALF_TRACE + u, 1));
    norms.next().ok_or_else(|| no_prime_error(d))
}

/// The monic `h` modulo the prime, on all threads.
pub(super) fn reduce(h: &[Integer], field: &Fp) -> Vec<u64> {
    parallel::map(h, TASK_COEFFICIENTS, |c| field.reduce_integer(c))
}

/// Why a monic polynomial is not H_D, if one root of its `reduction` modulo a prime norm shows it.
pub(super) fn refute(
    reduction: Vec<u64>,
    d: Discriminant,
    field: &Fp,
    random: &mut impl Rng,
    context: &Context,
) -> Result<Option<Verdict>> {
    let fault = match uniform_root(field, reduction, random) {
        None => "does not split into distinct linear factors".to_owned(),
        Some(j) if ring_of_j(field, j, context)? != Some(d.get().into()) => {
            format!("has the root {j}, whose curve has another endomorphism ring")
        }
        Some(_) => return Ok(None),
    };
    Ok(Some(Verdict::no(format!(
        "only D = {d} fits its second coefficient, but unlike H_D, modulo {} it {fault}",
        field.p()
    ))))
}

/// A root of the monic `h`, each with the same chance, if `h` divides x^p - x.
fn uniform_root(field: &Fp, mut h: Vec<u64>, random: &mut impl Rng) -> Option<u64> {
    let (mut splits, mut shift) = (false, 0);
    while h.len() > 2 {
        // Small shifts make the powering cheaper. Any sequence of them keeps the choice uniform.
        shift = field.add(shift, 1);
        let character = field.poly_powmod(&[shift, 1], &Natural::from(field.p() / 2), &h);
        if !std::mem::replace(&mut splits, true) {
            let square = field.poly_mulmod(&character, &character, &h);
            if field.poly_mulmod(&square, &[shift, 1], &h) != [shift, 1] {
                return None;
            }
        }
        let squares = field.poly_gcd(&h, &field.poly_sub(&character, &[1]));
        let among_squares = random_below(&Natural::from(h.len() - 1), random) < squares.len() - 1;
        h = if among_squares {
            squares
        } else {
            field.poly_divrem(&h, &squares).0
        };
    }
    Some(field.neg(h[0]))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn roots_are_drawn_uniformly_and_only_from_distinct_linear_factors() {
        let field = Fp::new(1_000_003).unwrap();
        let mut random = Context::new().random(0);
        let roots = [0, 1, 4, 9, 16, 25, 1_000_002];
        let h = field.poly_from_roots(&roots);
        let counts = (0..7000)
            .map(|_| uniform_root(&field, h.clone(), &mut random))
            .counts();
        assert!(
            roots
                .iter()
                .all(|&root| (880..1120).contains(&counts[&Some(root)])),
            "{counts:?}"
        );
        for factor in [&[1, 0, 1][..], &[0, 1]] {
            assert_eq!(
                uniform_root(&field, field.poly_mul(&h, factor), &mut random),
                None
            );
        }
    }
}
