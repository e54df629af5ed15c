//! Integers modulo an odd number: in Montgomery's form on a fixed number of limbs while the modulus
//! is short, and by division above that.

use malachite::Natural;
use malachite::base::num::arithmetic::traits::{ModAdd, ModInverse, ModSub};

use crate::tuning::{LIMB_PRODUCT_SECONDS, LONG_PRODUCT_SECONDS};

/// The most limbs of a modulus that [`with_ring`] gives to [`Montgomery`].
const MOST_LIMBS: u64 = 12;

/// Arithmetic modulo a fixed odd integer above 1. Equal residues have equal elements.
pub trait ModularRing: Sync {
    /// A residue.
    type Element: Clone + PartialEq + Send + Sync;

    /// The modulus.
    fn modulus(&self) -> &Natural;
    /// The residue of any `x`.
    fn element(&self, x: &Natural) -> Self::Element;
    /// The least representative.
    fn lift(&self, x: &Self::Element) -> Natural;
    /// A word of the representation, as a key for tables.
    fn digest(&self, x: &Self::Element) -> u64;
    /// The sum.
    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    /// The difference.
    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    /// The product.
    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;

    /// Replaces each value by its inverse, for one inversion and three products each. If one is no
    /// unit, nothing changes and the error is the product of all.
    fn invert_all(&self, values: &mut [Self::Element]) -> Result<(), Natural> {
        let mut total = self.element(&Natural::from(1_u32));
        let mut before = Vec::with_capacity(values.len());
        for value in &*values {
            let next = self.mul(&total, value);
            before.push(std::mem::replace(&mut total, next));
        }
        let total = self.lift(&total);
        let inverse = (total != 0_u32).then(|| (&total).mod_inverse(self.modulus()));
        let mut inverse = self.element(&inverse.flatten().ok_or(total)?);
        for (value, before) in values.iter_mut().zip(before).rev() {
            (*value, inverse) = (self.mul(&inverse, &before), self.mul(&inverse, value));
        }
        Ok(())
    }
}

/// Work that is written once for every [`ModularRing`].
pub trait RingTask {
    /// Its result.
    type Output;

    /// Whether the modulus is known to have at most 9 limbs. The work is then not compiled for more.
    const IS_SHORT: bool = false;

    /// Does the work.
    fn run<R: ModularRing>(self, ring: &R) -> Self::Output;
}

/// Runs `task` in the fastest ring for the odd `modulus > 1`.
pub fn with_ring<T: RingTask>(modulus: &Natural, task: T) -> T::Output {
    match modulus.limb_count() {
        ..=2 => task.run(&Montgomery::<2>::new(modulus)),
        3 => task.run(&Montgomery::<3>::new(modulus)),
        4 => task.run(&Montgomery::<4>::new(modulus)),
        5 => task.run(&Montgomery::<5>::new(modulus)),
        6 => task.run(&Montgomery::<6>::new(modulus)),
        7 | 8 => task.run(&Montgomery::<8>::new(modulus)),
        9 => task.run(&Montgomery::<9>::new(modulus)),
        _ if T::IS_SHORT => panic!("a short modulus has over 9 limbs"),
        10..=MOST_LIMBS => task.run(&Montgomery::<12>::new(modulus)),
        _ => task.run(&ByDivision(modulus)),
    }
}

/// The expected time of a product in the ring that [`with_ring`] takes for so many `bits`.
pub(crate) fn product_seconds(bits: u64) -> f64 {
    match bits.div_ceil(64) {
        limbs @ ..=9 => LIMB_PRODUCT_SECONDS * limbs.max(2).pow(2) as f64,
        10..=MOST_LIMBS => LIMB_PRODUCT_SECONDS * MOST_LIMBS.pow(2) as f64,
        limbs => LONG_PRODUCT_SECONDS * (limbs as f64).powf(1.7),
    }
}

/// Residues x modulo an odd integer of at most `N` limbs, held as x 2^(64 N).
#[derive(Clone, Debug)]
pub struct Montgomery<const N: usize> {
    modulus: Natural,
    limbs: [u64; N],
    /// -1 / modulus, modulo 2^64.
    factor: u64,
}

impl<const N: usize> Montgomery<N> {
    /// # Panics
    ///
    /// If `modulus` is even or has more than `N` limbs.
    pub fn new(modulus: &Natural) -> Self {
        let limbs = Self::padded(modulus);
        assert!(limbs[0] % 2 == 1, "Montgomery's form needs an odd modulus");
        // Each step of Newton's method doubles the bits that are right.
        let step = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(limbs[0].wrapping_mul(x)));
        Self {
            modulus: modulus.clone(),
            limbs,
            factor: (0..6).fold(1, step).wrapping_neg(),
        }
    }

    fn padded(x: &Natural) -> [u64; N] {
        let (mut limbs, own) = ([0; N], x.as_limbs_asc());
        limbs[..own.len()].copy_from_slice(own);
        limbs
    }

    /// Reduces `x` + `carry` 2^(64 N), which is below twice the modulus.
    #[inline]
    fn settle(&self, x: [u64; N], carry: bool) -> [u64; N] {
        let (less, borrow) = difference(&x, &self.limbs);
        let keep = u64::from(borrow & !carry).wrapping_neg();
        std::array::from_fn(|i| x[i] & keep | less[i] & !keep)
    }
}

#[inline]
fn sum<const N: usize>(x: &[u64; N], y: &[u64; N]) -> ([u64; N], bool) {
    let (mut total, mut carry) = ([0; N], false);
    for i in 0..N {
        (total[i], carry) = x[i].carrying_add(y[i], carry);
    }
    (total, carry)
}

#[inline]
fn difference<const N: usize>(x: &[u64; N], y: &[u64; N]) -> ([u64; N], bool) {
    let (mut total, mut borrow) = ([0; N], false);
    for i in 0..N {
        (total[i], borrow) = x[i].borrowing_sub(y[i], borrow);
    }
    (total, borrow)
}

impl<const N: usize> ModularRing for Montgomery<N> {
    type Element = [u64; N];

    fn modulus(&self) -> &Natural {
        &self.modulus
    }

    fn element(&self, x: &Natural) -> [u64; N] {
        Self::padded(&((x << (64 * N)) % &self.modulus))
    }

    fn lift(&self, x: &[u64; N]) -> Natural {
        Natural::from_limbs_asc(&self.mul(x, &std::array::from_fn(|i| u64::from(i == 0))))
    }

    fn digest(&self, x: &[u64; N]) -> u64 {
        x[0]
    }

    #[inline]
    fn add(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (total, carry) = sum(x, y);
        self.settle(total, carry)
    }

    #[inline]
    fn sub(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (total, borrow) = difference(x, y);
        let mask = u64::from(borrow).wrapping_neg();
        sum(&total, &self.limbs.map(|limb| limb & mask)).0
    }

    fn mul(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (mut total, mut top) = ([0; N], false);
        for &digit in y {
            let (low, mut carry) = x[0].carrying_mul_add(digit, total[0], 0);
            let multiple = low.wrapping_mul(self.factor);
            let mut other = multiple.carrying_mul_add(self.limbs[0], low, 0).1;
            for i in 1..N {
                let limb;
                (limb, carry) = x[i].carrying_mul_add(digit, total[i], carry);
                (total[i - 1], other) = multiple.carrying_mul_add(self.limbs[i], limb, other);
            }
            (total[N - 1], top) = carry.carrying_add(other, top);
        }
        self.settle(total, top)
    }
}

/// Least residues, reduced by division.
struct ByDivision<'a>(&'a Natural);

impl ModularRing for ByDivision<'_> {
    type Element = Natural;

    fn modulus(&self) -> &Natural {
        self.0
    }

    fn element(&self, x: &Natural) -> Natural {
        x % self.0
    }

    fn lift(&self, x: &Natural) -> Natural {
        x.clone()
    }

    fn digest(&self, x: &Natural) -> u64 {
        x.limbs().next().unwrap_or(0)
    }

    fn add(&self, x: &Natural, y: &Natural) -> Natural {
        x.mod_add(y, self.0)
    }

    fn sub(&self, x: &Natural, y: &Natural) -> Natural {
        x.mod_sub(y, self.0)
    }

    fn mul(&self, x: &Natural, y: &Natural) -> Natural {
        x * y % self.0
    }
}
