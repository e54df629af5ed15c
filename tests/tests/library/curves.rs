//! Endomorphism rings over number fields.

use endring::malachite::base::num::arithmetic::traits::Primorial;
use endring::text::Field;
use endring::{
    ClassGroup, ClassPolynomialOptions, Context, CurveMethod, Discriminant, EllipticCurve,
    EndomorphismOptions, EndomorphismRing, ErrorKind, FieldElement, Integer, Invariant, Natural,
    NumberField, Proof, Rational, Result, class_polynomial, endomorphism_ring,
    hilbert_class_polynomial, identify,
};

fn ring_by(curve: &EllipticCurve, method: CurveMethod) -> Result<EndomorphismRing> {
    let options = EndomorphismOptions::default().with_method(method);
    endomorphism_ring(curve, &options, &Context::new())
}

/// D, or 0 for Z, and whether the endomorphisms are rational. A witness is checked.
fn answer(curve: &EllipticCurve) -> (i64, bool) {
    let ring = ring_by(curve, CurveMethod::Auto).unwrap();
    assert_eq!(ring.proof(), Proof::Unconditional);
    assert!(!curve.field().irreducibility_assumed());
    assert_eq!(ring.witness().is_none(), ring.discriminant().is_some());
    if let Some(witness) = ring.witness() {
        let [first, second] = witness.map(|frobenius| {
            assert_ne!(frobenius.trace(), 0);
            4 * i128::from(frobenius.prime().characteristic())
                - i128::from(frobenius.trace()).pow(2)
        });
        assert_ne!((first * second).isqrt().pow(2), first * second);
    }
    let d = ring.discriminant().map_or(0, Discriminant::get);
    (d, ring.is_rational())
}

fn of_j(j: FieldElement) -> (i64, bool) {
    answer(&EllipticCurve::from_j(j))
}

fn curve(field: &str, text: &str) -> EllipticCurve {
    let field = Field::parse(field, &Context::new()).unwrap();
    field.curve(text).unwrap()
}

fn field_of(coefficients: &[Integer]) -> NumberField {
    let coefficients: Vec<_> = coefficients.iter().map(Rational::from).collect();
    NumberField::new(&coefficients, &Context::new()).unwrap()
}

#[test]
fn curves_that_pari_built_have_their_rings() {
    let lines = include_str!("../../../fixtures/number-field-curves.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let [d, rational, field, text] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let expected = (d.parse().unwrap(), rational.parse().unwrap());
        assert_eq!(answer(&curve(field, text)), expected, "{line}");
    }
}

/// These split at half of all primes, and are reducible modulo every prime.
#[test]
fn all_101_discriminants_of_exponent_2() {
    let of_exponent_2 = |&d: &Discriminant| {
        let group = ClassGroup::new(d, &Context::new()).unwrap();
        group.structure().iter().all(|&order| order <= 2)
    };
    let all = (3..=7392).filter_map(|size: i64| Discriminant::new(-size).ok());
    let all: Vec<_> = all.filter(of_exponent_2).collect();
    assert_eq!(all.len(), 101);
    for d in all {
        let h = hilbert_class_polynomial(d).unwrap();
        assert_eq!(identify(&h).unwrap().discriminant(), Some(d));
        let field = field_of(h.coefficients_asc());
        assert_eq!(of_j(field.generator()), (d.get(), false));
        assert_eq!(of_j(field.generator() + field.constant(1)).0, 0, "{d}");
    }
}

#[test]
fn fields_of_degree_100() {
    let d = Discriminant::new(-7991).unwrap();
    let options = ClassPolynomialOptions::default().with_invariant(Invariant::Weber(1));
    let weber = class_polynomial(d, &options, &Context::new()).unwrap();
    let field = field_of(weber.coefficients());
    assert_eq!(field.degree(), 100);
    // j = (u - 16)^3 / u, for u the 24th power of Weber's unit or of its inverse.
    let power = field.generator().pow(24);
    let rings = [power.inverse().unwrap(), power].map(|u| {
        let j = (&u - field.constant(16)).pow(3).divide(&u).unwrap();
        let model = EllipticCurve::from_j(j);
        answer(&EllipticCurve::new(model.a_invariants()).unwrap())
    });
    assert!(rings.contains(&(-7991, false)) && rings.contains(&(0, false)));

    let cyclotomic = "Cyclotomic Field of order 420 and degree 96";
    for (field, text, expected) in [
        (cyclotomic, "j = -3375", (-7, true)),
        (cyclotomic, "j = 8000", (-8, false)),
        ("17*a^100 - 3/5*a^7 + 11", "[a/3, 0]", (-4, false)),
        ("17*a^100 - 3/5*a^7 + 11", "[a^99, 1/a]", (0, false)),
        ("a^100 + 163", "j = -640320^3", (-163, true)),
    ] {
        assert_eq!(answer(&curve(field, text)), expected, "{field} {text}");
    }
}

#[test]
fn a_j_that_has_cm_modulo_every_small_prime_is_refuted() {
    let q = NumberField::rationals();
    for j in [0, 1728, -3375] {
        let j = q.constant(Natural::primorial(5000)) + q.constant(j);
        let by_j = EllipticCurve::from_j(j);
        assert_eq!(answer(&by_j).0, 0);
        assert_eq!(
            answer(&EllipticCurve::new(by_j.a_invariants()).unwrap()).0,
            0
        );
    }
    // This has the trace of a root of H_-15, and agrees with one modulo the small primes.
    let field = Field::parse("a^2 - 5", &Context::new()).unwrap();
    let root = field.element("(-191025 + 85995*a)/2").unwrap();
    let field = field.number_field();
    assert_eq!(of_j(root.clone()), (-15, false));
    let change = field.generator() * field.constant(Natural::primorial(5000));
    assert_eq!(of_j(root + change).0, 0);
}

#[test]
fn achters_test_finds_potential_cm() {
    for (field, text, d, rational) in [
        ("a", "[-11, 14]", -16, false),
        ("a^2 + 1", "[a, 0]", -4, true),
    ] {
        let ring = ring_by(&curve(field, text), CurveMethod::Traces).unwrap();
        assert_eq!(ring.discriminant().map(Discriminant::get), Some(d));
        assert_eq!(
            (ring.proof(), ring.is_rational()),
            (Proof::Unconditional, rational)
        );
    }

    let ring = ring_by(&curve("a^2 + 2", "[a, 1]"), CurveMethod::Traces).unwrap();
    assert_eq!(
        (ring.discriminant(), ring.proof()),
        (None, Proof::Unconditional)
    );

    let error = ring_by(&curve("a^9 - 11", "j = -640320^3"), CurveMethod::Traces).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("bound is about"), "{error}");
}
