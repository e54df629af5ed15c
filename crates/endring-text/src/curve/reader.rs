//! One reader for all the ways in which curves are given.

use endring_core::{Context, Error, Result};
use malachite::{Integer, Natural};

use super::plain;
use super::reading::Reading;
use super::record::Fields;
use crate::algebra::arithmetic::Arithmetic;
use crate::algebra::base::Base;
use crate::algebra::named::{curve_label_error, is_curve_label};
use crate::algebra::weierstrass::Formulas;
use crate::batch::Row;
use crate::eval::evaluator::Evaluator;
use crate::eval::value::{Curve, Model, Origin};
use crate::eval::{CurveOrRecord, Goal, member_text, two_fields};
use crate::polynomial::parse_integer;
use crate::syntax::source::Source;

const SIDES: [&str; 2] = ["first", "second"];

/// Reads curves over number fields and finite fields, from texts and from the records of a batch.
///
/// A curve is over the field that its text or record names, or else over the reader's field, or
/// else over Q. One reader may serve many threads, and proves each field irreducible once.
///
/// ```
/// use endring_text::{Context, CurveReader};
///
/// let context = Context::new();
/// let reader = CurveReader::default();
/// let read = reader.curve("p = 101; E = EllipticCurve([1, 2]).change_ring(GF(p))", &context)?;
/// assert_eq!(read.to_string(), "[0, 0, 0, 1, 2] over GF(101)");
///
/// let reader = CurveReader::new(Some("i^2 + 1"), Some(&419u32.into()), &context)?;
/// let read = reader.curve("y^2 = x^3 + x/i", &context)?;
/// assert_eq!(read.to_string(), "[0, 0, 0, 418*i, 0] over GF(419)[i]/(i^2 + 1)");
///
/// // What is not understood is refused, never passed over.
/// assert!(reader.curve("E = EllipticCurve([1, 2]); E = E.quadratic_twist(3)", &context).is_err());
/// # Ok::<(), endring_text::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct CurveReader {
    fields: Fields,
    any_twist: bool,
}

/// A curve with no variables left, and the order that was claimed for it.
type Found = (Curve, Option<Integer>);

/// The field that a text is read with.
#[derive(Clone, Copy)]
struct Given<'b> {
    base: Option<&'b Base>,
    /// Whether it came from the caller, and not from the other curve of a pair.
    stated: bool,
}

impl<'b> Given<'b> {
    fn stated(base: &'b Option<Base>) -> Self {
        Self {
            base: base.as_ref(),
            stated: true,
        }
    }
}

impl CurveReader {
    /// A reader for curves over `field`, in any form that [`Field::parse`](crate::Field::parse)
    /// takes, or a finite field such as `GF(7^2)`. With a `prime` p the field is F_p, or F_p\[a\]/(f)
    /// if `field` is a polynomial f.
    ///
    /// # Errors
    /// Malformed text, and a polynomial that is reducible over Q, are invalid.
    pub fn new(field: Option<&str>, prime: Option<&Natural>, context: &Context) -> Result<Self> {
        Ok(Self {
            fields: Fields::new(field, prime, context)?,
            any_twist: false,
        })
    }

    pub(super) fn over(base: Option<Base>) -> Self {
        Self {
            fields: Fields::with_base(base),
            any_twist: true,
        }
    }

    /// Says that the question has one answer for all twists of a curve over a number field.
    ///
    /// Sage over Q, and Oscar, make a curve from j in ways that the reader does not follow. Such a
    /// curve is then taken as its j-invariant, and otherwise refused.
    #[must_use]
    pub fn with_any_twist(mut self, any_twist: bool) -> Self {
        self.any_twist = any_twist;
        self
    }

    /// Reads a list of a-invariants, an equation, a system's print of a curve, or a script or a
    /// session that makes one.
    ///
    /// # Errors
    /// Text that is malformed, cut off, ambiguous or not understood, a singular curve over a number
    /// field, and two different fields are invalid.
    pub fn curve(&self, text: &str, context: &Context) -> Result<Reading> {
        self.finish(read(text, Given::stated(&self.fields.given), context)?)
    }

    /// Reads a j-invariant as a curve.
    ///
    /// # Errors
    /// As for [`curve`](Self::curve).
    pub fn j_invariant(&self, text: &str, context: &Context) -> Result<Reading> {
        self.finish((read_j(text, self.fields.given.as_ref(), context)?, None))
    }

    /// Reads the curve in a record of a batch.
    ///
    /// # Errors
    /// As for [`curve`](Self::curve). Columns that contradict one another are invalid, and so is one
    /// that may say something about the field but is not understood.
    pub fn row(&self, row: &Row, context: &Context) -> Result<Reading> {
        self.finish(read_row(row, &self.fields, context)?)
    }

    /// Reads two curves over one field, which either text may name for both.
    ///
    /// # Errors
    /// As for [`curve`](Self::curve).
    pub fn pair(&self, texts: [&str; 2], context: &Context) -> Result<[Reading; 2]> {
        self.pair_over(texts, &self.fields.given, context)
    }

    /// Reads the two curves under `first` and `second` in a record of a batch.
    ///
    /// # Errors
    /// As for [`row`](Self::row).
    pub fn pair_in_row(&self, row: &Row, context: &Context) -> Result<[Reading; 2]> {
        let [first, second] = SIDES.map(|key| {
            row.get(key)
                .ok_or_else(|| Error::invalid(format!("the record has no {key}")))
        });
        self.pair_over([first?, second?], &self.fields.of(row, context)?, context)
    }

    fn pair_over(
        &self,
        texts: [&str; 2],
        given: &Option<Base>,
        context: &Context,
    ) -> Result<[Reading; 2]> {
        let mut curves = texts.map(|text| read(text, Given::stated(given), context));
        let base = match curves
            .each_ref()
            .map(|found| found.as_ref().ok().map(|found| &found.0.base))
        {
            [Some(a), Some(b)] => a
                .larger(b)
                .ok_or_else(|| Error::invalid("the two curves are over different fields"))?
                .clone(),
            [Some(only), None] | [None, Some(only)] => only.clone(),
            [None, None] => Base::default(),
        };
        let shared = Given {
            base: Some(&base),
            stated: false,
        };
        let news = !base.is_same_field(given.as_ref().unwrap_or(&Base::default()));
        for (found, text) in curves.iter_mut().zip(texts) {
            match found {
                Ok((curve, _)) if curve.base.is_same_field(&base) => curve.base = base.clone(),
                // A system's curve over Q is not reduced because the other curve is.
                Ok((curve, _))
                    if curve.base.is_rationals()
                        && curve.origin != Origin::Open
                        && base.finite_field().is_some() =>
                {
                    return Err(Error::invalid(
                        "the two curves are over different fields: one is finite, and the other Q",
                    ));
                }
                Err(_) if !news => {}
                _ => *found = read(text, shared, context),
            }
        }
        let mut sides = curves.into_iter().zip(SIDES).map(|(found, side)| {
            let checked = found.and_then(|found| {
                if found.0.base.is_same_field(&base) {
                    self.finish(found)
                } else {
                    Err(two_fields())
                }
            });
            checked.map_err(|error| error.at(format_args!("the {side} curve")))
        });
        let mut next = || {
            sides
                .next()
                .unwrap_or_else(|| Err(Error::internal("a pair has two curves")))
        };
        Ok([next()?, next()?])
    }

    fn finish(&self, (curve, order): Found) -> Result<Reading> {
        Reading::new(curve, order, self.any_twist)
    }
}

fn read(text: &str, given: Given, context: &Context) -> Result<Found> {
    if let Some(curve) = plain::curve(text, given.base) {
        return Ok((curve, None));
    }
    if is_curve_label(text) {
        return Err(curve_label_error(text));
    }
    let source = Source::new(text)?;
    let mut evaluator = Evaluator::new(&source, Goal::Curve, given.base, context);
    evaluator.stated = given.stated;
    let members = match evaluator.read_curve()? {
        CurveOrRecord::Curve(curve) => return Ok((curve, None)),
        CurveOrRecord::Record(members) => members,
    };
    let row = Row::from_members(
        members
            .iter()
            .map(|(key, value)| (*key, member_text(value))),
    )?;
    let (curve, order) = read_row(&row, &Fields::with_base(given.base.cloned()), context)?;
    // Unlike a line of a batch, one object does not override the field that was given.
    match given.base {
        Some(base)
            if base.larger(&curve.base).is_none()
                || curve.base.is_rationals() && !base.is_rationals() =>
        {
            Err(two_fields())
        }
        Some(base) if base.degree() > curve.base.degree() => Err(two_fields()),
        _ => Ok((curve, order)),
    }
}

fn read_j(text: &str, given: Option<&Base>, context: &Context) -> Result<Curve> {
    Evaluator::new(&Source::new(text)?, Goal::Element, given, context).read_j()
}

fn read_row(row: &Row, fields: &Fields, context: &Context) -> Result<Found> {
    let field = fields.of(row, context)?;
    let by_j = |field: Option<&Base>| {
        let text = row.j_invariant(field.map_or(1, Base::degree))?;
        Some(read_j(&text, field, context).map_err(|error| error.at("j")))
    };
    let curve = match row.model()? {
        None => by_j(field.as_ref())
            .unwrap_or_else(|| Err(Error::invalid("the record has neither ainvs nor j")))?,
        Some(model) => {
            let (curve, _) =
                read(&model, Given::stated(&field), context).map_err(|error| error.at("ainvs"))?;
            if let Some(stated) = by_j(Some(&curve.base)) {
                check_j(&curve, stated?)?;
            }
            curve
        }
    };
    let order = row
        .get("order")
        .filter(|_| curve.base.finite_field().is_some());
    let order = order
        .map(parse_integer)
        .transpose()
        .map_err(|error| error.at("order"))?;
    Ok((curve, order))
}

fn check_j(curve: &Curve, stated: Curve) -> Result<()> {
    let agrees = match (&curve.model, &stated.model) {
        (Model::Weierstrass(ainvs), Model::J(j, _)) if curve.base.finite_field().is_some() => {
            let arithmetic = &mut Arithmetic::for_text("");
            let mut formulas = Formulas {
                arithmetic,
                base: &curve.base,
            };
            let [c4, discriminant] = formulas.invariants(ainvs)?;
            discriminant.is_empty()
                || formulas
                    .sum(&[(1, &[&c4, &c4, &c4]), (-1, &[j, &discriminant])])?
                    .is_empty()
        }
        _ if curve.base.finite_field().is_some() => curve.model == stated.model,
        _ => {
            let [own, stated] =
                [curve.clone(), stated].map(|curve| Reading::new(curve, None, true));
            own?.over_number_field()?.1.j_invariant()?
                == stated?.over_number_field()?.1.j_invariant()?
        }
    };
    if agrees {
        Ok(())
    } else {
        Err(Error::invalid("j is not the j-invariant of ainvs"))
    }
}
