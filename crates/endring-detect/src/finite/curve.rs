//! A curve over a finite field, with what is claimed about it.

use endring_core::{Error, Result};
use endring_crt::Prime;
use endring_curve::{Curve, FiniteField, Fpn};
use malachite::base::num::basic::traits::One;
use malachite::{Integer, Natural};

/// An elliptic curve over a finite field of characteristic above 3.
#[derive(Clone, Debug)]
pub struct FiniteCurve {
    pub(super) field: Fpn,
    /// The a and b of a model y² = x³ + ax + b.
    model: [Vec<Natural>; 2],
    /// Whether only j was given.
    pub(super) any_twist: bool,
    pub(super) claimed_order: Option<Integer>,
    pub(super) claimed_discriminant: Option<Integer>,
}

impl FiniteCurve {
    /// The curve with the a-invariants `[a1, a2, a3, a4, a6]` or `[a4, a6]`, reduced modulo `prime`.
    ///
    /// # Errors
    /// If the prime is 2 or 3, there are not 2 or 5 a-invariants, or the curve is singular.
    pub fn new(prime: Prime, a_invariants: &[Integer]) -> Result<Self> {
        let field = Fpn::of_degree(&prime, 1)?;
        let reduced = a_invariants.iter().map(|a| field.constant(a.clone()));
        Self::over(&field, &reduced.collect::<Vec<_>>())
    }

    /// Some curve with the invariant `j`. A claimed order then chooses among its twists.
    ///
    /// # Errors
    /// If the prime is 2 or 3.
    pub fn from_j(prime: Prime, j: &Integer) -> Result<Self> {
        let field = Fpn::of_degree(&prime, 1)?;
        Self::from_j_over(&field, &field.constant(j.clone()))
    }

    /// As [`new`](Self::new), over any finite field.
    ///
    /// # Errors
    /// If there are not 2 or 5 a-invariants, or the curve is singular.
    pub fn over(field: &Fpn, a_invariants: &[Vec<Natural>]) -> Result<Self> {
        Curve::from_a_invariants(field, a_invariants).map(|curve| Self::from_model(&curve, false))
    }

    /// As [`from_j`](Self::from_j), over any finite field.
    ///
    /// # Errors
    /// None: every element is a j-invariant.
    pub fn from_j_over(field: &Fpn, j: &[Natural]) -> Result<Self> {
        Curve::from_j(field, &j.to_vec()).map(|curve| Self::from_model(&curve, true))
    }

    fn from_model(curve: &Curve<Fpn>, any_twist: bool) -> Self {
        Self {
            field: curve.field().clone(),
            model: [curve.a().clone(), curve.b().clone()],
            any_twist,
            claimed_order: None,
            claimed_discriminant: None,
        }
    }

    /// Claims that the curve has `order` points. The claim is verified before it is used.
    #[must_use]
    pub fn with_order(mut self, order: Integer) -> Self {
        self.claimed_order = Some(order);
        self
    }

    /// Claims the order q + 1 - `trace`.
    #[must_use]
    pub fn with_trace(self, trace: Integer) -> Self {
        let order = Integer::from(self.field.cardinality()) + Integer::ONE - trace;
        self.with_order(order)
    }

    /// Claims that Frobenius generates Q(√`discriminant`). The claim is verified. It spares the
    /// factoring of t² - 4q, and can stand in for the order.
    #[must_use]
    pub fn with_discriminant(mut self, discriminant: Integer) -> Self {
        self.claimed_discriminant = Some(discriminant);
        self
    }

    /// The field of definition.
    pub fn field(&self) -> &Fpn {
        &self.field
    }

    pub(super) fn curve(&self) -> Result<Curve<'_, Fpn>> {
        if let Some(d) = &self.claimed_discriminant
            && (*d >= 0 || endring_crt::internal::integer_mod(d, 4) > 1)
        {
            return Err(Error::invalid(format!(
                "{d} is not a discriminant: it must be negative, and 0 or 1 modulo 4"
            )));
        }
        Curve::new(&self.field, &self.model[0], &self.model[1])
    }
}
