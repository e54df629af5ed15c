//! Small polynomials over several prime fields at once.
//!
//! Lanes cannot branch apart, so Euclid's algorithm runs without inversions and as if each remainder
//! were one degree lower than the last. Whatever the true degrees, the last remainder is in the
//! ideal of the inputs and vanishes at their common roots. The caller redoes, with scalars, the few
//! lanes in which its leading coefficient is zero.

use endring_simd::internal::{Lanes, MOST_TERMS, Wide, enter};

use super::table::{Group, Table};

/// The largest l for which the sums of products below fit in a [`Lanes::Sum`].
pub(super) const LARGEST_VECTOR_LEVEL: u64 = MOST_TERMS as u64 - 4;

/// Room for the polynomials of `K` steps.
pub(super) struct Scratch<L: Lanes, const K: usize> {
    powers: Vec<Group<L, K>>,
    first: Vec<Group<L, K>>,
    second: Vec<Group<L, K>>,
}

impl<L: Lanes, const K: usize> Scratch<L, K> {
    pub(super) fn new() -> Self {
        Self {
            powers: Vec::new(),
            first: Vec::new(),
            second: Vec::new(),
        }
    }

    /// A linear polynomial that vanishes at the common roots of two modular polynomials of different
    /// levels, each specialised at one of the `cells` that a step names.
    #[inline(never)]
    pub(super) fn common_factor(
        &mut self,
        lanes: L,
        tables: [&Table<L>; 2],
        steps: &[[usize; 3]; K],
        cells: &[L::Words],
    ) -> [Group<L, K>; 2] {
        enter!(lanes, {
            let wide = Wide::new(lanes);
            let high = usize::from(tables[1].level() > tables[0].level());
            let (f, g) = (&mut self.first, &mut self.second);
            let mut points = [[lanes.zero(); K]; 2];
            for (k, step) in steps.iter().enumerate() {
                (points[0][k], points[1][k]) =
                    (lanes.load(cells[step[0]]), lanes.load(cells[step[1]]));
            }
            tables[high].specialise(wide, points[high], &mut self.powers, f);
            tables[1 - high].specialise(wide, points[1 - high], &mut self.powers, g);
            let degree = g.len() - 1;
            reduce_by_monic(wide, f, g);
            let linear = euclid(wide, g, &mut f[..degree], 1);
            [linear[0], linear[1]]
        })
    }
}

impl<L: Lanes> Scratch<L, 1> {
    /// A polynomial of the given `degree` that vanishes at the rational roots of Φ(x, Y), divided
    /// by Y - `previous` if there is one. The level must exceed the degree.
    #[inline(never)]
    pub(super) fn rational_factor(
        &mut self,
        lanes: L,
        table: &Table<L>,
        x: L::Words,
        previous: Option<L::Words>,
        degree: usize,
    ) -> &[L::Vector] {
        enter!(lanes, {
            let (wide, f) = (Wide::new(lanes), &mut self.first);
            table.specialise(wide, [lanes.load(x)], &mut self.powers, f);
            if let Some(previous) = previous {
                let previous = lanes.load(previous);
                for k in (1..f.len() - 1).rev() {
                    f[k] = wide.finish(wide.accumulate(wide.start(f[k]), f[k + 1], [previous]));
                }
                f.remove(0);
            }
            let power = &mut self.second;
            power.clear();
            power.resize(f.len() - 1, [lanes.zero()]);
            frobenius(
                lanes,
                f.as_flattened(),
                power.as_flattened_mut(),
                &mut self.powers,
            );
            power[1] = [lanes.reduce(lanes.sub(power[1][0], lanes.one()))];
            euclid(wide, f, power, degree).as_flattened()
        })
    }
}

/// Leaves the remainder of the monic `f` by the monic `g` in the low coefficients of `f`.
#[inline(always)]
fn reduce_by_monic<L: Lanes, const K: usize>(
    wide: Wide<L, K>,
    f: &mut [Group<L, K>],
    g: &[Group<L, K>],
) {
    let (n, m) = (f.len() - 1, g.len() - 1);
    // From position m on, `f` comes to hold the negated quotient.
    f[n] = wide.neg(f[n]);
    for k in (0..n).rev() {
        let mut sum = wide.start(f[k]);
        for i in (k + 1).saturating_sub(m)..k.min(n - m) + 1 {
            sum = wide.accumulate(sum, f[i + m], g[k - i]);
        }
        let value = wide.finish(sum);
        f[k] = if k >= m { wide.neg(value) } else { value };
    }
}

/// The pseudo-remainder of the given `degree` of `f` and `g`, where `f` is one longer than `g`.
#[inline(always)]
fn euclid<'a, L: Lanes, const K: usize>(
    wide: Wide<L, K>,
    mut f: &'a mut [Group<L, K>],
    mut g: &'a mut [Group<L, K>],
    degree: usize,
) -> &'a [Group<L, K>] {
    let zero = [wide.lanes().zero(); K];
    while g.len() > degree + 1 {
        // The remainder is c² f + (q₁ Y + q₀) g, where c leads g.
        let n = g.len() - 1;
        let (lead, minus_c) = (f[n + 1], wide.neg(g[n]));
        let (scale, q1) = (wide.square(minus_c), wide.mul(lead, minus_c));
        let q0 = wide.accumulate(wide.start(zero), lead, g[n - 1]);
        let q0 = wide.finish_short(wide.accumulate(q0, minus_c, f[n]));
        for k in (0..n).rev() {
            let mut sum = wide.accumulate(wide.start(zero), scale, f[k]);
            if k > 0 {
                sum = wide.accumulate(sum, q1, g[k - 1]);
            }
            f[k] = wide.finish_short(wide.accumulate(sum, q0, g[k]));
        }
        (f, g) = (g, &mut f[..n]);
    }
    g
}

/// `start` plus the dot product of `a` and `b`.
#[inline(always)]
fn dot<L: Lanes>(lanes: L, start: L::Sum, a: &[L::Vector], b: &[L::Vector]) -> L::Vector {
    let mut sum = start;
    for (&a, &b) in a.iter().zip(b) {
        sum = lanes.accumulate(sum, a, b);
    }
    lanes.finish(sum)
}

/// Sets `power`, which is zero, to Y^p modulo the monic `f`, for the prime p of each lane.
#[inline(always)]
fn frobenius<L: Lanes>(
    lanes: L,
    f: &[L::Vector],
    power: &mut [L::Vector],
    room: &mut Vec<Group<L, 1>>,
) {
    let (n, zero) = (power.len(), lanes.zero());
    room.clear();
    room.resize(n * n + 3 * n + 1, [zero]);
    // Entry (k, i) of `folds` is the coefficient of Y^k in Y^(n + i) mod f.
    let (folds, rest) = room.as_flattened_mut().split_at_mut(n * n);
    let (twice, square) = rest.split_at_mut(n);
    for k in 0..n {
        folds[k * n] = lanes.sub(zero, f[k]);
    }
    for i in 1..n {
        let top = folds[(n - 1) * n + i - 1];
        for k in 0..n {
            let shifted = if k == 0 {
                zero
            } else {
                folds[(k - 1) * n + i - 1]
            };
            folds[k * n + i] =
                lanes.finish(lanes.accumulate(lanes.start(shifted), top, folds[k * n]));
        }
    }
    let primes = lanes.primes();
    let top = primes.into_iter().fold(0, |all, p| all | p).ilog2();
    power[0] = lanes.select(primes, top, zero, lanes.one());
    power[1] = lanes.select(primes, top, lanes.one(), zero);
    for bit in (0..top).rev() {
        for (twice, &c) in twice.iter_mut().zip(power.iter().rev()) {
            *twice = lanes.add(c, c);
        }
        // The square, times Y in the lanes whose prime has this bit.
        let mut lower = zero;
        for (k, slot) in square[..2 * n - 1].iter_mut().enumerate() {
            let mut start = lanes.start(zero);
            if k % 2 == 0 {
                start = lanes.accumulate(start, power[k / 2], power[k / 2]);
            }
            let first = (k + 1).saturating_sub(n);
            let c = dot(
                lanes,
                start,
                &power[first..k.div_ceil(2)],
                &twice[n - 1 + first - k..],
            );
            *slot = lanes.select(primes, bit, lower, c);
            lower = c;
        }
        square[2 * n - 1] = lanes.select(primes, bit, lower, zero);
        let (low, high) = square.split_at(n);
        for ((c, &low), fold) in power.iter_mut().zip(low).zip(folds.chunks_exact(n)) {
            *c = dot(lanes, lanes.start(low), fold, high);
        }
    }
}
