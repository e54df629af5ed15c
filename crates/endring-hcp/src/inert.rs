//! The engines that use inert primes, after Belding, Bröker, Enge and Lauter, "Computing Hilbert
//! class polynomials": their Algorithm 3, their Algorithm 1 with both kinds of primes, and the
//! canonical lift of their section 4.

use std::sync::OnceLock;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result, Setting};
use endring_crt::Crt;
use endring_inert::DeuringCorrespondence;
use endring_inert::internal::{
    ACTION_SECONDS, DEURING_SECONDS, LARGEST_PRIME, check_inert, check_size,
    lifted_class_polynomial,
};
use endring_invariant::Invariant;
use endring_qform::internal::{class_number_estimate, hilbert_height_bound};
use endring_qform::{Discriminant, reduced_forms};
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::ModAssign;
use malachite::base::num::factorization::traits::Primes;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use crate::crt::{self, Enumerator, SplitPrime};

/// The inert primes below this are used however small |D| is.
const LEAST_INERT_BOUND: u64 = 30;

/// The primes go beyond the height bound by this much, so that a wrong residue would show.
const SPARE_BITS: u64 = 32;

/// The bytes of Algorithm 3 for each class: its form, its root and its share of the product.
const CLASS_BYTES: f64 = 200.0;

/// The bytes of the Deuring correspondence for each unit of p.
const PRIME_BYTES: f64 = 170.0;

/// The expected one-thread seconds and peak bytes of Algorithm 3, if it serves this modulus.
pub(crate) fn estimate(d: Discriminant, modulus: &Natural) -> Option<(f64, f64)> {
    let serves = |&p: &u64| p <= LARGEST_PRIME && check_inert(d, p).is_ok();
    let p = u64::try_from(modulus).ok().filter(serves)? as f64;
    let h = class_number_estimate(d);
    Some((
        h * ACTION_SECONDS + p * DEURING_SECONDS,
        h * CLASS_BYTES + p * PRIME_BYTES,
    ))
}

/// H_D modulo an inert prime by Algorithm 3, or over Z from inert and split primes.
pub(crate) fn class_polynomial(
    d: Discriminant,
    modulus: Option<&Natural>,
    context: &Context,
) -> Result<Vec<Integer>> {
    match modulus {
        Some(p) => algorithm_3(d, p, context),
        None => algorithm_1(d, context),
    }
}

/// H_D from the canonical lift, over Z or reduced into `[0, modulus)`.
pub(crate) fn padic_class_polynomial(
    d: Discriminant,
    modulus: Option<&Natural>,
    context: &Context,
) -> Result<Vec<Integer>> {
    let mut coefficients = lifted_class_polynomial(d, context)?;
    if let Some(modulus) = modulus.map(Integer::from) {
        coefficients.iter_mut().for_each(|c| c.mod_assign(&modulus));
    }
    Ok(coefficients)
}

/// Algorithm 3 of Belding et al.: H_D modulo an inert prime.
fn algorithm_3(d: Discriminant, p: &Natural, context: &Context) -> Result<Vec<Integer>> {
    let too_large = || {
        Error::limit(format!(
            "the method inert is limited to prime moduli up to {LARGEST_PRIME}"
        ))
    };
    if let Some((seconds, bytes)) = estimate(d, p) {
        context.check_memory(
            format_args!("H_{d} modulo {p}"),
            bytes,
            "use a smaller prime or discriminant",
        )?;
        context.estimate(seconds, bytes);
    }
    let p = u64::try_from(p).map_err(|_| too_large())?;
    check_inert(d, p)?;
    if p > LARGEST_PRIME {
        return Err(too_large());
    }
    let residues =
        DeuringCorrespondence::new(p, &context.silent())?.class_polynomial(d, context)?;
    Ok(residues.into_iter().map(Integer::from).collect())
}

/// Algorithm 1 of Belding et al., the multi-prime algorithm: the inert primes up to (ln |D|)², and
/// split primes for the remaining bits.
fn algorithm_1(d: Discriminant, context: &Context) -> Result<Vec<Integer>> {
    check_size(d)?;
    context
        .check_memory(
            format_args!("the class polynomial of discriminant {d}"),
            crt::estimate(d, Invariant::J, None).1,
            "compute it modulo an inert prime",
        )
        .map_err(|error| error.with_setting(Setting::Modulus))?;
    let bound = LEAST_INERT_BOUND.max((d.size() as f64).ln().powi(2) as u64);
    let inert = u64::primes_less_than(&bound).filter(|&p| d.kronecker(p) == -1);
    let mut primes = inert.collect_vec();
    let height = hilbert_height_bound(d)?;
    let inert_bits: u64 = primes.iter().map(|p| u64::from(p.ilog2())).sum();
    let enumerator = Enumerator::new(d, Invariant::J, context)?;
    let split =
        enumerator.select_primes((height + SPARE_BITS).saturating_sub(inert_bits), context)?;
    context.note(format_args!(
        "{} inert primes below {bound} and {} split primes",
        primes.len(),
        split.len()
    ));

    let (seconds, bytes) = crt::estimate(d, Invariant::J, None);
    context.estimate(seconds, bytes);
    let (forms, quiet) = (reduced_forms(d, context)?, context.silent());
    let phase = context.phase("inert primes", primes.len() as u64);
    let residues = |&p: &u64| {
        phase.advance(1)?;
        DeuringCorrespondence::new(p, &quiet)?.algorithm_3(d, &forms, &quiet)
    };
    let mut images: Vec<Vec<u64>> = parallel::try_map(&primes, 1, residues)?;
    drop(phase);

    let slots = vec![OnceLock::new(); split.len()];
    enumerator.for_each_prime(&split, context, &|index, field, roots| {
        slots[index].get_or_init(|| field.poly_from_roots(roots));
        Ok(())
    })?;
    images.extend(slots.into_iter().filter_map(OnceLock::into_inner));
    primes.extend(split.iter().map(SplitPrime::p));

    let phase = context.phase("Chinese remainders", forms.len() as u64 + 1);
    let crt = Crt::new(&primes)?;
    let combine = |k: usize| {
        phase.advance(1)?;
        let coefficient = crt.combine(&images.iter().map(|image| image[k]).collect_vec())?;
        match coefficient.significant_bits() > height + 1 {
            true => Err(Error::internal("the inert and split primes disagree")),
            false => Ok(coefficient),
        }
    };
    parallel::try_map(0..=forms.len(), 1, combine)
}
