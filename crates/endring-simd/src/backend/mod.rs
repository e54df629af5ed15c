//! The few operations on vectors of doubles that each instruction set supplies.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod select;
mod simd;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use portable::Portable;
pub use select::Backend;
pub(crate) use simd::to_double;
pub use simd::{MOST_LANES, Simd, WordArray, to_integer};
