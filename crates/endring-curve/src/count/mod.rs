//! Point counting on y² = x³ + ax + b over F_p, for any prime 3 < p < 2^64.
//!
//! Small fields are summed directly. Otherwise Mestre's method applies: points of the curve and of
//! its quadratic twist each confine the trace to an arithmetic progression, found by baby steps
//! and giant steps, until one value is left in the Hasse interval. The result is proved, and no
//! randomness is used. A sweep over many primes takes them several at a time, in vector lanes.

mod dispatch;
mod equation;
mod group;
mod mestre;
mod vector;

pub use dispatch::{character_sum, trace, traces};
pub use equation::{curve_from_j, is_singular, j_invariant};
pub use vector::{Reductions, most_traces};
