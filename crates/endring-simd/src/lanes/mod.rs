//! Arithmetic in several prime fields at once, and its implementations in integers.

#[cfg(target_arch = "x86_64")]
mod ifma;
mod interface;
mod wide;
mod words;

#[cfg(target_arch = "x86_64")]
pub(crate) use ifma::Ifma;
pub use interface::{FAST_LIMIT, LIMIT, Lanes, MOST_TERMS, SHORT_LIMIT};
pub use wide::Wide;
pub(crate) use words::Words;
