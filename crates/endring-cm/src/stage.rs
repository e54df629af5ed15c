//! One pass over the CRT primes: steps 4 to 6 of Sutherland's Algorithm 1, or either of the two
//! passes of his Algorithm 2.

use std::ops::Range;
use std::sync::Arc;

use endring_core::{Context, Error, Result};
use endring_crt::internal::natural_mod;
use endring_crt::{ExplicitCrt, PartialSums};
use endring_fp::{FiniteField, Fp};
use endring_hcp::internal::{OrbitBatch, SplitPrime};
use itertools::Itertools;
use malachite::Natural;

use crate::orbits::{Orbits, decomposition_length, traces, v_coefficients, values_of_t};
use crate::plan::CurvePlan;
use crate::recipe::Step;
use crate::request::CmAlgorithm;
use crate::root::powers;
use crate::separator::Separator;

/// A step of a plan, with its primes.
pub(crate) struct Stage {
    plan: Arc<CurvePlan>,
    step: Step,
    primes: Vec<SplitPrime>,
    crt: ExplicitCrt,
    separator: Separator,
    /// In the second stage of Algorithm 2, each coordinate of the powers of y. The w_k are linear in
    /// the powers, so each coordinate has its own sums.
    powers: Vec<Vec<Natural>>,
}

/// The first entry of each list, then the second, and so on.
fn interleave(lists: &[Vec<u64>]) -> Vec<u64> {
    (0..lists[0].len())
        .flat_map(|k| lists.iter().map(move |list| list[k]))
        .collect()
}

impl Stage {
    pub(crate) fn new(
        plan: &Arc<CurvePlan>,
        step: Step,
        primes: Vec<SplitPrime>,
        context: &Context,
    ) -> Result<Self> {
        let (field, p) = (&plan.target.field, plan.target.p());
        let reduced = |root: &[Vec<Natural>; 2]| root.iter().flatten().all(|x| x < p);
        if step
            .root
            .as_ref()
            .is_some_and(|root| plan.recipe.algorithm != CmAlgorithm::Two || !reduced(root))
        {
            return Err(Error::invalid("the step does not belong to the plan"));
        }
        let coordinates = |[y, _]: &[Vec<Natural>; 2]| {
            let all = powers(field, &field.element(y), plan.subgroup.index);
            let coordinate = |c: usize| {
                all.iter()
                    .map(|t| t.get(c).cloned().unwrap_or_default())
                    .collect()
            };
            (0..field.degree()).map(coordinate).collect()
        };
        let powers = step.root.as_ref().map(coordinates).unwrap_or_default();
        Ok(Self {
            plan: Arc::clone(plan),
            crt: ExplicitCrt::new(&primes.iter().map(SplitPrime::p).collect_vec(), p)?,
            separator: plan.separator(&step, context),
            powers,
            step,
            primes,
        })
    }

    /// Takes `others` among the primes of the step, without computing modulo them.
    pub fn include(&mut self, others: &[SplitPrime]) -> Result<()> {
        self.crt
            .include(&others.iter().map(SplitPrime::p).collect_vec())
    }

    pub fn step(&self) -> &Step {
        &self.step
    }

    pub fn crt(&self) -> &ExplicitCrt {
        &self.crt
    }

    /// The number of integers in the sums.
    pub fn count(&self) -> usize {
        let (n, m) = (self.plan.subgroup.order, self.plan.subgroup.index);
        match self.plan.recipe.algorithm {
            CmAlgorithm::Two if self.step.root.is_some() => n * self.powers.len(),
            CmAlgorithm::Two => m,
            CmAlgorithm::Standard => n,
            _ => decomposition_length(n, &self.plan.subgroup.levels),
        }
    }

    /// The sums over the primes in `range`. Those of disjoint ranges can be merged.
    pub fn sums(&self, range: Range<usize>, context: &Context) -> Result<PartialSums> {
        let (walk, crt) = (&self.plan.walk, (&self.crt, self.count()));
        let primes = (&self.primes[range.clone()], range.start);
        match &self.plan.sweeps {
            Some(sweeps) => walk.orbit_sums(crt, primes, sweeps, context, &|batch| {
                self.residues_by_orbits(batch)
            }),
            None => walk.sums(crt, primes, context, |field, roots| {
                self.residues(field, roots, context)
            }),
        }
    }

    fn residues(&self, field: &Fp, roots: &[u64], context: &Context) -> Result<Vec<u64>> {
        let (subgroup, algorithm) = (&self.plan.subgroup, self.plan.recipe.algorithm);
        let roots = subgroup.orbits(field, roots, context)?;
        if algorithm == CmAlgorithm::Standard {
            return Ok(v_coefficients(field, roots));
        }
        if algorithm == CmAlgorithm::Two && self.step == Step::default() {
            return Ok(v_coefficients(field, traces(field, &roots, subgroup.order)));
        }
        let orbits = match &self.separator {
            Separator::Trace => Orbits::new(field, roots, subgroup.order, &[]),
            Separator::Coefficients(weights) => Orbits::new(field, roots, subgroup.order, weights),
            Separator::Sum(function) => {
                Orbits::with_function(field, roots, subgroup.order, function)
            }
        };
        Ok(match algorithm {
            CmAlgorithm::One | CmAlgorithm::Tower => orbits.decomposition(&subgroup.levels),
            _ if self.step.root.is_none() => orbits.v(),
            _ => {
                let coordinates = self
                    .reduced_powers(field)
                    .map(|powers| orbits.values_of_w(&powers));
                interleave(&coordinates.collect_vec())
            }
        })
    }

    /// Each coordinate of the powers of y, modulo a CRT prime.
    fn reduced_powers(&self, field: &Fp) -> impl Iterator<Item = Vec<u64>> {
        let reduce =
            |powers: &Vec<Natural>| powers.iter().map(|t| natural_mod(t, field.p())).collect();
        self.powers.iter().map(reduce)
    }

    /// The residues of Algorithm 2 for several primes, from one orbit at a time: section 4.3.3. The y_i
    /// come first, and in the second stage the orbits are listed again for the w_k.
    fn residues_by_orbits(&self, batch: &mut OrbitBatch) -> Result<Vec<Vec<u64>>> {
        let (primes, n) = (batch.primes, self.plan.subgroup.order);
        let orbit = |at: usize, roots: &[u64], weights: &[u64]| {
            Orbits::new(&primes[at].field, roots.to_vec(), n, weights)
        };
        let values = primes
            .iter()
            .map(|prime| traces(&prime.field, &prime.sums, 1));
        let mut values = values.collect_vec();
        if let Separator::Coefficients(weights) = &self.separator {
            batch.sweep(|at, i, roots| values[at][i] = orbit(at, roots, weights).values()[0])?;
        }
        let values = primes.iter().map(|prime| &prime.field).zip(values);
        if self.step.root.is_none() {
            return Ok(values
                .map(|(field, values)| v_coefficients(field, values))
                .collect());
        }
        let factors = |(field, values): (&Fp, Vec<u64>)| {
            let each = self
                .reduced_powers(field)
                .map(|powers| values_of_t(field, &values, &powers));
            each.collect_vec()
        };
        let factors = values.map(factors).collect_vec();
        let mut sums = vec![vec![vec![0; n]; self.powers.len()]; primes.len()];
        batch.sweep(|at, i, roots| {
            let orbit = orbit(at, roots, &[]);
            for (sums, factors) in sums[at].iter_mut().zip(&factors[at]) {
                orbit.add_multiples(sums, &factors[i..]);
            }
        })?;
        Ok(sums
            .iter()
            .map(|coordinates| interleave(coordinates))
            .collect())
    }

    /// The integers modulo the characteristic, from the sums over all the primes.
    pub fn finish(&self, sums: PartialSums, context: &Context) -> Result<Vec<Natural>> {
        context.note(format_args!(
            "CRT data: {} integers, {} bytes",
            self.count(),
            sums.bytes()
        ));
        self.crt.finish(&sums)
    }
}
