//! The output of `endring classpoly`.

use crate::common;

#[test]
fn answers() {
    insta::assert_snapshot!(common::transcripts(&[
        "classpoly -3",
        "classpoly -23",
        "classpoly -23 --json",
        "classpoly -71 --mod 107",
        "classpoly -71 --mod 107 --method crt --json",
        "classpoly -71 --invariant auto",
        "classpoly -107 --invariant ramanujan --format magma",
        "classpoly -455 --invariant w5w7",
    ]));
}

#[test]
fn refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "classpoly -5",
        "classpoly -10^14-3 --mod 101 --max-memory 100G",
        "classpoly 23",
        "classpoly -19 --invariant w2w3",
        "classpoly -19 --invariant a37",
        "classpoly -19 --invariant sigma",
        "classpoly -19 --invariant gamma2 --method padic",
        "classpoly -19 --method fast",
        "classpoly -19 --mod 1",
        "classpoly -10000006055889179 --max-memory 1G --threads 1",
        "classpoly -10000006055889179 --max-memory 1G --threads 1 --mod 7 --method analytic",
    ]));
}
