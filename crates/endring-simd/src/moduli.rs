//! Exact arithmetic in doubles, with a modulus for each lane.
//!
//! Every double holds an integer, and every result is exact: the rounding error of a product is
//! recovered by a fused multiply-add, and only quotients are approximate (van der Hoeven, Lecerf and
//! Quintin, "Modular SIMD arithmetic in Mathemagix"). Residues are signed, and *centred* when they
//! are at most p/2 + 1 in size.
//!
//! A product x below 2^51 p in size comes out within p/2 + |x| / 2^52. So factors within Ap and Bp
//! give (1/2 + AB/8) p for p < 2^49, and the size rule of [`Lanes`] gives 3p/4 for p < 2^44.
//!
//! The upper parts of a sum of products are added to an offset that is so large that it fixes their
//! last place. What each addition rounds away is recovered exactly, and goes to a second sum.

use bytemuck::{Zeroable, cast, cast_slice};

use crate::backend::{Simd, WordArray};
use crate::buffer::zero_padded;
use crate::enter;
use crate::lanes::Lanes;
use crate::vectorize::operations;

/// The primes of transforms are below 2^`MODULUS_BITS`. Products and sums of centred residues allow
/// moduli of one bit more.
pub const MODULUS_BITS: u32 = 49;

/// The number of products below 2^`bits` that a sum can take, and its offset.
///
/// Fewer than 2^t of them stay within the offset's binade, 2^(bits + t + 1). Each addition then
/// rounds away 2^(bits + t - 52) at most, which makes at most 2^52 in all.
#[inline(always)]
pub(crate) fn capacity(bits: u32) -> (usize, f64) {
    let t = ((104 - bits) / 2).min(12);
    let binade = f64::from_bits(u64::from(1023 + bits + t + 1) << 52);
    ((1 << t) - 2, 1.5 * binade)
}

/// The moduli of the lanes. If they are `EAGER`, every sum and every term is reduced at once.
#[derive(Clone, Copy)]
pub struct Moduli<S: Simd, const EAGER: bool = false> {
    /// The instructions.
    pub simd: S,
    p: S::Vector,
    reciprocal: S::Vector,
    offset: S::Vector,
}

/// The vector of `value(lane)`, made without vector instructions.
fn pack<S: Simd>(value: impl Fn(usize) -> f64) -> S::Vector {
    cast(S::Words::from_fn(|lane| value(lane).to_bits()))
}

impl<S: Simd> Moduli<S> {
    /// The first of `moduli`, one in each lane. The last one fills any lanes that are left.
    pub fn new(simd: S, moduli: &[u64]) -> Self {
        let p = |lane: usize| moduli[lane.min(moduli.len() - 1)];
        let all = (0..S::LANES).fold(0, |all, lane| all | p(lane));
        Self {
            simd,
            p: pack::<S>(|lane| p(lane) as f64),
            reciprocal: pack::<S>(|lane| 1.0 / p(lane) as f64),
            offset: pack::<S>(|_| capacity(2 * all.ilog2()).1),
        }
    }

    /// The same modulus in every lane.
    #[inline(always)]
    pub fn single(simd: S, modulus: u64) -> Self {
        let p = modulus as i64 as f64;
        Self {
            simd,
            p: simd.splat(p),
            reciprocal: simd.splat(1.0 / p),
            offset: simd.splat(capacity(2 * (modulus | 1).ilog2()).1),
        }
    }

    /// The same moduli for sums of products below 2^`bits`, and how many a sum can take.
    #[inline(always)]
    pub fn for_products(self, bits: u32) -> (Self, usize) {
        let (terms, offset) = capacity(bits);
        let offset = self.splat(offset);
        (Self { offset, ..self }, terms)
    }

    /// The centred form of `residue(lane)`, which is below the modulus of the lane.
    pub fn constant(self, residue: impl Fn(usize) -> u64) -> S::Vector {
        let moduli = self.primes();
        pack::<S>(|lane| match residue(lane) {
            x if x > moduli[lane] / 2 => -((moduli[lane] - x) as f64),
            x => x as f64,
        })
    }

    operations! { self: S::Vector;
        /// `x` in every lane.
        pub splat(x: f64) = self.simd.splat(x);
        /// The centred inverse of 2, for odd moduli.
        pub(crate) half() = self.simd.mul_add(self.p, self.splat(-0.5), self.splat(0.5));
        /// The quotient and the remainder of an integer x below 2^51 times the modulus. The remainder is
        /// within p/2 + |x| / 2^53.
        pub divide(x) -> (S::Vector, S::Vector) =
            (self.simd.quotient(x, self.p, self.reciprocal), self.reduce(x));
        /// The centred value of a sum, for moduli of any size.
        pub total((high, low): <Self as Lanes>::Sum) =
            self.reduce(self.add(self.reduce(self.sub(high, self.offset)), low));
    }

    /// The same moduli for the size rule of [`Lanes`] up to 2^50. All values then stay within 0.6 p.
    pub(crate) fn eager(self) -> Moduli<S, true> {
        Moduli {
            simd: self.simd,
            p: self.p,
            reciprocal: self.reciprocal,
            offset: pack::<S>(|_| capacity(MODULUS_BITS + 1).1),
        }
    }

    /// The first `count` powers of the centred `x`, centred. If `reversed`, then `count` is a power
    /// of 2 and the bits of each exponent are reversed.
    pub fn powers(self, x: S::Vector, count: usize, reversed: bool) -> Vec<S::Vector> {
        enter!(self, {
            let levels = count.next_power_of_two().ilog2() as usize;
            let mut squares = vec![x; levels];
            for level in 1..levels {
                squares[level] = self.reduce(self.mul(squares[level - 1], squares[level - 1]));
            }
            let mut table = zero_padded(&[self.one()], count);
            for level in 0..levels {
                let factor = squares[if reversed { levels - 1 - level } else { level }];
                let (known, rest) = table.split_at_mut(1 << level);
                for (new, &old) in rest.iter_mut().zip(&*known) {
                    *new = self.reduce(self.mul(old, factor));
                }
            }
            table
        })
    }

    /// Multiplies `values`, which are within 2p, by `factors`, which are within 2p too.
    pub fn mul_pointwise(self, values: &mut [S::Vector], factors: &[S::Vector]) {
        enter!(self, {
            for (value, &factor) in values.iter_mut().zip(factors) {
                *value = self.mul(*value, factor);
            }
        });
    }

    /// Adds `terms` to `values`, with no reduction.
    pub fn add_pointwise(self, values: &mut [S::Vector], terms: &[S::Vector]) {
        enter!(self, {
            for (value, &term) in values.iter_mut().zip(terms) {
                *value = self.add(*value, term);
            }
        });
    }

    /// Multiplies `values` by a centred `factor`.
    pub fn mul_constant(self, values: &mut [S::Vector], factor: S::Vector) {
        enter!(self, {
            for value in values {
                *value = self.mul(*value, factor);
            }
        });
    }
}

/// The size rule holds for moduli below 2^44, or 2^50 if `EAGER`. Above, callers go by the bounds of this module.
impl<S: Simd, const EAGER: bool> Lanes for Moduli<S, EAGER> {
    const LANES: usize = S::LANES;
    type Vector = S::Vector;
    type Words = S::Words;
    /// The offset plus the upper parts, and the lower parts.
    type Sum = (S::Vector, S::Vector);

    operations! { self;
        zero() = S::Vector::zeroed();
        one() = self.simd.splat(1.0);
        add(a, b) = if EAGER { self.reduce(self.simd.add(a, b)) } else { self.simd.add(a, b) };
        sub(a, b) = if EAGER { self.reduce(self.simd.sub(a, b)) } else { self.simd.sub(a, b) };
        reduce(a) = self.simd.sub_product(self.simd.quotient(a, self.p, self.reciprocal), self.p, a);
        mul(a, b) = {
            let high = self.simd.mul(a, b);
            self.simd.sub(self.reduce(high), self.simd.sub_product(a, b, high))
        };
        primes() -> S::Words = S::Words::from_fn(|lane| cast_slice::<_, f64>(&[self.p])[lane] as u64);
        load(values: S::Words) = self.reduce(self.simd.to_doubles(values));
        store(a) -> S::Words = self.simd.to_words(self.simd.add_if_negative(a, self.p));
        start(a) -> Self::Sum = (self.offset, a);
        accumulate((high, low): Self::Sum, a, b) -> Self::Sum = {
            let (a, b) = if EAGER { (self.mul(a, b), self.one()) } else { (a, b) };
            let (simd, next) = (self.simd, self.simd.mul_add(a, b, high));
            (next, simd.sub(low, simd.sub_product(a, b, simd.sub(next, high))))
        };
        finish((high, low): Self::Sum) = {
            let (simd, high) = (self.simd, self.simd.sub(high, self.offset));
            let quotient = simd.quotient(simd.add(high, low), self.p, self.reciprocal);
            simd.add(simd.sub_product(quotient, self.p, high), low)
        };
        zeros(a) -> u64 = self.simd.zeros(a);
        select(words: S::Words, k: u32, a, b) = self.simd.select(words, k, a, b);
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.simd.enter(work)
    }
}
