//! Roots of polynomials over a residue field F_q = F_p\[x\]/(g_i), by Cantor and Zassenhaus.

use endring_core::internal::Random;
use endring_fp::Fp;
use endring_fp::internal::trim;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::logic::traits::BitIterable;

type Element = Vec<u64>;
type Polynomial = Vec<Element>;

/// A finite field of odd characteristic. Elements and polynomials have no leading zeros.
pub(crate) struct ResidueField<'a> {
    pub(crate) fp: &'a Fp,
    pub(crate) modulus: &'a [u64],
}

impl ResidueField<'_> {
    pub(crate) fn reduce(&self, a: &[u64]) -> Element {
        self.fp.poly_rem(a, self.modulus)
    }

    /// The roots of a monic polynomial, or `None` if one of them is multiple.
    pub(crate) fn simple_roots(&self, f: Polynomial, random: &mut Random) -> Option<Vec<Element>> {
        let (fp, degree) = (self.fp, self.modulus.len() - 1);
        let slope = self.derivative(&f);
        let mut roots = Vec::new();
        if f.iter().all(|c| c.len() <= 1) {
            // Over F_p, a factor has roots here only if its degree divides the field's.
            let scalars: Vec<u64> = f.iter().map(|c| c.first().copied().unwrap_or(0)).collect();
            if degree == 1 {
                roots.extend(fp.poly_roots(&scalars).into_iter().map(|r| trim(vec![r])));
            } else {
                for (factor, _) in fp.poly_factor(&scalars) {
                    if degree.is_multiple_of(factor.len() - 1) {
                        let factor = factor.into_iter().map(|c| trim(vec![c])).collect();
                        self.split(factor, random, &mut roots);
                    }
                }
            }
        } else {
            self.split(f, random, &mut roots);
        }
        roots.sort_unstable();
        let simple = |root: &Element| !self.evaluate(&slope, root).is_empty();
        roots.iter().all(simple).then_some(roots)
    }

    pub(crate) fn derivative(&self, f: &[Element]) -> Polynomial {
        let slope = |(i, c): (usize, &Element)| self.fp.poly_scale(c, self.fp.reduce(i as u64));
        trim(f.iter().enumerate().skip(1).map(slope).collect())
    }

    /// A square root, by Tonelli and Shanks. An element is a square exactly if its norm is.
    fn square_root(&self, a: &[u64], random: &mut Random) -> Option<Element> {
        let (fp, modulus) = (self.fp, self.modulus);
        let symbol = |x: &[u64]| fp.legendre(fp.poly_resultant(modulus, x));
        if symbol(a) <= 0 {
            return a.is_empty().then(Vec::new);
        }
        let times = |x: &[u64], y: &[u64]| fp.poly_mulmod(x, y, modulus);
        let units = Natural::from(fp.p()).pow(modulus.len() as u64 - 1) - Natural::from(1u32);
        let mut twos = units.trailing_zeros()?;
        let odd = units >> twos;
        let half = fp.poly_powmod(a, &(&odd >> 1u32), modulus);
        let mut root = times(&half, a);
        let mut error = times(&half, &root);
        if error == [1] {
            return Some(root);
        }
        let mut samples = std::iter::repeat_with(|| self.random(random));
        let mut generator = fp.poly_powmod(&samples.find(|x| symbol(x) < 0)?, &odd, modulus);
        while error != [1] {
            let squares = std::iter::successors(Some(error.clone()), |e| Some(times(e, e)));
            let order = squares.take_while(|e| e != &[1]).count() as u64;
            let step = (order + 1..twos).fold(generator, |x, _| times(&x, &x));
            generator = times(&step, &step);
            (root, error, twos) = (times(&root, &step), times(&error, &generator), order);
        }
        Some(root)
    }

    fn random(&self, random: &mut Random) -> Element {
        trim(
            (1..self.modulus.len())
                .map(|_| self.fp.random(random))
                .collect(),
        )
    }

    /// Collects the roots. But for -shift, they are the y at which (y + shift)^((q-1)/2) is 1 or
    /// -1, so one powering both drops the other factors and splits these.
    fn split(&self, f: Polynomial, random: &mut Random, roots: &mut Vec<Element>) {
        let (fp, degree) = (self.fp, self.modulus.len() - 1);
        if f.len() <= 2 {
            return roots.extend((f.len() == 2).then(|| fp.poly_sub(&[], &f[0])));
        }
        if let [c, b, _] = &f[..] {
            let centre = fp.poly_scale(b, fp.p() / 2);
            let square = fp.poly_sub(&fp.poly_mulmod(&centre, &centre, self.modulus), c);
            let radius = self.square_root(&square, random);
            let pair = |r: Element| [fp.poly_add(&centre, &r), fp.poly_sub(&centre, &r)];
            return roots.extend(radius.into_iter().flat_map(pair));
        }
        let shift = self.random(random);
        let missed = fp.poly_sub(&[], &shift);
        if self.evaluate(&f, &missed).is_empty() {
            roots.push(missed);
        }
        let base = vec![shift, vec![1]];
        let exponent = Natural::from(fp.p()).pow(degree as u64) >> 1u32;
        let mut power = base.clone();
        for bit in exponent.bits().rev().skip(1) {
            power = self.remainder(self.multiply(&power, &power), &f);
            if bit {
                power = self.remainder(self.multiply(&power, &base), &f);
            }
        }
        for sign in [1, fp.neg(1)] {
            let mut shifted = power.clone();
            shifted.resize(power.len().max(1), Vec::new());
            shifted[0] = fp.poly_sub(&shifted[0], &[sign]);
            if let Some(part) = self.gcd(f.clone(), trim(shifted)) {
                self.split(part, random, roots);
            }
        }
    }

    fn evaluate(&self, f: &[Element], y: &[u64]) -> Element {
        f.iter().rev().fold(Vec::new(), |value, c| {
            self.reduce(&self.fp.poly_add(&self.fp.poly_mul(&value, y), c))
        })
    }

    /// The product, with coefficients left unreduced.
    fn multiply(&self, a: &[Element], b: &[Element]) -> Polynomial {
        // One product over F_p, with the coefficients spaced so that they do not overlap.
        let width = 2 * self.modulus.len() - 3;
        let pack = |f: &[Element]| {
            let mut packed = vec![0; f.len() * width];
            for (slot, c) in packed.chunks_mut(width).zip(f) {
                slot[..c.len()].copy_from_slice(c);
            }
            trim(packed)
        };
        let product = self.fp.poly_mul(&pack(a), &pack(b));
        product.chunks(width).map(<[u64]>::to_vec).collect()
    }

    /// The remainder by a monic `f`. The coefficients of `a` need not be reduced.
    fn remainder(&self, mut a: Polynomial, f: &[Element]) -> Polynomial {
        while a.len() >= f.len() {
            let top = self.reduce(&a.pop().unwrap_or_default());
            for (c, factor) in a.iter_mut().rev().zip(f.iter().rev().skip(1)) {
                if !factor.is_empty() {
                    *c = self.fp.poly_sub(c, &self.fp.poly_mul(&top, factor));
                }
            }
        }
        trim(a.iter().map(|c| self.reduce(c)).collect())
    }

    /// The monic greatest common divisor, for a monic `a`. The modulus may be reducible, and then
    /// this is `None` if a leading coefficient has no inverse.
    pub(crate) fn gcd(&self, mut a: Polynomial, mut b: Polynomial) -> Option<Polynomial> {
        let (fp, modulus) = (self.fp, self.modulus);
        while let Some(top) = b.last() {
            let inverse = fp.poly_invmod(top, modulus)?;
            let scale = |c: &Element| fp.poly_mulmod(c, &inverse, modulus);
            let monic: Polynomial = b.iter().map(scale).collect();
            b = self.remainder(a, &monic);
            a = monic;
        }
        Some(a)
    }
}

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use itertools::Itertools;

    use super::*;

    #[test]
    fn every_element_may_be_a_root() {
        // Y^9 - Y over F_9.
        let (fp, mut random) = (&Fp::new_unchecked(3), Context::new().random(0));
        let field = ResidueField {
            fp,
            modulus: &[1, 0, 1],
        };
        let mut f = vec![Vec::new(); 10];
        (f[1], f[9]) = (vec![2], vec![1]);
        let mut roots = Vec::new();
        field.split(f, &mut random, &mut roots);
        assert_eq!(roots.len(), 9);
        assert!(roots.iter().all_unique());
    }
}
