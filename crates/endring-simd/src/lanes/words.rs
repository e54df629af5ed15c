//! Lanes of machine words in Montgomery form: the path for primes too large for vectors, and
//! the portable one.

use std::array::from_fn;
use std::hint::select_unpredictable;

use super::interface::Lanes;
use crate::vectorize::operations;

const LANES: usize = 4;

type Vector = [u64; LANES];

#[derive(Clone, Copy)]
pub(crate) struct Words {
    p: Vector,
    /// 1/p modulo 2^64.
    inverse: Vector,
    /// 2^64 modulo p.
    one: Vector,
    /// 2^128 modulo p.
    radix: Vector,
}

/// 1/p modulo 2^64. Each step of Newton's iteration doubles the three bits that p has right.
pub(super) fn word_inverse(p: u64) -> u64 {
    let step = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(p.wrapping_mul(x)));
    (0..5).fold(p, step)
}

impl Words {
    /// For the first of the odd `primes`, which are below 2^63. The last fills any lanes left.
    pub(crate) fn new(primes: &[u64]) -> Self {
        let p: Vector = from_fn(|lane| primes[lane.min(primes.len() - 1)]);
        let one = p.map(|p| p.wrapping_neg() % p);
        Self {
            p,
            inverse: p.map(word_inverse),
            one,
            radix: from_fn(|i| (u128::from(one[i]).pow(2) % u128::from(p[i])) as u64),
        }
    }
}

#[inline(always)]
fn difference(a: u64, b: u64, p: u64) -> u64 {
    let wrapped = a.wrapping_sub(b);
    wrapped.min(wrapped.wrapping_add(p))
}

impl Lanes for Words {
    const LANES: usize = LANES;
    type Vector = Vector;
    type Words = Vector;
    /// Integers below 2^64 p, which stand for their quotients by 2^64.
    type Sum = [u128; LANES];

    operations! { self;
        zero() = [0; LANES];
        one() = self.one;
        add(a, b) = from_fn(|i| difference(a[i].wrapping_add(b[i]), self.p[i], self.p[i]));
        sub(a, b) = from_fn(|i| difference(a[i], b[i], self.p[i]));
        reduce(a) = a;
        mul(a, b) = self.finish(from_fn(|i| u128::from(a[i]) * u128::from(b[i])));
        primes() = self.p;
        load(values) = self.mul(values, self.radix);
        store(a) = self.mul(a, [1; LANES]);
        start(a) -> Self::Sum = a.map(|a| u128::from(a) << 64);
        zeros(a) -> u64 = (0..LANES).map(|i| u64::from(a[i] == 0) << i).sum();
        select(words, k: u32, a, b) = from_fn(|i| select_unpredictable(words[i] >> k & 1 == 1, a[i], b[i]));
    }

    #[inline]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn accumulate(self, sum: Self::Sum, a: Vector, b: Vector) -> Self::Sum {
        from_fn(|i| {
            let total = sum[i].wrapping_add(u128::from(a[i]) * u128::from(b[i]));
            let high = difference((total >> 64) as u64, self.p[i], self.p[i]);
            u128::from(high) << 64 | u128::from(total as u64)
        })
    }

    #[inline]
    fn finish(self, sum: Self::Sum) -> Vector {
        from_fn(|i| {
            let quotient = (sum[i] as u64).wrapping_mul(self.inverse[i]);
            let multiple = u128::from(quotient) * u128::from(self.p[i]);
            difference((sum[i] >> 64) as u64, (multiple >> 64) as u64, self.p[i])
        })
    }
}
