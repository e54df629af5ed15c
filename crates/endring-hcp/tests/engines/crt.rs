//! The CRT engine, against the analytic one and the papers' examples.

use endring_core::{Context, ErrorKind};
use endring_crt::ExplicitCrt;
use endring_fp::Fp;
use endring_hcp::internal::{
    Enumerator, OrbitBatch, SplitPrime, Sweeps, crt_class_polynomial as class_polynomial,
    height_bound,
};
use endring_invariant::Invariant;
use endring_invariant::internal::relation;
use endring_qform::Discriminant;
use endring_simd::internal::FAST_LIMIT;
use itertools::Itertools;
use malachite::base::num::arithmetic::traits::Mod;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Natural};

fn discriminants(sizes: impl Iterator<Item = i64>) -> impl Iterator<Item = Discriminant> {
    sizes.filter_map(|size| Discriminant::new(-size).ok())
}

fn analytic(d: Discriminant, invariant: Invariant) -> Vec<Integer> {
    endring_analytic::internal::class_polynomial(d, invariant, &Context::new()).unwrap()
}

fn assert_matches_analytic(d: Discriminant, invariant: Invariant) {
    let found = class_polynomial(d, invariant, None, &Context::new());
    assert!(
        found == Ok(analytic(d, invariant)),
        "{invariant} at {d}: {:?}",
        found.err()
    );
}

fn assert_roots(
    enumerator: &Enumerator,
    primes: &[SplitPrime],
    expected: &[Integer],
    context: &Context,
) {
    for (prime, roots) in primes
        .iter()
        .zip(enumerator.roots(primes, context).unwrap())
    {
        let field = Fp::new(prime.p()).unwrap();
        assert_eq!(
            field.poly_from_roots(&roots),
            field.poly_reduce(expected),
            "{prime:?}"
        );
    }
}

#[test]
fn the_example_of_belding_broker_enge_and_lauter() {
    let (d, q) = (Discriminant::new(-71).unwrap(), Natural::from(107_u32));
    let found = class_polynomial(d, Invariant::J, Some(&q), &Context::new()).unwrap();
    assert_eq!(found, [19, 30, 29, 46, 73, 93, 72, 1]);
}

#[test]
fn small_discriminants_match_the_analytic_engine() {
    discriminants(3..600).for_each(|d| assert_matches_analytic(d, Invariant::J));
}

#[test]
fn large_conductors_need_no_modular_polynomial() {
    // The first curve often has too large a ring at 17, and the others end at j = 0 and 1728.
    for (fundamental, conductor) in [
        (3, 17),
        (4, 17),
        (7, 17 * 19),
        (3, 2 * 3 * 19),
        (4, 16 * 9),
        (23, 34),
        (3, 401),
        (163, 23),
    ] {
        let d = Discriminant::new(-fundamental * conductor * conductor).unwrap();
        assert_matches_analytic(d, Invariant::J);
    }
}

#[test]
fn every_invariant_matches_the_analytic_engine() {
    for invariant in Invariant::all() {
        let applies = |d: &Discriminant| invariant.check(*d).is_ok();
        let small = discriminants(3..1000).filter(applies).take(6);
        let large = discriminants(20_000..30_000).filter(applies).take(2);
        let halved = discriminants(3..5000)
            .filter(applies)
            .filter(|&d| invariant.is_halved(d))
            .take(2);
        for d in small.chain(large).chain(halved) {
            assert_matches_analytic(d, invariant);
        }
    }
}

#[test]
fn the_proved_height_bound_is_close_for_large_polynomials() {
    let context = Context::new();
    for (name, d) in [
        ("weber", -3_000_199),
        ("ramanujan", -6_423_467),
        ("w2w3", -1_000_031),
        ("w5w7", -1_000_019),
        ("a71", -200_003),
    ] {
        let (d, invariant) = (Discriminant::new(d).unwrap(), name.parse().unwrap());
        let bound =
            height_bound(&Enumerator::new(d, invariant, &context).unwrap(), &context).unwrap();
        let bits = analytic(d, invariant)
            .iter()
            .map(SignificantBits::significant_bits)
            .max()
            .unwrap();
        assert!((bits..bits + 30).contains(&bound), "{name}: {bits} {bound}");
    }
}

#[test]
fn signs_are_right_when_the_trace_vanishes_modulo_a_prime() {
    let invariant = Invariant::DoubleEta(2, 7, 2);
    let d = Discriminant::new(-5032).unwrap();
    let (enumerator, expected) = (
        Enumerator::new(d, invariant, &Context::new()).unwrap(),
        analytic(d, invariant),
    );
    for seed in 0..20 {
        let context = Context::new().with_seed(seed);
        assert_roots(
            &enumerator,
            &enumerator.select_primes(400, &context).unwrap(),
            &expected,
            &context,
        );
    }
    // Weber's polynomial for -47 is x^5 + 2x^4 + 2x^3 + x^2 - 1, up to reversal; the others have
    // trace zero over Z, or a trace with a factor that is a CRT prime.
    let (context, mut vanishing) = (Context::new(), [0, 0]);
    for (invariant, size) in [Invariant::Weber(1), Invariant::DoubleEta(2, 13, 1)]
        .into_iter()
        .cartesian_product(3..1500)
    {
        let Some(d) = discriminants([size].into_iter()).find(|&d| invariant.check(d).is_ok())
        else {
            continue;
        };
        let (enumerator, expected) = (
            Enumerator::new(d, invariant, &context).unwrap(),
            analytic(d, invariant),
        );
        let trace = &expected[expected.len() - 2];
        let mut primes = enumerator.select_primes(200, &context).unwrap();
        primes.retain(|prime| trace.mod_op(Integer::from(prime.p())) == 0);
        vanishing[usize::from(*trace == 0)] += primes.len();
        assert_roots(&enumerator, &primes, &expected, &context);
    }
    assert!(vanishing[1] > 0);
}

#[test]
fn roots_of_atkins_and_ramanujans_polynomials_lead_to_singular_moduli() {
    let context = Context::new();
    for (invariant, d) in [
        (Invariant::Atkin(47), -9911),
        (Invariant::Atkin(71), -71 * 149),
        (Invariant::Ramanujan, -10_019),
    ] {
        let d = Discriminant::new(d).unwrap();
        let q = (1_000_000_u64..)
            .find_map(|s| Fp::new(s * s + d.size()).ok())
            .unwrap();
        let found = class_polynomial(d, invariant, Some(&q.p().into()), &context).unwrap();
        let roots = q.poly_roots(&q.poly_reduce(&found));
        assert_eq!(roots.len() + 1, found.len());
        let rows = relation(invariant).unwrap().reduce(&q);
        let above = |&x: &u64| {
            let column = |k: usize| q.poly_eval(&rows.iter().map(|row| row[k]).collect_vec(), x);
            q.poly_roots(&(0..rows[0].len()).map(column).collect_vec())
        };
        let moduli = roots.iter().flat_map(above).sorted().dedup().collect_vec();
        assert_eq!(
            q.poly_from_roots(&moduli),
            q.poly_reduce(&analytic(d, Invariant::J))
        );
    }
}

#[test]
fn orbits_of_subgroups_do_not_depend_on_the_seed() {
    for d in discriminants([971, 108_708, 176_160, 424_708, 6_961_631, 23_519_868].into_iter()) {
        let enumerator = Enumerator::new(d, Invariant::J, &Context::new()).unwrap();
        let primes = enumerator.select_primes(100, &Context::new()).unwrap();
        let walks = [1, 2, 3].map(|seed| {
            enumerator
                .roots(&primes, &Context::new().with_seed(seed))
                .unwrap()
        });
        for order in enumerator.presentation().subgroup_orders() {
            let coset_of = enumerator.presentation().coset_of(order).unwrap();
            let sums = |roots: &Vec<u64>| {
                let mut sums = vec![0; roots.len() / order as usize];
                (0..)
                    .zip(roots)
                    .for_each(|(index, root)| sums[coset_of(index) as usize] += root);
                sums.into_iter().sorted().collect_vec()
            };
            assert!(
                walks
                    .iter()
                    .map(|walk| walk.iter().map(sums).collect_vec())
                    .all_equal(),
                "{d} {order}"
            );
        }
    }
}

#[test]
fn walks_by_orbits_give_the_orbits_of_the_whole_walk() {
    // Cyclic groups, cosets of a grid, ramified generators, a large conductor, and variants that tie.
    let cases = [
        (971, "j"),
        (108_708, "j"),
        (424_708, "gamma2"),
        (7 * 17 * 17 * 9, "j"),
        (5032, "w2w7e2"),
        (11_076, "a71"),
        (85_679, "w3w13"),
        (431_999, "weber"),
        (6_961_631, "weber"),
    ];
    let (context, mut forms) = (Context::new(), [0; 2]);
    for (size, name) in cases {
        let enumerator = Enumerator::new(
            Discriminant::new(-size).unwrap(),
            name.parse().unwrap(),
            &context,
        )
        .unwrap();
        let primes = &enumerator.select_primes(100, &context).unwrap()[..3];
        let crt = ExplicitCrt::new(
            &primes.iter().map(SplitPrime::p).collect_vec(),
            &1_u32.into(),
        )
        .unwrap();
        let all = enumerator.roots(primes, &context).unwrap();
        let orders =
            (1..=enumerator.degree()).filter(|&order| enumerator.coset_of(order).is_some());
        for (k, order) in orders
            .enumerate()
            .filter(|&(k, _)| size < 1_000_000 || k % 5 == 3)
        {
            let (whole, coset_of) = (
                enumerator.orbit_walk(order).unwrap().unwrap(),
                enumerator.coset_of(order).unwrap(),
            );
            let least = (1..)
                .find(|&orbits| whole.within(orbits).is_some())
                .unwrap();
            let walk = whole.within([usize::MAX, least, least + 2][k % 3]).unwrap();
            forms[usize::from(walk.orbits_held() < whole.orbits_held())] += 1;
            let sorted = |orbits: Vec<Vec<u64>>| {
                orbits
                    .into_iter()
                    .map(|orbit| orbit.into_iter().sorted().collect_vec())
                    .sorted()
                    .collect_vec()
            };
            let check = |batch: &mut OrbitBatch| {
                let empty = vec![Vec::new(); enumerator.degree() / order];
                let mut found = vec![empty.clone(); batch.primes.len()];
                batch.sweep(|at, coset, roots| found[at][coset].extend(roots))?;
                for (prime, found) in batch.primes.iter().zip(found) {
                    let (p, mut expected) = (prime.field.p(), empty.clone());
                    let roots = &all[primes.iter().position(|prime| prime.p() == p).unwrap()];
                    roots
                        .iter()
                        .enumerate()
                        .for_each(|(at, &root)| expected[coset_of(at)].push(root));
                    assert!(
                        found
                            .iter()
                            .map(|orbit| orbit.iter().sum::<u64>() % p)
                            .eq(prime.sums.clone())
                    );
                    assert!(sorted(found) == sorted(expected), "{size} {order}");
                }
                Ok(vec![Vec::new(); batch.primes.len()])
            };
            let sums = enumerator.orbit_sums(
                (&crt, 0),
                (primes, 0),
                &Sweeps {
                    walk,
                    workers: 1,
                    lanes: 8,
                },
                &context,
                &check,
            );
            assert!(crt.finish(&sums.unwrap()).is_ok());
        }
    }
    assert!(forms.iter().all(|&count| count > 10), "{forms:?}");
}

#[test]
fn stored_primes_give_the_same_roots_in_any_batch() {
    let context = Context::new();
    for d in discriminants([3, 4, 12, 971, 47_320].into_iter()) {
        let enumerator = Enumerator::new(d, Invariant::J, &context).unwrap();
        let primes = enumerator.select_primes(300, &context).unwrap();
        assert!(primes.iter().map(SplitPrime::p).all_unique());
        for (prime, roots) in primes
            .iter()
            .zip(enumerator.roots(&primes, &context).unwrap())
        {
            let stored = enumerator.split_primes(&[prime.p()]).unwrap()[0];
            assert_eq!(enumerator.roots(&[stored], &context).unwrap(), [roots]);
        }
        for p in [0, 1, 2, 1001, 1019 * 1021, u64::MAX] {
            assert_eq!(
                enumerator.split_primes(&[p]).unwrap_err().kind(),
                ErrorKind::Invalid
            );
        }
    }
}

#[test]
fn primes_past_the_limit_of_lazy_sums_are_walked_too() {
    // A prime this large is only affordable when v is, so that its isogeny class is large.
    let (context, d) = (Context::new(), Discriminant::new(-28_511).unwrap());
    let enumerator = Enumerator::new(d, Invariant::J, &context).unwrap();
    let quarter = d.size() << 30;
    let primes = (1..)
        .filter_map(|s: u64| enumerator.split_primes(&[s * s + quarter]).ok())
        .flatten()
        .take(1)
        .collect_vec();
    assert!(primes[0].p() > FAST_LIMIT);
    assert_roots(&enumerator, &primes, &analytic(d, Invariant::J), &context);
}

#[test]
fn any_modulus_from_two_on_is_served() {
    let (context, d) = (Context::new(), Discriminant::new(-2311).unwrap());
    for invariant in [Invariant::J, Invariant::Weber(1)] {
        let expected = analytic(d, invariant);
        let first = Enumerator::new(d, invariant, &context)
            .unwrap()
            .select_primes(1, &context)
            .unwrap()[0]
            .p();
        for q in [
            2_u64.into(),
            (first * first).into(),
            Natural::from(3_u32) << 5000_u32,
        ] {
            let reduced = expected
                .iter()
                .map(|c| c.mod_op(Integer::from(&q)))
                .collect_vec();
            assert_eq!(
                class_polynomial(d, invariant, Some(&q), &context).unwrap(),
                reduced
            );
        }
        let refusal = class_polynomial(d, invariant, Some(&1_u32.into()), &context);
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Invalid);
    }
}
