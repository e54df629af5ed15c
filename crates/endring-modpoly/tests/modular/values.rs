//! Values at a point.

use endring_core::Context;
use endring_invariant::Invariant;
use endring_modpoly::internal::*;
use endring_modpoly::*;
use malachite::base::num::arithmetic::traits::Mod;
use malachite::{Integer, Natural};

/// The `order`-th derivative in X of the polynomial with these `rows`, at X = `y`.
fn substitute(rows: &[Vec<Integer>], y: &Integer, order: usize) -> Vec<Integer> {
    let value = |row: &Vec<Integer>| {
        let terms = row.iter().enumerate().skip(order).rev();
        terms.fold(Integer::default(), |total, (i, c)| {
            total * y + c * Integer::from((0..order).map(|k| i - k).product::<usize>())
        })
    };
    rows.iter().map(value).collect()
}

#[test]
fn agrees_with_the_whole_polynomial_in_every_ring() {
    let context = Context::new();
    let large = (Natural::from(1_u32) << 255_u32) - Natural::from(19_u32);
    let mut moduli = [2_u64, 13, 1024, 720_720, 1009, u64::MAX]
        .map(Natural::from)
        .to_vec();
    moduli.extend([&large * Natural::from(36_u32), large]);
    let names = ["j", "gamma2", "weber", "ramanujan", "w3w13", "w5w7", "a71"];
    for (name, level) in itertools::iproduct!(names, [2, 3, 5, 13, 23]) {
        let invariant: Invariant = name.parse().unwrap();
        if !has_level(level, invariant) {
            continue;
        }
        let options = ModularPolynomialOptions::default().with_invariant(invariant);
        let rows = modular_polynomial(level, &options, &context).unwrap();
        for y in [0, 1728, -(1_i128 << 100) - 1].map(Integer::from) {
            let expected = substitute(&rows, &y, 0);
            let value = |options| modular_polynomial_at(level, &y, &options, &context).unwrap();
            assert_eq!(value(options.clone()), expected, "{name} {level} at {y}");
            // Modulo m the size of y chooses no other path, so the dearest level takes one y.
            for m in moduli.iter().filter(|_| level < 23 || y < 0) {
                let reduced = expected.iter().map(|c| c.mod_op(Integer::from(m)));
                let found = value(options.clone().with_modulus(m.clone()));
                assert!(reduced.eq(found), "{name} {level} at {y} modulo {m}");
            }
        }
    }
}

#[test]
fn one_series_gives_each_level_with_its_derivatives() {
    let (context, y) = (Context::new(), Integer::from(123_456_789));
    let ring = IntegersModulo::new(&Natural::from(i128::MAX as u128));
    let function = Fraction::new(Invariant::J, 19).unwrap();
    let values = FaberValues::new(&ring, &function, &ring.integer(&y), true, &context).unwrap();
    for level in [2, 3, 11, 19] {
        let rows = modular_polynomial(level, &Default::default(), &context).unwrap();
        let polynomial = values.polynomial(level);
        let [first, second] = values.derivatives(&polynomial);
        for (order, found) in [polynomial, first, second].into_iter().enumerate() {
            let expected = substitute(&rows, &y, order);
            assert!(expected.iter().map(|c| ring.integer(c)).eq(found));
        }
    }
}
