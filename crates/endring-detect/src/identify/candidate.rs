//! The only discriminant that a polynomial can belong to.
//!
//! The root of the principal form is (-1)^D exp(π √|D|) up to 2079, and every other root is at most
//! about the square root of that. So the trace T of H_D has the sign (-1)^D, and for |D| >= 7 the
//! number (ln |T| / π)² is within 0.32 of |D|.

use std::f64::consts::{LN_2, PI};

use endring_core::{Error, Result};
use endring_qform::Discriminant;
use malachite::base::num::arithmetic::traits::Square;
use malachite::base::num::conversion::traits::{RoundingFrom, SciMantissaAndExponent};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Float, Integer, Natural};

use super::verdict::{Verdict, degree};

/// Up to this many bits |D| is below 2^36, so double precision finds it with an error below 2^-10
/// even if the logarithm of the mantissa has only 32 correct bits.
const DOUBLE_PRECISION_BITS: u64 = 1 << 20;
/// The working precision beyond that. Every operation is correctly rounded, and |D| < 2^62.
const PRECISION: u64 = 128;

pub(super) fn none_fits() -> Verdict {
    Verdict::no("no discriminant fits its degree and the size and sign of its second coefficient")
}

/// The only D for which the monic `h` can be H_D.
pub(super) fn read_off(h: &[Integer]) -> Result<Option<Discriminant>> {
    from_second(degree(h), &h[degree(h) - 1])
}

/// The only D for which H_D can have this `degree`, and `second` after its leading coefficient.
pub(super) fn from_second(degree: usize, second: &Integer) -> Result<Option<Discriminant>> {
    // There are at most |D| reduced forms.
    Ok(from_trace(&-second)?.filter(|d| d.size() >= degree as u64))
}

/// The only D for which the roots of H_D can have the sum `trace`.
pub(crate) fn from_trace(trace: &Integer) -> Result<Option<Discriminant>> {
    let size = match i64::try_from(trace) {
        Ok(0) => 3,
        Ok(1728) => 4,
        Ok(-3374..3375) => return Ok(None),
        _ => squared_logarithm(trace.unsigned_abs_ref())?,
    };
    let fits = matches!(size % 4, 0 | 3) && (*trace > 0) == (size % 4 == 0);
    fits.then(|| Discriminant::new(-size)).transpose()
}

/// The integer nearest to (ln `x` / π)², or either neighbour if that is within 2^-10 of a tie.
fn squared_logarithm(x: &Natural) -> Result<i64> {
    if x.significant_bits() <= DOUBLE_PRECISION_BITS {
        let (mantissa, exponent): (f64, u64) = x.sci_mantissa_and_exponent();
        let root = (mantissa.ln() + exponent as f64 * LN_2) / PI;
        return Ok((root * root).round() as i64);
    }
    let shift = x.significant_bits() - PRECISION;
    let logarithm = |x: &Natural| {
        Float::from_natural_prec_ref(x, PRECISION)
            .0
            .ln_prec(PRECISION)
            .0
    };
    let total = logarithm(&(x >> shift)) + logarithm(&Natural::from(2u32)) * Float::from(shift);
    let square = (total / Float::pi_prec(PRECISION).0).square();
    i64::try_from(&Integer::rounding_from(square, RoundingMode::Nearest).0)
        .map_err(|_| Error::limit("the discriminant would be past the limit of 2^62"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_precisions_find_the_discriminant_of_a_power_of_two() {
        // (k ln 2 / π)², rounded, from 60-digit decimal arithmetic.
        for (k, expected) in [
            (1_048_570u64, 53_523_688_332),
            (1_048_580u64, 53_524_709_226),
            (400_000_000u64, 7_788_810_888_755_320),
        ] {
            assert_eq!(squared_logarithm(&(Natural::from(1u32) << k)), Ok(expected));
        }
    }
}
