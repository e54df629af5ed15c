//! The choice of invariant, subgroup and algorithm, by estimated total time.
//!
//! Invariants are compared with the sizes of j divided by their height factors. The subgroup is then
//! chosen again from the true sizes of the winner. Where the memory budget rules out the fastest
//! choice even on one thread, Algorithm 2 takes its place. Where it cannot hold the roots modulo a prime,
//! that takes one orbit at a time, and the choice itself lists no classes.

use endring_core::internal::format_bytes;
use endring_core::{Context, Error, Result, Setting};
use endring_fp::FiniteField;
use endring_hcp::internal::{BATCH, Enumerator, RootSizes, SplitPrime, crt_estimate};
use endring_invariant::Invariant;
use endring_qform::internal::class_number_estimate;
use endring_qform::{Discriminant, Form};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Gcd;

use crate::cost::{Primes, Shape, walk_bytes};
use crate::height::{Heights, scaled_paper_bound};
use crate::plan::CurvePlan;
use crate::recipe::Recipe;
use crate::request::{CmAlgorithm, CurveRequest};
use crate::separator::Separator;
use crate::subgroup::{Subgroup, free_orders, tower_levels};
use crate::sweeps;
use crate::target::Target;

/// The largest |D|, beyond which the class number is not proved in reasonable time.
const LARGEST_DISCRIMINANT: u64 = 1 << 57;
/// How many invariants are compared, beside j.
const INVARIANTS: usize = 3;
/// An invariant is left out if its coefficients are this many times those of the best.
const WORST_RATIO: f64 = 2.0;
/// If H_D itself takes fewer seconds than this, no other invariant is worth its relation to j.
const ONLY_J_BELOW: f64 = 0.01;
/// If H_D itself takes more seconds than this, j is not considered where another invariant applies.
const ALSO_J_BELOW: f64 = 1.0;
/// The most bits for which primes are selected only to learn their cost.
const SAMPLE_BITS: u64 = 1 << 18;
/// The analytic engine is considered while its polynomial takes fewer bytes than this.
const ANALYTIC_BYTES: f64 = 2e8;

/// An invariant with its costs.
struct Candidate {
    walk: Enumerator,
    /// All classes, unless the walk is to go by orbits.
    forms: Option<Vec<Form>>,
    sizes: RootSizes,
    primes: Primes,
    setup_seconds: f64,
}

/// A subgroup and an algorithm, with their time.
struct Choice {
    algorithm: CmAlgorithm,
    subgroup: Subgroup,
    shape: Shape,
    heights: Heights,
    primes: Primes,
    seconds: f64,
}

/// Refuses a discriminant whose class number cannot be proved.
pub(crate) fn check_size(d: Discriminant) -> Result<()> {
    if d.size() > LARGEST_DISCRIMINANT {
        let hint = d.fundamental_hint();
        return Err(Error::limit(format!(
            "the discriminant {d} is out of reach: the CM method stops at -2^57{hint}"
        )));
    }
    Ok(())
}

/// Refuses, at once, a discriminant whose roots modulo a prime cannot be held on this machine.
pub(crate) fn check_reach(d: Discriminant, context: &Context) -> Result<()> {
    check_size(d)?;
    let bytes = walk_bytes(class_number_estimate(d), rayon::current_num_threads());
    context.check_memory(
        format_args!("the discriminant {d}"),
        bytes,
        "use fewer threads or a smaller discriminant",
    )
}

fn allows_algorithm_2(target: &Target, request: &CurveRequest) -> bool {
    matches!(request.algorithm, CmAlgorithm::Auto | CmAlgorithm::Two) && !target.is_supersingular()
}

/// The same for a request. If that allows Algorithm 2, a few orbits of the best subgroup must fit.
pub(crate) fn check_request(
    target: &Target,
    request: &CurveRequest,
    context: &Context,
) -> Result<()> {
    let d = target.discriminant;
    if !allows_algorithm_2(target, request) {
        return check_reach(d, context);
    }
    check_size(d)?;
    let h = class_number_estimate(d);
    let side = h.sqrt() as usize + 1;
    let bytes = Shape::over(&target.field, side, vec![side])
        .sweep_bytes(0, [1, BATCH])
        .min(walk_bytes(h, 1));
    context.check_memory(
        format_args!("the discriminant {d}"),
        bytes,
        "use a smaller discriminant",
    )
}

/// The seconds and bytes of the analytic engine, if it is an option.
pub(crate) fn analytic_cost(d: Discriminant, invariant: Invariant) -> Option<(f64, f64)> {
    Some(endring_analytic::internal::estimate(d, invariant, None))
        .filter(|cost| cost.1 < ANALYTIC_BYTES)
}

fn invariants(target: &Target, request: &CurveRequest) -> Vec<Invariant> {
    let d = target.discriminant;
    if let Some(invariant) = request.invariant {
        return vec![invariant];
    }
    let j_seconds = crt_estimate(d, Invariant::J, Some(target.p())).0;
    if target.is_supersingular() || j_seconds < ONLY_J_BELOW {
        return vec![Invariant::J];
    }
    let gain = |invariant: &Invariant| {
        invariant.height_factor() * if invariant.is_halved(d) { 2.0 } else { 1.0 }
    };
    let ranked = Invariant::applicable(d)
        .into_iter()
        .sorted_by(|a, b| gain(b).total_cmp(&gain(a)))
        .collect_vec();
    let best = ranked
        .iter()
        .take(INVARIANTS)
        .filter(|invariant| gain(invariant) * WORST_RATIO > gain(&ranked[0]));
    best.copied()
        .chain((j_seconds < ALSO_J_BELOW).then_some(Invariant::J))
        .unique()
        .collect()
}

impl Candidate {
    fn new(walk: Enumerator, by_orbits: bool, context: &Context) -> Result<Self> {
        let forms = (!by_orbits).then(|| walk.presentation().forms());
        let sizes = RootSizes::scaled(&walk, forms.as_deref(), context)?;
        // A good subgroup needs about a fifth of the bits of the class polynomial.
        let bits = Heights::new(
            &sizes,
            &Subgroup::new(&walk, walk.degree() as u64)?,
            &Separator::Trace,
        )?
        .all / 5;
        let most = if by_orbits {
            SAMPLE_BITS / 8
        } else {
            SAMPLE_BITS
        };
        let sample = walk.select_primes(bits.min(most), context)?;
        let mean = |value: fn(&SplitPrime) -> f64| {
            sample.iter().map(value).sum::<f64>() / sample.len() as f64
        };
        let primes = Primes {
            bits: mean(|prime| (prime.p() as f64).log2()),
            seconds: mean(SplitPrime::seconds),
        };
        let setup_seconds = walk.setup_seconds();
        Ok(Self {
            walk,
            forms,
            sizes,
            primes,
            setup_seconds,
        })
    }

    fn note_bounds(&self, subgroup: &Subgroup, context: &Context) -> Result<()> {
        let Some(forms) = &self.forms else {
            return Ok(());
        };
        let groups = [
            &Subgroup::new(&self.walk, self.walk.degree() as u64)?,
            subgroup,
        ];
        let [whole, part] = groups.map(|group| Heights::new(&self.sizes, group, &Separator::Trace));
        let [whole, part] = [whole?.all, part?.all];
        context.note(format_args!(
            "height bounds: {whole} bits for the whole polynomial, {part} bits for the subgroup"
        ));
        let [whole, part] = groups.map(|group| scaled_paper_bound(&self.walk, forms, group));
        context.note(format_args!(
            "by Sutherland's formula: b_h = {whole}, b_n = {part}"
        ));
        Ok(())
    }

    /// The subgroups and algorithms that the request allows.
    fn options(&self, request: &CurveRequest) -> Result<Vec<(u64, CmAlgorithm)>> {
        use CmAlgorithm::{Auto, One, Standard, Tower, Two};
        let (degree, free) = (self.walk.degree() as u64, free_orders(&self.walk));
        let proper = free[1..].split_last().map_or(&[][..], |(_, proper)| proper);
        let orders = match (request.subgroup_order, request.algorithm) {
            (Some(order), Standard) if order != degree => {
                return Err(Error::invalid(
                    "the standard method takes no subgroup; use algorithm 1, 2 or tower",
                ));
            }
            (_, Standard) => return Ok(vec![(degree, Standard)]),
            // Other subgroups than those of form (9) would list every class, only to be passed over.
            (Some(order), _)
                if self.forms.is_none()
                    && self.walk.invariant() == Invariant::J
                    && degree.is_multiple_of(order) =>
            {
                vec![order]
            }
            (Some(order), _) => vec![Subgroup::new(&self.walk, order)?.order as u64],
            (None, algorithm) if algorithm != Auto && proper.is_empty() => free.clone(),
            (None, _) => proper.to_vec(),
        };
        if request.algorithm != Auto {
            return Ok(orders.into_iter().map(|n| (n, request.algorithm)).collect());
        }
        let is_tall = |n: u64| free.contains(&n) && tower_levels(&self.walk, degree / n).len() > 1;
        let splits = orders.into_iter().cartesian_product([One, Two, Tower]);
        let whole = request
            .subgroup_order
            .is_none()
            .then_some((degree, Standard));
        let splits = splits.filter(|&(n, algorithm)| algorithm != Tower || is_tall(n));
        Ok(whole.into_iter().chain(splits).collect())
    }

    fn levels(&self, order: u64, algorithm: CmAlgorithm) -> Vec<usize> {
        let index = self.walk.degree() as u64 / order;
        match algorithm {
            CmAlgorithm::Tower if free_orders(&self.walk).contains(&order) => {
                tower_levels(&self.walk, index)
            }
            _ => vec![index as usize],
        }
    }

    /// Whether each V has room for distinct roots. Over an extension they may lie in a small subfield:
    /// its degree is the order, modulo the subgroup, of the class of a prime ideal above p.
    fn has_room(&self, target: &Target, order: u64, algorithm: CmAlgorithm) -> bool {
        let degree = target.field.degree() as u64;
        let small = u64::try_from(target.p())
            .ok()
            .filter(|&p| degree > 1 && p < self.walk.degree() as u64);
        let Some((p, ideal)) = small.and_then(|p| Some((p, Form::prime(target.discriminant, p)?)))
        else {
            return true;
        };
        let period = (1..=degree)
            .find(|&k| ideal.pow(k).is_identity())
            .unwrap_or(degree);
        let mut size = order * self.walk.multiplicity();
        let levels = self.levels(order, algorithm);
        levels.into_iter().rev().all(|index| {
            let room = p.saturating_pow((period / period.gcd(size)) as u32);
            size *= index as u64;
            room >= index as u64
        })
    }

    /// The best choice that the request allows. A height bound takes a pass over all classes, so it
    /// is computed only while a choice could still win.
    fn best(&self, target: &Target, request: &CurveRequest, context: &Context) -> Result<Choice> {
        let analytic = analytic_cost(target.discriminant, self.walk.invariant()).map(|cost| cost.0);
        let seconds = |shape: &Shape, algorithm, heights, primes| {
            let by_crt = self.setup_seconds + shape.seconds(algorithm, heights, primes);
            let analytic = analytic.filter(|_| algorithm == CmAlgorithm::Standard);
            analytic.map_or(by_crt, |analytic| {
                by_crt.min(analytic + shape.root_seconds())
            })
        };
        let floor = Heights::floor(&self.sizes)?;
        let mut options = self.options(request)?;
        if request.subgroup_order.is_none() {
            options.retain(|&(order, algorithm)| self.has_room(target, order, algorithm));
        }
        if options.is_empty() {
            options.push((self.walk.degree() as u64, request.algorithm));
        }
        let options = options.into_iter().map(|(order, algorithm)| {
            let shape = Shape::over(&target.field, order as usize, self.levels(order, algorithm));
            (
                seconds(&shape, algorithm, floor(shape.m), self.primes),
                order,
                algorithm,
                shape,
            )
        });
        let mut best: Option<Choice> = None;
        for (least, order, algorithm, shape) in options.sorted_by(|a, b| a.0.total_cmp(&b.0)) {
            let record = best.as_ref().map_or(f64::INFINITY, |best| best.seconds);
            if least >= record {
                break;
            }
            context.check_cancelled()?;
            let mut primes = self.primes;
            if self.forms.is_none() {
                let Some(sweeps) = sweeps::fit(&self.walk, &shape, 1, context)? else {
                    continue;
                };
                primes.seconds += sweeps::mean_seconds(&sweeps);
            }
            let subgroup = Subgroup::for_algorithm(&self.walk, order, algorithm)?;
            let heights = Heights::new(&self.sizes, &subgroup, &Separator::Trace)?;
            let seconds = seconds(&shape, algorithm, heights, primes);
            if seconds < record {
                best = Some(Choice {
                    algorithm,
                    subgroup,
                    shape,
                    heights,
                    primes,
                    seconds,
                });
            }
        }
        best.ok_or_else(|| {
            Error::limit(format!(
                "the discriminant {} needs more than {} of memory: its roots modulo a prime do not fit, nor do a few \
                 orbits of any subgroup that may be used",
                target.discriminant,
                format_bytes(context.memory_budget() as f64)
            ))
            .with_setting(Setting::MemoryBudget)
        })
    }
}

impl CurvePlan {
    /// The plan of least estimated time among those that the request allows, fitted to the memory budget.
    pub fn choose(target: Target, request: &CurveRequest, context: &Context) -> Result<Self> {
        check_request(&target, request, context)?;
        let mut request = request.clone();
        if target.is_supersingular() {
            let plain = matches!(request.algorithm, CmAlgorithm::Auto | CmAlgorithm::Standard);
            if !plain
                || request.subgroup_order.is_some()
                || request.invariant.is_some_and(|f| f != Invariant::J)
            {
                return Err(Error::invalid(
                    "a curve with this order is supersingular, so the prime does not split; only the standard method \
                     with j applies",
                ));
            }
            request.algorithm = CmAlgorithm::Standard;
        }
        // The choice goes by the memory of one thread, so that the curve does not depend on their number.
        let fits = |bytes: f64| bytes <= context.memory_budget() as f64;
        let must_hold = !allows_algorithm_2(&target, &request);
        if must_hold || fits(walk_bytes(class_number_estimate(target.discriminant), 1)) {
            let plan = Self::fastest(target.clone(), request.clone(), false, context)?;
            if must_hold || fits(plan.shape().bytes(plan.recipe.algorithm, 1)) {
                return plan.fitted(context);
            }
        }
        context.note("the roots modulo a prime are over the memory budget");
        request.algorithm = CmAlgorithm::Two;
        Self::fastest(target, request, true, context)?.fitted(context)
    }

    /// The same among those that hold all roots modulo a prime, or among those that go `by_orbits`.
    fn fastest(
        target: Target,
        mut request: CurveRequest,
        by_orbits: bool,
        context: &Context,
    ) -> Result<Self> {
        let d = target.discriminant;
        let _phase = context.phase("planning", 0);
        let assess = |invariant: Invariant| {
            let candidate =
                Candidate::new(Enumerator::new(d, invariant, context)?, by_orbits, context)?;
            Ok((
                candidate.best(&target, &request, context)?.seconds,
                candidate,
            ))
        };
        let mut best: Result<(f64, Candidate)> =
            Err(Error::internal("no invariant was considered"));
        for invariant in invariants(&target, &request) {
            context.check_cancelled()?;
            best = match (best, assess(invariant)) {
                (Ok(old), Ok(new)) if new.0 < old.0 => Ok(new),
                (Ok(old), _) => Ok(old),
                (Err(_), new) => new,
            };
        }
        if best.is_err() && request.invariant.is_none() {
            // Only j serves every subgroup order.
            best = assess(Invariant::J);
        }
        let (_, mut candidate) = best?;
        candidate.sizes = RootSizes::new(&candidate.walk, candidate.forms.as_deref(), context)?;
        let mut choice = candidate.best(&target, &request, context)?;
        let over = |threads| {
            choice.shape.bytes(choice.algorithm, threads) > context.memory_budget() as f64
        };
        if request.algorithm == CmAlgorithm::Auto && over(rayon::current_num_threads()) {
            if choice.algorithm == CmAlgorithm::One {
                // The same subgroup gives the same curve.
                request.subgroup_order = Some(choice.subgroup.order as u64);
            }
            if choice.algorithm == CmAlgorithm::One || over(1) {
                context.note("the fastest algorithm is over the memory budget");
                request.algorithm = CmAlgorithm::Two;
                choice = candidate.best(&target, &request, context)?;
            }
        }
        let Choice {
            algorithm,
            subgroup,
            shape,
            heights,
            primes,
            ..
        } = choice;
        let recipe = Recipe {
            invariant: candidate.walk.invariant(),
            subgroup_order: subgroup.order as u64,
            algorithm,
        };
        candidate.note_bounds(&subgroup, context)?;
        let seconds = candidate.setup_seconds + shape.seconds(algorithm, heights, primes);
        Ok(Self::from_parts(
            target,
            recipe,
            candidate.walk,
            subgroup,
            Some((heights, seconds)),
        ))
    }
}
