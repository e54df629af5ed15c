//! Following an [`OrbitWalk`] for several primes at once.

use endring_core::{Context, Error, Result};
use itertools::{Itertools, iproduct};

use super::class_walk::ClassWalk;
use super::orbit_walk::OrbitWalk;
use super::stepper::{Start, Stepper};
use super::walkers::{Frame, Walkers};

/// The roots that a scan hands over together.
const PART: usize = 256;

/// Gets a lane that is in use, some of its roots, and their cosets.
type ScanVisit<'a> = &'a mut dyn FnMut(usize, &mut [u64], &[usize]);

/// An [`OrbitWalk`] under way.
pub(crate) struct Sweeper<'a> {
    plan: &'a OrbitWalk,
    coset: Box<dyn Fn(usize) -> usize>,
    walkers: Walkers<'a>,
    /// The start, and its neighbour along each generator.
    origin: Vec<u64>,
    /// The lists that the last scan picked out, until a sweep uses them up. Being apart, they fit in the
    /// holes that other work leaves in the heap.
    picked: Vec<Vec<u64>>,
}

/// Walkers whose lists are the first of the stack.
fn first_frame(count: usize, generators: usize) -> Frame {
    let neighbours = (1..=generators).map(|i| i * count).collect();
    Frame {
        count,
        place: 0,
        neighbours,
    }
}

/// Calls `visit` with each of the first `count` of so many `lanes`, and its residues in `cells`.
fn for_each_lane(
    cells: &[u64],
    [count, lanes]: [usize; 2],
    mut visit: impl FnMut(usize, &mut [u64]),
) {
    let mut roots = Vec::new();
    for lane in 0..count {
        roots.clear();
        roots.extend(cells.chunks_exact(lanes).map(|cell| cell[lane]));
        visit(lane, &mut roots);
    }
}

impl<'a> Sweeper<'a> {
    /// For as many of the first `starts` as there are lanes, up to so many.
    pub fn new(
        walk: &'a ClassWalk,
        (plan, lanes): (&'a OrbitWalk, usize),
        starts: &'a [Start],
        context: &'a Context,
    ) -> Result<Self> {
        let coset = walk
            .coset_of(plan.order)
            .ok_or_else(|| Error::internal("a subgroup is not of form (9)"))?;
        let mut sweeper = Self {
            plan,
            coset: Box::new(coset),
            walkers: Walkers {
                stepper: Stepper::new(walk, starts, lanes, context)?,
                cells: Vec::new(),
            },
            origin: Vec::new(),
            picked: Vec::new(),
        };
        sweeper.orient(walk)?;
        Ok(sweeper)
    }

    /// The number of starts that were taken.
    pub fn count(&self) -> usize {
        self.walkers.stepper.starts.len()
    }

    /// Whether every step in `lane` has been possible, and in only one way.
    pub fn is_sound(&self, lane: usize) -> bool {
        self.walkers.stepper.lost >> lane & 1 == 0
    }

    /// Finds directions in which every relation holds. Any such directions are those of an automorphism
    /// that sends each generator to itself or its inverse, and that keeps G.
    fn orient(&mut self, walk: &ClassWalk) -> Result<()> {
        let (stepper, count) = (&mut self.walkers.stepper, walk.generators.len());
        let (start, lanes) = (stepper.origin(), stepper.lanes);
        let ends: Vec<_> = (0..count).map(|i| stepper.ends(i, &start)).try_collect()?;
        let frame = |choices: &[Vec<usize>], round: usize| {
            let turned = |lane: usize| choices[lane].get(round).copied().unwrap_or(0);
            let neighbours = (0..count).cartesian_product(0..lanes);
            let neighbours = neighbours.map(|(i, lane)| ends[i][turned(lane) >> i & 1][lane]);
            start.iter().copied().chain(neighbours).collect()
        };
        // For each lane, the sets of generators to turn round that no test has ruled out. Turning all
        // of them changes nothing, so the first keeps its direction.
        let (mut choices, mut open) = (vec![vec![0]; lanes], 1);
        for test in self.plan.relations.tests() {
            for (i, generator) in walk.generators.iter().enumerate() {
                if test[i] != 0 && generator.two_way && open >> i & 1 == 0 {
                    open |= 1 << i;
                    for list in &mut choices {
                        *list = list.iter().flat_map(|&set| [set, set | 1 << i]).collect();
                    }
                }
            }
            let mut passed = vec![Vec::new(); lanes];
            for round in 0..choices.iter().map(Vec::len).fold(0, usize::max) {
                self.walkers.cells = frame(&choices, round);
                let image = self.walkers.image(&first_frame(1, count), &test)?;
                for lane in (0..lanes).filter(|&lane| image[lane] == start[lane]) {
                    passed[lane].extend(choices[lane].get(round));
                }
            }
            choices = passed;
        }
        for lane in choices.iter().positions(Vec::is_empty) {
            self.walkers.stepper.lost |= 1 << lane;
        }
        self.origin = frame(&choices, 0);
        Ok(())
    }

    /// Goes through all the roots, in no particular order.
    pub fn scan(&mut self, visit: ScanVisit) -> Result<()> {
        let (plan, lanes) = (self.plan, [self.count(), self.walkers.stepper.lanes]);
        let (picks, coset_of, width) = (plan.picks(&self.coset), &self.coset, lanes[1]);
        let (picked, n) = (&mut self.picked, plan.order);
        picked.resize_with(picks.cells.len() / n, || vec![0; n * width]);
        let (mut cells, mut cosets) = (Vec::new(), Vec::new());
        self.walkers.cells.clone_from(&self.origin);
        let (tile, base) = (
            (&plan.group, plan.scan_strip()),
            first_frame(1, plan.relations.generators()),
        );
        self.walkers
            .cover(tile, &base, 0, &mut |point, layer, cell| {
                let root = plan.relations.planar_index(point, layer);
                let coset = coset_of(root);
                if picks.cosets[coset] {
                    let first = picks
                        .cells
                        .partition_point(|pick| (pick[0] as usize) < root);
                    for pick in picks.cells[first..]
                        .iter()
                        .take_while(|pick| pick[0] as usize == root)
                    {
                        let place = pick[1] as usize;
                        picked[place / n][place % n * width..][..width].copy_from_slice(cell);
                    }
                }
                cells.extend_from_slice(cell);
                cosets.push(coset);
                if cosets.len() == PART {
                    for_each_lane(&cells, lanes, |lane, roots| visit(lane, roots, &cosets));
                    cells.clear();
                    cosets.clear();
                }
                Ok(())
            })?;
        for_each_lane(&cells, lanes, |lane, roots| visit(lane, roots, &cosets));
        Ok(())
    }

    /// Calls `visit` with each lane that is in use, and the coset and the roots of each of its orbits.
    pub fn sweep(&mut self, visit: &mut dyn FnMut(usize, usize, &mut [u64])) -> Result<()> {
        if self.picked.is_empty() {
            self.scan(&mut |_, _, _| {})?;
        }
        let mut picked = std::mem::take(&mut self.picked);
        let (plan, lanes, coset_of) = (
            self.plan,
            [self.count(), self.walkers.stepper.lanes],
            &self.coset,
        );
        let (tile, n, generators) = (&plan.quotient, plan.order, plan.relations.generators());
        let mut each = |point: [usize; 2], layer: usize, cells: &[u64]| {
            let coset = coset_of(
                plan.relations
                    .index(&tile.exponents(point, layer, generators)),
            );
            for_each_lane(cells, lanes, |lane, roots| visit(lane, coset, roots));
            Ok(())
        };
        if let Some(strip) = plan.strip {
            self.walkers.cells = Vec::with_capacity(plan.orbits_held() * picked[0].len());
            picked
                .into_iter()
                .for_each(|list| self.walkers.cells.extend(list));
            return self
                .walkers
                .cover((tile, strip), &first_frame(n, generators), 0, &mut each);
        }
        for (layer, edges) in picked.chunks_mut(tile.width + tile.height - 1).enumerate() {
            let (row, column) = edges.split_at_mut(tile.width);
            for (j, i) in
                iproduct!(0..tile.height, 0..tile.width).filter(|&(j, i)| j < tile.column(i))
            {
                match (row.split_at_mut(i), j) {
                    (_, 0) => {}
                    (([.., left], [below, ..]), _) => self.walkers.corners(left, below)?,
                    _ => std::mem::swap(&mut row[0], &mut column[j - 1]),
                }
                each([i, j], layer, &row[i])?;
            }
        }
        Ok(())
    }
}
