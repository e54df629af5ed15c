//! Whole levels of the transform, two at a time.
//!
//! With one reduction in four values, two forward levels take values within 3p to values within
//! 1.92 p, and two inverse levels take values within 1.5 p to values within 1.38 p.
//!
//! A table of centred roots has one double for each block if the lanes share it, or else a vector.

use itertools::izip;

use crate::backend::Simd;
use crate::lanes::Lanes;
use crate::moduli::Moduli;

/// The butterflies of one direction, with roots that the lanes have `SHARED` or not.
#[derive(Clone, Copy)]
pub(super) struct Butterflies<S: Simd, const FORWARD: bool, const SHARED: bool>(pub Moduli<S>);

impl<S: Simd, const FORWARD: bool, const SHARED: bool> Butterflies<S, FORWARD, SHARED> {
    /// The doubles of a root.
    const STEP: usize = if SHARED { 1 } else { S::LANES };

    /// Root `k` of `table`.
    #[inline(always)]
    pub fn root(self, table: &[f64], k: usize) -> S::Vector {
        let (simd, root) = (self.0.simd, &table[k * Self::STEP..]);
        if SHARED {
            simd.splat(root[0])
        } else {
            simd.load(root)
        }
    }

    /// The roots of block `k` and of its halves, from the tables of two successive levels.
    #[inline(always)]
    fn roots(self, [outer, inner]: [&[f64]; 2], k: usize) -> [S::Vector; 3] {
        let halves = &inner[2 * k * Self::STEP..][..2 * Self::STEP];
        [
            self.root(outer, k),
            self.root(halves, 0),
            self.root(halves, 1),
        ]
    }

    /// The first of two levels on four values, with the roots of their block and of its halves.
    #[inline(always)]
    fn begin(self, [a, b, c, d]: [S::Vector; 4], [w, u, v]: [S::Vector; 3]) -> [S::Vector; 4] {
        let m = self.0;
        if FORWARD {
            let (d, c, a) = (m.mul(d, w), m.mul(c, w), m.reduce(a));
            return [m.add(a, c), m.add(b, d), m.sub(a, c), m.sub(b, d)];
        }
        let (left, right) = (m.mul(m.sub(a, b), u), m.mul(m.sub(c, d), v));
        [m.add(a, b), left, m.add(c, d), right]
    }

    /// The second level. The loops run it well behind the first, which hides its latency.
    #[inline(always)]
    fn end(self, [a, b, c, d]: [S::Vector; 4], [w, u, v]: [S::Vector; 3]) -> [S::Vector; 4] {
        let m = self.0;
        if FORWARD {
            let (b, d) = (m.mul(b, u), m.mul(d, v));
            return [m.add(a, b), m.sub(a, b), m.add(c, d), m.sub(c, d)];
        }
        let (third, fourth) = (m.mul(m.sub(a, c), w), m.mul(m.sub(b, d), w));
        [m.reduce(m.add(a, c)), m.add(b, d), third, fourth]
    }

    /// One level of a block. A `lazy` forward one takes values within 2p to values within 3p.
    #[inline(always)]
    fn once(self, block: &mut [S::Vector], w: S::Vector, lazy: bool) {
        let (m, (low, high)) = (self.0, block.split_at_mut(block.len() / 2));
        for (x, y) in low.iter_mut().zip(high) {
            (*x, *y) = if FORWARD {
                let (a, b) = (if lazy { *x } else { m.reduce(*x) }, m.mul(*y, w));
                (m.add(a, b), m.sub(a, b))
            } else {
                (m.reduce(m.add(*x, *y)), m.mul(m.sub(*x, *y), w))
            };
        }
    }

    /// Two levels of a block.
    #[inline(always)]
    fn twice(self, block: &mut [S::Vector], w: [S::Vector; 3]) {
        let (quarter, (low, high)) = (block.len() / 4, block.split_at_mut(block.len() / 2));
        let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
        let mut columns = izip!(a, b, c, d);
        let Some(mut x) = columns.next() else { return };
        let mut pending = self.begin([*x.0, *x.1, *x.2, *x.3], w);
        for y in columns {
            let begun = self.begin([*y.0, *y.1, *y.2, *y.3], w);
            [*x.0, *x.1, *x.2, *x.3] = self.end(pending, w);
            (pending, x) = (begun, y);
        }
        [*x.0, *x.1, *x.2, *x.3] = self.end(pending, w);
    }

    /// Two levels of blocks of four, whose roots and whose halves' roots start the two tables. If
    /// the blocks are `squares`, each is transposed on its way in, or on its way out of the inverse.
    #[inline(always)]
    fn fours(self, data: &mut [S::Vector], [outer, inner]: [&[f64]; 2], squares: bool) {
        let roots = (outer.chunks_exact(Self::STEP)).zip(inner.chunks_exact(2 * Self::STEP));
        let blocks = data.as_chunks_mut::<4>().0;
        for (block, (w, uv)) in blocks.iter_mut().zip(roots.clone()) {
            let mut x = *block;
            self.transpose_if(squares && FORWARD, &mut x);
            *block = self.begin(x, self.roots([w, uv], 0));
        }
        for (block, (w, uv)) in blocks.iter_mut().zip(roots) {
            *block = self.end(*block, self.roots([w, uv], 0));
            self.transpose_if(squares && !FORWARD, block);
        }
    }

    #[inline(always)]
    fn transpose_if(self, wanted: bool, square: &mut [S::Vector]) {
        if wanted {
            self.0.simd.transpose(square);
        }
    }

    /// The top `count` levels of the blocks of `size` vectors in `data`, numbered from `first`.
    #[inline(always)]
    pub fn levels(
        self,
        data: &mut [S::Vector],
        [size, first]: [usize; 2],
        count: u32,
        table: &[f64],
    ) {
        let (odd, steps) = (count % 2, count.div_ceil(2));
        for step in 0..steps {
            let step = if FORWARD { step } else { steps - 1 - step };
            let depth = (2 * step).saturating_sub(odd);
            let (size, first) = (size >> depth, first << depth);
            let [outer, inner] = [first, 2 * first].map(|k| k * Self::STEP);
            if step < odd {
                for (k, block) in (first..).zip(data.chunks_mut(size)) {
                    self.once(block, self.root(table, k), false);
                }
            } else if size == 4 {
                self.fours(data, [&table[outer..], &table[inner..]], false);
            } else {
                for (k, block) in (first..).zip(data.chunks_mut(size)) {
                    self.twice(block, self.roots([table; 2], k));
                }
            }
        }
    }

    /// The one to three levels within the vectors of `data`, whose squares are numbered from `first`.
    /// They stay transposed, since the order of the values does not matter. `table` has the roots
    /// of each level in turn.
    #[inline(always)]
    pub fn within(self, data: &mut [S::Vector], first: usize, table: &[f64]) {
        let odd = S::LANES.ilog2() % 2;
        let squares = table.len() / (S::LANES - 1) / S::LANES;
        let level = |depth: u32| &table[(((squares + first) << depth) - squares) * S::LANES..];
        if !FORWARD && S::LANES >= 4 {
            self.fours(data, [level(odd), level(odd + 1)], odd == 0);
        }
        if odd == 1 {
            let roots = level(0).chunks_exact(S::LANES);
            for (square, w) in data.chunks_exact_mut(S::LANES).zip(roots) {
                self.transpose_if(FORWARD, square);
                self.once(square, self.root(w, 0), S::LANES >= 4);
                self.transpose_if(!FORWARD, square);
            }
        }
        if FORWARD && S::LANES >= 4 {
            self.fours(data, [level(odd), level(odd + 1)], odd == 0);
        }
    }
}
