//! Is a polynomial a class polynomial, and of which discriminant?
//!
//! The two algorithms of Cremona and Sutherland, "Computing the endomorphism ring of an elliptic
//! curve over a number field", are in `reduction` and `resultant`. The default method and the
//! probabilistic one need no search, since only one discriminant is ever possible (`candidate`).
//! All four take any integer polynomial, irreducible or not. docs/methods/identify.md has the proofs.

pub(crate) mod candidate;
mod direct;
mod invariant;
mod lazy;
mod options;
mod probable;
mod reduction;
pub(crate) mod resultant;
pub(crate) mod split;
mod verdict;

use std::ops::ControlFlow;

use endring_core::{Context, Error, Result};
use endring_fp::Fp;
use endring_invariant::Invariant;
use malachite::Integer;
use malachite::integer_polynomial::IntegerPolynomial;

pub use lazy::LazyCoefficients;
pub use options::{Identification, IdentifyMethod, IdentifyOptions};
use verdict::Verdict;

/// Above this degree, work modulo a prime is dear, so the searching methods first check that the
/// top coefficients fit some class polynomial of the degree.
const SEARCH_GUARD_DEGREE: usize = 2000;

/// Decides whether `polynomial` is a Hilbert class polynomial H_D, and if so finds D.
///
/// The answer is proved either way. A "yes" costs one computation of H_D, and a "no" nearly always
/// much less. [`identify_with`] takes options and a [`Context`].
///
/// ```
/// use endring_detect::identify::identify;
///
/// let answer = identify(&"x^2+191025*x-121287375".parse().unwrap())?;
/// assert_eq!(answer.discriminant().map(|d| d.get()), Some(-15));
/// # Ok::<(), endring_core::Error>(())
/// ```
///
/// # Errors
/// [`Limit`](endring_core::ErrorKind::Limit) if H_D is needed and does not fit in memory.
pub fn identify(polynomial: &IntegerPolynomial) -> Result<Identification> {
    identify_with(polynomial, &IdentifyOptions::default(), &Context::new())
}

/// Decides whether `polynomial` is a class polynomial, by the method and for the invariant chosen.
///
/// # Errors
/// [`Invalid`](endring_core::ErrorKind::Invalid) if the method does not take the invariant, and
/// [`Limit`](endring_core::ErrorKind::Limit) if the work is past a stated limit.
pub fn identify_with(
    polynomial: &IntegerPolynomial,
    options: &IdentifyOptions,
    context: &Context,
) -> Result<Identification> {
    let IdentifyOptions { method, invariant } = *options;
    invariant.validate()?;
    let searches = matches!(
        method,
        IdentifyMethod::Reduction | IdentifyMethod::Resultant
    );
    if invariant != Invariant::J
        && matches!(method, IdentifyMethod::Resultant | IdentifyMethod::Probable)
    {
        return Err(Error::invalid(format!(
            "the {method} method recognises only the invariant j; for {invariant}, use auto or reduction"
        )));
    }
    context.note(format_args!("identifying by the {method} method"));
    let h = polynomial.coefficients_asc();
    let degree = h.len().saturating_sub(1);
    if let Some(verdict) = Verdict::by_leading_term(degree, h.last().unwrap_or(&0.into())) {
        return Ok(verdict.answer(degree));
    }
    let guarded = searches && degree > SEARCH_GUARD_DEGREE;
    let verdict = match method {
        _ if guarded && !fits_its_degree(h, invariant)? => candidate::none_fits(),
        IdentifyMethod::Auto if invariant == Invariant::J => direct::hilbert(h, context)?,
        IdentifyMethod::Auto => invariant::direct(h, invariant, context)?,
        IdentifyMethod::Reduction if invariant == Invariant::J => reduction::hilbert(h, context)?,
        IdentifyMethod::Reduction => invariant::by_reduction(h, invariant, context)?,
        IdentifyMethod::Resultant => resultant::decide(h, context)?,
        IdentifyMethod::Probable => probable::decide(h, context)?,
    };
    Ok(verdict.answer(degree))
}

/// As [`identify_with`], with the same answer, for a polynomial that is dear to have as a whole.
///
/// The default method for j nearly always says "no" from the degree, two coefficients and the
/// residues modulo one prime. It asks for the whole polynomial only to compare it with H_D. The
/// other methods and invariants ask for it at once.
///
/// # Errors
/// As for [`identify_with`].
pub fn identify_lazily(
    polynomial: impl LazyCoefficients,
    options: &IdentifyOptions,
    context: &Context,
) -> Result<Identification> {
    let IdentifyOptions { method, invariant } = *options;
    if method != IdentifyMethod::Auto || invariant != Invariant::J {
        return identify_with(&lazy::whole(polynomial, context), options, context);
    }
    context.note(format_args!("identifying by the {method} method"));
    let degree = polynomial.degree();
    if let Some(verdict) = Verdict::by_leading_term(degree, &polynomial.coefficient(degree)) {
        return Ok(verdict.answer(degree));
    }
    let reduce = |field: &Fp| polynomial.residues(field.p());
    let screened = direct::screen(degree, &polynomial.coefficient(degree - 1), reduce, context)?;
    let verdict = match screened {
        ControlFlow::Break(verdict) => verdict,
        ControlFlow::Continue(d) => {
            let h = lazy::whole(polynomial, context);
            direct::compare(h.coefficients_asc(), d, invariant, context)?
        }
    };
    Ok(verdict.answer(degree))
}

/// Whether a discriminant that the top coefficients of the monic `h` allow has its degree.
fn fits_its_degree(h: &[Integer], invariant: Invariant) -> Result<bool> {
    if invariant != Invariant::J {
        return invariant::has_candidate(h, invariant);
    }
    let fits = |d| Ok(direct::refute_by_degree(verdict::degree(h), d)?.is_none());
    candidate::read_off(h)?.map_or(Ok(false), fits)
}
