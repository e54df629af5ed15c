//! Greatest common divisors of short polynomials, on coefficients of a fixed number of limbs.

use endring_crt::internal::{ModularRing, RingTask, with_ring};
use endring_fp::Fq;
use malachite::Natural;

struct Euclid<'a>([&'a [Natural]; 2]);

impl RingTask for Euclid<'_> {
    type Output = Vec<Natural>;

    const IS_SHORT: bool = true;

    fn run<R: ModularRing>(self, ring: &R) -> Vec<Natural> {
        let zero = ring.element(&Natural::default());
        let [mut a, mut b] = self
            .0
            .map(|terms| Vec::from_iter(terms.iter().map(|c| ring.element(c))));
        while let Some((top, lower)) = b.split_last() {
            let mut inverse = [top.clone()];
            if ring.invert_all(&mut inverse).is_err() {
                b.pop();
                continue;
            }
            while let Some(shift) = a.len().checked_sub(b.len()) {
                let factor = ring.mul(a.last().unwrap_or(&zero), &inverse[0]);
                for (term, other) in a[shift..].iter_mut().zip(lower) {
                    *term = ring.sub(term, &ring.mul(&factor, other));
                }
                a.pop();
            }
            (a, b) = (b, a);
        }
        a.iter().map(|c| ring.lift(c)).collect()
    }
}

/// The monic greatest common divisor of two polynomials, of which the first is not zero.
pub(super) fn gcd(field: &Fq, a: &[Natural], b: &[Natural]) -> Vec<Natural> {
    field.poly_monic(&with_ring(field.q(), Euclid([a, b])))
}
