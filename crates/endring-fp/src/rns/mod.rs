//! Polynomials in a residue number system: modulo several primes that suit the transform.

pub(crate) mod basis;
pub(crate) mod digits;
pub(crate) mod power;
