//! Proved bounds on the coefficients of modular polynomials.
//!
//! For j this is Bröker and Sutherland's 6 l ln l + 18 l. The other invariants inherit a bound
//! through their relation to j, by the argument in docs/methods/modular-polynomials.md.

use std::f64::consts::LN_2;

use endring_core::Result;
use endring_invariant::Invariant;
use endring_invariant::internal::relation;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

/// Added to a bound; it is far more than the rounding error of the few operations behind it.
const ROUNDING_BITS: f64 = 1.0;

/// The least t >= 1 for which the leading term of `polynomial` is at least twice the sum of the
/// others in size, wherever |F| >= 2^t.
fn dominance(polynomial: &[&Integer]) -> u64 {
    let weight = |t: u64, i: usize| polynomial[i].unsigned_abs_ref() << (t * i as u64);
    let degree = polynomial.len() - 1;
    let mut t = 1;
    while (0..degree).map(|i| weight(t, i)).sum::<Natural>() << 1_u32 > weight(t, degree) {
        t += 1;
    }
    t
}

/// A number b with |c| <= 2^b for every coefficient c of Φ_l.
pub fn height_bound(level: u64, invariant: Invariant) -> Result<u64> {
    let l = level as f64;
    let classical = (6.0 * l * l.ln() + 18.0 * l) / LN_2;
    if invariant == Invariant::J {
        return Ok((classical + ROUNDING_BITS).ceil() as u64);
    }
    let (relation, stride) = (relation(invariant)?, invariant.root_order() as usize);
    let columns: Vec<Vec<&Integer>> = (0..relation.rows()[0].len())
        .map(|k| {
            let rows = relation.rows().iter().step_by(stride);
            let mut column: Vec<&Integer> = rows.map(|row| &row[k]).collect();
            while column.pop_if(|c| **c == 0).is_some() {}
            column
        })
        .collect();
    let total: Natural = columns.iter().flatten().map(|c| c.unsigned_abs_ref()).sum();
    let j_degree = columns.len() - 1;
    // The sum of log⁺|j| over all the neighbours of all the j above a point of the unit circle.
    let mass = j_degree as f64 * (classical + 1.5 * (l + 2.0).log2())
        + (l + 1.0) * total.significant_bits() as f64;
    let roots = (columns.iter())
        .filter(|column| column.len() > columns[j_degree].len())
        .map(|column| {
            let excess = (column.len() - columns[j_degree].len()) as f64;
            (l + 1.0) * dominance(column).max(2) as f64 + mass / excess
        })
        .fold(f64::INFINITY, f64::min);
    Ok((l + 1.0 + roots / stride as f64 + ROUNDING_BITS).ceil() as u64)
}
