//! Point counting on elliptic curves over large finite fields.
//!
//! [`count`] takes any curve over any field F_p^n with p > 3. It tries the quick cases first:
//! supersingular curves, small CM discriminants and curves from a subfield. Then it counts by the
//! algorithm of Schoof, Elkies and Atkin over F_p, or by baby steps and giant steps over a small
//! extension. [`verify_order`] tests an order that is already known.
//!
//! ```
//! use endring_count::{Context, CountMethod, CountOptions, Curve, FiniteField, Fpn, Prime, count};
//!
//! // y² = x³ + x + 1 over the field with 7^100 elements.
//! let field = Fpn::of_degree(&Prime::new(7)?, 100)?;
//! let curve = Curve::new(&field, &field.constant(1), &field.constant(1))?;
//! let points = count(&curve, &CountOptions::default(), &Context::new())?;
//! assert_eq!(points.method(), CountMethod::Subfield);
//! assert!(!points.is_supersingular());
//! # Ok::<(), endring_count::Error>(())
//! ```
//!
//! [`schoof_elkies_atkin`] runs that algorithm alone.
//!
//! ```
//! use endring_count::{Context, Prime, schoof_elkies_atkin};
//!
//! // y² = x³ + 2x + 3 modulo 2^89 - 1.
//! let p = Prime::new((1_u128 << 89) - 1)?;
//! let points = schoof_elkies_atkin(&p, &[2_u32.into(), 3_u32.into()], &Context::new())?;
//! assert_eq!(points, 618970019642717577638702088_u128);
//! # Ok::<(), endring_count::Error>(())
//! ```

mod cm;
mod dispatch;
mod outcome;
mod sea;
mod subfield;
mod supersingular;
mod tuning;

pub use dispatch::{count, verify_order};
pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_crt::Prime;
pub use endring_curve::{Curve, FiniteField, Fpn};
pub use outcome::{CountMethod, CountOptions, PointCount};
pub use sea::schoof_elkies_atkin;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cm::ring_by_class_polynomial;
    pub use crate::subfield::trace_below;
    pub use crate::supersingular::has_no_floor;
}
