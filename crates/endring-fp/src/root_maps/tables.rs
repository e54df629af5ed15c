//! The transforms and the factorials modulo the primes of the lanes.

use endring_simd::internal::{Lanes, Moduli, Simd, Transforms, enter, zeros};

use crate::word::Fp;

/// One prime for each lane, with the tables that the maps need.
pub(super) struct Tables<'a, S: Simd> {
    pub fields: Vec<Fp>,
    pub transforms: Transforms<'a, S, false>,
    pub factorials: Vec<S::Vector>,
    pub inverse_factorials: Vec<S::Vector>,
}

impl<'a, S: Simd> Tables<'a, S> {
    /// With the first `count` factorials.
    pub fn new(transforms: Transforms<'a, S, false>, count: usize) -> Self {
        let m = transforms.moduli;
        let mut tables = Self {
            fields: m.primes().into_iter().map(Fp::new_unchecked).collect(),
            transforms,
            factorials: running_products(m, m.one(), [1.0, 1.0], count),
            inverse_factorials: Vec::new(),
        };
        let last = tables.inverse(tables.factorials[count - 1]);
        tables.inverse_factorials = running_products(m, last, [count as f64 - 1.0, -1.0], count);
        tables.inverse_factorials.reverse();
        tables
    }

    /// The first `count` coefficients of exp(−x).
    pub fn decay(&self, count: usize) -> Vec<S::Vector> {
        let m = self.transforms.moduli;
        let mut series = m.powers(m.splat(-1.0), count, false);
        m.mul_pointwise(&mut series, &self.inverse_factorials);
        series
    }

    /// The inverse of a vector within p that has no zero lane.
    pub fn inverse(&self, x: S::Vector) -> S::Vector {
        let (m, fields) = (self.transforms.moduli, &self.fields);
        let words = m.store(x);
        m.constant(|lane| fields[lane].inv(words[lane]))
    }
}

/// `start` times the products of the first 0, 1, …, `count` − 1 of the integers `first`,
/// `first + step`, …, which are below 2^24 in size.
fn running_products<S: Simd>(
    m: Moduli<S>,
    start: S::Vector,
    [first, step]: [f64; 2],
    count: usize,
) -> Vec<S::Vector> {
    enter!(m, {
        let mut table = zeros(count.next_multiple_of(2));
        let (mut product, mut n) = (start, first);
        // Two factors at a time halve the chain of dependent products.
        for pair in table.chunks_exact_mut(2) {
            (pair[0], pair[1]) = (product, m.mul(product, m.splat(n)));
            product = m.mul(product, m.splat(n * (n + step)));
            n += 2.0 * step;
        }
        table.truncate(count);
        table
    })
}
