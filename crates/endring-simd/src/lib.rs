//! Exact modular arithmetic on vectors of any width, and the number-theoretic transform.
//!
//! Both are written once, and run on AVX-512, AVX2, NEON or portably. The [`Instructions`] are
//! chosen at run time, and no result depends on the choice.
//!
//! ```
//! use endring_simd::{Instructions, Transform, pointwise_product};
//!
//! assert_eq!(pointwise_product(&[10, 20], &[30, 40], 97)?, [9, 24]);
//!
//! // (1 + 2x)(3 + 4x) modulo 97 and x^16 - 1.
//! let product = Transform::new(97, 16)?.cyclic_product(&[1, 2], &[3, 4])?;
//! assert_eq!(product[..4], [3, 10, 8, 0]);
//! println!("computed with {}", Instructions::chosen()?);
//! # Ok::<(), endring_simd::Error>(())
//! ```

mod backend;
mod buffer;
mod instructions;
mod kernel;
mod lanes;
mod moduli;
mod modulus;
mod sums;
#[cfg(test)]
mod tests;
mod transform;
mod vectorize;

pub use endring_core::{Error, ErrorKind, Result};
pub use instructions::Instructions;
pub use modulus::pointwise_product;
pub use transform::Transform;

/// Plumbing for the other endring crates. It may change in any release.
///
/// Vector instructions are emitted only for code that is inlined into `enter` or `vectorize!`. So
/// a function that computes with vectors either starts with one of those or is `#[inline(always)]`,
/// and loops with `for` rather than with closures.
#[doc(hidden)]
pub mod internal {
    pub use crate::backend::{Backend, MOST_LANES, Simd, WordArray, to_integer};
    pub use crate::buffer::{Buffer, fill_lane, lane, zero_padded, zeros};
    pub use crate::instructions::for_each_instruction_set;
    pub use crate::kernel::{Kernel, dispatch};
    pub use crate::lanes::{FAST_LIMIT, LIMIT, Lanes, MOST_TERMS, SHORT_LIMIT, Wide};
    pub use crate::moduli::{MODULUS_BITS, Moduli};
    pub use crate::modulus::Modulus;
    pub use crate::sums::{PANEL_SIZE, WIDTH, add_product, exact_columns};
    pub use crate::transform::{Transforms, Twiddles, truncated_length};
    pub use crate::{enter, vectorize};
}
