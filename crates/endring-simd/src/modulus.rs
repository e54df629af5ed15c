//! Lists of residues for one modulus.

use std::hint::select_unpredictable;
use std::iter::zip;

use bytemuck::cast_slice;
use endring_core::{Error, Result};

use crate::backend::{MOST_LANES, Simd, to_double, to_integer};
use crate::buffer::Buffer;
use crate::lanes::Lanes;
use crate::moduli::{MODULUS_BITS, Moduli, capacity};
use crate::vectorize;

/// The products `a[i] b[i]` modulo `modulus`.
///
/// # Errors
///
/// Unless 2 ≤ `modulus` < 2⁴⁹, the lists have one length, and their entries are below `modulus`.
pub fn pointwise_product(a: &[u64], b: &[u64], modulus: u64) -> Result<Vec<u64>> {
    let modulus = Modulus::checked(modulus)?;
    if a.len() != b.len() {
        return Err(Error::invalid("the two lists differ in length"));
    }
    let length = a.len().next_multiple_of(MOST_LANES);
    let (mut x, y) = (modulus.read(a, length)?, modulus.read(b, length)?);
    modulus.multiply_all(&mut x, Some(&y), 1.0);
    Ok(x[..a.len()].iter().map(|&x| modulus.word(x)).collect())
}

/// A modulus from 2 to twice 2^[`MODULUS_BITS`].
#[derive(Clone, Copy, Debug)]
pub struct Modulus(pub u64);

impl Modulus {
    pub(crate) fn checked(p: u64) -> Result<Self> {
        match p {
            0 | 1 => Err(Error::invalid("the modulus must be at least 2")),
            _ if p >> MODULUS_BITS == 0 => Ok(Self(p)),
            _ => Err(Error::limit("vectors take moduli below 2^49")),
        }
    }

    /// A caller's `words`, centred and padded with zeros to `length`.
    pub(crate) fn read(self, words: &[u64], length: usize) -> Result<Buffer> {
        if let Some(word) = words.iter().find(|&&word| word >= self.0) {
            let p = self.0;
            return Err(Error::invalid(format!("{word} is not reduced modulo {p}")));
        }
        let mut doubles = Buffer::zeros(length);
        self.centre_all(words, &mut doubles);
        Ok(doubles)
    }

    /// The modulus in every lane.
    #[inline(always)]
    pub fn on<S: Simd>(self, simd: S) -> Moduli<S> {
        Moduli::single(simd, self.0)
    }

    /// How many products of centred residues a sum can take.
    #[inline(always)]
    pub fn terms(self) -> usize {
        capacity(2 * self.0.ilog2()).0
    }

    /// The centred form of a residue in [0, p).
    #[inline(always)]
    pub fn centre(self, a: u64) -> f64 {
        to_double(a as i64 - select_unpredictable(a as i64 > self.0 as i64 / 2, self.0 as i64, 0))
    }

    /// The form in [0, p) of a residue below p in size.
    #[inline(always)]
    pub fn word(self, a: f64) -> u64 {
        (to_integer(a) + select_unpredictable(a < 0.0, self.0 as i64, 0)) as u64
    }

    /// Writes centred forms of all the `words` at the start of `doubles`. The compiler vectorises it.
    pub fn centre_all(self, words: &[u64], doubles: &mut [f64]) {
        vectorize!(_simd => for (place, &word) in zip(&mut doubles[..words.len()], words) {
            *place = self.centre(word);
        });
    }

    /// Fills `words` from the start of `doubles`, which are below p in size.
    pub fn word_all(self, doubles: &[f64], words: &mut [u64]) {
        vectorize!(_simd => for (&double, place) in zip(&doubles[..words.len()], words) {
            *place = self.word(double);
        });
    }

    /// Replaces `values`, which are below 2^52 in size, by their centred residues.
    pub fn reduce_all(self, values: &mut [f64]) {
        vectorize!(simd => {
            let (m, mut places) = (self.on(simd), values.chunks_exact_mut(simd.lanes()));
            for place in &mut places {
                simd.store(m.reduce(simd.load(place)), place);
            }
            for place in places.into_remainder() {
                *place = cast_slice(&[m.reduce(m.splat(*place))])[0];
            }
        });
    }

    /// Fills `out`, which is whole vectors long, with the centred products of `values`, which are
    /// within 2^50, and a centred `factor`.
    pub fn scale_all(self, values: &[f64], factor: f64, out: &mut [f64]) {
        vectorize!(simd => {
            let (m, lanes, factor) = (self.on(simd), simd.lanes(), simd.splat(factor));
            for (place, value) in out.chunks_exact_mut(lanes).zip(values.chunks_exact(lanes)) {
                simd.store(m.reduce(m.mul(simd.load(value), factor)), place);
            }
        });
    }

    /// Multiplies `values`, which are whole vectors long and within 2p, by a centred `scale` and by
    /// such `factors` or by themselves. The products are within 0.66 p.
    pub fn multiply_all(self, values: &mut [f64], factors: Option<&[f64]>, scale: f64) {
        vectorize!(simd => {
            let (m, lanes, scale) = (self.on(simd), simd.lanes(), simd.splat(scale));
            let places = values.chunks_exact_mut(lanes);
            match factors {
                Some(factors) => for (a, b) in places.zip(factors.chunks_exact(lanes)) {
                    simd.store(m.mul(m.mul(simd.load(a), scale), simd.load(b)), a);
                },
                None => for a in places {
                    simd.store(m.mul(m.mul(simd.load(a), scale), simd.load(a)), a);
                },
            }
        });
    }
}
