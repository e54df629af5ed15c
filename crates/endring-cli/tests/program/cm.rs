//! The output of `endring cm` and `endring decompose`.

use crate::common;

#[test]
fn curves() {
    insta::assert_snapshot!(common::transcripts(&[
        "cm --prime 1029167 --order 1031196",
        "cm --prime 1029167 --trace -2028 --algorithm 2 --subgroup-order 5 --json",
        "cm --prime 2^255-19 --disc -3",
        "cm --prime 1009 --order 1010 --format gp",
        "cm --order 10^20 --format sage",
        "cm --prime 101 --order 200",
        "cm --prime 3215031751 --disc -3",
        "cm --prime 1000003 --disc -971",
        "cm --prime 101 --order 100 --algorithm 3",
        "cm --disc -3",
    ]));
}

#[test]
fn decompositions() {
    insta::assert_snapshot!(common::transcripts(&[
        "decompose -87",
        "decompose -87 --subgroup-order 2 --mod 1000 --format gp",
        "decompose -971 --subgroup-order 5 --mod 1029167 --json",
        "decompose -971 --subgroup-order 4",
        "decompose -971 --mod 1",
    ]));
}

#[test]
fn curves_over_extensions() {
    insta::assert_snapshot!(common::transcripts(&[
        "cm --prime 13 --degree 3 --trace -74",
        "cm --prime 13 --degree 3 --trace -74 --algorithm 2 --json",
        "cm --prime 419 --field a^2+1 --order 420^2 --format gp",
        "cm --degree 2 --order 175462 --format sage",
        "cm --prime 13 --degree 2 --trace 13",
        "cm --prime 13 --field a^2+1 --trace 1",
        "cm --prime 2^255-19 --order 2^252+27742317777372353535851937790883648493",
    ]));
}

/// These files were written by the first release that had them. Every later one must read them.
#[test]
fn stored_decompositions_of_version_1_still_serve() {
    let run = |arguments: &str, stdin: &str| {
        let arguments: Vec<_> = arguments.split(' ').collect();
        let transcript = common::transcript(&arguments, stdin);
        transcript.split_once('\n').unwrap().1.to_owned()
    };
    let text = include_str!("../../../../fixtures/decompositions/ramanujan.txt");
    let json = include_str!("../../../../fixtures/decompositions/hilbert.json");
    for (file, flags) in [
        (text, "--disc -971 --invariant ramanujan --subgroup-order 5"),
        (json, "--disc -1624 --invariant j --subgroup-order 4"),
    ] {
        let prime = if file == text { 1_029_167 } else { 1_000_273 };
        let direct = run(
            &format!("cm --json --prime {prime} --algorithm 1 {flags}"),
            "",
        );
        assert!(direct.contains("\"proof\":\"unconditional\""), "{direct}");
        assert_eq!(
            run(
                &format!("cm --json --prime {prime} --decomposition -"),
                file
            ),
            direct
        );
    }
    let (body, _) = text.split_once('#').unwrap();
    let use_file = |flags: &str, file: &str| {
        run(
            &format!("cm --prime 1029167 --decomposition -{flags}"),
            file,
        )
    };
    assert_eq!(
        use_file(" --disc -971 --invariant ramanujan", body),
        use_file("", text)
    );
    for format in ["gp", "sage", "magma"] {
        let written = run(
            &format!("decompose -971 --invariant ramanujan --subgroup-order 5 --format {format}"),
            "",
        );
        assert_eq!(use_file("", &written), use_file("", text));
    }
    let refusals = [
        body.to_owned(),
        text.replace("W1 = ", "W1 = 1029167 + "),
        text.replace("W1", "W2"),
        text.replace("-971", "-1091"),
        text.replace("decomposition 1", "decomposition 2"),
        text.replace("norms", "levels"),
        text.replace("subgroup_order 5", "subgroup_order 3"),
        run("decompose -971 --mod 1029167", ""),
        json[..json.len() / 2].to_owned(),
        String::new(),
    ];
    insta::assert_snapshot!(refusals.map(|file: String| use_file("", &file)).concat());
}
