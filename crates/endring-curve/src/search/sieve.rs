//! The vector test: whether (p + 1) P = ±t P, for the point P with x = 2 on a curve or its twist.

use endring_simd::internal::{Kernel, Lanes, MOST_LANES, Wide, WordArray, enter};

use super::family::Family;

/// Vectors in flight.
const WIDTH: usize = 4;
/// Groups that share an inversion.
const BLOCK: usize = 8;

type Group<L> = [<L as Lanes>::Vector; WIDTH];
/// Points (X : Z).
type Points<L> = [Group<L>; 2];

/// Tests the members of `family` with these `parameters` in order, and returns the first
/// (A + 2) / 4 that passes and that `accept` confirms. It misses no curve with the trace.
pub(super) struct Sieve<'a> {
    pub family: Family,
    pub trace: u64,
    pub parameters: &'a mut dyn FnMut(&mut [[u64; 2]]) -> usize,
    pub accept: &'a mut dyn FnMut(u64) -> bool,
}

/// Fills a block with fractions, or with singular curves once they run out, and counts them.
pub(super) fn fill(block: &mut [[u64; 2]], fractions: impl Iterator<Item = [u64; 2]>) -> usize {
    let mut count = 0;
    for (place, fraction) in block.iter_mut().zip(fractions) {
        *place = fraction;
        count += 1;
    }
    block[count..].fill([0; 2]);
    count
}

impl Kernel for Sieve<'_> {
    const LARGE_PRIMES: bool = true;
    type Output = Option<u64>;

    fn run<L: Lanes>(self, lanes: L) -> Option<u64> {
        let p = lanes.primes()[0];
        let block = &mut [[0; 2]; BLOCK * WIDTH * MOST_LANES][..BLOCK * WIDTH * L::LANES];
        let mut curves = Vec::with_capacity(BLOCK);
        loop {
            let count = (self.parameters)(block);
            if count == 0 {
                return None;
            }
            members(lanes, self.family, block, &mut curves);
            for a24 in &curves[..count.div_ceil(WIDTH * L::LANES)] {
                let mut passed = test(lanes, a24, p + 1, self.trace);
                while passed != 0 {
                    let position = passed.trailing_zeros() as usize;
                    let a24 = lanes.store(a24[position / L::LANES])[position % L::LANES];
                    if (self.accept)(a24) {
                        return Some(a24);
                    }
                    passed &= passed - 1;
                }
            }
        }
    }
}

/// Sets `curves` to (A + 2) / 4 for a block of parameters.
fn members<L: Lanes>(lanes: L, family: Family, block: &[[u64; 2]], curves: &mut Vec<Group<L>>) {
    enter!(lanes, {
        let wide = Wide::<L, WIDTH>::new(lanes);
        let mut fractions = [[[lanes.zero(); WIDTH]; BLOCK]; 2];
        for (side, vectors) in fractions.iter_mut().enumerate() {
            let vectors = vectors.as_flattened_mut().iter_mut();
            for (vector, pairs) in vectors.zip(block.chunks_exact(L::LANES)) {
                *vector = lanes.load(L::Words::from_fn(|lane| pairs[lane][side]));
            }
        }
        let [tops, bottoms] = &mut fractions;
        for (top, bottom) in tops.iter_mut().zip(bottoms.iter_mut()) {
            [*top, *bottom] = family.member(wide, *top, *bottom);
        }
        wide.invert_all(bottoms, curves);
        curves.clear();
        for (&top, &inverse) in tops.iter().zip(bottoms.iter()) {
            curves.push(wide.mul(top, inverse));
        }
    });
}

/// The curves on which `m` P = ±`n` P, as a bit mask.
fn test<L: Lanes>(lanes: L, a24: &Group<L>, m: u64, n: u64) -> u64 {
    let ([x1, z1], [x2, z2]) = (multiple(lanes, a24, m), multiple(lanes, a24, n));
    enter!(lanes, {
        let wide = Wide::new(lanes);
        let cross = wide.accumulate(wide.start(wide.mul(x1, z2)), wide.neg(x2), z1);
        wide.zeros(wide.finish(cross))
    })
}

/// 2 Q, from X + Z and X - Z.
#[inline(always)]
fn double<L: Lanes>(lanes: L, a24: &Group<L>, sum: Group<L>, difference: Group<L>) -> Points<L> {
    let wide = Wide::new(lanes);
    let (plus, minus) = (wide.square(sum), wide.square(difference));
    let gap = wide.sub_for_product(plus, minus);
    let factor = wide.add_for_product(minus, wide.mul(*a24, gap));
    [wide.mul(plus, minus), wide.mul(gap, factor)]
}

/// `n` P for n > 0, by Montgomery's ladder. With x(P) = 2 a step takes nine products.
#[inline(never)]
fn multiple<L: Lanes>(lanes: L, a24: &Group<L>, n: u64) -> Points<L> {
    enter!(lanes, {
        let wide = Wide::new(lanes);
        let one = [lanes.one(); WIDTH];
        let two = wide.add(one, one);
        let mut pair = [[two, one], double(lanes, a24, wide.add(two, one), one)];
        let odd = n >> n.trailing_zeros();
        for position in (0..odd.ilog2()).rev() {
            let bit = (odd >> position & 1) as usize;
            let ([x, z], [other_x, other_z]) = (pair[bit], pair[1 - bit]);
            let (sum, difference) = (wide.add_for_product(x, z), wide.sub_for_product(x, z));
            let left = wide.mul(sum, wide.sub_for_product(other_x, other_z));
            let right = wide.mul(difference, wide.add_for_product(other_x, other_z));
            pair[bit] = double(lanes, a24, sum, difference);
            let half = wide.square(wide.sub_for_product(left, right));
            pair[1 - bit] = [
                wide.square(wide.add_for_product(left, right)),
                wide.add(half, half),
            ];
        }
        let [mut x, mut z] = pair[0];
        for _ in 0..n.trailing_zeros() {
            [x, z] = double(lanes, a24, wide.add(x, z), wide.sub(x, z));
        }
        [x, z]
    })
}
