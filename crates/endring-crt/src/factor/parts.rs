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
