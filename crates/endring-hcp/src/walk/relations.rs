//! The relations among the ideals of a walk: the lattice Λ of the exponents whose class is trivial.

use endring_core::{Error, Result};
use endring_qform::Form;
use itertools::Itertools;

use super::class_walk::ClassWalk;

/// An exponent for each generator of a walk.
pub(super) type Exponents = Vec<i64>;

/// A triangular basis of Λ. Row i ends in the order of generator i modulo the earlier ones.
#[derive(Clone, Debug)]
pub(super) struct Relations(Vec<Exponents>);

/// The digits of `number` in mixed radix, the lowest first.
pub(super) fn digits(
    mut number: usize,
    radices: impl Iterator<Item = usize>,
) -> impl Iterator<Item = i64> {
    radices.map(move |radix| {
        let digit = number % radix;
        number /= radix;
        digit as i64
    })
}

/// `x` plus `factor` times `y`.
pub(super) fn plus(x: &[i64], factor: i64, y: &[i64]) -> Exponents {
    x.iter().zip(y).map(|(x, y)| x + factor * y).collect()
}

impl Relations {
    pub fn new(walk: &ClassWalk) -> Result<Self> {
        let (presentation, norms) = (walk.presentation(), walk.norms().collect_vec());
        let (d, skipped) = (
            presentation.form(0).discriminant(),
            walk.multiplicity() as usize - 1,
        );
        let position = |norm: u64| {
            Some(
                skipped
                    + presentation.norms()[skipped..]
                        .iter()
                        .position(|&l| l == norm)?,
            )
        };
        let row = |&own: &u64| {
            let order = position(own).map_or(1, |at| presentation.relative_orders()[at]);
            let form =
                Form::prime(d, own).ok_or_else(|| Error::internal("a walk has an inert prime"))?;
            let digits = presentation.exponents(form.pow(order))?;
            let entry = |&norm: &u64| match norm == own {
                true => order as i64,
                false => position(norm).map_or(0, |at| -(digits[at] as i64)),
            };
            Ok(norms.iter().map(entry).collect())
        };
        norms.iter().map(row).collect::<Result<_>>().map(Self)
    }

    pub fn generators(&self) -> usize {
        self.0.len()
    }

    /// The exponents of a power of one generator.
    pub fn power(&self, generator: usize, exponent: i64) -> Exponents {
        (0..self.0.len())
            .map(|k| exponent * i64::from(k == generator))
            .collect()
    }

    /// The exponent of the first generator that equals the second to its relative order.
    pub fn carry(&self) -> usize {
        self.0.get(1).map_or(0, |row| -row[0] as usize)
    }

    /// The least exponents of the root with this number.
    pub fn exponents(&self, index: usize) -> Exponents {
        digits(index, self.orders()).collect()
    }

    /// The [`index`](Self::index) for two exponents, in the coset of their generators with this number.
    pub fn planar_index(&self, [i, j]: [usize; 2], layer: usize) -> usize {
        let (first, second) = (
            self.0[0][0] as usize,
            self.0.get(1).map_or(1, |row| row[1] as usize),
        );
        (i + j / second * self.carry()) % first + first * (j % second + second * layer)
    }

    /// The order of each generator modulo the earlier ones.
    pub fn orders(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().map(|(i, row)| row[i] as usize)
    }

    /// The number of the root with these exponents.
    pub fn index(&self, exponents: &[i64]) -> usize {
        let mut digits = exponents.iter().map(|&e| i128::from(e)).collect_vec();
        let (size, mut index) = (self.orders().product::<usize>() as i128, 0);
        for (i, row) in self.0.iter().enumerate().rev() {
            let carry = digits[i].div_euclid(row[i].into());
            for (digit, &entry) in digits.iter_mut().zip(row) {
                *digit = (*digit - carry * i128::from(entry)) % size;
            }
            index = index * row[i] as usize + digits[i] as usize;
        }
        index
    }

    /// Short relations that hold only if the generators have the right directions, by their last
    /// generator. With those that hold in any directions they generate Λ.
    pub fn tests(&self) -> Vec<Exponents> {
        let [first, second, outer @ ..] = &self.0[..] else {
            return Vec::new();
        };
        let dot = |x: &[i64], y: &[i64]| x[0] as f64 * y[0] as f64 + x[1] as f64 * y[1] as f64;
        let shorten = |x: &[i64], y: &[i64]| plus(x, -(dot(x, y) / dot(y, y)).round() as i64, y);
        // Gauss's reduction. Rounding in doubles affects only the lengths.
        let (mut short, mut long) = (first.clone(), shorten(second, first));
        while dot(&long, &long) < dot(&short, &short) {
            (long, short) = (shorten(&short, &long), long);
        }
        let across = [-short[1], short[0]];
        let shortened = |row: &Exponents| {
            let layers = (dot(row, &across) / dot(&long, &across)).round() as i64;
            shorten(&plus(row, -layers, &long), &short)
        };
        let outer = outer.iter().map(shortened).collect_vec();
        // Turning generator i round changes a relation by twice its entry there.
        let is_sensitive =
            |row: &Exponents| (0..row.len()).any(|i| self.index(&self.power(i, 2 * row[i])) != 0);
        [short, long]
            .into_iter()
            .chain(outer)
            .filter(is_sensitive)
            .collect()
    }
}
