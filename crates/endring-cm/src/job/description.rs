//! A job as plain data, and its planning.

use std::time::Duration;

use endring_core::{Context, Error, Result};
use endring_hcp::internal::{Enumerator, PolynomialTask, build_seconds};
use endring_hcp::{ClassPolynomial, ClassPolynomialMethod as Method, ClassPolynomialOptions};
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use malachite::{Integer, Natural};

use super::balance::{Share, deal};
use crate::choice::check_reach;
use crate::curve::CmCurve;
use crate::plan::CurvePlan;
use crate::recipe::{Recipe, Step};
use crate::request::{CmAlgorithm, CurveRequest};
use crate::target::Target;

/// The most shards of a job.
const MOST_SHARDS: usize = 100_000;

/// One stage of a computation, with every choice fixed and the CRT primes dealt into shards.
///
/// `Display` and `FromStr` give a text form, which later versions will read too.
///
/// ```
/// use endring_cm::{ClassPolynomialOptions, Context, Discriminant, Job, JobOutcome, Worker};
///
/// let (d, context) = (Discriminant::new(-71)?, Context::new());
/// let options = ClassPolynomialOptions::default().with_modulus(107_u32.into());
/// let text = Job::for_class_polynomial(d, &options, 3, &context)?.to_string();
///
/// // Each of these could run on another machine.
/// let mut stored = Vec::new();
/// for index in 0..3 {
///     let worker = Worker::new(text.parse()?, &context)?;
///     let mut shard = worker.start(index)?;
///     worker.advance(&mut shard, std::time::Duration::MAX)?;
///     stored.push(worker.store(&shard));
/// }
///
/// let worker = Worker::new(text.parse()?, &context)?;
/// let outcome = worker.merge(stored.iter().map(|bytes| worker.load(bytes)))?;
/// let JobOutcome::ClassPolynomial(h) = outcome else { panic!("H_D has one stage") };
/// assert_eq!(h.coefficients(), [19, 30, 29, 46, 73, 93, 72, 1]);
/// # Ok::<(), endring_cm::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub(super) seed: u64,
    pub(super) task: Task,
    /// The degrees of the isogenies, which fix how the roots are numbered.
    pub(super) norms: Vec<u64>,
    /// The sum of the roots, if it is needed to tell x from -x and ±1/x.
    pub(super) root_sum: Option<Integer>,
    pub(super) shares: Vec<Share>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Task {
    Polynomial(PolynomialTask),
    Curve(Target, Recipe, Step),
}

/// What the merged shards of a [`Job`] give.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JobOutcome {
    /// The result of [`Job::for_class_polynomial`].
    ClassPolynomial(ClassPolynomial),
    /// The result of [`Job::for_curve`].
    Curve(CmCurve),
    /// Another stage has to run, with as many shards.
    Next(Job),
}

impl Job {
    /// Splits the work of [`class_polynomial`](endring_hcp::class_polynomial) into `shards`. A job
    /// always uses the CRT engine, so `options` may name no other.
    pub fn for_class_polynomial(
        d: Discriminant,
        options: &ClassPolynomialOptions,
        shards: usize,
        context: &Context,
    ) -> Result<Self> {
        check_shards(shards)?;
        if !matches!(options.method(), Method::Auto | Method::Crt) {
            return Err(Error::invalid(format!(
                "a job runs the CRT engine, and cannot split the method {}",
                options.method()
            )));
        }
        let (invariant, modulus) = options.resolve(d)?;
        check_reach(d, context)?;
        Self::for_polynomial(
            &Enumerator::new(d, invariant, context)?,
            modulus,
            shards,
            context,
        )
    }

    pub(super) fn for_polynomial(
        walk: &Enumerator,
        modulus: Option<&Natural>,
        shards: usize,
        context: &Context,
    ) -> Result<Self> {
        let (task, primes) = PolynomialTask::new(walk, modulus, context)?;
        Ok(Self {
            seed: context.seed(),
            task: Task::Polynomial(task),
            norms: walk.norms(),
            root_sum: walk.root_sum(context)?,
            shares: deal(&primes, build_seconds(walk.degree() as f64), shards),
        })
    }

    /// Splits the work of [`cm_curve`](crate::cm_curve) into `shards`. The field must be a prime
    /// field.
    pub fn for_curve(request: &CurveRequest, shards: usize, context: &Context) -> Result<Self> {
        check_shards(shards)?;
        if request.decomposition.is_some() {
            return Err(Error::invalid(
                "a decomposition leaves no work to split into shards; build the curve directly",
            ));
        }
        if request.field_degree()? > 1 {
            return Err(Error::limit(
                "a job is limited to prime fields; build a curve over an extension directly, or split the \
                 class polynomial modulo the characteristic into shards",
            ));
        }
        let plan = CurvePlan::choose(Target::resolve(request, context)?, request, context)?;
        if let Some(seconds) = plan.seconds() {
            context.estimate(seconds, plan.bytes());
        }
        Self::for_step(&plan, Step::default(), shards, context)
    }

    pub(super) fn for_step(
        plan: &CurvePlan,
        step: Step,
        shards: usize,
        context: &Context,
    ) -> Result<Self> {
        let primes = plan.selection(&step, context)?.all(context)?;
        Ok(Self {
            seed: context.seed(),
            norms: plan.walk.norms(),
            root_sum: plan.walk.root_sum(context)?,
            shares: deal(&primes, plan.build_seconds(&step), shards),
            task: Task::Curve(plan.target.clone(), plan.recipe, step),
        })
    }

    /// The discriminant.
    pub fn discriminant(&self) -> Discriminant {
        match &self.task {
            Task::Polynomial(polynomial) => polynomial.d,
            Task::Curve(target, ..) => target.discriminant,
        }
    }

    /// The class invariant.
    pub fn invariant(&self) -> Invariant {
        match &self.task {
            Task::Polynomial(polynomial) => polynomial.invariant,
            Task::Curve(_, recipe, _) => recipe.invariant,
        }
    }

    /// The number of CRT primes in each shard.
    pub fn shard_sizes(&self) -> Vec<usize> {
        self.shares.iter().map(|share| share.primes.len()).collect()
    }

    /// The estimated time of each shard on one thread.
    pub fn shard_times(&self) -> Vec<Duration> {
        self.shares
            .iter()
            .map(|share| Duration::from_millis(share.milliseconds))
            .collect()
    }

    /// Whether the merge always gives [`JobOutcome::Next`]: this is the first stage of Algorithm 2.
    pub fn needs_next_stage(&self) -> bool {
        matches!(&self.task, Task::Curve(_, recipe, step) if recipe.algorithm == CmAlgorithm::Two && step.root.is_none())
    }

    /// Whether the merge never gives [`JobOutcome::Next`]. Besides Algorithm 2, it does so on rare
    /// occasions: when V has no simple root, or a stored job has a heuristic height bound that fails
    /// its check.
    pub fn is_last_stage(&self) -> bool {
        match &self.task {
            Task::Polynomial(polynomial) => polynomial.spares.is_empty(),
            Task::Curve(_, recipe, step) => {
                recipe.algorithm == CmAlgorithm::Standard || step.root.is_some()
            }
        }
    }
}

pub(super) fn check_shards(shards: usize) -> Result<()> {
    match shards {
        0 => Err(Error::invalid("a job needs at least one shard")),
        1..=MOST_SHARDS => Ok(()),
        _ => Err(Error::limit(format!(
            "a job is limited to {MOST_SHARDS} shards"
        ))),
    }
}
