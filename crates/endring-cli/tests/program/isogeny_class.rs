//! The output of `endring isogeny-class` and `endring curve --q-curve`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "isogeny-class [0,-1,1,-10,-20]",
        "isogeny-class [0,-1,1,-10,-20] --json",
        "isogeny-class [0,0,1,-1,0]",
        "isogeny-class [1,0,1,4,-6] --format dot",
        "isogeny-class --field a^2-a+1 [0,0,1,0,0]",
        "isogeny-class --field a^2-7 [0,4,0,2+2*a,0] --format gp",
        "isogeny-class --field a^2-7 [0,4,0,2+2*a,0] --format sage",
        "isogeny-class --field a^2-7 [0,4,0,2+2*a,0] --format magma",
        "isogeny-class [0,1] --format classpoly",
        "isogeny-class ellinit([0,1],7)",
        "curve --q-curve --field a^2-7 [0,4,0,2+2*a,0]",
        "curve --q-curve --field a^2-7 [0,4,0,2+2*a,0] --json",
        "curve --q-curve --field a^3-2 [a+1,1]",
        "curve --q-curve --field a^3-2 [a^2,a^3] --json",
        "curve --q-curve --field a^2-5 --j 282880*a+632000",
        "curve --q-curve --prime 7 [1,1]",
    ]));
}

#[test]
fn a_bad_line_of_a_batch_stops_no_other() {
    let batch = r#"{"label": "two", "ainvs": ["1", "0"]}
{"label": "singular", "ainvs": ["0", "0"]}
{"label": "one", "field": "a^2+1", "ainvs": ["a", "1"]}
"#;
    let classes = common::transcript(&["isogeny-class", "--batch", "-"], batch);
    let q_curves = common::transcript(&["curve", "--q-curve", "--batch", "-"], batch);
    insta::assert_snapshot!(classes + &q_curves);
}
