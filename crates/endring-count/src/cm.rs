//! Curves whose Frobenius lies in a field of small discriminant.
//!
//! For each fundamental D in turn, Cornacchia's algorithm solves 4q = t² - v²D, and one point tells
//! whether ±t can be the trace. That finds the field whatever the conductor, and needs no class
//! polynomial. One class polynomial then gives the proof: if H(j) = 0 for the order of discriminant
//! f²D, the trace is among those of the norm equation.

use endring_analytic::internal::{class_polynomial_modulo, estimate};
use endring_core::{Context, Error, Result};
use endring_crt::internal::factor_word;
use endring_curve::internal::{Sample, cm_trace, cm_traces, supersingular_traces};
use endring_curve::{Curve, FiniteField, Fpn, Point};
use endring_fp::internal::FieldCost;
use endring_modpoly::Invariant;
use endring_qform::Discriminant;
use malachite::base::num::arithmetic::traits::{DivisibleBy, FloorSqrt, Square, UnsignedAbs};
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use crate::outcome::{CountMethod, PointCount};

/// The search covers at least this |D|, which takes in every field of class number one.
const LEAST_REACH: u64 = 163;
/// The largest conductor whose class polynomial is considered.
const MOST_CONDUCTOR: u64 = 1 << 12;
/// The work of the search, in products modulo p: for the genus characters of one discriminant, for
/// each bit of q in Cornacchia's algorithm, and for each bit of the multiplier of a point.
const CHARACTER_PRODUCTS: f64 = 2.0;
const EUCLID_PRODUCTS: f64 = 0.2;
const MULTIPLE_PRODUCTS: f64 = 15.0;

/// The work of one multiple of a point by a number of the field's size, in products modulo p.
pub(crate) fn multiple_products(field: &Fpn) -> f64 {
    // A product in the field takes n² products of long numbers, but words cost far less.
    let terms = field
        .degree()
        .pow(if field.base().bits() > 64 { 2 } else { 1 });
    MULTIPLE_PRODUCTS * field.cardinality().significant_bits() as f64 * terms as f64
}

/// The count for j = 0 or 1728, whose fields are known.
pub(crate) fn special(curve: &Curve<Fpn>, context: &Context) -> Result<PointCount> {
    let field = curve.field();
    let d = Discriminant::new(if curve.a().is_empty() { -3 } else { -4 })?;
    // These fields have class number one, so the norm equation fails only if p is inert.
    let q = field.cardinality();
    let ordinary = cm_trace(d, field.prime(), field.degree()).and_then(|t| cm_traces(d, &q, &t));
    let (traces, method, ring) = match ordinary {
        Some(traces) => (traces, CountMethod::ComplexMultiplication, Some(d)),
        None => (supersingular_traces(&q), CountMethod::Supersingular, None),
    };
    let trace = (curve.trace_among(traces, context)?)
        .ok_or_else(|| Error::internal(format!("a curve lacks CM by the discriminant {d}")))?;
    let mut count = PointCount::new(curve, trace, method);
    count.ring = ring;
    Ok(count)
}

/// A trace that points do not refute, and the discriminant whose norm equation it solves.
pub(crate) struct Candidate {
    pub discriminant: Integer,
    pub trace: Integer,
}

/// Tests the solutions of norm equations against one point.
pub(crate) struct Search<'a> {
    curve: &'a Curve<'a, Fpn>,
    sample: Sample<'a, Fpn>,
    /// q + 1 times the point.
    target: Point<Vec<Natural>>,
    /// The work so far, in products modulo p. No clock is read, so every run goes equally far.
    spent: f64,
    context: &'a Context,
}

impl<'a> Search<'a> {
    pub fn new(curve: &'a Curve<'a, Fpn>, context: &'a Context) -> Result<Self> {
        let sample = curve.sample(&mut context.random(0));
        Ok(Self {
            target: sample.times(&(curve.field().cardinality() + Natural::ONE), context)?,
            curve,
            sample,
            spent: 0.0,
            context,
        })
    }

    /// Tries the field of a negative `discriminant` of any size.
    pub fn given(&mut self, discriminant: &Integer) -> Result<Option<Candidate>> {
        match Discriminant::try_from(discriminant) {
            Ok(d) => self.try_discriminant(d.fundamental().get().into()),
            Err(_) if *discriminant < 0 => self.try_discriminant(discriminant.clone()),
            Err(_) => Ok(None),
        }
    }

    /// Tries the fundamental discriminants by size, for about so many `seconds`.
    pub fn small(&mut self, seconds: f64) -> Result<Option<Candidate>> {
        let (field, context) = (self.curve.field(), self.context);
        let _phase = context.phase("trying small discriminants", 0);
        let budget = seconds / FieldCost::new(field.base().bits()).product_seconds();
        let is_residue = |d: i64| field.base().legendre(&field.base().reduce(d)) > 0;
        for size in 3.. {
            if size > LEAST_REACH && self.spent > budget {
                context.note(format_args!("no field with |D| < {size} holds Frobenius"));
                break;
            }
            self.spent += CHARACTER_PRODUCTS;
            // Genus theory: an odd power of an ideal is principal only if all its characters are 1.
            let may_be_a_norm = |factors: Vec<i64>| match field.degree() % 2 {
                1 => factors.into_iter().all(is_residue),
                _ => is_residue(-(size as i64)),
            };
            if prime_discriminants(size).is_some_and(may_be_a_norm)
                && let Some(found) = self.try_discriminant(-Integer::from(size))?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn try_discriminant(&mut self, discriminant: Integer) -> Result<Option<Candidate>> {
        self.context.check_cancelled()?;
        let field = self.curve.field();
        let (base, degree, q) = (field.base(), field.degree(), field.cardinality());
        let bits = q.significant_bits();
        self.spent += base.bits() as f64 + EUCLID_PRODUCTS * bits as f64 * (degree as f64).sqrt();
        let root = base.sqrt(&base.reduce_integer(&discriminant));
        let Some(t) =
            root.and_then(|root| field.prime().ordinary_trace(&discriminant, degree, root))
        else {
            return Ok(None);
        };
        let by_units = Discriminant::checked(&discriminant);
        let traces = by_units.and_then(|d| cm_traces(d, &q, &t));
        for t in traces.unwrap_or(vec![t]).into_iter().filter(|t| *t > 0) {
            self.spent += multiple_products(field) / 2.0;
            let multiple = self.sample.times(t.unsigned_abs_ref(), self.context)?;
            let [x, target] = [&multiple, &self.target].map(|p| p.coordinates().map(|c| &c[0]));
            if x == target
                && let Some(trace) = self.curve.trace_among(vec![-&t, t], self.context)?
            {
                return Ok(Some(Candidate {
                    discriminant,
                    trace,
                }));
            }
        }
        Ok(None)
    }
}

/// The prime discriminants whose product is -`size`, if that is a fundamental discriminant.
fn prime_discriminants(size: u64) -> Option<Vec<i64>> {
    let twos = size.trailing_zeros();
    if !matches!(size % 16, 3 | 7 | 11 | 15 | 4 | 8) {
        return None;
    }
    let signed = |(l, e): (u64, u32)| (e == 1).then_some(l as i64 * (2 - l as i64 % 4));
    let mut factors: Vec<i64> = (factor_word(size >> twos).into_iter())
        .map(signed)
        .collect::<Option<_>>()?;
    if twos > 0 {
        factors.push(-(size as i64) / factors.iter().product::<i64>());
    }
    Some(factors)
}

impl Candidate {
    /// The proved count, if a class polynomial gives it within about so many `seconds`.
    pub fn prove(
        &self,
        curve: &Curve<Fpn>,
        seconds: f64,
        context: &Context,
    ) -> Result<Option<PointCount>> {
        let (field, d) = (curve.field(), &self.discriminant);
        let gap = (&self.trace).square() - Integer::from(field.cardinality() << 2_u32);
        let index = (gap / d).unsigned_abs().floor_sqrt();
        let Some(ring) = ring_by_class_polynomial(field, &curve.j(), d, &index, seconds, context)?
        else {
            return Ok(None);
        };
        let method = CountMethod::ComplexMultiplication;
        let mut count = PointCount::new(curve, self.trace.clone(), method);
        count.ring = Some(ring);
        let proof = curve.has_order(&count.order().into(), Some(ring), context)?;
        Ok(proof.map(|_| count))
    }
}

/// The least f² `discriminant`, for a divisor f of `index`, whose class polynomial has the root `j`.
/// The polynomials that are tried take about so many `seconds` in all.
pub fn ring_by_class_polynomial(
    field: &Fpn,
    j: &[Natural],
    discriminant: &Integer,
    index: &Natural,
    mut seconds: f64,
    context: &Context,
) -> Result<Option<Discriminant>> {
    let (p, silent) = (Some(field.base().q()), context.silent());
    for f in (1..=MOST_CONDUCTOR).filter(|&f| index.divisible_by(Natural::from(f))) {
        let Some(d) = Discriminant::checked(&(discriminant * Integer::from(f * f))) else {
            break;
        };
        let (time, bytes) = estimate(d, Invariant::J, p);
        seconds -= time;
        if seconds < 0.0 || bytes > context.memory_budget() as f64 {
            break;
        }
        let h = class_polynomial_modulo(d, Invariant::J, p, &silent)?;
        if field
            .poly_eval(&field.poly_reduce(&h), j.to_vec())
            .is_empty()
        {
            context.note(format_args!("j is a root of the class polynomial of {d}"));
            return Ok(Some(d));
        }
    }
    Ok(None)
}
