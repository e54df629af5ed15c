//! Parts of the recognition of class polynomials.

mod lazy;
mod resultant;
