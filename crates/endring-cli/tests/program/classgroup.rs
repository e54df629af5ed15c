//! The output of `endring classgroup`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "classgroup -4",
        "classgroup -3299",
        "classgroup -3299 --json",
        "classgroup -10^16-135",
        "classgroup -5",
        "classgroup 23",
        "classgroup -2^64",
        "classgroup --jsno",
    ]));
}
