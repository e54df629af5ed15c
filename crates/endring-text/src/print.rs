//! Writing polynomials and curves for people and for other systems.
//!
//! For GP, Sage and Magma a polynomial is written as a list of coefficients: it needs no variable
//! to be declared, and their parsers recurse on a sum of many thousands of terms.

use std::fmt;
use std::io::Write;
use std::str::FromStr;

use endring_core::internal::parallel;
use endring_core::{Error, Result, Setting};
use endring_crt::Prime;
use endring_crt::internal::decimal;
use itertools::Itertools;
use malachite::{Integer, Natural, Rational};

use crate::classpoly::invariant_code;

/// How many digits one thread converts at a time.
const TASK_DIGITS: usize = 1 << 16;
/// How many tasks a thread converts before they are appended, which bounds the extra memory.
const TASKS_AT_ONCE: usize = 32;
/// Python refuses a longer integer literal, so for Sage a longer number is written as a string.
const PYTHON_DIGITS: usize = 4300;

/// The system that output is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A sum of terms, as people write it and every system reads it. Named `plain`.
    #[default]
    Plain,
    /// An expression for PARI/GP, which `read` returns from a file. Named `gp`.
    Gp,
    /// An expression for Sage. Named `sage`.
    Sage,
    /// An expression for Magma. Named `magma`.
    Magma,
    /// The file format of Sutherland's classpoly. Named `classpoly`.
    Classpoly,
    /// A graph for Graphviz, which holds no polynomial or curve. Named `dot`.
    Dot,
}

const NAMES: [(&str, Format); 6] = [
    ("plain", Format::Plain),
    ("gp", Format::Gp),
    ("sage", Format::Sage),
    ("magma", Format::Magma),
    ("classpoly", Format::Classpoly),
    ("dot", Format::Dot),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let name = if name.eq_ignore_ascii_case("pari") {
            "gp"
        } else {
            name
        };
        let found = NAMES
            .iter()
            .find(|entry| entry.0.eq_ignore_ascii_case(name));
        found.map(|entry| entry.1).ok_or_else(|| {
            let names = NAMES.iter().map(|entry| entry.0).join(", ");
            Error::invalid(format!("unknown format `{name}`; the formats are {names}"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            NAMES
                .iter()
                .find(|entry| entry.1 == *self)
                .map_or("", |entry| entry.0),
        )
    }
}

/// Writes polynomials and curves in one [`Format`], on all threads. No result ends in a newline.
///
/// ```
/// use endring_text::{Format, Printer};
///
/// let h = [-121287375, 191025, 1].map(Into::into);
/// assert_eq!(Printer::new(Format::Plain).polynomial(&h)?, "x^2 + 191025*x - 121287375");
/// assert_eq!(Printer::new(Format::Gp).polynomial(&h)?, "Polrev([-121287375, 191025, 1])");
/// # Ok::<(), endring_text::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Printer {
    format: Format,
    modulus: Option<Natural>,
    discriminant: Option<i64>,
    invariant: Option<String>,
}

impl Printer {
    /// A printer of values over the integers.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            ..Self::default()
        }
    }

    /// Says that the values are residues modulo `modulus`.
    #[must_use]
    pub fn with_modulus(mut self, modulus: Natural) -> Self {
        self.modulus = Some(modulus);
        self
    }

    /// Gives the discriminant, which classpoly's format records.
    #[must_use]
    pub fn with_discriminant(mut self, discriminant: i64) -> Self {
        self.discriminant = Some(discriminant);
        self
    }

    /// Names the class invariant, which classpoly's format records. The default is `j`.
    #[must_use]
    pub fn with_invariant(mut self, name: &str) -> Self {
        self.invariant = Some(name.to_owned());
        self
    }

    /// The polynomial in x with these ascending `coefficients`.
    ///
    /// # Errors
    /// classpoly's format needs a discriminant, and an invariant that it has a number for.
    pub fn polynomial(&self, coefficients: &[Integer]) -> Result<String> {
        let (open, close) = match (self.format, self.ring()) {
            (Format::Plain, _) => {
                let terms = coefficients.iter().enumerate().rev();
                return Ok(sum(terms.map(|(i, c)| (c, [i, 0]))));
            }
            (Format::Classpoly, _) => return self.classpoly(coefficients),
            (Format::Dot, _) => return Err(self.unsuited()),
            (Format::Gp, ring) => ("Polrev([".to_owned(), format!("]){ring}")),
            (Format::Sage, ring) => (format!("PolynomialRing({ring}, 'x')(["), "])".to_owned()),
            (Format::Magma, ring) => (format!("PolynomialRing({ring})!["), "]".to_owned()),
        };
        Ok(self.list(open, coefficients) + &close)
    }

    /// The polynomial whose coefficient of x^i y^k is `rows[i][k]`.
    ///
    /// # Errors
    /// classpoly's format does not hold these.
    pub fn bivariate(&self, rows: &[Vec<Integer>]) -> Result<String> {
        let each = |open: &str, close: &str| {
            rows.iter()
                .map(|row| self.list(open.to_owned(), row) + close)
                .join(", ")
        };
        let ring = self.ring();
        Ok(match self.format {
            Format::Plain => {
                sum(rows.iter().enumerate().rev().flat_map(|(i, row)| {
                    row.iter().enumerate().rev().map(move |(k, c)| (c, [i, k]))
                }))
            }
            Format::Gp => format!("Polrev([{}], 'x){ring}", each("Polrev([", "], 'y)")),
            Format::Sage => format!(
                "PolynomialRing({ring}, 'x,y')({{(i, k): c for i, row in enumerate([{}]) \
                 for k, c in enumerate(row)}})",
                each("[", "]")
            ),
            Format::Magma => format!(
                "&+[R | c[i][k] * R.1^(i - 1) * R.2^(k - 1) : k in [1..#c[i]], i in [1..#c]] \
                 where R is PolynomialRing({ring}, 2) where c is [{}]",
                each("[", "]")
            ),
            Format::Classpoly | Format::Dot => return Err(self.unsuited()),
        })
    }

    /// The curve y² = x³ + ax + b, over the prime field of the modulus or else over Q.
    ///
    /// # Errors
    /// classpoly's format does not hold curves.
    pub fn curve(&self, a: &Integer, b: &Integer) -> Result<String> {
        let modulus = self.modulus.as_ref().map(|p| self.number(p));
        let list = self.list("[".to_owned(), &[a.clone(), b.clone()]) + "]";
        Ok(match (self.format, modulus) {
            (Format::Plain, modulus) => {
                let terms = [(&Integer::from(1), 3), (a, 1), (b, 0)];
                let cubic = sum(terms.into_iter().map(|(c, i)| (c, [i, 0])));
                let field = modulus.map(|p| format!(" over GF({p})"));
                format!("y^2 = {cubic}{}", field.unwrap_or_default())
            }
            (Format::Gp, Some(p)) => format!("ellinit({list}, {p})"),
            (Format::Gp, None) => format!("ellinit({list})"),
            (Format::Sage, Some(p)) => format!("EllipticCurve(GF({p}), {list})"),
            (Format::Magma, Some(p)) => format!("EllipticCurve([GF({p}) | {a}, {b}])"),
            (Format::Sage | Format::Magma, None) => format!("EllipticCurve({list})"),
            (Format::Classpoly | Format::Dot, _) => return Err(self.unsuited()),
        })
    }

    /// The curve y² = x³ + ax + b over F_p\[a\]/(`modulus`), where p is the printer's modulus. The
    /// monic polynomial and the two elements are given by their ascending coefficients.
    ///
    /// # Errors
    /// The printer must have a modulus, and classpoly's format does not hold curves.
    pub fn finite_field_curve(
        &self,
        modulus: &[Natural],
        a: &[Natural],
        b: &[Natural],
    ) -> Result<String> {
        let prime = self
            .modulus
            .as_ref()
            .ok_or_else(|| Error::invalid("a finite field needs a prime"))?;
        let (p, degree) = (self.number(prime), modulus.len().saturating_sub(1));
        let list = |values: &[Natural], length: usize| {
            let mut values = values.iter().map(Integer::from).collect_vec();
            values.resize(length.max(values.len()), 0.into());
            self.list("[".to_owned(), &values) + "]"
        };
        let (f, lists) = (
            list(modulus, 0),
            [a, b].map(|element| list(element, degree)),
        );
        Ok(match self.format {
            Format::Plain => {
                let terms = [(a, "*x"), (b, "")]
                    .into_iter()
                    .map(|(c, x)| (residue_sum(c, "a"), x));
                let terms =
                    terms
                        .filter(|term| term.0 != "0")
                        .map(|(c, x)| match c.contains('+') {
                            true => format!(" + ({c}){x}"),
                            false if c == "1" && !x.is_empty() => " + x".to_owned(),
                            false => format!(" + {c}{x}"),
                        });
                format!(
                    "y^2 = x^3{} over {}",
                    terms.format(""),
                    finite_field_name(prime, modulus, "a")
                )
            }
            Format::Gp => {
                let [a, b] = [a, b].map(|element| residue_sum(element, "'a"));
                format!(
                    "ellinit(subst([{a}, {b}], 'a, ffgen(Polrev({f}, 'a) * Mod(1, {p}))), ffgen(Polrev({f}, 'a) * Mod(1, {p})))"
                )
            }
            Format::Sage => format!(
                "EllipticCurve(GF({p}**{degree}, 'a', modulus={f}), [{}, {}])",
                lists[0], lists[1]
            ),
            Format::Magma => format!(
                "EllipticCurve([ext<GF({p}) | PolynomialRing(GF({p}))!{f}> | {}, {}])",
                lists[0], lists[1]
            ),
            Format::Classpoly | Format::Dot => return Err(self.unsuited()),
        })
    }

    fn unsuited(&self) -> Error {
        let holds = match self.format {
            Format::Dot => "the format dot holds only graphs",
            _ => "classpoly's format holds only class polynomials",
        };
        Error::invalid(format!("{holds}; choose another format")).with_setting(Setting::Format)
    }

    fn number(&self, value: &Natural) -> String {
        self.list(String::new(), &[value.into()])
    }

    /// Appends `values` to `open`, with commas between.
    fn list(&self, open: String, values: &[Integer]) -> String {
        append(
            open,
            values,
            |value| value,
            |index, value, digits, out| {
                out.extend_from_slice(if index == 0 { b"" } else { b", " });
                let quoted = self.format == Format::Sage && digits.len() > PYTHON_DIGITS;
                out.extend_from_slice(if quoted { b"ZZ('" } else { b"" });
                signed(value, digits, out);
                out.extend_from_slice(if quoted { b"')" } else { b"" });
            },
        )
    }

    /// The ring of coefficients; for GP, the factor that takes a value there.
    fn ring(&self) -> String {
        match (self.format, &self.modulus) {
            (Format::Gp, Some(q)) => format!(" * Mod(1, {q})"),
            (Format::Sage, Some(q)) if Prime::new(q.clone()).is_ok() => {
                format!("GF({})", self.number(q))
            }
            (Format::Sage, Some(q)) => format!("Zmod({})", self.number(q)),
            (Format::Sage, None) => "ZZ".to_owned(),
            (Format::Magma, Some(q)) => format!("Integers({q})"),
            (Format::Magma, None) => "Integers()".to_owned(),
            _ => String::new(),
        }
    }

    fn classpoly(&self, coefficients: &[Integer]) -> Result<String> {
        let discriminant = self.discriminant.ok_or_else(|| self.unsuited())?;
        let name = self.invariant.as_deref().unwrap_or("j");
        let code = invariant_code(name).ok_or_else(|| {
            Error::invalid(format!(
                "classpoly's format has no number for the invariant {name}"
            ))
        })?;
        let modulus = self
            .modulus
            .as_ref()
            .map(|q| format!("P={q}\n"))
            .unwrap_or_default();
        let header = format!("I={code}\nD={discriminant}\n{modulus}");
        Ok(append(
            header,
            coefficients,
            |c| c,
            |index, c, digits, out| {
                out.extend_from_slice(if index == 0 { b"" } else { b" + \n" });
                signed(c, digits, out);
                out.extend_from_slice(format!("*X^{index}").as_bytes());
            },
        ))
    }
}

fn power(variable: &str, exponent: usize) -> String {
    match exponent {
        0 => String::new(),
        1 => variable.to_owned(),
        _ => format!("{variable}^{exponent}"),
    }
}

fn signed(value: &Integer, digits: &[u8], out: &mut Vec<u8>) {
    out.extend((*value < 0).then_some(b'-'));
    out.extend_from_slice(digits);
}

/// The polynomial in `variable` with these ascending `coefficients`.
pub(crate) fn rational_sum(coefficients: &[Rational], variable: &str) -> String {
    let mut text = String::new();
    for (i, c) in coefficients
        .iter()
        .enumerate()
        .rev()
        .filter(|term| *term.1 != 0)
    {
        text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(*c < 0)];
        let size = c.to_string();
        text += &match size.trim_start_matches('-') {
            size if i == 0 => size.to_owned(),
            "1" => power(variable, i),
            size => format!("{size}*{}", power(variable, i)),
        };
    }
    if text.is_empty() {
        "0".to_owned()
    } else {
        text
    }
}

pub(crate) fn residue_sum(coefficients: &[Natural], variable: &str) -> String {
    rational_sum(
        &coefficients.iter().map(Rational::from).collect_vec(),
        variable,
    )
}

pub(crate) fn finite_field_name(prime: &Natural, modulus: &[Natural], variable: &str) -> String {
    format!(
        "GF({prime})[{variable}]/({})",
        residue_sum(modulus, variable)
    )
}

/// The sum of coefficients times powers of x and y with these exponents.
fn sum<'a>(terms: impl Iterator<Item = (&'a Integer, [usize; 2])>) -> String {
    let terms = terms.filter(|term| *term.0 != 0).collect_vec();
    let start = if terms.is_empty() { "0" } else { "" };
    append(
        start.to_owned(),
        &terms,
        |term| term.0,
        |index, (coefficient, exponents), digits, out| {
            let sign = [["", "-"], [" + ", " - "]][index.min(1)][usize::from(**coefficient < 0)];
            out.extend_from_slice(sign.as_bytes());
            let mut star = "";
            if digits != b"1" || *exponents == [0, 0] {
                out.extend_from_slice(digits);
                star = "*";
            }
            for (variable, exponent) in ["x", "y"].into_iter().zip(*exponents) {
                let written = match exponent {
                    0 => continue,
                    1 => write!(out, "{star}{variable}"),
                    _ => write!(out, "{star}{variable}^{exponent}"),
                };
                written.expect("a vector takes any bytes");
                star = "*";
            }
        },
    )
}

/// Appends to `out` what `write` gives for each of `items` and its digits, in parallel.
fn append<T: Sync>(
    mut out: String,
    items: &[T],
    number: impl Fn(&T) -> &Integer + Sync,
    write: impl Fn(usize, &T, &[u8], &mut Vec<u8>) + Sync,
) -> String {
    const PUNCTUATION: usize = 16;
    let size = |item| decimal::digit_bound(number(item).unsigned_abs_ref()) + PUNCTUATION;
    let total: usize = items.iter().map(size).sum();
    out.reserve(total);
    let per_task = (TASK_DIGITS * items.len() / total.max(1) + 1).next_multiple_of(decimal::GROUP);
    let convert = |start: usize| {
        let items = &items[start..items.len().min(start + per_task)];
        let sizes = items.iter().map(|item| number(item).unsigned_abs_ref());
        let texts = decimal::print_group(&sizes.collect_vec(), total);
        let mut bytes = Vec::with_capacity(texts.iter().map(|t| t.len() + PUNCTUATION).sum());
        for (index, item, digits) in itertools::izip!(start.., items, texts) {
            write(index, item, &digits, &mut bytes);
        }
        into_string(bytes)
    };
    if items.len() <= per_task {
        return out + &convert(0);
    }
    for starts in (0..items.len())
        .step_by(per_task)
        .collect_vec()
        .chunks(TASKS_AT_ONCE * rayon::current_num_threads())
    {
        out.extend(parallel::map(starts, 1, |&start| convert(start)));
    }
    out
}

/// The decimal form of each of `values`, converted in parallel. For many long numbers this is much
/// faster than `to_string`.
pub fn decimal_strings(values: &[Integer]) -> Vec<String> {
    let sizes = values.iter().map(Integer::unsigned_abs_ref).collect_vec();
    let total = sizes.iter().map(|size| decimal::digit_bound(size)).sum();
    let print = |group| decimal::print_group(group, total);
    let texts = parallel::map(sizes.chunks(decimal::GROUP), 1, print);
    let convert = |(value, mut digits): (&Integer, Vec<u8>)| {
        digits.splice(..0, (*value < 0).then_some(b'-'));
        into_string(digits)
    };
    parallel::map(values.iter().zip(texts.into_iter().flatten()), 1, convert)
}

fn into_string(ascii: Vec<u8>) -> String {
    String::from_utf8(ascii).expect("only ASCII was written")
}
