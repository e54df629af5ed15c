//! The code for each instruction set.

#[cfg(target_arch = "aarch64")]
use pulp::aarch64::Neon as Narrow;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3 as Narrow, V4};

use super::portable::Portable;
#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
use super::portable::Portable as Narrow;
use super::simd::Simd;
use crate::vectorize;

/// One of the implementations of [`Simd`] that are compiled for this architecture.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    /// Eight lanes.
    #[cfg(target_arch = "x86_64")]
    Avx512(V4),
    /// Four lanes: AVX2 or NEON, and unused on other architectures.
    Narrow(Narrow),
    /// Two lanes.
    Portable(Portable),
}

impl Backend {
    /// The doubles in a vector. No two backends of one architecture have the same number.
    #[inline]
    pub fn lanes(self) -> usize {
        vectorize!(@match self, simd => simd.lanes())
    }

    /// This backend, or one of four lanes if there is work for no more than four.
    #[inline]
    #[must_use]
    pub fn for_lanes(self, wanted: usize) -> Self {
        match (self, wanted) {
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512(simd), ..=4) => Self::Narrow(*simd),
            _ => self,
        }
    }
}
