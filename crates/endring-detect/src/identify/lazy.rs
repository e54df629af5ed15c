//! What the default method asks of a polynomial, a piece at a time.

use endring_core::Context;
use malachite::Integer;
use malachite::integer_polynomial::IntegerPolynomial;

/// An integer polynomial of which parts are cheaper than the whole, such as one that is still in
/// decimal. The answer of [`identify_lazily`](super::identify_lazily) is proved only if all four
/// methods describe one polynomial.
///
/// The `LazyPolynomial` of the crate `endring-text` has a method for each of these.
pub trait LazyCoefficients {
    /// The degree, which is 0 for any constant.
    fn degree(&self) -> usize;

    /// The coefficient of x^`degree`.
    fn coefficient(&self, degree: usize) -> Integer;

    /// The ascending coefficients in [0, `prime`), one for each power up to the degree.
    fn residues(&self, prime: u64) -> Vec<u64>;

    /// The whole polynomial.
    fn into_polynomial(self) -> IntegerPolynomial;
}

pub(super) fn whole(polynomial: impl LazyCoefficients, context: &Context) -> IntegerPolynomial {
    let _phase = context.phase("converting the coefficients", 1);
    polynomial.into_polynomial()
}
