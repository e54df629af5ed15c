//! The choice among the class polynomials of x, −x and ±1/x, which j does not tell apart.

use malachite::Integer;
use malachite::base::num::arithmetic::traits::KroneckerSymbol;

use crate::invariant::Invariant;

#[doc(hidden)]
impl Invariant {
    /// Whether x → −x turns the class polynomial into an equally valid one.
    pub fn has_sign_choice(self) -> bool {
        self.root_order().is_multiple_of(2)
    }

    /// The sign ε, if x → ε/x turns the class polynomial into an equally valid one.
    pub fn reciprocal_sign(self) -> Option<i8> {
        match self {
            Self::DoubleEta(p, q, e) if p != q => Some(if self.has_sign_choice() || e % 2 == 0 {
                1
            } else {
                i64::from(p).kronecker_symbol(i64::from(q))
            }),
            _ => None,
        }
    }

    /// Each variant as (s, e), if its roots are the s x^e. The identity is first.
    pub fn variants(self) -> Vec<(i8, i64)> {
        let mut variants = vec![(1, 1)];
        variants.extend(self.reciprocal_sign().map(|sign| (sign, -1)));
        if self.has_sign_choice() {
            variants.extend(variants.clone().into_iter().map(|(sign, way)| (-sign, way)));
        }
        variants
    }

    /// Replaces any variant of the class polynomial (monic, ascending) by the canonical one: that
    /// for which (c₁/c₀, c₂/c₀, …) is lexicographically least, where c₀ = ±1.
    pub fn normalise(self, coefficients: &mut Vec<Integer>) {
        let mut variants = vec![std::mem::take(coefficients)];
        if let Some(sign) = self.reciprocal_sign() {
            let reversed: Vec<_> = variants[0].iter().rev().cloned().collect();
            variants.push(if sign < 0 {
                mirror(&reversed)
            } else {
                reversed
            });
        }
        if self.has_sign_choice() {
            let mirrored: Vec<_> = variants.iter().map(|variant| mirror(variant)).collect();
            variants.extend(mirrored);
        }
        let negate_if = |variant: &mut [Integer], negative: bool| {
            for c in variant.iter_mut().filter(|_| negative) {
                *c = -std::mem::take(c);
            }
        };
        for variant in &mut variants {
            let negative = variant.first().is_some_and(|c| *c < 0);
            negate_if(variant, negative);
        }
        *coefficients = variants.into_iter().min().unwrap_or_default();
        let negative = coefficients.last().is_some_and(|c| *c < 0);
        negate_if(coefficients, negative);
    }
}

/// The coefficients of P(−x).
fn mirror(coefficients: &[Integer]) -> Vec<Integer> {
    let signed = |(i, c): (usize, &Integer)| if i % 2 == 1 { -c } else { c.clone() };
    coefficients.iter().enumerate().map(signed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_has_the_same_normal_form() {
        let integers = |list: [i32; 4]| list.map(Integer::from).to_vec();
        for variant in [[-1, 4, -2, 1], [1, 4, 2, 1], [-1, 2, -4, 1], [1, 2, 4, 1]] {
            let mut variant = integers(variant);
            Invariant::DoubleEta(2, 3, 1).normalise(&mut variant);
            assert_eq!(variant, integers([-1, 4, -2, 1]));
        }
    }
}
