//! Everything that is fixed before the first CRT prime.
//!
//! A computation is a sequence of [`Step`]s. Each takes a list of primes, which with the plan makes a
//! stage; the sums of a stage over all its primes give the next step or the curve.

use endring_core::{Context, Error, Result, Setting};
use endring_hcp::internal::{Enumerator, RootSizes, SIGN_BITS, Selection, Sweeps};

use crate::cost::Shape;
use crate::height::Heights;
use crate::recipe::{Recipe, Step};
use crate::request::CmAlgorithm;
use crate::separator::Separator;
use crate::subgroup::Subgroup;
use crate::sweeps;
use crate::target::Target;

/// A target, and how to reach it.
pub(crate) struct CurvePlan {
    pub(crate) target: Target,
    pub(crate) recipe: Recipe,
    pub(crate) walk: Enumerator,
    pub(crate) subgroup: Subgroup,
    /// Set if the roots modulo a prime are not all held.
    pub(crate) sweeps: Option<Sweeps>,
    /// The heights for s = -e_1 and the estimated time, if choosing the plan found them.
    estimate: Option<(Heights, f64)>,
}

impl CurvePlan {
    /// Rebuilds a plan that was chosen before. This evaluates no invariant and selects no prime.
    pub fn new(target: Target, recipe: Recipe, walk: Enumerator) -> Result<Self> {
        let subgroup = Subgroup::for_algorithm(&walk, recipe.subgroup_order, recipe.algorithm)?;
        if recipe.algorithm == CmAlgorithm::Auto
            || recipe.algorithm == CmAlgorithm::Standard && subgroup.index > 1
        {
            return Err(Error::invalid("the algorithm does not fit the subgroup"));
        }
        Ok(Self::from_parts(target, recipe, walk, subgroup, None))
    }

    pub(crate) fn from_parts(
        target: Target,
        recipe: Recipe,
        walk: Enumerator,
        subgroup: Subgroup,
        estimate: Option<(Heights, f64)>,
    ) -> Self {
        Self {
            target,
            recipe,
            walk,
            subgroup,
            sweeps: None,
            estimate,
        }
    }

    pub(crate) fn shape(&self) -> Shape {
        let (order, levels) = (self.subgroup.order, self.subgroup.levels.clone());
        Shape::over(&self.target.field, order, levels)
    }

    pub(crate) fn separator(&self, step: &Step, context: &Context) -> Separator {
        Separator::new(step.attempt, self.recipe.algorithm, &self.subgroup, context)
    }

    /// The estimated one-thread time by CRT, if this plan was chosen and not rebuilt.
    pub fn seconds(&self) -> Option<f64> {
        self.estimate.map(|(_, seconds)| seconds)
    }

    /// The estimated peak memory.
    pub fn bytes(&self) -> f64 {
        match &self.sweeps {
            Some(Sweeps {
                walk,
                workers,
                lanes,
            }) => self
                .shape()
                .sweep_bytes(walk.orbits_held(), [*workers, *lanes]),
            None => self
                .shape()
                .bytes(self.recipe.algorithm, rayon::current_num_threads()),
        }
    }

    /// The plan as it fits the memory budget, or its refusal. Algorithm 2 can take one orbit at a time.
    pub fn fitted(mut self, context: &Context) -> Result<Self> {
        if self.recipe.algorithm == CmAlgorithm::Two
            && self.bytes() > context.memory_budget() as f64
        {
            self.sweeps = sweeps::fit(
                &self.walk,
                &self.shape(),
                rayon::current_num_threads(),
                context,
            )?;
        }
        if let Some(Sweeps {
            walk,
            workers,
            lanes,
        }) = &self.sweeps
        {
            let held = walk.orbits_held();
            context.note(format_args!(
                "one orbit at a time: {workers} of the threads, each with {held} orbits modulo up to {lanes} primes"
            ));
        }
        self.check_memory(context).map(|()| self)
    }

    fn check_memory(&self, context: &Context) -> Result<()> {
        let (d, algorithm) = (self.target.discriminant, self.recipe.algorithm);
        let way_out = if algorithm == CmAlgorithm::Two {
            "use fewer threads, or another subgroup"
        } else {
            "use algorithm 2, or fewer threads"
        };
        context
            .check_memory(
                format_args!("algorithm {algorithm} for the discriminant {d}"),
                self.bytes(),
                way_out,
            )
            .map_err(|error| match algorithm {
                CmAlgorithm::Two => error,
                _ => error.with_setting(Setting::Algorithm),
            })
    }

    /// The time that a prime of `step` takes beyond its own [`SplitPrime::seconds`].
    pub fn build_seconds(&self, step: &Step) -> f64 {
        let walks = self.sweeps.as_ref().map_or(0.0, sweeps::mean_seconds);
        walks + self.shape().build_seconds(self.recipe.algorithm)[usize::from(step.root.is_some())]
    }

    /// Enough primes for the proved height bound of `step`, cheapest first.
    pub fn selection(&self, step: &Step, context: &Context) -> Result<Selection<'_>> {
        let heights = match self.estimate {
            Some((heights, _)) if step.attempt == 0 => heights,
            _ => {
                let forms = self
                    .sweeps
                    .is_none()
                    .then(|| self.walk.presentation().forms());
                let sizes = RootSizes::new(&self.walk, forms.as_deref(), context)?;
                Heights::new(&sizes, &self.subgroup, &self.separator(step, context))?
            }
        };
        let bits = self.shape().stage_bits(self.recipe.algorithm, heights)
            [usize::from(step.root.is_some())];
        context.note(format_args!("height bound: {bits} bits"));
        Ok(self
            .walk
            .selection(bits + SIGN_BITS, self.build_seconds(step)))
    }
}
