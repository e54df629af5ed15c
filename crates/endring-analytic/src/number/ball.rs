//! Complex balls with midpoints of any length.
//!
//! The real and imaginary parts share one exponent, and the radius is counted in units of their
//! last place. A product drops the digits that lie far below its error, which keeps the radius
//! within a double and lets the work shrink with the accuracy.

use malachite::Integer;

use super::arithmetic::Number;
use super::digits::{self, BITS, Digit};
use super::products::{Kind, overlap, short_product};
use super::real::{Bound, NOISE_BITS, Real, cut_radius};
use super::rounding::{ROUND_UP, bit_length, log2_above, power_of_2};

/// Bits beyond the precision, for the columns that a product leaves out.
const COLUMN_BITS: i64 = 4;

/// Leaving out low digits moves the midpoint by less than this many units.
const ROUNDING: f64 = 0.75;

/// The disc of radius `radius` 2^(60 `place`) about `digits` 2^(60 `place`).
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    digits: Vec<Digit>,
    place: i64,
    pub(crate) radius: f64,
}

impl From<Real> for Ball {
    fn from(x: Real) -> Self {
        let ball = Self {
            digits: digits::from_integers([&x.midpoint, &0.into()]),
            place: 0,
            radius: x.radius,
        };
        ball.shift(x.exponent)
    }
}

impl Ball {
    /// The disc of this `radius` about the number with these `parts`.
    pub(crate) fn around(parts: [i128; 2], radius: f64) -> Self {
        Self {
            digits: digits::from_words(parts),
            place: 0,
            radius,
        }
    }

    pub(crate) fn unknown() -> Self {
        Self::around([0, 0], f64::INFINITY)
    }

    /// An interval around the real part.
    pub(crate) fn interval(&self) -> Real {
        Real {
            midpoint: digits::to_integer(&self.digits, 0),
            exponent: BITS * self.place,
            radius: self.radius,
        }
    }

    /// The two parts of the midpoint, in units of the last place of [`interval`](Self::interval).
    pub(crate) fn parts(&self) -> [Integer; 2] {
        [0, 1].map(|part| digits::to_integer(&self.digits, part))
    }

    /// A disc around the ball, as its midpoint and radius in units of 2^exponent, and that exponent.
    pub(crate) fn in_doubles(&self) -> ([f64; 2], f64, i64) {
        let (parts, lower) = (self.leading(), self.digits.len().saturating_sub(1) as i64);
        // The digits below the first two add less than 2^-59, and three roundings less than this.
        let rounding = (parts[0].abs() + parts[1].abs() + 1.0) * 2.0 * f64::EPSILON;
        let radius = (self.radius * power_of_2(-BITS * lower) + rounding) * ROUND_UP;
        (parts, radius, BITS * (self.place + lower))
    }

    /// The midpoint from its first two digits, in units of the first.
    #[inline]
    fn leading(&self) -> [f64; 2] {
        let (high, low) = match self.digits[..] {
            [.., low, high] => (high, low),
            [high] => (high, [0, 0]),
            [] => ([0, 0], [0, 0]),
        };
        [0, 1].map(|k| high[k] as f64 + low[k] as f64 * power_of_2(-BITS))
    }

    /// A ball around the square of the absolute value.
    #[must_use]
    pub(crate) fn norm(&self, precision: i64) -> Self {
        self.product(self, Kind::Norm, precision)
    }

    /// Whether the ball may contain a real number.
    pub(crate) fn meets_real_line(&self) -> bool {
        let distance = Bound::scaled(&digits::to_integer(&self.digits, 1), 0);
        distance <= self.radius * ROUND_UP || self.radius.is_nan()
    }

    /// The product with `top` / `bottom`, both positive, down to the same last place.
    pub(crate) fn scaled(mut self, top: i64, bottom: i64) -> Self {
        if top != 1 {
            digits::multiply(&mut self.digits, top);
        }
        digits::divide(&mut self.digits, bottom);
        self.radius = (self.radius * top as f64 / bottom as f64 + 2.0 * ROUNDING) * ROUND_UP;
        self
    }

    #[inline]
    pub(crate) fn bound(&self) -> Bound {
        // One part is at least 1/2, so `ROUND_UP` covers the digits further down as well.
        let [re, im] = self.leading();
        let size = (re * re + im * im).sqrt() * ROUND_UP;
        let bits = bit_length(size).max(0);
        Bound {
            mantissa: size * power_of_2(-bits),
            bits: bits + BITS * self.digits.len().saturating_sub(1) as i64,
            radius: self.radius,
        }
    }

    /// The radius in units of `place`, after rounding to there.
    #[inline]
    fn radius_at(&self, place: i64) -> f64 {
        let rounding = if place > self.place { ROUNDING } else { 0.0 };
        (cut_radius(self.radius, BITS * (place - self.place)) + rounding) * ROUND_UP
    }

    /// The digits from `place` up.
    #[inline]
    fn digits_from(&self, place: i64) -> &[Digit] {
        let start = (place - self.place).max(0) as usize;
        self.digits.get(start..).unwrap_or(&[])
    }

    #[inline]
    fn move_to(&mut self, place: i64) {
        if place > self.place {
            self.digits
                .drain(..self.digits.len() - self.digits_from(place).len());
        } else if place < self.place && !self.digits.is_empty() {
            let zeros = (self.place - place) as usize;
            let mut longer = Vec::with_capacity(zeros + self.digits.len() + 1);
            longer.resize(zeros, [0, 0]);
            longer.extend_from_slice(&self.digits);
            self.digits = longer;
        }
        (self.radius, self.place) = (self.radius_at(place), place);
    }

    /// The ball with its last place at 2^`exponent`, or up to a digit below.
    pub(crate) fn rescaled(mut self, exponent: i64) -> Self {
        self.move_to(exponent.div_euclid(BITS));
        self
    }

    /// The place above the leading digit.
    #[inline]
    fn top(&self) -> i64 {
        self.place + self.digits.len() as i64
    }

    /// The ball with a midpoint of not much more than `precision` bits.
    pub(crate) fn shortened(&self, precision: i64) -> Self {
        let place = self.place + (self.bound().bits - precision - COLUMN_BITS).max(0) / BITS;
        Self {
            digits: self.digits_from(place).to_vec(),
            place,
            radius: self.radius_at(place),
        }
    }

    fn product(&self, other: &Self, kind: Kind, precision: i64) -> Self {
        let (x, y) = (&self.digits, &other.digits);
        let (bits, radius) = (self.bound()).product(other.bound(), precision.max(1) + COLUMN_BITS);
        let drop = (bits / BITS) as usize;
        let rounding = match drop {
            0 => 0.0,
            _ => 1.0 + overlap(x, y, drop) as f64 / 2.0,
        };
        Self {
            digits: short_product(x, y, kind, drop),
            place: self.place + other.place + drop as i64,
            radius: (radius * power_of_2(bits % BITS) + rounding) * ROUND_UP,
        }
    }

    fn is_real(&self) -> bool {
        self.digits.iter().all(|digit| digit[1] == 0)
    }
}

impl Number for Ball {
    fn integer(n: i128) -> Self {
        Self::around([n, 0], 0.0)
    }

    fn mul(&self, other: &Self, precision: i64) -> Self {
        self.product(other, Kind::Product, precision)
    }

    fn square(&self, precision: i64) -> Self {
        self.product(self, Kind::Square, precision)
    }

    fn add_multiple(mut self, other: &Self, factor: i32, precision: i64) -> Self {
        let both = [&self, other];
        let present = both
            .iter()
            .filter(|x| x.radius != 0.0 || !x.digits.is_empty());
        let Some(top) = present.clone().map(|x| x.top()).max() else {
            return self;
        };
        let finest = (self.place.min(other.place)).max(top - (precision + 8) / BITS - 2);
        let inexact = present.filter(|x| x.radius != 0.0);
        let place = inexact.fold(finest, |place, x| place.max(x.place));
        self.move_to(place);
        let terms = other.digits_from(place);
        if !terms.is_empty() {
            let offset = (other.place - place).max(0) as usize;
            digits::add_multiple(&mut self.digits, terms, factor, offset);
        }
        self.radius = (self.radius + other.radius_at(place) * f64::from(factor).abs()) * ROUND_UP;
        self
    }

    fn inverse(&self, precision: i64) -> Self {
        if self.is_real() {
            let inverse = self
                .shortened(precision)
                .interval()
                .inverse(precision + COLUMN_BITS);
            return inverse.map_or_else(Self::unknown, Self::from);
        }
        let scale = self
            .norm(precision)
            .interval()
            .inverse(precision + COLUMN_BITS);
        let scale = scale.map_or_else(Self::unknown, Self::from);
        self.mul(&scale, precision).conjugate()
    }

    fn sqrt(&self, precision: i64) -> Self {
        let root = self.shortened(precision).interval().sqrt(precision);
        root.filter(|_| self.is_real())
            .map_or_else(Self::unknown, Self::from)
    }

    fn conjugate(mut self) -> Self {
        self.digits
            .iter_mut()
            .for_each(|digit| digit[1] = -digit[1]);
        self
    }

    fn rotate(mut self, quarters: i128) -> Self {
        for _ in 0..quarters & 3 {
            self.digits
                .iter_mut()
                .for_each(|digit| *digit = [-digit[1], digit[0]]);
        }
        self
    }

    fn shift(mut self, bits: i64) -> Self {
        let rest = bits.rem_euclid(BITS);
        digits::multiply(&mut self.digits, 1 << rest);
        self.place += bits.div_euclid(BITS);
        self.radius *= power_of_2(rest);
        self
    }

    fn widen(mut self, log2_error: f64, precision: i64) -> Self {
        if log2_error.is_nan() || log2_error == f64::INFINITY {
            return Self::unknown();
        }
        // An error far below the last place is rounded up, to keep an exact ball short. The cast
        // rounds towards zero, so adding 1 gives an upper bound.
        let error = (log2_error as i64)
            .saturating_add(1)
            .max(-precision - 2 * NOISE_BITS);
        let place = (error - NOISE_BITS).div_euclid(BITS);
        if self.radius == 0.0 || self.place < place {
            self.move_to(place);
        }
        self.radius = (self.radius + power_of_2(error - BITS * self.place)) * ROUND_UP;
        self
    }

    fn log2_bound(&self) -> f64 {
        let Bound { mantissa, bits, .. } = self.bound();
        log2_above((mantissa + self.radius * power_of_2(-bits)) * ROUND_UP)
            + (bits + BITS * self.place) as f64
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use endring_core::Context;
    use endring_core::internal::Rng;
    use malachite::base::num::arithmetic::traits::Square;

    use super::*;

    /// A Gaussian integer times a power of 2.
    type Exact = ([Integer; 2], i64);

    pub(crate) fn midpoint(ball: &Ball) -> Exact {
        (ball.parts(), BITS * ball.place)
    }

    /// Whether the ball contains the number, divided by `divisor`.
    pub(crate) fn contains(ball: &Ball, (parts, exponent): &Exact, divisor: &Integer) -> bool {
        let (centre, place) = midpoint(ball);
        let low = (place - 60).min(*exponent);
        let gap =
            |k: usize| (&parts[k] << (exponent - low)) - ((&centre[k] * divisor) << (place - low));
        let radius = Integer::try_from((ball.radius * power_of_2(60)).floor()).unwrap();
        gap(0).square() + gap(1).square() <= ((radius * divisor) << (place - 60 - low)).square()
    }

    #[test]
    fn operations_enclose_the_exact_result_for_points_on_the_rim() {
        let mut random = Context::new().random(0);
        let mut sample = |length: u64, extreme: bool| {
            let (length, radius) = (
                1 + random.next_u64() % length,
                [0, 5, 5000][random.next_u32() as usize % 3],
            );
            let mut part = || {
                if extreme {
                    1 << 59
                } else {
                    random.next_u64() as i64 >> 4
                }
            };
            let ball = Ball {
                digits: (0..length).map(|_| [part(), part()]).collect(),
                place: i64::from(random.next_u32() % 10) - 8,
                radius: f64::from(radius),
            };
            let ([re, im], exponent) = midpoint(&ball);
            let rim = [
                re + Integer::from(radius / 5 * 3),
                im - Integer::from(radius / 5 * 4),
            ];
            (ball, rim, exponent)
        };
        let one = Integer::from(1);
        for round in 0..1500 {
            let sizes = [(2, 40), (4, 150), (20, 1000), (20, 200), (600, 20_000)];
            let ((length, precision), extreme) = (sizes[round % 5], round % 3 == 0);
            let ((x, [a, b], e), (y, [c, d], f)) =
                (sample(length, extreme), sample(length, extreme));
            let holds = |ball: &Ball, re, im, exponent| contains(ball, &([re, im], exponent), &one);
            let product = x.mul(&y, precision);
            assert!(holds(&product, &a * &c - &b * &d, &a * &d + &b * &c, e + f));
            assert!(product.radius < power_of_2(BITS + NOISE_BITS + 3));
            assert!(holds(
                &x.square(precision),
                &a * &a - &b * &b,
                (&a * &b) << 1_u32,
                2 * e
            ));
            let norm = &a * &a + &b * &b;
            assert!(holds(&x.norm(precision), norm.clone(), 0.into(), 2 * e));
            assert!(contains(
                &x.inverse(precision),
                &([a.clone(), -&b], -e),
                &norm
            ));
            let real = Ball::from(x.interval());
            assert!(holds(&real.mul(&y, precision), &a * &c, &a * &d, e + f));
            let root = real.square(precision).sqrt(precision);
            assert!(holds(&root, a.clone().max(-&a), 0.into(), e));
            assert!(holds(
                &x.clone().shift(-77).rotate(1),
                -&b,
                a.clone(),
                e - 77
            ));
            let [three, seven] = [3, 7].map(Integer::from);
            assert!(contains(
                &x.clone().scaled(3, 7),
                &([&a * &three, &b * &three], e),
                &seven
            ));
            let low = e.min(f);
            let sum = |s: Integer, t: Integer| (s << (e - low)) - ((t * &seven) << (f - low));
            assert!(holds(
                &x.add_multiple(&y, -7, precision),
                sum(a, c),
                sum(b, d),
                low
            ));
        }
    }

    #[test]
    fn a_ball_around_zero_has_no_inverse() {
        let ball = Ball::around([3, 0], 4.0).inverse(64);
        assert_eq!(ball.square(64).log2_bound(), f64::INFINITY);
    }
}
