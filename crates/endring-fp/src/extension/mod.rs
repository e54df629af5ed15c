//! The field F_p\[a\]/(f), for a prime p > 3 of any size.

mod field;
mod quotient;

pub use field::Fpn;
