//! Integer tools for multimodular algorithms.
//!
//! * [`Prime`] is an integer that has passed a primality test, and [`cornacchia`] writes one as a
//!   norm from an imaginary quadratic order.
//! * [`Crt`] keeps its product tree, so that many integers can be rebuilt from their residues, or
//!   split into them, at the cost of one set-up.
//! * [`ExplicitCrt`] finds integers modulo any `q` from their residues, one prime at a time and in
//!   any order, without ever holding the integers themselves.
//!
//! ```
//! use endring_crt::{Crt, ExplicitCrt};
//! use malachite::Natural;
//!
//! let primes = [101, 103, 107];
//! let residues = [11, 13, 17]; // of -90
//! assert_eq!(Crt::new(&primes)?.combine(&residues)?, -90);
//!
//! let crt = ExplicitCrt::new(&primes, &Natural::from(1000_u32))?;
//! let mut sums = crt.sums(1);
//! for (index, residue) in residues.into_iter().enumerate() {
//!     crt.add(&mut sums, index, &[residue])?;
//! }
//! assert_eq!(crt.finish(&sums)?, [910_u32]);
//! # Ok::<(), endring_core::Error>(())
//! ```

mod cornacchia;
mod crt;
mod decimal;
mod explicit;
mod factor;
mod power;
mod prime;
mod ring;
mod tree;
mod tuning;
mod vector;
mod word;

pub use cornacchia::cornacchia;
pub use crt::Crt;
pub use endring_core::{Context, Error, ErrorKind, Proof, Result};
pub use explicit::{ExplicitCrt, PartialSums};
pub use prime::Prime;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::factor::{
        DEFAULT_FACTOR_DIGITS, PartialFactorization, factor_bounded, factor_by_curves,
    };
    pub use crate::power::mod_pow;
    pub use crate::prime::{is_probable_prime, random_below};
    pub use crate::ring::{ModularRing, Montgomery, RingTask, with_ring};
    pub use crate::tree::{ProductTree, product};
    pub use crate::vector::{Lift, bit_fields, join, shortened_product};
    pub use crate::word::{divisors, factor_word, integer_mod, natural_mod};

    pub mod decimal {
        pub use crate::decimal::*;
    }
}
