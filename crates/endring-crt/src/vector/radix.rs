//! Conversion of many long integers between binary and decimal, one in each lane.
//!
//! Both directions evaluate the words of the number as a polynomial, in the arithmetic of the other
//! base, so neither divides. Runs of words are summed as a matrix product, and joined by transforms.

use std::sync::OnceLock;

use bytemuck::cast_slice;
use endring_simd::internal::{Backend, Simd, fill_lane, to_integer, vectorize, zeros};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Pow, UnsignedAbs};

use super::long::{Factor, Long, Matrix, balanced, binary_digits, bit_fields, join};

/// With this many levels above the runs, the sums of a product stay below `LARGEST_SUM`.
const LEVELS: usize = 8;

/// The most decimal digits that so many levels hold, rounded down.
const LONGEST_DECIMAL: usize = 320_000;

/// The buffers of wider vectors cost more in fresh pages than those save.
const LANES: usize = 4;

/// The bases that the arithmetic is done in.
const BINARY_BITS: usize = 17;
const DECIMAL_BASE: u64 = 100_000;

/// Each word of a binary number has two halves of this many bits.
const HALF_BITS: usize = 24;

/// One direction. A word of the input has two halves.
struct Conversion {
    /// The base of the halves.
    from: u64,
    /// The base of the output, and the digits of a constant in it.
    to: u64,
    digits: fn(&Natural) -> Vec<f64>,
    /// The words in a run. They make just under 256 digits.
    run: usize,
    matrix: OnceLock<Matrix>,
    /// The weight of the word at `run` 2^level.
    powers: [OnceLock<Factor>; LEVELS],
}

static TO_DECIMAL: Conversion = Conversion::new(1 << HALF_BITS, DECIMAL_BASE, decimal_digits, 88);
static TO_BINARY: Conversion = Conversion::new(
    100_000_000,
    1 << BINARY_BITS,
    |x| binary_digits(x, BINARY_BITS).collect(),
    80,
);

fn decimal_digits(x: &Natural) -> Vec<f64> {
    let value = |five: &[u8]| five.iter().fold(0, |x, c| 10 * x + u64::from(c - b'0'));
    balanced(x.to_string().as_bytes().rchunks(5).map(value), DECIMAL_BASE).collect()
}

impl Conversion {
    const fn new(from: u64, to: u64, digits: fn(&Natural) -> Vec<f64>, run: usize) -> Self {
        Self {
            from,
            to,
            digits,
            run,
            matrix: OnceLock::new(),
            powers: [const { OnceLock::new() }; LEVELS],
        }
    }

    /// Enough digits for four times any number of this many words, with room for rounding.
    fn length(&self, words: usize) -> usize {
        let bits = 2.0 * words as f64 * (self.from as f64).log2() + 3.0;
        (bits / (self.to as f64).log2()) as usize + 1
    }

    fn power(&self, words: usize) -> Vec<f64> {
        (self.digits)(&Natural::from(self.from).pow(2 * words as u64))
    }

    fn convert<S: Simd>(&self, simd: S, halves: &[S::Vector]) -> Vec<S::Vector> {
        let (long, words) = (Long::new(simd, self.to), halves.len() / 2);
        if words <= self.run {
            let powers = || Matrix::new(&Vec::from_iter((0..self.run).map(|k| self.power(k))));
            let matrix = self.matrix.get_or_init(powers);
            return long.weighted_sum(matrix, halves, self.from as f64, self.length(words));
        }
        let level = ((words - 1) / self.run).ilog2() as usize;
        let split = self.run << level;
        let power = || Factor::new(self.power(split), 2 * self.length(split));
        let power = self.powers[level].get_or_init(power);
        let (low, high) = halves.split_at(2 * split);
        let (low, high) = (self.convert(simd, low), self.convert(simd, high));
        long.sum_of_products(&[(&high, power)], &low, self.length(words))
    }

    /// Converts `numbers`, which are lists of halves. `read` gets digits that lie a given step apart.
    fn all<T>(&self, numbers: &[Vec<u32>], read: &dyn Fn(&[f64], usize) -> T) -> Vec<T> {
        let mut all = Vec::with_capacity(numbers.len());
        vectorize!(Backend::current().for_lanes(LANES), simd => for numbers in numbers.chunks(simd.lanes()) {
            let longest = numbers.iter().map(Vec::len).fold(1, usize::max);
            let mut halves = zeros(longest.next_multiple_of(2));
            for (index, number) in numbers.iter().enumerate() {
                fill_lane(&mut halves, index, number.iter().map(|&x| x.into()));
            }
            let digits = self.convert(simd, &halves);
            all.extend((0..numbers.len()).map(|i| read(&cast_slice(&digits)[i..], simd.lanes())));
        });
        all
    }
}

/// The most decimal digits that [`to_decimal`] and [`from_decimal`] accept. It is 0 on a processor
/// without vectors, where they are slow.
pub(crate) fn longest_decimal() -> usize {
    match Backend::current() {
        Backend::Portable(_) => 0,
        _ => LONGEST_DECIMAL,
    }
}

/// The digits of each of `values` in base 10^15, least significant first, maybe with leading zeros.
pub(crate) fn to_decimal(values: &[&Natural]) -> Vec<Vec<u64>> {
    const BASE: f64 = DECIMAL_BASE as f64;
    let halves = |x: &&Natural| bit_fields(x, HALF_BITS).map(|x| x as u32).collect();
    TO_DECIMAL.all(
        &Vec::from_iter(values.iter().map(halves)),
        &|digits, step| {
            let mut borrow = 0;
            let word = |triple: &[f64]| {
                let digit = |k: usize| *triple.get(k * step).unwrap_or(&0.0);
                let word = to_integer(digit(0) + BASE * (digit(1) + BASE * digit(2))) + borrow;
                borrow = word >> 63;
                (word + (borrow & DECIMAL_BASE.pow(3) as i64)) as u64
            };
            digits.chunks(3 * step).map(word).collect()
        },
    )
}

/// The numbers with these digits in base 10^8, least significant first.
pub(crate) fn from_decimal(numbers: &[Vec<u32>]) -> Vec<Natural> {
    TO_BINARY.all(numbers, &|digits, step| {
        join(digits.chunks(step).map(|x| to_integer(x[0])), BINARY_BITS).unsigned_abs()
    })
}

#[cfg(test)]
mod tests {
    use endring_simd::internal::for_each_instruction_set;

    use super::super::long::LARGEST_SUM;
    use super::*;

    #[test]
    fn the_longest_numbers_keep_their_sums_exact() {
        for conversion in [&TO_DECIMAL, &TO_BINARY] {
            let terms = conversion.length(conversion.run << (LEVELS - 1)) as f64;
            assert!(terms * 0.51 * 0.5 * conversion.to.pow(2) as f64 <= LARGEST_SUM);
            let digits = ((2 * conversion.run) << LEVELS) as f64 * (conversion.from as f64).log10();
            assert!(digits > LONGEST_DECIMAL as f64 + 1.0);
        }
    }

    #[test]
    fn conversions_agree_with_malachite_at_every_level() {
        for length in [
            1,
            15,
            16,
            17,
            1271,
            1273,
            1281,
            2544,
            2561,
            7000,
            LONGEST_DECIMAL,
        ] {
            let power = Natural::from(10_u32).pow(length as u64 - 1);
            let values = [
                &power - Natural::from(1_u32),
                // Every digit in base 10^5 is as large as it can be.
                &power / Natural::from(99_999_u32) * Natural::from(49_999_u32),
                Natural::from(7_u32).pow(length as u64 * 118 / 100),
                Natural::from(0_u32),
                power,
            ];
            let texts = values.each_ref().map(Natural::to_string);
            let words = |text: &String, width: usize| -> Vec<u64> {
                let word = |digits| str::from_utf8(digits).unwrap().parse().unwrap();
                text.as_bytes().rchunks(width).map(word).collect()
            };
            let eight = |text| words(text, 8).iter().map(|&x| x as u32).collect();
            let eights = texts.each_ref().map(eight);
            for_each_instruction_set(|set| {
                if length == LONGEST_DECIMAL && longest_decimal() == 0 {
                    return;
                }
                for (found, text) in to_decimal(&values.each_ref()).iter().zip(&texts) {
                    let mut expected = words(text, 15);
                    expected.resize(found.len().max(expected.len()), 0);
                    assert!(*found == expected, "{set} {length}");
                }
                assert!(from_decimal(&eights) == values, "{set} {length}");
            });
        }
    }
}
