//! The choice of an instruction set.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex};

use endring_core::internal::lock;
use endring_core::{Error, Result};

use crate::backend::{self, Backend};

const VARIABLE: &str = "ENDRING_SIMD";

/// The position in `ALL` of the set that a test has asked for, or a number past its end.
static FORCED: AtomicUsize = AtomicUsize::new(usize::MAX);

/// A set of vector instructions. It decides how fast an answer comes, and never what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Instructions {
    /// Plain Rust, for any processor.
    Portable,
    /// The vectors of 64-bit ARM.
    Neon,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512, with IFMA if the processor has it.
    Avx512,
}

use Instructions::{Avx2, Avx512, Neon, Portable};

/// From the least to the best, which is the order in which a cap cuts them off.
const ALL: [Instructions; 4] = [Portable, Neon, Avx2, Avx512];

impl Instructions {
    /// The best set that this processor has, up to the one that the environment variable
    /// `ENDRING_SIMD` names, in the order `portable`, `neon`, `avx2`, `avx512`. It is read once.
    ///
    /// # Errors
    ///
    /// If the variable is neither empty nor such a name. Computations then take the portable path.
    pub fn chosen() -> Result<Self> {
        static CHOSEN: LazyLock<Result<Instructions>> = LazyLock::new(|| {
            let name = std::env::var_os(VARIABLE).unwrap_or_default();
            Instructions::up_to(&name.to_string_lossy()).map_err(|error| error.at(VARIABLE))
        });
        CHOSEN.clone()
    }

    /// Whether this processor has the set.
    pub fn is_available(self) -> bool {
        self.backend().is_some()
    }

    #[inline]
    fn backend(self) -> Option<Backend> {
        match self {
            Portable => Some(Backend::Portable(backend::Portable)),
            #[cfg(target_arch = "aarch64")]
            Neon => pulp::aarch64::Neon::try_new().map(Backend::Narrow),
            #[cfg(target_arch = "x86_64")]
            Avx2 => pulp::x86::V3::try_new().map(Backend::Narrow),
            #[cfg(target_arch = "x86_64")]
            Avx512 => pulp::x86::V4::try_new().map(Backend::Avx512),
            _ => None,
        }
    }

    pub(crate) fn up_to(name: &str) -> Result<Self> {
        let cap = Some(name).filter(|name| !name.is_empty());
        let sets = &ALL[..=cap.map_or(Ok(Avx512), str::parse)? as usize];
        Ok(*sets.iter().rfind(|s| s.is_available()).unwrap_or(&Portable))
    }
}

impl Backend {
    /// That of the instruction set in use.
    #[inline]
    pub fn current() -> Self {
        static CHOSEN: LazyLock<Option<Instructions>> =
            LazyLock::new(|| Instructions::chosen().ok());
        let set = ALL.get(FORCED.load(Relaxed)).copied().or(*CHOSEN);
        (set.and_then(Instructions::backend)).unwrap_or(Self::Portable(backend::Portable))
    }
}

impl fmt::Display for Instructions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["portable", "neon", "avx2", "avx512"][*self as usize])
    }
}

impl FromStr for Instructions {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let is_named = |set: &Self| set.to_string().eq_ignore_ascii_case(name);
        ALL.into_iter().find(is_named).ok_or_else(|| {
            Error::invalid(format!(
                "{name:?} is not an instruction set; the names are avx512, avx2, neon and portable"
            ))
        })
    }
}

/// Runs `test` with the whole process on each set that the processor has. Work on other threads
/// stays right, since a computation keeps the set that it began with wherever that matters.
pub fn for_each_instruction_set(mut test: impl FnMut(Instructions)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = lock(&TURN);
    for set in ALL.into_iter().filter(|set| set.is_available()) {
        FORCED.store(set as usize, Relaxed);
        test(set);
    }
    FORCED.store(usize::MAX, Relaxed);
}
