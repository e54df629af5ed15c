//! Elliptic curves of a given order, by the CM method.
//!
//! A curve over F_q with q + 1 - t points has complex multiplication by a discriminant D with
//! 4q = t² - v² D, so its j-invariant is a root of a class polynomial modulo q. [`cm_curve`] finds D,
//! the root and the right twist. It need not compute the class polynomial: a subgroup of the class
//! group splits that into two smaller problems with smaller coefficients, as in Sutherland,
//! "Accelerating the CM method", and a chain of subgroups splits it further. [`decompose`] returns
//! the smaller polynomials of one subgroup; over Z they [serve any later field](CurveRequest::with_decomposition).
//! [`cm_curve_over_extension`] works over a field of p^n elements.
//!
//! ```
//! use endring_cm::{Context, CurveRequest, Prime, Proof, cm_curve};
//!
//! let request = CurveRequest::default().with_prime(Prime::new(1_029_167)?).with_order(1_031_196);
//! let curve = cm_curve(&request, &Context::new())?;
//! assert_eq!(curve.discriminant().get(), -971);
//! assert_eq!(curve.proof(), Proof::Unconditional);
//!
//! // With an order alone, the field is chosen too.
//! let curve = cm_curve(&CurveRequest::default().with_order(10_u64.pow(18)), &Context::new())?;
//! assert_eq!(curve.order(), 10_u64.pow(18));
//! # Ok::<(), endring_cm::Error>(())
//! ```

mod algorithms;
mod choice;
mod cost;
mod curve;
mod decompose;
mod decomposition;
mod field_search;
mod height;
mod job;
mod method;
mod orbits;
mod plan;
mod recipe;
mod request;
mod resolve;
mod root;
mod separator;
mod stage;
mod subgroup;
mod sweeps;
mod target;
#[cfg(test)]
mod tests;
mod tuning;
mod verify;

pub use curve::{CmCurve, ExtensionCmCurve};
pub use decompose::decompose;
pub use decomposition::{Decomposition, DecompositionOptions};
pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_crt::Prime;
pub use endring_fp::Fpn;
pub use endring_hcp::{ClassPolynomial, ClassPolynomialOptions};
pub use endring_invariant::Invariant;
pub use endring_qform::Discriminant;
pub use job::{Fold, Job, JobOutcome, Shard, Worker};
pub use method::{cm_curve, cm_curve_over_extension};
pub use request::{CmAlgorithm, CurveRequest};
