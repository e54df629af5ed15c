//! Lenstra's method of elliptic curves, on Montgomery's form with Suyama's parameters.
//!
//! Stage 1 multiplies a point by every prime power up to B1. Stage 2 finds one more prime up to
//! B2 = 100 B1: that prime is iw ± j for a wheel w, and then the multiples iw and j of the point
//! have one abscissa modulo the factor. A pair (i, j) costs one product, and may serve two primes.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Gcd, Pow};
use malachite::base::num::factorization::traits::Primes;
use malachite::base::num::logic::traits::BitIterable;

use crate::ring::{ModularRing, RingTask, with_ring};
use crate::tree::product;

/// B1, and the curves that find a factor of 10, 15, ..., 40 digits with a chance of about 1 - 1/e.
const LEVELS: [(u64, u64); 7] = [
    (300, 10),
    (2000, 25),
    (11_000, 90),
    (50_000, 300),
    (250_000, 700),
    (1_000_000, 1800),
    (3_000_000, 5100),
];
/// The size of the factors that the last level is for.
pub(super) const MOST_DIGITS: u32 = 40;
/// B2 over B1.
const SECOND_STAGE: u64 = 100;
/// The curves of the last level that is run are repeated this often, for a chance near 0.86.
const REPEATS: u64 = 2;
/// Products for each unit of B1: 1.44 ladder steps of 10, and about 6 in stage 2.
const PRODUCTS_PER_BOUND: f64 = 20.5;
/// Ladder steps between two looks at the observer.
const STEPS_PER_LOOK: usize = 1 << 14;

/// B1 for each curve of a search for factors of so many `digits`, in the order they are tried.
pub(super) fn schedule(digits: u32) -> Vec<u64> {
    let mut bounds = Vec::new();
    for (size, (bound, curves)) in (10..).step_by(5).zip(LEVELS) {
        // A level is entered by fifths, and repeated until the next one takes over.
        let fifths = u64::from((digits + 5).saturating_sub(size).min(5));
        let repeats = if digits < size + 5 { REPEATS } else { 1 };
        bounds.extend((0..curves * repeats * fifths * fifths / 25).map(|_| bound));
    }
    bounds
}

/// The modular products of one curve.
pub(super) fn products(bound: u64) -> f64 {
    PRODUCTS_PER_BOUND * bound as f64
}

/// The first curve of `bounds`, from the one at `start`, that splits the odd composite `n`: its
/// index and the factor.
pub(super) fn split(
    n: &Natural,
    bounds: &[u64],
    start: usize,
    context: &Context,
) -> Result<Option<(usize, Natural)>> {
    let task = Search {
        bounds,
        start,
        context,
    };
    with_ring(n, task)
}

struct Search<'a> {
    bounds: &'a [u64],
    start: usize,
    context: &'a Context,
}

impl RingTask for Search<'_> {
    type Output = Result<Option<(usize, Natural)>>;

    fn run<R: ModularRing>(self, ring: &R) -> Self::Output {
        let attempt = |stages: &Stages, index: usize| {
            let multiple = stages.run(ring, index as u64 + 6, self.context)?;
            let factor = multiple.gcd(ring.modulus());
            Ok((factor != 1_u32 && factor != *ring.modulus()).then_some((index, factor)))
        };
        first_success(&self, &attempt)
    }
}

/// What one curve finds.
type Attempt<'a> = dyn Fn(&Stages, usize) -> Result<Option<(usize, Natural)>> + Sync + 'a;

fn first_success(search: &Search, attempt: &Attempt) -> Result<Option<(usize, Natural)>> {
    let bounds = &search.bounds[search.start..];
    let phase = search.context.phase("factoring", bounds.iter().sum());
    let mut next = search.start;
    for level in bounds.chunk_by(|a, b| a == b) {
        let stages = Stages::new(level[0]);
        for round in level.chunks(rayon::current_num_threads()) {
            let found = parallel::find_first(round.len(), |i| attempt(&stages, next + i))?;
            if found.is_some() {
                return Ok(found);
            }
            next += round.len();
            phase.advance(round.iter().sum())?;
        }
    }
    Ok(None)
}

/// What the curves with one B1 share.
struct Stages {
    multiplier: Natural,
    wheel: u64,
    /// The j below half the wheel that are prime to it.
    spokes: Vec<u64>,
    /// For i = 1, 2, ..., the positions of the j for which iw + j or iw - j is a prime of stage 2.
    pairs: Vec<Vec<u8>>,
}

impl Stages {
    fn new(bound: u64) -> Self {
        let wheel: u64 = if bound < 5000 { 210 } else { 2310 };
        let spokes: Vec<u64> = (1..wheel / 2).filter(|j| j.gcd(wheel) == 1).collect();
        let mut powers = Vec::new();
        let mut pairs = vec![Vec::new(); (SECOND_STAGE * bound / wheel + 1) as usize];
        for p in u64::primes_less_than(&(SECOND_STAGE * bound)) {
            let i = (p + wheel / 2) / wheel;
            if p <= bound {
                powers.push(p.pow(bound.ilog(p)));
            } else if let Ok(position) = spokes.binary_search(&p.abs_diff(i * wheel)) {
                pairs[i as usize - 1].push(position as u8);
            }
        }
        for row in &mut pairs {
            row.sort_unstable();
            row.dedup();
        }
        Self {
            multiplier: product(&powers),
            wheel,
            spokes,
            pairs,
        }
    }

    /// A multiple of each prime factor modulo which the curve of `sigma` has a smooth order.
    fn run<R: ModularRing>(&self, ring: &R, sigma: u64, context: &Context) -> Result<Natural> {
        let (u, v) = (Natural::from(sigma * sigma - 5), Natural::from(4 * sigma));
        let (u_cubed, v_cubed) = ((&u).pow(3), (&v).pow(3));
        // (A + 2)/4 = (v - u)³ (3u + v) / (16 u³ v), and the point has x = u³/v³. Here u > v.
        let top = (&u - &v).pow(3) * (Natural::from(3_u32) * &u + &v);
        let mut inverses = [(&u_cubed * v) << 4_u32, v_cubed].map(|x| ring.element(&x));
        if let Err(multiple) = ring.invert_all(&mut inverses) {
            return Ok(multiple);
        }
        let zero = ring.element(&Natural::from(0_u32));
        let curve = Curve {
            ring,
            quarter: ring.mul(&ring.sub(&zero, &ring.element(&top)), &inverses[0]),
        };
        let start = ring.mul(&ring.element(&u_cubed), &inverses[1]);
        let point = curve.times(&start, &self.multiplier, context)?;
        let x = match curve.abscissas(&[point]) {
            Ok(mut x) => x.remove(0),
            Err(multiple) => return Ok(multiple),
        };

        let point = curve.times(&x, &Natural::from(1_u32), context)?;
        let twice = curve.double(&point);
        let odd = curve.progression([point.clone(), point], &twice);
        let odd: Vec<_> = odd.take(self.wheel as usize / 4 + 1).collect();
        let mut points: Vec<_> =
            (self.spokes.iter().map(|&j| odd[j as usize / 2].clone())).collect();
        let stride = curve.times(&x, &self.wheel.into(), context)?;
        points.push(stride.clone());
        let giants = curve.progression([stride.clone(), curve.double(&stride)], &stride);
        points.extend(giants.take(self.pairs.len() - 1));
        let abscissas = match curve.abscissas(&points) {
            Ok(abscissas) => abscissas,
            Err(multiple) => return Ok(multiple),
        };
        let (babies, giants) = abscissas.split_at(self.spokes.len());
        let mut total = ring.element(&Natural::from(1_u32));
        for (giant, row) in giants.iter().zip(&self.pairs) {
            context.check_cancelled()?;
            for &position in row {
                total = ring.mul(&total, &ring.sub(giant, &babies[usize::from(position)]));
            }
        }
        Ok(ring.lift(&total))
    }
}

/// X and Z.
type Point<R> = [<R as ModularRing>::Element; 2];

/// By² = x³ + Ax² + x, up to sign.
struct Curve<'a, R: ModularRing> {
    ring: &'a R,
    /// (A + 2)/4.
    quarter: R::Element,
}

impl<R: ModularRing> Curve<'_, R> {
    /// X + Z and X - Z.
    fn turned(&self, [x, z]: &Point<R>) -> Point<R> {
        [self.ring.add(x, z), self.ring.sub(x, z)]
    }

    fn squared(&self, pair: Point<R>) -> Point<R> {
        pair.map(|x| self.ring.mul(&x, &x))
    }

    fn double(&self, point: &Point<R>) -> Point<R> {
        let (ring, [plus, minus]) = (self.ring, self.squared(self.turned(point)));
        let gap = ring.sub(&plus, &minus);
        let z = ring.add(&minus, &ring.mul(&self.quarter, &gap));
        [ring.mul(&plus, &minus), ring.mul(&gap, &z)]
    }

    /// P + Q, but for the factors Z and X of P - Q.
    fn unscaled_sum(&self, p: &Point<R>, q: &Point<R>) -> Point<R> {
        let (ring, p, q) = (self.ring, self.turned(p), self.turned(q));
        self.squared(self.turned(&[ring.mul(&p[1], &q[0]), ring.mul(&p[0], &q[1])]))
    }

    /// Montgomery's ladder, for `n > 0` and the point with abscissa `x`.
    fn times(&self, x: &R::Element, n: &Natural, context: &Context) -> Result<Point<R>> {
        let point = [x.clone(), self.ring.element(&Natural::from(1_u32))];
        let mut pair = [point.clone(), self.double(&point)];
        for (step, bit) in n.bits().rev().skip(1).enumerate() {
            if step % STEPS_PER_LOOK == 0 {
                context.check_cancelled()?;
            }
            let [sum_x, sum_z] = self.unscaled_sum(&pair[0], &pair[1]);
            pair[usize::from(bit)] = self.double(&pair[usize::from(bit)]);
            pair[usize::from(!bit)] = [sum_x, self.ring.mul(&sum_z, x)];
        }
        let [low, _] = pair;
        Ok(low)
    }

    /// P, P + S, P + 2S, ..., from the pair of P - S and P.
    fn progression(&self, pair: [Point<R>; 2], step: &Point<R>) -> impl Iterator<Item = Point<R>> {
        let next = move |[before, last]: &[Point<R>; 2]| {
            let [x, z] = self.unscaled_sum(last, step);
            let sum = [self.ring.mul(&x, &before[1]), self.ring.mul(&z, &before[0])];
            Some([last.clone(), sum])
        };
        std::iter::successors(Some(pair), next).map(|[_, last]| last)
    }

    /// X/Z of each point, or the product of all Z if that is no unit.
    fn abscissas(&self, points: &[Point<R>]) -> std::result::Result<Vec<R::Element>, Natural> {
        let mut inverses: Vec<_> = points.iter().map(|[_, z]| z.clone()).collect();
        self.ring.invert_all(&mut inverses)?;
        let quotient = |([x, _], inverse): (&Point<R>, R::Element)| self.ring.mul(x, &inverse);
        Ok(points.iter().zip(inverses).map(quotient).collect())
    }
}

#[cfg(test)]
mod tests {
    use malachite::base::num::arithmetic::traits::{DivisibleBy, JacobiSymbol, ModInverse};

    use super::*;
    use crate::ring::Montgomery;
    use crate::word::factor_word;

    /// The order of the group that holds Suyama's point, by counting.
    fn group_order(sigma: u64, p: u64) -> u64 {
        let (u, v) = (sigma * sigma - 5, 4 * sigma);
        let cube = |x: u64| x * x % p * x % p;
        let over = |x: u64, y: u64| x % p * (y % p).mod_inverse(p).unwrap() % p;
        let a = (over(cube(v + p - u) * (3 * u + v), 4 * cube(u) * v) + p - 2) % p;
        let symbol = |x: u64| i64::from((((x + a) * x + 1) % p * x % p).jacobi_symbol(p));
        let sum: i64 = (0..p).map(symbol).sum();
        (p as i64 + 1 + symbol(over(cube(u), cube(v))) * sum) as u64
    }

    #[test]
    fn a_curve_finds_the_prime_whenever_its_order_is_smooth() {
        let (p, stages) = (100_003_u64, Stages::new(300));
        let ring = Montgomery::<2>::new(&(Natural::from(p) * Natural::from(u64::MAX - 58)));
        let mut by_second_stage = 0;
        for sigma in 6..30 {
            let order = group_order(sigma, p);
            assert_eq!(order % 12, 0);
            let large: Vec<_> = (factor_word(order).into_iter())
                .filter(|&(l, e)| l.pow(e) > 300)
                .collect();
            if let [] | [(_, 1)] = large[..] {
                let multiple = stages.run(&ring, sigma, &Context::new()).unwrap();
                assert!(multiple.divisible_by(Natural::from(p)), "{sigma}");
                by_second_stage += large.len();
            }
        }
        assert!(by_second_stage > 5);
    }

    #[test]
    fn more_digits_never_mean_less_work() {
        let work = |digits| schedule(digits).iter().sum::<u64>();
        assert_eq!(work(0), 0);
        assert!((10..MOST_DIGITS).all(|digits| work(digits) < work(digits + 1)));
    }
}
