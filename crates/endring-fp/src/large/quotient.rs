//! The ring (Z/q)\[x\]/(f), whose elements stay in a residue basis.

use std::sync::OnceLock;

use endring_simd::internal::{Buffer, WIDTH};
use itertools::izip;
use malachite::Natural;
use malachite::base::num::logic::traits::{BitAccess, SignificantBits};

use super::graeffe::reversed_power;
use super::ring::{PolynomialRing, SPARE_GROWTH};
use super::rns::{Form, LargeRns};
use crate::poly::trim;
use crate::rns::power::{Divisor, Rns, rows};

/// The most products that an element may be the sum of. A product of two such, with the multiple of
/// the modulus that is taken from it, is within the growth of the basis.
const MOST_TERMS: u32 = 1 << ((SPARE_GROWTH - 1) / 2);
/// The bits of an exponent that one product takes in.
const WINDOW: u64 = 4;

/// An element of a [`Quotient`].
#[derive(Clone)]
pub struct QuotientElement {
    /// The centred residues of the coefficients, a row for each prime.
    rows: Vec<f64>,
    /// The number of reduced elements that it is the sum of.
    terms: u32,
}

/// The polynomials modulo a monic one of positive degree.
pub struct Quotient<'a> {
    ring: &'a PolynomialRing,
    rns: &'a LargeRns,
    modulus: Vec<Natural>,
    /// The length of a row of an element.
    width: usize,
    divisor: OnceLock<Divisor>,
}

impl<'a> Quotient<'a> {
    /// The quotient of `ring` by the monic `modulus`.
    pub fn new(ring: &'a PolynomialRing, modulus: &[Natural]) -> Self {
        Self {
            ring,
            rns: ring.basis(modulus.len() - 1),
            modulus: modulus.to_vec(),
            width: (modulus.len() - 1).next_multiple_of(WIDTH),
            divisor: OnceLock::new(),
        }
    }

    /// The modulus.
    pub fn modulus(&self) -> &[Natural] {
        &self.modulus
    }

    /// The degree of the modulus.
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The element at the start of loaded rows of the basis.
    fn element(&self, loaded: &[f64]) -> QuotientElement {
        let mut rows = Vec::with_capacity(self.rns.one.len() * self.width);
        for row in loaded.chunks_exact(self.rns.basis.length) {
            rows.extend_from_slice(&row[..self.degree()]);
            rows.resize(rows.len().next_multiple_of(self.width), 0.0);
        }
        QuotientElement { rows, terms: 1 }
    }

    /// Runs `work` on `N` sets of rows of the basis, of no particular value.
    fn with_rows<const N: usize, R>(&self, work: impl FnOnce([&mut [f64]; N]) -> R) -> R {
        let size = self.rns.one.len() * self.rns.basis.length + WIDTH;
        Buffer::with_scratch(N * size, |scratch| {
            let mut sets = scratch.chunks_mut(size);
            work(std::array::from_fn(|_| sets.next().unwrap_or_default()))
        })
    }

    /// The class of a polynomial with reduced coefficients.
    pub fn load(&self, polynomial: &[Natural]) -> QuotientElement {
        let mut loaded = rows(&self.rns.basis);
        self.rns.load(
            &self.ring.field.poly_rem(polynomial, &self.modulus),
            &mut loaded,
        );
        self.element(&loaded)
    }

    /// The class of x.
    pub fn x(&self) -> QuotientElement {
        self.load(&[0_u32.into(), 1_u32.into()])
    }

    /// Writes the first `count` coefficients of 1 a as a finished product.
    fn times_one(&self, a: &QuotientElement, count: usize, product: &mut [f64]) {
        let (basis, width) = (&self.rns.basis, count.next_multiple_of(WIDTH));
        let rows = izip!(a.rows.chunks(self.width), product.chunks_mut(basis.length));
        for (channel, &one, (row, out)) in izip!(&basis.channels, &self.rns.finished_one, rows) {
            channel.modulus().scale_all(row, one, &mut out[..width]);
        }
    }

    /// The lowest `count` coefficients of the least polynomial of `a`, without leading zeros.
    pub fn store_low(&self, a: &QuotientElement, count: usize) -> Vec<Natural> {
        self.with_rows(|[product]| {
            self.times_one(a, count, product);
            trim(
                self.rns
                    .store_rows(product, self.rns.basis.length, count, Form::Montgomery),
            )
        })
    }

    /// The least polynomial of `a`.
    pub fn store(&self, a: &QuotientElement) -> Vec<Natural> {
        self.store_low(a, self.degree())
    }

    /// Whether a = b.
    pub fn equal(&self, a: &QuotientElement, b: &QuotientElement) -> bool {
        let difference = self.sub(a, b);
        self.store_low(&difference, 1).is_empty() && self.store(&difference).is_empty()
    }

    /// a + `sign` b.
    fn combine(&self, a: &QuotientElement, sign: f64, b: &QuotientElement) -> QuotientElement {
        let mut sum = QuotientElement {
            rows: a
                .rows
                .iter()
                .zip(&b.rows)
                .map(|(a, b)| a + sign * b)
                .collect(),
            terms: a.terms + b.terms,
        };
        for (channel, row) in izip!(&self.rns.basis.channels, sum.rows.chunks_mut(self.width)) {
            channel.modulus().reduce_all(row);
        }
        if sum.terms <= MOST_TERMS {
            return sum;
        }
        self.with_rows(|[product, reduced]| {
            self.times_one(&sum, self.degree(), product);
            self.reduce(product, reduced)
        })
    }

    /// The element that a finished product of less than the degree stands for.
    fn reduce(&self, product: &[f64], scratch: &mut [f64]) -> QuotientElement {
        self.rns.reload(product, 0..self.degree(), scratch);
        self.element(scratch)
    }

    /// a + b.
    pub fn add(&self, a: &QuotientElement, b: &QuotientElement) -> QuotientElement {
        self.combine(a, 1.0, b)
    }

    /// a - b.
    pub fn sub(&self, a: &QuotientElement, b: &QuotientElement) -> QuotientElement {
        self.combine(a, -1.0, b)
    }

    /// a b. It is quicker if they are the same reference.
    pub fn mul(&self, a: &QuotientElement, b: &QuotientElement) -> QuotientElement {
        let (rns, length) = (self.rns, self.rns.basis.length);
        let divisor =
            (self.divisor).get_or_init(|| Divisor::new(&self.ring.field, rns, &self.modulus));
        self.with_rows(|[product, work, remainder]| {
            for (i, (channel, row)) in
                izip!(&rns.basis.channels, product.chunks_mut(length)).enumerate()
            {
                let transform = |element: &QuotientElement, place: &mut [f64]| {
                    place[..self.width]
                        .copy_from_slice(&element.rows[i * self.width..][..self.width]);
                    channel.transform.forward(place, self.degree());
                };
                transform(a, row);
                let factor = (!std::ptr::eq(a, b)).then(|| transform(b, &mut work[..length]));
                channel.finish(row, factor.map(|()| &work[..length]));
            }
            divisor.divide(rns, product, work, remainder);
            self.reduce(remainder, work)
        })
    }

    /// a^`exponent`, by sliding windows.
    pub fn pow(&self, a: &QuotientElement, exponent: &Natural) -> QuotientElement {
        let (square, mut odd) = (self.mul(a, a), vec![a.clone()]);
        for k in 1..1 << (WINDOW - 1) {
            odd.push(self.mul(&odd[k - 1], &square));
        }
        let (mut power, mut end) = (self.load(&[1_u32.into()]), exponent.significant_bits());
        while end > 0 {
            let is_set = |bit: &u64| exponent.get_bit(*bit);
            let start = (end.saturating_sub(WINDOW)..end)
                .find(is_set)
                .filter(|_| is_set(&(end - 1)));
            let mut window = 0;
            for bit in (start.unwrap_or(end - 1)..end).rev() {
                (power, window, end) = (
                    self.mul(&power, &power),
                    2 * window + usize::from(is_set(&bit)),
                    bit,
                );
            }
            if window > 0 {
                power = self.mul(&power, &odd[window / 2]);
            }
        }
        power
    }

    /// x^`exponent`. It holds a transform for each bit of the exponent.
    pub fn power_of_x(&self, exponent: &Natural) -> QuotientElement {
        let mut power = self.element(&reversed_power(
            self.ring,
            self.rns,
            exponent,
            &self.modulus,
        ));
        for row in power.rows.chunks_mut(self.width) {
            row[..self.degree()].reverse();
        }
        power
    }
}

/// The map g(x) → g(a) for a fixed element a of a [`Quotient`], by the method of Brent and Kung.
pub struct Substitution<'a> {
    ring: &'a Quotient<'a>,
    /// The rows of the first powers of a, one element after another.
    powers: Vec<f64>,
    /// The next power.
    giant: QuotientElement,
}

impl<'a> Substitution<'a> {
    /// The number of powers that are kept suits so many `uses`.
    pub fn new(ring: &'a Quotient<'a>, a: &QuotientElement, uses: usize) -> Self {
        let (mut powers, mut giant) = (ring.load(&[1_u32.into()]).rows, a.clone());
        for _ in 1..(ring.degree() * uses).isqrt().min(ring.degree()) {
            powers.extend_from_slice(&giant.rows);
            giant = ring.mul(&giant, a);
        }
        Self {
            ring,
            powers,
            giant,
        }
    }

    /// g(a), for the least polynomial of `g`.
    pub fn apply(&self, g: &QuotientElement) -> QuotientElement {
        let (ring, size) = (self.ring, g.rows.len());
        let (basis, width, count) = (&ring.rns.basis, ring.width, self.powers.len() / size);
        let block = |start: usize| {
            ring.with_rows(|[product, sum]| {
                let rows = izip!(
                    &basis.channels,
                    g.rows.chunks(width),
                    product.chunks_mut(basis.length)
                );
                for (i, (channel, scalars, out)) in rows.enumerate() {
                    let (modulus, sum) = (channel.modulus(), &mut sum[..width]);
                    let scalars = &scalars[start..ring.degree().min(start + count)];
                    sum.fill(0.0);
                    modulus.add_rows(scalars, &self.powers[i * width..], size, sum);
                    modulus.scale_all(sum, channel.scale(1), &mut out[..width]);
                }
                ring.reduce(product, sum)
            })
        };
        let mut starts = (0..ring.degree()).step_by(count).rev();
        let top = block(starts.next().unwrap_or(0));
        starts.fold(top, |total, start| {
            ring.add(&ring.mul(&total, &self.giant), &block(start))
        })
    }
}
