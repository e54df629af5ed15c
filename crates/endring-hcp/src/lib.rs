//! Hilbert and other class polynomials, over the integers and modulo any integer.
//!
//! The Hilbert class polynomial H_D has the j-invariants of the elliptic curves with complex
//! multiplication by the order of discriminant D as its roots. [`hilbert_class_polynomial`] gives
//! it with no more ado:
//!
//! ```
//! use endring_hcp::{Discriminant, hilbert_class_polynomial};
//!
//! let h = hilbert_class_polynomial(Discriminant::new(-15)?)?;
//! assert_eq!(h.coefficients_asc(), [-121287375, 191025, 1]);
//! # Ok::<(), endring_hcp::Error>(())
//! ```
//!
//! Its size grows like |D|. For large D, ask [`class_polynomial`] for the polynomial of a class
//! [`Invariant`], which defines the same field with far smaller coefficients, or for the polynomial
//! modulo an integer, which never has to exist over Z:
//!
//! ```
//! use endring_hcp::{ClassPolynomialOptions, Context, Discriminant, Invariant, class_polynomial};
//!
//! let (d, context) = (Discriminant::new(-71)?, Context::new());
//! let small = class_polynomial(d, &ClassPolynomialOptions::default().with_best_invariant(), &context)?;
//! assert_eq!(small.invariant(), Invariant::Weber(1));
//! assert_eq!(small.coefficients(), [-1, 2, 1, -1, -1, -1, 1, 1]);
//!
//! let options = ClassPolynomialOptions::default().with_modulus(107_u32.into());
//! assert_eq!(class_polynomial(d, &options, &context)?.coefficients(), [19, 30, 29, 46, 73, 93, 72, 1]);
//! # Ok::<(), endring_hcp::Error>(())
//! ```
//!
//! The engine is chosen from estimates of time and memory, unless a [`ClassPolynomialMethod`] names
//! one. Every engine gives the same coefficients, and proves them. [`class_polynomial_roots`] gives
//! the roots modulo a prime that splits completely.

mod crt;
mod dispatch;
mod inert;
mod one_prime;
mod options;
mod roots;
mod tuning;
mod walk;

pub use dispatch::{class_polynomial, hilbert_class_polynomial};
pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_crt::Prime;
pub use endring_invariant::Invariant;
pub use endring_qform::Discriminant;
pub use options::{ClassPolynomial, ClassPolynomialMethod, ClassPolynomialOptions};
pub use roots::class_polynomial_roots;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::crt::{
        BATCH, Enumerator, OrbitBatch, OrbitPrime, OrbitSize, Pass, PolynomialTask,
        ROUNDING_MARGIN, RootSizes, SIGN_BITS, Selection, SplitPrime, Sweeps, build_seconds,
        check_time, class_polynomial as crt_class_polynomial, estimate as crt_estimate,
        height_bound,
    };
    pub use crate::one_prime::{OnePrime, Source};
    pub use crate::tuning::LIMB_SECONDS;
    pub use crate::walk::{ClassWalk, OrbitWalk, Start};
}
