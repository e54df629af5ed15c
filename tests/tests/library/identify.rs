//! Recognising class polynomials, by every method.

use endring::IdentifyMethod::{Auto, Probable, Reduction, Resultant};
use endring::malachite::base::polynomial::Polynomial;
use endring::text::parse_polynomial;
use endring::{
    Context, Discriminant, ErrorKind, IdentifyMethod, IdentifyOptions, Integer, IntegerPolynomial,
    Invariant, Proof, hilbert_class_polynomial, identify, identify_with,
};

const METHODS: [IdentifyMethod; 4] = [Auto, Reduction, Resultant, Probable];

fn hilbert(d: i64) -> IntegerPolynomial {
    hilbert_class_polynomial(Discriminant::new(d).unwrap()).unwrap()
}

fn discriminants(largest: i64) -> impl Iterator<Item = i64> {
    (3..=largest).filter(|n| matches!(n % 4, 0 | 3)).map(|n| -n)
}

fn found(h: &IntegerPolynomial, method: IdentifyMethod, invariant: Invariant) -> Option<i64> {
    let options = IdentifyOptions::default()
        .with_method(method)
        .with_invariant(invariant);
    let answer = identify_with(h, &options, &Context::new()).unwrap();
    match (method, answer.discriminant(), answer.proof()) {
        (Probable, Some(_), proof) => {
            assert!(matches!(proof, Proof::Probable { error_bits: 65.. }))
        }
        (Resultant, None, Proof::Grh) => {}
        (.., proof) => assert_eq!(proof, Proof::Unconditional),
    }
    answer.discriminant().map(Discriminant::get)
}

/// `h` with `change` added to its coefficient of x^`index`.
fn changed(h: &IntegerPolynomial, index: u64, change: impl Into<Integer>) -> IntegerPolynomial {
    let mut h = h.clone();
    h.mutate_coefficient(index, |c| *c += change.into());
    h
}

#[test]
fn the_default_method_finds_every_discriminant_down_to_3000() {
    for d in discriminants(3000) {
        let h = hilbert(d);
        assert_eq!(
            identify(&h).unwrap().discriminant().map(Discriminant::get),
            Some(d)
        );
        assert_eq!(
            identify(&changed(&h, 0, 1)).unwrap().discriminant(),
            None,
            "{d}"
        );
    }
}

#[test]
fn every_method_tells_class_polynomials_from_their_neighbours() {
    // Beyond the small ones: conductors 7, 6 and 61, and a class group of exponent 2.
    for d in discriminants(130).chain([-147, -972, -3 * 61 * 61, -420]) {
        let h = hilbert(d);
        for method in METHODS {
            assert_eq!(found(&h, method, Invariant::J), Some(d), "{method}");
            assert_eq!(
                found(&changed(&h, 0, 1), method, Invariant::J),
                None,
                "{d} {method}"
            );
        }
    }
}

#[test]
fn reducible_and_disguised_polynomials_are_rejected() {
    let primorial: Integer = (1..=200).map(Integer::from).product();
    let mut impostors = vec![
        hilbert(-23) * hilbert(-23),
        hilbert(-3) * hilbert(-3),
        // Algorithm 1 as published accepts this.
        hilbert(-43) * hilbert(-63),
        // These have the traces of H_-23 and H_-99.
        hilbert(-23) * hilbert(-3),
        parse_polynomial("(x + 32768) * (x + 37616060956672 - 32768)").unwrap(),
        changed(&hilbert(-7667), 3, primorial),
    ];
    let texts = [
        "0",
        "1",
        "-x",
        "2*x + 6750",
        "x^12 - 2",
        "x^8 + 1",
        "x^100000 + 1",
        "x + 2^2^21",
    ];
    impostors.extend(texts.map(|text| parse_polynomial(text).unwrap()));
    for (index, h) in impostors.iter().enumerate() {
        for method in METHODS {
            assert_eq!(found(h, method, Invariant::J), None, "{index} {method}");
        }
    }
}

#[test]
fn a_short_text_of_huge_degree_starts_no_search() {
    let h = parse_polynomial("x^100000 - 10^1000*x^99999 + 1").unwrap();
    for invariant in [Invariant::J, Invariant::Weber(1), Invariant::Gamma2] {
        assert_eq!(found(&h, Reduction, invariant), None);
    }
}

#[test]
fn a_change_that_the_cheap_test_cannot_see_is_still_found() {
    let h = hilbert(-7667);
    let reason = identify(&changed(&h, 1, 1)).unwrap().reason().to_owned();
    let prime: u64 = reason
        .split("modulo ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let answer = identify(&changed(&h, 1, prime)).unwrap();
    assert!(answer.discriminant().is_none() && answer.reason().ends_with("coefficient of x^1"));
}

#[test]
fn a_probable_yes_needs_no_class_polynomial() {
    let no_memory = Context::new().with_memory_budget(1000);
    let h = hilbert(-64203);
    let run = |method| {
        identify_with(
            &h,
            &IdentifyOptions::default().with_method(method),
            &no_memory,
        )
    };
    assert_eq!(
        run(Probable).unwrap().discriminant().map(Discriminant::get),
        Some(-64203)
    );
    assert_eq!(run(Auto).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn paris_polynomials_of_other_invariants_are_recognised() {
    for line in include_str!("../../../fixtures/identify-invariants.txt")
        .lines()
        .skip(1)
    {
        let [name, d, text] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (invariant, h) = (name.parse().unwrap(), parse_polynomial(text).unwrap());
        for method in [Auto, Reduction] {
            assert_eq!(
                found(&h, method, invariant),
                d.parse().ok(),
                "{line} {method}"
            );
            for index in [0, h.len() / 2] {
                assert_eq!(
                    found(&changed(&h, index, 3), method, invariant),
                    None,
                    "{line} {method}"
                );
            }
        }
    }
}

#[test]
fn every_invariant_is_recognised_and_the_smaller_discriminant_wins() {
    let compute = |d, invariant| {
        let options = endring::ClassPolynomialOptions::default().with_invariant(invariant);
        endring::class_polynomial(d, &options, &Context::new())
            .unwrap()
            .into_polynomial()
    };
    for invariant in Invariant::all() {
        let mut seen = Vec::new();
        let all = discriminants(700).map(|d| Discriminant::new(d).unwrap());
        for d in all.filter(|&d| invariant.check(d).is_ok()).take(25) {
            let h = compute(d, invariant);
            seen.push((d.get(), h.clone()));
            let first = seen
                .iter()
                .find(|earlier| earlier.1 == h)
                .map(|earlier| earlier.0);
            assert_eq!(found(&h, Auto, invariant), first, "{invariant} {d}");
        }
    }
}
