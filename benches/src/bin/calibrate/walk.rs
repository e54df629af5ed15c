//! Probes for the class group walk of endring-hcp.

use std::hint::black_box;

use endring::{Context, Discriminant, Invariant};
use endring_fp::Fp;
use endring_hcp::internal::Enumerator;
use endring_modpoly::internal::{phi, reduce_symmetric};
use endring_simd::internal::{Kernel, Lanes, MOST_LANES, Wide, dispatch, enter};

use crate::phases::phases;
use crate::probe::{Measured, seconds};

/// The seconds for a term in one lane, when `K` chains of sums of eight terms are in flight.
struct Sums<const K: usize>;

impl<const K: usize> Kernel for Sums<K> {
    type Output = f64;

    fn run<L: Lanes>(self, lanes: L) -> f64 {
        let chain = || {
            enter!(lanes, {
                let (wide, terms) = (Wide::<L, K>::new(lanes), black_box([[lanes.one(); K]; 8]));
                let mut value = terms[0];
                for _ in 0..1000 {
                    let mut sum = wide.start(value);
                    for term in terms {
                        sum = wide.accumulate(sum, value, term);
                    }
                    value = wide.finish(sum);
                }
                value
            })
        };
        seconds(chain) / (8000 * K * L::LANES) as f64
    }
}

/// The seconds for each root of a long walk, and the terms of the arithmetic of its gcds.
fn gcd(context: &Context) -> endring::Result<(f64, f64)> {
    let invariant = Invariant::Weber(1);
    let walk = Enumerator::new(Discriminant::new(-357_116_231)?, invariant, context)?;
    let primes = walk.select_primes(1000, context)?;
    let run = || phases(|context| walk.for_each_prime(&primes, context, &|_, _, _| Ok(()))).1;
    let time = run()["walking isogenies"].min(run()["walking isogenies"]);
    let [small, large] = [0, 1].map(|i| walk.norms()[i] as f64 + 1.0);
    let tables = (small * small + large * large) / f64::from(invariant.root_order());
    let terms = tables + small * (large + small) + 10.0 * small + 4.0 * large;
    Ok((time / (primes.len() * walk.degree()) as f64, terms))
}

pub(crate) fn measure() -> Measured {
    let (context, field) = (Context::new(), Fp::new(4_294_967_291).expect("it is prime"));
    let primes = [field.p(); MOST_LANES];
    let term = dispatch(&primes, Sums::<4>);
    let (root, terms) = gcd(&context).expect("Weber's function applies");
    let table = phi(37, Invariant::J, &context).expect("the level is small");
    let limbs = table
        .rows()
        .iter()
        .flatten()
        .map(|c| c.unsigned_abs_ref().limb_count());
    let limb = seconds(|| reduce_symmetric(&field, &table)) / (limbs.sum::<u64>() / 2) as f64;
    vec![
        ("TERM_SECONDS", term),
        ("GCD_OVERHEAD", root / term - terms),
        ("LONE_SLOWDOWN", dispatch(&primes, Sums::<1>) / term),
        ("LIMB_TERMS", limb / term),
    ]
}
