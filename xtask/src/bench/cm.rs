//! The CM method: against classpoly, beside the tables of Sutherland's paper, and as a job.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::Bench;
use super::runner::Run;
use super::table::{self, Ratios, ratio, size, time};

/// (h, D, b_h / b_n) from Table 4 of "Accelerating the CM method", for Weber's f and q near 2^256.
const TABLE_4: [(u64, i64, f64); 5] = [
    (5000, -6_961_631, 3.63),
    (10_000, -23_512_271, 3.65),
    (20_000, -98_016_239, 4.10),
    (40_000, -357_116_231, 4.82),
    (100_000, -2_093_236_031, 4.93),
];
/// (h, D, b_h / b_n, invariant, bits of q) from its Table 3.
const TABLE_3: [(u64, i64, f64, &str, u32); 3] = [
    (20_203, -13_569_850_003, 63_127.0 / 35_115.0, "a71", 177),
    (11_280, -11_039_933_587, 56_631.0 / 30_957.0, "a47", 231),
    (54_076, -12_901_800_539, 151_939.0 / 50_180.0, "a71", 172),
];
/// The next row of Table 4.
const SMALL_SPACE: (u64, i64) = (200_000, -8_364_609_959);
const LARGE_FIELD_BITS: u32 = 8192;
/// The composites before the first prime of that size at h = 40,000. Testing them takes a quarter of an hour.
const LARGE_FIELD_SKIP: u32 = 84_968;
const SHARDS: usize = 16;

/// The `cm` command for `d` and the first suitable prime of this size.
pub(super) fn command(bench: &Bench, d: i64, bits: u32) -> Result<String> {
    let skip = if (d, bits) == (TABLE_4[3].1, LARGE_FIELD_BITS) {
        LARGE_FIELD_SKIP
    } else {
        0
    };
    let found = bench.peers.ask(
        "split_prime",
        &[&d.to_string(), &bits.to_string(), &skip.to_string()],
    )?;
    Ok(format!(
        "cm --prime {} --trace {} --disc {d}",
        found[0], found[1]
    ))
}

/// The numbers on the lines of the run's `-v` log that start with `label`.
fn logged(run: &Run, label: &str) -> Vec<f64> {
    let lines = run.log.lines().filter_map(|line| line.strip_prefix(label));
    lines
        .flat_map(|line| line.split([' ', ',']).filter_map(|word| word.parse().ok()))
        .collect()
}

pub(super) fn against_classpoly(bench: &Bench) -> Result<()> {
    table::start(
        "A whole 256-bit curve, beside classpoly's Weber polynomial alone",
        "h | D | endring | memory | classpoly | ratio",
    );
    let mut ratios = Ratios::default();
    for &(h, d, _) in bench.sizes(&TABLE_4[2..], 1) {
        let ours = bench.program.time(&command(bench, d, 256)?)?;
        let peer = ratios
            .add_optional(bench.peers.classpoly(d, "weber")?, ours.seconds)
            .join(" | ");
        table::row(&[&h, &d, &time(ours.seconds), &size(ours.peak_bytes), &peer]);
    }
    ratios.report_least("Against classpoly", 5.0);
    Ok(())
}

pub(super) fn paper_tables(bench: &Bench) -> Result<()> {
    table::start(
        "Tables 4 and 3 of \"Accelerating the CM method\"",
        "h | D | invariant | bits of q | standard | Algorithm 1 | tower | n | b_h / b_n | the paper's",
    );
    let weber = TABLE_4.map(|(h, d, gain)| (h, d, gain, "weber", 256));
    for &(h, d, their_gain, invariant, bits) in bench
        .sizes(&weber, 1)
        .iter()
        .chain(bench.sizes(&TABLE_3, 0))
    {
        let line = format!(
            "{} --invariant {invariant} --json --verbose",
            command(bench, d, bits)?
        );
        let standard = bench
            .program
            .time(&format!("{line} --algorithm standard"))?
            .seconds;
        let ours = bench.program.time(&format!("{line} --algorithm 1"))?;
        let [whole, part] = logged(&ours, "by Sutherland's formula:")[..] else {
            anyhow::bail!("no height bounds in {}", ours.log);
        };
        let tower = bench
            .program
            .time(&format!("{line} --algorithm tower"))?
            .seconds;
        let times = [standard, ours.seconds, tower].map(time).join(" | ");
        let gains = format!("{:.2} | {their_gain:.2}", whole / part);
        table::row(&[
            &h,
            &d,
            &invariant,
            &bits,
            &times,
            &ours.json()?["subgroup_order"],
            &gains,
        ]);
    }
    Ok(())
}

pub(super) fn memory(bench: &Bench) -> Result<()> {
    let ((h, d, _), bits) = if bench.full {
        (TABLE_4[3], LARGE_FIELD_BITS)
    } else {
        (TABLE_4[1], 1024)
    };
    table::start(
        &format!("Algorithms 1 and 2 at h = {h} with a {bits}-bit q"),
        "algorithm | n | CRT data | peak memory",
    );
    let line = command(bench, d, bits)?;
    let mut data = Vec::new();
    for algorithm in [1, 2] {
        let run = bench
            .program
            .time(&format!("{line} --algorithm {algorithm} --json --verbose"))?;
        let bytes = logged(&run, "CRT data:")
            .into_iter()
            .reduce(f64::max)
            .context("no CRT data in the log")?;
        table::row(&[
            &algorithm,
            &run.json()?["subgroup_order"],
            &size(bytes),
            &size(run.peak_bytes),
        ]);
        data.push(bytes);
    }
    let mut ratios = Ratios::default();
    ratios.add(data[0], data[1]);
    ratios.report_least("CRT data saved", if bench.full { 50.0 } else { 1.0 });
    small_space(bench)
}

/// Algorithm 2 within a budget that cannot hold the roots modulo one prime.
fn small_space(bench: &Bench) -> Result<()> {
    let ((h, d), budget) = (
        if bench.full {
            SMALL_SPACE
        } else {
            (TABLE_4[2].0, TABLE_4[2].1)
        },
        "4M",
    );
    table::start(
        &format!(
            "Algorithm 2 at h = {h} with a 256-bit q (targets: 4 MB above a tiny run, in five times the time)"
        ),
        "budget | n | time | peak memory | above a tiny run",
    );
    let tiny = bench
        .program
        .time("cm --prime 1029167 --disc -971 --algorithm 2")?
        .peak_bytes;
    let line = format!("{} --algorithm 2 --json", command(bench, d, 256)?);
    for (name, flag) in [
        ("none", String::new()),
        (budget, format!("--max-memory {budget}")),
    ] {
        let run = bench.program.time(&format!("{line} {flag}"))?;
        let [peak, above] = [run.peak_bytes, run.peak_bytes - tiny].map(size);
        table::row(&[
            &name,
            &run.json()?["subgroup_order"],
            &time(run.seconds),
            &peak,
            &above,
        ]);
    }
    Ok(())
}

pub(super) fn jobs(bench: &Bench) -> Result<()> {
    table::start(
        &format!(
            "CPU time with {SHARDS} shards, one process each (target at h = 100,000: within 10%)"
        ),
        "command | h | direct | plan | shards | merge | job / direct",
    );
    let (h, d, _) = TABLE_4[if bench.full { 4 } else { 2 }];
    let polynomial = format!("classpoly {d} --invariant weber --method crt --mod 2^255-19");
    let curve = command(bench, d, 256)?;
    let cases = [
        ("`classpoly`", polynomial),
        ("`cm --algorithm 1`", format!("{curve} --algorithm 1")),
        ("`cm`", curve),
    ];
    for (name, (label, line)) in cases.into_iter().enumerate() {
        let direct = bench.program.time_once(&line)?;
        let expected = fs::read(&direct.output)?;
        let cpu = |line: String| bench.program.time_once(&line).map(|run| run.cpu_seconds);
        let plan = cpu(format!("job plan {name} --shards {SHARDS} -- {line}"))?;
        let shards: f64 = (0..SHARDS)
            .map(|index| cpu(format!("job run {name} --shard {index}")))
            .sum::<Result<_>>()?;
        let merge = cpu(format!("job merge {name}"))?;
        ensure!(
            fs::read(&direct.output)? == expected,
            "the merged output differs from the direct run's"
        );
        let times = [direct.cpu_seconds, plan, shards, merge]
            .map(time)
            .join(" | ");
        table::row(&[
            &label,
            &h,
            &times,
            &ratio((plan + shards + merge) / direct.cpu_seconds),
        ]);
    }
    Ok(())
}
