//! A word-size field on as many 49-bit transform primes as its integer products need.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use endring_simd::internal::{Backend, MODULUS_BITS, MOST_LANES, Modulus, to_integer, vectorize};

use super::field::Fp;
use crate::rns::basis::{Basis, SPARE_BITS, transform_primes};
use crate::rns::power::Rns;

/// Four primes hold any product of words.
const MAX_PRIMES: usize = 4;
/// No transform is longer than 2^32, where one row takes 32 GiB.
const MAX_LOG_LENGTH: usize = 32;
/// Each of the four primes is above 2^48.99.
const PRIME_BITS: f64 = 48.99;
/// Below this, four times p fits in a word.
const QUOTIENT_LIMIT: u64 = 1 << 62;

/// The primes for coefficients up to `2^growth` times the square of a centred residue.
pub(super) fn prime_count(field: &Fp, growth: f64) -> usize {
    let bits = 2.0 * ((field.p / 2 + 1) as f64).log2() + growth + 1.0 + SPARE_BITS;
    (bits / PRIME_BITS) as usize + 1
}

/// The basis of `count` primes for a length, made on first use and kept.
fn shared_basis(count: usize, length: usize) -> &'static Basis {
    static PRIMES: LazyLock<Vec<Fp>> = LazyLock::new(|| {
        transform_primes(MODULUS_BITS, 1 << MAX_LOG_LENGTH)
            .take(MAX_PRIMES)
            .collect()
    });
    type ByLength = [OnceLock<Basis>; MAX_LOG_LENGTH + 1];
    static BASES: [[ByLength; MAX_PRIMES]; MOST_LANES.ilog2() as usize] =
        [const { [const { [const { OnceLock::new() }; _] }; _] }; _];
    let backend = Backend::current();
    let by_length = &BASES[backend.lanes().ilog2() as usize - 1][count - 1];
    by_length[length.ilog2() as usize].get_or_init(|| Basis::new(backend, &PRIMES[..count], length))
}

/// A word-size field on a basis.
pub(super) struct WordRns {
    field: Fp,
    basis: &'static Basis,
    /// The M / P_i and then -M, modulo p.
    weights: [u64; MAX_PRIMES + 1],
}

impl WordRns {
    /// For coefficients up to `2^growth` times the square of a centred residue.
    pub fn new(field: &Fp, length: usize, growth: f64) -> Self {
        let count = prime_count(field, growth);
        let basis = shared_basis(count, length);
        let mut weights = [1; MAX_PRIMES + 1];
        for (i, channel) in basis.channels.iter().enumerate() {
            let prime = field.reduce(channel.field.p());
            for j in (0..=count).filter(|&j| j != i) {
                weights[j] = field.mul(weights[j], prime);
            }
        }
        weights[count] = field.neg(weights[count]);
        Self {
            field: *field,
            basis,
            weights,
        }
    }

    pub fn load_row(&self, prime: usize, words: &[u64], row: &mut [f64]) {
        if let Some(modulus) = self.field.narrow() {
            return modulus.centre_all(words, row);
        }
        let (channel, p) = (&self.basis.channels[prime], self.field.p);
        let (modulus, reciprocal) = (channel.field.p() as i64, channel.reciprocal);
        // The compiler vectorises this loop and those of `lift_by_quotients`.
        vectorize!(_simd => for (double, &word) in row.iter_mut().zip(words) {
            let centred = word.wrapping_sub(if word > p / 2 { p } else { 0 }) as i64;
            let multiple = to_integer(centred as f64 * reciprocal).wrapping_mul(modulus);
            *double = centred.wrapping_sub(multiple) as f64;
        });
    }

    /// Writes the centred residues of the first columns of a finished product to `out`, or with
    /// `add` adds them to it. A `modulus` for vectors needs at most three primes.
    pub fn lift(&self, modulus: Modulus, rows: &[f64], add: bool, out: &mut [f64]) {
        let weights = self.weights.map(|weight| modulus.centre(weight));
        let lift = match self.basis.channels.len() {
            1 => Basis::lift::<1>,
            2 => Basis::lift::<2>,
            _ => Basis::lift::<3>,
        };
        let target = (modulus, &weights[..]);
        let (whole, rest) = out.split_at_mut(out.len() / MOST_LANES * MOST_LANES);
        lift(self.basis, rows, target, add, whole);
        if !rest.is_empty() {
            let mut last = [0.0; MOST_LANES];
            last[..rest.len()].copy_from_slice(rest);
            lift(self.basis, &rows[whole.len()..], target, add, &mut last);
            rest.copy_from_slice(&last[..rest.len()]);
        }
    }

    /// The residues of the first columns of a finished product, for p below [`QUOTIENT_LIMIT`].
    ///
    /// With centred weights a sum is below 2^51 p in size, so doubles give its quotient by p with an
    /// error below 2. The remainder then follows from the lowest word of the sum.
    fn lift_by_quotients(&self, rows: &[f64], out: &mut [u64]) {
        const BLOCK: usize = 64;
        let (channels, length, p) = (&self.basis.channels, self.basis.length, self.field.p);
        let weights = self
            .weights
            .map(|w| w.wrapping_sub(if w > p / 2 { p } else { 0 }));
        let shares = weights.map(|weight| weight as i64 as f64 / p as f64);
        let term = |y: f64, weight: u64| (to_integer(y) as u64).wrapping_mul(weight);
        vectorize!(_simd => for (block, sums) in out.chunks_mut(BLOCK).enumerate() {
            let (mut wraps, mut quotients) = ([0.0; BLOCK], [0.0; BLOCK]);
            sums.fill(2 * p);
            for (i, channel) in channels.iter().enumerate() {
                let row = &rows[i * length + block * BLOCK..][..sums.len()];
                for k in 0..sums.len().min(BLOCK) {
                    sums[k] = sums[k].wrapping_add(term(row[k], weights[i]));
                    wraps[k] += row[k] * channel.reciprocal;
                    quotients[k] += row[k] * shares[i];
                }
            }
            let (weight, share) = (weights[channels.len()], shares[channels.len()]);
            for k in 0..sums.len().min(BLOCK) {
                let multiple = term(quotients[k] + to_integer(wraps[k]) as f64 * share, p);
                let x = sums[k].wrapping_add(term(wraps[k], weight)).wrapping_sub(multiple);
                let x = x.min(x.wrapping_sub(2 * p));
                sums[k] = x.min(x.wrapping_sub(p));
            }
        });
    }

    fn store_words(&self, rows: &[f64], out: &mut [u64]) {
        if let Some(modulus) = self.field.narrow() {
            let mut doubles = vec![0.0; out.len()];
            self.lift(modulus, rows, false, &mut doubles);
            return modulus.word_all(&doubles, out);
        }
        if self.field.p < QUOTIENT_LIMIT {
            return self.lift_by_quotients(rows, out);
        }
        let (channels, length) = (&self.basis.channels, self.basis.length);
        let term = |y: f64, weight: u64| i128::from(to_integer(y)) * i128::from(weight);
        for (column, out) in out.iter_mut().enumerate() {
            // A multiple of p makes every sum positive.
            let (mut sum, mut wraps) = (i128::from(self.field.p) << 54, 0.0);
            for (i, (channel, &weight)) in channels.iter().zip(&self.weights).enumerate() {
                let y = rows[i * length + column];
                (sum, wraps) = (sum + term(y, weight), wraps + y * channel.reciprocal);
            }
            sum += term(wraps, self.weights[channels.len()]);
            *out = self.field.reduce_u128(sum as u128);
        }
    }
}

impl Rns for WordRns {
    type Element = u64;

    fn basis(&self) -> &Basis {
        self.basis
    }

    fn load(&self, elements: &[u64], rows: &mut [f64]) {
        for i in 0..self.basis.channels.len() {
            self.load_row(i, elements, &mut rows[i * self.basis.length..]);
        }
    }

    fn store(&self, rows: &[f64], count: usize) -> Vec<u64> {
        let mut words = vec![0; count];
        self.store_words(rows, &mut words);
        words
    }

    fn reload(&self, source: &[f64], columns: Range<usize>, target: &mut [f64]) {
        let (source, count) = (&source[columns.start..], columns.len());
        let Some(modulus) = self.field.narrow() else {
            let words = self.store(source, count);
            return self.load(&words, target);
        };
        let columns = &mut target[..count.next_multiple_of(MOST_LANES)];
        self.lift(modulus, source, false, columns);
        for i in 1..self.basis.channels.len() {
            target.copy_within(..count, i * self.basis.length);
        }
    }
}
