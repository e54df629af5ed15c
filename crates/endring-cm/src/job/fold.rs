//! The sums of several finished shards, in the space of one.

use std::collections::BTreeSet;

use endring_core::{Error, Result};
use endring_crt::PartialSums;

use super::description::JobOutcome;
use super::worker::{Shard, Worker, to_bytes, to_words};

/// Finished [`Shard`]s that have been added up. A fold takes as much room as one shard, so a job need not
/// keep them all until its merge.
///
/// ```
/// use endring_cm::{ClassPolynomialOptions, Context, Discriminant, Job, JobOutcome, Worker};
///
/// let (d, context) = (Discriminant::new(-71)?, Context::new());
/// let options = ClassPolynomialOptions::default().with_modulus(107_u32.into());
/// let worker = Worker::new(Job::for_class_polynomial(d, &options, 3, &context)?, &context)?;
///
/// let mut stored = worker.store_fold(&worker.start_fold());
/// for index in [2, 0, 1] {
///     let (mut shard, mut fold) = (worker.start(index)?, worker.load_fold(&stored)?);
///     worker.advance(&mut shard, std::time::Duration::MAX)?;
///     worker.fold(&mut fold, &shard)?;
///     stored = worker.store_fold(&fold);
/// }
///
/// let JobOutcome::ClassPolynomial(h) = worker.finish(worker.load_fold(&stored)?)? else { panic!() };
/// assert_eq!(h.coefficients(), [19, 30, 29, 46, 73, 93, 72, 1]);
/// # Ok::<(), endring_cm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fold {
    job: u64,
    shards: BTreeSet<usize>,
    sums: PartialSums,
}

impl Fold {
    /// The indices of its shards, ascending.
    pub fn shards(&self) -> impl Iterator<Item = usize> {
        self.shards.iter().copied()
    }
}

impl Worker {
    /// The fold of no shards.
    pub fn start_fold(&self) -> Fold {
        let (crt, count) = self.crt();
        Fold {
            job: self.identity,
            shards: BTreeSet::new(),
            sums: crt.sums(count),
        }
    }

    /// Adds a finished `shard` that is not yet in `fold`. After an error, `fold` is as it was.
    pub fn fold(&self, fold: &mut Fold, shard: &Shard) -> Result<()> {
        self.check_own_fold(fold)?;
        self.check_own(shard)?;
        let index = shard.index();
        if !shard.is_finished() {
            return Err(Error::invalid(format!("shard {index} is not finished")));
        }
        if !fold.shards.insert(index) {
            return Err(Error::invalid(format!("shard {index} was given twice")));
        }
        fold.sums.merge(&shard.sums)
    }

    /// `fold` as bytes, under the same terms as [`store`](Self::store).
    pub fn store_fold(&self, fold: &Fold) -> Vec<u8> {
        let head = [fold.shards.len()].into_iter().chain(fold.shards());
        to_bytes(head, &self.crt().0.export(&fold.sums))
    }

    /// The inverse of [`store_fold`](Self::store_fold).
    pub fn load_fold(&self, bytes: &[u8]) -> Result<Fold> {
        let words = to_words(bytes).unwrap_or_default();
        let size = |&word: &u64| usize::try_from(word).unwrap_or(usize::MAX);
        let parts = words
            .split_first()
            .and_then(|(count, rest)| rest.split_at_checked(size(count)));
        let Some((indices, words)) = parts.filter(|parts| parts.0.is_sorted_by(|a, b| a < b))
        else {
            return Err(Error::invalid("the stored fold is cut short or malformed"));
        };
        let shards: BTreeSet<usize> = indices.iter().map(size).collect();
        let primes = shards
            .iter()
            .map(|&index| self.size(index))
            .sum::<Result<usize>>()?;
        let (crt, count) = self.crt();
        Ok(Fold {
            job: self.identity,
            shards,
            sums: crt.import(words, count, primes)?,
        })
    }

    /// The result from the fold of all shards, or the job that has to follow.
    pub fn finish(&self, fold: Fold) -> Result<JobOutcome> {
        self.check_own_fold(&fold)?;
        match (0..self.job.shares.len()).find(|index| !fold.shards.contains(index)) {
            Some(index) => Err(Error::invalid(format!("shard {index} is missing"))),
            None => self.outcome(fold.sums),
        }
    }

    /// The result from every finished shard, once each and in any order. They are held one at a time.
    pub fn merge<E: From<Error>>(
        &self,
        shards: impl IntoIterator<Item = std::result::Result<Shard, E>>,
    ) -> std::result::Result<JobOutcome, E> {
        let mut fold = self.start_fold();
        for shard in shards {
            self.fold(&mut fold, &shard?)?;
        }
        Ok(self.finish(fold)?)
    }

    fn check_own_fold(&self, fold: &Fold) -> Result<()> {
        match fold.job == self.identity {
            true => Ok(()),
            false => Err(Error::invalid("the fold belongs to another job")),
        }
    }
}
