//! A chain of maps, its primes, and its image modulo each.

use endring_core::internal::parallel;
use endring_core::{Error, Result};
use endring_simd::internal::{Backend, MODULUS_BITS, Moduli, Simd, Twiddles, vectorize};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::factorization::traits::IsPrime;

use super::batch::{Batch, RootMap};
use super::tables::Tables;
use crate::rns::digits::Digits;

/// The largest degree along a chain. It keeps factors of factorials below 2^24.
const DEGREE_LIMIT: usize = 1 << 23;

/// Candidates for primes that one task tests.
const CANDIDATES_PER_TASK: usize = 256;

/// A polynomial over Z and a chain of maps, ready for any number of primes.
#[derive(Debug)]
pub struct RootChain {
    digits: Digits,
    maps: Vec<RootMap>,
    degree: usize,
    transform_length: usize,
    factorials: usize,
}

impl RootChain {
    /// Prepares for the polynomial with these ascending coefficients, the last of which is 1.
    pub fn new(coefficients: &[Integer], maps: Vec<RootMap>) -> Result<Self> {
        let mut degree = coefficients.len().saturating_sub(1);
        let (mut points, mut factorials) = (4, 1);
        for map in &maps {
            let (product, factorial, image) = match map {
                RootMap::Mobius([_, 0, 0, _] | [0, _, _, 0]) | RootMap::TimesSqrtMinus3 => {
                    (0, 0, degree)
                }
                RootMap::Mobius(_) => (2 * degree, degree, degree),
                RootMap::Square | RootMap::Cube => (degree, 0, degree),
                RootMap::SquareRoots => (0, 0, 2 * degree),
                RootMap::MergeSquares => (0, 0, degree / 2),
                RootMap::MergeCubics => (degree, degree / 3 * 4, degree / 3),
            };
            if degree > DEGREE_LIMIT {
                return Err(Error::limit(format!(
                    "a change of invariant is limited to degree {DEGREE_LIMIT}"
                )));
            }
            points = points.max(product + 1);
            factorials = factorials.max(factorial + 1);
            degree = image;
        }
        Ok(Self {
            digits: Digits::new(coefficients),
            maps,
            degree,
            transform_length: points.next_power_of_two(),
            factorials,
        })
    }

    /// The degree of the image.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Distinct primes that suit this chain, with a product above 2^`bits`.
    pub fn primes(&self, bits: u64) -> Result<Vec<u64>> {
        let step = 3 * self.transform_length as u64;
        let [least, most] = [MODULUS_BITS - 1, MODULUS_BITS].map(|bits| (1 << bits) / step);
        // About one candidate in 11 is prime, so a round finds a quarter of the primes.
        let candidates = (least + 2..most).rev().map(|k| k * step + 1);
        let rounds = candidates.chunks(bits as usize / 18 + 1);
        let search =
            |round| parallel::map(round, CANDIDATES_PER_TASK, |p| Some(p).filter(is_prime));
        let (mut primes, mut total) = (Vec::new(), 0);
        for p in rounds.into_iter().flat_map(search).flatten() {
            primes.push(p);
            // log2 is concave, so its chord from 2^48 to 2^49 lies below it.
            total += (u128::from(MODULUS_BITS - 2) << (MODULUS_BITS - 1)) + u128::from(p);
            if total >> (MODULUS_BITS - 1) > u128::from(bits) {
                return Ok(primes);
            }
        }
        Err(Error::limit(format!(
            "there are too few transform primes for {bits} bits"
        )))
    }

    /// The monic image modulo each of `primes`, which come from [`Self::primes`]. A multiple of 8
    /// primes fills every lane. The roots of the image must be finite modulo each prime.
    pub fn images(&self, primes: &[u64]) -> Result<Vec<Vec<u64>>> {
        vectorize!(Backend::current().for_lanes(primes.len()), simd => self.images_on(simd, primes))
    }

    #[inline(never)]
    fn images_on<S: Simd>(&self, simd: S, primes: &[u64]) -> Result<Vec<Vec<u64>>> {
        let mut images = Vec::with_capacity(primes.len());
        for primes in primes.chunks(S::LANES) {
            let moduli = Moduli::new(simd, primes);
            let twiddles = Twiddles::by_lane(moduli, self.transform_length);
            let tables = Tables::new(twiddles.on(moduli), self.factorials);
            let mut batch = Batch::new(&tables, self.digits.reduce(moduli));
            self.maps.iter().for_each(|&map| batch.apply(map));
            let infinite = || Error::internal("a root was mapped to infinity");
            images.extend(batch.finish().ok_or_else(infinite)?.drain(..primes.len()));
        }
        Ok(images)
    }
}

/// Primality of a number above the divisors tried here, which are cheap because they are constants.
fn is_prime(n: &u64) -> bool {
    const DIVISORS: [u64; 14] = [5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
    !DIVISORS.iter().any(|&p| n.is_multiple_of(p)) && n.is_prime()
}
