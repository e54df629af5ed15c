use endring_core::internal::{Random, Rng};
use endring_core::{Context, ErrorKind};
use endring_fp::Fp;
use malachite::base::num::arithmetic::traits::Pow;
use malachite::{Integer, Natural, Rational};

use crate::internal::{is_square, kth_roots, roots, small_model};
use crate::polynomial::{add, divide, multiply};
use crate::recombine::Search;
use crate::roots::roots_by;
use crate::splitting::{Splitting, first_prime};
use crate::{EllipticCurve, FieldElement, NumberField};

fn integers(coefficients: &[i64]) -> Vec<Integer> {
    coefficients.iter().map(|&c| c.into()).collect()
}

fn try_field(coefficients: &[Integer]) -> endring_core::Result<NumberField> {
    let coefficients: Vec<Rational> = coefficients.iter().map(Rational::from).collect();
    NumberField::new(&coefficients, &Context::new())
}

fn field(coefficients: &[i64]) -> NumberField {
    try_field(&integers(coefficients)).unwrap()
}

fn random_element(field: &NumberField, random: &mut Random) -> FieldElement {
    let mut draw =
        |_| Rational::from_signeds(random.next_u32() as i32, 1 + (random.next_u32() % 6) as i32);
    field.element(&(0..field.degree()).map(&mut draw).collect::<Vec<_>>())
}

/// The minimal polynomial of the sum of the square roots, which is reducible modulo every prime.
fn multiquadratic(radicands: &[i64]) -> Vec<Integer> {
    radicands.iter().fold(integers(&[0, 1]), |f, &d| {
        // f(x + sqrt d) = u + v sqrt d, by Horner's rule.
        let (x, d) = (integers(&[0, 1]), integers(&[d]));
        let (u, v) = f.iter().rev().fold((vec![], vec![]), |(u, v), c| {
            let next = add(add(multiply(&u, &x), multiply(&v, &d)), vec![c.clone()]);
            (next, add(multiply(&v, &x), u))
        });
        let minus_d = multiply(&d, &integers(&[-1]));
        add(multiply(&u, &u), multiply(&multiply(&v, &v), &minus_d))
    })
}

fn sample_fields() -> Vec<NumberField> {
    let biquadratic = try_field(&multiquadratic(&[2, -3, 5])).unwrap();
    let others = [
        &[-7, 3][..],
        &[1, 0, 2],
        &[5, -1, 0, 12],
        &[-1, -1, 0, 0, 0, 0, 0, 1],
    ];
    others.map(field).into_iter().chain([biquadratic]).collect()
}

#[test]
fn fast_division_recovers_quotient_and_remainder() {
    let mut random = Context::new().random(0);
    let mut draw = |length: usize| -> Vec<Integer> {
        let big = |_| Integer::from(random.next_u64() as i64).pow(9);
        (0..length).map(big).collect()
    };
    for (n, k) in [(3, 40), (16, 17), (17, 17), (40, 39), (20, 90)] {
        let (mut g, q, r) = (draw(n), draw(k), draw(n));
        g.push(1.into());
        assert_eq!(divide(add(multiply(&g, &q), r.clone()), &g, None), (q, r));
    }
}

#[test]
fn polynomials_reducible_modulo_every_prime_are_proved_irreducible() {
    for count in 2..=7 {
        let field = try_field(&multiquadratic(&[2, 3, 5, -7, 11, 13, -1][..count])).unwrap();
        assert!(!field.irreducibility_assumed(), "degree 2^{count}");
    }
}

/// The first primes leave a factor of degree 5 possible, and lifting would be past its limit.
#[test]
fn huge_coefficients_get_more_primes() {
    let mut f = multiply(
        &integers(&[-2, 0, 0, 0, 0, 1]),
        &integers(&[-3, 0, 0, 0, 0, 0, 1]),
    );
    let first = crate::internal::primes_from(1 << 30).take(12);
    f[1] += first.map(Integer::from).product::<Integer>() << (1u32 << 25);
    assert!(!try_field(&f).unwrap().irreducibility_assumed());
}

#[test]
fn reducible_polynomials_are_refused() {
    let (a, b) = (
        multiquadratic(&[2, 3, 5, 7]),
        multiquadratic(&[2, 3, 5, 11]),
    );
    let huge = vec![
        Integer::from(10).pow(300) + Integer::from(1),
        7.into(),
        3.into(),
    ];
    let linear = (1..60).fold(integers(&[1]), |f, r| multiply(&f, &integers(&[r, 1])));
    let cases = [
        integers(&[-9, 0, 4]),
        integers(&[4, 0, 0, 0, 1]),
        integers(&[0, 0, 0, 1]),
        integers(&[0, 2, 0, 1]),
        multiquadratic(&[2, 3, 6]),
        multiply(&a, &b),
        multiquadratic(&[2, 3, 5, 7, 11, 2310]),
        multiply(&a, &a),
        multiply(&huge, &huge),
        multiply(&huge, &a),
        linear,
    ];
    for case in cases {
        let error = try_field(&case).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert!(error.to_string().contains("reducible"), "{error}");
    }
    assert!(try_field(&integers(&[5, 0])).is_err());
}

#[test]
fn the_generator_is_a_root_and_coefficients_round_trip() {
    let mut random = Context::new().random(1);
    for field in sample_fields() {
        assert!(field.element(field.polynomial()).is_zero());
        let x = random_element(&field, &mut random);
        assert_eq!(field.element(&x.coefficients()), x);
    }
}

#[test]
fn division_undoes_multiplication() {
    let mut random = Context::new().random(2);
    for field in sample_fields() {
        let [x, y] = [0; 2].map(|_| random_element(&field, &mut random));
        assert_eq!((&x * &y).divide(&y).unwrap(), x);
        assert_eq!(y.inverse().unwrap() * &y, field.constant(1));
        assert!(x.divide(&field.constant(0)).is_err());
    }
}

#[test]
fn reduction_is_a_homomorphism_that_sends_the_generator_to_the_root() {
    let mut random = Context::new().random(3);
    for field in sample_fields() {
        let [x, y] = [0; 2].map(|_| random_element(&field, &mut random));
        let primes = crate::internal::primes_from(100).take(40);
        let primes: Vec<_> = primes
            .flat_map(|p| field.degree_one_primes(&Fp::new_unchecked(p)))
            .collect();
        assert!(!primes.is_empty());
        for prime in &primes {
            let [a, b] = [&x, &y].map(|z| z.reduce(prime).unwrap());
            assert_eq!(
                (&x * &y).reduce(prime),
                Some(prime.residue_field().mul(a, b))
            );
            assert_eq!(field.generator().reduce(prime), Some(prime.root()));
        }
    }
}

#[test]
fn planted_roots_are_found_and_no_others() {
    let context = Context::new();
    let mut random = context.random(4);
    for field in sample_fields() {
        let [x, y] = [0; 2].map(|_| random_element(&field, &mut random));
        // (Y - x)(Y - y)^2
        let cubic = [
            -(&x * &y * &y),
            (x.scaled(2, 1) + &y) * &y,
            -(y.scaled(2, 1) + &x),
            field.constant(1),
        ];
        let found = roots(&cubic, &context).unwrap();
        assert!(found.len() == 2 && found.contains(&x) && found.contains(&y));
        let sixth = kth_roots(&x.pow(6), 6, &context).unwrap();
        assert_eq!(sixth.len(), if field.degree() == 8 { 6 } else { 2 });
        assert!(sixth.contains(&x));
        assert!(!is_square(&x.pow(2).scaled(7, 1), &context).unwrap());
    }
}

#[test]
fn square_roots_in_a_field_with_many_local_factors() {
    let context = Context::new();
    let field = try_field(&multiquadratic(&[2, 3, 5, -7, 11, 17])).unwrap();
    for (d, expected) in [
        (-7, true),
        (-2310, true),
        (-1, false),
        (13, false),
        (7, false),
    ] {
        assert_eq!(is_square(&field.constant(d), &context).unwrap(), expected);
    }
}

fn from_roots(roots: &[FieldElement]) -> Vec<FieldElement> {
    let zero = roots[0].field().constant(0);
    roots
        .iter()
        .fold(vec![zero.field().constant(1)], |f, root| {
            let term = |i: usize| f.get(i).unwrap_or(&zero);
            (0..=f.len())
                .map(|i| term(i.wrapping_sub(1)) - root * term(i))
                .collect()
        })
}

#[test]
fn roots_that_collide_at_every_kept_prime_are_found() {
    let context = Context::new();
    for field in sample_fields() {
        let kept = |i: usize| {
            let start = first_prime(field.degree()) << (5 * i);
            Natural::from(
                Splitting::for_roots(&field.0.monic, start, &context)
                    .unwrap()
                    .fp
                    .p(),
            )
        };
        let unlucky = field.constant((0..3).map(kept).product::<Natural>());
        let a = field.generator();
        for other in [&a + &unlucky, unlucky.inverse().unwrap()] {
            let planted = [a.clone(), other, field.constant(1)];
            let found = roots(&from_roots(&planted), &context).unwrap();
            assert!(found.len() == 3 && planted.iter().all(|y| found.contains(y)));
        }
        assert!(field.0.splittings[2].get().is_some());
    }
}

/// The roots ±x, ±y and x + y have linear relations, and the last factor has only local roots.
#[test]
fn the_lattice_and_the_subsets_find_the_same_roots() {
    let context = Context::new();
    let mut random = context.random(5);
    let large = try_field(&multiquadratic(&[2, 3, 5, -1])).unwrap();
    for field in sample_fields().into_iter().chain([large]) {
        let [x, y] = [0; 2].map(|_| random_element(&field, &mut random));
        let planted = from_roots(&[-&x, -&y, &x + &y, x, y]);
        let zero = field.constant(0);
        let term = |i: usize| planted.get(i).unwrap_or(&zero);
        let f: Vec<_> = (0..8usize)
            .map(|i| term(i.wrapping_sub(2)) - term(i).scaled(7, 1))
            .collect();
        let [a, b] = [Search::Lattice, Search::Subsets].map(|s| roots_by(&f, Some(s), &context));
        assert_eq!(a, b);
        assert_eq!(a.unwrap().len(), 5);
    }
}

/// 7 is a square in every completion, and the lattice loses its last rows all at once.
#[test]
fn the_lattice_proves_that_there_is_no_root() {
    let field = try_field(&multiquadratic(&[2, 3, 5, -1])).unwrap();
    let f = [-7, 0, 1].map(|c| field.constant(c));
    let found = roots_by(&f, Some(Search::Lattice), &Context::new());
    assert_eq!(found, Ok(Vec::new()));
}

#[test]
fn cyclotomic_polynomials_are_recognised() {
    let order = |g: &[i64]| crate::cyclotomic::order(&integers(g));
    assert_eq!(order(&[1, 0, 1]), Some(4));
    assert_eq!(order(&[1, -1, 0, 1, -1, 1, 0, -1, 1]), Some(15));
    assert_eq!(order(&[1, 1, 0, -1, -1, -1, 0, 1, 1]), Some(30));
    // The first is the product of the third and the sixth.
    assert_eq!([order(&[1, 0, 1, 0, 1]), order(&[1, 3, 1])], [None; 2]);
}

#[test]
fn small_models_are_integral_and_over_q_minimal() {
    let q = NumberField::rationals();
    for a in [
        [0, -1, 1, -10, -20],
        [1, -1, 1, -3, 3],
        [0, 0, 0, -1, 0],
        [0, 0, 1, 0, -7],
    ] {
        let curve = EllipticCurve::new(&a.map(|a| q.constant(a))).unwrap();
        let u = Rational::from_signeds(1_000_003 * 6, 35);
        let [a4, a6] = curve.short_model();
        let scaled = [
            a4 * q.constant((&u).pow(4u64)),
            a6 * q.constant((&u).pow(6u64)),
        ];
        let (model, found) = small_model(&scaled).unwrap();
        assert_eq!((model.a_invariants(), found), (curve.a_invariants(), u));
    }
    let mut random = Context::new().random(6);
    for field in [
        field(&[1, 0, 1]),
        field(&[1, 1, 1]),
        field(&[2, 0, -4, 0, 1]),
    ] {
        for _ in 0..8 {
            let a = [0; 5].map(|_| random_element(&field, &mut random).scaled(60, 1));
            let short = EllipticCurve::new(&a).unwrap().short_model();
            let (model, u) = small_model(&short).unwrap();
            assert!(
                u >= 1
                    && model
                        .a_invariants()
                        .iter()
                        .all(|a| *a.denominator() == 1u32)
            );
            assert_eq!(
                &model.short_model()[1] * field.constant(u.pow(6u64)),
                short[1]
            );
        }
    }
}

#[test]
fn trace_norm_and_evaluation() {
    let field = field(&[-2, 0, 0, 1]);
    let x = field.generator() + field.constant(5);
    assert_eq!(x.integral_trace(), Some(15.into()));
    assert_eq!(x.scaled(1, 7).integral_trace(), None);
    assert_eq!(x.numerator_norm().unwrap(), 127u32);
    assert!(x.evaluate(&integers(&[-127, 75, -15, 1])).is_zero());
}

#[test]
fn curves_have_their_j_invariants() {
    let q = NumberField::rationals();
    let curve = EllipticCurve::new(&[0, -1, 1, -10, -20].map(|a| q.constant(a))).unwrap();
    let j = q.constant(Rational::from_signeds(-122_023_936, 161_051));
    assert_eq!(curve.j_invariant().unwrap(), &j);
    assert_eq!(curve.discriminant(), q.constant(-161_051));
    assert!(EllipticCurve::new(&[-3, 2].map(|a| q.constant(a))).is_err());

    // y² = x³ + x + 1 under x -> x + 1/7, whose model is not integral at 7, though c4 and c6 are.
    let moved = [(0, 1), (3, 7), (0, 1), (52, 49), (393, 343)];
    let moved = moved.map(|(n, d)| q.constant(Rational::from_signeds(n, d)));
    let seven = q.degree_one_primes(&Fp::new_unchecked(7))[0];
    let reduction = EllipticCurve::new(&moved).unwrap().reduce(&seven);
    assert_eq!(reduction, Some((6u64.pow(4) % 7, 6u64.pow(6) % 7)));

    let field = field(&[5, -1, 0, 12]);
    for j in [field.constant(0), field.constant(1728), field.generator()] {
        let model = EllipticCurve::new(EllipticCurve::from_j(j.clone()).a_invariants()).unwrap();
        assert_eq!(model.j_invariant().unwrap(), &j);
    }
}
