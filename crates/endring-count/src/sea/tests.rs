use endring_core::{Context, ErrorKind};
use endring_crt::Prime;
use endring_fp::Fq;
use endring_modpoly::Invariant;
use endring_modpoly::internal::{FaberValues, Fraction, IntegersModulo};
use malachite::{Integer, Natural};

use super::constraints::{Congruence, Constraints};
use super::cost::{Costs, Effort, levels};
use super::model::Model;
use super::schedule::schoof_elkies_atkin;
use super::{level, matching, schoof, singular};

fn field(p: u64) -> (Fq, IntegersModulo) {
    (
        Fq::new(&Prime::new(p).unwrap()),
        IntegersModulo::new(&p.into()),
    )
}

/// Seeded curves with j other than 0 and 1728, and their traces by Mestre's method.
fn curves((field, ring): &(Fq, IntegersModulo), count: usize) -> Vec<(Model<'_>, i64)> {
    let mut random = Context::new().random(0);
    let curve = || {
        let [a, b] = [(); 2].map(|()| field.random(&mut random));
        let [p, x, y] = [field.q(), &a, &b].map(|n| u64::try_from(n).unwrap());
        let points = endring_curve::count_points(p, x, y)
            .ok()
            .filter(|_| x != 0 && y != 0)?;
        Some((
            Model { field, ring, a, b },
            (i128::from(p) + 1 - points as i128) as i64,
        ))
    };
    std::iter::repeat_with(curve)
        .flatten()
        .take(count)
        .collect()
}

fn holds(congruence: &Congruence, trace: i64) -> bool {
    (congruence.traces).contains(&(trace.rem_euclid(congruence.modulus as i64) as u64))
}

/// Small fields are full of singular points, volcanoes and supersingular curves.
#[test]
fn every_level_allows_the_true_trace() {
    let context = Context::new();
    let efforts = [0.0, 0.012].map(|seconds_per_bit| Effort {
        costs: Costs { bits: 256.0 },
        seconds_per_bit,
    });
    let function = Fraction::new(Invariant::J, 31).unwrap();
    // Singular points, powers of a level, single traces and sets.
    let mut seen = [0; 4];
    for (p, count) in [(211, 60), (10_009, 30), (1_000_000_007, 20)] {
        let field = field(p);
        for (index, (curve, trace)) in curves(&field, count).into_iter().enumerate() {
            let effort = &efforts[usize::from(index % 4 > 0)];
            assert!(holds(&schoof::two_torsion(&curve), trace));
            let values =
                FaberValues::new(curve.ring, &function, &curve.j(), true, &context).unwrap();
            for l in levels(3).take_while(|&l| l <= 31) {
                let Some(found) = level::examine(&curve, &values, l, effort, &context).unwrap()
                else {
                    let traces = singular::traces(&Prime::new(p).unwrap(), l).unwrap();
                    assert!(traces.contains(&trace.into()));
                    seen[0] += 1;
                    continue;
                };
                assert!(holds(&found, trace), "{found:?} for {trace} modulo {p}");
                assert!(!effort.runs_schoof(l, found.traces.len()));
                seen[if found.modulus > l {
                    1
                } else {
                    1 + found.traces.len().min(2)
                }] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

#[test]
fn the_search_misses_no_trace() {
    let context = Context::new();
    for p in [65_537, 1_000_000_007, (1 << 50) - 27] {
        let field = field(p);
        for (index, (curve, trace)) in curves(&field, 48).into_iter().enumerate() {
            let mut constraints = Constraints::new(curve.field.q());
            for (k, modulus) in levels(3).skip(index % 8).take(index / 8).enumerate() {
                let t = trace.rem_euclid(modulus as i64) as u64;
                let mut traces = vec![t, (modulus - t) % modulus];
                traces.truncate(if t == 0 || (k + index) % 3 == 0 { 1 } else { 2 });
                constraints.add(Congruence { modulus, traces }).unwrap();
            }
            let traces = matching::traces(&curve, &constraints, &context).unwrap();
            assert!(traces.contains(&Integer::from(trace)), "{index} modulo {p}");
        }
    }
}

#[test]
fn counts_agree_with_pari() {
    let lines = include_str!("counts.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    for (line, threads) in lines.zip([1, 3].into_iter().cycle()) {
        let numbers: Vec<Natural> = line.split(' ').map(|n| n.parse().unwrap()).collect();
        let [p, a, b, points] = numbers.try_into().unwrap();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let count = || schoof_elkies_atkin(&Prime::new(p).unwrap(), &[a, b], &Context::new());
        assert_eq!(pool.install(count), Ok(points), "{line}");
    }
}

#[test]
fn refuses_what_is_out_of_range() {
    let refusal = |p: Natural, a: u32, context: Context| {
        let curve = [a.into(), a.into()];
        schoof_elkies_atkin(&Prime::new(p).unwrap(), &curve, &context)
            .unwrap_err()
            .kind()
    };
    let mersenne = |n: u32| (Natural::from(1_u32) << n) - Natural::from(1_u32);
    assert_eq!(refusal(mersenne(13), 1, Context::new()), ErrorKind::Invalid);
    assert_eq!(
        refusal(mersenne(127), 0, Context::new()),
        ErrorKind::Invalid
    );
    assert_eq!(refusal(mersenne(607), 1, Context::new()), ErrorKind::Limit);
    let small = Context::new().with_memory_budget(1 << 20);
    assert_eq!(refusal(mersenne(521), 1, small), ErrorKind::Limit);

    struct Stop;
    impl endring_core::Observer for Stop {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let stopped = Context::new().with_observer(std::sync::Arc::new(Stop));
    assert_eq!(refusal(mersenne(521), 1, stopped), ErrorKind::Cancelled);
}
