//! Counting below 2^64.

use endring_core::Context;
use endring_curve::internal::count::*;
use endring_fp::Fp;
use endring_simd::internal::for_each_instruction_set;

#[test]
fn the_character_sum_counts_points() {
    for p in [5, 7, 11, 13] {
        let fp = Fp::new(p).unwrap();
        for (a, b) in itertools::iproduct!(0..p, 0..p) {
            let on_curve = |&(x, y): &(u64, u64)| (x * x * x + a * x + b) % p == y * y % p;
            let affine = itertools::iproduct!(0..p, 0..p).filter(on_curve).count();
            let expected = j_invariant(&fp, a, b).map(|_| p as i64 - affine as i64);
            assert_eq!(trace(&fp, a, b).ok(), expected);
        }
    }
}

/// Every j and many twists, at primes n² + 1 and n² ± n + 1, which have curves with group (Z/n)².
#[test]
fn mestre_agrees_with_the_character_sum() {
    for p in [521, 577, 601, 757, 1297, 2971] {
        let fp = Fp::new(p).unwrap();
        let twists = (1..40).flat_map(|c| [(0, c), (c, 0)]);
        for (a, b) in (0..p).map(|j| curve_from_j(&fp, j)).chain(twists) {
            assert_eq!(
                trace(&fp, a, b),
                Ok(character_sum(&fp, a, b)),
                "{p} {a} {b}"
            );
        }
    }
    let fp = Fp::new(100_003).unwrap();
    let mut random = Context::new().random(0);
    for _ in 0..100 {
        let j = fp.random(&mut random);
        let (a, b) = curve_from_j(&fp, j);
        assert_eq!(j_invariant(&fp, a, b), Some(j));
        assert_eq!(trace(&fp, a, b), Ok(character_sum(&fp, a, b)));
    }
}

#[test]
fn the_vector_method_agrees_with_mestres() {
    for (start, count) in [(65_000, 3001), (1 << 27, 400), ((1 << 44) - 300, 20)] {
        let fields = (start..).filter_map(|p| Fp::new(p).ok()).take(count);
        // The second curve has a non-cyclic group, and the third is often supersingular.
        let models = |fp: Fp| [(fp.p() / 3, 77), (fp.neg(7), 6), (0, 5)];
        let reductions: Vec<_> = fields.map(|fp| (fp, models(fp))).collect();
        let alone =
            |(fp, curves): &(Fp, [(u64, u64); 3])| curves.map(|(a, b)| trace(fp, a, b).unwrap());
        let expected: Vec<_> = reductions.iter().map(alone).collect();
        for_each_instruction_set(|set| {
            assert_eq!(traces(&reductions).unwrap(), expected, "{set}");
            let served = reductions.partition_point(|(fp, _)| fp.p() < 1 << 44);
            let found = most_traces(&reductions[..served]).concat();
            assert!(
                3 * found.iter().flatten().count() >= 2 * found.len(),
                "{set}"
            );
        });
    }
}

/// From PARI: `ellap(ellinit([a, b]), p)`.
#[test]
fn large_primes_agree_with_pari() {
    let cases: [(u64, u64, u64, i64); 6] = [
        (4294967311, 3, 7, 62700),
        (2305843009213693951, 1, 0, 0),
        (4611686052787126337, 1, 0, 2),
        (9223372036854775837, 0, 5, 841311955),
        (18446744073709551557, 2, 3, 7094876362),
        (18446744073709551557, 5, 11, -1821700982),
    ];
    for (p, a, b, expected) in cases {
        assert_eq!(trace(&Fp::new(p).unwrap(), a, b), Ok(expected));
    }
}
