//! Chains of maps against the images of the roots, one by one.

use endring_core::Context;
use endring_core::internal::Rng;
use endring_fp::Fp;
use endring_fp::internal::{RootChain, RootMap};
use endring_simd::internal::for_each_instruction_set;
use malachite::Integer;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;

/// Checks a chain against its effect on each root, on every instruction set. Each `factor` is a
/// polynomial that the chain takes to x − `image`.
fn check(maps: &[RootMap], factor: impl Fn(i64) -> Vec<i64>, image: impl Fn(&Fp, u64) -> u64) {
    let mut random = Context::new().random(0);
    for degree in [1, 2, 3, 20, 21, 22, 43, 64, 97, 130, 350] {
        let seeds: Vec<_> = (0..degree)
            .map(|_| random.next_u64() as i64 >> 20)
            .collect();
        let polynomial = seeds
            .iter()
            .fold(IntegerPolynomial::one(), |product, &seed| {
                let factor = factor(seed).into_iter().map(Integer::from).collect();
                product * IntegerPolynomial::from_coefficients_asc(factor)
            });
        let chain = RootChain::new(polynomial.coefficients_asc(), maps.to_vec()).unwrap();
        let primes = chain.primes(230).unwrap();
        let naive = |&p: &u64| {
            let field = Fp::new(p).unwrap();
            let roots: Vec<_> = seeds
                .iter()
                .map(|&x| image(&field, field.reduce_i64(x)))
                .collect();
            field.poly_from_roots(&roots)
        };
        let expected = Ok(primes.iter().map(naive).collect());
        assert_eq!((primes.len(), chain.degree()), (5, degree));
        for_each_instruction_set(|set| {
            assert_eq!(chain.images(&primes), expected, "{set} {maps:?} {degree}");
        });
    }
}

#[test]
fn mobius_maps_and_powers() {
    use RootMap::{Cube, MergeSquares, Mobius, Square, SquareRoots, TimesSqrtMinus3};
    let linear = |x: i64| vec![-x, 1];
    check(
        &[Mobius([2, 3, 5, 7]), Square, Mobius([4, 9, 0, 5]), Cube],
        linear,
        |f, x| {
            let y = f.div(f.mul_add(2, x, 3), f.mul_add(5, x, 7));
            f.pow(f.div(f.mul_add(4, f.mul(y, y), 9), 5), 3)
        },
    );
    check(
        &[
            Mobius([0, 6, 1, 0]),
            SquareRoots,
            TimesSqrtMinus3,
            Cube,
            MergeSquares,
        ],
        linear,
        |f, x| f.pow(f.div(f.reduce_i64(-18), x), 3),
    );
}

#[test]
fn merging_the_fibres_of_the_cubic() {
    // The roots of (w − 1)³ + tw have w / (1 − w)³ = 1/t.
    check(
        &[RootMap::MergeCubics],
        |t| vec![-1, 3 + t, -3, 1],
        |f, t| f.inv(t),
    );
}
