//! The plan of a walk that takes the orbits of a subgroup G one at a time: section 4.3.3 of Sutherland,
//! "Accelerating the CM method".
//!
//! The paper moves within an orbit by products of small ideals, and so pays several roots of modular
//! polynomials for each class. We do that only once, to put a walker on each of the n roots of the first
//! orbit. The walkers then move in step through one class of each coset, so that at every moment they
//! stand on an orbit. The classes that they visit form a staircase in the exponents of the two cheapest
//! ideals. It is swept in strips, where all but the first column and row cost only a gcd.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use endring_core::{Error, Result};
use itertools::Itertools;

use super::class_walk::{ClassWalk, TYPICAL_BITS, gcd_terms, root_terms};
use super::relations::{Exponents, Relations, plus};
use crate::tuning::{LONE_SLOWDOWN, TERM_SECONDS};

/// The most generators. Each may double the directions that have to be tried.
const MOST_GENERATORS: usize = 16;

/// How to list the roots orbit by orbit, for one of the subgroups of form (9).
#[derive(Clone, Debug)]
pub struct OrbitWalk {
    pub(super) order: usize,
    /// Relations that fix the directions of the generators.
    pub(super) tests: Vec<Exponents>,
    /// Short generators of G, each with its order modulo the earlier ones.
    pub(super) moves: Vec<(Exponents, usize)>,
    /// For each exponent of the second generator, the number of exponents of the first.
    pub(super) rows: Vec<usize>,
    /// For each later generator, its order modulo G and the earlier ones.
    pub(super) layers: Vec<usize>,
    /// For each generator, the work of a root, and of the gcds that carry the other neighbours along.
    terms: Vec<[f64; 2]>,
    gcd_terms: f64,
}

/// The cheapest exponents of the first two generators for each coset that they reach, as rows. With
/// them come the differences of exponents that met in one coset, which generate all such differences.
fn staircase(costs: [u64; 2], coset: impl Fn([i64; 2]) -> u64) -> (Vec<usize>, Vec<[i64; 2]>) {
    let (mut rows, mut differences, mut found) =
        (Vec::new(), HashSet::new(), HashMap::<u64, [i64; 2]>::new());
    // This order respects sums, so whatever lies below a least point is a least point too.
    let mut heap = BinaryHeap::from([Reverse((0, [0, 0]))]);
    while let Some(Reverse((cost, [i, j]))) = heap.pop() {
        if let Some(&[k, l]) = found.get(&coset([i, j])) {
            differences.insert([i - k, j - l]);
            continue;
        }
        found.insert(coset([i, j]), [i, j]);
        rows.resize(rows.len().max(j as usize + 1), 0);
        rows[j as usize] += 1;
        heap.push(Reverse((cost + costs[0], [i + 1, j])));
        if i == 0 && costs[1] > 0 {
            heap.push(Reverse((cost + costs[1], [0, j + 1])));
        }
    }
    (rows, differences.into_iter().sorted().collect())
}

impl OrbitWalk {
    /// The walk for the subgroup of this `order`, if that is of form (9) and squares of isogenies along
    /// the generators have only one fourth corner. That fails only for small discriminants.
    pub fn new(walk: &ClassWalk, order: usize) -> Result<Option<Self>> {
        let (generators, share) = (&walk.generators, walk.multiplicity());
        let (relations, count) = (Relations::new(walk)?, generators.len());
        let unit = |i: usize, e: i64| Vec::from_iter((0..count).map(|k| e * i64::from(k == i)));
        let is_ambiguous = |(i, k): (usize, usize)| {
            let is_relation = |e: i64| relations.index(&plus(&unit(i, 2), e, &unit(k, 2))) == 0;
            generators[i].two_way && (is_relation(1) || is_relation(-1))
        };
        let mut pairs = (0..count).flat_map(|i| (0..i).map(move |k| (i, k)));
        let coset_of = walk.presentation().coset_of(order as u64 * share);
        let usable = (1..=MOST_GENERATORS).contains(&count) && !pairs.any(is_ambiguous);
        let Some(coset_of) = coset_of.filter(|_| usable) else {
            return Ok(None);
        };

        let gcd = |i: usize, k: usize| {
            gcd_terms([generators[i].norm, generators[k].norm], walk.invariant)
        };
        let terms = |i: usize| {
            let others = (0..count).filter(|&k| k != i).map(|k| gcd(i, k));
            [root_terms(generators[i].norm, TYPICAL_BITS), others.sum()]
        };
        let terms = (0..count).map(terms).collect_vec();
        let planar = |[i, j]: [i64; 2]| plus(&unit(0, i), 1, &unit(1, j));
        let costs = [0, 1].map(|i| terms.get(i).map_or(0, |terms| terms[0] as u64));
        let (rows, differences) = staircase(costs, |point| {
            coset_of(relations.index(&planar(point)) as u64 * share)
        });

        // The quotient takes its order from the last generators.
        let mut index = walk.degree() / order;
        let mut take = |radix: usize| {
            let part = radix.min(index);
            index /= part;
            part
        };
        let mut layers = relations.orders().rev().map(&mut take).collect_vec();
        layers.reverse();
        let outer = (2..count).map(|i| unit(i, layers[i] as i64));
        let mut plan = Self {
            order,
            tests: relations.tests(),
            moves: Vec::new(),
            rows,
            layers: layers.get(2..).unwrap_or_default().to_vec(),
            terms,
            gcd_terms: if count > 1 { gcd(0, 1) } else { 0.0 },
        };
        let mut members = vec![vec![0; count]];
        let candidates = differences.into_iter().map(planar).chain(outer);
        let candidates = candidates.filter(|x| coset_of(relations.index(x) as u64 * share) == 0);
        for step in candidates.sorted_by_key(|x| plan.move_terms(x) as u64) {
            let known: HashSet<usize> = members.iter().map(|x| relations.index(x)).collect();
            let block = members.len();
            while !known.contains(&relations.index(&plus(
                &members[members.len() - block],
                1,
                &step,
            ))) {
                let next = members[members.len() - block..]
                    .iter()
                    .map(|x| plus(x, 1, &step));
                members.extend(next.collect_vec());
            }
            if members.len() > block {
                plan.moves.push((step, members.len() / block));
            }
        }
        if members.len() != order || plan.index() * order != walk.degree() {
            return Err(Error::internal(
                "the orbits of a walk do not cover the class group",
            ));
        }
        Ok(Some(plan))
    }

    /// The number of orbits.
    pub fn index(&self) -> usize {
        self.rows.iter().sum::<usize>() * self.layers.iter().product::<usize>()
    }

    /// The orbits that are held beside those of a strip.
    pub fn spare_orbits(&self) -> usize {
        let moving = self.layers.iter().filter(|&&layers| layers > 1).count();
        (self.terms.len() + 1) * (moving + 2) + 1
    }

    /// The widest strip that is of use.
    pub fn widest_strip(&self) -> usize {
        if self.rows.len() > 1 { self.rows[0] } else { 1 }
    }

    fn move_terms(&self, exponents: &[i64]) -> f64 {
        let each = |(e, [root, gcds]): (&i64, &[f64; 2])| e.abs() as f64 * (root + gcds);
        exponents.iter().zip(&self.terms).map(each).sum()
    }

    /// The expected time for one prime to place the walkers, and that of a sweep in strips of this `width`.
    pub fn seconds(&self, width: usize) -> [f64; 2] {
        let tests: f64 = self
            .tests
            .iter()
            .map(|test| 1.5 * self.move_terms(test))
            .sum();
        let (mut placing, mut walkers) = (LONE_SLOWDOWN * tests, 1);
        for (step, order) in &self.moves {
            let slowdown = if walkers == 1 { LONE_SLOWDOWN } else { 1.0 };
            placing += (walkers * (order - 1)) as f64 * self.move_terms(step) * slowdown;
            walkers *= order;
        }
        let upper = &self.rows[1..];
        let roots = upper.iter().map(|row| row.div_ceil(width)).sum::<usize>() as f64;
        let gcds = upper.iter().sum::<usize>() as f64;
        let slice = self.move_terms(&[self.rows[0] as i64])
            + roots * self.terms.get(1).map_or(0.0, |terms| terms[0])
            + gcds * self.gcd_terms
            + self.move_terms(&[0, 0, 1]);
        let sweep = slice * (self.order * self.layers.iter().product::<usize>()) as f64;
        [placing, sweep].map(|terms| terms * TERM_SECONDS)
    }
}
