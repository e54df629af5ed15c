//! How Algorithm 2 fits a memory budget that cannot hold all the roots modulo a prime: the space bound of
//! Sutherland's Proposition 3.

use endring_core::{Context, Result};
use endring_hcp::internal::{Enumerator, Sweeps};

use crate::cost::Shape;

/// Wider strips save little.
const WIDEST_STRIP: usize = 64;
/// Another thread works only if all can have strips this wide.
const GOOD_STRIP: usize = 12;

/// The fastest walk by orbits on up to so many `threads`, if one fits.
pub(crate) fn fit(
    walk: &Enumerator,
    shape: &Shape,
    threads: usize,
    context: &Context,
) -> Result<Option<Sweeps>> {
    let fits = |orbits: usize, workers: usize| {
        shape.sweep_bytes(orbits, workers) <= context.memory_budget() as f64
    };
    if !fits(0, 1) {
        return Ok(None);
    }
    let Some(walk) = walk.orbit_walk(shape.n as usize)? else {
        return Ok(None);
    };
    let widest = walk.widest_strip().min(WIDEST_STRIP);
    let width =
        |workers: usize| (1..=widest).rfind(|width| fits(walk.spare_orbits() + width, workers));
    let is_good = |&workers: &usize| width(workers) >= Some(widest.min(GOOD_STRIP));
    let workers = (1..=threads).rfind(is_good).unwrap_or(1);
    Ok(width(workers).map(|width| Sweeps {
        walk,
        width,
        workers,
    }))
}

/// The mean time of the walks for one prime: the first stage sweeps once, and the second twice.
pub(crate) fn mean_seconds(sweeps: &Sweeps) -> f64 {
    let [placing, sweep] = sweeps.walk.seconds(sweeps.width);
    placing + 1.5 * sweep
}
