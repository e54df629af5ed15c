//! Following an [`OrbitWalk`] for several primes at once.

use endring_core::{Context, Result};
use itertools::Itertools;

use super::class_walk::ClassWalk;
use super::orbit_walk::OrbitWalk;
use super::stepper::{Start, Stepper};
use super::vectors::Rule;

/// Some walkers. Each list of cells has one for each of them, and is known by its first.
#[derive(Clone, Debug)]
struct Frame {
    count: usize,
    place: usize,
    /// The next class along each of the first generators. These keep the walkers' directions alike.
    neighbours: Vec<usize>,
}

/// What is done with an orbit, given as cells.
type Visit<'a> = &'a mut dyn FnMut(&[u64]) -> Result<()>;

/// The walkers of an [`OrbitWalk`] on their first orbit.
pub(crate) struct Sweeper<'a> {
    plan: &'a OrbitWalk,
    stepper: Stepper<'a>,
    /// A stack of lists of cells, with the first orbit and its neighbours at the bottom.
    cells: Vec<u64>,
    first: Frame,
    /// The orbits in a strip.
    width: usize,
}

impl<'a> Sweeper<'a> {
    /// Places the walkers, for as many of the first `starts` as there are lanes.
    pub fn new(
        (walk, plan, width): (&'a ClassWalk, &'a OrbitWalk, usize),
        starts: &'a [Start],
        context: &'a Context,
    ) -> Result<Self> {
        let (stepper, n, count) = (
            Stepper::new(walk, starts, context)?,
            plan.order,
            walk.generators.len(),
        );
        let mut cells = Vec::with_capacity((plan.spare_orbits() + width) * n * stepper.lanes);
        cells.resize((count + 1) * n * stepper.lanes, 0);
        let first = Frame {
            count: n,
            place: 0,
            neighbours: (1..=count).map(|i| i * n).collect(),
        };
        let mut sweeper = Self {
            plan,
            stepper,
            cells,
            first,
            width,
        };
        sweeper.orient(walk)?;
        sweeper.spread()?;
        Ok(sweeper)
    }

    /// The number of starts that were taken.
    pub fn count(&self) -> usize {
        self.stepper.starts.len()
    }

    /// Whether every step in `lane` has been possible, and in only one way.
    pub fn is_sound(&self, lane: usize) -> bool {
        self.stepper.lost >> lane & 1 == 0
    }

    /// Calls `visit` with each lane that is in use and the roots of each orbit, always in the same order.
    pub fn sweep(&mut self, visit: &mut dyn FnMut(usize, &mut [u64]) -> Result<()>) -> Result<()> {
        let (lanes, count, mut roots) = (self.stepper.lanes, self.count(), Vec::new());
        self.layers(&self.first.clone(), &mut |cells| {
            (0..count).try_for_each(|lane| {
                roots.clear();
                roots.extend(cells.chunks_exact(lanes).map(|cell| cell[lane]));
                visit(lane, &mut roots)
            })
        })
    }

    /// Gives the first walker directions in which every relation holds. Any such directions are those
    /// of an automorphism that sends each generator to itself or its inverse, and that keeps G.
    fn orient(&mut self, walk: &ClassWalk) -> Result<()> {
        let (origin, lanes) = (self.stepper.origin(), self.stepper.lanes);
        let ends = (0..walk.generators.len()).map(|i| self.stepper.ends(i, &origin));
        let ends: Vec<_> = ends.try_collect()?;
        let walker = Frame {
            count: 1,
            ..self.first.clone()
        };
        let point = |cells: &mut [u64], choices: &[Vec<u32>], round: usize| {
            cells[..lanes].copy_from_slice(&origin);
            for (lane, choices) in choices.iter().enumerate() {
                let choice = choices.get(round).map_or(0, |&choice| choice as usize);
                for (i, ends) in ends.iter().enumerate() {
                    cells[walker.neighbours[i] * lanes + lane] = ends[choice >> i & 1][lane];
                }
            }
        };
        // For each lane, the sets of generators to turn round that no test has ruled out. Turning all
        // of them changes nothing, so the first keeps its direction.
        let (mut choices, mut open) = (vec![vec![0_u32]; lanes], 1_u32);
        for test in &self.plan.tests {
            for i in (0..test.len()).filter(|&i| test[i] != 0 && walk.generators[i].two_way) {
                if open >> i & 1 == 0 {
                    open |= 1 << i;
                    for list in &mut choices {
                        *list = list.iter().flat_map(|&set| [set, set | 1 << i]).collect();
                    }
                }
            }
            let mut passed = vec![Vec::new(); lanes];
            for round in 0..choices.iter().map(Vec::len).fold(0, usize::max) {
                point(&mut self.cells, &choices, round);
                let top = self.cells.len();
                let mut moved = self.copy(&walker);
                self.shift(&mut moved, test)?;
                for lane in (0..lanes)
                    .filter(|&lane| self.cells[moved.place * lanes + lane] == origin[lane])
                {
                    passed[lane].extend(choices[lane].get(round));
                }
                self.cells.truncate(top);
            }
            choices = passed;
        }
        for lane in choices.iter().positions(Vec::is_empty) {
            self.stepper.lost |= 1 << lane;
        }
        point(&mut self.cells, &choices, 0);
        Ok(())
    }

    /// Fills the first orbit from its first walker.
    fn spread(&mut self) -> Result<()> {
        let (lanes, top, mut count) = (self.stepper.lanes, self.cells.len(), 1);
        let lists = |frame: &Frame| [&[frame.place], &frame.neighbours[..]].concat();
        for (exponents, order) in &self.plan.moves {
            let mut block = self.copy(&Frame {
                count,
                ..self.first.clone()
            });
            for k in 1..*order {
                self.shift(&mut block, exponents)?;
                for (from, to) in lists(&block).into_iter().zip(lists(&self.first)) {
                    self.cells.copy_within(
                        from * lanes..(from + count) * lanes,
                        (to + k * count) * lanes,
                    );
                }
            }
            self.cells.truncate(top);
            count *= order;
        }
        Ok(())
    }

    /// Visits what the generators of `base` reach from there.
    fn layers(&mut self, base: &Frame, visit: Visit) -> Result<()> {
        let last = base.neighbours.len() - 1;
        let Some(&layers) = last.checked_sub(2).map(|outer| &self.plan.layers[outer]) else {
            return self.staircase(base, visit);
        };
        let top = self.cells.len();
        let mut frame = if layers > 1 {
            self.copy(base)
        } else {
            base.clone()
        };
        for layer in 0..layers {
            if layer > 0 {
                self.step(&mut frame, last)?;
            }
            let neighbours = frame.neighbours[..last].to_vec();
            self.layers(
                &Frame {
                    neighbours,
                    ..frame
                },
                visit,
            )?;
        }
        self.cells.truncate(top);
        Ok(())
    }

    fn staircase(&mut self, base: &Frame, visit: Visit) -> Result<()> {
        let (rows, n, lanes, top) = (
            &self.plan.rows,
            base.count,
            self.stepper.lanes,
            self.cells.len(),
        );
        let mut frame = self.copy(base);
        for left in (0..rows[0]).step_by(self.width) {
            let (bottom, mut strip, mut above) = (self.cells.len(), Vec::new(), 0);
            for column in left..rows[0].min(left + self.width) {
                if column > 0 {
                    self.step(&mut frame, 0)?;
                }
                if let Some(&neighbour) = frame.neighbours.get(1).filter(|_| column == left) {
                    above = self.push(neighbour, n);
                }
                strip.push(self.push(frame.place, n));
            }
            for (height, length) in rows.iter().take_while(|&&length| length > left).enumerate() {
                strip.truncate(length - left);
                if height > 1 {
                    self.take(Rule::Onward(1), [above, strip[0], above], n)?;
                }
                if height > 0 {
                    // `above` now names the class below.
                    std::mem::swap(&mut above, &mut strip[0]);
                    for pair in strip.windows(2) {
                        self.take(Rule::Corner([0, 1]), [pair[0], pair[1], pair[1]], n)?;
                    }
                }
                strip
                    .iter()
                    .try_for_each(|&list| visit(&self.cells[list * lanes..][..n * lanes]))?;
            }
            self.cells.truncate(bottom);
        }
        self.cells.truncate(top);
        Ok(())
    }

    /// Puts a copy of a list on the stack.
    fn push(&mut self, list: usize, count: usize) -> usize {
        let (lanes, top) = (self.stepper.lanes, self.cells.len());
        self.cells
            .extend_from_within(list * lanes..(list + count) * lanes);
        top / lanes
    }

    fn copy(&mut self, frame: &Frame) -> Frame {
        Frame {
            count: frame.count,
            place: self.push(frame.place, frame.count),
            neighbours: frame
                .neighbours
                .iter()
                .map(|&list| self.push(list, frame.count))
                .collect(),
        }
    }

    /// One step for each of `count` walkers.
    fn take(&mut self, rule: Rule, lists: [usize; 3], count: usize) -> Result<()> {
        let steps = (0..count).map(|k| lists.map(|list| list + k)).collect_vec();
        self.stepper.take(rule, &steps, &mut self.cells)
    }

    /// Moves the walkers to their neighbours along a generator.
    fn step(&mut self, frame: &mut Frame, generator: usize) -> Result<()> {
        let (next, count) = (frame.neighbours[generator], frame.count);
        for (other, &list) in frame.neighbours.iter().enumerate() {
            if other != generator {
                self.take(Rule::Corner([other, generator]), [next, list, list], count)?;
            }
        }
        self.take(
            Rule::Onward(generator),
            [frame.place, next, frame.place],
            count,
        )?;
        std::mem::swap(&mut frame.place, &mut frame.neighbours[generator]);
        Ok(())
    }

    /// Moves the walkers by a product of the generators.
    fn shift(&mut self, frame: &mut Frame, exponents: &[i64]) -> Result<()> {
        for (generator, &exponent) in exponents.iter().enumerate() {
            let turn = |sweeper: &mut Self, frame: &Frame| {
                let list = frame.neighbours[generator];
                let count = if exponent < 0 { frame.count } else { 0 };
                sweeper.take(Rule::Onward(generator), [list, frame.place, list], count)
            };
            turn(self, frame)?;
            (0..exponent.abs()).try_for_each(|_| self.step(frame, generator))?;
            turn(self, frame)?;
        }
        Ok(())
    }
}
