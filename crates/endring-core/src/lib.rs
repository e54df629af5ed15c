//! What every endring crate shares: the [`Error`] type, the [`Proof`] label on a verdict, and the
//! [`Context`] that carries a seed, a memory budget and an [`Observer`] into long computations.
//!
//! ```
//! use endring_core::{Context, Proof};
//!
//! let context = Context::new().with_seed(7).with_memory_budget(1 << 30);
//! assert_eq!(context.seed(), 7);
//! assert_eq!(Proof::Unconditional.weakest(Proof::Grh), Proof::Grh);
//! ```

mod context;
mod error;
mod parallel;
mod proof;

pub use context::{Context, Observer};
pub use error::{Error, ErrorKind, Result, Setting};
pub use proof::Proof;

/// Plumbing for the other endring crates. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::context::{Phase, format_bytes};
    pub use crate::parallel::lock;
    /// Loops on the threads of the current rayon pool.
    pub mod parallel {
        pub use crate::parallel::{find_first, grain_if, map, try_map};
    }
    pub use rand_chacha::ChaCha8Rng as Random;
    pub use rand_chacha::rand_core::Rng;
}
