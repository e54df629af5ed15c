//! The output of `endring isogenous`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "isogenous [0,-1,1,-10,-20] [0,-1,1,0,0]",
        "isogenous [0,-1,1,-10,-20] [0,-1,1,0,0] --json",
        "isogenous [-1,1] [-9,27]",
        "isogenous [-1,1] [-9,27] --geometric",
        "isogenous [-1,1] [-9,27] --field a^2-3 --json",
        "isogenous [a,1] [a,2] --field a^2-3 --json",
        "isogenous [0,0,1,-2174420,1234136692] [0,0,1,-57772164980,-5344733777551611]",
        "isogenous [0,1] [-15,22] --geometric --json",
        "isogenous [0,1] [1,0] --geometric",
        "isogenous [0,0,1,-1,0] [0,1,1,-23,-50] --method traces",
        "isogenous [a,1] [16*a,64] --field a^5-7 --method traces",
        "isogenous [0,1] [0,0]",
        "isogenous [0,1] ellinit([0,1],7)",
    ]));
}

#[test]
fn a_bad_line_of_a_batch_stops_no_other() {
    let batch = r#"{"label": "yes", "first": ["1", "0"], "second": ["-4", "0"]}
{"label": "alone", "first": ["1", "0"]}
not JSON
{"label": "no", "field": "a^2+1", "first": ["1", "0"], "second": ["a", "0"]}
"#;
    insta::assert_snapshot!(common::transcript(&["isogenous", "--batch", "-"], batch));
}
