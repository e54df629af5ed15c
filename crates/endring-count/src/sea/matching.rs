//! Atkin's match and sort: every trace that meets the constraints and that one point allows.
//!
//! Let M be the modulus that is known exactly, and m₁, m₂ those of the two sides. Write the trace as
//! t = t₀ + M (m₂ a + m₁ b), with t₀ = 0 modulo m₁. Then the sets of the first side hold a to residues
//! that are closed under negation, and those of the second hold b. The baby steps are the multiples
//! of M m₂ P by the a from 0 on, the giant steps are the (p + 1 - t₀ - M m₁ b) P, and only abscissas
//! are compared. The search never stops at a match, so it misses no trace.
//!
//! What handles points is compiled for each number of limbs, so all else is kept out of it.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_crt::internal::{ModularRing, RingTask, integer_mod, natural_mod, with_ring};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::{DivRound, Square};
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Integer, Natural};
use rayon::prelude::*;

use super::constraints::{Congruence, Constraints, Sides, solve};
use super::model::Model;
use super::points::{Group, Point};

/// Points that share one inversion, at least.
const BATCH: usize = 256;
/// A point that allows more traces than this has too small an order, and another is drawn.
const MOST_MATCHES: usize = 64;
/// Points to draw before that is taken for a fault. The exponent of a curve is above √p - 1, so a
/// point of nearly full order allows few traces.
const MOST_POINTS: u64 = 64;
const STREAM: u64 = u64::from_be_bytes(*b"matching");

/// The digests and the numbers of some steps.
type Found = Vec<(u64, u128)>;
type Job<'a> = Box<dyn FnOnce() -> Result<Found> + Send + 'a>;

/// What the `jobs` find, on all threads.
fn run_all(jobs: Vec<Job>) -> Result<Found> {
    Ok(parallel::try_map(jobs, 1, |job| job())?.concat())
}

/// The numbers of one side. The first round takes those below the product of some moduli that lie in
/// a set for each. They are the sums, modulo that product, of one term for each set.
struct Numbers {
    modulus: u128,
    terms: Vec<Vec<u128>>,
    /// What each later round adds.
    stride: u128,
    rounds: u64,
}

impl Numbers {
    /// A round adds `periods` times the modulus.
    fn new(sets: &[Congruence], periods: u64, rounds: u64) -> Self {
        let m: u128 = sets.iter().map(|set| u128::from(set.modulus)).product();
        let terms = |set: &Congruence| {
            let cofactor = m / u128::from(set.modulus);
            let step = (cofactor % u128::from(set.modulus)) as u64;
            let term = |&n: &u64| cofactor * u128::from(solve(0, step, n, set.modulus));
            set.traces.iter().map(term).collect_vec()
        };
        Self {
            modulus: m,
            terms: sets.iter().map(terms).collect(),
            stride: m * u128::from(periods),
            rounds,
        }
    }

    /// Each term and the modulus less that term, and then the stride.
    fn scalars(&self) -> Vec<Natural> {
        let terms = self.terms.iter().flatten();
        let scalars = terms.flat_map(|&term| [term, self.modulus - term]);
        scalars.chain([self.stride]).map(Natural::from).collect()
    }

    /// Each of `numbers` plus the first of `terms`, then plus the second, and so on. With each sum
    /// comes the index of its addend: twice that of the term, plus 1 if the modulus was taken off.
    fn sums(&self, numbers: &[u128], terms: &[u128]) -> (Vec<u128>, Vec<usize>) {
        let sum = |((k, term), n): ((usize, &u128), &u128)| match n + term {
            sum if sum < self.modulus => (sum, 2 * k),
            sum => (sum - self.modulus, 2 * k + 1),
        };
        let pairs = terms.iter().enumerate().cartesian_product(numbers);
        pairs.map(sum).unzip()
    }
}

/// The points start + n step, for the n of one side.
struct Steps<R: ModularRing> {
    numbers: Vec<u128>,
    points: Vec<Point<R>>,
    /// What one round adds to a number and to its point.
    stride: (u128, Point<R>),
    rounds: u64,
}

impl<R: ModularRing> Steps<R> {
    fn new(group: &Group<R>, [start, step]: [&Point<R>; 2], side: &Numbers) -> Result<Self> {
        let mut multiples = group.multiples(step, &side.scalars())?;
        let mut steps = Self {
            numbers: vec![0],
            points: vec![start.clone()],
            stride: (side.stride, multiples.pop().flatten()),
            rounds: side.rounds,
        };
        // Each term is now followed by the term less the modulus.
        for i in (1..multiples.len()).step_by(2) {
            multiples[i] = group.negative(&multiples[i]);
        }
        let mut addends = &multiples[..];
        for terms in &side.terms {
            let (sums, indices) = side.sums(&steps.numbers, terms);
            for _ in 1..terms.len() {
                steps.points.extend_from_within(..steps.numbers.len());
            }
            let mut jobs: Vec<Job> = Vec::new();
            let chunks = steps.points.chunks_mut(2 * BATCH);
            for (points, indices) in chunks.zip(indices.chunks(2 * BATCH)) {
                jobs.push(Box::new(move || {
                    group.add(points, &|i| &addends[indices[i]])?;
                    Ok(Vec::new())
                }));
            }
            run_all(jobs)?;
            steps.numbers = sums;
            addends = &addends[2 * terms.len()..];
        }
        while steps.numbers.len() < BATCH * rayon::current_num_threads() && steps.rounds > 4 {
            steps.widen(group)?;
        }
        Ok(steps)
    }

    /// Makes one round of each two.
    fn widen(&mut self, group: &Group<R>) -> Result<()> {
        let (count, (stride, point)) = (self.numbers.len(), self.stride.clone());
        self.numbers.extend_from_within(..);
        self.numbers[count..].iter_mut().for_each(|n| *n += stride);
        self.points.extend_from_within(..);
        self.points.push(point.clone());
        group.add(&mut self.points[count..], &|_| &point)?;
        self.stride = (2 * stride, self.points.pop().flatten());
        self.rounds = self.rounds.div_ceil(2);
        Ok(())
    }

    /// The digests and numbers of the steps whose digest is `wanted`.
    fn collect(
        mut self,
        group: &Group<R>,
        wanted: &(dyn Fn(u64) -> bool + Sync),
        context: &Context,
    ) -> Result<Found> {
        let (stride, rounds) = (&self.stride, self.rounds);
        let mut jobs: Vec<Job> = Vec::new();
        let chunks = self.points.chunks_mut(BATCH);
        for (points, numbers) in chunks.zip(self.numbers.chunks(BATCH)) {
            jobs.push(Box::new(move || {
                let mut found = Vec::new();
                for round in 0..rounds {
                    if round > 0 {
                        context.check_cancelled()?;
                        group.add(points, &|_| &stride.1)?;
                    }
                    for (point, n) in points.iter().zip(numbers) {
                        let digest = group.digest(point);
                        if wanted(digest) {
                            found.push((digest, n + stride.0 * u128::from(round)));
                        }
                    }
                }
                Ok(found)
            }));
        }
        run_all(jobs)
    }
}

/// The baby steps, sorted, behind a table of bits that turns most other digests away.
struct Table {
    steps: Found,
    bits: Vec<u64>,
}

impl Table {
    fn new(mut steps: Found) -> Self {
        steps.par_sort_unstable_by_key(|step| step.0);
        let mut bits = vec![0; (steps.len() / 4).next_power_of_two()];
        let mask = bits.len() - 1;
        for (digest, _) in &steps {
            bits[(digest >> 6) as usize & mask] |= 1 << (digest & 63);
        }
        Self { steps, bits }
    }

    fn get(&self, digest: u64) -> impl Iterator<Item = u128> {
        let word = self.bits[(digest >> 6) as usize & (self.bits.len() - 1)];
        let first = match word >> (digest & 63) & 1 {
            1 => self.steps.partition_point(|step| step.0 < digest),
            _ => self.steps.len(),
        };
        let equal = self.steps[first..]
            .iter()
            .take_while(move |step| step.0 == digest);
        equal.map(|step| step.1)
    }
}

/// The baby steps and the giant steps with one point.
struct Walk<'a> {
    /// The coefficient a of its curve.
    a: Natural,
    point: [Natural; 2],
    /// The multipliers of the point for a baby step, for a giant step, and for the giants' start.
    scalars: [Natural; 3],
    /// Which of those are negative.
    negated: [bool; 3],
    sides: [Numbers; 2],
    context: &'a Context,
}

impl RingTask for Walk<'_> {
    /// The baby steps, and the giant steps that have the digest of one.
    type Output = Result<(Table, Found)>;

    const IS_SHORT: bool = true;

    fn run<R: ModularRing>(self, ring: &R) -> Self::Output {
        let (group, context) = (&Group::new(ring, &self.a), self.context);
        let point = Some([ring.element(&self.point[0]), ring.element(&self.point[1])]);
        let mut points = group.multiples(&point, &self.scalars)?;
        for (point, negated) in points.iter_mut().zip(self.negated) {
            if negated {
                *point = group.negative(point);
            }
        }
        let babies = Steps::new(group, [&None, &points[0]], &self.sides[0])?;
        let table = Table::new(babies.collect(group, &|_| true, context)?);
        let giants = Steps::new(group, [&points[2], &points[1]], &self.sides[1])?;
        let giants =
            giants.collect(group, &|digest| table.get(digest).next().is_some(), context)?;
        Ok((table, giants))
    }
}

struct Search<'a> {
    curve: &'a Model<'a>,
    constraints: &'a Constraints,
    sides: Sides<'a>,
    context: &'a Context,
}

impl Search<'_> {
    /// t₀: a number below every trace, that is right modulo M and is 0 modulo m₁.
    fn origin(&self) -> Result<Integer> {
        let known = self.constraints;
        let mut joined = Constraints::new(self.curve.field.q());
        (joined.residue, joined.modulus) = (known.residue.clone(), known.modulus.clone());
        for set in &self.sides.sets[0] {
            joined.add(Congruence {
                modulus: set.modulus,
                traces: vec![0],
            })?;
        }
        let excess = (&joined.residue + &known.bound).div_round(&joined.modulus, RoundingMode::Up);
        Ok(Integer::from(joined.residue) - Integer::from(excess.0 * joined.modulus))
    }

    /// The traces that the point with the abscissa `x` allows, or `None` if they are many. It lies on
    /// the curve or its twist: (dx, d²) is on the twist by d = x³ + ax + b.
    fn with_point(&self, x: &Natural) -> Result<Option<Vec<Integer>>> {
        let (f, known, context) = (self.curve.field, self.constraints, self.context);
        let d = f.poly_eval(&self.curve.cubic(), x.clone());
        if d == 0_u32 {
            return Ok(None);
        }
        let side = f.legendre(&d);

        let moduli = self.sides.sets.each_ref();
        let [m1, m2] = moduli.map(|sets| {
            sets.iter()
                .map(|set| u128::from(set.modulus))
                .product::<u128>()
        });
        let units = [m2, m1].map(|m| &known.modulus * Natural::from(m));
        let origin = self.origin()?;
        let sets = [0, 1].map(|side| {
            let classes = |set: &&Congruence| {
                let modulus = set.modulus;
                let (start, step) = (
                    integer_mod(&origin, modulus),
                    natural_mod(&units[side], modulus),
                );
                let traces = set
                    .traces
                    .iter()
                    .map(|&t| solve(start, step, t, modulus))
                    .collect();
                Congruence { modulus, traces }
            };
            self.sides.sets[side].iter().map(classes).collect_vec()
        });
        // The baby steps reach |a| < V m₁, so b may go up by (2V - 1) m₂ at a time.
        let (rounds, periods) = (self.sides.rounds, 2 * self.sides.rounds - 1);
        let span =
            (Integer::from(&known.bound) - &origin) / Integer::from(&units[0] * Natural::from(m1));
        let span = u64::try_from(&span).map_err(|_| Error::internal("too many traces are left"))?;
        let leaps = span
            .checked_sub(rounds)
            .map_or(1, |rest| rest / periods + 2);

        let first = Integer::from(f.q()) + Integer::from(1) - &origin * Integer::from(side);
        let walk = Walk {
            a: f.mul(&self.curve.a, &f.sqr(&d)),
            point: [f.mul(x, &d), f.sqr(&d)],
            scalars: [&units[0], &units[1], first.unsigned_abs_ref()].map(Natural::clone),
            negated: [false, side > 0, first < 0],
            sides: [
                Numbers::new(&sets[0], 1, rounds),
                Numbers::new(&sets[1], periods, leaps),
            ],
            context,
        };
        let (table, giants) = with_ring(f.q(), walk)?;

        let pairs = giants
            .iter()
            .flat_map(|&(digest, b)| table.get(digest).map(move |a| (a, b)));
        let traces = pairs.flat_map(|(a, b)| {
            let [a, b] = [(a, 0), (b, 1)].map(|(n, i)| Integer::from(Natural::from(n) * &units[i]));
            [&origin + &b + &a, &origin + b - a]
        });
        let within = |t: &Integer| t.square() <= f.q() << 2_u32;
        let traces = traces
            .filter(within)
            .unique()
            .take(MOST_MATCHES + 1)
            .collect_vec();
        Ok(Some(traces).filter(|traces| traces.len() <= MOST_MATCHES))
    }
}

/// A short list of distinct traces that holds the curve's, if that meets the `constraints`.
pub(super) fn traces(
    curve: &Model,
    constraints: &Constraints,
    context: &Context,
) -> Result<Vec<Integer>> {
    let sides = constraints.sides();
    context.note(format_args!(
        "about {:.0} baby and giant steps, with {} sets of traces",
        sides.steps,
        sides.sets.iter().flatten().count()
    ));
    let search = Search {
        curve,
        constraints,
        sides,
        context,
    };
    let mut random = context.random(STREAM);
    for _ in 0..MOST_POINTS {
        if let Some(traces) = search.with_point(&curve.field.random(&mut random))? {
            return Ok(traces);
        }
    }
    Err(Error::internal("no point of the curve has a large order"))
}
