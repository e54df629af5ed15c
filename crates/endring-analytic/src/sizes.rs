//! Proved bounds on the values of an invariant, class by class.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_invariant::Invariant;
use endring_qform::{Discriminant, Form};

use crate::function::{Evaluator, Function};
use crate::number::{Ball, DoubleBall, Number};

/// The bits of a midpoint for the few values that doubles cannot tell from zero.
const PRECISION: i64 = 128;
/// The classes that one task evaluates.
const FORMS_PER_TASK: usize = 256;

fn bounds(x: &impl Number) -> [f64; 2] {
    [x.log2_bound(), x.inverse(PRECISION).log2_bound()]
}

/// Upper bounds on log2 |x| and on -log2 |x| for the value x at every `step`-th class, or infinity.
///
/// The values are the roots of some variant of the class polynomial, not always the canonical one.
/// The Artin symbol of a class moves every value along that class or its inverse.
pub fn log2_bounds(
    d: Discriminant,
    invariant: Invariant,
    (forms, step): (&[Form], usize),
    context: &Context,
) -> Result<Vec<[f64; 2]>> {
    invariant.check(d)?;
    let doubles = Evaluator::in_doubles(d, Function::Invariant(invariant))?;
    let exact = Evaluator::<Ball>::new(d, Function::Invariant(invariant), PRECISION)?;
    let at = |class| match bounds(&doubles.at(class, DoubleBall::PRECISION)) {
        found if found.iter().all(|&bits| bits < f64::INFINITY) => found,
        _ => bounds(&exact.at(class, PRECISION)),
    };
    context.check_cancelled()?;
    let task = |forms: &[Form]| Vec::from_iter(forms.iter().step_by(step).copied().map(at));
    Ok(parallel::map(forms.chunks(step * FORMS_PER_TASK), 1, task).concat())
}
