//! Extension fields against counted points, and stored decompositions against direct runs.

use std::collections::BTreeSet;

use endring_fp::FiniteField;
use endring_hcp::hilbert_class_polynomial;
use itertools::{Itertools, iproduct};
use malachite::base::num::arithmetic::traits::Pow;
use malachite::{Integer, Natural};

use crate::*;

const ALGORITHMS: [CmAlgorithm; 4] = [
    CmAlgorithm::Standard,
    CmAlgorithm::One,
    CmAlgorithm::Two,
    CmAlgorithm::Tower,
];

fn disc(d: i64) -> Discriminant {
    Discriminant::new(d).unwrap()
}

fn over(p: impl Into<Integer>, degree: usize) -> CurveRequest {
    CurveRequest::default()
        .with_prime(Prime::new(p).unwrap())
        .with_degree(degree)
}

fn attempt(request: &CurveRequest) -> Result<ExtensionCmCurve> {
    cm_curve_over_extension(request, &Context::new())
}

fn build(request: &CurveRequest) -> ExtensionCmCurve {
    attempt(request).unwrap_or_else(|error| panic!("{request:?}: {error}"))
}

fn elements(field: &Fpn) -> Vec<Vec<Natural>> {
    let p = u64::try_from(field.prime().get()).unwrap();
    let lists = (0..field.degree()).map(|_| (0..p).map(Natural::from));
    lists
        .multi_cartesian_product()
        .map(|list| field.element(&list))
        .collect()
}

/// Minus the sum of the quadratic characters of x³ + ax + b.
fn naive_trace(field: &Fpn, all: &[Vec<Natural>], a: &[Natural], b: &[Natural]) -> i64 {
    let cubic = [
        field.element(b),
        field.element(a),
        Vec::new(),
        field.constant(1),
    ];
    let symbol = |x: &Vec<Natural>| i64::from(field.legendre(&field.poly_eval(&cubic, x.clone())));
    -all.iter().map(symbol).sum::<i64>()
}

fn assert_has_cm(curve: &ExtensionCmCurve) {
    let (field, h) = (
        curve.field(),
        hilbert_class_polynomial(curve.discriminant()).unwrap(),
    );
    let value = field.poly_eval(
        &field.poly_reduce(h.coefficients_asc()),
        field.element(curve.j()),
    );
    assert!(value.is_empty(), "{curve:?}");
}

#[test]
fn exactly_the_orders_that_occur_are_built_over_small_extensions() {
    for (p, degree) in [(5_i64, 2), (7, 2), (11, 2), (13, 2), (5, 3), (7, 3), (5, 4)] {
        let field = Fpn::of_degree(&Prime::new(p).unwrap(), degree).unwrap();
        let (all, q) = (elements(&field), p.pow(degree as u32));
        let mut built = BTreeSet::new();
        for trace in (-60..=60).filter(|t| t * t <= 4 * q) {
            let count = if trace % p == 0 { 1 } else { ALGORITHMS.len() };
            for algorithm in ALGORITHMS.into_iter().take(count) {
                match attempt(&over(p, degree).with_trace(trace).with_algorithm(algorithm)) {
                    Ok(curve) => {
                        assert_eq!(
                            naive_trace(&field, &all, curve.a(), curve.b()),
                            trace,
                            "{curve:?}"
                        );
                        assert_has_cm(&curve);
                        built.insert(trace);
                    }
                    Err(error) => assert!(
                        trace % p == 0 && error.kind() == ErrorKind::Invalid,
                        "{q} {trace}: {error}"
                    ),
                }
            }
        }
        if q < 50 {
            let smooth = iproduct!(&all, &all)
                .filter(|(a, b)| endring_curve::Curve::new(&field, a, b).is_ok());
            assert_eq!(
                built,
                smooth
                    .map(|(a, b)| naive_trace(&field, &all, a, b))
                    .collect()
            );
        }
    }
}

/// The first prime from `start` on over whose power `degree`, and no lower one, `d` has curves.
fn splitting_prime(d: i64, degree: usize, start: u128) -> Prime {
    let splits =
        |p: &Prime, degree| endring_curve::internal::cm_trace(disc(d), p, degree).is_some();
    let mut primes = (start..).filter_map(|p| Prime::new(p).ok());
    primes
        .find(|p| splits(p, degree) && (1..degree).all(|lower| !splits(p, lower)))
        .unwrap()
}

#[test]
fn every_algorithm_and_invariant_serves_an_extension() {
    // The class numbers are 64 and 15.
    for (d, degree, start) in [
        (-2519, 2, 1 << 70),
        (-2519, 4, 1000),
        (-971, 3, 1 << 30),
        (-971, 5, 5),
    ] {
        let request =
            over(splitting_prime(d, degree, start).get(), degree).with_discriminant(disc(d));
        let invariants = Invariant::applicable(disc(d)).into_iter().rev().step_by(3);
        for (invariant, algorithm) in invariants.zip(ALGORITHMS.into_iter().cycle()) {
            let curve = build(
                &request
                    .clone()
                    .with_invariant(invariant)
                    .with_algorithm(algorithm),
            );
            assert_eq!(
                (curve.invariant(), curve.algorithm()),
                (invariant, algorithm)
            );
            assert_has_cm(&curve);
        }
    }
}

#[test]
fn algorithms_1_and_2_agree_when_the_root_of_v_is_outside_the_prime_field() {
    let request = over(splitting_prime(-971, 15, 5).get(), 15).with_discriminant(disc(-971));
    for order in [1, 3, 5, 15] {
        let request = request.clone().with_subgroup_order(order);
        let [one, two] =
            [CmAlgorithm::One, CmAlgorithm::Two].map(|a| build(&request.clone().with_algorithm(a)));
        assert_has_cm(&one);
        assert_eq!((one.a(), one.b()), (two.a(), two.b()));
    }
}

#[test]
fn a_subgroup_whose_values_lie_in_a_tiny_field_is_avoided() {
    // The ideal above 5 has an order that divides 8. Modulo a subgroup that holds it, all values lie in F_5.
    for (trace, &algorithm) in iproduct!([1, 2, 3, 4, 6, 7], &ALGORITHMS[1..]) {
        assert_has_cm(&build(
            &over(5, 8).with_trace(trace).with_algorithm(algorithm),
        ));
    }
}

#[test]
fn the_field_may_be_given_or_left_to_the_order() {
    let gaussian = [1, 0, 1].map(Integer::from).to_vec();
    let request = CurveRequest::default().with_field_polynomial(gaussian);
    let curve = build(
        &request
            .clone()
            .with_prime(Prime::new(419).unwrap())
            .with_trace(100),
    );
    assert_eq!(curve.field().modulus(), [1_u32, 0, 1]);
    assert_eq!(build(&request.clone().with_order(curve.order())), curve);
    assert_eq!(
        build(&request.clone().with_order(curve.order()).with_trace(100)),
        curve
    );
    for (request, kind, cause) in [
        (
            request
                .clone()
                .with_prime(Prime::new(13).unwrap())
                .with_trace(1),
            ErrorKind::Invalid,
            "reducible",
        ),
        (
            request.clone().with_degree(3).with_order(100),
            ErrorKind::Invalid,
            "degree 2, not 3",
        ),
        (request.with_order(10_000), ErrorKind::Invalid, "reducible"),
        (
            CurveRequest::default().with_degree(2).with_order(8650),
            ErrorKind::Invalid,
            "no prime",
        ),
        (over(13, 0).with_trace(1), ErrorKind::Invalid, "at least 1"),
        (over(3, 2).with_trace(1), ErrorKind::Invalid, "above 3"),
        (
            over(13, usize::MAX).with_trace(1),
            ErrorKind::Limit,
            "degree",
        ),
        (
            over(13, 2).with_discriminant(disc(-23)),
            ErrorKind::Invalid,
            "13^2",
        ),
        (
            over(13, 2).with_trace(13),
            ErrorKind::Invalid,
            "no supersingular",
        ),
        (
            over(11, 2).with_trace(11).with_discriminant(disc(-4)),
            ErrorKind::Invalid,
            "no supersingular",
        ),
    ] {
        let error = attempt(&request).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(cause),
            "{request:?}: {error}"
        );
    }
    let request = over(13, 3).with_trace(-74);
    assert!(cm_curve(&request, &Context::new()).is_err());
    assert_eq!(
        Job::for_curve(&request, 2, &Context::new())
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_budget_that_cannot_hold_the_roots_still_gives_the_curve() {
    // The class number is 10,000.
    let request = over(splitting_prime(-23_512_271, 1, 1 << 25).get(), 1)
        .with_discriminant(disc(-23_512_271));
    let within = |request: &CurveRequest, bytes| {
        cm_curve_over_extension(request, &Context::new().with_memory_budget(bytes))
    };
    let curve = within(&request, 2_800_000).unwrap();
    assert_eq!(curve.algorithm(), CmAlgorithm::Two);
    let pinned = request
        .clone()
        .with_invariant(curve.invariant())
        .with_subgroup_order(curve.subgroup_order());
    assert_eq!(
        build(&pinned.with_algorithm(CmAlgorithm::One)).j(),
        curve.j()
    );
    for (request, bytes) in [
        (request.clone(), 1_000_000),
        (
            request.clone().with_algorithm(CmAlgorithm::Tower),
            2_800_000,
        ),
        (request.with_subgroup_order(5000), 2_800_000),
    ] {
        assert_eq!(
            within(&request, bytes).unwrap_err().kind(),
            ErrorKind::Limit
        );
    }
}

#[test]
fn a_missing_cofactor_is_named() {
    let p = Integer::from(2).pow(255) - Integer::from(19);
    let prime_order = Integer::from(2).pow(252)
        + Integer::from(27_742_317_777_372_353_535_851_937_790_883_648_493_u128);
    let message = |order: Integer| {
        attempt(&over(p.clone(), 1).with_order(order))
            .unwrap_err()
            .to_string()
    };
    assert!(message(prime_order.clone()).contains("cofactor 8?"));
    for other in [prime_order * Integer::from(3), 1000.into(), 0.into()] {
        assert!(!message(other).contains("cofactor"));
    }
}

fn stored(tower: &Decomposition, d: i64, invariant: Invariant) -> Result<Decomposition> {
    let norms = tower.norms().map(<[u64]>::to_vec);
    Decomposition::from_parts(
        disc(d),
        invariant,
        norms,
        tower.v().to_vec(),
        tower.w().to_vec(),
    )
}

#[test]
fn a_stored_decomposition_gives_the_curve_of_algorithm_1() {
    // The last is a multiple of 3, 13 and 71, which halves some class polynomials.
    for (d, degree) in [(-2519, 1), (-5531, 1), (-11_076, 2)] {
        let request = over(splitting_prime(d, degree, 1 << 40).get(), degree);
        for invariant in Invariant::applicable(disc(d)) {
            let options = DecompositionOptions::default().with_invariant(invariant);
            let tower = decompose(disc(d), &options, &Context::new()).unwrap();
            let bound = Natural::from(1_u32) << tower.height_bound();
            assert!(tower.integers().all(|c| *c.unsigned_abs_ref() <= bound));
            let curve = build(
                &request
                    .clone()
                    .with_decomposition(stored(&tower, d, invariant).unwrap()),
            );
            assert_has_cm(&curve);
            let direct = request
                .clone()
                .with_discriminant(disc(d))
                .with_invariant(invariant);
            let direct = direct
                .with_algorithm(CmAlgorithm::One)
                .with_subgroup_order(tower.w().len() as u64);
            assert_eq!(curve, build(&direct), "{d} {invariant}");
        }
    }
}

#[test]
fn a_changed_or_foreign_decomposition_is_refused() {
    let options = DecompositionOptions::default().with_subgroup_order(5);
    let tower = decompose(disc(-971), &options, &Context::new()).unwrap();
    let request = over(1_029_167, 1).with_order(1_031_196);
    let refusal =
        |tower: Decomposition| attempt(&request.clone().with_decomposition(tower)).unwrap_err();
    // A multiple of the field's size changes nothing there, but the file would fail in the next field.
    for (k, shift) in iproduct!(0..5, [1, 1_029_167]) {
        let mut changed = stored(&tower, -971, Invariant::J).unwrap();
        changed.w[k][1] += Integer::from(shift);
        assert!(
            refusal(changed)
                .to_string()
                .contains("not the decomposition")
        );
    }
    // This order lies inside the right one, and its curves have the same number of points.
    let options = DecompositionOptions::default().with_subgroup_order(15);
    let below = decompose(disc(-971 * 4), &options, &Context::new()).unwrap();
    let reduced = decompose(
        disc(-971),
        &options.with_modulus(1_029_167_u32.into()),
        &Context::new(),
    )
    .unwrap();
    for foreign in [
        stored(&below, -971, Invariant::J),
        stored(&tower, -971, Invariant::Gamma2),
        stored(&reduced, -971, Invariant::J),
        Ok(reduced),
    ] {
        assert_eq!(refusal(foreign.unwrap()).kind(), ErrorKind::Invalid);
    }
    let request = request.with_decomposition(tower);
    assert_eq!(build(&request).proof(), Proof::Unconditional);
    for conflicting in [
        request.clone().with_discriminant(disc(-971 * 4)),
        request.clone().with_invariant(Invariant::Gamma2),
        request.clone().with_subgroup_order(3),
        request.with_algorithm(CmAlgorithm::Two),
    ] {
        assert_eq!(
            attempt(&conflicting).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
}
