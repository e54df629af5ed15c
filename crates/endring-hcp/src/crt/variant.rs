//! The choice among x, -x and ±1/x, which must be the same modulo every prime.
//!
//! The relation to j cannot tell these variants apart, but power sums can. Those of the canonical
//! polynomial are small integers that come from the analytic engine at low precision. Enge and
//! Sutherland compare traces; here, when several variants match modulo p, because the trace is zero
//! or p divides it, further power sums are compared until those left have the same roots.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock};

use endring_analytic::internal::{ApproximateRoots, PowerSums};
use endring_core::internal::lock;
use endring_core::{Context, Result};
use endring_fp::Fp;
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use malachite::Integer;

/// The complex roots are kept if the memory budget has this many bytes for each: eight times their need.
const ROOMY_BYTES: u64 = 1024;

/// One of the maps x, -x and ±1/x.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variant {
    pub inverted: bool,
    pub negated: bool,
}

impl Variant {
    pub fn apply(self, field: &Fp, roots: &mut [u64]) {
        if self.inverted {
            field.batch_inv(roots);
        }
        if self.negated {
            roots.iter_mut().for_each(|x| *x = field.neg(*x));
        }
    }

    pub fn of(self, field: &Fp, root: u64) -> u64 {
        let mut roots = [root];
        self.apply(field, &mut roots);
        roots[0]
    }
}

pub(super) fn power_sum(field: &Fp, roots: &[u64], exponent: u64) -> u64 {
    field.reduce_u128(match exponent {
        1 => roots.iter().map(|&x| u128::from(x)).sum(),
        _ => roots
            .iter()
            .map(|&x| u128::from(field.pow(x, exponent)))
            .sum(),
    })
}

/// Recognises the canonical variant of one class polynomial.
pub(super) struct Variants {
    d: Discriminant,
    invariant: Invariant,
    degree: usize,
    complex_roots: OnceLock<ApproximateRoots>,
    /// The power sums that have been needed so far.
    sums: Mutex<BTreeMap<u64, Integer>>,
}

impl Variants {
    pub(super) fn new(d: Discriminant, invariant: Invariant, degree: usize) -> Self {
        Self {
            d,
            invariant,
            degree,
            complex_roots: OnceLock::new(),
            sums: Mutex::default(),
        }
    }

    /// The maps that take a class polynomial to another, the identity first.
    pub(super) fn all(&self) -> Vec<Variant> {
        let variant = |(sign, way): (i8, i64)| Variant {
            inverted: way < 0,
            negated: sign < 0,
        };
        self.invariant.variants().into_iter().map(variant).collect()
    }

    /// The sum of the roots, which every prime needs if there are variants to tell apart.
    pub(super) fn root_sum(&self, context: &Context) -> Result<Option<Integer>> {
        (self.all().len() > 1)
            .then(|| self.exact_sum(1, context))
            .transpose()
    }

    pub(super) fn set_root_sum(&self, sum: Integer) {
        lock(&self.sums).insert(1, sum);
    }

    /// The map from the roots of some variant to those of the canonical one, or `None` if they are not
    /// those of a variant. `sum` gives their power sums, or those of their inverses. `is_root` is asked
    /// only about images of the `first` root.
    pub(super) fn choose(
        &self,
        field: &Fp,
        (first, is_root): (u64, &dyn Fn(u64) -> bool),
        sum: &mut dyn FnMut(bool, u64) -> Result<u64>,
        context: &Context,
    ) -> Result<Option<Variant>> {
        // By Newton's identities this ends before the exponent passes the degree, which is below p.
        let (mut variants, mut exponent) = (self.all(), 0);
        while variants.len() > 1 {
            exponent += 1;
            let expected = field.reduce_integer(&self.exact_sum(exponent, context)?);
            for inverted in [false, true] {
                if variants.iter().any(|variant| variant.inverted == inverted) {
                    let found = sum(inverted, exponent)?;
                    let signed = [
                        found,
                        if exponent % 2 == 1 {
                            field.neg(found)
                        } else {
                            found
                        },
                    ];
                    variants.retain(|v| {
                        v.inverted != inverted || signed[usize::from(v.negated)] == expected
                    });
                }
            }
            // A walk from one root gives them all, so variants that share a root are the same.
            if let [one, others @ ..] = &variants[..]
                && others
                    .iter()
                    .all(|other| is_root(other.of(field, one.of(field, first))))
            {
                break;
            }
        }
        Ok(variants.first().copied())
    }

    /// Turns the roots of any variant into those of the canonical one. It is false if they are not those
    /// of a variant.
    pub(super) fn make_canonical(
        &self,
        field: &Fp,
        roots: &mut [u64],
        context: &Context,
    ) -> Result<bool> {
        let mut inverses = Vec::new();
        if self.invariant.reciprocal_sign().is_some() {
            inverses.extend_from_slice(roots);
            field.batch_inv(&mut inverses);
        }
        let mut sum = |inverted, exponent| {
            Ok(power_sum(
                field,
                if inverted { &inverses } else { roots },
                exponent,
            ))
        };
        let Some(variant) = self.choose(
            field,
            (roots[0], &|x| roots.contains(&x)),
            &mut sum,
            context,
        )?
        else {
            return Ok(false);
        };
        if variant.inverted {
            roots.copy_from_slice(&inverses);
        }
        Variant {
            inverted: false,
            ..variant
        }
        .apply(field, roots);
        Ok(true)
    }

    /// The complex roots at low precision.
    pub(super) fn complex_roots(&self, context: &Context) -> Result<&ApproximateRoots> {
        // No lock is held while computing: a thread that waits inside rayon may come here again.
        if let Some(complex_roots) = self.complex_roots.get() {
            return Ok(complex_roots);
        }
        let complex_roots = ApproximateRoots::new(self.d, self.invariant, &context.silent())?;
        Ok(self.complex_roots.get_or_init(|| complex_roots))
    }

    fn exact_sum(&self, exponent: u64, context: &Context) -> Result<Integer> {
        if let Some(sum) = lock(&self.sums).get(&exponent) {
            return Ok(sum.clone());
        }
        if ROOMY_BYTES * self.degree as u64 <= context.memory_budget() {
            self.complex_roots(context)?;
        }
        let sums = PowerSums {
            d: self.d,
            invariant: self.invariant,
            degree: self.degree,
            roots: self.complex_roots.get(),
        };
        let sum = sums
            .canonical(&[exponent as i64], &context.silent())?
            .remove(0);
        lock(&self.sums).insert(exponent, sum.clone());
        Ok(sum)
    }
}
