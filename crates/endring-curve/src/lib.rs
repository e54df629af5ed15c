//! Elliptic curves y² = x³ + ax + b over finite fields of characteristic above 3.
//!
//! A [`Curve`] over any [`FiniteField`] has its group law, its twists, and a test of a claimed
//! order that says what a "yes" rests on. Over a prime field below 2^64, [`count_points`] counts by
//! Mestre's method. The crate `endring-count` counts over larger fields.
//!
//! ```
//! use endring_curve::{Context, Prime, Proof, check_order, count_points};
//! use malachite::Integer;
//!
//! assert_eq!(count_points(101, 1, 2)?, 100);
//!
//! // y² = x³ + x is supersingular modulo 2^127 - 1, so it has 2^127 points.
//! let (q, curve) = (Prime::new(i128::MAX)?, [1_u32.into(), 0_u32.into()]);
//! let check = |order: u128| check_order(&q, &curve, &Integer::from(order), &Context::new());
//! assert_eq!(check(1 << 127)?, Some(Proof::Unconditional));
//! assert_eq!(check((1 << 127) + 2)?, None);
//! # Ok::<(), endring_curve::Error>(())
//! ```
//!
//! Over the field with 419² elements, that curve has the group (Z/420)² and four twists.
//!
//! ```
//! use endring_curve::{Context, Curve, FiniteField, Fpn, Prime};
//!
//! let field = Fpn::of_degree(&Prime::new(419)?, 2)?;
//! let curve = Curve::from_j(&field, &field.constant(1728))?;
//! let point = curve.lift_x(&field.constant(5)).unwrap();
//! assert!(curve.multiply(&point, &420_u32.into(), &Context::new())?.is_origin());
//! assert_eq!(curve.twists().len(), 4);
//! # Ok::<(), endring_curve::Error>(())
//! ```

mod count;
mod model;
mod order;
mod plain;
mod point;
mod search;
mod shanks;
mod traces;
mod tuning;
mod velu;
mod weierstrass;

pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use endring_crt::Prime;
pub use endring_fp::{FiniteField, Fp, Fp2, Fpn, Fq};
pub use plain::{check_order, count_points};
pub use point::Point;
pub use weierstrass::Curve;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::point::Sample;
    pub use crate::shanks::{SHANKS_BITS, shanks_seconds};
    pub use crate::traces::{
        cm_trace, cm_traces, hasse_trace, supersingular_traces, trace_of_power,
    };
    pub use crate::velu::{AffinePoint, CurveBatch};

    pub mod count {
        pub use crate::count::*;
    }

    pub mod search {
        pub use crate::search::*;
    }
}
