//! The Monte Carlo method: test one random root modulo each of a few random primes.
//!
//! Suppose that H is monic of degree h = h(D) but is not H_D. Their resultant R is not zero, and if
//! they share k roots modulo p then p^k divides R. So over all primes above 2^60 they share at most
//! log2 |R| / 60 roots, and |R| is at most the h-th power of a product of their norms. A random
//! root at a random norm is therefore shared with a chance ε that the sizes of the coefficients
//! bound. We stop at the k-th prime among n draws once C(n, k) (2ε)^k is small enough; the factor 2
//! pays for summing over k. Nothing is assumed about how many of the norms are prime.

use std::iter::successors;

use endring_core::internal::parallel;
use endring_core::{Context, Proof, Result};
use endring_crt::internal::random_below;
use endring_fp::Fp;
use endring_qform::Discriminant;
use endring_qform::internal::hilbert_height_bound;
use malachite::base::num::arithmetic::traits::{BinomialCoefficient, Pow};
use malachite::base::num::conversion::traits::WrappingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::verdict::{Verdict, degree};
use super::{candidate, direct, split};

/// A "yes" is wrong with a chance below 2^-ERROR_BITS.
const ERROR_BITS: u32 = 65;
/// A draw is an element u + vω, with u among the 2^DRAW_BITS integers that start at 2^LEAST_BITS.
const DRAW_BITS: u64 = 31;
const LEAST_BITS: u64 = 30;
/// The v are products of these primes, whose volcanoes are quick to descend, up to this size.
const INDEX_PRIMES: [u64; 4] = [2, 3, 5, 7];
const LARGEST_INDEX: u64 = 1 << 18;
/// Keeps these draws apart from other random choices.
const STREAM: u64 = u64::from_be_bytes(*b"probable");

pub(super) fn decide(h: &[Integer], context: &Context) -> Result<Verdict> {
    let Some(d) = candidate::read_off(h)? else {
        return Ok(candidate::none_fits());
    };
    if let Some(verdict) = direct::refute_by_degree(degree(h), d)? {
        return Ok(verdict);
    }
    let height = hilbert_height_bound(d)?;
    if h.iter().any(|c| c.significant_bits() > height + 1) {
        return Ok(Verdict::no(format!(
            "only D = {d} is possible, and no coefficient of H_D has more than {} bits",
            height + 1
        )));
    }
    let primes = draw_primes(d, shared_roots_bound(degree(h) as u64, height), context)?;
    let phase = context.phase("tests modulo primes", primes.len() as u64);
    let test = |index: usize| {
        let field = &primes[index];
        let mut random = context.challenge(STREAM + 1 + index as u64)?;
        let verdict = split::refute(split::reduce(h, field), d, field, &mut random, context)?;
        phase.advance(1).map(|()| verdict)
    };
    let refutation = parallel::find_first(primes.len(), test).transpose();
    refutation.unwrap_or_else(|| {
        let reason = format!(
            "modulo each of {} random primes it splits, and a random root is one of H_D's",
            primes.len()
        );
        Ok(Verdict::yes(
            d,
            Proof::Probable {
                error_bits: ERROR_BITS,
            },
            reason,
        ))
    })
}

/// A bound on the share of its roots that another polynomial has in common with H_D, summed over
/// all primes that can be drawn, if the coefficients of both are below 2^(`height` + 1).
fn shared_roots_bound(degree: u64, height: u64) -> u64 {
    let norm_bits = height + 1 + (degree + 1).significant_bits();
    (2 * norm_bits).div_ceil(2 * LEAST_BITS)
}

/// The v that can be drawn.
fn indices(d: Discriminant) -> Vec<u64> {
    // With extra units, several (u, v) would have one norm.
    let largest = match d.units() {
        2 => LARGEST_INDEX.min(((1 << 61) / d.size()).isqrt()),
        _ => 1,
    };
    INDEX_PRIMES.iter().fold(vec![1], |indices, &l| {
        let multiples = |v| successors(Some(v), move |v| Some(v * l).filter(|&v| v <= largest));
        indices.into_iter().flat_map(multiples).collect()
    })
}

/// As many random prime norms as the error bound needs.
fn draw_primes(d: Discriminant, shared: u64, context: &Context) -> Result<Vec<Fp>> {
    let mut random = context.challenge(STREAM)?;
    let indices = indices(d);
    let range = Natural::from(indices.len()) << DRAW_BITS;
    let mut primes = Vec::new();
    for draws in 1..=split::MOST_TRIES {
        let draw = u64::wrapping_from(&random_below(&range, &mut random));
        let u = (1 << LEAST_BITS) + draw % (1 << DRAW_BITS);
        let Some(field) = split::prime_norm(d, u, indices[(draw >> DRAW_BITS) as usize]) else {
            continue;
        };
        primes.push(field);
        let count = primes.len() as u64;
        let choices = Natural::binomial_coefficient(Natural::from(draws), Natural::from(count));
        let chance = choices * Natural::from(2 * shared).pow(count);
        if chance << ERROR_BITS <= (&range).pow(count) {
            return Ok(primes);
        }
    }
    Err(split::no_prime_error(d))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn a_polynomial_built_against_seeds_passes_only_under_those() {
        let d = Discriminant::new(-249_451).unwrap();
        let mut h = endring_hcp::hilbert_class_polynomial(d)
            .unwrap()
            .coefficients_asc()
            .to_vec();
        let shared = shared_roots_bound(degree(&h) as u64, hilbert_height_bound(d).unwrap());
        let seeded = [1, 2, Context::new().seed()].map(|seed| Context::new().with_seed(seed));
        let primes = (seeded.iter()).flat_map(|context| draw_primes(d, shared, context).unwrap());
        h[0] += primes
            .map(|field| Integer::from(field.p()))
            .product::<Integer>();
        let passes = |context: &Context| decide(&h, context).unwrap().discriminant.is_some();
        assert!(seeded.iter().all(passes) && !passes(&Context::new()));
    }

    #[test]
    fn larger_coefficients_need_more_primes() {
        let (d, context) = (
            Discriminant::new(-23_519_868).unwrap(),
            Context::new().with_seed(1728),
        );
        let count = |shared| draw_primes(d, shared, &context).unwrap().len() as u64;
        let range_bits = DRAW_BITS + u64::from(indices(d).len().next_power_of_two().ilog2());
        for shared in [1, 3000, 1 << 24] {
            // Even if every draw were prime, this many would be needed.
            assert!(count(shared) * (range_bits - 1 - u64::from(shared.ilog2())) >= 65);
        }
        assert!(count(1) < count(3000) && count(3000) < count(1 << 24));
    }

    #[test]
    fn different_draws_give_different_primes() {
        for d in [-3, -4, -7, -8, -11, -12, -15, -27].map(|d| Discriminant::new(d).unwrap()) {
            let small = indices(d).into_iter().filter(|&v| v < 40);
            let draws = small.cartesian_product(1..200);
            let primes = draws.filter_map(|(v, u)| split::prime_norm(d, u, v));
            assert!(primes.map(|field| field.p()).all_unique(), "{d}");
        }
    }
}
