//! Walkers that take the same steps from different roots, and go through a [`Tile`] together.

use endring_core::Result;

use super::stepper::{RUN, Stepper};
use super::tile::Tile;
use super::vectors::{Rule, Step};

/// Where some walkers are. Each *list* has a cell for each of them, and is known by its first.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub count: usize,
    pub place: usize,
    /// The next class along each of the first generators. These keep the walkers' directions alike.
    pub neighbours: Vec<usize>,
}

/// Gets the exponents of the first two generators, the number of the layer, and the walkers' cells.
pub(super) type Visit<'a> = &'a mut dyn FnMut([usize; 2], usize, &[u64]) -> Result<()>;

/// A stack of lists, and the steps on them.
pub(super) struct Walkers<'a> {
    pub stepper: Stepper<'a>,
    pub cells: Vec<u64>,
}

impl Walkers<'_> {
    /// Visits the classes of `tile` from `base`, in strips of so many columns. The generators that `base`
    /// lacks are at the start of the layer with this number.
    pub fn cover(
        &mut self,
        (tile, strip): (&Tile, usize),
        base: &Frame,
        layer: usize,
        visit: Visit,
    ) -> Result<()> {
        let (last, top) = (base.neighbours.len() - 1, self.cells.len());
        let Some(&layers) = last.checked_sub(2).map(|outer| &tile.layers[outer]) else {
            return self.cover_layer((tile, strip), base, layer, visit);
        };
        let mut frame = if layers > 1 {
            self.copy(base)
        } else {
            base.clone()
        };
        for digit in 0..layers {
            if digit > 0 {
                self.step(&mut frame, last)?;
            }
            let neighbours = frame.neighbours[..last].to_vec();
            self.cover(
                (tile, strip),
                &Frame {
                    neighbours,
                    ..frame
                },
                layer * layers + digit,
                visit,
            )?;
        }
        self.cells.truncate(top);
        Ok(())
    }

    fn cover_layer(
        &mut self,
        (tile, strip): (&Tile, usize),
        base: &Frame,
        layer: usize,
        visit: Visit,
    ) -> Result<()> {
        let (top, count) = (self.cells.len(), base.count);
        let mut frame = self.copy(base);
        for left in (0..tile.width).step_by(strip) {
            let (bottom, mut row, mut above) = (self.cells.len(), Vec::new(), 0);
            for i in left..tile.width.min(left + strip) {
                if i > 0 {
                    self.step(&mut frame, 0)?;
                }
                if let Some(&neighbour) = frame.neighbours.get(1).filter(|_| i == left) {
                    above = self.push(neighbour, count);
                }
                if left + strip >= tile.width {
                    frame.neighbours.truncate(1);
                }
                row.push(self.push(frame.place, count));
            }
            self.fill(tile, (left, layer), (row, above), count, visit)?;
            self.cells.truncate(bottom);
        }
        self.cells.truncate(top);
        Ok(())
    }

    /// Visits a strip that starts at the column `left`, from the lists of its first row and the one
    /// above the first. The row is overwritten by one diagonal after another, whose gcds share their inversions.
    fn fill(
        &mut self,
        tile: &Tile,
        (left, layer): (usize, usize),
        (mut row, mut other): (Vec<usize>, usize),
        count: usize,
        visit: Visit,
    ) -> Result<()> {
        let (lanes, mut steps) = (self.stepper.lanes, Vec::<Step>::new());
        for (i, &list) in (left..).zip(&row) {
            visit([i, 0], layer, &self.cells[list * lanes..][..count * lanes])?;
        }
        for diagonal in 1..row.len() + tile.column(left) - 1 {
            let columns =
                (0..row.len().min(diagonal)).filter(|&k| diagonal - k < tile.column(left + k));
            for k in columns.clone().rev().filter(|&k| k > 0) {
                steps.extend(
                    (0..count).map(|walker| [row[k - 1], row[k], row[k]].map(|list| list + walker)),
                );
                if steps.len() >= RUN {
                    self.stepper
                        .take(Rule::Corner([0, 1]), &steps, &mut self.cells)?;
                    steps.clear();
                }
            }
            self.stepper
                .take(Rule::Corner([0, 1]), &steps, &mut self.cells)?;
            steps.clear();
            if diagonal < tile.column(left) {
                if diagonal > 1 {
                    self.take(Rule::Onward(1), [other, row[0], other], count)?;
                }
                std::mem::swap(&mut other, &mut row[0]);
            }
            for k in columns {
                visit(
                    [left + k, diagonal - k],
                    layer,
                    &self.cells[row[k] * lanes..][..count * lanes],
                )?;
            }
        }
        Ok(())
    }

    /// Replaces the cells `below` by the fourth corners of their squares with the cells to the `left`.
    pub fn corners(&mut self, left: &[u64], below: &mut [u64]) -> Result<()> {
        let count = left.len() / self.stepper.lanes;
        self.cells.clear();
        self.cells.extend(left.iter().chain(&*below));
        self.take(Rule::Corner([0, 1]), [0, count, count], count)?;
        below.copy_from_slice(&self.cells[left.len()..]);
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
        let steps = Vec::from_iter((0..count).map(|walker| lists.map(|list| list + walker)));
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

    /// The cells that a product of the generators leads to from `base`.
    pub fn image(&mut self, base: &Frame, exponents: &[i64]) -> Result<Vec<u64>> {
        let (lanes, top) = (self.stepper.lanes, self.cells.len());
        let mut frame = self.copy(base);
        for (generator, &exponent) in exponents.iter().enumerate().rev() {
            frame.neighbours.truncate(generator + 1);
            if exponent < 0 {
                let list = frame.neighbours[generator];
                self.take(
                    Rule::Onward(generator),
                    [list, frame.place, list],
                    frame.count,
                )?;
            }
            (0..exponent.abs()).try_for_each(|_| self.step(&mut frame, generator))?;
        }
        let image = self.cells[frame.place * lanes..][..frame.count * lanes].to_vec();
        self.cells.truncate(top);
        Ok(image)
    }
}
