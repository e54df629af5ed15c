//! The output of `endring supersingular`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "supersingular 2",
        "supersingular 37",
        "supersingular 53 --json",
        "supersingular 91",
        "supersingular 10^9+7",
    ]));
}
