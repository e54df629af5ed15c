//! Cremona and Sutherland's Algorithm 2: find a prime modulo which the polynomial has an ordinary
//! root, take D from the endomorphism ring of that curve, and compare with H_D.
//!
//! Departures from the paper:
//! - A prime is not passed over for a repeated factor, since an ordinary root decides even then.
//!   So the search ends on every input, where the paper's never does on a square.
//! - The primes start at a fixed multiple of h² (its Remark 32 allows any start), and are spaced so
//!   that they soon pass |D|/4 whatever D is.
//! - At most primes we test only whether x^p = x, which is all that H_D needs, and spare the gcd.
//! - The coefficients are reduced modulo the product of many primes first (its Remark 31).

use endring_core::internal::parallel;
use endring_core::{Context, Error, Result};
use endring_crt::internal::product;
use endring_fp::Fp;
use endring_invariant::Invariant;
use endring_nf::internal::primes_from;
use endring_qform::Discriminant;
use itertools::Itertools;
use malachite::Integer;

use super::direct;
use super::verdict::{Verdict, degree};
use crate::finite::ring_of_j;

/// The primes start at this many times h². The median |D| is near 20 h², and one prime in 2h is a
/// norm only once 4p is well above |D|. A congruence on p would put that off much further.
const START_FACTOR: u64 = 512;
/// The primes grow by a factor e over this many times h of them, until they reach the size below.
const GROWTH_PERIOD: u64 = 16;
const CONSECUTIVE_FROM: u64 = 1 << 40;
/// The first batch has this many primes, and each is searched for any root.
const FIRST_BATCH: usize = 8;
/// Batches double up to this size.
const LARGEST_BATCH: usize = 128;
/// After the first batch, one prime in this many is searched for any root.
const THOROUGH_PERIOD: usize = 8;

/// What a root modulo one prime showed.
pub(super) enum Finding {
    /// The polynomial can belong to no discriminant but this.
    Only(Discriminant),
    Refuted(Verdict),
}

pub(super) fn hilbert(h: &[Integer], context: &Context) -> Result<Verdict> {
    let examine = |field: &Fp, h: &[u64], roots: &[u64]| examine(field, h, roots, context);
    match search(h, examine, context)? {
        Finding::Refuted(verdict) => Ok(verdict),
        Finding::Only(d) => match direct::refute_by_degree(degree(h), d)? {
            Some(verdict) => Ok(verdict),
            None => direct::compare(h, d, Invariant::J, context),
        },
    }
}

/// Steps 4 to 8, where `roots` is the product of the distinct linear factors of `h`.
fn examine(field: &Fp, h: &[u64], roots: &[u64], context: &Context) -> Result<Option<Finding>> {
    let (degree, count, p) = (h.len() - 1, roots.len() - 1, field.p());
    let refuted = |fault| {
        Ok(Some(Finding::Refuted(Verdict::no(format!(
            "modulo {p} {fault}"
        )))))
    };
    let allowed = count.is_power_of_two() && degree % count == 0 && degree % 2 == count % 2;
    if count < degree && !allowed && field.poly_is_squarefree(h) {
        return refuted(format!(
            "it has {count} roots, which no H_D of its degree can have"
        ));
    }
    let Some(j) = field.poly_root(roots) else {
        return Ok(None);
    };
    match ordinary_ring(field, j, context)? {
        Some(_) if count < degree => refuted(format!(
            "it has the ordinary root {j}, yet does not split into distinct linear factors"
        )),
        ring => Ok(ring.map(Finding::Only)),
    }
}

/// The discriminant of the curve with invariant `j`, unless that is supersingular.
pub(super) fn ordinary_ring(field: &Fp, j: u64, context: &Context) -> Result<Option<Discriminant>> {
    let ring = ring_of_j(field, j, context)?;
    ring.as_ref().map(Discriminant::try_from).transpose()
}

/// Tries the primes in order, until `examine` finds something in the roots of the monic `h`.
pub(super) fn search(
    h: &[Integer],
    examine: impl Fn(&Fp, &[u64], &[u64]) -> Result<Option<Finding>> + Sync,
    context: &Context,
) -> Result<Finding> {
    let degree = degree(h) as u64;
    // These primes are above 6h + 1, so none divides the conductor of a D with h(D) <= 2h.
    let next = |&p: &u64| match p < CONSECUTIVE_FROM {
        true => primes_from(p + 1 + p / (GROWTH_PERIOD * degree)).next(),
        false => primes_from(p + 1).next(),
    };
    let first = primes_from(degree.saturating_pow(2).saturating_mul(START_FACTOR)).next();
    let mut primes = std::iter::successors(first, next);
    let phase = context.phase("search for a prime", 2 * degree);
    let mut size = FIRST_BATCH;
    loop {
        let batch = primes.by_ref().take(size).collect_vec();
        if batch.is_empty() {
            return Err(Error::limit(
                "no prime below the limit of 2^64 gives an ordinary root",
            ));
        }
        let modulus = Integer::from(product(&batch));
        let short: Vec<_> = parallel::map(h, 1, |c| c % &modulus);
        let try_prime = |(index, &p): (usize, &u64)| {
            phase.advance(1)?;
            let field = Fp::new_unchecked(p);
            let h = field.poly_reduce(&short);
            let difference =
                field.poly_sub(&field.poly_frobenius(&h), &field.poly_rem(&[0, 1], &h));
            let thorough = size == FIRST_BATCH || index % THOROUGH_PERIOD == 0;
            if !thorough && !difference.is_empty() {
                return Ok(None);
            }
            let roots = field.poly_gcd(&h, &difference);
            if roots.len() < 2 {
                return Ok(None);
            }
            Ok(examine(&field, &h, &roots)?.map(|finding| (p, finding)))
        };
        // Threads take the primes in order, so that little work is done past the first success.
        for group in &batch
            .iter()
            .enumerate()
            .chunks(4 * rayon::current_num_threads())
        {
            let group = group.collect_vec();
            if let Some((p, finding)) = parallel::find_first(group.len(), |i| try_prime(group[i]))?
            {
                context.note(format_args!("the prime {p} decides"));
                return Ok(finding);
            }
        }
        size = LARGEST_BATCH.min(2 * size);
    }
}
