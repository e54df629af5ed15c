//! The maps of roots, on a polynomial modulo the primes of the lanes.
//!
//! The polynomial is a binary form of fixed degree, up to a constant factor. So a root may pass
//! through infinity modulo some prime, and no prime is unlucky.

use std::collections::HashMap;
use std::iter::zip;

use bytemuck::{Zeroable, cast_slice_mut};
use endring_simd::internal::{Buffer, Lanes, Modulus, Simd, enter, lane, truncated_length};

use itertools::intersperse;

use super::cubics::merge_cubics;
use super::tables::Tables;
use crate::word::Fp;

/// A map of the roots of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RootMap {
    /// x → (ax + b) / (cx + d), for small `[a, b, c, d]` with ad ≠ bc.
    Mobius([i64; 4]),
    /// x → x √−3, with the same square root throughout a chain.
    TimesSqrtMinus3,
    /// x → x².
    Square,
    /// x → x³.
    Cube,
    /// x → both of ±√x. The degree doubles.
    SquareRoots,
    /// Both of ±x → x², for roots that come in such pairs. The degree halves.
    MergeSquares,
    /// All three w → w / (1 − w)³, for roots that come in threes with one image.
    MergeCubics,
}

/// A polynomial modulo the prime of each lane.
pub(super) struct Batch<'a, S: Simd> {
    tables: &'a Tables<'a, S>,
    /// The values of exp(−x), truncated to each length that has been shifted.
    shift_kernels: HashMap<usize, Vec<S::Vector>>,
    /// The coefficients, within 1.5p.
    form: Vec<S::Vector>,
    /// For each prime, a factor that the roots of `form` are still to be multiplied by.
    pending: Vec<u64>,
}

/// 2ω + 1, for the first primitive cube root of unity ω that is found.
fn sqrt_minus_3(field: &Fp) -> u64 {
    let mut candidates = (2..).map(|base| field.pow(base, (field.p() - 1) / 3));
    field.mul_add(2, candidates.find(|&root| root != 1).unwrap_or(1), 1)
}

impl<'a, S: Simd> Batch<'a, S> {
    /// Each prime is 1 modulo 3.
    pub(super) fn new(tables: &'a Tables<'a, S>, form: Vec<S::Vector>) -> Self {
        Self {
            tables,
            shift_kernels: HashMap::new(),
            form,
            pending: vec![1; S::LANES],
        }
    }

    pub(super) fn apply(&mut self, map: RootMap) {
        match map {
            RootMap::Mobius([a, b, 0, d]) => {
                self.scale(a, d);
                self.translate(b, d);
            }
            RootMap::Mobius([a, b, c, d]) => {
                self.translate(d, c);
                self.form.reverse();
                self.update_pending(Fp::inv);
                self.scale(b * c - a * d, c * c);
                self.translate(a, c);
            }
            RootMap::TimesSqrtMinus3 => self.update_pending(|f, x| f.mul(x, sqrt_minus_3(f))),
            RootMap::Square => self.graeffe::<2>(),
            RootMap::Cube => self.graeffe::<3>(),
            RootMap::SquareRoots => {
                self.settle();
                self.form = intersperse(self.form.drain(..), Zeroable::zeroed()).collect();
            }
            RootMap::MergeSquares => {
                self.form = self.form.iter().step_by(2).copied().collect();
                self.update_pending(Fp::sqr);
            }
            RootMap::MergeCubics => {
                self.settle();
                self.form = merge_cubics(self.tables, &self.form);
            }
        }
    }

    /// The monic polynomial modulo each prime, or none if a root is infinite.
    pub(super) fn finish(mut self) -> Option<Vec<Vec<u64>>> {
        self.settle();
        let m = self.tables.transforms.moduli;
        let leading = m.reduce(*self.form.last()?);
        if m.zeros(leading) != 0 {
            return None;
        }
        m.mul_constant(&mut self.form, self.tables.inverse(leading));
        let column = |(i, p)| lane(&self.form, i).map(|x| Modulus(p).word(x)).collect();
        Some(m.primes().into_iter().enumerate().map(column).collect())
    }

    fn update_pending(&mut self, update: impl Fn(&Fp, u64) -> u64) {
        for (field, factor) in self.tables.fields.iter().zip(&mut self.pending) {
            *factor = update(field, *factor);
        }
    }

    /// Multiplies the roots by `top` / `bottom`.
    fn scale(&mut self, top: i64, bottom: i64) {
        self.update_pending(|f, x| f.div(f.mul(x, f.reduce_i64(top)), f.reduce_i64(bottom)));
    }

    /// Carries out the pending multiplication of the roots.
    fn settle(&mut self) {
        if self.pending.iter().any(|&factor| factor != 1) {
            let m = self.tables.transforms.moduli;
            let factor = m.constant(|lane| self.pending[lane]);
            let mut powers = m.powers(factor, self.form.len(), false);
            powers.reverse();
            m.mul_pointwise(&mut self.form, &powers);
            self.pending.fill(1);
        }
    }

    /// Adds `top` / `bottom` to the roots. Scaled so that this is 1, the coefficients times their
    /// factorials are correlated with those of exp(−x).
    fn translate(&mut self, top: i64, bottom: i64) {
        if top == 0 {
            return;
        }
        self.scale(bottom, top);
        self.settle();
        let (tables, form) = (self.tables, &mut self.form);
        let (m, length) = (tables.transforms.moduli, form.len());
        let count = truncated_length(2 * length - 1);
        let evaluate = || tables.transforms.evaluate(&tables.decay(length), count);
        let kernel = self.shift_kernels.entry(length).or_insert_with(evaluate);
        m.mul_pointwise(form, &tables.factorials);
        Buffer::with_scratch(kernel.len() * S::LANES, |scratch| {
            let values: &mut [S::Vector] = cast_slice_mut(scratch);
            zip(&mut *values, form.iter().rev()).for_each(|(value, &c)| *value = c);
            tables.transforms.multiply(values, length, &kernel[..count]);
            zip(form.iter_mut().rev(), values).for_each(|(c, value)| *c = *value);
        });
        m.mul_pointwise(form, &tables.inverse_factorials);
        self.scale(top, bottom);
    }

    /// Raises the roots to the power N = 2 or 3. If the form is A + xB + x²C in y = x^N, the result
    /// is A² − yB², or A³ + yB³ + y²C³ − 3yABC.
    fn graeffe<const N: usize>(&mut self) {
        self.update_pending(|field, factor| field.pow(factor, N as u64));
        let (transforms, form) = (&self.tables.transforms, &mut self.form);
        let (m, length, count) = (transforms.moduli, form.len(), truncated_length(form.len()));
        let size = count.next_power_of_two();
        Buffer::with_scratch(N * size * S::LANES, |scratch| {
            let scratch: &mut [S::Vector] = cast_slice_mut(scratch);
            for (start, part) in scratch.chunks_mut(size).enumerate() {
                part[0] = Zeroable::zeroed();
                let terms = zip(&mut *part, form.iter().skip(start).step_by(N));
                let used = terms.map(|(place, &c)| *place = c).count();
                transforms.evaluate_in_place(part, used.max(1), count);
            }
            form.resize(size, Zeroable::zeroed());
            let parts: [_; N] = std::array::from_fn(|i| &scratch[i * size..][..count]);
            let values = &mut form[..count];
            enter!(
                m,
                for (k, pair) in values.chunks_exact_mut(2).enumerate() {
                    let points = [transforms.root(k), m.sub(m.splat(0.0), transforms.root(k))];
                    for side in 0..2 {
                        let (i, y) = (2 * k + side, points[side]);
                        let (a, b, c) = (parts[0][i], parts[1][i], parts[N - 1][i]);
                        pair[side] = m.reduce(if N == 2 {
                            m.sub(m.mul(a, a), m.mul(m.mul(b, b), y))
                        } else {
                            let (yc, ac) = (m.mul(y, c), m.mul(a, c));
                            let rest = m.reduce(m.sub(m.mul(b, b), m.add(m.add(ac, ac), ac)));
                            let inner = m.add(m.mul(rest, b), m.mul(m.mul(c, c), yc));
                            m.add(m.mul(m.mul(a, a), a), m.mul(inner, y))
                        });
                    }
                }
            );
        });
        transforms.interpolate(form, count);
        form.resize(length, Zeroable::zeroed());
    }
}
