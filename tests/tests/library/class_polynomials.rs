//! Class polynomials against FLINT, PARI and the papers, and the engines against one another.

use endring::ClassPolynomialMethod::{Analytic, Auto, Crt, Inert, Padic};
use endring::malachite::base::num::arithmetic::traits::{KroneckerSymbol, Mod};
use endring::malachite::base::num::factorization::traits::{IsPrime, Primes};
use endring::{
    ClassPolynomialMethod, ClassPolynomialOptions, Context, Discriminant, ErrorKind, Integer,
    Invariant, Proof, Result, class_polynomial,
};
use endring_core::internal::Rng;
use endring_fp::Fp;

const FINGERPRINT_MODULUS: u64 = (1 << 31) - 1;
const FINGERPRINT_POINT: u64 = 1_234_567;

fn compute(
    d: i64,
    invariant: Invariant,
    method: ClassPolynomialMethod,
    modulus: Option<u64>,
) -> Result<Vec<Integer>> {
    let mut options = ClassPolynomialOptions::default()
        .with_method(method)
        .with_invariant(invariant);
    if let Some(modulus) = modulus {
        options = options.with_modulus(modulus.into());
    }
    let result = class_polynomial(Discriminant::new(d)?, &options, &Context::new())?;
    assert!(method == Auto || result.method() == method);
    assert_eq!(result.proof(), Proof::Unconditional);
    Ok(result.coefficients().to_vec())
}

fn hilbert(d: i64, method: ClassPolynomialMethod, modulus: Option<u64>) -> Vec<Integer> {
    compute(d, Invariant::J, method, modulus).unwrap_or_else(|e| panic!("{d} {method}: {e}"))
}

fn reduced(coefficients: &[Integer], modulus: u64) -> Vec<Integer> {
    let reduce = |c: &Integer| c.mod_op(Integer::from(modulus));
    coefficients.iter().map(reduce).collect()
}

/// The words `D:value` of a line of a fixture.
fn entries(line: &str) -> impl Iterator<Item = (i64, u64)> {
    let pairs = line.split(' ').filter_map(|word| word.split_once(':'));
    pairs.map(|(d, value)| (d.parse().unwrap(), value.parse().unwrap()))
}

fn lines(fixture: &str) -> impl Iterator<Item = &str> {
    fixture.lines().filter(|line| !line.starts_with('#'))
}

/// Seeded discriminants with |D| in `sizes`.
fn random_discriminants(stream: u64, sizes: std::ops::Range<u64>) -> impl Iterator<Item = i64> {
    let mut random = Context::new().random(stream);
    let draw = move || -((sizes.start + random.next_u64() % (sizes.end - sizes.start)) as i64);
    std::iter::repeat_with(draw).filter(|d| d.rem_euclid(4) < 2)
}

#[test]
fn every_small_discriminant_and_every_residue_class_matches_flint() {
    let field = Fp::new(FINGERPRINT_MODULUS).unwrap();
    let fixture = include_str!("../../../fixtures/class-polynomials.txt");
    let all: Vec<_> = lines(fixture).flat_map(entries).collect();
    assert_eq!(all.len(), 1500 + 48);
    for (d, expected) in all {
        let methods: &[_] = if d >= -1500 { &[Auto, Crt] } else { &[Auto] };
        for &method in methods {
            let residues = field.poly_reduce(&hilbert(d, method, None));
            let value = field.poly_eval(&residues, FINGERPRINT_POINT);
            assert_eq!(value, expected, "{d} {method}");
        }
    }
}

#[test]
fn the_examples_of_belding_broker_enge_and_lauter() {
    for method in [Analytic, Crt, Padic] {
        assert_eq!(
            hilbert(-71, method, Some(107)),
            [19, 30, 29, 46, 73, 93, 72, 1]
        );
    }
    let field = Fp::new(53).unwrap();
    let expected = field.poly_mul(&field.poly_from_roots(&[0, 46, 46, 50, 50]), &[39, 50, 1]);
    for method in [Analytic, Crt, Inert, Padic] {
        assert_eq!(hilbert(-71, method, Some(53)), expected);
    }
}

#[test]
fn the_four_engines_agree() {
    // Units, large conductors, and the fields in which every prime that is 1 mod 12 splits.
    let special = [-3, -4, -12, -16, -27, -3 * 121, -4 * 169, -7 * 23 * 23];
    for d in random_discriminants(0, 3..5000).take(24).chain(special) {
        let expected = hilbert(d, Analytic, None);
        for method in [Crt, Inert, Padic] {
            assert_eq!(hilbert(d, method, None), expected, "{d} {method}");
        }
    }
}

#[test]
fn the_engines_agree_where_the_analytic_one_changes_invariant() {
    for d in random_discriminants(1, 20_000..400_000).take(10) {
        let expected = hilbert(d, Analytic, None);
        assert_eq!(hilbert(d, Inert, None), expected, "{d}");
        for (method, modulus) in [(Analytic, 1 << 40), (Crt, 1_000_003)] {
            let found = hilbert(d, method, Some(modulus));
            assert_eq!(found, reduced(&expected, modulus), "{d} {method}");
        }
    }
}

#[test]
fn algorithm_3_serves_every_inert_prime_and_refuses_the_others() {
    let mut discriminants = random_discriminants(2, 3..30_000);
    for p in u64::primes_less_than(&1000) {
        let is_inert = |d: &i64| d.kronecker_symbol(p as i64) == -1;
        let d = discriminants.find(is_inert).unwrap();
        let expected = hilbert(d, Analytic, Some(p));
        assert_eq!(hilbert(d, Inert, Some(p)), expected, "{d} mod {p}");
    }
    for modulus in [2, 71, 107, 53 * 7] {
        let error = compute(-71, Invariant::J, Inert, Some(modulus)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid, "{error}");
    }
}

#[test]
fn auto_takes_algorithm_3_for_a_small_inert_modulus() {
    let d = -910_539;
    for (modulus, is_inert) in [(2_u64, true), (4, false), (5, false)] {
        let options = ClassPolynomialOptions::default().with_modulus(modulus.into());
        let found = class_polynomial(Discriminant::new(d).unwrap(), &options, &Context::new());
        let found = found.unwrap();
        assert_eq!(found.method() == Inert, is_inert);
        assert_eq!(found.coefficients(), hilbert(d, Analytic, Some(modulus)));
    }
}

#[test]
fn invariants_match_pari_up_to_sign_and_reversal() {
    let field = Fp::new(FINGERPRINT_MODULUS).unwrap();
    for line in lines(include_str!("../../../fixtures/class-invariants.txt")) {
        let invariant: Invariant = line.split(' ').next().unwrap().parse().unwrap();
        for (d, expected) in entries(line) {
            let ours = compute(d, invariant, Analytic, None).unwrap();
            let mut variants = vec![field.poly_reduce(&ours)];
            if invariant.reciprocal_sign().is_some() {
                variants.push(variants[0].iter().rev().copied().collect());
            }
            let matches = |variant: &Vec<u64>| {
                let points = [FINGERPRINT_POINT, field.neg(FINGERPRINT_POINT)];
                let values = points.map(|x| field.poly_eval(variant, x));
                values.contains(&expected) || values.contains(&field.neg(expected))
            };
            assert!(variants.iter().any(matches), "{invariant} {d}");
        }
    }
}

#[test]
fn the_roots_of_every_invariant_lead_to_all_the_roots_of_hilberts_polynomial() {
    for (stream, invariant) in (3..).zip(Invariant::all()) {
        let applies = |&d: &i64| invariant.check(Discriminant::new(d).unwrap()).is_ok();
        for d in random_discriminants(stream, 5..20_000)
            .filter(applies)
            .take(4)
        {
            // A prime t² - D splits completely in the ring class field.
            let q = (1_u64 << 24..).map(|t| t * t + d.unsigned_abs());
            let field = Fp::new(q.into_iter().find(IsPrime::is_prime).unwrap()).unwrap();
            let small = field.poly_reduce(&compute(d, invariant, Analytic, None).unwrap());
            let roots = field.poly_roots(&small);
            let mut rows = Vec::new();
            for row in invariant.relation().unwrap() {
                rows.push(
                    row.iter()
                        .map(|c| field.reduce_integer(c))
                        .collect::<Vec<_>>(),
                );
            }
            let images = |&x: &u64| {
                let column = |k: usize| rows.iter().map(|row| row[k]).collect::<Vec<_>>();
                let in_j = (0..rows[0].len()).map(|k| field.poly_eval(&column(k), x));
                field.poly_roots(&in_j.collect::<Vec<_>>())
            };
            let mut found: Vec<u64> = roots.iter().flat_map(images).collect();
            found.sort_unstable();
            found.dedup();
            let expected = field.poly_reduce(&hilbert(d, Analytic, None));
            assert_eq!(field.poly_from_roots(&found), expected, "{invariant} {d}");
        }
    }
}
