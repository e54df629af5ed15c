//! Sums of products with one reduction: the kernel under schoolbook products and matrix products.

use crate::backend::Simd;
use crate::lanes::Lanes;
use crate::moduli::Moduli;
use crate::modulus::Modulus;
use crate::vectorize;

/// The columns that are summed side by side, which hides the latency of a sum.
pub const WIDTH: usize = 16;
/// The doubles of a panel of a matrix product, which should stay in the first cache.
pub const PANEL_SIZE: usize = 2048;

/// The sums of up to [`WIDTH`] columns.
type Sums<S> = [<Moduli<S> as Lanes>::Sum; WIDTH / 2];

/// Adds to column c the sum of `weights[t] * data[start + t * stride + c]`. With `BY_LANE` each weight
/// is a vector.
#[inline(always)]
fn accumulate<S: Simd, const BY_LANE: bool>(
    m: Moduli<S>,
    weights: &[f64],
    data: &[f64],
    (start, stride): (&mut usize, isize),
    sums: &mut Sums<S>,
) {
    let (step, width) = shape::<S, BY_LANE>();
    for weight in weights.chunks_exact(step) {
        let weight = if BY_LANE {
            m.simd.load(weight)
        } else {
            m.splat(weight[0])
        };
        let row = &data[*start..][..width];
        for k in 0..width / S::LANES {
            sums[k] = m.accumulate(sums[k], weight, m.simd.load(&row[k * S::LANES..]));
        }
        *start = start.wrapping_add_signed(stride);
    }
}

/// The same for the columns of `out`, modulo `modulus`. All values are centred.
#[inline(always)]
fn add_sums<S: Simd, const BY_LANE: bool>(
    (simd, modulus): (S, Modulus),
    weights: &[f64],
    data: &[f64],
    (mut start, stride): (usize, isize),
    out: &mut [f64],
) {
    let (m, (step, width)) = (modulus.on(simd), shape::<S, BY_LANE>());
    let (vectors, out) = (width / S::LANES, &mut out[..width]);
    for weights in weights.chunks(step * modulus.terms()) {
        let mut sums = [m.start(m.zero()); WIDTH / 2];
        for k in 0..vectors {
            sums[k] = m.start(simd.load(&out[k * S::LANES..]));
        }
        accumulate::<S, BY_LANE>(m, weights, data, (&mut start, stride), &mut sums);
        for k in 0..vectors {
            simd.store(m.total(sums[k]), &mut out[k * S::LANES..]);
        }
    }
}

/// The doubles of one coefficient, and of those that are summed side by side.
#[inline(always)]
fn shape<S: Simd, const BY_LANE: bool>() -> (usize, usize) {
    let step = if BY_LANE { S::LANES } else { 1 };
    (step, if BY_LANE { 4 * step } else { WIDTH })
}

/// Adds to `out` the product of the polynomials `short` and `padded`. The second has [`WIDTH`] zero
/// coefficients before and after it, and `out` has a multiple of so many. With `BY_LANE` there is a
/// polynomial in each lane, and four coefficients take the place of `WIDTH`.
#[inline(always)]
pub fn add_product<S: Simd, const BY_LANE: bool>(
    ring: (S, Modulus),
    short: &[f64],
    padded: &[f64],
    out: &mut [f64],
) {
    let (step, width) = shape::<S, BY_LANE>();
    let long = (padded.len() - 2 * width) / step;
    for (i, out) in out.chunks_exact_mut(width).enumerate() {
        let degree = i * width / step;
        let to = (short.len() / step).min(degree + width / step);
        let from = (degree + 1).saturating_sub(long).min(to);
        let rows = (width + degree * step - from * step, -(step as isize));
        add_sums::<S, BY_LANE>(ring, &short[from * step..to * step], padded, rows, out);
    }
}

/// The coefficients from degree `first` on of such a product over Z, each as the sum of a multiple of
/// 2^41 in `highs` and of an integer below 2^52 in `lows`. A coefficient has at most 2000 terms, each
/// below 2^81 in size.
pub fn exact_columns(short: &[f64], padded: &[f64], first: usize, [highs, lows]: [&mut [f64]; 2]) {
    vectorize!(simd => {
        let (m, lanes) = (Modulus(3).on(simd).for_products(81).0, simd.lanes());
        let places = highs.chunks_exact_mut(WIDTH).zip(lows.chunks_exact_mut(WIDTH));
        for (degree, (highs, lows)) in (first..).step_by(WIDTH).zip(places) {
            let (to, empty) = (short.len().min(degree + WIDTH), m.start(m.zero()));
            let from = (degree + 1 + 2 * WIDTH).saturating_sub(padded.len()).min(to);
            let (mut start, mut sums) = (WIDTH + degree - from, [empty; WIDTH / 2]);
            accumulate::<_, false>(m, &short[from..to], padded, (&mut start, -1), &mut sums);
            for k in 0..WIDTH / lanes {
                simd.store(simd.sub(sums[k].0, empty.0), &mut highs[k * lanes..]);
                simd.store(sums[k].1, &mut lows[k * lanes..]);
            }
        }
    });
}

impl Modulus {
    /// Adds to `out`, of a length divisible by [`WIDTH`], the combination with these weights of
    /// the rows that start `stride` apart in `data`.
    pub fn add_rows(self, weights: &[f64], data: &[f64], stride: usize, out: &mut [f64]) {
        vectorize!(simd => for (i, out) in out.chunks_exact_mut(WIDTH).enumerate() {
            add_sums::<_, false>((simd, self), weights, data, (i * WIDTH, stride as isize), out);
        });
    }

    /// [`add_product`] for one polynomial.
    pub fn add_product(self, short: &[f64], padded: &[f64], out: &mut [f64]) {
        vectorize!(simd => add_product::<_, false>((simd, self), short, padded, out));
    }
}
