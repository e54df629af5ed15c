//! Two-dimensional output, which has each exponent on the line above its variable.
//!
//! Maple, Mathematica and SymPy print like this in a terminal. Read as plain text, the raised line
//! would pass for a coefficient.

use std::borrow::Cow;

use itertools::Itertools;

/// The text with raised exponents written after `^`. Every line keeps its number.
pub(crate) fn lower_exponents(text: &str) -> Cow<'_, str> {
    let indented = text.starts_with(' ') || text.contains("\n ");
    let mut pairs = text.lines().tuple_windows();
    if !indented || !pairs.any(|(above, line)| merge(above, line).is_some()) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len());
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        match lines.peek().and_then(|below| merge(line, below)) {
            Some(merged) => {
                out.push('\n');
                out.push_str(&merged);
                lines.next();
            }
            None => out.push_str(line),
        }
        out.push('\n');
    }
    Cow::Owned(out)
}

/// `line` with the exponents of `above`, if each stands over a gap that follows a letter.
fn merge(above: &str, line: &str) -> Option<String> {
    let raised = above.trim_end().as_bytes();
    if raised.first() != Some(&b' ') || !raised.iter().all(|b| matches!(b, b' ' | b'0'..=b'9')) {
        return None;
    }
    let mut out = String::new();
    let mut below = line.chars();
    let mut previous = ' ';
    for (column, &digit) in raised.iter().enumerate() {
        let under = below.next().unwrap_or(' ');
        if digit == b' ' {
            out.push(under);
            previous = under;
            continue;
        }
        if under != ' ' || !previous.is_alphabetic() {
            return None;
        }
        if raised[column - 1] == b' ' {
            out.push('^');
        }
        out.push(char::from(digit));
    }
    out.extend(below);
    Some(out)
}
