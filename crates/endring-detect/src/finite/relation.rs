//! Telling orders apart by a relation among small split primes (Bisson and Sutherland, "Computing
//! the endomorphism ring of an ordinary elliptic curve over a finite field").
//!
//! A product of ideals that is principal in End(E) is a closed path of isogenies. We find a short
//! product that is principal in the order to be tested, and follow it. Modular polynomials do not
//! tell an ideal from its conjugate, so every choice of directions is followed. Where the paper
//! counts the choices that close in two class groups, we compute for each choice the generator
//! (x + y √D₀) / 2 of the ideal in the maximal order: the path closes exactly if the conductor
//! divides some y. That needs no arithmetic in the class groups of the larger discriminants.

use std::collections::{BTreeSet, HashMap};

use endring_core::{Context, Error, Result};
use endring_crt::internal::natural_mod;
use endring_fp::FiniteField;
use endring_fp::internal::FieldCost;
use endring_qform::internal::class_number_estimate;
use endring_qform::{Discriminant, Form};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::{DivRound, DivisibleBy, Square, UnsignedAbs};
use malachite::base::num::factorization::traits::Primes;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Integer, Natural};

use super::frobenius::Frobenius;
use super::graph::Graph;

/// A relation starts with one prime on each side for each this many bits of the class number.
const BITS_PER_PAIR: f64 = 9.0;
/// The most primes on each side of a relation.
const MOST_PAIRS: usize = 5;
/// The most products that are tabulated for one side.
const MOST_PRODUCTS: f64 = 2e6;
/// The relations that are examined before the search widens.
const TRIES_PER_ROUND: usize = 20;
const ROUNDS: usize = 24;

/// Primes, each with the positive exponent of one of its ideals.
type Path = Vec<(u64, u64)>;

/// Whether the ring of `j` contains the order of discriminant `d`, given that it does once it
/// contains an element (x + y √D₀) / 2 for which `suffices(y)` holds.
pub(super) fn holds<G: Graph>(
    graph: &G,
    j: &G::Vertex,
    frobenius: &Frobenius,
    d: Discriminant,
    suffices: impl Fn(&Natural) -> bool,
    context: &Context,
) -> Result<bool> {
    // These primes have volcanoes of depth 0, which are cycles.
    let usable = |&l: &u64| {
        d.kronecker(l) == 1
            && natural_mod(&frobenius.index, l) != 0
            && frobenius.characteristic != l
    };
    let primes = u64::primes()
        .filter(usable)
        .take(2 * MOST_PAIRS)
        .collect_vec();
    let decisive = |sides: &[Path; 2]| {
        generators(&frobenius.fundamental, &sides.concat())
            .iter()
            .all(&suffices)
    };
    let sides = search(d, &primes, &decisive, context)?;
    context.note(format_args!(
        "testing D = {d} by the relation {:?}",
        sides.concat()
    ));
    context.estimate(
        sides.iter().map(|side| seconds(graph.field(), side)).sum(),
        0.0,
    );
    // The choices of direction are symmetric, so the path closes if its two halves can meet.
    let [left, right] = sides.map(|side| ends(graph, j, &side, context));
    Ok(!left?.is_disjoint(&right?))
}

/// A short relation in the class group of `d` that is `decisive`, by meeting in the middle.
fn search(
    d: Discriminant,
    primes: &[u64],
    decisive: &dyn Fn(&[Path; 2]) -> bool,
    context: &Context,
) -> Result<[Path; 2]> {
    let size = class_number_estimate(d);
    let least_pairs = (size.log2() / BITS_PER_PAIR) as usize + 1;
    for round in 0..ROUNDS {
        context.check_cancelled()?;
        let pairs = MOST_PAIRS.min(least_pairs + round / 4);
        let products = (size.sqrt() * 1.5_f64.powi(round as i32)).min(MOST_PRODUCTS);
        let bound = (products.powf(1.0 / pairs as f64) / 2.0).ceil() as i64;
        let side = |first: usize| {
            primes
                .iter()
                .copied()
                .skip(first)
                .step_by(2)
                .take(pairs)
                .collect_vec()
        };
        let (left, right) = (side(0), side(1));
        let exponents = |primes: &[u64], index: usize| -> Path {
            let width = 2 * bound as usize + 1;
            let digit = |place: usize| (index / width.pow(place as u32) % width).div_ceil(2) as u64;
            primes
                .iter()
                .enumerate()
                .map(|(place, &l)| (l, digit(place)))
                .filter(|step| step.1 > 0)
                .collect()
        };
        // The first index of each class, with the empty product last so that it can be met.
        let mut table = HashMap::new();
        let left_products = all_products(d, &left, bound)?;
        for (index, &form) in left_products
            .iter()
            .enumerate()
            .skip(1)
            .chain([(0, &left_products[0])])
        {
            table.entry(form).or_insert(index);
        }
        let right_products = all_products(d, &right, bound)?.into_iter().enumerate();
        let meetings = right_products.filter_map(|(index, form)| Some((*table.get(&form)?, index)));
        let relations = meetings
            .filter(|&pair| pair != (0, 0))
            .map(|(l, r)| [exponents(&left, l), exponents(&right, r)]);
        let cost = |sides: &[Path; 2]| sides.iter().flatten().map(|(l, e)| l * l * e).sum::<u64>();
        let cheapest = relations.unique().k_smallest_by_key(TRIES_PER_ROUND, cost);
        if let Some(sides) = cheapest.into_iter().find(decisive) {
            return Ok(sides);
        }
    }
    Err(Error::limit(format!(
        "no relation for the discriminant {d} was found within the limit"
    )))
}

/// The products of the ideals of `primes` with exponents up to `bound` in size. The digits of the
/// index, lowest first, stand for the exponents 0, 1, -1, 2, -2 and so on.
fn all_products(d: Discriminant, primes: &[u64], bound: i64) -> Result<Vec<Form>> {
    let mut products = vec![Form::identity(d)];
    for &l in primes {
        let ideal =
            Form::prime(d, l).ok_or_else(|| Error::internal("a split prime has no ideal"))?;
        let powers = (1..=bound as u64)
            .map(|e| ideal.pow(e))
            .flat_map(|power| [power, power.inverse()]);
        let more = powers
            .flat_map(|power| products.iter().map(move |form| form.times(power)))
            .collect_vec();
        products.extend(more);
    }
    Ok(products)
}

/// |y| for every (x + y √D₀) / 2 that generates an ideal of the maximal order along `path`.
fn generators(fundamental: &Integer, path: &Path) -> Vec<Natural> {
    // The ideals of norm n are spanned by n and (b + √D₀) / 2, where b² = D₀ mod 4n.
    let mut norm = Integer::from(1);
    let mut middles = vec![Integer::from(!fundamental.divisible_by(Integer::from(2)))];
    for &(l, exponent) in path {
        for _ in 0..exponent {
            let step = &norm << 1u32;
            norm *= Integer::from(l);
            let modulus = &norm << 2u32;
            let lifts = middles
                .iter()
                .cartesian_product(0..l)
                .map(|(b, k)| b + &step * Integer::from(k));
            middles = lifts
                .filter(|b| (b.square() - fundamental).divisible_by(&modulus))
                .collect();
        }
    }
    let product = |u: &[Integer; 2], v: &[Integer; 2]| &u[0] * &v[0] - fundamental * &u[1] * &v[1];
    let mut found = Vec::new();
    for b in middles {
        // Lagrange's reduction of the pairs (x, y). A generator is a shortest vector.
        let (mut short, mut long) = ([&norm << 1u32, Integer::from(0)], [b, Integer::from(1)]);
        loop {
            let quotient = product(&short, &long)
                .div_round(product(&short, &short), RoundingMode::Nearest)
                .0;
            long = [0, 1].map(|i| &long[i] - &quotient * &short[i]);
            if product(&long, &long) >= product(&short, &short) {
                break;
            }
            std::mem::swap(&mut short, &mut long);
        }
        // With extra units there are more shortest vectors, and these are all up to sign.
        let [sum, difference] =
            [1, -1].map(|k| [0, 1].map(|i| &long[i] + &short[i] * Integer::from(k)));
        let generators = [short, long, sum, difference]
            .into_iter()
            .filter(|v| product(v, v) == &norm << 2u32);
        found.extend(generators.map(|[_, y]| y.unsigned_abs()));
    }
    found
}

/// The expected time of [`ends`]. Each prime doubles the walks, and each step takes a powering.
fn seconds(field: &impl FiniteField, path: &Path) -> f64 {
    let cost = FieldCost::new(field.characteristic().significant_bits());
    let degree = field.degree() as f64;
    let walks = path
        .iter()
        .rev()
        .zip(1..)
        .map(|(&(l, exponent), doublings)| {
            (exponent << doublings) as f64 * degree * cost.power_seconds((l + 1) as f64 * degree)
        });
    walks.sum()
}

/// Where `path` can end if it starts at `j`, over all choices of direction.
fn ends<G: Graph>(
    graph: &G,
    j: &G::Vertex,
    path: &Path,
    context: &Context,
) -> Result<BTreeSet<G::Vertex>> {
    let mut ends = BTreeSet::from([j.clone()]);
    // The dearest prime goes first, while there are few walks.
    for &(l, exponent) in path.iter().rev() {
        let neighbours = |j: &G::Vertex| match graph.neighbours(l, j, context)? {
            found if matches!(found.len(), 1 | 2) => Ok(found),
            _ => Err(Error::internal(format!(
                "a curve is not on a cycle of {l}-isogenies"
            ))),
        };
        for start in std::mem::take(&mut ends) {
            for mut current in neighbours(&start)? {
                let mut previous = start.clone();
                for _ in 1..exponent {
                    // On a cycle of length 1 or 2 the root is repeated, and the way on is back.
                    let next = neighbours(&current)?
                        .into_iter()
                        .find(|next| *next != previous);
                    (current, previous) = (next.unwrap_or(previous), current);
                }
                ends.insert(current);
            }
        }
    }
    Ok(ends)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generators_are_the_primitive_solutions_of_the_norm_equation() {
        for (d, path) in [
            (-3, vec![(7, 2), (13, 1)]),
            (-4, vec![(5, 3), (13, 1)]),
            (-23, vec![(2, 4), (3, 2)]),
            (-47, vec![(3, 2)]),
        ] {
            let norm: i64 = path
                .iter()
                .map(|&(l, e): &(u64, u64)| (l as i64).pow(e as u32))
                .product();
            let solves = |x: i64, y: i64| x * x - d * y * y == 4 * norm;
            let imprimitive = |x: i64, y: i64| {
                let divides = |l: i64| x % l == 0 && y % l == 0 && (x / l - d * y / l) % 2 == 0;
                path.iter().any(|&(l, _)| divides(l as i64))
            };
            let expected =
                (0..200).filter(|&y| (0..200).any(|x| solves(x, y) && !imprimitive(x, y)));
            let found = generators(&d.into(), &path)
                .into_iter()
                .sorted()
                .dedup()
                .collect_vec();
            assert_eq!(found, expected.collect_vec(), "{d}");
        }
    }
}
