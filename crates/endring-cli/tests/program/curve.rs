//! The output of `endring curve` over number fields.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "curve --ainvs [1,-1,0,-37,-78]",
        "curve --ainvs [1,-1,0,-37,-78] --field 4*a^2+7/9 --json",
        "curve --ainvs [0,-1,1,-10,-20]",
        "curve --field a^2-5 --j 282880*a+632000",
        "curve --field a^2-5 --j 282880*a+632001 --json",
        "curve y^2=x^3-x+1 --method traces",
        "curve --field a^9-11 --j -640320^3 --method traces",
        "curve --ainvs [-3,2]",
        "curve --ainvs [1,2,3]",
        "curve --ainvs [a,1]",
        "curve --field a^4+4 --ainvs [a,1]",
        "curve --field a^2+1 --j 1/(a^2+1)",
        "curve --field 5 --j 1",
        "curve --field a^3000-2 --j a",
        "curve --j 0 --order 7",
    ]));
}

#[test]
fn a_bad_line_of_a_batch_stops_no_other() {
    let json = r#"{"label": "cm", "field": "a^2-a+1", "ainvs": ["0", "0", "1", "0", "-7"]}
{"label": "singular", "ainvs": ["0", "0"]}
{"label": "reducible", "field": "a^2-1", "j": "a"}
{"label": "cut", "ainvs": ["0",
{"label": "nothing"}
{"label": "at odds", "ainvs": [1, 0], "j": 0}
{"label": "too large", "j": "9^9^9^9"}
{"label": 8, "j": -32768}
"#;
    let csv =
        "label;field;ainvs\r\n11a;;[0,-1,1,-10,-20]\r\nbad;a^2+1;[b,1]\r\n32a;a^2+1;[-1,0]\r\n";
    let run = |batch| common::transcript(&["curve", "--batch", "-"], batch);
    insta::assert_snapshot!(run(json) + &run(csv));
}

#[test]
fn a_batch_keeps_its_order_on_any_number_of_threads() {
    let batch: String = (0..3000)
        .map(|j| format!("{{\"label\": {j}, \"j\": \"{j}\"}}\n"))
        .collect();
    let [one, four] = ["1", "4"].map(|threads| {
        let transcript =
            common::transcript(&["curve", "--batch", "-", "--threads", threads], &batch);
        transcript
            .lines()
            .skip(1)
            .map(str::to_owned)
            .collect::<Vec<_>>()
    });
    assert_eq!((one.len(), &one), (3000, &four));
    for (j, line) in one.iter().enumerate() {
        let start = format!("{{\"label\":{j},\"cm\":{}", j == 0 || j == 1728);
        assert!(line.starts_with(&start), "{line}");
    }
}
