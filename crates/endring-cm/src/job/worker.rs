//! Computing, storing and merging the shards of a job.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use endring_core::{Context, Error, Result};
use endring_crt::{ExplicitCrt, PartialSums};
use endring_hcp::internal::{Enumerator, Pass};

use super::description::{Job, JobOutcome, Task};
use crate::algorithms::Next;
use crate::choice::{check_reach, check_size};
use crate::curve::CmCurve;
use crate::plan::CurvePlan;
use crate::recipe::Step;
use crate::request::CmAlgorithm;
use crate::stage::Stage;

/// The partial explicit-CRT sums over the first primes of one shard.
#[derive(Clone, Debug)]
pub struct Shard {
    /// Tells jobs apart within one process.
    job: u64,
    index: usize,
    done: usize,
    size: usize,
    pub(super) sums: PartialSums,
}

impl Shard {
    /// Which shard of its job this is, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The number of primes in the sums.
    pub fn primes_done(&self) -> usize {
        self.done
    }

    /// Whether the sums hold all the shard's primes.
    pub fn is_finished(&self) -> bool {
        self.done == self.size
    }
}

/// The little-endian words of `head`, and then of `sums`.
pub(super) fn to_bytes(head: impl IntoIterator<Item = usize>, sums: &[u64]) -> Vec<u8> {
    let mut words = Vec::from_iter(head.into_iter().map(|word| (word as u64).to_le_bytes()));
    words.extend(sums.iter().map(|word| word.to_le_bytes()));
    words.into_flattened()
}

/// The little-endian words of `bytes`, if they are whole.
pub(super) fn to_words(bytes: &[u8]) -> Option<Vec<u64>> {
    let (words, rest) = bytes.as_chunks();
    rest.is_empty()
        .then(|| words.iter().copied().map(u64::from_le_bytes).collect())
}

enum Engine {
    Polynomial(Box<Pass>),
    Curve(Arc<CurvePlan>, Box<Stage>),
}

/// A [`Job`] that is ready to run, under the seed that it was planned with.
pub struct Worker {
    pub(super) job: Job,
    pub(super) identity: u64,
    /// Where each shard's primes start in the list of all.
    starts: Vec<usize>,
    engine: Engine,
    /// The primes that a thread walks at once.
    batch: usize,
    context: Context,
}

impl fmt::Debug for Worker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Worker")
            .field("job", &self.job)
            .finish_non_exhaustive()
    }
}

impl Worker {
    /// Rebuilds what the primes of `job` share. The observer of `context` can cancel any later call.
    pub fn new(job: Job, context: &Context) -> Result<Self> {
        let context = context.clone().with_stored_seed(job.seed);
        match &job.task {
            Task::Curve(_, recipe, _) if recipe.algorithm == CmAlgorithm::Two => {
                check_size(job.discriminant())?
            }
            _ => check_reach(job.discriminant(), &context)?,
        }
        let walk =
            Enumerator::with_norms(job.discriminant(), job.invariant(), &job.norms, &context)?;
        let batch = walk.batch_size(&context);
        if let Some(sum) = &job.root_sum {
            walk.set_root_sum(sum.clone());
        }
        let (mut primes, mut starts) = (Vec::new(), Vec::new());
        for share in &job.shares {
            starts.push(primes.len());
            primes.extend(&share.primes);
        }
        let engine = match &job.task {
            Task::Polynomial(task) => {
                Engine::Polynomial(Box::new(Pass::new(task.clone(), walk, &primes, &context)?))
            }
            Task::Curve(target, recipe, step) => {
                let primes = walk.split_primes(&primes)?;
                let plan =
                    Arc::new(CurvePlan::new(target.clone(), *recipe, walk)?.fitted(&context)?);
                let stage = Stage::new(&plan, step.clone(), primes, &context)?;
                Engine::Curve(plan, Box::new(stage))
            }
        };
        let mut hasher = DefaultHasher::new();
        job.to_string().hash(&mut hasher);
        Ok(Self {
            identity: hasher.finish(),
            job,
            starts,
            engine,
            batch,
            context,
        })
    }

    /// Shard `index`, with no prime done.
    pub fn start(&self, index: usize) -> Result<Shard> {
        let (crt, count) = self.crt();
        Ok(Shard {
            job: self.identity,
            index,
            done: 0,
            size: self.size(index)?,
            sums: crt.sums(count),
        })
    }

    /// Adds the primes that are expected to take `time`, and at least a vector of them for each
    /// thread. After an error, cancellation included, `shard` is as it was.
    pub fn advance(&self, shard: &mut Shard, time: Duration) -> Result<()> {
        self.check_own(shard)?;
        let threads = rayon::current_num_threads();
        let each = self.job.shares[shard.index].milliseconds.max(1) as f64
            / 1e3
            / shard.size.max(1) as f64;
        let count = self
            .batches(time, each)
            .saturating_mul(threads * self.batch)
            .min(shard.size - shard.done);
        if count > 0 {
            let first = self.starts[shard.index] + shard.done;
            shard.sums.merge(&self.sums(first..first + count)?)?;
            shard.done += count;
        }
        Ok(())
    }

    /// `shard` as bytes, which later versions will load too. They do not name their job, and carry
    /// no checksum: whoever keeps them must see to both.
    pub fn store(&self, shard: &Shard) -> Vec<u8> {
        to_bytes([shard.index, shard.done], &self.crt().0.export(&shard.sums))
    }

    /// The inverse of [`store`](Self::store).
    pub fn load(&self, bytes: &[u8]) -> Result<Shard> {
        let words = to_words(bytes).unwrap_or_default();
        let [index, done, words @ ..] = &words[..] else {
            return Err(Error::invalid("the stored shard is cut short"));
        };
        let [index, done] = [index, done].map(|&word| usize::try_from(word).unwrap_or(usize::MAX));
        let (size, (crt, count)) = (self.size(index)?, self.crt());
        if done > size {
            return Err(Error::invalid(format!(
                "shard {index} has {size} primes, but the stored one has {done}"
            )));
        }
        Ok(Shard {
            job: self.identity,
            index,
            done,
            size,
            sums: crt.import(words, count, done)?,
        })
    }

    /// The length of a [stored](Self::store) shard. A stored fold has at most 8 bytes more for each shard.
    pub fn stored_bytes(&self) -> u64 {
        let (crt, count) = self.crt();
        8 * (2 + count as u64 * crt.export(&crt.sums(1)).len() as u64)
    }

    /// The estimated peak memory of a run on the threads of the current pool.
    pub fn memory_bytes(&self) -> u64 {
        match &self.engine {
            Engine::Polynomial(pass) => pass.bytes() as u64,
            Engine::Curve(plan, _) => plan.bytes() as u64,
        }
    }

    /// The time that the job takes here over that of [`Job::shard_times`], which is the same on every
    /// machine. It is measured on one thread, by computing typical primes for about `time`, and at least
    /// a vector of them.
    pub fn pace(&self, time: Duration) -> Result<f64> {
        let (sizes, seconds) = (self.job.shard_sizes(), self.job.shard_times());
        let total: usize = sizes.iter().sum();
        let each = seconds
            .iter()
            .map(Duration::as_secs_f64)
            .sum::<f64>()
            .max(1e-3)
            / total as f64;
        let count = self
            .batches(time, each)
            .saturating_mul(self.batch)
            .min(total);
        // Each shard has its cheapest primes first.
        let middle = self.starts[sizes.len() / 2] + sizes[sizes.len() / 2] / 2;
        let first = middle.saturating_sub(count / 2).min(total - count);
        self.sums(first..first)?;
        let start = Instant::now();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let pool =
            pool.map_err(|error| Error::internal(format!("cannot start a thread: {error}")))?;
        pool.install(|| self.sums(first..first + count))?;
        Ok(start.elapsed().as_secs_f64() / (each * count as f64))
    }

    /// The vectors of primes that fill `time`, if a prime takes `each` seconds, or at least one.
    fn batches(&self, time: Duration, each: f64) -> usize {
        (time.as_secs_f64() / each / self.batch as f64).max(1.0) as usize
    }

    /// The result from the sums over all the primes, or the job that has to follow.
    pub(super) fn outcome(&self, sums: PartialSums) -> Result<JobOutcome> {
        let (shards, context) = (self.starts.len(), &self.context);
        match &self.engine {
            Engine::Polynomial(pass) => match pass.finish(&sums, context)? {
                Some(polynomial) => Ok(JobOutcome::ClassPolynomial(polynomial)),
                None => {
                    let modulus = pass.task().modulus.as_ref();
                    Job::for_polynomial(pass.enumerator(), modulus, shards, context)
                        .map(JobOutcome::Next)
                }
            },
            Engine::Curve(plan, stage) => {
                let mut values = Some(stage.finish(sums, context)?);
                match plan.resume(
                    stage.step().clone(),
                    &mut |_: &Step| Ok(values.take()),
                    context,
                )? {
                    Next::Done(curve) => Ok(JobOutcome::Curve(CmCurve(curve))),
                    Next::Step(step) => {
                        Job::for_step(plan, step, shards, context).map(JobOutcome::Next)
                    }
                }
            }
        }
    }

    pub(super) fn size(&self, index: usize) -> Result<usize> {
        let share = self.job.shares.get(index).ok_or_else(|| {
            Error::invalid(format!(
                "there is no shard {index}: they run from 0 to {}",
                self.starts.len() - 1
            ))
        })?;
        Ok(share.primes.len())
    }

    pub(super) fn check_own(&self, shard: &Shard) -> Result<()> {
        if shard.job != self.identity {
            return Err(Error::invalid(format!(
                "shard {} belongs to another job",
                shard.index
            )));
        }
        Ok(())
    }

    /// The CRT, and the number of integers that it finds.
    pub(super) fn crt(&self) -> (&ExplicitCrt, usize) {
        match &self.engine {
            Engine::Polynomial(pass) => pass.crt(),
            Engine::Curve(_, stage) => (stage.crt(), stage.count()),
        }
    }

    fn sums(&self, range: Range<usize>) -> Result<PartialSums> {
        // A step is too short to be worth a report of its own.
        let quiet = self.context.silent();
        match &self.engine {
            Engine::Polynomial(pass) => pass.sums(range, &quiet),
            Engine::Curve(_, stage) => stage.sums(range, &quiet),
        }
    }
}

#[cfg(test)]
mod tests {
    use endring_core::Proof;
    use endring_hcp::{ClassPolynomialOptions, class_polynomial};
    use endring_invariant::Invariant;
    use endring_qform::Discriminant;

    use super::*;

    #[test]
    fn a_stored_heuristic_bound_keeps_its_label_or_gives_way_to_the_proved_one() {
        let (d, context) = (Discriminant::new(-431_999).unwrap(), Context::new());
        let whole = ClassPolynomialOptions::default().with_invariant(Invariant::Weber(8));
        for options in [whole.clone(), whole.with_modulus(1000_u32.into())] {
            let expected = class_polynomial(d, &options, &context).unwrap();
            for (is_short, proof) in [(false, Proof::Heuristic), (true, Proof::Unconditional)] {
                let mut job = Job::for_class_polynomial(d, &options, 1, &context).unwrap();
                assert!(job.is_last_stage());
                let (Task::Polynomial(task), primes) = (&mut job.task, &mut job.shares[0].primes)
                else {
                    panic!()
                };
                let walk = Enumerator::new(d, task.invariant, &context).unwrap();
                let more = walk.select_primes(2 * task.height, &context).unwrap();
                let unused = more
                    .iter()
                    .map(|prime| prime.p())
                    .filter(|p| !primes.contains(p));
                task.spares = unused.take(2).collect();
                if is_short {
                    task.height /= 2;
                    primes.truncate(primes.len() / 2);
                }
                let (mut outcome, mut stages) = (JobOutcome::Next(job), 0);
                while let JobOutcome::Next(job) = outcome {
                    let worker = Worker::new(job.to_string().parse().unwrap(), &context).unwrap();
                    let mut shard = worker.start(0).unwrap();
                    worker.advance(&mut shard, Duration::MAX).unwrap();
                    outcome = worker.merge([Ok::<_, Error>(shard)]).unwrap();
                    stages += 1;
                }
                let JobOutcome::ClassPolynomial(found) = outcome else {
                    panic!()
                };
                assert_eq!(found.coefficients(), expected.coefficients());
                assert_eq!((found.proof(), stages), (proof, 1 + u8::from(is_short)));
            }
        }
    }
}
