//! Primality of integers of any size.
//!
//! Below 3.3 * 10^24 the strong test to the first thirteen prime bases is a proof (Sorenson and
//! Webster). Above that we use the Baillie-PSW test: the strong test to base 2 and a strong Lucas
//! test with Selfridge's parameters. No composite is known to pass it.

use std::fmt;

use endring_core::internal::{Rng, parallel};
use endring_core::{Context, Error, Proof, Result};
use malachite::base::num::arithmetic::traits::{JacobiSymbol, Mod, ModSub, Square};
use malachite::base::num::basic::traits::{One, Two};
use malachite::base::num::factorization::traits::{IsPrime, IsSquare, Primes};
use malachite::base::num::logic::traits::{BitIterable, SignificantBits};
use malachite::{Integer, Natural};

use crate::power::mod_pow;
use crate::ring::product_seconds;
use crate::word::natural_mod;

/// The least composite that is a strong probable prime to every prime base up to 41.
const PROVED_BELOW: u128 = 3_317_044_064_679_887_385_961_981;
const PROVING_BASES: [u32; 12] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
/// The largest size of a [`Prime`].
const MOST_BITS: u64 = 1 << 16;
/// Below this size a test takes too little time to speak of.
const ANNOUNCED_BITS: u64 = 4096;
/// The Baillie-PSW test of a prime takes as long as so many strong tests.
const BAILLIE_PSW_ROUNDS: f64 = 4.5;
/// Strong tests to random bases. A composite passes each with probability at most 1/4.
const RANDOM_ROUNDS: u32 = 32;

/// An integer that has passed a primality test: a proof below 3.3 * 10^24, Baillie-PSW above.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Prime(Natural);

impl Prime {
    /// Tests `n`, which may have up to 65,536 bits.
    pub fn new(n: impl Into<Integer>) -> Result<Self> {
        Self::new_with(n, &Context::new())
    }

    /// As [`new`](Self::new), and tells the observer how long the test of a large number will take.
    pub fn new_with(n: impl Into<Integer>, context: &Context) -> Result<Self> {
        let n: Integer = n.into();
        let bits = n.significant_bits();
        if bits > MOST_BITS {
            return Err(Error::limit(format!(
                "a prime of {bits} bits is over the limit of {MOST_BITS} bits"
            )));
        }
        if bits >= ANNOUNCED_BITS {
            context.estimate(primality_seconds(bits), 0.0);
        }
        if n < 2 || !is_probable_prime(n.unsigned_abs_ref()) {
            let name = if bits <= 600 {
                n.to_string()
            } else {
                format!("the given {bits}-bit number")
            };
            return Err(Error::invalid(format!("{name} is not prime")));
        }
        Ok(Self(n.unsigned_abs_ref().clone()))
    }

    /// The prime as an integer.
    pub fn get(&self) -> &Natural {
        &self.0
    }

    /// What primality rests on. Past the proved range this runs 32 strong tests to random bases.
    pub fn proof(&self, context: &Context) -> Result<Proof> {
        if self.is_proved() {
            return Ok(Proof::Unconditional);
        }
        let bits = self.0.significant_bits();
        let context = &if bits >= ANNOUNCED_BITS {
            context.estimate(f64::from(RANDOM_ROUNDS) * round_seconds(bits), 0.0);
            context.clone()
        } else {
            context.silent()
        };
        let phase = context.phase("testing primality", RANDOM_ROUNDS.into());
        let range = &self.0 - Natural::from(3_u32);
        parallel::try_map(0..RANDOM_ROUNDS, 1, |round| {
            let stream = natural_mod(&self.0, u64::MAX - 58) ^ u64::from(round);
            let base = random_below(&range, &mut context.challenge(stream)?) + Natural::TWO;
            let passed = is_strong_probable_prime(&self.0, base);
            phase.advance(1)?;
            passed
                .then_some(())
                .ok_or_else(|| Error::invalid(format!("{self} is not prime")))
        })?;
        Ok(Proof::Probable {
            error_bits: 2 * RANDOM_ROUNDS,
        })
    }
}

#[doc(hidden)]
impl Prime {
    /// The prime, if it is below 2^64.
    pub fn to_word(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }

    /// Whether the test was a proof.
    pub fn is_proved(&self) -> bool {
        self.0 < PROVED_BELOW
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The expected time of one strong test.
fn round_seconds(bits: u64) -> f64 {
    bits as f64 * product_seconds(bits)
}

/// The expected time of [`is_probable_prime`] on a prime of so many `bits`.
pub fn primality_seconds(bits: u64) -> f64 {
    BAILLIE_PSW_ROUNDS * round_seconds(bits)
}

/// A uniform integer in `[0, bound)`, for `bound > 0`.
pub fn random_below(bound: &Natural, random: &mut impl Rng) -> Natural {
    assert!(*bound != 0_u32, "no integer is below zero");
    let limbs = bound.limb_count();
    loop {
        let words = (0..limbs).map(|_| random.next_u64()).collect();
        let x = Natural::from_owned_limbs_asc(words) >> (64 * limbs - bound.significant_bits());
        if x < *bound {
            return x;
        }
    }
}

/// The test behind [`Prime`]. `false` is certain.
pub fn is_probable_prime(n: &Natural) -> bool {
    if let Ok(word) = u64::try_from(n) {
        return word.is_prime();
    }
    let trial_bound = 4 * n.significant_bits();
    if u64::primes_less_than(&trial_bound).any(|p| natural_mod(n, p) == 0)
        || !is_strong_probable_prime(n, Natural::TWO)
    {
        return false;
    }
    if *n < PROVED_BELOW {
        return PROVING_BASES
            .iter()
            .all(|&base| is_strong_probable_prime(n, base.into()));
    }
    is_strong_lucas_probable_prime(n)
}

/// The Miller-Rabin test of an odd `n` to a base below it.
fn is_strong_probable_prime(n: &Natural, base: Natural) -> bool {
    let minus_one = n - Natural::ONE;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let first = mod_pow(&base, &(&minus_one >> twos), n);
    first == 1_u32
        || std::iter::successors(Some(first), |x| Some(x.square() % n))
            .take(twos as usize)
            .any(|x| x == minus_one)
}

/// The strong Lucas test of an odd `n > 1`, with P = 1 and the first D in 5, -7, 9, ... that has
/// Jacobi symbol -1.
fn is_strong_lucas_probable_prime(n: &Natural) -> bool {
    if n.is_square() {
        return false;
    }
    let modulus = Integer::from(n);
    let mut d: i64 = 5;
    while Integer::from(d).jacobi_symbol(&modulus) != -1 {
        d = -d - 2 * d.signum();
    }
    let q = Integer::from((1 - d) / 4);
    let times_q = |x: &Natural| {
        (Integer::from(x) * &q)
            .mod_op(&modulus)
            .unsigned_abs_ref()
            .clone()
    };
    let double_index = |v: &Natural, q_power: &Natural| (v.square() + ((n - q_power) << 1_u32)) % n;

    // A ladder on (V_k, V_k+1, Q^k), up to the odd part k of n + 1.
    let order = n + Natural::ONE;
    let twos = order.trailing_zeros().unwrap_or(0);
    let (mut v, mut next, mut q_power) = (Natural::TWO, Natural::ONE, Natural::ONE);
    for bit in (order >> twos).bits().rev() {
        let middle = (&v * &next % n).mod_sub(&q_power, n);
        if bit {
            (v, next) = (middle, double_index(&next, &times_q(&q_power)));
            q_power = times_q(&(q_power.square() % n));
        } else {
            (v, next) = (double_index(&v, &q_power), middle);
            q_power = q_power.square() % n;
        }
    }
    // D U_k = 2 V_k+1 - P V_k.
    if (next << 1_u32) % n == v {
        return true;
    }
    for _ in 0..twos {
        if v == 0_u32 {
            return true;
        }
        v = double_index(&v, &q_power);
        q_power = q_power.square() % n;
    }
    false
}

#[cfg(test)]
mod tests {
    use std::str::FromStr;

    use super::*;

    #[test]
    fn lucas_test_passes_the_primes_and_the_known_pseudoprimes_only() {
        // OEIS A217255.
        let pseudoprimes = [5459, 5777, 10877, 16109, 18971];
        for n in (3..20_000_u64).step_by(2) {
            let expected = n.is_prime() || pseudoprimes.contains(&n);
            assert_eq!(is_strong_lucas_probable_prime(&n.into()), expected, "{n}");
        }
    }

    #[test]
    fn mersenne_numbers() {
        // Every composite 2^p - 1 with p prime is a strong pseudoprime to base 2.
        let is_prime = |&e: &u64| is_probable_prime(&((Natural::ONE << e) - Natural::ONE));
        let exponents: Vec<u64> = (1..700).filter(is_prime).collect();
        assert_eq!(
            exponents,
            [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]
        );
    }

    #[test]
    fn strong_pseudoprimes_are_refused() {
        for n in [
            "3215031751",
            "318665857834031151167461",
            "3317044064679887385961981",
            "1",
            "0",
            "-7",
        ] {
            assert!(Prime::new(Integer::from_str(n).unwrap()).is_err(), "{n}");
        }
    }

    #[test]
    fn the_label_follows_the_size() {
        let label = |e: u64| {
            Prime::new((Natural::ONE << e) - Natural::ONE)
                .unwrap()
                .proof(&Context::new())
        };
        assert_eq!(label(61), Ok(Proof::Unconditional));
        assert_eq!(label(127), Ok(Proof::Probable { error_bits: 64 }));
    }
}
