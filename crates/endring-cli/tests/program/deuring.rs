//! The output of `endring deuring` and `endring lift`.

use crate::common;

#[test]
fn curves_and_their_rings() {
    insta::assert_snapshot!(common::transcripts(&[
        "deuring 37",
        "deuring 2 --isogenies 3",
        "deuring 37 --j 3+10*s --disc -56 --isogenies 2 --json",
        "deuring 11 --disc -4",
        "deuring 37 --j 9",
        "deuring 37 --j 3+10*a",
        "deuring 37 --isogenies 37",
        "deuring 35",
        "deuring 1000003",
        "deuring 999983 --isogenies 5",
        "deuring 37 --format gp",
    ]));
}

#[test]
fn lifts() {
    insta::assert_snapshot!(common::transcripts(&[
        "lift -56 --prime 37 --digits 4",
        "lift -56 --prime 37 --digits 2 --json",
        "lift -15 --digits 3 --format gp",
        "lift -4 --format sage",
        "lift -56 --prime 13",
        "lift -56 --prime 11",
        "lift -56 --digits 0",
        "lift -10^10",
    ]));
}

#[test]
fn a_pair_for_j_ascends_as_in_the_answer() {
    common::assert_prints(&["deuring", "11", "--j", "[1,0]"], "", "\ncurve 1: ");
    let irrational = ["deuring", "37", "--j", "[3,10]"];
    common::assert_prints(&irrational, "", "\ncurve 3 + 10*s: ");
}
