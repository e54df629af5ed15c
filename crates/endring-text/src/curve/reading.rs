//! A curve as it was understood, and how to say so.

use std::fmt;

use endring_core::{Error, Result};
use endring_nf::EllipticCurve;
use malachite::{Integer, Natural, Rational};

use super::input::{CurveInput, FiniteFieldCurve, FiniteModel};
use crate::algebra::arithmetic::{Arithmetic, unknown_modulus};
use crate::algebra::terms::{self, Terms};
use crate::algebra::weierstrass::{Formulas, Twist};
use crate::eval::value::{Curve, Model};
use crate::field::Field;
use crate::print::{finite_field_name, residue_sum};

/// A curve and its field, as the reader understood them.
///
/// It is displayed as text that reads as the same curve, such as `[0, 0, 0, a, 1] over Q[a]/(a^2 + 1)`.
#[derive(Clone, Debug)]
pub struct Reading(Kind);

#[derive(Clone, Debug)]
enum Kind {
    /// The flag says whether only j was given.
    Number(Field, EllipticCurve, bool),
    Finite(FiniteFieldCurve),
}

/// A curve as text, with elements written as polynomials in the field's generator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModelText {
    /// a1, a2, a3, a4 and a6.
    AInvariants([String; 5]),
    /// The j-invariant alone.
    J(String),
}

impl Reading {
    /// With `any_twist`, a curve over a number field may be known only by its j-invariant.
    pub(super) fn new(curve: Curve, order: Option<Integer>, any_twist: bool) -> Result<Self> {
        let Curve {
            base, mut model, ..
        } = curve;
        if let Model::J(j, twist) = &mut model
            && *twist != Twist::Standard
            && !(any_twist && base.finite_field().is_none())
        {
            let arithmetic = &mut Arithmetic::for_text("");
            let ainvs = Formulas {
                arithmetic,
                base: &base,
            }
            .with_j(std::mem::take(j), *twist)?;
            model = Model::Weierstrass(ainvs.ok_or_else(|| {
                Error::invalid("this gives only the j-invariant, and the answer depends on which twist the system takes; give the a-invariants")
            })?);
        }
        let Some(finite) = base.finite_field() else {
            let field = Field { base };
            let element = |terms| field.number_field().element(&terms::ascending(terms));
            let (curve, by_j) = match model {
                Model::Weierstrass(ainvs) => (EllipticCurve::new(&ainvs.map(element))?, false),
                Model::J(j, _) => (EllipticCurve::from_j(element(j)), true),
            };
            return Ok(Self(Kind::Number(field, curve, by_j)));
        };
        if finite.modulus.is_none() && model.parts().iter().any(|part| terms::has_generator(part)) {
            return Err(unknown_modulus());
        }
        let residues = |terms: Terms| {
            terms::ascending(terms)
                .into_iter()
                .map(Rational::into_numerator)
                .collect()
        };
        Ok(Self(Kind::Finite(FiniteFieldCurve {
            prime: finite.prime.clone(),
            degree: finite.degree,
            modulus: finite.modulus.clone().filter(|_| finite.degree > 1),
            variable: base.variable().to_owned(),
            model: match model {
                Model::Weierstrass(ainvs) => FiniteModel::AInvariants(ainvs.map(residues)),
                Model::J(j, _) => FiniteModel::J(residues(j)),
            },
            order,
        })))
    }

    /// The field and the curve.
    ///
    /// # Errors
    /// A curve over a finite field is invalid.
    pub fn over_number_field(&self) -> Result<(&Field, &EllipticCurve)> {
        match &self.0 {
            Kind::Number(field, curve, _) => Ok((field, curve)),
            Kind::Finite(_) => Err(Error::invalid(
                "this takes curves over number fields, not over a finite field",
            )),
        }
    }

    /// The curve, if its field is finite.
    pub fn over_finite_field(&self) -> Option<&FiniteFieldCurve> {
        match &self.0 {
            Kind::Number(..) => None,
            Kind::Finite(curve) => Some(curve),
        }
    }

    pub(super) fn into_input(self) -> CurveInput {
        match self.0 {
            Kind::Number(field, curve, _) => CurveInput::OverNumberField(field, curve),
            Kind::Finite(curve) => CurveInput::OverFiniteField(curve),
        }
    }

    /// The field: `Q`, `Q[a]/(a^2 + 1)`, `GF(7)`, `GF(7)[a]/(a^2 + 1)` or `GF(7^2)`.
    pub fn field_text(&self) -> String {
        match &self.0 {
            Kind::Number(field, ..) => field.to_string(),
            Kind::Finite(FiniteFieldCurve {
                prime,
                degree,
                modulus,
                variable,
                ..
            }) => match modulus {
                Some(modulus) => finite_field_name(prime, modulus, variable),
                None if *degree == 1 => format!("GF({prime})"),
                None => format!("GF({prime}^{degree})"),
            },
        }
    }

    /// The a-invariants, or j if the text gave no more.
    pub fn model_text(&self) -> ModelText {
        match &self.0 {
            Kind::Number(field, curve, by_j) => match by_j.then(|| curve.j_invariant()) {
                Some(Ok(j)) => ModelText::J(field.print(j)),
                _ => {
                    ModelText::AInvariants(curve.a_invariants().each_ref().map(|a| field.print(a)))
                }
            },
            Kind::Finite(curve) => {
                let print = |element: &Vec<Natural>| residue_sum(element, &curve.variable);
                match &curve.model {
                    FiniteModel::AInvariants(ainvs) => {
                        ModelText::AInvariants(ainvs.each_ref().map(print))
                    }
                    FiniteModel::J(j) => ModelText::J(print(j)),
                }
            }
        }
    }
}

impl fmt::Display for ModelText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AInvariants(ainvs) => write!(f, "[{}]", ainvs.join(", ")),
            Self::J(j) => write!(f, "j = {j}"),
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} over {}", self.model_text(), self.field_text())
    }
}
