//! The maps of roots, on a polynomial modulo the primes of the lanes.
//!
//! The polynomial is a binary form of fixed degree, up to a constant factor. So a root may pass
//! through infinity modulo some prime, and no prime is unlucky.

use std::collections::HashMap;

use bytemuck::{Zeroable, cast_slice_mut};
use endring_simd::internal::{
    Buffer, Lanes, Moduli, Modulus, Simd, enter, lane, truncated_length, zeros,
};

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
    moduli: Moduli<S>,
    /// A primitive cube root of unity for each prime.
    omegas: Vec<u64>,
    /// The values of exp(−x), truncated to each length that has been shifted.
    shift_kernels: HashMap<usize, Vec<S::Vector>>,
    /// The coefficients, within 1.5p.
    form: Vec<S::Vector>,
    /// For each prime, a factor that the roots of `form` are still to be multiplied by.
    pending: Vec<u64>,
}

/// A primitive cube root of unity.
fn omega(field: &Fp) -> u64 {
    let mut candidates = (2..).map(|base| field.pow(base, (field.p() - 1) / 3));
    candidates.find(|&root| root != 1).unwrap_or(1)
}

impl<'a, S: Simd> Batch<'a, S> {
    /// Each prime is 1 modulo 3.
    pub(super) fn new(tables: &'a Tables<'a, S>, form: Vec<S::Vector>) -> Self {
        Self {
            tables,
            moduli: tables.transforms.moduli,
            omegas: Vec::new(),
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
                self.update_pending(|field, factor| field.inv(factor));
                self.scale(b * c - a * d, c * c);
                self.translate(a, c);
            }
            RootMap::TimesSqrtMinus3 => {
                if self.omegas.is_empty() {
                    self.omegas = self.tables.fields.iter().map(omega).collect();
                }
                for (field, factor, &omega) in
                    itertools::izip!(&self.tables.fields, &mut self.pending, &self.omegas)
                {
                    *factor = field.mul(*factor, field.reduce(2 * omega + 1));
                }
            }
            RootMap::Square => {
                self.graeffe::<2>();
                self.update_pending(|field, factor| field.pow(factor, 2));
            }
            RootMap::Cube => {
                self.graeffe::<3>();
                self.update_pending(|field, factor| field.pow(factor, 3));
            }
            RootMap::SquareRoots => {
                self.settle();
                let mut spread = zeros(2 * self.form.len() - 1);
                for (place, &c) in spread.iter_mut().step_by(2).zip(self.form.iter()) {
                    *place = c;
                }
                self.form = spread;
            }
            RootMap::MergeSquares => {
                let mut even = zeros(self.form.len().div_ceil(2));
                self.gather(&mut even, 0, 2);
                self.form = even;
                self.update_pending(|field, factor| field.pow(factor, 2));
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
        let m = self.moduli;
        let leading = m.reduce(*self.form.last()?);
        if m.zeros(leading) != 0 {
            return None;
        }
        m.mul_constant(&mut self.form, self.tables.inverse(leading));
        let column = |(index, field): (usize, &Fp)| {
            lane(&self.form, index)
                .map(|x| Modulus(field.p()).word(x))
                .collect()
        };
        Some(self.tables.fields.iter().enumerate().map(column).collect())
    }

    /// Copies every `step`-th coefficient from `start` on, and counts them.
    fn gather(&self, part: &mut [S::Vector], start: usize, step: usize) -> usize {
        let coefficients = self.form.iter().skip(start).step_by(step);
        let copied = part
            .iter_mut()
            .zip(coefficients)
            .map(|(place, &c)| *place = c);
        copied.count()
    }

    fn update_pending(&mut self, update: impl Fn(&Fp, u64) -> u64) {
        for (field, factor) in self.tables.fields.iter().zip(&mut self.pending) {
            *factor = update(field, *factor);
        }
    }

    /// Multiplies the roots by `top` / `bottom`.
    fn scale(&mut self, top: i64, bottom: i64) {
        self.update_pending(|field, factor| {
            field.div(
                field.mul(factor, field.reduce_i64(top)),
                field.reduce_i64(bottom),
            )
        });
    }

    /// Carries out the pending multiplication of the roots.
    fn settle(&mut self) {
        if self.pending.iter().any(|&factor| factor != 1) {
            let m = self.moduli;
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
        let (m, length) = (self.moduli, self.form.len());
        let count = truncated_length(2 * length - 1);
        let kernel = self.shift_kernels.entry(length).or_insert_with(|| {
            let mut series = self.tables.inverse_factorials[..length].to_vec();
            m.mul_pointwise(&mut series, &m.powers(m.splat(-1.0), length, false));
            self.tables.transforms.evaluate(&series, count)
        });
        let (tables, form) = (self.tables, &mut self.form);
        m.mul_pointwise(form, &tables.factorials);
        Buffer::with_scratch(count.next_power_of_two() * S::LANES, |scratch| {
            let values: &mut [S::Vector] = cast_slice_mut(scratch);
            values
                .iter_mut()
                .zip(form.iter().rev())
                .for_each(|(value, &c)| *value = c);
            tables.transforms.evaluate_in_place(values, length, count);
            m.mul_pointwise(&mut values[..count], kernel);
            tables.transforms.interpolate(values, count);
            form.iter_mut()
                .rev()
                .zip(&*values)
                .for_each(|(c, &value)| *c = value);
        });
        m.mul_pointwise(form, &tables.inverse_factorials);
        self.scale(top, bottom);
    }

    /// Raises the roots to the power N = 2 or 3. If the form is A + xB + x²C in y = x^N, the result
    /// is A² − yB², or A³ + yB³ + y²C³ − 3yABC.
    fn graeffe<const N: usize>(&mut self) {
        let size = truncated_length(self.form.len()).next_power_of_two();
        Buffer::with_scratch(N * size * S::LANES, |scratch| {
            self.graeffe_in::<N>(cast_slice_mut(scratch))
        });
    }

    /// The same, with room for the values of each part.
    fn graeffe_in<const N: usize>(&mut self, scratch: &mut [S::Vector]) {
        let (m, length, size) = (self.moduli, self.form.len(), scratch.len() / N);
        let count = truncated_length(length);
        for (start, part) in scratch.chunks_mut(size).enumerate() {
            part[0] = Zeroable::zeroed();
            let used = self.gather(part, start, N).max(1);
            self.tables.transforms.evaluate_in_place(part, used, count);
        }
        self.form.resize(size, Zeroable::zeroed());
        let (values, transforms) = (&mut self.form[..count], &self.tables.transforms);
        let parts: [_; N] = std::array::from_fn(|i| &scratch[i * size..][..count]);
        enter!(m, {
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
        });
        self.tables.transforms.interpolate(&mut self.form, count);
        self.form.resize(length, Zeroable::zeroed());
    }
}
