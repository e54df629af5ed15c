//! Complex numbers with proved error bounds, in two widths.
//!
//! A value is a disc that contains the true number. [`Ball`] has a midpoint of any length, and
//! [`DoubleBall`] one of two doubles. Every modular function is written once, against [`Number`].
//!
//! Radii are doubles. Each formula for a radius is a short sum of products of non-negative terms,
//! so one factor [`ROUND_UP`] covers its rounding. Only the IEEE operations +, −, ×, ÷ and √ enter
//! a bound. A radius that is infinite or not a number means that nothing is known.

mod arithmetic;
mod ball;
mod digits;
mod double;
mod nome;
mod products;
mod real;
mod rounding;
mod short;

pub(crate) use arithmetic::Number;
pub(crate) use ball::Ball;
pub(crate) use double::DoubleBall;
pub(crate) use nome::Nome;
pub(crate) use real::{Bound, Real, cut};
pub(crate) use rounding::{ROUND_UP, bit_length, log2_above, power_of_2};
pub(crate) use short::short_sum;
