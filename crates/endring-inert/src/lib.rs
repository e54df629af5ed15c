//! Supersingular curves, quaternion orders, and class polynomials at inert primes.
//!
//! Modulo a prime p that is inert in an imaginary quadratic order, the curves with complex
//! multiplication by the order become supersingular. Their endomorphism rings are then maximal
//! orders in the quaternion algebra ramified at p and infinity.
//!
//! * [`DeuringCorrespondence`] pairs each supersingular j-invariant with its [`MaximalOrder`], and
//!   finds the Hilbert class polynomial modulo p from the class group's action on embeddings.
//! * [`supersingular_curves`] gives that as one list, with embeddings and isogenies.
//! * [`canonical_lift`] lifts those roots to any p-adic precision.
//!
//! ```
//! use endring_inert::{Context, DeuringCorrespondence, Discriminant};
//!
//! let context = Context::new();
//! let deuring = DeuringCorrespondence::new(53, &context)?;
//! assert_eq!(deuring.j_invariants().len(), 5);
//!
//! // The order of discriminant -71 embeds in the endomorphism ring of the curve with j = 50 ...
//! let d = Discriminant::new(-71)?;
//! let ring = deuring.endomorphism_ring([50, 0]).expect("50 is supersingular");
//! assert!(ring.optimal_embedding(d)?.is_some());
//!
//! // ... so 50 is a root of H_-71 = X (X - 46)² (X - 50)² (X² + 50X + 39) modulo 53.
//! assert_eq!(deuring.class_polynomial(d, &context)?.len(), 8);
//! # Ok::<(), endring_inert::Error>(())
//! ```

mod deuring;
mod isogeny_graph;
mod lift;
mod limits;
mod list;
mod matching;
mod order;
mod quaternion;
mod tuning;

pub use deuring::DeuringCorrespondence;
pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_qform::Discriminant;
pub use lift::{CanonicalLift, canonical_lift, canonical_lift_at_some_prime};
pub use list::{DeuringOptions, SupersingularCurve, SupersingularCurves, supersingular_curves};
pub use order::{LeftIdeal, MaximalOrder};

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::lift::lifted_class_polynomial;
    pub use crate::limits::{LARGEST_PRIME, check_inert, check_size};
    pub use crate::tuning::{ACTION_SECONDS, DEURING_SECONDS};
}
