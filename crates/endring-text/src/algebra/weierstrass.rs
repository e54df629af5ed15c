//! Weierstrass models: from equations, from j, and their invariants.

use std::collections::BTreeMap;

use endring_core::{Error, Result};
use malachite::Rational;

use super::arithmetic::Arithmetic;
use super::base::Base;
use super::terms::{self, Symbol, Term, Terms, constant, negated};

/// a1, a2, a3, a4 and a6.
pub(crate) type AInvariants = [Terms; 5];

/// The coefficients of a polynomial in x and y, by their exponents.
pub(crate) type Plane = BTreeMap<(u32, u32), Terms>;

/// Which of the curves with one j-invariant is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Twist {
    /// y² = x³ + 3jk x + 2jk² with k = 1728 - j, which is also GP's.
    Standard,
    /// The twist of that by -1. Sage takes it over every field but Q.
    Sage,
    /// y² + xy = x³ + 36/k x + 1/k.
    Magma,
    Unknown,
}

fn short(a4: Terms, a6: Terms) -> AInvariants {
    [Vec::new(), Vec::new(), Vec::new(), a4, a6]
}

/// Reduced `terms` as a polynomial in `x` and `y`.
pub(crate) fn plane(terms: Terms, [x, y]: [Symbol; 2]) -> Plane {
    let mut plane = Plane::new();
    for Term {
        monomial,
        coefficient,
    } in terms
    {
        let part = plane
            .entry((monomial.exponent(x), monomial.exponent(y)))
            .or_default();
        part.push(Term {
            monomial: monomial.without(x).without(y),
            coefficient,
        });
    }
    plane
}

/// Computes in one field, with formulas written as sums of integers times products.
pub(crate) struct Formulas<'b> {
    pub(crate) arithmetic: &'b mut Arithmetic,
    pub(crate) base: &'b Base,
}

impl Formulas<'_> {
    pub(crate) fn sum(&mut self, products: &[(i32, &[&Terms])]) -> Result<Terms> {
        let mut sum = Vec::new();
        for (multiple, factors) in products {
            let mut product = constant(*multiple);
            for &factor in *factors {
                product = self
                    .arithmetic
                    .multiply(self.base, product, factor.clone())?;
            }
            sum.extend(product);
        }
        self.arithmetic.reduce(self.base, sum)
    }

    pub(crate) fn divide(&mut self, dividend: Terms, divisor: &Terms) -> Result<Terms> {
        let quotient = self
            .arithmetic
            .divide(self.base, dividend, divisor.clone())?;
        self.arithmetic.reduce(self.base, quotient)
    }

    /// The model of the curve whose equation is `plane` = 0, in Weierstrass or Edwards form.
    pub(crate) fn model(&mut self, mut plane: Plane) -> Result<AInvariants> {
        let edwards = plane.contains_key(&(2, 2));
        let mut take = |key| plane.remove(&key).unwrap_or_default();
        let wrong = || {
            Error::invalid(
                "this is neither a Weierstrass equation, y^2 + a1*x*y + a3*y = x^3 + a2*x^2 + \
                 a4*x + a6, nor an Edwards equation, a*x^2 + y^2 = 1 + d*x^2*y^2",
            )
        };
        if edwards {
            let [a, b, c, d] = [(2, 0), (0, 2), (0, 0), (2, 2)].map(&mut take);
            return match plane.is_empty() && !c.is_empty() {
                true => self.edwards(a, b, c, d),
                false => Err(wrong()),
            };
        }
        let [square, cube, xy, xx, y, x, one] =
            [(0, 2), (3, 0), (1, 1), (2, 0), (0, 1), (1, 0), (0, 0)].map(&mut take);
        if !plane.is_empty() || square.is_empty() || cube.is_empty() {
            return Err(wrong());
        }
        // Dividing by the coefficient of y² leaves w x³; scaling x and y by w removes the w.
        let [w, xy, xx, y, x, one] =
            [negated(cube), xy, xx, y, x, one].map(|c| self.divide(c, &square));
        let w = w?;
        Ok([
            xy?,
            self.sum(&[(-1, &[&xx?])])?,
            self.sum(&[(1, &[&y?, &w])])?,
            self.sum(&[(-1, &[&x?, &w])])?,
            self.sum(&[(-1, &[&one?, &w, &w])])?,
        ])
    }

    /// The curve a x² + b y² + c + d x²y² = 0.
    ///
    /// Scaled to αx² + βy² = 1 + δx²y², it is the quartic w² = (1 - αx²)(β - δx²), whose Jacobian
    /// is y² = x³ + 2(αβ + δ)x² + (αβ - δ)²x. The two are isomorphic over a finite field, and
    /// whenever α or β is a square.
    fn edwards(&mut self, a: Terms, b: Terms, c: Terms, d: Terms) -> Result<AInvariants> {
        let (alpha, beta) = (self.divide(negated(a), &c)?, self.divide(negated(b), &c)?);
        let delta = self.divide(d, &c)?;
        let difference = self.sum(&[(1, &[&alpha, &beta]), (-1, &[&delta])])?;
        let a2 = self.sum(&[(2, &[&alpha, &beta]), (2, &[&delta])])?;
        let a4 = self.sum(&[(1, &[&difference, &difference])])?;
        Ok([Vec::new(), a2, Vec::new(), a4, Vec::new()])
    }

    /// y² = x³ - c4/48 x - c6/864.
    pub(crate) fn with_c_invariants(&mut self, c4: Terms, c6: Terms) -> Result<AInvariants> {
        Ok(short(
            self.divide(c4, &constant(-48))?,
            self.divide(c6, &constant(-864))?,
        ))
    }

    /// The model with the invariant `j` that `twist` names, if it names one.
    pub(crate) fn with_j(&mut self, j: Terms, twist: Twist) -> Result<Option<AInvariants>> {
        let j = self.arithmetic.reduce(self.base, j)?;
        let k = self.sum(&[(1728, &[]), (-1, &[&j])])?;
        let (zero, one) = (Vec::new, || constant(1));
        Ok(Some(match twist {
            Twist::Unknown => return Ok(None),
            Twist::Magma if j.is_empty() => [zero(), zero(), one(), zero(), zero()],
            _ if j.is_empty() => short(zero(), one()),
            _ if k.is_empty() => short(one(), zero()),
            Twist::Magma => [
                one(),
                zero(),
                zero(),
                self.divide(constant(36), &k)?,
                self.divide(one(), &k)?,
            ],
            Twist::Standard | Twist::Sage => {
                let multiple = if twist == Twist::Sage { -2 } else { 2 };
                short(
                    self.sum(&[(3, &[&j, &k])])?,
                    self.sum(&[(multiple, &[&j, &k, &k])])?,
                )
            }
        }))
    }

    /// c4 and the discriminant.
    pub(crate) fn invariants(&mut self, [a1, a2, a3, a4, a6]: &AInvariants) -> Result<[Terms; 2]> {
        let b2 = self.sum(&[(1, &[a1, a1]), (4, &[a2])])?;
        let b4 = self.sum(&[(1, &[a1, a3]), (2, &[a4])])?;
        let b6 = self.sum(&[(1, &[a3, a3]), (4, &[a6])])?;
        let b8 = self.sum(&[
            (1, &[&b2, a6]),
            (-1, &[a1, a3, a4]),
            (1, &[a2, a3, a3]),
            (-1, &[a4, a4]),
        ])?;
        Ok([
            self.sum(&[(1, &[&b2, &b2]), (-24, &[&b4])])?,
            self.sum(&[
                (-1, &[&b2, &b2, &b8]),
                (-8, &[&b4, &b4, &b4]),
                (-27, &[&b6, &b6]),
                (9, &[&b2, &b4, &b6]),
            ])?,
        ])
    }

    pub(crate) fn j_invariant(&mut self, ainvs: &AInvariants) -> Result<Terms> {
        let [c4, discriminant] = self.invariants(ainvs)?;
        if discriminant.is_empty() {
            return Err(Error::invalid(
                "the curve is singular: its discriminant is zero",
            ));
        }
        let cube = self.sum(&[(1, &[&c4, &c4, &c4])])?;
        self.divide(cube, &discriminant)
    }

    /// The ascending coefficients of h and f, if `plane` = 0 is y² + h(x) y = f(x).
    pub(crate) fn hyperelliptic(&mut self, mut plane: Plane) -> Result<[Vec<Vec<Rational>>; 2]> {
        let square = plane.remove(&(0, 2));
        let square = square.filter(|_| plane.keys().all(|key| key.1 < 2));
        let square =
            square.ok_or_else(|| Error::invalid("this is not an equation y^2 + h(x)*y = f(x)"))?;
        let mut parts = [Vec::new(), Vec::new()];
        for ((degree, in_y), coefficient) in plane {
            let (part, signed) = match in_y {
                1 => (&mut parts[0], coefficient),
                _ => (&mut parts[1], negated(coefficient)),
            };
            part.resize(degree as usize, Vec::new());
            part.push(terms::ascending(self.divide(signed, &square)?));
        }
        Ok(parts)
    }
}
