//! Products of polynomials with long integer coefficients, by a transform in two dimensions.
//!
//! The digits of each coefficient are transformed, with a coefficient in each lane. Then the
//! polynomials are multiplied at each point, with a point in each lane.

use endring_core::internal::parallel;
use endring_simd::internal::{
    Simd, enter, fill_lane, lane, to_integer, truncated_length, vectorize, zero_padded, zeros,
};
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use super::long::{LARGEST_SUM, LONGEST_TRANSFORM, binary_digits, join, share, transforms};

/// The widths that digits may have. Narrower ones would take more memory than other methods do.
const DIGIT_BITS: std::ops::Range<usize> = 12..23;

/// Digits that lie this far below the last place add up to less than half a unit.
const SKIPPED_BITS: usize = 38;

/// About this many vectors are worth a task.
const TASK_VECTORS: usize = 1 << 14;

/// The coefficients of `a` times `b` over 2^`drop`, each with an error below 2 and with none if
/// `drop` is 0. It is `None` if a factor is empty, or both are too large for exact sums.
pub fn shortened_product(a: &[Integer], b: &[Integer], drop: usize) -> Option<Vec<Integer>> {
    let height = |x: &[Integer]| x.iter().map(SignificantBits::significant_bits).max();
    let heights = [height(a)?, height(b)?];
    let lengths = |bits: usize| heights.map(|height| (height as usize).div_ceil(bits) + 1);
    let is_exact = |&bits: &usize| {
        let [m, n] = lengths(bits);
        let terms = a.len().min(b.len()) as f64 * m.min(n) as f64;
        terms * (1_u64 << (2 * bits - 2)) as f64 <= LARGEST_SUM
            && (m + n).max(a.len() + b.len()) >> LONGEST_TRANSFORM == 0
    };
    let bits = DIGIT_BITS.rev().find(is_exact)?;
    let product = Product {
        factors: [a, b],
        lengths: lengths(bits),
        bits,
        drop,
    };
    Some(vectorize!(simd => product.run(simd)))
}

struct Product<'a> {
    factors: [&'a [Integer]; 2],
    /// The most digits of a coefficient of each factor.
    lengths: [usize; 2],
    bits: usize,
    drop: usize,
}

impl Product<'_> {
    fn terms(&self) -> usize {
        self.factors[0].len() + self.factors[1].len() - 1
    }

    /// Fills `row` with the values of group `index` of the coefficients of both factors.
    fn evaluate<S: Simd>(&self, simd: S, index: usize, row: &mut [S::Vector]) {
        let [a, b] = self.factors;
        let start = index * S::LANES;
        let (coefficients, length) = match start.checked_sub(a.len().next_multiple_of(S::LANES)) {
            None => (&a[start..], self.lengths[0]),
            Some(start) => (&b[start..], self.lengths[1]),
        };
        for (index, c) in coefficients.iter().take(S::LANES).enumerate() {
            let sign = if *c < 0 { -1.0 } else { 1.0 };
            let digits = binary_digits(c.unsigned_abs_ref(), self.bits);
            fill_lane(row, index, digits.map(|digit| sign * digit));
        }
        let values = transforms(simd, row.len()).evaluate(&row[..length], row.len());
        row.copy_from_slice(&values[..row.len()]);
    }

    /// Multiplies the polynomials at the points of `strip`, which has a part of every row.
    fn multiply<S: Simd>(&self, simd: S, strip: &mut [&mut [S::Vector]]) {
        let (lanes, count) = (S::LANES, truncated_length(self.terms()));
        let (transforms, size) = (transforms(simd, count), count.next_power_of_two());
        let mut buffers = [(); 2].map(|()| zeros(size.max(lanes)));
        let [first, second] = buffers.each_mut().map(|buffer| &mut **buffer);
        let split = self.factors[0].len().div_ceil(lanes);
        for point in (0..strip[0].len()).step_by(lanes) {
            let (a, b) = strip.split_at(split);
            for (values, rows) in [(&mut *first, a), (&mut *second, b)] {
                for (block, row) in values.chunks_exact_mut(lanes).zip(rows) {
                    transpose(simd, &row[point..], block);
                }
            }
            transforms.evaluate_in_place(&mut second[..size], self.factors[1].len(), count);
            transforms.multiply(&mut first[..size], self.factors[0].len(), &second[..count]);
            let blocks = first.chunks_exact(lanes).take(self.terms().div_ceil(lanes));
            for (block, row) in blocks.zip(&mut *strip) {
                transpose(simd, block, &mut row[point..]);
            }
        }
    }

    /// The coefficients whose values are in `row`.
    fn interpolate<S: Simd>(&self, simd: S, row: &[S::Vector], share: f64) -> Vec<Integer> {
        let transforms = transforms(simd, row.len());
        let mut digits = zero_padded(row, row.len().next_power_of_two());
        transforms.interpolate(&mut digits, row.len());
        let skipped = self.drop.saturating_sub(SKIPPED_BITS) / self.bits;
        let digits = &mut digits[skipped.min(row.len())..row.len()];
        (transforms.moduli).mul_constant(digits, transforms.moduli.splat(share));
        let coefficient = |i| {
            join(lane(digits, i).map(to_integer), self.bits) >> (self.drop - skipped * self.bits)
        };
        (0..S::LANES).map(coefficient).collect()
    }

    #[inline(never)]
    fn run<S: Simd>(&self, simd: S) -> Vec<Integer> {
        let lanes = S::LANES;
        let count = truncated_length(self.lengths[0] + self.lengths[1] - 1).next_multiple_of(lanes);
        let groups: usize = self.factors.iter().map(|x| x.len().div_ceil(lanes)).sum();
        let mut table = zeros::<S::Vector>(groups * count);
        let grain = TASK_VECTORS.div_ceil(count);
        let rows = table.chunks_mut(count).enumerate();
        parallel::map(rows, grain, |(index, row)| self.evaluate(simd, index, row));

        let tasks = (groups / grain).clamp(1, 2 * rayon::current_num_threads());
        let width = count.div_ceil(tasks).next_multiple_of(lanes);
        let mut strips =
            Vec::from_iter((0..count.div_ceil(width)).map(|_| Vec::with_capacity(groups)));
        for row in table.chunks_exact_mut(count) {
            for (strip, part) in strips.iter_mut().zip(row.chunks_mut(width)) {
                strip.push(part);
            }
        }
        parallel::map(strips, 1, |mut strip| self.multiply(simd, &mut strip));

        let share =
            share(count.next_power_of_two() * truncated_length(self.terms()).next_power_of_two());
        let rows = table.chunks(count).take(self.terms().div_ceil(lanes));
        let groups = parallel::map(rows, grain, |row| self.interpolate(simd, row, share));
        groups.into_iter().flatten().take(self.terms()).collect()
    }
}

/// Copies a square of vectors, transposed.
fn transpose<S: Simd>(simd: S, from: &[S::Vector], to: &mut [S::Vector]) {
    enter!(simd, {
        to[..S::LANES].copy_from_slice(&from[..S::LANES]);
        simd.transpose(to);
    });
}
