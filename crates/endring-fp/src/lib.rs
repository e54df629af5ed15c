//! Finite fields and their polynomials, with SIMD kernels chosen at run time.
//!
//! | Field | Elements |
//! |---|---|
//! | [`Fp`], for a prime p < 2^64 | `u64` |
//! | [`Fq`], for a prime of any size | `Natural` |
//! | [`Fp2`], with p² elements for p < 2^64 | `[u64; 2]` |
//! | [`Fpn`], any F_p\[a\]/(f) with p > 3 | `Vec<Natural>` |
//!
//! A field owns its modulus. Its elements are plain residues, and its polynomials are slices of
//! elements with the constant term first, so there is nothing to convert. [`FiniteField`] is what
//! the four have in common.
//!
//! ```
//! use endring_fp::Fp;
//!
//! let field = Fp::new(107)?;
//! let cubic = field.poly_from_roots(&[5, 19, 46]);
//! assert_eq!(field.poly_eval(&cubic, 19), 0);
//!
//! // x^2 + 1 has no root modulo 107.
//! let quintic = field.poly_mul(&cubic, &[1, 0, 1]);
//! assert_eq!(field.poly_roots(&quintic), [5, 19, 46]);
//! assert_eq!(field.poly_factor(&quintic).len(), 4);
//! # Ok::<(), endring_fp::Error>(())
//! ```

mod extension;
mod field;
mod large;
mod poly;
mod quadratic;
mod rns;
mod root_maps;
mod sqrt;
mod tuning;
mod word;

pub use endring_core::{Context, Error, ErrorKind, Result};
pub use endring_crt::Prime;
pub use extension::Fpn;
pub use field::FiniteField;
pub use large::Fq;
pub use quadratic::Fp2;
pub use word::Fp;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::field::{batch_inv, random_element, small_elements};
    pub use crate::large::{FieldCost, PolynomialRing, Quotient, QuotientElement, Substitution};
    pub use crate::poly::trim;
    pub use crate::rns::digits::Digits;
    pub use crate::root_maps::{RootChain, RootMap};

    /// The length from which a gcd over a word-size field is taken by halves.
    pub const HALF_GCD_LENGTH: usize = <crate::Fp as crate::poly::Field>::HALF_GCD_LENGTH;
}
