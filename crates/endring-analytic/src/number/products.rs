//! The upper digits of a product of Gaussian integers: by columns of words, by columns in vectors, or
//! by whole products, according to their length. The digits do not depend on the instruction set.

use endring_simd::internal::{Buffer, WIDTH, exact_columns, to_integer as nearest, vectorize};
use itertools::izip;
use malachite::Integer;

use super::digits::{Digit, SPARE, finish, from_integers, split, times, to_integer};

/// The most terms in a column of words. Each adds up to 2^119 to a part, so 250 would fit.
const LONGEST_COLUMN: usize = 48;

/// The same in vectors, where a column has half as many terms again.
const LONGEST_VECTOR_COLUMN: usize = 1000;

/// The bits of a digit in vectors. Three of those make two of ours.
const PIECE_BITS: u32 = 40;

/// What to multiply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The two factors.
    Product,
    /// The first by itself.
    Square,
    /// The first by its conjugate.
    Norm,
}

/// The most terms in the columns from `drop` − 2 on.
pub(super) fn overlap(x: &[Digit], y: &[Digit], drop: usize) -> usize {
    (x.len().min(y.len())).min((x.len() + y.len() + 1).saturating_sub(drop))
}

/// The product over R^`drop`, without the columns below `drop` − 1. Each term of the next column is
/// at most R²/2 in size, so the error is below 1 + [`overlap`] / 2.
pub(super) fn short_product(x: &[Digit], y: &[Digit], kind: Kind, drop: usize) -> Vec<Digit> {
    let (x, y) = if is_real(x) { (y, x) } else { (x, y) };
    match overlap(x, y, drop) {
        ..=LONGEST_COLUMN => {}
        terms if terms <= LONGEST_VECTOR_COLUMN => return vector_product(x, y, kind, drop),
        _ => return long_product(x, y, kind, drop),
    }
    let plain = |[re, im, _]: [i128; 3]| [re, im];
    let symmetric = kind != Kind::Product;
    if kind == Kind::Norm {
        let term = |[a, b]: Digit, [c, d]: Digit| [times(a, c) + times(b, d), 0, 0];
        columns(x, y, drop, symmetric, term, plain)
    } else if is_real(y) {
        let term = |[a, b]: Digit, [c, _]: Digit| [times(a, c), times(b, c), 0];
        columns(x, y, drop, symmetric, term, plain)
    } else {
        let term = |[a, b]: Digit, [c, d]: Digit| [times(a, c), times(b, d), times(a + b, c + d)];
        let parts = |[ac, bd, all]: [i128; 3]| [ac - bd, all.wrapping_sub(ac + bd)];
        columns(x, y, drop, symmetric, term, parts)
    }
}

fn is_real(digits: &[Digit]) -> bool {
    digits.iter().all(|digit| digit[1] == 0)
}

/// The third sum of a complex product may wrap, but what is taken from it does not.
#[inline(always)]
fn add(s: [i128; 3], t: [i128; 3]) -> [i128; 3] {
    [s[0] + t[0], s[1] + t[1], s[2].wrapping_add(t[2])]
}

/// Sums `term` over `x` and `y` backwards. On its own, the loop keeps its sums in registers.
#[inline(never)]
fn dot(x: &[Digit], y: &[Digit], term: &impl Fn(Digit, Digit) -> [i128; 3]) -> [i128; 3] {
    let y = &y[..x.len()];
    (0..x.len()).fold([0; 3], |sums, i| add(sums, term(x[i], y[x.len() - 1 - i])))
}

/// Sums `term` over each column, and takes the `parts` of the sums.
#[inline(always)]
fn columns(
    x: &[Digit],
    y: &[Digit],
    drop: usize,
    symmetric: bool,
    term: impl Fn(Digit, Digit) -> [i128; 3],
    parts: impl Fn([i128; 3]) -> [i128; 2],
) -> Vec<Digit> {
    let count = (x.len() + y.len()).saturating_sub(1);
    let mut digits = Vec::with_capacity(count.saturating_sub(drop) + SPARE);
    let mut carry = [0; 2];
    for column in drop.saturating_sub(1)..count.max(drop) {
        let start = (column + 1).saturating_sub(y.len());
        let end = x.len().min(if symmetric {
            column.div_ceil(2)
        } else {
            column + 1
        });
        let mut sums = match end.saturating_sub(start) {
            0 => [0; 3],
            1 => term(x[start], y[column - start]),
            terms => dot(&x[start..end], &y[column + 1 - end..][..terms], &term),
        };
        if symmetric {
            sums = add(sums, sums);
            if let Some(&middle) = x.get(column / 2).filter(|_| column % 2 == 0) {
                sums = add(sums, term(middle, middle));
            }
        }
        let [re, im] = parts(sums);
        carry = [carry[0] + re, carry[1] + im];
        let digit = split(&mut carry);
        if column >= drop {
            digits.push(digit);
        }
    }
    finish(&mut digits, carry);
    digits
}

/// Writes the real part, the imaginary part and their sum in pieces of about 2^39 at most, to three rows
/// that have [`WIDTH`] zeros at each end.
fn cut<'a>(digits: &[Digit], rows: &'a mut [f64]) -> [&'a mut [f64]; 3] {
    let low = |x: i64, bits: u32| x << (64 - bits) >> (64 - bits);
    let length = rows.len() / 3;
    rows.fill(0.0);
    let (re, rest) = rows.split_at_mut(length);
    let (im, sum) = rest.split_at_mut(length);
    for (part, row) in [&mut *re, &mut *im].into_iter().enumerate() {
        for (pieces, pair) in row[WIDTH..]
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(digits.chunks(2))
        {
            let (first, second) = (pair[0][part], pair.get(1).map_or(0, |digit| digit[part]));
            let (bottom, middle) = (low(first, PIECE_BITS), low(second, PIECE_BITS / 2));
            let joint = ((first - bottom) >> PIECE_BITS) + (middle << (PIECE_BITS / 2));
            *pieces = [bottom, joint, (second - middle) >> (PIECE_BITS / 2)].map(|x| x as f64);
        }
    }
    for (sum, re, im) in izip!(&mut *sum, &*re, &*im) {
        *sum = re + im;
    }
    [re, im, sum]
}

/// The same from columns of shorter digits in vectors. Those left out are over a digit further down.
fn vector_product(x: &[Digit], y: &[Digit], kind: Kind, drop: usize) -> Vec<Digit> {
    let [m, n] = [x, y].map(|digits| 3 * digits.len().div_ceil(2));
    let skipped = drop.saturating_sub(2) / 2;
    let count = (m + n - 3 * skipped).next_multiple_of(WIDTH);
    let mut columns = vec![[0; 2]; m + n - 3 * skipped];
    Buffer::with_scratch(3 * (m + n + 4 * WIDTH) + 2 * count, |scratch| {
        let (sums, rows) = scratch.split_at_mut(2 * count);
        let ((highs, lows), (x_rows, y_rows)) = (
            sums.split_at_mut(count),
            rows.split_at_mut(3 * (m + 2 * WIDTH)),
        );
        // Adds a product to the two parts, with these weights. Its upper halves go to the next column.
        let mut add = |x: &[f64], y: &[f64], weights: [i64; 2]| {
            const UNIT: f64 = 1.0 / (1_u64 << PIECE_BITS) as f64;
            exact_columns(&x[WIDTH..][..m], y, 3 * skipped, [&mut *highs, &mut *lows]);
            columns[0] = [0, 1].map(|part| columns[0][part] + weights[part] * nearest(lows[0]));
            vectorize!(_simd => for (column, &low, &high) in izip!(&mut columns[1..], &lows[1..], &*highs) {
                let sum = nearest(low) + nearest(high * UNIT);
                *column = [column[0] + weights[0] * sum, column[1] + weights[1] * sum];
            });
        };
        let [a, b, sum] = cut(x, x_rows);
        match kind {
            Kind::Norm => {
                add(a, a, [1, 0]);
                add(b, b, [1, 0]);
            }
            Kind::Square => {
                add(a, b, [0, 2]);
                a.iter_mut().zip(&*b).for_each(|(a, b)| *a -= b);
                add(a, sum, [1, 0]);
            }
            Kind::Product if is_real(y) => {
                let [c, ..] = cut(y, y_rows);
                add(a, c, [1, 0]);
                add(b, c, [0, 1]);
            }
            Kind::Product => {
                let [c, d, other_sum] = cut(y, y_rows);
                add(a, c, [1, -1]);
                add(b, d, [-1, -1]);
                add(sum, other_sum, [0, 1]);
            }
        }
    });
    let (mut digits, mut carry) = (Vec::with_capacity(columns.len() / 3 * 2 + SPARE), [0; 2]);
    for [first, second, third] in columns.as_chunks().0 {
        for part in 0..2 {
            carry[part] += i128::from(first[part]) + (i128::from(second[part]) << PIECE_BITS);
        }
        digits.push(split(&mut carry));
        for part in 0..2 {
            carry[part] += i128::from(third[part]) << (PIECE_BITS / 2);
        }
        digits.push(split(&mut carry));
    }
    finish(&mut digits, carry);
    digits.drain(..digits.len().min(drop - 2 * skipped));
    digits
}

/// The same by whole products of integers, of the digits that reach the columns kept.
fn long_product(x: &[Digit], y: &[Digit], kind: Kind, drop: usize) -> Vec<Digit> {
    let (m, n) = (drop.saturating_sub(y.len()), drop.saturating_sub(x.len()));
    let [a, b] = [0, 1].map(|part| to_integer(&x[m..], part));
    let (re, im) = match kind {
        Kind::Norm => (&a * &a + &b * &b, Integer::default()),
        Kind::Square => ((&a + &b) * (&a - &b), (a * b) << 1_u32),
        Kind::Product => {
            let [c, d] = [0, 1].map(|part| to_integer(&y[n..], part));
            let (first, second) = (&a * &c, &b * &d);
            (&first - &second, (a + b) * (c + d) - first - second)
        }
    };
    let mut digits = from_integers([&re, &im]);
    digits.drain(..digits.len().min(drop - m - n));
    digits
}

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use endring_core::internal::Rng;
    use endring_simd::internal::for_each_instruction_set;

    use super::*;

    #[test]
    fn columns_in_vectors_give_the_whole_product() {
        let mut random = Context::new().random(0);
        let longest = LONGEST_VECTOR_COLUMN;
        for (m, n, extreme) in [
            (1, 1, false),
            (41, 90, false),
            (77, 50, true),
            (longest, longest, true),
        ] {
            let mut part = || match extreme {
                true => (1 << 59) - (1 << 39) - (1 << 19) - 2,
                false => random.next_u64() as i64 >> 4,
            };
            let [x, y] = [m, n].map(|n| Vec::from_iter((0..n).map(|_| [part(), part()])));
            let real = Vec::from_iter(y.iter().map(|digit| [digit[0], 0]));
            for (y, kind) in [
                (&y, Kind::Product),
                (&real, Kind::Product),
                (&x, Kind::Square),
                (&x, Kind::Norm),
            ] {
                let exact = long_product(&x, y, kind, 0);
                for_each_instruction_set(|set| {
                    assert!(vector_product(&x, y, kind, 0) == exact, "{set} {m} {n}");
                    let upper = vector_product(&x, y, kind, m);
                    assert!(upper == exact[m.min(exact.len())..], "{set} {m} {n}");
                });
            }
        }
    }
}
