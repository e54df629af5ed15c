//! Moves in volcanoes.

use std::collections::HashMap;

use endring_core::Context;
use endring_crt::internal::factor_word;
use endring_fp::Fp;
use endring_modpoly::internal::*;
use endring_qform::Discriminant;
use endring_qform::internal::class_number;

/// The absolute traces of all twists of the curve with invariant `j`, by Legendre symbols.
fn traces(field: &Fp, j: u64) -> Vec<u64> {
    let p = field.p();
    let k = field.div(j, field.sub(field.reduce(1728), j));
    let models: Vec<_> = match j {
        0 => (1..p).map(|b| (0, b)).collect(),
        _ if k == 0 => (1..p).map(|a| (a, 0)).collect(),
        _ => vec![(field.mul(3, k), field.mul(2, k))],
    };
    let trace = |(a, b)| {
        let symbol = |x| i64::from(field.legendre(field.poly_eval(&[b, a, 0, 1], x)));
        (0..p).map(symbol).sum::<i64>().unsigned_abs()
    };
    let mut traces: Vec<_> = models.into_iter().map(trace).filter(|&t| t > 0).collect();
    traces.sort_unstable();
    traces.dedup();
    traces
}

#[test]
fn every_order_has_its_class_number_of_curves_and_moves_arrive() {
    let context = Context::new();
    for p in [7, 13, 37, 193, 257, 433, 577] {
        let field = Fp::new(p).unwrap();
        let mut counts = HashMap::new();
        for (j, trace) in (0..p).flat_map(|j| traces(&field, j).into_iter().map(move |t| (j, t))) {
            let frobenius = Discriminant::new((trace * trace) as i64 - 4 * p as i64).unwrap();
            let mut d = frobenius.fundamental().get();
            for (l, depth) in factor_word(frobenius.conductor()) {
                let volcano = Volcano::new(&field, depth, |j| phi_at(l, j, &field, &context));
                d *= (l as i64).pow(2 * (depth - volcano.height(j).unwrap()));
                for height in 0..=depth {
                    let moved = volcano.move_to(j, height).unwrap();
                    assert_eq!(volcano.height(moved), Ok(height));
                }
            }
            *counts.entry((trace, d)).or_insert(0) += 1;
        }
        for ((_, d), count) in counts {
            assert_eq!(
                class_number(Discriminant::new(d).unwrap()),
                Ok(count),
                "{p} {d}"
            );
        }
    }
}
