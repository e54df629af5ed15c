//! Transforms with one polynomial for each lane. Lengths between powers of 2 use van der Hoeven's
//! truncated transform.

use bytemuck::Zeroable;

use super::butterflies::Butterflies;
use crate::backend::Simd;
use crate::buffer::zero_padded;
use crate::enter;
use crate::lanes::Lanes;
use crate::moduli::Moduli;

/// Blocks of up to this many doubles fit in the first cache, and are done level by level.
const CACHED_DOUBLES: usize = 2048;

/// A truncated length is a multiple of the full one over this.
const TRUNCATION_STEPS: usize = 32;

/// The number of values to use for a polynomial with `count` coefficients.
pub fn truncated_length(count: usize) -> usize {
    count.next_multiple_of((count.next_power_of_two() / TRUNCATION_STEPS).max(2))
}

/// Transforms modulo a prime for each lane or, if `SHARED`, modulo one prime in all. With `WITHIN`,
/// one polynomial is spread over the lanes.
#[derive(Clone, Copy)]
pub struct Transforms<'a, S: Simd, const SHARED: bool, const WITHIN: bool = false> {
    /// The primes.
    pub moduli: Moduli<S>,
    /// The roots, and then their inverses.
    pub(super) roots: [&'a [f64]; 2],
    /// Those for the levels within a vector.
    pub(super) within: [&'a [f64]; 2],
}

impl<S: Simd, const SHARED: bool, const WITHIN: bool> Transforms<'_, S, SHARED, WITHIN> {
    /// The value at index 2k is taken at this root, and the next at its negative.
    #[inline(always)]
    pub fn root(&self, k: usize) -> S::Vector {
        Butterflies::<S, true, SHARED>(self.moduli).root(self.roots[0], k)
    }

    /// The first `count` values of a polynomial, followed by scratch up to a power of 2.
    /// Coefficients within 2p give values within 2p.
    pub fn evaluate(&self, coefficients: &[S::Vector], count: usize) -> Vec<S::Vector> {
        let mut values = zero_padded(coefficients, count.next_power_of_two());
        self.forward_truncated(&mut values, 0, coefficients.len().max(1), count);
        values
    }

    /// The same for the first `used` entries of `block`, whose length is that power of 2.
    pub fn evaluate_in_place(&self, block: &mut [S::Vector], used: usize, count: usize) {
        block[used..used.next_power_of_two()].fill(Zeroable::zeroed());
        self.forward_truncated(block, 0, used, count);
    }

    /// The inverse of `evaluate`, times the length of `values`, for a polynomial with at most
    /// `count` coefficients. Values within 1.5p give coefficients within 1.5p.
    pub fn interpolate(&self, values: &mut [S::Vector], count: usize) {
        values[count..].fill(Zeroable::zeroed());
        self.inverse_truncated(values, 0, count);
    }

    /// Multiplies the first `used` coefficients of `block` by the polynomial with these `values`, and
    /// by the length of `block`.
    pub fn multiply(&self, block: &mut [S::Vector], used: usize, values: &[S::Vector]) {
        self.evaluate_in_place(block, used, values.len());
        self.moduli.mul_pointwise(block, values);
        self.interpolate(block, values.len());
    }

    /// Only the first `used` coefficients, and the zeros up to the next power of 2, are read.
    fn forward_truncated(&self, block: &mut [S::Vector], k: usize, used: usize, count: usize) {
        let half = block.len() / 2;
        if used > half {
            if count == block.len() {
                return self.whole::<true>(block, [count, k]);
            }
            self.levels::<true>(block, [2 * half, k], 1);
        } else if count > half {
            block.copy_within(..used.next_power_of_two(), half);
        }
        let ((low, high), used) = (block.split_at_mut(half), used.min(half));
        self.forward_truncated(low, 2 * k, used, count.min(half));
        if count > half {
            self.forward_truncated(high, 2 * k + 1, used, count - half);
        }
    }

    /// `block` holds `count` values, and then the remaining coefficients times its length.
    fn inverse_truncated(&self, block: &mut [S::Vector], k: usize, count: usize) {
        if count == block.len() {
            return self.whole::<false>(block, [count, k]);
        }
        enter!(self.moduli.simd, {
            let (m, w, half) = (self.moduli, self.root(k), block.len() / 2);
            let (low, high) = block.split_at_mut(half);
            if count > half {
                let known = count - half;
                self.whole::<false>(low, [half, 2 * k]);
                for (x, y) in low[known..].iter().zip(&mut high[known..]) {
                    *y = m.reduce(m.sub(*x, m.mul(*y, w)));
                }
                self.inverse_truncated(high, 2 * k + 1, known);
                self.levels::<false>(block, [2 * half, k], 1);
            } else {
                for (x, y) in low[count..].iter_mut().zip(&high[count..]) {
                    *x = m.mul(m.add(*x, m.mul(*y, w)), m.half());
                }
                self.inverse_truncated(low, 2 * k, count);
                for (x, y) in low.iter_mut().zip(&*high) {
                    *x = m.reduce(m.sub(m.add(*x, *x), m.mul(*y, w)));
                }
            }
        });
    }

    /// All levels, in either direction, of the blocks of `size` vectors that are numbered from `k`.
    pub(super) fn whole<const FORWARD: bool>(&self, data: &mut [S::Vector], [size, k]: [usize; 2]) {
        if data.len() * S::LANES <= CACHED_DOUBLES {
            return self.levels::<FORWARD>(data, [size, k], size.ilog2());
        }
        for (k, block) in (k..).zip(data.chunks_mut(size)) {
            if size * S::LANES <= CACHED_DOUBLES {
                self.whole::<FORWARD>(block, [size, k]);
            } else if FORWARD {
                self.levels::<FORWARD>(block, [size, k], 2);
                self.whole::<FORWARD>(block, [size / 4, 4 * k]);
            } else {
                self.whole::<FORWARD>(block, [size / 4, 4 * k]);
                self.levels::<FORWARD>(block, [size, k], 2);
            }
        }
    }

    /// The top `count` levels of such blocks, and those within the vectors if no others are left.
    #[inline(never)]
    fn levels<const FORWARD: bool>(
        &self,
        data: &mut [S::Vector],
        [size, k]: [usize; 2],
        count: u32,
    ) {
        enter!(self.moduli, {
            let (m, side, is_last) = (self.moduli, usize::from(!FORWARD), size >> count == 1);
            let (within, square) = (Butterflies::<S, FORWARD, false>(m), k * size / S::LANES);
            if const { WITHIN && !FORWARD } && is_last {
                within.within(data, square, self.within[side]);
            }
            Butterflies::<S, FORWARD, SHARED>(m).levels(data, [size, k], count, self.roots[side]);
            if const { WITHIN && FORWARD } && is_last {
                within.within(data, square, self.within[side]);
            }
        });
    }
}
