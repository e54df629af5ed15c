//! Branch-free computations in several prime fields at once, on the best arithmetic for the primes.

use crate::backend::Backend;
use crate::lanes::{FAST_LIMIT, LIMIT, Lanes, SHORT_LIMIT, Words};
use crate::moduli::Moduli;

/// A computation that can run on any implementation of [`Lanes`].
pub trait Kernel {
    /// Whether primes from [`FAST_LIMIT`] on are worth more copies of the code.
    const LARGE_PRIMES: bool = false;
    /// Whether it mostly takes sums of products, where IFMA wins for smaller primes too.
    const MOSTLY_SUMS: bool = false;
    /// What the computation returns.
    type Output;

    /// Does the computation.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Runs `kernel` in the fields of as many of the first `primes` as there are lanes. The last prime
/// fills any lanes that are left. Up to four primes take four lanes, so `&[p; MOST_LANES]` asks for the widest vectors over one field.
pub fn dispatch<K: Kernel>(primes: &[u64], kernel: K) -> K::Output {
    let backend = Backend::current().for_lanes(primes.len());
    let primes = &primes[..primes.len().min(backend.lanes().max(4))];
    let is_valid = |&p: &u64| p % 2 == 1 && (3..LIMIT).contains(&p);
    assert!(primes.iter().all(is_valid));
    let is_fast = primes.iter().all(|&p| p < FAST_LIMIT);
    #[cfg(target_arch = "x86_64")]
    if const { K::LARGE_PRIMES }
        && (!is_fast || K::MOSTLY_SUMS)
        && let Backend::Avx512(simd) = backend
    {
        if let Some(lanes) = crate::lanes::Ifma::<false>::new(simd, primes) {
            return kernel.run(lanes);
        }
        if let Some(lanes) = crate::lanes::Ifma::<true>::new(simd, primes) {
            return kernel.run(lanes);
        }
    }
    let is_short = primes.iter().all(|&p| p < SHORT_LIMIT);
    match backend.for_lanes(if is_fast { primes.len() } else { 4 }) {
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(simd) => kernel.run(Moduli::new(simd, primes)),
        Backend::Narrow(simd) if is_fast => kernel.run(Moduli::new(simd, primes)),
        Backend::Narrow(simd) if const { K::LARGE_PRIMES } && is_short => {
            kernel.run(Moduli::new(simd, primes).eager())
        }
        _ => kernel.run(Words::new(primes)),
    }
}
