//! The transform of one polynomial, whose consecutive coefficients lie in the lanes of a vector.

use bytemuck::cast_slice_mut;
use endring_core::{Error, Result};
use malachite::base::num::factorization::traits::IsPrime;

use super::truncated::Transforms;
use super::twiddles::Twiddles;
use crate::backend::{Backend, Simd};
use crate::buffer::Buffer;
use crate::modulus::Modulus;
use crate::vectorize;

/// The number-theoretic transform of one length modulo one prime, with its tables.
#[derive(Debug)]
pub struct Transform {
    modulus: Modulus,
    length: usize,
    /// The order of the values and the layout of `within` belong to its width.
    backend: Backend,
    twiddles: Twiddles,
    /// For the levels within a vector: a vector of roots for each block of transposed squares.
    within: [Buffer; 2],
}

impl Transform {
    /// The tables for `length` points modulo `prime`. They take about 24 bytes for each point.
    ///
    /// # Errors
    ///
    /// Unless `length` is a power of 2 from 16 to 2³⁰, and `prime` is a prime below 2⁴⁹ that is 1
    /// modulo `length`.
    pub fn new(prime: u64, length: usize) -> Result<Self> {
        let modulus = Modulus::checked(prime)?;
        if !length.is_power_of_two() || !(16..=1 << 30).contains(&length) {
            return Err(Error::invalid(format!(
                "the length {length} is not a power of 2 from 16 to 2^30"
            )));
        }
        if !prime.is_prime() || prime % length as u64 != 1 {
            return Err(Error::invalid(format!(
                "{prime} is not a prime that is 1 modulo {length}"
            )));
        }
        Ok(Self::on(Backend::current(), modulus, length))
    }

    /// All coefficients of a b modulo the prime and x^length − 1. Constant terms come first.
    ///
    /// # Errors
    ///
    /// If a factor is longer than the transform, or has a coefficient that is not below the prime.
    pub fn cyclic_product(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let (modulus, length) = (self.modulus, self.length);
        if a.len().max(b.len()) > length {
            return Err(Error::invalid("a factor is longer than the transform"));
        }
        let (mut x, mut y) = (modulus.read(a, length)?, modulus.read(b, length)?);
        self.forward(&mut x, a.len());
        self.forward(&mut y, b.len());
        modulus.multiply_all(&mut x, Some(&y), -((modulus.0 / length as u64) as f64));
        self.inverse(&mut x);
        modulus.reduce_all(&mut x);
        Ok(x.iter().map(|&x| modulus.word(x)).collect())
    }

    /// All levels of the blocks of `size` doubles that make up `data`.
    fn run<const FORWARD: bool>(&self, data: &mut [f64], size: usize) {
        vectorize!(self.backend, simd => {
            let transforms = Transforms::<_, true, true> {
                moduli: self.modulus.on(simd),
                roots: [&self.twiddles.0[0], &self.twiddles.0[1]],
                within: [&self.within[0], &self.within[1]],
            };
            transforms.whole::<FORWARD>(cast_slice_mut(data), [size / simd.lanes(), 0]);
        });
    }
}

#[doc(hidden)]
impl Transform {
    /// For a prime that is 1 modulo `length`. It also serves half that length, from 16 up.
    pub fn on(backend: Backend, modulus: Modulus, length: usize) -> Self {
        // Half the length must hold a square of vectors.
        let backend = backend.for_lanes(1 << ((length / 2).ilog2() / 2));
        let (lanes, twiddles) = (backend.lanes(), Twiddles::shared(modulus, length));
        let within = twiddles.0.each_ref().map(|roots| {
            let mut table = Buffer::zeros(length - length / lanes);
            let mut vectors = table.chunks_exact_mut(lanes);
            for depth in 0..lanes.ilog2() {
                for (k, vector) in (0..(length / lanes / lanes) << depth).zip(&mut vectors) {
                    let first = (((k >> depth) * lanes) << depth) + k % (1 << depth);
                    for (lane, root) in vector.iter_mut().enumerate() {
                        *root = roots[first + (lane << depth)];
                    }
                }
            }
            table
        });
        Self {
            modulus,
            length,
            backend,
            twiddles,
            within,
        }
    }

    /// Transforms the first `used` values of `data`, which are within 1.5p and start on a cache line.
    pub fn forward(&self, data: &mut [f64], used: usize) {
        let half = data.len() / 2;
        if used > half + 1 {
            data[used..].fill(0.0);
            return self.run::<true>(data, 2 * half);
        }
        // The first level only copies, but for one term of the upper half, as in a monic polynomial.
        data[used..half + 1].fill(0.0);
        let (constant, top) = (data[0], data[half]);
        data.copy_within(..half, half);
        (data[0], data[half]) = (constant + top, constant - top);
        self.run::<true>(data, half);
    }

    /// Undoes [`Self::forward`], but for a factor of the length.
    pub fn inverse(&self, data: &mut [f64]) {
        self.run::<false>(data, data.len());
    }
}
