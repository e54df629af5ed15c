//! Probes for endring-hcp.

use std::time::Instant;

use endring::{Context, Discriminant, Invariant, Natural, Prime};
use endring_crt::{ExplicitCrt, cornacchia};
use endring_curve::internal::count::{curve_from_j, traces};
use endring_curve::internal::search::{IsogenyClasses, find_curve};
use endring_fp::Fp;
use endring_hcp::internal::{BATCH, Enumerator, SplitPrime};

use crate::phases::phases;
use crate::probe::{Measured, seconds};

fn enumerator(d: i64) -> Enumerator {
    let d = Discriminant::new(d).expect("it is 1 modulo 4");
    Enumerator::new(d, Invariant::J, &Context::new()).expect("j applies")
}

/// The first `count` CRT primes s² + `half_v`² |D| with s from `start`.
fn primes(walk: &Enumerator, half_v: u64, start: u64, count: usize) -> Vec<SplitPrime> {
    let norms = (start..).map(|s| s * s + half_v * half_v * walk.discriminant().size());
    norms
        .filter_map(|p| walk.split_primes(&[p]).ok())
        .flatten()
        .take(count)
        .collect()
}

/// The seconds of a phase for each of the `primes`, once the modular polynomials are known.
fn each(walk: &Enumerator, primes: &[SplitPrime], phase: &str) -> f64 {
    let run = || phases(|context| walk.for_each_prime(primes, context, &|_, _, _| Ok(()))).1[phase];
    run().min(run()) / primes.len() as f64
}

/// The time to test one curve, for each bit of p.
fn test_seconds() -> f64 {
    let (walk, context) = (enumerator(-1_000_000_007), Context::new());
    let (d, h) = (walk.discriminant(), walk.degree() as f64);
    let (start, mut units) = (Instant::now(), 0.0);
    for p in primes(&walk, 2, 1, 100).iter().map(SplitPrime::p) {
        let (t, v) = cornacchia(d.get(), &Prime::new(p).expect("it is prime")).expect("it splits");
        let [t, v] = [t, v].map(|x| u64::try_from(&x).expect("it is small"));
        let (family, hits) = IsogenyClasses::new(d, 1, v)
            .best_family(t)
            .expect("it is a CRT prime");
        find_curve(
            &Fp::new(p).expect("it is prime"),
            t,
            family,
            0,
            &mut context.random(p),
            &context,
        )
        .expect("it exists");
        units += p as f64 * (p as f64).log2() / (hits * h);
    }
    start.elapsed().as_secs_f64() / units
}

pub(crate) fn measure() -> Measured {
    let once = |work: &dyn Fn()| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    // These two are kept for the process, so only their first time counts.
    let setup = once(&|| {
        let walk = enumerator(-6_423_467);
        each(&walk, &primes(&walk, 1, 1, BATCH), "CRT primes");
    });
    let relation = once(&|| drop(Invariant::Atkin(47).relation()));

    let small = enumerator(-23);
    let start = |half_v| {
        each(
            &small,
            &primes(&small, half_v, 30, 32),
            "finding first curves",
        )
    };
    // Modulo one split prime of any size, the first curve needs no search.
    let walking = |start: u64| {
        let d = Discriminant::new(-6_423_467).expect("it is 1 modulo 4");
        let p = (start..)
            .find_map(|s| Prime::new(s * s + d.size()).ok())
            .expect("there is one");
        let run = || {
            phases(|context| endring::class_polynomial_roots(d, Invariant::J, &p, context)).1["walking isogenies"]
        };
        run().min(run()) / (start as f64).log2()
    };

    let field = Fp::new(4_294_967_291).expect("it is prime");
    let roots: Vec<u64> = (2..4098).map(|x| field.pow(x, 5)).collect();
    let split = field.poly_from_roots(&roots[..512]);
    let rows: Vec<_> = roots[..64]
        .chunks(8)
        .map(|j| {
            (
                field,
                std::array::from_fn::<_, 8, _>(|k| curve_from_j(&field, j[k])),
            )
        })
        .collect();
    let crt = ExplicitCrt::new(&[field.p(), 1_000_003], &(Natural::from(1_u32) << 4095_u32))
        .expect("they are coprime");
    let mut sums = crt.sums(roots.len());
    let limb = seconds(|| {
        sums = crt.sums(roots.len());
        crt.add(&mut sums, 0, &roots)
    });
    vec![
        ("TEST_SECONDS", test_seconds()),
        ("PRIME_SECONDS", start(1)),
        ("MOVE_SECONDS", (start(11) - start(1)) / 14_f64.powi(2)),
        (
            "BUILD_SECONDS",
            seconds(|| field.poly_from_roots(&roots)) / (4096.0 * 144.0),
        ),
        ("LIMB_SECONDS", limb / (4096.0 * 67.0)),
        ("SETUP_SECONDS", setup),
        ("RELATION_SECONDS", relation),
        ("LARGE_SLOWDOWN", walking(1 << 24) / walking(1 << 20)),
        ("LONG_SLOWDOWN", walking(1 << 27) / walking(1 << 20)),
        ("COUNT_SECONDS", seconds(|| traces(&rows)) / (64.0 * 256.0)),
        (
            "ROOT_SECONDS",
            seconds(|| field.poly_root(&split)) / (512.0 * 9.0 * 1024.0),
        ),
    ]
}
