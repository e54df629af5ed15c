//! Pairs of doubles, for any processor. It may have no fused multiply-add.

use super::simd::Simd;
use crate::vectorize::operations;

/// Plain arithmetic.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

/// c - a b by Dekker's exact product.
#[inline]
fn sub_product(a: f64, b: f64, c: f64) -> f64 {
    let halves = |x: f64| {
        let scaled = x * f64::from((1 << 27) + 1);
        let high = scaled - (scaled - x);
        (high, x - high)
    };
    let ((a1, a0), (b1, b0), product) = (halves(a), halves(b), a * b);
    (c - product) - (a1 * b1 - product + a1 * b0 + a0 * b1 + a0 * b0)
}

impl Simd for Portable {
    type Vector = [f64; 2];
    type Words = [u64; 2];

    operations! { self;
        add(a, b) = [a[0] + b[0], a[1] + b[1]];
        sub(a, b) = [a[0] - b[0], a[1] - b[1]];
        mul(a, b) = [a[0] * b[0], a[1] * b[1]];
        xor(a, b) = [0, 1].map(|i| f64::from_bits(a[i].to_bits() ^ b[i].to_bits()));
        mul_add(a, b, c) = self.add(self.mul(a, b), c);
        sub_product(a, b, c) = [sub_product(a[0], b[0], c[0]), sub_product(a[1], b[1], c[1])];
        add_if_negative(a, b) = [0, 1].map(|i| a[i] + if a[i] < 0.0 { b[i] } else { 0.0 });
        // A division rounds once, as a fused product with the reciprocal does.
        quotient(x, p, _reciprocal) = self.round([x[0] / p[0], x[1] / p[1]]);
        splat(a: f64) = [a; 2];
        zeros(a) -> u64 = u64::from(a[0] == 0.0) | u64::from(a[1] == 0.0) << 1;
        select(words: [u64; 2], bit: u32, set, clear) =
            [0, 1].map(|i| if words[i] >> bit & 1 == 1 { set[i] } else { clear[i] });
    }

    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn transpose(self, square: &mut [[f64; 2]]) {
        (square[0][1], square[1][0]) = (square[1][0], square[0][1]);
    }
}
