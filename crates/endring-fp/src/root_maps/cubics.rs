//! Undoing a composition with s = w / (1 − w)³.
//!
//! Let P(w) = (1 − w)^3n G(s), with G of degree n. By Lagrange's inversion formula the k-th
//! coefficient of G is the k-th of B(w) (1 − w)^3k, where B = P (1 + 2w) / (1 − w)^(3n + 1). A run of
//! L coefficients depends on a window of 3L − 2 terms, and the window of its second half comes from
//! one middle product. So the whole takes O(n log² n) steps.

use std::collections::HashMap;

use endring_simd::internal::{Lanes, Moduli, Simd, enter, truncated_length, zero_padded, zeros};

use super::tables::Tables;

/// Runs up to this length are done by differences. Three times it is just under a power of 2.
const BASE_RUN: usize = 21;

/// The values of (1 − w)^e over the transform's length, by e and that length.
type Kernels<S> = HashMap<(usize, usize), Vec<<S as Simd>::Vector>>;

/// G from P. Only the first n + 1 coefficients of P are read.
pub(super) fn merge_cubics<S: Simd>(tables: &Tables<S>, form: &[S::Vector]) -> Vec<S::Vector> {
    let (m, n) = (tables.transforms.moduli, form.len() / 3);
    let mut series = tables.factorials[3 * n..=4 * n].to_vec();
    m.mul_pointwise(&mut series, &tables.inverse_factorials);
    let shifted = series[..n].to_vec();
    (0..2).for_each(|_| m.add_pointwise(&mut series[1..], &shifted));
    let count = truncated_length(2 * n + 1);
    let values = tables.transforms.evaluate(&series, count);
    let mut product = zero_padded(&form[..=n], values.len());
    (tables.transforms).multiply(&mut product, n + 1, &values[..count]);

    let mut window = zeros(3 * n + 1);
    window[2 * n..].copy_from_slice(&product[..=n]);
    let mut result = Vec::with_capacity(n + 1);
    extract(tables, &window, &mut Kernels::<S>::new(), &mut result);
    result
}

/// Appends the run of coefficients that `window` determines.
fn extract<S: Simd>(
    tables: &Tables<S>,
    window: &[S::Vector],
    kernels: &mut Kernels<S>,
    result: &mut Vec<S::Vector>,
) {
    let (m, run) = (tables.transforms.moduli, window.len().div_ceil(3));
    if run <= BASE_RUN {
        return by_differences(m, window, result);
    }
    let first = BASE_RUN << ((run - 1) / BASE_RUN).ilog2();
    let front = &window[2 * (run - first)..][..3 * first - 2];
    extract(tables, front, kernels, result);

    let (exponent, length) = (3 * first, window.len().next_power_of_two());
    let kernel = kernels.entry((exponent, length)).or_insert_with(|| {
        let mut binomials = tables.inverse_factorials[..=exponent].to_vec();
        binomials.reverse();
        m.mul_pointwise(&mut binomials, &tables.decay(exponent + 1));
        m.mul_constant(&mut binomials, tables.factorials[exponent]);
        let share = m.constant(|lane| m.primes()[lane] - m.primes()[lane] / length as u64);
        m.mul_constant(&mut binomials, share);
        tables.transforms.evaluate(&binomials, length)
    });
    let mut product = zero_padded(window, length);
    (tables.transforms).multiply(&mut product, window.len(), kernel);
    extract(tables, &product[exponent..window.len()], kernels, result);
}

fn by_differences<S: Simd>(m: Moduli<S>, window: &[S::Vector], result: &mut Vec<S::Vector>) {
    enter!(m, {
        let mut terms = [m.splat(0.0); 3 * BASE_RUN];
        terms[..window.len()].copy_from_slice(window);
        for rest in (0..window.len().div_ceil(3)).rev() {
            result.push(terms[2 * rest]);
            // Three differences of terms within 1.5p stay below 2^53.
            let (mut last, mut slope) = (terms[2], m.sub(terms[2], terms[1]));
            let mut bend = m.sub(slope, m.sub(terms[1], terms[0]));
            for i in 3..=3 * rest {
                let next_slope = m.sub(terms[i], last);
                let next_bend = m.sub(next_slope, slope);
                terms[i - 3] = m.reduce(m.sub(next_bend, bend));
                (last, slope, bend) = (terms[i], next_slope, next_bend);
            }
        }
    });
}
