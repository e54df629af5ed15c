//! Each set of vector instructions, beside a released build.

use std::env;
use std::fmt::Display;
use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::runner::Run;
use super::table::{self, Ratios, ratio, time};
use super::{Bench, cm};

/// The sets with vectors, from the least to the best.
const SETS: [&str; 3] = ["neon", "avx2", "avx512"];

/// A task is repeated until it has taken this many seconds, within these numbers of rounds.
const TASK_SECONDS: f64 = 10.0;
const ROUNDS: RangeInclusive<usize> = 3..=41;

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

/// Other tasks that every release can do, on the files that [`tasks`] writes.
const OTHERS: [(&str, &str); 9] = [
    (
        "analytic engine, h = 462",
        "classpoly -1056579 --method analytic",
    ),
    (
        "analytic engine, h = 1000",
        "classpoly -23519868 --method analytic",
    ),
    ("inert primes, h = 100", "classpoly -108708 --method inert"),
    ("p-adic lift, h = 100", "classpoly -108708 --method padic"),
    ("`identify`, h = 1000", "identify ../1000.txt"),
    (
        "`identify` by reduction, h = 462",
        "identify ../462.txt --method reduction",
    ),
    (
        "`identify` by resultant, h = 45",
        "identify ../45.txt --method resultant",
    ),
    ("`modpoly 101`", "modpoly 101"),
    ("`supersingular 1000003`", "supersingular 1000003"),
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
    for (d, h) in [(-23_519_868, 1000), (-1_056_579, 462), (-60_748, 45)] {
        (bench.program).write_class_polynomial(d, "", &format!("{h}.txt"))?;
    }
    tasks.extend(OTHERS.map(|(name, line)| (name.into(), line.into())));
    if bench.lmfdb.is_dir() {
        for (command, kind) in [("curve", "curves"), ("isogenous", "pairs")] {
            let name = format!("lmfdb-{kind}.jsonl");
            fs::copy(bench.lmfdb.join(&name), bench.program.file(&name))?;
            tasks.push((
                format!("LMFDB {kind}"),
                format!("{command} --batch ../{name}"),
            ));
        }
    }
    Ok(tasks)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// The CPU seconds of the `builds` in each round. All of ours must print `answer`.
fn rounds(
    bench: &Bench,
    builds: &[(Option<&Path>, &str)],
    line: &str,
    answer: &[u8],
) -> Result<Vec<Vec<f64>>> {
    let (mut rounds, start) = (Vec::new(), Instant::now());
    while rounds.len() < *ROUNDS.start()
        || rounds.len() < *ROUNDS.end() && start.elapsed().as_secs_f64() < TASK_SECONDS
    {
        let runs = bench.program.race(builds, line)?;
        for (run, (build, set)) in runs.iter().zip(builds) {
            let agrees = build.is_some() || fs::read(&run.output)? == answer;
            ensure!(agrees, "`{line}` has another answer with {set}");
        }
        rounds.push(runs.iter().map(|run| run.cpu_seconds).collect());
    }
    Ok(rounds)
}

/// The build that `ENDRING_BASELINE` names is timed too. On x86-64 it uses AVX2.
pub(super) fn each_set(bench: &Bench) -> Result<()> {
    let baseline = env::var_os("ENDRING_BASELINE")
        .map(fs::canonicalize)
        .transpose()?;
    let alone = |set, line: &str| -> Result<Run> {
        Ok(bench.program.race(&[(None, set)], line)?.remove(0))
    };
    let mut builds = Vec::new();
    for set in SETS {
        if alone(set, "info --json")?.json()?["instructions"] == set {
            builds.push((None, set));
        }
    }
    builds.extend(baseline.as_deref().map(|path| (Some(path), "released")));
    let names = Vec::from_iter(builds.iter().map(|build| build.1));
    let columns = format!(
        "task | portable | {} | avx2 / avx512 | released / avx2",
        names.join(" | ")
    );
    table::start("Vector instructions", &columns);
    let (mut wider, mut released) = (Ratios::default(), Ratios::default());
    for (name, line) in tasks(bench)? {
        let portable = alone("portable", &line)?;
        let rounds = rounds(bench, &builds, &line, &fs::read(&portable.output)?)?;
        let compare = |slow: &str, fast: &str| {
            let [slow, fast] = [slow, fast].map(|set| names.iter().position(|&name| name == set));
            let (slow, fast) = slow.zip(fast)?;
            Some(median(rounds.iter().map(|round| round[slow] / round[fast])))
        };
        let mut cells = vec![name.clone(), time(portable.cpu_seconds)];
        cells.extend((0..names.len()).map(|i| time(median(rounds.iter().map(|round| round[i])))));
        cells.push(match compare("avx2", "avx512") {
            Some(gain) if name.starts_with("CRT") => wider.add(gain, 1.0),
            gain => gain.map_or("-".into(), ratio),
        });
        cells.push(compare("released", "avx2").map_or("-".into(), |gain| released.add(gain, 1.0)));
        table::row(&Vec::from_iter(
            cells.iter().map(|cell| cell as &dyn Display),
        ));
    }
    wider.report_mean("The CRT engine, AVX-512 against AVX2", 1.4);
    released.report_least("AVX2 against the released build", 1.0);
    Ok(())
}
