//! How Algorithm 2 fits a memory budget that cannot hold all the roots modulo a prime: the space bound of
//! Sutherland's Proposition 3.

use endring_core::{Context, Result};
use endring_hcp::internal::{BATCH, Enumerator, Sweeps};
use itertools::iproduct;

use crate::cost::Shape;

/// The primes that a thread may walk at once, with the relative time for each. Fewer take less room.
const LANES: [(usize, f64); 2] = [(2 * BATCH, 1.0), (BATCH, 1.5)];

/// The walk by orbits that ends soonest on up to so many `threads`, if one fits.
pub(crate) fn fit(
    walk: &Enumerator,
    shape: &Shape,
    threads: usize,
    context: &Context,
) -> Result<Option<Sweeps>> {
    let room = |workers: usize, lanes: usize| {
        shape.most_orbits([workers, lanes], context.memory_budget() as f64)
    };
    if room(1, BATCH) == 0 {
        return Ok(None);
    }
    let Some(walk) = walk.orbit_walk(shape.n as usize)? else {
        return Ok(None);
    };
    let with = |(workers, (lanes, _))| {
        Some(Sweeps {
            walk: walk.within(room(workers, lanes))?,
            workers,
            lanes,
        })
    };
    let time = |sweeps: &Sweeps| mean_seconds(sweeps) / sweeps.workers as f64;
    Ok(iproduct!(1..=threads, LANES)
        .filter_map(with)
        .min_by(|a, b| time(a).total_cmp(&time(b))))
}

/// The mean time of the walks for one prime: both stages scan, and the second sweeps too.
pub(crate) fn mean_seconds(sweeps: &Sweeps) -> f64 {
    let [scan, sweep] = sweeps.walk.seconds();
    (scan + sweep / 2.0) * LANES[usize::from(sweeps.lanes == BATCH)].1
}
