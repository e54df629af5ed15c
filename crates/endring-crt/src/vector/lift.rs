//! The Chinese remainder theorem for many long integers, one in each lane.
//!
//! With M the product of the primes and y_i the residue over M/p_i modulo p_i, the integer is
//! Σ y_i M/p_i − kM, where k is the integer nearest to Σ y_i/p_i. Blocks of primes are summed as a
//! matrix product, and a tree joins the blocks by transforms.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use endring_core::{Error, Result};
use endring_simd::internal::{
    Backend, Lanes, MODULUS_BITS, Modulus, Simd, enter, lane, to_integer, vectorize, zeros,
};
use malachite::base::num::arithmetic::traits::{DivExact, ModInverse, ModMul};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::long::{Factor, LARGEST_SUM, Long, Matrix, binary_digits, join};
use crate::tree::product;
use crate::word::natural_mod;

/// The most primes in a block.
const BLOCK: usize = 96;

/// The widths that digits may have. With the widest, the sums of a block stay below 2^50.
const DIGIT_BITS: Range<usize> = 15..21;

/// The weight of the upper half of a residue.
const HALF: u64 = 1 << 24;

/// Reusable data to pass from residues to integers.
#[derive(Debug)]
pub struct Lift {
    root: Node,
    bits: usize,
    modulus: Vec<f64>,
}

#[derive(Debug)]
struct Node {
    /// The digits of its part of the sum.
    length: usize,
    parts: Parts,
}

#[derive(Debug)]
enum Parts {
    /// Each prime with the inverse of M/p, and for each the product of the others in the block.
    Block(Vec<(Modulus, f64)>, Matrix),
    /// Each half with the product of the other half's primes.
    Halves(Box<[(Node, Factor); 2]>),
}

impl Node {
    /// The node of `primes`, whose product is `all`. That of the other primes is `outside`.
    fn new(primes: &[u64], all: &Natural, outside: Natural, bits: usize) -> Self {
        let outside = outside % all;
        let size = all.significant_bits() + primes.len().significant_bits() + 2;
        let length = (size as usize).div_ceil(bits);
        let digits = |x: &Natural| binary_digits(x, bits).collect();
        let parts = if primes.len() <= BLOCK {
            let prepare = |&p: &u64| {
                let others = all.div_exact(Natural::from(p));
                let [near, far] = [&others, &outside].map(|x| natural_mod(x, p));
                let inverse = near.mod_mul(far, p).mod_inverse(p).unwrap_or(0);
                ((Modulus(p), Modulus(p).centre(inverse)), digits(&others))
            };
            let (inverses, constants): (_, Vec<_>) = primes.iter().map(prepare).unzip();
            Parts::Block(inverses, Matrix::new(&constants))
        } else {
            let (left, right) = primes.split_at(primes.len() / 2);
            let (low, high) = (product(left), product(right));
            let half = |primes, own, other| {
                let node = Self::new(primes, own, &outside * other, bits);
                // Each of the two lengths is rounded up, and a constant may carry into one more.
                (node, Factor::new(digits(other), length + 3))
            };
            let halves = rayon::join(|| half(left, &low, &high), || half(right, &high, &low));
            Parts::Halves(Box::new(halves.into()))
        };
        Self { length, parts }
    }

    /// The digits of its part of the sum, from the residues modulo its primes, and its Σ y_i/p_i.
    fn sum<S: Simd>(&self, long: Long<S>, residues: &[S::Vector]) -> (Vec<S::Vector>, S::Vector) {
        let simd = long.moduli.simd;
        match &self.parts {
            Parts::Block(primes, matrix) => {
                let mut inputs = zeros(2 * primes.len());
                let pairs = inputs.as_chunks_mut::<2>().0;
                let wraps = enter!(simd, {
                    let (halves, mut wraps) = (Modulus(HALF).on(simd), simd.splat(0.0));
                    for (pair, &(p, inverse), &x) in itertools::izip!(pairs, primes, residues) {
                        let m = p.on(simd);
                        let y = m.reduce(m.mul(x, m.splat(inverse)));
                        wraps = simd.mul_add(y, m.splat(1.0 / p.0 as i64 as f64), wraps);
                        (pair[1], pair[0]) = halves.divide(y);
                    }
                    wraps
                });
                let digits = long.weighted_sum(matrix, &inputs, HALF as f64, self.length);
                (digits, wraps)
            }
            Parts::Halves(halves) => {
                let [(left, first), (right, second)] = &**halves;
                let (low, high) = residues.split_at(residues.len() / 2);
                let ((low, a), (high, b)) = (left.sum(long, low), right.sum(long, high));
                let terms = [(&low[..], first), (&high, second)];
                let digits = long.sum_of_products(&terms, &[], self.length);
                (digits, simd.add(a, b))
            }
        }
    }
}

impl Lift {
    /// Prepares for one or more distinct primes below 2^49.
    pub fn new(primes: &[u64]) -> Result<Self> {
        if primes.is_empty() || primes.iter().any(|&p| p >> MODULUS_BITS != 0) {
            return Err(Error::internal("a lift needs primes below 2^49"));
        }
        let all = product(primes);
        let is_exact = |&bits: &usize| {
            let terms = (all.significant_bits() as usize / bits + 8) as f64;
            terms * 0.51 * 0.5 * (1_u64 << (2 * bits)) as f64 <= LARGEST_SUM
        };
        let bits = (DIGIT_BITS.rev().find(is_exact)).ok_or_else(|| {
            Error::limit("a change of invariant is limited to coefficients of 12 million bits")
        })?;
        Ok(Self {
            root: Node::new(primes, &all, 1_u32.into(), bits),
            bits,
            modulus: binary_digits(&all, bits).collect(),
        })
    }

    /// For each k in `range`, an integer with the residue `images[i][k]` modulo prime i. If one
    /// such integer is below a quarter of the primes' product in size, it is that one.
    pub fn integers(&self, images: &[Vec<u64>], range: Range<usize>) -> Vec<Integer> {
        let backend = Backend::current().for_lanes(range.len());
        vectorize!(backend, simd => self.lift(simd, images, range))
    }

    #[inline(never)]
    fn lift<S: Simd>(&self, simd: S, images: &[Vec<u64>], range: Range<usize>) -> Vec<Integer> {
        let mut integers = Vec::with_capacity(range.len());
        let long = Long::new(simd, 1 << self.bits);
        let mut residues = zeros::<S::Vector>(images.len());
        for start in range.clone().step_by(S::LANES) {
            let places = start..range.end.min(start + S::LANES);
            let rows = cast_slice_mut::<_, f64>(&mut residues).chunks_exact_mut(S::LANES);
            for (row, image) in rows.zip(images) {
                for (entry, &residue) in row.iter_mut().zip(&image[places.clone()]) {
                    *entry = residue as i64 as f64;
                }
            }
            let (sum, wraps) = self.root.sum(long, &residues);
            for (index, &wraps) in (0..places.len()).zip(cast_slice::<_, f64>(&[simd.round(wraps)]))
            {
                let digit = |(k, x): (usize, f64)| {
                    to_integer(x - wraps * self.modulus.get(k).unwrap_or(&0.0))
                };
                integers.push(join(lane(&sum, index).enumerate().map(digit), self.bits));
            }
        }
        integers
    }
}

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use endring_simd::internal::for_each_instruction_set;
    use malachite::base::num::factorization::traits::IsPrime;

    use super::*;
    use crate::crt::Crt;
    use crate::prime::random_below;

    #[test]
    fn integers_come_back_from_their_residues() {
        let mut random = Context::new().random(0);
        let large = (0..1 << MODULUS_BITS).rev().filter(u64::is_prime);
        let primes: Vec<u64> = [1009, 3].into_iter().chain(large).take(1500).collect();
        for count in [1, 2, 3, BLOCK, BLOCK + 1, 335, 336, 1500] {
            let primes = &primes[..count];
            let (crt, lift) = (Crt::new(primes).unwrap(), Lift::new(primes).unwrap());
            let quarter = Integer::from(crt.modulus() >> 2_u32);
            let mut some = || Integer::from(random_below(crt.modulus(), &mut random) >> 1_u32);
            let mut integers = vec![0.into(), (-1).into(), quarter.clone(), -&quarter];
            integers.extend((0..7).map(|_| &quarter - some()));
            let columns: Vec<_> = integers.iter().map(|x| crt.residues(x)).collect();
            let row = |i: usize| columns.iter().map(|column| column[i]).collect();
            let images: Vec<Vec<u64>> = (0..count).map(row).collect();
            for_each_instruction_set(|set| {
                assert_eq!(lift.integers(&images, 0..11), integers, "{set} {count}");
                assert_eq!(
                    lift.integers(&images, 3..5),
                    integers[3..5],
                    "{set} {count}"
                );
            });
        }
    }
}
