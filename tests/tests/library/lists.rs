//! The CM j-invariants of a field, and Jacobians.

use endring::text::Field;
use endring::{
    Context, EllipticCurve, EndomorphismOptions, ErrorKind, HyperellipticCurve, JacobianOptions,
    JacobianWitness, Proof, Result, cm_values, endomorphism_ring, isogenous_jacobians,
};

#[test]
fn cm_values_are_all_there_and_have_their_rings() {
    // In PARI: the sum of #nfroots(f, polclass(D)) over the D down to -10^4 whose class number divides the degree.
    let context = Context::new();
    for (polynomial, count) in [
        ("a", 13),
        ("a^2 + 1", 13),
        ("7*a^2 - 14", 21),
        ("a^3 - 2", 14),
        ("a^4 - 5*a^2 + 5", 31),
        ("a^4 - 2", 23),
    ] {
        let field = Field::parse(polynomial, &context).unwrap();
        let list = cm_values(field.number_field(), &context).unwrap();
        assert_eq!(
            (list.values().len(), list.proof()),
            (count, Proof::Unconditional),
            "{polynomial}"
        );
        for value in list.values() {
            let curve = EllipticCurve::from_j(value.j.clone());
            let ring = endomorphism_ring(&curve, &EndomorphismOptions::default(), &context);
            assert_eq!(ring.unwrap().discriminant(), Some(value.discriminant));
        }
    }
}

fn compare(field: &str, equations: [&str; 2], bound: Option<u64>) -> Result<JacobianWitness> {
    let context = Context::new();
    let field = Field::parse(field, &context)?;
    let [first, second] = equations.map(|text| {
        let [h, f] = field.hyperelliptic(text)?;
        HyperellipticCurve::new(&h, &f, &context)
    });
    let options = bound
        .into_iter()
        .fold(JacobianOptions::default(), JacobianOptions::with_bound);
    let verdict = isogenous_jacobians(&first?, &second?, &options, &context)?;
    assert_eq!(verdict.proof() == Proof::Heuristic, verdict.is_isogenous());
    Ok(verdict.witness().clone())
}

#[test]
fn isogenous_jacobians_agree_up_to_any_bound() {
    for (field, pair) in [
        // Two curves of conductor 11.
        (
            "a",
            ["y^2 + y = x^3 - x^2", "y^2 + y = x^3 - x^2 - 10*x - 20"],
        ),
        // x -> 1/x takes an odd degree to an even one.
        ("a", ["y^2 = x^7 + 2*x + 3", "y^2 = 3*x^8 + 2*x^7 + x"]),
        (
            "a^2 - 3",
            ["y^2 = x^5 + a*x + 1", "y^2 = 3*x^5 + 3*a*x + 3"],
        ),
        (
            "a",
            [
                "y^2 + (x^3 + 1)*y = x^2 + x",
                "y^2 = x^6 + 2*x^3 + 4*x^2 + 4*x + 1",
            ],
        ),
    ] {
        let witness = compare(field, pair, Some(3000)).unwrap();
        assert!(
            matches!(
                witness,
                JacobianWitness::Bound {
                    bound: 3000,
                    primes: 400..,
                    grh_digits: 9..,
                    ..
                }
            ),
            "{witness:?}"
        );
    }
    let unbounded = compare("a", ["y^2 = x^3 + 1", "y^2 = x^3 - 27"], None);
    assert_eq!(unbounded.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_difference_is_found_in_the_field_or_an_extension() {
    let twists = compare("a", ["y^2 = x^5 + 3*x + 1", "y^2 = 3*x^5 + 9*x + 3"], None).unwrap();
    assert!(matches!(twists, JacobianWitness::Traces { power: 1, traces: [s, t], .. } if s == -t));
    // Both traces at 3 are 0, and PARI's hyperellcharpoly gives x^4 + 9 and x^4 - 2x^2 + 9.
    let hidden = compare("a", ["y^2 = x^5 + 1", "y^2 = x^5 - x"], Some(3)).unwrap();
    assert!(
        matches!(
            hidden,
            JacobianWitness::Traces {
                power: 2,
                traces: [0, 4],
                ..
            }
        ),
        "{hidden:?}"
    );
    let genera = compare("a", ["y^2 = x^5 + 1", "y^2 = x^7 + 1"], Some(100));
    assert_eq!(genera, Ok(JacobianWitness::Genera([2, 3])));
}

#[test]
fn what_is_no_smooth_curve_is_refused() {
    let good = "y^2 = x^5 + 1";
    for bad in [
        "y^2 = (x^2 - a)^2 * (x + 1)",
        "y^2 = x^2 + 1",
        "y^2 + 2*x^3*y = -x^6",
        "y^2 = 0",
    ] {
        assert_eq!(
            compare("a^2 - 3", [good, bad], None).unwrap_err().kind(),
            ErrorKind::Invalid,
            "{bad}"
        );
    }
    assert_eq!(
        compare("a", [good, good], Some(2)).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
