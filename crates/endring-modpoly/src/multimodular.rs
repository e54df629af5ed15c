//! Φ_l over Z and modulo any integer, by the Chinese remainder theorem over word-size primes.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_crt::{Crt, ExplicitCrt};
use endring_fp::Fp;
use endring_invariant::Invariant;
use malachite::base::num::factorization::traits::IsPrime;
use malachite::{Integer, Natural};

use crate::height::height_bound;
use crate::tuning::PRODUCT_SECONDS;
use crate::volcano::{self, VolcanoPrime};
use crate::{eisenstein, expansion};

/// From this level on, volcanoes are faster than q-expansions for j.
const LEAST_VOLCANO_LEVEL: u64 = 17;
/// Every prime is above 2^PRIME_BITS.
const PRIME_BITS: u64 = 62;
/// The primes' product is this many bits longer than the coefficients, as the explicit CRT needs.
const SPARE_BITS: u64 = 3;
/// Products for one prime, over l³ by volcanoes and over l⁴/δ² by q-expansions.
const VOLCANO_PRODUCTS: f64 = 2.0;
const EXPANSION_PRODUCTS: f64 = 0.75;
/// Products for each of the l²/δ floor curves or series terms.
const PRODUCTS_PER_TERM: f64 = 300.0;

fn uses_volcanoes(level: u64, invariant: Invariant) -> bool {
    invariant == Invariant::J && level >= LEAST_VOLCANO_LEVEL
}

fn prime_count(level: u64, invariant: Invariant) -> Result<usize> {
    Ok((height_bound(level, invariant)? + SPARE_BITS).div_ceil(PRIME_BITS) as usize)
}

/// The expected one-thread time of Φ_l over Z.
pub(crate) fn seconds(level: u64, invariant: Invariant) -> Result<f64> {
    let l = level as f64;
    let terms = l * l / f64::from(invariant.root_order());
    let products = match uses_volcanoes(level, invariant) {
        true => VOLCANO_PRODUCTS * l * terms,
        false => EXPANSION_PRODUCTS * terms * terms,
    };
    let primes = prime_count(level, invariant)? as f64;
    Ok(primes * (products + PRODUCTS_PER_TERM * terms) * PRODUCT_SECONDS)
}

/// The route through q-expansions, for any prime above both 3 and l + 1.
pub(crate) struct Expansion {
    level: u64,
    stride: usize,
    /// The series over Z. That of j is faster to compute modulo each prime.
    terms: Option<Vec<Integer>>,
}

impl Expansion {
    pub fn new(level: u64, invariant: Invariant) -> Result<Self> {
        let stride = invariant.root_order() as usize;
        let length = expansion::terms_needed(level, stride);
        let terms = (invariant != Invariant::J).then(|| invariant.q_expansion(length));
        Ok(Self {
            level,
            stride,
            terms: terms.transpose()?,
        })
    }

    pub fn triangle(&self, field: &Fp, context: &Context) -> Result<Vec<u64>> {
        let series = match &self.terms {
            Some(terms) => terms.iter().map(|c| field.reduce_integer(c)).collect(),
            None => eisenstein::j_series(field, expansion::terms_needed(self.level, 1)),
        };
        expansion::triangle(field, &series, self.stride, self.level, context)
    }
}

enum Method {
    Volcanoes(Vec<VolcanoPrime>),
    Expansion(Expansion),
}

/// Enough primes to determine Φ_l, and the way to compute it modulo each.
pub(crate) struct Multimodular {
    level: u64,
    primes: Vec<u64>,
    method: Method,
}

impl Multimodular {
    pub fn new(
        level: u64,
        invariant: Invariant,
        modulus: Option<&Natural>,
        context: &Context,
    ) -> Result<Self> {
        let count = prime_count(level, invariant)?;
        let entries = (level as f64 + 2.0).powi(2);
        let words = match modulus {
            Some(modulus) => 1.5 * modulus.limb_count() as f64,
            None => count as f64 * (0.5 + 1.0 / f64::from(invariant.root_order())),
        };
        let bytes = entries * (8.0 * words + 100.0);
        let what = format_args!("the modular polynomial of level {level}");
        context.check_memory(what, bytes, "compute it modulo a small prime")?;
        context.estimate(seconds(level, invariant)?, bytes);
        let (name, primes, method) = if uses_volcanoes(level, invariant) {
            let chosen: Vec<VolcanoPrime> = volcano::primes(level).take(count).collect();
            let primes = chosen.iter().map(|prime| prime.p).collect();
            ("isogeny volcanoes", primes, Method::Volcanoes(chosen))
        } else {
            let primes: Vec<u64> = (1 << PRIME_BITS..)
                .filter(u64::is_prime)
                .take(count)
                .collect();
            let expansion = Expansion::new(level, invariant)?;
            ("q-expansions", primes, Method::Expansion(expansion))
        };
        if primes.len() < count {
            return Err(endring_core::Error::internal("too few volcano primes"));
        }
        context.note(format_args!(
            "level {level} by {name} modulo {count} primes"
        ));
        Ok(Self {
            level,
            primes,
            method,
        })
    }

    fn triangle(&self, index: usize, context: &Context) -> Result<Vec<u64>> {
        let p = self.primes[index];
        match &self.method {
            Method::Volcanoes(primes) => {
                volcano::triangle(self.level, primes[index], &mut context.random(p))
            }
            Method::Expansion(expansion) => expansion.triangle(&Fp::new_unchecked(p), context),
        }
    }

    /// Hands the triangle for each prime to `consume`, a few primes at a time.
    fn run(
        &self,
        context: &Context,
        mut consume: impl FnMut(usize, Vec<u64>) -> Result<()>,
    ) -> Result<()> {
        let phase = context.phase("modular polynomial", self.primes.len() as u64);
        let batch = 2 * rayon::current_num_threads();
        for start in (0..self.primes.len()).step_by(batch) {
            let indices = start..self.primes.len().min(start + batch);
            let triangles: Vec<Vec<u64>> =
                parallel::try_map(indices.clone(), 1, |index| self.triangle(index, context))?;
            for (index, triangle) in indices.zip(triangles) {
                consume(index, triangle)?;
                phase.advance(1)?;
            }
        }
        Ok(())
    }

    /// The lower half of Φ_l over Z, row by row.
    pub fn over_integers(&self, context: &Context) -> Result<Vec<Integer>> {
        let mut triangles = Vec::with_capacity(self.primes.len());
        self.run(context, |_, triangle| {
            triangles.push(triangle);
            Ok(())
        })?;
        let crt = Crt::new(&self.primes)?;
        let combine = |position: usize| {
            context.check_cancelled()?;
            if triangles.iter().all(|triangle| triangle[position] == 0) {
                return Ok(Integer::default());
            }
            let residues: Vec<u64> = triangles.iter().map(|all| all[position]).collect();
            crt.combine(&residues)
        };
        parallel::try_map(0..triangles[0].len(), 1, combine)
    }

    /// The lower half of Φ_l modulo `modulus`, without holding it over Z.
    pub fn modulo(&self, modulus: &Natural, context: &Context) -> Result<Vec<Natural>> {
        let crt = ExplicitCrt::new(&self.primes, modulus)?;
        let size = self.level as usize + 2;
        let mut sums = crt.sums(size * (size + 1) / 2);
        self.run(context, |index, triangle| {
            crt.add(&mut sums, index, &triangle)
        })?;
        crt.finish(&sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn volcanoes_agree_with_expansions() {
        let context = Context::new();
        for level in [3, 5, 7, 11, 13, 17, 19, 23, 43, 47] {
            let expansion = Expansion::new(level, Invariant::J).unwrap();
            for prime in volcano::primes(level).take(4) {
                let field = Fp::new(prime.p).unwrap();
                assert_eq!(
                    volcano::triangle(level, prime, &mut context.random(level)),
                    expansion.triangle(&field, &context)
                );
            }
        }
    }
}
