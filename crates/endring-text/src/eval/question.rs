//! From the value that a text gives to the polynomial, field or curve that was asked for.

use std::rc::Rc;

use endring_core::{Error, Result};
use malachite::Rational;

use super::convert::reduced_error;
use super::evaluator::Evaluator;
use super::expression::mismatch;
use super::list::Direction;
use super::run::Answer;
use super::value::{Curve, Origin, Value};
use crate::algebra::base::{Base, Naming};
use crate::algebra::terms;
use crate::algebra::weierstrass::Twist;
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::scan::{excerpt, has_grouped_digits, split_name};
use crate::syntax::tree::{Expr, Kind};

/// The names that give the prime of a curve which is only a list, an equation or some numbers.
const PRIME_NAMES: [&str; 8] = [
    "p",
    "prime",
    "q",
    "P",
    "modulus",
    "mod",
    "char",
    "characteristic",
];
/// The names that together give a curve.
const PARAMETERS: [&[&str]; 6] = [
    &["a1", "a2", "a3", "a4", "a6"],
    &["a4", "a6"],
    &["c4", "c6"],
    &["a", "b"],
    &["A", "B"],
    &["j"],
];

pub(crate) enum CurveOrRecord<'a> {
    Curve(Curve),
    /// A JSON object, which is read as a line of a batch is.
    Record(Rc<[(&'a str, Expr<'a>)]>),
}

impl<'a> Evaluator<'a> {
    /// The ascending coefficients of a polynomial over Q.
    pub(crate) fn coefficients_of(
        &mut self,
        value: Value<'a>,
        direction: Option<Direction>,
        at: &'a str,
    ) -> Outcome<'a, Vec<Rational>> {
        match value {
            // A lone word is far more often a mistyped file name than a polynomial of degree 1.
            Value::Element(_)
                if matches!(split_name(at), (name, "") if name.chars().count() > 1 && name != "$.1")
                    && self.name_in(&value) == Some(at) =>
            {
                Err(Fault::invalid(
                    at,
                    format!("`{}` is neither a polynomial nor a file", excerpt(at)),
                ))
            }
            Value::Element(element) | Value::Equation(element) => {
                if element.base.finite_field().is_some() {
                    return Err(Fault::new(at, reduced_error()));
                }
                Ok(self.univariate(element, at)?.0)
            }
            list @ (Value::List(_) | Value::Coefficients(_) | Value::Row(_)) => {
                self.listed(list, direction, at)
            }
            other => Err(mismatch("a polynomial", &other, at)),
        }
    }

    /// The coefficients and the invariant in an object such as the program prints.
    pub(crate) fn polynomial_record(
        &mut self,
        members: &[(&'a str, Expr<'a>)],
        at: &'a str,
    ) -> Outcome<'a, (Vec<Rational>, Option<String>)> {
        let get = |keys: &[&str]| {
            members
                .iter()
                .find(|m| keys.contains(&m.0) && m.1.text != "null")
                .map(|m| &m.1)
        };
        if let Some(modulus) = get(&["modulus", "mod", "prime"]) {
            return Err(Fault::new(modulus.text, reduced_error()));
        }
        let list = get(&["coefficients"]).ok_or_else(|| {
            Fault::invalid(
                at,
                "this JSON object has no list under the key `coefficients`",
            )
        })?;
        let value = match self.integer_list(list) {
            Some(value) => value?,
            None => self.evaluate(list).and_then(|value| self.unquote(value))?,
        };
        let invariant = get(&["invariant"]).map(|name| excerpt(name.text.trim_matches('"')));
        Ok((
            self.listed(value, Some(Direction::Ascending), list.text)?,
            invariant,
        ))
    }

    /// The field that `value` is or defines over `ground`, which is Q or F_p.
    pub(crate) fn field_of(
        &mut self,
        value: Value<'a>,
        ground: &Base,
        at: &'a str,
    ) -> Outcome<'a, Base> {
        let word = self
            .name_in(&value)
            .filter(|name| name.chars().count() > 1 || name.starts_with(char::is_uppercase));
        let (base, any) = match value {
            _ if matches!(word, Some("Q" | "Rationals")) => (Base::default(), false),
            _ if word.is_some() => {
                let message = format!("`{}` is not a field; give its polynomial", excerpt(at));
                return Err(Fault::invalid(at, message));
            }
            Value::Field(base) => (base, true),
            Value::Element(element)
                if terms::has_generator(&element.terms) && !terms::has_variable(&element.terms) =>
            {
                match element.base.is_radical() {
                    true => (self.adjoin(element, at)?, true),
                    false => (element.base, true),
                }
            }
            Value::Element(polynomial) | Value::Equation(polynomial) => (
                self.extension(ground, polynomial, None, at)?,
                self.anonymous.is_some(),
            ),
            list @ (Value::List(_) | Value::Row(_)) => {
                let coefficients = self.listed(list, None, at)?;
                let polynomial =
                    terms::from_ascending(coefficients, Some(self.anonymous_variable(at)?));
                (self.extension(ground, polynomial.into(), None, at)?, true)
            }
            other => return Err(mismatch("a field", &other, at)),
        };
        let base = match ground.finite_field() {
            Some(_) if base.is_rationals() => ground.clone(),
            Some(own)
                if base
                    .finite_field()
                    .is_none_or(|field| field.prime != own.prime) =>
            {
                return Err(Fault::invalid(
                    at,
                    "this field does not lie over the given prime; give only its polynomial",
                ));
            }
            _ => base,
        };
        Ok(match base.naming().clone() {
            _ if base.is_radical() => {
                let polynomial = base
                    .number_field()
                    .map_or(&[][..], |field| field.polynomial());
                base.renamed(self.naming(None, None, polynomial))
            }
            naming if any && !naming.declared => base.renamed(Naming { any, ..naming }),
            _ => base,
        })
    }

    /// Refuses `1,728`, which may be a number or two coefficients.
    pub(crate) fn check_commas(at: &'a str) -> Outcome<'a, ()> {
        let message = "ambiguous input: these commas may group digits or part coefficients; \
                       remove them, or put the coefficients in brackets";
        if has_grouped_digits(at) {
            Err(Fault::invalid(at, message))
        } else {
            Ok(())
        }
    }

    /// The curve whose j-invariant the text is.
    pub(crate) fn read_j(&mut self) -> Result<Curve> {
        self.read(|this, value, at| {
            Self::check_commas(at)?;
            let curve = this.with_j(value, Twist::Standard, None, Origin::Open, at)?;
            this.settle(curve, at)
        })
    }

    pub(crate) fn read_curve(&mut self) -> Result<CurveOrRecord<'a>> {
        let mut answer = self.run();
        let curve = match std::mem::replace(&mut answer.value, Ok(None)) {
            Ok(Some((Value::Object(members), _))) => return Ok(CurveOrRecord::Record(members)),
            Ok(found) => self.curve_in(found, &answer),
            Err(fault) => Err(fault),
        };
        match curve {
            Ok(Some(curve)) => Ok(CurveOrRecord::Curve(curve)),
            Ok(None) => Err(self.missing(&answer)),
            Err(fault) => Err(self.report(&fault, &answer.statements)),
        }
    }

    fn curve_in(
        &mut self,
        found: Option<(Value<'a>, &'a str)>,
        answer: &Answer<'a>,
    ) -> Outcome<'a, Option<Curve>> {
        let parameters = PARAMETERS.into_iter().find(|names| {
            names
                .iter()
                .all(|name| self.bindings.contains_key(name) || answer.name == Some(name))
        });
        let (mut curve, at) = match (found, parameters) {
            (Some((value, at)), _)
                if answer.name == Some("j") && self.rank(&value) < super::select::CERTAIN =>
            {
                let field = self.open_field(answer, &[], true)?;
                (
                    self.with_j(value, Twist::Standard, field.as_ref(), Origin::Open, at)?,
                    at,
                )
            }
            // A list with another name may be a point of the curve that the parameters give.
            (Some((Value::List(list), at)), Some(_))
                if answer.name.is_some_and(|name| {
                    !name.starts_with(['E', 'e']) && !name.starts_with("ainv")
                }) && !Self::is_ellinit_print(&list) =>
            {
                let message =
                    "ambiguous input: this list and the named numbers may each give the curve";
                return Err(Fault::invalid(at, message));
            }
            (Some((value, at)), _) => {
                let made = matches!(&value, Value::Curve(_))
                    || matches!(&value, Value::List(list) if Self::is_ellinit_print(list));
                let field = if made || answer.statements.len() < 2 {
                    None
                } else {
                    self.open_field(answer, &[], false)?
                };
                (self.curve(value, field.as_ref(), Origin::Open, at)?, at)
            }
            (None, Some(names)) => (self.with_parameters(names, answer)?, self.source.text()),
            (None, None) => return Ok(None),
        };
        if curve.origin == Origin::Open
            && curve.base.is_rationals()
            && self.distinct_fields(answer)?.len() > 1
        {
            let message = "ambiguous input: the text defines several fields, and does not say which the curve is over";
            return Err(Fault::invalid(at, message));
        }
        curve = self.settle(curve, at)?;
        Ok(Some(curve))
    }

    fn with_parameters(
        &mut self,
        names: &[&'static str],
        answer: &Answer<'a>,
    ) -> Outcome<'a, Curve> {
        let at = self.source.text();
        if let Some(fault) = &answer.last_fault {
            return Err(fault.clone());
        }
        if names.len() == 2
            && ["a1", "a2", "a3", "d"]
                .iter()
                .any(|name| self.bindings.contains_key(name))
        {
            return Err(Fault::invalid(
                at,
                "the input is incomplete: give a1, a2, a3, a4 and a6, or an equation",
            ));
        }
        let field = self.open_field(answer, names, true)?;
        let mut values = names
            .iter()
            .map(|name| self.named(name))
            .collect::<Outcome<Vec<_>>>()?;
        match names[0] {
            "j" => self.with_j(
                values.remove(0),
                Twist::Standard,
                field.as_ref(),
                Origin::Open,
                at,
            ),
            "c4" => self.with_c_invariants(values, field.as_ref(), Origin::Open, at),
            _ => self.curve(Value::list(values), field.as_ref(), Origin::Open, at),
        }
    }

    fn distinct_fields(&self, answer: &Answer<'a>) -> Outcome<'a, Vec<Base>> {
        let mut fields: Vec<Base> = Vec::new();
        for field in &answer.fields {
            let field = field.clone()?;
            if !fields.iter().any(|known| known.is_same_field(&field)) {
                fields.push(field);
            }
        }
        Ok(fields)
    }

    /// The field of a curve that names none: the one that the text defines, by a constructor or by
    /// assigning a prime. With `any_prime`, that counts even if other statements use it.
    fn open_field(
        &mut self,
        answer: &Answer<'a>,
        parameters: &[&str],
        any_prime: bool,
    ) -> Outcome<'a, Option<Base>> {
        let mut fields = self.distinct_fields(answer)?;
        let mut field = if fields.len() == 1 {
            fields.pop()
        } else {
            None
        };
        for name in PRIME_NAMES {
            if field.is_none()
                && fields.is_empty()
                && self.bindings.contains_key(name)
                && (any_prime || answer.unused.contains(&name))
            {
                let (at, value) = (self.key_of(name), self.named(name)?);
                let (prime, degree) =
                    crate::algebra::named::prime_power(self.size(value, at)?).at(at)?;
                field = Some(self.by_size(prime, degree, None, at)?);
            }
        }
        // Any other value that nothing uses may have been meant to say something about the field.
        for &name in answer
            .unused
            .iter()
            .filter(|name| !parameters.contains(name))
        {
            match self.bindings.get(name).map(|value| (**value).clone()) {
                Some(value @ Value::Element(_)) if name == "field" => {
                    let ground = field.take().unwrap_or_default();
                    field = Some(self.field_of(value, &ground, name)?);
                }
                Some(Value::Element(e))
                    if terms::has_variable(&e.terms) && self.lone_variable(&e).is_none() =>
                {
                    return Err(unused(name));
                }
                Some(Value::Text(_)) if !matches!(name, "label" | "name") => {
                    return Err(unused(name));
                }
                Some(Value::Unknown(fault)) if field.is_none() => return Err(fault),
                _ => {}
            }
        }
        Ok(field)
    }

    /// The name as it stands in the text.
    fn key_of(&self, name: &'static str) -> &'a str {
        self.bindings
            .get_key_value(name)
            .map_or(name, |entry| entry.0)
    }

    /// The coefficients of h and f in y² + h(x) y = f(x), on the power basis of `base`.
    pub(crate) fn read_hyperelliptic(&mut self, base: &Base) -> Result<[Vec<Vec<Rational>>; 2]> {
        self.read(|this, value, at| {
            let Value::Equation(equation) = value else {
                return Err(mismatch("an equation y^2 + h(x)*y = f(x)", &value, at));
            };
            if base
                .larger(&equation.base)
                .is_none_or(|larger| !larger.is_same_field(base))
            {
                return Err(Fault::new(at, super::models::two_fields()));
            }
            let (_, plane) = this.plane(equation, Some(base), at)?;
            this.formulas(base).hyperelliptic(plane).at(at)
        })
    }
}

/// The text of a member of an object, as a line of a batch would have it.
pub(crate) fn member_text<'a>(value: &Expr<'a>) -> &'a str {
    match value.kind {
        Kind::Text(text) => text,
        Kind::Integer(..) => value.text.trim_matches('"'),
        _ => value.text,
    }
}

fn unused(name: &str) -> Fault<'_> {
    let message = format!(
        "ambiguous input: nothing uses `{}`, which may be meant as the curve's field; write `over` and the field after the curve",
        excerpt(name)
    );
    Fault::new(name, Error::invalid(message))
}
