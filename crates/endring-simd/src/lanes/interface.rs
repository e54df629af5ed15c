//! The operations that a kernel may use.

use crate::backend::WordArray;
use crate::vectorize::operations;

/// Primes below this bound take lazy arithmetic in doubles, on any processor that has vectors.
pub const FAST_LIMIT: u64 = 1 << 44;
/// Primes below this bound fit in a double or in the factors of IFMA, with a little room.
pub const SHORT_LIMIT: u64 = 1 << 50;
/// Primes below this bound take vectors on a processor with IFMA.
#[cfg(target_arch = "x86_64")]
pub(super) const LONG_LIMIT: u64 = 1 << 57;
/// Every prime must be odd and below this bound.
pub const LIMIT: u64 = 1 << 63;

/// The most products of reduced vectors that one [`Lanes::Sum`] can hold.
pub const MOST_TERMS: usize = 112;

/// Some odd prime fields, and vectors with one element of each. The primes may be equal (many curves
/// over one field) or not (one isogeny walk over several fields).
///
/// Sums and differences are lazy. Call the result of any other operation *reduced*, of size 1, and
/// let sizes add under [`add`](Self::add) and [`sub`](Self::sub). Then the products of the factors'
/// sizes, over all terms of one product or [`Sum`](Self::Sum), must total at most [`MOST_TERMS`].
pub trait Lanes: Copy + 'static {
    /// The number of fields.
    const LANES: usize;
    /// One element of each field.
    type Vector: Copy;
    /// One word for each field.
    type Words: WordArray;
    /// An unreduced sum of products, which costs about half a product for each term.
    type Sum: Copy;

    /// Runs `work`, which should be an `#[inline(always)]` closure, with vector instructions on.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    /// The primes.
    fn primes(self) -> Self::Words;
    /// The vector of these residues, each below its prime.
    fn load(self, values: Self::Words) -> Self::Vector;
    /// The least non-negative residues of a reduced vector.
    fn store(self, a: Self::Vector) -> Self::Words;
    /// Zero in every lane.
    fn zero(self) -> Self::Vector;
    /// One in every lane.
    fn one(self) -> Self::Vector;
    /// `a + b`, not reduced.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - b`, not reduced.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a`, reduced.
    fn reduce(self, a: Self::Vector) -> Self::Vector;
    /// `a b`.
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The sum whose only term is `a`.
    fn start(self, a: Self::Vector) -> Self::Sum;
    /// `sum + a b`.
    fn accumulate(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum;
    /// The value of a sum.
    fn finish(self, sum: Self::Sum) -> Self::Vector;
    /// Bit i is set if lane i of the reduced vector `a` is zero.
    fn zeros(self, a: Self::Vector) -> u64;
    /// Lane i of `a` if `words[i]` has bit `k`, and of `b` if not.
    fn select(self, words: Self::Words, k: u32, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    operations! { self;
        /// `a + b` for reduced vectors, to be passed only to [`mul`](Self::mul).
        add_for_product(a, b) = self.add(a, b);
        /// The same for `a - b`.
        sub_for_product(a, b) = self.sub(a, b);
        /// The value of a sum that started at zero and has at most three products.
        finish_short(sum: Self::Sum) = self.finish(sum);
    }
}
