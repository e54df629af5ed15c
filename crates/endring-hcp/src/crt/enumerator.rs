//! The roots of a class polynomial modulo any of its CRT primes: steps 1 and 2 of Algorithm 2 of
//! Belding, Bröker, Enge and Lauter.

use std::collections::HashMap;
use std::sync::Mutex;

use endring_analytic::internal::ApproximateRoots;
use endring_core::internal::{lock, parallel};
use endring_core::{Context, Error, Result};
use endring_fp::Fp;
use endring_invariant::Invariant;
use endring_modpoly::internal::phi_seconds;
use endring_qform::internal::class_number;
use endring_qform::{Discriminant, Presentation};
use endring_simd::internal::Backend;
use itertools::Itertools;
use malachite::Integer;

use super::clocks::Clocks;
use super::cost;
use super::primes::{Rules, SplitPrime};
use super::selection::Selection;
use super::start::Starter;
use super::variant::Variants;
use crate::walk::{ClassWalk, Room, Start};

/// Primes are walked at least this many at a time. Plans may rely on it: it is the same on every
/// processor, where [`Enumerator::batch_size`] is not.
pub const BATCH: usize = 4;
/// Bytes for each root and prime of a batch.
const LANE_BYTES: u64 = 8;
/// Bytes for each first root that is kept.
const KEPT_BYTES: u64 = 40;
/// A wider batch, or the first roots, may take the memory budget divided by this.
const WIDE_SHARE: u64 = 8;
/// Curves to try for one prime. Each has the wrong ring with probability below one half.
const ATTEMPTS: usize = 64;
/// The share of a full product tree that callers are assumed to build for each prime.
const TYPICAL_BUILD_SHARE: f64 = 0.5;

/// All that is needed to list the roots of one class polynomial modulo primes.
///
/// The roots modulo every prime are those of the same integer polynomial, the one that the analytic
/// engine gives. Their order follows the [`presentation`](Self::presentation) from some root, with
/// each generator possibly replaced by its inverse, so the orbits of the subgroups of
/// [`Presentation::subgroup_orders`] are where the presentation puts them. The order depends on the
/// prime and the seed alone.
pub struct Enumerator {
    starter: Starter,
    pub(super) walk: ClassWalk,
    rules: Rules,
    pub(super) variants: Variants,
    /// The first roots modulo some primes that have been walked, and the most of them to keep.
    first_roots: Mutex<(HashMap<u64, u64>, usize)>,
}

/// Gets the position, the field and the roots of a prime.
type Visit<'a> = &'a mut dyn FnMut(usize, &Fp, &[u64]) -> Result<()>;
/// The same, on any thread.
type SharedVisit<'a> = &'a (dyn Fn(usize, &Fp, &[u64]) -> Result<()> + Sync);

/// The work on a batch of primes, which comes with the position of its first.
type BatchWork<'a> = &'a (dyn Fn((usize, &[SplitPrime]), &mut Room, &Clocks) -> Result<()> + Sync);

/// Walks from some of the first starts, which come with their positions in a batch, and says of each
/// whether it gave the roots.
type Attempt<'a> = &'a mut dyn FnMut(&[Start], &[usize]) -> Result<Vec<bool>>;

impl Enumerator {
    /// Finds the class number, a presentation and a walk. This takes time near √|D|, and neither
    /// lists the classes nor computes a modular polynomial.
    pub fn new(d: Discriminant, invariant: Invariant, context: &Context) -> Result<Self> {
        Self::with_walk(d, invariant, context, |h| {
            let bits = (d.size() as f64).log2().max(10.0);
            ClassWalk::new(
                d,
                h,
                invariant,
                cost::height_estimate(d, h as f64, invariant) / bits,
            )
        })
    }

    /// Rebuilds an enumerator from its [`norms`](Self::norms), whatever it costs.
    pub fn with_norms(
        d: Discriminant,
        invariant: Invariant,
        norms: &[u64],
        context: &Context,
    ) -> Result<Self> {
        Self::with_walk(d, invariant, context, |h| {
            ClassWalk::with_norms(d, h, invariant, norms)
        })
    }

    fn with_walk(
        d: Discriminant,
        invariant: Invariant,
        context: &Context,
        walk: impl FnOnce(u64) -> Result<ClassWalk>,
    ) -> Result<Self> {
        invariant.check(d)?;
        let (h, conductor) = (class_number(d)?, d.conductor());
        context.check_cancelled()?;
        let walk = walk(h)?;
        Ok(Self {
            starter: Starter {
                d,
                conductor,
                invariant,
            },
            rules: Rules::new(d, conductor, invariant, &walk),
            variants: Variants::new(d, invariant, walk.degree()),
            walk,
            first_roots: Mutex::default(),
        })
    }

    /// The discriminant.
    pub fn discriminant(&self) -> Discriminant {
        self.starter.d
    }

    /// The invariant.
    pub fn invariant(&self) -> Invariant {
        self.starter.invariant
    }

    /// The presentation of the class group that numbers the roots.
    pub fn presentation(&self) -> &Presentation {
        self.walk.presentation()
    }

    /// The degrees of the isogenies, which fix the presentation and the primes that can be used.
    pub fn norms(&self) -> Vec<u64> {
        self.walk.norms().collect()
    }

    /// The sum of the roots over Z, if the invariant has variants that it tells apart.
    pub fn root_sum(&self, context: &Context) -> Result<Option<Integer>> {
        self.variants.root_sum(context)
    }

    /// Takes a stored [`root_sum`](Self::root_sum), which saves evaluating the invariant at every class.
    pub fn set_root_sum(&self, sum: Integer) {
        self.variants.set_root_sum(sum);
    }

    /// From now on keeps the first root modulo each prime, so that a later pass need not search for
    /// it: steps 4a and 7a of Sutherland's Algorithm 2. They take a small share of the memory budget at most.
    pub fn keep_first_roots(&self, context: &Context) {
        lock(&self.first_roots).1 = (context.memory_budget() / WIDE_SHARE / KEPT_BYTES) as usize;
    }

    /// The number of roots: h(D) divided by the [`multiplicity`](Self::multiplicity).
    pub fn degree(&self) -> usize {
        self.walk.degree()
    }

    /// 1, or 2 if the level ramifies. Then root i belongs to the classes 2i and 2i + 1.
    pub fn multiplicity(&self) -> u64 {
        self.walk.multiplicity()
    }

    /// The map from the position of a root to its coset, for a subgroup of form (9) with this `order`.
    pub fn coset_of(&self, order: usize) -> Option<impl Fn(usize) -> usize + Send + Sync + use<>> {
        self.walk.coset_of(order)
    }

    /// The expected time for the modular polynomials, which all primes share.
    pub fn setup_seconds(&self) -> f64 {
        let tables = self.walk.norms().map(|l| phi_seconds(l, self.invariant()));
        cost::setup_seconds(self.invariant()) + tables.sum::<f64>()
    }

    /// The complex roots in doubles, which are computed once.
    pub(super) fn complex_roots(&self, context: &Context) -> Result<&ApproximateRoots> {
        self.variants.complex_roots(context)
    }

    /// The cheapest primes whose product exceeds 2^`bits`, cheapest first.
    pub fn select_primes(&self, bits: u64, context: &Context) -> Result<Vec<SplitPrime>> {
        let build = TYPICAL_BUILD_SHARE * cost::build_seconds(self.degree() as f64);
        self.select_primes_with(bits, build, context)
    }

    /// As [`select_primes`](Self::select_primes), for a caller that spends `seconds` on the roots
    /// modulo each prime.
    pub fn select_primes_with(
        &self,
        bits: u64,
        seconds: f64,
        context: &Context,
    ) -> Result<Vec<SplitPrime>> {
        self.selection(bits, seconds).all(context)
    }

    /// The same primes, a few at a time.
    pub fn selection(&self, bits: u64, seconds: f64) -> Selection<'_> {
        Selection::new(&self.rules, bits, seconds)
    }

    /// Rebuilds selected primes from their values.
    pub fn split_primes(&self, values: &[u64]) -> Result<Vec<SplitPrime>> {
        let (d, invariant) = (self.discriminant(), self.invariant());
        let unknown =
            |p| Error::invalid(format!("{p} is not a CRT prime for {invariant} at D = {d}"));
        let recognise = |values: &[u64]| -> Result<Vec<SplitPrime>> {
            let mut known = HashMap::new();
            let one = |&p: &u64| {
                self.rules
                    .recognise(p, &mut known)
                    .ok_or_else(|| unknown(p))
            };
            values.iter().map(one).collect()
        };
        let share = values.len().div_ceil(rayon::current_num_threads()).max(1);
        Ok(itertools::concat(parallel::try_map(
            values.chunks(share),
            1,
            recognise,
        )?))
    }

    /// How many primes fill a vector.
    pub(super) fn lanes(&self) -> usize {
        Backend::current().lanes().max(BATCH)
    }

    /// How many primes a thread walks at once: as many as a vector has lanes, if the memory budget
    /// has room to spare. No result depends on it.
    pub fn batch_size(&self, context: &Context) -> usize {
        let roots = ((self.lanes() - BATCH) * rayon::current_num_threads() * self.degree()) as u64;
        match roots * LANE_BYTES <= context.memory_budget() / WIDE_SHARE {
            true => self.lanes(),
            false => BATCH,
        }
    }

    /// The roots modulo each of the `primes`, on this thread. Whole batches are fastest.
    pub fn roots(&self, primes: &[SplitPrime], context: &Context) -> Result<Vec<Vec<u64>>> {
        let (clocks, mut room) = (Clocks::default(), Room::default());
        let (mut all, size) = (vec![Vec::new(); primes.len()], self.batch_size(context));
        for (batch, places) in primes.chunks(size).zip(all.chunks_mut(size)) {
            self.batch(batch, (&mut room, &clocks), context, &mut |at, _, roots| {
                places[at] = roots.to_vec();
                Ok(())
            })?;
        }
        Ok(all)
    }

    /// Calls `visit` with the position, field and roots of each prime, in parallel and in any order.
    pub fn for_each_prime(
        &self,
        primes: &[SplitPrime],
        context: &Context,
        visit: SharedVisit,
    ) -> Result<()> {
        self.walk.schedule();
        let size = (rayon::current_num_threads(), self.batch_size(context));
        self.for_each_batch(primes, size, context, &|(first, batch), room, clocks| {
            self.batch(batch, (room, clocks), context, &mut |at, field, roots| {
                clocks.time(Clocks::BUILD, || visit(first + at, field, roots))
            })
        })
    }

    /// Does the `work` for batches of up to `size` primes, on so many `workers` at most.
    pub(super) fn for_each_batch(
        &self,
        primes: &[SplitPrime],
        (workers, size): (usize, usize),
        context: &Context,
        work: BatchWork,
    ) -> Result<()> {
        self.prepare(primes, context)?;
        let phase = context.phase("CRT primes", primes.len() as u64);
        // Every worker gets a batch, and the dearest primes go first, so that they finish together.
        let size = primes.len().div_ceil(workers).clamp(BATCH, size);
        let batches = Mutex::new(primes.chunks(size).enumerate().collect_vec());
        let next = || lock(&batches).pop();
        let worker = |_| {
            let (clocks, mut room) = (Clocks::default(), Room::default());
            while let Some((number, batch)) = next() {
                work((number * size, batch), &mut room, &clocks)
                    .and_then(|()| phase.advance(batch.len() as u64))
                    .inspect_err(|_| lock(&batches).clear())?;
            }
            Ok(clocks.times())
        };
        let times = parallel::try_map(0..workers, 1, worker)?;
        for (index, name) in Clocks::NAMES.into_iter().enumerate() {
            context.timing(name, times.iter().map(|times| times[index]).sum());
        }
        Ok(())
    }

    /// Computes what the threads share.
    fn prepare(&self, primes: &[SplitPrime], context: &Context) -> Result<()> {
        let presentation = self.presentation();
        let powers = presentation
            .norms()
            .iter()
            .zip(presentation.relative_orders());
        context.note(format_args!(
            "CRT: {} primes of up to {} bits, presentation [{}], isogenies of degree [{}]",
            primes.len(),
            primes
                .iter()
                .map(|prime| prime.p.ilog2() + 1)
                .max()
                .unwrap_or(0),
            powers.map(|(l, order)| format!("{l}^{order}")).join(", "),
            self.walk.norms().join(", "),
        ));
        let (_phase, quiet) = (context.phase("modular polynomials", 0), context.silent());
        let polynomials = || {
            self.starter
                .prepare(primes, &quiet)
                .and_then(|()| self.walk.prepare(&quiet))
        };
        let (first, second) = rayon::join(polynomials, || self.root_sum(&quiet).map(drop));
        first.and(second)
    }

    /// Calls `visit` with the position, field and roots of each prime of a batch.
    fn batch(
        &self,
        primes: &[SplitPrime],
        (room, clocks): (&mut Room, &Clocks),
        context: &Context,
        visit: Visit,
    ) -> Result<()> {
        self.until_found(primes, clocks, context, &mut |starts, positions| {
            let mut found = vec![false; starts.len()];
            let mut each = |lane: usize, roots: &mut [u64]| {
                let field = &starts[lane].field;
                found[lane] = self.variants.make_canonical(field, roots, context)?;
                if found[lane] {
                    visit(positions[lane], field, roots)
                } else {
                    Ok(())
                }
            };
            let count = clocks.time(Clocks::WALK, || {
                self.walk.follow_some(starts, room, context, &mut each)
            })?;
            found.truncate(count);
            Ok(found)
        })
    }

    /// Finds first roots modulo the `primes`, until `walk` has succeeded from one for each.
    pub(super) fn until_found(
        &self,
        primes: &[SplitPrime],
        clocks: &Clocks,
        context: &Context,
        walk: Attempt,
    ) -> Result<()> {
        let mut randoms = primes
            .iter()
            .map(|prime| context.random(prime.p))
            .collect_vec();
        let mut found = vec![false; primes.len()];
        for attempt in 0..ATTEMPTS {
            let (mut positions, mut starts) = (Vec::new(), Vec::new());
            for at in found.iter().positions(|&found| !found) {
                let (prime, field) = (&primes[at], Fp::new_unchecked(primes[at].p));
                let kept = lock(&self.first_roots).0.remove(&prime.p);
                let root = clocks.time(Clocks::SEARCH, || match kept {
                    Some(root) => Ok(Some(root)),
                    None => self
                        .starter
                        .root(prime, &field, attempt, &mut randoms[at], context),
                })?;
                starts.extend(root.map(|root| Start {
                    field,
                    v: prime.v,
                    root,
                }));
                positions.extend(root.map(|_| at));
            }
            let mut done = 0;
            while done < starts.len() {
                for succeeded in walk(&starts[done..], &positions[done..])? {
                    found[positions[done]] = succeeded;
                    let (kept, most) = &mut *lock(&self.first_roots);
                    if succeeded && kept.len() < *most {
                        kept.insert(starts[done].field.p(), starts[done].root);
                    }
                    done += 1;
                }
            }
            if !found.contains(&false) {
                return Ok(());
            }
        }
        let failed = primes.iter().zip(found).filter(|pair| !pair.1);
        Err(Error::internal(format!(
            "no walk found the roots of {} at D = {} modulo {}",
            self.invariant(),
            self.discriminant(),
            failed.map(|pair| pair.0.p).join(", ")
        )))
    }
}
