//! What the CRT method is expected to cost. These figures guide choices and never decide an answer.

use std::f64::consts::{LN_2, PI};

use endring_core::{Error, Result};
use endring_crt::internal::factor_word;
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use endring_qform::internal::class_number_estimate;
use endring_simd::internal::{FAST_LIMIT, SHORT_LIMIT};
use malachite::Natural;

use crate::tuning::{
    BUILD_SECONDS, LARGE_SLOWDOWN, LIMB_SECONDS, LONG_SLOWDOWN, MOVE_SECONDS, PRIME_SECONDS,
    RELATION_SECONDS, SETUP_SECONDS, TEST_SECONDS,
};
use crate::walk::ClassWalk;

/// The most seconds on one thread that a run without checkpoints is allowed to be estimated at.
const LONGEST_RUN: f64 = 3e6;
/// The number of curves with the trace in a family, divided by h(D), for the cheapest primes.
const TYPICAL_YIELD: f64 = 10.0;
/// How fast the cheap primes run out.
const SEARCH_SPREAD: f64 = 4.0;
/// Bytes that a thread takes for each root: the vectors of a walk, its results and a product tree.
const THREAD_BYTES: f64 = 200.0;
/// Bytes for each root of the schedule, and of the answer apart from its limbs.
const SHARED_BYTES: f64 = 70.0;

/// The factor by which vector work modulo `p` is slower than usual.
pub(crate) fn slowdown(p: f64) -> f64 {
    match p as u64 {
        ..FAST_LIMIT => 1.0,
        FAST_LIMIT..SHORT_LIMIT => LARGE_SLOWDOWN,
        _ => LONG_SLOWDOWN,
    }
}

/// The time before the first prime, without the modular polynomials of the walk.
pub(crate) fn setup_seconds(invariant: Invariant) -> f64 {
    SETUP_SECONDS + RELATION_SECONDS * f64::from(invariant != Invariant::J)
}

/// The time to find a curve modulo `p`, when `hits` of the p parameters succeed.
pub(crate) fn search_seconds(p: f64, hits: f64) -> f64 {
    TEST_SECONDS * p.log2() * p / hits * slowdown(p)
}

/// The time from a curve of the right trace to one with the right ring.
pub(crate) fn start_seconds(v: u64) -> f64 {
    let moves = |(l, depth): (u64, u32)| f64::from(depth) * (l as f64 + 3.0).powi(2);
    PRIME_SECONDS + MOVE_SECONDS * factor_word(v).into_iter().map(moves).sum::<f64>()
}

/// The time to multiply out `degree` linear factors.
pub fn build_seconds(degree: f64) -> f64 {
    BUILD_SECONDS * degree * (degree + 2.0).log2().powi(2)
}

/// Roughly the height of the class polynomial in bits, from the mean density of reduced forms.
pub(super) fn height_estimate(d: Discriminant, class_number: f64, invariant: Invariant) -> f64 {
    let root = (d.size() as f64).sqrt();
    let reciprocals = 1.0 + 1.7 * class_number / root * (root / 2.0).ln().max(0.0);
    let halves = if invariant.is_halved(d) { 2.0 } else { 1.0 };
    PI / LN_2 * root * reciprocals / invariant.height_factor() / halves
}

/// The bytes of the walks for a polynomial of this `degree`.
pub(crate) fn walk_bytes(degree: f64) -> f64 {
    degree * (rayon::current_num_threads() as f64 * THREAD_BYTES + SHARED_BYTES)
}

/// The bytes for a polynomial of this `degree` and `height`, over Z or modulo `modulus`.
pub(super) fn bytes(degree: f64, height: f64, modulus: Option<&Natural>) -> f64 {
    let threads = rayon::current_num_threads() as f64;
    let coefficient = match modulus {
        // Each thread has its sums, and at the end there is the answer.
        Some(q) => (threads + 1.0) * 8.0 * (q.limb_count() as f64 + 4.0),
        // A residue takes a word but carries half as many bits, and then there is the answer.
        None => 3.2 * height / 8.0,
    };
    degree * coefficient + walk_bytes(degree) + 4.0 * height
}

/// The expected one-thread seconds and peak bytes of a class polynomial by the CRT.
///
/// This takes milliseconds for any discriminant, and is usually right within a factor of two.
pub fn estimate(d: Discriminant, invariant: Invariant, modulus: Option<&Natural>) -> (f64, f64) {
    let class_number = class_number_estimate(d).max(1.0);
    let degree = class_number / if invariant.is_halved(d) { 2.0 } else { 1.0 };
    let (size, height) = (d.size() as f64, height_estimate(d, class_number, invariant));
    // The cheapest primes are near |D|, and the n-th cheapest costs about √n times more.
    let primes = height / (size.log2().max(8.0) + 4.0) + 1.0;
    let spread = 1.0 + (SEARCH_SPREAD * primes * size.ln() / size.sqrt()).sqrt();
    let p = size * spread * spread;
    let search = search_seconds(p, TYPICAL_YIELD * class_number * spread);
    let limbs = modulus.map_or(height.log2().powi(2) / 4.0, |q| q.limb_count() as f64 + 3.0);
    let walk = ClassWalk::typical_seconds(d, invariant, degree, p.log2()) * slowdown(p);
    let build = build_seconds(degree) + degree * limbs * LIMB_SECONDS;
    let per_prime = search + start_seconds(6) + walk + build;
    (
        setup_seconds(invariant) + primes * per_prime,
        bytes(degree, height, modulus),
    )
}

/// Refuses one run for `d`, if `what` is expected to take too many `seconds`.
pub fn check_time(d: Discriminant, what: &str, seconds: f64, way_out: &str) -> Result<()> {
    if seconds <= LONGEST_RUN {
        return Ok(());
    }
    let [days, most] = [seconds, LONGEST_RUN].map(|seconds| seconds / 86_400.0);
    Err(Error::limit(format!(
        "the discriminant {d} is out of reach of one run: {what} takes about {days:.0} days of CPU \
         time, over the limit of {most:.0}; {way_out}"
    )))
}
