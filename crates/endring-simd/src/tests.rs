//! Every operation against 128-bit integers, on every instruction set of this processor.

use endring_core::internal::{Random, Rng};
use endring_core::{Context, ErrorKind};
use malachite::base::num::factorization::traits::IsPrime;

use crate::internal::*;
use crate::{Instructions, Transform, pointwise_product};

fn mul(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

/// Residues of which some are extreme.
fn sample(p: u64, kind: usize, random: &mut Random) -> u64 {
    [
        0,
        p / 2,
        p - 1,
        random.next_u64() % p,
        random.next_u64() % p,
    ][kind % 5]
}

fn primes_below(limit: u64, step: u64) -> impl Iterator<Item = u64> {
    let candidates = (1..limit / step).rev().map(move |k| k * step + 1);
    candidates.filter(u64::is_prime)
}

struct Laws<const SUMS: bool>;

impl<const SUMS: bool> Kernel for Laws<SUMS> {
    const MOSTLY_SUMS: bool = SUMS;
    const LARGE_PRIMES: bool = true;
    type Output = ();

    fn run<L: Lanes>(self, lanes: L) {
        let primes = lanes.primes();
        let mut random = Context::new().random(primes[0]);
        for round in 0..200 {
            let mut draw = |kind| L::Words::from_fn(|i| sample(primes[i], kind, &mut random));
            let (a, b) = (draw(round), draw(round / 5));
            let check = |found: L::Vector, expected: &dyn Fn(u128, u128, u128) -> u128| {
                for (i, found) in lanes.store(found).into_iter().enumerate() {
                    let p = u128::from(primes[i]);
                    assert_eq!(u128::from(found), expected(a[i].into(), b[i].into(), p) % p);
                }
            };
            let (x, y) = (lanes.load(a), lanes.load(b));
            let product = lanes.mul(x, y);
            check(product, &|a, b, _| a * b);
            check(lanes.reduce(lanes.sub(x, y)), &|a, b, p| a + p - b);
            let (total, gap) = (lanes.add_for_product(x, y), lanes.sub_for_product(x, y));
            check(lanes.mul(total, total), &|a, b, p| ((a + b) % p).pow(2));
            check(lanes.mul(total, gap), &|a, b, p| {
                (a + b) % p * ((a + p - b) % p)
            });
            let short = (0..3).fold(lanes.start(lanes.zero()), |sum, _| {
                lanes.accumulate(sum, x, y)
            });
            check(lanes.finish_short(short), &|a, b, p| a * b % p * 3);
            let (mut sum, mut big_x, mut big_y) = (lanes.start(y), x, y);
            for terms in 1..MOST_TERMS as u128 {
                sum = lanes.accumulate(sum, x, y);
                check(lanes.finish(sum), &|a, b, p| a * b % p * terms + b);
            }
            for _ in 1..MOST_TERMS.isqrt() {
                (big_x, big_y) = (lanes.add(big_x, x), lanes.add(big_y, y));
            }
            let scale = MOST_TERMS.isqrt().pow(2) as u128;
            check(lanes.mul(big_x, big_y), &|a, b, p| a * b % p * scale);

            let mixed = lanes.select(L::Words::from_fn(|i| (round >> i) as u64), 0, x, y);
            let words = lanes.store(mixed);
            for i in 0..L::LANES {
                assert_eq!(words[i], if round >> i & 1 == 1 { a[i] } else { b[i] });
                assert_eq!(lanes.zeros(mixed) >> i & 1 == 1, words[i] == 0);
            }
            let mut inverses = [[x, y], [product, mixed], [y, x]];
            Wide::<L, 2>::new(lanes).invert_all(&mut inverses, &mut Vec::new());
            check(lanes.mul(inverses[0][0], x), &|a, _, _| u128::from(a != 0));
            check(lanes.mul(inverses[2][1], x), &|a, _, _| u128::from(a != 0));
        }
    }
}

#[test]
fn every_arithmetic_matches_integers() {
    for_each_instruction_set(|_| {
        for bits in [12, 32, 44, 45, 50, 51, 54, 57, 58, 63] {
            let mut primes = Vec::from_iter(primes_below(1 << bits, 2).take(MOST_LANES));
            dispatch(&primes, Laws::<false>);
            dispatch(&primes, Laws::<true>);
            primes[6] = 16_411;
            dispatch(&primes, Laws::<false>);
            primes[1] = 1031;
            dispatch(&primes, Laws::<false>);
            dispatch(&primes, Laws::<true>);
            dispatch(&[primes[0], 3, 463], Laws::<false>);
        }
    });
}

#[test]
fn full_sums_of_the_largest_products_are_exact() {
    for_each_instruction_set(|set| {
        let mut random = Context::new().random(0);
        for bits in 2..=MODULUS_BITS + 1 {
            for (p, kind) in [
                ((1 << bits) - 1, 1),
                ((1 << bits) - 1, 3),
                (1 << (bits - 1), 1),
            ] {
                let (modulus, terms) = (Modulus(p), 2 * Modulus(p).terms() + 1);
                let words =
                    Vec::from_iter((0..terms + WIDTH).map(|_| sample(p, kind, &mut random)));
                let (mut doubles, mut sums) = (vec![0.0; words.len()], [0.0; WIDTH]);
                modulus.centre_all(&words, &mut doubles);
                modulus.add_rows(&doubles[..terms], &doubles, 1, &mut sums);
                for (c, &sum) in sums.iter().enumerate() {
                    let add = |sum, t: usize| (sum + mul(words[t], words[t + c], p)) % p;
                    assert!(sum.abs() <= (p / 2 + 1) as f64);
                    assert_eq!(modulus.word(sum), (0..terms).fold(0, add), "{set} {p}");
                }
                let (a, b) = (&words[..13], &words[13..26]);
                let expected = a.iter().zip(b).map(|(&a, &b)| mul(a, b, p)).collect();
                let allowed = Some(expected).filter(|_| bits <= MODULUS_BITS);
                assert_eq!(pointwise_product(a, b, p).ok(), allowed, "{set} {p}");
            }
        }
    });
}

#[test]
fn cyclic_products_match_schoolbook() {
    for_each_instruction_set(|set| {
        let mut random = Context::new().random(0);
        for (length, kind) in itertools::iproduct!((4..=14).map(|k| 1 << k), [1, 3]) {
            let p = primes_below(1 << MODULUS_BITS, length as u64)
                .next()
                .unwrap();
            let transform = Transform::new(p, length).unwrap();
            for (m, n) in [(0, 3), (1, length), (length / 2 + 1, 15), (length, length)] {
                let [a, b] =
                    [m, n].map(|n| Vec::from_iter((0..n).map(|_| sample(p, kind, &mut random))));
                let product = transform.cyclic_product(&a, &b).unwrap();
                for k in (0..length).step_by(length / 32 + 1) {
                    let term = |i| mul(a[i], *b.get((k + length - i) % length).unwrap_or(&0), p);
                    let expected = (0..m).fold(0, |sum, i| (sum + term(i)) % p);
                    assert_eq!(product[k], expected, "{set} {length} {m} {n}");
                }
            }
        }
    });
}

fn check_truncated<S: Simd>(simd: S) {
    let primes = Vec::from_iter(primes_below(1 << MODULUS_BITS, 1 << 12).take(S::LANES));
    let (m, mut random) = (Moduli::new(simd, &primes), Context::new().random(0));
    let twiddles = Twiddles::by_lane(m, 1 << 12);
    let transforms = twiddles.on::<S, false>(m);
    for length in [1, 2, 5, 16, 21, 300, 1025, 2500] {
        let mut draw = |_| S::Words::from_fn(|lane| random.next_u64() % primes[lane]);
        let words = Vec::from_iter((0..length).map(&mut draw));
        let count = truncated_length(length);
        let mut values =
            transforms.evaluate(&Vec::from_iter(words.iter().map(|&w| m.load(w))), count);
        let (point, value) = (
            m.store(transforms.root(count / 2 - 1)),
            m.reduce(values[count - 2]),
        );
        m.mul_constant(&mut values[..count], m.one());
        transforms.interpolate(&mut values, count);
        for (lane, &p) in primes.iter().enumerate() {
            let horner = |sum, c: &S::Words| (mul(sum, point[lane], p) + c[lane]) % p;
            assert_eq!(m.store(value)[lane], words.iter().rfold(0, horner));
            for (word, &value) in words.iter().zip(&values) {
                assert_eq!(
                    m.store(m.reduce(value))[lane],
                    mul(word[lane], values.len() as u64, p)
                );
            }
        }
    }
}

#[test]
fn truncated_transforms_evaluate_and_interpolate() {
    for_each_instruction_set(|_| vectorize!(simd => check_truncated(simd)));
}

#[test]
fn a_name_caps_the_choice() {
    let mut available = Vec::new();
    for_each_instruction_set(|set| available.push(set));
    for set in &available {
        assert_eq!(Instructions::up_to(&set.to_string()).as_ref(), Ok(set));
    }
    assert_eq!(Instructions::up_to(""), Instructions::up_to("AVX512"));
    assert_eq!(Instructions::up_to("").ok(), available.last().copied());
    assert!(Instructions::up_to("sse2").is_err());
    assert_eq!(
        available.contains(&Instructions::Neon),
        cfg!(target_arch = "aarch64")
    );
}

#[test]
fn bad_input_is_refused() {
    for (p, length) in [(97, 8), (97, 48), (97, 64), (33, 16), (1, 16), (97, 0)] {
        assert_eq!(
            Transform::new(p, length).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
    let transform = Transform::new(97, 16).unwrap();
    assert!(transform.cyclic_product(&[97], &[1]).is_err());
    assert!(transform.cyclic_product(&[1; 17], &[1]).is_err());
    assert!(pointwise_product(&[1], &[1, 2], 5).is_err());
    assert_eq!(
        pointwise_product(&[], &[], 1 << 49).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
