//! Arithmetic between big integers and machine words.

use malachite::base::num::factorization::traits::Factor;
use malachite::{Integer, Natural};

/// `x mod p`, for `p > 0`.
pub fn natural_mod(x: &Natural, p: u64) -> u64 {
    (x % Natural::from(p))
        .as_limbs_asc()
        .first()
        .copied()
        .unwrap_or(0)
}

/// `x mod p` in `[0, p)`, for `p > 0`.
pub fn integer_mod(x: &Integer, p: u64) -> u64 {
    let r = natural_mod(x.unsigned_abs_ref(), p);
    if *x < 0 && r != 0 { p - r } else { r }
}

/// The primes of `n > 0` with their exponents, in increasing order.
pub fn factor_word(n: u64) -> Vec<(u64, u32)> {
    let mut factors: Vec<(u64, u32)> = n.factor().into_iter().map(|(p, e)| (p, e.into())).collect();
    factors.sort_unstable();
    factors
}

/// The divisors of `n > 0`, in increasing order.
pub fn divisors(n: u64) -> Vec<u64> {
    let mut all = vec![1];
    for (p, e) in factor_word(n) {
        all = (0..=e)
            .flat_map(|k| all.iter().map(move |d| d * p.pow(k)))
            .collect();
    }
    all.sort_unstable();
    all
}

/// Multiplication by a fixed residue, with its quotient precomputed (Shoup's method).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Multiplier {
    value: u64,
    quotient: u64,
    modulus: u64,
}

impl Multiplier {
    pub(crate) fn new(value: u64, modulus: u64) -> Self {
        let quotient = ((u128::from(value) << 64) / u128::from(modulus)) as u64;
        Self {
            value,
            quotient,
            modulus,
        }
    }

    /// The product with any word `x`, reduced.
    #[inline]
    pub(crate) fn apply(self, x: u64) -> u64 {
        let (x, p) = (u128::from(x), u128::from(self.modulus));
        let r = x * u128::from(self.value) - ((x * u128::from(self.quotient)) >> 64) * p;
        std::hint::select_unpredictable(r >= p, r.wrapping_sub(p), r) as u64
    }
}

/// `sum += factor * limbs`, where the result fits in `sum`.
#[inline]
pub(crate) fn add_product(sum: &mut [u64], limbs: &[u64], factor: u64) {
    let (low, high) = sum.split_at_mut(limbs.len());
    let mut carry = 0;
    for (s, &x) in low.iter_mut().zip(limbs) {
        (*s, carry) = x.carrying_mul_add(factor, *s, carry);
    }
    for s in high {
        let (total, overflow) = s.overflowing_add(carry);
        (*s, carry) = (total, overflow.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn divisors_match_trial_division() {
        for n in 1..600 {
            assert_eq!(
                divisors(n),
                (1..=n).filter(|d| n % d == 0).collect::<Vec<_>>()
            );
        }
    }

    #[test]
    fn multiplier_handles_full_words() {
        for p in [2, 3, 1 << 32 | 15, u64::MAX - 58] {
            for x in [0, 1, p - 1, u64::MAX] {
                let expected = (u128::from(x) * u128::from(p - 1) % u128::from(p)) as u64;
                assert_eq!(Multiplier::new(p - 1, p).apply(x), expected);
            }
        }
    }
}
