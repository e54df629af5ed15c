//! The effective Chebotarev bound of Achter's Lemma 1.1, and the sweep over the primes below it.
//!
//! For L/K Galois of degree at most N and unramified outside S, Serre's estimate is
//! log Δ* = N log|Δ_K| + N n (log N + (1 - 1/N) Σ log p). Under GRH every conjugacy class then has
//! a prime of norm at most (4 log Δ* + 2.5 N n + 5)², by Bach and Sorenson. That is always below
//! the bound of Lagarias and Odlyzko, and it needs only primes of degree one.
//!
//! That prime is unramified in L, but may lie in S, where no test looks. So sqrt(d) is adjoined to
//! L, for a d with valuation 1 at every prime of S, as Serre does. This doubles N. Over Q, d is the
//! product m of those primes. Otherwise d is reduced modulo m² Z\[θ\], and the primes of its norm,
//! which is at most (m² n / 2)^n ‖g‖₁^(n-1), ramify tamely.

use std::f64::consts::LN_2;
use std::ops::Range;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result, Setting};
use endring_crt::internal::factor_bounded;
use endring_fp::Fp;
use endring_nf::{DegreeOnePrime, EllipticCurve, NumberField};
use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::conversion::traits::SciMantissaAndExponent;
use malachite::base::num::factorization::traits::Primes;

use crate::tuning::SWEEP_SECONDS;

/// The largest bound that is swept.
const MAX_BOUND: f64 = (1u64 << 31) as f64;
/// The primes up to here are tried before the bound is, since a "no" needs no bound.
const FIRST_PRIMES: u64 = 1 << 11;
const SEGMENT: u64 = 1 << 16;
const BATCH: usize = 16;
/// About the memory that a sweep needs.
const SWEEP_BYTES: f64 = 4e6;
/// Above this degree the bound is out of reach whatever S is, and norms are not worth computing.
const MAX_NORM_DEGREE: usize = 32;
const TRIAL_BOUND: u64 = 1 << 16;
/// This covers the rounding errors of the few dozen operations on positive numbers in a bound.
const ROUNDING: f64 = 1.0 + 1e-9;

/// What is known of a Galois extension of a number field: its degree and where it may ramify.
pub(crate) struct Extension<'a> {
    field: &'a NumberField,
    degree: f64,
    /// A multiple of every rational prime below S.
    ramified: Natural,
}

impl<'a> Extension<'a> {
    /// An extension of at most this degree, cut out by 2-adic representations.
    pub(crate) fn new(field: &'a NumberField, degree: f64) -> Self {
        Self {
            field,
            degree,
            ramified: Natural::from(2u32),
        }
    }

    pub(crate) fn ramify(&mut self, primes: Natural) {
        self.ramified *= primes;
    }

    /// Adds 3, and every prime at which the curve's model cannot be reduced.
    pub(crate) fn with_bad_primes_of(mut self, curve: &EllipticCurve) -> Result<Self> {
        self.ramify(Natural::from(3u32));
        if self.field.degree() <= MAX_NORM_DEGREE {
            self.ramify(curve.discriminant().numerator_norm()?);
            let j = curve
                .has_cheap_j()
                .then(|| curve.j_invariant())
                .transpose()?;
            for element in curve.short_model().iter().chain(j) {
                self.ramify(element.denominator().clone());
            }
        }
        Ok(self)
    }

    /// Whether the field is small enough for the norms in the bound to be computed.
    pub(crate) fn is_complete(&self) -> bool {
        self.field.degree() <= MAX_NORM_DEGREE
    }

    /// The bound, or less than it if the extension is not [complete](Self::is_complete).
    pub(crate) fn size(&self) -> Result<f64> {
        let discriminant = match self.is_complete() {
            true => self.field.different().numerator_norm()?,
            false => Natural::from(1u32),
        };
        // Primes of degree one are seen only as simple roots, so those of the index join S.
        let log_m = log_radical(&(&self.ramified * &discriminant * self.field.scale()));
        let factor = root_over_degree(self.field, self.degree.ln(), ln(&discriminant), log_m);
        Ok(((self.degree * factor).powi(2) * ROUNDING).ceil())
    }

    /// The bound on the norms of the primes to try, or a refusal that gives its size.
    pub(crate) fn bound(&self) -> Result<u64> {
        let (bound, complete) = (self.size()?, self.is_complete());
        if complete && bound <= MAX_BOUND {
            return Ok(bound as u64);
        }
        Err(Error::limit(format!(
            "the Chebotarev bound is {} {:.1e}, over the limit of 2^31 = {MAX_BOUND:.1e}; the small \
             primes all agree, and the method auto needs no bound",
            if complete && bound.is_finite() {
                "about"
            } else {
                "over"
            },
            bound.min(f64::MAX),
        ))
        .with_setting(Setting::Method))
    }
}

/// The square root of the bound, over the degree N that the extension has before sqrt(d) is adjoined.
fn root_over_degree(
    field: &NumberField,
    log_degree: f64,
    log_discriminant: f64,
    log_m: f64,
) -> f64 {
    let (n, reciprocal) = (field.degree() as f64, (-log_degree).exp());
    let local = log_degree + LN_2 + (1.0 - reciprocal / 2.0) * log_m;
    let mut log_star = 2.0 * (log_discriminant + n * local);
    if field.degree() > 1 {
        log_star += n * (2.0 * log_m + (n / 2.0).ln()) + (n - 1.0) * log_length(field);
    }
    4.0 * log_star + 5.0 * n + 5.0 * reciprocal
}

/// At least the logarithm of the bound for the degree 2^`rank`, where `log_bad` is at least the sum
/// of log p over the bad primes. The field's discriminant is taken from Mahler's inequality.
pub(crate) fn log_bound(field: &NumberField, rank: f64, log_bad: f64) -> f64 {
    let n = field.degree() as f64;
    let log_discriminant = n * n.ln() + 2.0 * (n - 1.0) * log_length(field);
    let log_m = LN_2 + log_bad + log_discriminant + ln(field.scale());
    2.0 * (rank * LN_2 + root_over_degree(field, rank * LN_2, log_discriminant, log_m).ln())
}

/// log ‖g‖₁.
fn log_length(field: &NumberField) -> f64 {
    let g = field.integral_polynomial().iter();
    ln(&g.map(|c| c.unsigned_abs_ref()).sum())
}

fn ln(x: &Natural) -> f64 {
    let (mantissa, exponent): (f64, u64) = x.sci_mantissa_and_exponent();
    mantissa.ln() + exponent as f64 * LN_2
}

/// At least the sum of log p over the primes that divide `x`.
fn log_radical(x: &Natural) -> f64 {
    let factors = factor_bounded(x, TRIAL_BOUND, 0);
    let parts = factors.primes.iter().chain(&factors.composites);
    parts.map(|(part, _)| ln(part)).sum()
}

/// Runs `test` on every prime of degree one up to the `bound`, above the `wanted` rational primes,
/// in ascending batches. Gives the bound if all pass, and otherwise the first objection.
pub(crate) fn sweep<W: Send>(
    field: &NumberField,
    bound: impl FnOnce() -> Result<u64>,
    wanted: impl Fn(u64) -> bool + Sync,
    test: impl Fn(&[DegreeOnePrime]) -> Result<Option<W>> + Sync,
    context: &Context,
) -> Result<std::result::Result<u64, W>> {
    let first_objection = |range: Range<u64>| -> Result<Option<W>> {
        let below = primes_in(range).filter(|&p| wanted(p));
        let primes = below.flat_map(|p| field.degree_one_primes(&Fp::new_unchecked(p)));
        for batch in &primes.chunks(BATCH) {
            if let Some(objection) = test(&batch.collect_vec())? {
                return Ok(Some(objection));
            }
        }
        Ok(None)
    };
    if let Some(objection) = first_objection(3..FIRST_PRIMES)? {
        return Ok(Err(objection));
    }
    let bound = bound()?;
    context.note(format_args!("the Chebotarev bound is {bound}"));
    context.estimate(bound as f64 * SWEEP_SECONDS, SWEEP_BYTES);
    let segments = (bound + 1).saturating_sub(FIRST_PRIMES).div_ceil(SEGMENT);
    let phase = context.phase("counting points", segments);
    let objection = parallel::find_first(segments as usize, |i| {
        let start = FIRST_PRIMES + i as u64 * SEGMENT;
        let found = first_objection(start..(start + SEGMENT).min(bound + 1));
        phase.advance(1).and(found)
    });
    Ok(objection?.map_or(Ok(bound), Err))
}

/// The primes in a range that starts at 2 or later, by the sieve of Eratosthenes.
fn primes_in(range: Range<u64>) -> impl Iterator<Item = u64> {
    let mut composite = vec![false; (range.end - range.start) as usize];
    for p in u64::primes_less_than_or_equal_to(&range.end.isqrt()) {
        let first = range.start.next_multiple_of(p).max(p * p) - range.start;
        let multiples = composite
            .iter_mut()
            .skip(first as usize)
            .step_by(p as usize);
        multiples.for_each(|mark| *mark = true);
    }
    range.zip(composite).filter(|x| !x.1).map(|x| x.0)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::*;

    #[test]
    fn the_bound_for_conductor_11() {
        // (4 * 384 (ln 384 + (383/384) ln 66) + 965)^2
        let q = NumberField::rationals();
        let curve = EllipticCurve::new(&[0, -1, 1, -10, -20].map(|a| q.constant(a))).unwrap();
        let extension = Extension::new(&q, 192.0).with_bad_primes_of(&curve);
        assert_eq!(extension.unwrap().bound(), Ok(273033919));
    }

    #[test]
    fn the_sweep_meets_every_prime_and_reports_the_least_objection() {
        let (q, context) = (NumberField::rationals(), Context::new());
        let count = AtomicU64::new(0);
        let tally = |primes: &[DegreeOnePrime]| {
            count.fetch_add(primes.len() as u64, Ordering::Relaxed);
            Ok(None::<u64>)
        };
        // 999983 is the last of the 78498 primes below a million, and 2 is left out.
        let swept = sweep(&q, || Ok(999_983), |_| true, tally, &context);
        assert_eq!((swept, count.into_inner()), (Ok(Ok(999_983)), 78_497));

        let late = |primes: &[DegreeOnePrime]| {
            let mut below = primes.iter().map(DegreeOnePrime::characteristic);
            Ok(below.find(|&p| p > 300_000))
        };
        let swept = sweep(&q, || Ok(999_983), |_| true, late, &context);
        assert_eq!(swept, Ok(Err(300_007)));
    }
}
