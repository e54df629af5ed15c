//! How Algorithm 2 fits a memory budget that cannot hold all the roots modulo a prime: the space bound of
//! Sutherland's Proposition 3.

use endring_core::{Context, Result};
use endring_hcp::internal::{Enumerator, Sweeps};

use crate::cost::Shape;

/// The walk by orbits that ends soonest on up to so many `threads`, if one fits.
pub(crate) fn fit(
    walk: &Enumerator,
    shape: &Shape,
    threads: usize,
    context: &Context,
) -> Result<Option<Sweeps>> {
    let room = |workers: usize| shape.most_orbits(workers, context.memory_budget() as f64);
    let Some(walk) = (room(1) > 0)
        .then(|| walk.orbit_walk(shape.n as usize))
        .transpose()?
        .flatten()
    else {
        return Ok(None);
    };
    let with = |workers: usize| {
        Some(Sweeps {
            walk: walk.within(room(workers))?,
            workers,
        })
    };
    let time = |sweeps: &Sweeps| mean_seconds(sweeps) / sweeps.workers as f64;
    Ok((1..=threads)
        .map_while(with)
        .min_by(|a, b| time(a).total_cmp(&time(b))))
}

/// The mean time of the walks for one prime: both stages scan, and the second sweeps too.
pub(crate) fn mean_seconds(sweeps: &Sweeps) -> f64 {
    let [scan, sweep] = sweeps.walk.seconds();
    scan + sweep / 2.0
}
