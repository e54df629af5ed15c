//! Lanes of words in Montgomery form, with the 52-bit products of AVX-512 IFMA.
//!
//! Every value is in [0, p), and stands for its quotient by 2^52. A `LONG` prime has up to five bits
//! beyond those 52, and they are multiplied as whole words.

use std::arch::x86_64::__m512i;
use std::array::from_fn;
use std::ops::Range;

use bytemuck::cast;
use pulp::x86::V4;

use super::interface::{LONG_LIMIT, Lanes, SHORT_LIMIT};
use super::words::word_inverse;
use crate::backend::Simd;
use crate::vectorize::operations;

const MASK: u64 = (1 << 52) - 1;

pulp::simd_type!({
    struct Features {
        bmi2: f!("bmi2"),
        avx512f: f!("avx512f"),
        avx512dq: f!("avx512dq"),
        avx512vl: f!("avx512vl"),
        ifma: f!("avx512ifma"),
    }
});

#[derive(Clone, Copy)]
pub(crate) struct Ifma<const LONG: bool> {
    features: Features,
    simd: V4,
    /// Whether the primes are so small that a sum needs no second reduction.
    is_small: bool,
    p: __m512i,
    /// 1/p modulo 2^52.
    inverse: __m512i,
    /// 2^60 / p, or for long primes 2^64 / p, rounded down.
    reciprocal: __m512i,
    /// The last multiple of p below 2^63.
    ceiling: __m512i,
    /// 2^52 and 2^104 modulo p.
    one: __m512i,
    radix: __m512i,
}

impl<const LONG: bool> Ifma<LONG> {
    /// The upper half of a product of two sums is below a short p, and that of any product below 2^62.
    const PRIMES: Range<u64> = if LONG {
        1 << 14..LONG_LIMIT
    } else {
        1 << 10..SHORT_LIMIT
    };

    /// For the first of the odd `primes`, if they and the processor suit. The last fills any lanes left.
    pub(crate) fn new(simd: V4, primes: &[u64]) -> Option<Self> {
        let p: [u64; 8] = from_fn(|lane| primes[lane.min(primes.len() - 1)]);
        let features =
            Features::try_new().filter(|_| p.iter().all(|p| Self::PRIMES.contains(p)))?;
        let power = |bits: u32| cast(p.map(|p| ((1_u128 << bits) % u128::from(p)) as u64));
        Some(Self {
            features,
            simd,
            is_small: p.iter().all(|p| p >> 44 == 0),
            p: cast(p),
            inverse: cast(p.map(word_inverse)),
            reciprocal: cast(p.map(|p| if LONG { u64::MAX / p } else { (1 << 60) / p })),
            ceiling: cast(p.map(|p| (1 << 63) / p * p)),
            one: power(52),
            radix: power(104),
        })
    }

    operations! { self: __m512i;
        plus(a, b) = self.simd.avx512f._mm512_add_epi64(a, b);
        minus(a, b) = self.simd.avx512f._mm512_sub_epi64(a, b);
        times(a, b) = self.simd.avx512dq._mm512_mullo_epi64(a, b);
        bottom(a) = self.simd.avx512f._mm512_and_si512(a, cast([MASK; 8]));
        top(a) = self.simd.avx512f._mm512_srli_epi64::<52>(a);
        // These add to `sum` one half of the product of the lower 52 bits of `a` and `b`.
        low(sum, a, b) = self.features.ifma._mm512_madd52lo_epu64(sum, a, b);
        high(sum, a, b) = self.features.ifma._mm512_madd52hi_epu64(sum, a, b);
        // Adds to `sum` all of the product above its lower half.
        upper(sum, a, b) = match LONG {
            true => self.plus(self.high(sum, a, b), self.plus(self.times(self.top(a), b), self.times(self.bottom(a), self.top(b)))),
            false => self.high(sum, a, b),
        };
        // The upper part of the multiple of p that has this lower half.
        multiple(low) = {
            let factor = self.low(self.zero(), low, self.inverse);
            self.high(if LONG { self.times(factor, self.top(self.p)) } else { self.zero() }, factor, self.p)
        };
        // The residue of a value below twice the `modulus`.
        settle(a, modulus) = self.simd.avx512f._mm512_min_epu64(a, self.minus(a, modulus));
    }
}

impl<const LONG: bool> Lanes for Ifma<LONG> {
    const LANES: usize = 8;
    type Vector = __m512i;
    type Words = [u64; 8];
    /// The sums of the lower halves and of the upper parts of the products.
    type Sum = (__m512i, __m512i);

    operations! { self;
        zero() = cast([0_u64; 8]);
        one() = self.one;
        add(a, b) = self.settle(self.plus(a, b), self.p);
        sub(a, b) = self.simd.avx512f._mm512_min_epu64(self.minus(a, b), self.plus(self.minus(a, b), self.p));
        add_for_product(a, b) = if LONG { self.add(a, b) } else { self.plus(a, b) };
        sub_for_product(a, b) = if LONG { self.sub(a, b) } else { self.plus(self.minus(a, b), self.p) };
        reduce(a) = a;
        mul(a, b) = {
            let (low, high) = (self.low(self.zero(), a, b), self.upper(self.zero(), a, b));
            if LONG { self.finish((low, high)) } else { self.sub(high, self.multiple(low)) }
        };
        primes() -> [u64; 8] = cast(self.p);
        load(values: [u64; 8]) = self.mul(cast(values), self.radix);
        store(a) -> [u64; 8] = cast(self.finish_short((a, self.zero())));
        start(a) -> Self::Sum = (self.zero(), a);
        accumulate((low, high): Self::Sum, a, b) -> Self::Sum = {
            let high = self.upper(high, a, b);
            (self.low(low, a, b), if LONG { self.settle(high, self.ceiling) } else { high })
        };
        finish_short((low, high): Self::Sum) = match LONG {
            true => self.finish((low, high)),
            false => self.sub(self.plus(high, self.top(low)), self.multiple(low)),
        };
        zeros(a) -> u64 = self.simd.avx512f._mm512_testn_epi64_mask(a, a).into();
        select(words: [u64; 8], k: u32, a, b) = cast(self.simd.select(words, k, cast(a), cast(b)));
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.features.vectorize(work)
    }

    /// Montgomery's reduction leaves some x below 2^57, or 2^63.1 for long primes. Barrett's quotient
    /// of that is low by at most 1.
    #[inline(always)]
    fn finish(self, (low, high): Self::Sum) -> __m512i {
        let (avx, zero, p) = (self.simd.avx512f, self.zero(), self.p);
        let upper = self.plus(self.plus(high, self.top(low)), p);
        let x = self.minus(upper, self.multiple(low));
        let remainder = if LONG {
            let quotient = self.high(zero, avx._mm512_srli_epi64::<12>(x), self.reciprocal);
            self.minus(x, self.times(quotient, p))
        } else if self.is_small {
            self.settle(x, p)
        } else {
            let quotient = self.high(zero, avx._mm512_srli_epi64::<8>(x), self.reciprocal);
            self.bottom(self.low(x, quotient, self.minus(zero, p)))
        };
        self.settle(remainder, p)
    }
}
