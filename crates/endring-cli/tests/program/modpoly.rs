//! The output of `endring modpoly`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "modpoly 2",
        "modpoly 2 --mod 1009 --json",
        "modpoly 7 --mod 7",
        "modpoly 5 --invariant weber",
        "modpoly 2 --invariant a71 --format gp",
        "modpoly 2 --at -3375",
        "modpoly 3 --at 2^100 --mod 1000 --json",
        "modpoly 5 --at 2 --invariant weber",
        "modpoly 6",
        "modpoly -3",
        "modpoly 1009",
        "modpoly 2^127-1",
        "modpoly 3 --invariant gamma2",
        "modpoly 3 --mod 1",
    ]));
}
