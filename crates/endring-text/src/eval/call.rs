//! Calls, members and indices: finding what is applied, and to what.

use std::rc::Rc;

use endring_core::Error;

use super::evaluator::Evaluator;
use super::expression::mismatch;
use super::goal::Goal;
use super::value::Value;
use crate::algebra::arithmetic::Element;
use crate::algebra::base::Base;
use crate::algebra::terms;
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::scan::{excerpt, is_digits};
use crate::syntax::tree::{Argument, Expr, Kind};

/// Keywords that do not change the value that a function makes.
const HARMLESS: [&str; 11] = [
    "check",
    "proof",
    "cached",
    "sparse",
    "impl",
    "implementation",
    "embedding",
    "latex_name",
    "repr",
    "check_irreducible",
    "integer",
];

/// A call of a known function. The object of a method is its first argument.
pub(super) struct Call<'a> {
    pub(super) name: &'a str,
    pub(super) at: &'a str,
    pub(super) values: Vec<Value<'a>>,
    keywords: Vec<(&'a str, Value<'a>)>,
}

/// The value of a call, or `None` if its arguments are not of a form that is known.
pub(super) type Made<'a> = Outcome<'a, Option<Value<'a>>>;

pub(super) type Function<'a> = fn(&mut Evaluator<'a>, &mut Call<'a>) -> Made<'a>;

impl<'a> Call<'a> {
    /// Takes the argument with one of these keywords. One that is left over makes the call unknown.
    pub(super) fn keyword(&mut self, names: &[&str]) -> Option<Value<'a>> {
        let index = self
            .keywords
            .iter()
            .position(|entry| names.contains(&entry.0))?;
        Some(self.keywords.remove(index).1)
    }
}

fn unknown_function<'a>(name: &'a str) -> Fault<'a> {
    let message = match name {
        "O" | "Qp" | "Zp" | "pAdicField" | "padic_field" => {
            "p-adic numbers and fields are not supported".into()
        }
        _ => format!(
            "unknown function `{}`; give its result instead",
            excerpt(name)
        ),
    };
    Fault::new(name, Error::invalid(message))
}

impl<'a> Evaluator<'a> {
    pub(super) fn call(
        &mut self,
        callee: &Expr<'a>,
        arguments: &[Argument<'a>],
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        let ring = match &callee.kind {
            // Unlike the function, Sage's method gives a remainder and stays in its ring.
            Kind::Member(_, name) if *name == "mod" => return Err(unknown_function(name)),
            Kind::Member(object, name) if !is_digits(name) => {
                let object = self.evaluate(object)?;
                return self.builtin(name, Some(object), arguments, at);
            }
            Kind::Name if self.lookup(callee.text).is_none() => {
                if Self::function(callee.text).is_some() || !is_ring_name(callee.text) {
                    return self.builtin(callee.text, None, arguments, at);
                }
                return self.undefined_ring(callee.text, arguments, at);
            }
            _ => self.evaluate(callee)?,
        };
        match (ring, arguments) {
            (
                Value::Field(base),
                [
                    Argument {
                        keyword: None,
                        value,
                    },
                ],
            ) => {
                let value = self.over(&base, |this| this.evaluate(value))?;
                match value {
                    Value::Element(element) if base.is_rationals() => {
                        self.lift_to_rationals(element, at)
                    }
                    value => self.coerce(&base, value, at).map(Value::Element),
                }
            }
            (
                Value::Polynomials(base, variables),
                [
                    Argument {
                        keyword: None,
                        value,
                    },
                ],
            ) => {
                let value = self.evaluate(value)?;
                let element = match (self.unquote(value)?, &variables[..]) {
                    (Value::List(list), &[variable]) => {
                        let entries = self.unshare(list)?.entries;
                        self.polynomial_from(entries, Some(variable), at)?
                    }
                    (value, _) => self.as_element(value, at)?,
                };
                let terms = self.arithmetic.embed(element, &base).at(at)?;
                Ok(Value::Element(Element { base, terms }))
            }
            (Value::Element(_), _) => Err(Fault::invalid(
                at,
                format!(
                    "`{}` is not evaluated; write `*` for a product, or give the result",
                    excerpt(at)
                ),
            )),
            (other, _) => Err(mismatch("a ring", &other, callee.text)),
        }
    }

    /// `Q(sqrt(5))`, or `K([0, 1])` where the text does not define K.
    fn undefined_ring(
        &mut self,
        name: &'a str,
        arguments: &[Argument<'a>],
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        let [
            Argument {
                keyword: None,
                value,
            },
        ] = arguments
        else {
            return Err(unknown_function(name));
        };
        let polynomials = matches!(self.goal, Goal::Polynomial | Goal::Field)
            || name.starts_with(['R', 'P', 'Z'])
            || name.ends_with('x');
        match self.evaluate(value)? {
            Value::Element(element) if name == "Q" => self.adjoin(element, at).map(Value::Field),
            Value::List(list) if polynomials => {
                self.anonymous_polynomial(list, at).map(Value::Element)
            }
            _ if self.goal == Goal::Polynomial || self.goal == Goal::Integer => {
                Err(unknown_function(name))
            }
            value => {
                let base = self.undefined_field(name)?;
                self.coerce(&base, value, at).map(Value::Element)
            }
        }
    }

    /// `element` as a value of Z or Q. A residue stands for its least representative.
    pub(super) fn lift_to_rationals(
        &mut self,
        element: Element,
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        let terms = self
            .arithmetic
            .reduce(&element.base, element.terms)
            .at(at)?;
        match terms::has_generator(&terms) {
            true => Err(Fault::invalid(
                at,
                format!("`{}` is not rational", excerpt(at)),
            )),
            false => Ok(terms.into()),
        }
    }

    pub(super) fn builtin(
        &mut self,
        name: &'a str,
        object: Option<Value<'a>>,
        arguments: &[Argument<'a>],
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        let function = Self::function(name).ok_or_else(|| unknown_function(name))?;
        self.context.check_cancelled().at(at)?;
        let mut call = Call {
            name,
            at,
            values: object.into_iter().collect(),
            keywords: Vec::new(),
        };
        // GP's variable becomes the generator only once the field, which comes last, is known.
        let mut last = None;
        let mut ambient = self.ambient.clone();
        if let ("ellinit", [_, field]) = (name, arguments) {
            last = Some(self.evaluate(&field.value)?);
            if let Some(Value::Field(base)) = &last {
                ambient = base.clone();
            }
        }
        // The polynomial of a field is not itself in the ambient field.
        if Self::makes_a_field(name) {
            ambient = Base::default();
        }
        for Argument { keyword, value } in
            &arguments[..arguments.len() - usize::from(last.is_some())]
        {
            match keyword {
                Some(_) if self.dialect() == Dialect::Gp => {
                    return Err(Fault::invalid(
                        at,
                        "an assignment inside a call is not followed",
                    ));
                }
                Some(keyword) if HARMLESS.contains(keyword) => {}
                Some(keyword) => call
                    .keywords
                    .push((keyword, self.over(&ambient, |this| this.evaluate(value))?)),
                None => {
                    let value = self.over(&ambient, |this| this.evaluate(value))?;
                    if let (Value::Field(base), true) = (&value, call.values.is_empty()) {
                        ambient = base.clone();
                    }
                    call.values.push(value);
                }
            }
        }
        call.values.extend(last);
        let value = function(self, &mut call)?.filter(|_| call.keywords.is_empty());
        value.ok_or_else(|| {
            Fault::invalid(
                at,
                format!("`{name}` is not understood with these arguments; give its result instead"),
            )
        })
    }

    fn function(name: &str) -> Option<Function<'a>> {
        Self::curve_function(name)
            .or_else(|| Self::field_function(name))
            .or_else(|| Self::plain_function(name))
    }

    /// `K.1`, or GP's `E.j`.
    pub(super) fn member(
        &mut self,
        object: &Expr<'a>,
        name: &'a str,
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        if !is_digits(name) {
            return match (self.evaluate(object)?, name) {
                (curve @ Value::Curve(_), "j" | "a1" | "a2" | "a3" | "a4" | "a6") => {
                    self.builtin(name, Some(curve), &[], at)
                }
                (field @ Value::Field(_), "nf") => Ok(field),
                (Value::Field(base), "pol") => {
                    let field = base.number_field().ok_or_else(|| unknown_function(name))?;
                    let variable = match self.existing_symbol(base.variable()) {
                        Some(variable) => variable,
                        None => self.anonymous_variable(at)?,
                    };
                    Ok(terms::from_ascending(field.polynomial().to_vec(), Some(variable)).into())
                }
                _ => Err(unknown_function(name)),
            };
        }
        // Magma prints a generator that has no name as `K.1`.
        if matches!(object.kind, Kind::Name) && name == "1" && self.lookup(object.text).is_none() {
            return self.variable(at);
        }
        let ring = self.evaluate(object)?;
        let generators = self.generators(&ring, at)?;
        let first = usize::from(self.dialect() != Dialect::Sage && name != "0");
        let generator = name
            .parse::<usize>()
            .ok()
            .and_then(|n| generators.into_iter().nth(n.checked_sub(first)?));
        generator.ok_or_else(|| Fault::invalid(at, "the ring has no generator of this number"))
    }

    /// `v[2]`, `QQ['x']` or `QQ[sqrt(5)]`.
    pub(super) fn index(
        &mut self,
        object: &Expr<'a>,
        indices: &[Argument<'a>],
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        if matches!(object.kind, Kind::Name) && self.lookup(object.text).is_none() {
            // Julia writes the type of a list before it.
            if matches!(
                object.text,
                "BigInt" | "ZZRingElem" | "QQFieldElem" | "fmpz" | "fmpq" | "Int" | "Int64"
            ) {
                return Ok(Value::list(
                    indices
                        .iter()
                        .map(|entry| self.evaluate(&entry.value).into())
                        .collect(),
                ));
            }
            if !matches!(object.text, "Q" | "QQ" | "Z" | "ZZ") {
                return Err(unknown_function(object.text));
            }
            return self.ring_index(Base::default(), indices, at);
        }
        let first = match self.dialect() {
            Dialect::Plain => None,
            Dialect::Sage => Some(0),
            _ => Some(1),
        };
        let list = match (self.evaluate(object)?, indices) {
            (
                ring @ (Value::Field(_) | Value::Polynomials(..)),
                [
                    Argument {
                        value:
                            Expr {
                                kind: Kind::Integer(..),
                                ..
                            },
                        ..
                    },
                ],
            ) if self.dialect() == Dialect::Julia => {
                let generators = self.generators(&ring, at)?;
                [vec![ring], generators].concat()
            }
            (Value::Field(base), _) => return self.ring_index(base, indices, at),
            (Value::List(list), [_]) => self.unshare(Rc::clone(&list))?.entries,
            (other, _) => return Err(mismatch("a list", &other, object.text)),
        };
        let index = self.evaluate(&indices[0].value)?;
        let index = usize::try_from(&self.integer(index, at)?).ok();
        let entry = index
            .zip(first)
            .and_then(|(index, first)| list.into_iter().nth(index.checked_sub(first)?));
        entry
            .ok_or_else(|| Fault::invalid(at, "this index is not understood, or is out of range"))?
            .known()
    }

    fn ring_index(
        &mut self,
        base: Base,
        indices: &[Argument<'a>],
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        let mut values = Vec::new();
        for index in indices {
            values.push(self.evaluate(&index.value)?);
        }
        match &mut values[..] {
            [Value::Element(element)]
                if base.is_rationals()
                    && (element.base.is_radical()
                        || indices[0].value.text == "i" && self.dialect() == Dialect::Sage) =>
            {
                self.adjoin(std::mem::take(element), at).map(Value::Field)
            }
            _ => self.polynomial_ring(base, &values, at),
        }
    }
}

/// Any other name before a list is some function, which may take the list in either direction.
fn is_ring_name(name: &str) -> bool {
    name.chars().count() <= 2 && !matches!(name, "O" | "Qp" | "Zp") || matches!(name, "ZZx" | "QQx")
}
