//! The comparison of two Jacobians, prime by prime.

use std::f64::consts::LN_10;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Proof, Result, Setting};
use endring_fp::Fp;
use endring_nf::DegreeOnePrime;
use itertools::Itertools;
use malachite::base::num::factorization::traits::Primes;

use super::count::QuadraticCharacter;
use super::curve::HyperellipticCurve;
use crate::chebotarev::log_bound;
use crate::tuning::CHARACTER_SUM_SECONDS;

/// With no bound, a difference is looked for up to here, or less far in a large genus.
const SEARCH_BOUND: u64 = 1 << 15;
/// The largest bound.
const MOST_BOUND: u64 = 100_000_000;
/// Points are also counted over the extensions of a residue field that have at most this size.
const EXTENSION_SIZE: u64 = 1 << 12;
/// The primes that are counted between two looks for a difference.
const ROUND: usize = 16;

/// How far [`isogenous_jacobians`] goes.
#[derive(Clone, Debug, Default)]
pub struct JacobianOptions {
    bound: Option<u64>,
}

impl JacobianOptions {
    /// Compares the primes up to `bound`, and takes their agreement for a heuristic "yes".
    #[must_use]
    pub fn with_bound(mut self, bound: u64) -> Self {
        self.bound = Some(bound);
        self
    }
}

/// Why two Jacobians are, or are not, taken to be isogenous.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum JacobianWitness {
    /// The curves have these different genera.
    Genera([usize; 2]),
    /// Both curves are good at a prime, and have different numbers of points there.
    #[non_exhaustive]
    Traces {
        /// The prime, of norm p.
        prime: DegreeOnePrime,
        /// The points are counted over the field of p^`power` elements.
        power: u32,
        /// For each curve, p^`power` + 1 less its number of points.
        traces: [i64; 2],
    },
    /// The traces agree at all good primes of degree one up to a bound.
    #[non_exhaustive]
    Bound {
        /// That bound.
        bound: u64,
        /// The number of primes that were compared.
        primes: u64,
        /// Under GRH, a bound of 10 to this power would prove the isogeny.
        grh_digits: u64,
    },
}

/// The answer of [`isogenous_jacobians`].
#[derive(Clone, Debug, PartialEq)]
pub struct JacobianVerdict {
    witness: JacobianWitness,
}

impl JacobianVerdict {
    /// Whether the Jacobians are isogenous over the field.
    pub fn is_isogenous(&self) -> bool {
        matches!(self.witness, JacobianWitness::Bound { .. })
    }

    /// A "no" is unconditional, and a "yes" heuristic.
    pub fn proof(&self) -> Proof {
        match self.is_isogenous() {
            true => Proof::Heuristic,
            false => Proof::Unconditional,
        }
    }

    /// The evidence.
    pub fn witness(&self) -> &JacobianWitness {
        &self.witness
    }
}

/// Achter's test of whether two hyperelliptic curves have isogenous Jacobians over their field.
///
/// ```
/// use endring_detect::jacobians::{HyperellipticCurve, JacobianOptions, isogenous_jacobians};
/// use endring_nf::NumberField;
///
/// let (q, context) = (NumberField::rationals(), endring_core::Context::new());
/// let curve = |f: [i32; 6]| HyperellipticCurve::new(&[], &f.map(|c| q.constant(c)), &context);
/// let (first, second) = (curve([1, 0, 0, 0, 0, 1])?, curve([2, 0, 0, 0, 0, 1])?);
/// let verdict = isogenous_jacobians(&first, &second, &JacobianOptions::default(), &context)?;
/// assert!(!verdict.is_isogenous());
/// # Ok::<(), endring_core::Error>(())
/// ```
///
/// # Errors
/// If the fields differ; and [`Limit`](endring_core::ErrorKind::Limit) if no bound is given and the
/// small primes agree, if the bound is over 10^8, or if no good prime lies below it.
pub fn isogenous_jacobians(
    first: &HyperellipticCurve,
    second: &HyperellipticCurve,
    options: &JacobianOptions,
    context: &Context,
) -> Result<JacobianVerdict> {
    let limit = |message: String| Err(Error::limit(message).with_setting(Setting::Bound));
    if first.field() != second.field() {
        return Err(Error::invalid("the curves lie over different fields"));
    }
    let genus = first.genus();
    if genus != second.genus() {
        let witness = JacobianWitness::Genera([genus, second.genus()]);
        return Ok(JacobianVerdict { witness });
    }
    let search = SEARCH_BOUND / (genus as u64).div_ceil(4).isqrt();
    let bound = options.bound.unwrap_or(search);
    if bound > MOST_BOUND {
        return limit(format!("the bound {bound} is over the limit of 10^8"));
    }
    let primes = match first_difference([first, second], bound, context)? {
        Ok(primes) => primes,
        Err(witness) => return Ok(JacobianVerdict { witness }),
    };
    let log_bad = first.log_bad_primes() + second.log_bad_primes();
    let rank = 8.0 * (genus as f64).powi(2);
    let grh_digits = (log_bound(first.field(), rank, log_bad) / LN_10).ceil() as u64;
    if primes == 0 {
        return limit(format!(
            "up to the bound {bound} no prime of degree one is good for both curves; raise it"
        ));
    }
    if options.bound.is_none() {
        return limit(format!(
            "the Jacobians agree at the {primes} good primes up to {bound}, but a proof under GRH \
             needs a bound of about 10^{grh_digits}; give a bound for a heuristic answer"
        ));
    }
    let witness = JacobianWitness::Bound {
        bound,
        primes,
        grh_digits,
    };
    Ok(JacobianVerdict { witness })
}

/// The number of good primes up to `bound`, or the first at which the curves differ.
type Outcome = std::result::Result<u64, JacobianWitness>;

fn first_difference(
    curves: [&HyperellipticCurve; 2],
    bound: u64,
    context: &Context,
) -> Result<Outcome> {
    let work = |p: u64| (p as f64).powi(2) / (2.0 * (p.max(3) as f64).ln());
    let phase = context.phase("counting points", work(bound) as u64);
    let (mut compared, mut reached) = (0, 0);
    let odd = u64::primes().skip(1).take_while(|&p| p <= bound);
    for (index, round) in (&odd.chunks(ROUND)).into_iter().enumerate() {
        // A difference nearly always shows in the first round, and then no long work follows.
        if index == 1 {
            let terms = 2 * (2 * curves[0].genus() + 3);
            let seconds = CHARACTER_SUM_SECONDS * terms as f64 * work(bound);
            context.estimate(seconds, bound as f64);
        }
        let round = round.collect_vec();
        let outcomes: Vec<Outcome> = parallel::map(&round, 1, |&p| compare(curves, p));
        match outcomes.into_iter().sum::<Outcome>() {
            Ok(count) => compared += count,
            difference => return Ok(difference),
        }
        let done = work(round[round.len() - 1]) as u64;
        phase.advance(done - std::mem::replace(&mut reached, done))?;
    }
    Ok(Ok(compared))
}

/// Compares the curves at the primes of degree one above `p`.
fn compare(curves: [&HyperellipticCurve; 2], p: u64) -> Outcome {
    let fp = Fp::new_unchecked(p);
    let highest = EXTENSION_SIZE.ilog(p).min(curves[0].genus() as u32);
    let (mut character, mut compared) = (None, 0);
    for prime in curves[0].field().degree_one_primes(&fp) {
        let [Some(f), Some(g)] = curves.map(|curve| curve.reduce(&prime)) else {
            continue;
        };
        let character = character.get_or_insert_with(|| QuadraticCharacter::new(fp));
        let [first, second] = [f, g].map(|f| match highest {
            ..=1 => vec![character.trace(&f)],
            _ => character.traces(&f, highest),
        });
        let mut pairs = first.into_iter().zip(second).zip(1..);
        if let Some((traces, power)) = pairs.find(|((s, t), _)| s != t) {
            return Err(JacobianWitness::Traces {
                prime,
                power,
                traces: traces.into(),
            });
        }
        compared += 1;
    }
    Ok(compared)
}
