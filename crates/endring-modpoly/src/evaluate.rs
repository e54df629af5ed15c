//! Φ_l(y, Y) for an integer y, over Z and modulo any integer.
//!
//! Modulo m the [Faber values](crate::faber) are computed in that ring. Newton's identities divide
//! by the integers up to l + 1, so m is first multiplied by the part of (l + 1)! that is made of its
//! own primes. Over Z the same is done modulo word-size primes, unless y is so long that Φ_l is
//! smaller than the answer.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_crt::Crt;
use endring_crt::internal::natural_mod;
use endring_fp::Fp;
use endring_invariant::Invariant;
use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::factorization::traits::IsPrime;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use crate::faber::{Fraction, length};
use crate::height::height_bound;
use crate::phi::{ModularPolynomialOptions, phi, phi_seconds};
use crate::ring::{IntegersModulo, Ring};
use crate::tuning::{
    FABER_LIMB_SECONDS, FABER_WORD_SECONDS, INTEGER_SERIES_SECONDS, PRODUCT_SECONDS,
};

/// The primes for a result over Z are above 2^PRIME_BITS.
const PRIME_BITS: u64 = 62;
/// Peak bytes for each term: those of the integer series, and those for each limb of the modulus.
const TERM_BYTES: [f64; 2] = [450.0, 250.0];

/// The expected one-thread time and the peak memory of Φ_l(y, Y) modulo a number of so many `bits`.
pub fn evaluation_cost(level: u64, bits: u64) -> (f64, f64) {
    let (terms, limbs) = (length(level as usize) as f64, bits.div_ceil(64) as f64);
    let bytes = terms * (TERM_BYTES[0] + TERM_BYTES[1] * limbs);
    (terms * limbs * FABER_LIMB_SECONDS, bytes)
}

fn announce(
    (level, invariant): (u64, Invariant),
    (seconds, bytes): (f64, f64),
    context: &Context,
) -> Result<()> {
    let what = format_args!("the modular polynomial of level {level} at a point");
    context.check_memory(what, bytes, "compute it modulo a smaller number")?;
    let terms = match invariant {
        Invariant::J => 0.0,
        _ => length(level as usize) as f64 / f64::from(invariant.root_order()),
    };
    context.estimate(seconds + INTEGER_SERIES_SECONDS * terms.powf(1.5), bytes);
    Ok(())
}

/// The largest divisor of n! whose primes all divide `modulus`.
fn factorial_part(n: u64, modulus: &Natural) -> Natural {
    let primes = (2..=n).filter(|p| p.is_prime() && natural_mod(modulus, *p) == 0);
    let exponent = |p: u64| (1..=n.ilog(p)).map(|k| n / p.pow(k)).sum();
    primes.map(|p| Natural::from(p).pow(exponent(p))).product()
}

/// Φ_l(y, Y) modulo any `modulus` from 2 on.
fn modulo(
    level: u64,
    invariant: Invariant,
    y: &Integer,
    modulus: &Natural,
    context: &Context,
) -> Result<Vec<Natural>> {
    let enlarged = modulus * factorial_part(level + 1, modulus);
    let cost = evaluation_cost(level, enlarged.significant_bits());
    announce((level, invariant), cost, context)?;
    context.note(format_args!("level {level} by Faber polynomials"));
    let function = Fraction::new(invariant, level)?;
    if let Some(field) = u64::try_from(&enlarged).ok().and_then(|p| Fp::new(p).ok()) {
        let coefficients = function.polynomial_at(&field, &field.integer(y), context)?;
        return Ok(coefficients.into_iter().map(Natural::from).collect());
    }
    let ring = IntegersModulo::new(&enlarged);
    let coefficients = function.polynomial_at(&ring, &ring.integer(y), context)?;
    Ok(coefficients.into_iter().map(|c| c % modulus).collect())
}

/// Φ_l(y, Y) over Z from the whole of Φ_l, whose coefficients have at most `height` bits.
fn by_substitution(
    (level, invariant): (u64, Invariant),
    height: u64,
    y: &Integer,
    context: &Context,
) -> Result<Vec<Integer>> {
    let (size, limbs) = (level as f64 + 2.0, y.significant_bits() as f64 / 64.0);
    let (what, bytes) = (
        "the value of the modular polynomial",
        16.0 * size * size * limbs,
    );
    context.check_memory(what, bytes, "compute it modulo a number")?;
    let products = size.powi(3) * limbs * (height as f64 / 128.0 + 10.0);
    context.estimate(
        phi_seconds(level, invariant) + products * PRODUCT_SECONDS,
        bytes,
    );
    context.note(format_args!("level {level} from the whole polynomial"));
    let whole = phi(level, invariant, context)?;
    let mut powers = vec![Integer::from(1)];
    for k in 0..=level as usize {
        context.check_cancelled()?;
        powers.push(&powers[k] * y);
    }
    let phase = context.phase("modular polynomial", level + 2);
    let value = |row: &Vec<Integer>| {
        let value = row.iter().zip(&powers).map(|(c, power)| c * power).sum();
        phase.advance(1).map(|()| value)
    };
    parallel::try_map(whole.rows(), 1, value)
}

/// Φ_l(y, Y) over Z.
fn over_integers(
    level: u64,
    invariant: Invariant,
    y: &Integer,
    context: &Context,
) -> Result<Vec<Integer>> {
    let height = height_bound(level, invariant)?;
    if y.significant_bits() > height {
        return by_substitution((level, invariant), height, y, context);
    }
    // A coefficient is at most 2^height Σ |y|^i <= 2^height (|y| + 1)^(l + 1), and has a sign.
    let bits = height + (level + 1) * y.significant_bits() + 2;
    let count = bits.div_ceil(PRIME_BITS) as usize;
    let seconds = count as f64 * length(level as usize) as f64 * FABER_WORD_SECONDS;
    let workspace = evaluation_cost(level, 64).1 * rayon::current_num_threads() as f64;
    let bytes = workspace + count as f64 * (24.0 * level as f64 + 1000.0);
    announce((level, invariant), (seconds, bytes), context)?;
    context.note(format_args!(
        "level {level} by Faber polynomials modulo {count} primes"
    ));
    let primes = (1 << PRIME_BITS..).filter(u64::is_prime).take(count);
    let primes: Vec<u64> = primes.collect();
    let (crt, function) = (Crt::new(&primes)?, Fraction::new(invariant, level)?);
    let phase = context.phase("modular polynomial", count as u64);
    let reduction = |(&p, y): (&u64, u64)| {
        let coefficients = function.polynomial_at(&Fp::new_unchecked(p), &y, context)?;
        phase.advance(1).map(|()| coefficients)
    };
    let rows: Vec<Vec<u64>> = parallel::try_map(primes.iter().zip(crt.residues(y)), 1, reduction)?;
    let combine = |k: usize| {
        context.check_cancelled()?;
        crt.combine(&rows.iter().map(|row| row[k]).collect::<Vec<_>>())
    };
    parallel::try_map(0..level as usize + 2, 1, combine)
}

/// Φ_l(`point`, Y) for the [modular polynomial](crate::modular_polynomial) of prime `level` l, as its
/// l + 2 coefficients in ascending order. For j, its roots are the j-invariants that are l-isogenous
/// to `point`.
///
/// With a modulus, no coefficient of Φ_l is computed, and time and memory are about those of a few
/// products of polynomials of degree l².
///
/// ```
/// use endring_modpoly::{Context, ModularPolynomialOptions, modular_polynomial_at};
///
/// // (Y - 54000)³
/// let options = ModularPolynomialOptions::default();
/// let value = modular_polynomial_at(2, &0.into(), &options, &Context::new())?;
/// assert_eq!(value, [-157_464_000_000_000_i64, 8_748_000_000, -162_000, 1]);
/// # Ok::<(), endring_modpoly::Error>(())
/// ```
///
/// # Errors
/// As for [`modular_polynomial`](crate::modular_polynomial).
pub fn modular_polynomial_at(
    level: u64,
    point: &Integer,
    options: &ModularPolynomialOptions,
    context: &Context,
) -> Result<Vec<Integer>> {
    options.check(level)?;
    let Some(modulus) = &options.modulus else {
        return over_integers(level, options.invariant, point, context);
    };
    let coefficients = modulo(level, options.invariant, point, modulus, context)?;
    Ok(coefficients.into_iter().map(Integer::from).collect())
}
