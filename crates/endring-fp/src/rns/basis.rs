//! Integer polynomials as residues modulo several transform primes.
//!
//! Products leave the inverse transform as y_i = c (M / P_i)^-1 mod P_i, where M is the product of
//! the primes P_i. Then c = sum y_i M / P_i - k M, where k is the integer nearest to sum y_i / P_i
//! (Bernstein and Sorenson, "Modular exponentiation via the explicit Chinese remainder theorem").
//! A basis is made large enough that |c| < 0.45 M, and the sum for k is within 2^-20 of its value.

use endring_simd::Transform;
use endring_simd::internal::{Backend, Lanes, Modulus, Simd, vectorize};
use malachite::base::num::factorization::traits::IsPrime;

use crate::word::Fp;

/// The shortest product: half of it is still a transform.
pub(crate) const MIN_LENGTH: usize = 32;

/// The bits that M has beyond twice a coefficient.
pub(crate) const SPARE_BITS: f64 = 0.16;

/// The primes below `2^bits` that are 1 modulo `step`, descending.
pub(crate) fn transform_primes(bits: u32, step: u64) -> impl Iterator<Item = Fp> {
    let candidates = (1..(1 << bits) / step).rev().map(move |k| k * step + 1);
    candidates.filter(IsPrime::is_prime).map(Fp::new_unchecked)
}

/// One prime of a [`Basis`].
#[derive(Debug)]
pub(crate) struct Channel {
    pub field: Fp,
    /// 1 / P.
    pub reciprocal: f64,
    pub transform: Transform,
    /// The inverse of M / P, over the length of the basis.
    scale: u64,
    length: usize,
}

/// Transform primes, with tables for one length and its half.
#[derive(Debug)]
pub(crate) struct Basis {
    pub channels: Vec<Channel>,
    pub length: usize,
}

impl Channel {
    pub fn modulus(&self) -> Modulus {
        Modulus(self.field.p())
    }

    /// The centred factor that takes the inverse of a transform of this `length` to the y_i. For the
    /// length 1, it takes residues there.
    pub fn scale(&self, length: usize) -> f64 {
        let ratio = 1 << (self.length.ilog2() - length.ilog2());
        self.modulus().centre(self.field.mul(self.scale, ratio))
    }

    /// From two transforms, or one to be squared, to the y_i of their cyclic product.
    pub fn finish(&self, row: &mut [f64], factor: Option<&[f64]>) {
        self.modulus()
            .multiply_all(row, factor, self.scale(row.len()));
        self.transform.inverse(row);
    }
}

impl Basis {
    pub fn new(backend: Backend, primes: &[Fp], length: usize) -> Self {
        let channel = |field: &Fp| {
            let others = primes.iter().filter(|other| *other != field);
            let cofactor = others.fold(length as u64, |c, other| {
                field.mul(c, field.reduce(other.p()))
            });
            Channel {
                field: *field,
                reciprocal: 1.0 / field.p() as f64,
                transform: Transform::on(backend, Modulus(field.p()), length),
                scale: field.inv(cofactor),
                length,
            }
        };
        Self {
            channels: primes.iter().map(channel).collect(),
            length,
        }
    }

    /// Each channel with its row.
    pub fn rows<'a>(&self, rows: &'a mut [f64]) -> impl Iterator<Item = (&Channel, &'a mut [f64])> {
        self.channels.iter().zip(rows.chunks_mut(self.length))
    }

    /// Writes the centred residues of the c modulo `target`, for a basis of `COUNT` <= 4 primes, or
    /// with `add` adds them to `out`, which is whole vectors long. `weights` are the M / P_i and then
    /// -M, centred modulo `target`.
    pub fn lift<const COUNT: usize>(
        &self,
        rows: &[f64],
        (target, weights): (Modulus, &[f64]),
        add: bool,
        out: &mut [f64],
    ) {
        vectorize!(simd => {
            let (m, lanes) = (target.on(simd), simd.lanes());
            let (zero, whole) = (m.splat(-0.0), m.splat(weights[COUNT]));
            let mut parts = [(rows, zero, zero); COUNT];
            for (i, part) in parts.iter_mut().enumerate() {
                let row = &rows[i * self.length..][..out.len()];
                *part = (row, m.splat(self.channels[i].reciprocal), m.splat(weights[i]));
            }
            for (at, out) in out.chunks_exact_mut(lanes).enumerate() {
                let (mut wraps, mut sum) = (zero, if add { simd.load(out) } else { zero });
                for (row, reciprocal, weight) in parts {
                    let y = simd.load(&row[at * lanes..]);
                    wraps = simd.mul_add(y, reciprocal, wraps);
                    sum = m.add(sum, m.mul(y, weight));
                }
                simd.store(m.reduce(simd.mul_add(simd.round(wraps), whole, sum)), out);
            }
        });
    }
}
