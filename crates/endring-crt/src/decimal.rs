//! Conversion between decimal digits and long integers.
//!
//! Both directions divide and conquer (Brent and Zimmermann, Modern Computer Arithmetic, section
//! 1.7). A polynomial has thousands of coefficients of like size, so unlike malachite's conversions
//! these share one table of powers, and they split the halves of a huge number between threads.
//! Only the odd part 5^k of each power 10^k is multiplied or divided by. Many numbers together are
//! converted side by side in vectors instead, which needs tables but is several times faster.

use std::sync::OnceLock;

use endring_core::internal::parallel;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{DivMod, ModPowerOf2, Pow};
use malachite::base::num::logic::traits::SignificantBits;

use crate::vector::{from_decimal, longest_decimal, to_decimal};

/// The digits that fit in a word.
const WORD_DIGITS: usize = 19;
const WORD_BASE: u64 = 10u64.pow(WORD_DIGITS as u32);
/// Numbers up to this many digits are converted word by word.
const BASE_DIGITS: usize = 32 * WORD_DIGITS;
/// The halves of numbers above this many digits go to two threads.
const PARALLEL_DIGITS: usize = 1 << 18;

/// The numbers that are converted side by side.
pub const GROUP: usize = 4;
/// From this many digits in all, the tables for that pay off.
const VECTOR_TOTAL_DIGITS: usize = 1 << 16;
/// Shorter numbers are faster one by one.
const VECTOR_DIGITS: usize = 150;

/// Whether vectors suit a group of numbers of these `lengths`, out of `total` digits to convert.
fn suits_vectors(lengths: impl Iterator<Item = usize>, total: usize) -> bool {
    let longest = lengths.max().unwrap_or(0);
    total >= VECTOR_TOTAL_DIGITS.max(GROUP * longest)
        && (VECTOR_DIGITS..=longest_decimal()).contains(&longest)
}

/// For a number of `length > BASE_DIGITS` digits: how many low digits k to split off, and 5^k.
fn split(length: usize) -> (usize, &'static Natural) {
    // Steps of 2 and 3 times a power of two keep the halves nearly even.
    static POWERS: [OnceLock<Natural>; 128] = [const { OnceLock::new() }; 128];
    let digits = |step: usize| (BASE_DIGITS / 4 * (2 + step % 2)) << (step / 2);
    let step = (0..)
        .find(|&step| 12 * digits(step) >= 5 * length)
        .unwrap_or_default();
    let power = POWERS[step].get_or_init(|| Natural::from(5u32).pow(digits(step) as u64));
    (digits(step), power)
}

/// The value of at most [`WORD_DIGITS`] digits.
fn word(digits: &[u8]) -> u64 {
    let (first, eights) = digits.as_rchunks::<8>();
    let first = first
        .iter()
        .fold(0, |value, digit| 10 * value + u64::from(digit - b'0'));
    eights.iter().fold(first, |value, eight| {
        let ones = u64::from_le_bytes(*eight) & 0x0f0f_0f0f_0f0f_0f0f;
        let twos = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        value * 100_000_000 + (fours & 0xffff) * 10_000 + (fours >> 32)
    })
}

/// The value of `digits`, which are all ASCII digits.
pub fn parse(digits: &[u8]) -> Natural {
    if digits.len() <= WORD_DIGITS {
        return Natural::from(word(digits));
    }
    if digits.len() <= BASE_DIGITS {
        let mut limbs: Vec<u64> = Vec::with_capacity(digits.len() / WORD_DIGITS + 1);
        for chunk in digits.rchunks(WORD_DIGITS).rev() {
            let mut carry = word(chunk);
            for limb in &mut limbs {
                (*limb, carry) = limb.carrying_mul(WORD_BASE, carry);
            }
            limbs.push(carry);
        }
        return Natural::from_owned_limbs_asc(limbs);
    }
    let (shift, power) = split(digits.len());
    let (high, low) = digits.split_at(digits.len() - shift);
    let (high, low) = if digits.len() > PARALLEL_DIGITS {
        rayon::join(|| parse(high), || parse(low))
    } else {
        (parse(high), parse(low))
    };
    ((high * power) << shift) + low
}

/// The values of a few numbers, which are part of a text with `total` digits.
pub fn parse_group(numbers: &[impl AsRef<[u8]> + Sync], total: usize) -> Vec<Natural> {
    let texts = || numbers.iter().map(AsRef::as_ref);
    if !suits_vectors(texts().map(<[u8]>::len), total) {
        return parallel::map(texts(), 1, parse);
    }
    let eights = |digits: &[u8]| digits.rchunks(8).map(|eight| word(eight) as u32).collect();
    from_decimal(&Vec::from_iter(texts().map(eights)))
}

/// The eight digits of `value` < 10^8. Each step halves the fields of the word.
fn eight_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let high = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = high | (fours - 100 * high) << 16;
    let high = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (high | (twos - 10 * high) << 8 | 0x3030_3030_3030_3030).to_le_bytes()
}

/// The digits of a few `values`, which are part of a text with `total` digits.
pub fn print_group(values: &[&Natural], total: usize) -> Vec<Vec<u8>> {
    if !suits_vectors(values.iter().map(|value| digit_bound(value)), total) {
        return values.iter().map(|value| print(value)).collect();
    }
    let spell = |words: Vec<u64>| {
        // The sixteenth digit of each word is 0, and the next word replaces it.
        let mut out = vec![0; 15 * words.len() + 1];
        for (place, word) in (0..words.len()).rev().zip(words) {
            let halves = [word / 100_000_000, word % 100_000_000].map(eight_digits);
            out[15 * place..][..16].copy_from_slice(halves.as_flattened());
        }
        without_leading_zeros(out)
    };
    to_decimal(values).into_iter().map(spell).collect()
}

/// An upper bound on the number of digits of `value`.
pub fn digit_bound(value: &Natural) -> usize {
    // 30103 / 100000 is just above log10(2).
    (value.significant_bits() * 30_103 / 100_000) as usize + 1
}

fn without_leading_zeros(mut digits: Vec<u8>) -> Vec<u8> {
    let leading = digits[..digits.len() - 1].iter();
    digits.drain(..leading.take_while(|&&digit| digit == b'0').count());
    digits
}

/// The digits of `value`.
fn print(value: &Natural) -> Vec<u8> {
    let mut out = vec![b'0'; digit_bound(value)];
    fill(value, &mut out);
    without_leading_zeros(out)
}

/// Writes `value` at the end of `out`, which is all zeros and long enough.
fn fill(value: &Natural, out: &mut [u8]) {
    if out.len() <= BASE_DIGITS {
        let digits = value.to_string();
        let start = out.len() - digits.len();
        out[start..].copy_from_slice(digits.as_bytes());
        return;
    }
    let (shift, power) = split(out.len());
    let (high, middle) = (value >> shift).div_mod(power);
    let low = (middle << shift) + value.mod_power_of_2(shift as u64);
    let parallel = out.len() > PARALLEL_DIGITS;
    let (left, right) = out.split_at_mut(out.len() - shift);
    if parallel {
        rayon::join(|| fill(&high, left), || fill(&low, right));
    } else {
        fill(&high, left);
        fill(&low, right);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conversions_agree_with_malachite_around_every_threshold() {
        let lengths = (1..45)
            .chain(600..620)
            .chain([911, 1217, 5000, PARALLEL_DIGITS + 7]);
        for length in lengths {
            let power = Natural::from(10u32).pow(length as u64 - 1);
            let mixed = Natural::from(7u32).pow(length as u64 * 118 / 100);
            for value in [&power - Natural::from(1u32), power, mixed] {
                let text = value.to_string();
                assert_eq!(parse(text.as_bytes()), value);
                assert_eq!(print(&value), text.as_bytes());
                assert_eq!(print_group(&[&value], usize::MAX), [text.as_bytes()]);
                assert_eq!(parse_group(&[text], usize::MAX), [value]);
            }
        }
    }
}
