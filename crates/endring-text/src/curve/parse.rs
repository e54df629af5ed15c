//! Short ways to read one curve.

use endring_core::{Context, Error, Result};
use endring_nf::EllipticCurve;
use malachite::{Natural, Rational};

use super::input::{CurveInput, FiniteFieldCurve, FiniteModel, PrimeCurve};
use super::reader::CurveReader;
use crate::eval::two_fields;
use crate::field::{Field, prime_field, read_element};

/// Reads a curve as Sage, Magma, Oscar, GP or the LMFDB print or construct it, as a list of
/// a-invariants, or as an equation.
///
/// The curve is over the field that the text names, or else over `field`, or else over Q.
/// [`CurveReader`] does more.
///
/// # Errors
/// Malformed or cut-off text, a singular curve, and two different fields are invalid.
pub fn parse_curve(text: &str, field: Option<&Field>, context: &Context) -> Result<CurveInput> {
    let reading = CurveReader::over(field.map(|field| field.base.clone())).curve(text, context)?;
    match reading.into_input() {
        CurveInput::OverFiniteField(curve) if curve.degree == 1 => {
            prime_curve(curve).map(CurveInput::OverPrimeField)
        }
        other => Ok(other),
    }
}

fn prime_curve(curve: FiniteFieldCurve) -> Result<PrimeCurve> {
    let FiniteModel::AInvariants(ainvs) = curve.model else {
        return Err(Error::invalid(
            "this gives only j modulo a prime; give the a-invariants",
        ));
    };
    Ok(PrimeCurve {
        prime: curve.prime,
        ainvs: ainvs.map(|mut a| a.pop().unwrap_or_default()),
        order: curve.order,
    })
}

impl PrimeCurve {
    /// Reads a curve over Z/`prime`Z, in any form that [`parse_curve`] takes.
    ///
    /// # Errors
    /// Malformed text, a denominator that is zero, and text that names another field are invalid.
    pub fn parse(text: &str, prime: &Natural) -> Result<Self> {
        let reading = CurveReader::over(Some(prime_field(prime)?)).curve(text, &Context::new())?;
        match reading.into_input() {
            CurveInput::OverFiniteField(curve) if curve.degree == 1 => prime_curve(curve),
            _ => Err(two_fields()),
        }
    }

    /// Reads an element of Z/`prime`Z, such as `-1/2`, and gives its residue in [0, `prime`).
    ///
    /// # Errors
    /// Malformed text and a denominator that is zero are invalid.
    pub fn parse_element(text: &str, prime: &Natural) -> Result<Natural> {
        Ok(read_element(text, &prime_field(prime)?)?
            .pop()
            .map(Rational::into_numerator)
            .unwrap_or_default())
    }
}

impl Field {
    /// Reads a curve over this field: a list of 2 or 5 a-invariants, or an equation.
    ///
    /// # Errors
    /// As for [`element`](Self::element). A singular curve is invalid.
    pub fn curve(&self, text: &str) -> Result<EllipticCurve> {
        match parse_curve(text, Some(self), &Context::new())? {
            CurveInput::OverNumberField(_, curve) => Ok(curve),
            _ => Err(Error::invalid(
                "this curve is over a finite field, not a number field",
            )),
        }
    }
}
