//! The search for a curve over F_p with a given trace, up to sign.
//!
//! This is the first step of the CRT method (Sutherland, "Computing Hilbert class polynomials with
//! the Chinese remainder theorem", section 3). Curves are drawn from a [`Family`] with prescribed
//! torsion, several vectors of them are tested at a time, and the trace of a survivor is then proved.
//!
//! There are two departures from the paper. Every family is one of Montgomery curves, which are
//! tested on the x-line with no square root, inversion or branch. And in place of points on X₁(N),
//! which need root finding once the genus is positive, the torsion is chosen by characters.

mod family;
mod first_curve;
mod parameters;
mod proof;
mod sieve;

pub use family::{Family, IsogenyClasses, valuation};
pub use first_curve::{LEAST_PRIME, find_curve};
