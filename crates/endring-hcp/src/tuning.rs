//! The measured times behind the estimates. They guide choices, and never decide an answer.
//!
//! They steer the choice of CRT primes, and through that the automatic choices of the CM method.

/// Seconds to test one curve, for each bit of p.
pub(crate) const TEST_SECONDS: f64 = 3.2e-9;
/// Seconds to prove the trace of the first curve and to set up a prime.
pub(crate) const PRIME_SECONDS: f64 = 5e-5;
/// Seconds for a move on an l-volcano, divided by l².
pub(crate) const MOVE_SECONDS: f64 = 2e-7;
/// Seconds to build a polynomial from n roots, divided by n log2² n.
pub(crate) const BUILD_SECONDS: f64 = 8e-10;
/// Seconds to add one limb of one coefficient to the CRT sums.
pub const LIMB_SECONDS: f64 = 1.2e-9;
/// Seconds for the class group's presentation and the modular polynomials of the volcanoes.
pub(crate) const SETUP_SECONDS: f64 = 3e-3;
/// Seconds for the relation of another invariant to j.
pub(crate) const RELATION_SECONDS: f64 = 6e-3;
/// How many times slower the search and the walk are modulo a prime from 2^44 on.
pub(crate) const LARGE_SLOWDOWN: f64 = 1.5;
/// The same from 2^50 on.
pub(crate) const LONG_SLOWDOWN: f64 = 4.0;
/// Seconds for one term of a sum of products in a walk, in one lane.
pub(crate) const TERM_SECONDS: f64 = 1.5e-10;
/// The terms that a gcd of a walk costs beyond its arithmetic, when several are in flight.
pub(crate) const GCD_OVERHEAD: f64 = 150.0;
/// How many times slower a lone gcd is, whose sums wait for one another.
pub(crate) const LONE_SLOWDOWN: f64 = 2.0;
/// The terms that reducing one limb of a modular polynomial costs.
pub(crate) const LIMB_TERMS: f64 = 6.0;
/// Seconds to count the points of one curve in a batch, over the fourth root of p.
pub(crate) const COUNT_SECONDS: f64 = 1.5e-7;
/// Seconds to find one root of a polynomial of degree n that splits, over n log2 n and the square of
/// the bits of p.
pub(crate) const ROOT_SECONDS: f64 = 8e-10;
