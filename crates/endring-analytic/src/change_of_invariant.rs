//! H_D from a small class polynomial: its roots are mapped modulo many word-size primes, and the
//! Chinese remainder theorem joins the images under the proved bound on the height of H_D.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_crt::internal::Lift;
use endring_crt::{ExplicitCrt, PartialSums};
use endring_fp::internal::RootChain;
use endring_qform::Discriminant;
use endring_qform::internal::hilbert_height_bound;
use malachite::base::num::arithmetic::traits::AddMulAssign;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};
use rayon::prelude::*;

use crate::map_to_j::MapToJ;
use crate::polynomial::from_roots;

/// The primes go beyond the height bound by this much, so that a fault would show.
const SPARE_BITS: u64 = 24;

/// Primes in one task: a multiple of the lanes of any vector.
const PRIMES_PER_TASK: usize = 8;

/// Coefficients in one task: their residues share a cache line.
const COEFFICIENTS_PER_TASK: usize = 8;

/// The monic polynomial whose roots are the cubes of those of a monic one, over Z. From A + xB + x²C
/// in y = x³ it is A³ + y (B (B² − 3AC) + yC³). The degree is small, so products go term by term.
pub(crate) fn cubed_roots(coefficients: &[Integer]) -> Vec<Integer> {
    fn add_product(sum: &mut [Integer], x: &[Integer], y: &[Integer]) {
        for (shift, a) in x.iter().enumerate().filter(|(_, a)| **a != 0) {
            for (total, b) in sum.iter_mut().skip(shift).zip(y) {
                total.add_mul_assign(a, b);
            }
        }
    }
    let part = |k| Vec::from_iter(coefficients.iter().skip(k).step_by(3).cloned());
    let [a, b, c] = [0, 1, 2].map(part);
    let mut sum = vec![Integer::default(); coefficients.len()];
    for (shift, x) in [&a, &b, &c].into_iter().enumerate().take(sum.len()) {
        let mut factor = vec![Integer::default(); 2 * a.len() - 1];
        if shift == 1 {
            add_product(&mut factor, &a, &c);
            factor
                .iter_mut()
                .for_each(|term| *term *= Integer::from(-3));
        }
        add_product(&mut factor, x, x);
        add_product(&mut sum[shift..], &factor, x);
    }
    sum
}

/// H_D over Z or modulo `modulus`, from the small polynomial of `map`.
pub(crate) fn through(
    d: Discriminant,
    map: &MapToJ,
    modulus: Option<&Natural>,
    context: &Context,
) -> Result<Vec<Integer>> {
    let small = from_roots(map.base, map.function, context)?;
    let chain = RootChain::new(&small, map.maps.clone())?;
    drop(small);
    let height = hilbert_height_bound(d)?;
    let primes = chain.primes(height + SPARE_BITS)?;
    match modulus {
        Some(modulus) if modulus.significant_bits() < height / 8 => {
            reduced(&chain, &primes, modulus, context)
        }
        _ => over_integers(chain, &primes, height, context),
    }
}

fn over_integers(
    chain: RootChain,
    primes: &[u64],
    height: u64,
    context: &Context,
) -> Result<Vec<Integer>> {
    let lift = Lift::new(primes)?;
    let phase = context.phase("change of invariant", primes.len() as u64);
    let images = |primes: &[u64]| {
        phase.advance(primes.len() as u64)?;
        chain.images(primes)
    };
    let batches: Vec<_> = parallel::try_map(primes.chunks(PRIMES_PER_TASK), 1, images)?;
    let images: Vec<_> = batches.into_iter().flatten().collect();
    let length = chain.degree() + 1;
    drop((phase, chain));

    let phase = context.phase("Chinese remainders", length as u64);
    let integers = |start: usize| {
        let integers = lift.integers(&images, start..length.min(start + COEFFICIENTS_PER_TASK));
        if integers.iter().any(|c| c.significant_bits() > height + 1) {
            return Err(Error::internal(
                "a coefficient of H_D is above its height bound",
            ));
        }
        phase.advance(integers.len() as u64).map(|()| integers)
    };
    let starts = (0..length).step_by(COEFFICIENTS_PER_TASK);
    let tasks: Vec<_> = parallel::try_map(starts, 1, integers)?;
    Ok(tasks.into_iter().flatten().collect())
}

/// The image modulo `modulus` by the explicit CRT, which never holds it over Z.
fn reduced(
    chain: &RootChain,
    primes: &[u64],
    modulus: &Natural,
    context: &Context,
) -> Result<Vec<Integer>> {
    let phase = context.phase("change of invariant", primes.len() as u64);
    let crt = ExplicitCrt::new(primes, modulus)?;
    let empty = || crt.sums(chain.degree() + 1);
    let add = |mut sums: PartialSums, (task, primes): (usize, &[u64])| {
        for (offset, image) in chain.images(primes)?.iter().enumerate() {
            crt.add(&mut sums, task * PRIMES_PER_TASK + offset, image)?;
        }
        phase.advance(primes.len() as u64).map(|()| sums)
    };
    let tasks = primes.par_chunks(PRIMES_PER_TASK).enumerate();
    let sums = tasks
        .try_fold(empty, add)
        .try_reduce(empty, |mut sums, other| sums.merge(&other).map(|()| sums))?;
    let residues = crt
        .finish(&sums)
        .map_err(|error| Error::internal(error.to_string()))?;
    Ok(residues.into_iter().map(Integer::from).collect())
}

#[cfg(test)]
mod tests {
    use malachite::base::num::arithmetic::traits::Mod;

    use super::*;
    use crate::function::Function;
    use endring_invariant::Invariant;

    #[test]
    fn every_map_to_j_gives_the_product_over_the_values_of_j() {
        let context = Context::new();
        let towers = [3, 4, 7, 8, 11, 15, 20, 36, 51]
            .into_iter()
            .flat_map(|n| [n << 8, n << 10]);
        for n in (3..700).chain(30_000..30_100).chain(towers) {
            let Ok(d) = Discriminant::new(-n) else {
                continue;
            };
            let direct = from_roots(d, Function::Invariant(Invariant::J), &context).unwrap();
            if n % 3 != 0 && n < 700 {
                let small = from_roots(d, Function::Invariant(Invariant::Gamma2), &context);
                assert_eq!(cubed_roots(&small.unwrap()), direct, "{d}");
            }
            let map = MapToJ::new(d).unwrap();
            assert_eq!(
                through(d, &map, None, &context).as_ref(),
                Ok(&direct),
                "{d}"
            );
            if n >= 30_000 {
                let reduced = direct
                    .iter()
                    .map(|c| c.mod_op(Integer::from(1000)))
                    .collect();
                assert_eq!(
                    through(d, &map, Some(&1000_u32.into()), &context),
                    Ok(reduced),
                    "{d}"
                );
            }
        }
    }
}
