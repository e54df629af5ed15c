//! NEON. A vector is two registers, so that a lone chain of products keeps two pipes busy.

use std::arch::aarch64::{float64x2_t, uint64x2_t};

use bytemuck::cast;
use pulp::aarch64::Neon;

use super::simd::Simd;
use crate::vectorize::operations;

/// Applies one instruction to both halves of its operands.
macro_rules! both {
    ($self:ident.$name:ident($($operand:expr),*)) => {
        [$self.neon.$name($($operand[0]),*), $self.neon.$name($($operand[1]),*)]
    };
}

impl Simd for Neon {
    type Vector = [float64x2_t; 2];
    type Words = [u64; 4];

    operations! { self;
        add(a, b) = both!(self.vaddq_f64(a, b));
        sub(a, b) = both!(self.vsubq_f64(a, b));
        mul(a, b) = both!(self.vmulq_f64(a, b));
        mul_add(a, b, c) = both!(self.vfmaq_f64(c, a, b));
        sub_product(a, b, c) = both!(self.vfmsq_f64(c, a, b));
        xor(a, b) = {
            let [a, b]: [[uint64x2_t; 2]; 2] = cast([a, b]);
            cast(both!(self.veorq_u64(a, b)))
        };
        add_if_negative(a, b) = {
            let (negative, sum) = (both!(self.vcltzq_f64(a)), self.add(a, b));
            both!(self.vbslq_f64(negative, sum, a))
        };
        splat(a: f64) = cast([a; 4]);
        zeros(a) -> u64 = {
            let [a, b, c, d]: [u64; 4] = cast(both!(self.vceqzq_f64(a)));
            (a & 1) | (b & 2) | (c & 4) | (d & 8)
        };
        select(words: [u64; 4], bit: u32, set, clear) = {
            let [words, bits]: [[uint64x2_t; 2]; 2] = cast([words, [1 << bit; 4]]);
            let mask = both!(self.vtstq_u64(words, bits));
            both!(self.vbslq_f64(mask, set, clear))
        };
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    #[inline(always)]
    fn transpose(self, square: &mut [Self::Vector]) {
        let (a, b, c, d) = (square[0], square[1], square[2], square[3]);
        for half in 0..2 {
            let (x, y) = ([a[half], c[half]], [b[half], d[half]]);
            square[2 * half] = both!(self.vzip1q_f64(x, y));
            square[2 * half + 1] = both!(self.vzip2q_f64(x, y));
        }
    }
}
