//! The parts of an integer, and the order in which the methods are tried on them.

use std::collections::BTreeMap;

use endring_core::{Context, Error, Result, Setting};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{DivExact, Gcd};
use malachite::base::num::factorization::traits::{ExpressAsPower, Primes};
use malachite::base::num::logic::traits::SignificantBits;

use super::ecm;
use super::rho::rho;
use crate::prime::{is_probable_prime, primality_seconds};
use crate::ring::product_seconds;
use crate::word::{factor_word, natural_mod};

/// The size in decimal digits of the factors that are sought unless the caller says otherwise.
pub const DEFAULT_FACTOR_DIGITS: u32 = 20;
/// The primes below this are divided out before any curve is tried.
const TRIAL_BOUND: u64 = 1 << 16;
/// A part with more bits gets only as many curves as take the same time.
const FULL_EFFORT_BITS: u64 = 512;

/// A positive integer as a product of prime powers and of composite parts that were not split.
/// All of these are pairwise coprime.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PartialFactorization {
    /// The (probable) primes and their exponents.
    pub primes: BTreeMap<Natural, u32>,
    /// The composite parts and their exponents. None is a power, or has a trial prime in it.
    pub composites: BTreeMap<Natural, u32>,
}

impl PartialFactorization {
    fn by_trial_division(n: &Natural, bound: u64) -> Self {
        assert!(*n != 0_u32, "zero has no factorisation");
        let (mut result, mut rest) = (Self::default(), n.clone());
        for p in u64::primes().take_while(|&p| p < bound) {
            if rest.limb_count() <= 1 {
                break;
            }
            while natural_mod(&rest, p) == 0 {
                rest = rest.div_exact(Natural::from(p));
                *result.primes.entry(p.into()).or_default() += 1;
            }
        }
        result.insert(rest, 1);
        result
    }

    /// Takes in a power of a part that is coprime to the others.
    fn insert(&mut self, part: Natural, exponent: u32) {
        if let Ok(word) = u64::try_from(&part) {
            for (p, e) in factor_word(word) {
                self.primes.insert(p.into(), e * exponent);
            }
        } else if let Some((root, power)) = part.express_as_power() {
            self.insert(root, exponent * power as u32);
        } else if is_probable_prime(&part) {
            self.primes.insert(part, exponent);
        } else {
            self.composites.insert(part, exponent);
        }
    }

    /// Replaces a composite `part` by coprime pieces, given a proper `factor` of it.
    fn split(&mut self, part: &Natural, factor: Natural) {
        let exponent = self.composites.remove(part).unwrap_or_default();
        let mut pending = vec![(part.div_exact(&factor), exponent), (factor, exponent)];
        let mut coprime: Vec<(Natural, u32)> = Vec::new();
        while let Some((x, e)) = pending.pop() {
            let mut gcds = coprime.iter().map(|(y, _)| y.gcd(&x)).enumerate();
            if let Some((position, common)) = gcds.find(|(_, common)| *common != 1_u32) {
                let (y, f) = coprime.swap_remove(position);
                pending.extend([(x.div_exact(&common), e), (y.div_exact(&common), f)]);
                pending.push((common, e + f));
            } else if x != 1_u32 {
                coprime.push((x, e));
            }
        }
        for (piece, e) in coprime {
            self.insert(piece, e);
        }
    }

    /// The least composite part that is `wanted` and not among those `given_up`.
    fn next_part(
        &self,
        given_up: &[Natural],
        wanted: impl Fn(&Natural, u32) -> bool,
    ) -> Option<Natural> {
        let mut parts = self.composites.iter();
        let found = parts.find(|&(part, &e)| !given_up.contains(part) && wanted(part, e));
        found.map(|(part, _)| part.clone())
    }
}

/// Factors `n > 0` by the primes below `trial_bound`, then by up to `rho_steps` steps of the rho
/// method on each part, which finds primes up to about the square of that. Parts below 2^64 are
/// always factored completely.
pub fn factor_bounded(n: &Natural, trial_bound: u64, rho_steps: u64) -> PartialFactorization {
    let mut result = PartialFactorization::by_trial_division(n, trial_bound);
    let mut given_up = Vec::new();
    while let Some(part) = result.next_part(&given_up, |_, _| true) {
        match rho(&part, rho_steps) {
            Some(factor) => result.split(&part, factor),
            None => given_up.push(part),
        }
    }
    result
}

/// Factors `n > 0` by trial division, and then by enough elliptic curves to find most factors of
/// so many `digits`. Curves go only to the composite parts that are `wanted`, with their exponents.
/// The result depends on neither the seed nor the threads.
pub fn factor_by_curves(
    n: &Natural,
    digits: u32,
    wanted: impl Fn(&Natural, u32) -> bool,
    context: &Context,
) -> Result<PartialFactorization> {
    factor_wanted(n, digits, &wanted, context)
}

fn factor_wanted(
    n: &Natural,
    digits: u32,
    wanted: &dyn Fn(&Natural, u32) -> bool,
    context: &Context,
) -> Result<PartialFactorization> {
    if digits > ecm::MOST_DIGITS {
        let most = ecm::MOST_DIGITS;
        let message = format!("factors are sought up to the limit of {most} digits, not {digits}");
        return Err(Error::limit(message).with_setting(Setting::FactoringEffort));
    }
    let bits = n.significant_bits();
    if bits > FULL_EFFORT_BITS {
        context.estimate(primality_seconds(bits), 0.0);
    }
    let mut result = PartialFactorization::by_trial_division(n, TRIAL_BOUND);
    let bounds = ecm::schedule(digits);
    let products: f64 = bounds.iter().map(|&bound| ecm::products(bound)).sum();
    // Each part that was split, with the number of curves that its pieces need not try again.
    let mut tried: Vec<(Natural, usize)> = Vec::new();
    let mut given_up = Vec::new();
    while let Some(part) = result.next_part(&given_up, wanted) {
        let cost = product_seconds(part.significant_bits());
        let mut left = products * cost.min(product_seconds(FULL_EFFORT_BITS));
        if tried.is_empty() && given_up.is_empty() {
            context.estimate(left, 0.0);
        }
        let affordable = bounds.iter().take_while(|&&bound| {
            let fits = left > 0.0;
            left -= ecm::products(bound) * cost;
            fits
        });
        let end = affordable.count();
        let parent = tried.iter().rfind(|(whole, _)| whole % &part == 0_u32);
        let start = parent.map_or(0, |&(_, curves)| curves.min(end));
        match ecm::split(&part, &bounds[..end], start, context)? {
            Some((index, factor)) => {
                // If the curve found several primes at once, a smaller bound must tell them apart.
                tried.extend([(part.clone(), index + 1), (factor.clone(), 0)]);
                result.split(&part, factor);
            }
            None => given_up.push(part),
        }
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use malachite::base::num::arithmetic::traits::{Pow, Square};
    use malachite::base::num::basic::traits::One;

    use super::*;

    fn mersenne(exponent: u64) -> Natural {
        (Natural::ONE << exponent) - Natural::ONE
    }

    fn by_curves(n: &Natural, digits: u32) -> PartialFactorization {
        factor_by_curves(n, digits, |_, _| true, &Context::new()).unwrap()
    }

    #[test]
    fn splits_small_factors_off_a_square() {
        let small = Natural::from(24 * 1_000_003_u64);
        let found = factor_bounded(
            &(small * mersenne(31) * mersenne(127).square()),
            100,
            1 << 20,
        );
        let words = [(2_u32, 3), (3, 1), (1_000_003, 1)].map(|(p, e)| (Natural::from(p), e));
        let expected = words
            .into_iter()
            .chain([(mersenne(31), 1), (mersenne(127), 2)])
            .collect();
        assert_eq!(
            found,
            PartialFactorization {
                primes: expected,
                composites: BTreeMap::new()
            }
        );
    }

    #[test]
    fn keeps_what_it_cannot_split() {
        let hard = mersenne(89) * mersenne(107);
        let n = (&hard).square() << 1_u32;
        for found in [factor_bounded(&n, 100, 1000), by_curves(&n, 10)] {
            assert_eq!(found.composites, BTreeMap::from([(hard.clone(), 2)]));
            assert_eq!(found.primes.len(), 1);
        }
    }

    #[test]
    fn curves_find_repeated_and_large_primes() {
        let expected = BTreeMap::from([(17, 5), (19, 1), (31, 3), (61, 2), (127, 3)]);
        let expected: BTreeMap<_, _> = expected
            .into_iter()
            .map(|(k, e)| (mersenne(k), e))
            .collect();
        let n = expected.iter().map(|(p, &e)| p.pow(e.into())).product();
        assert_eq!(by_curves(&n, DEFAULT_FACTOR_DIGITS).primes, expected);
    }

    #[test]
    fn the_seventh_fermat_number() {
        // Morrison and Brillhart's factor.
        let found = by_curves(
            &((Natural::ONE << 128) + Natural::ONE),
            DEFAULT_FACTOR_DIGITS,
        );
        assert!(
            found
                .primes
                .contains_key(&59_649_589_127_497_217_u64.into())
        );
    }

    #[test]
    fn unwanted_parts_are_left_whole() {
        let root = mersenne(31) * mersenne(89);
        let found = factor_by_curves(&(&root).square(), 20, |_, e| e % 2 == 1, &Context::new());
        assert_eq!(found.unwrap().composites, BTreeMap::from([(root, 2)]));
    }
}
