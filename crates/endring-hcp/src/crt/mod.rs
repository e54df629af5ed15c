//! Class polynomials by the Chinese remainder theorem.
//!
//! Modulo a prime with 4p = t² - v² D the class polynomial splits, and its roots are found from one
//! curve of trace ±t by walking along isogenies. The polynomial is rebuilt from enough such primes,
//! over Z or, by the explicit CRT, modulo any q without ever being held over Z. See Sutherland,
//! "Computing Hilbert class polynomials with the Chinese remainder theorem", and for invariants
//! Enge and Sutherland, "Class invariants by the CRT method".
//!
//! An [`Enumerator`] gives the roots modulo each prime, to [`class_polynomial`] here and to the CM
//! method.

mod by_orbits;
mod clocks;
mod combine;
mod cost;
mod enumerator;
mod height;
mod pass;
mod polynomial;
mod primes;
mod selection;
mod spares;
mod start;
mod variant;

pub use by_orbits::{OrbitBatch, OrbitPrime, Sweeps};
pub use cost::{build_seconds, check_time, estimate};
pub(crate) use cost::{search_seconds, setup_seconds, slowdown, start_seconds, walk_bytes};
pub use enumerator::{BATCH, Enumerator};
pub use height::{OrbitSize, ROUNDING_MARGIN, RootSizes, height_bound};
pub use pass::{Pass, PolynomialTask};
pub use polynomial::{SIGN_BITS, class_polynomial};
pub use primes::SplitPrime;
pub use selection::Selection;
pub(crate) use start::Starter;
