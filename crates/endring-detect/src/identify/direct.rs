//! The default method: read D off, reject cheaply, and only then compare with H_D.

use std::ops::ControlFlow::{self, Break, Continue};

use endring_core::{Context, Result};
use endring_fp::Fp;
use endring_hcp::{ClassPolynomialOptions, class_polynomial};
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use endring_qform::internal::class_number;
use malachite::Integer;

use super::verdict::{Verdict, degree};
use super::{candidate, split};

/// Up to this |D|, computing H_D is about as cheap as a test modulo a prime.
const SMALL_DISCRIMINANT: u64 = 2000;

pub(super) fn hilbert(h: &[Integer], context: &Context) -> Result<Verdict> {
    let reduce = |field: &Fp| split::reduce(h, field);
    match screen(degree(h), &h[degree(h) - 1], reduce, context)? {
        Break(verdict) => Ok(verdict),
        Continue(d) => compare(h, d, Invariant::J, context),
    }
}

/// The cheap steps, for a monic polynomial of positive `degree`, of which they need only the
/// `second` coefficient and one reduction. They end in a "no", or leave one discriminant.
pub(super) fn screen(
    degree: usize,
    second: &Integer,
    reduce: impl FnOnce(&Fp) -> Vec<u64>,
    context: &Context,
) -> Result<ControlFlow<Verdict, Discriminant>> {
    let Some(d) = candidate::from_second(degree, second)? else {
        return Ok(Break(candidate::none_fits()));
    };
    context.note(format_args!("only D = {d} is possible"));
    if let Some(verdict) = refute_by_degree(degree, d)? {
        return Ok(Break(verdict));
    }
    if d.size() > SMALL_DISCRIMINANT {
        let _phase = context.phase("test modulo a prime", 1);
        let field = split::small_prime_norm(d)?;
        let mut random = context.random(field.p());
        if let Some(verdict) = split::refute(reduce(&field), d, &field, &mut random, context)? {
            return Ok(Break(verdict));
        }
    }
    Ok(Continue(d))
}

/// Why a polynomial is not H_D, if its `degree` shows it.
pub(super) fn refute_by_degree(degree: usize, d: Discriminant) -> Result<Option<Verdict>> {
    let class_number = class_number(d)?;
    Ok((class_number != degree as u64).then(|| {
        Verdict::no(format!(
            "only D = {d} is possible, and its class number is {class_number}"
        ))
    }))
}

/// The verdict on `h`, which can be the class polynomial of no discriminant but `d`.
pub(super) fn compare(
    h: &[Integer],
    d: Discriminant,
    invariant: Invariant,
    context: &Context,
) -> Result<Verdict> {
    let options = ClassPolynomialOptions::default().with_invariant(invariant);
    let computed = class_polynomial(d, &options, context)?;
    let difference = h
        .iter()
        .zip(computed.coefficients())
        .position(|(a, b)| a != b);
    let proof = computed.proof();
    Ok(match difference {
        None if h.len() == computed.coefficients().len() => Verdict::yes(
            d,
            proof,
            format!("it equals the class polynomial computed for D = {d}"),
        ),
        _ => Verdict {
            proof,
            ..Verdict::no(format!(
                "only D = {d} is possible, and its class polynomial has another coefficient of x^{}",
                difference.unwrap_or(degree(h))
            ))
        },
    })
}
