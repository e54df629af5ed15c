//! The choice of a prime at which to factor the monic integer polynomial g of a field.

use std::sync::{Arc, Mutex};

use endring_core::internal::{lock, parallel};
use endring_core::{Context, Error, Result};
use endring_crt::Crt;
use endring_fp::Fp;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use crate::lattice::knapsack;
use crate::lift::{LocalFactor, Precision};
use crate::polynomial::{divides, length_bits};
use crate::prime::{digest, primes_from, scattered_primes};
use crate::tuning::{LIFT_SECONDS, PATTERN_CUBIC_SECONDS, PATTERN_SQUARE_SECONDS};

/// Roots rarely collide modulo primes of this size.
const FIRST_PRIME: u64 = 1 << 20;
/// Above this degree the powers in a residue field are dear, and primes start from the second.
const SMALL_PRIMES: (usize, u64) = (64, 1 << 6);
/// Up to this degree recombination is free, and small residue fields make roots cheap.
pub(crate) const SPLIT_DEGREE: usize = 8;
/// The most primes that are tried for such residue fields.
const SPLIT_TRIES: usize = 64;
const MAX_PRIMES: usize = 48;
/// Factors are kept at this many precisions, up to so many bits.
const KEPT_LIFTS: (usize, u64) = (32, 1 << 14);

/// The factors of g modulo a prime at which it is squarefree.
pub(crate) struct Splitting {
    pub(crate) fp: Fp,
    pub(crate) factors: Vec<Vec<u64>>,
    lifts: Mutex<Vec<Arc<Lifted>>>,
}

/// The factors of a [`Splitting`] over Z_p.
pub(crate) struct Lifted {
    pub(crate) precision: Precision,
    pub(crate) factors: Vec<LocalFactor>,
}

impl Splitting {
    /// A splitting from about `start` that suits the search for roots.
    pub(crate) fn for_roots(g: &[Integer], start: u64, context: &Context) -> Result<Self> {
        let n = g.len() - 1;
        if n > SPLIT_DEGREE {
            return Ok(best_pattern(g, start, context, |_| false)?.split());
        }
        let (mut best, mut tried) = ((0, start), 0);
        for p in primes_from(start) {
            let fp = Fp::new_unchecked(p);
            let image = fp.poly_reduce(g);
            let linear = fp.poly_split_part(&image).len();
            tried += 1;
            if linear > best.0 && fp.poly_is_squarefree(&image) {
                best = (linear, p);
            }
            if best.0 > n || (best.0 > 0 && tried >= SPLIT_TRIES) {
                break;
            }
        }
        let fp = Fp::new_unchecked(best.1);
        Ok(Pattern(fp, fp.poly_distinct_degree(&fp.poly_reduce(g))).split())
    }

    /// The factors of `g` modulo a power of p above 2^`bits`.
    pub(crate) fn lift(&self, g: &[Integer], bits: u64, context: &Context) -> Result<Arc<Lifted>> {
        // Three significant bits leave few precisions, so that a kept one often serves.
        let bits = bits.next_multiple_of(64.max(bits.next_power_of_two() / 8));
        let kept = || lock(&self.lifts);
        if let Some(known) = kept().iter().find(|x| x.precision.bits() == bits) {
            return Ok(Arc::clone(known));
        }
        let precision = Precision::new(self.fp.p(), bits);
        let lift = |factor: &Vec<u64>| {
            context.check_cancelled()?;
            LocalFactor::lift(g, factor, &self.fp, &precision)
        };
        let grain = parallel::grain_if(g.len() > SPLIT_DEGREE + 1);
        let factors = parallel::try_map(&self.factors, grain, lift)?;
        let lifted = Arc::new(Lifted { precision, factors });
        let mut kept = kept();
        if kept.len() < KEPT_LIFTS.0 && bits * self.factors.len() as u64 <= KEPT_LIFTS.1 {
            kept.push(Arc::clone(&lifted));
        }
        Ok(lifted)
    }
}

/// Where the search for a prime starts in a field of degree `n`.
pub(crate) fn first_prime(n: usize) -> u64 {
    if n > SMALL_PRIMES.0 {
        SMALL_PRIMES.1
    } else {
        FIRST_PRIME
    }
}

/// The expected time to lift `count` factors of a polynomial of degree `n` to so many `bits`.
pub(crate) fn lift_seconds(count: usize, n: usize, bits: u64) -> f64 {
    LIFT_SECONDS * (count * n) as f64 * bits as f64
}

/// A prime, and the product of the factors of each degree.
pub(crate) struct Pattern(Fp, Vec<(Vec<u64>, usize)>);

impl Pattern {
    pub(crate) fn split(self) -> Splitting {
        let Self(fp, parts) = self;
        let split = |(part, degree): &(Vec<u64>, usize)| match degree {
            1 => fp
                .poly_roots(part)
                .into_iter()
                .map(|r| vec![fp.neg(r), 1])
                .collect(),
            _ => fp.poly_equal_degree(part, *degree),
        };
        Splitting {
            fp,
            factors: parts.iter().flat_map(split).collect(),
            lifts: Mutex::default(),
        }
    }
}

/// The pattern with the fewest factors among some primes from `start`. Primes are tried until they
/// have cost as much as recombining the best would. `enough` sees the degrees at each, and may end
/// the search. A repeated factor of `g` is an error.
pub(crate) fn best_pattern(
    g: &[Integer],
    start: u64,
    context: &Context,
    mut enough: impl FnMut(&[usize]) -> bool,
) -> Result<Pattern> {
    let n = g.len() - 1;
    let size = n as f64;
    let each = size * size * (PATTERN_CUBIC_SECONDS * size + PATTERN_SQUARE_SECONDS);
    let mut repeated = RepeatedPart::default();
    let mut best = (usize::MAX, start, Vec::new());
    let mut tried = 0;
    for p in scattered_primes(start, digest(g)) {
        context.check_cancelled()?;
        let fp = Fp::new_unchecked(p);
        let image = fp.poly_reduce(g);
        let common = fp.poly_gcd(&image, &fp.poly_derivative(&image));
        if common.len() > 1 {
            repeated.add(p, common, g)?;
            continue;
        }
        let parts = fp.poly_distinct_degree(&image);
        let degrees: Vec<usize> = parts
            .iter()
            .flat_map(|(part, degree)| vec![*degree; part.len().saturating_sub(1) / degree])
            .collect();
        if degrees.len() < best.0 {
            best = (degrees.len(), p, parts);
        }
        tried += 1;
        let bits = length_bits(g) + knapsack::bits_needed(best.0);
        let rest = knapsack::seconds(best.0) + lift_seconds(best.0, n, bits);
        let worth = ((0.5 * rest / each) as usize).min(MAX_PRIMES);
        if enough(&degrees) || best.0 == 1 || (tried >= worth && (n > SMALL_PRIMES.0 || tried > 3))
        {
            break;
        }
        if tried == 1 && worth as f64 * each > 1.0 {
            context.estimate(worth as f64 * each, 8.0 * size * size);
        }
    }
    Ok(Pattern(Fp::new_unchecked(best.1), best.2))
}

pub(crate) fn reducible(detail: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the field polynomial is reducible: {detail}"))
}

/// The images of gcd(g, g') of least degree. If g has a repeated factor, they come to determine it.
#[derive(Default)]
struct RepeatedPart {
    primes: Vec<u64>,
    images: Vec<Vec<u64>>,
}

impl RepeatedPart {
    fn add(&mut self, p: u64, image: Vec<u64>, g: &[Integer]) -> Result<()> {
        let length = image.len();
        match self.images.first().map(Vec::len) {
            Some(least) if least < length => return Ok(()),
            Some(least) if least > length => *self = Self::default(),
            _ => {}
        }
        self.primes.push(p);
        self.images.push(image);
        if !self.primes.len().is_power_of_two() {
            return Ok(());
        }
        let crt = Crt::new(&self.primes)?;
        let column = |i: usize| self.images.iter().map(|x| x[i]).collect::<Vec<_>>();
        let factor = (0..length).map(|i| crt.combine(&column(i)));
        let factor = factor.collect::<Result<Vec<_>>>()?;
        // Only coefficients well below the modulus have settled.
        let settled = length_bits(&factor) + 16 < crt.modulus().significant_bits();
        if settled && divides(&factor, g) {
            return Err(reducible("it has a repeated factor"));
        }
        Ok(())
    }
}
