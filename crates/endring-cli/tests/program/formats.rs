//! `--format`. PARI 2.17 reads each `gp` result of the snapshot to the value of its own `polclass`
//! or `polmodular`, so check with PARI again if one changes.

use crate::common;

#[test]
fn results_for_other_systems() {
    let commands = [
        "classpoly -23",
        "classpoly -23 --mod 101",
        "modpoly 2",
        "modpoly 3 --mod 7",
    ];
    let lines = ["gp", "sage", "magma", "classpoly"]
        .map(|format| commands.map(|command| format!("{command} --format {format}")));
    let lines: Vec<&str> = lines.as_flattened().iter().map(String::as_str).collect();
    insta::assert_snapshot!(common::transcripts(&lines));
}

#[test]
fn identify_reads_every_format() {
    for format in ["plain", "gp", "sage", "magma", "classpoly"] {
        let written = common::transcript(&["classpoly", "-71", "--format", format], "");
        let answer = common::transcript(&["identify"], written.split_once('\n').unwrap().1);
        assert!(
            answer.contains("yes: the Hilbert class polynomial for D = -71"),
            "{answer}"
        );
    }
}

#[test]
fn a_format_that_cannot_hold_the_answer_is_refused_before_the_work() {
    // With -v, any work would be reported above the refusal.
    for line in [
        "cm --prime 101 --order 100 --format dot -v",
        "classpoly -23 --format dot -v",
        "curve --prime 101 [1,2] --format classpoly -v",
        "discriminants --class-number 1 --format classpoly -v",
    ] {
        let transcript = common::transcripts(&[line]);
        let lines: Vec<_> = transcript.lines().skip(1).collect();
        assert!(
            matches!(lines[..], [refusal, "[exit 2]"] if refusal.contains("holds only")),
            "{transcript}"
        );
    }
}

#[test]
fn a_verdict_is_all_comments_for_another_system() {
    for line in [
        "curve [1,1] --format sage",
        "curve [1,1] --q-curve --format sage",
        "isogenous [0,1] [0,-27] --format sage",
        "isogenous [0,1] [0,2] --prime 7 --format sage",
    ] {
        let transcript = common::transcripts(&[line]);
        let is_comment = |line: &str| line.starts_with("# ");
        assert!(transcript.lines().skip(1).all(is_comment), "{transcript}");
    }
}
