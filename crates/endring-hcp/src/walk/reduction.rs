//! A modular polynomial modulo several primes at once.

use std::sync::{Arc, OnceLock};

use endring_fp::Fp;
use endring_fp::internal::Digits;
use endring_invariant::internal::Bivariate;
use endring_modpoly::internal::reduce_symmetric;
use endring_simd::internal::{Backend, MODULUS_BITS, Moduli, Modulus, Simd, lane, vectorize};
use itertools::{Itertools, iproduct};

/// The rows of a modular polynomial modulo each prime.
pub(super) type Reduced = Vec<Vec<Vec<u64>>>;

/// A polynomial with more rows is too large to be held twice.
const MOST_ROWS: usize = 128;

/// Reduces one symmetric polynomial, which is the same in every call.
#[derive(Clone, Debug, Default)]
pub(super) struct Reducer(OnceLock<Arc<Terms>>);

/// The terms on and below the diagonal that are not zero.
#[derive(Debug)]
struct Terms {
    places: Vec<(usize, usize)>,
    coefficients: Digits,
}

impl Reducer {
    fn terms(&self, phi: &Bivariate) -> &Terms {
        // No lock is held while computing: a thread that waits inside rayon may come here again.
        if let Some(terms) = self.0.get() {
            return terms;
        }
        let (rows, size) = (phi.rows(), phi.rows().len());
        let places = iproduct!(0..size, 0..size).filter(|&(i, k)| k <= i && rows[i][k] != 0);
        let places = places.collect_vec();
        let coefficients = Digits::new(&Vec::from_iter(
            places.iter().map(|&(i, k)| rows[i][k].clone()),
        ));
        self.0.get_or_init(|| {
            Arc::new(Terms {
                places,
                coefficients,
            })
        })
    }

    /// `phi` in each of the `fields`.
    pub fn reduce(&self, phi: &Bivariate, fields: &[Fp]) -> Reduced {
        let (primes, size) = (fields.iter().map(Fp::p).collect_vec(), phi.rows().len());
        let backend = Backend::current().for_lanes(primes.len());
        let fits = size <= MOST_ROWS && primes.iter().all(|p| p >> MODULUS_BITS == 0);
        if !fits || primes.len() == 1 || matches!(backend, Backend::Portable(_)) {
            return Vec::from_iter(fields.iter().map(|field| reduce_symmetric(field, phi)));
        }
        let (terms, mut all) = (self.terms(phi), Vec::new());
        vectorize!(backend, simd => for primes in primes.chunks(simd.lanes()) {
            let residues = terms.coefficients.reduce(Moduli::new(simd, primes));
            for (index, &p) in primes.iter().enumerate() {
                let mut rows = vec![vec![0; size]; size];
                for (&(i, k), residue) in terms.places.iter().zip(lane(&residues, index)) {
                    rows[i][k] = Modulus(p).word(residue);
                    rows[k][i] = rows[i][k];
                }
                all.push(rows);
            }
        });
        all
    }
}

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use endring_invariant::Invariant;
    use endring_modpoly::internal::phi;
    use endring_simd::internal::for_each_instruction_set;

    use super::*;

    #[test]
    fn vectors_agree_with_division_for_primes_of_every_size() {
        let below = |bits: u32| (0..(1_u64 << bits)).rev().find_map(|p| Fp::new(p).ok());
        let fields = [2, 3, 5, 9, 20, 31, 37, 44, 48, 49, 50].map(|bits| below(bits).unwrap());
        for (level, invariant) in [
            (2, Invariant::J),
            (31, Invariant::J),
            (13, Invariant::Weber(1)),
        ] {
            let (phi, reducer) = (
                phi(level, invariant, &Context::new()).unwrap(),
                Reducer::default(),
            );
            let expected = fields.map(|field| phi.reduce(&field));
            for_each_instruction_set(|set| {
                for range in [0..10, 0..3, 8..10, 9..11] {
                    let found = reducer.reduce(&phi, &fields[range.clone()]);
                    assert!(found == expected[range], "{set} {level}");
                }
            });
        }
    }
}
