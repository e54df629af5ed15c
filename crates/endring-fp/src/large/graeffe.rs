//! Powers of x modulo a polynomial by Graeffe's root squaring (Bostan and Mori, "A simple and fast
//! algorithm for computing the N-th term of a linearly recurrent sequence").
//!
//! Let Q be the modulus of degree n, reversed. Then x^e, reversed, is Q times the n terms of 1/Q that
//! end at the index e. With Q = E(x²) + x O(x²) and V = E² - x O², 1/Q is (E(x²) - x O(x²)) / V(x²), so
//! those terms follow from the n terms of 1/V that end at e/2. A bit of e takes six transforms of
//! length n and two reductions, where a modular squaring takes ten and three.

use endring_simd::internal::{Buffer, Lanes, Simd, WIDTH, vectorize};
use itertools::izip;
use malachite::Natural;
use malachite::base::num::logic::traits::{BitIterable, SignificantBits};

use super::ring::PolynomialRing;
use super::rns::LargeRns;
use crate::rns::basis::Channel;
use crate::rns::power::{Rns, rows};

/// Transforms the even and the odd part of `polynomial` into the halves of `parts`.
fn split(channel: &Channel, polynomial: &[f64], parts: &mut [f64]) {
    let (even, odd) = parts.split_at_mut(parts.len() / 2);
    let (pairs, last) = polynomial.as_chunks::<2>();
    vectorize!(_simd => for (pair, even, odd) in izip!(pairs, &mut *even, &mut *odd) {
        [*even, *odd] = *pair;
    });
    even[pairs.len()..][..last.len()].copy_from_slice(last);
    channel.transform.forward(even, pairs.len() + last.len());
    channel.transform.forward(odd, pairs.len());
}

/// The finished product E² - x O², from the transforms of the `parts` and of `x`, which is scaled.
fn square_roots(channel: &Channel, parts: &[f64], x: &[f64], out: &mut [f64]) {
    let ((even, odd), scale) = (parts.split_at(out.len()), channel.scale(out.len()));
    vectorize!(simd => {
        let (m, lanes) = (channel.modulus().on(simd), simd.lanes());
        let columns = izip!(even.chunks_exact(lanes), odd.chunks_exact(lanes), x.chunks_exact(lanes));
        for ((even, odd, x), out) in columns.zip(out.chunks_exact_mut(lanes)) {
            let (even, odd) = (simd.load(even), simd.load(odd));
            let (first, second) = (m.mul(even, m.splat(scale)), m.mul(odd, simd.load(x)));
            simd.store(m.sub(m.mul(first, even), m.mul(second, odd)), out);
        }
    });
    channel.transform.inverse(out);
}

/// Replaces the transformed `parts` by the finished products of E and -O with the transform `terms`.
fn multiply(channel: &Channel, parts: &mut [f64], terms: &[f64]) {
    let ((even, odd), scale) = (parts.split_at_mut(terms.len()), channel.scale(terms.len()));
    vectorize!(simd => {
        let (m, lanes) = (channel.modulus().on(simd), simd.lanes());
        let places = even.chunks_exact_mut(lanes).zip(odd.chunks_exact_mut(lanes));
        for ((even, odd), term) in places.zip(terms.chunks_exact(lanes)) {
            let term = m.mul(simd.load(term), m.splat(scale));
            simd.store(m.mul(simd.load(even), term), even);
            simd.store(m.mul(simd.load(odd), m.sub(m.zero(), term)), odd);
        }
    });
    channel.transform.inverse(even);
    channel.transform.inverse(odd);
}

/// The rows of x^`exponent` modulo the monic `modulus`, loaded and reversed.
pub(super) fn reversed_power(
    ring: &PolynomialRing,
    rns: &LargeRns,
    exponent: &Natural,
    modulus: &[Natural],
) -> Buffer {
    let (channels, length, n) = (&rns.basis.channels, rns.basis.length, modulus.len() - 1);
    let (half, size) = (length / 2, channels.len() * length);
    let [mut reversed, mut value, mut product, mut x] = [(); 4].map(|()| rows(&rns.basis));
    rns.load(
        &modulus.iter().rev().cloned().collect::<Vec<_>>(),
        &mut reversed,
    );
    value.copy_from_slice(&reversed);
    for (channel, row) in channels.iter().zip(x.chunks_mut(length)) {
        row[1] = channel.scale(half);
        channel.transform.forward(&mut row[..half], 2);
    }

    ring.with_buffer(size * exponent.significant_bits() as usize, |steps| {
        for step in steps.chunks_mut(size) {
            let rows = izip!(value.chunks(length), step.chunks_mut(length), x.chunks(length));
            for (channel, (row, parts, x), out) in izip!(channels, rows, product.chunks_mut(length)) {
                split(channel, &row[..=n], parts);
                square_roots(channel, parts, x, &mut out[..half]);
            }
            rns.reload(&product, 0..half.min(n + 1), &mut value);
            if n == half {
                // The leading coefficient has wrapped around to the constant term, which is 1.
                for (row, &one) in value.chunks_mut(length).zip(&rns.one) {
                    (row[0], row[n]) = (one, row[0] - one);
                }
            }
        }
        for (row, &one) in value.chunks_mut(length).zip(&rns.one) {
            row[..n].fill(0.0);
            row[n - 1] = one;
        }
        for (step, bit) in steps.chunks_mut(size).zip(exponent.bits()).rev() {
            let first = n - 1 + usize::from(bit);
            let rows = izip!(value.chunks_mut(length), step.chunks_mut(length));
            for (channel, (terms, parts), out) in izip!(channels, rows, product.chunks_mut(length)) {
                channel.transform.forward(&mut terms[..half], n);
                multiply(channel, parts, &terms[..half]);
                let (even, odd) = (&parts[first / 2..n], &parts[half + first / 2..]);
                vectorize!(_simd => for (pair, even, odd) in izip!(out.as_chunks_mut::<2>().0, even, odd) {
                    *pair = [*even, *odd];
                });
            }
            rns.reload(&product, first % 2..first % 2 + n, &mut value);
        }
    });

    for (channel, row, factor) in izip!(
        channels,
        value.chunks_mut(length),
        reversed.chunks_mut(length)
    ) {
        channel.transform.forward(row, n);
        channel.transform.forward(factor, n);
        channel.finish(row, Some(factor));
    }
    rns.reload(&value, 0..n.next_multiple_of(WIDTH), &mut product);
    product
}
