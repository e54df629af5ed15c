//! Polynomials modulo one large number, on residue bases that are kept from one product to the next.

use std::sync::{Mutex, OnceLock};

use endring_core::internal::{lock, parallel};
use endring_simd::internal::{Buffer, Lanes, Simd, WIDTH, vectorize};
use malachite::Natural;

use super::field::Fq;
use super::rns::{Form, LargeRns};
use crate::rns::basis::{Channel, MIN_LENGTH};

/// A basis takes sums of its length times 2^`SPARE_GROWTH` products of reduced coefficients.
pub(super) const SPARE_GROWTH: u32 = 5;
/// A factor is cut into at most so many blocks. That keeps the transforms short and nearly full.
const MOST_BLOCKS: usize = 12;
/// A factor of up to this length is one block.
const LEAST_BLOCK: usize = 128;
/// From this length of a block, the primes are spread over threads.
const PARALLEL_BLOCK: usize = 512;

/// The polynomials over Z/q, for an odd q > 1. The first product of each length sets up a basis,
/// which takes as long as a few dozen short products.
pub struct PolynomialRing {
    /// Nothing here divides, so q need not be prime.
    pub(super) field: Fq,
    /// By the logarithm of the length.
    bases: [OnceLock<LargeRns>; usize::BITS as usize],
    /// Long buffers that are not in use. Fresh pages cost more than the work on them.
    spare: Mutex<Vec<Buffer>>,
}

impl PolynomialRing {
    /// The ring for the odd `modulus`.
    pub fn new(modulus: &Natural) -> Self {
        Self {
            field: Fq { q: modulus.clone() },
            bases: std::array::from_fn(|_| OnceLock::new()),
            spare: Mutex::default(),
        }
    }

    /// The basis for products of two polynomials with so many `terms`.
    pub(super) fn basis(&self, terms: usize) -> &LargeRns {
        let length = (2 * terms).next_power_of_two().max(MIN_LENGTH);
        let growth = f64::from(length.ilog2() + SPARE_GROWTH);
        self.bases[length.ilog2() as usize]
            .get_or_init(|| LargeRns::new(&self.field, length, growth))
    }

    /// Runs `work` on `length` doubles of no particular value.
    pub(super) fn with_buffer<R>(&self, length: usize, work: impl FnOnce(&mut [f64]) -> R) -> R {
        let spare = || lock(&self.spare);
        let kept = spare().pop().filter(|buffer| buffer.len() >= length);
        // Pages are not touched until they are needed, so there is room to grow.
        let mut buffer = kept.unwrap_or_else(|| Buffer::zeros(2 * length));
        let result = work(&mut buffer[..length]);
        spare().push(buffer);
        result
    }

    /// Exactly `length` coefficients of a b, for reduced coefficients.
    pub fn product(&self, a: &[Natural], b: &[Natural], length: usize) -> Vec<Natural> {
        let square = std::ptr::eq(a, b);
        let [a, b] = [a, b].map(|factor| &factor[..length.min(factor.len())]);
        let longer = a.len().max(b.len());
        let rns = self.basis(longer.div_ceil(MOST_BLOCKS).max(longer.min(LEAST_BLOCK)));
        let (channels, block) = (&rns.basis.channels, rns.basis.length / 2);
        let count = length.min((a.len() + b.len()).saturating_sub(1));
        let stride = count.max(1).next_multiple_of(block);
        let factors = [a, b].into_iter().take(2 - usize::from(square));
        let factors: Vec<_> = factors
            .map(|factor| (rns.digits(factor), factor.len()))
            .collect();
        let product = |(prime, row): (usize, &mut [f64])| {
            let blocks = |terms: usize| terms.div_ceil(block) * 2 * block;
            let room: usize = factors.iter().map(|factor| blocks(factor.1)).sum();
            Buffer::with_scratch(room + 2 * block, |scratch| {
                let (transforms, sum) = scratch.split_at_mut(room);
                let mut places = transforms.chunks_mut(2 * block);
                for (digits, terms) in &factors {
                    for (start, place) in (0..*terms).step_by(block).zip(&mut places) {
                        let used = block.min(terms - start);
                        rns.load_row(
                            prime,
                            digits,
                            start,
                            &mut place[..used.next_multiple_of(WIDTH)],
                        );
                        channels[prime].transform.forward(place, used);
                    }
                }
                let (first, rest) = transforms.split_at(blocks(a.len()));
                let factors = [first, if square { first } else { rest }];
                multiply_blocks(&channels[prime], factors, sum, row);
            });
        };
        let mut terms = self.with_buffer(channels.len() * stride, |rows| {
            let grain = parallel::grain_if(block >= PARALLEL_BLOCK);
            parallel::map(rows.chunks_mut(stride).enumerate(), grain, product);
            rns.store_rows(rows, stride, count, Form::Plain)
        });
        terms.resize(length, Natural::default());
        terms
    }
}

/// Fills `row` with the finished product of two lists of transformed blocks, each as long as `sum`.
fn multiply_blocks(channel: &Channel, [a, b]: [&[f64]; 2], sum: &mut [f64], row: &mut [f64]) {
    let (size, scale) = (sum.len(), channel.scale(sum.len()));
    row[..size / 2].fill(0.0);
    for k in 0..row.len() / (size / 2) {
        let indices = (k + 1).saturating_sub(b.len() / size)..(k + 1).min(a.len() / size);
        vectorize!(simd => {
            let m = channel.modulus().on(simd);
            for (at, place) in sum.chunks_exact_mut(simd.lanes()).enumerate() {
                let (at, mut total) = (at * simd.lanes(), m.zero());
                for i in indices.clone() {
                    let (x, y) = (&a[i * size + at..], &b[(k - i) * size + at..]);
                    total = m.add(total, m.mul(simd.load(x), simd.load(y)));
                }
                simd.store(m.mul(total, m.splat(scale)), place);
            }
        });
        channel.transform.inverse(sum);
        let (own, next) = row[k * size / 2..].split_at_mut(size / 2);
        own.iter_mut()
            .zip(&*sum)
            .for_each(|(term, low)| *term += low);
        if let Some(next) = next.get_mut(..size / 2) {
            next.copy_from_slice(&sum[size / 2..]);
        }
    }
}
