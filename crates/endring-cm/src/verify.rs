//! The check of a stored decomposition against the true one, modulo CRT primes.
//!
//! Both have coefficients of at most 2^b in size, for the proved bound b. So a difference that is not
//! zero has at most k prime divisors in a list whose k + 1 least members multiply to more than
//! 2^(b+1). If the list has 2^g k primes, a random one misses the difference with a chance of at most
//! 2^-g, however the stored coefficients were chosen.

use endring_core::{Context, Error, Proof, Result};
use endring_crt::internal::{integer_mod, random_below};
use endring_hcp::internal::{Enumerator, RootSizes, SplitPrime};
use endring_qform::internal::class_number_estimate;
use itertools::Itertools;
use malachite::Natural;

use crate::choice::check_reach;
use crate::cost::Shape;
use crate::decompose::modulo_prime;
use crate::decomposition::Decomposition;
use crate::height::Heights;
use crate::request::CmAlgorithm;
use crate::separator::Separator;
use crate::subgroup::Subgroup;

/// A false decomposition passes with a chance below 2^-ERROR_BITS.
const ERROR_BITS: u32 = 64;
/// The list holds this many times the bits of the bound, which makes g = 4.
const LIST_FACTOR: u64 = 24;
/// The check is complete if it takes at most this many seconds, or this many primes.
const COMPLETE_BELOW: (f64, usize) = (1.0, 32);
/// Keeps the draws apart from other challenges.
const STREAM: u64 = u64::from_be_bytes(*b"decompos");

/// What the truth of a `decomposition` over Z rests on. A false one is an error.
pub(crate) fn verify(decomposition: &Decomposition, context: &Context) -> Result<Proof> {
    if decomposition.is_known {
        return Ok(Proof::Unconditional);
    }
    verify_within(decomposition, COMPLETE_BELOW, context)
}

fn verify_within(
    decomposition: &Decomposition,
    complete: (f64, usize),
    context: &Context,
) -> Result<Proof> {
    let (d, invariant) = (decomposition.discriminant, decomposition.invariant);
    let (n, m) = (decomposition.w.len(), decomposition.v.len() - 1);
    let refusal = |cause: &str| {
        Error::invalid(format!(
            "this is not the decomposition over Z of the class polynomial of {invariant} at D = {d}: {cause}"
        ))
    };
    let wrong_degree = || {
        refusal(&format!(
            "its degrees {m} and {n} do not multiply to that polynomial's"
        ))
    };
    if class_number_estimate(d) > 8.0 * (m * n) as f64 + 16.0 {
        return Err(wrong_degree());
    }
    check_reach(d, context)?;
    let walk = match &decomposition.norms {
        Some(norms) => Enumerator::with_norms(d, invariant, norms, context)?,
        None => Enumerator::new(d, invariant, context)?,
    };
    if walk.degree() != m * n {
        return Err(wrong_degree());
    }
    let subgroup = Subgroup::new(&walk, n as u64)?;
    let sizes = RootSizes::new(&walk, Some(&walk.presentation().forms()), context)?;
    let bits = Heights::new(&sizes, &subgroup, &Separator::Trace)?.all + 1;
    if decomposition.height_bound > bits {
        return Err(refusal("a coefficient is above the proved bound"));
    }

    // Each coefficient is now below 2^bits in size, and a difference below twice that.
    let shape = Shape::new(n, vec![m], 0);
    let build = shape.build_seconds(CmAlgorithm::One)[0];
    let seconds = |primes: &[SplitPrime]| primes.iter().map(|p| p.seconds() + build).sum::<f64>();
    let (mut primes, mut proof) = (
        walk.select_primes_with(bits + 1, build, context)?,
        Proof::Unconditional,
    );
    if seconds(&primes) > complete.0 && primes.len() > complete.1 {
        let list = walk.select_primes_with(LIST_FACTOR * (bits + 1), build, context)?;
        if let Some(drawn) = draw(&list, bits + 1, context)? {
            (primes, proof) = (
                drawn,
                Proof::Probable {
                    error_bits: ERROR_BITS,
                },
            );
        }
    }
    context.note(format_args!(
        "checking the decomposition modulo {} primes",
        primes.len()
    ));
    context.estimate(
        walk.setup_seconds() + seconds(&primes),
        shape.bytes(CmAlgorithm::One, rayon::current_num_threads()),
    );
    walk.for_each_prime(&primes, context, &|_, field, roots| {
        let stored = decomposition.integers().map(|c| integer_mod(c, field.p()));
        match stored.eq(modulo_prime(&subgroup, field, roots, context)?) {
            true => Ok(()),
            false => Err(refusal("it differs from that modulo a prime")),
        }
    })?;
    Ok(proof)
}

/// Enough random members of `list` to expose any integer that is not zero and below 2^`bits` in size.
/// It is `None` if the list is too short for that.
fn draw(list: &[SplitPrime], bits: u64, context: &Context) -> Result<Option<Vec<SplitPrime>>> {
    let mut total = 0;
    let sizes = list
        .iter()
        .map(|prime| u64::from(prime.p().ilog2()))
        .sorted_unstable();
    let divisors = sizes.take_while(|size| {
        total += size;
        total < bits
    });
    let Some(gain) = (list.len() / divisors.count().max(1))
        .checked_ilog2()
        .filter(|&gain| gain > 0)
    else {
        return Ok(None);
    };
    let (mut random, length) = (context.challenge(STREAM)?, Natural::from(list.len()));
    let positions = (0..ERROR_BITS.div_ceil(gain)).map(|_| random_below(&length, &mut random));
    let positions = positions
        .filter_map(|at| usize::try_from(&at).ok())
        .sorted_unstable()
        .dedup();
    Ok(Some(positions.map(|at| list[at]).collect()))
}

#[cfg(test)]
mod tests {
    use endring_invariant::Invariant;
    use endring_qform::Discriminant;
    use malachite::Integer;

    use super::*;
    use crate::decompose::decompose;
    use crate::decomposition::DecompositionOptions;

    #[test]
    fn a_difference_that_the_cheapest_primes_divide_is_caught() {
        let (d, context) = (Discriminant::new(-249_451).unwrap(), Context::new());
        let known = decompose(d, &DecompositionOptions::default(), &context).unwrap();
        let stored = |shift: &Integer| {
            let mut w = known.w.clone();
            w[0][0] += shift;
            Decomposition::from_parts(d, Invariant::J, known.norms.clone(), known.v.clone(), w)
                .unwrap()
        };
        let (honest, walk) = (
            stored(&0.into()),
            Enumerator::new(d, Invariant::J, &context).unwrap(),
        );
        let cheapest = walk
            .select_primes(honest.height_bound - 64, &context)
            .unwrap();
        let forged = stored(
            &cheapest
                .iter()
                .map(|prime| Integer::from(prime.p()))
                .product(),
        );
        for (complete, proof) in [
            ((0.0, 0), Proof::Probable { error_bits: 64 }),
            (COMPLETE_BELOW, Proof::Unconditional),
        ] {
            assert_eq!(verify_within(&honest, complete, &context), Ok(proof));
            let error = verify_within(&forged, complete, &context).unwrap_err();
            assert!(error.to_string().contains("modulo a prime"), "{error}");
        }
        let error = verify(
            &stored(&(Integer::from(1) << (known.height_bound + 1))),
            &context,
        )
        .unwrap_err();
        assert!(error.to_string().contains("proved bound"), "{error}");
    }
}
