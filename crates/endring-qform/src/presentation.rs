//! Polycyclic presentations by ideals of prime norm, their subgroups and cosets.
//!
//! See Sutherland, "Accelerating the CM method", section 2.6.

use std::collections::HashMap;

use endring_core::{Error, Result};
use endring_crt::internal::divisors;
use malachite::base::num::factorization::traits::{IsPrime, Primes};

use crate::discriminant::Discriminant;
use crate::enumerate::class_number;
use crate::form::Form;
use crate::subgroup::{Classes, Subgroup};

/// About how many logarithms a presentation is asked for.
const QUERIES: u64 = 64;
/// The largest norm of a generator.
const LARGEST_NORM: u64 = 1 << 62;

/// A polycyclic presentation of a class group: ideals l_1, ..., l_k of prime norm, where r_i > 1 is
/// the order of l_i modulo the earlier ones.
///
/// Each class is one product of l_i^e_i with 0 <= e_i < r_i. Its *index* is
/// e_1 + r_1 (e_2 + r_2 (e_3 + ...)). The result is unconditional.
///
/// ```
/// use endring_qform::{Discriminant, Presentation};
///
/// let presentation = Presentation::new(Discriminant::new(-971)?)?;
/// assert_eq!(presentation.norms(), [3, 5]);
/// assert_eq!(presentation.relative_orders(), [5, 3]);
/// # Ok::<(), endring_qform::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Presentation {
    norms: Vec<u64>,
    group: Subgroup,
}

impl Presentation {
    /// The presentation with the least norms, for a fundamental discriminant up to 2^57 in size.
    pub fn new(d: Discriminant) -> Result<Self> {
        Self::from_norms(d, class_number(d)?, u64::primes())
    }

    /// The norms of the generators.
    pub fn norms(&self) -> &[u64] {
        &self.norms
    }

    /// The relative orders r_i, whose product is the class number.
    pub fn relative_orders(&self) -> &[u64] {
        &self.group.relative_orders
    }

    /// The classes of the generators.
    pub fn generators(&self) -> &[Form] {
        &self.group.generators
    }

    /// The exponents e_i of a class of this discriminant.
    pub fn exponents(&self, form: Form) -> Result<Vec<u64>> {
        Ok(self.group.exponents(self.index_of(form)?))
    }
}

// What the class polynomial engines use. None of it is promised to users.
#[doc(hidden)]
impl Presentation {
    /// Takes the primes of `norms` in turn, and keeps those whose ideal ([`Form::prime`]) enlarges
    /// the group, until it has `class_number` elements.
    pub fn from_norms(
        d: Discriminant,
        class_number: u64,
        norms: impl IntoIterator<Item = u64>,
    ) -> Result<Self> {
        let mut presentation = Self {
            norms: Vec::new(),
            group: Subgroup::trivial(d, QUERIES),
        };
        let mut norms = norms.into_iter();
        while presentation.class_number() < class_number {
            let Some(norm) = norms
                .next()
                .filter(|norm| *norm < LARGEST_NORM && norm.is_prime())
            else {
                return Err(Error::limit(format!(
                    "the admissible primes do not generate the class group of discriminant {d}"
                )));
            };
            let Some(form) = Form::prime(d, norm) else {
                continue;
            };
            let order = presentation
                .group
                .relative_order(form, class_number / presentation.class_number());
            if order > 1 {
                presentation.norms.push(norm);
                presentation.group.push(form, order);
            }
        }
        Ok(presentation)
    }

    pub fn class_number(&self) -> u64 {
        self.group.order()
    }

    pub fn index_of(&self, form: Form) -> Result<u64> {
        let same = form.discriminant() == self.form(0).discriminant();
        let index = same.then(|| self.group.index_of(form)).flatten();
        index.ok_or_else(|| Error::invalid(format!("the form {form} has another discriminant")))
    }

    /// The class with this index.
    pub fn form(&self, index: u64) -> Form {
        self.group.element(index)
    }

    /// All classes, by index.
    pub fn forms(&self) -> Vec<Form> {
        self.group.elements()
    }

    /// The same, one at a time.
    pub fn classes(&self) -> Classes {
        self.group.classes()
    }

    /// The orders, ascending, of the subgroups <l_1, ..., l_(d-1), l_d^e> with e dividing r_d.
    /// A walk that picks its directions freely still finds their orbits; see [`Self::coset_of`].
    pub fn subgroup_orders(&self) -> Vec<u64> {
        let mut orders = vec![1];
        let mut below = 1;
        for &radix in self.relative_orders() {
            orders.extend(divisors(radix).into_iter().skip(1).map(|part| below * part));
            below *= radix;
        }
        orders
    }

    /// For the subgroup of one of the [`Self::subgroup_orders`], the map from an index to the
    /// number of its coset, in 0..h/order. The subgroup itself is coset 0.
    pub fn coset_of(&self, order: u64) -> Option<impl Fn(u64) -> u64 + Send + Sync + use<>> {
        let (mut below, mut radix) = (1, 1);
        for &next in self.relative_orders() {
            if below * radix >= order {
                break;
            }
            (below, radix) = (below * radix, next);
        }
        let step = (order > 0 && order.is_multiple_of(below) && radix % (order / below) == 0)
            .then(|| radix / (order / below))?;
        Some(move |index: u64| index / below % step + step * (index / (below * radix)))
    }

    /// For the subgroup that any `generators` span, the number of the coset of each index. Cosets
    /// are numbered by their least index.
    pub fn cosets(&self, generators: &[Form]) -> Vec<u32> {
        let forms = self.forms();
        let index_of: HashMap<Form, usize> = forms.iter().copied().zip(0..).collect();
        let mut subgroup = Subgroup::trivial(forms[0].discriminant(), QUERIES);
        for &generator in generators {
            subgroup.push(
                generator,
                subgroup.relative_order(generator, self.class_number()),
            );
        }
        let members = subgroup.elements();
        let mut numbers = vec![u32::MAX; forms.len()];
        let mut count = 0;
        for (index, &form) in forms.iter().enumerate() {
            if numbers[index] == u32::MAX {
                members
                    .iter()
                    .for_each(|&member| numbers[index_of[&form.times(member)]] = count);
                count += 1;
            }
        }
        numbers
    }
}

#[cfg(test)]
mod tests {
    use endring_core::Context;
    use itertools::Itertools;

    use super::*;
    use crate::discriminant::all_up_to;
    use crate::reduced_forms;

    #[test]
    fn indices_number_every_class_once() {
        for d in all_up_to(2000)
            .chain([-6_961_631, -7_392_000, -44_507_759].map(|d| Discriminant::new(d).unwrap()))
        {
            let presentation = Presentation::new(d).unwrap();
            let forms = presentation.forms();
            assert!(presentation.classes().eq(forms.iter().copied()));
            for (index, &form) in (0..).zip(&forms) {
                assert_eq!(presentation.index_of(form), Ok(index));
            }
            assert_eq!(
                forms.into_iter().sorted().collect_vec(),
                reduced_forms(d, &Context::new()).unwrap()
            );
        }
    }

    #[test]
    fn cosets_by_digits_match_cosets_by_composition() {
        for d in all_up_to(2000) {
            let presentation = Presentation::new(d).unwrap();
            let h = presentation.class_number();
            let orders = presentation.subgroup_orders();
            for order in 0..=h + 1 {
                assert_eq!(
                    presentation.coset_of(order).is_some(),
                    orders.contains(&order)
                );
                let Some(coset_of) = presentation.coset_of(order) else {
                    continue;
                };
                let members = (0..h)
                    .filter(|&i| coset_of(i) == 0)
                    .map(|i| presentation.form(i))
                    .collect_vec();
                assert_eq!(members.len() as u64, order);
                assert_eq!(
                    presentation.cosets(&members),
                    (0..h).map(|i| coset_of(i) as u32).collect_vec()
                );
            }
        }
    }

    #[test]
    fn presentations_of_sutherlands_table_3() {
        for (d, norms, orders) in [
            (-13_569_850_003, &[7][..], &[20_203][..]),
            (-11_039_933_587, &[17, 19], &[1128, 10]),
        ] {
            let presentation = Presentation::new(Discriminant::new(d).unwrap()).unwrap();
            assert_eq!(
                (presentation.norms(), presentation.relative_orders()),
                (norms, orders)
            );
        }
    }
}
