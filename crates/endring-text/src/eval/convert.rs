//! Values as numbers, as elements of a field, and as polynomials in one variable.

use std::rc::Rc;

use endring_core::{Error, Setting};
use malachite::{Integer, Natural, Rational};

use super::evaluator::Evaluator;
use super::expression::mismatch;
use super::value::{List, Shape, Value};
use crate::algebra::arithmetic::Element;
use crate::algebra::base::Base;
use crate::algebra::terms::{self, Monomial, Symbol, Terms};
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::scan::excerpt;
use crate::syntax::statement;

pub(crate) fn reduced_error() -> Error {
    Error::invalid("the input is reduced modulo something; give it over the integers")
}

impl<'a> Evaluator<'a> {
    /// What a string holds, or else the value itself.
    pub(crate) fn unquote(&mut self, value: Value<'a>) -> Outcome<'a, Value<'a>> {
        match value {
            Value::Text(text) => Self::check_commas(text)
                .and_then(|()| self.evaluate(&statement::value(self.source, text, true)?)),
            value => value.known(),
        }
    }

    #[inline]
    pub(crate) fn as_element(&mut self, value: Value<'a>, at: &'a str) -> Outcome<'a, Element> {
        match value {
            Value::Element(element) => Ok(element),
            Value::Row(text) => self.element(&statement::value(self.source, text, false)?),
            other => Err(mismatch("a number or a polynomial", &other, at)),
        }
    }

    pub(crate) fn rational(&mut self, mut value: Value<'a>, at: &'a str) -> Outcome<'a, Rational> {
        if let Value::Element(Element { base, terms }) = &mut value
            && let ([term], true) = (&mut terms[..], base.is_rationals())
            && term.monomial == Monomial::default()
        {
            return Ok(std::mem::take(&mut term.coefficient));
        }
        let value = self.unquote(value)?;
        let mut element = self.as_element(value, at)?;
        if element.base.finite_field().is_some() {
            return Err(Fault::new(at, reduced_error()));
        }
        element.terms = self.arithmetic.merge(element.terms).at(at)?;
        if let Some(variable) = terms::variables(&element.terms, 1).pop() {
            return Err(self.stray_variable(variable, &Base::default(), at));
        }
        let number = self.arithmetic.rational(element).at(at)?;
        number.ok_or_else(|| {
            Fault::invalid(at, format!("`{}` is not a rational number", excerpt(at)))
        })
    }

    pub(crate) fn integer(&mut self, value: Value<'a>, at: &'a str) -> Outcome<'a, Integer> {
        Integer::try_from(self.rational(value, at)?)
            .map_err(|_| Fault::invalid(at, format!("`{}` does not give an integer", excerpt(at))))
    }

    /// An integer that may be the size of a field.
    pub(super) fn size(&mut self, value: Value<'a>, at: &'a str) -> Outcome<'a, Natural> {
        let size = Natural::try_from(self.integer(value, at)?)
            .ok()
            .filter(|size| *size > 1u32);
        size.ok_or_else(|| {
            Fault::invalid(at, "the size of a finite field must be a power of a prime")
        })
    }

    /// The name that a string or a lone variable gives.
    pub(super) fn name_in(&self, value: &Value<'a>) -> Option<&'a str> {
        match value {
            Value::Text(text) => Some(text.trim()),
            Value::Element(element) => self
                .lone_variable(element)
                .map(|symbol| self.name_of(symbol)),
            _ => None,
        }
    }

    pub(super) fn lone_variable(&self, element: &Element) -> Option<Symbol> {
        match &element.terms[..] {
            [term] if term.coefficient == 1u32 && term.monomial.total_degree() == 1 => {
                term.monomial.variables().next().map(|power| power.0)
            }
            _ => None,
        }
    }

    /// Why `variable` has no meaning over `base`.
    pub(super) fn stray_variable(&self, variable: Symbol, base: &Base, at: &'a str) -> Fault<'a> {
        let name = excerpt(self.name_of(variable));
        let message = match (self.anonymous, base.naming().names.first()) {
            (Some(list), None) if self.is_anonymous(variable) => {
                let message =
                    "these are coefficients on a power basis, but no number field is defined";
                return Fault::new(list, Error::invalid(message).with_setting(Setting::Field));
            }
            (_, Some(own)) => format!(
                "unknown variable `{name}`; that of the field is `{}`",
                excerpt(own)
            ),
            _ if base.is_rationals() && !self.declared.is_empty() => format!(
                "`{name}` is not a number here, as nothing puts it in a field; name the field in the curve's constructor"
            ),
            _ => format!("`{name}` is not a number, and no variable is defined here"),
        };
        Fault::invalid(self.place_of(variable, at), message)
    }

    pub(super) fn two_variables(&self, first: Symbol, second: Symbol, at: &'a str) -> Fault<'a> {
        let [one, other] = [first, second].map(|symbol| excerpt(self.name_of(symbol)));
        let message = format!("there is more than one variable: `{one}` and `{other}`");
        Fault::invalid(self.place_of(second, at), message)
    }

    /// Whether `variable` stands for the generator of `base`, which only one variable may.
    fn adopts(&mut self, base: &Base, variable: Symbol, at: &'a str) -> Outcome<'a, bool> {
        if base.is_prime_field() || base.is_radical() {
            return Ok(false);
        }
        if self.is_anonymous(variable) {
            return Ok(true);
        }
        if !base.accepts(self.name_of(variable)) {
            return Ok(false);
        }
        match self.adopted.iter().find(|entry| entry.0.is_identical(base)) {
            Some(&(_, known)) if known != variable => {
                return Err(self.two_variables(known, variable, at));
            }
            Some(_) => {}
            None => self.adopted.push((base.clone(), variable)),
        }
        Ok(true)
    }

    /// `element`, with each variable but the `kept` ones replaced by what it stands for over `base`:
    /// the generator, or the square root of -1. Other variables stay.
    pub(super) fn resolve(
        &mut self,
        mut element: Element,
        base: &Base,
        kept: &[Symbol],
        at: &'a str,
    ) -> Outcome<'a, Element> {
        for variable in terms::variables(&element.terms, 8) {
            let imaginary = matches!(
                (self.name_of(variable), self.dialect()),
                ("i" | "I", Dialect::Plain | Dialect::Sage)
            );
            let field = match kept.contains(&variable) {
                true => continue,
                false if self.adopts(base, variable, at)? => base.clone(),
                false if imaginary && element.base.is_rationals() => {
                    self.radical(&Rational::from(-1), at)?.base
                }
                false => continue,
            };
            let mut terms = self.arithmetic.embed(element, &field).at(at)?;
            terms::identify(&mut terms, variable);
            element = Element { base: field, terms };
        }
        Ok(element)
    }

    /// `element` resolved in the ambient field, so that it can be divided by.
    pub(super) fn in_ambient(&mut self, element: Element, at: &'a str) -> Outcome<'a, Element> {
        if !terms::has_variable(&element.terms)
            || self.ambient.is_rationals() && !self.wants_a_field()
        {
            return Ok(element);
        }
        let coordinates = ["x", "y", "X", "Y"].iter().filter(|_| self.in_equation);
        let kept: Vec<_> = coordinates
            .filter_map(|name| self.existing_symbol(name))
            .collect();
        self.resolve(element, &self.ambient.clone(), &kept, at)
    }

    /// The reduced terms of `element` over `base`, with no variables but the `kept` ones.
    pub(super) fn convert(
        &mut self,
        element: Element,
        base: &Base,
        kept: &[Symbol],
        at: &'a str,
    ) -> Outcome<'a, Terms> {
        let element = self.resolve(element, base, kept, at)?;
        let terms = self.arithmetic.embed(element, base).at(at)?;
        let terms = self.arithmetic.reduce(base, terms).at(at)?;
        let mut variables = terms.iter().flat_map(|term| term.monomial.variables());
        match variables.find(|power| !kept.contains(&power.0)) {
            Some((variable, _)) => Err(self.stray_variable(variable, base, at)),
            None => Ok(terms),
        }
    }

    /// `value` as an element of `base`. A list has the coefficients on the power basis.
    pub(crate) fn coerce(
        &mut self,
        base: &Base,
        value: Value<'a>,
        at: &'a str,
    ) -> Outcome<'a, Element> {
        let element = match self.over(base, |this| this.unquote(value))? {
            Value::List(list) if list.shape == Shape::Column => {
                let message =
                    "a column of GP's is on the integral basis; convert it with nfbasistoalg";
                return Err(Fault::invalid(at, message));
            }
            Value::List(list) => {
                let (found, degree) = (list.entries.len(), base.degree());
                let entries = self.unshare(list)?.entries;
                let mut element = self.polynomial_from(entries, None, at)?;
                if found > degree || found < degree && base.finite_field().is_none() {
                    let message = match base.is_rationals() {
                        true => "these are coefficients on a power basis, but no number field is defined".into(),
                        false => format!("this has {found} coefficients, but the field has degree {degree}"),
                    };
                    return Err(Fault::invalid(at, message));
                }
                element.base = element.base.join(base).at(at)?;
                element
            }
            value => self.as_element(value, at)?,
        };
        Ok(Element {
            terms: self.convert(element, base, &[], at)?,
            base: base.clone(),
        })
    }

    /// The polynomial with these ascending `coefficients` in `variable`, or else in a generator.
    pub(super) fn polynomial_from(
        &mut self,
        coefficients: Vec<Value<'a>>,
        variable: Option<Symbol>,
        at: &'a str,
    ) -> Outcome<'a, Element> {
        let mut sum = Element::from(Vec::with_capacity(coefficients.len()));
        for (exponent, coefficient) in (0..).zip(coefficients) {
            let coefficient = self.unquote(coefficient)?;
            let mut element = self.as_element(coefficient, at)?;
            if let Some(stray) = terms::variables(&element.terms, 1).pop() {
                return Err(self.stray_variable(stray, &Base::default(), at));
            }
            if variable.is_none() && terms::has_generator(&element.terms) {
                return Err(Fault::invalid(
                    at,
                    "coefficients on a power basis must be numbers",
                ));
            }
            for term in &mut element.terms {
                term.monomial = term
                    .monomial
                    .times(Monomial::power(variable, exponent))
                    .at(at)?;
            }
            sum = self.add(sum, element, at)?;
        }
        Ok(sum)
    }

    /// The variable x, for a polynomial that was given by the list at `at`.
    pub(super) fn anonymous_variable(&mut self, at: &'a str) -> Outcome<'a, Symbol> {
        self.anonymous.get_or_insert(at);
        self.symbol("x")
    }

    /// The polynomial in that x whose ascending coefficients are `list`.
    pub(super) fn anonymous_polynomial(
        &mut self,
        list: Rc<List<'a>>,
        at: &'a str,
    ) -> Outcome<'a, Element> {
        let (entries, variable) = (self.unshare(list)?.entries, self.anonymous_variable(at)?);
        self.polynomial_from(entries, Some(variable), at)
    }

    /// The ascending coefficients and the variable of a polynomial whose coefficients are numbers.
    pub(crate) fn univariate(
        &mut self,
        element: Element,
        at: &'a str,
    ) -> Outcome<'a, (Vec<Rational>, Option<Symbol>)> {
        let variables = terms::variables(&element.terms, 2);
        if let [first, second] = variables[..] {
            return Err(self.two_variables(first, second, at));
        }
        let terms = self
            .arithmetic
            .reduce(&element.base, element.terms)
            .at(at)?;
        if terms::has_generator(&terms) {
            let message = match element.base.is_radical() {
                true => "this has a square root, but its coefficients must be rational",
                false => {
                    "this is reduced modulo a polynomial, or has coefficients in an extension field"
                }
            };
            return Err(Fault::invalid(at, message));
        }
        Ok((terms::ascending(terms), variables.first().copied()))
    }

    fn wants_a_field(&self) -> bool {
        !matches!(
            self.goal,
            super::goal::Goal::Integer | super::goal::Goal::Polynomial | super::goal::Goal::Field
        )
    }
}
