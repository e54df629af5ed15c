//! Cremona and Sutherland's Algorithm 1: for the least prime l at which H is squarefree and not
//! supersingular, its roots are singular moduli exactly if H² divides G = Res_Y(Φ_l(X, Y), H(Y)).
//!
//! The quotient G / H² is computed modulo many primes, of which the first nearly always settles a
//! "no" (the paper's Remark 29). The paper assumes H irreducible, and would accept a product of
//! class polynomials. So after a "yes" we find one root's discriminant D, and check that h(D) is the
//! degree. That also names D, which the paper's algorithm does not.

pub(crate) mod modular;

use std::sync::OnceLock;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Proof, Result};
use endring_crt::Crt;
use endring_fp::Fp;
use endring_invariant::Invariant;
use endring_modpoly::internal::{phi, phi_mod};
use endring_modpoly::supersingular_polynomial;
use itertools::Itertools;
use malachite::base::num::factorization::traits::Primes;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use super::verdict::{Verdict, degree};
use super::{candidate, direct, split};
use modular::PRIME_BITS;

/// The most word products that the resultant may take: about half a day of one thread.
const MOST_PRODUCTS: f64 = 1e14;
const SECONDS_PER_PRODUCT: f64 = 5e-10;

pub(super) fn decide(h: &[Integer], context: &Context) -> Result<Verdict> {
    let bound = level_bound(degree(h));
    let Some(l) = least_level(h, bound, context)? else {
        let reason =
            format!("at no odd prime up to {bound} is it squarefree and not supersingular");
        return Ok(Verdict {
            proof: Proof::Grh,
            ..Verdict::no(reason)
        });
    };
    context.note(format_args!(
        "the resultant is with the modular polynomial of level {l}"
    ));
    if !square_divides(h, l, context)? {
        let reason = format!(
            "its square does not divide its resultant with the modular polynomial of level {l}"
        );
        return Ok(Verdict::no(reason));
    }
    // The polynomial is now a product of distinct class polynomials. The prime below divides none
    // of their conductors, as it is above 3h + 1, so a root's ring there is that of its factor.
    let product = Verdict::no("it is a product of several class polynomials");
    let Some(d) = candidate::read_off(h)? else {
        return Ok(product);
    };
    if direct::refute_by_degree(degree(h), d)?.is_some() {
        return Ok(product);
    }
    let field = split::small_prime_norm(d)?;
    let mut random = Context::new().random(0);
    if split::refute(split::reduce(h, &field), d, &field, &mut random, context)?.is_some() {
        return Ok(product);
    }
    let reason = format!(
        "its square divides its resultant with the modular polynomial of level {l}, \
         and it has the degree and a root of H_D"
    );
    Ok(Verdict::yes(d, Proof::Unconditional, reason))
}

/// The bound of Corollary 21, rounded up past any error of floating point.
fn level_bound(degree: usize) -> u64 {
    let h = degree as f64;
    (2.15 * h.ln() + 4.0 * ((h + 1.0).ln().ln() + 4.0).ln() + 24.0).powi(2) as u64 + 2
}

/// Steps 1 to 3.
fn least_level(h: &[Integer], bound: u64, context: &Context) -> Result<Option<u64>> {
    for l in u64::primes_less_than_or_equal_to(&bound).skip(1) {
        context.check_cancelled()?;
        let field = Fp::new_unchecked(l);
        let reduced = split::reduce(h, &field);
        if field.poly_is_squarefree(&reduced)
            && !field
                .poly_rem(&supersingular_polynomial(l, &context.silent())?, &reduced)
                .is_empty()
        {
            return Ok(Some(l));
        }
    }
    Ok(None)
}

/// The bits of the sum of the absolute values.
fn norm_bits<'a>(coefficients: impl IntoIterator<Item = &'a Integer>) -> u64 {
    let sizes = coefficients.into_iter().map(Integer::unsigned_abs_ref);
    sizes.sum::<Natural>().significant_bits()
}

/// Steps 4 to 7.
fn square_divides(h: &[Integer], l: u64, context: &Context) -> Result<bool> {
    let degree = degree(h) as u64;
    let primes = || modular::primes(degree, l);
    let products = modular::products(degree, l);
    let check_work = |products: f64| match products <= MOST_PRODUCTS {
        true => Ok(()),
        false => Err(Error::limit(format!(
            "the resultant of level {l} takes about {products:.0e} word products, past the limit of \
             {MOST_PRODUCTS:.0e}; use the method auto"
        ))),
    };
    check_work(products)?;
    for field in primes().take(1).map(Fp::new_unchecked) {
        let rows = phi_mod(l, &field, &context.silent())?;
        if modular::quotient(&field, &rows, &split::reduce(h, &field)).is_none() {
            return Ok(false);
        }
    }
    let phi = phi(l, Invariant::J, context)?;
    // G is the product of Φ_l(X, j) over the roots j, which bounds its norm.
    let h_bits = norm_bits(h);
    let g_bits = degree * norm_bits(phi.rows().iter().flatten()) + (l + 1) * h_bits;
    // If G = Q H², then ‖Q‖ ‖H‖² <= 2^deg(G) ‖G‖ by Mahler's measure. The norms are rounded up.
    let product_bits = g_bits + (l + 1) * degree + 3;
    let count = (product_bits + 2).div_ceil(PRIME_BITS);
    let (work, bytes) = (products * count as f64, 16.0 * (count * l * degree) as f64);
    check_work(work)?;
    context.check_memory("the resultant", bytes, "use the method auto")?;
    context.estimate(work * SECONDS_PER_PRODUCT, bytes);
    let primes = primes().take(count as usize).collect_vec();
    let phase = context.phase("resultant", count);
    let slots = vec![OnceLock::new(); primes.len()];
    let leaves_remainder = |index: usize| {
        let field = Fp::new_unchecked(primes[index]);
        let quotient = modular::quotient(&field, &phi.reduce(&field), &field.poly_reduce(h));
        let stored = quotient.map(|quotient| slots[index].get_or_init(|| quotient));
        phase.advance(1).map(|()| stored.is_none().then_some(()))
    };
    if parallel::find_first(primes.len(), leaves_remainder)?.is_some() {
        return Ok(false);
    }
    let quotients = Vec::from_iter(slots.into_iter().filter_map(OnceLock::into_inner));
    // G - Q H² vanishes modulo every prime. If Q is small, so is the difference, and it is zero.
    let crt = Crt::new(&primes)?;
    let bits = parallel::try_map(0..quotients[0].len(), 1, |i| {
        let residues = quotients.iter().map(|quotient| quotient[i]).collect_vec();
        crt.combine(&residues)
            .map(|coefficient| coefficient.significant_bits())
    });
    Ok(bits?.into_iter().fold(0, u64::max) + 2 * h_bits <= product_bits)
}
