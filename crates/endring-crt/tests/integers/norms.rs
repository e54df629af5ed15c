//! Cornacchia's algorithm.

use endring_crt::*;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{CheckedSqrt, Square};
use malachite::base::num::factorization::traits::Primes;

#[test]
fn agrees_with_exhaustive_search() {
    for p in u64::primes_less_than(&400) {
        let prime = Prime::new(p).unwrap();
        for size in (3..1700_u64).filter(|n| n % 4 == 0 || n % 4 == 3) {
            let mut parts = (1..)
                .map(|v| v * v * size)
                .take_while(|&part| part <= 4 * p);
            let solvable = parts.any(|part| (4 * p - part).checked_sqrt().is_some());
            let found = cornacchia(-(size as i64), &prime);
            assert_eq!(found.is_some(), solvable, "p = {p}, D = -{size}");
            if let Some((t, v)) = found {
                assert_eq!(t.square() + v.square() * Natural::from(size), 4 * p);
            }
        }
    }
}
