//! The polynomial kernels of a word-size field, and the choice among them.

use bytemuck::{cast_slice, pod_read_unaligned};
use endring_simd::internal::{
    Buffer, Lanes, MOST_LANES, Modulus, PANEL_SIZE, Simd, WIDTH, vectorize,
};
use itertools::izip;
use malachite::Natural;

use super::convolution::Coefficient;
use super::field::Fp;
use super::rns::WordRns;
use crate::poly::{Field, divide, polynomial_methods, trim};
use crate::rns::power;

/// From this degree, powers are taken with stored transforms.
const TRANSFORM_POWER_DEGREE: usize = 10;
/// A base x + c with c below this is multiplied in together with the squaring.
const SMALL_SHIFT: u64 = 64;
/// Shorter loops are left scalar.
const VECTOR_LENGTH: usize = 12;

/// The coefficients of a remainder that is too short for transforms.
type Small = [u64; TRANSFORM_POWER_DEGREE];

impl Field for Fp {
    type Element = u64;

    const NEWTON_LENGTH: usize = 128;
    const HALF_GCD_LENGTH: usize = 8000;

    fn size(&self) -> Natural {
        Natural::from(self.p)
    }
    fn integer(&self, a: u64) -> u64 {
        self.reduce(a)
    }
    fn plus(&self, a: &u64, b: &u64) -> u64 {
        self.add(*a, *b)
    }
    fn minus(&self, a: &u64, b: &u64) -> u64 {
        self.sub(*a, *b)
    }
    fn times(&self, a: &u64, b: &u64) -> u64 {
        self.mul(*a, *b)
    }
    fn inverse(&self, a: &u64) -> u64 {
        self.inv(*a)
    }
    fn square_root(&self, a: &u64) -> Option<u64> {
        self.sqrt(*a)
    }

    fn product(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.multiply(a, b)
    }

    fn add_scaled(&self, target: &mut [u64], source: &[u64], scale: &u64) {
        let (length, mut done) = (target.len().min(source.len()), 0);
        if let Some(modulus) = (length >= VECTOR_LENGTH).then(|| self.narrow()).flatten() {
            done = vectorize!(simd => {
                let (m, lanes) = (modulus.on(simd), simd.lanes());
                let scale = m.splat(modulus.centre(*scale));
                for (t, s) in target.chunks_exact_mut(lanes).zip(source.chunks_exact(lanes)) {
                    let x = simd.to_doubles(pod_read_unaligned(cast_slice(t)));
                    let y = simd.to_doubles(pod_read_unaligned(cast_slice(s)));
                    t.copy_from_slice(&m.store(m.reduce(m.add(x, m.mul(y, scale)))));
                }
                length - length % lanes
            });
        }
        for (t, &s) in target[done..].iter_mut().zip(&source[done..]) {
            *t = self.mul_add(s, *scale, *t);
        }
    }

    fn power(&self, base: &[u64], exponent: &Natural, modulus: &[u64]) -> Vec<u64> {
        let degree = modulus.len() - 1;
        // The volcanoes of levels 2 and 3 need the first two for every CRT prime.
        match degree {
            3 => return self.power_small(3, base, exponent, modulus),
            4 => return self.power_small(4, base, exponent, modulus),
            ..TRANSFORM_POWER_DEGREE => return self.power_small(degree, base, exponent, modulus),
            _ => {}
        }
        let shift = match *base {
            [c, 1] if c < SMALL_SHIFT => Some(c),
            _ => None,
        };
        let rns = WordRns::new(self, power::length(degree), power::growth(degree, shift));
        power::power(self, rns, (base, shift.is_some()), exponent, modulus)
    }

    fn euclid(&self, mut a: Vec<u64>, mut b: Vec<u64>) -> Vec<u64> {
        let narrow = self.narrow();
        while !b.is_empty() {
            if let Some(modulus) = narrow.filter(|_| a.len() == b.len() + 1 && b.len() > 2) {
                [a, b] = self.normal_steps(modulus, &a, &b);
            } else {
                (b, a) = (divide::divrem(self, &a, &b).1, b);
            }
        }
        a
    }

    fn with_roots(&self, roots: &[u64]) -> Vec<u64> {
        let mut coefficients = [roots, &[1]].concat();
        self.expand_roots(&mut coefficients[..roots.len()], roots.len().max(1));
        coefficients
    }
}

polynomial_methods!(Fp, u64);

impl Fp {
    /// Powers modulo a polynomial of small degree n, on the stack. A table of x^n to x^(2n - 2)
    /// turns the division into sums with one reduction each.
    #[inline(always)]
    fn power_small(&self, n: usize, base: &[u64], exponent: &Natural, modulus: &[u64]) -> Vec<u64> {
        use malachite::base::num::logic::traits::BitIterable;
        const N: usize = TRANSFORM_POWER_DEGREE;
        // table[i][k] is coefficient i of x^(n + k).
        let mut table = [[0; N]; N];
        for i in 0..n {
            table[i][0] = self.neg(modulus[i]);
        }
        for k in 1..n {
            for i in 0..n {
                let lower = if i == 0 { 0 } else { table[i - 1][k - 1] };
                table[i][k] = self.mul_add(table[n - 1][k - 1], table[i][0], lower);
            }
        }
        let (mut power, base) = ([0; N], if base.is_empty() { &[0] } else { base });
        power[0] = 1;
        for bit in exponent.bits().rev() {
            power = self.multiply_small(&table, &power[..n], &power[..n]);
            power = match *base {
                _ if !bit => power,
                [c, d] => self.multiply_small(&table, &power[..n], &[c, d]),
                _ => self.multiply_small(&table, &power[..n], base),
            };
        }
        trim(power[..n].to_vec())
    }

    /// a b modulo the polynomial of the `table`, whose degree is the length of `a`.
    #[inline(always)]
    fn multiply_small(&self, table: &[Small], a: &[u64], b: &[u64]) -> Small {
        let (n, length) = (a.len(), a.len() + b.len() - 1);
        let (mut product, mut remainder) = ([0; 2 * TRANSFORM_POWER_DEGREE], Small::default());
        u64::add_schoolbook(self, a, b, &mut product[..length]);
        for (r, row, &low) in izip!(&mut remainder[..n], table, &product) {
            *r = self.add(low, self.dot(row, &product[n..length]));
        }
        remainder
    }

    /// Euclidean steps for as long as each lowers the degree by one. The remainders are scaled so
    /// that no inverse is needed.
    fn normal_steps(&self, modulus: Modulus, a: &[u64], b: &[u64]) -> [Vec<u64>; 2] {
        // Coefficient i is at index START + i, after zeros.
        const START: usize = MOST_LANES;
        let mut buffers = [a, b].map(|words| {
            let mut buffer = Buffer::zeros(START + a.len() + MOST_LANES);
            modulus.centre_all(words, &mut buffer[START..]);
            buffer
        });
        let [upper, lower] = &mut buffers;
        let (mut upper, mut lower) = (&mut upper[..], &mut lower[..]);
        let mut length = b.len();
        vectorize!(simd => {
            let (m, lanes) = (modulus.on(simd), simd.lanes());
            while length > 1 && lower[START + length - 1] != 0.0 {
                let top = START + length;
                let (a1, a0) = (modulus.word(upper[top]), modulus.word(upper[top - 1]));
                let (b1, b0) = (modulus.word(lower[top - 1]), modulus.word(lower[top - 2]));
                let scale = m.splat(modulus.centre(self.sqr(b1)));
                let linear = m.splat(-modulus.centre(self.mul(a1, b1)));
                let constant = m.splat(modulus.centre(self.sub(self.mul(a1, b0), self.mul(a0, b1))));
                let places = upper[START..(top - 1).next_multiple_of(lanes)].chunks_exact_mut(lanes);
                let [ys, shifted] = [START, START - 1].map(|at| lower[at..].chunks_exact(lanes));
                for (x, y, shifted) in izip!(places, ys, shifted) {
                    let mut sum = m.accumulate(m.start(m.zero()), scale, simd.load(x));
                    sum = m.accumulate(sum, constant, simd.load(y));
                    sum = m.accumulate(sum, linear, simd.load(shifted));
                    simd.store(m.total(sum), x);
                }
                std::mem::swap(&mut upper, &mut lower);
                length -= 1;
            }
        });
        [(upper, length + 1), (lower, length)].map(|(doubles, length)| {
            let mut words = vec![0; length];
            modulus.word_all(&doubles[START..], &mut words);
            trim(words)
        })
    }
}

#[doc(hidden)]
impl Fp {
    /// Multiplies `rows` from the left by the square `matrix`. Both are stored by rows.
    pub fn combine_rows(&self, matrix: &[u64], rows: &mut [u64]) {
        let size = matrix.len().isqrt();
        let width = rows.len() / size;
        let Some(modulus) = self.narrow().filter(|_| width >= WIDTH / 4) else {
            let mut entries = Vec::with_capacity(size);
            for column in 0..width {
                entries.clear();
                entries.extend(rows[column..].iter().step_by(width));
                let results = rows[column..].iter_mut().step_by(width);
                for (result, weights) in results.zip(matrix.chunks(size)) {
                    *result = self.dot(weights, &entries);
                }
            }
            return;
        };
        let columns = (PANEL_SIZE / size)
            .min(width)
            .next_multiple_of(WIDTH)
            .max(WIDTH);
        Buffer::with_scratch((size + 1) * columns + matrix.len(), |scratch| {
            let (panel, rest) = scratch.split_at_mut(size * columns);
            let (sums, weights) = rest.split_at_mut(columns);
            modulus.centre_all(matrix, weights);
            for start in (0..width).step_by(columns) {
                let count = columns.min(width - start);
                let sums = &mut sums[..count.next_multiple_of(WIDTH)];
                for (row, doubles) in rows.chunks(width).zip(panel.chunks_mut(columns)) {
                    modulus.centre_all(&row[start..][..count], doubles);
                    doubles[count..sums.len()].fill(0.0);
                }
                for (weights, row) in weights.chunks(size).zip(rows.chunks_mut(width)) {
                    sums.fill(0.0);
                    modulus.add_rows(weights, panel, columns, sums);
                    modulus.word_all(sums, &mut row[start..][..count]);
                }
            }
        });
    }
}
