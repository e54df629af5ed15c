//! What the roots of a class polynomial tell at low precision: its size, and the small terms of its
//! power sums.

use std::f64::consts::PI;

use endring_core::{Context, Error, Result};
use endring_invariant::Invariant;
use endring_qform::internal::j_size_bound;
use endring_qform::{Discriminant, Form, reduced_forms};
use rayon::prelude::*;

use crate::function::{Evaluator, Function, Share};
use crate::height::bound_on_circle;
use crate::number::{DoubleBall, Number, power_of_2};

/// The points of the upper unit circle at which the polynomial's size is sampled.
const SAMPLES: usize = 16;

/// A root beyond 2^±FAR_BITS is as good as infinite or zero on the unit circle.
const FAR_BITS: f64 = 12.0;

/// Roots in one parallel task. Their product at a sample stays within the range of a double.
const CHUNK: usize = 16;

/// Values in one parallel task.
const DOUBLE_GRAIN: usize = 1024;

/// The roots of a class polynomial in doubles, at a cost of microseconds for each. One class stands
/// for each real root and each conjugate pair.
#[derive(Debug)]
pub struct ApproximateRoots {
    d: Discriminant,
    function: Function,
    pub(crate) classes: Vec<(Form, Share)>,
    pub(crate) roots: Vec<DoubleBall>,
}

impl ApproximateRoots {
    pub(crate) fn of(d: Discriminant, function: Function, context: &Context) -> Result<Self> {
        Self::at(d, function, reduced_forms(d, context)?)
    }

    /// Those of the roots that these reduced `forms` stand for.
    pub(crate) fn at(d: Discriminant, function: Function, forms: Vec<Form>) -> Result<Self> {
        let evaluator = Evaluator::in_doubles(d, function)?;
        let symmetry = evaluator.symmetry()?;
        let forms = forms.into_par_iter().with_min_len(DOUBLE_GRAIN);
        let classes: Vec<_> = forms
            .filter_map(|form| Some((form, symmetry.share(form)?)))
            .collect();
        let value = |&(form, _): &(Form, Share)| evaluator.at(form, DoubleBall::PRECISION);
        let roots: Vec<DoubleBall> = match function {
            Function::Invariant(Invariant::J | Invariant::Gamma2) => Vec::new(),
            _ => classes
                .par_iter()
                .with_min_len(DOUBLE_GRAIN)
                .map(value)
                .collect(),
        };
        if !roots
            .iter()
            .all(|root: &DoubleBall| root.radius.is_finite())
        {
            return Err(Error::internal(format!("a root for D = {d} has no bound")));
        }
        Ok(Self {
            d,
            function,
            classes,
            roots,
        })
    }

    pub(crate) fn degree(&self) -> usize {
        self.classes
            .iter()
            .map(|&(_, share)| share.multiplicity() as usize)
            .sum()
    }

    /// A bound on log2 of j or γ₂, which need no values in doubles.
    pub(crate) fn size_bound(&self, class: Form) -> f64 {
        let is_j = self.function == Function::Invariant(Invariant::J);
        j_size_bound(self.d, class.a()) / if is_j { 1.0 } else { 3.0 }
    }

    /// About log2 of the polynomial's largest value on the unit circle, which bounds its height.
    pub(crate) fn height_estimate(&self) -> f64 {
        if self.roots.is_empty() {
            let size = |&(form, share): &(Form, Share)| {
                f64::from(share.multiplicity()) * self.size_bound(form)
            };
            return self.classes.iter().map(size).sum();
        }
        let circle: [_; SAMPLES] =
            std::array::from_fn(|k| (PI * (k as f64 + 0.03) / (SAMPLES as f64 - 0.94)).sin_cos());
        let mut sizes = [0.0; SAMPLES];
        for (roots, classes) in self.roots.chunks(CHUNK).zip(self.classes.chunks(CHUNK)) {
            let (mut large, mut squares) = (0.0, [1.0_f64; SAMPLES]);
            for (root, &(_, share)) in roots.iter().zip(classes) {
                let bits = root.log2_bound();
                if bits > FAR_BITS {
                    large += f64::from(share.multiplicity()) * bits;
                } else if bits > -FAR_BITS {
                    let scale = power_of_2(root.exponent);
                    let (re, im) = (root.re * scale, root.im * scale);
                    for (square, (sin, cos)) in squares.iter_mut().zip(circle) {
                        let distance = |im: f64| (cos - re).powi(2) + (sin - im).powi(2);
                        *square *= distance(im)
                            * if share == Share::Pair {
                                distance(-im)
                            } else {
                                1.0
                            };
                    }
                }
            }
            for (size, square) in sizes.iter_mut().zip(squares) {
                *size += large + square.max(f64::MIN_POSITIVE).log2() / 2.0;
            }
        }
        sizes.into_iter().fold(0.0, f64::max)
    }
}

impl ApproximateRoots {
    /// Evaluates the invariant at every class of `d`.
    pub fn new(d: Discriminant, invariant: Invariant, context: &Context) -> Result<Self> {
        invariant.check(d)?;
        Self::of(d, Function::Invariant(invariant), context)
    }

    /// A proved bound on the bits of every coefficient, in each variant of the class polynomial.
    pub fn height_bound(&self, context: &Context) -> Result<u64> {
        if self.roots.is_empty() {
            // The estimate is then a sum of bounds above 1, and 1 + |x| is at most twice such a bound.
            return Ok(self.height_estimate() as u64 + self.degree() as u64 + 1);
        }
        let shares = self.classes.iter().map(|&(_, share)| share);
        bound_on_circle(self.roots.iter().zip(shares), context)
    }
}
