//! The choice among the character sum, Mestre's method and its vector form.

use endring_core::{Error, Result};
use endring_fp::Fp;

use super::equation::is_singular;
use super::mestre;
use super::vector::{self, Reductions};

/// Below this the character sum is faster. Mestre's theorem needs p > 457.
const CHARACTER_SUM_LIMIT: u64 = 512;

/// The trace of Frobenius t, so that the curve has p + 1 - t points. `a` and `b` lie in [0, p).
pub fn trace(fp: &Fp, a: u64, b: u64) -> Result<i64> {
    if fp.p() <= 3 {
        return Err(Error::invalid("point counting needs a prime above 3"));
    }
    if is_singular(fp, a, b) {
        let p = fp.p();
        return Err(Error::invalid(format!("the curve is singular modulo {p}")));
    }
    if fp.p() < CHARACTER_SUM_LIMIT {
        Ok(character_sum(fp, a, b))
    } else {
        mestre::trace(fp, a, b)
    }
}

/// The [`trace`] of each of `K` smooth curves, at most 8, over each field. Neighbours in the list are
/// counted together if their primes are close.
pub fn traces<const K: usize>(reductions: &[Reductions<K>]) -> Result<Vec<[i64; K]>> {
    let mut all = Vec::with_capacity(reductions.len());
    for ((fp, curves), found) in reductions.iter().zip(vector::most_traces(reductions)) {
        let mut traces = [0; K];
        for (out, &(a, b), found) in itertools::izip!(&mut traces, curves, found) {
            *out = found.map_or_else(|| trace(fp, a, b), Ok)?;
        }
        all.push(traces);
    }
    Ok(all)
}

/// Minus the sum of the Legendre symbols of x³ + ax + b, stepped by finite differences.
pub fn character_sum(fp: &Fp, a: u64, b: u64) -> i64 {
    let mut symbols = vec![-1i8; fp.p() as usize];
    let mut square = 0;
    for x in 0..fp.p() / 2 {
        square = fp.add(square, 2 * x + 1);
        symbols[square as usize] = 1;
    }
    symbols[0] = 0;
    let third = fp.reduce(6);
    let (mut value, mut first, mut second) = (b, fp.add(a, 1), third);
    let mut trace = 0;
    for _ in 0..fp.p() {
        trace -= i64::from(symbols[value as usize]);
        value = fp.add(value, first);
        first = fp.add(first, second);
        second = fp.add(second, third);
    }
    trace
}
