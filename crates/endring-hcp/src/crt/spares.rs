//! The checks of a height bound that was estimated and not proved, as some stored jobs have.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_crt::internal::{integer_mod, product};
use endring_crt::{Prime, cornacchia};
use endring_fp::internal::FieldCost;
use endring_fp::{Fp, Fq};
use itertools::Itertools;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::cost;
use super::enumerator::Enumerator;
use super::primes::SplitPrime;

/// The test of complete splitting is made if it takes at most this many seconds, or this many times
/// as long as the polynomial.
const SPLITTING_PATIENCE: f64 = 10.0;
const SPLITTING_RATIO: f64 = 2.0;

/// Primes that take no part in the CRT, and so can check its result.
#[derive(Clone, Debug)]
pub(super) struct Spares(pub Vec<SplitPrime>);

impl Spares {
    /// The modulus for the CRT, so that its result is known modulo `q` and modulo these primes.
    pub fn widen(&self, q: &Natural) -> Natural {
        q * product(&self.0.iter().map(SplitPrime::p).collect_vec())
    }

    /// The `coefficients`, reduced from the widened modulus to `modulus`, if they are those of the
    /// class polynomial modulo every spare prime, and split if they should.
    pub fn check(
        &self,
        enumerator: &Enumerator,
        mut coefficients: Vec<Integer>,
        modulus: Option<&Natural>,
        context: &Context,
    ) -> Result<Option<Vec<Integer>>> {
        for (prime, roots) in self.0.iter().zip(enumerator.roots(&self.0, context)?) {
            let expected = Fp::new_unchecked(prime.p()).poly_from_roots(&roots);
            if !coefficients
                .iter()
                .map(|c| integer_mod(c, prime.p()))
                .eq(expected)
            {
                return Ok(None);
            }
        }
        let Some(q) = modulus.filter(|_| !self.0.is_empty()) else {
            return Ok(Some(coefficients));
        };
        let signed = Integer::from(q);
        parallel::map(&mut coefficients, 1, |c| *c %= &signed);
        Ok(splits_if_it_should(enumerator, &coefficients, q, context).then_some(coefficients))
    }
}

/// False if `q` is a prime that splits completely in the ring class field, and the polynomial does
/// not split modulo `q`.
fn splits_if_it_should(
    enumerator: &Enumerator,
    coefficients: &[Integer],
    q: &Natural,
    context: &Context,
) -> bool {
    let (d, degree) = (enumerator.discriminant(), enumerator.degree() as f64);
    let allowed = SPLITTING_RATIO * cost::estimate(d, enumerator.invariant(), Some(q)).0;
    let cost = FieldCost::new(q.significant_bits());
    let too_slow = |degree| cost.power_seconds(degree) > allowed.max(SPLITTING_PATIENCE);
    // Even the test of primality may be.
    if too_slow(2.0) {
        return true;
    }
    let is_norm = |q: &Prime| cornacchia(d.get(), q).is_some_and(|(t, _)| t != 0_u32);
    let Some(field) = Prime::new(q.clone())
        .ok()
        .filter(is_norm)
        .map(|q| Fq::new(&q))
    else {
        return true;
    };
    if too_slow(degree) {
        context.note("the test of complete splitting is too slow; only the spare primes check");
        return true;
    }
    let _phase = context.phase("test of complete splitting", 0);
    field.poly_splits(&field.poly_reduce(coefficients))
}

#[cfg(test)]
mod tests {
    use endring_analytic::internal::class_polynomial;
    use endring_invariant::Invariant;
    use endring_qform::Discriminant;

    use super::*;

    #[test]
    fn only_a_prime_that_splits_completely_tests_the_roots() {
        let (context, d) = (Context::new(), Discriminant::new(-2311).unwrap());
        let enumerator = Enumerator::new(d, Invariant::Weber(1), &context).unwrap();
        let right = class_polynomial(d, enumerator.invariant(), &context).unwrap();
        let mut wrong = right.clone();
        wrong[1] += Integer::from(1);
        let split = (1_u128 << 50..).find_map(|s| Prime::new(s * s + 2311).ok());
        let split = split.unwrap().get().clone();
        assert!(splits_if_it_should(&enumerator, &right, &split, &context));
        assert!(!splits_if_it_should(&enumerator, &wrong, &split, &context));
        for other in [&split * &split, 2311_u32.into(), 1009_u32.into()] {
            assert!(splits_if_it_should(&enumerator, &wrong, &other, &context));
        }
    }
}
