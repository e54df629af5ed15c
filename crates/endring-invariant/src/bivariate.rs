//! Integer polynomials in two variables, and the cache that keeps them for the life of the process.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use endring_core::Result;
use endring_core::internal::lock;
use endring_fp::Fp;
use malachite::Integer;

/// A dense polynomial in X and Y.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bivariate {
    rows: Vec<Vec<Integer>>,
}

impl Bivariate {
    /// From its [`rows`](Self::rows).
    pub fn new(rows: Vec<Vec<Integer>>) -> Self {
        Self { rows }
    }

    /// Row i, column k holds the coefficient of X^i Y^k. All rows have the same length.
    pub fn rows(&self) -> &[Vec<Integer>] {
        &self.rows
    }

    /// The rows modulo p.
    pub fn reduce(&self, field: &Fp) -> Vec<Vec<u64>> {
        let reduce = |row: &Vec<Integer>| row.iter().map(|c| field.reduce_integer(c)).collect();
        self.rows.iter().map(reduce).collect()
    }
}

/// Polynomials that were computed once, by key.
#[derive(Debug, Default)]
pub struct Cache<K>(Mutex<BTreeMap<K, Arc<Bivariate>>>);

impl<K: Ord> Cache<K> {
    /// An empty cache.
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// The polynomial of `key`, if it is known.
    pub fn get(&self, key: &K) -> Option<Arc<Bivariate>> {
        let map = lock(&self.0);
        map.get(key).cloned()
    }

    /// The lock is not held during `compute`: a rayon thread that waits inside it may pick up a job
    /// that asks for the same key. Two threads may therefore both compute a value.
    pub fn get_or_compute(
        &self,
        key: K,
        compute: impl FnOnce() -> Result<Bivariate>,
    ) -> Result<Arc<Bivariate>> {
        if let Some(known) = self.get(&key) {
            return Ok(known);
        }
        let value = Arc::new(compute()?);
        let mut map = lock(&self.0);
        Ok(map.entry(key).or_insert(value).clone())
    }
}
