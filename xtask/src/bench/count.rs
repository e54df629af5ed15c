//! Point counting and modular polynomials at a point, against the program `gp` with PARI's seadata.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::Bench;
use super::table::{self, Ratios, size, time};
use crate::shell::{self, path_text};

/// The bits of the prime, and the number of curves in a quick run and in a full one.
const CURVES: [(u32, [u32; 2]); 4] = [
    (128, [10, 20]),
    (256, [8, 20]),
    (384, [1, 5]),
    (521, [0, 3]),
];
const LEVELS: [u32; 2] = [101, 211];
const MODULUS: &str = "2^255-19";
const POINT: &str = "3^160";

/// The lines that `script` prints, each split at its spaces.
pub(super) fn gp(bench: &Bench, script: &str) -> Result<Vec<Vec<String>>> {
    let file = bench.program.file("count.gp");
    fs::write(&file, format!("{script}\nquit\n"))?;
    let arguments = [
        "-q",
        "-f",
        "-s",
        "1G",
        "-D",
        "nbthreads=1",
        path_text(&file)?,
    ];
    let printed =
        shell::output(shell::command("gp", &arguments).stdin(std::process::Stdio::null()))?;
    let words = |line: &str| line.split(' ').map(str::to_owned).collect();
    Ok(printed.lines().map(words).collect())
}

fn seconds(milliseconds: &str) -> Result<f64> {
    Ok(milliseconds.parse::<f64>()? / 1e3)
}

fn counts(bench: &Bench) -> Result<()> {
    table::start(
        "Point counting on random curves, mean times",
        "bits | curves | endring | two threads | peak memory | PARI | ratio",
    );
    let mut ratios = Ratios::default();
    for (bits, curves) in CURVES.map(|(bits, curves)| (bits, curves[usize::from(bench.full)])) {
        if curves == 0 {
            continue;
        }
        let script = format!(
            "setrand({bits}); for(i = 1, {curves}, p = randomprime([2^({bits} - 1), 2^{bits}]); \
             a = random(p); b = random(p); E = ellinit([a, b], p); start = getabstime(); n = ellcard(E); \
             print(p, \" \", a, \" \", b, \" \", n, \" \", getabstime() - start));"
        );
        let (mut ours, mut theirs, mut peak) = ([0.0; 2], 0.0, 0.0_f64);
        for line in gp(bench, &script)? {
            let [p, a, b, points, milliseconds] = &line[..] else {
                anyhow::bail!("gp printed {line:?}");
            };
            theirs += seconds(milliseconds)? / f64::from(curves);
            for (threads, total) in (1..).zip(&mut ours) {
                let command = format!("curve [{a},{b}] --prime {p} --count-only --json");
                let run = bench.program.time_on(threads, &command)?;
                ensure!(
                    run.json()?["order"] == **points,
                    "the count differs from PARI's: {command}"
                );
                *total += run.seconds / f64::from(curves);
                peak = peak.max(run.peak_bytes);
            }
        }
        let ratio = match bits {
            256 => ratios.add(theirs, ours[0]),
            _ => table::ratio(theirs / ours[0]),
        };
        table::row(&[
            &bits,
            &curves,
            &time(ours[0]),
            &time(ours[1]),
            &size(peak),
            &time(theirs),
            &ratio,
        ]);
    }
    ratios.report_least("256 bits against `ellcard`", 1.5);
    Ok(())
}

fn evaluations(bench: &Bench) -> Result<()> {
    table::start(
        &format!("Modular polynomials at a point, modulo {MODULUS}"),
        "level | endring | peak memory | PARI | ratio",
    );
    let mut ratios = Ratios::default();
    for level in LEVELS {
        let script = format!(
            "start = getabstime(); f = polmodular({level}, 0, Mod({POINT}, {MODULUS})); \
             print(getabstime() - start); print(strjoin(Vecrev(lift(f)), \" \"));"
        );
        let lines = gp(bench, &script)?;
        let [milliseconds, coefficients] = lines.first_chunk().context("gp printed too little")?;
        let command = format!("modpoly {level} --at {POINT} --mod {MODULUS} --json");
        let (run, theirs) = (bench.program.time(&command)?, seconds(&milliseconds[0])?);
        ensure!(
            run.json()?["coefficients"] == serde_json::json!(coefficients),
            "the polynomial of level {level} differs from PARI's"
        );
        let ratio = ratios.add(theirs, run.seconds);
        table::row(&[
            &level,
            &time(run.seconds),
            &size(run.peak_bytes),
            &time(theirs),
            &ratio,
        ]);
    }
    ratios.report_least("Against `polmodular`", 10.0);
    Ok(())
}

pub(super) fn against_gp(bench: &Bench) -> Result<()> {
    if !gp(bench, "print(#ellmodulareqn(211));").is_ok_and(|lines| lines == [["2"]]) {
        println!("\nPoint counting was not run: it needs `gp` with the package seadata.");
        return Ok(());
    }
    counts(bench)?;
    evaluations(bench)
}
