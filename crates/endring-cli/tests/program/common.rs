//! Runs the program as a user does.

use std::io::Write;
use std::process::{Command, Stdio};

/// The command line, its standard output and error, and its exit status unless that is 0.
pub fn transcript(arguments: &[&str], stdin: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_endring"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut pipe, stdin) = (child.stdin.take().unwrap(), stdin.to_owned());
    // The program may refuse its arguments, and exit, without reading.
    std::thread::spawn(move || drop(pipe.write_all(stdin.as_bytes())));
    let done = child.wait_with_output().unwrap();
    let status = if done.status.success() {
        String::new()
    } else {
        format!("[exit {}]\n", done.status.code().unwrap())
    };
    let [stdout, stderr] =
        [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    format!(
        "$ endring {}\n{stdout}{stderr}{status}",
        arguments.join(" ")
    )
}

/// The transcripts of command lines whose arguments hold no spaces, with empty input.
pub fn transcripts(lines: &[&str]) -> String {
    lines
        .iter()
        .map(|line| transcript(&line.split_whitespace().collect::<Vec<_>>(), ""))
        .collect()
}

#[track_caller]
pub fn assert_prints(arguments: &[&str], stdin: &str, expected: &str) {
    let transcript = transcript(arguments, stdin);
    let output = transcript.split_once('\n').unwrap().1;
    assert!(output.contains(expected), "{transcript}");
}
