//! The explicit Chinese remainder theorem modulo any q, applied online.
//!
//! Let M be the product of the primes, u_i = c_i (M/p_i)^-1 mod p_i, and |c| < M/4. Then
//! c = sum u_i M/p_i - r M, where r is the integer nearest to sum u_i/p_i. Both sums can be kept
//! small, the first modulo q and the second in fixed point, and both can be built in any order and
//! in separate parts. See Sutherland, "Accelerating the CM method", section 2.3. As in its section
//! 4.3.2, M/p_i mod q is derived from M mod q when it is needed, and the data for some of the primes
//! can be made without holding the others.

use std::collections::BTreeMap;

use endring_core::{Error, Result};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{DivExact, ModInverse};

use crate::crt::tree_and_inverses;
use crate::tree::product;
use crate::word::{Multiplier, add_product, natural_mod};

/// Fractional bits of the fixed-point sum. Each term is short by less than 2^-31.
const FRACTION_BITS: u32 = 32;
/// With this many primes at most, the fixed-point sum is short by less than 1/8.
const MOST_PRIMES: usize = 1 << 28;
/// Limbs above those of q in an unreduced sum: one for the factor u_i, one for the carries.
const SPARE_LIMBS: usize = 2;

/// The fixed data to find integers modulo q from their residues modulo a list of primes.
///
/// The product of the primes must exceed four times the absolute value of each integer.
#[derive(Clone, Debug)]
pub struct ExplicitCrt {
    primes: Vec<u64>,
    inverses: Vec<Multiplier>,
    /// The number of all the primes, of which `primes` may be a part.
    total: usize,
    modulus: Natural,
    product: Natural,
    /// M/p mod q for the few p that share a factor with q.
    shared: BTreeMap<u64, Natural>,
}

/// What some of the primes contribute to a list of integers. It takes O(log q) bits an integer.
#[derive(Clone, Debug)]
pub struct PartialSums {
    /// For each integer, the fixed-point sum and then the limbs of the unreduced sum.
    words: Vec<u64>,
    stride: usize,
    primes_added: usize,
}

impl PartialSums {
    /// The memory that the sums take, in bytes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// Adds the contributions of `other`, which covers different primes.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if (self.stride, self.words.len()) != (other.stride, other.words.len()) {
            return Err(Error::invalid(
                "partial CRT sums of different shapes cannot be merged",
            ));
        }
        for (sum, part) in self
            .words
            .chunks_mut(self.stride)
            .zip(other.words.chunks(self.stride))
        {
            sum[0] = sum[0].wrapping_add(part[0]);
            add_product(&mut sum[1..], &part[1..], 1);
        }
        self.primes_added += other.primes_added;
        Ok(())
    }
}

impl ExplicitCrt {
    /// Prepares for the distinct `primes` and any `modulus` q >= 1.
    pub fn new(primes: &[u64], modulus: &Natural) -> Result<Self> {
        if *modulus == 0_u32 {
            return Err(Error::invalid("the modulus must be positive"));
        }
        if primes.len() > MOST_PRIMES {
            return Err(too_many_primes());
        }
        let (tree, inverses) = tree_and_inverses(primes)?;
        let all = tree.product();
        let shared = primes
            .iter()
            .filter(|&&p| inverse_mod_word(modulus, p).is_none())
            .map(|&p| (p, all.div_exact(Natural::from(p)) % modulus))
            .collect();
        Ok(Self {
            primes: primes.to_vec(),
            inverses,
            total: primes.len(),
            modulus: modulus.clone(),
            product: all % modulus,
            shared,
        })
    }

    /// Empty sums for `count` integers.
    pub fn sums(&self, count: usize) -> PartialSums {
        PartialSums {
            words: vec![0; count * self.stride()],
            stride: self.stride(),
            primes_added: 0,
        }
    }

    /// Adds the residues of the integers modulo the prime at `index`. Add each prime once.
    pub fn add(&self, sums: &mut PartialSums, index: usize, residues: &[u64]) -> Result<()> {
        if index >= self.primes.len()
            || sums.stride != self.stride()
            || sums.words.len() != residues.len() * sums.stride
        {
            return Err(Error::invalid(
                "the residues do not match the partial CRT sums",
            ));
        }
        let (p, inverse) = (self.primes[index], self.inverses[index]);
        let mut limbs = self.cofactor(p).into_limbs_asc();
        limbs.resize(sums.stride - 1 - SPARE_LIMBS, 0);
        // A length that the compiler knows unrolls the loop.
        let words = &mut sums.words;
        match limbs.len() {
            1 => add_terms(words, residues, (p, inverse), &limbs[..1]),
            4 => add_terms(words, residues, (p, inverse), &limbs[..4]),
            5 => add_terms(words, residues, (p, inverse), &limbs[..5]),
            6 => add_terms(words, residues, (p, inverse), &limbs[..6]),
            _ => add_terms(words, residues, (p, inverse), &limbs),
        }
        sums.primes_added += 1;
        Ok(())
    }

    /// The integers modulo q, once every prime has been added.
    ///
    /// An integer that is visibly too large for the primes is an error.
    pub fn finish(&self, sums: &PartialSums) -> Result<Vec<Natural>> {
        if sums.stride != self.stride() || sums.primes_added != self.total {
            let (added, all) = (sums.primes_added, self.total);
            return Err(Error::invalid(format!(
                "the CRT sums hold {added} of {all} primes"
            )));
        }
        let (one, negated) = (1_u64 << FRACTION_BITS, &self.modulus - &self.product);
        let finish_one = |sum: &[u64]| {
            let rounded = sum[0].wrapping_add(one / 2);
            if !(one / 8..=one / 4 * 3).contains(&(rounded % one)) {
                return Err(Error::invalid(
                    "an integer exceeds a quarter of the CRT primes' product",
                ));
            }
            let mut limbs = sum[1..].to_vec();
            add_product(&mut limbs, negated.as_limbs_asc(), rounded / one);
            Ok(Natural::from_owned_limbs_asc(limbs) % &self.modulus)
        };
        sums.words.chunks(sums.stride).map(finish_one).collect()
    }

    /// `sums` as words for storage: for each integer the fixed-point sum (32 fractional bits), then
    /// the sum modulo q in as many 64-bit limbs as q has, lowest first.
    pub fn export(&self, sums: &PartialSums) -> Vec<u64> {
        let width = self.stride() - SPARE_LIMBS;
        let mut words = Vec::with_capacity(sums.words.len() / sums.stride * width);
        for sum in sums.words.chunks(sums.stride) {
            let end = words.len() + width;
            words.push(sum[0]);
            words.extend((Natural::from_limbs_asc(&sum[1..]) % &self.modulus).limbs());
            words.resize(end, 0);
        }
        words
    }

    /// The inverse of [`export`](Self::export), for sums of `count` integers that cover `primes_added`
    /// primes. The words are not tied to these primes and this modulus: store those beside them.
    ///
    /// ```
    /// # use endring_crt::ExplicitCrt;
    /// let crt = ExplicitCrt::new(&[101, 103], &1000_u32.into())?;
    /// let mut sums = crt.sums(1);
    /// crt.add(&mut sums, 0, &[11])?;
    /// let saved = crt.export(&sums);
    ///
    /// let mut sums = crt.import(&saved, 1, 1)?;
    /// crt.add(&mut sums, 1, &[13])?;
    /// assert_eq!(crt.finish(&sums)?, [910_u32]);
    /// # Ok::<(), endring_crt::Error>(())
    /// ```
    pub fn import(&self, words: &[u64], count: usize, primes_added: usize) -> Result<PartialSums> {
        let width = self.stride() - SPARE_LIMBS;
        if Some(words.len()) != count.checked_mul(width) {
            return Err(Error::invalid("the stored CRT sums have the wrong length"));
        }
        let mut sums = PartialSums {
            primes_added,
            ..self.sums(count)
        };
        for (sum, stored) in sums.words.chunks_mut(sums.stride).zip(words.chunks(width)) {
            sum[..width].copy_from_slice(stored);
        }
        Ok(sums)
    }

    fn stride(&self) -> usize {
        1 + self.modulus.limb_count() as usize + SPARE_LIMBS
    }

    /// M/p mod q: add to M mod q the multiple of q that makes it divisible by p, and divide.
    fn cofactor(&self, p: u64) -> Natural {
        let Some(inverse) = inverse_mod_word(&self.modulus, p) else {
            return self.shared[&p].clone();
        };
        let k = Multiplier::new(inverse, p).apply(p - natural_mod(&self.product, p));
        (&self.product + &self.modulus * Natural::from(k)).div_exact(Natural::from(p))
    }
}

#[doc(hidden)]
impl ExplicitCrt {
    /// Takes the `others` into the product of the primes, without keeping them. Sums that were made
    /// with the same primes in all can be merged.
    pub fn include(&mut self, others: &[u64]) -> Result<()> {
        self.total += others.len();
        if self.total > MOST_PRIMES {
            return Err(too_many_primes());
        }
        let factor = product(others);
        for (&p, inverse) in self.primes.iter().zip(&mut self.inverses) {
            let other = inverse_mod_word(&factor, p)
                .ok_or_else(|| Error::invalid(format!("the CRT prime {p} was given twice")))?;
            *inverse = Multiplier::new(inverse.apply(other), p);
        }
        for value in self.shared.values_mut().chain([&mut self.product]) {
            *value = &*value * &factor % &self.modulus;
        }
        Ok(())
    }
}

/// Adds u/p and u times the `cofactor` to each sum, where u is its residue times the `inverse`.
#[inline(always)]
fn add_terms(
    words: &mut [u64],
    residues: &[u64],
    (p, inverse): (u64, Multiplier),
    cofactor: &[u64],
) {
    let reciprocal = (1_u128 << (64 + FRACTION_BITS)) / u128::from(p);
    for (sum, &residue) in (words.chunks_exact_mut(1 + cofactor.len() + SPARE_LIMBS)).zip(residues)
    {
        let u = inverse.apply(residue);
        sum[0] = sum[0].wrapping_add(((u128::from(u) * reciprocal) >> 64) as u64);
        add_product(&mut sum[1..], cofactor, u);
    }
}

fn too_many_primes() -> Error {
    Error::limit(format!(
        "the explicit CRT is limited to {MOST_PRIMES} primes"
    ))
}

fn inverse_mod_word(x: &Natural, p: u64) -> Option<u64> {
    Some(natural_mod(x, p)).filter(|&r| r != 0)?.mod_inverse(p)
}

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use malachite::Integer;
    use malachite::base::num::arithmetic::traits::{Mod, Pow};

    use super::*;
    use crate::crt::tests::mixed_primes;
    use crate::prime::random_below;
    use crate::word::integer_mod;

    #[test]
    fn stored_and_merged_parts_give_the_integers_modulo_any_q() {
        let primes = mixed_primes(100);
        let quarter = product(&primes) >> 2_u32;
        let mut random = Context::new().random(0);
        let mut values: Vec<Integer> = (0..9)
            .map(|_| random_below(&quarter, &mut random).into())
            .collect();
        values.extend([Integer::from(0), Integer::from(&quarter)]);
        values.extend(values.clone().into_iter().map(|x| -x));
        let moduli = [
            (1_u64, 1),
            (2, 1),
            (10, 18),
            (2, 64),
            (u64::MAX, 1),
            (primes[2], 3),
            (1009, 900),
        ];
        for q in moduli.map(|(base, exponent)| Natural::from(base).pow(exponent)) {
            let crt = ExplicitCrt::new(&primes, &q).unwrap();
            let mut parts = [crt.sums(values.len()), crt.sums(values.len())];
            for (i, &p) in primes.iter().enumerate().rev() {
                let residues: Vec<_> = values.iter().map(|x| integer_mod(x, p)).collect();
                crt.add(&mut parts[i % 2], i, &residues).unwrap();
            }
            assert!(crt.finish(&parts[0]).is_err());
            let mut sums = crt
                .import(&crt.export(&parts[0]), values.len(), 50)
                .unwrap();
            sums.merge(&parts[1]).unwrap();
            let expected: Vec<_> = values.iter().map(|x| x.mod_op(Integer::from(&q))).collect();
            assert_eq!(crt.finish(&sums).unwrap(), expected);

            let mut sums = crt.sums(values.len());
            for part in primes.chunks(30) {
                let mut crt = ExplicitCrt::new(part, &q).unwrap();
                let mut others = primes.chunks(30).filter(|&others| others != part);
                others.try_for_each(|others| crt.include(others)).unwrap();
                for (i, &p) in part.iter().enumerate() {
                    let residues: Vec<_> = values.iter().map(|x| integer_mod(x, p)).collect();
                    crt.add(&mut sums, i, &residues).unwrap();
                }
                assert!(crt.include(part).is_err());
            }
            assert_eq!(crt.finish(&sums).unwrap(), expected);
        }
    }

    #[test]
    fn an_integer_near_half_the_product_is_an_error() {
        let crt = ExplicitCrt::new(&[101, 103], &Natural::from(7_u32)).unwrap();
        let mut sums = crt.sums(1);
        crt.add(&mut sums, 0, &[5200 % 101]).unwrap();
        crt.add(&mut sums, 1, &[5200 % 103]).unwrap();
        assert!(crt.finish(&sums).is_err());
    }
}
