//! Algorithm 2 of Belding, Bröker, Enge and Lauter: a class polynomial modulo one word-size prime
//! p = (t² − v² D) / 4, from one curve and one walk.
//!
//! The paper finds the curve by trying random ones, about p/vh of them. Where that is too slow, we
//! take it from a root modulo p of the class polynomial of an invariant, which is many times smaller
//! than H_D. The primes that divide v are kept out of the walk.

use endring_analytic::internal as analytic;
use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_crt::{Prime, cornacchia};
use endring_curve::internal::count::{curve_from_j, traces};
use endring_curve::internal::search::{Family, IsogenyClasses, find_curve};
use endring_fp::Fp;
use endring_invariant::Invariant;
use endring_invariant::internal::relation;
use endring_modpoly::internal::phi_seconds;
use endring_qform::Discriminant;
use endring_qform::internal::{class_number, class_number_estimate};
use endring_simd::internal::LIMIT;
use itertools::Itertools;
use malachite::Natural;

use crate::crt::{self, BATCH, Enumerator, SplitPrime, Starter};
use crate::options::{ClassPolynomialMethod as Method, ClassPolynomialOptions};
use crate::tuning::{COUNT_SECONDS, ROOT_SECONDS};
use crate::walk::{ClassWalk, Start};

/// The prime is above every isogeny degree, and large enough for the search.
const LEAST_PRIME: u64 = 1 << 10;
/// Curves to try. Each has the wrong ring with probability below one half.
const ATTEMPTS: usize = 64;
/// A task of the plain search counts the points of this many rows of this many curves.
const ROWS: usize = 8;
const ROW: usize = 8;
/// Tasks between two checks for cancellation.
const ROUND: u64 = 64;

/// Where the first curve comes from.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    /// The search in a family with torsion, which needs 4 to divide an order.
    Family(Family),
    /// Counting the points of random curves.
    Counting,
    /// A root of the class polynomial of this invariant, from this engine.
    Root(Invariant, Method),
}

/// The equation 4p = t² − v² D.
#[derive(Clone, Copy)]
struct Norm {
    starter: Starter,
    field: Fp,
    t: u64,
    v: u64,
}

enum Walk {
    Hilbert(Box<ClassWalk>, Source),
    /// Another invariant needs p to be one of its CRT primes.
    Invariant(Box<Enumerator>, SplitPrime),
}

/// Algorithm 2, ready to run.
pub struct OnePrime {
    norm: Norm,
    walk: Walk,
    seconds: f64,
    bytes: f64,
}

/// The time to find one root of a polynomial of this `degree` that splits modulo `p`.
pub(crate) fn root_seconds(degree: f64, p: f64) -> f64 {
    ROOT_SECONDS * degree * (degree + 1.0).log2() * p.log2().powi(2)
}

impl Norm {
    fn new(d: Discriminant, modulus: &Natural) -> Option<Self> {
        let p = u64::try_from(modulus)
            .ok()
            .filter(|p| (LEAST_PRIME..LIMIT).contains(p))?;
        let (t, v) = cornacchia(d.get(), &Prime::new(p).ok()?)?;
        let (t, v) = (u64::try_from(&t).ok()?, u64::try_from(&v).ok()?);
        (t > 0 && d.units() == 2).then(|| Self {
            starter: Starter {
                d,
                conductor: d.conductor(),
                invariant: Invariant::J,
            },
            field: Fp::new_unchecked(p),
            t,
            v,
        })
    }

    /// The fastest source for a class number of about `h`, with its seconds and bytes.
    fn source(
        &self,
        invariant: Invariant,
        method: Method,
        h: f64,
        context: &Context,
    ) -> Option<(Source, f64, f64)> {
        let (Starter { d, conductor, .. }, p) = (self.starter, self.field.p() as f64);
        let tables = self
            .starter
            .moves(self.v)
            .map(|l| phi_seconds(l, Invariant::J));
        let moves = tables.sum::<f64>() + crt::start_seconds(self.v);
        let classes = self
            .t
            .is_multiple_of(2)
            .then(|| IsogenyClasses::new(d, conductor, self.v));
        let family = classes.and_then(|classes| classes.best_family(self.t));
        let search = |(family, hits): (Family, f64)| {
            (
                Source::Family(family),
                moves + crt::search_seconds(p, hits * h),
                0.0,
            )
        };
        let mut sources = family.map(search).into_iter().collect_vec();
        if invariant == Invariant::J {
            let count = COUNT_SECONDS * p.powf(0.25) * crt::slowdown(p);
            sources.push((
                Source::Counting,
                moves + count * p / (h * self.v as f64),
                0.0,
            ));
            let (small, modulus) = (Invariant::best(d), Natural::from(self.field.p()));
            let mut costs = vec![(Method::Crt, crt::estimate(d, small, Some(&modulus)))];
            if method == Method::Auto {
                costs.push((Method::Analytic, analytic::estimate(d, small, None)));
            }
            let root = |(method, (seconds, bytes))| {
                (
                    Source::Root(small, method),
                    seconds + root_seconds(h, p),
                    bytes,
                )
            };
            sources.extend(
                costs
                    .into_iter()
                    .map(root)
                    .filter(|_| small != Invariant::J),
            );
        }
        let fitting = sources
            .into_iter()
            .filter(|source| source.2 <= context.memory_budget() as f64);
        fitting.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A curve of trace ±t, other than j = 0 and 1728, by counting. Each `attempt` tries other curves.
    fn count_curves(&self, attempt: usize, context: &Context) -> Result<u64> {
        let field = &self.field;
        let task = |number: u64| -> Result<Option<u64>> {
            let mut random = context.random(number * ATTEMPTS as u64 + attempt as u64);
            let draws = std::iter::repeat_with(|| field.random(&mut random));
            let moduli = draws
                .filter(|&j| j != 0 && j != field.reduce(1728))
                .take(ROWS * ROW)
                .collect_vec();
            let row = |moduli: &[u64]| {
                (
                    *field,
                    std::array::from_fn::<_, ROW, _>(|k| curve_from_j(field, moduli[k])),
                )
            };
            let found = traces(&moduli.chunks(ROW).map(row).collect_vec())?;
            Ok(found
                .iter()
                .flatten()
                .position(|t| t.unsigned_abs() == self.t)
                .map(|at| moduli[at]))
        };
        // Each j is drawn about 64 times before the search is given up.
        for first in (0..field.p()).step_by(ROUND as usize) {
            context.check_cancelled()?;
            if let Some(j) = parallel::find_first(ROUND as usize, |i| task(first + i as u64))? {
                return Ok(j);
            }
        }
        Err(Error::internal(format!(
            "no curve of trace {} was found modulo {}",
            self.t,
            field.p()
        )))
    }

    /// A root of H_D from one of the class polynomial of `small`.
    fn through(&self, small: Invariant, method: Method, context: &Context) -> Result<u64> {
        let (d, field, quiet) = (self.starter.d, &self.field, context.silent());
        let polynomial = match method {
            Method::Crt => crt::class_polynomial(d, small, Some(&field.p().into()), &quiet)?,
            _ => analytic::class_polynomial(d, small, &quiet)?,
        };
        let missing = || {
            Error::internal(format!(
                "the class polynomial of {small} has no root modulo {}",
                field.p()
            ))
        };
        let x = field
            .poly_root(&field.poly_reduce(&polynomial))
            .ok_or_else(missing)?;
        let rows = relation(small)?.reduce(field);
        let column = |k: usize| field.poly_eval(&rows.iter().map(|row| row[k]).collect_vec(), x);
        field
            .poly_root(&(0..rows[0].len()).map(column).collect_vec())
            .ok_or_else(missing)
    }

    /// Step 1: a curve whose ring is right, except perhaps at the large primes of the conductor.
    fn first_curve(
        &self,
        source: Source,
        attempt: usize,
        context: &Context,
    ) -> Result<Option<u64>> {
        let _phase = context.phase("finding the first curve", 0);
        let j = match source {
            Source::Root(small, method) => return self.through(small, method, context).map(Some),
            Source::Counting => self.count_curves(attempt, context)?,
            Source::Family(family) => {
                let mut random = context.random(self.field.p());
                find_curve(&self.field, self.t, family, attempt, &mut random, context)?
            }
        };
        self.starter
            .with_ring(j, self.v, &self.field, &context.silent())
    }
}

impl OnePrime {
    /// Algorithm 2 for these `options`, if it applies, fits in memory and is expected to take fewer
    /// seconds than `rival` gives.
    pub fn new(
        d: Discriminant,
        options: &ClassPolynomialOptions,
        rival: impl FnOnce() -> f64,
        context: &Context,
    ) -> Result<Option<Self>> {
        let (invariant, modulus) = options.resolve(d)?;
        let Some(norm) = modulus.and_then(|modulus| Norm::new(d, modulus)) else {
            return Ok(None);
        };
        let (h, p) = (class_number_estimate(d).max(1.0), norm.field.p() as f64);
        let Some((source, first, bytes)) = norm.source(invariant, options.method, h, context)
        else {
            return Ok(None);
        };
        // One prime has a whole vector to itself.
        let walk_seconds =
            |each: f64| BATCH as f64 * each * crt::slowdown(p) + crt::build_seconds(h);
        let (rival, bytes) = (rival(), bytes.max(crt::walk_bytes(h)));
        let least = first + walk_seconds(ClassWalk::typical_seconds(d, invariant, h, p.log2()));
        if least + crt::setup_seconds(invariant) >= rival || bytes > context.memory_budget() as f64
        {
            return Ok(None);
        }
        crt::check_time(
            d,
            "its class polynomial",
            least,
            "use a smaller prime or discriminant",
        )?;
        context.estimate(least, bytes);
        let (walk, seconds) = if invariant == Invariant::J {
            let Ok(walk) =
                ClassWalk::avoiding(d, class_number(d)?, invariant, BATCH as f64, norm.v)
            else {
                return Ok(None);
            };
            let tables: f64 = walk.norms().map(|l| phi_seconds(l, invariant)).sum();
            let seconds = first + tables + walk_seconds(walk.seconds(p.log2()));
            (Walk::Hilbert(Box::new(walk), source), seconds)
        } else {
            let enumerator = Enumerator::new(d, invariant, context)?;
            let Ok(primes) = enumerator.split_primes(&[norm.field.p()]) else {
                return Ok(None);
            };
            let seconds = least + enumerator.setup_seconds();
            (Walk::Invariant(Box::new(enumerator), primes[0]), seconds)
        };
        Ok((seconds < rival).then_some(Self {
            norm,
            walk,
            seconds,
            bytes,
        }))
    }

    /// The field of p elements.
    pub fn field(&self) -> &Fp {
        &self.norm.field
    }

    /// Where the first curve comes from, if the invariant is j. Another source may be put in its place.
    pub fn source(&mut self) -> Option<&mut Source> {
        match &mut self.walk {
            Walk::Hilbert(_, source) => Some(source),
            Walk::Invariant(..) => None,
        }
    }

    /// Steps 1 and 2: the roots, with repetition.
    pub fn roots(&self, context: &Context) -> Result<Vec<u64>> {
        context.estimate(self.seconds, self.bytes);
        let (walk, source) = match &self.walk {
            Walk::Invariant(enumerator, prime) => {
                context.note("one walk modulo the split prime");
                return Ok(enumerator.roots(&[*prime], context)?.concat());
            }
            Walk::Hilbert(walk, source) => (walk, *source),
        };
        context.note(format_args!(
            "one walk modulo the split prime, by isogenies of degree [{}], from {}",
            walk.norms().join(", "),
            match source {
                Source::Root(small, method) =>
                    format!("a root of the polynomial of {small} ({method})"),
                _ => "a curve found by search".to_owned(),
            }
        ));
        let Norm {
            field, v, starter, ..
        } = self.norm;
        for attempt in 0..ATTEMPTS {
            if let Some(root) = self.norm.first_curve(source, attempt, context)? {
                let _phase = context.phase("walking isogenies", 0);
                if let Some(roots) = walk
                    .follow(&[Start { field, v, root }], &context.silent())?
                    .swap_remove(0)
                {
                    return Ok(roots);
                }
            }
            if matches!(source, Source::Root(..)) {
                break;
            }
        }
        Err(Error::internal(format!(
            "no walk found the roots of H_{} modulo {}",
            starter.d,
            field.p()
        )))
    }
}
