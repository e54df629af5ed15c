//! Values at CM points, as users see them.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_invariant::Invariant;
use endring_qform::internal::class_number_estimate;
use endring_qform::{Discriminant, Form, reduced_forms};
use malachite::base::num::arithmetic::traits::Square;
use malachite::base::num::basic::traits::One;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode::Ceiling;
use malachite::{Integer, Natural};

use crate::engine::{root_seconds, series_seconds};
use crate::function::{EVALUATION_LOSS, Evaluator, Function};
use crate::number::{Ball, Bound};

/// The most bits of a value.
const MOST_BITS: u64 = 10_000_000;

/// The guard bits double at most this often.
const MOST_ATTEMPTS: u32 = 6;

/// The bytes for each bit of each value: its digits, the cached values of η, and the result.
const BYTES_PER_BIT: f64 = 1.0;

/// The bytes for each class besides its digits.
const CLASS_BYTES: f64 = 300.0;

/// A disc that is proved to hold a complex number. Its [`midpoint`](Self::midpoint) and
/// [`radius`](Self::radius) are counted in units of 2^[`exponent`](Self::exponent).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComplexBall {
    midpoint: [Integer; 2],
    radius: Natural,
    exponent: i64,
}

impl ComplexBall {
    /// The ball, if its radius is at most 2^-`bits` times the larger of 1 and its midpoint's size.
    fn accurate(ball: &Ball, bits: u64) -> Option<Self> {
        let radius = Some(ball.radius).filter(|radius| radius.is_finite())?;
        let ball = Self {
            midpoint: ball.parts(),
            radius: Natural::rounding_from(radius, Ceiling).0,
            exponent: ball.interval().exponent,
        };
        let size = (ball.midpoint_bits() - 1).max(-ball.exponent);
        (ball.radius == 0_u32 || (ball.radius.significant_bits() + bits) as i64 <= size)
            .then_some(ball)
    }

    fn midpoint_bits(&self) -> i64 {
        let [re, im] = self
            .midpoint
            .each_ref()
            .map(SignificantBits::significant_bits);
        re.max(im) as i64
    }

    /// The real and imaginary parts of the midpoint.
    pub fn midpoint(&self) -> &[Integer; 2] {
        &self.midpoint
    }

    /// The radius.
    pub fn radius(&self) -> &Natural {
        &self.radius
    }

    /// The power of 2 by which the midpoint and the radius are multiplied.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// The two parts of the midpoint, to about double precision. They may overflow to infinity.
    pub fn to_f64(&self) -> [f64; 2] {
        let bits = self.midpoint_bits();
        let scale = ((bits + self.exponent) as f64).exp2();
        self.midpoint.each_ref().map(|part| match part {
            part if *part == 0 => 0.0,
            part if *part < 0 => -Bound::scaled(part, bits) * scale,
            part => Bound::scaled(part, bits) * scale,
        })
    }

    /// The integer in the disc, if it holds one and its radius is below 1/2.
    pub fn unique_integer(&self) -> Option<Integer> {
        let [re, im] = &self.midpoint;
        if self.exponent >= 0 {
            return (self.radius == 0_u32 && *im == 0).then(|| re << self.exponent);
        }
        let places = -self.exponent;
        if self.radius.significant_bits() as i64 >= places {
            return None;
        }
        let nearest = (re + (Integer::ONE << (places - 1))) >> places;
        let distance = (re - (&nearest << places)).square() + im.square();
        (distance <= (&self.radius).square()).then_some(nearest)
    }
}

/// Refuses or announces `count` values of this many `bits`.
fn prepare(invariant: Invariant, count: f64, bits: u64, context: &Context) -> Result<()> {
    if bits > MOST_BITS {
        return Err(Error::limit(format!(
            "values at CM points are limited to {MOST_BITS} bits"
        )));
    }
    let bits = bits as f64;
    // A series keeps about as many powers as the square root of the bits.
    let bytes = count * CLASS_BYTES + (count + bits.sqrt()) * bits * BYTES_PER_BIT;
    context.check_memory("the list of values", bytes, "ask for fewer bits")?;
    context.estimate(
        count * (root_seconds(bits) + series_seconds(invariant, bits)),
        bytes,
    );
    Ok(())
}

fn evaluate(
    d: Discriminant,
    invariant: Invariant,
    forms: &[Form],
    bits: u64,
    context: &Context,
) -> Result<Vec<ComplexBall>> {
    for attempt in 0..MOST_ATTEMPTS {
        let precision = bits as i64 + ((2 * EVALUATION_LOSS) << attempt);
        let phase = context.phase("values", forms.len() as u64);
        let evaluator = Evaluator::<Ball>::new(d, Function::Invariant(invariant), precision)?;
        let value = |&form: &Form| {
            phase.advance(1)?;
            Ok(ComplexBall::accurate(&evaluator.at(form, precision), bits))
        };
        if let Some(values) = parallel::try_map(forms, 1, value)?.into_iter().collect() {
            return Ok(values);
        }
    }
    Err(Error::internal(format!(
        "a value of {invariant} at D = {d} did not reach {bits} bits"
    )))
}

/// j(τ) at the root τ = (−b + √D) / 2a of `form`.
///
/// The radius is at most 2^-`bits` times the larger of 1 and the size of the midpoint.
///
/// # Errors
///
/// [`Limit`](endring_core::ErrorKind::Limit) past 10^7 bits, or past the memory budget.
pub fn singular_modulus(form: Form, bits: u64, context: &Context) -> Result<ComplexBall> {
    prepare(Invariant::J, 1.0, bits, context)?;
    Ok(evaluate(form.discriminant(), Invariant::J, &[form], bits, context)?.swap_remove(0))
}

/// Each reduced form of `d`, with the value of `invariant` at its class.
///
/// A function of level N is evaluated at an equivalent form that lies in its system of forms. Its
/// [relation](Invariant::relation) ties each value to the [`singular_modulus`] of the form; for
/// Ramanujan's t, to that of the form times one ideal of norm 3. The values are the roots of the class
/// polynomial, up to the change x → −x or x → ±1/x that [makes that canonical](Invariant). Each comes
/// twice if the polynomial [is halved](Invariant::is_halved).
///
/// Each radius is at most 2^-`bits` times the larger of 1 and the size of the midpoint.
///
/// # Errors
///
/// [`Invalid`](endring_core::ErrorKind::Invalid) if the invariant does not apply to `d`.
/// [`Limit`](endring_core::ErrorKind::Limit) past 10^7 bits, or past the memory budget.
pub fn singular_values(
    d: Discriminant,
    invariant: Invariant,
    bits: u64,
    context: &Context,
) -> Result<Vec<(Form, ComplexBall)>> {
    invariant.check(d)?;
    prepare(invariant, class_number_estimate(d), bits, context)?;
    let forms = reduced_forms(d, context)?;
    let values = evaluate(d, invariant, &forms, bits, context)?;
    Ok(forms.into_iter().zip(values).collect())
}

#[cfg(test)]
mod tests {
    use endring_core::ErrorKind;

    use super::*;

    fn j(d: i64, bits: u64) -> Result<ComplexBall> {
        singular_modulus(Form::identity(Discriminant::new(d)?), bits, &Context::new())
    }

    #[test]
    fn rational_singular_moduli_are_recognised() {
        for (d, value) in [
            (-3, 0),
            (-4, 1728),
            (-27, -12_288_000),
            (-163, (-640_320_i64).pow(3)),
        ] {
            for bits in [70, 3000] {
                assert_eq!(j(d, bits).unwrap().unique_integer(), Some(value.into()));
            }
        }
        assert_eq!(j(-23, 100).unwrap().unique_integer(), None);
        assert_eq!(j(-23, u64::MAX).unwrap_err().kind(), ErrorKind::Limit);
        // j is about exp(π √|D|) here.
        let huge = j(-1 << 60, 0).unwrap();
        let size = huge.midpoint_bits() + huge.exponent();
        assert_eq!(
            size,
            (std::f64::consts::PI * std::f64::consts::LOG2_E * 2_f64.powi(30)) as i64 + 1
        );
    }

    #[test]
    fn every_value_satisfies_the_relation_with_j_at_its_form() {
        let context = Context::new();
        let times = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
        let power = |x, n| (0..n).fold([1.0, 0.0], |power, _| times(power, x));
        for d in [-71, -311, -455, -479].map(|d| Discriminant::new(d).unwrap()) {
            for invariant in Invariant::applicable(d) {
                let rows = invariant.relation().unwrap();
                for (form, value) in singular_values(d, invariant, 60, &context).unwrap() {
                    let (x, j) = (
                        value.to_f64(),
                        singular_modulus(form, 60, &context).unwrap(),
                    );
                    let (mut sum, mut size) = ([0.0; 2], 0.0_f64);
                    for (i, row) in rows.iter().enumerate() {
                        for (k, c) in row.iter().enumerate() {
                            let c = [f64::rounding_from(c, Ceiling).0, 0.0];
                            let term = times(c, times(power(x, i), power(j.to_f64(), k)));
                            sum = [sum[0] + term[0], sum[1] + term[1]];
                            size += term[0].hypot(term[1]);
                        }
                    }
                    assert!(sum[0].hypot(sum[1]) < 1e-12 * size, "{invariant} {form:?}");
                }
            }
        }
    }
}
