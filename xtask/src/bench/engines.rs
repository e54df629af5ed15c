//! The CRT engine against classpoly, modular polynomials against PARI, and the engines side by side.

use std::fs;

use anyhow::{Result, ensure};

use super::Bench;
use super::table::{self, Ratios, size, time};

/// The example of Belding, Bröker, Enge and Lauter, with h = 100.
const BELDING: i64 = -108_708;

pub(super) fn against_classpoly(bench: &Bench) -> Result<()> {
    table::start(
        "The CRT engine modulo 2^255 - 19",
        "invariant | h | D | endring | memory | classpoly | ratio",
    );
    let cases = [
        ("j", 500, -6_423_467),
        ("weber", 10_000, -23_512_271),
        ("j", 1000, -23_519_868),
        ("weber", 20_000, -98_016_239),
        ("weber", 40_000, -357_116_231),
    ];
    let mut ratios = Ratios::default();
    for &(invariant, h, d) in bench.sizes(&cases, 2) {
        let ours = bench.program.time(&format!(
            "classpoly {d} --method crt --invariant {invariant} --mod 2^255-19"
        ))?;
        let peer = ratios
            .add_optional(bench.peers.classpoly(d, invariant)?, ours.seconds)
            .join(" | ");
        table::row(&[
            &invariant,
            &h,
            &d,
            &time(ours.seconds),
            &size(ours.peak_bytes),
            &peer,
        ]);
    }
    ratios.report_mean("Against classpoly", 1.5);
    ratios.report_least("Against classpoly", 1.0);
    one_split_prime(bench)
}

/// One walk modulo a split prime p, against the whole CRT, which the modulus p + 1 needs.
fn one_split_prime(bench: &Bench) -> Result<()> {
    table::start(
        "H_D modulo one split prime, at h = 500",
        "p | trace | one walk | whole CRT | ratio",
    );
    let time_of = |modulus: u64| {
        bench
            .program
            .time(&format!("classpoly -6423467 --method crt --mod {modulus}"))
    };
    let mut ratios = Ratios::default();
    for (p, trace) in [
        (6_423_503, "even"),
        (1_605_869, "odd"),
        (1_152_921_637_757_260_463, "even"),
    ] {
        let (walk, whole) = (time_of(p)?.seconds, time_of(p + 1)?.seconds);
        table::row(&[
            &p,
            &trace,
            &time(walk),
            &time(whole),
            &ratios.add(whole, walk),
        ]);
    }
    ratios.report_mean("Against the whole CRT", 20.0);
    Ok(())
}

pub(super) fn modular_polynomials(bench: &Bench) -> Result<()> {
    table::start(
        "Classical modular polynomials over Z",
        "level | endring | PARI | ratio",
    );
    let ours = bench.program.time("modpoly 101")?.seconds;
    let theirs = bench.peers.time("pari_modular_polynomial", &["101"])?.0;
    let mut ratios = Ratios::default();
    table::row(&[&101, &time(ours), &time(theirs), &ratios.add(theirs, ours)]);
    ratios.report_least("Against `polmodular`", 2.0);
    Ok(())
}

pub(super) fn all_four(bench: &Bench) -> Result<()> {
    table::start(&format!("D = {BELDING} under each engine"), "method | time");
    let mut results = Vec::new();
    for method in ["analytic", "crt", "inert", "padic"] {
        let run = bench
            .program
            .time(&format!("classpoly {BELDING} --method {method}"))?;
        results.push(fs::read(&run.output)?);
        ensure!(
            results.first() == results.last(),
            "the engine {method} disagrees"
        );
        table::row(&[&method, &time(run.seconds)]);
    }
    let is_prime = |&p: &i64| (2..p).all(|k| p % k != 0);
    let is_inert = |&p: &i64| (0..2 * p).all(|b| (b * b - BELDING) % (4 * p) != 0);
    let mut slowest = (0.0, 0);
    for p in (2..1000).filter(is_prime).filter(is_inert) {
        let seconds = bench
            .program
            .time_once(&format!("classpoly {BELDING} --method inert --mod {p}"))?
            .seconds;
        if seconds > slowest.0 {
            slowest = (seconds, p);
        }
    }
    table::row(&[
        &format!("Algorithm 3, the slowest inert p < 1000 ({})", slowest.1),
        &time(slowest.0),
    ]);
    Ok(())
}

pub(super) fn class_groups(bench: &Bench) -> Result<()> {
    table::start(
        "Class groups (target: under a second)",
        "discriminants | slowest",
    );
    for exponent in [12, 15, 18] {
        let mut slowest: f64 = 0.0;
        for offset in (0..100).filter(|offset| offset % 4 < 2) {
            slowest = slowest.max(
                bench
                    .program
                    .time_once(&format!("classgroup -10^{exponent}+{offset}"))?
                    .seconds,
            );
        }
        table::row(&[&format!("the 50 from -10^{exponent} up"), &time(slowest)]);
    }
    Ok(())
}
