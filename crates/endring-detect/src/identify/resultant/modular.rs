//! The resultant modulo one prime, by evaluation and interpolation in X.
//!
//! G is monic of degree n = (l + 1) h, and the primes are 1 modulo n. The points are the n-th roots
//! of unity, so interpolation is one product (Bluestein). At each point the polynomials in Y are
//! short, and Euclid's algorithm runs on many points in step, in vector lanes and with no inversion.
//! A point whose remainders drop by more than one degree is done again alone.

use endring_crt::internal::factor_word;
use endring_fp::Fp;
use endring_simd::internal::{
    FAST_LIMIT, Kernel, Lanes, MOST_LANES, MOST_TERMS, Wide, WordArray, dispatch,
};
use itertools::Itertools;
use malachite::base::num::factorization::traits::IsPrime;

/// The primes are just above 2 to this power, where vector arithmetic takes them.
pub(super) const PRIME_BITS: u64 = FAST_LIMIT.ilog2() as u64 - 1;
/// The vectors of points that are taken in step.
const VECTORS: usize = 4;

/// One value for each of the points in step.
type Block<L> = [<L as Lanes>::Vector; VECTORS];

/// The primes that suit an H of this `degree`.
pub fn primes(degree: u64, l: u64) -> impl Iterator<Item = u64> {
    let n = degree * (l + 1);
    let candidates = ((1_u64 << PRIME_BITS).div_ceil(n)..).map(move |k| k * n + 1);
    candidates.filter(u64::is_prime)
}

/// About how many word products [`quotient`] takes.
pub(super) fn products(degree: u64, l: u64) -> f64 {
    let (degree, level) = (degree as f64, l as f64 + 1.0);
    let shorter = degree.min(level);
    degree * level * (degree * level + 2.0 * shorter * shorter + 300.0)
}

/// Res_Y(H(Y), Φ(X, Y)) / H(X)², if the division is exact. `rows` is Φ, of odd level, and `h` is
/// monic.
pub(super) fn quotient(field: &Fp, rows: &[Vec<u64>], h: &[u64]) -> Option<Vec<u64>> {
    let (quotient, remainder) =
        field.poly_divrem(&resultant(field, rows, h), &field.poly_mul(h, h));
    remainder.is_empty().then_some(quotient)
}

/// The product of Φ(X, j) over the roots j of `h`.
pub fn resultant(field: &Fp, rows: &[Vec<u64>], h: &[u64]) -> Vec<u64> {
    let points = roots_of_unity(field, (rows.len() - 1) * (h.len() - 1));
    // Row i is a polynomial in Y, which matters only modulo H. Column k is one in X.
    let width = rows.len().min(h.len() - 1);
    let rows = rows.iter().map(|row| field.poly_rem(row, h)).collect_vec();
    let entry = |row: &Vec<u64>, k: usize| row.get(k).copied().unwrap_or(0);
    let column = |k| rows.iter().map(|row| entry(row, k)).collect_vec();
    let columns = (0..width).map(column).collect_vec();
    let euclid = Euclid {
        h,
        columns: &columns,
        points: &points,
    };
    let [numerators, mut inverses] = dispatch(&[field.p(); MOST_LANES], euclid);
    field.batch_inv(&mut inverses);
    let value = |i: usize| match inverses[i] {
        0 => {
            let at_point = columns.iter().map(|c| field.poly_eval(c, points[i]));
            field.poly_resultant(h, &at_point.collect_vec())
        }
        inverse => field.mul(numerators[i], inverse),
    };
    // At every point, G - X^n is G - 1.
    let values = (0..points.len()).map(|i| field.sub(value(i), 1));
    let mut g = interpolate(field, &points, &values.collect_vec());
    g.push(1);
    g
}

/// The powers 0 to n - 1 of an element of order n, which divides p - 1.
fn roots_of_unity(field: &Fp, n: usize) -> Vec<u64> {
    let (order, factors) = (n as u64, factor_word(n as u64));
    let primitive = |&x: &u64| factors.iter().all(|(q, _)| field.pow(x, order / q) != 1);
    let mut roots = (2..field.p()).map(|x| field.pow(x, (field.p() - 1) / order));
    let root = roots.find(primitive).unwrap_or(1);
    let powers = std::iter::successors(Some(1), |&x| Some(field.mul(x, root)));
    powers.take(n).collect()
}

/// The n coefficients of the polynomial with these `values` at the `points` w^i. Coefficient k is
/// the mean of the values[i] w^(-ik), and -ik = T(i) + T(k) - T(i + k) for T(i) = i (i - 1) / 2.
fn interpolate(field: &Fp, points: &[u64], values: &[u64]) -> Vec<u64> {
    let n = points.len();
    let exponent = |i: usize| i * i.saturating_sub(1) / 2 % n;
    let weighted = (0..n)
        .rev()
        .map(|i| field.mul(values[i], points[exponent(i)]));
    let chirp = (0..2 * n - 1).map(|i| points[(n - exponent(i)) % n]);
    let mut product = field.poly_mul(&weighted.collect_vec(), &chirp.collect_vec());
    product.resize(2 * n - 1, 0);
    let scale = field.inv(n as u64);
    let coefficient = |k| field.mul(field.mul(product[n - 1 + k], points[exponent(k)]), scale);
    (0..n).map(coefficient).collect()
}

/// The numerators and denominators of Res(`h`, b) at the `points`, where b has the values of the
/// `columns` for its coefficients. Either b is one degree below `h`, or it is monic of even degree.
struct Euclid<'a> {
    h: &'a [u64],
    columns: &'a [Vec<u64>],
    points: &'a [u64],
}

impl Kernel for Euclid<'_> {
    type Output = [Vec<u64>; 2];

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        lanes.enter(
            #[inline(always)]
            || self.at_all_points(lanes),
        )
    }
}

impl Euclid<'_> {
    #[inline(always)]
    fn at_all_points<L: Lanes>(&self, lanes: L) -> [Vec<u64>; 2] {
        let wide = Wide::<L, VECTORS>::new(lanes);
        let (zero, one) = ([lanes.zero(); VECTORS], [lanes.one(); VECTORS]);
        let (h, mut columns) = (splat(lanes, self.h), Vec::new());
        for column in self.columns {
            columns.push(splat(lanes, column));
        }
        let mut powers = vec![one; self.columns[0].len()];
        let (mut a, mut b) = (Vec::new(), Vec::new());
        let mut fractions = [Vec::new(), Vec::new()];
        for points in self.points.chunks(VECTORS * L::LANES) {
            let mut x = zero;
            for (vector, points) in x.iter_mut().zip(points.chunks(L::LANES)) {
                *vector = lanes.load(L::Words::from_fn(|lane| *points.get(lane).unwrap_or(&0)));
            }
            for i in 1..powers.len() {
                powers[i] = wide.mul(powers[i - 1], x);
            }
            b.clear();
            for column in &columns {
                b.push(dot(wide, zero, column, &powers));
            }
            a.clone_from(&h);
            if a.len() > b.len() + 1 {
                reduce_by_monic(wide, &mut a, &b);
                std::mem::swap(&mut a, &mut b);
            }
            for (out, block) in fractions.iter_mut().zip(descend(wide, &mut a, &mut b)) {
                for vector in block {
                    out.extend(lanes.store(vector));
                }
            }
        }
        fractions
    }
}

/// Each of the `values` at every point.
#[inline(always)]
fn splat<L: Lanes>(lanes: L, values: &[u64]) -> Vec<Block<L>> {
    let mut blocks = Vec::with_capacity(values.len());
    for &value in values {
        blocks.push([lanes.load(L::Words::from_fn(|_| value)); VECTORS]);
    }
    blocks
}

/// `total` plus the sum of the products of `a` and `b`.
#[inline(always)]
fn dot<L: Lanes>(
    wide: Wide<L, VECTORS>,
    mut total: Block<L>,
    a: &[Block<L>],
    b: &[Block<L>],
) -> Block<L> {
    for (a, b) in a.chunks(MOST_TERMS - 1).zip(b.chunks(MOST_TERMS - 1)) {
        let mut sum = wide.start(total);
        for (&x, &y) in a.iter().zip(b) {
            sum = wide.accumulate(sum, x, y);
        }
        total = wide.finish(sum);
    }
    total
}

/// Replaces `a` by its remainder modulo the monic `b`.
#[inline(always)]
fn reduce_by_monic<L: Lanes>(wide: Wide<L, VECTORS>, a: &mut Vec<Block<L>>, b: &[Block<L>]) {
    let degree = b.len() - 1;
    let mut negated = Vec::with_capacity(degree);
    for &c in b[..degree].iter().rev() {
        negated.push(wide.neg(c));
    }
    // From `degree` on, the entries become those of the quotient.
    for i in (0..a.len() - 1).rev() {
        let first = degree.max(i + 1);
        a[i] = dot(wide, a[i], &a[first..], &negated[first - i - 1..]);
    }
    a.truncate(degree);
}

/// Res(`a`, `b`) as a fraction, where `a` has one entry more than `b`. Both are used up.
///
/// If b has degree n and leads with β, and r is the remainder of β² a, then
/// Res(a, b) = Res(b, r) / β^(2n - 2), whether or not the leading entries vanish.
#[inline(always)]
fn descend<'a, L: Lanes>(
    wide: Wide<L, VECTORS>,
    mut a: &'a mut [Block<L>],
    mut b: &'a mut [Block<L>],
) -> [Block<L>; 2] {
    let [zero, one] = [
        [wide.lanes().zero(); VECTORS],
        [wide.lanes().one(); VECTORS],
    ];
    let (mut leading, mut denominator) = (one, one);
    for n in (1..b.len()).rev() {
        let scale = wide.square(b[n]);
        let linear = wide.neg(wide.mul(a[n + 1], b[n]));
        let constant = wide.sub(wide.mul(a[n + 1], b[n - 1]), wide.mul(a[n], b[n]));
        let mut below = zero;
        for (x, &y) in a[..n].iter_mut().zip(&b[..n]) {
            let sum = wide.accumulate(wide.start(zero), scale, *x);
            let sum = wide.accumulate(sum, constant, y);
            *x = wide.finish(wide.accumulate(sum, linear, below));
            below = y;
        }
        denominator = wide.mul(denominator, leading);
        leading = wide.mul(leading, scale);
        std::mem::swap(&mut a, &mut b);
    }
    [b[0], denominator]
}
