//! Elements of a number field, and their ring operations.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use malachite::base::num::arithmetic::traits::{AddMulAssign, DivExact, Lcm, Pow};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;
use malachite::rational::rational_polynomial::RationalPolynomial;
use malachite::{Integer, Natural, Rational};

use crate::field::NumberField;
use crate::polynomial::{add, derivative, divide, height_bits, length_bits, multiply, root_bits};

/// An element of a [`NumberField`].
///
/// `+`, `-` and `*` take values or references. They panic if the fields differ.
#[derive(Clone, PartialEq, Eq)]
pub struct FieldElement {
    field: NumberField,
    /// A polynomial in the integral generator θ, of degree below the field's.
    value: RationalPolynomial,
}

impl NumberField {
    /// The class of x.
    pub fn generator(&self) -> FieldElement {
        self.element(&[0, 1].map(Rational::from))
    }

    /// A rational number as an element.
    pub fn constant(&self, value: impl Into<Rational>) -> FieldElement {
        FieldElement::new(self, RationalPolynomial::from(value.into()))
    }

    /// The value at the generator of the polynomial with these ascending `coefficients`.
    pub fn element(&self, coefficients: &[Rational]) -> FieldElement {
        if self.0.scale == 1u32 && coefficients.iter().all(|c| *c.denominator_ref() == 1u32) {
            let integer = |c: &Rational| Integer::from_sign_and_abs_ref(*c >= 0, c.numerator_ref());
            return self.fraction(coefficients.iter().map(integer).collect(), 1u32.into());
        }
        let mut coefficients = coefficients.to_vec();
        if self.0.scale != 1u32 {
            for (c, i) in coefficients.iter_mut().zip(0u64..) {
                *c /= Rational::from((&self.0.scale).pow(i));
            }
        }
        let (numerator, denominator) = RationalPolynomial::from_coefficients_asc(coefficients)
            .into_numerator_and_denominator();
        self.fraction(numerator.into_coefficients_asc(), denominator)
    }

    /// The element numerator(θ) / denominator.
    pub(crate) fn fraction(&self, numerator: Vec<Integer>, denominator: Natural) -> FieldElement {
        let reduced = divide(numerator, &self.0.monic, None).1;
        let reduced = IntegerPolynomial::from_coefficients_asc(reduced);
        let value = match denominator == 1u32 {
            true => RationalPolynomial::from(reduced),
            false => RationalPolynomial::from_numerator_and_denominator(reduced, denominator),
        };
        FieldElement::new(self, value)
    }
}

#[doc(hidden)]
impl NumberField {
    /// For an algebraic integer y, the coefficients of y g'(θ) have at most this many more bits than
    /// the largest conjugate of y.
    pub fn coefficient_bits(&self) -> u64 {
        length_bits(&self.0.monic) + self.degree().significant_bits()
    }

    /// g'(θ) for the polynomial g of θ. It multiplies every algebraic integer into Z\[θ\].
    pub fn different(&self) -> FieldElement {
        self.fraction(derivative(&self.0.monic), 1u32.into())
    }
}

impl FieldElement {
    pub(crate) fn new(field: &NumberField, value: RationalPolynomial) -> Self {
        let field = field.clone();
        Self { field, value }
    }

    /// The field that the element lies in.
    pub fn field(&self) -> &NumberField {
        &self.field
    }

    /// The ascending coefficients in the field's generator, without trailing zeros.
    pub fn coefficients(&self) -> Vec<Rational> {
        let terms = self.value.to_coefficients_asc().into_iter().zip(0u64..);
        let scaled = terms.map(|(c, i)| c * Rational::from(self.field.scale().pow(i)));
        scaled.collect()
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.numerator().is_empty()
    }

    /// The element as a rational number, if it is one.
    pub fn to_rational(&self) -> Option<Rational> {
        (self.numerator().len() <= 1).then(|| self.value.coefficient(0))
    }

    /// `self` to the power `exponent`, with 0^0 = 1.
    #[must_use]
    pub fn pow(&self, exponent: u64) -> Self {
        if exponent == 0 {
            return self.field.constant(1);
        }
        (0..exponent.ilog2()).rev().fold(self.clone(), |x, bit| {
            let square = &x * &x;
            match exponent >> bit & 1 {
                1 => square * self,
                _ => square,
            }
        })
    }

    /// The polynomials in θ of the `elements` times their common denominator.
    pub(crate) fn cleared(elements: &[Self]) -> Vec<Vec<Integer>> {
        let common = common_denominator(elements.iter());
        let clear = |x: &Self| {
            let factor = Integer::from((&common).div_exact(x.denominator()));
            x.numerator().iter().map(|c| c * &factor).collect()
        };
        elements.iter().map(clear).collect()
    }

    pub(crate) fn into_value(self) -> RationalPolynomial {
        self.value
    }

    pub(crate) fn numerator(&self) -> &[Integer] {
        self.value.numerator_ref().coefficients_asc()
    }

    fn common_field(&self, other: &Self) -> &NumberField {
        assert!(self.field == other.field, "elements of different fields");
        &self.field
    }

    fn sum(&self, other: &Self) -> Self {
        Self::new(self.common_field(other), &self.value + &other.value)
    }

    fn difference(&self, other: &Self) -> Self {
        Self::new(self.common_field(other), &self.value - &other.value)
    }

    fn product(&self, other: &Self) -> Self {
        let numerator = self.value.numerator_ref() * other.value.numerator_ref();
        let denominator = self.denominator() * other.denominator();
        self.common_field(other)
            .fraction(numerator.into_coefficients_asc(), denominator)
    }
}

// What the algorithms call. None of it is promised to users.
#[doc(hidden)]
impl FieldElement {
    /// The least positive integer that multiplies the element into Z\[θ\].
    pub fn denominator(&self) -> &Natural {
        self.value.denominator_ref()
    }

    /// The bits of the largest coefficient of the numerator, plus those of the denominator.
    pub fn bits(&self) -> u64 {
        height_bits(self.numerator()) + self.denominator().significant_bits() - 1
    }

    /// A number b such that no conjugate is above 2^b in absolute value.
    pub fn conjugate_bits(&self) -> u64 {
        let g = &self.field.0.monic;
        let generator_bits = root_bits(g[..g.len() - 1].iter().map(|c| c.significant_bits()));
        let terms = self.numerator().iter().zip(0..).filter(|x| *x.0 != 0);
        let terms = terms.map(|(x, i)| x.significant_bits() + i * generator_bits);
        let top = terms.max().unwrap_or(0) + self.numerator().len().significant_bits();
        (top + 1).saturating_sub(self.denominator().significant_bits())
    }

    /// The product by the rational `numerator / denominator`.
    #[must_use]
    pub fn scaled(&self, numerator: i64, denominator: u64) -> Self {
        let factor = Integer::from(numerator);
        let coefficients = self.numerator().iter().map(|c| c * &factor).collect();
        let denominator = self.denominator() * Natural::from(denominator);
        self.field.fraction(coefficients, denominator)
    }

    /// The trace to Q, or `None` if the element is shown not to be an algebraic integer.
    ///
    /// By Euler's formula the trace is the coefficient of θ^(n-1) in the product with g'(θ).
    pub fn integral_trace(&self) -> Option<Integer> {
        let product = self * self.field.different();
        let top = product.numerator().get(self.field.degree() - 1);
        (*product.denominator() == 1u32).then(|| top.cloned().unwrap_or_default())
    }

    /// The trace to Q.
    pub fn trace(&self) -> Rational {
        (self * self.field.different())
            .value
            .coefficient(self.field.degree() as u64 - 1)
    }

    /// Whether the element is a root of a `polynomial` over its field. Nothing is put in lowest
    /// terms on the way.
    pub(crate) fn is_root_of(&self, polynomial: &[Self]) -> bool {
        let (mut value, mut scale) = (Vec::new(), Integer::from(1));
        for mut c in Self::cleared(polynomial).into_iter().rev() {
            if *self.denominator() != 1u32 {
                c.iter_mut().for_each(|x| *x *= &scale);
                scale *= Integer::from(self.denominator());
            }
            let product = multiply(&value, self.numerator());
            value = add(divide(product, &self.field.0.monic, None).1, c);
        }
        value.iter().all(|c| *c == 0)
    }

    /// The powers 0 to `highest`.
    pub fn powers(&self, highest: usize) -> Vec<Self> {
        let mut powers = vec![self.field.constant(1)];
        for i in 0..highest {
            powers.push(&powers[i] * self);
        }
        powers
    }

    /// The sum of the products of `coefficients` and `elements`, of which there is at least one.
    pub fn combination(coefficients: &[Integer], elements: &[Self]) -> Self {
        let field = &elements[0].field;
        let terms = || coefficients.iter().zip(elements);
        let common = common_denominator(terms().map(|term| term.1));
        let mut sum = vec![Integer::from(0); field.degree()];
        for (c, x) in terms() {
            let factor = c * Integer::from(&common / x.denominator());
            for (total, term) in sum.iter_mut().zip(x.numerator()) {
                total.add_mul_assign(term, &factor);
            }
        }
        field.fraction(sum, common)
    }

    /// The sum of the products of the pairs. It is reduced, and put in lowest terms, only once.
    pub fn dot<'a>(
        field: &NumberField,
        pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        let common_denominator = |pick: fn((&'a Self, &'a Self)) -> &'a Self| {
            common_denominator(pairs.clone().map(pick))
        };
        let common = common_denominator(|pair| pair.0) * common_denominator(|pair| pair.1);
        let mut sum = vec![Integer::from(0); 2 * field.degree() - 1];
        for (x, y) in pairs {
            let product = x.value.numerator_ref() * y.value.numerator_ref();
            let factor = Integer::from((&common).div_exact(x.denominator() * y.denominator()));
            for (total, term) in sum.iter_mut().zip(product.coefficients_asc()) {
                total.add_mul_assign(term, &factor);
            }
        }
        field.fraction(sum, common)
    }

    /// The value at this element of an integer polynomial of degree d, by about 2 sqrt(d)
    /// products (Paterson and Stockmeyer).
    #[must_use]
    pub fn evaluate(&self, polynomial: &[Integer]) -> Self {
        let block = polynomial.len().isqrt().max(1);
        let powers = self.powers(block);
        let blocks = polynomial.chunks(block).rev();
        blocks.fold(self.field.constant(0), |value, coefficients| {
            value * &powers[block] + Self::combination(coefficients, &powers)
        })
    }
}

fn common_denominator<'a>(elements: impl Iterator<Item = &'a FieldElement>) -> Natural {
    elements.fold(Natural::from(1u32), |common, x| common.lcm(x.denominator()))
}

macro_rules! operator {
    ($name:ident, $method:ident, $body:ident) => {
        operator!($name, $method, $body, FieldElement, FieldElement);
        operator!($name, $method, $body, FieldElement, &FieldElement);
        operator!($name, $method, $body, &FieldElement, FieldElement);
        operator!($name, $method, $body, &FieldElement, &FieldElement);
    };
    ($name:ident, $method:ident, $body:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = FieldElement;

            fn $method(self, other: $right) -> FieldElement {
                self.$body(std::borrow::Borrow::borrow(&other))
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);

impl Neg for FieldElement {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(&self.field, -self.value)
    }
}

impl Neg for &FieldElement {
    type Output = FieldElement;

    fn neg(self) -> FieldElement {
        -self.clone()
    }
}

impl fmt::Debug for FieldElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.coefficients()).finish()
    }
}
