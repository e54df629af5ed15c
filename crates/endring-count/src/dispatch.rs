//! The choice among the methods.

use std::time::Duration;

use endring_core::{Context, Error, Proof, Result, Setting};
use endring_curve::internal::{SHANKS_BITS, hasse_trace, shanks_seconds};
use endring_curve::{Curve, FiniteField, Fpn};
use endring_fp::internal::FieldCost;
use malachite::Integer;
use malachite::base::num::logic::traits::SignificantBits;

use crate::cm::{self, Candidate, Search};
use crate::outcome::{CountMethod, CountOptions, PointCount};
use crate::{sea, subfield, supersingular};

/// The shares of a general method's time that may go into the search for a small discriminant, and
/// into the proof of one that was found.
const SEARCH_SHARE: f64 = 0.015;
const PROOF_SHARE: f64 = 0.5;
/// What may go into each where there is no general method. A refusal spends all of the first, so
/// the unit tests have less.
const SEARCH_BUDGET: Duration = Duration::from_millis(if cfg!(test) { 300 } else { 2000 });
const PROOF_BUDGET: Duration = Duration::from_secs(5);

/// About so many multiples of points go into a quick case, or into the test of a given order.
const QUICK_MULTIPLES: f64 = 8.0;

/// Announces those multiples, in a field so large that they take long.
fn announce(field: &Fpn, context: &Context) {
    let product = FieldCost::new(field.base().bits()).product_seconds();
    let seconds = QUICK_MULTIPLES * cm::multiple_products(field) * product;
    if seconds > 1.0 {
        context.estimate(seconds, 0.0);
    }
}

/// Counts the points of `curve`.
///
/// | Curve | Field |
/// |---|---|
/// | Any | F_p up to 521 bits, and F_p^n up to 80 bits |
/// | Supersingular, or with Frobenius in a field of small or given discriminant | Any |
/// | With j in a subfield over which it could be counted | Any |
///
/// The count is proved, given that p is prime. There is one exception, which is
/// [probable](Proof::Probable): the field is too large for the first row, and the discriminant of
/// End(E) is too large for its class polynomial.
///
/// # Errors
/// [`Limit`](endring_core::ErrorKind::Limit) for any other curve.
pub fn count(curve: &Curve<Fpn>, options: &CountOptions, context: &Context) -> Result<PointCount> {
    let field = curve.field();
    let is_small = field.cardinality() <= u64::MAX;
    if is_small && field.degree() == 1 {
        return general(curve, context);
    }
    announce(field, context);
    if curve.a().is_empty() || curve.b().is_empty() {
        return cm::special(curve, context);
    }
    let subfield = field.subfield(&curve.j());
    if subfield.degree() < field.degree() {
        context.note(format_args!(
            "j lies in the subfield of degree {}",
            subfield.degree()
        ));
        let below = count(
            &Curve::from_j(&subfield, &subfield.generator())?,
            options,
            context,
        )?;
        let trace = subfield::trace_above(curve, &subfield, below.trace(), context)?;
        let mut count = PointCount::new(curve, trace, CountMethod::Subfield);
        (count.proof, count.ring) = (below.proof, below.ring);
        return Ok(count);
    }
    if is_small {
        return general(curve, context);
    }
    if let Some(trace) = supersingular::trace(curve, context)? {
        return Ok(PointCount::new(curve, trace, CountMethod::Supersingular));
    }
    match by_complex_multiplication(curve, options, context)? {
        Some(count) => Ok(count),
        None => general(curve, context),
    }
}

/// The expected time of [`general`], unless it refuses.
fn general_seconds(field: &Fpn) -> Option<f64> {
    let bits = field.cardinality().significant_bits();
    match field.degree() {
        1 => (bits <= sea::LARGEST_BITS).then(|| sea::seconds(bits)),
        degree => (bits <= SHANKS_BITS).then(|| shanks_seconds(bits, degree)),
    }
}

/// The methods that ask nothing of the curve.
fn general(curve: &Curve<Fpn>, context: &Context) -> Result<PointCount> {
    let field = curve.field();
    if general_seconds(field).is_none() {
        let (kind, bits) = match field.degree() {
            1 => ("a prime", sea::LARGEST_BITS),
            _ => ("an extension", SHANKS_BITS),
        };
        return Err(Error::limit(format!(
            "over {kind} field past the limit of {bits} bits, points are counted only on curves that \
             are supersingular, have a small discriminant or come from a subfield, and this is none of \
             them; give its order or its discriminant"
        ))
        .with_setting(Setting::Order)
        .with_setting(Setting::Discriminant));
    }
    if field.degree() > 1 || field.prime().to_word().is_some() {
        let trace = curve.count_by_steps(context)?;
        return Ok(PointCount::new(curve, trace, CountMethod::Steps));
    }
    let [a, b] = [curve.a(), curve.b()].map(|c| field.base().element(c));
    let trace = sea::trace(field.base(), &a, &b, context)?;
    Ok(PointCount::new(
        curve,
        trace,
        CountMethod::SchoofElkiesAtkin,
    ))
}

fn by_complex_multiplication(
    curve: &Curve<Fpn>,
    options: &CountOptions,
    context: &Context,
) -> Result<Option<PointCount>> {
    let otherwise = general_seconds(curve.field());
    let mut search = Search::new(curve, context)?;
    let mut found: Option<Candidate> = match &options.discriminant {
        Some(d) => search.given(d)?,
        None => None,
    };
    if found.is_none() {
        found =
            search.small(otherwise.map_or(SEARCH_BUDGET.as_secs_f64(), |s| s * SEARCH_SHARE))?;
    }
    let Some(candidate) = found else {
        return Ok(None);
    };
    let seconds = otherwise.map_or(f64::INFINITY, |s| s * PROOF_SHARE);
    let proved = candidate.prove(curve, seconds.min(PROOF_BUDGET.as_secs_f64()), context)?;
    if proved.is_some() || otherwise.is_some() {
        return Ok(proved);
    }
    let mut count = PointCount::new(curve, candidate.trace, CountMethod::ComplexMultiplication);
    let verdict = curve.check_order(&count.order().into(), context)?;
    Ok(verdict.map(|proof| {
        count.proof = proof;
        count
    }))
}

/// The count, if `curve` has exactly `order` points. `None` is certain.
///
/// This takes a few multiples of points. The result is unconditional where
/// [`Curve::check_order`] says so, and for p below 3.3 · 10^24 also if j lies in F_p or in a field
/// below 2^64, or if the curve is supersingular. Otherwise it is probable.
///
/// # Errors
/// If the context cancels it.
pub fn verify_order(
    curve: &Curve<Fpn>,
    order: &Integer,
    context: &Context,
) -> Result<Option<PointCount>> {
    let field = curve.field();
    announce(field, context);
    let trace = hasse_trace(&field.cardinality(), order);
    let (Some(trace), Some(proof)) = (trace, curve.check_order(order, context)?) else {
        return Ok(None);
    };
    let mut given = PointCount::new(curve, trace, CountMethod::Given);
    // Above that bound the primality of p is only probable, so a proof would not change the label.
    if proof != Proof::Unconditional && field.prime().is_proved() {
        let subfield = field.subfield(&curve.j());
        if given.is_supersingular() || subfield.degree() == 1 || subfield.cardinality() <= u64::MAX
        {
            let counted = count(curve, &CountOptions::default(), context)?;
            given.ring = counted.ring;
            return Ok((counted.trace() == given.trace()).then_some(given));
        }
    }
    given.proof = proof;
    Ok(Some(given))
}
