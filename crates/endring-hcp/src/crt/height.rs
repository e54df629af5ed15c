//! Proved bounds on a class polynomial: on its coefficients, and on each of its roots.
//!
//! For j and γ₂ they come from |j(τ)| <= |1/q| + 2114.567 at each reduced form. Sutherland scales
//! that to other invariants, a heuristic. Here their roots come from ball arithmetic.

use endring_analytic::internal::log2_bounds;
use endring_core::{Context, Error, Result};
use endring_invariant::Invariant;
use endring_qform::internal::{Classes, for_each_reduced_form, hilbert_height_bound, j_size_bound};
use endring_qform::{Discriminant, Form};

use super::enumerator::Enumerator;

/// Covers the rounding of a sum of up to 2^32 positive logarithms.
pub const ROUNDING_MARGIN: f64 = 1.0 + 1e-5;
/// Roots below 2^PLAIN_BITS are summed as doubles.
const PLAIN_BITS: f64 = 500.0;
/// The classes that are evaluated together, when they are not all held. It is even.
const PART: usize = 2048;

/// A number b with |c| <= 2^b for every coefficient c of the class polynomial.
pub fn height_bound(enumerator: &Enumerator, context: &Context) -> Result<u64> {
    let d = enumerator.discriminant();
    match enumerator.invariant() {
        Invariant::J => hilbert_height_bound(d),
        Invariant::Gamma2 => {
            let mut bits = 0.0;
            for_each_reduced_form(d, |form| {
                bits += Size::new(j_size_bound(d, form.a()) / 3.0).bits;
            })?;
            Ok((bits * ROUNDING_MARGIN).ceil() as u64)
        }
        _ => {
            let _phase = context.phase("height bound", 0);
            enumerator.complex_roots(context)?.height_bound(context)
        }
    }
}

/// Upper bounds, in bits, for a set of roots x.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrbitSize {
    /// For ∏ (1 + |x|), and so for each coefficient of their polynomial.
    pub product: f64,
    /// For each 1 + |x|.
    pub largest: f64,
    sum: f64,
}

impl OrbitSize {
    /// For 1 + |Σ x|, if there are `count` roots.
    pub fn trace(&self, count: usize) -> f64 {
        if self.largest < PLAIN_BITS {
            (1.0 + self.sum).log2()
        } else {
            self.largest + (count as f64).log2()
        }
    }
}

/// Upper bounds for one root x.
#[derive(Clone, Copy, Debug)]
struct Size {
    /// log2 (1 + |x|).
    bits: f64,
    /// |x|, unless it is beyond 2^PLAIN_BITS.
    plain: f64,
}

impl Size {
    fn new(log2: f64) -> Self {
        let plain = log2.min(PLAIN_BITS).exp2();
        Self {
            bits: log2.max((1.0 + plain).log2()),
            plain,
        }
    }
}

/// How the sizes of the roots follow from their classes.
#[derive(Clone, Copy, Debug)]
struct Sizing {
    d: Discriminant,
    invariant: Invariant,
    /// The classes of each root.
    share: usize,
    /// Whether the sizes are those of j over the height factor: bounds for j and its cube root, and
    /// otherwise guesses.
    is_scaled: bool,
}

impl Sizing {
    /// The sizes at consecutive classes. If the class polynomial may be that of x or of ±1/x, there are
    /// two lists.
    fn sizes(self, forms: &[Form], context: &Context) -> Result<Vec<Vec<Size>>> {
        let Self {
            d,
            invariant,
            share,
            ..
        } = self;
        if self.is_scaled {
            let bits = |forms: &[Form]| {
                forms
                    .iter()
                    .map(|form| j_size_bound(d, form.a()))
                    .sum::<f64>()
            };
            let factor = invariant.height_factor() * share as f64;
            return Ok(vec![
                forms
                    .chunks(share)
                    .map(|forms| Size::new(bits(forms) / factor))
                    .collect(),
            ]);
        }
        let sizes = log2_bounds(d, invariant, (forms, share), context)?;
        let ways = 1 + usize::from(invariant.reciprocal_sign().is_some());
        if !sizes
            .iter()
            .all(|size| size[..ways].iter().all(|bits| *bits < f64::INFINITY))
        {
            return Err(Error::internal(format!(
                "a value of {invariant} at D = {d} has no bound"
            )));
        }
        let list = |way: usize| sizes.iter().map(|size| Size::new(size[way])).collect();
        Ok((0..ways).map(list).collect())
    }
}

#[derive(Debug)]
enum Store {
    Lists(Vec<Vec<Size>>),
    /// The sizes are computed again for each use.
    Source(Sizing, Classes, Context),
}

/// The sizes of the roots, by position. A bound from them covers every variant of the class polynomial.
#[derive(Debug)]
pub struct RootSizes(Store);

impl RootSizes {
    /// Proved bounds. They are held if the `forms` of the presentation are given.
    pub fn new(enumerator: &Enumerator, forms: Option<&[Form]>, context: &Context) -> Result<Self> {
        let is_scaled = matches!(enumerator.invariant(), Invariant::J | Invariant::Gamma2);
        let _phase = (!is_scaled && forms.is_some()).then(|| context.phase("height bound", 0));
        Self::of(enumerator, forms, is_scaled, context)
    }

    /// The same for the sizes of j over the height factor, which are much cheaper.
    pub fn scaled(
        enumerator: &Enumerator,
        forms: Option<&[Form]>,
        context: &Context,
    ) -> Result<Self> {
        Self::of(enumerator, forms, true, context)
    }

    fn of(
        enumerator: &Enumerator,
        forms: Option<&[Form]>,
        is_scaled: bool,
        context: &Context,
    ) -> Result<Self> {
        let sizing = Sizing {
            d: enumerator.discriminant(),
            invariant: enumerator.invariant(),
            share: enumerator.multiplicity() as usize,
            is_scaled,
        };
        Ok(Self(match forms {
            Some(forms) => Store::Lists(sizing.sizes(forms, context)?),
            None => Store::Source(sizing, enumerator.presentation().classes(), context.clone()),
        }))
    }

    /// Calls `visit` with the lists for consecutive runs of positions.
    fn for_each_part(&self, mut visit: impl FnMut(&[Vec<Size>])) -> Result<()> {
        match &self.0 {
            Store::Lists(lists) => visit(lists),
            Store::Source(sizing, classes, context) => {
                let mut classes = classes.clone().peekable();
                while classes.peek().is_some() {
                    context.check_cancelled()?;
                    visit(&sizing.sizes(&Vec::from_iter(classes.by_ref().take(PART)), context)?);
                }
            }
        }
        Ok(())
    }

    /// About the bits of the largest root, and those of all together.
    pub fn largest_and_total(&self) -> Result<(f64, f64)> {
        let (mut largest, mut total) = (0.0_f64, 0.0);
        self.for_each_part(|lists| {
            for size in &lists[0] {
                (largest, total) = (largest.max(size.bits), total + size.bits);
            }
        })?;
        Ok((largest, total))
    }

    /// For each list, the sizes of `count` orbits, given the orbit of each position.
    pub fn orbits(
        &self,
        coset: impl Fn(usize) -> usize,
        count: usize,
    ) -> Result<Vec<Vec<OrbitSize>>> {
        let (mut all, mut first) = (Vec::new(), 0);
        self.for_each_part(|lists| {
            all.resize_with(lists.len(), || vec![OrbitSize::default(); count]);
            for (orbits, sizes) in all.iter_mut().zip(lists) {
                for (position, size) in (first..).zip(sizes) {
                    let orbit = &mut orbits[coset(position)];
                    orbit.product += size.bits;
                    orbit.largest = orbit.largest.max(size.bits);
                    orbit.sum += size.plain;
                }
            }
            first += lists[0].len();
        })?;
        Ok(all)
    }
}
