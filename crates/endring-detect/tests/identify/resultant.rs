//! The resultant of Algorithm 1 modulo a prime.

use endring_core::Context;
use endring_detect::internal::{resultant, resultant_primes as primes};
use endring_fp::Fp;
use endring_modpoly::internal::phi_mod;
use itertools::Itertools;
use malachite::base::num::factorization::traits::IsPrime;

#[test]
fn the_resultant_is_the_product_over_the_roots() {
    let cases = [3, 5, 11].into_iter().flat_map(|l| {
        let degrees = [1, 2, l, l + 1, l + 2, l + 3, l + 4, 40];
        degrees.map(|degree| (l, degree))
    });
    for (l, degree) in cases.chain([(113, 3)]) {
        // In a small field many remainders drop by more than one degree. A large one has no
        // vector arithmetic.
        let n = degree * (l + 1);
        let from = |start: u64| (start / n..).map(|k| k * n + 1).find(u64::is_prime);
        for p in [from(500), primes(degree, l).next(), from(1 << 61)] {
            let field = Fp::new(p.unwrap()).unwrap();
            let rows = phi_mod(l, &field, &Context::new()).unwrap();
            let roots = (0..degree).map(|i| field.reduce(i * i * i)).collect_vec();
            let at = |&j: &u64| rows.iter().map(|row| field.poly_eval(row, j)).collect_vec();
            let product = roots.iter().map(at).reduce(|a, b| field.poly_mul(&a, &b));
            let found = resultant(&field, &rows, &field.poly_from_roots(&roots));
            assert_eq!(Some(found), product, "{l} {degree} {p:?}");
        }
    }
}
