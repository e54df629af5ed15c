//! Loops on the threads of the current rayon pool.
//!
//! They share one copy of rayon's machinery, where each parallel iterator compiles its own. A failure
//! is always that of the earliest item, whatever the threads do. Each item costs a lock, so a loop over
//! millions of tiny items takes chunks, or rayon itself.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;

/// Locks `mutex`, even if a thread panicked with it: that panic is reported where it happened.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The grain that spreads a loop over the threads if it is `worthwhile`, and else keeps it on this one.
pub fn grain_if(worthwhile: bool) -> usize {
    if worthwhile { 1 } else { usize::MAX }
}

/// Runs `stops` on each index below `count`, up to the first for which it is true and maybe beyond.
/// A thread takes at least `grain` of them.
fn run(count: usize, grain: usize, stops: &(dyn Fn(usize) -> bool + Sync)) {
    let _first = match count / 2 < grain {
        true => (0..count).find(|&index| stops(index)),
        false => ((0..count).into_par_iter().with_min_len(grain)).find_first(|&index| stops(index)),
    };
}

/// The values of `work`, in order, at least as far as the first that `is_last`.
fn until<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    grain: usize,
    work: impl Fn(T) -> U + Sync,
    is_last: impl Fn(&U) -> bool + Sync,
) -> impl Iterator<Item = U> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    run(slots.len(), grain, &|index| {
        let (item, value) = &mut *lock(&slots[index]);
        *value = item.take().map(&work);
        value.as_ref().is_some_and(&is_last)
    });
    slots
        .into_iter()
        .map_while(|slot| slot.into_inner().ok()?.1)
}

/// The value of `work` on each item. A thread takes at least `grain` items.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    grain: usize,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    until(items, grain, work, |_| false).collect()
}

/// As [`map`], or the error of the earliest item that has one.
pub fn try_map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    grain: usize,
    work: impl Fn(T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    until(items, grain, work, Result::is_err).collect()
}

/// What `work` gives at the least index below `count` where it finds something or fails.
pub fn find_first<U: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<Option<U>> + Sync,
) -> Result<Option<U>> {
    let first = Mutex::new((count, Ok(None)));
    run(count, 1, &|index| {
        let outcome = work(index);
        let stops = !matches!(outcome, Ok(None));
        let mut first = lock(&first);
        if stops && index < first.0 {
            *first = (index, outcome);
        }
        stops
    });
    first.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn results_keep_their_order_and_the_earliest_failure_wins() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build();
        pool.unwrap().install(|| {
            for (count, grain) in [(0, 1), (1, 1), (999, 1), (999, 50), (999, grain_if(false))] {
                let squares = Vec::from_iter((0..count).map(|n| n * n));
                assert_eq!(map(0..count, grain, |n| n * n), squares);
                assert_eq!(try_map(0..count, grain, |n| Ok(n * n)), Ok(squares));
            }
            let check = |n: usize| match n % 250 {
                249 | 1 if n > 1 => Err(Error::invalid(n.to_string())),
                _ => Ok(None::<usize>),
            };
            for _ in 0..20 {
                assert_eq!(try_map(0..1000, 1, check), Err(Error::invalid("249")));
                assert_eq!(find_first(1000, check), Err(Error::invalid("249")));
                assert_eq!(find_first(249, check), Ok(None));
                let found = |n| if n == 248 { Ok(Some(n)) } else { check(n) };
                assert_eq!(find_first(1000, found), Ok(Some(248)));
            }
        });
    }
}
