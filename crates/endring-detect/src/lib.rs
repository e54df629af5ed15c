//! Recognition of class polynomials, endomorphism rings and isogenies.
//!
//! | Question | Module |
//! |---|---|
//! | Is this polynomial some H_D? | [`identify`] |
//! | What is End(E) over a number field? | [`endomorphisms`] |
//! | What are the order, the group and End(E) over a finite field? | [`finite`] |
//! | Are two curves over a number field isogenous? What is the whole class? | [`isogeny`] |
//! | Are the Jacobians of two hyperelliptic curves isogenous? | [`jacobians`] |
//! | Which j-invariants with CM lie in a number field? | [`cm_values`] |
//!
//! Every answer says what it rests on, and by default that is nothing. Work past a limit is an
//! error, never a "no".
//!
//! ```
//! use endring_detect::identify::identify;
//!
//! let answer = identify(&"x^3+3491750*x^2-5151296875*x+12771880859375".parse().unwrap())?;
//! assert_eq!(answer.discriminant().map(|d| d.get()), Some(-23));
//! # Ok::<(), endring_detect::Error>(())
//! ```

mod chebotarev;
pub mod cm_values;
pub mod endomorphisms;
pub mod finite;
mod frobenius;
pub mod identify;
pub mod isogeny;
pub mod jacobians;
mod tuning;

pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_nf::{DegreeOnePrime, EllipticCurve, FieldElement, NumberField};
pub use endring_qform::Discriminant;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::identify::resultant::modular::{primes as resultant_primes, resultant};
    pub use crate::identify::split::small_prime_norm;
    pub use crate::isogeny::class::billerey::composed_product;
    pub use crate::isogeny::class::counting::by_canonical_lift;
}
