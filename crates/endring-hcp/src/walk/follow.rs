//! Following a [`ClassWalk`] for several primes at once, with all their roots in memory.

use std::array::from_fn;

use bytemuck::cast_slice_mut;
use endring_core::{Context, Result};
use endring_simd::internal::{Buffer, MOST_LANES};
use itertools::iproduct;

use super::class_walk::ClassWalk;
use super::grid::Grid;
use super::stepper::{Start, Stepper};
use super::vectors::Rule;

/// The memory of a walk, which the next can use again. Fresh pages cost a tenth as much as a gcd.
#[derive(Debug, Default)]
pub(crate) struct Room {
    cells: Option<Buffer>,
    roots: Vec<u64>,
}

impl ClassWalk {
    /// All roots for each of the `starts`, or `None` for a start with too large a ring.
    ///
    /// The ring of a start must be right at the primes that divide v.
    pub fn follow(&self, starts: &[Start], context: &Context) -> Result<Vec<Option<Vec<u64>>>> {
        let (mut all, mut room) = (vec![None; starts.len()], Room::default());
        let mut done = 0;
        while done < starts.len() {
            done += self.follow_some(&starts[done..], &mut room, context, &mut |lane, roots| {
                all[done + lane] = Some(roots.to_vec());
                Ok(())
            })?;
        }
        Ok(all)
    }

    /// Walks from as many of the first `starts` as there are lanes, and counts them. `visit` gets the
    /// position and the roots of each whose ring is right.
    pub(crate) fn follow_some(
        &self,
        starts: &[Start],
        room: &mut Room,
        context: &Context,
        visit: &mut dyn FnMut(usize, &mut [u64]) -> Result<()>,
    ) -> Result<usize> {
        let stepper = Stepper::new(self, starts, MOST_LANES, context)?;
        let (lanes, length) = (stepper.lanes, self.degree() * stepper.lanes);
        room.cells.take_if(|cells| cells.len() < length);
        let cells = room.cells.get_or_insert_with(|| Buffer::zeros(length));
        let cells = cast_slice_mut(&mut cells[..length]);
        cells[..lanes].copy_from_slice(&stepper.origin());
        let mut walker = Walker {
            walk: self,
            stepper,
            cells,
        };
        if let Some(grid) = &self.grid {
            walker.open(grid)?;
        }
        walker.visit_cosets()?;
        if let Some(grid) = &self.grid {
            walker.fill(grid)?;
        }
        let live = walker.stepper.live(u64::MAX);
        match lanes {
            MOST_LANES => visit_lanes::<MOST_LANES>(walker.cells, live, &mut room.roots, visit)?,
            _ => visit_lanes::<4>(walker.cells, live, &mut room.roots, visit)?,
        }
        Ok(walker.stepper.starts.len())
    }
}

/// Visits the `roots` of each of the `lanes` of `cells`, unless its first recurs. Squares of cells are
/// transposed first, so that a lane reads only its own cache lines.
fn visit_lanes<const LANES: usize>(
    cells: &mut [u64],
    lanes: impl Iterator<Item = usize>,
    roots: &mut Vec<u64>,
    visit: &mut dyn FnMut(usize, &mut [u64]) -> Result<()>,
) -> Result<()> {
    let (squares, rest) = cells.as_chunks_mut::<LANES>().0.as_chunks_mut::<LANES>();
    for square in &mut *squares {
        *square = from_fn(|lane| from_fn(|cell| square[cell][lane]));
    }
    for lane in lanes {
        roots.clear();
        for square in &*squares {
            roots.extend(square[lane]);
        }
        roots.extend(rest.iter().map(|cell| cell[lane]));
        if !roots[1..].contains(&roots[0]) {
            visit(lane, roots)?;
        }
    }
    Ok(())
}

struct Walker<'a> {
    walk: &'a ClassWalk,
    stepper: Stepper<'a>,
    /// One for each root.
    cells: &'a mut [u64],
}

impl Walker<'_> {
    fn cell(&mut self, index: usize) -> &mut [u64] {
        &mut self.cells[index * self.stepper.lanes..][..self.stepper.lanes]
    }

    /// Walks the two paths of the grid.
    fn open(&mut self, grid: &Grid) -> Result<()> {
        let (origin, lanes) = (self.stepper.origin(), self.stepper.lanes);
        for (axis, length) in grid.lengths.into_iter().enumerate() {
            let [one_way, other_way] = self.stepper.ends(axis, &origin)?;
            let mut path = self.path(axis, &origin, &one_way, length)?;
            if axis == 1 && grid.closed {
                let other = self.path(axis, &origin, &other_way, length)?;
                for lane in 0..lanes {
                    let (goal, end) = (self.cell(grid.lengths[0])[lane], length * lanes + lane);
                    self.stepper.lost |=
                        u64::from((path[end] == goal) == (other[end] == goal)) << lane;
                    if other[end] == goal {
                        (lane..=end)
                            .step_by(lanes)
                            .for_each(|at| path[at] = other[at]);
                    }
                }
            }
            for (link, cell) in grid.path(axis).zip(path.chunks(lanes).skip(1)) {
                self.cell(link.target).copy_from_slice(cell);
            }
        }
        Ok(())
    }

    /// Walks to the first class of every coset of the grid, and carries the grid's paths along.
    fn visit_cosets(&mut self) -> Result<()> {
        let (walk, lanes) = (self.walk, self.stepper.lanes);
        let mut span = walk.degree();
        let generators = (0..walk.generators.len()).rev();
        for (generator, &order) in generators.zip(walk.outer_orders.iter().rev()) {
            let stride = span / order;
            for base in (0..walk.degree()).step_by(span) {
                let origin = self.cell(base).to_vec();
                let [first, _] = self.stepper.ends(generator, &origin)?;
                let path = self.path(generator, &origin, &first, order - 1)?;
                for (from, cell) in (base..).step_by(stride).zip(path.chunks(lanes).skip(1)) {
                    self.cell(from + stride).copy_from_slice(cell);
                    if let Some(grid) = &walk.grid {
                        self.carry(grid, generator, from, from + stride)?;
                    }
                }
            }
            span = stride;
        }
        Ok(())
    }

    /// Copies the paths of the grid from one coset to its neighbour along `generator`.
    fn carry(&mut self, grid: &Grid, generator: usize, from: usize, to: usize) -> Result<()> {
        for axis in [0, 1] {
            for link in grid.path(axis) {
                let step = [to + link.previous, from + link.target, to + link.target];
                self.stepper
                    .take(Rule::Corner([axis, generator]), &[step], self.cells)?;
            }
        }
        Ok(())
    }

    /// Completes squares, in all cosets side by side.
    fn fill(&mut self, grid: &Grid) -> Result<()> {
        let mut steps = Vec::new();
        for round in grid.rounds() {
            let cosets = (0..self.walk.degree()).step_by(grid.size());
            steps.clear();
            steps.extend(iproduct!(cosets, round).map(|(offset, corner)| {
                [corner.parents[0], corner.parents[1], corner.target].map(|i| offset + i as usize)
            }));
            self.stepper
                .take(Rule::Corner([0, 1]), &steps, self.cells)?;
        }
        Ok(())
    }

    /// The cell `origin`, and the next `length` on the cycle that goes on to `first`, or at least that.
    fn path(
        &mut self,
        generator: usize,
        origin: &[u64],
        first: &[u64],
        length: usize,
    ) -> Result<Vec<u64>> {
        let mut cells = [origin, first].concat();
        cells.resize((length.max(1) + 1) * origin.len(), 0);
        for k in 2..=length {
            self.stepper
                .take(Rule::Onward(generator), &[[k - 2, k - 1, k]], &mut cells)?;
        }
        Ok(cells)
    }
}
