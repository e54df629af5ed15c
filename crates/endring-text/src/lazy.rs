//! Polynomials whose long coefficients are converted from decimal only when they are asked for.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_crt::internal::{decimal, integer_mod};
use malachite::Integer;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;

use crate::eval::Goal;
use crate::eval::defer::Deferred;
use crate::eval::evaluator::Evaluator;
use crate::polynomial::{Found, ReadOptions, check_memory, find_polynomial};
use crate::residue::DecimalModulus;
use crate::syntax::literal;
use crate::syntax::source::Source;

/// The converted coefficients that one thread reduces at a time.
const TASK_COEFFICIENTS: usize = 64;

/// An integer polynomial that has been read, but whose long coefficients may still be digits.
///
/// Converting them is nearly all the work of [`read_polynomial`](crate::read_polynomial), and a
/// residue needs only one pass over them. They are left if the text ends in a plain sum of
/// monomials or a plain list. That changes the time taken, and no result or error.
///
/// ```
/// use endring_text::{Context, LazyPolynomial, ReadOptions};
///
/// let text = format!("H = x^2 + 5*x - 1{}", "0".repeat(10_000));
/// let h = LazyPolynomial::read(text, &ReadOptions::default(), &Context::new())?;
/// assert_eq!(h.degree(), 2);
/// assert_eq!(h.coefficient(1), 5);
/// assert_eq!(h.residues(9), [8, 5, 1]);
/// assert_eq!(h.into_polynomial().coefficients_asc().len(), 3);
/// # Ok::<(), endring_text::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LazyPolynomial {
    /// The ascending coefficients without the deferred numbers. The last is whole, and not zero.
    converted: Vec<Integer>,
    /// By ascending degree, and at most one for each.
    deferred: Vec<Deferred>,
    /// The text that has their digits.
    text: String,
    invariant: Option<String>,
}

impl LazyPolynomial {
    /// Reads `text` as [`read_polynomial`](crate::read_polynomial) does.
    ///
    /// # Errors
    /// Those of `read_polynomial`.
    pub fn read(text: String, options: &ReadOptions, context: &Context) -> Result<Self> {
        check_memory(&text, context)?;
        let _phase = context.phase("reading", 1);
        let source = Source::new(&text)?;
        let (found, deferred) = find_deferring(&source, options, context)?;
        let (converted, invariant) = (found.coefficients, found.invariant);
        let copy = source.into_copy();
        let mut read = Self {
            converted,
            text: match deferred.is_empty() {
                true => String::new(),
                false => copy.unwrap_or(text),
            },
            deferred,
            invariant,
        };
        // Short terms may cancel a long one, so only its value tells the degree.
        while let Some(top) = read.converted.len().checked_sub(1) {
            read.converted[top] = read.coefficient(top);
            read.deferred.pop_if(|number| number.degree == top);
            if read.converted[top] != 0 {
                break;
            }
            read.converted.pop();
        }
        Ok(read)
    }

    /// The name of the class invariant, if a header or a JSON key gave one.
    pub fn invariant(&self) -> Option<&str> {
        self.invariant.as_deref()
    }

    /// The degree, which is 0 for any constant.
    pub fn degree(&self) -> usize {
        self.converted.len().saturating_sub(1)
    }

    /// The coefficient of x^`degree`, which is converted anew at each call.
    pub fn coefficient(&self, degree: usize) -> Integer {
        let mut coefficient = self.converted.get(degree).cloned().unwrap_or_default();
        if let Ok(index) = self.deferred.binary_search_by_key(&degree, |n| n.degree) {
            let number = &self.deferred[index];
            let size = decimal::parse(&literal::digits(self.spelling(number)));
            coefficient += Integer::from_sign_and_abs(!number.negative, size);
        }
        coefficient
    }

    /// The ascending coefficients in [0, `modulus`), found on all threads. There is one for each
    /// power up to the degree, even if the last is 0, and none for the zero polynomial.
    ///
    /// # Panics
    /// If `modulus` is 0.
    pub fn residues(&self, modulus: u64) -> Vec<u64> {
        let table = DecimalModulus::new(modulus);
        let reduce = |(degree, converted): (usize, &Integer)| {
            let residue = integer_mod(converted, modulus);
            let Ok(index) = self.deferred.binary_search_by_key(&degree, |n| n.degree) else {
                return residue;
            };
            let number = &self.deferred[index];
            let size = table.reduce(&literal::digits(self.spelling(number)));
            let term = if number.negative {
                modulus - size
            } else {
                size
            };
            ((u128::from(residue) + u128::from(term)) % u128::from(modulus)) as u64
        };
        parallel::map(self.converted.iter().enumerate(), TASK_COEFFICIENTS, reduce)
    }

    /// The whole polynomial, converted on all threads.
    pub fn into_polynomial(mut self) -> IntegerPolynomial {
        let numbers: Vec<_> = self.deferred.iter().map(|n| self.spelling(n)).collect();
        let sizes = literal::values(&numbers);
        for (number, size) in self.deferred.iter().zip(sizes) {
            self.converted[number.degree] += Integer::from_sign_and_abs(!number.negative, size);
        }
        IntegerPolynomial::from_coefficients_asc(self.converted)
    }

    fn spelling(&self, number: &Deferred) -> &str {
        &self.text[number.digits.clone()]
    }
}

/// The polynomial of `source` without some of its long numbers, and those.
fn find_deferring<'a>(
    source: &'a Source<'a>,
    options: &ReadOptions,
    context: &'a Context,
) -> Result<(Found<'a>, Vec<Deferred>)> {
    let mut evaluator = Evaluator::new(source, Goal::Polynomial, None, context);
    evaluator.deferral.wanted = true;
    let found = find_polynomial(&mut evaluator, options);
    if evaluator.deferral.numbers.is_empty() {
        return Ok((found?, Vec::new()));
    }
    if let Ok(mut found) = found
        && let Some(deferred) = evaluator.withdraw_stand_ins(&mut found.coefficients, found.at)
    {
        return Ok((found, deferred));
    }
    evaluator = Evaluator::new(source, Goal::Polynomial, None, context);
    Ok((find_polynomial(&mut evaluator, options)?, Vec::new()))
}

#[doc(hidden)]
impl LazyPolynomial {
    /// How many numbers were left as digits.
    pub fn deferred_count(&self) -> usize {
        self.deferred.len()
    }
}
