//! The field F_p for a prime p < 2^64.
//!
//! Products are reduced with a precomputed reciprocal (Möller and Granlund, "Improved division by
//! invariant integers", Algorithm 4), so that elements stay plain residues and p = 2 is no
//! special case.

use endring_core::internal::{Random, Rng};
use endring_core::{Error, Result};
use endring_simd::internal::{MODULUS_BITS, Modulus};
use malachite::base::num::arithmetic::traits::{JacobiSymbol, ModInverse};
use malachite::base::num::factorization::traits::IsPrime;
use malachite::{Integer, Natural, Rational};

/// The field of integers modulo a prime p < 2^64.
///
/// An element is a `u64` in `[0, p)`. A polynomial is a slice of elements, constant term first.
/// Polynomial arguments may have leading zeros; results have none, so zero is the empty vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fp {
    pub(super) p: u64,
    shift: u32,
    reciprocal: u64,
}

impl Fp {
    /// The field of `p` elements.
    ///
    /// # Errors
    /// If `p` is not prime.
    pub fn new(p: u64) -> Result<Self> {
        if !p.is_prime() {
            return Err(Error::invalid(format!("{p} is not prime")));
        }
        Ok(Self::new_unchecked(p))
    }

    /// The characteristic.
    #[inline]
    pub fn p(&self) -> u64 {
        self.p
    }

    /// The residue of `a`.
    #[inline]
    pub fn reduce(&self, a: u64) -> u64 {
        self.reduce_shifted(u128::from(a) << self.shift)
    }

    /// a + b.
    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.p - b)
    }

    /// a - b.
    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(self.p), difference)
    }

    /// -a.
    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// a b.
    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce_shifted(u128::from(a << self.shift) * u128::from(b))
    }

    /// a^exponent, with 0^0 = 1.
    pub fn pow(&self, mut a: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, a);
            }
            a = self.sqr(a);
            exponent >>= 1;
        }
        power
    }

    /// 1 / a, and 0 for a = 0.
    pub fn inv(&self, a: u64) -> u64 {
        if a == 0 {
            return 0;
        }
        a.mod_inverse(self.p).unwrap_or(0)
    }

    /// The smaller square root of `a`, if it has one.
    pub fn sqrt(&self, a: u64) -> Option<u64> {
        if a == 0 || self.p == 2 {
            return Some(a);
        }
        if self.legendre(a) < 0 {
            return None;
        }
        // Tonelli and Shanks: root^2 = a * error, and each round lowers the order of the error.
        let mut twos = (self.p - 1).trailing_zeros();
        let odd = (self.p - 1) >> twos;
        let half = self.pow(a, odd / 2);
        let mut root = self.mul(half, a);
        let mut error = self.mul(half, root);
        if error != 1 {
            let mut generator = self.pow(self.nonresidue(), odd);
            while error != 1 {
                let squares = std::iter::successors(Some(error), |&e| Some(self.sqr(e)));
                let order = squares.take_while(|&e| e != 1).count() as u32;
                let step = self.pow(generator, 1 << (twos - order - 1));
                generator = self.sqr(step);
                root = self.mul(root, step);
                error = self.mul(error, generator);
                twos = order;
            }
        }
        Some(root.min(self.p - root))
    }

    /// The vector form of the modulus, if p is small enough to have one.
    #[inline]
    pub(super) fn narrow(&self) -> Option<Modulus> {
        (self.p >> MODULUS_BITS <= 1).then_some(Modulus(self.p))
    }

    /// The remainder of `x / 2^shift` by p, for x below `p * 2^(shift + 64)`.
    #[inline]
    fn reduce_shifted(&self, x: u128) -> u64 {
        let divisor = self.p << self.shift;
        let estimate = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let r = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let r = std::hint::select_unpredictable(r > estimate as u64, r.wrapping_add(divisor), r);
        r.min(r.wrapping_sub(divisor)) >> self.shift
    }
}

// For the other endring crates.
#[doc(hidden)]
impl Fp {
    /// For a `p` known to be prime. The ring operations are right for any `p` >= 2.
    pub const fn new_unchecked(p: u64) -> Self {
        let shift = p.leading_zeros();
        let reciprocal = (u128::MAX / (p << shift) as u128) as u64;
        Self {
            p,
            shift,
            reciprocal,
        }
    }

    #[inline]
    pub fn sqr(&self, a: u64) -> u64 {
        self.mul(a, a)
    }

    /// a b + c.
    #[inline]
    pub fn mul_add(&self, a: u64, b: u64, c: u64) -> u64 {
        let product = u128::from(a << self.shift) * u128::from(b);
        self.reduce_shifted(product + u128::from(c << self.shift))
    }

    /// a / b, and 0 for b = 0.
    pub fn div(&self, a: u64, b: u64) -> u64 {
        self.mul(a, self.inv(b))
    }

    #[inline]
    pub fn reduce_u128(&self, a: u128) -> u64 {
        let high = (a >> 64) as u64;
        let high = if high < self.p {
            high
        } else {
            self.reduce(high)
        };
        self.reduce_shifted((u128::from(high) << 64 | u128::from(a as u64)) << self.shift)
    }

    #[inline]
    pub fn reduce_i64(&self, a: i64) -> u64 {
        let residue = self.reduce(a.unsigned_abs());
        if a < 0 { self.neg(residue) } else { residue }
    }

    pub fn reduce_natural(&self, a: &Natural) -> u64 {
        endring_crt::internal::natural_mod(a, self.p)
    }

    pub fn reduce_integer(&self, a: &Integer) -> u64 {
        let residue = self.reduce_natural(a.unsigned_abs_ref());
        if *a < 0 { self.neg(residue) } else { residue }
    }

    /// `None` if p divides the denominator.
    pub fn reduce_rational(&self, a: &Rational) -> Option<u64> {
        let denominator = self.reduce_natural(a.denominator_ref());
        let residue = self.div(self.reduce_natural(a.numerator_ref()), denominator);
        (denominator != 0).then(|| if *a < 0 { self.neg(residue) } else { residue })
    }

    /// 0 for zero, 1 for the other squares and -1 for the rest.
    pub fn legendre(&self, a: u64) -> i8 {
        if self.p == 2 {
            a as i8
        } else {
            a.jacobi_symbol(self.p)
        }
    }

    /// The least non-square, and 1 for p = 2.
    pub fn nonresidue(&self) -> u64 {
        (2..self.p).find(|&a| self.legendre(a) < 0).unwrap_or(1)
    }

    pub fn random(&self, random: &mut Random) -> u64 {
        self.reduce_u128(u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()))
    }

    /// Inverts every non-zero value with one inversion in all. Two chains of products run side by side,
    /// since one would mostly wait for itself.
    pub fn batch_inv(&self, values: &mut [u64]) {
        let (mut prefixes, mut products) = (Vec::with_capacity(values.len()), [1; 2]);
        for &value in values.iter() {
            prefixes.push(products[0]);
            products = [products[1], self.mul(products[0], value.max(1))];
        }
        let inverse = self.inv(self.mul(products[0], products[1]));
        let mut inverses = products.map(|product| self.mul(inverse, product));
        for (value, prefix) in values.iter_mut().zip(prefixes).rev() {
            let own = inverses[0];
            inverses = [inverses[1], self.mul(own, (*value).max(1))];
            *value = self.mul(own, prefix) * u64::from(*value != 0);
        }
    }

    /// The sum of the products of `a` and `b`, as far as the shorter goes.
    #[inline]
    pub fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        self.sum_of_products((0..a.len().min(b.len())).map(|i| (a[i], b[i])))
    }

    /// The sum of the products of the pairs, with one reduction.
    #[inline(always)]
    pub fn sum_of_products(&self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let (mut sum, mut carries) = (0_u128, 0_u64);
        for (a, b) in pairs {
            let (next, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            sum = next;
            carries += u64::from(carry);
        }
        if carries > 0 {
            let high = self.reduce_u128(u128::from(carries) << 64 | sum >> 64);
            sum = u128::from(high) << 64 | u128::from(sum as u64);
        }
        self.reduce_u128(sum)
    }

    /// The residues of integer coefficients, as a polynomial.
    pub fn poly_reduce(&self, coefficients: &[Integer]) -> Vec<u64> {
        crate::poly::trim(
            coefficients
                .iter()
                .map(|c| self.reduce_integer(c))
                .collect(),
        )
    }
}
