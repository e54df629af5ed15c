//! Products, quotients and powers of sums of terms. Each is charged to a [`Budget`] before it is
//! computed.

use endring_core::{Error, Result, Setting};
use endring_nf::NumberField;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::{CheckedSqrt, Mod, ModInverse, Pow, Reciprocal};
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::logic::traits::{BitAccess, SignificantBits};
use malachite::base::polynomial::Polynomial;
use malachite::rational::rational_polynomial::RationalPolynomial;
use malachite::{Integer, Natural, Rational};

use super::base::{Base, Finite, different_fields};
use super::terms::{self, Monomial, Term, Terms};
use crate::limits::{Budget, MAX_DEGREE, degree_error};

/// Products of at most this many pairs of terms are expanded one pair at a time.
const SCHOOLBOOK_PAIRS: usize = 64;
/// What handling one term is charged, besides its digits.
const TERM_BITS: f64 = 64.0;
/// How much dearer a bit of a fraction is than a bit of an integer, because of the gcds.
const FRACTION_COST: f64 = 8.0;

/// A polynomial over a field, which may be a constant. Its terms need not be merged or reduced.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub(crate) base: Base,
    pub(crate) terms: Terms,
}

impl From<Terms> for Element {
    fn from(terms: Terms) -> Self {
        Self {
            base: Base::default(),
            terms,
        }
    }
}

fn cost(term: &Term) -> f64 {
    let (numerator, denominator) = term.coefficient.numerator_and_denominator_ref();
    let fraction = denominator.significant_bits().saturating_sub(1);
    numerator.significant_bits() as f64 + FRACTION_COST * fraction as f64
}

fn total_cost(terms: &[Term]) -> f64 {
    terms.iter().map(cost).sum()
}

/// A bound on the bits of each coefficient, once they have a common denominator.
fn height(terms: &[Term]) -> f64 {
    let denominators = terms.iter().map(|term| term.coefficient.denominator_ref());
    let common: u64 = denominators
        .unique()
        .map(|d| d.significant_bits() - 1)
        .sum();
    terms.iter().map(cost).fold(0.0, f64::max) + FRACTION_COST * common as f64
}

/// A bound on the bits by which multiplying by the generator can lengthen a coefficient.
fn field_height(field: &NumberField) -> f64 {
    let bits = field.polynomial().iter().map(|c| c.significant_bits());
    bits.max().unwrap_or(0) as f64
}

/// The residue of `value` in [0, `modulus`).
pub(crate) fn residue(value: &Rational, modulus: &Natural) -> Result<Natural> {
    let mut numerator = Integer::from_sign_and_abs_ref(*value >= 0u32, value.numerator_ref());
    if *value.denominator_ref() != 1u32 {
        let denominator = Some(value.denominator_ref() % modulus).filter(|d| *d != 0u32);
        let inverse = denominator.and_then(|d| d.mod_inverse(modulus));
        numerator *= Integer::from(
            inverse.ok_or_else(|| Error::invalid("division by zero modulo the prime"))?,
        );
    }
    Ok(numerator
        .mod_op(Integer::from(modulus))
        .unsigned_abs_ref()
        .clone())
}

pub(crate) fn unknown_modulus() -> Error {
    Error::invalid(
        "this uses the generator of a finite field that is given only by its size, and systems \
         choose its polynomial in different ways; give the prime and the field's polynomial",
    )
    .with_setting(Setting::Prime)
    .with_setting(Setting::Field)
}

pub(crate) struct Arithmetic {
    pub(crate) budget: Budget,
}

impl Arithmetic {
    /// With the budget that `text` may spend.
    pub(crate) fn for_text(text: &str) -> Self {
        Self {
            budget: Budget::for_text(text),
        }
    }

    /// Accounts for a copy of `terms`.
    pub(crate) fn charge(&mut self, terms: &[Term]) -> Result<()> {
        self.budget
            .spend(total_cost(terms) + TERM_BITS * terms.len() as f64)
    }

    /// Sorts the terms, adds like ones and drops zeros.
    pub(crate) fn merge(&mut self, mut terms: Terms) -> Result<Terms> {
        if terms.is_sorted_by(|a, b| a.monomial > b.monomial) {
            terms.reverse();
        } else if !terms.is_sorted_by(|a, b| a.monomial < b.monomial) {
            terms.sort_by_key(|term| term.monomial);
            if terms
                .iter()
                .tuple_windows()
                .any(|(a, b)| a.monomial == b.monomial)
            {
                self.budget.spend(total_cost(&terms))?;
                let add = |a: Term, b: Term| Term {
                    coefficient: a.coefficient + b.coefficient,
                    ..a
                };
                let groups = terms.into_iter().chunk_by(|term| term.monomial);
                terms = groups
                    .into_iter()
                    .filter_map(|(_, like)| like.tree_reduce(add))
                    .collect();
            }
        }
        terms.retain(|term| term.coefficient != 0u32);
        Ok(terms)
    }

    /// The merged terms, with each coefficient in its least form in the field.
    pub(crate) fn reduce(&mut self, base: &Base, terms: Terms) -> Result<Terms> {
        let mut terms = self.merge(terms)?;
        let finite = base.finite_field();
        if let Some(field) = finite {
            for term in &mut terms {
                term.coefficient = residue(&term.coefficient, &field.prime)?.into();
            }
            terms.retain(|term| term.coefficient != 0u32);
        }
        let degree = base.degree();
        let unknown = finite.is_some_and(|field| field.modulus.is_none());
        if base.is_rationals()
            || unknown
            || terms.iter().all(|t| (t.monomial.degree as usize) < degree)
        {
            return Ok(terms);
        }
        let mut reduced = Vec::new();
        for like in terms.chunk_by(|a, b| a.monomial.with_degree(0) == b.monomial.with_degree(0)) {
            let in_generator = |term: &Term| Term {
                monomial: Monomial::power(None, term.monomial.degree),
                coefficient: term.coefficient.clone(),
            };
            let coefficients = terms::ascending(like.iter().map(in_generator));
            let steps = coefficients.len().saturating_sub(degree) as f64;
            let remainder = match (base.number_field(), finite) {
                (Some(field), _) => {
                    // Each step of the division may add the height of the field polynomial.
                    let bits = height(like) + steps * field_height(field);
                    self.budget.spend(coefficients.len() as f64 * bits)?;
                    field.element(&coefficients).coefficients()
                }
                (None, Some(field)) => {
                    self.budget.spend(
                        steps
                            * degree as f64
                            * (TERM_BITS + field.prime.significant_bits() as f64 / 8.0),
                    )?;
                    finite_remainder(field, coefficients)
                }
                (None, None) => coefficients,
            };
            reduced.extend(
                terms::from_ascending(remainder, None)
                    .into_iter()
                    .map(|term| Term {
                        monomial: like[0].monomial.with_degree(term.monomial.degree),
                        ..term
                    }),
            );
        }
        Ok(reduced)
    }

    /// The terms of `element` over `target`, if there is one way to map it there.
    pub(crate) fn embed(&mut self, element: Element, target: &Base) -> Result<Terms> {
        let Element { base, terms } = element;
        if base.is_same_field(target) || base.is_rationals() && target.finite_field().is_none() {
            return Ok(terms);
        }
        let terms = self.reduce(&base, terms)?;
        if let Some(from) = base.finite_field() {
            if target
                .finite_field()
                .is_none_or(|to| to.prime != from.prime)
            {
                return Err(different_fields());
            }
            if terms::has_generator(&terms) && from.modulus.is_none() {
                return Err(unknown_modulus());
            }
        }
        if !terms::has_generator(&terms) {
            return self.reduce(target, terms);
        }
        let root = base.number_field().zip(target.number_field());
        let root = root
            .filter(|_| base.is_radical())
            .and_then(|(from, to)| square_root(&-&from.polynomial()[0], to));
        let root = terms::from_ascending(root.ok_or_else(different_fields)?, None);
        let (irrational, mut sum): (Terms, Terms) =
            terms.into_iter().partition(|t| t.monomial.degree > 0);
        let lower = |term: Term| Term {
            monomial: term.monomial.with_degree(0),
            ..term
        };
        sum.extend(self.multiply(target, irrational.into_iter().map(lower).collect(), root)?);
        Ok(sum)
    }

    /// The terms of both over one field.
    pub(crate) fn unify(&mut self, a: Element, b: Element) -> Result<(Base, Terms, Terms)> {
        let base = a.base.join(&b.base)?;
        let (a, b) = (self.embed(a, &base)?, self.embed(b, &base)?);
        Ok((base, a, b))
    }

    /// The value of `element`, if it is a rational number and was given as one.
    pub(crate) fn rational(&mut self, element: Element) -> Result<Option<Rational>> {
        if !element.base.is_rationals() {
            return Ok(None);
        }
        let mut terms = self.merge(element.terms)?;
        Ok(match terms.pop() {
            None => Some(Rational::ZERO),
            Some(top) => (top.monomial == Monomial::default()).then_some(top.coefficient),
        })
    }

    pub(crate) fn multiply(&mut self, base: &Base, a: Terms, b: Terms) -> Result<Terms> {
        let (mut a, mut b) = (self.merge(a)?, self.merge(b)?);
        if b.len() > 1 {
            (a, b) = (b, a);
        }
        if let [factor] = &b[..] {
            self.scale(&mut a, factor)?;
            return if base.finite_field().is_some() {
                self.reduce(base, a)
            } else {
                Ok(a)
            };
        }
        let mut product = Vec::new();
        let variable = terms::variables(&a, 1).pop();
        let univariate = |term: &Term| {
            term.monomial == Monomial::power(variable, term.monomial.total_degree() as u32)
        };
        if a.len() * b.len() > SCHOOLBOOK_PAIRS && a.iter().chain(&b).all(univariate) {
            let degree = a[a.len() - 1]
                .monomial
                .times(b[b.len() - 1].monomial)?
                .total_degree();
            self.budget
                .spend((degree + 1) as f64 * (height(&a) + height(&b) + TERM_BITS))?;
            let dense = |terms| RationalPolynomial::from_coefficients_asc(terms::ascending(terms));
            product =
                terms::from_ascending((dense(a) * dense(b)).into_coefficients_asc(), variable);
        } else {
            for factor in &b {
                self.charge(&a)?;
                let mut row = a.clone();
                self.scale(&mut row, factor)?;
                product.extend(row);
            }
        }
        self.reduce(base, product)
    }

    fn scale(&mut self, terms: &mut Terms, factor: &Term) -> Result<()> {
        self.budget.spend(TERM_BITS * terms.len() as f64)?;
        for term in terms {
            term.monomial = term.monomial.times(factor.monomial)?;
            if factor.coefficient != 1u32 {
                self.budget.spend(cost(term) + cost(factor))?;
                term.coefficient *= &factor.coefficient;
            }
        }
        Ok(())
    }

    pub(crate) fn divide(&mut self, base: &Base, dividend: Terms, divisor: Terms) -> Result<Terms> {
        let mut divisor = self.reduce(base, divisor)?;
        if terms::has_variable(&divisor) {
            return Err(Error::invalid(
                "this divides by a variable, so it is not a polynomial",
            ));
        }
        let inverse = match (&mut divisor[..], base.number_field(), base.finite_field()) {
            ([], ..) => return Err(Error::invalid("division by zero")),
            ([only], ..) if only.monomial.degree == 0 => {
                terms::constant(std::mem::take(&mut only.coefficient).reciprocal())
            }
            (_, Some(field), _) => {
                let dividend = self.reduce(base, dividend)?;
                if terms::has_variable(&dividend) {
                    let inverse = self.divide(base, terms::constant(1), divisor)?;
                    return self.multiply(base, dividend, inverse);
                }
                // The division has its own limit, and costs about as much as its result is long.
                self.budget
                    .spend(field.degree().pow(2) as f64 * TERM_BITS / 8.0)?;
                let element = |terms| field.element(&terms::ascending(terms));
                let quotient = element(dividend).divide(&element(divisor))?;
                let quotient = terms::from_ascending(quotient.coefficients(), None);
                return self.charge(&quotient).map(|()| quotient);
            }
            (_, None, Some(field)) if field.modulus.is_some() => {
                self.finite_inverse(base, field, divisor)?
            }
            _ => return Err(unknown_modulus()),
        };
        self.multiply(base, dividend, inverse)
    }

    /// By Fermat's theorem, which is checked, since the ring may not be a field.
    fn finite_inverse(&mut self, base: &Base, field: &Finite, value: Terms) -> Result<Terms> {
        self.budget
            .spend(field.prime.significant_bits() as f64 * field.degree as f64)?;
        let exponent = (&field.prime).pow(field.degree as u64) - Natural::from(2u32);
        let inverse = self.power(base, value.clone(), &exponent.into())?;
        if self.multiply(base, inverse.clone(), value)? != terms::constant(1) {
            return Err(Error::invalid(
                "this divides in a ring that is not a field: the modulus is composite or the polynomial reducible",
            ));
        }
        Ok(inverse)
    }

    pub(crate) fn power(&mut self, base: &Base, value: Terms, exponent: &Integer) -> Result<Terms> {
        let mut value = match *exponent < 0 {
            true => self.divide(base, terms::constant(1), value)?,
            false => self.merge(value)?,
        };
        let exponent = exponent.unsigned_abs_ref();
        if *exponent == 0u32 {
            return Ok(terms::constant(1));
        }
        let Some(top) = value.iter().map(|term| term.monomial.total_degree()).max() else {
            return Ok(value);
        };
        let degree = usize::try_from(&(exponent * Natural::from(top))).unwrap_or(usize::MAX);
        let unknown = base
            .finite_field()
            .is_some_and(|field| field.modulus.is_none());
        let reducible = !terms::has_variable(&value) && !base.is_rationals() && !unknown;
        let small = degree
            <= if reducible {
                2 * base.degree()
            } else {
                MAX_DEGREE
            };
        if !small && !reducible {
            return Err(if terms::has_variable(&value) {
                degree_error()
            } else {
                unknown_modulus()
            });
        }
        if let ([term], true) = (&mut value[..], small)
            && (base.finite_field().is_none() || term.coefficient == 1u32)
        {
            let times = u64::try_from(exponent).unwrap_or(u64::MAX);
            term.monomial = term.monomial.repeated(u32::try_from(times).unwrap_or(1));
            if term.coefficient == -1 {
                term.coefficient = Rational::from(if exponent.get_bit(0) { -1 } else { 1 });
            } else if term.coefficient != 1u32 {
                self.budget.spend(cost(term) * times as f64)?;
                term.coefficient = (&term.coefficient).pow(times);
            }
            return Ok(value);
        }
        let mut power = value.clone();
        for bit in (0..exponent.significant_bits() - 1).rev() {
            power = self.multiply(base, power.clone(), power)?;
            if exponent.get_bit(bit) {
                power = self.multiply(base, power, value.clone())?;
            }
            power = self.reduce(base, power)?;
        }
        Ok(power)
    }
}

/// The remainder of a polynomial with coefficients in [0, p), modulo that of `field`.
fn finite_remainder(field: &Finite, coefficients: Vec<Rational>) -> Vec<Rational> {
    let mut values: Vec<Natural> = coefficients
        .into_iter()
        .map(Rational::into_numerator)
        .collect();
    let modulus = field.modulus.as_deref().unwrap_or_default();
    while values.len() > field.degree {
        let top = values.pop().unwrap_or_default() % &field.prime;
        let opposite = &field.prime - top;
        let lowest = values.len() - field.degree;
        for (value, c) in values[lowest..].iter_mut().zip(modulus) {
            *value += &opposite * c;
        }
    }
    values
        .into_iter()
        .map(|value| (value % &field.prime).into())
        .collect()
}

/// The square root of `d` in a quadratic field whose generator is (-b + √(b² - 4c))/2.
fn square_root(d: &Rational, field: &NumberField) -> Option<[Rational; 2]> {
    let [c, b, lead] = field.polynomial() else {
        return None;
    };
    let (b, c) = (b / lead, c / lead);
    let ratio = d / (&b * &b - c * Rational::from(4));
    let scale = Some(ratio).filter(|ratio| *ratio > 0u32)?.checked_sqrt()?;
    Some([&scale * b, scale * (Rational::ONE + Rational::ONE)])
}
