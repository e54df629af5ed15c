//! The residue of a decimal number modulo a word, in one pass over its digits.
//!
//! Each 16 digits are turned into a word and multiplied by their power of ten from a table. The
//! products do not wait for one another, and a whole block of them is summed before one division.

use std::iter::successors;

/// The digits that are taken as one word. It is below 2^54.
const WORD_DIGITS: usize = 16;
/// The words in a block. The sum of their products is below 2^126.
const BLOCK_WORDS: usize = 256;

/// A modulus, with the residues of the powers of 10^16.
pub(crate) struct DecimalModulus {
    modulus: u128,
    powers: Vec<u64>,
}

impl DecimalModulus {
    /// `modulus` must not be 0.
    pub(crate) fn new(modulus: u64) -> Self {
        let (modulus, base) = (u128::from(modulus), 10u128.pow(WORD_DIGITS as u32));
        let powers = successors(Some(1 % modulus), |power| Some(power * base % modulus));
        let powers = powers.take(BLOCK_WORDS + 1).map(|power| power as u64);
        Self {
            modulus,
            powers: powers.collect(),
        }
    }

    /// The residue of `digits`, which are all ASCII digits.
    pub(crate) fn reduce(&self, digits: &[u8]) -> u64 {
        let blocks = digits.rchunks(BLOCK_WORDS * WORD_DIGITS).rev();
        blocks.fold(0, |high, block| {
            let (first, words) = block.as_rchunks::<WORD_DIGITS>();
            let push = |value: u64, digit: &u8| 10 * value + u64::from(digit - b'0');
            let mut sum = product(high, self.powers[BLOCK_WORDS]) % self.modulus
                + product(first.iter().fold(0, push), self.powers[words.len()]);
            for (word, &power) in words.iter().zip(self.powers[..words.len()].iter().rev()) {
                let word = u128::from_le_bytes(*word);
                let value = eight(word as u64) * 100_000_000 + eight((word >> 64) as u64);
                sum += product(value, power);
            }
            (sum % self.modulus) as u64
        })
    }
}

#[inline]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// The value of eight digits, of which the first is the lowest byte. Each product adds a multiple
/// of every field to the next one, and so joins the fields in pairs.
#[inline]
fn eight(digits: u64) -> u64 {
    let twos = (digits & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul((10 << 8) + 1) >> 8;
    let fours = (twos & 0x00ff_00ff_00ff_00ff).wrapping_mul((100 << 16) + 1) >> 16;
    (fours & 0x0000_ffff_0000_ffff).wrapping_mul((10_000 << 32) + 1) >> 32
}

#[cfg(test)]
mod tests {
    use endring_crt::internal::{decimal, natural_mod};

    use super::*;

    #[test]
    fn residues_agree_with_division_around_every_threshold() {
        let mixed: Vec<_> = (0..9000u32)
            .map(|i| b'0' + (i * i % 1009 % 10) as u8)
            .collect();
        for modulus in [1, 2, 10, 1_870_577, (1 << 61) - 1, u64::MAX - 58, u64::MAX] {
            let table = DecimalModulus::new(modulus);
            for length in (0..35).chain([4080, 4095, 4096, 4097, 4112, 8192, 9000]) {
                for digits in [&mixed[..length], &vec![b'9'; length][..]] {
                    let expected = natural_mod(&decimal::parse(digits), modulus);
                    assert_eq!(table.reduce(digits), expected, "{length}, {modulus}");
                }
            }
        }
    }
}
