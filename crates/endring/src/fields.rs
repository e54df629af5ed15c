//! From curves that were [read](crate::text) to curves over finite fields.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use endring_core::{Context, Result};
use endring_crt::Prime;
use endring_detect::finite::{FiniteCurve, Fpn};
use endring_text::{FiniteFieldCurve, FiniteModel};
use malachite::Integer;

/// So many fields are remembered, and then the memory starts afresh.
const REMEMBERED_FIELDS: usize = 256;

#[derive(Debug, PartialEq, Eq, Hash)]
enum Modulus {
    Given(Vec<Integer>),
    OfDegree(usize),
}

type Known = HashMap<(Integer, Modulus), Fpn>;

/// Builds finite fields and remembers them, so that many curves over one field cost one test of its
/// prime and its polynomial. It may serve many threads.
///
/// ```
/// use endring::Context;
/// use endring::fields::FiniteFields;
/// use endring::text::CurveReader;
///
/// let (fields, context) = (FiniteFields::default(), Context::new());
/// let read = CurveReader::default().curve("y^2 = x^3 + x + 2 over GF(101)", &context)?;
/// let curve = fields.curve(read.over_finite_field().expect("the field is finite"), &context)?;
/// assert_eq!(endring::finite_point_count(&curve, &context)?.order(), 100_u32);
/// # Ok::<(), endring::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct FiniteFields(Mutex<Known>);

impl FiniteFields {
    /// F_p, or F_p\[a\]/(f) for the coefficients of a `modulus` f with the constant term first.
    ///
    /// # Errors
    /// As for [`Prime::new`] and [`Fpn::new`].
    pub fn field(
        &self,
        prime: &Integer,
        modulus: Option<&[Integer]>,
        context: &Context,
    ) -> Result<Fpn> {
        let modulus = modulus.map_or(Modulus::OfDegree(1), |f| Modulus::Given(f.to_vec()));
        self.get(prime, modulus, context)
    }

    /// The curve that was `read`, with the order that its text claims. A field that was given only
    /// by its size is that of [`Fpn::of_degree`].
    ///
    /// # Errors
    /// As for [`field`](Self::field). A singular curve is invalid.
    pub fn curve(&self, read: &FiniteFieldCurve, context: &Context) -> Result<FiniteCurve> {
        let modulus = match &read.modulus {
            Some(f) => Modulus::Given(f.iter().map(Integer::from).collect()),
            None => Modulus::OfDegree(read.degree),
        };
        let field = self.get(&Integer::from(&read.prime), modulus, context)?;
        let curve = match &read.model {
            FiniteModel::AInvariants(a_invariants) => FiniteCurve::over(&field, a_invariants)?,
            FiniteModel::J(j) => FiniteCurve::from_j_over(&field, j)?,
        };
        Ok(match &read.order {
            Some(order) => curve.with_order(order.clone()),
            None => curve,
        })
    }

    fn get(&self, prime: &Integer, modulus: Modulus, context: &Context) -> Result<Fpn> {
        let key = (prime.clone(), modulus);
        if let Some(field) = self.known().get(&key) {
            return Ok(field.clone());
        }
        let prime_field = || self.get(prime, Modulus::OfDegree(1), context);
        let field = match &key.1 {
            Modulus::OfDegree(1) => Fpn::of_degree(&Prime::new_with(prime.clone(), context)?, 1)?,
            Modulus::OfDegree(degree) => Fpn::of_degree(prime_field()?.prime(), *degree)?,
            Modulus::Given(f) => Fpn::new(prime_field()?.prime(), f)?,
        };
        let mut known = self.known();
        if known.len() >= REMEMBERED_FIELDS {
            known.clear();
        }
        known.insert(key, field.clone());
        Ok(field)
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
