//! The j-invariants with complex multiplication in a number field.
//!
//! If K holds a root of H_D, then h(D) divides the degree of K, which leaves a finite list. If a
//! prime p splits in the order and K has a prime of degree one above it, the root reduces into F_p,
//! so the ideals above p are principal. That rules out most D; the rest have their roots sought.

use endring_core::internal::parallel;
use endring_core::{Context, Proof, Result};
use endring_fp::Fp;
use endring_hcp::{ClassPolynomialOptions, class_polynomial};
use endring_nf::internal::primes_from;
use endring_nf::{FieldElement, NumberField};
use endring_qform::internal::with_class_numbers;
use endring_qform::{Discriminant, DiscriminantOptions, Form};
use itertools::Itertools;

/// The primes of degree one that each discriminant is tried at. About half of them split.
const PRIMES: usize = 40;
/// So many rational primes for each of those, and each degree of the field, are searched at most.
const SEARCH: usize = 2;
/// The discriminants that one task tries at those primes.
const CANDIDATES_PER_TASK: usize = 256;

/// A j-invariant with complex multiplication.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CmValue {
    /// The j-invariant.
    pub j: FieldElement,
    /// The discriminant of its endomorphism ring.
    pub discriminant: Discriminant,
}

/// The answer of [`cm_values`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CmValues {
    values: Vec<CmValue>,
    proof: Proof,
}

impl CmValues {
    /// The values, by ascending |D| and then by their coefficients.
    pub fn values(&self) -> &[CmValue] {
        &self.values
    }

    /// What it rests on that none is missing: nothing up to degree 100, and GRH above.
    pub fn proof(&self) -> Proof {
        self.proof
    }
}

/// Every j-invariant with complex multiplication that lies in `field`.
///
/// ```
/// use endring_core::Context;
/// use endring_detect::cm_values::cm_values;
/// use endring_nf::NumberField;
///
/// let field = NumberField::new(&[-5, 0, 1].map(Into::into), &Context::new())?;
/// assert_eq!(cm_values(&field, &Context::new())?.values().len(), 31);
/// # Ok::<(), endring_core::Error>(())
/// ```
///
/// # Errors
/// [`Limit`](endring_core::ErrorKind::Limit) if a search for roots is past a stated limit.
pub fn cm_values(field: &NumberField, context: &Context) -> Result<CmValues> {
    let degree = field.degree() as u64;
    let divides = |h: u64| degree.is_multiple_of(h);
    let list = with_class_numbers(degree, &divides, &DiscriminantOptions::default(), context)?;

    let has_degree_one = |&p: &u64| !field.degree_one_primes(&Fp::new_unchecked(p)).is_empty();
    let searched = primes_from(3).take(PRIMES * SEARCH * field.degree());
    let primes = searched.filter(has_degree_one).take(PRIMES).collect_vec();
    let may_fit = |&d: &Discriminant| {
        let split = primes.iter().filter(|&&p| d.kronecker(p) == 1);
        let mut classes = split.filter_map(|&p| Form::prime(d, p));
        classes.all(Form::is_identity)
    };
    let fitting = parallel::map(list.entries().chunks(CANDIDATES_PER_TASK), 1, |entries| {
        Vec::from_iter(entries.iter().map(|&(d, _)| d).filter(may_fit))
    });
    let candidates = fitting.concat();

    let phase = context.phase("finding roots", candidates.len() as u64);
    let quiet = context.silent();
    let values_of = |&discriminant: &Discriminant| {
        let h = class_polynomial(discriminant, &ClassPolynomialOptions::default(), &quiet)?;
        let h = h.coefficients().iter().map(|c| field.constant(c.clone()));
        let mut roots = endring_nf::internal::roots(&h.collect_vec(), &quiet)?;
        roots.sort_by_cached_key(FieldElement::coefficients);
        let values = roots.into_iter().map(|j| CmValue { j, discriminant });
        phase.advance(1).map(|()| values.collect_vec())
    };

    Ok(CmValues {
        values: parallel::try_map(&candidates, 1, values_of)?.concat(),
        proof: list.proof(),
    })
}
