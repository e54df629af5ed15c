//! Group laws, twists and orders.

use endring_core::{Context, Proof};
use endring_crt::Prime;
use endring_curve::internal::*;
use endring_curve::*;
use endring_fp::internal::{random_element, small_elements};
use endring_fp::{FiniteField, Fpn, Fq};
use endring_qform::Discriminant;
use itertools::{Itertools, iproduct};
use malachite::{Integer, Natural};

fn field(q: impl Into<Integer>) -> Fq {
    Fq::new(&Prime::new(q).unwrap())
}

fn extension(p: impl Into<Integer>, degree: usize) -> Fpn {
    Fpn::of_degree(&Prime::new(p).unwrap(), degree).unwrap()
}

fn twist<'a, F: FiniteField>(curve: &Curve<'a, F>, c: &F::Element) -> Curve<'a, F> {
    let (f, square) = (curve.field(), curve.field().sqr(c));
    Curve::new(
        f,
        &f.mul(curve.a(), &square),
        &f.mul(curve.b(), &f.mul(&square, c)),
    )
    .unwrap()
}

fn elements<F: FiniteField>(f: &F) -> Vec<F::Element> {
    let digits = 0..u64::try_from(&f.characteristic()).unwrap();
    let vectors = vec![digits.map(Natural::from); f.degree()].into_iter();
    let vectors = vectors.multi_cartesian_product();
    vectors.map(|v| f.element(&v)).collect()
}

fn naive_trace<F: FiniteField>(curve: &Curve<F>) -> i64 {
    let (f, all) = (curve.field(), elements(curve.field()));
    let roots = all.iter().map(|y| f.sqr(y)).counts();
    let cubic = |x| f.add(&f.mul(&f.add(&f.sqr(x), curve.a()), x), curve.b());
    let above = |x| roots.get(&cubic(x)).map_or(0, |&count| count as i64);
    all.iter().map(|x| 1 - above(x)).sum()
}

#[test]
fn multiples_are_repeated_sums_and_obey_the_group_order() {
    let (f, context) = (extension(5, 2), Context::new());
    let (all, mut random) = (elements(&f), context.random(0));
    for (a, b) in iproduct!(&all, &all) {
        let Ok(curve) = Curve::new(&f, a, b) else {
            continue;
        };
        let sample = curve.sample(&mut random);
        let (model, mut sum) = (&sample.curve, Point::ORIGIN);
        let order = sample.group_order(&naive_trace(&curve).into());
        for k in 0..12_u32 {
            assert_eq!(sample.times(&k.into(), &context).unwrap(), sum);
            let opposite = sample.times(&(&order - Natural::from(k)), &context);
            assert_eq!(opposite.unwrap(), model.negate(&sum));
            sum = model.add(&sum, &sample.point);
            assert!((sum.coordinates()).is_none_or(|[x, y]| model.point(x, y).is_some()));
        }
    }
}

/// Over F_q there are 2q + 6, 2q + 2, 2q + 4 or 2q curves, as q is 1, 5, 7 or 11 modulo 12.
#[test]
fn twists_are_the_isomorphism_classes() {
    for (p, degree, classes) in [(5, 2, 56), (17, 1, 36), (7, 1, 18), (11, 1, 22)] {
        let f = extension(p, degree);
        let all = elements(&f);
        let twists = all
            .iter()
            .flat_map(|j| Curve::from_j(&f, j).unwrap().twists());
        let twists = twists.collect_vec();
        assert_eq!(twists.len(), classes);
        for curve in iproduct!(&all, &all).filter_map(|(a, b)| Curve::new(&f, a, b).ok()) {
            let same = twists.iter().filter(|twist| twist.is_isomorphic(&curve));
            assert_eq!(same.map(naive_trace).collect_vec(), [naive_trace(&curve)]);
        }
    }
}

#[test]
fn steps_count_every_curve_over_small_extensions() {
    for f in [extension(7, 2), extension(17, 2), extension(7, 3)] {
        for j in elements(&f) {
            for curve in Curve::from_j(&f, &j).unwrap().twists() {
                let counted = curve.count_by_steps(&Context::new()).unwrap();
                assert_eq!(counted, naive_trace(&curve), "{curve:?}");
            }
        }
    }
}

#[test]
fn steps_agree_with_the_trace_over_the_prime_field() {
    let context = Context::new();
    for (p, degree) in [(5, 17), (1009, 4), (1_000_003, 2), ((1 << 22) - 3, 2)] {
        let (base, f) = (field(p), extension(p, degree));
        for [a, b] in [[1, 1], [1, 0], [0, 1]] {
            let below = Curve::new(&base, &base.reduce(a), &base.reduce(b)).unwrap();
            let expected =
                trace_of_power(&below.count_by_steps(&context).unwrap(), base.q(), degree);
            let above = Curve::new(&f, &f.constant(a), &f.constant(b)).unwrap();
            assert_eq!(above.count_by_steps(&context).unwrap(), expected);
        }
    }
}

#[test]
fn the_norm_equation_agrees_with_exhaustive_search() {
    for (p, degree) in [(5_i64, 1), (5, 4), (7, 3), (13, 2), (13, 3)] {
        let (prime, q) = (Prime::new(p).unwrap(), p.pow(degree));
        for d in (3..=4 * q).filter_map(|size| Discriminant::new(-size).ok()) {
            let solves = |t: &Integer| cm_traces(d, &(q as u64).into(), t).is_some();
            let mut all = (1..=(4 * q).isqrt())
                .filter(|t| t % p != 0)
                .map(Integer::from);
            let found = cm_trace(d, &prime, degree as usize);
            assert_eq!(found.is_some(), all.any(|t| solves(&t)), "{q} {d}");
            assert!(found.iter().all(solves));
        }
    }
}

/// Discriminants of class number one, with their j.
const RATIONAL: [(i64, i64); 5] = [
    (-3, 0),
    (-4, 1728),
    (-7, -3375),
    (-12, 54_000),
    (-16, 287_496),
];

/// Runs `test` on each twist of each of those curves that is ordinary modulo `q`.
fn for_twists(f: &Fpn, mut test: impl FnMut(&Curve<Fpn>, Discriminant, &Integer, &[Integer])) {
    for (d, j) in RATIONAL {
        let (d, j) = (Discriminant::new(d).unwrap(), f.constant(j));
        let Some(t) = cm_trace(d, f.prime(), f.degree()) else {
            continue;
        };
        let traces = cm_traces(d, &f.cardinality(), &t).unwrap();
        assert_eq!(traces.len() as u64, d.units());
        for trace in &traces {
            let curve = Curve::with_trace(f, &j, d, trace, &Context::new()).unwrap();
            assert_eq!(curve.j(), j);
            test(&curve, d, trace, &traces);
        }
    }
}

#[test]
fn every_twist_is_found_in_small_fields() {
    let primes = (5..300).filter(|&q| Prime::new(q).is_ok()).map(|q| (q, 1));
    for (p, degree) in primes.chain([(5, 4), (7, 3), (13, 2), (37, 2)]) {
        for_twists(&extension(p, degree), |curve, _, trace, _| {
            assert_eq!(naive_trace(curve), *trace)
        });
    }
}

#[test]
fn orders_are_told_apart_in_large_fields() {
    // With q = n² + 1 or n² + n + 1, one twist has the group (Z/n)², which many orders kill.
    let near = |shape: fn(i128) -> i128| {
        (1_i128 << 40..)
            .find_map(|n| Prime::new(shape(n)).ok())
            .unwrap()
    };
    let (context, mut count) = (Context::new(), 0);
    for (p, degree) in [
        (near(|n| n * n + 1), 1),
        (near(|n| n * n + n + 1), 1),
        (near(|n| 7 * n * n + 1), 1),
        (near(|n| 84 * n + 1), 2),
    ] {
        let f = Fpn::of_degree(&p, degree).unwrap();
        for_twists(&f, |curve, d, trace, traces| {
            for other in traces.iter().chain([&(trace + Integer::from(1))]) {
                let order = Integer::from(f.cardinality()) + Integer::from(1) - other;
                let proved = curve.has_order(&order, Some(d), &context).unwrap();
                assert_eq!(proved, (other == trace).then_some(Proof::Unconditional));
                assert_eq!(
                    curve.has_order(&order, None, &context).unwrap().is_some(),
                    other == trace
                );
            }
            count += 1;
        });
    }
    assert!(count >= 16);
}

#[test]
fn the_order_of_p_256_is_probable() {
    let number = |text: &str| text.parse::<Natural>().unwrap();
    let f = field(number(
        "115792089210356248762697446949407573530086143415290314195533631308867097853951",
    ));
    let b = number("41058363725152142129326129780047268409114441015993725554835256314039467401291");
    let order =
        number("115792089210356248762697446949407573529996955224135760342422259061068512044369");
    let curve = Curve::new(&f, &f.reduce(-3), &b).unwrap();
    let verdict = |curve: &Curve| {
        curve
            .has_order(&(&order).into(), None, &Context::new())
            .unwrap()
    };
    assert_eq!(verdict(&curve), Some(Proof::Probable { error_bits: 120 }));
    assert_eq!(verdict(&twist(&curve, &f.reduce(-1))), None);
}

#[test]
fn supersingular_twists_have_every_trace() {
    // 2^61 - 1 is 3 modulo 4, and 2^64 - 59 is 2 modulo 3.
    for (p, d, j, count) in [(u64::MAX >> 3, -4, 1728, 3), (u64::MAX - 58, -3, 0, 4)] {
        let (f, d, context) = (
            extension(p, 2),
            Discriminant::new(d).unwrap(),
            Context::new(),
        );
        let mut found = 0;
        for trace in supersingular_traces(&f.cardinality()) {
            if let Ok(curve) = Curve::with_trace(&f, &f.constant(j), d, &trace, &context) {
                assert!(
                    curve
                        .probably_has_trace(&trace, &context)
                        .unwrap()
                        .is_some()
                );
                found += 1;
            }
        }
        assert_eq!(found, count);
    }
}

#[test]
fn a_smooth_order_is_proved() {
    // The curve is 2-isogenous to y² = x³ + x, so it has (p + 1)² = 2^254 points over F_p².
    let (f, context) = (extension(i128::MAX, 2), Context::new());
    let curve = Curve::from_a_invariants(&f, &[0, 6, 0, 1, 0].map(|a| f.constant(a))).unwrap();
    let order = Integer::from(1) << 254_u32;
    assert_eq!(
        curve.check_order(&order, &context),
        Ok(Some(Proof::Unconditional))
    );
    let nonsquare = small_elements(&f).find(|c| f.legendre(c) < 0).unwrap();
    let other = Curve::from_j(&f, &random_element(&f, &mut context.random(0))).unwrap();
    for wrong in [twist(&curve, &nonsquare), other] {
        assert_eq!(wrong.check_order(&order, &context), Ok(None));
    }
}
