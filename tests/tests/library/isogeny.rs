//! Isogeny over number fields. Every witness is checked from its definition.

use endring::malachite::base::num::arithmetic::traits::JacobiSymbol;
use endring::malachite::base::polynomial::Polynomial;
use endring::text::Field;
use endring::{
    Context, CurveMethod, DegreeOnePrime, EllipticCurve, ErrorKind, FieldElement, FrobeniusTest,
    IntegerPolynomial, IsogenyChain, IsogenyClass, IsogenyClassOptions, IsogenyOptions,
    IsogenyStep, IsogenyVerdict, IsogenyWitness, NumberField, Proof, QCurveWitness, Result,
    is_q_curve, isogenous, isogeny_class,
};

type Model = [FieldElement; 2];

fn pair(field: &str, first: &str, second: &str) -> [EllipticCurve; 2] {
    let field = Field::parse(field, &Context::new()).unwrap();
    [first, second].map(|text| field.curve(text).unwrap())
}

fn times(x: &FieldElement, n: i64) -> FieldElement {
    x * x.field().constant(n)
}

/// [-c4/48, -c6/864].
fn short_model(curve: &EllipticCurve) -> Model {
    let [a1, a2, a3, a4, a6] = curve.a_invariants();
    let b2 = a1 * a1 + times(a2, 4);
    let b4 = a1 * a3 + times(a4, 2);
    let b6 = a3 * a3 + times(a6, 4);
    let c4 = &b2 * &b2 - times(&b4, 24);
    let c6 = times(&b2, 36) * b4 - b2.pow(3) - times(&b6, 216);
    [(c4, -48), (c6, -864)].map(|(c, by)| c.divide(&c.field().constant(by)).unwrap())
}

/// Minus the sum of the Legendre symbols of x³ + ax + b.
fn naive_trace(a: u64, b: u64, p: u64) -> i64 {
    let symbol = |x: u64| ((x * x % p * x + a * x + b) % p).jacobi_symbol(p);
    -(0..p).map(|x| i64::from(symbol(x))).sum::<i64>()
}

/// The value and the first three derivatives at `x`.
fn derivatives(polynomial: &[FieldElement], x: &FieldElement) -> [FieldElement; 4] {
    let zeros = [0; 4].map(|_| x.field().constant(0));
    polynomial.iter().rev().fold(zeros, |[u, v, w, z], c| {
        [
            &u * x + c,
            &v * x + u,
            &w * x + times(&v, 2),
            z * x + times(&w, 3),
        ]
    })
}

/// Kohel's form X of Vélu's map must satisfy f(x) X'² = X³ + AX + B, which is tried at three x.
fn check_map([a, b]: &Model, degree: u64, kernel: &[FieldElement], codomain: &Model) {
    let (field, l) = (a.field(), degree as i64);
    assert_eq!(kernel.len() as i64, l / 2 + 1);
    let points = if l == 2 { 1 } else { 2 };
    let sum = times(&kernel[kernel.len() - 2], -points);
    for x in [1009, -2003, 3001].map(|x| field.constant(x)) {
        let cubic = [b.clone(), a.clone(), field.constant(0), field.constant(1)];
        let [f, f1, f2, _] = derivatives(&cubic, &x);
        let [k, k1, k2, k3] = derivatives(kernel, &x);
        // The logarithmic derivative of the kernel and its derivatives, times k, k² and k³.
        let d1 = &k2 * &k - &k1 * &k1;
        let d2 = (k3 * &k - &k2 * &k1) * &k - times(&(&d1 * &k1), 2);
        let [d0, d1, d2] = [k1, d1, d2].map(|d| times(&d, points));
        let value = ((times(&x, l) - &sum) * &k - &f1 * &d0) * &k - times(&(&f * &d1), 2);
        let slope = ((times(&k, l) - f2 * d0) * &k - times(&(f1 * d1), 3)) * &k;
        let slope = slope - times(&(&f * d2), 2);
        let [a, b] = codomain;
        let right = value.pow(3) + (a * value + b * k.pow(2)) * k.pow(4);
        assert!(f * slope.pow(2) == right, "no isogeny of degree {l}");
    }
}

fn check_step(model: &Model, step: &IsogenyStep) {
    check_map(model, step.degree, &step.kernel, &step.codomain);
}

fn check_chain(curves: &[EllipticCurve; 2], chain: &IsogenyChain, geometric: bool) {
    let [[mut a, mut b], second] = [0, 1].map(|side| {
        assert_eq!(chain.models[side], short_model(&curves[side]));
        let end = chain.steps[side]
            .iter()
            .fold(&chain.models[side], |model, step| {
                check_step(model, step);
                &step.codomain
            });
        end.clone()
    });
    if let Some(d) = chain.endomorphism {
        let d = a.field().constant(d.get());
        (a, b) = (a * d.pow(2), b * d.pow(3));
    }
    let (i, k) = if a.is_zero() || b.is_zero() {
        (1, 1)
    } else {
        (2, 3)
    };
    assert_eq!([&a * chain.twist.pow(i), &b * chain.twist.pow(k)], second);
    if !geometric {
        let u = chain.scaling.as_ref().unwrap();
        assert_eq!([a * u.pow(4), b * u.pow(6)], second);
    }
}

/// The verdict of the default method, once its witness has been checked.
fn checked(curves: &[EllipticCurve; 2], geometric: bool) -> IsogenyVerdict {
    let options = IsogenyOptions::default().with_geometric(geometric);
    let verdict = isogenous(&curves[0], &curves[1], &options, &Context::new()).unwrap();
    assert_eq!(verdict.proof(), Proof::Unconditional);
    match (verdict.is_isogenous(), verdict.witness()) {
        (true, IsogenyWitness::Chain(chain)) => check_chain(curves, chain, geometric),
        (true, IsogenyWitness::CommonCmField { discriminants, .. }) => {
            assert!(geometric && discriminants[0].fundamental() == discriminants[1].fundamental());
        }
        (false, IsogenyWitness::Traces { prime, traces, .. }) => {
            assert_ne!(traces[0], traces[1]);
            let p = prime.characteristic();
            for (curve, &trace) in curves.iter().zip(traces).filter(|_| p < 1 << 20) {
                let [a, b] = short_model(curve).map(|c| c.reduce(prime).unwrap());
                assert_eq!(naive_trace(a, b, p), trace);
            }
        }
        other => panic!("{other:?}"),
    }
    verdict
}

/// The least degree, or 0 if there is no isogeny.
fn degree(curves: &[EllipticCurve; 2], geometric: bool) -> u64 {
    let verdict = checked(curves, geometric);
    assert_eq!(verdict.degree().is_some(), verdict.is_isogenous());
    verdict.degree().unwrap_or(0)
}

#[test]
fn pairs_that_pari_built_have_their_least_degrees() {
    let lines = include_str!("../../../fixtures/isogenies.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let [own, closure, field, first, second] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let expected = [own, closure].map(|n| n.parse::<u64>().unwrap());
        for curves in [pair(field, first, second), pair(field, second, first)] {
            let found = [false, true].map(|geometric| degree(&curves, geometric));
            assert_eq!(found, expected, "{line}");
        }
    }
}

/// Over Q, y² = x³ + b is isogenous to its twists by 1 and -27 up to sixth powers, and
/// y² = x³ + ax to those by 1 and -4 up to fourth powers.
#[test]
fn all_twists_of_0_and_1728() {
    let powers = |base: i64| (0..6).map(move |i| base.pow(i));
    let twists = powers(2).flat_map(|a| powers(3).flat_map(move |b| [a * b, -a * b]));
    for twist in twists {
        let expected =
            |cases: &[(i64, u64)]| cases.iter().find(|c| c.0 == twist).map_or(0, |c| c.1);
        let sextic = |field| pair(field, "[0, 5]", &format!("[0, 5*({twist})]"));
        assert_eq!(degree(&sextic("a"), false), expected(&[(1, 1), (-27, 3)]));
        assert_eq!(
            degree(&sextic("a^2 + 3"), false),
            expected(&[(1, 1), (-27, 1)])
        );
        assert_eq!(degree(&sextic("a"), true), 1);
        let quartic = |field| pair(field, "[5, 0]", &format!("[5*({twist}), 0]"));
        let [same, other] = [[1, 16, 81, 1296], [-4, -64, -324, -5184]];
        for (field, other_degree) in [("a", 2), ("a^2 + 1", 1)] {
            let cases = [same.map(|t| (t, 1)), other.map(|t| (t, other_degree))].concat();
            assert_eq!(degree(&quartic(field), false), expected(&cases), "{twist}");
        }
    }
}

#[test]
fn a_twist_that_is_a_square_modulo_every_small_prime_is_refuted() {
    let odd: Vec<_> = (3..1000).step_by(2).map(|n| n.to_string()).collect();
    let twist = format!("(8*{} + 1)", odd.join("*"));
    for (a, b) in [(-1, 1), (-35, 98), (0, 1)] {
        let twisted = format!("[{a}*{twist}^2, {b}*{twist}^3]");
        let curves = pair("a", &format!("[{a}, {b}]"), &twisted);
        assert_eq!([degree(&curves, false), degree(&curves, true)], [0, 1]);
    }
}

#[test]
fn a_field_of_degree_100() {
    let field = "3*a^100 - 5";
    let curves = pair(field, "[0,-1,1,-10,-20]", "[-27*16*15^2, 54*152*15^3]");
    assert_eq!(degree(&curves, false), 5);
    let curves = pair(field, "[0,-1,1,-10,-20]", "[-27*16*a^2, 54*152*a^3]");
    assert_eq!([degree(&curves, false), degree(&curves, true)], [0, 5]);
}

/// Two roots of Φ_2(j, Y) on this path collide modulo the first prime above 2^30.
#[test]
fn no_prime_is_unlucky() {
    let first = "[0,2147483655,0,1152921511049297929,0]";
    let second = "[-6148914705553074851, -5868752873117754355171042034]";
    assert_eq!(degree(&pair("a", first, second), false), 4);
}

#[test]
fn large_fields_with_rare_split_primes() {
    for field in ["a^512 + 1", "(a + 1)^128 + 1"] {
        for (first, second) in [("[1,0]", "[1,0]"), ("[1,1]", "[4,8]")] {
            assert_eq!(degree(&pair(field, first, second), false), 1);
        }
    }
    for field in ["a^256 + 1", "(a + 1)^128 + 1"] {
        assert_eq!(degree(&pair(field, "[0,1]", "[0,a^6]"), false), 1);
    }
    let curves = pair("a^256 + 1", "[0,-1,1,-10,-20]", "[0,-1,1,0,0]");
    assert_eq!(degree(&curves, false), 5);
}

#[test]
fn curves_over_different_fields_are_refused() {
    let [[first, _], [second, _]] = ["a", "a^2 + 1"].map(|field| pair(field, "[1,1]", "[1,1]"));
    let refusal = isogenous(&first, &second, &IsogenyOptions::default(), &Context::new());
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn achters_test_says_no_at_a_prime_and_refuses_a_bound_out_of_reach() {
    let run = |[first, second]: [EllipticCurve; 2], geometric| {
        let options = IsogenyOptions::default()
            .with_method(CurveMethod::Traces)
            .with_geometric(geometric);
        isogenous(&first, &second, &options, &Context::new())
    };
    for geometric in [false, true] {
        let verdict = run(pair("a^2 - 2", "[a, 1]", "[a, 2]"), geometric).unwrap();
        assert!(!verdict.is_isogenous() && verdict.proof() == Proof::Unconditional);
        let error = run(pair("a^5 - 7", "[a, 1]", "[16*a, 64]"), geometric).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("bound is about"), "{error}");
    }
}

/// Squares of y² = x³ + ax over Q(i), where Galois acts through a commutative algebra of rank 2 if
/// the two curves are isomorphic.
#[test]
fn lemma_1_2_serves_surfaces() {
    let field = Field::parse("i^2 + 1", &Context::new()).unwrap();
    let run = |coefficients: [u64; 2], test: FrobeniusTest, field: &NumberField| {
        let polynomials = |prime: &DegreeOnePrime| -> Result<[IntegerPolynomial; 2]> {
            let p = prime.characteristic();
            Ok(coefficients.map(|a| {
                let curve = endring::FiniteCurve::new(
                    endring::Prime::new(p).unwrap(),
                    &[a.into(), 0.into()],
                );
                let ring = endring::finite_endomorphism_ring(&curve.unwrap(), &Context::new());
                let factor = vec![p.into(), -ring.unwrap().trace(), 1.into()];
                let factor = IntegerPolynomial::from_coefficients_asc(factor);
                &factor * &factor
            }))
        };
        test.with_bad_primes(&[3])
            .run(field, polynomials, &Context::new())
    };
    let (field, surfaces) = (field.number_field(), || FrobeniusTest::new(2));

    let verdict = run([1, 81], surfaces().with_rank(2), field).unwrap();
    assert!(verdict.is_isogenous() && verdict.proof() == Proof::Grh);
    // (4 (8 (ln 4 + 2 (ln 8 + (7/8) ln 6)) + 4 ln(36² × 2)) + 45)^2
    assert!(matches!(
        verdict.witness(),
        IsogenyWitness::Bound { bound: 201_195, .. }
    ));
    let verdict = run([1, 9], surfaces(), field).unwrap();
    assert!(!verdict.is_isogenous() && verdict.proof() == Proof::Unconditional);
    let kind = |test| run([1, 81], test, field).unwrap_err().kind();
    assert_eq!(kind(surfaces()), ErrorKind::Limit);
    assert_eq!(kind(FrobeniusTest::new(3)), ErrorKind::Invalid);
}

/// A kernel on the long model of `curve`, moved to its short one, and Vélu's codomain.
fn velu(curve: &EllipticCurve, degree: u64, kernel: &[FieldElement]) -> (Vec<FieldElement>, Model) {
    let (field, [a1, a2, ..]) = (curve.field(), curve.a_invariants());
    let shift = (a1 * a1 + times(a2, 4))
        .divide(&field.constant(-12))
        .unwrap();
    let mut kernel = kernel.to_vec();
    for start in 0..kernel.len() - 1 {
        for i in (start..kernel.len() - 1).rev() {
            kernel[i] = &kernel[i] + &shift * &kernel[i + 1];
        }
    }
    let (zero, d) = (field.constant(0), kernel.len() as i64 - 1);
    let [c1, c2, c3] = [1, 2, 3].map(|i| kernel.iter().rev().nth(i).unwrap_or(&zero));
    let (p1, p2) = (-c1, c1 * c1 - times(c2, 2));
    let p3 = -(c1 * &p2 + c2 * &p1 + times(c3, 3));
    let [a, b] = short_model(curve);
    let (t, w) = match degree {
        2 => (times(&p2, 3) + &a, times(&p3, 3) + &a * p1),
        _ => (
            times(&p2, 6) + times(&a, 2 * d),
            times(&p3, 10) + times(&(&a * p1), 6) + times(&b, 4 * d),
        ),
    };
    (kernel, [a - times(&t, 5), b - times(&w, 7)])
}

/// The class, once each of its isogenies has been checked.
fn class_of(curve: &EllipticCurve) -> IsogenyClass {
    let class = isogeny_class(curve, &IsogenyClassOptions::default(), &Context::new()).unwrap();
    assert_eq!(class.proof(), Proof::Unconditional);
    assert_eq!(class.curves()[0].a_invariants(), curve.a_invariants());
    assert!(class.isogenies().len() + 1 >= class.curves().len());
    for isogeny in class.isogenies() {
        let [domain, codomain] = [isogeny.domain, isogeny.codomain].map(|i| &class.curves()[i]);
        let (kernel, image) = velu(domain, isogeny.degree, &isogeny.kernel);
        check_map(&short_model(domain), isogeny.degree, &kernel, &image);
        let image = EllipticCurve::new(&image).unwrap();
        assert_eq!(degree(&[image, codomain.clone()], false), 1);
        assert!(class.matrix()[isogeny.domain][isogeny.codomain] <= isogeny.degree);
    }
    class
}

fn curve(field: &str, text: &str) -> EllipticCurve {
    pair(field, text, text)[0].clone()
}

#[test]
fn classes_that_pari_and_sage_listed_have_their_matrices() {
    let lines = include_str!("../../../fixtures/isogeny-classes.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let [rows, field, text] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let mut matrix = class_of(&curve(field, text)).matrix().to_vec();
        assert!(matrix[0].is_sorted());
        matrix.iter_mut().for_each(|row| row.sort_unstable());
        matrix.sort_unstable();
        assert_eq!(format!("{matrix:?}"), rows, "{line}");
    }
}

/// The least degrees of the class come from a product of trees, and those of a pair from a search
/// modulo a prime.
#[test]
fn the_matrix_has_the_least_degree_of_every_pair() {
    for (field, text) in [
        ("a", "[1,0,1,-19,26]"),
        ("a^2 - 2", "[0,0,0,-1,0]"),
        ("a^4 + 3*a^2 + 1", "[1, 0]"),
        ("a^6 + 108", "[0, 1]"),
    ] {
        let class = class_of(&curve(field, text));
        assert!(class.curves().len() > 1, "{text}");
        for (i, row) in class.matrix().iter().enumerate() {
            for (k, &least) in row.iter().enumerate().take(i) {
                let curves = [i, k].map(|index| class.curves()[index].clone());
                assert_eq!(
                    checked(&curves, false).degree().unwrap_or(least),
                    least,
                    "{text}"
                );
            }
        }
    }
}

/// A curve with CM that its field does not contain is isogenous to its twist by D.
#[test]
fn ramified_isogenies_need_no_modular_polynomial() {
    for (d, degrees) in [
        (-163, &[1, 163][..]),
        (-23, &[1, 2, 23, 46]),
        (-187, &[1, 11, 17, 187]),
    ] {
        let h = endring::hilbert_class_polynomial(endring::Discriminant::new(d).unwrap()).unwrap();
        let h: Vec<_> = h
            .coefficients_asc()
            .iter()
            .map(endring::Rational::from)
            .collect();
        let field = NumberField::new(&h, &Context::new()).unwrap();
        assert_eq!(
            class_of(&EllipticCurve::from_j(field.generator())).degrees(),
            degrees
        );
    }
}

/// Each curve comes from a point of X_0(5), over a field whose residue fields are large.
#[test]
fn classes_over_large_fields() {
    for field in ["a^16 - a - 1", "Cyclotomic Field of order 23 and degree 22"] {
        let field = Field::parse(field, &Context::new()).unwrap();
        let t = field.number_field().generator() + field.number_field().constant(2);
        let j = (&t * &t + times(&t, 10) + t.field().constant(5))
            .pow(3)
            .divide(&t)
            .unwrap();
        assert_eq!(class_of(&EllipticCurve::from_j(j)).degrees(), [1, 5]);
    }
    assert_eq!(
        class_of(&curve("a^32 + 1", "[0,-1,1,0,0]")).degrees(),
        [1, 5, 25]
    );
}

/// Over Q(ζ_40) every Frobenius has even cycles, and j lies in Q(i).
#[test]
fn a_class_whose_degrees_are_not_bounded_is_refused() {
    let curve = curve("a^16 - a^12 + a^8 - a^4 + 1", "[a^10, 1]");
    let error =
        isogeny_class(&curve, &IsogenyClassOptions::default(), &Context::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("integers vanish"), "{error}");
}

/// The answer, once its witness has been checked.
fn q_curve(curve: &EllipticCurve) -> bool {
    let verdict = is_q_curve(curve, &Context::new()).unwrap();
    assert_eq!(verdict.proof(), Proof::Unconditional);
    match verdict.witness() {
        QCurveWitness::Traces(pair) => {
            let p = pair[0].prime().characteristic();
            let [first, second] = pair.map(|frobenius| {
                assert_eq!(frobenius.prime().characteristic(), p);
                let [a, b] = short_model(curve).map(|c| c.reduce(&frobenius.prime()).unwrap());
                4 * p as i64 - naive_trace(a, b, p).pow(2)
            });
            assert_ne!((first * second).isqrt().pow(2), first * second);
        }
        QCurveWitness::Core {
            polynomial,
            model,
            chains,
            ..
        } => {
            assert_eq!(
                (model, polynomial.len()),
                (&short_model(curve), chains.len() + 1)
            );
            let polynomial: Vec<_> = polynomial
                .iter()
                .map(|c| curve.field().constant(c.clone()))
                .collect();
            let mut roots = Vec::new();
            for steps in chains {
                let end = steps.iter().fold(model, |model, step| {
                    check_step(model, step);
                    &step.codomain
                });
                let j = EllipticCurve::new(end)
                    .unwrap()
                    .j_invariant()
                    .unwrap()
                    .clone();
                assert!(derivatives(&polynomial, &j)[0].is_zero() && !roots.contains(&j));
                roots.push(j);
            }
        }
        QCurveWitness::RationalJ(j) => {
            assert_eq!(curve.j_invariant().unwrap().to_rational().as_ref(), Some(j));
        }
        QCurveWitness::Cm(d) => {
            let h = endring::hilbert_class_polynomial(*d).unwrap();
            let h: Vec<_> = h
                .coefficients_asc()
                .iter()
                .map(|c| curve.field().constant(c))
                .collect();
            assert!(derivatives(&h, curve.j_invariant().unwrap())[0].is_zero());
        }
        other => panic!("{other:?}"),
    }
    verdict.is_q_curve()
}

#[test]
fn q_curves_over_galois_and_other_fields() {
    for (field, text, expected) in [
        // Conjugation is the involution of X_0(2), in a quadratic field and below a quartic one.
        ("a^2 - 7", "[0, 4, 0, 2 + 2*a, 0]", true),
        ("a^4 - 7", "[0, 4*a, 0, (2 + 2*a^2)*a^2, 0]", true),
        ("a^2 - 7", "[0, 4, 0, 3 + 2*a, 0]", false),
        // The norm of t is 13, so conjugation is the involution of X_0(13).
        (
            "a^2 - 4*a + 13",
            "j = (a^2 + 5*a + 13)*(a^4 + 7*a^3 + 20*a^2 + 19*a + 1)^3/a",
            true,
        ),
        // This is 2-isogenous to j = 5 over a cubic field, and to none of its conjugates there.
        ("(a + 16)^3 - 5*a", "j = (a + 256)^3/a^2", true),
        ("a^3 - 2", "[a^2, a^3]", true),
        ("a^3 - 2", "[a, 1]", true),
        ("a^3 - 2", "[a + 1, 1]", false),
        ("a^2 - 5", "j = 282880*a + 632000", true),
        ("a^30 - a - 1", "[a, 1]", false),
    ] {
        assert_eq!(q_curve(&curve(field, text)), expected, "{field} {text}");
    }
}
