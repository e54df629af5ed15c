//! Reduction modulo a prime.

use endring_core::Context;
use endring_fp::Fp;
use endring_modpoly::internal::*;
use endring_modpoly::*;

#[test]
fn the_fast_reduction_matches_division() {
    let phi = phi(13, Invariant::J, &Context::new()).unwrap();
    for field in [2, 461, u64::MAX - 58].map(|p| Fp::new(p).unwrap()) {
        assert_eq!(reduce_symmetric(&field, &phi), phi.reduce(&field));
    }
}
