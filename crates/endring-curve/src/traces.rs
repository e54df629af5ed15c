//! The traces that Frobenius can have.

use endring_crt::Prime;
use endring_fp::Fq;
use endring_qform::Discriminant;
use malachite::base::num::arithmetic::traits::{
    CheckedSqrt, DivExact, DivMod, FloorSqrt, Lcm, Mod, Square,
};
use malachite::base::num::basic::traits::{One, Two, Zero};
use malachite::{Integer, Natural};

/// The trace q + 1 - `order`, if it is within the Hasse bound.
pub fn hasse_trace(q: &Natural, order: &Integer) -> Option<Integer> {
    let trace = Integer::from(q) + Integer::ONE - order;
    (trace.unsigned_abs_ref().square() <= q << 2_u32).then_some(trace)
}

/// The traces of all elements of norm `norm` in the order of discriminant `d` that generate the same
/// ideal as one of this `trace`, descending. It is `None` if there is no such element.
pub fn cm_traces(d: Discriminant, norm: &Natural, trace: &Integer) -> Option<Vec<Integer>> {
    let gap = Natural::try_from(Integer::from(norm << 2_u32) - trace.square()).ok()?;
    let (square, rest) = gap.div_mod(Natural::from(d.size()));
    let v = Integer::from(square.checked_sqrt().filter(|_| rest == 0_u32)?);
    let mut traces = vec![trace.clone()];
    match d.units() {
        4 => traces.push(v << 1_u32),
        6 => traces.extend([3, -3].map(|k| (trace + &v * Integer::from(k)) >> 1_u32)),
        _ => {}
    }
    traces.extend(traces.clone().into_iter().map(|t| -t));
    traces.sort_unstable_by(|s, t| t.cmp(s));
    traces.dedup();
    Some(traces)
}

/// The traces open to a supersingular curve over F_q in characteristic above 3, descending
/// (Waterhouse, "Abelian varieties over finite fields", Theorem 4.1).
pub fn supersingular_traces(q: &Natural) -> Vec<Integer> {
    match q.checked_sqrt().map(Integer::from) {
        Some(root) => [2, 1, 0, -1, -2].map(|k| &root * Integer::from(k)).into(),
        None => vec![Integer::ZERO],
    }
}

/// A positive t, prime to the odd `prime` p, with 4 p^`degree` = t² - v² D, if there is one.
pub fn cm_trace(d: Discriminant, prime: &Prime, degree: usize) -> Option<Integer> {
    let (field, d) = (Fq::new(prime), Integer::from(d.get()));
    let root = field.sqrt(&field.reduce_integer(&d))?;
    prime.ordinary_trace(&d, degree, root)
}

/// The trace of π^m, for a π of this `trace` and `norm`.
pub fn trace_of_power(trace: &Integer, norm: &Natural, m: usize) -> Integer {
    let (norm, mut pair) = (Integer::from(norm), (Integer::TWO, trace.clone()));
    for _ in 0..m {
        pair = (pair.1.clone(), trace * pair.1 - &norm * pair.0);
    }
    pair.0
}

/// The traces in the Hasse interval that are still possible: `count` terms from `first`, `step`
/// apart.
#[derive(Clone, Debug)]
pub(crate) struct Progression {
    pub first: Integer,
    pub step: Natural,
    pub count: Natural,
    bound: Integer,
}

impl Progression {
    /// The whole interval.
    pub fn new(q: &Natural) -> Self {
        let bound = (q << 2_u32).floor_sqrt();
        Self {
            first: -Integer::from(&bound),
            step: Natural::ONE,
            count: (&bound << 1_u32) + Natural::ONE,
            bound: bound.into(),
        }
    }

    /// Keeps the terms that are congruent to the term `trace` modulo `modulus`.
    pub fn confine(&mut self, trace: &Integer, modulus: &Natural) {
        self.step = (&self.step).lcm(modulus);
        let step = Integer::from(&self.step);
        self.first = (trace + &self.bound).mod_op(&step) - &self.bound;
        let last = &self.bound - (&self.bound - trace).mod_op(&step);
        self.count = (last - &self.first).div_exact(step).unsigned_abs_ref() + Natural::ONE;
    }

    pub fn term(&self, index: u64) -> Integer {
        &self.first + Integer::from(&self.step * Natural::from(index))
    }
}
