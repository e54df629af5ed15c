//! Families of Montgomery curves, and how many members have a given trace.
//!
//! A Montgomery curve is a point of X₀(4): a path of two 2-isogenies. A family starts from one of the
//! lines X₀(4), X₀(8) and X₀(12), and keeps the parameters on which two or three modular units have
//! given quadratic characters. These say whether the path can be extended at its start, whether it
//! can at its end, and whether Frobenius acts on the subgroup as ±1. So a family is a twist of a
//! modular curve of index up to 192, whose genus does not matter. For p = 1 mod 3 a cubic character
//! can triple that index: j is a cube exactly if Frobenius has an order prime to 3 on the 3-torsion.
//!
//! Cyclic subgroups with a given eigenvalue are counted by the local factors of the Eichler–Selberg
//! trace formula, so the chance that a member has the wanted trace is known before the search starts.

use endring_crt::internal::factor_word;
use endring_qform::Discriminant;
use endring_simd::internal::{Lanes, Wide};
use itertools::iproduct;

/// A family of Montgomery curves with a rational parameter r.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    line: Line,
    /// Whether each unit of the line is a square.
    pub(super) squares: [bool; 3],
    /// Whether j is a cube, if p = 1 mod 3 and the family prescribes it.
    pub(super) cube: Option<bool>,
}

/// X₀(N), on which (A + 2) / 4 is r, r² and 16 r / ((r + 3) (r - 1)³) for N = 4, 8 and 12.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Line {
    Four = 4,
    Eight = 8,
    Twelve = 12,
}

/// The function ±∏ (r + shift).
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub negated: bool,
    pub shifts: &'static [isize],
}

impl Unit {
    /// No shift is larger than this in size.
    pub(super) const REACH: usize = 3;

    const fn new(negated: bool, shifts: &'static [isize]) -> Self {
        Self { negated, shifts }
    }
}

impl Family {
    /// The yields of all families depend on the trace only modulo this number.
    pub const TRACE_PERIOD: u64 = 48;

    pub(super) fn all() -> impl Iterator<Item = Self> {
        let signs = [true, false];
        let (cubes, lines) = (
            [Some(true), Some(false), None],
            [Line::Four, Line::Eight, Line::Twelve],
        );
        iproduct!(cubes, lines, signs, signs, signs)
            .filter(|&(_, line, .., eigenvalue)| eigenvalue || line != Line::Four)
            .map(|(cube, line, start, end, eigenvalue)| Self {
                line,
                squares: [start, end, eigenvalue],
                cube,
            })
    }

    /// The parameters of the line for each that belongs to the family.
    pub(super) fn selectivity(self) -> f64 {
        f64::from(1 << self.units().len())
            * self.cube.map_or(1.0, |cube| if cube { 3.0 } else { 1.5 })
    }

    /// A constant c and the shifts for which c ∏ (r + shift) is a cube exactly if j is. Up to cubes it
    /// is A² - 4, over 4.
    pub(super) fn cubic_unit(self) -> (usize, &'static [isize]) {
        match self.line {
            Line::Four => (4, &[0, -1]),
            Line::Eight => (4, &[0, 0, 1, -1]),
            Line::Twelve => (1, &[0, 3, -3]),
        }
    }

    /// The units for the start, the end and the eigenvalue, which is always ±1 modulo 4.
    pub(super) fn units(self) -> &'static [Unit] {
        const FOUR: [Unit; 2] = [Unit::new(false, &[0, -1]), Unit::new(false, &[0])];
        const EIGHT: [Unit; 3] = [
            Unit::new(false, &[1, -1]),
            Unit::new(true, &[0]),
            Unit::new(false, &[0, -1]),
        ];
        const TWELVE: [Unit; 3] = [
            Unit::new(true, &[0, 1, -3]),
            Unit::new(false, &[0, -1, 3]),
            Unit::new(false, &[0]),
        ];
        match self.line {
            Line::Four => &FOUR,
            Line::Eight => &EIGHT,
            Line::Twelve => &TWELVE,
        }
    }

    /// (A + 2) / 4 for r = `a` / `b`, as a reduced numerator and denominator.
    #[inline(always)]
    pub(super) fn member<L: Lanes, const K: usize>(
        self,
        wide: Wide<L, K>,
        a: [L::Vector; K],
        b: [L::Vector; K],
    ) -> [[L::Vector; K]; 2] {
        match self.line {
            Line::Four => [a, b],
            Line::Eight => [wide.square(a), wide.square(b)],
            Line::Twelve => {
                let (less, twice) = (wide.sub(a, b), wide.add(b, b));
                let fourfold = wide.add(twice, twice);
                [
                    wide.mul(wide.square(fourfold), wide.mul(a, b)),
                    wide.mul(wide.square(less), wide.mul(less, wide.add(less, fourfold))),
                ]
            }
        }
    }
}

/// The isogeny classes whose Frobenius has discriminant v² D, over all primes p = (t² - v² D) / 4.
#[derive(Clone, Debug)]
pub struct IsogenyClasses {
    /// For N = 4, 8, 16, 32 and each y modulo N, the local number of cyclic subgroups of order N with
    /// the eigenvalue t/2 + y.
    at_2: [Vec<f64>; 4],
    /// The same for N = 3: on the floor of the volcano, and above it.
    at_3: [Vec<f64>; 2],
    /// The local numbers of curves at 3, likewise, and at all larger primes.
    curves_at_3: [f64; 2],
    curves_elsewhere: f64,
    /// p - (t/2)² modulo 3.
    quarter_mod_3: u64,
}

/// The levels of the l-volcano: the height of each, and the number of curves on it for each curve
/// with the order of discriminant D.
fn levels(d: Discriminant, conductor: u64, v: u64, l: u64) -> Vec<(u32, f64)> {
    let (above, below) = (valuation(conductor, l), valuation(v, l));
    let fundamental = Discriminant::new(d.get() / (conductor * conductor) as i64).unwrap_or(d);
    let first = l as f64 - f64::from(fundamental.kronecker(l));
    let size = |level: u32| match level {
        0 => 1.0,
        _ => first * (l as f64).powi(level as i32 - 1),
    };
    let depth = above + below;
    (0..=depth)
        .map(|level| (depth - level, size(level) / size(above)))
        .collect()
}

/// The exponent of the prime `l` in `n` > 0.
pub fn valuation(n: u64, l: u64) -> u32 {
    let quotients = std::iter::successors(Some(n), |&n| Some(n / l));
    quotients
        .take_while(|&n| n > 0 && n.is_multiple_of(l))
        .count() as u32
}

impl IsogenyClasses {
    /// For the order of discriminant `d`, with the given `conductor`, and 4 dividing v² D.
    pub fn new(d: Discriminant, conductor: u64, v: u64) -> Self {
        let quarter = u128::from(v).pow(2) * u128::from(d.size()) / 4;
        let local = |levels: &[(u32, f64)], l: u64, k: u32| {
            let quarter = (quarter % u128::from(l.pow(2 * k))) as u64;
            let index = |k: u32| if k == 0 { 1 } else { (l + 1) * l.pow(k - 1) };
            let count = |y: u64| {
                let on_level = |&(height, curves): &(u32, f64)| {
                    let scalar = height.min(k);
                    let is_root = (y * y + quarter).is_multiple_of(l.pow(k + scalar));
                    f64::from(is_root) * curves * (index(k) / index(k - scalar)) as f64
                };
                levels.iter().map(on_level).sum()
            };
            (0..l.pow(k)).map(count).collect()
        };
        let curves = |levels: &[(u32, f64)]| levels.iter().map(|level| level.1).sum::<f64>();
        let [at_2, at_3] = [2, 3].map(|l| levels(d, conductor, v, l));
        let (above, floor) = at_3.split_at(at_3.len() - 1);
        let larger = factor_word(v).into_iter().filter(|&(l, _)| l > 3);
        Self {
            at_2: [2, 3, 4, 5].map(|k| local(&at_2, 2, k)),
            at_3: [floor, above].map(|levels| local(levels, 3, 1)),
            curves_at_3: [floor, above].map(curves),
            curves_elsewhere: larger
                .map(|(l, _)| curves(&levels(d, conductor, v, l)))
                .product(),
            quarter_mod_3: (quarter % 3) as u64,
        }
    }

    /// The paths of `length` 2-isogenies with the eigenvalue t/2 + `y` that can, or cannot, be
    /// extended at their `start` and their `end`. A vertex off the floor has two ways on.
    fn paths(&self, length: u32, y: u64, start: bool, end: bool) -> f64 {
        let modulus = 1 << length;
        let longer = |extra: u32| {
            let table = &self.at_2[(length + extra - 2) as usize];
            table[y as usize % modulus..]
                .iter()
                .step_by(modulus)
                .sum::<f64>()
                / f64::from(1 << extra)
        };
        match (start, end) {
            (true, true) => longer(2),
            (false, false) => longer(0) - 2.0 * longer(1) + longer(2),
            _ => longer(1) - longer(2),
        }
    }

    /// p / h(D) times the share of the members of `family` that have the even `trace`, up to sign.
    /// Larger orders are not counted at the primes above 3 that divide only the conductor.
    pub(super) fn yield_of(&self, family: Family, trace: u64) -> f64 {
        let (level, [start, end, is_sign]) = (family.line as u64, family.squares);
        if family.cube.is_some() && ((trace / 2 % 3).pow(2) + self.quarter_mod_3) % 3 != 1 {
            return 0.0;
        }
        // On the 3-torsion, Frobenius has the order 4 if 3 divides t, and is scalar above the floor.
        let is_kept = |&part: &usize| family.cube != Some(part == 0 && !trace.is_multiple_of(3));
        let count = |eigenvalue: u64| {
            let y = eigenvalue + level - trace / 2 % level;
            let at_3 = |part: usize| match family.line {
                Line::Twelve => self.at_3[part][y as usize % 3],
                _ => self.curves_at_3[part],
            };
            (0..2).filter(is_kept).map(at_3).sum::<f64>()
                * self.paths(level.trailing_zeros(), y, start, end)
        };
        let eigenvalues = if is_sign {
            [1, level - 1]
        } else {
            [level / 2 - 1, level / 2 + 1]
        };
        family.selectivity()
            * self.curves_elsewhere
            * (count(eigenvalues[0]) + count(eigenvalues[1]))
    }

    /// The family in which curves of the even `trace` are most frequent, and its yield: a search
    /// tests p / (h(D) yield) curves on average. There is none unless 4 divides the order.
    pub fn best_family(&self, trace: u64) -> Option<(Family, f64)> {
        let yields = Family::all().map(|family| (family, self.yield_of(family, trace)));
        yields
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|best| best.1 > 0.0)
    }
}
