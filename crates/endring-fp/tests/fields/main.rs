//! The fields and their polynomials, against naive algorithms. It is one binary, as each costs a link.

mod extensions;
mod polynomials;
mod quotients;
mod root_maps;
