//! Leaving the long coefficients of a polynomial as digits.
//!
//! The tree of the last statement may show that each of its long numbers can only be added to one
//! coefficient or subtracted from it. The statement is then evaluated as any other, but with a
//! short stand-in for each of them, which is found again in the coefficients of the answer. So the
//! evaluator alone still chooses the value, the direction of a list, and what is refused.
//!
//! Like the number, its stand-in is neither 0 nor 1. If the outcome could depend on more than
//! that, or is an error, the text has to be evaluated with the numbers themselves.

use std::ops::Range;

use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::evaluator::Evaluator;
use super::value::Value;
use crate::limits::MAX_DIGITS;
use crate::syntax::literal::{Converted, LONG_DIGITS};
use crate::syntax::scan::{head, is_digits, words};
use crate::syntax::tree::{Expr, Kind, Operator, Statement};

/// Numbers are left as digits if there are at least this many bytes for each coefficient.
const BYTES_PER_COEFFICIENT: usize = 500;
/// Stand-ins are odd multiples of 2 to this power, which is far above any sum of short numbers,
/// hexadecimal ones included.
const SHIFT: u64 = 4 * LONG_DIGITS as u64 + 32;
/// A bound on what the budget would have been charged for a digit.
const BITS_PER_DIGIT: f64 = 16.0;
/// The functions that make a polynomial of a list, or a ring that does.
const CONSTRUCTORS: [&str; 5] = ["Pol", "Polrev", "Polynomial", "PolynomialRing", "fmpz_poly"];

/// A number that is still to be added to a coefficient.
#[derive(Clone, Debug)]
pub(crate) struct Deferred {
    pub(crate) degree: usize,
    pub(crate) negative: bool,
    /// Its place in the cleaned text.
    pub(crate) digits: Range<usize>,
}

fn stand_in(index: usize) -> Natural {
    Natural::from(2 * index + 1) << SHIFT
}

impl<'a> Evaluator<'a> {
    /// Allows the last of `statements` to leave its numbers, if no other has long ones.
    pub(super) fn plan_deferral(&mut self, statements: &[Statement<'a>]) {
        if self.deferral.wanted
            && let Some((last, others)) = statements.split_last()
            && others.iter().all(|other| other.long_numbers.is_empty())
        {
            self.deferral.statement = Some(self.source.offset(last.text));
        }
    }

    /// Converts the long numbers of `statement`, or gives them stand-ins.
    pub(super) fn prepare_numbers(&mut self, statement: &Statement<'a>, body: &Expr<'a>) {
        if self.deferral.statement == Some(self.source.offset(statement.text))
            && let Some(numbers) = self.deferrable(body)
        {
            let stand_ins = (0..numbers.len()).map(stand_in).collect();
            self.numbers = Converted::with_values(&numbers, stand_ins);
            (self.deferral.numbers, self.deferral.compared) = (numbers, false);
        } else {
            self.numbers = Converted::new(&statement.long_numbers);
        }
    }

    /// Takes the stand-ins out of the `coefficients` that the text `at` gave, and says by ascending
    /// degree what belongs there instead. With `None`, the coefficients mean nothing.
    pub(crate) fn withdraw_stand_ins(
        &self,
        coefficients: &mut [Integer],
        at: &str,
    ) -> Option<Vec<Deferred>> {
        if self.deferral.compared || self.source.offset(at) < self.deferral.statement? {
            return None;
        }
        let mut deferred = Vec::new();
        for (degree, coefficient) in coefficients.iter_mut().enumerate() {
            let size = coefficient.unsigned_abs_ref();
            if size.significant_bits() < SHIFT {
                continue;
            }
            let index = usize::try_from(&(size >> (SHIFT + 1))).ok()?;
            let number = self.deferral.numbers.get(index)?;
            let (start, negative) = (self.source.offset(number), *coefficient < 0);
            *coefficient -= Integer::from_sign_and_abs(!negative, stand_in(index));
            deferred.push(Deferred {
                degree,
                negative,
                digits: start..start + number.len(),
            });
        }
        // With as many such coefficients as numbers, no two stand-ins were added together.
        (deferred.len() == self.deferral.numbers.len()).then_some(deferred)
    }

    /// The long numbers among the coefficients of `body`, if all of them can be left as digits.
    fn deferrable(&mut self, body: &Expr<'a>) -> Option<Vec<&'a str>> {
        let mut numbers = self.plain_coefficients(body)?;
        numbers.retain(|number| number.len() >= LONG_DIGITS);
        // After a zero the number may be in another base, or small.
        let large = |number: &&str| !number.starts_with('0') && number.len() <= MAX_DIGITS;
        if numbers.is_empty() || !numbers.iter().all(large) {
            return None;
        }
        let digits: usize = numbers.iter().map(|number| number.len()).sum();
        let charged = self.arithmetic.budget.spend(BITS_PER_DIGIT * digits as f64);
        charged.is_ok().then_some(numbers)
    }

    /// The digits of each coefficient, if `body` is a sum of monomials or a list of integers.
    fn plain_coefficients(&self, body: &Expr<'a>) -> Option<Vec<&'a str>> {
        // Over a field, a high power of a variable may become a number.
        if !self.ambient.is_rationals() {
            return None;
        }
        let most = body.text.len() / BYTES_PER_COEFFICIENT;
        let list = match &body.kind {
            Kind::Polynomial(name, terms) if self.is_variable(name) => {
                return at_most(most, terms.iter().map(|term| Some(term.digits)));
            }
            Kind::Sum(terms) => {
                return at_most(most, terms.iter().map(|term| self.monomial_digits(term)));
            }
            // In FLINT's format, two words on two lines may be one number.
            Kind::Row if !(head(body.text).contains("  ") && body.text.contains('\n')) => {
                let unsigned = words(body.text).map(|word| word.strip_prefix('-').unwrap_or(word));
                return at_most(most, unsigned.map(|word| is_digits(word).then_some(word)));
            }
            Kind::Call(callee, arguments) if arguments.len() == 1 && self.constructs(callee) => {
                &arguments[0].value
            }
            Kind::Object(members) => &members.iter().find(|m| m.0 == "coefficients")?.1,
            _ => body,
        };
        let Kind::List(entries) = &list.kind else {
            return None;
        };
        at_most(most, entries.iter().map(|entry| self.integer_digits(entry)))
    }

    /// Whether `callee` can only take the entries of a list for coefficients.
    fn constructs(&self, callee: &Expr<'a>) -> bool {
        let name = match &callee.kind {
            Kind::Name => callee.text,
            Kind::Call(ring, _) if ring.text == "PolynomialRing" => ring.text,
            _ => return false,
        };
        match self.lookup(name) {
            Some(value) => matches!(**value, Value::Polynomials(..)),
            None => CONSTRUCTORS.contains(&name),
        }
    }

    /// The digits in `-12`, or in `ZZ('12')` as a long number is written for Sage.
    fn integer_digits(&self, expr: &Expr<'a>) -> Option<&'a str> {
        let literal = match &expr.kind {
            Kind::Negative(inner) => return self.integer_digits(inner),
            Kind::Call(callee, arguments)
                if callee.text == "ZZ" && arguments.len() == 1 && self.lookup("ZZ").is_none() =>
            {
                &arguments[0].value
            }
            _ => expr,
        };
        match literal.kind {
            Kind::Integer(_, digits) => Some(digits),
            _ => None,
        }
    }

    /// The digits of the coefficient in `-12*x^3`. There are none in `x^3`.
    fn monomial_digits(&self, expr: &Expr<'a>) -> Option<&'a str> {
        match &expr.kind {
            Kind::Negative(inner) => self.monomial_digits(inner),
            Kind::Product(factors) => match &factors[..] {
                [(_, number), (Operator::Times | Operator::Implied, power)]
                    if self.is_power(power) =>
                {
                    self.integer_digits(number)
                }
                _ => None,
            },
            _ if self.is_power(expr) => Some(""),
            _ => self.integer_digits(expr),
        }
    }

    fn is_power(&self, expr: &Expr<'a>) -> bool {
        let base = match &expr.kind {
            Kind::Power(parts) => &parts[0],
            _ => expr,
        };
        matches!(base.kind, Kind::Name) && self.is_variable(base.text)
    }

    /// Whether `name` is a variable over Q, if it can be multiplied at all.
    fn is_variable(&self, name: &str) -> bool {
        match self.lookup(name).map(|value| &**value) {
            Some(Value::Element(e)) => e.base.is_rationals() && self.lone_variable(e).is_some(),
            Some(_) => false,
            None => !matches!(name, "I" | "im"),
        }
    }
}

/// All `items`, unless one is missing or there are more than `most`.
fn at_most<T>(most: usize, items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    let all: Vec<_> = items.take(most + 1).collect::<Option<_>>()?;
    (all.len() <= most).then_some(all)
}
