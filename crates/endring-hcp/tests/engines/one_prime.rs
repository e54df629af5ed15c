//! The roots modulo one split prime, from each source of a first curve.

use endring_analytic::internal as analytic;
use endring_crt::Prime;
use endring_curve::internal::search::IsogenyClasses;
use endring_hcp::internal::{Enumerator, OnePrime, Source};
use endring_hcp::{ClassPolynomialMethod as Method, ClassPolynomialOptions, Context};
use endring_invariant::Invariant;
use endring_qform::Discriminant;
use itertools::iproduct;

/// The first prime (t² + v² |D|) / 4 with t from `start`.
fn prime(d: Discriminant, v: u64, start: u64) -> Option<u64> {
    let fourfold = (start..start + 2000).map(|t| u128::from(t * t) + u128::from(v * v * d.size()));
    let mut norms = fourfold.filter(|n| n % 4 == 0).map(|n| (n / 4) as u64);
    norms.find(|&p| p > 1 << 10 && Prime::new(p).is_ok())
}

fn plan(d: Discriminant, invariant: Invariant, p: u64) -> Option<OnePrime> {
    let options = ClassPolynomialOptions::default()
        .with_invariant(invariant)
        .with_modulus(p.into());
    OnePrime::new(d, &options, || f64::INFINITY, &Context::new()).unwrap()
}

fn assert_splits(plan: &OnePrime, d: Discriminant, invariant: Invariant) {
    let (field, context) = (plan.field(), Context::new());
    let expected = field.poly_reduce(&analytic::class_polynomial(d, invariant, &context).unwrap());
    assert_eq!(
        field.poly_from_roots(&plan.roots(&context).unwrap()),
        expected,
        "{d} {}",
        field.p()
    );
}

#[test]
fn every_source_serves_every_kind_of_prime() {
    // Odd traces, conductors with small and large primes, the fields with units, and v with the
    // degrees of the walk and with primes above 13.
    let sizes = [
        971,
        2519,
        4 * 1001,
        3 * 17 * 17 * 4,
        4 * 19 * 19,
        11 * 6 * 6,
        7 * 17 * 17,
    ];
    let mut counts = [0; 3];
    for (size, v) in iproduct!(sizes, [1, 2, 3, 8, 15, 34]) {
        let d = Discriminant::new(-size).unwrap();
        let Some(mut plan) = prime(d, v, 1).and_then(|p| plan(d, Invariant::J, p)) else {
            continue;
        };
        let t = (4 * plan.field().p() - v * v * d.size()).isqrt();
        let classes = t
            .is_multiple_of(2)
            .then(|| IsogenyClasses::new(d, d.conductor(), v));
        let family = classes.and_then(|classes| classes.best_family(t));
        let family = family.map(|(family, _)| Source::Family(family));
        let root = Source::Root(
            Invariant::best(d),
            [Method::Crt, Method::Analytic][v as usize % 2],
        );
        for (count, source) in counts
            .iter_mut()
            .zip([family, Some(Source::Counting), Some(root)])
        {
            if let (Some(slot), Some(source)) = (plan.source(), source) {
                (*slot, *count) = (source, *count + 1);
                assert_splits(&plan, d, Invariant::J);
            }
        }
    }
    assert!(counts.iter().all(|&count| count >= 12), "{counts:?}");
}

#[test]
fn a_large_prime_takes_its_curve_from_a_root_and_other_moduli_are_left_alone() {
    let d = Discriminant::new(-108_708).unwrap();
    for (v, start) in [(2, 1 << 31), (1_000_003, 1)] {
        let p = prime(d, v, start).unwrap();
        let mut found = plan(d, Invariant::J, p).unwrap();
        assert!(matches!(found.source(), Some(Source::Root(..))));
        assert_splits(&found, d, Invariant::J);
        assert!(plan(d, Invariant::J, p + 1).is_none());
    }
    assert!(plan(d, Invariant::J, 1031).is_none());
}

#[test]
fn an_invariant_is_walked_modulo_one_of_its_crt_primes() {
    let (d, context) = (Discriminant::new(-2519).unwrap(), Context::new());
    let enumerator = Enumerator::new(d, Invariant::Weber(1), &context).unwrap();
    let p = enumerator.select_primes(1, &context).unwrap()[0].p();
    assert_splits(
        &plan(d, Invariant::Weber(1), p).unwrap(),
        d,
        Invariant::Weber(1),
    );
}
