//! Modular polynomials modulo the primes of a walk.

use endring_core::{Error, Result};
use endring_invariant::internal::Bivariate;
use endring_simd::internal::{Lanes, Wide, WordArray};

use super::reduction::Reduced;

pub(super) type Group<L, const K: usize> = [<L as Lanes>::Vector; K];

/// One coefficient of Φ(x, Y), as a sparse polynomial in x.
struct Row<L: Lanes> {
    constant: L::Vector,
    terms: Vec<(usize, L::Vector)>,
}

/// A symmetric monic modular polynomial, reduced modulo the primes of the lanes.
pub(super) struct Table<L: Lanes> {
    rows: Vec<Row<L>>,
}

impl<L: Lanes> Table<L> {
    /// The last of the primes fills any lanes that are left.
    pub(super) fn new(lanes: L, phi: &Bivariate, reduced: &Reduced) -> Result<Self> {
        let mut rows = Vec::new();
        lanes.enter(
            #[inline(always)]
            || {
                for (k, integers) in phi.rows().iter().enumerate() {
                    let (mut constant, mut terms) =
                        (lanes.zero(), Vec::with_capacity(integers.len()));
                    for (i, _) in integers.iter().enumerate().filter(|entry| *entry.1 != 0) {
                        let word = |lane: usize| reduced[lane.min(reduced.len() - 1)][k][i];
                        let c = lanes.load(L::Words::from_fn(word));
                        match i {
                            0 => constant = c,
                            _ => terms.push((i, c)),
                        }
                    }
                    rows.push(Row { constant, terms });
                }
            },
        );
        match rows.last() {
            Some(top)
                if top.terms.is_empty()
                    && lanes.store(top.constant).into_iter().all(|c| c == 1) =>
            {
                Ok(Self { rows })
            }
            _ => Err(Error::internal("a modular polynomial is not monic")),
        }
    }

    /// The prime l.
    pub(super) fn level(&self) -> u64 {
        self.rows.len() as u64 - 2
    }

    /// Sets `poly` to Φ(x, Y).
    #[inline(always)]
    pub(super) fn specialise<const K: usize>(
        &self,
        wide: Wide<L, K>,
        x: Group<L, K>,
        powers: &mut Vec<Group<L, K>>,
        poly: &mut Vec<Group<L, K>>,
    ) {
        let length = self.rows.len();
        if powers.len() < length {
            powers.resize(length, x);
        }
        powers[1] = x;
        for i in 2..length {
            powers[i] = wide.mul(powers[i / 2], powers[i - i / 2]);
        }
        poly.resize(length, x);
        for (coefficient, row) in poly.iter_mut().zip(&self.rows) {
            *coefficient = [row.constant; K];
            if !row.terms.is_empty() {
                let mut sum = wide.start(*coefficient);
                for &(i, c) in &row.terms {
                    sum = wide.accumulate(sum, powers[i], [c; K]);
                }
                *coefficient = wide.finish(sum);
            }
        }
    }
}
