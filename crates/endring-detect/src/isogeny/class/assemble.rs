//! From models and edges to the answer: least degrees, small models, and kernels on those.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_nf::internal::small_model;
use endring_nf::{EllipticCurve, FieldElement};
use malachite::Rational;

use super::answer::ClassIsogeny;
use super::tree::Edge;
use crate::isogeny::elkies::Model;
use crate::tuning::KERNEL_SECONDS;

/// Kernels that take longer than this in all are spread over threads.
const PARALLEL_FROM: f64 = 1e-2;

/// The least degrees of paths along the `edges` between so many curves.
pub(super) fn degree_matrix(size: usize, edges: &[Edge]) -> Vec<Vec<u64>> {
    let row = |i| {
        (0..size)
            .map(|k| if i == k { 1 } else { u64::MAX })
            .collect()
    };
    let mut matrix: Vec<Vec<u64>> = (0..size).map(row).collect();
    for edge in edges {
        let degree = matrix[edge.domain][edge.codomain].min(edge.quotient.level);
        (
            matrix[edge.domain][edge.codomain],
            matrix[edge.codomain][edge.domain],
        ) = (degree, degree);
    }
    least_degrees(&mut matrix);
    matrix
}

/// Closes a matrix of degrees under composition, by Floyd and Warshall's method.
pub(super) fn least_degrees(matrix: &mut [Vec<u64>]) {
    for middle in 0..matrix.len() {
        let onward = matrix[middle].clone();
        for row in matrix.iter_mut() {
            let first = row[middle];
            for (degree, second) in row.iter_mut().zip(&onward) {
                *degree = first.saturating_mul(*second).min(*degree);
            }
        }
    }
}

/// The curves in their final order, with the matrix and the isogenies to match.
pub(super) type Parts = (Vec<EllipticCurve>, Vec<Vec<u64>>, Vec<ClassIsogeny>);

/// The first of the `models` is that of the `given` curve with abscissas `scale`² times as large.
pub(super) fn assemble(
    given: &EllipticCurve,
    scale: u32,
    models: &[Model],
    edges: &[Edge],
    matrix: &[Vec<u64>],
    context: &Context,
) -> Result<Parts> {
    let mut curves = vec![(given.clone(), Rational::from(scale))];
    for model in &models[1..] {
        context.check_cancelled()?;
        curves.push(small_model(model)?);
    }
    let mut order: Vec<usize> = (0..models.len()).collect();
    order.sort_by_key(|&i| matrix[0][i]);
    let mut place = vec![0; order.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(new, &old)| place[old] = new);

    let isogeny = |edge: &Edge| {
        context.check_cancelled()?;
        let kernel = edge.quotient.kernel(&models[edge.domain])?;
        let (curve, u) = &curves[edge.domain];
        Ok(ClassIsogeny {
            domain: place[edge.domain],
            codomain: place[edge.codomain],
            degree: edge.quotient.level,
            kernel: on_model(kernel, curve, u),
        })
    };
    let n = given.field().degree() as f64;
    let cost = |edge: &Edge| {
        let (l, bits) = (
            edge.quotient.level as f64,
            models[edge.domain][1].bits() as f64,
        );
        KERNEL_SECONDS * n * l * l * (l * (bits + 64.0)).powf(1.5)
    };
    let seconds: f64 = edges.iter().map(cost).sum();
    if seconds > PARALLEL_FROM {
        context.estimate(seconds, 0.0);
    }
    let grain = parallel::grain_if(seconds > PARALLEL_FROM);
    let mut isogenies: Vec<ClassIsogeny> = parallel::try_map(edges.iter(), grain, isogeny)?;
    isogenies.sort_by_key(|x| (x.domain, x.codomain, x.degree));
    let row = |&i: &usize| order.iter().map(|&k| matrix[i][k]).collect();
    let curves = order.iter().map(|&i| curves[i].0.clone()).collect();
    Ok((curves, order.iter().map(row).collect(), isogenies))
}

/// Moves a kernel polynomial to the model of `curve`, from the one whose abscissa is
/// u² (x + b2 / 12).
fn on_model(
    mut kernel: Vec<FieldElement>,
    curve: &EllipticCurve,
    u: &Rational,
) -> Vec<FieldElement> {
    let (field, [a1, a2, ..]) = (curve.field(), curve.a_invariants());
    let square = u * u;
    let shift = (a1 * a1 + a2.scaled(4, 1)).scaled(1, 12) * field.constant(square.clone());
    for start in (0..kernel.len() - 1).filter(|_| !shift.is_zero()) {
        for i in (start..kernel.len() - 1).rev() {
            kernel[i] = &kernel[i] + &shift * &kernel[i + 1];
        }
    }
    let mut factor = Rational::from(1);
    for c in kernel.iter_mut().rev().skip(1) {
        factor /= &square;
        *c = &*c * field.constant(factor.clone());
    }
    kernel
}
