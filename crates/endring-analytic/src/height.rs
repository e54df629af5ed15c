//! A proved bound on the height of a class polynomial, from its roots in doubles.
//!
//! By Cauchy's formula no coefficient of P exceeds the largest |P(z)| on the unit circle. On an arc
//! within δ of the point c, that is at most ∏ (|c − x| + δ) over the roots x. P is real, so arcs that
//! cover the upper half circle suffice. The arc with the largest bound is halved until that bound is
//! near a value of |P|. The simpler ∏ (1 + |x|) would cost most of a bit for each root, which is as
//! much as the whole height of Weber's polynomials.

use std::collections::BinaryHeap;
use std::f64::consts::PI;
use std::hint::select_unpredictable;

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_simd::internal::{MOST_LANES, vectorize};

use crate::function::Share;
use crate::number::{DoubleBall, Number, ROUND_UP, log2_above, power_of_2};

/// Logarithms are added exactly, as integers in units of 1/UNIT, each rounded up.
const UNIT: f64 = 65_536.0;

/// A root beyond 2^FAR_BITS is bounded by its size alone, and one below 2^-FAR_BITS is moved to 0.
const FAR_BITS: i64 = 24;

/// The product of this many factors, each between 2^-24 and 2^26, is a normal double.
const CHUNK: usize = 32;

/// The blocks of one parallel task.
const GRAIN: usize = 128;

/// The half circle starts as this many arcs.
const FIRST_ARCS: i64 = 8;

/// No arc is shorter than the half circle over this.
const FINEST_ARCS: i64 = 1 << 20;

/// The most arcs that are halved.
const MOST_SPLITS: usize = 300;

/// The bound is good enough within this many bits of a value, and one more for each 1024 roots.
const TOLERANCE_BITS: usize = 16;

fn units(bits: f64) -> i64 {
    (bits * UNIT).ceil() as i64
}

fn whole_bits(units: i64) -> u64 {
    (units.max(0) as u64).div_ceil(UNIT as u64)
}

/// An upper bound on log2 (1 + 2^`bits`).
fn log2_one_plus(bits: f64) -> i64 {
    let excess = log2_above((1.0 + power_of_2(-(bits.abs() as i64))) * ROUND_UP);
    units(bits.max(0.0)) + units(excess)
}

/// A disc that holds a root.
#[derive(Clone, Copy)]
struct Disc {
    re: f64,
    im: f64,
    radius: f64,
}

/// Chunks of discs side by side, so that the compiler gives each a lane.
struct Block {
    /// The real parts, the imaginary parts and the radii. A radius is negative where there is no disc.
    rows: [[[f64; MOST_LANES]; 3]; CHUNK],
    chunks: usize,
}

impl Block {
    fn new(discs: &[Disc]) -> Self {
        let mut rows = [[[-1.0; MOST_LANES]; 3]; CHUNK];
        for (at, disc) in discs.iter().enumerate() {
            let ([re, im, radius], lane) = (&mut rows[at % CHUNK], at / CHUNK);
            (re[lane], im[lane], radius[lane]) = (disc.re, disc.im, disc.radius);
        }
        let chunks = discs.len().div_ceil(CHUNK);
        Self { rows, chunks }
    }

    /// For each chunk, the product of the greatest distances from `centre` to its discs, with each
    /// of the `reaches` added. The order of the operations is the same on every processor.
    fn products(&self, centre: &DoubleBall, reaches: [f64; 2]) -> [[f64; MOST_LANES]; 2] {
        vectorize!(_simd => {
            let (mut products, x, y) = ([[1.0; MOST_LANES]; 2], centre.re, centre.im);
            for &[re, im, radius] in &self.rows {
                let mut distances = [0.0; MOST_LANES];
                for lane in 0..MOST_LANES {
                    let (x, y) = (x - re[lane], y - im[lane]);
                    distances[lane] = (x * x + y * y).sqrt() + radius[lane];
                }
                for (products, reach) in products.iter_mut().zip(reaches) {
                    for lane in 0..MOST_LANES {
                        let factor = distances[lane] + reach;
                        products[lane] *= select_unpredictable(radius[lane] < 0.0, 1.0, factor);
                    }
                }
            }
            products
        })
    }
}

/// The `index`-th of `count` equal arcs of the upper half circle.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Arc {
    /// Bounds log2 of the product of the distances from any point of the arc to the discs.
    bound: i64,
    /// About that logarithm at the middle of the arc.
    value: i64,
    index: i64,
    count: i64,
}

impl Arc {
    fn new(index: i64, count: i64, blocks: &[Block]) -> Self {
        let centre = DoubleBall::turn(2 * index + 1, 4 * count);
        let reach = (PI / (2 * count) as f64 + centre.radius) * ROUND_UP;
        let logarithms = parallel::map(blocks, GRAIN, |block| {
            let products = block.products(&centre, [reach, power_of_2(-FAR_BITS)]);
            let log = |product: &f64| units(log2_above(product * ROUND_UP));
            products.map(|all| all[..block.chunks].iter().map(log).sum::<i64>())
        });
        let [bound, value] = [0, 1].map(|k| logarithms.iter().map(|pair| pair[k]).sum());
        Self {
            bound,
            value,
            index,
            count,
        }
    }
}

/// Bits that bound the real polynomial with these roots on the unit circle, and so its coefficients.
pub(crate) fn bound_on_circle<'a>(
    roots: impl Iterator<Item = (&'a DoubleBall, Share)>,
    context: &Context,
) -> Result<u64> {
    let (mut far, mut discs) = (0, Vec::new());
    for (root, share) in roots {
        let (bits, copies) = (root.log2_bound(), share.multiplicity());
        let (re, im, radius) = if bits > FAR_BITS as f64 {
            far += log2_one_plus(bits) * i64::from(copies);
            continue;
        } else if bits < -FAR_BITS as f64 {
            (0.0, 0.0, power_of_2(-FAR_BITS))
        } else {
            let scale = power_of_2(root.exponent);
            (root.re * scale, root.im * scale, root.radius * scale)
        };
        let pair = [im, -im].map(|im| Disc { re, im, radius });
        discs.extend(&pair[..copies as usize]);
    }
    let tolerance = units((TOLERANCE_BITS + discs.len() / 1024) as f64);
    let blocks = Vec::from_iter(discs.chunks(CHUNK * MOST_LANES).map(Block::new));
    drop(discs);
    let first = (0..FIRST_ARCS).map(|index| Arc::new(index, FIRST_ARCS, &blocks));
    let mut arcs: BinaryHeap<Arc> = first.collect();
    // The arcs always cover the half circle, so the largest bound holds whenever this stops.
    for _ in 0..MOST_SPLITS {
        context.check_cancelled()?;
        let loose = |arc: &&Arc| arc.bound - arc.value > tolerance && arc.count < FINEST_ARCS;
        let Some(&Arc { index, count, .. }) = arcs.peek().filter(loose) else {
            break;
        };
        arcs.pop();
        arcs.extend([0, 1].map(|half| Arc::new(2 * index + half, 2 * count, &blocks)));
    }
    Ok(whole_bits(far + arcs.peek().map_or(0, |arc| arc.bound)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bound(roots: &[DoubleBall], share: Share) -> u64 {
        bound_on_circle(roots.iter().map(|root| (root, share)), &Context::new()).unwrap()
    }

    #[test]
    fn a_peak_between_the_samples_is_bounded_closely() {
        // |z² − 2 cos θ z + 1| is largest at z = −1, the end of the last arc. For θ = π/3 it is 3.
        let roots = vec![DoubleBall::turn(1, 6); 5000];
        let exact = 5000.0 * 3_f64.log2();
        assert!((exact..exact + 30.0).contains(&(bound(&roots, Share::Pair) as f64)));
        // (z − 1)ⁿ (z + 1)ⁿ peaks at z = i, where two arcs meet.
        let roots = [1, -1].map(DoubleBall::integer).repeat(3000);
        assert!((3000..3030).contains(&bound(&roots, Share::Real)));
    }

    #[test]
    fn far_roots_count_by_their_size() {
        let roots = [-100_000, -30, 30, 100_000].map(|bits| DoubleBall::integer(1).shift(bits));
        assert!((100_030..100_033).contains(&bound(&roots, Share::Real)));
    }
}
