//! Modular polynomials against PARI's.

use endring::malachite::base::num::arithmetic::traits::Mod;
use endring::{Context, Integer, ModularPolynomialOptions, Natural, modular_polynomial};

const MODULUS: u64 = (1 << 61) - 1;

fn evaluate(coefficients: impl DoubleEndedIterator<Item = Integer>, x: u32) -> Integer {
    let step =
        |total: Integer, c: Integer| (total * Integer::from(x) + c).mod_op(Integer::from(MODULUS));
    coefficients.rev().fold(Integer::default(), step)
}

#[test]
fn values_match_the_fixture() {
    let lines = include_str!("../../../fixtures/modular-polynomials.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        let [name, level, value] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("malformed line: {line}");
        };
        let whole = ModularPolynomialOptions::default().with_invariant(name.parse().unwrap());
        let reduced = whole.clone().with_modulus(Natural::from(MODULUS));
        for options in [whole, reduced] {
            let rows = modular_polynomial(level.parse().unwrap(), &options, &Context::new());
            let values = (rows.unwrap().into_iter()).map(|row| evaluate(row.into_iter(), 7654321));
            assert_eq!(evaluate(values, 1234567).to_string(), value, "{line}");
        }
    }
}
