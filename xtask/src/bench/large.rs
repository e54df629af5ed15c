//! The CM method at |D| above 10^13: projections for the MNT cycles, and one whole run.

use std::env;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::runner::Run;
use super::table::{self, Ratios, ratio, size, time};
use super::{Bench, cm, count};

/// The name, the field and the discriminant of the curves of embedding degree 4.
const MNT: [(&str, &str, i64); 2] = [
    (
        "MNT4-298",
        "475922286169261325753349249653048451545124879242694725395555128576210262817955800483758081",
        -614_144_978_799_019,
    ),
    (
        "MNT4-753",
        "418984909679189534023442147912406371281707099199539490717835029210253528125711067730588937637903389214180\
         709718882537861143537265295843852015916057220131264689314043479498405430079863277434628537206280516921412\
         65303114721689601",
        -331_787_862_733_683,
    ),
];
/// Shards of about a minute each: for the best instructions, for AVX2, and for the released build.
const SHARDS: [usize; 3] = [2800, 5600, 14_000];
/// It has a smooth class number, and Atkin's function of level 71 takes each value twice.
const WHOLE: i64 = -10_000_001_457_379;

fn days(seconds: f64) -> String {
    format!("{:.2} days", seconds / 86_400.0)
}

/// The plan's report, and the run of its middle shard with its time scaled to all primes.
fn project(
    bench: &Bench,
    (build, set): (Option<&Path>, &str),
    shards: usize,
    line: &str,
) -> Result<(serde_json::Value, Run)> {
    let run = |line: String| bench.program.time_capped(build, set, &line);
    let plan = run(format!("job plan large --json --shards {shards} -- {line}"))?.json()?;
    let sizes = plan["shards"]
        .as_array()
        .context("the plan lists no shards")?;
    let size = |shard: &serde_json::Value| shard["total"].as_f64().unwrap_or_default();
    let mut shard = run(format!("job run large --shard {}", shards / 2))?;
    shard.cpu_seconds *= sizes.iter().map(size).sum::<f64>() / size(&sizes[shards / 2]);
    fs::remove_dir_all(bench.program.file("large"))?;
    Ok((plan, shard))
}

fn projections(bench: &Bench) -> Result<()> {
    let baseline = env::var_os("ENDRING_BASELINE")
        .map(fs::canonicalize)
        .transpose()?;
    table::start(
        "Projected CPU time, from one whole shard",
        "curve | endring | the plan's estimate | memory | disk | AVX2 | released | ratio | with AVX2",
    );
    let mut ratios = Ratios::default();
    for (name, q, d) in MNT {
        let line = format!("cm --prime {q} --disc {d}");
        let (plan, best) = project(bench, (None, ""), SHARDS[0], &line)?;
        let narrow = project(bench, (None, "avx2"), SHARDS[1], &line)?
            .1
            .cpu_seconds;
        let released = baseline
            .as_deref()
            .map(|build| project(bench, (Some(build), ""), SHARDS[2], &line));
        let against = match released.transpose()?.map(|(_, run)| run.cpu_seconds) {
            Some(before) => [
                days(before),
                ratios.add(before, best.cpu_seconds),
                ratio(before / narrow),
            ]
            .join(" | "),
            None => "not run | - | -".to_owned(),
        };
        let number = |key: &str| plan[key].as_f64().unwrap_or_default();
        let (estimate, disk) = (
            days(number("estimated_seconds")),
            size(number("disk_bytes")),
        );
        table::row(&[
            &name,
            &days(best.cpu_seconds),
            &estimate,
            &size(best.peak_bytes),
            &disk,
            &days(narrow),
            &against,
        ]);
    }
    ratios.report_least("Against the released build", 4.0);
    Ok(())
}

fn whole(bench: &Bench) -> Result<()> {
    table::start(
        "A whole 256-bit curve on two threads, whose order `ellcard` confirms",
        "D | invariant | algorithm | time | CPU time | memory",
    );
    let run = bench
        .program
        .time_on(2, &format!("{} --json", cm::command(bench, WHOLE, 256)?))?;
    let curve = run.json()?;
    let [q, a, b, order, invariant, algorithm] =
        ["prime", "a", "b", "order", "invariant", "algorithm"]
            .map(|key| curve[key].as_str().unwrap_or_default());
    let counted = count::gp(bench, &format!("print(ellcard(ellinit([{a}, {b}], {q})));"))?;
    ensure!(
        counted == [[order]],
        "PARI counts {counted:?} points on {curve}"
    );
    table::row(&[
        &WHOLE,
        &invariant,
        &algorithm,
        &time(run.seconds),
        &time(run.cpu_seconds),
        &size(run.peak_bytes),
    ]);
    Ok(())
}

pub(super) fn run(bench: &Bench) -> Result<()> {
    if !bench.full {
        println!("\nThe large discriminants need --full.");
        return Ok(());
    }
    projections(bench)?;
    whole(bench)
}
