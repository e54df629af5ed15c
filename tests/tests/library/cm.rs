//! The CM method, against counted points, class polynomials from the analytic engine, PARI's
//! decompositions and the examples of Sutherland's "Accelerating the CM method".

use endring::malachite::base::polynomial::Polynomial;
use endring::{
    CmAlgorithm, CmCurve, Context, CurveRequest, Decomposition, DecompositionOptions, Discriminant,
    ErrorKind, Integer, Invariant, Natural, Prime, Proof, cm_curve, decompose,
    hilbert_class_polynomial,
};

const ALGORITHMS: [CmAlgorithm; 4] = [
    CmAlgorithm::Standard,
    CmAlgorithm::One,
    CmAlgorithm::Two,
    CmAlgorithm::Tower,
];

fn disc(d: i64) -> Discriminant {
    Discriminant::new(d).unwrap()
}

fn number(text: &str) -> Integer {
    endring::text::parse_integer(text).unwrap()
}

fn over(q: impl Into<Integer>) -> CurveRequest {
    CurveRequest::default().with_prime(Prime::new(q).unwrap())
}

fn build(request: &CurveRequest) -> CmCurve {
    cm_curve(request, &Context::new()).unwrap_or_else(|error| panic!("{request:?}: {error}"))
}

fn tower(d: i64, order: u64, modulus: Option<u32>) -> Decomposition {
    let options = DecompositionOptions::default().with_subgroup_order(order);
    let options = modulus
        .into_iter()
        .fold(options, |options, q| options.with_modulus(q.into()));
    decompose(disc(d), &options, &Context::new()).unwrap()
}

fn count_points(curve: &CmCurve) -> u64 {
    let [q, a, b] = [curve.prime().get(), curve.a(), curve.b()].map(|x| u64::try_from(x).unwrap());
    let mut roots = vec![0; q as usize];
    (0..q).for_each(|y| roots[(y * y % q) as usize] += 1);
    1 + (0..q)
        .map(|x| roots[(((x * x + a) % q * x + b) % q) as usize])
        .sum::<u64>()
}

/// The check that a curve's j is a root of H_D, which is computed once.
fn root_check(d: i64) -> impl Fn(&CmCurve) {
    let coefficients = hilbert_class_polynomial(disc(d))
        .unwrap()
        .into_coefficients_asc();
    move |curve: &CmCurve| {
        let (q, j) = (Integer::from(curve.prime().get()), Integer::from(curve.j()));
        let step = |sum: Integer, c: &Integer| (sum * &j + c) % &q;
        let value = coefficients.iter().rev().fold(Integer::from(0), step);
        assert!(value == 0 && curve.discriminant() == disc(d), "{curve:?}");
    }
}

/// The first prime (t² - v² d) / 4 with t from 2^bits.
fn split_prime(d: i64, bits: u32) -> Integer {
    let norm = |k: i64| {
        let t = (Integer::from(1) << bits) + Integer::from(k / 2);
        &t * &t - Integer::from(d * (1 + k % 2).pow(2))
    };
    let mut norms = (0..)
        .map(norm)
        .filter(|n| n % Integer::from(4) == 0)
        .map(|n| n >> 2_u32);
    norms.find(|q| Prime::new(q.clone()).is_ok()).unwrap()
}

#[test]
fn the_decomposition_and_bounds_of_the_paper() {
    let five = tower(-971, 5, Some(1_029_167));
    assert_eq!(five.v(), [760_884, 829_791, 947_907, 1]);
    let w = [
        [363_724, 130_975, 975_377],
        [616_131, 135_971, 240_332],
        [908_580, 479_879, 126_738],
        [68_659, 1_000_285, 340_801],
    ];
    assert_eq!(five.w()[..4], w);
    assert_eq!(
        [5, 3, 1].map(|n| tower(-971, n, None).height_bound()),
        [340, 342, 438]
    );
}

#[test]
fn decompositions_agree_with_pari_for_every_subgroup() {
    let modulus = Integer::from(1_000_003);
    for line in include_str!("../../../fixtures/decompositions.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        let row: Vec<i64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let flat = |tower: Decomposition| [tower.v(), &tower.w().concat()].concat();
        assert_eq!(
            flat(tower(row[0], row[1] as u64, Some(1_000_003))),
            row[2..],
            "{line}"
        );
        let whole = tower(row[0], row[1] as u64, None);
        let bound = Natural::from(1_u32) << whole.height_bound();
        for (c, &residue) in flat(whole).iter().zip(&row[2..]) {
            assert!(
                *c.unsigned_abs_ref() < bound && (c - Integer::from(residue)) % &modulus == 0,
                "{line}"
            );
        }
    }
}

#[test]
fn every_order_over_small_fields() {
    for q in [5_i64, 7, 11, 13, 37, 73, 101] {
        for trace in (-20..=20).filter(|t| t * t < 4 * q) {
            let algorithms = if trace == 0 {
                &ALGORITHMS[..1]
            } else {
                &ALGORITHMS
            };
            for &algorithm in algorithms {
                let curve = build(&over(q).with_trace(trace).with_algorithm(algorithm));
                assert_eq!(count_points(&curve) as i64, q + 1 - trace, "{curve:?}");
            }
        }
    }
}

#[test]
fn every_subgroup_gives_a_root_of_the_class_polynomial() {
    // Cyclic, non-cyclic, and of conductor 30. The least fields make repeated roots of V likely.
    for (d, h) in [(-971, 15), (-1624, 16), (-6300, 24)] {
        let assert_has_cm = root_check(d);
        for (bits, order) in [0, 70]
            .into_iter()
            .flat_map(|bits| (1..=h).map(move |n| (bits, n)))
            .filter(|(_, n)| h % n == 0)
        {
            let request = over(split_prime(d, bits))
                .with_discriminant(disc(d))
                .with_subgroup_order(order);
            let [one, two] = [CmAlgorithm::One, CmAlgorithm::Two]
                .map(|a| build(&request.clone().with_algorithm(a)));
            assert_has_cm(&one);
            assert_eq!(
                (one.a(), one.b(), one.subgroup_order()),
                (two.a(), two.b(), order)
            );
        }
    }
}

#[test]
fn every_invariant_gives_a_root_of_the_class_polynomial() {
    // The last is a multiple of 3, 13 and 71, which halves some class polynomials.
    for d in [-2519, -5531, -11_076] {
        let assert_has_cm = root_check(d);
        let request = over(split_prime(d, 40)).with_discriminant(disc(d));
        for (i, invariant) in Invariant::applicable(disc(d)).into_iter().enumerate() {
            let curve = build(
                &request
                    .clone()
                    .with_invariant(invariant)
                    .with_algorithm(ALGORITHMS[1 + i % 3]),
            );
            assert_eq!(curve.invariant(), invariant);
            assert_has_cm(&curve);
        }
    }
}

#[test]
fn an_order_alone_finds_a_field() {
    for order in (2..300).chain([1024, 2310, 6561, 65_537]) {
        assert_eq!(
            count_points(&build(&CurveRequest::default().with_order(order))),
            order
        );
    }
    for order in ["10^60", "2^127-1", "3^50*7*11^3"].map(number) {
        assert_eq!(
            build(&CurveRequest::default().with_order(order.clone())).order(),
            order
        );
    }
    let curve = build(
        &CurveRequest::default()
            .with_order(1_031_196)
            .with_discriminant(disc(-971)),
    );
    assert_eq!(count_points(&curve), 1_031_196);
    let curve = build(
        &CurveRequest::default()
            .with_trace(-5)
            .with_discriminant(disc(-19)),
    );
    assert_eq!(*curve.prime().get(), count_points(&curve) - 6);
}

#[test]
fn standard_curves_come_out_in_their_standard_models() {
    let secp256k1 = over(number("2^256-2^32-977"))
        .with_trace(number("432420386565659656852420866390673177327"));
    let pallas = over(number("2^254+45560315531419706090280762371685220353"))
        .with_order(number("2^254+45560315531506369815346746415080538113"));
    for (request, b) in [(secp256k1, 7_u32), (pallas, 5)] {
        let curve = build(&request);
        assert_eq!(
            (curve.a(), curve.b(), curve.discriminant()),
            (&0_u32.into(), &b.into(), disc(-3))
        );
        assert_eq!(
            (curve.proof(), curve.prime_proof()),
            (Proof::Unconditional, Proof::Probable { error_bits: 64 })
        );
    }
}

#[test]
fn towers_of_every_height_give_a_root_of_the_class_polynomial() {
    // In the least fields the values of some cosets collide.
    let mut heights = 0;
    for (d, bits) in [-4319, -9240 * 4, -3299 * 4, -10_199]
        .into_iter()
        .flat_map(|d| [(d, 0), (d, 70)])
    {
        let assert_has_cm = root_check(d);
        let request = over(split_prime(d, bits))
            .with_discriminant(disc(d))
            .with_algorithm(CmAlgorithm::Tower);
        for invariant in [Invariant::J, Invariant::applicable(disc(d))[0]] {
            for order in 1..=12 {
                let request = request
                    .clone()
                    .with_invariant(invariant)
                    .with_subgroup_order(order);
                match cm_curve(&request, &Context::new()) {
                    Ok(curve) => {
                        assert_has_cm(&curve);
                        heights += 1;
                    }
                    Err(error) => assert!(error.to_string().contains("subgroup order"), "{error}"),
                }
            }
        }
    }
    assert!(heights > 40);
}

#[test]
fn a_small_memory_budget_leads_to_algorithm_2() {
    let request = over(split_prime(-2_000_039, 300)).with_discriminant(disc(-2_000_039));
    let least_budget = |request: &CurveRequest| {
        (10..40).find_map(|half_bits: i32| {
            let budget = 2_f64.sqrt().powi(half_bits + 20) as u64;
            let result = cm_curve(request, &Context::new().with_memory_budget(budget));
            let refused = result.as_ref().is_err_and(|e| e.kind() == ErrorKind::Limit);
            (!refused).then(|| (budget, result.unwrap()))
        })
    };
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let [auto, two] = [CmAlgorithm::Auto, CmAlgorithm::Two].map(|algorithm| {
        one_thread
            .install(|| least_budget(&request.clone().with_algorithm(algorithm)))
            .unwrap()
    });
    assert_eq!(auto.0, two.0);
    assert_eq!(auto.1.order(), two.1.order());
}

#[test]
fn refusals_name_their_cause() {
    let paper = || over(1_029_167).with_discriminant(disc(-971));
    let far = -(1 << 56) - 3;
    for (request, kind, cause) in [
        (CurveRequest::default(), ErrorKind::Invalid, "needs a prime"),
        (over(3).with_order(4), ErrorKind::Invalid, "above 3"),
        (over(101).with_order(123), ErrorKind::Invalid, "[82, 122]"),
        (
            over(101).with_order(100).with_trace(1),
            ErrorKind::Invalid,
            "add up",
        ),
        (
            over(1_000_003).with_discriminant(disc(-971)),
            ErrorKind::Invalid,
            "split",
        ),
        (
            over(101).with_order(100).with_discriminant(disc(-3)),
            ErrorKind::Invalid,
            "norm equation",
        ),
        (
            over(101).with_trace(0).with_discriminant(disc(-4)),
            ErrorKind::Invalid,
            "supersingular",
        ),
        (
            paper().with_subgroup_order(4),
            ErrorKind::Invalid,
            "does not divide 15",
        ),
        (
            paper()
                .with_subgroup_order(5)
                .with_algorithm(CmAlgorithm::Standard),
            ErrorKind::Invalid,
            "no subgroup",
        ),
        (
            paper().with_invariant(Invariant::Weber(1)),
            ErrorKind::Invalid,
            "weber",
        ),
        (
            CurveRequest::default().with_order(1),
            ErrorKind::Invalid,
            "Hasse",
        ),
        (
            over(number("2^255-19")).with_trace(1),
            ErrorKind::Limit,
            "discriminant",
        ),
        (
            over(split_prime(far, 64)).with_discriminant(disc(far)),
            ErrorKind::Limit,
            "discriminant",
        ),
    ] {
        let error = cm_curve(&request, &Context::new()).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(cause),
            "{request:?}: {error}"
        );
    }
}
