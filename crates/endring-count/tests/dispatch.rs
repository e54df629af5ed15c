//! Each quick case against a count that does not use it.

use endring_core::{Context, ErrorKind, Proof};
use endring_count::internal::{has_no_floor, trace_below};
use endring_count::{CountMethod, CountOptions, PointCount, count, verify_order};
use endring_crt::Prime;
use endring_curve::internal::{cm_trace, trace_of_power};
use endring_curve::{Curve, FiniteField, Fpn};
use endring_fp::internal::random_element;
use endring_modpoly::Invariant;
use endring_qform::Discriminant;
use malachite::{Integer, Natural};

fn counted(curve: &Curve<Fpn>) -> PointCount {
    let (found, context) = (
        count(curve, &CountOptions::default(), &Context::new()),
        Context::new(),
    );
    let found = found.unwrap();
    if curve.field().cardinality() > u64::MAX {
        assert!(
            curve
                .probably_has_trace(found.trace(), &context)
                .unwrap()
                .is_some()
        );
    }
    assert_eq!(found.proof(), Proof::Unconditional);
    found
}

/// The first field of this degree, with a prime of so many bits, that `suits`.
fn first_field(bits: u64, degree: usize, suits: impl Fn(&Prime) -> bool) -> Fpn {
    let numbers = (0_u32..).map(|k| (Natural::from(5_u32) << (bits - 3)) + Natural::from(k));
    let mut primes = numbers.filter_map(|n| Prime::new(n).ok());
    Fpn::of_degree(&primes.find(suits).unwrap(), degree).unwrap()
}

fn singular_modulus(d: Discriminant, field: &Fpn) -> Vec<Natural> {
    let h = endring_analytic::internal::class_polynomial(d, Invariant::J, &Context::new());
    field
        .poly_root_from_base(&field.base().poly_reduce(&h.unwrap()))
        .unwrap()
}

#[test]
fn small_discriminants_are_found_and_proved() {
    for (d, bits, degree) in [
        (-3, 90, 3),
        (-4, 130, 2),
        (-147, 530, 1),
        (-23, 90, 3),
        (-1155, 90, 2),
    ] {
        let d = Discriminant::new(d).unwrap();
        let is_new = |p: &Prime| degree == 1 || d.size() < 5 || cm_trace(d, p, 1).is_none();
        let field = first_field(bits, degree, |p| {
            cm_trace(d, p, degree).is_some() && is_new(p)
        });
        for curve in Curve::from_j(&field, &singular_modulus(d, &field))
            .unwrap()
            .twists()
        {
            let found = counted(&curve);
            assert_eq!(
                (found.method(), found.ring()),
                (CountMethod::ComplexMultiplication, Some(d))
            );
        }
    }
}

#[test]
fn supersingular_curves_are_proved() {
    for (d, degree) in [(-3, 2), (-4, 2), (-7, 1), (-7, 3), (-15, 2)] {
        let d = Discriminant::new(d).unwrap();
        // 5 is inert too, so that the j of discriminant -15 is not in F_p.
        let inert =
            |p: &Prime, d| endring_fp::Fq::new(p).legendre(&endring_fp::Fq::new(p).reduce(d)) < 0;
        let field = first_field(140, degree, |p| inert(p, d.get()) && inert(p, 5));
        for curve in Curve::from_j(&field, &singular_modulus(d, &field))
            .unwrap()
            .twists()
        {
            assert!(counted(&curve).is_supersingular());
        }
    }
}

#[test]
fn an_ordinary_curve_on_a_deep_volcano_has_a_floor() {
    // Frobenius is x + 2^38 √-7, and the curve is on the surface.
    let norm = |x: u128| Prime::new(x * x + (7 << 76)).ok();
    let field = Fpn::of_degree(&(1..).find_map(norm).unwrap(), 2).unwrap();
    for j in [-3375, 16_581_375, 1, 2, 3, 4] {
        assert!(!has_no_floor(&field, field.constant(j), &Context::new()).unwrap());
    }
}

#[test]
fn subfield_curves_and_their_twists_go_up_and_down() {
    let context = Context::new();
    for (p, low, m) in [(5, 1, 40), (7, 3, 11), (1009, 2, 6), (1_000_003, 1, 7)] {
        let field = Fpn::of_degree(&Prime::new(p).unwrap(), low * m).unwrap();
        let x = random_element(&field, &mut context.random(1));
        let norm = (field.cardinality() - Natural::from(1_u32))
            / Natural::from((p as u64).pow(low as u32) - 1);
        let j = field.pow(&x, &norm);
        let subfield = field.subfield(&j);
        let below = Curve::from_j(&subfield, &subfield.generator()).unwrap();
        let (trace, m) = (
            below.count_by_steps(&context).unwrap(),
            low * m / subfield.degree(),
        );
        let expected = trace_of_power(&trace, &subfield.cardinality(), m);
        let twists = Curve::from_j(&field, &j).unwrap().twists();
        assert_eq!(*counted(&twists[0]).trace(), expected);
        for curve in twists
            .iter()
            .filter(|_| !below.a().is_empty() && !below.b().is_empty())
        {
            let found = counted(curve);
            assert_eq!(
                trace_below(&below, m, found.trace(), &context).unwrap(),
                trace
            );
            let given = verify_order(curve, &found.order().into(), &context)
                .unwrap()
                .unwrap();
            assert_eq!(given.proof(), Proof::Unconditional);
            let wrong = Integer::from(found.order()) + found.trace() * Integer::from(2);
            assert_eq!(
                verify_order(curve, &wrong, &context).unwrap().is_some(),
                *found.trace() == 0
            );
        }
    }
}

#[test]
fn a_given_discriminant_is_a_hint_and_other_curves_are_refused() {
    let (d, context) = (Discriminant::new(-100_003).unwrap(), Context::new());
    let field = first_field(200, 1, |p| cm_trace(d, p, 1).is_some());
    let curve = Curve::from_j(&field, &singular_modulus(d, &field)).unwrap();
    let hint = CountOptions::default().with_discriminant(Integer::from(4 * d.get()));
    assert_eq!(count(&curve, &hint, &context).unwrap().ring(), Some(d));

    let field = first_field(70, 2, |_| true);
    let curve = Curve::from_j(&field, &field.generator()).unwrap();
    assert_eq!(
        count(&curve, &hint, &context).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
