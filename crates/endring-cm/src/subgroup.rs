//! A subgroup G of the class group, its cosets, and its orbits on the roots modulo a prime.
//!
//! A walk lists the roots without knowing whether it follows an ideal or its inverse. For the
//! subgroups of the form (9) in section 2.6 of Sutherland's paper that does not matter, and the
//! orbits are read off the positions. Every other order is reached by a subgroup that is generated
//! by powers l^e of the presentation's ideals. Its orbits are the components of the graph that joins
//! roots e steps apart on a cycle of l-isogenies, and that too is free of directions.

use std::collections::HashMap;
use std::sync::OnceLock;

use endring_core::{Context, Error, Result};
use endring_crt::internal::{divisors, factor_word};
use endring_fp::Fp;
use endring_hcp::internal::Enumerator;
use endring_invariant::Invariant;
use endring_modpoly::internal::phi;
use itertools::Itertools;

use crate::request::CmAlgorithm;

/// How many differences of position between neighbours are remembered as guesses.
const GUESSES: usize = 12;

/// A generator l^`exponent`, for an ideal of prime norm whose class has the order `period`.
#[derive(Debug)]
struct Power {
    norm: u64,
    period: u64,
    exponent: u64,
}

/// A subgroup of order n and index m.
pub(crate) struct Subgroup {
    pub order: usize,
    pub index: usize,
    /// The indices in a chain of subgroups from the whole group down to this one. The cosets of
    /// each are runs of consecutive numbers.
    pub levels: Vec<usize>,
    /// The coset of each position in the presentation.
    pub coset: Box<dyn Fn(usize) -> usize + Send + Sync>,
    /// The same as a table, once all the roots modulo a prime are held.
    table: OnceLock<Vec<u32>>,
    /// The generators, if positions do not give the orbits.
    powers: Option<Vec<Power>>,
}

/// The orders, ascending, of the subgroups whose orbits cost nothing to find.
pub(crate) fn free_orders(walk: &Enumerator) -> Vec<u64> {
    let orders = walk.presentation().subgroup_orders().into_iter();
    orders
        .filter(|order| order % walk.multiplicity() == 0)
        .map(|order| order / walk.multiplicity())
        .collect()
}

/// The largest divisor of n that is a power of the prime p.
fn primary_part(n: u64, p: u64) -> u64 {
    if n.is_multiple_of(p) {
        p * primary_part(n / p, p)
    } else {
        1
    }
}

/// For each generator from the last down, its relative order modulo the free subgroup of `index`.
fn quotient_orders(walk: &Enumerator, mut index: u64) -> Vec<u64> {
    let mut take = |&radix: &u64| {
        let part = radix.min(index);
        index /= part;
        part
    };
    let radices = walk.presentation().relative_orders().iter().rev();
    radices.map(&mut take).collect()
}

fn prime_factors(n: u64) -> Vec<usize> {
    let repeat = |(p, exponent)| std::iter::repeat_n(p as usize, exponent as usize);
    factor_word(n).into_iter().flat_map(repeat).collect()
}

/// The prime indices in the tower above the free subgroup of `index`. Stored jobs rely on their order.
pub(crate) fn tower_levels(walk: &Enumerator, index: u64) -> Vec<usize> {
    let parts = quotient_orders(walk, index).into_iter();
    parts.flat_map(prime_factors).collect()
}

impl Subgroup {
    /// The subgroup of this order, with the chain above it that `algorithm` needs.
    pub fn for_algorithm(walk: &Enumerator, order: u64, algorithm: CmAlgorithm) -> Result<Self> {
        let mut subgroup = Self::new(walk, order)?;
        if algorithm != CmAlgorithm::Tower {
            return Ok(subgroup);
        }
        if subgroup.powers.is_some() {
            return Err(Error::invalid(format!(
                "for a tower at D = {}, the subgroup order must be one of {}; algorithms 1 and 2 allow any divisor",
                walk.discriminant(),
                free_orders(walk).iter().join(", ")
            )));
        }
        // The lowest digit of an exponent names its coset of the largest subgroup, so reverse them.
        let mut numbers = vec![0];
        for part in quotient_orders(walk, subgroup.index as u64) {
            let mut reversed = vec![0];
            for p in prime_factors(part).into_iter().map(|p| p as u32) {
                let digits = (0..p).cartesian_product(reversed);
                reversed = digits.map(|(digit, low)| low * p + digit).collect();
            }
            let pairs = numbers.into_iter().cartesian_product(reversed);
            numbers = pairs.map(|(high, low)| high * part as u32 + low).collect();
        }
        let coset = subgroup.coset;
        subgroup.coset = Box::new(move |position| numbers[coset(position)] as usize);
        subgroup.levels = tower_levels(walk, subgroup.index as u64);
        Ok(subgroup)
    }

    pub fn new(walk: &Enumerator, order: u64) -> Result<Self> {
        let (presentation, degree) = (walk.presentation(), walk.degree() as u64);
        let (d, invariant) = (walk.discriminant(), walk.invariant());
        if order == 0 || !degree.is_multiple_of(order) {
            return Err(Error::invalid(format!(
                "the subgroup order {order} does not divide {degree}, the degree of the class polynomial of {invariant} \
                 at D = {d}"
            )));
        }
        let with = |coset, powers| Self {
            order: order as usize,
            index: (degree / order) as usize,
            levels: vec![(degree / order) as usize],
            coset,
            table: OnceLock::new(),
            powers,
        };
        if let Some(coset_of) = walk.coset_of(order as usize) {
            return Ok(with(Box::new(coset_of), None));
        }
        if invariant != Invariant::J {
            return Err(Error::invalid(format!(
                "with the invariant {invariant} at D = {d}, the subgroup order must be one of {}; j allows any divisor",
                free_orders(walk).iter().join(", ")
            )));
        }
        // For each prime, take the primary parts of the first generators, and a power of the next.
        let (mut missing, mut powers, mut generators) = (order, Vec::new(), Vec::new());
        for (i, &form) in presentation.generators().iter().enumerate() {
            let mut exponent = 1;
            for (p, _) in factor_word(degree) {
                let available = primary_part(presentation.relative_orders()[i], p);
                let taken = available.min(primary_part(missing, p));
                exponent *= if taken == 1 {
                    primary_part(degree, p)
                } else {
                    available / taken
                };
                missing /= taken;
            }
            if exponent < degree {
                let period = divisors(degree)
                    .into_iter()
                    .find(|&k| form.pow(k).is_identity())
                    .unwrap_or(degree);
                powers.push(Power {
                    norm: presentation.norms()[i],
                    period,
                    exponent,
                });
                generators.push(form.pow(exponent));
            }
        }
        let cosets = presentation.cosets(&generators);
        Ok(with(
            Box::new(move |position| cosets[position] as usize),
            Some(powers),
        ))
    }

    /// The roots of a walk, orbit by orbit.
    pub fn orbits(&self, field: &Fp, roots: &[u64], context: &Context) -> Result<Vec<u64>> {
        let Some(powers) = &self.powers else {
            let mut next = (0..roots.len()).step_by(self.order).collect_vec();
            let mut orbits = vec![0; roots.len()];
            let table = || (0..roots.len()).map(|at| (self.coset)(at) as u32).collect();
            for (&root, &coset) in roots.iter().zip(self.table.get_or_init(table)) {
                orbits[next[coset as usize]] = root;
                next[coset as usize] += 1;
            }
            return Ok(orbits);
        };
        let position: HashMap<u64, usize> = roots.iter().copied().zip(0..).collect();
        let mut components = Components((0..roots.len()).collect());
        for power in powers {
            let phi = phi(power.norm, Invariant::J, &context.silent())?.reduce(field);
            let mut graph = Graph {
                field,
                phi,
                roots,
                position: &position,
                guesses: Vec::new(),
            };
            let mut seen = vec![false; roots.len()];
            for start in 0..roots.len() {
                if !seen[start] {
                    let cycle = graph.cycle(start, power.period as usize)?;
                    for (k, &at) in cycle.iter().enumerate() {
                        seen[at] = true;
                        components.join(at, cycle[(k + power.exponent as usize) % cycle.len()]);
                    }
                }
            }
        }
        let sorted = (0..roots.len())
            .map(|at| (components.find(at), roots[at]))
            .sorted_unstable()
            .collect_vec();
        if !sorted
            .chunk_by(|a, b| a.0 == b.0)
            .all(|orbit| orbit.len() == self.order)
        {
            return Err(Error::internal(format!(
                "an orbit modulo {} has the wrong size",
                field.p()
            )));
        }
        Ok(sorted.into_iter().map(|(_, root)| root).collect())
    }
}

/// Disjoint sets, as a forest of parents.
struct Components(Vec<usize>);

impl Components {
    fn find(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// The l-isogenies among the roots of H_D modulo p, by position.
struct Graph<'a> {
    field: &'a Fp,
    phi: Vec<Vec<u64>>,
    roots: &'a [u64],
    position: &'a HashMap<u64, usize>,
    /// The order of a walk is so regular that a few differences give almost every neighbour.
    guesses: Vec<usize>,
}

impl Graph<'_> {
    fn cycle(&mut self, start: usize, period: usize) -> Result<Vec<usize>> {
        let mut cycle = vec![start];
        while cycle.len() < period {
            let (at, previous) = (cycle[cycle.len() - 1], cycle[cycle.len().saturating_sub(2)]);
            let next = self.neighbour(at, previous);
            cycle.push(next.ok_or_else(|| Error::internal("a cycle of isogenies ends early"))?);
        }
        Ok(cycle)
    }

    fn neighbour(&mut self, at: usize, previous: usize) -> Option<usize> {
        let (field, count) = (self.field, self.roots.len());
        let polynomial = self
            .phi
            .iter()
            .map(|row| field.poly_eval(row, self.roots[at]))
            .collect_vec();
        let mut guessed = self.guesses.iter().map(|step| (at + step) % count);
        if let Some(next) = guessed
            .find(|&next| next != previous && field.poly_eval(&polynomial, self.roots[next]) == 0)
        {
            return Some(next);
        }
        let mut found = field
            .poly_roots(&polynomial)
            .into_iter()
            .filter_map(|root| self.position.get(&root).copied());
        let next = found.find(|&next| next != previous)?;
        self.guesses.insert(0, (next + count - at) % count);
        self.guesses.truncate(GUESSES);
        Some(next)
    }
}
