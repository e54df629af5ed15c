//! The values of j and of class invariants at CM points, in complex ball arithmetic.
//!
//! Each value is a [`ComplexBall`]: a disc that is proved to hold the true number.
//! [`singular_modulus`] gives j at one form, and [`singular_values`] any [`Invariant`] at every class
//! of a discriminant.
//!
//! ```
//! use endring_analytic::{Context, Discriminant, Form, Invariant, singular_modulus, singular_values};
//!
//! let context = Context::new();
//! let j = singular_modulus(Form::new(1, 1, 41)?, 100, &context)?;
//! assert_eq!(j.unique_integer(), Some((-640320_i64).pow(3).into()));
//!
//! // The real root of x³ + x² − 1, up to sign.
//! let values = singular_values(Discriminant::new(-23)?, Invariant::Weber(1), 53, &context)?;
//! let [re, im] = values[0].1.to_f64();
//! assert!((re.abs() - 0.754877666246693).abs() < 1e-14 && im.abs() < 1e-14);
//! # Ok::<(), endring_analytic::Error>(())
//! ```
//!
//! The crate also holds the analytic engine behind `endring_hcp::class_polynomial`. That evaluates
//! an invariant at every ideal class with a proved error bound, multiplies the factors, and accepts
//! a coefficient only when its ball holds exactly one integer.

mod approximate;
mod change_of_invariant;
mod engine;
mod function;
mod height;
mod map_to_j;
mod number;
mod polynomial;
mod power_sums;
mod product;
mod sizes;
mod tuning;
mod values;

pub use endring_core::{Context, Error, ErrorKind, Result};
pub use endring_invariant::Invariant;
pub use endring_qform::{Discriminant, Form};
pub use values::{ComplexBall, singular_modulus, singular_values};

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::approximate::ApproximateRoots;
    pub use crate::engine::{class_polynomial, class_polynomial_modulo, estimate, size_estimate};
    pub use crate::power_sums::PowerSums;
    pub use crate::sizes::log2_bounds;
}
