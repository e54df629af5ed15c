//! What the arithmetic needs of an instruction set.

use std::ops::IndexMut;

use bytemuck::{Pod, cast, cast_slice, pod_read_unaligned};

use crate::vectorize::operations;

/// The lanes of the widest vector. Every other width divides it.
pub const MOST_LANES: usize = 8;

/// Adding this to a number below 2^51 in size rounds it to an integer, held in the low bits.
pub(super) const ROUNDER: f64 = (3_u64 << 51) as f64;

/// The integer nearest to a number below 2^51 in size, without the checks of a cast.
#[inline(always)]
pub fn to_integer(x: f64) -> i64 {
    (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// The inverse of [`to_integer`]. Unlike a cast, it has vector instructions on every processor.
#[inline(always)]
pub(crate) fn to_double(x: i64) -> f64 {
    f64::from_bits(ROUNDER.to_bits().wrapping_add_signed(x)) - ROUNDER
}

/// An array with a word for each lane.
pub trait WordArray: Pod + IndexMut<usize, Output = u64> + IntoIterator<Item = u64> {
    /// The array of `word(lane)`.
    #[inline(always)]
    fn from_fn(mut word: impl FnMut(usize) -> u64) -> Self {
        let mut words = Self::zeroed();
        for lane in 0..size_of::<Self>() / size_of::<u64>() {
            words[lane] = word(lane);
        }
        words
    }
}

impl<const N: usize> WordArray for [u64; N] where Self: Pod {}

/// An instruction set. A value of the type proves that the processor has it.
pub trait Simd: Copy + Send + Sync + 'static {
    /// The doubles in a vector: a power of 2 from 2 to [`MOST_LANES`].
    const LANES: usize = size_of::<Self::Vector>() / size_of::<f64>();
    /// The doubles.
    type Vector: Pod + Send + Sync;
    /// As many words.
    type Words: WordArray;

    /// Runs `work`, an `#[inline(always)]` closure, with the instructions on. The bound makes it a
    /// plain `FnOnce`; any other closure is called through a shim that is compiled without them.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    /// `a` in every lane.
    fn splat(self, a: f64) -> Self::Vector;
    /// a + b.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a - b.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a b.
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The exclusive or of the bits.
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a b + c, rounded once or twice.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// c - a b exactly, for integers whose result is below 2^53 in size by some margin.
    fn sub_product(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// a + b in the lanes where a < 0, and a in the others.
    fn add_if_negative(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bit i is set if lane i is zero.
    fn zeros(self, a: Self::Vector) -> u64;
    /// Lane i of `a` if `words[i]` has bit `k`, and of `b` if not.
    fn select(self, words: Self::Words, k: u32, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Transposes the square of the first [`LANES`](Self::LANES) vectors.
    fn transpose(self, square: &mut [Self::Vector]);

    operations! { self;
        /// [`LANES`](Self::LANES), where the type has no name.
        lanes() -> usize = Self::LANES;
        /// The integer nearest to x / p (1 + e) for some |e| <= 2^-53, if it is below 2^51 in size.
        quotient(x, _p, reciprocal) = {
            let rounder = self.splat(ROUNDER);
            self.sub(self.mul_add(x, reciprocal, rounder), rounder)
        };
        /// The nearest integer, for numbers below 2^51 in size.
        round(a) = self.sub(self.add(a, self.splat(ROUNDER)), self.splat(ROUNDER));
        /// The vector at the start of `doubles`.
        load(doubles: &[f64]) = pod_read_unaligned(cast_slice(&doubles[..Self::LANES]));
        /// Writes `a` at the start of `doubles`.
        store(a, doubles: &mut [f64]) -> () = doubles[..Self::LANES].copy_from_slice(cast_slice(&[a]));
        /// Words below 2^51, as doubles.
        to_doubles(words: Self::Words) = {
            let rounder = self.splat(ROUNDER);
            self.sub(self.xor(cast(words), rounder), rounder)
        };
        /// Integers from 0 to 2^51, as words.
        to_words(a) -> Self::Words = {
            let rounder = self.splat(ROUNDER);
            cast(self.xor(self.add(a, rounder), rounder))
        };
    }
}
