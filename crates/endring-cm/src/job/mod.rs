//! Long computations, split into shards that run anywhere and in any order.
//!
//! The CRT primes are independent, and the explicit CRT needs only sums over them. A [`Job`] is plain
//! data that fixes every choice and deals out the primes; a [`Worker`] rebuilds from it what the
//! primes share, and computes, stores and merges the sums of [`Shard`]s.

mod balance;
mod description;
mod fold;
mod text;
mod worker;

pub use description::{Job, JobOutcome};
pub use fold::Fold;
pub use worker::{Shard, Worker};
