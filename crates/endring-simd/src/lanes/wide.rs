//! Several vectors side by side. A product takes eight times longer to finish than to start, so
//! only independent work keeps the processor busy.

use super::interface::Lanes;
use crate::backend::WordArray;
use crate::vectorize::operations;

/// The operations of [`Lanes`], under the same size rule, on `K` vectors at once.
#[derive(Clone, Copy)]
pub struct Wide<L, const K: usize>(L);

/// Applies `$value` at each position `$k`, without a closure that might not be inlined.
macro_rules! each {
    ($fill:expr, $k:ident => $value:expr) => {{
        let mut result = [$fill; K];
        let mut $k = 0;
        while $k < K {
            result[$k] = $value;
            $k += 1;
        }
        result
    }};
}

impl<L: Lanes, const K: usize> Wide<L, K> {
    /// `K` vectors of `lanes`.
    #[inline(always)]
    pub fn new(lanes: L) -> Self {
        Self(lanes)
    }

    operations! { self: [L::Vector; K];
        /// The fields.
        pub lanes() -> L = self.0;
        /// `a + b`, not reduced.
        pub add(a, b) = each!(a[0], k => self.0.add(a[k], b[k]));
        /// `a - b`, not reduced.
        pub sub(a, b) = each!(a[0], k => self.0.sub(a[k], b[k]));
        /// See [`Lanes::add_for_product`].
        pub add_for_product(a, b) = each!(a[0], k => self.0.add_for_product(a[k], b[k]));
        /// See [`Lanes::sub_for_product`].
        pub sub_for_product(a, b) = each!(a[0], k => self.0.sub_for_product(a[k], b[k]));
        /// `-a`.
        pub neg(a) = self.sub([self.0.zero(); K], a);
        /// `a b`.
        pub mul(a, b) = each!(a[0], k => self.0.mul(a[k], b[k]));
        /// `a²`.
        pub square(a) = self.mul(a, a);
        /// `1/a` by Fermat's theorem, and zero for zero.
        pub invert(a) = self.pow(a, L::Words::from_fn(|lane| self.0.primes()[lane] - 2));
        /// The sum whose only term is `a`.
        pub start(a) -> [L::Sum; K] = each!(self.0.start(a[0]), k => self.0.start(a[k]));
        /// `sum + a b`.
        pub accumulate(sum: [L::Sum; K], a, b) -> [L::Sum; K] =
            each!(sum[0], k => self.0.accumulate(sum[k], a[k], b[k]));
        /// The value of a sum.
        pub finish(sum: [L::Sum; K]) = each!(self.0.zero(), k => self.0.finish(sum[k]));
        /// See [`Lanes::finish_short`].
        pub finish_short(sum: [L::Sum; K]) = each!(self.0.zero(), k => self.0.finish_short(sum[k]));
    }

    /// Bit `k LANES + i` is set if lane i of the reduced vector `a[k]` is zero.
    #[inline(always)]
    pub fn zeros(self, a: [L::Vector; K]) -> u64 {
        let mut zeros = 0;
        for (k, &vector) in a.iter().enumerate() {
            zeros |= self.0.zeros(vector) << (L::LANES * k);
        }
        zeros
    }

    /// `a` to a positive power for each lane.
    #[inline(always)]
    pub fn pow(self, a: [L::Vector; K], exponents: L::Words) -> [L::Vector; K] {
        let length = exponents.into_iter().fold(0, |all, e| all | e).ilog2() + 1;
        let mut power = a;
        let mut result = each!(a[0], k => self.0.select(exponents, 0, a[k], self.0.one()));
        for bit in 1..length {
            power = self.square(power);
            let factor = each!(a[0], k => self.0.select(exponents, bit, power[k], self.0.one()));
            result = self.mul(result, factor);
        }
        result
    }

    /// `a`, with `value` in the lanes that `zeros` marks.
    #[inline(always)]
    fn replace(self, a: [L::Vector; K], zeros: u64, value: L::Vector) -> [L::Vector; K] {
        if zeros == 0 {
            return a;
        }
        let words = L::Words::from_fn(|lane| zeros >> lane);
        each!(value, k => self.0.select(words, (L::LANES * k) as u32, value, a[k]))
    }

    /// Inverts reduced `values` in place, for three products each and one inversion in all
    /// (Montgomery's trick). Zeros stay zero.
    #[inline(always)]
    pub fn invert_all(self, values: &mut [[L::Vector; K]], scratch: &mut Vec<[L::Vector; K]>) {
        let one = self.0.one();
        let mut running = [one; K];
        scratch.clear();
        for &value in values.iter() {
            scratch.push(running);
            running = self.mul(running, self.replace(value, self.zeros(value), one));
        }
        running = self.invert(running);
        for (value, &before) in values.iter_mut().zip(scratch.iter()).rev() {
            let zeros = self.zeros(*value);
            let unit = self.replace(*value, zeros, one);
            *value = self.replace(self.mul(running, before), zeros, self.0.zero());
            running = self.mul(running, unit);
        }
    }
}
