//! A class polynomial as sums over CRT primes, which can be taken in parts and merged.
//!
//! Over Z the sums run modulo a power of 2 above twice the height bound, so that one format serves.

use std::ops::Range;

use endring_core::{Context, Proof, Result, Setting};
use endring_crt::{ExplicitCrt, PartialSums};
use endring_fp::Fp;
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use malachite::base::num::arithmetic::traits::PowerOf2;
use malachite::base::num::logic::traits::{BitAccess, SignificantBits};
use malachite::{Integer, Natural};

use super::cost::walk_bytes;
use super::enumerator::Enumerator;
use super::height::height_bound;
use super::polynomial::{SIGN_BITS, exceeded, select};
use super::primes::SplitPrime;
use super::spares::Spares;
use crate::options::{ClassPolynomial, ClassPolynomialMethod};

/// The sums of each coefficient take about this many bits beyond those of the modulus.
const OVERHEAD_BITS: u64 = 320;

/// Which polynomial is wanted, and how large it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolynomialTask {
    /// The discriminant.
    pub d: Discriminant,
    /// The invariant.
    pub invariant: Invariant,
    /// The modulus, or none over Z.
    pub modulus: Option<Natural>,
    /// A bound on the bits of each coefficient.
    pub height: u64,
    /// The primes that check the bound; none if it is proved, as every new one is.
    pub spares: Vec<u64>,
}

impl PolynomialTask {
    /// The task with the proved height bound, and enough primes for it, cheapest first.
    pub fn new(
        enumerator: &Enumerator,
        modulus: Option<&Natural>,
        context: &Context,
    ) -> Result<(Self, Vec<SplitPrime>)> {
        let task = Self {
            d: enumerator.discriminant(),
            invariant: enumerator.invariant(),
            modulus: modulus.cloned(),
            height: height_bound(enumerator, context)?,
            spares: Vec::new(),
        };
        task.check_memory(enumerator, context)?;
        let primes = select(enumerator, task.height, context)?;
        Ok((task, primes))
    }

    fn bytes(&self, enumerator: &Enumerator) -> f64 {
        let modulus = self.modulus.as_ref();
        let bits = modulus.map_or(self.height, SignificantBits::significant_bits);
        let degree = enumerator.degree() as f64;
        let sums = degree * bits.saturating_add(OVERHEAD_BITS) as f64 / 8.0;
        // Each thread has sums, beside the shard's and their stored form.
        walk_bytes(degree) + sums * (rayon::current_num_threads() as f64 + 3.0)
    }

    fn check_memory(&self, enumerator: &Enumerator, context: &Context) -> Result<()> {
        let bytes = self.bytes(enumerator);
        let what = format_args!("a shard for the discriminant {}", self.d);
        let fits = context.check_memory(what, bytes, "use fewer threads, or a smaller modulus");
        fits.map_err(|error| error.with_setting(Setting::Modulus))
    }
}

/// The pass over the CRT primes for a class polynomial.
pub struct Pass {
    task: PolynomialTask,
    enumerator: Enumerator,
    spares: Spares,
    primes: Vec<SplitPrime>,
    crt: ExplicitCrt,
}

impl Pass {
    /// Rebuilds the pass of `task` over its `primes`.
    pub fn new(
        task: PolynomialTask,
        enumerator: Enumerator,
        primes: &[u64],
        context: &Context,
    ) -> Result<Self> {
        task.check_memory(&enumerator, context)?;
        let spares = Spares(enumerator.split_primes(&task.spares)?);
        let modulus = match &task.modulus {
            Some(q) => spares.widen(q),
            None => Natural::power_of_2(task.height + SIGN_BITS),
        };
        Ok(Self {
            primes: enumerator.split_primes(primes)?,
            crt: ExplicitCrt::new(primes, &modulus)?,
            task,
            enumerator,
            spares,
        })
    }

    /// What lists the roots.
    pub fn enumerator(&self) -> &Enumerator {
        &self.enumerator
    }

    /// The estimated peak memory.
    pub fn bytes(&self) -> f64 {
        self.task.bytes(&self.enumerator)
    }

    /// The task.
    pub fn task(&self) -> &PolynomialTask {
        &self.task
    }

    /// The CRT, and the number of integers that it finds.
    pub fn crt(&self) -> (&ExplicitCrt, usize) {
        (&self.crt, self.enumerator.degree() + 1)
    }

    /// The sums over the primes in `range`. Those of disjoint ranges can be merged.
    pub fn sums(&self, range: Range<usize>, context: &Context) -> Result<PartialSums> {
        let build = |field: &Fp, roots: &[u64]| Ok(field.poly_from_roots(roots));
        let primes = (&self.primes[range.clone()], range.start);
        self.enumerator.sums(self.crt(), primes, context, build)
    }

    /// The polynomial from the sums over all primes, or `None` if an unproved bound was too small.
    pub fn finish(&self, sums: &PartialSums, context: &Context) -> Result<Option<ClassPolynomial>> {
        let task = &self.task;
        let (modulus, bits) = (task.modulus.as_ref(), task.height + SIGN_BITS);
        let signed = |residue: Natural| match modulus {
            None if residue.get_bit(bits - 1) => Integer::from(residue) - Integer::power_of_2(bits),
            _ => Integer::from(residue),
        };
        let found = self.crt.finish(sums).ok();
        let found = found.map(|residues| residues.into_iter().map(signed).collect());
        let (checked, proof) = match found {
            _ if task.spares.is_empty() => {
                (Some(found.ok_or_else(exceeded)?), Proof::Unconditional)
            }
            Some(found) => (
                self.spares
                    .check(&self.enumerator, found, modulus, context)?,
                Proof::Heuristic,
            ),
            None => return Ok(None),
        };
        Ok(checked.map(|coefficients| {
            let method = ClassPolynomialMethod::Crt;
            ClassPolynomial::new(
                (task.d, task.invariant),
                modulus,
                method,
                coefficients,
                proof,
            )
        }))
    }
}
