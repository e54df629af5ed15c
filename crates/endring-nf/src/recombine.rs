//! From the roots of a polynomial in each completion above a prime to its roots in the field.
//!
//! The roots y are scaled to algebraic integers. Then y g'(θ) lies in Z\[θ\], with coefficients at
//! most n ‖g‖₁ times the largest conjugate of y, and it is the sum of one share from each
//! completion. The roots are lifted past that bound, and every choice of one in each completion
//! whose sum is small is found. So no root is missed, and "none" is proved.

use endring_core::internal::{Rng, parallel};
use endring_core::{Context, Error, Result};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

use crate::element::FieldElement;
use crate::lattice::knapsack::{self, Knapsack, LinearForm, MAX_DIMENSION, ROUNDS};
use crate::lift::LocalFactor;
use crate::polynomial::{add, balanced, clearing_scale, height_bits, length_bits, root_bits};
use crate::splitting::{SPLIT_DEGREE, Splitting, lift_seconds};
use crate::subsets;

/// The most bits in the lift of one root, over all its coefficients.
const MAX_LIFT_BITS: u64 = 1 << 28;
const POWER_STREAM: u64 = 0x706f_7765;

/// How the choices with a small sum are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    Subsets,
    Lattice,
}

/// A monic polynomial and its roots, all simple, in each residue field of a splitting.
pub(crate) struct LocalRoots<'a> {
    pub(crate) polynomial: &'a [FieldElement],
    pub(crate) splitting: &'a Splitting,
    pub(crate) roots: Vec<Vec<Vec<u64>>>,
}

/// For each completion and each of its roots: the share, and its value in the knapsack.
type Shares = Vec<(Vec<Vec<Integer>>, Vec<Integer>)>;

impl LocalRoots<'_> {
    fn sizes(&self) -> Vec<usize> {
        self.roots.iter().map(Vec::len).collect()
    }

    /// The quicker search.
    pub(crate) fn search(&self) -> Search {
        let sizes = self.sizes();
        let (subsets, dimension) = (subsets::seconds(&sizes), dimension(&sizes));
        let lattice = knapsack::seconds(dimension) + 1e-3;
        match subsets <= lattice || (subsets.is_finite() && dimension > MAX_DIMENSION) {
            true => Search::Subsets,
            false => Search::Lattice,
        }
    }

    /// A scale s, and elements among which is s y g'(θ) for every root y in the field.
    pub(crate) fn candidates(
        &self,
        search: Search,
        context: &Context,
    ) -> Result<(Natural, Vec<FieldElement>)> {
        let field = self.polynomial[0].field();
        let n = field.degree();
        let descending = self.polynomial.iter().rev().skip(1);
        let scale = clearing_scale(descending.map(FieldElement::denominator));
        let root_bits = self.root_bits(&scale);
        let share_bits = field.coefficient_bits();
        let sizes = self.sizes();
        let (dimension, extra) = match search {
            Search::Subsets => (0, subsets::EXTRA_BITS),
            Search::Lattice => (dimension(&sizes), knapsack::bits_needed(dimension(&sizes))),
        };
        for round in (0..ROUNDS).take_while(|_| dimension <= MAX_DIMENSION) {
            let form = LinearForm::new(n, dimension, round, context);
            let mixer = self.mixer(round, context);
            let mixed_bits = mixer.as_ref().map_or(root_bits, |mixer| {
                root_bits * (mixer.len() as u64 - 1) + length_bits(mixer)
            });
            let small_bits = mixed_bits + share_bits + form.bits();
            let bits = small_bits + (extra << round);
            if bits * n as u64 > MAX_LIFT_BITS {
                return Err(Error::limit(format!(
                    "finding a root in this number field takes {n} coefficients of {bits} bits, \
                     over the limit of 2^28 bits in all"
                )));
            }
            let lifts = sizes.iter().sum::<usize>() * self.polynomial.len();
            let seconds = lift_seconds(lifts, n, bits) + knapsack::seconds(dimension);
            if seconds > 1.0 {
                context.estimate(seconds, (lifts * n) as f64 * bits as f64 / 8.0);
            }
            let (modulus, shares) = self.shares(&scale, bits, &form, mixer.as_deref(), context)?;
            let values: Vec<Vec<Integer>> = shares.iter().map(|x| x.1.clone()).collect();
            let choices = match search {
                Search::Subsets => Some(subsets::solve(&values, &modulus)),
                Search::Lattice => by_lattice(values, &modulus, small_bits, context)?,
            };
            let Some(choices) = choices else { continue };
            let sum = |choice: &Vec<usize>| {
                let chosen = shares.iter().zip(choice).map(|(x, &i)| x.0[i].clone());
                let sum = balanced(chosen.fold(Vec::new(), add), &modulus);
                let small = height_bits(&sum) <= root_bits + share_bits;
                small.then(|| field.fraction(sum, Natural::from(1u32)))
            };
            return Ok((scale, choices.iter().filter_map(sum).collect()));
        }
        Err(Error::limit(format!(
            "finding a root in this number field needs a lattice of dimension {dimension}, which \
             was not reduced; the limit is {MAX_DIMENSION}"
        )))
    }

    /// A number b with |s y| <= 2^b for every conjugate of every root y.
    fn root_bits(&self, scale: &Natural) -> u64 {
        let lower = &self.polynomial[..self.polynomial.len() - 1];
        root_bits(lower.iter().map(FieldElement::conjugate_bits)) + scale.significant_bits()
    }

    /// After the first round, a random polynomial that is applied to the roots. A linear relation
    /// among the roots keeps a lattice from shrinking, and this breaks it.
    fn mixer(&self, round: u32, context: &Context) -> Option<Vec<Integer>> {
        (round > 0).then(|| {
            let mut random = context.random(POWER_STREAM + u64::from(round));
            let length = self.polynomial.len().min(4usize.saturating_pow(round));
            (0..length)
                .map(|_| Integer::from(random.next_u32()))
                .collect()
        })
    }

    fn shares(
        &self,
        scale: &Natural,
        bits: u64,
        form: &LinearForm,
        mixer: Option<&[Integer]>,
        context: &Context,
    ) -> Result<(Integer, Shares)> {
        let field = self.polynomial[0].field();
        let lifted = self.splitting.lift(&field.0.monic, bits, context)?;
        let (precision, scale) = (&lifted.precision, Integer::from(scale));
        let modulus = precision.modulus();
        let integral = FieldElement::cleared(self.polynomial);
        let shares_at = |(factor, roots): (&LocalFactor, &Vec<Vec<u64>>)| {
            context.check_cancelled()?;
            let roots = factor.lift_roots(&integral, roots, &self.splitting.fp, precision)?;
            let share = |mut y: Vec<Integer>| {
                y.iter_mut().for_each(|c| *c = &*c * &scale % modulus);
                let share = factor.share(&y, modulus);
                let value = match mixer {
                    Some(h) => form.at(&factor.share(&factor.evaluate(h, &y, modulus), modulus)),
                    None => form.at(&share),
                };
                (share, value)
            };
            Ok(roots.into_iter().map(share).unzip())
        };
        let grain = parallel::grain_if(field.degree() > SPLIT_DEGREE);
        let shares = parallel::try_map(lifted.factors.iter().zip(&self.roots), grain, shares_at);
        Ok((modulus.clone(), shares?))
    }
}

/// The rank of the vectors that take equally many from groups of these `sizes`.
fn dimension(sizes: &[usize]) -> usize {
    sizes.iter().sum::<usize>() + 1 - sizes.len()
}

/// The choices of one index in every group whose sum may be small, or `None` if the precision does
/// not settle them.
fn by_lattice(
    groups: Vec<Vec<Integer>>,
    modulus: &Integer,
    small_bits: u64,
    context: &Context,
) -> Result<Option<Vec<Vec<usize>>>> {
    let count = groups.len();
    let places = groups.iter().enumerate();
    let places = places.flat_map(|(group, values)| (0..values.len()).map(move |k| (group, k)));
    let places: Vec<(usize, usize)> = places.collect();
    let mut basis: Vec<Vec<i64>> = vec![places.iter().map(|x| i64::from(x.1 == 0)).collect()];
    for (i, &(_, k)) in places.iter().enumerate().filter(|(_, place)| place.1 > 0) {
        let mut row = vec![0; places.len()];
        (row[i - k], row[i]) = (-1, 1);
        basis.push(row);
    }
    let knapsack = Knapsack::new(groups.into_iter().flatten(), modulus, small_bits, count);
    let mut choices = Vec::new();
    let settle = |classes: &[Vec<usize>]| {
        // A class with two roots of one completion is part of no solution.
        let apart =
            |class: &&Vec<usize>| class.windows(2).all(|w| places[w[0]].0 != places[w[1]].0);
        let usable = classes.iter().filter(apart);
        let settled = usable.clone().all(|class| class.len() == count);
        if settled {
            choices.extend(usable.map(|class| class.iter().map(|&i| places[i].1).collect()));
        }
        Ok(settled)
    };
    Ok(knapsack.reduce(basis, settle, context)?.then_some(choices))
}
