//! The classical Φ_l modulo suitable primes, from isogeny volcanoes.
//!
//! As in the method of Bröker, Lauter and Sutherland, Φ_l mod p is interpolated from l + 2 curves
//! on the surface of l-volcanoes and their neighbours on the floor, and isogenies of small degree
//! carry one volcano to the next, so that a neighbour costs O(1) field operations.
//!
//! The departure is in the choice of curves, and removes the class polynomial, the class group and
//! all root finding. Start from the curve E with CM by Z\[τ\], τ = (1 + √-11)/2, and take primes
//! whose Frobenius is 1 + Nα with N = 2^d l, so that the N-torsion of E is rational. Vélu's
//! formulas give the l + 1 neighbours of E, and a basis of the 2^d-torsion on each. As 2 is inert,
//! E is alone on the surface of its 2-volcano, and the 3·2^d - 2 curves down to depth d are distinct.
//! All l + 2 curves descend their 2-volcanoes in step, and stay l-isogenous as they go.

use endring_core::internal::Random;
use endring_core::{Error, Result};
use endring_curve::internal::{AffinePoint, CurveBatch};
use endring_fp::Fp;
use malachite::base::num::arithmetic::traits::JacobiSymbol;
use malachite::base::num::factorization::traits::IsPrime;

/// The coefficients of E. Its Frobenius trace t at a split prime is not a square modulo 11.
const START: (i64, i64) = (-9504, 365_904);
/// The primes lie between 2^PRIME_BITS and twice that.
const PRIME_BITS: u32 = 62;
/// Random points tried for a torsion basis. Two of them serve with probability above 1/5.
const MOST_SAMPLES: usize = 1000;

/// A prime whose Frobenius on E is 1 + Nα.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VolcanoPrime {
    pub p: u64,
    /// The norm of α, which is prime to N.
    cofactor: u64,
}

/// The least d with 3·2^d - 2 >= l + 2.
fn depth(level: u64) -> u32 {
    (level + 4).div_ceil(3).next_power_of_two().ilog2()
}

/// The primes for the odd prime `level`. With 2α = u + v√-11, u and v are odd.
pub(crate) fn primes(level: u64) -> impl Iterator<Item = VolcanoPrime> {
    let n = u128::from(level << depth(level));
    let (least, most) = (4_u128 << PRIME_BITS, 8_u128 << PRIME_BITS);
    let imaginary = move |v: u128| 11 * (n * v).pow(2);
    let rows = (1..).step_by(2).take_while(move |&v| imaginary(v) < least);
    rows.flat_map(move |v| {
        let largest = ((most - imaginary(v)).isqrt() - 2) / n;
        (0..largest / 2)
            .rev()
            .map(|half| 2 * half + 1)
            .map(move |u| (u, 2 + n * u))
            .take_while(move |&(_, trace)| trace * trace + imaginary(v) > least)
            .filter(|&(_, trace)| (trace as u64).jacobi_symbol(11) == -1)
            .map(move |(u, trace)| VolcanoPrime {
                p: ((trace * trace + imaginary(v)) / 4) as u64,
                cofactor: ((u * u + 11 * v * v) / 4) as u64,
            })
    })
    .filter(move |prime| !prime.cofactor.is_multiple_of(level) && prime.p.is_prime())
}

/// Bases of the l-torsion and the 2^d-torsion of E. The first gives generators of all l + 1
/// subgroups of order l. Orders and independence are checked, so nothing rests on the choice of p.
fn torsion(
    start: &CurveBatch,
    level: u64,
    cofactor: u64,
    random: &mut Random,
) -> Option<(Vec<AffinePoint>, [AffinePoint; 2])> {
    let (f, (a, b)) = (&start.field, start.curves[0]);
    let order = 1 << depth(level);
    let mut sample = || {
        let x = f.random(random);
        let y = f.sqrt(f.mul_add(f.mul_add(x, x, a), x, b))?;
        start.multiply(&[(x, y)], cofactor)
    };
    // For each of the two primes, the first point of full order, and what a second one gave.
    let (mut odd, mut kernels) = (None, None);
    let (mut even, mut basis) = (None, None);
    for point in (0..MOST_SAMPLES).filter_map(|_| sample()) {
        if kernels.is_none()
            && let Some(part) = start.multiply(&point, order)
            && start.multiply(&part, level - 1) == Some(vec![(part[0].0, f.neg(part[0].1))])
        {
            let first = *odd.get_or_insert(part[0]);
            kernels = (1..level).try_fold(vec![first, part[0]], |mut all, _| {
                all.push(start.add(&all[all.len() - 1..], &[first])?[0]);
                Some(all).filter(|_| part[0] != first)
            });
        }
        if basis.is_none()
            && let Some(part) = start.multiply(&point, level)
            && let Some(&[(x, 0)]) = start.multiply(&part, order / 2).as_deref()
        {
            let (first, first_x) = *even.get_or_insert((part[0], x));
            basis = (first_x != x).then_some([first, part[0]]);
        }
        if kernels.is_some() && basis.is_some() {
            break;
        }
    }
    kernels.zip(basis)
}

/// Collects the j-invariants of `batch` and of the curves below it, until `rows` has one row for
/// each curve of the batch. `forward` and `back` span the 2^depth-torsion, and `back` lies over
/// the kernel of the isogeny that leads up, unless the batch is at the top.
fn descend(
    batch: &CurveBatch,
    basis: &[Vec<AffinePoint>],
    depth: u32,
    rows: &mut Vec<Vec<u64>>,
) -> Option<()> {
    let at_top = rows.is_empty();
    rows.push(batch.j_invariants()?);
    let [forward, back] = basis else {
        return Some(());
    };
    let sum = batch.add(forward, back)?;
    let branches = [(forward, back), (&sum, back), (back, forward)];
    for (generator, other) in branches.into_iter().take(2 + usize::from(at_top)) {
        if rows.len() == batch.curves.len() {
            break;
        }
        let kernel = batch.multiply(generator, 1 << (depth - 1))?;
        let (below, basis) = match depth {
            1 => batch.quotient(&kernel, 2, &[])?,
            _ => batch.quotient(&kernel, 2, &[generator, &batch.add(other, other)?])?,
        };
        descend(&below, &basis, depth - 1, rows)?;
    }
    Some(())
}

/// l + 2 rows, each of a j-invariant and then its l + 1 neighbours.
fn neighbours(level: u64, field: Fp, cofactor: u64, random: &mut Random) -> Option<Vec<Vec<u64>>> {
    let curve = (field.reduce_i64(START.0), field.reduce_i64(START.1));
    let copies = |count| CurveBatch {
        field,
        curves: vec![curve; count],
    };
    let (kernels, basis) = torsion(&copies(1), level, cofactor, random)?;
    let [forward, back] = basis.map(|point| vec![point; kernels.len()]);
    let (mut batch, mut images) =
        copies(kernels.len()).quotient(&kernels, level, &[&forward, &back])?;
    batch.curves.insert(0, curve);
    for (points, point) in images.iter_mut().zip(basis) {
        points.insert(0, point);
    }
    let mut rows = Vec::new();
    descend(&batch, &images, depth(level), &mut rows)?;
    Some(rows)
}

/// Row k holds the weights that give the coefficient of Y^k from the values at `nodes`.
fn lagrange(field: &Fp, nodes: &[u64]) -> Vec<Vec<u64>> {
    let product = field.poly_from_roots(nodes);
    let derivative = field.poly_derivative(&product);
    let mut scales: Vec<u64> = (nodes.iter())
        .map(|&node| field.poly_eval(&derivative, node))
        .collect();
    field.batch_inv(&mut scales);
    let mut rows = vec![scales.clone(); nodes.len()];
    for k in (1..nodes.len()).rev() {
        rows[k - 1] = itertools::izip!(&rows[k], nodes, &scales)
            .map(|(&above, &node, &scale)| field.mul_add(above, node, field.mul(product[k], scale)))
            .collect();
    }
    rows
}

/// The coefficients of X^i Y^k in Φ_l mod p for k <= i, row by row.
pub(crate) fn triangle(level: u64, prime: VolcanoPrime, random: &mut Random) -> Result<Vec<u64>> {
    let field = Fp::new_unchecked(prime.p);
    let failure = || Error::internal(format!("the {level}-volcanoes modulo {}", prime.p));
    let rows = neighbours(level, field, prime.cofactor, random).ok_or_else(failure)?;
    let nodes: Vec<u64> = rows.iter().map(|row| row[0]).collect();
    let values: Vec<Vec<u64>> = (rows.iter())
        .map(|row| field.poly_from_roots(&row[1..]))
        .collect();
    let weights = lagrange(&field, &nodes);
    let weights = Vec::from_iter(weights.iter().map(|row| Paired::new(&field, row)));
    let mut triangle = Vec::with_capacity(nodes.len() * (nodes.len() + 1) / 2);
    for i in 0..nodes.len() {
        let column: Vec<u64> = values.iter().map(|value| value[i]).collect();
        let column = Paired::new(&field, &column);
        if weights[nodes.len() - 1].dot(&field, &column) != u64::from(i == 0) {
            return Err(failure());
        }
        triangle.extend(weights[..=i].iter().map(|row| row.dot(&field, &column)));
    }
    Ok(triangle)
}

/// A vector for Winograd's inner product, which takes one multiplication for each two terms. The
/// prime is below 2^63, so a sum of two residues is a word.
struct Paired<'a> {
    pairs: &'a [[u64; 2]],
    rest: &'a [u64],
    /// The sum of the products of the pairs.
    excess: u64,
}

impl<'a> Paired<'a> {
    fn new(field: &Fp, entries: &'a [u64]) -> Self {
        let (pairs, rest) = entries.as_chunks();
        let excess = field.sum_of_products(pairs.iter().map(|&[a, b]| (a, b)));
        Self {
            pairs,
            rest,
            excess,
        }
    }

    fn dot(&self, field: &Fp, other: &Self) -> u64 {
        let pairs = self.pairs.iter().zip(other.pairs);
        let sum = field.sum_of_products(pairs.map(|(x, y)| (x[0] + y[1], x[1] + y[0])));
        let sum = field.add(sum, field.dot(self.rest, other.rest));
        field.sub(sum, field.add(self.excess, other.excess))
    }
}
