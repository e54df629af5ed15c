//! The field F_q for a prime q of any size.

mod cost;
mod field;
mod graeffe;
mod kernels;
mod quotient;
mod ring;
mod rns;

pub use cost::FieldCost;
pub use field::Fq;
pub(crate) use kernels::{add_row, schoolbook};
pub use quotient::{Quotient, QuotientElement, Substitution};
pub use ring::PolynomialRing;
