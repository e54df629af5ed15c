//! Big integers, against malachite and naive algorithms.

mod factoring;
mod norms;
mod products;
mod rings;
