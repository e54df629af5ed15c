//! The list: the bound on its fields, the sieve up to there, and the orders in each field.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use endring_core::internal::parallel;
use endring_core::{Context, Error, Proof, Result};
use malachite::base::num::factorization::traits::Primes;
use rayon::prelude::*;

use super::characters::Character;
use super::count::Counter;
use super::sieve::Sieve;
use crate::discriminant::Discriminant;
use crate::tuning::LIST_SECONDS;

/// Watkins: a field of class number up to the first has |D| up to the second.
const WATKINS: (u64, u64) = (100, 2_383_747);
/// The largest class number that is listed.
const MOST_CLASS_NUMBER: u64 = 2048;
/// e to the power of Euler's constant, rounded up by far more than all later rounding errors.
const EXP_GAMMA: f64 = 1.781_072_418;
/// The peak bytes of the list up to H, over H².
const BYTES_PER_SQUARE: f64 = 400.0;
/// The fields whose orders one task lists.
const FIELDS_PER_TASK: usize = 1024;

/// Which orders [`discriminants`] lists.
#[derive(Clone, Debug, Default)]
pub struct DiscriminantOptions {
    fundamental: bool,
}

impl DiscriminantOptions {
    /// Lists only the maximal orders.
    #[must_use]
    pub fn with_fundamental(mut self, fundamental: bool) -> Self {
        self.fundamental = fundamental;
        self
    }
}

/// The answer of [`discriminants`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DiscriminantList {
    entries: Vec<(Discriminant, u64)>,
    proof: Proof,
}

impl DiscriminantList {
    /// Each discriminant with its class number, by ascending |D|.
    pub fn entries(&self) -> &[(Discriminant, u64)] {
        &self.entries
    }

    /// What it rests on that the list is complete. Each entry is unconditional.
    pub fn proof(&self) -> Proof {
        self.proof
    }
}

/// All imaginary quadratic orders with these class numbers.
///
/// Up to class number 100 the list is complete by Watkins's theorem. Above, it rests on GRH, through
/// Proposition 19 of Cremona and Sutherland.
///
/// ```
/// use endring_qform::{Context, DiscriminantOptions, discriminants};
///
/// let list = discriminants(1..=1, &DiscriminantOptions::default(), &Context::new())?;
/// assert_eq!(list.entries().len(), 13);
/// assert_eq!(list.entries()[12].0.get(), -163);
/// # Ok::<(), endring_qform::Error>(())
/// ```
///
/// # Errors
///
/// If the range holds no positive number, or goes past 2048.
pub fn discriminants(
    class_numbers: RangeInclusive<u64>,
    options: &DiscriminantOptions,
    context: &Context,
) -> Result<DiscriminantList> {
    if class_numbers.is_empty() || *class_numbers.end() == 0 {
        return Err(Error::invalid("a class number is at least 1"));
    }
    let wanted = |h: u64| class_numbers.contains(&h);
    with_class_numbers(*class_numbers.end(), &wanted, options, context)
}

/// The orders whose class numbers are `wanted` and at most `most > 0`.
pub fn with_class_numbers(
    most: u64,
    wanted: &(dyn Fn(u64) -> bool + Sync),
    options: &DiscriminantOptions,
    context: &Context,
) -> Result<DiscriminantList> {
    if most > MOST_CLASS_NUMBER {
        return Err(Error::limit(format!(
            "discriminants are listed up to the limit of class number {MOST_CLASS_NUMBER}, not {most}"
        )));
    }
    let bytes = BYTES_PER_SQUARE * most.pow(2) as f64;
    let what = format_args!("listing the discriminants up to class number {most}");
    context.check_memory(what, bytes, "ask for smaller class numbers")?;
    context.estimate(LIST_SECONDS * most.pow(3) as f64, bytes);

    // The class number of an order is a multiple of that of its field.
    let useful = |h: u64| match options.fundamental {
        true => wanted(h),
        false => (h..=most).step_by(h as usize).any(wanted),
    };
    let useful: Vec<bool> = (0..=most).map(|h| h > 0 && useful(h)).collect();
    let (bound, proof) = largest_field(most);
    let mut entries = fields(bound, &useful, context)?;
    if !options.fundamental {
        let primes: Vec<u64> = u64::primes_less_than_or_equal_to(&(3 * most + 1)).collect();
        let orders_in = |&(d, h): &(Discriminant, u64)| {
            let mut orders = Vec::new();
            let index = d.units() / 2;
            conductors(d, (1, h), &primes, most * index, &mut |f, multiple| {
                orders.push((
                    Discriminant::trusted(d.get() * (f * f) as i64),
                    multiple / index,
                ));
            });
            orders.retain(|&(_, h)| wanted(h));
            orders
        };
        let orders = parallel::map(entries.chunks(FIELDS_PER_TASK), 1, |fields| {
            Vec::from_iter(fields.iter().flat_map(orders_in))
        });
        entries.retain(|&(_, h)| wanted(h));
        entries.extend(orders.into_iter().flatten());
    }
    entries.par_sort_unstable_by_key(|(d, _)| d.size());
    Ok(DiscriminantList { entries, proof })
}

/// A bound on |D| for the fields of class number up to `most`, and what it rests on.
fn largest_field(most: u64) -> (u64, Proof) {
    if most <= WATKINS.0 {
        return (WATKINS.1, Proof::Unconditional);
    }
    let root = 12.0 * EXP_GAMMA / PI * most as f64 * (((most + 1) as f64).ln().ln() + 4.0);
    ((root * root).ceil() as u64, Proof::Grh)
}

/// The fundamental discriminants up to `bound` in size whose class numbers are `useful`.
fn fields(bound: u64, useful: &[bool], context: &Context) -> Result<Vec<(Discriminant, u64)>> {
    let characters = Character::up_to((bound / 3).isqrt().max(2));
    let phase = context.phase("sieving", bound);
    let (mut found, mut start) = (Vec::new(), 3);
    while start <= bound {
        let end = (2 * start).min(bound + 1);
        let sieve = Sieve::new(start..end, &characters);
        let rows = sieve.rows();
        let share = (end - start) / rows.len().max(1) as u64;
        let row = |counter: &mut Counter, &first: &u64| {
            let mut entries = Vec::new();
            for n in sieve.survivors(first, useful.len() as u16 - 1) {
                let d = Discriminant::trusted(-(n as i64));
                entries.extend(counter.class_number(n)?.map(|h| (d, h)));
            }
            phase.advance(share).map(|()| entries)
        };
        let counter = || Counter::new(&characters, useful);
        let rows: Result<Vec<_>> = rows.par_iter().map_init(counter, row).collect();
        found.extend(rows?.into_iter().flatten());
        start = end;
    }
    Ok(found)
}

/// Visits each proper multiple f of `conductor` by the ascending `primes` whose `number`, times
/// p^(e-1) (p - (D/p)) for each new p^e in it, is at most `most`.
fn conductors(
    d: Discriminant,
    (conductor, number): (u64, u64),
    primes: &[u64],
    most: u64,
    visit: &mut impl FnMut(u64, u64),
) {
    for (index, &p) in primes.iter().enumerate() {
        if number * (p - 1) > most {
            break;
        }
        let local = p.saturating_add_signed((-d.kronecker(p)).into());
        let (mut f, mut multiple) = (conductor * p, number * local);
        while multiple <= most {
            visit(f, multiple);
            conductors(d, (f, multiple), &primes[index + 1..], most, visit);
            (f, multiple) = (f * p, multiple * p);
        }
    }
}

#[cfg(test)]
mod tests {
    use endring_core::ErrorKind;

    use super::*;
    use crate::discriminant::all_up_to;
    use crate::enumerate::class_number;

    fn list(class_numbers: RangeInclusive<u64>, fundamental: bool) -> Result<DiscriminantList> {
        let options = DiscriminantOptions::default().with_fundamental(fundamental);
        discriminants(class_numbers, &options, &Context::new())
    }

    #[test]
    fn the_counts_of_watkins_and_klaise() {
        let all = list(1..=100, false).unwrap();
        let fields = all.entries().iter().filter(|(d, _)| d.conductor() == 1);
        assert_eq!((all.entries().len(), fields.count()), (66_758, 42_272));
        assert_eq!(all.proof(), Proof::Unconditional);

        let counted = all_up_to(40_000).map(|d| (d, class_number(d).unwrap()));
        let counted: Vec<_> = counted.filter(|&(_, h)| h <= 100).collect();
        assert_eq!(all.entries()[..counted.len()], counted);
        for (h, fundamental) in [(1, false), (12, false), (12, true), (97, false)] {
            let fits =
                |&&(d, k): &&(Discriminant, u64)| k == h && !(fundamental && d.conductor() > 1);
            let one = list(h..=h, fundamental).unwrap();
            assert!(one.entries().iter().eq(all.entries().iter().filter(fits)));
        }
    }

    #[test]
    fn past_watkins_the_list_rests_on_grh() {
        // Section 5 of Cremona and Sutherland.
        assert_eq!(largest_field(1000).0 / 10, 162_908_509);
        let list = list(101..=101, true).unwrap();
        assert_eq!(list.proof(), Proof::Grh);
        assert!(list.entries().len() > 100);
        assert!(
            list.entries()
                .iter()
                .all(|&(d, _)| class_number(d) == Ok(101))
        );
    }

    #[test]
    fn refusals() {
        let kind = |h: u64| list(h..=h, false).unwrap_err().kind();
        assert_eq!(kind(0), ErrorKind::Invalid);
        assert_eq!([2049, u64::MAX].map(kind), [ErrorKind::Limit; 2]);
    }
}
