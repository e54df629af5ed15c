//! Cornacchia's algorithm for the norm equation 4q = t² - v²D, where q is a prime or its power.

use malachite::base::num::arithmetic::traits::{
    CheckedSqrt, DivMod, DivisibleBy, FloorSqrt, Mod, ModInverse, ModSqrt, Parity, Pow, Square,
};
use malachite::base::num::basic::traits::One;
use malachite::{Integer, Natural};

use crate::Prime;

/// A solution `(t, v)` of 4p = t² - v²D in non-negative integers, if there is one.
///
/// The result is `None` also when D is not negative, or not 0 or 1 modulo 4.
///
/// ```
/// use endring_crt::{Prime, cornacchia};
///
/// assert_eq!(cornacchia(-71, &Prime::new(107)?), Some((12_u32.into(), 2_u32.into())));
/// assert_eq!(cornacchia(-71, &Prime::new(109)?), None);
/// # Ok::<(), endring_core::Error>(())
/// ```
pub fn cornacchia(discriminant: i64, p: &Prime) -> Option<(Natural, Natural)> {
    if discriminant >= 0 || discriminant.rem_euclid(4) > 1 {
        return None;
    }
    let p = p.get();
    if *p == 2_u32 {
        let square = u64::try_from(discriminant + 8).ok()?;
        return Some((square.checked_sqrt()?.into(), Natural::ONE));
    }
    let residue = Integer::from(discriminant).mod_op(Integer::from(p));
    let root = residue.unsigned_abs_ref().mod_sqrt(p)?;
    solve(&discriminant.unsigned_abs().into(), p, root)
}

#[doc(hidden)]
impl Prime {
    /// A positive t, prime to this odd p, with 4 p^`degree` = t² - v²D, if there is one. D is
    /// negative and of any size, and `root` is a square root of it modulo p. Lifted to p^n, that
    /// names the n-th power of a prime ideal.
    pub fn ordinary_trace(&self, d: &Integer, degree: usize, mut root: Natural) -> Option<Integer> {
        if root == 0_u32 {
            return None;
        }
        let (p, size) = (self.get(), d.unsigned_abs_ref());
        let (q, mut modulus) = (p.pow(degree as u64), p.clone());
        while modulus < q {
            modulus = modulus.square().min(q.clone());
            let error = ((&root).square() + size) % &modulus;
            let slope = ((&root << 1_u32) % &modulus).mod_inverse(&modulus)?;
            root = (root + (&modulus - error) * slope) % &modulus;
        }
        let (t, _) = solve(size, &q, root)?;
        (!(&t).divisible_by(p)).then(|| t.into())
    }
}

/// The (t, v) with 4q = t² + v² `size` that belongs to a square `root` of -`size` modulo the odd `q`.
fn solve(size: &Natural, q: &Natural, mut root: Natural) -> Option<(Natural, Natural)> {
    if root.odd() != size.odd() {
        root = q - root;
    }
    let (target, mut above, mut t) = (q << 2_u32, q << 1_u32, root);
    let bound = (&target).floor_sqrt();
    while t > bound {
        above %= &t;
        std::mem::swap(&mut above, &mut t);
    }
    let (square, remainder) = (target - (&t).square()).div_mod(size);
    (remainder == 0_u32)
        .then(|| square.checked_sqrt())
        .flatten()
        .map(|v| (t, v))
}
