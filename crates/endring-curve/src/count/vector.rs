//! Baby steps and giant steps at several neighbouring primes at once, on x-coordinates alone.
//!
//! The point P with a fixed x lies on the curve or on its twist, whose order N is in the Hasse
//! interval. With the stride s = 2m + 1, N = ks ± j for some j <= m, so either ksP vanishes or it has
//! the x of jP. If nothing vanishes and just one (k, j) matches, a ladder chooses the sign, and N is
//! proved. The other curves, a few in a hundred, are left to Mestre's method.

use endring_fp::Fp;
use endring_simd::internal::{FAST_LIMIT, Kernel, Lanes, MOST_LANES, Wide, WordArray, dispatch};

/// Below this too many points have a small order for the method to gain.
const LEAST_PRIME: u64 = 1 << 16;
/// The x of P. Few curves over Q have a torsion point there.
const ABSCISSA: u64 = 1009;

/// A prime field, and the (a, b) of `K` smooth curves over it.
pub type Reductions<const K: usize> = (Fp, [(u64, u64); K]);

type Block<L, const K: usize> = [<L as Lanes>::Vector; K];
/// Points (X : Z).
type Points<L, const K: usize> = [Block<L, K>; 2];

/// The traces of most of the curves, for `K` at most 8. Neighbours in the list are counted together
/// if their primes are close and from 2^16 to 2^44.
pub fn most_traces<const K: usize>(mut rest: &[Reductions<K>]) -> Vec<[Option<i64>; K]> {
    let mut all = Vec::with_capacity(rest.len());
    while let Some(first) = rest.first().map(|(fp, _)| fp.p()) {
        let suits =
            |p: &u64| (LEAST_PRIME..FAST_LIMIT).contains(p) && p.abs_diff(first) <= first.isqrt();
        let primes = rest.iter().map(|(fp, _)| fp.p()).take(MOST_LANES);
        let primes = Vec::from_iter(primes.take_while(suits));
        let found = match primes.len() {
            0 | 1 => vec![[None; K]],
            count => dispatch(&primes, Steps(&rest[..count])),
        };
        rest = &rest[found.len()..];
        all.extend(found);
    }
    all
}

/// Counts over as many of the fields as there are lanes.
struct Steps<'a, const K: usize>(&'a [Reductions<K>]);

/// The curves, by a and 4b.
struct Curves<L: Lanes, const K: usize> {
    wide: Wide<L, K>,
    a: Block<L, K>,
    b4: Block<L, K>,
}

impl<L: Lanes, const K: usize> Curves<L, K> {
    /// P + Q, given P - Q. If that has X = 0 or Z = 0, the result is not to be used.
    #[inline(always)]
    fn add(&self, p: Points<L, K>, q: Points<L, K>, [x, z]: Points<L, K>) -> Points<L, K> {
        let w = self.wide;
        let (xx, zz) = (w.mul(p[0], q[0]), w.mul(p[1], q[1]));
        let (u, v) = (w.mul(p[0], q[1]), w.mul(q[0], p[1]));
        let square = w.square(w.sub(xx, w.mul(self.a, zz)));
        let top = w.sub(square, w.mul(w.mul(self.b4, zz), w.add(u, v)));
        [w.mul(z, top), w.mul(x, w.square(w.sub(u, v)))]
    }

    #[inline(always)]
    fn double(&self, [x, z]: Points<L, K>) -> Points<L, K> {
        let w = self.wide;
        let (xx, zz, xz2) = (w.square(x), w.square(z), w.mul(w.add(x, x), z));
        let (az, bz) = (w.mul(self.a, zz), w.mul(self.b4, zz));
        let top = w.accumulate(w.start(w.square(w.sub(xx, az))), w.neg(bz), xz2);
        let bottom = w.accumulate(w.start(w.mul(bz, zz)), w.add(xz2, xz2), w.add(xx, az));
        [w.finish(top), w.finish(bottom)]
    }

    /// In each lane, `pair` or its reverse, by one bit of that lane's number.
    #[inline(always)]
    fn swap(&self, pair: &mut [Points<L, K>; 2], numbers: &[L::Words; K], bit: u32) {
        let (lanes, [first, second]) = (self.wide.lanes(), pair);
        for (first, second) in first.iter_mut().zip(second) {
            for ((x, y), &words) in first.iter_mut().zip(second).zip(numbers) {
                (*x, *y) = (
                    lanes.select(words, bit, *y, *x),
                    lanes.select(words, bit, *x, *y),
                );
            }
        }
    }

    /// nP and (n + 1) P by Montgomery's ladder, with an n for each curve.
    #[inline(never)]
    fn ladder(&self, point: Points<L, K>, n: [L::Words; K]) -> [Points<L, K>; 2] {
        let lanes = self.wide.lanes();
        let all = n.into_iter().flatten().fold(0, |all, n| all | n);
        // Consecutive swaps are merged.
        let changes = n.map(|words| L::Words::from_fn(|i| words[i] ^ words[i] >> 1));
        lanes.enter(
            #[inline(always)]
            || {
                let mut pair = [[[lanes.one(); K], [lanes.zero(); K]], point];
                for bit in (0..u64::BITS - all.leading_zeros()).rev() {
                    self.swap(&mut pair, &changes, bit);
                    pair = [self.double(pair[0]), self.add(pair[0], pair[1], point)];
                }
                self.swap(&mut pair, &n, 0);
                pair
            },
        )
    }

    /// The x of jP for j = 1 to m, and of (k + i) (2m + 1) P for i = 0 to m - 1, in turn. The mask
    /// has the curves on which some step failed.
    #[inline(always)]
    fn steps(&self, point: Points<L, K>, m: usize, k: u64) -> (Vec<[L::Words; K]>, u64) {
        let (w, lanes) = (self.wide, self.wide.lanes());
        let everywhere = |n: u64| [L::Words::from_fn(|_| n); K];
        let [stride, _] = self.ladder(point, everywhere(2 * m as u64 + 1));
        let mut failed = w.zeros(stride[0]) | w.zeros(stride[1]);
        let mut babies = [point, self.double(point)];
        let mut giants = self.ladder(stride, everywhere(k));
        let (mut tops, mut bottoms) = (Vec::with_capacity(2 * m), Vec::with_capacity(2 * m));
        // Montgomery's trick: each top takes the bottoms before it now, and those after it below.
        let mut products = [[lanes.one(); K]; 2];
        for _ in 0..m {
            for (product, [x, z]) in products.iter_mut().zip([babies[0], giants[0]]) {
                tops.push(w.mul(x, *product));
                bottoms.push(z);
                *product = w.mul(*product, z);
            }
            babies = [babies[1], self.add(babies[1], point, babies[0])];
            giants = [giants[1], self.add(giants[1], stride, giants[0])];
        }
        let both = w.invert(w.mul(products[0], products[1]));
        failed |= w.zeros(both);
        let mut inverses = [w.mul(both, products[0]), w.mul(both, products[1])];
        let mut abscissas = vec![everywhere(0); 2 * m];
        for ((words, top), bottom) in abscissas.iter_mut().zip(tops).zip(bottoms).rev() {
            for (words, x) in words.iter_mut().zip(w.mul(top, inverses[0])) {
                *words = lanes.store(x);
            }
            inverses = [inverses[1], w.mul(inverses[0], bottom)];
        }
        (abscissas, failed)
    }
}

/// The only (i, j) for which giant i has the x of baby j, if there is just one.
fn only_match(
    m: usize,
    abscissa: impl Fn(usize) -> u64,
    slots: &mut [u16],
) -> Option<(usize, usize)> {
    let mask = slots.len() - 1;
    let find = |slots: &[u16], x: u64| {
        let mut slot = x as usize & mask;
        while slots[slot] != 0 && abscissa(2 * usize::from(slots[slot] - 1)) != x {
            slot = (slot + 1) & mask;
        }
        slot
    };
    slots.fill(0);
    for j in 1..=m {
        slots[find(slots, abscissa(2 * j - 2))] = j as u16;
    }
    // If two babies coincide, the order of P is so small that every giant matches.
    let babies = (0..m).map(|i| (i, usize::from(slots[find(slots, abscissa(2 * i + 1))])));
    let mut matches = babies.filter(|&(_, j)| j != 0);
    matches.next().filter(|_| matches.next().is_none())
}

impl<const K: usize> Kernel for Steps<'_, K> {
    type Output = Vec<[Option<i64>; K]>;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let (primes, count) = (lanes.primes(), self.0.len().min(L::LANES));
        let [least, most] =
            [u64::min, u64::max].map(|pick| primes.into_iter().fold(primes[0], pick));
        let reach = (4 * most).isqrt();
        let (low, high) = (least + 1 - reach, most + 1 + reach);
        let m = ((high - low) / 2).isqrt() + 2;
        let (stride, k) = (2 * m + 1, (low + m) / (2 * m + 1));
        let load = |value: fn(&Fp, (u64, u64)) -> u64| -> Block<L, K> {
            let word = |c: usize, lane: usize| {
                let (fp, curves) = &self.0[lane.min(count - 1)];
                value(fp, curves[c])
            };
            std::array::from_fn(|c| lanes.load(L::Words::from_fn(|lane| word(c, lane))))
        };
        let curves = Curves {
            wide: Wide::new(lanes),
            a: load(|_, (a, _)| a),
            b4: load(|fp, (_, b)| fp.mul(4, b)),
        };
        let point = [load(|_, _| ABSCISSA), load(|_, _| 1)];
        let (abscissas, failed) = lanes.enter(
            #[inline(always)]
            || curves.steps(point, m as usize, k),
        );

        let mut slots = vec![0; (16 * m as usize).next_power_of_two()];
        let mut orders = [[L::Words::from_fn(|_| 0); K]; 2];
        for (c, lane) in itertools::iproduct!(0..K, 0..count) {
            if failed >> (L::LANES * c + lane) & 1 == 0
                && let Some((i, j)) = only_match(m as usize, |n| abscissas[n][c][lane], &mut slots)
            {
                let centre = (k + i as u64) * stride;
                (orders[0][c][lane], orders[1][c][lane]) = (centre - j as u64, centre + j as u64);
            }
        }
        let [[_, z], _] = curves.ladder(point, orders[1]);
        let killed = curves.wide.zeros(z);
        let traces = |lane: usize| {
            let (fp, models) = self.0[lane];
            std::array::from_fn(|c| {
                let order = orders[(killed >> (L::LANES * c + lane) & 1) as usize][c][lane];
                let (x, (a, b)) = (ABSCISSA, models[c]);
                let sign = fp.legendre(fp.mul_add(fp.mul_add(x, x, a), x, b));
                (order != 0).then(|| i64::from(sign) * (fp.p() as i64 + 1 - order as i64))
            })
        };
        (0..count).map(traces).collect()
    }
}
