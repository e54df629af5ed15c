//! Modular polynomials and supersingular polynomials, computed on demand.
//!
//! The modular polynomial Φ_l(X, Y) vanishes at the j-invariants of two l-isogenous curves.
//! [`modular_polynomial`] gives it over Z or modulo any integer, for j or for a class
//! [`Invariant`], whose polynomials are much smaller. [`modular_polynomial_at`] gives Φ_l(j, Y) for
//! one j at far less cost, and [`supersingular_polynomial`] gives the polynomial
//! whose roots are the supersingular j-invariants. Every result is proved.
//!
//! ```
//! use endring_modpoly::{Context, Invariant, ModularPolynomialOptions, modular_polynomial};
//!
//! let context = Context::new();
//! let options = ModularPolynomialOptions::default();
//! let classical = modular_polynomial(2, &options, &context)?;
//! assert_eq!(classical[2][1], 1488); // the coefficient of X² Y
//!
//! // X⁶ + Y⁶ - X⁵Y⁵ + 4XY
//! let weber = modular_polynomial(5, &options.with_invariant(Invariant::Weber(1)), &context)?;
//! assert_eq!(weber[1], [0, 4, 0, 0, 0, 0, 0]);
//! # Ok::<(), endring_modpoly::Error>(())
//! ```

mod bivariate;
mod eisenstein;
mod evaluate;
mod expansion;
mod faber;
mod height;
mod isogeny_volcano;
mod kernel;
mod multimodular;
mod phi;
mod ring;
mod supersingular;
mod symmetric;
mod tuning;
mod volcano;

pub use endring_core::{Context, Error, ErrorKind, Result};
pub use endring_invariant::Invariant;
pub use evaluate::modular_polynomial_at;
pub use phi::{ModularPolynomialOptions, modular_polynomial};
pub use supersingular::supersingular_polynomial;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bivariate::Bivariate;
    pub use crate::evaluate::evaluation_cost;
    pub use crate::faber::{FaberValues, Fraction};
    pub use crate::height::height_bound;
    pub use crate::isogeny_volcano::Volcano;
    pub use crate::kernel::{isogeny_series, kernel_polynomial};
    pub use crate::phi::{has_level, phi, phi_at, phi_mod, phi_seconds};
    pub use crate::ring::{IntegersModulo, Ring};
    pub use crate::symmetric::{reduce_symmetric, specialise};
}
