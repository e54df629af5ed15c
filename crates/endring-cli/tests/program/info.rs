//! `endring info`, and the variable that caps the vector instructions.

use std::process::{Command, Output};

use serde_json::{Value, json};

fn run(cap: &str, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_endring"));
    command.args(line.split(' ')).env("ENDRING_SIMD", cap);
    command.output().unwrap()
}

#[test]
fn it_reports_what_a_run_would_use() {
    let line = "info --threads 3 --max-memory 2G";
    let found: Value =
        serde_json::from_slice(&run("portable", &format!("{line} --json")).stdout).unwrap();
    let version = env!("CARGO_PKG_VERSION");
    let expected = json!({"version": version, "instructions": "portable", "threads": 3, "memory": 1_u64 << 31});
    assert_eq!(found, expected);
    let text = format!("endring {version}\ninstructions: portable\nthreads: 3\nmemory: 2048 MiB\n");
    assert_eq!(run("portable", line).stdout, text.as_bytes());
    assert_eq!(run("", line).stdout, run("avx512", line).stdout);
}

#[test]
fn every_command_refuses_an_unknown_name() {
    for line in ["info", "classpoly -23"] {
        let output = run("sse2", line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(
            message.contains("ENDRING_SIMD: \"sse2\" is not"),
            "{message}"
        );
    }
}

#[test]
fn no_curve_depends_on_the_instructions() {
    for algorithm in ["standard", "1", "2", "tower"] {
        let line = format!("cm --prime 1029167 --disc -971 --algorithm {algorithm} --json");
        let best = run("", &line);
        assert!(best.status.success(), "{best:?}");
        for cap in ["avx2", "portable"] {
            assert_eq!(run(cap, &line).stdout, best.stdout, "{cap} {algorithm}");
        }
    }
}
