//! Class polynomials from their complex roots: guess a precision, multiply balls, certify, retry.

use endring_core::internal::{Phase, parallel};
use endring_core::{Context, Error, Result};
use endring_invariant::Invariant;
use endring_qform::{Discriminant, Form};
use malachite::Integer;

use crate::approximate::ApproximateRoots;
use crate::function::{EVALUATION_LOSS, Evaluator, Function, Share};
use crate::number::Ball;
use crate::product::{RealPolynomial, Rounded};

/// Work on fewer bits of roots than this is not worth a task of its own.
const PARALLEL_BITS: u64 = 1 << 15;

/// The precision rises at most this often. One rise is rare, and two have not been seen.
const MOST_ATTEMPTS: usize = 8;

/// The monic polynomial whose roots are the values of `function`.
pub(crate) fn from_roots(
    d: Discriminant,
    function: Function,
    context: &Context,
) -> Result<Vec<Integer>> {
    let roots = ApproximateRoots::of(d, function, context)?;
    let degree = roots.degree() as f64;
    // The factors of a product peak at different places on the unit circle, which loses some bits
    // at each level of the tree. The values of j and γ₂ are too large for that.
    let loss = match function {
        Function::Invariant(Invariant::J) => 8.0 + 2.0 * degree.log2(),
        Function::Invariant(Invariant::Gamma2) => 14.0 + 2.0 * degree.log2(),
        _ => EVALUATION_LOSS as f64 + 3.0 * degree.sqrt() + 4.0 * degree.log2(),
    };
    let precision = (roots.height_estimate() + loss) as u64;
    certify(d, function, &roots.classes, precision, context)
}

fn certify(
    d: Discriminant,
    function: Function,
    classes: &[(Form, Share)],
    mut precision: u64,
    context: &Context,
) -> Result<Vec<Integer>> {
    for _ in 0..MOST_ATTEMPTS {
        context.note(format_args!("balls of {precision} bits"));
        let factors = factors(d, function, classes, precision, context)?;
        let levels = u64::from(factors.len().next_power_of_two().ilog2());
        let phase = context.phase("product tree", levels * factors.len() as u64);
        match multiply(factors, precision, &phase)?.round()? {
            Rounded::Exact(coefficients) => return Ok(coefficients),
            Rounded::Short(bits) => precision += bits + precision / 16,
        }
    }
    Err(Error::internal(format!(
        "{precision} bits did not round the polynomial of D = {d}"
    )))
}

/// The real factors of degree 1 and 2.
fn factors(
    d: Discriminant,
    function: Function,
    classes: &[(Form, Share)],
    precision: u64,
    context: &Context,
) -> Result<Vec<RealPolynomial>> {
    let phase = context.phase("roots", classes.len() as u64);
    let evaluator = Evaluator::<Ball>::new(d, function, precision as i64)?;
    let factor = |&(class, share): &(Form, Share)| {
        phase.advance(1)?;
        let root = evaluator.at(class, precision as i64);
        match share {
            Share::Pair => Ok(RealPolynomial::quadratic(root, precision)),
            Share::Real if root.meets_real_line() => Ok(RealPolynomial::linear(root, precision)),
            Share::Real => Err(Error::internal(format!("a root for D = {d} is not real"))),
        }
    };
    let grain = (PARALLEL_BITS / 8).div_ceil(precision) as usize;
    parallel::try_map(classes, grain, factor)
}

/// The product of a non-empty list. Its halves take alternate factors, so that they are alike in
/// size and in the spread of their roots, and little cancels when they are multiplied.
fn multiply(
    mut factors: Vec<RealPolynomial>,
    precision: u64,
    phase: &Phase,
) -> Result<RealPolynomial> {
    let count = factors.len();
    if count == 1 {
        return Ok(factors.swap_remove(0));
    }
    let mut halves = [0, 1].map(|_| Vec::with_capacity(count.div_ceil(2)));
    for (index, factor) in factors.into_iter().enumerate() {
        halves[index % 2].push(factor);
    }
    let [left, right] = halves.map(|half| move || multiply(half, precision, phase));
    let (left, right) = if count as u64 * precision < PARALLEL_BITS {
        (left(), right())
    } else {
        rayon::join(left, right)
    };
    let product = left?.times(right?, precision);
    phase.advance(count as u64)?;
    Ok(product)
}

#[cfg(test)]
mod tests {
    use malachite::base::num::logic::traits::SignificantBits;

    use super::*;
    use crate::engine::class_polynomial;
    use crate::power_sums::PowerSums;

    fn polynomial(d: i64, name: &str) -> Vec<Integer> {
        let d = Discriminant::new(d).unwrap();
        class_polynomial(d, name.parse().unwrap(), &Context::new()).unwrap()
    }

    #[test]
    fn classical_examples() {
        assert_eq!(polynomial(-3, "j"), [0, 1]);
        assert_eq!(polynomial(-4, "gamma2"), [-12, 1]);
        assert_eq!(
            polynomial(-23, "j"),
            [12_771_880_859_375_i64, -5_151_296_875, 3_491_750, 1]
        );
        assert_eq!(polynomial(-23, "weber"), [-1, 0, 1, 1]);
        // Ramanujan's table of t_n.
        assert_eq!(polynomial(-11, "ramanujan"), [-1, 1]);
        assert_eq!(polynomial(-35, "ramanujan"), [-1, 1, 1]);
        assert_eq!(polynomial(-59, "ramanujan"), [-1, 2, 0, 1]);
        assert_eq!(polynomial(-83, "ramanujan"), [-1, 2, 2, 1]);
        assert_eq!(polynomial(-107, "ramanujan"), [-1, 4, -2, 1]);
    }

    #[test]
    fn a_precision_that_is_too_low_is_raised() {
        let (d, context) = (Discriminant::new(-9124).unwrap(), Context::new());
        let function = Function::Invariant(Invariant::J);
        let classes = ApproximateRoots::of(d, function, &context).unwrap().classes;
        assert_eq!(
            certify(d, function, &classes, 64, &context),
            Ok(polynomial(-9124, "j"))
        );
    }

    /// Σ x and Σ x² over the roots of a monic polynomial, from its leading coefficients.
    fn newton_sums(mut descending: impl Iterator<Item = Integer>) -> [Integer; 2] {
        let mut next = || descending.next().unwrap_or_default();
        let (unit, first, second) = (next(), next(), next());
        [
            -&first * &unit,
            &first * &first - ((second * unit) << 1_u32),
        ]
    }

    #[test]
    fn every_invariant_rounds_and_matches_its_roots_in_doubles() {
        let context = Context::new();
        for d in (3..420)
            .chain(20_000..20_024)
            .filter_map(|n| Discriminant::new(-n).ok())
        {
            for invariant in Invariant::applicable(d) {
                let coefficients = class_polynomial(d, invariant, &context)
                    .unwrap_or_else(|error| panic!("{d} {invariant}: {error}"));
                let roots = ApproximateRoots::new(d, invariant, &context).unwrap();
                let sizes = coefficients.iter().map(|c| c.unsigned_abs_ref());
                let (largest, bits) = (sizes.max().unwrap(), roots.height_bound(&context).unwrap());
                assert!(*largest <= Integer::from(1) << bits, "{d} {invariant}");
                let is_close = bits < largest.significant_bits() + 24;
                assert!(
                    is_close || invariant.height_factor() <= 3.0,
                    "{d} {invariant}"
                );
                let listed = PowerSums {
                    d,
                    invariant,
                    degree: roots.degree(),
                    roots: Some(&roots),
                };
                let sums = listed.canonical(&[1, 2], &context).unwrap();
                assert_eq!(
                    sums,
                    newton_sums(coefficients.iter().rev().cloned()),
                    "{d} {invariant}"
                );
                if invariant.has_sign_choice() {
                    let unlisted = PowerSums {
                        roots: None,
                        ..listed
                    };
                    let sums = unlisted.canonical(&[-1, -2], &context).unwrap();
                    assert_eq!(
                        sums,
                        newton_sums(coefficients.into_iter()),
                        "{d} {invariant}"
                    );
                }
            }
        }
    }
}
