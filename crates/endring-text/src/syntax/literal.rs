//! The values of numbers in cleaned text. Long ones are converted ahead of use, in parallel.

use std::borrow::Cow;

use endring_core::internal::parallel;
use endring_core::{Error, Result};
use endring_crt::internal::decimal;
use malachite::Natural;
use malachite::base::num::conversion::traits::FromStringBase;

use super::scan::digit_run;
use crate::limits::MAX_DIGITS;

/// Numbers at least this long are worth a thread's while.
pub(crate) const LONG_DIGITS: usize = 200;
/// Fewer digits than this in all are converted as they are needed.
const PARALLEL_DIGITS: usize = 1 << 16;

/// The base of the number that `text` starts with, if a prefix gives it. `0x1f` is hexadecimal,
/// but `0x^2` is an implied product.
#[inline]
pub(super) fn prefixed_base(text: &str) -> Option<u8> {
    let (base, first) = match *text.as_bytes() {
        [b'0', b'x' | b'X', first, ..] => (16, first),
        [b'0', b'o' | b'O', first, ..] => (8, first),
        [b'0', b'b' | b'B', first, ..] => (2, first),
        _ => return None,
    };
    char::from(first).is_digit(u32::from(base)).then_some(base)
}

/// The value of a number, which may hold underscores, and line breaks if it is decimal.
pub(crate) fn value(number: &str) -> Result<Natural> {
    if let Some(base) = prefixed_base(number) {
        return Natural::from_string_base(base, &number[2..].replace('_', ""))
            .ok_or_else(|| Error::internal("a number has a digit outside its base"));
    }
    let digits = digits(number);
    if digits.len() > MAX_DIGITS {
        let message = format!("a number is past the limit of {MAX_DIGITS} digits");
        return Err(Error::limit(message));
    }
    Ok(decimal::parse(&digits))
}

/// The digits alone of a decimal number.
#[inline]
pub(crate) fn digits(number: &str) -> Cow<'_, [u8]> {
    let mut rest = number.as_bytes();
    if digit_run(rest) == rest.len() {
        return Cow::Borrowed(rest);
    }
    let mut digits = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let (run, after) = rest.split_at(digit_run(rest));
        digits.extend_from_slice(run);
        rest = after.get(1..).unwrap_or_default();
    }
    Cow::Owned(digits)
}

/// The values of decimal `numbers` that are within the limit, on all threads.
pub(crate) fn values(numbers: &[&str]) -> Vec<Natural> {
    let total = numbers.iter().map(|number| number.len()).sum();
    let convert = |group: &[&str]| {
        let texts: Vec<_> = group.iter().copied().map(digits).collect();
        decimal::parse_group(&texts, total)
    };
    itertools::concat(parallel::map(numbers.chunks(decimal::GROUP), 1, convert))
}

/// Decimal numbers with values that were prepared together, each to be taken once.
#[derive(Default)]
pub(crate) struct Converted<'a>(Vec<(&'a str, Option<Natural>)>);

impl<'a> Converted<'a> {
    /// Converts `numbers`, which are in the order of the text.
    pub(crate) fn new(numbers: &[&'a str]) -> Self {
        if numbers.iter().map(|number| number.len()).sum::<usize>() < PARALLEL_DIGITS {
            return Self::default();
        }
        // What may be past the limit is left to `value`, which says so.
        let mut numbers = numbers.to_vec();
        numbers.retain(|number| number.len() <= MAX_DIGITS);
        Self::with_values(&numbers, values(&numbers))
    }

    /// Gives the long `numbers`, which are in the order of the text, these `values`.
    pub(crate) fn with_values(numbers: &[&'a str], values: Vec<Natural>) -> Self {
        let values = values.into_iter().map(Some);
        Self(numbers.iter().copied().zip(values).collect())
    }

    /// The value of `number`, which is computed now if it is not at hand.
    #[inline]
    pub(crate) fn take(&mut self, number: &str) -> Result<Natural> {
        if number.len() >= LONG_DIGITS
            && let Ok(index) = self
                .0
                .binary_search_by_key(&number.as_ptr(), |e| e.0.as_ptr())
            && self.0[index].0.len() == number.len()
            && let Some(value) = self.0[index].1.take()
        {
            return Ok(value);
        }
        value(number)
    }
}
