//! The algorithms of Sutherland, "Accelerating the CM method", with the paper's step numbers.
//!
//! Each takes its passes over the CRT primes from a function. In one process that computes them. The
//! merge of a job has only its own pass, and the algorithm then stops at the step that it needs next.

use std::sync::Arc;

use endring_core::{Context, Error, Proof, Result, Setting};
use endring_fp::FiniteField;
use malachite::Natural;

use crate::curve::ExtensionCmCurve;
use crate::plan::CurvePlan;
use crate::recipe::Step;
use crate::request::CmAlgorithm;
use crate::root::{Element, descend, embed, simple_root};
use crate::stage::Stage;

/// Choices of s before the search for a simple root of V is given up.
const MOST_ATTEMPTS: u32 = 24;
/// The fewest CRT primes that are held at once.
const LEAST_PART: usize = if cfg!(test) { 8 } else { 1024 };

/// The integers that a step computes, modulo the characteristic, if they can be had now.
type Passes<'a> = &'a mut dyn FnMut(&Step) -> Result<Option<Vec<Natural>>>;

/// Where an algorithm ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Next<T> {
    /// At a step whose pass it did not get.
    Step(Step),
    Done(T),
}

/// A factor of the class polynomial over F_q.
type Factor = Next<Vec<Element>>;

/// The standard method: the class polynomial itself.
fn standard(plan: &CurvePlan, step: Step, pass: Passes) -> Result<Factor> {
    Ok(match pass(&step)? {
        Some(lower) => Next::Done([embed(lower), vec![plan.target.field.constant(1)]].concat()),
        None => Next::Step(step),
    })
}

/// Sutherland's Algorithm 1 up to U(X, y), and the tower, which repeats its steps 7 and 8.
fn algorithm_1(plan: &CurvePlan, first: Step, pass: Passes, context: &Context) -> Result<Factor> {
    // Steps 2 and 3: s and the height bound follow from the attempt.
    for attempt in first.attempt..MOST_ATTEMPTS {
        let step = Step {
            attempt,
            root: None,
        };
        // Steps 4 to 6.
        let Some(decomposition) = pass(&step)? else {
            return Ok(Next::Step(step));
        };
        // Steps 7 and 8.
        if let Some(factor) = descend(
            &plan.target.field,
            decomposition,
            &plan.subgroup.levels,
            context,
        )? {
            return Ok(Next::Done(factor));
        }
        context.note("V has no simple root modulo q: taking a random s");
    }
    Err(no_simple_root())
}

/// Sutherland's Algorithm 2 up to U(X, y), in the form of his section 4.4.
fn algorithm_2(
    plan: &CurvePlan,
    mut step: Step,
    pass: Passes,
    context: &Context,
) -> Result<Factor> {
    let field = &plan.target.field;
    while step.attempt < MOST_ATTEMPTS {
        // Steps 1 to 5 give V, and once there is a root, steps 7 and 8 give the w_k.
        let Some(values) = pass(&step)? else {
            return Ok(Next::Step(step));
        };
        if let Some([_, slope]) = &step.root {
            // Step 9.
            let w = values.chunks(field.degree()).chain([&slope[..]]);
            return Ok(Next::Done(w.map(|w| field.element(w)).collect()));
        }
        // Step 6.
        let _phase = context.phase("root of V", 0);
        let v = [embed(values), vec![field.constant(1)]].concat();
        step.root = simple_root(field, &v)?.map(|root| root.map(|x| field.coordinates(&x)));
        if step.root.is_none() {
            context.note("V has no simple root modulo q: taking a random s");
            step.attempt += 1;
        }
    }
    Err(no_simple_root())
}

fn no_simple_root() -> Error {
    Error::limit(format!(
        "V has no simple root modulo q for {MOST_ATTEMPTS} choices of s; use the invariant j, another \
         subgroup or the standard method"
    ))
    .with_setting(Setting::Algorithm)
}

impl CurvePlan {
    /// Runs the plan's algorithm from `step`, for as long as `pass` gives what it needs.
    pub fn resume(
        &self,
        step: Step,
        pass: Passes,
        context: &Context,
    ) -> Result<Next<ExtensionCmCurve>> {
        let factor = match self.recipe.algorithm {
            CmAlgorithm::One | CmAlgorithm::Tower => algorithm_1(self, step, pass, context)?,
            CmAlgorithm::Two => algorithm_2(self, step, pass, context)?,
            CmAlgorithm::Standard | CmAlgorithm::Auto => standard(self, step, pass)?,
        };
        Ok(match factor {
            Next::Step(step) => Next::Step(step),
            Next::Done(factor) => Next::Done(ExtensionCmCurve::from_polynomial(
                &self.target,
                self.recipe,
                &factor,
                Proof::Unconditional,
                context,
            )?),
        })
    }

    /// The integers of `step`, from a part of its primes at a time. The list of all is never made, and
    /// is gone through again for each part: sections 4.3.1 and 4.3.2.
    fn pass_in_parts(self: &Arc<Self>, step: &Step, context: &Context) -> Result<Vec<Natural>> {
        let selection = self.selection(step, context)?;
        let size = LEAST_PART.max(self.subgroup.order + self.subgroup.index);
        let (mut rest, mut earlier) = (selection.clone(), None);
        let mut primes = rest.next_part(size, context)?;
        loop {
            let (all, first, mut again) = (0..primes.len(), primes[0].p(), selection.clone());
            let mut stage = Stage::new(self, step.clone(), primes, context)?;
            while let others @ [other, ..] = &again.next_part(size, context)?[..] {
                if other.p() != first {
                    stage.include(others)?;
                }
            }
            let mut sums = stage.sums(all, context)?;
            earlier.iter().try_for_each(|earlier| sums.merge(earlier))?;
            primes = rest.next_part(size, context)?;
            if primes.is_empty() {
                return stage.finish(sums, context);
            }
            earlier = Some(sums);
        }
    }

    /// Runs `step` and all that follow it in this process.
    pub fn run_from(self: Arc<Self>, step: Step, context: &Context) -> Result<ExtensionCmCurve> {
        if self.recipe.algorithm == CmAlgorithm::Two {
            self.walk.keep_first_roots(context);
        }
        let mut pass = |step: &Step| {
            if self.sweeps.is_some() {
                return self.pass_in_parts(step, context).map(Some);
            }
            let primes = self.selection(step, context)?.all(context)?;
            let all = 0..primes.len();
            let stage = Stage::new(&self, step.clone(), primes, context)?;
            stage.finish(stage.sums(all, context)?, context).map(Some)
        };
        match self.resume(step, &mut pass, context)? {
            Next::Done(curve) => Ok(curve),
            Next::Step(_) => Err(Error::internal("a pass over the CRT primes was left out")),
        }
    }
}

#[cfg(test)]
mod tests {
    use endring_crt::Prime;
    use endring_hcp::internal::{Enumerator, crt_class_polynomial};
    use endring_invariant::Invariant;
    use endring_qform::Discriminant;

    use super::*;
    use crate::recipe::Recipe;
    use crate::request::CurveRequest;
    use crate::subgroup::free_orders;
    use crate::sweeps;
    use crate::target::{Target, prime_field};

    #[test]
    fn every_random_s_leads_to_a_root_of_the_class_polynomial() {
        let (context, d) = (Context::new(), Discriminant::new(-4319).unwrap());
        let found = (1_u128 << 40..).find_map(|s| Some((Prime::new(s * s + 4319).ok()?, 2 * s)));
        let (prime, trace) = found.unwrap();
        let field = endring_fp::Fq::new(&prime);
        let target = Target::new(prime_field(&prime).unwrap(), trace.into(), d).unwrap();
        let hilbert = crt_class_polynomial(d, Invariant::J, Some(field.q()), &context).unwrap();
        let cases = itertools::iproduct!(
            [Invariant::J, Invariant::Weber(1)],
            [CmAlgorithm::One, CmAlgorithm::Two, CmAlgorithm::Tower],
            [1, 3]
        );
        for (invariant, algorithm, attempt) in cases {
            let walk = Enumerator::new(d, invariant, &context).unwrap();
            let recipe = Recipe {
                invariant,
                subgroup_order: walk.presentation().subgroup_orders()[1],
                algorithm,
            };
            let plan = Arc::new(CurvePlan::new(target.clone(), recipe, walk).unwrap());
            assert_eq!(
                plan.subgroup.levels.len() > 1,
                algorithm == CmAlgorithm::Tower
            );
            let first = Step {
                attempt,
                root: None,
            };
            let curve = plan.run_from(first, &context).unwrap();
            let value = field.poly_eval(&field.poly_reduce(&hilbert), curve.j()[0].clone());
            assert_eq!(value, 0_u32, "{recipe:?}");
        }
    }

    #[test]
    fn one_orbit_at_a_time_gives_the_same_curve() {
        let context = Context::new();
        // Cyclic groups, grids with cosets, ramified generators, a halved polynomial and an extension.
        for (size, name, degree) in [
            (971_u32, "j", 3),
            (4319, "weber", 1),
            (108_708, "j", 1),
            (11_076, "a71", 2),
            (85_679, "w3w13", 1),
        ] {
            let (d, invariant) = (
                Discriminant::new(-i64::from(size)).unwrap(),
                name.parse().unwrap(),
            );
            let primes = (1_u64 << 40..).filter_map(|p| Prime::new(p).ok());
            let request = |prime| {
                CurveRequest::default()
                    .with_prime(prime)
                    .with_degree(degree)
                    .with_discriminant(d)
            };
            let target = primes
                .map(request)
                .find_map(|request| Target::resolve(&request, &context).ok());
            let walk = || Enumerator::new(d, invariant, &context).unwrap();
            for (k, subgroup_order) in free_orders(&walk()).into_iter().enumerate().step_by(2) {
                let recipe = Recipe {
                    invariant,
                    subgroup_order,
                    algorithm: CmAlgorithm::Two,
                };
                let [held, by_orbits] = [false, true].map(|by_orbits| {
                    let mut plan = CurvePlan::new(target.clone().unwrap(), recipe, walk()).unwrap();
                    if by_orbits {
                        plan.sweeps = sweeps::fit(&plan.walk, &plan.shape(), 2, &context).unwrap();
                        assert!(plan.sweeps.is_some(), "{recipe:?}");
                    }
                    Arc::new(plan).run_from(
                        Step {
                            attempt: k as u32 / 2 % 2,
                            root: None,
                        },
                        &context,
                    )
                });
                assert_eq!(by_orbits.unwrap(), held.unwrap(), "{d} {recipe:?}");
            }
        }
    }
}
