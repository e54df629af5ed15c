//! The values of expressions.

use std::rc::Rc;

use malachite::base::num::arithmetic::traits::DivMod;
use malachite::{Integer, Rational};

use super::evaluator::Evaluator;
use super::value::{List, Shape, Value};
use crate::algebra::arithmetic::Element;
use crate::algebra::base::Base;
use crate::algebra::terms::{self, Monomial, Term, Terms};
use crate::limits::MAX_DEPTH;
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::scan::excerpt;
use crate::syntax::tree::{Expr, Kind, Operator, PlainTerm};

impl<'a> Evaluator<'a> {
    /// The value of `expr`, which is never [`Value::Unknown`]: that is the error.
    pub(crate) fn evaluate(&mut self, expr: &Expr<'a>) -> Outcome<'a, Value<'a>> {
        let at = expr.text;
        Ok(match &expr.kind {
            Kind::Integer(negative, digits) => {
                terms::constant(self.literal(*negative, digits)?).into()
            }
            Kind::Polynomial(name, terms) => Value::Element(self.written_out(name, terms, at)?),
            Kind::Name => self.named(at)?,
            Kind::Symbol(name) if self.dialect() == Dialect::Julia || name.is_empty() => {
                Value::Text(name)
            }
            Kind::Symbol(name) => self.variable(name)?,
            Kind::Text(text) => Value::Text(text),
            Kind::Row => Value::Row(at),
            Kind::Group(inner) => self.evaluate(inner)?,
            Kind::Negative(inner) => {
                let value = self.evaluate(inner)?;
                self.combine(value, Operator::Times, terms::constant(-1).into(), at)?
            }
            Kind::Sum(summands) => Value::Element(self.sum(summands)?),
            Kind::Product(factors) => self.product(factors)?,
            Kind::Power(parts) => Value::Element(self.power(&parts[0], &parts[1])?),
            Kind::List(entries) => {
                let entries = entries
                    .iter()
                    .map(|entry| self.evaluate(entry).into())
                    .collect();
                let list = List::new(entries, Shape::Row);
                if list.depth > MAX_DEPTH {
                    return Err(Fault::invalid(at, "these lists are nested too deeply"));
                }
                Value::List(Rc::new(list))
            }
            Kind::Column(inner) => match self.evaluate(inner)? {
                Value::List(mut list) if list.depth == 0 => {
                    let shape = &mut Rc::make_mut(&mut list).shape;
                    *shape = if *shape == Shape::Row {
                        Shape::Column
                    } else {
                        Shape::Row
                    };
                    Value::List(list)
                }
                _ => return Err(Fault::invalid(at, "only a list of numbers is transposed")),
            },
            Kind::Universe(parts) => {
                let field = self.evaluate(&parts[0])?;
                let base = self.base_of(field, parts[0].text)?;
                let list = self.over(&base, |this| this.evaluate(&parts[1]))?;
                self.map(list, &mut |this, entry| {
                    this.coerce(&base, entry, at).map(Value::Element)
                })?
            }
            Kind::Object(members) => Value::Object(members.clone()),
            Kind::Call(callee, arguments) => self.call(callee, arguments, at)?,
            Kind::Builtin(name, arguments) => self.builtin(name, None, arguments, at)?,
            Kind::Member(object, name) => self.member(object, name, at)?,
            Kind::Index(object, indices) => self.index(object, indices, at)?,
            Kind::Equation(sides) => {
                let outer = std::mem::replace(&mut self.in_equation, true);
                let sides = sides.each_ref().map(|side| self.element(side));
                self.in_equation = outer;
                let [left, right] = sides;
                let (base, mut terms, right) = self.arithmetic.unify(left?, right?).at(at)?;
                terms.extend(terms::negated(right));
                Value::Equation(Element { base, terms })
            }
            Kind::Over(parts, printed) => self.model_over(&parts[0], &parts[1], *printed, at)?,
            Kind::Refused(fault) => return Err(fault.clone()),
        })
    }

    #[inline]
    pub(super) fn literal(&mut self, negative: bool, digits: &'a str) -> Outcome<'a, Rational> {
        let size = Rational::from(self.numbers.take(digits).at(digits)?);
        Ok(if negative { -size } else { size })
    }

    pub(super) fn element(&mut self, expr: &Expr<'a>) -> Outcome<'a, Element> {
        let value = self.evaluate(expr)?;
        self.as_element(value, expr.text)
    }

    /// The value of a name: what it is bound to, a constant, or else a variable.
    pub(super) fn named(&mut self, name: &'a str) -> Outcome<'a, Value<'a>> {
        if let Some(value) = self.lookup(name).cloned() {
            if let Value::Element(element) | Value::Equation(element) = &*value {
                self.arithmetic.charge(&element.terms).at(name)?;
            }
            return Rc::unwrap_or_clone(value).known();
        }
        match (name, self.dialect()) {
            _ if self.ambient.is_named(name) => {}
            ("QQ" | "ZZ", _) => return Ok(Value::Field(Base::default())),
            ("I", Dialect::Gp | Dialect::Sage) | ("im", Dialect::Julia)
                if !self.ambient.accepts(name) =>
            {
                return self.radical(&Rational::from(-1), name).map(Value::Element);
            }
            ("_" | "__" | "ans" | "$1" | "$2", _) => {
                return Err(Fault::invalid(
                    name,
                    "earlier results are not recalled; give the value a name",
                ));
            }
            _ if self.split_letters(name).is_some() => {
                return self
                    .power_of_name(name, &Integer::from(1))
                    .map(Value::Element);
            }
            _ => {}
        }
        self.variable(name)
    }

    /// In an equation, a name such as `axy` as its last letter and what stands before.
    fn split_letters(&self, name: &'a str) -> Option<(&'a str, &'a str)> {
        let stem = name.trim_end_matches(['x', 'y', 'X', 'Y']);
        let is_whole = |name| self.lookup(name).is_some() || self.ambient.is_named(name);
        let glued = self.in_equation
            && (2..=stem.len() + 3).contains(&name.len())
            && stem.len() < name.len();
        (glued
            && !is_whole(name)
            && (stem.chars().count() <= 1
                || is_whole(stem)
                || stem.ends_with(|c: char| c.is_ascii_digit())))
        .then(|| name.split_at(name.len() - 1))
    }

    fn power_of_name(&mut self, name: &'a str, exponent: &Integer) -> Outcome<'a, Element> {
        let (first, last) = self.split_letters(name).unwrap_or((&name[..0], name));
        let value = self.named(last)?;
        let value = self.as_element(value, name)?;
        let power = self.raise(value, exponent, name)?;
        if first.is_empty() {
            return Ok(power);
        }
        let factor = self.named(first)?;
        let product = self.combine(factor, Operator::Times, Value::Element(power), name)?;
        self.as_element(product, name)
    }

    fn written_out(
        &mut self,
        name: &'a str,
        plain: &[PlainTerm<'a>],
        at: &'a str,
    ) -> Outcome<'a, Element> {
        let mut sum = Element::default();
        // Nearly always the name stands for a variable or a generator, whose powers cost nothing.
        let mut simple = Some(None);
        if !name.is_empty() {
            let value = self.named(name)?;
            let value = self.as_element(value, name)?;
            simple = match &value.terms[..] {
                [term] if term.coefficient == 1u32 && term.monomial.total_degree() == 1 => {
                    let variable = term.monomial.variables().next().map(|power| power.0);
                    let high = |term: &PlainTerm| term.exponent as usize > 2 * value.base.degree();
                    (variable.is_some() || !plain.iter().any(high)).then_some(variable)
                }
                _ => None,
            };
            sum.base = value.base;
        }
        sum.terms.reserve_exact(plain.len());
        for term in plain {
            let coefficient = match term.digits {
                "" => Rational::from(if term.negative { -1 } else { 1 }),
                digits => self.literal(term.negative, digits)?,
            };
            if let Some(variable) = simple {
                let monomial = Monomial::power(variable, term.exponent);
                sum.terms.push(Term {
                    monomial,
                    coefficient,
                });
            } else if term.exponent == 0 && self.split_letters(name).is_some() {
                sum.terms.extend(terms::constant(coefficient));
            } else {
                let power = self.power_of_name(name, &term.exponent.into())?;
                let terms = self
                    .arithmetic
                    .multiply(&power.base, power.terms, terms::constant(coefficient))
                    .at(at)?;
                sum = self.add(
                    sum,
                    Element {
                        base: power.base,
                        terms,
                    },
                    at,
                )?;
            }
        }
        Ok(sum)
    }

    pub(super) fn add(&mut self, a: Element, b: Element, at: &'a str) -> Outcome<'a, Element> {
        let (base, mut terms, more) = self.arithmetic.unify(a, b).at(at)?;
        terms.extend(more);
        Ok(Element { base, terms })
    }

    fn sum(&mut self, summands: &[Expr<'a>]) -> Outcome<'a, Element> {
        let mut sum = Element::default();
        for summand in summands {
            let next = self.element(summand)?;
            sum = self.add(sum, next, summand.text)?;
        }
        Ok(sum)
    }

    fn product(&mut self, factors: &[(Operator, Expr<'a>)]) -> Outcome<'a, Value<'a>> {
        let mut product = self.evaluate(&factors[0].1)?;
        for (operator, expr) in &factors[1..] {
            let factor = self.evaluate(expr)?;
            // In `h(-71)` the bracket holds an argument, not a factor.
            if *operator == Operator::Implied
                && expr.text.starts_with('(')
                && self.ambient.is_rationals()
                && matches!(&factor, Value::Element(e) if e.base.is_rationals() && !terms::has_variable(&e.terms))
            {
                return Err(Fault::invalid(
                    expr.text,
                    "an operator is missing before `(`",
                ));
            }
            product = self.combine(product, *operator, factor, expr.text)?;
        }
        Ok(product)
    }

    pub(super) fn combine(
        &mut self,
        left: Value<'a>,
        operator: Operator,
        right: Value<'a>,
        at: &'a str,
    ) -> Outcome<'a, Value<'a>> {
        use Operator::{Divide, Implied, Quotient, Remainder, ShiftLeft, Times};
        // In Python a list times a number repeats the list.
        let scales = !matches!(self.dialect(), Dialect::Sage | Dialect::Magma);
        match (left, operator, right) {
            (Value::Polynomials(base, _), Divide, Value::Element(polynomial)) => self
                .extension(&base, polynomial, None, at)
                .map(Value::Field),
            (list @ Value::List(_), Times | Divide, factor @ Value::Element(_))
            | (factor @ Value::Element(_), Times, list @ Value::List(_))
                if scales =>
            {
                self.map(list, &mut |this, entry| {
                    let entry = Value::Element(this.as_element(entry, at)?);
                    this.combine(entry, operator, factor.clone(), at)
                })
            }
            (left, Times | Implied | Divide, right) => {
                let (mut left, mut right) =
                    (self.as_element(left, at)?, self.as_element(right, at)?);
                if operator == Divide && terms::has_variable(&right.terms) {
                    (left, right) = (self.in_ambient(left, at)?, self.in_ambient(right, at)?);
                }
                let (base, a, b) = self.arithmetic.unify(left, right).at(at)?;
                let terms = match operator {
                    Divide => self.arithmetic.divide(&base, a, b),
                    _ => self.arithmetic.multiply(&base, a, b),
                };
                Ok(Value::Element(Element {
                    base,
                    terms: terms.at(at)?,
                }))
            }
            (left, ShiftLeft, right) => {
                let (value, exponent) = (self.integer(left, at)?, self.integer(right, at)?);
                if exponent < 0 {
                    return Err(Fault::invalid(at, "a shift must not be negative"));
                }
                let power = self.raise(terms::constant(2).into(), &exponent, at)?;
                self.combine(
                    terms::constant(value).into(),
                    Times,
                    Value::Element(power),
                    at,
                )
            }
            (_, Remainder, _) if self.in_equation => Err(Fault::invalid(
                at,
                "ambiguous input: this may reduce one term or the whole equation; write `(mod p)` after the equation",
            )),
            (left, Quotient | Remainder, right) => {
                let (dividend, divisor) = (self.integer(left, at)?, self.integer(right, at)?);
                // The systems agree only for these signs.
                let floors = !matches!(self.dialect(), Dialect::Julia | Dialect::Plain);
                if divisor <= 0 || dividend < 0 && !floors {
                    return Err(Fault::invalid(
                        at,
                        "an integer is divided only by a positive one",
                    ));
                }
                let (quotient, remainder) = dividend.div_mod(divisor);
                Ok(terms::constant(if operator == Quotient {
                    quotient
                } else {
                    remainder
                })
                .into())
            }
        }
    }

    fn power(&mut self, base: &Expr<'a>, exponent: &Expr<'a>) -> Outcome<'a, Element> {
        let at = exponent.text;
        let named = matches!(base.kind, Kind::Name);
        let value = if named {
            None
        } else {
            Some(self.element(base)?)
        };
        let exponent = self.element(exponent)?;
        let exponent = self
            .arithmetic
            .rational(exponent)
            .at(at)?
            .and_then(|e| Integer::try_from(e).ok());
        let exponent =
            exponent.ok_or_else(|| Fault::invalid(at, "an exponent must be an integer"))?;
        match value {
            Some(value) => self.raise(value, &exponent, at),
            None => self.power_of_name(base.text, &exponent).map_err(|fault| {
                match fault.at() == base.text {
                    true => Fault::new(at, fault.error().clone()),
                    false => fault,
                }
            }),
        }
    }

    fn raise(
        &mut self,
        mut value: Element,
        exponent: &Integer,
        at: &'a str,
    ) -> Outcome<'a, Element> {
        // Low powers of a variable are left alone, as they may be part of a field's polynomial.
        if *exponent < 0 || *exponent > 2 * self.ambient.degree() + 8 {
            value = self.in_ambient(value, at)?;
        }
        let terms = self
            .arithmetic
            .power(&value.base, value.terms, exponent)
            .at(at)?;
        Ok(Element { terms, ..value })
    }

    /// The list of what `work` makes of each entry, or what it makes of a value that is no list.
    pub(super) fn map(
        &mut self,
        value: Value<'a>,
        work: &mut dyn FnMut(&mut Self, Value<'a>) -> Outcome<'a, Value<'a>>,
    ) -> Outcome<'a, Value<'a>> {
        let Value::List(list) = value else {
            return work(self, value);
        };
        let List { entries, shape, .. } = self.unshare(list)?;
        let entries = entries
            .into_iter()
            .map(|entry| entry.known().and_then(|entry| work(self, entry)).into());
        Ok(Value::List(Rc::new(List::new(entries.collect(), shape))))
    }

    /// The list itself, or a copy if a name also holds it.
    pub(super) fn unshare(&mut self, list: Rc<List<'a>>) -> Outcome<'a, List<'a>> {
        if Rc::strong_count(&list) > 1 {
            let empty = Terms::new();
            for entry in &list.entries {
                let terms = if let Value::Element(element) = entry {
                    &element.terms
                } else {
                    &empty
                };
                self.arithmetic
                    .charge(terms)
                    .and_then(|()| self.arithmetic.budget.spend(64.0))
                    .at(self.source.text())?;
            }
        }
        Ok(Rc::unwrap_or_clone(list))
    }
}

pub(super) fn mismatch<'a>(wanted: &str, found: &Value<'a>, at: &'a str) -> Fault<'a> {
    match found {
        Value::Unknown(fault) => fault.clone(),
        _ => Fault::invalid(
            at,
            format!(
                "expected {wanted}, but `{}` gives {}",
                excerpt(at),
                found.kind()
            ),
        ),
    }
}
