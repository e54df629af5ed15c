//! Factoring within a budget.

use std::collections::BTreeMap;

use endring_core::Context;
use endring_crt::internal::*;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Pow, Square};
use malachite::base::num::basic::traits::One;

fn mersenne(exponent: u64) -> Natural {
    (Natural::ONE << exponent) - Natural::ONE
}

fn by_curves(n: &Natural, digits: u32) -> PartialFactorization {
    factor_by_curves(n, digits, |_, _| true, &Context::new()).unwrap()
}

#[test]
fn splits_small_factors_off_a_square() {
    let small = Natural::from(24 * 1_000_003_u64);
    let found = factor_bounded(
        &(small * mersenne(31) * mersenne(127).square()),
        100,
        1 << 20,
    );
    let words = [(2_u32, 3), (3, 1), (1_000_003, 1)].map(|(p, e)| (Natural::from(p), e));
    let expected = words
        .into_iter()
        .chain([(mersenne(31), 1), (mersenne(127), 2)])
        .collect();
    assert_eq!(
        found,
        PartialFactorization {
            primes: expected,
            composites: BTreeMap::new()
        }
    );
}

#[test]
fn keeps_what_it_cannot_split() {
    let hard = mersenne(89) * mersenne(107);
    let n = (&hard).square() << 1_u32;
    for found in [factor_bounded(&n, 100, 1000), by_curves(&n, 10)] {
        assert_eq!(found.composites, BTreeMap::from([(hard.clone(), 2)]));
        assert_eq!(found.primes.len(), 1);
    }
}

#[test]
fn curves_find_repeated_and_large_primes() {
    let expected = BTreeMap::from([(17, 5), (19, 1), (31, 3), (61, 2), (127, 3)]);
    let expected: BTreeMap<_, _> = expected
        .into_iter()
        .map(|(k, e)| (mersenne(k), e))
        .collect();
    let n = expected.iter().map(|(p, &e)| p.pow(e.into())).product();
    assert_eq!(by_curves(&n, DEFAULT_FACTOR_DIGITS).primes, expected);
}

#[test]
fn the_seventh_fermat_number() {
    // Morrison and Brillhart's factor.
    let found = by_curves(
        &((Natural::ONE << 128) + Natural::ONE),
        DEFAULT_FACTOR_DIGITS,
    );
    assert!(
        found
            .primes
            .contains_key(&59_649_589_127_497_217_u64.into())
    );
}

#[test]
fn unwanted_parts_are_left_whole() {
    let root = mersenne(31) * mersenne(89);
    let found = factor_by_curves(&(&root).square(), 20, |_, e| e % 2 == 1, &Context::new());
    assert_eq!(found.unwrap().composites, BTreeMap::from([(root, 2)]));
}
