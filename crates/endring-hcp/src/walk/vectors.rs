//! Steps of a walk in vectors. This is all of a walk that is compiled for each arithmetic.

use std::sync::Arc;

use bytemuck::{cast_slice_mut, pod_read_unaligned};
use endring_core::Result;
use endring_invariant::internal::Bivariate;
use endring_simd::internal::{Kernel, Lanes, Wide, enter};
use itertools::Itertools;

use super::kernels::Scratch;
use super::reduction::Reduced;
use super::table::Table;

/// Gcds in flight.
const WIDTH: usize = 4;

/// The positions of the two cells that a step reads, and of the one that it writes. A cell is a residue
/// for each lane. The target may be a source of this step or of an earlier one.
pub(super) type Step = [usize; 3];

/// How the target of a step follows from its sources.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    /// It comes after them on a cycle of this generator.
    Onward(usize),
    /// It is a neighbour of each along one of these generators.
    Corner([usize; 2]),
}

/// A step that was not written.
pub(super) struct Doubt {
    /// The mask of the lanes that failed.
    pub lanes: u64,
    /// The cells of the sources, and the results of the other lanes.
    pub cells: [Vec<u64>; 3],
    pub target: usize,
}

/// The vector work, for as many primes as there are lanes.
pub(super) trait Vectors {
    fn lanes(&self) -> usize;

    /// The cells of a polynomial of this `degree` that vanishes at the rational roots of Φ(x, Y).
    fn rational_factor(&mut self, generator: usize, x: &[u64], degree: usize) -> Vec<u64>;

    /// Takes the `steps`, with one inversion for all. A failure in a lane that is `lost` does not count.
    fn take(&mut self, rule: Rule, steps: &[Step], cells: &mut [u64], lost: u64) -> Vec<Doubt>;
}

/// Makes the [`Vectors`] for some modular polynomials and their reductions.
pub(super) struct Prepare<'a>(pub &'a [(Arc<Bivariate>, Reduced)]);

impl Kernel for Prepare<'_> {
    const LARGE_PRIMES: bool = true;
    const MOSTLY_SUMS: bool = true;
    type Output = Result<Box<dyn Vectors>>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let mut tables = Vec::new();
        for (phi, reduced) in self.0 {
            tables.push(Table::new(lanes, phi, reduced)?);
        }
        Ok(Box::new(On {
            lanes,
            tables,
            single: Scratch::new(),
            several: Scratch::new(),
            linear: [Vec::new(), Vec::new()],
            room: Vec::new(),
        }))
    }
}

struct On<L: Lanes> {
    lanes: L,
    /// One for each generator of the walk.
    tables: Vec<Table<L>>,
    single: Scratch<L, 1>,
    several: Scratch<L, WIDTH>,
    /// The constant and the leading terms of the polynomials whose roots are the targets.
    linear: [Vec<L::Vector>; 2],
    room: Vec<[L::Vector; WIDTH]>,
}

impl<L: Lanes> On<L> {
    fn find_linear(&mut self, rule: Rule, steps: &[Step], cells: &[L::Words]) {
        let (lanes, [constants, leads]) = (self.lanes, &mut self.linear);
        let mut push = |terms: [&[L::Vector]; 2]| {
            constants.extend_from_slice(terms[0]);
            leads.extend_from_slice(terms[1]);
        };
        match rule {
            Rule::Onward(generator) => {
                for &[previous, x, _] in steps {
                    let (table, previous) = (&self.tables[generator], Some(cells[previous]));
                    let factor = self
                        .single
                        .rational_factor(lanes, table, cells[x], previous, 1);
                    push([&factor[..1], &factor[1..]]);
                }
            }
            Rule::Corner([a, b]) => {
                let tables = [&self.tables[a], &self.tables[b]];
                for group in steps.chunks(WIDTH) {
                    if let &[step] = group {
                        let [constant, lead] =
                            self.single.common_factor(lanes, tables, &[step], cells);
                        push([&constant, &lead]);
                    } else {
                        let group = std::array::from_fn(|k| group[k.min(group.len() - 1)]);
                        let [constant, lead] =
                            self.several.common_factor(lanes, tables, &group, cells);
                        push([&constant, &lead]);
                    }
                }
            }
        }
    }
}

impl<L: Lanes> Vectors for On<L> {
    fn lanes(&self) -> usize {
        L::LANES
    }

    fn rational_factor(&mut self, generator: usize, x: &[u64], degree: usize) -> Vec<u64> {
        let (lanes, x) = (self.lanes, pod_read_unaligned(bytemuck::cast_slice(x)));
        let factor = self
            .single
            .rational_factor(lanes, &self.tables[generator], x, None, degree);
        factor.iter().flat_map(|&c| lanes.store(c)).collect()
    }

    fn take(&mut self, rule: Rule, steps: &[Step], cells: &mut [u64], lost: u64) -> Vec<Doubt> {
        let (lanes, cells) = (self.lanes, cast_slice_mut::<_, L::Words>(cells));
        self.linear.iter_mut().for_each(Vec::clear);
        self.find_linear(rule, steps, cells);
        let ([constants, leads], room) = (&mut self.linear, &mut self.room);
        leads.resize(steps.len().next_multiple_of(WIDTH), leads[0]);
        enter!(lanes, {
            if steps.len() == 1 {
                [leads[0]] = Wide::new(lanes).invert([leads[0]]);
            } else {
                Wide::new(lanes).invert_all(leads.as_chunks_mut().0, room);
            }
            let mut doubts = Vec::new();
            for (number, step) in steps.iter().enumerate() {
                let negated = lanes.sub_for_product(lanes.zero(), constants[number]);
                let root = lanes.store(lanes.mul(negated, leads[number]));
                match lanes.zeros(leads[number]) & !lost {
                    0 => cells[step[2]] = root,
                    lanes => doubts.push(Doubt {
                        lanes,
                        cells: [cells[step[0]], cells[step[1]], root]
                            .map(|cell| cell.into_iter().collect_vec()),
                        target: step[2],
                    }),
                }
            }
            doubts
        })
    }
}
