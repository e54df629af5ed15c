//! Steps along isogenies for several primes at once. What vectors cannot do is done with scalars.
//!
//! Every step is checked to be the only one possible. The values therefore come from the action of
//! the class group on the start, whatever order O' above O is its ring, and the start recurs unless
//! cl(O') is as large as cl(O). That proves the ring at the large primes of the conductor, whose
//! modular polynomials are out of reach.

use endring_core::{Context, Result};
use endring_fp::Fp;
use endring_modpoly::internal::{Volcano, phi, specialise};
use endring_simd::internal::{Backend, FAST_LIMIT, dispatch};
use itertools::Itertools;

use super::class_walk::{ClassWalk, Generator};
use super::kernels::LARGEST_VECTOR_LEVEL;
use super::reduction::Reduced;
use super::vectors::{Doubt, Prepare, Rule, Step, Vectors};

/// The steps that share an inversion.
pub(super) const RUN: usize = 512;

/// One root of the class polynomial modulo a prime p, where 4p = t² - v² D.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    /// The field of p elements.
    pub field: Fp,
    /// The integer v.
    pub v: u64,
    /// The root.
    pub root: u64,
}

/// Takes steps on *cells*, which hold a residue for each lane.
pub(super) struct Stepper<'a> {
    generators: &'a [Generator],
    /// One for each lane in use. The last fills the others.
    pub starts: &'a [Start],
    context: &'a Context,
    vectors: Box<dyn Vectors>,
    /// One for each generator.
    reduced: Vec<Reduced>,
    pub lanes: usize,
    /// The mask of the lanes that are not in use, or in which a step was impossible or ambiguous.
    pub lost: u64,
}

impl<'a> Stepper<'a> {
    /// For as many of the first `starts` as there are lanes, of which there are four or up to `most`.
    pub fn new(
        walk: &'a ClassWalk,
        starts: &'a [Start],
        most: usize,
        context: &'a Context,
    ) -> Result<Self> {
        let most = Backend::current().lanes().min(most).max(4);
        let starts = &starts[..starts.len().min(most)];
        let fields = starts.iter().map(|start| start.field).collect_vec();
        let reduce = |generator: &Generator| {
            let phi = phi(generator.norm, walk.invariant, context)?;
            let reduced = generator.reducer.reduce(&phi, &fields);
            Ok((phi, reduced))
        };
        let tables = (walk.generators.iter().map(reduce)).collect::<Result<Vec<_>>>()?;
        let mut primes = fields.iter().map(Fp::p).collect_vec();
        // For large primes the widest vectors are the fastest, even if few of their lanes are used.
        if primes.iter().any(|&p| p >= FAST_LIMIT) {
            primes.resize(most, primes[primes.len() - 1]);
        }
        let vectors = dispatch(&primes, Prepare(&tables))?;
        let (lanes, count) = (vectors.lanes(), starts.len().min(vectors.lanes()));
        Ok(Self {
            generators: &walk.generators,
            starts: &starts[..count],
            context,
            vectors,
            reduced: tables.into_iter().map(|table| table.1).collect(),
            lanes,
            lost: u64::MAX << count,
        })
    }

    /// The cell of the starts.
    pub fn origin(&self) -> Vec<u64> {
        let start = |lane: usize| self.starts[lane.min(self.starts.len() - 1)].root;
        (0..self.lanes).map(start).collect()
    }

    /// The lanes in `mask` that are not lost.
    pub fn live(&self, mask: u64) -> impl Iterator<Item = usize> + use<> {
        let live = mask & !self.lost;
        (0..self.lanes).filter(move |&lane| live >> lane & 1 == 1)
    }

    /// Takes `steps`, none of which reads what an earlier one writes.
    pub fn take(&mut self, rule: Rule, steps: &[Step], cells: &mut [u64]) -> Result<()> {
        let (lanes, norm) = (self.lanes, |g: usize| self.generators[g].norm);
        let in_vectors = match rule {
            Rule::Onward(generator) if !self.generators[generator].two_way => {
                for &[previous, _, target] in steps {
                    cells.copy_within(previous * lanes..(previous + 1) * lanes, target * lanes);
                }
                return Ok(());
            }
            // A cycle always goes on, so a linear factor that is not zero has the next value as root.
            Rule::Onward(generator) => self.is_plain(generator),
            Rule::Corner([a, b]) => norm(a).max(norm(b)) <= LARGEST_VECTOR_LEVEL,
        };
        for run in steps.chunks(RUN) {
            self.context.check_cancelled()?;
            let doubt = |step: &Step| Doubt {
                lanes: u64::MAX,
                cells: step.map(|cell| cells[cell * lanes..][..lanes].to_vec()),
                target: step[2],
            };
            let doubts = match in_vectors {
                true => self.vectors.take(rule, run, cells, self.lost),
                false => run.iter().map(doubt).collect(),
            };
            for Doubt {
                lanes: doubtful,
                cells: [first, second, mut roots],
                target,
            } in doubts
            {
                for lane in self.live(doubtful) {
                    match self.targets(rule, lane, [first[lane], second[lane]])?[..] {
                        [root] => roots[lane] = root,
                        _ => self.lost |= 1 << lane,
                    }
                }
                cells[target * lanes..][..lanes].copy_from_slice(&roots);
            }
        }
        Ok(())
    }

    /// The images of the cell `x` under an ideal and its inverse, in either order.
    pub fn ends(&mut self, generator: usize, x: &[u64]) -> Result<[Vec<u64>; 2]> {
        let (lanes, count) = (
            self.lanes,
            1 + usize::from(self.generators[generator].two_way),
        );
        let factor = match self.is_plain(generator) {
            true => self.vectors.rational_factor(generator, x, count),
            false => vec![0; (count + 1) * lanes],
        };
        let mut ends = [x.to_vec(), x.to_vec()];
        for lane in self.live(u64::MAX) {
            let field = &self.starts[lane].field;
            let roots = if factor[count * lanes + lane] == 0 {
                self.horizontal(generator, lane, x[lane])?
            } else {
                let factor = factor[lane..].iter().copied().step_by(lanes).collect_vec();
                let (mut roots, phi) = (
                    field.poly_roots(&factor),
                    self.phi(generator, lane, x[lane]),
                );
                roots.retain(|&root| field.poly_eval(&phi, root) == 0);
                roots
            };
            if roots.len() == count {
                (ends[0][lane], ends[1][lane]) = (roots[0], roots[count - 1]);
            } else {
                self.lost |= 1 << lane;
            }
        }
        Ok(ends)
    }

    /// Whether all rational roots of this generator's polynomial are horizontal, and vectors can
    /// find them.
    fn is_plain(&self, generator: usize) -> bool {
        (3..=LARGEST_VECTOR_LEVEL).contains(&self.generators[generator].norm)
    }

    /// Φ(x, Y) in one lane.
    fn phi(&self, generator: usize, lane: usize, x: u64) -> Vec<u64> {
        specialise(&self.starts[lane].field, &self.reduced[generator][lane], x)
    }

    /// The distinct neighbours of `x` with the same ring, in one lane.
    fn horizontal(&self, generator: usize, lane: usize, x: u64) -> Result<Vec<u64>> {
        let Start { field, v, .. } = &self.starts[lane];
        let depth = match self.generators[generator].norm {
            2 => v.trailing_zeros(),
            _ => 0,
        };
        Volcano::new(field, depth, |x| Ok(self.phi(generator, lane, x))).horizontal(x)
    }

    /// All that could be the target of a step in one lane.
    fn targets(&self, rule: Rule, lane: usize, [first, second]: [u64; 2]) -> Result<Vec<u64>> {
        let field = &self.starts[lane].field;
        Ok(match rule {
            Rule::Onward(generator) => {
                let neighbours = self.horizontal(generator, lane, second)?.into_iter();
                neighbours.filter(|&root| root != first).collect()
            }
            Rule::Corner([a, b]) => field
                .poly_roots(&field.poly_gcd(&self.phi(a, lane, first), &self.phi(b, lane, second))),
        })
    }
}
