//! The integers of the unramified quadratic extension of Q_p, modulo a power of p.

use endring_core::{Error, Result};
use endring_crt::internal::natural_mod;
use endring_fp::Fp2;
use malachite::base::num::arithmetic::traits::{AddMul, Mod, ModInverse, Pow};
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;
use malachite::{Integer, Natural};

use crate::isogeny_graph::Residue;

/// `[a, b]` is a + b√n, for the least non-square n modulo p. Results lie in `[0, p^digits)`.
pub(super) type Number = [Integer; 2];

pub(super) fn number(residue: Residue) -> Number {
    residue.map(Integer::from)
}

pub(super) struct Ring {
    field: Fp2,
    pub digits: u64,
    pub modulus: Integer,
}

impl Ring {
    pub fn new(field: Fp2, digits: u64) -> Self {
        Self {
            field,
            digits,
            modulus: Integer::from(field.base().p()).pow(digits),
        }
    }

    pub fn with_digits(&self, digits: u64) -> Self {
        Self::new(self.field, digits)
    }

    pub fn reduce(&self, x: &Number) -> Number {
        x.each_ref().map(|part| part.mod_op(&self.modulus))
    }

    pub fn residue(&self, x: &Number) -> Residue {
        (x.each_ref()).map(|part| natural_mod(part.unsigned_abs_ref(), self.field.base().p()))
    }

    pub fn sub(&self, x: &Number, y: &Number) -> Number {
        self.reduce(&[&x[0] - &y[0], &x[1] - &y[1]])
    }

    /// x y + z.
    pub fn mul_add(&self, x: &Number, y: &Number, z: &Number) -> Number {
        let (low, high) = (&x[0] * &y[0], &x[1] * &y[1]);
        let cross = (&x[0] + &x[1]) * (&y[0] + &y[1]) - &low - &high;
        let real = low + high * Integer::from(self.field.nonresidue());
        [real + &z[0], cross + &z[1]].map(|part| part.mod_op(&self.modulus))
    }

    pub fn mul(&self, x: &Number, y: &Number) -> Number {
        self.mul_add(x, y, &Number::default())
    }

    /// The inverse of a unit.
    pub fn inverse(&self, x: &Number) -> Result<Number> {
        let conjugate = [x[0].clone(), -&x[1]];
        let [norm, _] = self.mul(x, &conjugate);
        let inverse = (norm != 0)
            .then(|| {
                norm.unsigned_abs_ref()
                    .mod_inverse(self.modulus.unsigned_abs_ref())
            })
            .flatten()
            .ok_or_else(|| Error::internal("a p-adic divisor is not a unit"))?;
        Ok(self.mul(&conjugate, &[inverse.into(), 0.into()]))
    }

    /// `x / y`, where y is a unit times p^`valuation`. It has that many digits fewer.
    pub fn divide(&self, x: &Number, y: &Number, valuation: u64) -> Result<Number> {
        let scale = self.with_digits(valuation).modulus;
        let [x, y] = [x, y].map(|z| z.each_ref().map(|part| part / &scale));
        Ok(self.mul(&x, &self.inverse(&y)?))
    }

    /// The exponent of p in a reduced `x`, and the number of digits for zero.
    pub fn valuation(&self, x: &Number) -> u64 {
        let p = Natural::from(self.field.base().p());
        let of_part = |part: &Integer| {
            let (mut rest, mut count) = (part.unsigned_abs_ref().clone(), 0);
            while natural_mod(&rest, self.field.base().p()) == 0 {
                rest /= &p;
                count += 1;
            }
            count
        };
        let parts = x.iter().filter(|part| **part != 0);
        parts.map(of_part).min().unwrap_or(self.digits)
    }

    /// The value at `x` of the polynomial with these coefficients, constant term first.
    pub fn evaluate(&self, coefficients: &[Number], x: &Number) -> Number {
        (coefficients.iter().rev()).fold(Number::default(), |total, c| self.mul_add(&total, x, c))
    }

    /// The values at `x` of polynomials over Z, all of one length.
    pub fn evaluate_rows(&self, rows: &[Vec<Integer>], x: &Number) -> Vec<Number> {
        let mut powers = vec![number([1, 0])];
        for k in 1..rows[0].len() {
            powers.push(self.mul(&powers[k - 1], x));
        }
        let value = |row: &Vec<Integer>| {
            [0, 1].map(|k| {
                let add = |sum: Integer, (c, power): (&Integer, &Number)| sum.add_mul(c, &power[k]);
                let sum = row.iter().zip(&powers).fold(Integer::default(), add);
                sum.mod_op(&self.modulus)
            })
        };
        rows.iter().map(value).collect()
    }

    /// The two parts of the product of the X - root.
    pub fn polynomial_from_roots(&self, roots: &[Number]) -> [IntegerPolynomial; 2] {
        let polynomial = IntegerPolynomial::from_coefficients_asc;
        if let [[a, b]] = roots {
            let [a, b] = self.reduce(&[-a, -b]);
            return [polynomial(vec![a, 1.into()]), polynomial(vec![b])];
        }
        let (left, right) = roots.split_at(roots.len() / 2);
        let ([a, b], [c, d]) = rayon::join(
            || self.polynomial_from_roots(left),
            || self.polynomial_from_roots(right),
        );
        let (low, high) = (&a * &c, &b * &d);
        let cross = (a + b) * (c + d) - &low - &high;
        let real = low + high * polynomial(vec![self.field.nonresidue().into()]);
        [real, cross].map(|part| {
            let coefficients = part.into_coefficients_asc().into_iter();
            polynomial(coefficients.map(|c| c.mod_op(&self.modulus)).collect())
        })
    }
}
