//! Gaussian integers as signed digits in base R = 2^60, least significant first.
//!
//! Each part of a digit is at most R/2 in size. So there are no signs to track, a column of products
//! fits in 128 bits, and leaving out low digits rounds to nearest.

use endring_crt::internal::join;
use malachite::Integer;

/// The bits of the base.
pub(super) const BITS: i64 = 60;

/// Digits that a sum is likely to grow by.
pub(super) const SPARE: usize = 2;

/// The real and the imaginary part.
pub(super) type Digit = [i64; 2];

/// Takes the lowest digit out of `sum`.
#[inline(always)]
pub(super) fn split(sum: &mut [i128; 2]) -> Digit {
    sum.each_mut().map(|part| {
        let low = (*part as i64) << (64 - BITS) >> (64 - BITS);
        *part = (*part - i128::from(low)) >> BITS;
        low
    })
}

/// Appends the digits of `carry`, and removes leading zeros.
#[inline]
pub(super) fn finish(digits: &mut Vec<Digit>, mut carry: [i128; 2]) {
    while carry != [0, 0] {
        digits.push(split(&mut carry));
    }
    while digits.pop_if(|digit| *digit == [0, 0]).is_some() {}
}

/// The digits of a number whose parts are below 2^126 in size.
#[inline]
pub(super) fn from_words(parts: [i128; 2]) -> Vec<Digit> {
    let mut digits = Vec::new();
    finish(&mut digits, parts);
    digits
}

pub(super) fn from_integers(parts: [&Integer; 2]) -> Vec<Digit> {
    let limbs = parts.map(|x| x.unsigned_abs_ref().as_limbs_asc());
    let length = (64 * limbs[0].len().max(limbs[1].len())).div_ceil(BITS as usize);
    let (mut digits, mut sum) = (Vec::with_capacity(length + SPARE), [0; 2]);
    for bit in (0..length).map(|k| k * BITS as usize) {
        for (sum, limbs, part) in itertools::izip!(&mut sum, limbs, parts) {
            let limb = |i: usize| u128::from(limbs.get(i).copied().unwrap_or(0));
            let window = (limb(bit / 64) | limb(bit / 64 + 1) << 64) >> (bit % 64);
            let field = window as i128 & ((1 << BITS) - 1);
            *sum += if *part < 0 { -field } else { field };
        }
        digits.push(split(&mut sum));
    }
    finish(&mut digits, sum);
    digits
}

/// The real part for `part` = 0, and the imaginary part for 1.
pub(super) fn to_integer(digits: &[Digit], part: usize) -> Integer {
    join(digits.iter().map(|digit| digit[part]), BITS as usize)
}

/// Multiplies by `factor`. The digits may be up to 2^62 in size beforehand.
#[inline]
pub(super) fn multiply(digits: &mut Vec<Digit>, factor: i64) {
    let mut sum = [0; 2];
    for digit in &mut *digits {
        sum = [0, 1].map(|part| sum[part] + times(digit[part], factor));
        *digit = split(&mut sum);
    }
    finish(digits, sum);
}

/// Divides by `divisor` > 0, with an error below 1 in each part.
pub(super) fn divide(digits: &mut Vec<Digit>, divisor: i64) {
    let mut remainders = [0_i64; 2];
    for digit in digits.iter_mut().rev() {
        for (part, remainder) in digit.iter_mut().zip(&mut remainders) {
            if (*part, *remainder) != (0, 0) {
                let dividend = (i128::from(*remainder) << BITS) + i128::from(*part);
                *part = (dividend / i128::from(divisor)) as i64;
                *remainder = (dividend - times(*part, divisor)) as i64;
            }
        }
    }
    multiply(digits, 1);
}

/// Adds `factor` `terms` R^`offset` to `digits`.
#[inline]
pub(super) fn add_multiple(digits: &mut Vec<Digit>, terms: &[Digit], factor: i32, offset: usize) {
    digits.resize(digits.len().max(offset + terms.len()), [0, 0]);
    let (shared, rest) = digits[offset..].split_at_mut(terms.len());
    let mut sum = [0; 2];
    for (digit, term) in shared.iter_mut().zip(terms) {
        sum = [0, 1].map(|k| sum[k] + i128::from(digit[k]) + times(term[k], factor.into()));
        *digit = split(&mut sum);
    }
    for digit in rest {
        sum = [0, 1].map(|part| sum[part] + i128::from(digit[part]));
        *digit = split(&mut sum);
    }
    finish(digits, sum);
}

#[inline(always)]
pub(super) fn times(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}
