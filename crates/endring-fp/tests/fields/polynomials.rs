//! Every fast path against a naive one, on both sides of each threshold and on every instruction
//! set.

use endring_core::Context;
use endring_core::internal::{Random, Rng};
use endring_crt::Prime;
use endring_fp::internal::{HALF_GCD_LENGTH, trim};
use endring_fp::{Fp, Fp2, Fq};
use endring_simd::internal::for_each_instruction_set;
use itertools::Itertools;
use malachite::Natural;
use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::factorization::traits::IsPrime;
use malachite::base::num::logic::traits::BitIterable;

fn below(bits: u32) -> Fp {
    Fp::new_unchecked(
        (0..=u64::MAX >> (64 - bits))
            .rev()
            .find(IsPrime::is_prime)
            .unwrap(),
    )
}

/// Runs `test` on fields around each change of method, and on some of them with every instruction set.
fn for_fields(test: impl Fn(&Fp, &mut Random)) {
    let run = |field: Fp| test(&field, &mut Context::new().random(field.p()));
    run(Fp::new_unchecked(2));
    [7, 19, 22, 41, 45, 49, 51]
        .map(below)
        .into_iter()
        .for_each(run);
    for_each_instruction_set(|_| [2, 32, 50, 64].map(below).into_iter().for_each(run));
}

fn sample(field: &Fp, length: usize, random: &mut Random) -> Vec<u64> {
    (0..length).map(|_| field.random(random)).collect()
}

fn monic(field: &Fp, degree: usize, random: &mut Random) -> Vec<u64> {
    [sample(field, degree, random), vec![1]].concat()
}

fn naive_product(field: &Fp, a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = vec![0; a.len() + b.len()];
    for (i, j) in (0..a.len()).cartesian_product(0..b.len()) {
        product[i + j] = field.mul_add(a[i], b[j], product[i + j]);
    }
    trim(product)
}

fn plain_power<T: From<u8>>(
    base: &[T],
    exponent: &Natural,
    mul: impl Fn(&[T], &[T]) -> Vec<T>,
) -> Vec<T> {
    let one = mul(&[1.into()], &[1.into()]);
    exponent.bits().rev().fold(one, |power, bit| {
        let square = mul(&power, &power);
        if bit { mul(&square, base) } else { square }
    })
}

fn euclid(field: &Fp, mut a: Vec<u64>, mut b: Vec<u64>) -> Vec<u64> {
    while !b.is_empty() {
        (b, a) = (field.poly_rem(&a, &b), b);
    }
    a
}

#[test]
fn elements_agree_with_wide_integers() {
    for_fields(|field, random| {
        let p = u128::from(field.p());
        let values = [sample(field, 20, random), vec![0, 1, field.p() - 1]].concat();
        for (&a, &b) in values.iter().cartesian_product(&values) {
            let (x, y) = (u128::from(a), u128::from(b));
            let wide = u128::from(random.next_u64()) << 64 | y;
            let got = [
                field.add(a, b),
                field.sub(a, b),
                field.mul_add(a, b, a),
                field.reduce_u128(wide),
            ];
            assert_eq!(
                got.map(u128::from),
                [x + y, x + p - y, x * y + x, wide].map(|z| z % p)
            );
        }
        let mut inverses = values.clone();
        field.batch_inv(&mut inverses);
        for (&a, inverse) in values.iter().zip(inverses) {
            assert_eq!(field.mul(a, inverse), u64::from(a != 0));
            assert_eq!(field.sqrt(field.sqr(a)), Some(a.min(field.neg(a))));
            assert_eq!(field.sqrt(a).is_none(), field.pow(a, field.p() / 2) > 1);
        }
    });
    assert!(Fp::new(91).is_err() && Fp::new(0).is_err());
}

#[test]
fn products_agree_with_schoolbook() {
    let shapes = [
        (1, 1),
        (9, 11),
        (10, 10),
        (3, 200),
        (39, 39),
        (41, 41),
        (47, 48),
        (48, 49),
        (95, 97),
        (128, 129),
        (129, 129),
    ];
    for_fields(|field, random| {
        for (m, n) in shapes
            .into_iter()
            .chain([(140, 150), (257, 270), (70, 1100)])
        {
            let (a, b) = (sample(field, m, random), sample(field, n, random));
            assert_eq!(
                field.poly_mul(&a, &b),
                naive_product(field, &a, &b),
                "{field:?} {m} {n}"
            );
            assert_eq!(
                field.poly_mul(&a, &a),
                naive_product(field, &a, &a),
                "{field:?} {m}"
            );
        }
    });
}

#[test]
fn the_largest_coefficients_do_not_overflow() {
    for field in (17..=24).chain(41..=51).chain([64]).map(below) {
        for (n, c) in [64, 150, 1024, 8192]
            .into_iter()
            .cartesian_product([field.p() / 2, field.p() / 2 + 1])
        {
            let factor = field.mul(c, field.p() / 2);
            let expected = (1..2 * n)
                .map(|k| field.mul(factor, k.min(2 * n - k) as u64))
                .collect_vec();
            assert_eq!(
                field.poly_mul(&vec![c; n], &vec![field.p() / 2; n]),
                expected,
                "{field:?} {n}"
            );
        }
    }
}

#[test]
fn polynomials_from_roots_take_the_right_values() {
    for_fields(|field, random| {
        for n in (0..40).chain([127, 128, 129, 509, 512, 513, 625, 1025, 2500, 9000]) {
            let roots = sample(field, n, random);
            let product = field.poly_from_roots(&roots);
            assert_eq!(product.len(), n + 1);
            for x in sample(field, 3, random) {
                let value = roots.iter().fold(1, |v, &r| field.mul(v, field.sub(x, r)));
                assert_eq!(field.poly_eval(&product, x), value, "{field:?} {n}");
            }
        }
        for (count, degree) in [(9, 1), (7, 5), (5, 128), (3, 130)] {
            let mut blocks = sample(field, count * degree, random);
            let expected = blocks
                .chunks(degree)
                .flat_map(|b| field.poly_from_roots(b)[..degree].to_vec())
                .collect_vec();
            field.expand_roots(&mut blocks, degree);
            assert_eq!(blocks, expected);
        }
    });
}

#[test]
fn division_undoes_multiplication() {
    for_fields(|field, random| {
        for (m, n) in [(0, 5), (5, 0), (20, 33), (126, 127), (127, 127), (700, 300)] {
            let (quotient, divisor) = (
                monic(field, m, random),
                field.poly_scale(&monic(field, n, random), field.p() - 1),
            );
            let remainder = trim(sample(field, n, random));
            let a = field.poly_add(&field.poly_mul(&quotient, &divisor), &remainder);
            assert_eq!(field.poly_divrem(&a, &divisor), (quotient, remainder));
        }
    });
}

#[test]
fn powers_agree_with_plain_squaring() {
    for_fields(|field, random| {
        for degree in [1, 2, 9, 10, 16, 17, 31, 64, 100] {
            let (modulus, exponent) = (
                monic(field, degree, random),
                Natural::from(random.next_u64() >> 44),
            );
            for base in [
                vec![],
                vec![0, 1],
                vec![field.reduce(63), 1],
                sample(field, degree, random),
            ] {
                let expected =
                    plain_power(&base, &exponent, |a, b| field.poly_mulmod(a, b, &modulus));
                assert_eq!(
                    field.poly_powmod(&base, &exponent, &modulus),
                    expected,
                    "{field:?} {degree}"
                );
            }
        }
    });
}

#[test]
fn greatest_common_divisors_agree_with_euclid() {
    for_fields(|field, random| {
        for (m, n, common) in [
            (0, 0, 0),
            (1, 5, 2),
            (30, 30, 0),
            (100, 99, 17),
            (20, 200, 1),
        ] {
            let common = monic(field, common, random);
            let [a, b] = [m, n].map(|n| field.poly_mul(&monic(field, n, random), &common));
            let expected = field.poly_monic(&euclid(field, a.clone(), b.clone()));
            assert_eq!(field.poly_gcd(&a, &b), expected);
            let inverse = field.poly_invmod(&a, &b);
            assert_eq!(inverse.is_some(), expected == [1]);
            if let Some(inverse) = inverse {
                assert_eq!(
                    field.poly_mulmod(&a, &inverse, &b),
                    field.poly_rem(&[1], &b)
                );
            }
        }
    });
    // Long enough for the half-gcd, and in F_3 with many irregular steps.
    for field in [below(2), below(30)] {
        let random = &mut Context::new().random(0);
        let common = monic(&field, 500, random);
        let [a, b] =
            [HALF_GCD_LENGTH; 2].map(|n| field.poly_mul(&monic(&field, n, random), &common));
        assert_eq!(
            field.poly_gcd(&a, &b),
            field.poly_monic(&euclid(&field, a, b))
        );
    }
}

#[test]
fn resultants_are_products_over_roots() {
    for_fields(|field, random| {
        for (m, n) in (0..6).cartesian_product(0..6) {
            let (roots, b) = (sample(field, m, random), trim(sample(field, n + 1, random)));
            let expected = roots.iter().fold(u64::from(!b.is_empty()), |v, &r| {
                field.mul(v, field.poly_eval(&b, r))
            });
            assert_eq!(
                field.poly_resultant(&field.poly_from_roots(&roots), &b),
                expected
            );
        }
    });
}

#[test]
fn factors_multiply_back_and_give_the_roots() {
    for_fields(|field, random| {
        let parts = [
            monic(field, 3, random),
            monic(field, 20, random),
            field.poly_from_roots(&sample(field, 14, random)),
        ];
        let a = [0, 0, 0, 1, 2]
            .iter()
            .fold(vec![0, 1], |a, &i| field.poly_mul(&a, &parts[i]));
        let (mut product, mut roots) = (vec![1], Vec::new());
        for (factor, multiplicity) in field.poly_factor(&a) {
            // x has its full degree modulo an irreducible polynomial.
            let (x, p) = (field.poly_rem(&[0, 1], &factor), Natural::from(field.p()));
            let mut power = x.clone();
            for degree in 1..factor.len() {
                power = field.poly_powmod(&power, &p, &factor);
                let fixed = field.poly_gcd(&field.poly_sub(&power, &x), &factor);
                assert_eq!(fixed.len() > 1, degree == factor.len() - 1);
            }
            roots.extend((factor.len() == 2).then(|| field.neg(factor[0])));
            product =
                (0..multiplicity).fold(product, |product, _| field.poly_mul(&product, &factor));
        }
        roots.sort_unstable();
        assert_eq!((product, field.poly_roots(&a)), (a.clone(), roots.clone()));
        assert!(!field.poly_splits(&a));
        assert!(field.poly_splits(&field.poly_from_roots(&roots.repeat(3))));
        assert!(roots.contains(&field.poly_root(&a).unwrap()));
    });
}

#[test]
fn matrix_products_agree_with_dot_products() {
    for_fields(|field, random| {
        for (inner, width) in [(1, 1), (70, 3), (9, 4), (2, 2100), (130, 50)] {
            let (left, mut right) = (
                sample(field, inner * inner, random),
                sample(field, inner * width, random),
            );
            let entry = |(i, j)| {
                field.sum_of_products(
                    (0..inner).map(|k| (left[i * inner + k], right[k * width + j])),
                )
            };
            let expected = (0..inner)
                .cartesian_product(0..width)
                .map(entry)
                .collect_vec();
            field.combine_rows(&left, &mut right);
            assert_eq!(right, expected);
        }
    });
}

#[test]
fn roots_in_the_quadratic_extension() {
    for field in [2, 7, 31, 64].map(|bits| Fp2::new(below(bits))) {
        let random = &mut Context::new().random(0);
        let roots = (0..40).map(|_| field.random(random)).collect_vec();
        assert_eq!(
            field.pow(roots[0], field.base().p().into()),
            field.conjugate(roots[0])
        );
        let found = field.poly_roots(&field.poly_from_roots(&roots));
        assert_eq!(found, roots.into_iter().sorted().dedup().collect_vec());
    }
}

fn large_fields() -> [Fq; 5] {
    let two = Natural::from(2_u32);
    // Each formula for square roots is taken, and the last is itself a transform prime.
    let primes = [
        Natural::from(5_u32),
        (&two).pow(255) - Natural::from(19_u32),
        (&two).pow(1279) - Natural::from(1_u32),
        (&two).pow(189) * Natural::from(3_u32) + Natural::from(1_u32),
        // The first of the primes that its residues would use.
        ((1..1_u64 << 42)
            .rev()
            .map(|k| 32 * k + 1)
            .find(|&p| Fp::new(p).is_ok())
            .unwrap())
        .into(),
    ];
    primes.map(|q| Fq::new(&Prime::new(q).unwrap()))
}

#[test]
fn large_powers_agree_with_plain_squaring() {
    for field in large_fields() {
        let random = &mut Context::new().random(0);
        for degree in [1, 3, 6, 7, 16, 17, 70] {
            let mut sample = |top: &[u32]| {
                let low = (0..degree).map(|_| field.random(random));
                trim(
                    low.chain(top.iter().map(|&c| Natural::from(c)))
                        .collect_vec(),
                )
            };
            let (modulus, exponent) = (sample(&[1]), Natural::from(0xb5_e3_u32));
            for base in [sample(&[]), vec![field.reduce(u64::MAX), field.reduce(1)]] {
                let reduced = field.poly_rem(&base, &modulus);
                let expected = plain_power(&reduced, &exponent, |a, b| {
                    field.poly_rem(&field.poly_mul(a, b), &modulus)
                });
                for_each_instruction_set(|_| {
                    assert_eq!(field.poly_powmod(&base, &exponent, &modulus), expected);
                });
            }
        }
    }
}

#[test]
fn roots_in_large_fields() {
    for (field, count) in large_fields().into_iter().zip([9, 130, 7, 9, 200]) {
        let random = &mut Context::new().random(0);
        let roots = (0..count).map(|_| field.random(random)).collect_vec();
        for root in &roots[..7] {
            let least = field.neg(root).min(root.clone());
            assert_eq!(field.sqrt(&field.sqr(root)), Some(least));
        }
        let nonresidue = (2..)
            .map(|c| field.reduce(c))
            .find(|c| field.legendre(c) < 0)
            .unwrap();
        let irreducible = [field.neg(&nonresidue), field.reduce(0), field.reduce(1)];
        let a = field.poly_mul(&field.poly_from_roots(&roots), &irreducible);
        assert!(roots.contains(&field.poly_root(&a).unwrap()));
        assert_eq!(
            field.poly_roots(&a),
            roots.into_iter().sorted().dedup().collect_vec()
        );
    }
}
