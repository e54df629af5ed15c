//! The choice of the CRT primes by cost.
//!
//! Write 4p = t² - v² D. For fixed v and a fixed class of t, the time for each bit of p is a known
//! function of t with one minimum. Two cursors leave each minimum, and a heap merges them all, so
//! candidates come cheapest first and only those that are needed are tested for primality. This
//! replaces the sieving and sorting of Sutherland's Algorithm 2.1. It holds no list of primes, so it
//! also does the work of section 4.3.1 of his "Accelerating the CM method".

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use endring_core::{Context, Error, Result};
use endring_curve::internal::search::{Family, IsogenyClasses};

use super::primes::{Rules, SplitPrime, Stream};

/// v stays below this plus half the square root of the number of bits wanted.
const LEAST_V_BOUND: u64 = 12;
/// Bytes for each prime of a list.
const PRIME_BYTES: f64 = 2.0 * size_of::<SplitPrime>() as f64;
/// Candidates between two checks for cancellation.
const CANCELLATION_PERIOD: u64 = 1 << 14;
/// Covers the rounding of a sum of up to 2^30 logarithms.
const LOGARITHM_MARGIN: f64 = 1.0 + 1e-6;
const PERIOD: u64 = Family::TRACE_PERIOD;

/// The cheapest primes whose product exceeds a power of 2, cheapest first. A clone gives them again.
#[derive(Clone)]
pub struct Selection<'a> {
    rules: &'a Rules,
    /// The time that the caller spends on each prime.
    extra_seconds: f64,
    streams: Vec<Stream>,
    /// The rate, stream, trace and direction of each cursor.
    cursors: BinaryHeap<Reverse<(u64, usize, u64, bool)>>,
    /// The bits that are still to come.
    missing: f64,
}

impl<'a> Selection<'a> {
    pub(super) fn new(rules: &'a Rules, bits: u64, extra_seconds: f64) -> Self {
        let mut selection = Self {
            rules,
            extra_seconds,
            streams: Vec::new(),
            cursors: BinaryHeap::new(),
            missing: bits as f64 * LOGARITHM_MARGIN,
        };
        // With extra units, several v would give the same prime.
        let largest_v = if rules.d.units() > 2 {
            2
        } else {
            LEAST_V_BOUND + bits.isqrt() / 2
        };
        for v in (1..=largest_v).filter(|&v| rules.allows(v)) {
            let classes = IsogenyClasses::new(rules.d, rules.conductor, v);
            for class in (2..=PERIOD).step_by(2) {
                let Some(stream) = rules.stream(&classes, class, v) else {
                    continue;
                };
                let powers = (0..32).map(|e| class + PERIOD * ((1 << e) - 1));
                let best = powers
                    .map_while(|t| Some((selection.rate(&stream, t)?, t)))
                    .min();
                if let Some((rate, t)) = best {
                    let index = selection.streams.len();
                    let downwards = t
                        .checked_sub(PERIOD)
                        .map(|t| Reverse((rate, index, t, false)));
                    selection.cursors.push(Reverse((rate, index, t, true)));
                    selection.cursors.extend(downwards);
                    selection.streams.push(stream);
                }
            }
        }
        selection
    }

    /// The time for each bit of a candidate. Positive doubles are ordered as their bits are.
    fn rate(&self, stream: &Stream, t: u64) -> Option<u64> {
        let p = self.rules.norm(t, stream.v)?.max(self.rules.least);
        Some(((self.rules.seconds(stream, p) + self.extra_seconds) / (p as f64).log2()).to_bits())
    }

    /// All the primes that are left.
    pub fn all(mut self, context: &Context) -> Result<Vec<SplitPrime>> {
        let most = self.missing / (self.rules.least.max(self.rules.d.size() / 4) as f64).log2();
        context.check_memory(
            "the list of CRT primes",
            most * PRIME_BYTES,
            "use a class invariant",
        )?;
        self.next_part(usize::MAX, context)
    }

    /// The next `count` primes, or all that are left.
    pub fn next_part(&mut self, count: usize, context: &Context) -> Result<Vec<SplitPrime>> {
        let (mut primes, mut tried, d) = (Vec::new(), 0_u64, self.rules.d);
        while self.missing >= 0.0 && primes.len() < count {
            let Reverse((_, index, t, upwards)) = self.cursors.pop().ok_or_else(|| {
                Error::limit(format!(
                    "too few primes below 2^63 serve the discriminant {d}"
                ))
            })?;
            let stream = &self.streams[index];
            if let Some(prime) = self.rules.prime(stream, t) {
                self.missing -= (prime.p as f64).log2();
                primes.push(prime);
            }
            let next = if upwards {
                Some(t + PERIOD)
            } else {
                t.checked_sub(PERIOD)
            };
            let cursor =
                next.and_then(|t| Some(Reverse((self.rate(stream, t)?, index, t, upwards))));
            self.cursors.extend(cursor);
            tried += 1;
            if tried.is_multiple_of(CANCELLATION_PERIOD) {
                context.check_cancelled()?;
            }
        }
        Ok(primes)
    }
}
