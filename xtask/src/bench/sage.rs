//! Against Sage: the lists, and the Python package with its conversions.

use anyhow::{Result, ensure};

use super::Bench;
use super::table::{self, Ratios, size, time};
use crate::python;
use crate::shell::{self, path_text};

/// Fields with many values: Q(√2, √3), with √5, and with √7 too; and fields with few.
const FIELDS: [(u32, &str); 6] = [
    (4, "a^4-10*a^2+1"),
    (8, "a^8-40*a^6+352*a^4-960*a^2+576"),
    (4, "a^4-a-1"),
    (8, "a^8-a-1"),
    (16, "a^16-a-1"),
    // Sage needs minutes for this one.
    (
        16,
        "a^16-136*a^14+6476*a^12-141912*a^10+1513334*a^8-7453176*a^6+13950764*a^4-5596840*a^2+46225",
    ),
];
/// The discriminants of Table 1 with h = 200, 500 and 1000.
const DISCRIMINANTS: [(u32, &str); 3] = [(200, "-910539"), (500, "-6423467"), (1000, "-23519868")];
/// So many classes are given to Sage, in a quick run and in a full one.
const CLASSES: [&str; 2] = ["20", "400"];

/// The numbers that a task of in_sage.py prints.
fn ask(arguments: &[&str]) -> Result<Vec<f64>> {
    let line = shell::output(
        shell::command(python::sage()?, &["-B", "xtask/in_sage.py"]).args(arguments),
    )?;
    Ok(line
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?)
}

pub(super) fn lists(bench: &Bench) -> Result<()> {
    table::start(
        "Discriminants by class number",
        "up to h | count | endring | memory",
    );
    for most in bench.sizes(&[20, 100, 1000], 2) {
        let run = bench.program.time(&format!(
            "discriminants --max-class-number {most} --json --quiet"
        ))?;
        table::row(&[
            most,
            &run.json()?["count"],
            &time(run.seconds),
            &size(run.peak_bytes),
        ]);
    }
    table::start(
        "CM values",
        "degree | field | values | endring | Sage | ratio",
    );
    let mut ratios = Ratios::default();
    for &(degree, field) in bench.sizes(&FIELDS, FIELDS.len() - 2) {
        let run = bench
            .program
            .time(&format!("cm-values --field {field} --json"))?;
        let (theirs, count) = (ask(&["cm_values", field])?, &run.json()?["count"]);
        ensure!(
            count.as_f64() == Some(theirs[1]),
            "Sage finds {} values in {field}",
            theirs[1]
        );
        let name = if field.ends_with("-a-1") {
            field
        } else {
            "multiquadratic"
        };
        let ratio = ratios.add(theirs[0], run.seconds);
        table::row(&[
            &degree,
            &name,
            count,
            &time(run.seconds),
            &time(theirs[0]),
            &ratio,
        ]);
    }
    ratios.report_least("Against `cm_j_invariants`", 10.0);
    Ok(())
}

pub(super) fn package(bench: &Bench) -> Result<()> {
    python::install_wheel(&python::sage()?)?;
    table::start("Inside Sage", "function | input | endring | Sage | ratio");
    let compare = |ratios: &mut Ratios, function: &str, input: String, arguments: &[&str]| {
        let seconds = ask(&[&[function], arguments].concat())?;
        let ratio = ratios.add(seconds[1], seconds[0]);
        table::row(&[
            &format!("`{function}`"),
            &input,
            &time(seconds[0]),
            &time(seconds[1]),
            &ratio,
        ]);
        anyhow::Ok(())
    };
    let mut ratios: [Ratios; 4] = Default::default();
    for (ratios, function) in ratios
        .iter_mut()
        .zip(["identify", "hilbert_class_polynomial"])
    {
        for (h, d) in bench.sizes(&DISCRIMINANTS, 2) {
            compare(ratios, function, format!("h = {h}"), &[d])?;
        }
    }
    if bench.lmfdb.is_dir() {
        let [curves, classes] =
            ["curves", "classes"].map(|name| bench.lmfdb.join(format!("lmfdb-{name}.jsonl")));
        compare(
            &mut ratios[2],
            "endomorphism_ring",
            "LMFDB curves".to_owned(),
            &[path_text(&curves)?],
        )?;
        let count = CLASSES[usize::from(bench.full)];
        compare(
            &mut ratios[3],
            "isogeny_class",
            format!("{count} LMFDB classes"),
            &[path_text(&classes)?, count],
        )?;
    }
    ratios[0].report_mean("Against `is_HCP`", 50.0);
    ratios[1].report_mean("Against Sage's `hilbert_class_polynomial`", 15.0);
    ratios[2].report_least("Against `has_cm` with `cm_discriminant`", 10.0);
    ratios[3].report_least("Against Sage's `isogeny_class`", 50.0);
    Ok(())
}
