//! One isogeny of prime degree l over a number field, from a point (j, j') of Φ_l = 0.
//!
//! Put E4 = -48 A, E6 = 864 B and E2 = 0 for the domain. Ramanujan's differential equations make j
//! a power series X(t), and likewise j' a series Y(t) in the unknown E2', E4', E6' of the codomain.
//! The two lowest orders of Φ_l(X, Y) = 0 determine these, and with them the normalised codomain
//! and the sum of the kernel's abscissas. At a smooth point these are Elkies's formulas; here they
//! also cover nodes (two kernels, which needs CM) and j' = 0 or 1728. The kernel polynomial follows
//! from the expansion of the isogeny at infinity.

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_modpoly::Invariant;
use endring_modpoly::internal::{Bivariate, kernel_polynomial, phi};
use endring_nf::FieldElement;
use endring_nf::internal::{exact_quotient, roots};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{BinomialCoefficient, Lcm};
use std::sync::{Arc, OnceLock};

use super::rings::Exact;

/// The largest prime degree of a step.
pub(super) const MAX_LEVEL: u64 = 400;
/// Below this level the rows of Φ_l are not worth spreading over threads.
const PARALLEL_ROWS: usize = 16;

/// The `[A, B]` of y² = x³ + Ax + B.
pub(super) type Model = [FieldElement; 2];

/// A normalised isogeny of prime degree between models y² = x³ + Ax + B: Vélu's formulas.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IsogenyStep {
    /// The degree.
    pub degree: u64,
    /// The monic polynomial, ascending, whose roots are the x-coordinates of the kernel.
    pub kernel: Vec<FieldElement>,
    /// The `[A, B]` of the image.
    pub codomain: [FieldElement; 2],
}

/// A normalised isogeny of prime degree, by the data that determine its kernel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Quotient {
    pub(super) level: u64,
    pub(super) codomain: Model,
    /// The sum of the abscissas of the kernel's non-zero points.
    pub(super) sum: FieldElement,
}

impl Quotient {
    /// The kernel polynomial. It is an internal error if the data do not fit the `domain`.
    pub(super) fn kernel(&self, domain: &Model) -> Result<Vec<FieldElement>> {
        let ring = Exact(self.sum.field());
        kernel_polynomial(&ring, self.level, domain, &self.codomain, self.sum.clone())
    }

    pub(super) fn step(self, domain: &Model) -> Result<IsogenyStep> {
        Ok(IsogenyStep {
            degree: self.level,
            kernel: self.kernel(domain)?,
            codomain: self.codomain,
        })
    }
}

/// The polynomial Φ_l(j + X, Y), up to a constant, expanded in X as far as it is asked for.
pub(super) struct Expansion {
    level: u64,
    phi: Arc<Bivariate>,
    j: FieldElement,
    powers: Vec<FieldElement>,
    orders: [OnceLock<Vec<FieldElement>>; 5],
}

/// The powers 0 to `highest`, times their common denominator.
fn integral_powers(x: &FieldElement, highest: usize) -> Vec<FieldElement> {
    let powers = x.powers(highest);
    let denominators = powers.iter().rev().map(FieldElement::denominator);
    let common = denominators.fold(Natural::from(1u32), |common, d| common.lcm(d));
    let common = x.field().constant(common);
    powers.into_iter().map(|power| power * &common).collect()
}

/// The coefficients of T^order in (x + T)^i, for i from `order` on, given the powers of x.
fn shifted(powers: &[FieldElement], order: usize) -> Vec<FieldElement> {
    let term = |i: usize| {
        let binomial = usize::binomial_coefficient(i, order);
        powers[i - order].scaled(binomial as i64, 1)
    };
    (order..powers.len()).map(term).collect()
}

impl Expansion {
    pub(super) fn new(level: u64, j: &FieldElement, context: &Context) -> Result<Self> {
        Ok(Self {
            level,
            phi: phi(level, Invariant::J, context)?,
            j: j.clone(),
            powers: integral_powers(j, level as usize + 1),
            orders: Default::default(),
        })
    }

    /// The coefficient of X^order, a polynomial in Y.
    fn order(&self, order: usize) -> &[FieldElement] {
        if let Some(known) = self.orders[order].get() {
            return known;
        }
        let weights = shifted(&self.powers, order);

        let coefficients = match weights.is_empty() {
            true => Vec::new(),
            false => parallel::map(self.phi.rows(), PARALLEL_ROWS, |row| {
                FieldElement::combination(&row[order..], &weights)
            }),
        };
        self.orders[order].get_or_init(|| coefficients)
    }

    /// The roots of Φ_l(j, Y) in the field. A `known` root is left out, unless it is multiple.
    pub(super) fn neighbours(
        &self,
        known: Option<&FieldElement>,
        context: &Context,
    ) -> Result<Vec<FieldElement>> {
        let Some(known) = known else {
            return roots(self.order(0), context);
        };
        let rest = exact_quotient(self.order(0), &[-known, known.field().constant(1)]);
        let missing = || Error::internal("an isogenous curve gives no root of Φ_l");
        roots(&rest.ok_or_else(missing)?, context)
    }

    /// An isogeny over the field from the model `[a, b]`, whose j is not 0 or 1728, to a curve with
    /// j-invariant `target`, if there is one.
    pub(super) fn isogeny(
        &self,
        [a, b]: &[FieldElement; 2],
        target: &FieldElement,
        context: &Context,
    ) -> Result<Option<Quotient>> {
        let (field, l) = (a.field(), self.level as i64);
        let zero = field.constant(0);
        let target_powers = integral_powers(target, self.level as usize + 1);
        let taylor = |i: usize, k: usize| {
            let weights = shifted(&target_powers, k);
            FieldElement::dot(field, self.order(i).iter().skip(k).zip(&weights))
        };
        if !taylor(0, 0).is_zero() {
            return Ok(None);
        }

        // X = x1 t + x2 t² + ...
        let (e4, e6) = (a.scaled(-48, 1), b.scaled(864, 1));
        let x1 = -(&self.j * &e6).divide(&e4)?;
        let x2 = (&x1 * curvature(&e4, &e6)?).scaled(1, 2);
        // Y = y t^m (1 + ratio t + ...), where m is the order of j' at the target.
        let m = match target.to_rational() {
            Some(j) if j == 0 => 3,
            Some(j) if j == 1728 => 2,
            _ => 1,
        };
        let f01 = taylor(0, 1);
        let (y, ratio) = if f01.is_zero() {
            match node(&taylor, &x1, &x2, context)? {
                Some(branch) if m == 1 => branch,
                _ => return Ok(None),
            }
        } else {
            let leading = taylor(m, 0) * x1.pow(m as u64 - 1);
            let y = -(&leading * &x1).divide(&f01)?;
            let mut next = taylor(1, 1) * &x1 * &y
                + (leading * &x2).scaled(m as i64, 1)
                + taylor(m + 1, 0) * x1.pow(m as u64 + 1);
            if m == 1 {
                next = next + taylor(0, 2) * y.pow(2);
            }
            let ratio = -next.divide(&(f01 * &y))?;
            (y, ratio)
        };

        let (e2, e4, e6) = match m {
            3 => (ratio.scaled(4, 1), zero, y.scaled(1, 64)),
            2 => (ratio.scaled(6, 1), y.scaled(1, 432), zero),
            _ => {
                let quotient = -y.divide(target)?;
                let e4 = (quotient.pow(2) * target).divide(&(target - field.constant(1728)))?;
                let e6 = quotient * &e4;
                let e2 = (ratio.scaled(2, 1) - curvature(&e4, &e6)?).scaled(6, 1);
                (e2, e4, e6)
            }
        };
        let codomain = [e4.scaled(-l * l, 48), e6.scaled(l * l * l, 864)];
        Ok(Some(Quotient {
            level: self.level,
            codomain,
            sum: e2.scaled(-l, 12),
        }))
    }
}

/// The second logarithmic derivative j''/j' less E2/6: -(3 E4³ + 4 E6²) / (6 E4 E6).
fn curvature(e4: &FieldElement, e6: &FieldElement) -> Result<FieldElement> {
    (e4.pow(3).scaled(-3, 6) + e6.pow(2).scaled(-4, 6)).divide(&(e4 * e6))
}

/// The (y, ratio) of one branch through a node, if its tangent is defined over the field.
fn node(
    taylor: &impl Fn(usize, usize) -> FieldElement,
    x1: &FieldElement,
    x2: &FieldElement,
    context: &Context,
) -> Result<Option<(FieldElement, FieldElement)>> {
    let [f20, f11, f02] = [0, 1, 2].map(|k| taylor(2 - k, k));
    let tangents = [f20.divide(&f02)?, f11.divide(&f02)?, x1.field().constant(1)];
    let Some(slope) = roots(&tangents, context)?.into_iter().next() else {
        return Ok(None);
    };
    let y = slope * x1;
    let cubic = |k: usize| taylor(3 - k, k) * x1.pow(3 - k as u64) * y.pow(k as u64);
    let known = (f20.scaled(2, 1) * x1 + &f11 * &y) * x2;
    let known = (0..=3).map(cubic).fold(known, |sum, term| sum + term);
    let ratio = -known.divide(&((f11 * x1 + f02.scaled(2, 1) * &y) * &y))?;
    Ok(Some((y, ratio)))
}
