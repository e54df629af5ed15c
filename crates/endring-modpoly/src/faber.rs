//! Φ_l(y, Y) for one value y and many levels, from Faber polynomials, with no coefficient of Φ_l.
//!
//! Let f = 1/u + … be the modular function, and Fₙ the polynomial with Fₙ(f) = u⁻ⁿ + O(u). Then
//!
//! log(u (f - y)) = -Σ Fₙ(y) uⁿ/n,
//!
//! and the sum of F_m over the l + 1 roots of Φ_l(y, Y) is F_lm(y) + l F_(m/l)(y), the second term
//! only if l divides m: this is the action of the Hecke operator. The poles of the powers of f turn
//! these sums into power sums, and Newton's identities give the polynomial. So one inverse of a
//! series of length L² serves every level up to L, and each then takes l² products. The derivatives
//! in y come in the same way from 1/(f - y) and its square.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_invariant::Invariant;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::{DivExact, Pow};
use malachite::base::polynomial::{Polynomial, PowTruncated};
use malachite::integer_polynomial::IntegerPolynomial;

use crate::ring::SeriesRing;

/// Coefficients that one thread takes at a time.
const CHUNK: usize = 4096;

/// A modular function as N/(u D), for integer series N and D with constant term 1.
pub struct Fraction {
    /// The largest level that the series are long enough for.
    level: usize,
    numerator: Vec<Integer>,
    denominator: Vec<Integer>,
    /// u D′/D.
    logarithmic: Vec<i64>,
}

/// The number of terms that Φ_l(y, Y) depends on.
pub(crate) fn length(level: usize) -> usize {
    level * (level + 1) + 1
}

/// σ_k(n) for 0 < n < `length`, after a zero, by a sieve.
fn divisor_sums(k: u64, length: usize) -> Vec<Integer> {
    let mut factors = vec![0; length];
    let mut sums = vec![Integer::from(0), Integer::from(1)];
    for n in 2..length {
        if factors[n] == 0 {
            factors[n..].iter_mut().step_by(n).for_each(|p| *p = n);
        }
        let (p, mut cofactor) = (factors[n], n);
        while cofactor.is_multiple_of(p) {
            cofactor /= p;
        }
        sums.push(match cofactor {
            1 => &sums[n / p] + Integer::from(n).pow(k),
            _ => &sums[cofactor] * &sums[n / cofactor],
        });
    }
    sums
}

/// Δ/q, as the eighth power of Jacobi's series for η³.
fn discriminant_series(length: usize) -> Vec<Integer> {
    let mut cube = vec![Integer::default(); length];
    for n in (0..).take_while(|n| n * (n + 1) / 2 < length) {
        cube[n * (n + 1) / 2] = Integer::from((2 * n as i64 + 1) * [1, -1][n % 2]);
    }
    let power = IntegerPolynomial::from_coefficients_asc(cube).pow_truncated(8, length as u64);
    power.into_coefficients_asc()
}

impl Fraction {
    /// The expansion of `invariant`, as far as levels up to `level` need it.
    pub fn new(invariant: Invariant, level: u64) -> Result<Self> {
        let (level, length) = (level as usize, length(level as usize));
        if invariant != Invariant::J {
            let stride = invariant.root_order() as usize;
            let mut numerator = vec![Integer::default(); length];
            let terms = invariant.q_expansion(length / stride + 1)?;
            for (place, term) in numerator.iter_mut().step_by(stride).zip(terms) {
                *place = term;
            }
            return Ok(Self {
                level,
                numerator,
                denominator: vec![Integer::from(1)],
                logarithmic: vec![0; length],
            });
        }
        // j = E₄³/Δ, and 691 E₄³ = 691 + 65520 Σ σ₁₁(n) qⁿ + 432000 Δ.
        let (mut numerator, denominator) =
            rayon::join(|| divisor_sums(11, length), || discriminant_series(length));
        numerator[0] = Integer::from(1);
        for (term, tau) in numerator[1..].iter_mut().zip(&denominator) {
            let multiple =
                std::mem::take(term) * Integer::from(65520) + tau * Integer::from(432_000);
            *term = multiple.div_exact(Integer::from(691));
        }
        let mut logarithmic = vec![0; length];
        for divisor in 1..length {
            for term in logarithmic[divisor..].iter_mut().step_by(divisor) {
                *term -= 24 * divisor as i64;
            }
        }
        Ok(Self {
            level,
            numerator,
            denominator,
            logarithmic,
        })
    }

    /// Φ_l(y, Y) for the largest level l, in a ring that can divide by the integers up to l + 1.
    pub(crate) fn polynomial_at<R: SeriesRing>(
        &self,
        ring: &R,
        y: &R::Element,
        context: &Context,
    ) -> Result<Vec<R::Element>> {
        Ok(FaberValues::new(ring, self, y, false, context)?.polynomial(self.level as u64))
    }

    /// N and D in `ring`.
    fn reduced<R: SeriesRing>(&self, ring: &R) -> [Vec<R::Element>; 2] {
        [&self.numerator, &self.denominator]
            .map(|terms| parallel::map(terms, CHUNK, |term| ring.integer(term)))
    }
}

/// The first `length` terms of the inverse of a series with constant term 1, by Newton's iteration.
fn inverse<R: SeriesRing>(
    ring: &R,
    series: &[R::Element],
    length: usize,
    context: &Context,
) -> Result<Vec<R::Element>> {
    if length == 1 {
        return Ok(series[..1].to_vec());
    }
    let known = length.div_ceil(2);
    let mut terms = inverse(ring, series, known, context)?;
    let error = ring.product(series, &terms, length);
    context.check_cancelled()?;
    let correction = ring.product(&terms, &error[known..], length - known);
    let zero = ring.integer(&Integer::default());
    terms.extend(correction.iter().map(|term| ring.sub(&zero, term)));
    Ok(terms)
}

/// For k from 1 to `highest`, the terms of f^k from u^-k to the constant one.
fn poles<R: SeriesRing>(
    ring: &R,
    [numerator, denominator]: [&[R::Element]; 2],
    highest: usize,
    context: &Context,
) -> Result<Vec<Vec<R::Element>>> {
    let length = highest + 1;
    let times = |a: &[R::Element], b: &[R::Element]| ring.product(a, b, length);
    let series = times(numerator, &inverse(ring, denominator, length, context)?);
    let reciprocal = inverse(ring, &series, length, context)?;
    let mut power = series.clone();
    for bit in (0..highest.ilog2()).rev() {
        power = times(&power, &power);
        if highest >> bit & 1 == 1 {
            power = times(&power, &series);
        }
    }
    // Going down, each product is shorter than the last.
    let mut rows = vec![power];
    for k in (1..highest).rev() {
        context.check_cancelled()?;
        rows.push(ring.product(&rows[rows.len() - 1], &reciprocal, k + 1));
    }
    rows.reverse();
    Ok(rows)
}

/// The Faber polynomials at one point y, from which Φ_l(y, Y) follows for each prime l up to a bound.
pub struct FaberValues<'a, R: SeriesRing> {
    ring: &'a R,
    /// Fₙ(y) is the first of these less the second, at the index n.
    values: (Vec<i64>, Vec<R::Element>),
    /// Fₙ′(y)/n and Fₙ″(y)/n, at the indices n - 1 and n - 2, if they were asked for.
    derivatives: [Vec<R::Element>; 2],
    poles: Vec<Vec<R::Element>>,
}

impl<'a, R: SeriesRing> FaberValues<'a, R> {
    /// The values at `y` for the levels of `function`, `with_derivatives` or without.
    pub fn new(
        ring: &'a R,
        function: &Fraction,
        y: &R::Element,
        with_derivatives: bool,
        context: &Context,
    ) -> Result<Self> {
        let length = length(function.level);
        let [mut shifted, denominator] = function.reduced(ring);
        let numerator = shifted[..function.level + 2].to_vec();
        let series = || -> Result<_> {
            // f - y is `shifted` over u D.
            let terms = shifted[1..].iter_mut().zip(&denominator);
            parallel::map(terms, CHUNK, |(term, lower)| {
                *term = ring.sub(term, &ring.mul(y, lower))
            });
            let reciprocal = inverse(ring, &shifted, length, context)?;
            context.check_cancelled()?;
            let values = || {
                for (term, n) in shifted.iter_mut().zip(0..) {
                    *term = ring.scaled(term, n, 1);
                }
                ring.product(&shifted, &reciprocal, length)
            };
            let derivatives = || {
                let first = ring.product(&denominator, &reciprocal, length);
                let second = ring.product(&first, &first, length);
                [first, second]
            };
            Ok(rayon::join(values, || with_derivatives.then(derivatives)))
        };
        let poles = || {
            poles(
                ring,
                [&numerator, &denominator],
                function.level + 1,
                context,
            )
        };
        let (series, poles) = rayon::join(series, poles);
        let (values, derivatives) = series?;
        Ok(Self {
            ring,
            values: (function.logarithmic.clone(), values),
            derivatives: derivatives.unwrap_or_default(),
            poles: poles?,
        })
    }

    /// The power sums 1 to l + 1 of the roots, or their derivatives, given those of the Fₙ.
    fn power_sums(
        &self,
        level: usize,
        constant: usize,
        faber: impl Fn(usize) -> R::Element,
    ) -> Vec<R::Element> {
        let ring = self.ring;
        let mut sums = vec![ring.integer(&constant.into())];
        sums.extend((1..=level + 1).map(|m| faber(level * m)));
        sums[level] = ring.add(&sums[level], &ring.scaled(&faber(1), level as i64, 1));
        (1..=level + 1)
            .map(|k| ring.convolution(&self.poles[k - 1], &sums[..=k]))
            .collect()
    }

    /// Φ_l(y, Y), ascending in Y. It divides by the integers up to l + 1.
    pub fn polynomial(&self, level: u64) -> Vec<R::Element> {
        let level = level as usize;
        let (ring, (first, second)) = (self.ring, &self.values);
        let faber = |n: usize| ring.sub(&ring.integer(&first[n].into()), &second[n]);
        let sums = self.power_sums(level, level + 1, faber);
        let mut coefficients = ring.with_power_sums(&sums, 1);
        coefficients.reverse();
        coefficients
    }

    /// The first and second derivatives of `polynomial` = Φ_l(y, Y) in y. The values must have been
    /// made with derivatives.
    pub fn derivatives(&self, polynomial: &[R::Element]) -> [Vec<R::Element>; 2] {
        let (ring, length) = (self.ring, polynomial.len());
        let zero = ring.integer(&Integer::default());
        // The derivatives of log Φ, as series in 1/Y.
        let [first, second] = [1, 2].map(|order| {
            let faber = |n: usize| match n.checked_sub(order) {
                Some(index) => ring.scaled(&self.derivatives[order - 1][index], n as i64, 1),
                None => zero.clone(),
            };
            let sums = self.power_sums(length - 2, 0, faber);
            let terms = sums.iter().zip(1..).map(|(sum, k)| ring.scaled(sum, -1, k));
            [zero.clone()].into_iter().chain(terms).collect::<Vec<_>>()
        });
        let square = ring.product(&first, &first, length);
        let second = (square.iter().zip(&second))
            .map(|(a, b)| ring.add(a, b))
            .collect();
        let descending: Vec<_> = polynomial.iter().rev().cloned().collect();
        [first, second].map(|factor| {
            let terms = ring.product(&descending, &factor, length);
            terms.into_iter().rev().collect()
        })
    }
}
