//! From integers modulo each prime of an enumerator to the integers themselves, over Z or modulo q.
//!
//! The integers are whatever a function `residues` makes of the roots modulo a prime: coefficients
//! of the class polynomial, or of a decomposition.

use std::sync::{Mutex, OnceLock};

use endring_core::internal::{lock, parallel};
use endring_core::{Context, Error, Result};
use endring_crt::{Crt, ExplicitCrt, PartialSums};
use endring_fp::Fp;
use itertools::Itertools;
use malachite::{Integer, Natural};

use super::enumerator::Enumerator;
use super::primes::SplitPrime;

/// Explicit CRT sums that threads add to. A thread makes its own only if all the others are in use.
pub(super) struct Accumulator<'a> {
    crt: &'a ExplicitCrt,
    count: usize,
    idle: Mutex<Vec<PartialSums>>,
}

impl<'a> Accumulator<'a> {
    pub fn new(crt: &'a ExplicitCrt, count: usize) -> Self {
        Self {
            crt,
            count,
            idle: Mutex::default(),
        }
    }

    fn take(&self) -> PartialSums {
        let free = lock(&self.idle).pop();
        free.unwrap_or_else(|| self.crt.sums(self.count))
    }

    /// Adds the residues modulo the prime at `index`.
    pub fn add(&self, index: usize, residues: &[u64]) -> Result<()> {
        let mut sums = self.take();
        self.crt.add(&mut sums, index, residues)?;
        lock(&self.idle).push(sums);
        Ok(())
    }

    pub fn total(self) -> Result<PartialSums> {
        let mut sums = self.take();
        lock(&self.idle)
            .iter()
            .try_for_each(|part| sums.merge(part))?;
        Ok(sums)
    }
}

impl Enumerator {
    /// The explicit CRT sums of `count` integers over the `primes`, which are those of `crt` from
    /// the position `first` on.
    pub fn sums(
        &self,
        (crt, count): (&ExplicitCrt, usize),
        (primes, first): (&[SplitPrime], usize),
        context: &Context,
        residues: impl Fn(&Fp, &[u64]) -> Result<Vec<u64>> + Sync,
    ) -> Result<PartialSums> {
        let sums = Accumulator::new(crt, count);
        self.for_each_prime(primes, context, &|at, field, roots| {
            sums.add(first + at, &residues(field, roots)?)
        })?;
        sums.total()
    }

    /// `count` integers over Z or in `[0, modulus)`, or `None` if one is visibly too large for the
    /// `primes`.
    pub fn integers(
        &self,
        primes: &[SplitPrime],
        (count, modulus): (usize, Option<&Natural>),
        context: &Context,
        residues: impl Fn(&Fp, &[u64]) -> Result<Vec<u64>> + Sync,
    ) -> Result<Option<Vec<Integer>>> {
        let values = primes.iter().map(SplitPrime::p).collect_vec();
        if let Some(q) = modulus {
            let crt = ExplicitCrt::new(&values, q)?;
            let sums = self.sums((&crt, count), (primes, 0), context, residues)?;
            let _phase = context.phase("Chinese remaindering", 0);
            let reduced = crt.finish(&sums).ok();
            return Ok(reduced.map(|all| all.into_iter().map(Integer::from).collect()));
        }
        let table = vec![OnceLock::new(); primes.len()];
        self.for_each_prime(primes, context, &|at, field, roots| {
            let stored = table[at].set(residues(field, roots)?);
            stored.map_err(|_| Error::internal("a CRT prime was visited twice"))
        })?;
        let table = table
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect_vec();
        let phase = context.phase("Chinese remaindering", count as u64);
        let crt = Crt::new(&values)?;
        let combine = |k: usize| {
            phase.advance(1)?;
            crt.combine(&table.iter().map(|row| row[k]).collect_vec())
        };
        parallel::try_map(0..count, 1, combine).map(Some)
    }
}
