//! The output of `endring identify`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "identify x^2+191025*x-121287375",
        "identify x^2+191025*x-121287375 --json",
        "identify x^2+191025*x-121287375 --probable --seed 1 --json",
        "identify x^2+191025*x-121287375 --method resultant",
        "identify x^2+191025*x-121287374",
        "identify x^2+191025*x-121287374 --method reduction",
        "identify (x+3375)^2 --method resultant",
        "identify -x",
        "identify x^3-x-1 --invariant weber",
        "identify [1,0,1,1] --invariant weber",
        "identify [1,0,1,1] --invariant weber --descending",
        "identify x --probable --method reduction",
        "identify x --probable --invariant gamma2",
        "identify x^2+y",
        "identify x^9999999",
        "identify",
    ]));
}

#[test]
fn a_file_may_name_its_invariant() {
    let file = "I=5\nD=-7\n15*X^0 + \n1*X^1\n";
    assert!(common::transcript(&["identify"], file).contains("gamma2 for D = -7"));
}
