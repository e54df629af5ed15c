//! The primes that serve the CRT, and what each costs.

use std::collections::HashMap;

use endring_crt::{Prime, cornacchia};
use endring_curve::internal::search::{Family, IsogenyClasses, LEAST_PRIME};
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use endring_simd::internal::LIMIT;
use malachite::base::num::factorization::traits::IsPrime;

use super::cost;
use crate::walk::ClassWalk;

/// The primes at which a curve is moved on its volcano. Only these may divide v.
pub(super) const VOLCANO_PRIMES: [u64; 6] = [2, 3, 5, 7, 11, 13];

/// A prime that splits the class polynomial and that an enumerator can use.
#[derive(Clone, Copy, Debug)]
pub struct SplitPrime {
    pub(super) p: u64,
    pub(super) t: u64,
    pub(super) v: u64,
    /// Where to search. The two orders with extra units need no search.
    pub(super) family: Option<Family>,
    seconds: f64,
}

impl SplitPrime {
    /// The prime.
    pub fn p(&self) -> u64 {
        self.p
    }

    /// The expected time to list the roots modulo this prime.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}

/// Which primes serve an enumerator, and what they cost.
#[derive(Clone, Debug)]
pub(super) struct Rules {
    pub d: Discriminant,
    pub conductor: u64,
    class_number: f64,
    /// Primes that may not divide v, and primes that may not divide t.
    barred: [Vec<u64>; 2],
    /// p must be -1 modulo this divisor of 12, so that F_p has no spare roots of unity.
    modulus: u64,
    pub least: u64,
    walk_seconds: f64,
}

/// The candidates with one v and one class of t.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub v: u64,
    family: Option<Family>,
    /// How many members of the family have the trace.
    hits: f64,
    start_seconds: f64,
}

impl Rules {
    pub(super) fn new(
        d: Discriminant,
        conductor: u64,
        invariant: Invariant,
        walk: &ClassWalk,
    ) -> Self {
        let level = u64::from(invariant.level());
        let odd_norms = walk.norms().filter(|&l| l != 2);
        let of_level = VOLCANO_PRIMES
            .into_iter()
            .filter(|&l| l != 2 && level.is_multiple_of(l));
        let order = u64::from(invariant.root_order());
        let needs_4 = order.is_multiple_of(4) || matches!(invariant, Invariant::Weber(_));
        Self {
            d,
            conductor,
            class_number: walk.presentation().class_number() as f64,
            barred: [
                odd_norms.chain(of_level).collect(),
                walk.barred_from_trace().collect(),
            ],
            modulus: if needs_4 { 4 } else { 2 } * if order.is_multiple_of(3) { 3 } else { 1 },
            least: walk.norms().map(|l| l + 2).fold(LEAST_PRIME, u64::max),
            walk_seconds: walk.seconds((d.size() as f64).log2() + 4.0),
        }
    }

    /// The data of `p`, if it is a prime that could be selected. `known` keeps the streams that have
    /// been met, by v and the class of t.
    pub(super) fn recognise(
        &self,
        p: u64,
        known: &mut HashMap<[u64; 2], Option<Stream>>,
    ) -> Option<SplitPrime> {
        let (t, v) = cornacchia(self.d.get(), &Prime::new(p).ok()?)?;
        let (t, v) = (u64::try_from(&t).ok()?, u64::try_from(&v).ok()?);
        if self.d.units() > 2 {
            // Any associate of Frobenius will do.
            let usable = (self.least..LIMIT).contains(&p) && (p + 1).is_multiple_of(self.modulus);
            let seconds = cost::start_seconds(1);
            return usable.then_some(SplitPrime {
                p,
                t,
                v,
                family: None,
                seconds,
            });
        }
        if !self.allows(v) {
            return None;
        }
        let stream = || self.stream(&IsogenyClasses::new(self.d, self.conductor, v), t, v);
        self.prime(
            known
                .entry([v, t % Family::TRACE_PERIOD])
                .or_insert_with(stream)
                .as_ref()?,
            t,
        )
    }

    /// (t² - v² D) / 4 for even t, if it is below the limit.
    pub(super) fn norm(&self, t: u64, v: u64) -> Option<u64> {
        let norm = (u128::from(t).pow(2) + u128::from(v).pow(2) * u128::from(self.d.size())) / 4;
        u64::try_from(norm).ok().filter(|&norm| norm < LIMIT)
    }

    pub(super) fn allows(&self, v: u64) -> bool {
        let mut rest = v.max(1);
        for l in VOLCANO_PRIMES
            .into_iter()
            .filter(|l| !self.barred[0].contains(l))
        {
            while rest.is_multiple_of(l) {
                rest /= l;
            }
        }
        v > 0 && rest == 1 && (v.is_multiple_of(2) || self.d.size().is_multiple_of(4))
    }

    /// The stream of `v` and the class of the even `t`, if it has usable primes.
    pub(super) fn stream(&self, classes: &IsogenyClasses, t: u64, v: u64) -> Option<Stream> {
        let p = self.norm(t, v)?;
        if p.is_multiple_of(3) || !(p + 1).is_multiple_of(self.modulus) {
            return None;
        }
        let (family, hits) = if self.d.units() > 2 {
            (None, f64::INFINITY)
        } else {
            let (family, relative) = classes.best_family(t)?;
            (Some(family), relative * self.class_number)
        };
        Some(Stream {
            v,
            family,
            hits,
            start_seconds: cost::start_seconds(v),
        })
    }

    pub(super) fn seconds(&self, stream: &Stream, p: u64) -> f64 {
        let p = p as f64;
        cost::search_seconds(p, stream.hits)
            + stream.start_seconds
            + self.walk_seconds * cost::slowdown(p)
    }

    pub(super) fn prime(&self, stream: &Stream, t: u64) -> Option<SplitPrime> {
        let p = self.norm(t, stream.v)?;
        let allowed =
            t > 0 && p >= self.least && !self.barred[1].iter().any(|&l| t.is_multiple_of(l));
        (allowed && p.is_prime()).then(|| SplitPrime {
            p,
            t,
            v: stream.v,
            family: stream.family,
            seconds: self.seconds(stream, p),
        })
    }
}
