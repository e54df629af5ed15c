//! From any way of asking to a solution of the norm equation.

use endring_core::{Context, Error, ErrorKind, Result, Setting};
use endring_crt::Prime;
use endring_crt::internal::{
    DEFAULT_FACTOR_DIGITS, factor_by_curves, is_probable_prime, natural_mod,
};
use endring_curve::internal::{cm_trace, cm_traces, hasse_trace};
use endring_fp::{FiniteField, Fpn};
use endring_qform::Discriminant;
use malachite::base::num::arithmetic::traits::{
    CheckedRoot, DivRound, FloorRoot, FloorSqrt, Pow, Square,
};
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode::Ceiling;
use malachite::{Integer, Natural};

use crate::field_search;
use crate::request::CurveRequest;
use crate::target::{Target, brief, forced_j, is_supersingular, prime_field, splitting};

impl Target {
    /// Finds what the request leaves open.
    pub fn resolve(request: &CurveRequest, context: &Context) -> Result<Self> {
        let (d, degree) = (request.discriminant, request.field_degree()?);
        if let Some(prime) = &request.prime {
            return Self::over(prime, request, context);
        }
        match (&request.order, &request.trace, d) {
            (Some(order), Some(trace), _) => {
                let size = Natural::try_from(order + trace - Integer::ONE).unwrap_or_default();
                let root = size.checked_root(degree as u64).ok_or_else(|| {
                    Error::invalid(format!(
                        "order + trace - 1 is not a prime to the power {degree}"
                    ))
                })?;
                let prime =
                    Prime::new_with(root, context).map_err(|e| e.at("order + trace - 1"))?;
                Self::over(&prime, request, context)
            }
            (Some(order), None, _) if degree > 1 => Self::near(order, degree, request, context),
            (Some(order), None, _) => field_search::with_order(order, d, effort(request), context),
            (None, Some(trace), Some(d)) if degree == 1 => {
                field_search::with_trace(trace, d, context)
            }
            _ if degree > 1 => Err(Error::invalid(
                "a curve over an extension field needs a prime or an order",
            )
            .with_setting(Setting::Prime)),
            _ => Err(Error::invalid(
                "a curve needs a prime, an order, or a trace with a discriminant",
            )),
        }
    }

    /// The first of the few powers of this `degree` in whose Hasse interval `order` lies, if it serves.
    fn near(
        order: &Integer,
        degree: usize,
        request: &CurveRequest,
        context: &Context,
    ) -> Result<Self> {
        let mut found = Err(Error::invalid(format!(
            "no prime above 3 has {} in the Hasse interval of its power {degree}",
            brief(order.clone())
        )));
        let size = Natural::try_from(order).unwrap_or_default();
        // The square roots of the order and of q differ by at most 1.
        let centre = size.floor_root(degree as u64).max(Natural::from(5_u32));
        for p in (0..4_u32).map(|k| &centre + Natural::from(k) - Natural::ONE) {
            let fits = p.significant_bits().saturating_mul(degree as u64)
                <= 2 * order.significant_bits() + 8;
            if found.is_err() && fits && hasse_trace(&(&p).pow(degree as u64), order).is_some() {
                match Prime::new_with(p, context) {
                    Ok(prime) => found = Self::over(&prime, request, context),
                    Err(error) if error.kind() == ErrorKind::Invalid => {}
                    Err(error) => return Err(error),
                }
            }
        }
        found
    }

    /// The target in the field of this characteristic.
    fn over(prime: &Prime, request: &CurveRequest, context: &Context) -> Result<Self> {
        let field = match (&request.field_polynomial, request.field_degree()?) {
            (Some(modulus), _) => Fpn::new(prime, modulus)?,
            (None, 1) => prime_field(prime)?,
            (None, degree) => Fpn::of_degree(prime, degree)?,
        };
        let (d, q) = (request.discriminant, field.cardinality());
        let successor = Integer::from(&q) + Integer::ONE;
        let order = match (&request.order, &request.trace, d) {
            (Some(order), Some(trace), _) if order + trace != successor => {
                return Err(Error::invalid(
                    "the order and the trace do not add up to q + 1",
                ));
            }
            (Some(order), ..) => order.clone(),
            (None, Some(trace), _) => &successor - trace,
            (None, None, Some(d)) => return Self::with_discriminant(field, d),
            (None, None, None) => {
                return Err(Error::invalid(
                    "a prime needs an order, a trace or a discriminant",
                ));
            }
        };
        let trace = hasse_trace(&q, &order)
            .ok_or_else(|| outside_hasse(&q, &order, request.order.is_some()))?;
        let d = match d {
            Some(d) => d,
            None if is_supersingular(&field, &trace) => match forced_j(&field, &trace)? {
                Some((_, d)) => d,
                None => supersingular_discriminant(&field)?,
            },
            None => {
                let gap = (q << 2_u32) - trace.unsigned_abs_ref().square();
                fundamental_discriminant(&gap, effort(request), context)?
            }
        };
        Self::new(field, trace, d)
    }

    /// The least prime order that `d` allows, or else the least order.
    fn with_discriminant(field: Fpn, d: Discriminant) -> Result<Self> {
        let (q, degree) = (field.cardinality(), field.degree());
        let Some(mut traces) =
            cm_trace(d, field.prime(), degree).and_then(|t| cm_traces(d, &q, &t))
        else {
            let p = brief(field.prime().get());
            return Err(Error::invalid(match degree {
                1 => format!(
                    "the prime {p} does not split completely for the discriminant {d}: the norm equation \
                     4q = t^2 - v^2 D has no solution with t != 0"
                ),
                _ => format!(
                    "no ordinary curve over the field of {p}^{degree} elements has the discriminant {d}: the \
                     norm equation 4q = t^2 - v^2 D has no solution with t prime to q"
                ),
            }));
        };
        let successor = Integer::from(q) + Integer::ONE;
        let is_prime = |t: &Integer| is_probable_prime((&successor - t).unsigned_abs_ref());
        let first = traces.iter().position(is_prime).unwrap_or(0);
        Self::new(field, traces.swap_remove(first), d)
    }
}

fn effort(request: &CurveRequest) -> u32 {
    request.factor_effort.unwrap_or(DEFAULT_FACTOR_DIGITS)
}

/// The refusal of an `order` outside the Hasse interval. One that `was_given` may be that of a
/// subgroup, as standards list it.
fn outside_hasse(q: &Natural, order: &Integer, was_given: bool) -> Error {
    let (successor, radius) = (
        Integer::from(q) + Integer::ONE,
        Integer::from((q << 2_u32).floor_sqrt()),
    );
    let (least, most) = (&successor - &radius, successor + &radius);
    // A smaller order would have several multiples in the interval, whatever its origin.
    let cofactor =
        (was_given && *order > &radius << 1_u32).then(|| (&least).div_round(order, Ceiling).0);
    let hint = match cofactor.filter(|cofactor| cofactor * order <= most) {
        Some(cofactor) => format!(
            "; did you leave out the cofactor {}? The order of the whole curve would be {}",
            brief(cofactor.clone()),
            brief(cofactor * order)
        ),
        None => String::new(),
    };
    Error::invalid(format!(
        "no curve over this field has {} points: the Hasse interval is [{}, {}]{hint}",
        brief(order.clone()),
        brief(least),
        brief(most)
    ))
}

/// The least of -3, -4 and the -l for primes l = 3 mod 4 in whose field p is inert. Its class number
/// is odd, so its class polynomial has a root modulo p (Bröker, "Constructing supersingular elliptic
/// curves").
fn supersingular_discriminant(field: &Fpn) -> Result<Discriminant> {
    let sizes =
        (3_i64..).filter(|&n| n == 4 || n % 4 == 3 && is_probable_prime(&n.unsigned_abs().into()));
    let mut candidates = sizes.filter_map(|n| Discriminant::new(-n).ok());
    candidates
        .find(|&d| splitting(d, field) < 0)
        .ok_or_else(|| Error::internal("no discriminant is inert"))
}

/// The fundamental D with `gap` = v² |D|. Square factors need not be split.
fn fundamental_discriminant(gap: &Natural, digits: u32, context: &Context) -> Result<Discriminant> {
    let _phase = context.phase("factoring 4q - t^2", 0);
    let factors = factor_by_curves(gap, digits, |_, exponent| exponent % 2 == 1, context)?;
    if factors
        .composites
        .values()
        .any(|exponent| exponent % 2 == 1)
    {
        let message = format!(
            "the discriminant was not found: 4q - t^2 did not yield to a search for factors of {digits} \
             digits. It is most likely beyond the reach of the CM method; if not, give it, or factor for longer"
        );
        return Err(Error::limit(message)
            .with_setting(Setting::Discriminant)
            .with_setting(Setting::FactoringEffort));
    }
    let odd_powers = factors
        .primes
        .into_iter()
        .filter(|(_, exponent)| exponent % 2 == 1);
    let squarefree: Natural = odd_powers.map(|(p, _)| p).product();
    let size = if natural_mod(&squarefree, 4) == 3 {
        squarefree
    } else {
        squarefree << 2_u32
    };
    Discriminant::checked(&-Integer::from(&size)).ok_or_else(|| {
        Error::limit(format!(
            "the discriminant of this curve has {} bits, far beyond the reach of the CM method",
            size.significant_bits()
        ))
    })
}
