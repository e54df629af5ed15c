//! Quotient rings.

use endring_core::Context;
use endring_crt::Prime;
use endring_fp::Fq;
use endring_fp::internal::{PolynomialRing, Quotient, Substitution, trim};
use endring_simd::internal::for_each_instruction_set;
use malachite::Natural;

/// Fields with a seeded polynomial of each length. Every other one has the largest coefficients.
fn fields() -> impl Iterator<Item = (Fq, impl Fn(usize) -> Vec<Natural>)> {
    [(2_u32, 1_u32), (61, 1), (128, 159), (255, 19), (521, 1)]
        .into_iter()
        .map(|(bits, less)| {
            let q = (Natural::from(1_u32) << bits) - Natural::from(less);
            let field = Fq::new(&Prime::new(q).unwrap());
            let own = field.clone();
            (field, move |length: usize| {
                let mut random = Context::new().random(length as u64);
                let term = |_| {
                    if length % 2 == 1 {
                        own.reduce(-1)
                    } else {
                        own.random(&mut random)
                    }
                };
                (0..length).map(term).collect()
            })
        })
}

#[test]
fn products_by_blocks_agree_with_products_of_integers() {
    for_each_instruction_set(|_| {
        for (field, polynomial) in fields() {
            let ring = PolynomialRing::new(field.q());
            for (m, n, length) in [
                (0, 0, 3),
                (0, 5, 5),
                (1, 1, 1),
                (16, 17, 40),
                (129, 4, 132),
                (1535, 700, 1800),
            ] {
                let (a, b) = (polynomial(m), polynomial(n));
                assert_eq!(
                    ring.product(&a, &b, length),
                    field.poly_mul_low(&a, &b, length)
                );
                assert_eq!(
                    ring.product(&a, &a, length),
                    field.poly_mul_low(&a, &a, length)
                );
            }
        }
    });
}

#[test]
fn quotients_agree_with_remainders() {
    for_each_instruction_set(|_| {
        for (field, polynomial) in fields() {
            let ring = PolynomialRing::new(field.q());
            for degree in [1, 2, 7, 16, 17, 63, 64] {
                let modulus = [polynomial(degree), vec![field.reduce(1)]].concat();
                let quotient = Quotient::new(&ring, &modulus);
                let times = |a: &[Natural], b: &[Natural]| field.poly_mulmod(a, b, &modulus);
                let [a, b] =
                    [degree - 1, degree + 2].map(|n| field.poly_rem(&polynomial(n), &modulus));
                let (x, y) = (quotient.load(&a), quotient.load(&b));
                let (mut sum, mut expected) = (x.clone(), a.clone());
                for _ in 0..12 {
                    (sum, expected) = (
                        quotient.sub(&quotient.add(&sum, &sum), &y),
                        field.poly_sub(&field.poly_add(&expected, &expected), &b),
                    );
                    assert_eq!(
                        quotient.store(&quotient.mul(&sum, &sum)),
                        times(&expected, &expected)
                    );
                }
                assert!(quotient.equal(&sum, &quotient.load(&expected)));
                assert_eq!(quotient.equal(&x, &y), a == b);

                let horner = |total: Vec<_>, c: &Natural| {
                    field.poly_add(&times(&total, &b), &trim(vec![c.clone()]))
                };
                let value = Substitution::new(&quotient, &y, 2).apply(&x);
                assert_eq!(
                    quotient.store(&value),
                    a.iter().rev().fold(Vec::new(), horner)
                );
                for exponent in [0_u32, 1, 64, 0x8f0_b317].map(Natural::from) {
                    let power = |base: &[Natural]| field.poly_powmod(base, &exponent, &modulus);
                    assert_eq!(quotient.store(&quotient.pow(&y, &exponent)), power(&b));
                    let variable = [field.reduce(0), field.reduce(1)];
                    assert_eq!(
                        quotient.store(&quotient.power_of_x(&exponent)),
                        power(&variable)
                    );
                }
            }
        }
    });
}
