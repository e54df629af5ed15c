//! Rows of numbers, and lists of coefficients that do not say which way they go.

use endring_core::{Error, Result, Setting};
use malachite::Rational;

use super::convert::reduced_error;
use super::evaluator::Evaluator;
use super::value::Value;
use crate::algebra::terms;
use crate::limits::{MAX_DEGREE, degree_error};
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::literal::{Converted, LONG_DIGITS};
use crate::syntax::scan::{is_digits, trim, words};
use crate::syntax::statement;
use crate::syntax::tree::{Expr, Kind};

/// The order of the entries in a list of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The constant term comes first.
    Ascending,
    /// The leading coefficient comes first.
    Descending,
}

impl<'a> Evaluator<'a> {
    /// The entries of `0 0 1 -1 0`, or of the LMFDB's `0,0;0,0;1,0;-2,-6;9,-9` as lists.
    pub(super) fn row_entries(&mut self, row: &'a str) -> Outcome<'a, Vec<Value<'a>>> {
        let value = |number: Rational| Value::from(terms::constant(number));
        if !row.contains(',') {
            return Ok(self
                .numbers_in(&row_words(row)?)?
                .into_iter()
                .map(value)
                .collect());
        }
        let mut entries = Vec::new();
        for entry in trim(row).trim_end_matches(';').split(';') {
            let numbers = self.numbers_in(&entry.split(',').map(trim).collect::<Vec<_>>())?;
            entries.push(Value::list(numbers.into_iter().map(value).collect()));
        }
        Ok(entries)
    }

    fn numbers_in(&mut self, words: &[&'a str]) -> Outcome<'a, Vec<Rational>> {
        let unsigned = |word: &'a str| word.strip_prefix('-').unwrap_or(word);
        let long = words
            .iter()
            .map(|word| unsigned(word))
            .filter(|d| d.len() >= LONG_DIGITS && is_digits(d));
        let mut converted = match self.deferral.numbers.is_empty() {
            true => Converted::new(&long.collect::<Vec<_>>()),
            false => std::mem::take(&mut self.numbers),
        };
        let mut number = |word: &'a str| {
            let digits = unsigned(word);
            if !is_digits(digits) {
                let value = self.evaluate(&statement::value(self.source, word, false)?)?;
                return self.rational(value, word);
            }
            let size = Rational::from(converted.take(digits).at(word)?);
            Ok(if digits.len() < word.len() {
                -size
            } else {
                size
            })
        };
        words.iter().map(|word| number(word)).collect()
    }

    /// The value of `expr` for [`listed`](Self::listed), if it is a list of integers. This saves
    /// the allocation that each entry of any other list takes.
    pub(super) fn integer_list(&mut self, expr: &Expr<'a>) -> Option<Outcome<'a, Value<'a>>> {
        let Kind::List(entries) = &expr.kind else {
            return None;
        };
        let literals = entries.iter().map_while(|entry| match entry.kind {
            Kind::Integer(negative, digits) => Some((negative, digits)),
            _ => None,
        });
        (literals.clone().count() == entries.len()).then(|| {
            let mut numbers = Vec::with_capacity(entries.len());
            for (negative, digits) in literals {
                numbers.push(self.literal(negative, digits)?);
            }
            Ok(Value::Coefficients(numbers))
        })
    }

    /// The ascending coefficients that a list or a row gives.
    pub(crate) fn listed(
        &mut self,
        value: Value<'a>,
        direction: Option<Direction>,
        at: &'a str,
    ) -> Outcome<'a, Vec<Rational>> {
        let entries = match value {
            Value::Coefficients(entries) => entries,
            Value::Row(row) if !row.contains(',') => {
                let words = row_words(row)?;
                if direction.is_none()
                    && row.as_ptr() == at.as_ptr()
                    && let Some(words) = self.flint(row, &words)?
                {
                    return self.numbers_in(&words);
                }
                if let Some(extra) = words.get(MAX_DEGREE + 1) {
                    return Err(Fault::new(extra, degree_error()));
                }
                self.numbers_in(&words)?
            }
            Value::List(list) => {
                let entries = self.unshare(list)?.entries;
                if let [Value::Element(first), _, ..] = &entries[..]
                    && terms::has_variable(&first.terms)
                {
                    let comma = at.find(',').map_or(at, |comma| &at[comma..]);
                    let message =
                        "unexpected comma; give one polynomial, with no commas between digits";
                    return Err(Fault::invalid(comma, message));
                }
                entries
                    .into_iter()
                    .map(|entry| self.rational(entry, at))
                    .collect::<Outcome<_>>()?
            }
            _ => return Err(Fault::invalid(at, "this is not one list of coefficients")),
        };
        orient(entries, direction).at(at)
    }

    /// The coefficients, if `row` is in FLINT's format: the length, two spaces, and the ascending
    /// coefficients with one space between.
    fn flint(&self, row: &'a str, words: &[&'a str]) -> Outcome<'a, Option<Vec<&'a str>>> {
        let Ok(length) = words[0].parse::<usize>() else {
            return Ok(None);
        };
        let gap = |index: usize| {
            let end = self.source.offset(words[index]) + words[index].len();
            let next = words.get(index + 1)?;
            Some(&self.source.text()[end..self.source.offset(next)])
        };
        if gap(0) == Some(" ") && gap(1) == Some("  ") && length == words.len() - 2 {
            return Err(Fault::new(row, reduced_error()));
        }
        let counted = length == words.len() - 1;
        if gap(0) != Some("  ") || gap(1) == Some("  ") && !counted {
            if counted && length > 1 && gap(0).is_some_and(|gap| !gap.contains(['\n', ';'])) {
                let message = "ambiguous input: the first number may be FLINT's count or a \
                               coefficient; put two spaces after a count, or commas between coefficients";
                return Err(Fault::invalid(row, message));
            }
            return Ok(None);
        }
        if counted {
            return Ok(Some(words[1..].to_vec()));
        }
        // There are more words if lines were wrapped hard, inside numbers.
        let numbers = row[words[0].len()..].split(' ').map(trim);
        let numbers: Vec<_> = numbers.filter(|number| !number.is_empty()).collect();
        if numbers.len() != length {
            let found = words.len() - 1;
            let cause = if found < length {
                "the input was cut off"
            } else {
                "the count is wrong"
            };
            let message =
                format!("{cause}: FLINT's format announces {length} coefficients, not {found}");
            return Err(Fault::invalid(row, message));
        }
        Ok(Some(numbers))
    }
}

fn row_words(row: &str) -> Outcome<'_, Vec<&str>> {
    // FLINT's format has one word more than it has coefficients.
    let words: Vec<_> = words(row).take(MAX_DEGREE + 3).collect();
    match words.get(MAX_DEGREE + 2) {
        Some(extra) => Err(Fault::new(extra, degree_error())),
        None => Ok(words),
    }
}

fn orient(mut entries: Vec<Rational>, direction: Option<Direction>) -> Result<Vec<Rational>> {
    let monic = |entry: Option<&Rational>| entry.is_some_and(|entry| *entry == 1u32);
    let direction = match (direction, monic(entries.first()), monic(entries.last())) {
        (Some(direction), ..) => direction,
        (None, true, false) => Direction::Descending,
        (None, false, true) => Direction::Ascending,
        _ if entries.iter().eq(entries.iter().rev()) => Direction::Ascending,
        (None, both, _) => {
            let cause = if both {
                "both ends are 1"
            } else {
                "neither end is 1 (was it cut off?)"
            };
            let message = format!(
                "the direction of the list is ambiguous, as {cause}; say which it is, or write \
                 Polrev([..]) for ascending or Pol([..]) for descending"
            );
            return Err(Error::invalid(message).with_setting(Setting::Direction));
        }
    };
    if direction == Direction::Descending {
        entries.reverse();
    }
    Ok(entries)
}
