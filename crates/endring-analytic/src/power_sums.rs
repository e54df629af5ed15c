//! The exact power sums of the roots of a class polynomial.

use endring_core::{Context, Error, Result};
use endring_invariant::Invariant;
use endring_qform::internal::for_each_reduced_form;
use endring_qform::{Discriminant, Form};
use malachite::Integer;
use rayon::prelude::*;

use crate::approximate::ApproximateRoots;
use crate::function::{EVALUATION_LOSS, Evaluator, Function, Share};
use crate::number::{Ball, DoubleBall, Number, bit_length, power_of_2};
use crate::product::{RealPolynomial, Rounded};

/// The precision of a power sum doubles at most this often.
const MOST_ATTEMPTS: usize = 12;

/// The classes that are evaluated together, when they are not all held.
const PART: usize = 2048;

/// The class polynomial of an invariant that applies.
#[derive(Clone, Copy, Debug)]
pub struct PowerSums<'a> {
    /// The discriminant.
    pub d: Discriminant,
    /// The invariant.
    pub invariant: Invariant,
    /// The number of roots.
    pub degree: usize,
    /// The roots in doubles. Without them, each sum evaluates them again and keeps only the large ones.
    pub roots: Option<&'a ApproximateRoots>,
}

impl PowerSums<'_> {
    fn for_each_part(
        &self,
        context: &Context,
        mut visit: impl FnMut(&ApproximateRoots),
    ) -> Result<()> {
        if let Some(roots) = self.roots {
            visit(roots);
            return Ok(());
        }
        let mut flush = |forms: Vec<Form>| {
            context.check_cancelled()?;
            let part = ApproximateRoots::at(self.d, Function::Invariant(self.invariant), forms);
            part.map(|part| visit(&part))
        };
        let (mut forms, mut outcome) = (Vec::new(), Ok(()));
        for_each_reduced_form(self.d, |form| {
            forms.push(form);
            if forms.len() == PART {
                let part = std::mem::take(&mut forms);
                outcome = outcome.clone().and_then(|()| flush(part));
            }
        })?;
        outcome.and_then(|()| flush(forms))
    }

    /// Σ x^`exponent` over the roots, exactly: doubles where the terms are small, balls elsewhere.
    fn power_sum(&self, exponent: i64, context: &Context) -> Result<Integer> {
        if exponent == 0 {
            return Ok(self.degree.into());
        }
        fn power<T: Number>(x: &T, exponent: i64, precision: i64) -> T {
            let power = x.pow(exponent.unsigned_abs(), precision);
            if exponent < 0 {
                power.inverse(precision)
            } else {
                power
            }
        }
        // Each term is wanted to 2^-places, so that all errors together stay below 1/8.
        let places = i64::from(self.degree.ilog2()) + 6;
        let (mut small, mut large) = (0_i128, Vec::new());
        self.for_each_part(context, |part| {
            for (index, &(form, share)) in part.classes.iter().enumerate() {
                let term = part
                    .roots
                    .get(index)
                    .map(|root| power(root, exponent, DoubleBall::PRECISION));
                match term {
                    Some(x) if bit_length(x.radius) + x.exponent < -places => {
                        let scaled = x.re * power_of_2(x.exponent + places + 1);
                        small += scaled as i128 * i128::from(share.multiplicity());
                    }
                    Some(x) => large.push((form, share, x.log2_bound())),
                    None => large.push((form, share, exponent as f64 * part.size_bound(form))),
                }
            }
        })?;
        let small = Ball::around([small, 0], 2.0 * self.degree as f64).shift(-places - 1);
        let mut guard = places + EVALUATION_LOSS + i64::from(exponent.unsigned_abs().ilog2());
        for _ in 0..MOST_ATTEMPTS {
            let needed = |bits: f64| {
                guard
                    + if bits.is_finite() {
                        bits.max(0.0) as i64
                    } else {
                        0
                    }
            };
            let most = large
                .iter()
                .map(|term| needed(term.2))
                .max()
                .unwrap_or(guard);
            let evaluator =
                Evaluator::<Ball>::new(self.d, Function::Invariant(self.invariant), most + 1)?;
            let term = |&(form, share, bits): &(Form, Share, f64)| {
                context.check_cancelled()?;
                let term = power(&evaluator.at(form, needed(bits)), exponent, needed(bits));
                Ok(term.shift(i64::from(share.multiplicity()) - 1))
            };
            let sum = large.par_iter().map(term).try_reduce(
                || Ball::integer(0),
                |x, y| Ok::<_, Error>(x.add(&y, most + places)),
            )?;
            let sum = sum.add(&small, most + places);
            match RealPolynomial::new(vec![sum], (most + places) as u64).round()? {
                Rounded::Exact(mut sum) => return Ok(sum.swap_remove(0)),
                Rounded::Short(bits) => guard += guard.max(bits as i64),
            }
        }
        Err(Error::internal(format!(
            "a power sum for D = {} did not round",
            self.d
        )))
    }

    /// The exact Σ x^k over the roots of the canonical class polynomial, for each k in `exponents`.
    /// A negative k is allowed if the roots are units.
    pub fn canonical(&self, exponents: &[i64], context: &Context) -> Result<Vec<Integer>> {
        let mut known = std::collections::HashMap::new();
        // A variant has the roots sign x^direction.
        let mut sum = |(sign, direction): (i8, i64), k: i64| -> Result<Integer> {
            if let std::collections::hash_map::Entry::Vacant(entry) = known.entry(k * direction) {
                entry.insert(self.power_sum(k * direction, context)?);
            }
            let sum: &Integer = &known[&(k * direction)];
            Ok(if sign < 0 && k % 2 != 0 {
                -sum
            } else {
                sum.clone()
            })
        };
        let mut variants = self.invariant.variants();
        for k in 1..=self.degree as i64 + 1 {
            let mut answers = Vec::new();
            for &variant in &variants {
                let answer = exponents.iter().map(|&k| sum(variant, k));
                answers.push(answer.collect::<Result<Vec<_>>>()?);
            }
            if answers.iter().all(|answer| *answer == answers[0]) {
                return Ok(answers.swap_remove(0));
            }
            let keys = variants.iter().map(|&variant| sum(variant, -k));
            let keys = keys.collect::<Result<Vec<_>>>()?;
            let mut best = keys.iter().map(|key| Some(key) == keys.iter().max());
            variants.retain(|_| best.next() == Some(true));
        }
        Err(Error::internal(
            "the variants of a class polynomial were not told apart",
        ))
    }
}
