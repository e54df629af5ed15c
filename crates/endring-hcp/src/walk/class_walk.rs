//! The choice of ideals for a walk, which depends on the order and the invariant but not on p.

use endring_core::{Context, Error, Result};
use endring_invariant::Invariant;
use endring_modpoly::internal::{has_level, phi, phi_seconds};
use endring_qform::{Discriminant, Form, Presentation};
use itertools::{Itertools, iproduct};
use malachite::base::num::factorization::traits::{IsPrime, Primes};

use super::grid::Grid;
use super::kernels::LARGEST_VECTOR_LEVEL;
use super::reduction::Reducer;
use crate::tuning::{GCD_OVERHEAD, LIMB_TERMS, LONE_SLOWDOWN, TERM_SECONDS};

/// Ideals of larger norm are never walked along.
const LARGEST_NORM: u64 = 1000;
/// The primes of the CRT have even v, so a 2-isogeny must be told from those that go down the
/// volcano. It then costs about as much as a step of this degree.
const RANK_OF_2: u64 = 30;
/// Indices are kept in 32 bits.
const LARGEST_CLASS_NUMBER: u64 = u32::MAX as u64 - 1;
/// A typical size of the primes, for comparing walks.
pub(super) const TYPICAL_BITS: f64 = 32.0;

/// An ideal of prime norm.
#[derive(Clone, Debug)]
pub(super) struct Generator {
    pub norm: u64,
    /// Whether it and its inverse lead to different roots.
    pub two_way: bool,
    /// For its modular polynomial.
    pub reducer: Reducer,
}

/// How to list the roots of one class polynomial, modulo any prime that splits it.
///
/// Root number i belongs to the class with index [`multiplicity`](Self::multiplicity) × i in the
/// [`presentation`](Self::presentation), up to a translation and to the direction of each path.
#[derive(Clone, Debug)]
pub struct ClassWalk {
    pub(super) invariant: Invariant,
    presentation: Presentation,
    multiplicity: u64,
    /// The two ideals of the grid, if there is one, and then those that lead to its cosets.
    pub(super) generators: Vec<Generator>,
    pub(super) grid: Option<Grid>,
    /// The relative orders of the generators after those of the grid.
    pub(super) outer_orders: Vec<usize>,
}

/// The class group, modulo the class that fixes each value of the invariant.
struct Quotient {
    d: Discriminant,
    class_number: u64,
    invariant: Invariant,
    /// A prime whose ideal is in that class, if it is not the principal one.
    kernel: Option<(u64, Form)>,
    /// The admissible ideals, cheapest first.
    ideals: Vec<(u64, Form)>,
}

impl ClassWalk {
    /// The cheapest walk for `d`, whose `class_number` is given, when about `primes` are needed.
    pub fn new(
        d: Discriminant,
        class_number: u64,
        invariant: Invariant,
        primes: f64,
    ) -> Result<Self> {
        Self::avoiding(d, class_number, invariant, primes, 1)
    }

    /// The same, with no isogeny of an odd degree that divides `v`.
    pub(crate) fn avoiding(
        d: Discriminant,
        class_number: u64,
        invariant: Invariant,
        primes: f64,
        v: u64,
    ) -> Result<Self> {
        let mut group = Quotient::new(d, class_number, invariant)?;
        group
            .ideals
            .retain(|&(l, _)| l == 2 || !v.is_multiple_of(l));
        let cost = |walk: &Self| {
            let tables = walk.norms().map(|l| phi_seconds(l, invariant));
            primes * walk.seconds(TYPICAL_BITS) + tables.sum::<f64>()
        };
        match (group.walk(&[]), group.pair().map(|pair| group.walk(&pair))) {
            (Ok(plain), Some(Ok(grid))) if cost(&grid) < cost(&plain) => Ok(grid),
            (plain, _) => plain,
        }
    }

    /// The walk with these [`norms`](Self::norms), whatever it costs. Stored jobs rely on this, so
    /// every walk that a release has chosen must stay among those tried here.
    pub fn with_norms(
        d: Discriminant,
        class_number: u64,
        invariant: Invariant,
        norms: &[u64],
    ) -> Result<Self> {
        let group = Quotient::new(d, class_number, invariant)?;
        let pairs = group.pair().map(Vec::from).into_iter().chain([Vec::new()]);
        let mut walks = pairs.filter_map(|pair| group.walk(&pair).ok());
        walks
            .find(|walk| walk.norms().eq(norms.iter().copied()))
            .ok_or_else(|| {
                Error::invalid(format!(
                    "no walk for {invariant} at D = {d} has the isogeny degrees {norms:?}"
                ))
            })
    }

    /// The presentation of the whole class group that numbers the roots.
    pub fn presentation(&self) -> &Presentation {
        &self.presentation
    }

    /// The number of classes that share a root. If it is 2, they differ by the first generator.
    pub fn multiplicity(&self) -> u64 {
        self.multiplicity
    }

    /// The number of roots.
    pub fn degree(&self) -> usize {
        (self.presentation.class_number() / self.multiplicity) as usize
    }

    /// For a subgroup of form (9) with so many roots in an orbit, the map from the number of a root to
    /// that of its coset.
    pub fn coset_of(&self, order: usize) -> Option<impl Fn(usize) -> usize + Send + Sync + use<>> {
        let share = self.multiplicity;
        let coset_of = self.presentation.coset_of(order as u64 * share)?;
        Some(move |root: usize| coset_of(root as u64 * share) as usize)
    }

    /// The degrees of the isogenies. The odd ones must not divide v in 4p = t² - v² D.
    pub fn norms(&self) -> impl Iterator<Item = u64> {
        self.generators.iter().map(|generator| generator.norm)
    }

    /// The primes that must not divide t in 4p = t² - v² D.
    pub fn barred_from_trace(&self) -> impl Iterator<Item = u64> {
        let d = self.presentation.form(0).discriminant();
        self.norms()
            .filter(move |_| is_self_dual(d, self.invariant))
    }

    /// Lists the gcds of a walk that holds every root, so that threads do not wait for that.
    pub fn schedule(&self) {
        if let Some(grid) = &self.grid {
            grid.rounds();
        }
    }

    /// Computes the modular polynomials, so that threads do not repeat that or wait for it.
    pub fn prepare(&self, context: &Context) -> Result<()> {
        self.norms()
            .try_for_each(|l| phi(l, self.invariant, context).map(drop))
    }

    /// The expected time of the walk for one prime of this many `bits`.
    pub fn seconds(&self, bits: f64) -> f64 {
        let norms = self.norms().collect_vec();
        let outer = &norms[norms.len() - self.outer_orders.len()..];
        let tables = norms.iter().map(|&l| table_terms(l, self.invariant));
        let (mut terms, mut cosets) = (tables.sum::<f64>(), 1.0);
        for (&l, &order) in outer.iter().zip(&self.outer_orders).rev() {
            let ladder = self.grid.as_ref().map_or(0.0, |grid| {
                let rung = |axis: usize| {
                    LONE_SLOWDOWN * gcd_terms([l, norms[axis]], self.invariant) + 20.0 * bits
                };
                grid.lengths[0] as f64 * rung(0) + grid.lengths[1] as f64 * rung(1)
            });
            terms += cosets * (order - 1) as f64 * (root_terms(l, bits) + ladder);
            cosets *= order as f64;
        }
        if let Some(grid) = &self.grid {
            let directions = if grid.closed { 2.0 } else { 1.0 };
            terms += grid.lengths[0] as f64 * root_terms(norms[0], bits)
                + directions * grid.lengths[1] as f64 * root_terms(norms[1], bits)
                + self.degree() as f64 * gcd_terms([norms[0], norms[1]], self.invariant);
        }
        terms * TERM_SECONDS
    }

    /// Roughly the [`seconds`](Self::seconds) of a walk with `degree` roots, from its two cheapest
    /// ideals alone. This needs no class number.
    pub fn typical_seconds(d: Discriminant, invariant: Invariant, degree: f64, bits: f64) -> f64 {
        let norms = ideals(d, invariant).map(|ideal| ideal.0);
        let Some((a, b)) = norms.filter(|&l| l != 2).next_tuple() else {
            return 0.0;
        };
        let paths = (2.0 * degree * root_terms(a, bits) * root_terms(b, bits)).sqrt();
        let grid = table_terms(b, invariant) + 2.0 * paths + degree * gcd_terms([a, b], invariant);
        (table_terms(a, invariant) + grid.min(degree * root_terms(a, bits))) * TERM_SECONDS
    }
}

/// Whether the level is the norm of an element of trace 0. If so, and l divides t, then Frobenius
/// is a multiple of that element modulo l, and Φ_l has rational roots that lead down the volcano.
/// For l = 2 and 3 every p has l dividing t.
fn is_self_dual(d: Discriminant, invariant: Invariant) -> bool {
    matches!(invariant, Invariant::Atkin(n) if d.size().is_multiple_of(n.into()))
        && !invariant.is_halved(d)
}

fn rank(l: u64) -> u64 {
    if l == 2 { RANK_OF_2 } else { l }
}

/// The admissible ideals, cheapest first. Stored jobs rely on their order.
fn ideals(d: Discriminant, invariant: Invariant) -> impl Iterator<Item = (u64, Form)> {
    u64::primes()
        .take_while(|&l| l < LARGEST_NORM)
        .sorted_by_key(|&l| rank(l))
        .filter(move |&l| has_level(l, invariant) && (l > 3 || !is_self_dual(d, invariant)))
        .filter_map(move |l| Some((l, Form::prime(d, l)?)))
}

/// The work to reduce Φ_l modulo a prime. That of j has coefficients of about 6 l log l nats.
fn table_terms(l: u64, invariant: Invariant) -> f64 {
    let l = l as f64 + 2.0;
    let limbs = 6.0 * l * l.log2() / 64.0 / invariant.height_factor();
    l * l * LIMB_TERMS * (4.0 + (limbs / 2.0 + 6.0) / f64::from(invariant.root_order()))
}

/// The work to find a root of Φ_l(x, Y).
pub(super) fn root_terms(l: u64, bits: f64) -> f64 {
    let l = rank(l) as f64;
    (bits + 4.0) * (1.6 * l * l + 8.0 * l + 50.0)
}

/// The work to find the common root of two modular polynomials.
pub(super) fn gcd_terms(norms: [u64; 2], invariant: Invariant) -> f64 {
    let [small, large] = [norms[0].min(norms[1]), norms[0].max(norms[1])].map(|l| l as f64 + 1.0);
    let tables = (small * small + large * large) / f64::from(invariant.root_order());
    GCD_OVERHEAD + tables + small * (large + small) + 10.0 * small + 4.0 * large
}

impl Quotient {
    fn new(d: Discriminant, class_number: u64, invariant: Invariant) -> Result<Self> {
        if class_number > LARGEST_CLASS_NUMBER {
            return Err(Error::limit(format!(
                "the CRT method is limited to class numbers below 2^32, and {d} has {class_number}"
            )));
        }
        let missing = || Error::internal(format!("no prime represents the level of {invariant}"));
        let kernel = invariant
            .is_halved(d)
            .then(|| kernel(d, invariant).ok_or_else(missing));
        Ok(Self {
            d,
            class_number,
            invariant,
            kernel: kernel.transpose()?,
            ideals: ideals(d, invariant).collect(),
        })
    }

    fn is_trivial(&self, form: Form) -> bool {
        form.is_identity() || self.kernel.is_some_and(|kernel| kernel.1 == form)
    }

    /// Whether a square of isogenies along `a` and `b` has only one possible fourth corner. It has
    /// two exactly if a² = b^±2.
    fn span_squares(&self, a: Form, b: Form) -> bool {
        [b, b.inverse()]
            .into_iter()
            .all(|b| !self.is_trivial(a.times(b).pow(2)))
    }

    /// The two cheapest ideals that can make a grid.
    fn pair(&self) -> Option<[(u64, Form); 2]> {
        let mut usable = self.ideals.iter().copied().filter(|&(l, form)| {
            (3..=LARGEST_VECTOR_LEVEL).contains(&l) && !self.is_trivial(form.pow(2))
        });
        let first = usable.next()?;
        Some([
            first,
            usable.find(|second| self.span_squares(first.1, second.1))?,
        ])
    }

    /// The walk with a grid on `pair`, or with none if that is empty.
    fn walk(&self, pair: &[(u64, Form)]) -> Result<ClassWalk> {
        let others = self.ideals.iter();
        let others = others.filter(|other| pair.iter().all(|a| self.span_squares(a.1, other.1)));
        let norms = self
            .kernel
            .iter()
            .chain(pair)
            .chain(others)
            .map(|ideal| ideal.0);
        let presentation = Presentation::from_norms(self.d, self.class_number, norms)?;
        let multiplicity = if self.kernel.is_some() { 2 } else { 1 };
        let order_of = |norm: u64| {
            let position = presentation.norms().iter().position(|&l| l == norm);
            position.map_or(1, |i| presentation.relative_orders()[i])
        };
        let grid = match *pair {
            [(a, _), (b, form)] => {
                let carry = presentation.index_of(form.pow(order_of(b)))? / multiplicity;
                let [width, height, carry] = [order_of(a), order_of(b), carry].map(|n| n as usize);
                let costs = [a, b].map(|l| root_terms(l, TYPICAL_BITS));
                Some(Grid::new(width, height, carry, costs))
            }
            _ => None,
        };
        let outer = presentation
            .norms()
            .iter()
            .copied()
            .zip(presentation.generators().iter().copied());
        let outer = outer
            .skip(multiplicity as usize - 1)
            .filter(|ideal| !pair.contains(ideal));
        let outer = outer.collect_vec();
        let generators = pair.iter().chain(&outer).map(|&(norm, form)| Generator {
            norm,
            two_way: !self.is_trivial(form.pow(2)),
            reducer: Reducer::default(),
        });
        Ok(ClassWalk {
            invariant: self.invariant,
            multiplicity,
            generators: generators.collect(),
            grid,
            outer_orders: outer
                .iter()
                .map(|ideal| order_of(ideal.0) as usize)
                .collect(),
            presentation,
        })
    }
}

/// A prime ideal in the class of the ramified ideal that fixes the values of `invariant`.
fn kernel(d: Discriminant, invariant: Invariant) -> Option<(u64, Form)> {
    let ideal = |l: u8| Form::prime(d, l.into());
    match invariant {
        Invariant::Atkin(n) => Some((n.into(), ideal(n)?)),
        Invariant::DoubleEta(p, q, _) => {
            let form = ideal(p)?.times(ideal(q)?);
            let value = |(y, x): (i64, i64)| {
                let last = form.c().checked_mul(y * y)?;
                u64::try_from(last.checked_add((form.a() * x + form.b() * y) * x)?).ok()
            };
            let mut primes = iproduct!(1..16, 0..1 << 12)
                .filter_map(value)
                .filter(|l| l.is_prime());
            primes
                .find(|&l| Form::prime(d, l) == Some(form))
                .map(|l| (l, form))
        }
        _ => None,
    }
}
