//! The search itself. Curves are tested in one order, so the width of a vector does not matter.

use endring_core::internal::{Random, Rng};
use endring_core::{Context, Error, Result};
use endring_fp::Fp;
use endring_simd::internal::{LIMIT, MOST_LANES, dispatch};

use super::family::Family;
use super::{parameters, proof, sieve};

/// The least prime for which Mestre's theorem settles every trace.
pub const LEAST_PRIME: u64 = 461;
/// Fractions to judge between two checks for cancellation.
const ROUND: u64 = 1 << 19;
/// A search gives up after this many times p fractions, and so as many visits to each parameter.
const PATIENCE: u64 = 256;
/// The positions among the primes after which the denominators may start.
const STARTS: std::ops::Range<usize> = 3..11;

/// The j-invariant of a curve of `family` whose trace is proved to be `trace` or `-trace`. The first
/// `skip` such curves are passed over.
///
/// The prime must be at least [`LEAST_PRIME`] and below [`LIMIT`], and
/// [`best_family`](super::IsogenyClasses::best_family) says which family has such curves.
pub fn find_curve(
    field: &Fp,
    trace: u64,
    family: Family,
    mut skip: usize,
    random: &mut Random,
    context: &Context,
) -> Result<u64> {
    let p = field.p();
    if !(LEAST_PRIME..LIMIT).contains(&p) || !(1..=2 * p.isqrt() + 1).contains(&trace) {
        return Err(Error::invalid(format!(
            "cannot search for a curve of trace {trace} modulo {p}"
        )));
    }
    let start = STARTS.start + random.next_u32() as usize % STARTS.len();
    let mut parameters = parameters::Parameters::new(field, family, start);
    let mut accept = |a24| {
        let proved = proof::has_trace(field, a24, trace, random);
        proved && skip.checked_sub(1).map(|less| skip = less).is_none()
    };
    for _ in 0..p.saturating_mul(PATIENCE).div_ceil(ROUND) {
        parameters.budget = ROUND;
        let sieve = sieve::Sieve {
            family,
            trace,
            parameters: &mut |block| sieve::fill(block, &mut parameters),
            accept: &mut accept,
        };
        if let Some(a24) = dispatch(&[p; MOST_LANES], sieve) {
            return Ok(j_invariant(field, a24));
        }
        context.check_cancelled()?;
    }
    Err(Error::internal(format!(
        "no curve of trace {trace} was found modulo {p}"
    )))
}

/// The j-invariant of y² = x³ + A x² + x, where `a24` = (A + 2) / 4.
fn j_invariant(field: &Fp, a24: u64) -> u64 {
    let square = field.sqr(field.sub(field.mul(4, a24), 2));
    let cube = field.pow(field.sub(square, 3), 3);
    field.div(field.mul(256, cube), field.sub(square, 4))
}

#[cfg(test)]
mod tests {
    use endring_qform::Discriminant;
    use endring_qform::internal::class_number;
    use endring_simd::internal::for_each_instruction_set;

    use super::*;
    use crate::search::family::IsogenyClasses;

    /// The absolute trace of the Montgomery curve, by summing Legendre symbols.
    fn naive_trace(field: &Fp, a24: u64) -> u64 {
        let a = field.sub(field.mul(4, a24), 2);
        let symbol = |x| i64::from(field.legendre(field.poly_eval(&[0, 1, a, 1], x)));
        (0..field.p()).map(symbol).sum::<i64>().unsigned_abs()
    }

    #[test]
    fn predicted_yields_are_exact_and_the_sieve_finds_those_curves() {
        for_each_instruction_set(|_| check_yields());
    }

    fn check_yields() {
        let mut random = Context::new().random(0);
        for p in [463, 467, 577, 601, 647, 769] {
            let field = Fp::new(p).unwrap();
            let families = Family::all().filter(|family| p % 3 == 1 || family.cube.is_none());
            let tables =
                families.map(|family| (family, parameters::Characters::new(&field, family, 1000)));
            let tables: Vec<_> = tables.collect();
            let traces: Vec<_> = (0..p).map(|a24| naive_trace(&field, a24)).collect();
            for trace in (2..2 * p.isqrt()).step_by(2) {
                let frobenius = Discriminant::new((trace * trace) as i64 - 4 * p as i64).unwrap();
                let (d, v) = (frobenius.fundamental(), frobenius.conductor());
                let classes = IsogenyClasses::new(d, 1, v);
                for &(family, ref characters) in tables.iter().filter(|_| d.get() < -4) {
                    let mut found = 0;
                    let mut accept = |a24: u64| {
                        let proved = proof::has_trace(&field, a24, trace, &mut random);
                        assert_eq!(proved, a24 > 1 && traces[a24 as usize] == trace);
                        found += u64::from(proved);
                        false
                    };
                    let b = 5 + trace as usize % 7;
                    let numerators = (40..40 + p)
                        .filter(|&a| characters.members(family, a as usize, b) & 1 == 1);
                    let mut fractions = numerators.map(|a| [a % p, b as u64]);
                    let sieve = sieve::Sieve {
                        family,
                        trace,
                        parameters: &mut |block| sieve::fill(block, &mut fractions),
                        accept: &mut accept,
                    };
                    dispatch(&[p; MOST_LANES], sieve);
                    let expected =
                        classes.yield_of(family, trace) * class_number(d).unwrap() as f64;
                    assert_eq!(
                        2.0 * found as f64 * family.selectivity(),
                        (2.0 * expected).round(),
                        "{p} {trace} {family:?}"
                    );
                }
            }
        }
    }

    /// Primes on both sides of each change of arithmetic, with the trace of a member that comes early.
    #[test]
    fn the_curve_does_not_depend_on_the_instruction_set() {
        for bits in [20, 44, 45, 50, 51, 57, 58] {
            let mut candidates = (0..1 << bits).rev().filter(|p| p % 3 == 1);
            let field = candidates.find_map(|p| Fp::new(p).ok()).unwrap();
            let (family, context) = (Family::all().next().unwrap(), Context::new());
            let mut parameters = parameters::Parameters::new(&field, family, STARTS.end + 1);
            parameters.budget = ROUND;
            let [a, b] = parameters.next().unwrap();
            let j = j_invariant(&field, field.div(a, b));
            let (a, b) = crate::count::curve_from_j(&field, j);
            let trace = crate::count::trace(&field, a, b).unwrap().unsigned_abs();
            let mut found = Vec::new();
            for_each_instruction_set(|_| {
                let random = &mut context.random(0);
                let j = find_curve(&field, trace, family, 0, random, &context).unwrap();
                found.push((j, random.next_u64()));
            });
            assert!(found.iter().all(|pair| *pair == found[0]), "{bits}");
            assert!(bits == 20 || found[0].0 == j);
        }
    }

    #[test]
    fn a_trace_that_the_family_lacks_is_an_error() {
        let (field, context) = (Fp::new(463).unwrap(), Context::new());
        // 4 · 463 = 8² + 2² · 447.
        let classes = IsogenyClasses::new(Discriminant::new(-447).unwrap(), 1, 2);
        let (family, _) = classes.best_family(8).unwrap();
        let find = |trace, skip| {
            find_curve(
                &field,
                trace,
                family,
                skip,
                &mut context.random(0),
                &context,
            )
        };
        assert!((1..9).any(|skip| find(8, skip).unwrap() != find(8, 0).unwrap()));
        assert!(find(7, 0).is_err());
        assert!(find(100, 0).is_err());
    }
}
