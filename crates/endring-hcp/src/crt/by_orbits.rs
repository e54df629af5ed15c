//! The roots modulo each prime, one orbit of a subgroup at a time and never all together.

use endring_core::{Context, Error, Result};
use endring_crt::{ExplicitCrt, PartialSums};
use endring_fp::Fp;
use itertools::Itertools;

use super::clocks::Clocks;
use super::combine::Accumulator;
use super::enumerator::Enumerator;
use super::primes::SplitPrime;
use super::variant::{Variant, power_sum};
use crate::walk::{OrbitWalk, Start, Sweeper};

/// A walk by orbits, and the threads and lanes that it has room for.
#[derive(Clone, Debug)]
pub struct Sweeps {
    /// The walk.
    pub walk: OrbitWalk,
    /// The most threads that work at once.
    pub workers: usize,
    /// The most primes that each walks at once: at least four.
    pub lanes: usize,
}

/// One prime of an [`OrbitBatch`].
#[derive(Debug)]
pub struct OrbitPrime {
    /// Its field.
    pub field: Fp,
    /// The sum of the roots of each orbit.
    pub sums: Vec<u64>,
    lane: usize,
    variant: Variant,
}

/// Some primes, whose orbits can be listed again and again.
pub struct OrbitBatch<'a> {
    /// The primes.
    pub primes: &'a [OrbitPrime],
    sweeper: Sweeper<'a>,
    clocks: &'a Clocks,
}

impl OrbitBatch<'_> {
    /// Calls `visit` with the position of each prime, and the number and the roots of each of its orbits.
    pub fn sweep(&mut self, mut visit: impl FnMut(usize, usize, &[u64])) -> Result<()> {
        let (primes, clocks) = (self.primes, self.clocks);
        let mut each = |lane: usize, coset: usize, roots: &mut [u64]| {
            if let Some(at) = primes.iter().position(|prime| prime.lane == lane) {
                primes[at].variant.apply(&primes[at].field, roots);
                clocks.time(Clocks::BUILD, || visit(at, coset, roots));
            }
        };
        clocks.time(Clocks::WALK, || self.sweeper.sweep(&mut each))?;
        match primes.iter().all(|prime| self.sweeper.is_sound(prime.lane)) {
            true => Ok(()),
            false => Err(Error::internal("a walk could not be repeated")),
        }
    }
}

/// What the scan learns in one lane.
struct Scanned {
    /// For each orbit, the sum of the roots and that of their inverses, if a variant has those.
    sums: [Vec<u64>; 2],
    /// The image of the start under each variant, and how often it is a root.
    images: Vec<(u64, usize)>,
}

impl Enumerator {
    /// The walk by the orbits of the subgroup of this `order`, if there is one.
    pub fn orbit_walk(&self, order: usize) -> Result<Option<OrbitWalk>> {
        OrbitWalk::new(&self.walk, order)
    }

    /// As [`sums`](Self::sums), where `residues` gives the integers for each prime of a batch.
    pub fn orbit_sums(
        &self,
        (crt, count): (&ExplicitCrt, usize),
        (primes, first): (&[SplitPrime], usize),
        sweeps: &Sweeps,
        context: &Context,
        residues: &(dyn Fn(&mut OrbitBatch) -> Result<Vec<Vec<u64>>> + Sync),
    ) -> Result<PartialSums> {
        let sums = Accumulator::new(crt, count);
        let size = (sweeps.workers, self.lanes().min(sweeps.lanes));
        self.for_each_batch(primes, size, context, &|(offset, batch), _, clocks| {
            self.until_found(batch, clocks, context, &mut |starts, positions| {
                let place =
                    || Sweeper::new(&self.walk, (&sweeps.walk, sweeps.lanes), starts, context);
                let mut sweeper = clocks.time(Clocks::WALK, place)?;
                let primes = clocks.time(Clocks::WALK, || {
                    self.scan_primes(
                        &mut sweeper,
                        starts,
                        self.degree() / sweeps.walk.order(),
                        context,
                    )
                })?;
                let mut found = vec![false; sweeper.count()];
                let mut batch = OrbitBatch {
                    primes: &primes,
                    sweeper,
                    clocks,
                };
                clocks.time(Clocks::BUILD, || {
                    primes
                        .iter()
                        .zip(residues(&mut batch)?)
                        .try_for_each(|(prime, residues)| {
                            found[prime.lane] = true;
                            sums.add(first + offset + positions[prime.lane], &residues)
                        })
                })?;
                Ok(found)
            })
        })?;
        sums.total()
    }

    /// Scans the roots of so many `orbits`, and gives the primes whose start has the right ring.
    fn scan_primes(
        &self,
        sweeper: &mut Sweeper,
        starts: &[Start],
        orbits: usize,
        context: &Context,
    ) -> Result<Vec<OrbitPrime>> {
        let variants = self.variants.all();
        let has_inverses = variants.iter().any(|variant| variant.inverted);
        let begin = |start: &Start| Scanned {
            sums: [true, has_inverses].map(|wanted| vec![0; orbits * usize::from(wanted)]),
            images: variants
                .iter()
                .map(|variant| (variant.of(&start.field, start.root), 0))
                .collect(),
        };
        let mut scanned = starts[..sweeper.count()].iter().map(begin).collect_vec();
        sweeper.scan(&mut |lane, roots, cosets| {
            let (field, Scanned { sums, images }) = (&starts[lane].field, &mut scanned[lane]);
            for (image, count) in images {
                *count += roots.iter().filter(|&root| root == image).count();
            }
            for (way, sums) in sums
                .iter_mut()
                .take(1 + usize::from(has_inverses))
                .enumerate()
            {
                if way == 1 {
                    field.batch_inv(roots);
                }
                for (&root, &coset) in roots.iter().zip(cosets) {
                    sums[coset] = field.add(sums[coset], root);
                }
            }
        })?;
        let mut primes = Vec::new();
        for (lane, Scanned { mut sums, images }) in scanned.into_iter().enumerate() {
            if !sweeper.is_sound(lane) || images[0].1 != 1 {
                continue;
            }
            let Start { field, root, .. } = starts[lane];
            let mut sum = |inverted: bool, exponent: u64| {
                if exponent == 1 {
                    return Ok(power_sum(&field, &sums[usize::from(inverted)], 1));
                }
                let mut sum = 0;
                sweeper.scan(&mut |other, roots, _| {
                    if other == lane {
                        Variant {
                            inverted,
                            negated: false,
                        }
                        .apply(&field, roots);
                        sum = field.add(sum, power_sum(&field, roots, exponent));
                    }
                })?;
                Ok(sum)
            };
            let is_root = |x: u64| images.iter().any(|&(image, count)| image == x && count > 0);
            if let Some(variant) =
                self.variants
                    .choose(&field, (root, &is_root), &mut sum, context)?
            {
                let mut sums = std::mem::take(&mut sums[usize::from(variant.inverted)]);
                Variant {
                    inverted: false,
                    ..variant
                }
                .apply(&field, &mut sums);
                primes.push(OrbitPrime {
                    field,
                    sums,
                    lane,
                    variant,
                });
            }
        }
        Ok(primes)
    }
}
