//! Reading integers and polynomials.

use endring_core::{Context, Error, Result};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;

use crate::classpoly;
use crate::eval::Goal;
use crate::eval::evaluator::Evaluator;
use crate::eval::list::Direction;
use crate::eval::value::Value;
use crate::syntax::scan::excerpt;
use crate::syntax::source::Source;

/// Reading needs about this many bytes for each byte of text, the text included.
const BYTES_PER_BYTE: f64 = 3.0;

/// Reads an integer, which may be an expression such as `2^255 - 19`, with digits in another base after
/// `0x`, `0o` or `0b`.
///
/// ```
/// assert_eq!(endring_text::parse_integer("2^8 - 0x10")?, 240);
/// # Ok::<(), endring_text::Error>(())
/// ```
///
/// # Errors
/// Anything but one exact integer is invalid; a value such as `9^9^9^9` is past the limit.
pub fn parse_integer(text: &str) -> Result<Integer> {
    let bare = text.trim();
    let binary = bare.len() > 2 && bare.trim_end_matches(['0', '1']) == "0b";
    let hexadecimal = bare.len() > 1
        && !binary
        && bare
            .bytes()
            .all(|b| b.is_ascii_hexdigit() || matches!(b, b' ' | b':' | b'\n'));
    let letters = bare.bytes().filter(u8::is_ascii_alphabetic).count();
    // One `e` may be a floating-point exponent.
    if hexadecimal && letters > usize::from(bare.contains(['e', 'E'])) {
        let digits: String = bare.chars().filter(char::is_ascii_hexdigit).collect();
        return Err(Error::invalid(format!(
            "`{}` is not a number; if it is hexadecimal, write it after 0x with no spaces, as 0x{}",
            excerpt(bare),
            excerpt(&digits)
        )));
    }
    let source = Source::new(text)?;
    Evaluator::new(&source, Goal::Integer, None, &Context::new()).read(Evaluator::integer)
}

/// Reads an integer polynomial in one variable, however it was printed.
///
/// This is [`read_polynomial`] with the default options and context.
///
/// # Errors
/// Text that is malformed, cut off or ambiguous is invalid, and the message gives the position.
pub fn parse_polynomial(text: &str) -> Result<IntegerPolynomial> {
    Ok(read_polynomial(text, &ReadOptions::default(), &Context::new())?.polynomial)
}

/// The options of [`read_polynomial`].
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    direction: Option<Direction>,
}

impl ReadOptions {
    /// Takes a bare list of coefficients in `direction`. By default its monic end decides.
    #[must_use]
    pub fn with_direction(mut self, direction: Direction) -> Self {
        self.direction = Some(direction);
        self
    }
}

/// A polynomial, with what its text said about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PolynomialInput {
    /// The polynomial.
    pub polynomial: IntegerPolynomial,
    /// The name of the class invariant, if a header or a JSON key gave one.
    pub invariant: Option<String>,
}

/// Reads an integer polynomial in one variable, in time quasi-linear in the text, on all threads.
///
/// # Errors
/// As for [`parse_polynomial`]. Text too long for the memory budget is past the limit.
pub fn read_polynomial(
    text: &str,
    options: &ReadOptions,
    context: &Context,
) -> Result<PolynomialInput> {
    check_memory(text, context)?;
    let _phase = context.phase("reading", 1);
    let source = Source::new(text)?;
    let mut evaluator = Evaluator::new(&source, Goal::Polynomial, None, context);
    let found = find_polynomial(&mut evaluator, options)?;
    Ok(PolynomialInput {
        polynomial: IntegerPolynomial::from_coefficients_asc(found.coefficients),
        invariant: found.invariant,
    })
}

pub(crate) fn check_memory(text: &str, context: &Context) -> Result<()> {
    let memory = BYTES_PER_BYTE * text.len() as f64;
    context.check_memory("reading the input", memory, "raise the memory budget")
}

pub(crate) struct Found<'a> {
    /// Ascending, and perhaps with zeros at the end.
    pub(crate) coefficients: Vec<Integer>,
    pub(crate) invariant: Option<String>,
    /// The text that gives the polynomial.
    pub(crate) at: &'a str,
}

/// The integer polynomial that the text of `evaluator` gives.
pub(crate) fn find_polynomial<'a>(
    evaluator: &mut Evaluator<'a>,
    options: &ReadOptions,
) -> Result<Found<'a>> {
    let ((coefficients, invariant), at) = evaluator.read(|evaluator, value, at| {
        let read = match value {
            Value::Object(members) => evaluator.polynomial_record(&members, at)?,
            value => {
                let invariant = classpoly::header(evaluator.source.text(), at)?;
                let coefficients = evaluator.coefficients_of(value, options.direction, at)?;
                (coefficients, invariant)
            }
        };
        Ok((read, at))
    })?;
    let integers = coefficients
        .into_iter()
        .enumerate()
        .map(|(degree, coefficient)| {
            Integer::try_from(coefficient).map_err(|_| {
                Error::invalid(format!(
                    "the coefficient of degree {degree} is not an integer"
                ))
            })
        });
    Ok(Found {
        coefficients: integers.try_collect()?,
        invariant,
        at,
    })
}
