//! The output of `endring curve` and `endring isogenous` over finite fields.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "curve --prime 101 --ainvs [1,2]",
        "curve --prime 101 --ainvs [1,2] --json",
        "curve --prime 7 --j 1728 --json",
        "curve --prime 37 --j 0 --order 49 --format gp",
        "curve ellinit([1,2],101)",
        "curve --prime 2^127-1 --ainvs [1,0] --order 2^127",
        "curve --prime 2^127-1 --ainvs [1,0]",
        "curve --prime 127 --ainvs [0,1] --order 126",
        "curve --prime 91 --ainvs [0,1]",
        "curve --prime 3 --ainvs [1,1]",
        "curve --prime 31 --ainvs [1,1]",
        "curve --prime 419 --field a^2+1 --ainvs [a,1]",
        "curve --prime 419 --field a^2+1 --ainvs [a,1] --count-only --json",
        "curve --prime 419 --ainvs [-1,0] --json",
        "curve --prime 2^127-1 --ainvs [1,14] --trace -12979004046648221213 --factor-effort 0",
        "curve --prime 101 --ainvs [1,2] --trace 2 --disc -4",
        "curve --prime 101 --ainvs [1,2] --disc -3",
        "curve --prime 101 --ainvs [1,2] --order 25",
        "curve --prime 13 --field a^2+1 --ainvs [1,a]",
        "curve --prime 2 --field a^2+a+1 --ainvs [1,0,0,0,a]",
        "curve --ainvs [1,2] --count-only",
        "isogenous --prime 419 [1,0] [-1,0]",
        "isogenous --prime 101 --field a^2+2 [2,0] [-11,14] --json",
        "isogenous --prime 101 --field a^2+2 [2,0] [-11,14] --geometric",
    ]));
}
