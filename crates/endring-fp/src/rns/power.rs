//! Modular powers of polynomials that never leave the residue basis.
//!
//! The transforms of the modulus f, of its reciprocal and of the base are made once. A step then
//! takes four transforms of full length and two of half length, since the remainder has degree
//! below deg f and so can be computed modulo x^(length/2) - 1. A linear base with a small constant
//! term is multiplied in before the division, for nothing.

use std::iter::once;
use std::ops::Range;

use endring_simd::internal::{Buffer, WIDTH};
use itertools::izip;
use malachite::Natural;
use malachite::base::num::logic::traits::BitIterable;

use super::basis::{Basis, MIN_LENGTH};
use crate::poly::divide::{divrem, reciprocal};
use crate::poly::{Field, Poly, mul, trim};

/// Moves the coefficients of a field in and out of a [`Basis`]. Row i starts at `i * length`.
pub(crate) trait Rns {
    type Element;

    fn basis(&self) -> &Basis;

    /// Writes small integers that stand for the elements at the start of each row.
    fn load(&self, elements: &[Self::Element], rows: &mut [f64]);

    /// Writes small integers as they are, to multiply by them with no reduction.
    fn load_integers(&self, integers: &[Self::Element], rows: &mut [f64]) {
        self.load(integers, rows);
    }

    /// The elements that the first `count` columns of a finished product stand for.
    fn store(&self, rows: &[f64], count: usize) -> Vec<Self::Element>;

    /// [`Self::store`] of some columns, then [`Self::load`]. It may read and write up to
    /// [`WIDTH`] - 1 further columns.
    fn reload(&self, source: &[f64], columns: Range<usize>, target: &mut [f64]);
}

/// The length of the basis for a modulus of this degree.
pub(crate) fn length(degree: usize) -> usize {
    (2 * degree).next_power_of_two().max(MIN_LENGTH)
}

/// The bits by which a coefficient in a step can exceed the square of a lift. `shift` is the c
/// of a base x + c that is multiplied in for nothing.
pub(crate) fn growth(degree: usize, shift: Option<u64>) -> f64 {
    ((degree + 1) as f64 * (2.0 + shift.unwrap_or(0) as f64)).log2()
}

/// A monic f, ready to divide by.
pub(crate) struct Divisor {
    degree: usize,
    /// The transform of x^(2 degree - 1) div f.
    reciprocal: Buffer,
    /// The half-length transform of -f.
    modulus: Buffer,
}

/// Zeros for each row of `basis`, and the further columns that a reduction may touch.
pub(crate) fn rows(basis: &Basis) -> Buffer {
    Buffer::zeros(basis.channels.len() * basis.length + WIDTH)
}

/// The transforms of this `length` of the `used` values that `load` writes in each row.
fn transformed(basis: &Basis, [used, length]: [usize; 2], load: impl FnOnce(&mut [f64])) -> Buffer {
    let mut buffer = rows(basis);
    load(&mut buffer);
    for (channel, row) in basis.rows(&mut buffer) {
        channel.transform.forward(&mut row[..length], used);
    }
    buffer
}

impl Divisor {
    pub fn new<E, F: Field<Element = E>>(field: &F, rns: &impl Rns<Element = E>, f: &[E]) -> Self {
        let (degree, length) = (f.len() - 1, rns.basis().length);
        let mut inverse = reciprocal(field, f, degree);
        inverse.reverse();
        let mut negated: Vec<_> = f.iter().map(|c| field.negative(c)).collect();
        if degree == length / 2 {
            negated[0] = field.plus(&negated[0], &negated[degree]);
            negated.pop();
        }
        let transform = |x: &[E], n| transformed(rns.basis(), [x.len(), n], |to| rns.load(x, to));
        Self {
            degree,
            reciprocal: transform(&inverse, length),
            modulus: transform(&negated, length / 2),
        }
    }

    /// From a finished `product` to its `remainder`, as another. All three are sets of [`rows`].
    pub fn divide(&self, rns: &impl Rns, product: &[f64], work: &mut [f64], remainder: &mut [f64]) {
        let (n, basis, length) = (self.degree, rns.basis(), rns.basis().length);
        rns.reload(product, n..2 * n, work);
        for ((channel, row), factor) in basis.rows(work).zip(self.reciprocal.chunks(length)) {
            channel.transform.forward(row, n);
            channel.finish(row, Some(factor));
        }
        rns.reload(work, n - 1..2 * n - 1, remainder);
        let others = self.modulus.chunks(length).zip(product.chunks(length));
        for ((channel, row), (factor, product)) in basis.rows(remainder).zip(others) {
            let (row, (low, high)) = (&mut row[..length / 2], product.split_at(length / 2));
            channel.transform.forward(row, n);
            channel.finish(row, Some(factor));
            izip!(&mut *row, low, high).for_each(|(r, low, high)| *r += low + high);
            channel.modulus().reduce_all(row);
        }
    }
}

/// `base^exponent mod modulus`, for a reduced base and a monic modulus of degree at least 2.
/// With `linear`, the basis has the room that [`growth`] asks for the base x + c.
pub(crate) fn power<F: Field>(
    field: &F,
    rns: impl Rns<Element = F::Element>,
    (base, linear): (&[F::Element], bool),
    exponent: &Natural,
    modulus: &[F::Element],
) -> Poly<F> {
    let degree = modulus.len() - 1;
    let mut bits = exponent.bits().rev().peekable();
    let mut start = vec![field.integer(1)];
    while let Some(bit) = bits.next_if(|_| 2 * start.len() <= degree) {
        start = mul(field, &start, &start);
        if bit {
            start = divrem(field, &mul(field, &start, base), modulus).1;
        }
    }
    if bits.peek().is_none() {
        return start;
    }

    let (basis, length) = (rns.basis(), rns.basis().length);
    let base = transformed(basis, [base.len(), length], |rows| match linear {
        true => rns.load_integers(base, rows),
        false => rns.load(base, rows),
    });
    let divisor = Divisor::new(field, &rns, modulus);
    let [mut value, mut work, mut remainder] = [(); 3].map(|()| rows(basis));
    rns.load(&start, &mut value);
    // Whether each step squares the value, and whether it multiplies it by the base.
    let steps = bits.flat_map(|bit| {
        once((true, bit && linear)).chain((bit && !linear).then_some((false, true)))
    });
    for (number, (squares, multiplies)) in steps.enumerate() {
        if number > 0 {
            rns.reload(&remainder, 0..degree, &mut value);
        }
        for ((channel, row), mut factor) in basis.rows(&mut value).zip(base.chunks(length)) {
            channel.transform.forward(row, degree);
            if squares && multiplies {
                let copy = &mut work[..length];
                copy.copy_from_slice(row);
                channel.modulus().multiply_all(copy, Some(factor), 1.0);
                factor = copy;
            }
            channel.finish(row, multiplies.then_some(factor));
        }
        divisor.divide(&rns, &value, &mut work, &mut remainder);
    }
    trim(rns.store(&remainder, degree))
}
