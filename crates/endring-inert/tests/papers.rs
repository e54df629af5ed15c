//! The paper's examples, the classical counting formulas, and the two methods against each other.

use endring_fp::{Fp, Fp2};
use endring_inert::internal::lifted_class_polynomial;
use endring_inert::*;
use endring_qform::reduced_forms;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::{Mod, Pow};
use malachite::base::num::factorization::traits::Primes;
use malachite::{Integer, Rational};

fn discriminant(value: i64) -> Discriminant {
    Discriminant::new(value).unwrap()
}

fn discriminants(most: i64) -> impl Iterator<Item = Discriminant> {
    (3..=most).filter_map(|size| Discriminant::new(-size).ok())
}

fn correspondence(p: u64) -> DeuringCorrespondence {
    DeuringCorrespondence::new(p, &Context::new()).unwrap()
}

fn rings(deuring: &DeuringCorrespondence) -> Vec<MaximalOrder> {
    let ring = |&j| deuring.endomorphism_ring(j).unwrap();
    deuring.j_invariants().iter().map(ring).collect()
}

fn norm(order: &MaximalOrder, x: &[Rational; 4]) -> Rational {
    let (a, b) = order.algebra();
    let term = |(c, weight): (&Rational, i64)| c * c * Rational::from(weight);
    x.iter().zip([1, -a, -b, a * b]).map(term).sum()
}

/// Whether the lifted roots satisfy `polynomial` to the full precision, and expand to it modulo p.
fn check_lift(d: Discriminant, p: u64, digits: u64, polynomial: &[Integer]) -> Result<()> {
    let lift = canonical_lift(d, p, digits, &Context::new())?;
    let (modulus, n) = (
        Integer::from(p).pow(digits),
        Integer::from(lift.nonresidue()),
    );
    let mut product = vec![[Integer::from(1), Integer::from(0)]];
    for root in lift.j_invariants() {
        let [a, b] = root.each_ref().map(Integer::from);
        product.insert(0, Default::default());
        for k in 1..product.len() {
            let [c, d] = product[k].clone();
            product[k - 1][0] -= &a * &c + &n * &b * &d;
            product[k - 1][1] -= &a * d + &b * c;
        }
    }
    assert_eq!(product.len(), polynomial.len());
    for ([real, imaginary], expected) in product.into_iter().zip(polynomial) {
        assert_eq!((real - expected).mod_op(&modulus), 0, "{d:?} at {p}");
        assert_eq!(imaginary.mod_op(&modulus), 0, "{d:?} at {p}");
    }
    Ok(())
}

#[test]
fn the_papers_polynomial_modulo_53() {
    let field = Fp::new(53).unwrap();
    let expected = field.poly_mul(&field.poly_from_roots(&[0, 46, 46, 50, 50]), &[39, 50, 1]);
    let found = correspondence(53).class_polynomial(discriminant(-71), &Context::new());
    assert_eq!(found.unwrap(), expected);
}

#[test]
fn the_papers_lift_at_37() {
    let expected = [
        10_064_086_044_321_563_803_648_i128,
        2_257_767_342_088_912_896,
        2_059_647_197_077_504,
        -16_220_384_512,
        1,
    ];
    check_lift(discriminant(-56), 37, 16, &expected.map(Integer::from)).unwrap();
    // The paper's first Newton step gives -66 + 148 √-2, which has this trace and norm modulo 37².
    let lift = canonical_lift(discriminant(-56), 37, 2, &Context::new()).unwrap();
    let invariants = |a: i64, square: i64| (a.rem_euclid(1369), square.rem_euclid(1369));
    assert!(lift.j_invariants().iter().any(|root| {
        let [a, b] = root.each_ref().map(|part| i64::try_from(part).unwrap());
        invariants(a, lift.nonresidue() as i64 * b * b) == invariants(-66, -2 * 148 * 148)
    }));
}

#[test]
fn eichlers_mass_formula_holds_and_units_sit_at_0_and_1728() {
    for p in u64::primes_less_than(&1100) {
        let deuring = correspondence(p);
        let mut mass = Rational::from(0);
        for (ring, &j) in rings(&deuring).iter().zip(deuring.j_invariants()) {
            let expected = match (p, j) {
                (2, _) => 24,
                (3, _) => 12,
                (_, [0, 0]) => 6,
                _ if j == [1728 % p, 0] => 4,
                _ => 2,
            };
            assert_eq!(ring.unit_count(), expected, "p = {p}");
            mass += Rational::from_unsigneds(1, ring.unit_count());
        }
        assert_eq!(mass, Rational::from_unsigneds(p - 1, 24));
    }
}

#[test]
fn orders_are_isomorphic_exactly_for_conjugate_curves() {
    for p in [2, 11, 37, 193, 431] {
        let deuring = correspondence(p);
        let curves = rings(&deuring).into_iter().zip(deuring.j_invariants());
        for ((first, j), (second, k)) in curves.clone().cartesian_product(curves) {
            let conjugate = j[0] == k[0] && (j[1] == k[1] || j[1] + k[1] == p);
            assert_eq!(first.is_isomorphic(&second), conjugate);
        }
    }
    let foreign = rings(&correspondence(3)).remove(0);
    assert!(!foreign.is_isomorphic(&rings(&correspondence(2))[0]));
    assert_eq!(correspondence(2).j_invariant(&foreign), None);
}

#[test]
fn left_ideals_lead_to_the_isogenous_curves() {
    let (deuring, level) = (correspondence(211), 13);
    let phi = endring_modpoly::internal::phi(level, Default::default(), &Context::new()).unwrap();
    let field = Fp2::new(Fp::new(211).unwrap());
    for (ring, &j) in rings(&deuring).iter().zip(deuring.j_invariants()) {
        assert!(
            ring.basis()
                .iter()
                .all(|x| *norm(ring, x).denominator_ref() == 1_u32)
        );
        let target = |ideal: LeftIdeal| {
            let is_multiple =
                |x| *(norm(ring, x) / Rational::from(level)).denominator_ref() == 1_u32;
            assert!(ideal.basis().iter().all(is_multiple));
            deuring.j_invariant(&ideal.right_order()).unwrap()
        };
        let targets = ring.left_ideals(level).unwrap().into_iter().map(target);
        let value = |row: Vec<u64>| field.poly_eval(&row.iter().map(|&c| [c, 0]).collect_vec(), j);
        let expected = phi
            .reduce(field.base())
            .into_iter()
            .map(value)
            .collect_vec();
        assert_eq!(field.poly_from_roots(&targets.collect_vec()), expected);
    }
}

#[test]
fn an_order_embeds_exactly_where_the_class_polynomial_vanishes() {
    let context = Context::new();
    for p in [3, 5, 101] {
        let deuring = correspondence(p);
        for d in discriminants(300).filter(|d| d.kronecker(p) == -1) {
            let polynomial = deuring.class_polynomial(d, &context).unwrap();
            assert_eq!(
                polynomial.len(),
                reduced_forms(d, &context).unwrap().len() + 1
            );
            let polynomial = polynomial.iter().map(|&c| [c, 0]).collect_vec();
            for (ring, &j) in rings(&deuring).iter().zip(deuring.j_invariants()) {
                let image = ring.optimal_embedding(d).unwrap();
                assert_eq!(
                    image.is_some(),
                    Fp2::new(Fp::new(p).unwrap()).poly_eval(&polynomial, j) == [0, 0]
                );
                if let Some(image) = image {
                    assert_eq!(&image[0] << 1_u32, d.size() % 2);
                    assert_eq!(norm(ring, &image), d.size().div_ceil(4));
                }
            }
        }
    }
}

#[test]
fn the_lift_agrees_with_algorithm_3_and_with_lifts_at_small_primes() {
    let context = Context::new();
    let correspondences = [2, 3, 7, 59, 601].map(|p| (Fp::new(p).unwrap(), correspondence(p)));
    let mut lifted = 0;
    for d in discriminants(120) {
        let polynomial = lifted_class_polynomial(d, &context).unwrap();
        for (field, deuring) in &correspondences {
            if d.kronecker(field.p()) == -1 {
                let found = deuring.class_polynomial(d, &context).unwrap();
                assert_eq!(found, field.poly_reduce(&polynomial), "{d:?}");
            }
        }
        for p in [13, 37, 43, 61]
            .into_iter()
            .filter(|&p| d.kronecker(p) == -1)
        {
            match check_lift(d, p, 21, &polynomial) {
                Ok(()) => lifted += 1,
                Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
            }
        }
    }
    assert!(lifted > 90, "{lifted}");
}

#[test]
fn bad_requests_are_refused() {
    let (context, d) = (Context::new(), discriminant(-56));
    let kind = |p, digits| canonical_lift(d, p, digits, &context).unwrap_err().kind();
    for (p, digits) in [(0, 5), (35, 5), (7, 5), (13, 5), (37, 0)] {
        assert_eq!(kind(p, digits), ErrorKind::Invalid);
    }
    for (p, digits) in [(11, 5), (37, u64::MAX)] {
        assert_eq!(kind(p, digits), ErrorKind::Limit);
    }
    let error = DeuringCorrespondence::new(1_000_003, &context).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let error = correspondence(3).class_polynomial(d, &context).unwrap_err();
    assert!(error.to_string().contains("not inert"));
    assert!(rings(&correspondence(5))[0].left_ideals(5).is_err());
}
