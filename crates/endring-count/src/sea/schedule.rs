//! The count itself. Threads take the levels in ascending order, until the search through the traces
//! that are left costs less than the next level would save.

use std::sync::{Mutex, PoisonError};

use endring_core::internal::{lock, parallel};
use endring_core::{Context, Error, Result};
use endring_crt::Prime;
use endring_curve::Curve;
use endring_fp::Fq;
use endring_modpoly::Invariant;
use endring_modpoly::internal::{FaberValues, Fraction, IntegersModulo, evaluation_cost};
use malachite::{Integer, Natural};

use super::constraints::Constraints;
use super::cost::{Costs, LARGEST_LEVEL, levels};
use super::model::Model;
use super::{level, matching, schoof, singular};

/// The largest size of the prime. The tasks on fixed limbs are compiled for up to 9.
pub(crate) const LARGEST_BITS: u64 = 521;
/// The least size of the prime. It keeps the prime above every level and divisor.
const LEAST_BITS: u64 = 17;
/// The memory of the search, at most.
const SEARCH_BYTES: f64 = 2e7;
/// The derivatives raise the memory of the series by this factor.
const DERIVATIVES: f64 = 1.3;

/// The bytes that x^p keeps, for each point of a transform, over (bits of p)².
const POWER_BYTES: f64 = 0.75;
/// A curve with few isogenies takes this many times the mean, and that time is announced.
const FEW_ISOGENIES: f64 = 2.0;

/// What the threads share.
struct Progress {
    constraints: Constraints,
    /// The level to take next.
    next: Option<u64>,
    /// The levels that are being examined.
    running: Vec<u64>,
    /// A level at which a singular point was met.
    singular: Option<u64>,
}

impl Progress {
    /// The steps of the search, once the running levels have given what is expected of them.
    fn steps(&self) -> f64 {
        let running: f64 = self.running.iter().map(|&level| level as f64).product();
        self.constraints.sides().steps / running.powf(0.25)
    }

    /// The next level, if it pays.
    fn wanted(&self, costs: Costs) -> Option<u64> {
        (self.next).filter(|&level| self.singular.is_none() && costs.pays(level, self.steps()))
    }
}

/// The peak bytes of a count that goes up to this `level`.
fn memory(bits: u64, level: u64) -> f64 {
    let power = POWER_BYTES * (bits * bits * (level + 1).next_power_of_two()) as f64;
    let threads = rayon::current_num_threads().min(level as usize / 8 + 1);
    DERIVATIVES * evaluation_cost(level, bits).1 + power * threads as f64 + SEARCH_BYTES
}

/// Examines levels until no more pay.
fn examine_levels(curve: &Model, costs: Costs, context: &Context) -> Result<Progress> {
    let mut constraints = Constraints::new(curve.field.q());
    constraints.add(schoof::two_torsion(curve))?;
    let mut reach = costs.reach(3, (2.0_f64).powf(costs.bits / 4.0 + 1.5));
    let progress = Mutex::new(Progress {
        constraints,
        next: Some(3),
        running: Vec::new(),
        singular: None,
    });
    let microseconds = |seconds: f64| (seconds * 1e6) as u64;
    let phase = context.phase("point counting", microseconds(costs.total()));
    let (ring, effort) = (curve.ring, costs.effort());
    loop {
        context.check_memory(
            "counting the points",
            memory(curve.field.bits(), reach),
            "allow more, or use fewer threads",
        )?;
        let values = FaberValues::new(
            ring,
            &Fraction::new(Invariant::J, reach)?,
            &curve.j(),
            true,
            context,
        )?;
        phase.advance(microseconds(costs.series(reach)))?;
        let take = || {
            let mut progress = lock(&progress);
            let level = progress.wanted(costs).filter(|&level| level <= reach)?;
            progress.next = levels(level + 1).next();
            progress.running.push(level);
            Some(level)
        };
        let work = |_| {
            while let Some(level) = take() {
                let congruence = level::examine(curve, &values, level, &effort, context)?;
                phase.advance(microseconds(costs.level(level)))?;
                let mut progress = lock(&progress);
                progress.running.retain(|&other| other != level);
                match congruence {
                    Some(congruence) => progress.constraints.add(congruence)?,
                    None => progress.singular = Some(level),
                }
            }
            Ok(())
        };
        parallel::try_map(0..rayon::current_num_threads(), 1, work)?;

        // Longer series are made only if the search would cost more than they do.
        let progress = lock(&progress);
        let (steps, wanted) = (progress.steps(), progress.wanted(costs));
        match wanted.map(|level| (level, costs.reach(level, steps))) {
            Some((level, further))
                if costs.series(further) + 3.0 * costs.level(level) < costs.search(steps) =>
            {
                reach = further;
            }
            _ => break,
        }
    }
    Ok(progress
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner))
}

/// The expected one-thread time of a count over a prime of so many `bits`.
pub(crate) fn seconds(bits: u64) -> f64 {
    Costs { bits: bits as f64 }.total()
}

/// The trace of y² = x³ + ax + b, given that the field's size is prime.
pub(crate) fn trace(field: &Fq, a: &Natural, b: &Natural, context: &Context) -> Result<Integer> {
    let (bits, checked) = (field.bits(), Curve::new(field, a, b)?);
    if bits > LARGEST_BITS {
        return Err(Error::limit(format!(
            "the Schoof-Elkies-Atkin algorithm is limited to primes of {LARGEST_BITS} bits, and this one has {bits}"
        )));
    }
    if bits < LEAST_BITS {
        return Err(Error::invalid(format!(
            "the Schoof-Elkies-Atkin algorithm needs a prime of at least {LEAST_BITS} bits"
        )));
    }
    let curve = Model {
        field,
        ring: &IntegersModulo::new(field.q()),
        a: a % field.q(),
        b: b % field.q(),
    };
    let costs = Costs { bits: bits as f64 };
    let singular = |level: u64| {
        context.note(format_args!(
            "the modular polynomial of level {level} shows complex multiplication"
        ));
        singular::traces(&Prime::new(field.q().clone())?, level)
    };
    let traces = if curve.a == 0_u32 || curve.b == 0_u32 {
        singular::traces(&Prime::new(field.q().clone())?, 1)?
    } else {
        let bytes = memory(bits, costs.expected_level());
        context.estimate(FEW_ISOGENIES * seconds(bits), bytes);
        let progress = examine_levels(&curve, costs, context)?;
        match (progress.singular, progress.next) {
            (Some(level), _) => singular(level)?,
            (None, None) if progress.steps() > 1e9 => {
                return Err(Error::limit(format!(
                    "the curve has too few isogenies of degree up to {LARGEST_LEVEL}"
                )));
            }
            (None, next) => {
                context.note(format_args!(
                    "Schoof-Elkies-Atkin with the levels below {}",
                    next.unwrap_or(LARGEST_LEVEL)
                ));
                matching::traces(&curve, &progress.constraints, context)?
            }
        }
    };
    let trace = checked.trace_among(traces, context)?;
    trace.ok_or_else(|| Error::internal("points refute every trace that the levels allow"))
}

/// The number of points of y² = x³ + ax + b over F_p, by the algorithm of Schoof, Elkies and Atkin.
///
/// The count is proved, given that `p` is prime. It needs no tables, and does not depend on the seed
/// or the threads. If j is 0 or 1728, or a modular polynomial shows that the curve has an endomorphism
/// of small degree, the count ends with the few traces that this allows.
///
/// # Errors
/// If the curve is singular, or `p` is below 2^16 or has more than 521 bits.
pub fn schoof_elkies_atkin(p: &Prime, [a, b]: &[Natural; 2], context: &Context) -> Result<Natural> {
    let points = Integer::from(p.get()) + Integer::from(1) - trace(&Fq::new(p), a, b, context)?;
    Ok(points.unsigned_abs_ref().clone())
}
