//! Products of polynomials with long coefficients.

use endring_core::Context;
use endring_crt::internal::*;
use endring_simd::internal::for_each_instruction_set;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;
use malachite::{Integer, Natural};

#[test]
fn products_agree_with_malachite() {
    let mut random = Context::new().random(0);
    for (m, n, height) in [
        (1, 1, 3),
        (2, 7, 64),
        (5, 5, 900),
        (33, 32, 4000),
        (300, 211, 2500),
    ] {
        let half = Natural::from(1_u32) << height;
        let mut draw =
            || Integer::from(random_below(&(&half << 1_u32), &mut random) | Natural::from(1_u32));
        let [a, b] = [m, n].map(|n| Vec::from_iter((0..n).map(|_| draw() - Integer::from(&half))));
        let polynomial = |x: &[Integer]| IntegerPolynomial::from_coefficients_asc(x.to_vec());
        let exact = (polynomial(&a) * polynomial(&b)).into_coefficients_asc();
        for_each_instruction_set(|set| {
            assert!(
                shortened_product(&a, &b, 0).unwrap() == exact,
                "{set} {m} {n}"
            );
        });
        for drop in [1, 63, height, height + 11, 3 * height] {
            let found = shortened_product(&a, &b, drop).unwrap();
            let is_near = |(x, y): (&Integer, &Integer)| {
                ((x << drop) - y).significant_bits() <= drop as u64 + 1
            };
            assert!(found.len() == exact.len() && found.iter().zip(&exact).all(is_near));
        }
    }
}
