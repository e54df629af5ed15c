//! The library against the fixtures, the papers and naive algorithms.
//! It is one binary, as each costs a link.

mod class_polynomials;
mod cm;
mod curves;
mod finite;
mod identify;
mod isogeny;
mod lists;
mod modular_polynomials;
