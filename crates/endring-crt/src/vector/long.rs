//! Long integers in step, one in each lane, as signed digits in doubles.
//!
//! A digit in base R is at most 0.51 R in size, and that of a constant at most R/2. Products are
//! convolutions modulo one prime, and exact because each of their sums is below [`LARGEST_SUM`].
//! A list of L digits is computed modulo R^L, and so is exact if the number is below R^L / 4.

use std::sync::OnceLock;

use bytemuck::cast_slice_mut;
use endring_simd::internal::{
    Buffer, Lanes, Moduli, Modulus, Simd, Transforms, Twiddles, enter, lane, truncated_length,
    zeros,
};
use malachite::base::num::arithmetic::traits::ModInverse;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

/// The transforms are at most 2 to this power long.
pub(super) const LONGEST_TRANSFORM: usize = 28;

/// The prime of the convolutions, just below 2^49.
const PRIME: Modulus = Modulus((2097148 << LONGEST_TRANSFORM) + 1);

/// Less than 0.4 p. A last product leaves residues within 0.6 p, so it recovers such sums.
pub(super) const LARGEST_SUM: f64 = 2.25e14;

/// The digits that one pass over the inputs of a [`Matrix`] yields.
const TILE: usize = 6;

/// The fields of `bits` < 64 bits of `x`, least significant first.
#[inline]
pub fn bit_fields(x: &Natural, bits: usize) -> impl Iterator<Item = u64> {
    let limbs = x.as_limbs_asc();
    let limb = |i: usize| limbs.get(i).copied().unwrap_or(0);
    (0..(x.significant_bits() as usize).div_ceil(bits)).map(move |field| {
        let (index, shift) = (field * bits / 64, field * bits % 64);
        (limb(index) >> shift | limb(index + 1) << 1 << (63 - shift)) & ((1 << bits) - 1)
    })
}

/// The same number with digits of at most `base` / 2 in size, and one digit more.
#[inline]
pub(super) fn balanced(digits: impl Iterator<Item = u64>, base: u64) -> impl Iterator<Item = f64> {
    digits.chain([0]).scan(0, move |carry, digit| {
        let sum = digit + *carry;
        *carry = u64::from(2 * digit >= base);
        Some((sum as i64 - (*carry * base) as i64) as f64)
    })
}

/// The balanced digits of `x` in base 2^`bits`.
#[inline]
pub(super) fn binary_digits(x: &Natural, bits: usize) -> impl Iterator<Item = f64> {
    balanced(bit_fields(x, bits), 1 << bits)
}

/// The integer with these digits in base 2^`bits` <= 2^60. They may be up to 2^60 in size.
#[inline]
pub fn join(digits: impl Iterator<Item = i64>, bits: usize) -> Integer {
    let mut limbs = Vec::with_capacity(digits.size_hint().0 * bits / 64 + 2);
    let (mut sum, mut shift) = (0_i128, 0);
    for digit in digits {
        sum += i128::from(digit) << (shift % 64);
        shift += bits;
        if shift >= 64 {
            limbs.push(sum as u64);
            (sum, shift) = (sum >> 64, shift - 64);
        }
    }
    limbs.extend([sum as u64, (sum >> 64) as u64]);
    Integer::from_owned_twos_complement_limbs_asc(limbs)
}

/// Transforms of up to `length` points modulo the one prime.
pub(super) fn transforms<S: Simd>(simd: S, length: usize) -> Transforms<'static, S, true> {
    static TABLES: [OnceLock<Twiddles>; LONGEST_TRANSFORM + 1] =
        [const { OnceLock::new() }; LONGEST_TRANSFORM + 1];
    let length = length.next_power_of_two().max(4);
    let tables = TABLES[length.ilog2() as usize].get_or_init(|| Twiddles::shared(PRIME, length));
    tables.on(Moduli::new(simd, &[PRIME.0]))
}

/// The centred inverse of the power of 2 `size`, by which an inverse transform has multiplied.
pub(super) fn share(size: usize) -> f64 {
    PRIME.centre((size as u64).mod_inverse(PRIME.0).unwrap_or(0))
}

/// Constants to be weighted and summed digit by digit.
#[derive(Debug)]
pub(super) struct Matrix {
    /// For each run of digits, the first constant that reaches it, and the digits from there on.
    tiles: Vec<(usize, Vec<[f64; TILE]>)>,
}

impl Matrix {
    pub(super) fn new(constants: &[Vec<f64>]) -> Self {
        let longest = constants.iter().map(Vec::len).max().unwrap_or(0);
        let tile = |start: usize| {
            let first = constants.iter().take_while(|c| c.len() <= start).count();
            let row = |c: &Vec<f64>| std::array::from_fn(|i| *c.get(start + i).unwrap_or(&0.0));
            (first, constants[first..].iter().map(row).collect())
        };
        Self {
            tiles: (0..longest).step_by(TILE).map(tile).collect(),
        }
    }
}

/// A constant factor of many products, transformed on first use.
#[derive(Debug)]
pub(super) struct Factor {
    digits: Vec<f64>,
    /// The most digits that a sum of products with it spans.
    span: usize,
    values: OnceLock<Vec<f64>>,
}

impl Factor {
    pub(super) fn new(mut digits: Vec<f64>, span: usize) -> Self {
        while digits.pop_if(|digit| *digit == 0.0).is_some() {}
        Self {
            digits,
            span,
            values: OnceLock::new(),
        }
    }
}

/// Arithmetic in one base, which is at least 2^15.
#[derive(Clone, Copy)]
pub(super) struct Long<S: Simd> {
    pub(super) moduli: Moduli<S>,
    base: u64,
}

impl<S: Simd> Long<S> {
    pub(super) fn new(simd: S, base: u64) -> Self {
        Self {
            moduli: Moduli::new(simd, &[PRIME.0]),
            base,
        }
    }

    /// Turns sums of up to 2^52 into digits. Each of three rounds passes its quotients on by one
    /// place, so no digit waits for the one before.
    #[inline(always)]
    fn carry(self, digits: &mut [S::Vector]) {
        let radix = Moduli::single(self.moduli.simd, self.base);
        let mut carries = [radix.splat(0.0); 3];
        for digit in digits {
            for carry in &mut carries {
                let (quotient, remainder) = radix.divide(*digit);
                (*digit, *carry) = (radix.add(remainder, *carry), quotient);
            }
        }
    }

    /// `length` digits of the sum of the constants of `matrix` times low + `weight` high, for each
    /// pair `[low, high]` of `inputs`. The sums for the lows and for the highs are below 2^51.
    pub(super) fn weighted_sum(
        self,
        matrix: &Matrix,
        inputs: &[S::Vector],
        weight: f64,
        length: usize,
    ) -> Vec<S::Vector> {
        let (m, inputs) = (self.moduli, inputs.as_chunks::<2>().0);
        let [mut lows, mut highs] = [(); 2].map(|()| zeros(length.next_multiple_of(TILE)));
        let (low_sums, high_sums) = (&mut *lows, &mut *highs);
        enter!(m, {
            let places = (low_sums.as_chunks_mut().0.iter_mut()).zip(high_sums.as_chunks_mut().0);
            for ((first, rows), (low_place, high_place)) in matrix.tiles.iter().zip(places) {
                let (mut lows, mut highs) = ([m.splat(0.0); TILE], [m.splat(0.0); TILE]);
                for (row, &[low, high]) in rows.iter().zip(inputs.get(*first..).unwrap_or(&[])) {
                    for i in 0..TILE {
                        lows[i] = m.simd.mul_add(m.splat(row[i]), low, lows[i]);
                        highs[i] = m.simd.mul_add(m.splat(row[i]), high, highs[i]);
                    }
                }
                (*low_place, *high_place) = (lows, highs);
            }
            self.carry(high_sums);
            for (low, &high) in low_sums.iter_mut().zip(&*high_sums) {
                *low = m.simd.mul_add(high, m.splat(weight), *low);
            }
            self.carry(low_sums);
        });
        lows.truncate(length);
        lows
    }

    /// `length` digits of `addend` plus the products of the one or two `terms`.
    pub(super) fn sum_of_products(
        self,
        terms: &[(&[S::Vector], &Factor)],
        addend: &[S::Vector],
        length: usize,
    ) -> Vec<S::Vector> {
        let m = self.moduli;
        let spans = terms
            .iter()
            .map(|(x, factor)| x.len() + factor.digits.len());
        let count = truncated_length(spans.fold(length, usize::max));
        let transforms = transforms(m.simd, count);
        let size = count.next_power_of_two();
        let mut sum = Buffer::with_scratch(terms.len() * size * S::LANES, |scratch| {
            let scratch: &mut [S::Vector] = cast_slice_mut(scratch);
            for (&(x, factor), product) in terms.iter().zip(scratch.chunks_mut(size)) {
                product[..x.len()].copy_from_slice(x);
                transforms.evaluate_in_place(product, x.len(), count);
                let (points, values) = (&mut product[..count], &self.values(factor)[..count]);
                enter!(m, {
                    for (point, &value) in points.iter_mut().zip(values) {
                        *point = m.mul(*point, m.splat(value));
                    }
                });
            }
            let (sum, other) = scratch.split_at_mut(size);
            m.add_pointwise(&mut sum[..count], other);
            transforms.interpolate(sum, count);
            sum[..length].to_vec()
        });
        let share = m.splat(share(size));
        let digits = &mut *sum;
        m.mul_constant(digits, share);
        m.add_pointwise(digits, addend);
        enter!(m, self.carry(digits));
        sum
    }

    /// The reduced values of `factor`, at as many points as any product with it needs.
    fn values(self, factor: &Factor) -> &[f64] {
        factor.values.get_or_init(|| {
            let m = self.moduli;
            let count = truncated_length(factor.span);
            let digits: Vec<_> = factor.digits.iter().map(|&digit| m.splat(digit)).collect();
            let mut values = transforms(m.simd, count).evaluate(&digits, count);
            m.mul_constant(&mut values[..count], m.splat(1.0));
            lane(&values[..count], 0).collect()
        })
    }
}
