//! The plan of a walk that takes the orbits of a subgroup G one at a time: section 4.3.3 of Sutherland,
//! "Accelerating the CM method".
//!
//! The paper moves within an orbit by products of small ideals, and so pays several roots of modular
//! polynomials for each class. We pay about one gcd. A first *scan* goes through a [`Tile`] of the whole
//! group, holds only a diagonal of it, and picks out the n roots of one orbit with their neighbours. In a
//! *sweep*, walkers go in step from those roots through a tile of the quotient, so that at every moment
//! they stand on an orbit. The first row and column of each strip of that tile cost roots, unless there
//! is room for the scan to pick them out too.

use std::sync::OnceLock;

use endring_core::Result;
use itertools::{Itertools, iproduct};

use super::class_walk::{ClassWalk, TYPICAL_BITS, gcd_terms, root_terms};
use super::relations::{Exponents, Relations, plus};
use super::tile::Tile;
use crate::tuning::{LONE_SLOWDOWN, TERM_SECONDS};

/// The most generators. Each may double the directions that have to be tried.
const MOST_GENERATORS: usize = 16;

/// How to list the roots orbit by orbit, for one of the subgroups of form (9).
#[derive(Clone, Debug)]
pub struct OrbitWalk {
    pub(super) order: usize,
    pub(super) relations: Relations,
    pub(super) group: Tile,
    pub(super) quotient: Tile,
    /// The columns in a strip of a sweep, or none if the scan gives the first row and column of each layer.
    pub(super) strip: Option<usize>,
    /// For each generator, the work of a root, and of the gcds that carry the other neighbours along.
    terms: Vec<[f64; 2]>,
    gcd_terms: f64,
    picks: OnceLock<Picks>,
}

/// What a scan picks out.
#[derive(Clone, Debug)]
pub(super) struct Picks {
    /// The number of each such root, ascending, and the cell that it goes to.
    pub cells: Vec<[u32; 2]>,
    /// Whether each coset has any.
    pub cosets: Vec<bool>,
}

impl OrbitWalk {
    /// The walk for the subgroup of this `order`, if that is of form (9) and squares of isogenies along
    /// the generators have only one fourth corner. That fails only for small discriminants.
    pub fn new(walk: &ClassWalk, order: usize) -> Result<Option<Self>> {
        let (generators, relations) = (&walk.generators, Relations::new(walk)?);
        let (count, square) = (generators.len(), |i: usize| relations.power(i, 2));
        let is_ambiguous = |(i, k): (usize, usize)| {
            let is_relation = |sign: i64| relations.index(&plus(&square(i), sign, &square(k))) == 0;
            i != k && generators[i].two_way && (is_relation(1) || is_relation(-1))
        };
        if walk.coset_of(order).is_none()
            || !(1..=MOST_GENERATORS).contains(&count)
            || iproduct!(0..count, 0..count).any(is_ambiguous)
        {
            return Ok(None);
        }
        let gcd = |i: usize, k: usize| {
            gcd_terms([generators[i].norm, generators[k].norm], walk.invariant)
        };
        let terms = |i: usize| {
            let others = (0..count).filter(|&k| k != i).map(|k| gcd(i, k));
            [root_terms(generators[i].norm, TYPICAL_BITS), others.sum()]
        };
        let terms = (0..count).map(terms).collect_vec();
        let costs = [0, 1].map(|i| terms[i.min(count - 1)][0]);
        // The quotient takes its order from the last generators.
        let orders = relations.orders().collect_vec();
        let (mut parts, mut index) = (orders.clone(), walk.degree() / order);
        for part in parts.iter_mut().rev() {
            *part = index.min(*part);
            index /= *part;
        }
        Ok(Some(Self {
            order,
            group: Tile::new(&orders, relations.carry(), costs),
            quotient: Tile::new(&parts, relations.carry(), costs),
            relations,
            strip: None,
            terms,
            gcd_terms: if count > 1 { gcd(0, 1) } else { 0.0 },
            picks: OnceLock::new(),
        }))
    }

    /// The number of roots in an orbit.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The fastest form of the walk that holds at most so many `orbits`.
    pub fn within(&self, orbits: usize) -> Option<Self> {
        let with = |strip| Self {
            strip,
            picks: OnceLock::new(),
            ..self.clone()
        };
        if with(None).orbits_held() <= orbits {
            return Some(with(None));
        }
        let width = orbits.saturating_sub(with(Some(0)).orbits_held());
        (width > 0).then(|| with(Some(width.min(self.quotient.width))))
    }

    /// The most orbits that are in memory.
    pub fn orbits_held(&self) -> usize {
        let Tile {
            width,
            height,
            layers,
            ..
        } = &self.quotient;
        let frames = layers.iter().filter(|&&layers| layers > 1).count() + 2;
        match self.strip {
            None => (width + height - 1) * self.quotient.layer_count(),
            Some(strip) => frames * (self.terms.len() + 1) + strip + 1,
        }
    }

    /// The columns in a strip of the scan.
    pub(super) fn scan_strip(&self) -> usize {
        2 * self.group.area().isqrt()
    }

    /// The lists that a scan picks out, as exponents from G.
    pub(super) fn offsets(&self) -> Vec<Exponents> {
        let (tile, count) = (&self.quotient, self.terms.len());
        if self.strip.is_some() {
            let neighbours = (0..count).map(|i| self.relations.power(i, 1));
            return [vec![0; count]].into_iter().chain(neighbours).collect();
        }
        let axes = (0..tile.width)
            .map(|i| [i, 0])
            .chain((1..tile.height).map(|j| [0, j]));
        let points = iproduct!(0..tile.layer_count(), axes);
        points
            .map(|(layer, point)| tile.exponents(point, layer, count))
            .collect()
    }

    /// What a scan picks out, given the `coset` of each root.
    pub(super) fn picks(&self, coset: &dyn Fn(usize) -> usize) -> &Picks {
        self.picks.get_or_init(|| {
            let (degree, offsets) = (self.group.area() * self.group.layer_count(), self.offsets());
            let members = (0..degree).filter(|&root| coset(root) == 0).collect_vec();
            let mut cosets = vec![false; degree / self.order];
            let mut cells = Vec::with_capacity(offsets.len() * self.order);
            for (offset, &member) in iproduct!(&offsets, &members) {
                let root =
                    self.relations
                        .index(&plus(&self.relations.exponents(member), 1, offset));
                cosets[coset(root)] = true;
                cells.push([root as u32, cells.len() as u32]);
            }
            cells.sort_unstable();
            Picks { cells, cosets }
        })
    }

    /// The expected time of a scan and of a sweep, for one prime.
    pub fn seconds(&self) -> [f64; 2] {
        let root = |i: usize| self.terms.get(i).map_or(0.0, |terms| terms[0]);
        let step = |i: usize| self.terms.get(i).map_or(0.0, |[root, gcds]| root + gcds);
        let cover = |tile: &Tile, strip: Option<usize>| {
            let edges = strip.map_or(0.0, |strip| {
                let columns: usize = (0..tile.width)
                    .step_by(strip)
                    .map(|i| tile.column(i) - 1)
                    .sum();
                (tile.width - 1) as f64 * step(0) + columns as f64 * root(1) + step(2)
            });
            (LONE_SLOWDOWN * edges + tile.area() as f64 * self.gcd_terms)
                * tile.layer_count() as f64
        };
        let steps = |test: &Exponents| {
            (test.iter().enumerate())
                .map(|(i, e)| e.abs() as f64 * step(i))
                .sum::<f64>()
        };
        let tests = 1.5 * LONE_SLOWDOWN * self.relations.tests().iter().map(steps).sum::<f64>();
        let scan = tests + cover(&self.group, Some(self.scan_strip()));
        let sweep = self.order as f64 * cover(&self.quotient, self.strip);
        [scan, sweep].map(|terms| terms * TERM_SECONDS)
    }
}
