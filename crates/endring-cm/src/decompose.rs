//! Steps 1 to 6 of Sutherland's Algorithm 1, over Z or modulo any integer.

use endring_core::{Context, Error, Result, Setting};
use endring_fp::Fp;
use endring_hcp::internal::{Enumerator, RootSizes, SIGN_BITS, check_time, crt_estimate};
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::basic::traits::One;
use malachite::base::num::logic::traits::SignificantBits;

use crate::choice::check_reach;
use crate::cost::{Shape, walk_bytes};
use crate::decomposition::{Decomposition, DecompositionOptions};
use crate::height::{Heights, paper_bound};
use crate::orbits::{Orbits, traces};
use crate::request::CmAlgorithm;
use crate::separator::Separator;
use crate::subgroup::{Subgroup, free_orders};

/// No subgroup is expected to make the coefficients smaller by more than this factor.
const BEST_GAIN: f64 = 10.0;
/// Over Z, each bit of the result takes this many bytes: its residues, itself and its digits.
const BYTES_PER_BIT: f64 = 0.7;

/// V and the W_k modulo one prime, in the order of [`Decomposition::integers`].
pub(crate) fn modulo_prime(
    subgroup: &Subgroup,
    field: &Fp,
    roots: &[u64],
    context: &Context,
) -> Result<Vec<u64>> {
    let orbits = Orbits::new(
        field,
        subgroup.orbits(field, roots, context)?,
        subgroup.order,
        &[],
    );
    Ok(orbits.decomposition(&[subgroup.index]))
}

/// The free subgroup order of least height. The small values of an invariant may have the same sum on
/// two orbits, so there it must be one whose V is seen to have a simple root, modulo some prime.
fn best_order(
    walk: &Enumerator,
    bound: impl Fn(&Subgroup) -> Result<u64>,
    context: &Context,
) -> Result<u64> {
    let height = |order: &u64| {
        Subgroup::new(walk, *order)
            .and_then(|subgroup| bound(&subgroup))
            .unwrap_or(u64::MAX)
    };
    let orders = free_orders(walk)
        .into_iter()
        .sorted_by_cached_key(height)
        .collect_vec();
    if walk.invariant() == Invariant::J {
        return Ok(orders[0]);
    }
    let prime = walk.select_primes(1, context)?[0];
    let (field, roots) = (Fp::new(prime.p())?, walk.roots(&[prime], context)?.concat());
    for order in orders {
        let orbits = Subgroup::new(walk, order)?.orbits(&field, &roots, context)?;
        if traces(&field, &orbits, order as usize)
            .into_iter()
            .counts()
            .values()
            .contains(&1)
        {
            return Ok(order);
        }
    }
    Err(Error::internal("the whole group has several orbits"))
}

/// The decomposition of H_D, or of the class polynomial of another invariant. The result is unconditional.
///
/// ```
/// use endring_cm::{Context, DecompositionOptions, Discriminant, decompose};
///
/// let options = DecompositionOptions::default().with_subgroup_order(5).with_modulus(1_029_167_u32.into());
/// let tower = decompose(Discriminant::new(-971)?, &options, &Context::new())?;
/// assert_eq!(tower.v(), [760_884, 829_791, 947_907, 1]);
/// assert_eq!(tower.height_bound(), 340);
/// # Ok::<(), endring_cm::Error>(())
/// ```
///
/// # Errors
///
/// [`Invalid`](endring_core::ErrorKind::Invalid) if the invariant does not apply, or the subgroup order does
/// not divide the degree. [`Limit`](endring_core::ErrorKind::Limit) if the work is past the memory budget, or would
/// take more than some days.
pub fn decompose(
    d: Discriminant,
    options: &DecompositionOptions,
    context: &Context,
) -> Result<Decomposition> {
    let (invariant, modulus) = (options.invariant, options.modulus.as_ref());
    invariant.check(d)?;
    if modulus.is_some_and(|q| *q < 2_u32) {
        return Err(Error::invalid("the modulus must be at least 2"));
    }
    check_reach(d, context)?;
    let check_memory = |bytes: f64| {
        let way_out = if modulus.is_some() {
            "use a smaller modulus"
        } else {
            "compute it modulo an integer"
        };
        context
            .check_memory(
                format_args!("the decomposition for the discriminant {d}"),
                bytes,
                way_out,
            )
            .map_err(|error| error.with_setting(Setting::Modulus))
    };
    let (whole_seconds, whole_bytes) = crt_estimate(d, invariant, modulus);
    check_memory(whole_bytes / BEST_GAIN)?;
    check_time(
        d,
        "its class polynomial",
        whole_seconds,
        "to build a curve, use the CM method as a job",
    )?;

    let walk = Enumerator::new(d, invariant, context)?;
    let forms = walk.presentation().forms();
    let sizes = RootSizes::new(&walk, Some(&forms), context)?;
    let proved = |subgroup: &Subgroup| Ok(Heights::new(&sizes, subgroup, &Separator::Trace)?.all);
    let published = |subgroup: &Subgroup| match invariant {
        Invariant::J => Ok(paper_bound(d, &forms, subgroup)),
        _ => proved(subgroup),
    };
    let order = match options.subgroup_order {
        Some(order) => order,
        None => best_order(&walk, published, context)?,
    };
    let subgroup = Subgroup::new(&walk, order)?;
    let (n, m) = (subgroup.order, subgroup.index);
    let (count, bits) = (m + m * n, proved(&subgroup)?);
    context.note(format_args!("subgroup of order {n} and index {m}"));

    let field_bits = modulus.map_or(0, SignificantBits::significant_bits);
    let shape = Shape::new(n, vec![m], field_bits);
    let stored = modulus.map_or(bits, |_| field_bits + 256) as f64;
    let bytes = walk_bytes(walk.degree() as f64, rayon::current_num_threads())
        + BYTES_PER_BIT * count as f64 * stored;
    check_memory(bytes)?;
    let build = shape.build_seconds(CmAlgorithm::One)[0];
    let primes = walk.select_primes_with(bits + SIGN_BITS, build, context)?;
    context.estimate(
        primes.iter().map(|prime| prime.seconds() + build).sum(),
        bytes,
    );

    let residues = |field: &Fp, roots: &[u64]| modulo_prime(&subgroup, field, roots, context);
    let coefficients = walk
        .integers(&primes, (count, modulus), context, residues)?
        .ok_or_else(|| Error::internal("a decomposition exceeds its height bound"))?;

    let mut coefficients = coefficients.into_iter();
    let v = coefficients
        .by_ref()
        .take(m)
        .chain([Integer::ONE])
        .collect();
    let mut w = vec![Vec::new(); n];
    coefficients
        .enumerate()
        .for_each(|(at, c)| w[at % n].push(c));
    Ok(Decomposition {
        discriminant: d,
        invariant,
        modulus: modulus.cloned(),
        norms: Some(walk.norms()),
        v,
        w,
        height_bound: published(&subgroup)?,
        is_known: true,
    })
}
