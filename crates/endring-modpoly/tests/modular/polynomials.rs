//! The methods against each other, and against the defining properties.

use endring_fp::Fp;
use endring_invariant::internal::relation;
use endring_modpoly::internal::*;
use endring_modpoly::*;
use malachite::base::num::factorization::traits::Primes;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

fn classical(level: u64, modulus: Option<Natural>) -> Result<Vec<Vec<Integer>>> {
    let mut options = ModularPolynomialOptions::default();
    if let Some(modulus) = modulus {
        options = options.with_modulus(modulus);
    }
    modular_polynomial(level, &options, &Context::new())
}

fn at(field: &Fp, rows: &[Vec<u64>], y: u64) -> Vec<u64> {
    rows.iter().map(|row| field.poly_eval(row, y)).collect()
}

#[test]
fn level_two_is_the_textbook_polynomial() {
    let expected: [[i64; 4]; 4] = [
        [-157_464_000_000_000, 8_748_000_000, -162_000, 1],
        [8_748_000_000, 40_773_375, 1488, 0],
        [-162_000, 1488, -1, 0],
        [1, 0, 0, 0],
    ];
    assert_eq!(classical(2, None).unwrap(), expected);
}

#[test]
fn every_route_to_a_residue_agrees() {
    let context = Context::new();
    for level in [2, 3, 5, 13, 19] {
        let whole = classical(level, None).unwrap();
        for modulus in [2, 3, 4, 5, 7, 13, 17, 19, 23, 1 << 40, u64::MAX - 58] {
            let ring = Fp::new_unchecked(modulus);
            let expected = internal::Bivariate::new(whole.clone()).reduce(&ring);
            assert_eq!(classical(level, Some(modulus.into())).unwrap(), expected);
            if let Ok(field) = Fp::new(modulus) {
                assert_eq!(phi_mod(level, &field, &context).unwrap(), expected);
                for y in [0, 1728, 12345].map(|y| field.reduce(y)) {
                    let value = phi_at(level, y, &field, &context).unwrap();
                    assert_eq!(value, at(&field, &expected, y));
                }
            }
        }
    }
}

#[test]
fn the_curves_with_a_rational_163_isogeny_are_neighbours() {
    let field = Fp::new(1_000_003).unwrap();
    let j = field.reduce_i64(-640_320_i64.pow(3));
    let context = Context::new();
    let value = phi_at(163, j, &field, &context).unwrap();
    assert_eq!(field.poly_eval(&value, j), 0);
    assert_eq!(
        value,
        at(&field, &phi_mod(163, &field, &context).unwrap(), j)
    );
}

/// If Ψ(x, j) = 0 and Φ_l(x, y) = 0, then Ψ(y, J) and the classical Φ_l(j, J) share a root.
#[test]
fn invariants_cover_the_classical_polynomial_within_their_bounds() {
    let (context, field) = (Context::new(), Fp::new(1_000_000_007).unwrap());
    let in_second = |rows: &[Vec<u64>], x| {
        let column = |k| rows.iter().map(|row| row[k]).collect::<Vec<_>>();
        let values = (0..rows[0].len()).map(|k| field.poly_eval(&column(k), x));
        values.collect::<Vec<_>>()
    };
    for invariant in Invariant::all() {
        let psi = relation(invariant).unwrap().reduce(&field);
        for level in [2, 3, 5, 7, 11, 29] {
            if !has_level(level, invariant) {
                continue;
            }
            let polynomial = phi(level, invariant, &context).unwrap();
            let bound = height_bound(level, invariant).unwrap();
            let mut coefficients = polynomial.rows().iter().flatten();
            assert!(coefficients.all(|c| c.significant_bits() <= bound));
            let rows = polynomial.reduce(&field);
            let root = |polynomial: Vec<u64>| field.poly_roots(&polynomial).pop();
            let (j, y) = (100..)
                .find_map(|x| root(in_second(&psi, x)).zip(root(at(&field, &rows, x))))
                .unwrap();
            let neighbours = phi_at(level, j, &field, &context).unwrap();
            let common = field.poly_gcd(&neighbours, &in_second(&psi, y));
            assert!(common.len() > 1, "{invariant} at level {level}");
        }
    }
}

#[test]
fn supersingular_roots_are_the_curves_of_trace_zero() {
    let context = Context::new();
    for p in u64::primes().skip(2).take(40) {
        let field = Fp::new(p).unwrap();
        let polynomial = supersingular_polynomial(p, &context).unwrap();
        let count = p / 12 + u64::from(p % 3 == 2) + u64::from(p % 4 == 3);
        assert_eq!(polynomial.len() as u64, count + 1);
        for j in 0..p {
            let k = field.sub(field.reduce(1728), j);
            let (a, b) = match (j, k) {
                (0, _) => (0, 1),
                (_, 0) => (1, 0),
                _ => (3 * j * k, 2 * j * k * k),
            };
            let symbol = |x: u64| i64::from(field.legendre((x * x * x + a * x + b) % p));
            let trace: i64 = (0..p).map(symbol).sum();
            assert_eq!(field.poly_eval(&polynomial, j) == 0, trace == 0);
        }
    }
}

#[test]
fn bad_requests_are_refused() {
    let kind = |level, modulus: Option<u32>| {
        let result = classical(level, modulus.map(Natural::from));
        result.unwrap_err().kind()
    };
    for level in [0, 1, 4, 91] {
        assert_eq!(kind(level, None), ErrorKind::Invalid);
    }
    assert_eq!(kind(5, Some(1)), ErrorKind::Invalid);
    assert_eq!(kind(1009, None), ErrorKind::Limit);
    assert!(!has_level(3, Invariant::Gamma2) && !has_level(5, Invariant::Weber(7)));
    let small = Context::new().with_memory_budget(1 << 20);
    let error = modular_polynomial(101, &ModularPolynomialOptions::default(), &small);
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Limit);
    let kind = |p| supersingular_polynomial(p, &small).unwrap_err().kind();
    assert_eq!(kind(91), ErrorKind::Invalid);
    assert_eq!(kind(u64::MAX - 58), ErrorKind::Limit);
}
