//! The stored forms of a decomposition V, W_k of a class polynomial.

use std::str::FromStr;

use endring_core::internal::parallel;
use endring_core::{Error, Result};
use itertools::Itertools;
use malachite::base::polynomial::Polynomial;
use malachite::{Integer, Natural};
use serde_json::{Map, Value};

use crate::polynomial::{parse_integer, parse_polynomial};
use crate::print::{Format, Printer};

/// The version of the stored forms that this release writes.
pub const DECOMPOSITION_VERSION: u64 = 1;

/// How the last line of the text starts, after the sign of a comment.
const TITLE: &str = "endring decomposition";

/// A decomposition as it is written down. What the text does not say is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecompositionText {
    /// The discriminant.
    pub discriminant: Option<i64>,
    /// The name of the class invariant.
    pub invariant: Option<String>,
    /// The degrees of the isogenies that fix the subgroup.
    pub norms: Option<Vec<u64>>,
    /// The modulus of the coefficients.
    pub modulus: Option<Natural>,
    /// The coefficients of V, constant term first.
    pub v: Vec<Integer>,
    /// Those of each W_k.
    pub w: Vec<Vec<Integer>>,
}

impl DecompositionText {
    /// V and the W_k as assignments in the syntax of `format`, and a last line that says the rest.
    ///
    /// # Errors
    ///
    /// [`Invalid`](crate::ErrorKind::Invalid) for a format that has no assignments.
    pub fn print(&self, format: Format) -> Result<String> {
        let (assign, end, comment) = match format {
            Format::Plain | Format::Sage => ("=", "", "#"),
            Format::Gp => ("=", ";", r"\\"),
            Format::Magma => (":=", ";", "//"),
            _ => {
                return Err(Error::invalid(format!(
                    "the format {format} holds no decomposition"
                )));
            }
        };
        let printer = self
            .modulus
            .iter()
            .cloned()
            .fold(Printer::new(format), Printer::with_modulus);
        let mut text = String::new();
        for (at, coefficients) in [&self.v].into_iter().chain(&self.w).enumerate() {
            text += &format!(
                "{} {assign} {}{end}\n",
                name(at),
                printer.polynomial(coefficients)?
            );
        }
        let norms = |norms: &Vec<u64>| {
            norms
                .iter()
                .fold("norms".to_owned(), |words, l| format!("{words} {l}"))
        };
        let entries = [
            Some(format!("{comment} {TITLE} {DECOMPOSITION_VERSION}")),
            self.discriminant.map(|d| format!("discriminant {d}")),
            self.invariant
                .as_ref()
                .map(|name| format!("invariant {name}")),
            Some(format!("subgroup_order {}", self.w.len())),
            self.norms.as_ref().map(norms),
            self.modulus.as_ref().map(|q| format!("modulus {q}")),
        ];
        Ok(text + &entries.into_iter().flatten().join("; "))
    }
}

/// The name of the polynomial in this position: V, W0, W1, ...
fn name(at: usize) -> String {
    at.checked_sub(1)
        .map_or("V".to_owned(), |k| format!("W{k}"))
}

/// What a file says of itself.
#[derive(Default)]
struct Description {
    known: DecompositionText,
    subgroup_order: Option<usize>,
}

fn malformed(key: &str) -> Error {
    Error::invalid(format!(
        "its entry `{key:.40}` is unknown, repeated or malformed"
    ))
}

impl Description {
    /// Takes the `words` of one key.
    fn set(&mut self, key: &str, words: &[&str]) -> Result<()> {
        fn number<T: FromStr>(key: &str, word: &str) -> Result<T> {
            word.parse().map_err(|_| malformed(key))
        }
        let repeated = match (key, words) {
            ("version", [word]) if number(key, word).ok() == Some(DECOMPOSITION_VERSION) => false,
            ("version", [word]) => {
                return Err(Error::invalid(format!(
                    "it has format {word:.20}, and this endring reads format {DECOMPOSITION_VERSION}"
                )));
            }
            ("modulus", _) => {
                return Err(Error::invalid(
                    "it is modulo an integer, and only one over Z serves other fields",
                ));
            }
            ("discriminant", [word]) => self
                .known
                .discriminant
                .replace(number(key, word)?)
                .is_some(),
            ("invariant", [word]) => self.known.invariant.replace((*word).to_owned()).is_some(),
            ("subgroup_order", [word]) => self.subgroup_order.replace(number(key, word)?).is_some(),
            ("norms", _) => {
                let norms = words.iter().map(|word| number(key, word)).try_collect()?;
                self.known.norms.replace(norms).is_some()
            }
            _ => true,
        };
        if repeated {
            Err(malformed(key))
        } else {
            Ok(())
        }
    }
}

/// Reads what [`DecompositionText::print`] wrote for a decomposition over Z, or the JSON that the
/// program writes for one. Only the syntax is checked.
///
/// # Errors
///
/// [`Invalid`](crate::ErrorKind::Invalid) if the text is malformed, modulo an integer or of a later
/// version.
pub fn parse_decomposition(text: &str) -> Result<DecompositionText> {
    let mut description = Description::default();
    let mut w = match text.trim_start().starts_with('{') {
        true => read_json(text, &mut description)?,
        false => read_text(text, &mut description)?,
    };
    if w.is_empty() {
        return Err(Error::invalid("it has no V"));
    }
    let v = w.remove(0);
    if let Some(n) = description.subgroup_order.filter(|&n| n != w.len()) {
        return Err(Error::invalid(format!(
            "it has {} polynomials W_k for a subgroup of order {n}",
            w.len()
        )));
    }
    Ok(DecompositionText {
        v,
        w,
        ..description.known
    })
}

/// V and the W_k.
fn read_text(text: &str, description: &mut Description) -> Result<Vec<Vec<Integer>>> {
    let mut assignments = Vec::new();
    for (line, number) in text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty())
    {
        if let Some(comment) = ["#", "//", r"\\"]
            .iter()
            .find_map(|sign| line.strip_prefix(sign))
        {
            let Some(entries) = comment.trim_start().strip_prefix(TITLE) else {
                continue;
            };
            for entry in format!("version {entries}").split(';') {
                let words = entry.split_whitespace().collect_vec();
                let (key, words) = words.split_first().ok_or_else(|| malformed(""))?;
                description.set(key, words)?;
            }
            continue;
        }
        let expected = name(assignments.len());
        let assignment = line
            .split_once('=')
            .filter(|(name, _)| name.trim_end_matches([':', ' ']) == expected);
        let (_, value) = assignment.ok_or_else(|| {
            Error::invalid(format!("line {number} does not start with `{expected} =`"))
        })?;
        assignments.push((value.trim_end_matches(';'), number));
    }
    let polynomial = |&(value, number): &(&str, usize)| {
        let read = parse_polynomial(value).map_err(|error| error.at(format!("line {number}")))?;
        Ok(read.into_coefficients_asc())
    };
    parallel::try_map(&assignments, 1, polynomial)
}

/// V and the W_k.
fn read_json(text: &str, description: &mut Description) -> Result<Vec<Vec<Integer>>> {
    let object: Map<String, Value> = serde_json::from_str(text)
        .map_err(|error| Error::invalid(format!("it is not valid JSON: {error}")))?;
    let word = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned)
    };
    for (key, value) in &object {
        if !["v", "w", "height_bound", "proof"].contains(&key.as_str()) {
            let values = value
                .as_array()
                .map_or(std::slice::from_ref(value), Vec::as_slice);
            let words = values.iter().map(word).collect_vec();
            description.set(key, &words.iter().map(String::as_str).collect_vec())?;
        }
    }
    let missing = || Error::invalid("it needs the list `v` and the list of lists `w`");
    let list = |value: &Value| -> Result<Vec<Integer>> {
        let entries = value.as_array().ok_or_else(missing)?;
        entries
            .iter()
            .map(|entry| parse_integer(&word(entry)))
            .collect()
    };
    let w = object
        .get("w")
        .and_then(Value::as_array)
        .ok_or_else(missing)?;
    let v = object.get("v").ok_or_else(missing)?;
    parallel::try_map([v].into_iter().chain(w), 1, list)
}
