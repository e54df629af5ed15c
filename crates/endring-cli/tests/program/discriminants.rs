//! `endring discriminants`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "discriminants --class-number 1 --fundamental",
        "discriminants --class-number 1 --json",
        "discriminants --max-class-number 2 --fundamental --format gp",
        "discriminants --class-number 0",
        "discriminants --max-class-number 5000",
    ]));
}
