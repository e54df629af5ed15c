//! Reduction modulo a large q inside a residue basis.
//!
//! The primes are split into a lower and an upper half, with the products R and S, and an element a
//! is held as a small integer congruent to R a. For a product c, the lower primes give a t with
//! t q = -c modulo R, and then r = (c + t q) / R stands for the product of the elements. One matrix
//! takes t to the upper primes and a second takes r back, so a whole polynomial is reduced by two
//! vectorised matrix products, and no big integer is formed (Bajard, Didier and Kornerup, "An RNS
//! Montgomery modular multiplication algorithm").
//!
//! With k lower primes, |t| <= 0.51 k R. If the factors are at most k q in size, then so is r, given
//! that R >= 4 k q 2^growth. And S >= 4 k q determines r.

use std::ops::Range;
use std::sync::OnceLock;

use endring_core::internal::parallel;
use endring_crt::internal::{bit_fields, natural_mod, product};
use endring_simd::internal::{Backend, Buffer, PANEL_SIZE, Simd, WIDTH, to_integer, vectorize};
use itertools::{Itertools, izip};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{DivExact, ModPowerOf2Inverse};

use super::field::Fq;
use crate::rns::basis::{Basis, Channel, transform_primes};
use crate::rns::power::Rns;
use crate::word::Fp;

/// Primes of this size let a sum take 62 products between reductions.
pub(super) const PRIME_BITS: u32 = 47;
/// A matrix product is spread over threads from this many terms.
const PARALLEL_TERMS: usize = 1 << 21;
/// An integer is loaded as digits of this size, which is that of a centred residue.
const DIGIT_BITS: usize = PRIME_BITS as usize - 1;
/// The columns of a long polynomial that are stored at a time.
const STORED_COLUMNS: usize = 256;

/// How the factors of a product were loaded.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// As R a.
    Montgomery,
    /// As they are.
    Plain,
}

/// What a reduction does at one prime. All numbers are centred residues.
struct Row {
    /// At a lower prime P it takes y to the coefficient u of R / P in t. At an upper one it takes
    /// z, the coefficient of S / P in r, to r.
    factor: f64,
    /// At a lower prime, the S / P and then -S. At an upper one, what each u adds to z.
    weights: Vec<f64>,
    /// The powers of the base of the digits.
    places: Vec<f64>,
}

/// The integers modulo an odd q on a basis.
pub(super) struct LargeRns {
    field: Fq,
    pub basis: Basis,
    /// The number of lower primes.
    lower: usize,
    rows: Vec<Row>,
    /// R modulo q.
    radix: Natural,
    /// S.
    upper_product: Natural,
    /// The loaded 1 at each prime,
    pub one: Vec<f64>,
    /// and the factor that multiplies by it and gives a finished product.
    pub finished_one: Vec<f64>,
    /// For each [`Form`], the limbs of what each z and k adds to an element, and of a constant.
    limbs: [OnceLock<Vec<u64>>; 2],
}

impl LargeRns {
    /// For coefficients up to `2^growth` times the square of a reduced one.
    pub fn new(field: &Fq, length: usize, growth: f64) -> Self {
        let mut supply = transform_primes(PRIME_BITS, length as u64)
            .filter(|f| natural_mod(&field.q, f.p()) != 0);
        let mut take = |bits: &dyn Fn(usize) -> f64| {
            let (mut primes, mut capacity) = (Vec::new(), 0.0);
            while capacity <= bits(primes.len().max(1))
                && let Some(prime) = supply.next()
            {
                primes.push(prime);
                capacity += (prime.p() as f64).log2();
            }
            primes
        };
        let reduced = |count: usize| (field.bits() + 2) as f64 + (count as f64).log2();
        let lower = take(&|count| reduced(count) + growth);
        let upper = take(&|_| reduced(lower.len()));
        let basis = Basis::new(Backend::current(), &[&lower[..], &upper].concat(), length);

        let words = |primes: &[Fp]| primes.iter().map(Fp::p).collect_vec();
        let (lower_words, upper_words) = (words(&lower), words(&upper));
        let row = |(at, channel): (usize, &Channel)| {
            let (f, is_lower) = (&channel.field, at < lower.len());
            let q = f.reduce_natural(&field.q);
            let others = upper_words.iter().filter(|&&p| p != f.p());
            let cofactor = others.fold(1, |all, &p| f.mul(all, f.reduce(p)));
            let opposite = if is_lower { &upper_words } else { &lower_words };
            let mut inverses = opposite.iter().map(|&p| f.reduce(p)).collect_vec();
            f.batch_inv(&mut inverses);
            let (factor, scale) = if is_lower {
                inverses.push(f.neg(1));
                (f.neg(f.div(cofactor, q)), cofactor)
            } else {
                (cofactor, f.div(q, cofactor))
            };
            let centre = |x: u64| channel.modulus().centre(x);
            let base = f.reduce(1 << DIGIT_BITS);
            let places = std::iter::successors(Some(1), |&x| Some(f.mul(x, base)));
            Row {
                places: places
                    .take((field.bits() as usize).div_ceil(DIGIT_BITS))
                    .map(centre)
                    .collect(),
                factor: centre(factor),
                weights: inverses.iter().map(|&x| centre(f.mul(x, scale))).collect(),
            }
        };
        let radix = product(&lower_words) % &field.q;
        let one = |channel: &Channel, scale: f64| {
            let (f, modulus) = (&channel.field, channel.modulus());
            modulus.centre(f.mul(f.reduce_natural(&radix), modulus.word(scale)))
        };
        Self {
            field: field.clone(),
            one: basis.channels.iter().map(|c| one(c, 1.0)).collect(),
            finished_one: basis.channels.iter().map(|c| one(c, c.scale(1))).collect(),
            limbs: Default::default(),
            lower: lower.len(),
            rows: basis.channels.iter().enumerate().map(row).collect(),
            basis,
            radix,
            upper_product: product(&upper_words),
        }
    }

    /// For `width` columns from the start of `source`, a row for each prime: the u and then the z.
    /// A last row holds the k for which r = Σ z S / P - k S.
    fn divide(&self, (source, stride): (&[f64], usize), width: usize, panel: &mut [f64]) {
        let (channels, upper) = self.basis.channels.split_at(self.lower);
        let (multiples, rest) = panel.split_at_mut(self.lower * width);
        let (quotients, last) = rest.split_at_mut(upper.len() * width);
        let mut inputs = source.chunks(stride).zip(&self.rows);
        for (channel, u, (y, row)) in izip!(channels, multiples.chunks_mut(width), &mut inputs) {
            channel.modulus().scale_all(y, row.factor, u);
        }
        for (channel, z, (y, row)) in izip!(upper, quotients.chunks_mut(width), inputs) {
            z.copy_from_slice(&y[..width]);
            channel
                .modulus()
                .add_rows(&row.weights, multiples, width, z);
        }
        vectorize!(simd => for (i, k) in last.chunks_exact_mut(simd.lanes()).enumerate() {
            let mut sum = simd.splat(0.0);
            for (j, channel) in upper.iter().enumerate() {
                let z = simd.load(&quotients[j * width + i * simd.lanes()..]);
                sum = simd.mul_add(z, simd.splat(channel.reciprocal), sum);
            }
            simd.store(simd.round(sum), k);
        });
    }

    /// The digits of reduced `integers`, a row for each place.
    pub fn digits(&self, integers: &[Natural]) -> Buffer {
        let width = integers.len().next_multiple_of(WIDTH);
        let mut digits = Buffer::zeros(self.rows[0].places.len() * width);
        for (column, integer) in integers.iter().enumerate() {
            for (place, digit) in bit_fields(integer, DIGIT_BITS).enumerate() {
                digits[place * width + column] = digit as i64 as f64;
            }
        }
        digits
    }

    /// Fills `row` with the residues at one `prime` of the integers from `start` on.
    pub fn load_row(&self, prime: usize, digits: &[f64], start: usize, row: &mut [f64]) {
        let (places, modulus) = (
            &self.rows[prime].places,
            self.basis.channels[prime].modulus(),
        );
        row.fill(0.0);
        modulus.add_rows(places, &digits[start..], digits.len() / places.len(), row);
    }

    /// The weights of z + 2^[`PRIME_BITS`] and of k likewise, and the constant that makes up for
    /// those offsets. Each is times 2^64.
    fn limbs(&self, form: Form) -> &[u64] {
        self.limbs[form as usize].get_or_init(|| {
            let (field, whole) = (&self.field, &self.upper_product);
            let scale = match form {
                Form::Montgomery => field.inv(&self.radix),
                Form::Plain => self.radix.clone(),
            } << 64_u32;
            let upper = self.basis.channels[self.lower..].iter();
            let cofactors = upper.map(|channel| whole.div_exact(Natural::from(channel.field.p())));
            let mut weights = cofactors.map(|c| field.mul(&c, &scale)).collect_vec();
            weights.push(field.neg(&field.mul(whole, &scale)));
            weights.push(field.neg(&field.scale(&weights.iter().sum(), 1 << PRIME_BITS)));
            let size = field.q.limb_count() as usize;
            let padded = weights
                .iter()
                .flat_map(|w| w.limbs().pad_using(size, |_| 0));
            padded.collect()
        })
    }

    /// The elements that the first `count` columns of a finished product stand for. Its `rows` start
    /// `stride` apart.
    pub fn store_rows(
        &self,
        rows: &[f64],
        stride: usize,
        count: usize,
        form: Form,
    ) -> Vec<Natural> {
        let (q, limbs) = (self.field.q.as_limbs_asc(), self.limbs(form));
        let (weights, constant) = limbs.split_at(limbs.len() - q.len());
        let factor = q[0].mod_power_of_2_inverse(64).unwrap_or(0).wrapping_neg();
        let store = |start: usize| {
            let count = STORED_COLUMNS.min(count - start);
            let width = count.next_multiple_of(WIDTH);
            Buffer::with_scratch((self.rows.len() + 1) * width, |panel| {
                self.divide((&rows[start..], stride), width, panel);
                let mut sum = vec![0; q.len() + 2];
                let element = |column: usize| {
                    sum[..q.len()].copy_from_slice(constant);
                    sum[q.len()..].fill(0);
                    let terms = panel[self.lower * width + column..].iter().step_by(width);
                    for (&z, weight) in terms.zip(weights.chunks(q.len())) {
                        add_multiple(&mut sum, weight, (to_integer(z) + (1 << PRIME_BITS)) as u64);
                    }
                    // Montgomery's division by 2^64 leaves less than 2q, unless there are over 2^16 primes.
                    let multiple = sum[0].wrapping_mul(factor);
                    add_multiple(&mut sum, q, multiple);
                    let mut element = Natural::from_limbs_asc(&sum[1..]);
                    while element >= self.field.q {
                        element -= &self.field.q;
                    }
                    element
                };
                (0..count).map(element).collect_vec()
            })
        };
        let grain = parallel::grain_if(count > 4 * STORED_COLUMNS);
        itertools::concat(parallel::map(
            (0..count).step_by(STORED_COLUMNS),
            grain,
            store,
        ))
    }

    /// Writes the rows of the reduced coefficients, `width` long, to `reduced`.
    fn reduce(&self, source: &[f64], reduced: &mut [f64]) {
        let width = reduced.len() / self.rows.len();
        Buffer::with_scratch(reduced.len() + width, |panel| {
            self.divide((source, self.basis.length), width, panel);
            let rows = izip!(&self.basis.channels, &self.rows, reduced.chunks_mut(width));
            for (at, (channel, row, r)) in rows.enumerate() {
                if at < self.lower {
                    r.fill(0.0);
                    let quotients = &panel[self.lower * width..];
                    channel
                        .modulus()
                        .add_rows(&row.weights, quotients, width, r);
                } else {
                    channel
                        .modulus()
                        .scale_all(&panel[at * width..], row.factor, r);
                }
            }
        });
    }
}

/// Adds `factor` times `limbs` to `sum`, which has two limbs more.
#[inline]
fn add_multiple(sum: &mut [u64], limbs: &[u64], factor: u64) {
    let (mut carry, (low, high)) = (0, sum.split_at_mut(limbs.len()));
    for (place, limb) in low.iter_mut().zip(limbs) {
        (*place, carry) = limb.carrying_mul_add(factor, *place, carry);
    }
    let overflow;
    (high[0], overflow) = high[0].overflowing_add(carry);
    high[1] += u64::from(overflow);
}

impl Rns for LargeRns {
    type Element = Natural;

    fn basis(&self) -> &Basis {
        &self.basis
    }

    fn load(&self, elements: &[Natural], rows: &mut [f64]) {
        let scaled = elements.iter().map(|a| self.field.mul(a, &self.radix));
        self.load_integers(&scaled.collect_vec(), rows);
    }

    fn load_integers(&self, integers: &[Natural], rows: &mut [f64]) {
        let (digits, width) = (
            self.digits(integers),
            integers.len().next_multiple_of(WIDTH),
        );
        for (prime, row) in rows.chunks_exact_mut(self.basis.length).enumerate() {
            self.load_row(prime, &digits, 0, &mut row[..width]);
        }
    }

    fn store(&self, rows: &[f64], count: usize) -> Vec<Natural> {
        self.store_rows(rows, self.basis.length, count, Form::Montgomery)
    }

    fn reload(&self, source: &[f64], columns: Range<usize>, target: &mut [f64]) {
        let (count, total) = (self.rows.len(), columns.len().next_multiple_of(WIDTH));
        let step = (PANEL_SIZE / self.lower / WIDTH).max(1) * WIDTH;
        Buffer::with_scratch(count * total, |panels| {
            let reduce = |(i, panel): (usize, &mut [f64])| {
                self.reduce(&source[columns.start + i * step..], panel);
            };
            let grain = parallel::grain_if(count * count * total >= 2 * PARALLEL_TERMS);
            parallel::map(panels.chunks_mut(count * step).enumerate(), grain, reduce);
            for (i, panel) in panels.chunks(count * step).enumerate() {
                let parts = panel.chunks(panel.len() / count);
                for (row, part) in target.chunks_mut(self.basis.length).zip(parts) {
                    row[i * step..][..part.len()].copy_from_slice(part);
                }
            }
        });
    }
}
