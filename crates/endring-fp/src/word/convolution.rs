//! Products of polynomials over a word-size field: schoolbook sums for a short factor, and
//! otherwise transforms.

use std::iter::zip;

use endring_simd::internal::{Buffer, Modulus, WIDTH};

use super::field::Fp;
use super::rns::{WordRns, prime_count};
use crate::rns::basis::MIN_LENGTH;
use crate::rns::power::Rns;

/// Products of fewer terms than this are not worth vectorising.
const SCALAR_TERMS: usize = 100;

/// How coefficients are held: as centred doubles if p is small enough for vectors, or as words.
pub(super) trait Coefficient: bytemuck::Pod + Default {
    /// Schoolbook sums win while the harmonic mean of the two lengths is below this, for each
    /// transform prime.
    const SCHOOLBOOK_LENGTH: usize;
    const ONE: Self;

    /// Adds `source` to `target`. Doubles are left unreduced.
    fn add(field: &Fp, target: &mut [Self], source: &[Self]);
    fn negate(self, field: &Fp) -> Self;
    fn add_schoolbook(field: &Fp, short: &[Self], long: &[Self], out: &mut [Self]);
    fn load(rns: &WordRns, prime: usize, source: &[Self], row: &mut [f64]);
    /// Adds the first columns of a finished product to `out`.
    fn add_lift(field: &Fp, rns: &WordRns, rows: &[f64], out: &mut [Self]);
    fn reduce(field: &Fp, values: &mut [Self]);
}

impl Coefficient for f64 {
    const SCHOOLBOOK_LENGTH: usize = 48;
    const ONE: f64 = 1.0;

    fn add(_: &Fp, target: &mut [f64], source: &[f64]) {
        zip(target, source).for_each(|(t, s)| *t += s);
    }

    fn negate(self, _: &Fp) -> f64 {
        -self
    }

    fn add_schoolbook(field: &Fp, short: &[f64], long: &[f64], out: &mut [f64]) {
        let columns = out.len().next_multiple_of(WIDTH);
        Buffer::with_scratch(columns + long.len() + 2 * WIDTH, |scratch| {
            scratch.fill(0.0);
            let (sums, padded) = scratch.split_at_mut(columns);
            sums[..out.len()].copy_from_slice(out);
            padded[WIDTH..][..long.len()].copy_from_slice(long);
            Modulus(field.p).add_product(short, padded, sums);
            out.copy_from_slice(&sums[..out.len()]);
        });
    }

    fn load(_: &WordRns, _: usize, source: &[f64], row: &mut [f64]) {
        row[..source.len()].copy_from_slice(source);
    }

    fn add_lift(field: &Fp, rns: &WordRns, rows: &[f64], out: &mut [f64]) {
        rns.lift(Modulus(field.p), rows, true, out);
    }

    fn reduce(field: &Fp, values: &mut [f64]) {
        Modulus(field.p).reduce_all(values);
    }
}

impl Coefficient for u64 {
    const SCHOOLBOOK_LENGTH: usize = 18;
    const ONE: u64 = 1;

    fn add(field: &Fp, target: &mut [u64], source: &[u64]) {
        zip(target, source).for_each(|(t, &s)| *t = field.add(*t, s));
    }

    fn negate(self, field: &Fp) -> u64 {
        field.neg(self)
    }

    #[inline(always)]
    fn add_schoolbook(field: &Fp, a: &[u64], b: &[u64], out: &mut [u64]) {
        for (k, out) in out.iter_mut().enumerate().take(a.len() + b.len() - 1) {
            let (from, to) = (k.saturating_sub(b.len() - 1), k.min(a.len() - 1));
            let pairs = a[from..=to].iter().zip(b[k - to..=k - from].iter().rev());
            *out = field.add(*out, field.sum_of_products(pairs.map(|(&x, &y)| (x, y))));
        }
    }

    fn load(rns: &WordRns, prime: usize, source: &[u64], row: &mut [f64]) {
        rns.load_row(prime, source, row);
    }

    fn add_lift(field: &Fp, rns: &WordRns, rows: &[f64], out: &mut [u64]) {
        Self::add(field, out, &rns.store(rows, out.len()));
    }

    fn reduce(_: &Fp, _: &mut [u64]) {}
}

fn suits_schoolbook<T: Coefficient>(field: &Fp, short: usize, long: usize) -> bool {
    let primes = prime_count(field, (short as f64).log2());
    2 * short * long < (short + long) * T::SCHOOLBOOK_LENGTH * primes
}

/// `block` holds two monic polynomials without their leading ones, the first of degree `middle` and
/// the second of no more. Replaces them by their product in the same form.
pub(super) fn merge<T: Coefficient>(field: &Fp, block: &mut [T], middle: usize) {
    let length = block.len();
    if length != 2 * middle
        || !length.is_power_of_two()
        || suits_schoolbook::<T>(field, middle, middle)
    {
        // (x^d + a)(x^e + b) = x^(d + e) + x^d b + x^e a + a b.
        return Buffer::with_scratch(length, |copy| {
            let copy: &mut [T] = bytemuck::cast_slice_mut(copy);
            copy.copy_from_slice(block);
            let (a, b) = copy.split_at(middle);
            block[..middle].fill(T::default());
            T::add(field, &mut block[b.len()..], a);
            add_product(field, a, b, block);
        });
    }
    // The leading one of the product wraps around to the constant term.
    let rns = WordRns::new(field, length, ((middle + 1) as f64).log2());
    let channels = &rns.basis().channels;
    Buffer::with_scratch((channels.len() + 1) * length, |scratch| {
        let (factor, rows) = scratch.split_at_mut(length);
        for (i, (channel, row)) in channels.iter().zip(rows.chunks_mut(length)).enumerate() {
            for (half, place) in block.chunks(middle).zip([&mut *row, factor]) {
                T::load(&rns, i, half, place);
                place[middle] = 1.0;
                channel.transform.forward(place, middle + 1);
            }
            channel.finish(row, Some(factor));
        }
        block.fill(T::default());
        block[0] = T::ONE.negate(field);
        T::add_lift(field, &rns, rows, block);
    });
}

/// Adds a b to `out`, which has room for it and at most one more coefficient, and reduces the sums.
///
/// A product that is at most a quarter too long for a transform wraps around in it. The top
/// coefficients, a smaller product, are then moved back.
pub(super) fn add_product<T: Coefficient>(field: &Fp, a: &[T], b: &[T], out: &mut [T]) {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let (count, growth) = (a.len() + b.len() - 1, (short.len() as f64).log2());
    if suits_schoolbook::<T>(field, short.len(), long.len()) {
        return T::add_schoolbook(field, short, long, out);
    }
    let mut length = count.next_power_of_two().max(MIN_LENGTH);
    if length > MIN_LENGTH && long.len() <= length / 2 && count <= length / 8 * 5 {
        length /= 2;
        let excess = count - length;
        let mut top = vec![T::default(); 2 * excess - 1];
        let [a, b] = [a, b].map(|x| &x[x.len() - excess..]);
        add_product(field, a, b, &mut top);
        let top = &mut top[excess - 1..];
        T::add(field, &mut out[length..], top);
        top.iter_mut().for_each(|c| *c = c.negate(field));
        T::add(field, out, top);
    }
    let (low, high) = out.split_at_mut(length.min(out.len()));
    T::reduce(field, high);

    let rns = WordRns::new(field, length, growth);
    let channels = &rns.basis().channels;
    Buffer::with_scratch((channels.len() + 1) * length, |scratch| {
        let (factor, rows) = scratch.split_at_mut(length);
        for (i, (channel, row)) in channels.iter().zip(rows.chunks_mut(length)).enumerate() {
            T::load(&rns, i, long, row);
            channel.transform.forward(row, long.len());
            if std::ptr::eq(short, long) {
                channel.finish(row, None);
            } else {
                T::load(&rns, i, short, factor);
                channel.transform.forward(factor, short.len());
                channel.finish(row, Some(factor));
            }
        }
        T::add_lift(field, &rns, rows, low);
    });
}

impl Fp {
    /// The `a.len() + b.len() - 1` coefficients of a b.
    pub(super) fn multiply(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = vec![0; a.len() + b.len() - 1];
        if a.len() * b.len() < SCALAR_TERMS {
            u64::add_schoolbook(self, a, b, &mut product);
        } else if let Some(modulus) = self.narrow() {
            Buffer::with_scratch(2 * product.len() + 1, |scratch| {
                let (sums, factors) = scratch.split_at_mut(product.len());
                let (x, y) = factors.split_at_mut(a.len());
                sums.fill(0.0);
                modulus.centre_all(a, x);
                modulus.centre_all(b, y);
                add_product(self, x, if std::ptr::eq(a, b) { x } else { y }, sums);
                modulus.word_all(sums, &mut product);
            });
        } else {
            add_product(self, a, b, &mut product);
        }
        product
    }
}
