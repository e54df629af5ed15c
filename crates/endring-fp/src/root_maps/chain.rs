//! A chain of maps, its primes, and its image modulo each.

use endring_core::internal::parallel;
use endring_core::{Error, Result};
use endring_simd::internal::{Backend, MODULUS_BITS, Moduli, Simd, Twiddles, vectorize};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::factorization::traits::IsPrime;

use super::batch::{Batch, RootMap};
use super::digits::Digits;
use super::tables::Tables;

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

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use endring_core::internal::Rng;
    use endring_simd::internal::for_each_instruction_set;
    use malachite::base::polynomial::Polynomial;
    use malachite::integer_polynomial::IntegerPolynomial;

    use super::*;
    use crate::word::Fp;

    /// Checks a chain against its effect on each root, on every instruction set. Each `factor` is a
    /// polynomial that the chain takes to x − `image`.
    fn check(maps: &[RootMap], factor: impl Fn(i64) -> Vec<i64>, image: impl Fn(&Fp, u64) -> u64) {
        let mut random = Context::new().random(0);
        for degree in [1, 2, 3, 20, 21, 22, 43, 64, 97, 130, 350] {
            let seeds: Vec<_> = (0..degree)
                .map(|_| random.next_u64() as i64 >> 20)
                .collect();
            let polynomial = seeds
                .iter()
                .fold(IntegerPolynomial::one(), |product, &seed| {
                    let factor = factor(seed).into_iter().map(Integer::from).collect();
                    product * IntegerPolynomial::from_coefficients_asc(factor)
                });
            let chain = RootChain::new(polynomial.coefficients_asc(), maps.to_vec()).unwrap();
            let primes = chain.primes(230).unwrap();
            let naive = |&p: &u64| {
                let field = Fp::new(p).unwrap();
                let roots: Vec<_> = seeds
                    .iter()
                    .map(|&x| image(&field, field.reduce_i64(x)))
                    .collect();
                field.poly_from_roots(&roots)
            };
            let expected = Ok(primes.iter().map(naive).collect());
            assert_eq!((primes.len(), chain.degree()), (5, degree));
            for_each_instruction_set(|set| {
                assert_eq!(chain.images(&primes), expected, "{set} {maps:?} {degree}");
            });
        }
    }

    #[test]
    fn mobius_maps_and_powers() {
        use RootMap::{Cube, MergeSquares, Mobius, Square, SquareRoots, TimesSqrtMinus3};
        let linear = |x: i64| vec![-x, 1];
        check(
            &[Mobius([2, 3, 5, 7]), Square, Mobius([4, 9, 0, 5]), Cube],
            linear,
            |f, x| {
                let y = f.div(f.mul_add(2, x, 3), f.mul_add(5, x, 7));
                f.pow(f.div(f.mul_add(4, f.mul(y, y), 9), 5), 3)
            },
        );
        check(
            &[
                Mobius([0, 6, 1, 0]),
                SquareRoots,
                TimesSqrtMinus3,
                Cube,
                MergeSquares,
            ],
            linear,
            |f, x| f.pow(f.div(f.reduce_i64(-18), x), 3),
        );
    }

    #[test]
    fn merging_the_fibres_of_the_cubic() {
        // The roots of (w − 1)³ + tw have w / (1 − w)³ = 1/t.
        check(
            &[RootMap::MergeCubics],
            |t| vec![-1, 3 + t, -3, 1],
            |f, t| f.inv(t),
        );
    }
}
