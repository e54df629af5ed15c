//! Cleaned text. Every part of it can be traced back to its line and column.

use std::borrow::Cow;

use endring_core::{Error, Result};

use super::clean::{clean, original_place};
use super::dialect::Dialect;
use super::layout::lower_exponents;
use super::scan::trim;
use crate::limits::check_length;

pub(crate) struct Source<'a> {
    original: Cow<'a, str>,
    text: Cow<'a, str>,
    pub(crate) dialect: Dialect,
}

impl<'a> Source<'a> {
    pub(crate) fn new(original: &'a str) -> Result<Self> {
        check_length(original.len())?;
        let original = lower_exponents(original);
        let dialect = Dialect::of(&original);
        let text = match &original {
            Cow::Borrowed(text) => clean(text, dialect)?,
            Cow::Owned(text) => Cow::Owned(clean(text, dialect)?.into_owned()),
        };
        if trim(&text).is_empty() {
            return Err(Error::invalid("the input is empty"));
        }
        Ok(Self {
            original,
            text,
            dialect,
        })
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The cleaned text, unless it is a start of the text that was given.
    pub(crate) fn into_copy(self) -> Option<String> {
        match self.text {
            Cow::Borrowed(_) => None,
            Cow::Owned(copy) => Some(copy),
        }
    }

    /// Where `part` starts in the cleaned text.
    pub(crate) fn offset(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        offset.min(self.text.len())
    }

    /// `error`, placed at the start of `part`.
    pub(crate) fn locate(&self, part: &str, error: Error) -> Error {
        error.at(original_place(
            &self.original,
            self.dialect,
            self.offset(part),
        ))
    }
}
