//! The image of an integer polynomial's roots under a chain of simple maps, modulo many primes.
//!
//! Each map costs a few polynomial products, so a change of variable of high degree is cheap when
//! it factors into them. The primes are free to choose: they are just below 2^49 and suit the
//! number-theoretic transform. Each lane works modulo its own prime, through the whole chain.

mod batch;
mod chain;
mod cubics;
mod tables;

pub use batch::RootMap;
pub use chain::RootChain;
