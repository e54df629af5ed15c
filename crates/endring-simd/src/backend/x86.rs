//! AVX2 and AVX-512.

use std::arch::x86_64::{__m256d, __m512d, _CMP_EQ_OQ, _CMP_LT_OQ};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::simd::Simd;
use crate::vectorize::operations;

impl Simd for V3 {
    type Vector = __m256d;
    type Words = [u64; 4];

    operations! { self;
        add(a, b) = self.avx._mm256_add_pd(a, b);
        sub(a, b) = self.avx._mm256_sub_pd(a, b);
        mul(a, b) = self.avx._mm256_mul_pd(a, b);
        xor(a, b) = self.avx._mm256_xor_pd(a, b);
        mul_add(a, b, c) = self.fma._mm256_fmadd_pd(a, b, c);
        sub_product(a, b, c) = self.fma._mm256_fnmadd_pd(a, b, c);
        add_if_negative(a, b) = {
            let negative = self.avx._mm256_cmp_pd::<_CMP_LT_OQ>(a, self.splat(0.0));
            self.add(a, self.avx._mm256_and_pd(negative, b))
        };
        splat(a: f64) = self.avx._mm256_set1_pd(a);
        zeros(a) -> u64 = {
            let equal = self.avx._mm256_cmp_pd::<_CMP_EQ_OQ>(a, self.splat(0.0));
            self.avx._mm256_movemask_pd(equal) as u64
        };
        select(words: [u64; 4], bit: u32, set, clear) = {
            let signs = self.avx2._mm256_sllv_epi64(cast(words), cast([u64::from(63 - bit); 4]));
            self.avx._mm256_blendv_pd(clear, set, cast(signs))
        };
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    #[inline(always)]
    fn transpose(self, square: &mut [__m256d]) {
        let (avx, rows) = (self.avx, &mut square[..4]);
        let (a, b, c, d) = (rows[0], rows[1], rows[2], rows[3]);
        let even = (avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d));
        let odd = (avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d));
        for (i, (x, y)) in [(0, even), (1, odd)] {
            rows[i] = avx._mm256_permute2f128_pd::<0x20>(x, y);
            rows[i + 2] = avx._mm256_permute2f128_pd::<0x31>(x, y);
        }
    }
}

impl Simd for V4 {
    type Vector = __m512d;
    type Words = [u64; 8];

    operations! { self;
        add(a, b) = self.avx512f._mm512_add_pd(a, b);
        sub(a, b) = self.avx512f._mm512_sub_pd(a, b);
        mul(a, b) = self.avx512f._mm512_mul_pd(a, b);
        xor(a, b) = self.avx512dq._mm512_xor_pd(a, b);
        mul_add(a, b, c) = self.avx512f._mm512_fmadd_pd(a, b, c);
        sub_product(a, b, c) = self.avx512f._mm512_fnmadd_pd(a, b, c);
        add_if_negative(a, b) = {
            let negative = self.avx512f._mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, self.splat(0.0));
            self.avx512f._mm512_mask_add_pd(a, negative, a, b)
        };
        splat(a: f64) = self.avx512f._mm512_set1_pd(a);
        zeros(a) -> u64 = self.avx512f._mm512_cmp_pd_mask::<_CMP_EQ_OQ>(a, self.splat(0.0)).into();
        select(words: [u64; 8], bit: u32, set, clear) = {
            let mask = self.avx512f._mm512_test_epi64_mask(cast(words), cast([1_u64 << bit; 8]));
            self.avx512f._mm512_mask_blend_pd(mask, clear, set)
        };
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    /// Each round parts the even from the odd: first the doubles, and then twice their pairs.
    #[inline(always)]
    fn transpose(self, square: &mut [__m512d]) {
        let (avx, rows) = (self.avx512f, &mut square[..8]);
        let (mut first, mut second) = ([rows[0]; 8], [rows[0]; 8]);
        for i in 0..4 {
            first[i] = avx._mm512_unpacklo_pd(rows[2 * i], rows[2 * i + 1]);
            first[i + 4] = avx._mm512_unpackhi_pd(rows[2 * i], rows[2 * i + 1]);
        }
        for i in 0..4 {
            second[i] = avx._mm512_shuffle_f64x2::<0x88>(first[2 * i], first[2 * i + 1]);
            second[i + 4] = avx._mm512_shuffle_f64x2::<0xdd>(first[2 * i], first[2 * i + 1]);
        }
        for i in 0..4 {
            rows[i] = avx._mm512_shuffle_f64x2::<0x88>(second[2 * i], second[2 * i + 1]);
            rows[i + 4] = avx._mm512_shuffle_f64x2::<0xdd>(second[2 * i], second[2 * i + 1]);
        }
    }
}
