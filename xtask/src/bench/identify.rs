//! Recognising class polynomials, against PARI's `polisclass`.

use std::fs;

use anyhow::{Result, ensure};

use super::Bench;
use super::class_polynomials::{LANDMARKS, large_rows, table_1};
use super::runner::Run;
use super::table::{self, Ratios, ratio, size, time};
use crate::shell::path_text;

/// Runs `identify` with `flags` on a scratch file, and checks the discriminant that it reports.
fn identify(bench: &Bench, file: &str, flags: &str, expected: i64) -> Result<Run> {
    let run = bench
        .program
        .time(&format!("identify {file} --json {flags}"))?;
    let answer = run.json()?;
    ensure!(
        answer["discriminant"].as_str() == Some(&expected.to_string()),
        "expected {expected}, got {answer}"
    );
    Ok(run)
}

pub(super) fn accept(bench: &Bench) -> Result<()> {
    table::start(
        "A proved \"yes\"",
        "h | D | PARI | `auto` | ratio | memory | `reduction` | ratio | memory",
    );
    let (mut auto, mut reduction) = (Ratios::default(), Ratios::default());
    for (h, d) in large_rows(bench).step_by(bench.every) {
        let path = bench.program.write_class_polynomial(d, "", "h.txt")?;
        let (theirs, answer) = bench.peers.time("pari_identify", &[path_text(&path)?])?;
        ensure!(
            answer == [d.to_string()],
            "PARI answered {answer:?} for H_{d}"
        );
        let cells = |flags: &str, ratios: &mut Ratios| -> Result<String> {
            let ours = identify(bench, "h.txt", flags, d)?;
            Ok([
                time(ours.seconds),
                ratios.add(theirs, ours.seconds),
                size(ours.peak_bytes),
            ]
            .join(" | "))
        };
        let by_reduction = if LANDMARKS.contains(&h) {
            cells("--method reduction", &mut reduction)?
        } else {
            " | | ".to_owned()
        };
        table::row(&[&h, &d, &time(theirs), &cells("", &mut auto)?, &by_reduction]);
    }
    auto.report_mean("`auto` against `polisclass`", 40.0);
    reduction.report_least("`reduction` against `polisclass`", 4.0);
    Ok(())
}

pub(super) fn reject(bench: &Bench) -> Result<()> {
    table::start(
        "Reading and rejecting H_D + 1",
        "h | endring | PARI | ratio",
    );
    let mut ratios = Ratios::default();
    let class_numbers = bench.sizes(&[500, 750, 1000], 1);
    for &h in class_numbers {
        let path = bench
            .program
            .write_class_polynomial(table_1(h), " + 1", "near.txt")?;
        let ours = identify(bench, "near.txt", "", 0)?.seconds;
        let theirs = bench
            .peers
            .time("pari_read_and_identify", &[path_text(&path)?])?
            .0;
        table::row(&[&h, &time(ours), &time(theirs), &ratios.add(theirs, ours)]);
    }
    ratios.report_least("Against PARI", 10.0);

    // With --probable, a polynomial that is not monic is rejected as soon as it has been converted.
    table::start(
        "`--probable` beside reading alone (target: at most 2x)",
        "h | `--probable` | reading | ratio",
    );
    for &h in class_numbers {
        bench
            .program
            .write_class_polynomial(table_1(h), "", "h.txt")?;
        bench.program.write_class_polynomial(
            table_1(h),
            &format!(" + 2*x^{}", h + 1),
            "read.txt",
        )?;
        let probable = identify(bench, "h.txt", "--probable", table_1(h))?.seconds;
        let reading = identify(bench, "read.txt", "--probable", 0)?.seconds;
        table::row(&[
            &h,
            &time(probable),
            &time(reading),
            &ratio(probable / reading),
        ]);
    }

    table::start(
        "Reading large polynomials",
        "terms | digits a term | file | time | memory",
    );
    let shapes = [
        (1000, 20_000),
        (10_000, 20_000),
        (1_000_000, 200),
        (20, 10_000_000),
    ];
    for &(terms, digits) in bench.sizes(&shapes, 1) {
        let coefficient = "3141592653".repeat(digits / 10);
        let text: Vec<String> = (0..terms)
            .rev()
            .map(|power| format!("{coefficient}*x^{power}"))
            .collect();
        fs::write(bench.program.file("large.txt"), text.join(" + "))?;
        drop(text);
        let run = identify(bench, "large.txt", "--probable", 0)?;
        table::row(&[
            &terms,
            &digits,
            &size((terms * digits) as f64),
            &time(run.seconds),
            &size(run.peak_bytes),
        ]);
    }
    Ok(())
}

pub(super) fn resultant(bench: &Bench) -> Result<()> {
    table::start(
        "Algorithm 1 beside the same steps with `polresultant`",
        "h | endring | PARI | ratio",
    );
    let h = if bench.full { 100 } else { 40 };
    let path = bench
        .program
        .write_class_polynomial(table_1(h), "", "h.txt")?;
    let ours = bench
        .program
        .time("identify h.txt --json --method resultant")?;
    let (theirs, answer) = bench.peers.time("pari_resultant", &[path_text(&path)?])?;
    ensure!(
        ours.json()?["hilbert"] == true && answer == ["1"],
        "a class polynomial was rejected"
    );
    let mut ratios = Ratios::default();
    table::row(&[
        &h,
        &time(ours.seconds),
        &time(theirs),
        &ratios.add(theirs, ours.seconds),
    ]);
    ratios.report_least("Against PARI", 10.0);
    Ok(())
}
