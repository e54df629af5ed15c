//! Rings of residues.

use endring_core::Context;
use endring_crt::internal::*;
use itertools::iproduct;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::Gcd;
use malachite::base::num::basic::traits::{One, Zero};

struct Laws;

impl RingTask for Laws {
    type Output = ();

    fn run<R: ModularRing>(self, ring: &R) {
        let (n, mut random) = (ring.modulus(), Context::new().random(0));
        let mut values = vec![Natural::ZERO, Natural::ONE, n - Natural::ONE];
        values.extend((0..5).map(|_| random_below(n, &mut random)));
        for (x, y) in iproduct!(&values, &values) {
            let (a, b) = (ring.element(x), ring.element(y));
            assert_eq!(ring.lift(&ring.mul(&a, &b)), x * y % n);
            assert_eq!(ring.lift(&ring.add(&a, &b)), (x + y) % n);
            assert_eq!(ring.lift(&ring.sub(&a, &b)), (x + n - y) % n);
        }
        assert!(ring.invert_all(&mut [ring.element(&values[0])]).is_err());
        values.retain(|x| x.gcd(n) == 1_u32);
        let mut inverses: Vec<_> = values.iter().map(|x| ring.element(x)).collect();
        ring.invert_all(&mut inverses).unwrap();
        for (x, inverse) in values.iter().zip(&inverses) {
            assert_eq!(x * ring.lift(inverse) % n, 1_u32);
        }
    }
}

#[test]
fn every_size_agrees_with_big_integers() {
    for limbs in 1..15_u64 {
        let top = Natural::ONE << (64 * limbs);
        with_ring(&(&top - Natural::ONE), Laws);
        with_ring(&((top >> 7) + Natural::from(12_345_u32)), Laws);
    }
}
