//! Elements and integers from their residues modulo word-size primes.

use std::sync::LazyLock;

use endring_core::internal::parallel;
use endring_core::{Error, Result};
use endring_crt::Crt;
use endring_fp::Fp;
use malachite::base::num::arithmetic::traits::{BalancedMod, Mod, UnsignedAbs};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural, Rational};

use crate::element::FieldElement;
use crate::field::NumberField;
use crate::polynomial::length_bits;
use crate::prime::primes_from;

const PRIME_BITS: u64 = 61;
const MAX_COEFFICIENT_BITS: u64 = 1 << 22;
const MAX_TOTAL_BITS: u64 = 1 << 29;
/// A reconstruction is tested only if it leaves this many bits of the modulus unused.
const SPARE_BITS: u64 = 12;
/// With fewer coefficients than this, the primes are not worth spreading over threads.
const PARALLEL_DEGREE: usize = 16;
/// In a field that was only assumed, work that fails at this many primes is given up.
const MAX_FAILURES: usize = 64;

fn large_primes() -> impl Iterator<Item = u64> {
    static FIRST: LazyLock<Vec<u64>> =
        LazyLock::new(|| primes_from(1 << PRIME_BITS).take(32).collect());
    let rest = primes_from(FIRST[FIRST.len() - 1] + 1);
    FIRST.iter().copied().chain(rest)
}

/// What `accept` makes of the elements whose polynomials in θ modulo each prime are its `image`.
///
/// The number of primes doubles until rational reconstruction gives a list that is accepted, so the
/// cost follows its true size. A prime with no image is skipped, and so is one whose list is longer
/// than another's. `what` names the elements if they are past the limit.
pub fn from_residues<T>(
    field: &NumberField,
    what: &str,
    image: impl Fn(&Fp) -> Option<Vec<Vec<u64>>> + Sync,
    mut accept: impl FnMut(Vec<FieldElement>) -> Option<T>,
) -> Result<T> {
    let mut answer = None;
    let mut keep = |elements| {
        answer = accept(elements);
        answer.is_some()
    };
    until_accepted(field, what, &image, &mut keep)?;
    answer.ok_or_else(|| Error::internal("an accepted list was lost"))
}

/// The polynomials in θ of some elements modulo a prime.
type Image<'a> = dyn Fn(&Fp) -> Option<Vec<Vec<u64>>> + Sync + 'a;

fn until_accepted(
    field: &NumberField,
    what: &str,
    image: &Image,
    accept: &mut dyn FnMut(Vec<FieldElement>) -> bool,
) -> Result<()> {
    let n = field.degree();
    let limit = MAX_COEFFICIENT_BITS.min(MAX_TOTAL_BITS / n as u64);
    let mut supply = large_primes();
    let mut known: Vec<(u64, Vec<Vec<u64>>)> = Vec::new();
    let mut drawn = 0;
    while drawn as u64 * PRIME_BITS < limit {
        let batch: Vec<u64> = supply.by_ref().take(drawn.max(1)).collect();
        drawn += batch.len();
        let image = |&p: &u64| Some((p, image(&Fp::new_unchecked(p))?));
        let grain = parallel::grain_if(n >= PARALLEL_DEGREE);
        known.extend(parallel::map(&batch, grain, image).into_iter().flatten());
        let Some(count) = known.iter().map(|x| x.1.len()).min() else {
            if drawn >= MAX_FAILURES && field.irreducibility_assumed() {
                return Err(Error::limit(
                    "an element has no inverse modulo any prime tried: the field polynomial, \
                     whose irreducibility was assumed, is probably reducible",
                ));
            }
            continue;
        };
        known.retain(|x| x.1.len() == count);
        let crt = Crt::new(&known.iter().map(|x| x.0).collect::<Vec<_>>())?;
        let element = |i: usize| {
            let images: Vec<&[u64]> = known.iter().map(|x| &x.1[i][..]).collect();
            Ok(reconstruct(&crt, &images, n)?.map(|(top, bottom)| field.fraction(top, bottom)))
        };
        let elements = (0..count).map(element).collect::<Result<Option<_>>>()?;
        if elements.is_some_and(&mut *accept) {
            return Ok(());
        }
    }
    Err(Error::limit(format!(
        "{what} in the number field needs over {limit} bits a coefficient, which is the limit at \
         degree {n}"
    )))
}

/// Small numerators and a common denominator with these residues, if there are any.
fn reconstruct(
    crt: &Crt,
    images: &[&[u64]],
    length: usize,
) -> Result<Option<(Vec<Integer>, Natural)>> {
    let modulus = Integer::from(crt.modulus());
    let room = modulus.significant_bits() - SPARE_BITS;
    let bound = Natural::from(1u32) << (room / 2);
    let mut numerators: Vec<Integer> = Vec::with_capacity(length);
    let mut denominator = Integer::from(1);
    for i in 0..length {
        let entry = |image: &&[u64]| image.get(i).copied().unwrap_or(0);
        let residues: Vec<u64> = images.iter().map(entry).collect();
        let mut value = (crt.combine(&residues)? * &denominator).balanced_mod(&modulus);
        if value.significant_bits() > room {
            let residue = (&value).mod_op(&modulus).unsigned_abs();
            let Some(fraction) =
                Rational::reconstruct_with_bounds_ref(&residue, crt.modulus(), &bound, &bound)
            else {
                return Ok(None);
            };
            let factor = Integer::from(fraction.denominator_ref());
            value = (value * &factor).balanced_mod(&modulus);
            numerators.iter_mut().for_each(|c| *c *= &factor);
            denominator *= factor;
            if denominator.significant_bits() > room {
                return Ok(None);
            }
        }
        numerators.push(value);
    }
    Ok(Some((numerators, denominator.unsigned_abs())))
}

/// The resultant of the monic `g` and `a`, from as many primes as Hadamard's bound asks.
pub fn resultant(g: &[Integer], a: &[Integer]) -> Result<Integer> {
    let bits =
        (g.len() - 1) as u64 * length_bits(a) + a.len().saturating_sub(1) as u64 * length_bits(g);
    if bits > MAX_COEFFICIENT_BITS {
        return Err(Error::limit(format!(
            "a norm in the number field has up to {bits} bits, over the limit of 2^22"
        )));
    }
    let count = (bits / PRIME_BITS + 2) as usize;
    let primes: Vec<u64> = large_primes().take(count).collect();
    let resultant = |&p: &u64| {
        let fp = Fp::new_unchecked(p);
        fp.poly_resultant(&fp.poly_reduce(g), &fp.poly_reduce(a))
    };
    let grain = parallel::grain_if(g.len() >= PARALLEL_DEGREE);
    let residues = parallel::map(&primes, grain, resultant);
    Crt::new(&primes)?.combine(&residues)
}
