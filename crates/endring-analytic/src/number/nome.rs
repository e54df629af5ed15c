//! Fractional powers of q = exp(2πiτ) at the points of one discriminant.
//!
//! At τ = (−b + √D) / 2a, the number z = exp(2πiτ/k) satisfies z^−a = exp(π√|D| / k) ζ^b with
//! ζ = exp(πi/k). So one real exponential serves every point, and each z is an a-th root, found
//! from a value in doubles by a binomial series that multiplies the accuracy by [`ROOT_ORDER`].

use std::f64::consts::{LOG2_E, PI};
use std::sync::{Mutex, OnceLock};

use endring_core::internal::lock;
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode::Floor;
use malachite::{Float, Integer};

use super::arithmetic::Number;
use super::ball::Ball;
use super::double::DoubleBall;
use super::real::Real;
use super::rounding::bit_length;

/// The factor by which a step of the root iteration raises the precision.
const ROOT_ORDER: i64 = 7;

/// Up to this precision, the value in doubles is refined in one step.
const ONE_STEP_PRECISION: i64 = 400;

/// Bits for the errors that a chain of operations gathers.
const GUARD_BITS: i64 = 16;

/// The k-th roots of the nome, and the roots of unity of order 2k, for one discriminant.
pub(crate) trait Nome: Number {
    /// What the points of one discriminant share.
    type Shared: Send + Sync;

    /// Prepares for |D| = `size` and k = `order`, at up to `precision` bits.
    fn prepare(size: u64, order: i64, precision: i64) -> Self::Shared;

    /// exp(2πiτ/k) at τ = (−b + √D) / 2a, for a < 2^32 and |b| < 2^48.
    fn nome(shared: &Self::Shared, a: i64, b: i64, precision: i64) -> Self;

    /// The product with exp(πi `steps` / k).
    #[must_use]
    fn twist(self, shared: &Self::Shared, steps: i128, precision: i64) -> Self;
}

/// The data behind the nome in doubles.
#[derive(Debug)]
pub(crate) struct DoubleNomes {
    order: i64,
    /// π √|D| / k, in bits.
    decay: f64,
}

impl Nome for DoubleBall {
    type Shared = DoubleNomes;

    fn prepare(size: u64, order: i64, _: i64) -> DoubleNomes {
        let decay = PI * LOG2_E * (size as f64).sqrt() / order as f64;
        DoubleNomes { order, decay }
    }

    fn nome(shared: &DoubleNomes, a: i64, b: i64, precision: i64) -> Self {
        Self::exp2(-shared.decay / a as f64).mul(&Self::turn(-b, 2 * shared.order * a), precision)
    }

    fn twist(self, shared: &DoubleNomes, steps: i128, precision: i64) -> Self {
        self.mul(
            &Self::turn(wrap(steps, shared.order), 2 * shared.order),
            precision,
        )
    }
}

/// `steps` modulo 2k.
fn wrap(steps: i128, order: i64) -> i64 {
    steps.rem_euclid(2 * i128::from(order)) as i64
}

/// The data behind the precise nome.
#[derive(Debug)]
pub(crate) struct BallNomes {
    doubles: DoubleNomes,
    precision: i64,
    /// exp(π √|D| / k).
    growth: Ball,
    /// exp(πi n / k) for n <= k/2, each computed on first use.
    unity: Vec<OnceLock<Ball>>,
}

impl Nome for Ball {
    type Shared = BallNomes;

    fn prepare(size: u64, order: i64, precision: i64) -> BallNomes {
        let doubles = DoubleBall::prepare(size, order, precision);
        let precision = precision + GUARD_BITS;
        let wide = precision + i64::from(size.ilog2()) / 2 + GUARD_BITS;
        let argument = pi(wide).mul(&Self::integer(size.into()).sqrt(wide), wide);
        BallNomes {
            doubles,
            precision,
            growth: exp(argument.scaled(1, order), precision),
            unity: vec![OnceLock::new(); order as usize / 2 + 1],
        }
    }

    fn nome(shared: &BallNomes, a: i64, b: i64, precision: i64) -> Self {
        let growth = shared.growth.shortened(precision);
        let target = growth.twist(shared, b.into(), precision);
        let guess = DoubleBall::nome(&shared.doubles, a, b, precision);
        inverse_root(&target, a as u64, guess, precision)
    }

    fn twist(self, shared: &BallNomes, steps: i128, precision: i64) -> Self {
        let order = shared.doubles.order;
        let steps = wrap(steps, order);
        if 2 * steps % order == 0 {
            return self.rotate((2 * steps / order).into());
        }
        let (halves, steps) = (steps / order, steps % order);
        let acute = steps.min(order - steps);
        let root = shared.unity[acute as usize].get_or_init(|| {
            let sign = Self::integer(1 - 2 * i128::from(acute % 2));
            inverse_root(
                &sign,
                order as u64,
                DoubleBall::turn(acute, 2 * order),
                shared.precision,
            )
        });
        if acute == steps {
            self.mul(root, precision).rotate((2 * halves).into())
        } else {
            let product = self.conjugate().mul(root, precision);
            product.conjugate().rotate((2 * halves + 2).into())
        }
    }
}

/// The z with z^n `target` = 1 that lies in `guess`. Nothing is known of it unless the solution that
/// is found is proved to be that one.
fn inverse_root(target: &Ball, n: u64, guess: DoubleBall, precision: i64) -> Ball {
    if n == 1 {
        return target.inverse(precision);
    }
    let root = refine_root(target, n, guess, precision);
    if guess.isolates(&root, n) {
        root
    } else {
        Ball::unknown()
    }
}

/// A solution of z^n `target` = 1 near `guess`: for any z₀, with δ = 1 − z₀^n `target`, the number
/// z₀ (1 − δ)^(−1/n) is one.
fn refine_root(target: &Ball, n: u64, guess: DoubleBall, precision: i64) -> Ball {
    let mut z = if precision <= ONE_STEP_PRECISION {
        guess.to_ball()
    } else {
        let start = precision / ROOT_ORDER + i64::from(n.ilog2()) + GUARD_BITS;
        refine_root(target, n, guess, start)
    };
    if !z.radius.is_finite() {
        return z;
    }
    z.radius = 0.0;
    let power = z.pow(n, precision).mul(target, precision);
    let delta = power.rotate(2).add(&Ball::integer(1), precision);
    // The coefficient of δ^i is that of δ^(i-1) times (1 + (i - 1) n) / (i n), which is below 1.
    let ratio = |i: i64| (1 + (i - 1) * n as i64, i * n as i64);
    z.mul(&series(&delta, ratio, precision), precision)
}

/// Σ c_i x^i for |x| <= 1/2, where c_0 = 1, and c_i / c_(i-1) is the fraction `ratio(i)` <= 1.
fn series(x: &Ball, ratio: impl Fn(i64) -> (i64, i64), precision: i64) -> Ball {
    let gain = -x.log2_bound();
    if gain.is_nan() || gain < 1.0 {
        return Ball::unknown();
    }
    // A quotient is no longer than its dividend, and x may be short.
    let (top, bottom) = ratio(1);
    let mut term = x.clone().rescaled(-precision - 4).scaled(top, bottom);
    let (mut sum, mut i) = (term.clone().add(&Ball::integer(1), precision), 1);
    loop {
        // The rest is at most twice this term times x.
        let (size, rest) = (term.log2_bound(), 1.0 - gain);
        i += 1;
        if size + rest < -precision as f64 || gain * i as f64 > (precision + 1) as f64 {
            return sum.widen((size + rest).min(1.0 - gain * i as f64), precision);
        }
        let (top, bottom) = ratio(i);
        let needed = precision + (size + rest) as i64 + 4;
        term = term.mul(x, needed).scaled(top, bottom);
        sum = sum.add(&term, precision);
    }
}

/// About how many leading bits of an inexact ball are right.
fn accuracy(x: &Ball) -> i64 {
    x.bound().bits - bit_length(x.radius)
}

/// π, from the most precise value computed so far.
fn pi(precision: i64) -> Ball {
    static KNOWN: Mutex<Option<Ball>> = Mutex::new(None);
    let mut known = lock(&KNOWN);
    known.take_if(|pi| accuracy(pi) < precision);
    let pi = known.get_or_insert_with(|| {
        let below = Float::pi_prec_round(precision as u64 + 2, Floor).0;
        Ball::from(Real {
            midpoint: Integer::rounding_from(below << precision, Floor).0,
            exponent: -precision,
            radius: 1.0,
        })
    });
    pi.shortened(precision)
}

/// exp(x) for a positive real x: the Taylor series at x / 2^s, squared s times.
fn exp(x: Ball, precision: i64) -> Ball {
    let reduction = 2 * precision.isqrt() + 2;
    let squarings = (x.log2_bound() as i64 + reduction).max(0);
    let wide = precision + squarings;
    let start = series(&x.shift(-squarings), |i| (1, i), wide);
    (0..squarings).fold(start, |x, _| x.square(wide))
}

#[cfg(test)]
mod tests {
    use super::super::ball::tests::{contains, midpoint};
    use super::*;

    #[test]
    fn ramanujans_constant_is_nearly_an_integer() {
        let growth = Ball::prepare(163, 1, 300).growth;
        let gap = Ball::integer(640_320_i128.pow(3) + 744).add_multiple(&growth, -1, 300);
        assert!((gap.log2_bound().exp2() / 7.499_274e-13 - 1.0).abs() < 1e-3);
    }

    #[test]
    fn roots_of_unity_have_their_order() {
        for (order, precision) in [(3, 90), (48, 700), (71, 5000)] {
            let shared = Ball::prepare(7, order, precision);
            for steps in -2..2 * i128::from(order) {
                let root = Ball::integer(1).twist(&shared, steps, precision);
                let power = root.pow(2 * order as u64, precision);
                assert!(contains(&power, &([1.into(), 0.into()], 0), &1.into()));
                assert!(power.radius == 0.0 || accuracy(&power) > precision - 16);
                let angle = PI * steps as f64 / order as f64;
                let turned = root.mul(&DoubleBall::turn(-steps as i64, 2 * order).to_ball(), 60);
                let error = turned.add_multiple(&Ball::integer(1), -1, 60);
                assert!(error.log2_bound() < -45.0, "{order} {angle}");
            }
        }
    }

    #[test]
    fn a_root_outside_its_guess_or_beside_another_in_it_is_withheld() {
        let root = |guess| inverse_root(&Ball::integer(1), 1000, guess, 500);
        let exact = DoubleBall::turn(7, 1000);
        assert!(accuracy(&root(exact)) > 470);
        // The iteration converges from both of these.
        let beside = DoubleBall::turn(7_000_001, 1_000_000_000);
        let wide = DoubleBall {
            radius: 0.01,
            ..exact
        };
        for guess in [beside, wide] {
            assert!(accuracy(&refine_root(&Ball::integer(1), 1000, guess, 500)) > 470);
            assert!(!root(guess).radius.is_finite());
        }
    }

    #[test]
    fn the_nome_in_doubles_contains_the_precise_one() {
        for (size, order) in [(23, 1), (1_000_003, 24), (1 << 44, 48)] {
            let (doubles, precise) = (
                DoubleBall::prepare(size, order, 0),
                Ball::prepare(size, order, 900),
            );
            for (a, b) in [(1, 1), (2, -1), (577, 300), (100_003, -77_777)] {
                let z = Ball::nome(&precise, a, b, 900);
                assert!(accuracy(&z) > 870);
                let outer = DoubleBall::nome(&doubles, a, b, 0).to_ball();
                assert!(contains(&outer, &midpoint(&z), &1.into()), "{size} {a}");
            }
        }
    }
}
