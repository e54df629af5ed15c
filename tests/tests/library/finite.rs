//! Orders and endomorphism rings over finite fields.

use std::collections::HashMap;

use endring::fields::FiniteFields;
use endring::text::CurveReader;
use endring::{
    ClassGroup, Context, Discriminant, ErrorKind, FiniteCurve, FiniteEndomorphismOptions,
    FiniteEndomorphismRing, FiniteField, Fpn, Integer, Natural, Prime, Proof, Result,
    finite_endomorphism_ring, finite_endomorphism_ring_with, finite_isogenous, finite_point_count,
};

fn ring(curve: &FiniteCurve) -> Result<FiniteEndomorphismRing> {
    finite_endomorphism_ring(curve, &Context::new())
}

#[test]
fn curves_that_pari_built_have_their_rings() {
    for line in include_str!("../../../fixtures/finite-curves.txt")
        .lines()
        .skip(1)
    {
        let numbers: Vec<Integer> = line.split(' ').map(|n| n.parse().unwrap()).collect();
        let [p, a, b, order, d] = <[Integer; 5]>::try_from(numbers).unwrap();
        let curve = FiniteCurve::new(Prime::new(p.clone()).unwrap(), &[a, b]).unwrap();
        let found = ring(&curve.clone().with_order(order.clone())).unwrap();
        assert_eq!(
            (found.order().into(), found.discriminant()),
            (order.clone(), Some(d)),
            "{line}"
        );
        if p <= u64::MAX {
            assert_eq!(
                (ring(&curve), found.proof()),
                (Ok(found), Proof::Unconditional)
            );
        } else if p < u128::MAX {
            assert_eq!(ring(&curve).unwrap().discriminant(), found.discriminant());
        }
        let twisted = ((p + Integer::from(1)) << 1u32) - order;
        assert_eq!(
            ring(&curve.with_order(twisted)).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
}

#[test]
fn each_order_has_as_many_j_invariants_as_its_class_number() {
    for p in [5, 7, 11, 13, 37, 193, 1009, 2801] {
        let mut counts = HashMap::new();
        for j in 0..p {
            let curve = FiniteCurve::from_j(Prime::new(p).unwrap(), &j.into()).unwrap();
            *counts
                .entry(ring(&curve).unwrap().discriminant())
                .or_insert(0) += 1;
        }
        for (d, count) in counts
            .into_iter()
            .filter_map(|(d, count)| Some((d?, count)))
        {
            let group = ClassGroup::new(Discriminant::try_from(&d).unwrap(), &Context::new());
            assert_eq!(group.unwrap().class_number(), count, "{p} {d}");
        }
    }
}

#[test]
fn an_order_chooses_the_twist_of_a_j_invariant() {
    let prime = Prime::new(37).unwrap();
    for (j, expected) in [
        (0, &[27, 28, 37, 39, 48, 49][..]),
        (1728, &[26, 36, 40, 50]),
        (8, &[38]),
    ] {
        let curve = FiniteCurve::from_j(prime.clone(), &j.into()).unwrap();
        let has = |&order: &i32| {
            ring(&curve.clone().with_order(order.into())).is_ok_and(|r| r.order() == order)
        };
        assert_eq!((20..60).filter(has).collect::<Vec<_>>(), expected, "{j}");
    }
}

#[test]
fn long_models_and_bad_curves() {
    let curve =
        |p: i32, a: [i32; 5]| FiniteCurve::new(Prime::new(p).unwrap(), &a.map(Integer::from));
    // The curves 11a1 and 14a1 have a_19 = 0, a_101 = 2 and a_13 = -4.
    assert!(
        ring(&curve(19, [0, -1, 1, -10, -20]).unwrap())
            .unwrap()
            .is_supersingular()
    );
    assert_eq!(
        *ring(&curve(101, [0, -1, 1, -10, -20]).unwrap())
            .unwrap()
            .trace(),
        2
    );
    assert_eq!(
        *ring(&curve(13, [1, 0, 1, 4, -6]).unwrap()).unwrap().trace(),
        -4
    );
    for p in [2, 3, 11] {
        assert_eq!(
            curve(p, [0, -1, 1, -10, -20]).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
}

fn list<T: std::str::FromStr<Err = ()>>(text: &str) -> Vec<T> {
    text.split(',').map(|n| n.parse().unwrap()).collect()
}

#[test]
fn orders_groups_and_rings_over_extensions_agree_with_pari() {
    for line in include_str!("../../../fixtures/finite-field-curves.txt")
        .lines()
        .skip(1)
    {
        let words: Vec<_> = line.split(' ').collect();
        let prime = Prime::new(words[0].parse::<Integer>().unwrap()).unwrap();
        let field = Fpn::new(&prime, &list(words[1])).unwrap();
        let curve = FiniteCurve::over(&field, &[list(words[2]), list(words[3])]).unwrap();
        let (found, structure) = (ring(&curve).unwrap(), list::<Natural>(words[4]));
        assert_eq!(found.structure(), structure, "{line}");
        assert_eq!(found.count().order_proof(), Proof::Unconditional, "{line}");
        if let Ok(d) = words[5].parse::<Integer>() {
            assert_eq!(found.discriminant().unwrap_or_default(), d, "{line}");
        }
        if field.cardinality() >> 70_u32 > 0_u32 {
            let given = ring(&curve.with_trace(found.trace().clone())).unwrap();
            assert_eq!(
                (given.structure(), given.discriminant()),
                (structure, found.discriminant())
            );
        }
    }
}

fn elements(f: &Fpn) -> Vec<Vec<Natural>> {
    let p = f.prime().get();
    let digits = |n: u64| {
        let quotients = std::iter::successors(Some(Natural::from(n)), |n| Some(n / p));
        f.element(&quotients.take(f.degree()).collect::<Vec<_>>())
    };
    (0..u64::try_from(&f.cardinality()).unwrap())
        .map(digits)
        .collect()
}

/// Every equation over F_25, every twist of 0 and 1728 over F_49, and every j over these and F_121,
/// F_125 and F_343. The number of points of order 2 checks the group, and class numbers the rings.
#[test]
fn every_curve_over_tiny_extensions_agrees_with_naive_counting() {
    for (p, degree) in [(5, 2), (7, 2), (11, 2), (5, 3), (7, 3)] {
        let f = Fpn::of_degree(&Prime::new(p).unwrap(), degree).unwrap();
        let (all, mut roots, mut counts) = (elements(&f), HashMap::new(), HashMap::new());
        all.iter()
            .for_each(|y| *roots.entry(f.sqr(y)).or_insert(0) += 1_u32);
        let check = |curve: FiniteCurve| {
            let found = ring(&curve).unwrap();
            let [a, b] = found.count().model();
            let cubic = |x| f.add(&f.mul(&f.add(&f.sqr(x), a), x), b);
            let values: Vec<_> = all.iter().map(cubic).collect();
            let affine: u32 = values.iter().filter_map(|value| roots.get(value)).sum();
            assert_eq!(
                (found.order(), found.proof()),
                ((affine + 1).into(), Proof::Unconditional)
            );
            let is_even = |n: &&Natural| *n % Natural::from(2_u32) == 0_u32;
            let rank = found.structure().iter().filter(is_even).count();
            assert_eq!(
                1 << rank,
                1 + values.iter().filter(|value| value.is_empty()).count()
            );
            found.discriminant()
        };
        for j in &all {
            *counts
                .entry(check(FiniteCurve::from_j_over(&f, j).unwrap()))
                .or_insert(0) += 1;
            let is_tried = |b: &&Vec<Natural>| match all.len() {
                25 => true,
                49 => j.is_empty() || b.is_empty(),
                _ => false,
            };
            for b in all.iter().filter(is_tried) {
                FiniteCurve::over(&f, &[j.clone(), b.clone()])
                    .map(check)
                    .ok();
            }
        }
        for (d, count) in counts
            .into_iter()
            .filter_map(|(d, count)| Some((d?, count)))
        {
            let group = ClassGroup::new(Discriminant::try_from(&d).unwrap(), &Context::new());
            assert_eq!(group.unwrap().class_number(), count, "{p}^{degree} {d}");
        }
    }
}

/// Up to isomorphism, h(D) curves have each ring that can occur.
#[test]
fn supersingular_curves_have_their_rational_rings() {
    for p in [29, 43, 47] {
        let (prime, mut counts) = (Prime::new(p).unwrap(), HashMap::new());
        for (a, b) in (0..p).flat_map(|a| (0..p).map(move |b| (a, b))) {
            let found = FiniteCurve::new(prime.clone(), &[a.into(), b.into()]);
            let count = |curve: &FiniteCurve| finite_point_count(curve, &Context::new()).unwrap();
            if let Some(curve) = found.ok().filter(|curve| count(curve).is_supersingular()) {
                let d = ring(&curve).unwrap().rational_discriminant().unwrap();
                *counts.entry(d).or_insert(0) += 1;
            }
        }
        assert_eq!(counts.len(), if p % 4 == 3 { 2 } else { 1 });
        // Each class has (p - 1)/2 equations.
        for (d, count) in counts {
            let group = ClassGroup::new(Discriminant::try_from(&d).unwrap(), &Context::new());
            assert_eq!(
                group.unwrap().class_number() * (p - 1) / 2,
                count,
                "{p} {d}"
            );
        }
    }
}

#[test]
fn an_unsplit_cofactor_makes_the_ring_heuristic_and_a_discriminant_is_checked() {
    let (context, number) = (Context::new(), |text: &str| {
        text.parse::<Integer>().unwrap()
    });
    // By PARI's ellap and factor.
    let prime = Prime::new(i128::MAX).unwrap();
    let curve = FiniteCurve::new(prime, &[1.into(), 14.into()])
        .unwrap()
        .with_trace(number("-12979004046648221213"));
    let (d, cofactor) = (
        number("-10451228322427878067711611602582719011"),
        number("13149126689121827208965532706757"),
    );
    let idle = FiniteEndomorphismOptions::default().with_factor_effort(0);
    let partial = finite_endomorphism_ring_with(&curve, &idle, &context).unwrap();
    assert_eq!(
        (partial.proof(), partial.cofactor()),
        (Proof::Heuristic, Some(cofactor.unsigned_abs_ref()))
    );
    assert_ne!(partial.count().proof(), Proof::Heuristic);
    let full = ring(&curve).unwrap();
    assert!(full.cofactor().is_none() && matches!(full.proof(), Proof::Probable { .. }));
    assert_eq!([partial.fundamental(), full.fundamental()], [Some(&d); 2]);

    let claiming = |d: Integer| ring(&curve.clone().with_discriminant(d));
    assert_eq!(
        claiming(&d * Integer::from(49)).unwrap().discriminant(),
        full.discriminant()
    );
    for wrong in [
        &d * Integer::from(5),
        -&d,
        Integer::from(-5),
        Integer::from(0),
    ] {
        assert_eq!(claiming(wrong).unwrap_err().kind(), ErrorKind::Invalid);
    }
}

#[test]
fn isogeny_is_equality_of_orders_or_of_fields() {
    let (f, context) = (
        Fpn::of_degree(&Prime::new(101).unwrap(), 2).unwrap(),
        Context::new(),
    );
    let curve = |a: i32, b: i32| FiniteCurve::over(&f, &[f.constant(a), f.constant(b)]).unwrap();
    let verdicts = |first: &FiniteCurve, second: &FiniteCurve| {
        [false, true].map(|geometric| {
            finite_isogenous(first, second, geometric, &context)
                .map(|v| v.is_isogenous())
                .ok()
        })
    };
    // y² = x³ - x has a 2-isogeny to y² = x³ - 11x + 14, and y² = x³ + 2x is a twist of it.
    assert_eq!(verdicts(&curve(-1, 0), &curve(-11, 14)), [Some(true); 2]);
    assert_eq!(
        verdicts(&curve(2, 0), &curve(-11, 14)),
        [Some(false), Some(true)]
    );
    assert_eq!(verdicts(&curve(0, 1), &curve(-11, 14)), [Some(false); 2]);
    assert_eq!(verdicts(&curve(1, 1), &curve(-11, 14)), [Some(false); 2]);
    let by_j = FiniteCurve::from_j_over(&f, &f.constant(1728)).unwrap();
    assert_eq!(verdicts(&by_j, &curve(-11, 14)), [None, Some(true)]);
    let below = FiniteCurve::new(f.prime().clone(), &[1.into(), 0.into()]).unwrap();
    assert_eq!(verdicts(&below, &curve(1, 0)), [None; 2]);
}

#[test]
fn a_field_that_is_read_again_is_not_built_again() {
    let (fields, context) = (FiniteFields::default(), Context::new());
    let field_of = |field: &str| -> Result<Fpn> {
        let reader = CurveReader::new(Some(field), None, &context)?;
        let read = reader.curve("[1, 3]", &context)?;
        let curve = fields.curve(read.over_finite_field().unwrap(), &context)?;
        Ok(curve.field().clone())
    };
    let texts = ["GF(11)", "GF(11^2)", "GF(11)[i]/(i^2 + 3)", "GF(23)"];
    let built = texts.map(|text| field_of(text).unwrap());
    for (text, first) in texts.into_iter().zip(&built) {
        assert_eq!(built.iter().filter(|other| *other == first).count(), 1);
        let again = field_of(text).unwrap();
        assert!(std::ptr::eq(again.modulus(), first.modulus()), "{text}");
    }
    for text in ["GF(91)", "GF(11)[i]/(i^2 - 1)"] {
        assert_eq!(field_of(text).unwrap_err().kind(), ErrorKind::Invalid);
    }
}
