//! The time of each phase of the work on a prime.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The clocks of one thread. Time in a phase that interrupts another counts only for the inner one.
#[derive(Debug, Default)]
pub(super) struct Clocks {
    times: [Cell<Duration>; 3],
}

impl Clocks {
    pub const SEARCH: usize = 0;
    pub const WALK: usize = 1;
    pub const BUILD: usize = 2;
    pub const NAMES: [&str; 3] = [
        "finding first curves",
        "walking isogenies",
        "building polynomials",
    ];

    pub fn times(&self) -> [Duration; 3] {
        self.times.each_ref().map(Cell::get)
    }

    pub fn time<R>(&self, phase: usize, work: impl FnOnce() -> R) -> R {
        let total = || self.times().iter().sum::<Duration>();
        let (before, start) = (total(), Instant::now());
        let result = work();
        let own = start.elapsed().saturating_sub(total() - before);
        self.times[phase].set(self.times[phase].get() + own);
        result
    }
}
