//! Reading and printing polynomials and elliptic curves as other systems write them.
//!
//! One reader takes what GP, Sage, Magma, Oscar, Maple, Mathematica, SymPy, FLINT, classpoly, the
//! LMFDB and LaTeX print, and scripts and sessions of the first four. It parses the text once and
//! evaluates its statements in order. What it does not understand is unknown, and so is all that
//! depends on it. It never guesses: if the value asked about is unknown, cut off or ambiguous, the
//! text is refused, with the cause and the position.
//!
//! ```
//! use endring_text::{Format, Printer, parse_polynomial};
//!
//! let h = parse_polynomial("%1 = x^2 + 191025*x - 1212\\\n87375")?;
//! assert_eq!(h, parse_polynomial("$X^{2} + 191025 X − 121287375$")?);
//! assert_eq!(h, parse_polynomial("[1, 191025, -121287375]")?);
//! assert!(parse_polynomial("x^2 + 191025*x - 1212[+++]").is_err());
//! assert!(parse_polynomial("H = x^2 + 191025*x - 121287375; H = H.derivative()").is_err());
//!
//! let magma = Printer::new(Format::Magma).polynomial(h.coefficients_asc())?;
//! assert_eq!(magma, "PolynomialRing(Integers())![-121287375, 191025, 1]");
//! # Ok::<(), endring_text::Error>(())
//! ```
//!
//! | To read | Use |
//! |---|---|
//! | the bytes of a file | [`decode`] |
//! | an integer, such as `2^255-19` | [`parse_integer`] |
//! | an integer polynomial | [`parse_polynomial`], [`read_polynomial`] |
//! | one whose residues may be all that is needed | [`LazyPolynomial`] |
//! | a number field and its elements | [`Field`] |
//! | a curve | [`CurveReader`], or for short [`parse_curve`], [`Field::curve`], [`PrimeCurve::parse`] |
//! | a batch in JSON, CSV or the LMFDB's formats | [`Records`] |

mod algebra;
mod batch;
mod classpoly;
mod curve;
mod decode;
mod decomposition;
mod eval;
mod field;
mod lazy;
mod limits;
mod polynomial;
mod print;
mod residue;
mod syntax;

pub use batch::{Record, Records, Row};
pub use curve::{
    CurveInput, CurveReader, FiniteFieldCurve, FiniteModel, ModelText, PrimeCurve, Reading,
    parse_curve,
};
pub use decode::decode;
pub use decomposition::{DECOMPOSITION_VERSION, DecompositionText, parse_decomposition};
pub use endring_core::{Context, Error, ErrorKind, Result};
pub use endring_nf::{EllipticCurve, FieldElement, NumberField};
pub use eval::list::Direction;
pub use field::Field;
pub use lazy::LazyPolynomial;
pub use limits::MAX_TEXT_BYTES;
pub use malachite::integer_polynomial::IntegerPolynomial;
pub use malachite::{Integer, Natural};
pub use polynomial::{
    PolynomialInput, ReadOptions, parse_integer, parse_polynomial, read_polynomial,
};
pub use print::{Format, Printer, decimal_strings};
