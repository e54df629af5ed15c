//! Each set of vector instructions, beside a released build.

use std::env;
use std::fmt::Display;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use super::table::{self, Ratios, ratio, time};
use super::{Bench, cm};

/// From the least to the best.
const SETS: [&str; 4] = ["portable", "neon", "avx2", "avx512"];

const ROUNDS: usize = 3;

/// Discriminants for the CRT engine, with their invariants and class numbers.
const CRT: [(i64, &str, u32); 5] = [
    (-6_423_467, "j", 500),
    (-23_512_271, "weber", 10_000),
    (-23_519_868, "j", 1000),
    (-98_016_239, "weber", 20_000),
    (-357_116_231, "weber", 40_000),
];

/// Discriminants for `cm`, with their class numbers.
const CM: [(i64, u32); 3] = [
    (-357_116_231, 40_000),
    (-2_093_236_031, 100_000),
    (-13_569_850_003, 20_203),
];

/// The name and the arguments of each task.
fn tasks(bench: &Bench) -> Result<Vec<(String, String)>> {
    let mut tasks = Vec::new();
    for (d, invariant, h) in bench.sizes(&CRT, 2) {
        let line = format!("classpoly {d} --method crt --invariant {invariant} --mod 2^255-19");
        tasks.push((format!("CRT engine, {invariant}, h = {h}"), line));
    }
    for &(d, h) in bench.sizes(&CM, 1) {
        tasks.push((format!("`cm`, h = {h}"), cm::command(bench, d, 256)?));
    }
    let line = "classpoly -23519868 --method analytic";
    tasks.push(("analytic engine, h = 1000".into(), line.into()));
    if bench.lmfdb.is_dir() {
        let batch = bench.lmfdb.join("lmfdb-curves.jsonl");
        fs::copy(batch, bench.program.file("curves.jsonl"))?;
        tasks.push(("LMFDB batch".into(), "curve --batch curves.jsonl".into()));
    }
    tasks.push(("`modpoly 101`".into(), "modpoly 101".into()));
    Ok(tasks)
}

/// The build that `ENDRING_BASELINE` names is timed too. On x86-64 it uses AVX2.
pub(super) fn each_set(bench: &Bench) -> Result<()> {
    let baseline = env::var_os("ENDRING_BASELINE")
        .map(fs::canonicalize)
        .transpose()?;
    let run =
        |program: Option<&Path>, set, line: &str| bench.program.time_capped(program, set, line);
    let mut sets = Vec::new();
    for set in SETS {
        if run(None, set, "info --json")?.json()?["instructions"] == set {
            sets.push(set);
        }
    }
    let columns = format!(
        "task | {} | avx2 / avx512 | released | released / avx2",
        sets.join(" | ")
    );
    table::start("Vector instructions", &columns);
    let (mut wider, mut released) = (Ratios::default(), Ratios::default());
    for (name, line) in tasks(bench)? {
        // The rounds alternate, so that a slow spell of the machine falls on every column.
        let (mut times, mut answers) = (vec![f64::INFINITY; sets.len()], Vec::new());
        let mut before: Option<f64> = None;
        for round in 0..ROUNDS {
            for (set, best) in sets
                .iter()
                .zip(&mut times)
                .filter(|(set, _)| round == 0 || **set != "portable")
            {
                let done = run(None, set, &line)?;
                *best = best.min(done.seconds);
                answers.push(fs::read(done.output)?);
            }
            if let Some(program) = baseline.as_ref().filter(|_| sets.contains(&"avx2")) {
                let seconds = run(Some(program), "", &line)?.seconds;
                before = Some(before.map_or(seconds, |best| best.min(seconds)));
            }
        }
        ensure!(
            answers.iter().all(|answer| *answer == answers[0]),
            "`{line}` depends on the instructions"
        );
        let with = |name| sets.iter().position(|&set| set == name).map(|i| times[i]);
        let mut cells = Vec::from_iter(times.iter().copied().map(time));
        cells.push(match with("avx2").zip(with("avx512")) {
            Some((narrow, wide)) if name.starts_with("CRT") => wider.add(narrow, wide),
            Some((narrow, wide)) => ratio(narrow / wide),
            None => "-".into(),
        });
        cells.extend(released.add_optional(before, with("avx2").unwrap_or_default()));
        let cells = [&name].into_iter().chain(&cells);
        table::row(&Vec::from_iter(cells.map(|cell| cell as &dyn Display)));
    }
    wider.report_mean("The CRT engine, AVX-512 against AVX2", 1.4);
    released.report_least("AVX2 against the released build", 1.0);
    Ok(())
}
