//! Lists, equations and j-invariants as curves, and curves over other fields.

use std::rc::Rc;

use endring_core::Error;

use super::evaluator::Evaluator;
use super::expression::mismatch;
use super::value::{Curve, List, Model, Origin, Value};
use crate::algebra::arithmetic::Element;
use crate::algebra::base::Base;
use crate::algebra::named::{curve_label_error, is_curve_label};
use crate::algebra::terms::{self, Symbol, Terms};
use crate::algebra::weierstrass::{self, Plane, Twist};
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::scan::excerpt;

/// The names that the coordinates may have.
const COORDINATES: [[&str; 2]; 3] = [["x", "y"], ["X", "Y"], ["u", "v"]];

impl<'a> Evaluator<'a> {
    /// The curve that a list of a-invariants, an equation or a curve gives, over `field` if that is
    /// named, and otherwise over the field of its coefficients.
    pub(crate) fn curve(
        &mut self,
        value: Value<'a>,
        field: Option<&Base>,
        origin: Origin,
        at: &'a str,
    ) -> Outcome<'a, Curve> {
        let curve = match value {
            Value::Text(text) if is_curve_label(text) => {
                return Err(Fault::new(at, curve_label_error(text)));
            }
            Value::Text(_) => {
                let ambient = field.unwrap_or(&self.ambient).clone();
                let value = self.over(&ambient, |this| this.unquote(value))?;
                return self.curve(value, field, origin, at);
            }
            Value::Curve(curve) => Rc::unwrap_or_clone(curve),
            Value::Row(row) => {
                let entries = self.row_entries(row)?;
                return self.curve(Value::list(entries), field, origin, at);
            }
            Value::List(list) if Self::is_ellinit_print(&list) => self.ellinit_print(list, at)?,
            Value::List(list) => return self.with_ainvs(list, field, origin, at),
            Value::Equation(equation) => {
                let (base, plane) = self.plane(equation, field, at)?;
                let model = Model::Weierstrass(self.formulas(&base).model(plane).at(at)?);
                let origin = origin.unless_named(field);
                return Ok(Curve {
                    base,
                    origin,
                    model,
                });
            }
            Value::Element(_) => return Err(not_a_curve(at)),
            other => return Err(mismatch("a curve", &other, at)),
        };
        match field {
            Some(field) => self.change_base(curve, field, at),
            None => Ok(curve),
        }
    }

    fn with_ainvs(
        &mut self,
        list: Rc<List<'a>>,
        field: Option<&Base>,
        origin: Origin,
        at: &'a str,
    ) -> Outcome<'a, Curve> {
        let entries = self.unshare(list)?.entries;
        if let Some(Value::Unknown(fault)) = entries
            .iter()
            .find(|entry| matches!(entry, Value::Unknown(_)))
        {
            return Err(fault.clone());
        }
        if !matches!(entries.len(), 2 | 5) {
            return Err(not_a_curve(at));
        }
        let (base, parts) = self.coefficients(entries, field, at)?;
        let mut ainvs = <[Terms; 5]>::default();
        for (place, part) in ainvs.iter_mut().rev().zip(parts.into_iter().rev()) {
            *place = part;
        }
        let origin = origin.unless_named(field);
        let model = Model::Weierstrass(ainvs);
        Ok(Curve {
            base,
            origin,
            model,
        })
    }

    /// `values` over `field`, or else over the least field that holds them.
    pub(crate) fn coefficients(
        &mut self,
        values: Vec<Value<'a>>,
        field: Option<&Base>,
        at: &'a str,
    ) -> Outcome<'a, (Base, Vec<Terms>)> {
        let mut parts = Vec::with_capacity(values.len());
        if let Some(field) = field {
            for value in values {
                parts.push(self.coerce(field, value, at)?.terms);
            }
            return Ok((field.clone(), parts));
        }
        let (mut base, mut elements) = (Base::default(), Vec::with_capacity(values.len()));
        for value in values {
            let element = match self.unquote(value)? {
                list @ Value::List(_) => self.coerce(&self.ambient.clone(), list, at)?,
                value => self.as_element(value, at)?,
            };
            if !element.base.is_rationals() {
                base = base.join(&element.base).at(at)?;
            }
            elements.push(element);
        }
        for element in elements {
            parts.push(self.arithmetic.embed(element, &base).at(at)?);
        }
        Ok((base, parts))
    }

    pub(crate) fn with_j(
        &mut self,
        j: Value<'a>,
        twist: Twist,
        field: Option<&Base>,
        origin: Origin,
        at: &'a str,
    ) -> Outcome<'a, Curve> {
        let (base, mut parts) = self.coefficients(vec![j], field, at)?;
        // Over Q, Sage looks for the twist of least conductor.
        let j = self.arithmetic.reduce(&base, parts.remove(0)).at(at)?;
        let twist = if twist == Twist::Sage && base.is_rationals() {
            Twist::Unknown
        } else {
            twist
        };
        let origin = origin.unless_named(field);
        let model = Model::J(j, twist);
        Ok(Curve {
            base,
            origin,
            model,
        })
    }

    pub(crate) fn with_c_invariants(
        &mut self,
        values: Vec<Value<'a>>,
        field: Option<&Base>,
        origin: Origin,
        at: &'a str,
    ) -> Outcome<'a, Curve> {
        let (base, mut parts) = self.coefficients(values, field, at)?;
        let (c4, c6) = (parts.remove(0), parts.remove(0));
        let model = Model::Weierstrass(self.formulas(&base).with_c_invariants(c4, c6).at(at)?);
        Ok(Curve {
            base,
            origin,
            model,
        })
    }

    /// The field and the coefficients of an equation in two coordinates.
    pub(crate) fn plane(
        &mut self,
        equation: Element,
        field: Option<&Base>,
        at: &'a str,
    ) -> Outcome<'a, (Base, Plane)> {
        let present = terms::variables(&equation.terms, 8);
        let symbols = |names: &[&str; 2]| {
            let [x, y] =
                names.map(|name| self.existing_symbol(name).filter(|s| present.contains(s)));
            Some([x?, y?])
        };
        let coordinates: [Symbol; 2] = COORDINATES.iter().find_map(symbols).ok_or_else(|| {
            Fault::invalid(
                at,
                "this is not a Weierstrass equation in x and y, such as y^2 = x^3 + a4*x + a6",
            )
        })?;
        let known = field
            .unwrap_or(if equation.base.is_rationals() {
                &self.ambient
            } else {
                &equation.base
            })
            .clone();
        let equation = self.resolve(equation, &known, &coordinates, at)?;
        let base = field.unwrap_or(&equation.base).clone();
        let terms = self
            .convert(equation, &base, &coordinates, at)
            .map_err(|fault| match self.existing_symbol(fault.at()) {
                Some(variable) => self.stray_variable(variable, &known, at),
                None => fault,
            })?;
        let plane = weierstrass::plane(terms, coordinates);
        let y = self.name_of(coordinates[1]);
        if known.variable() == y && plane.keys().any(|key| key.1 == 1) && !self.printed {
            let message = format!(
                "ambiguous input: `{y}` may be the coordinate or the field's generator; give the a-invariants"
            );
            return Err(Fault::invalid(at, message));
        }
        Ok((base, plane))
    }

    /// `curve` over `field`, to which its coefficients must map.
    pub(crate) fn change_base(
        &mut self,
        mut curve: Curve,
        field: &Base,
        at: &'a str,
    ) -> Outcome<'a, Curve> {
        if curve.base.finite_field().is_some()
            && curve
                .base
                .larger(field)
                .is_none_or(|base| base.degree() > field.degree())
        {
            return Err(Fault::new(at, crate::algebra::base::different_fields()));
        }
        // Reduction may take j to 0 or 1728, where the formulas for a model differ.
        if let (Model::J(j, twist), None, Some(_)) = (
            &curve.model,
            curve.base.finite_field(),
            field.finite_field(),
        ) && curve.origin != Origin::Open
            && let Some(ainvs) = self
                .formulas(&curve.base)
                .with_j(j.clone(), *twist)
                .at(at)?
        {
            curve.model = Model::Weierstrass(ainvs);
        }
        for part in curve.model.parts() {
            let element = Element {
                base: curve.base.clone(),
                terms: std::mem::take(part),
            };
            *part = self.convert(element, field, &[], at)?;
        }
        Ok(Curve {
            base: field.clone(),
            origin: Origin::Named,
            model: curve.model,
        })
    }

    /// `curve` over its own field or the caller's, with no variables left.
    pub(crate) fn settle(&mut self, mut curve: Curve, at: &'a str) -> Outcome<'a, Curve> {
        let origin = curve.origin;
        // Only in Sage does `I^2` remember its field.
        if curve.base.is_radical() && origin != Origin::Named && self.dialect() != Dialect::Sage {
            for part in curve.model.parts() {
                *part = self
                    .arithmetic
                    .reduce(&curve.base, std::mem::take(part))
                    .at(at)?;
            }
            if !curve
                .model
                .parts()
                .iter()
                .any(|part| terms::has_generator(part))
            {
                curve.base = Base::default();
            }
        }
        let mut field = curve.base.clone();
        if let Some(given) = self.given {
            // A curve over Q is a curve over every number field, but is reduced only if Q is not named.
            let reduces =
                given.finite_field().is_some() && field.is_rationals() && origin == Origin::Named;
            field = match given.larger(&field).filter(|_| !reduces) {
                Some(larger) if field.is_same_field(given) && !field.is_radical() => {
                    field.larger(larger).unwrap_or(larger).clone()
                }
                Some(larger)
                    if larger.is_identical(given)
                        || given.finite_field().is_some() && given.degree() == 1 =>
                {
                    larger.clone()
                }
                _ => return Err(Fault::new(&at[..0], two_fields())),
            };
        }
        if self.given.is_none() && field.is_rationals() {
            // Only now is it clear that `i` is not a generator's name.
            for part in curve
                .model
                .parts()
                .iter()
                .filter(|part| terms::has_variable(part))
            {
                let resolved = self.resolve(part.clone().into(), &Base::default(), &[], at)?;
                field = field.join(&resolved.base).at(at)?;
            }
        }
        let origin = if curve.base.is_rationals() && field.is_rationals() {
            origin
        } else {
            Origin::Named
        };
        Ok(Curve {
            origin,
            ..self.change_base(curve, &field, at)?
        })
    }
}

pub(crate) fn two_fields() -> Error {
    Error::invalid("the curve's text names a field other than the one given with it")
}

fn not_a_curve(at: &str) -> Fault<'_> {
    let message = format!(
        "`{}` is not a curve; give [a1,a2,a3,a4,a6], [a4,a6] or an equation",
        excerpt(at)
    );
    Fault::invalid(at, message)
}
