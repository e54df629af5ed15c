//! H_D over Z: against FLINT, on two threads, and in memory.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use super::table::{self, Ratios, ratio, size, time};
use super::{Bench, plot};
use crate::shell;

/// (h, |D|) from Table 1 of Cremona and Sutherland.
#[rustfmt::skip]
const TABLE_1: [(u64, i64); 48] = [
    (5, 571), (10, 2299), (15, 6571), (20, 9124), (25, 25747), (30, 21592), (35, 42499), (40, 34180),
    (45, 60748), (50, 64203), (75, 157051), (100, 249451), (125, 516931), (150, 565852), (175, 1016731),
    (200, 910539), (225, 1480588), (250, 1757251), (275, 2366443), (300, 2127259), (325, 3150331),
    (350, 3469651), (375, 4428859), (400, 3460787), (425, 6268987), (450, 5226388), (475, 7776619),
    (500, 6423467), (525, 7874131), (550, 8427715), (575, 10340347), (600, 7885067), (625, 12907387),
    (650, 12266403), (675, 13845211), (700, 12955579), (725, 17982403), (750, 14687500), (775, 19485628),
    (800, 13330819), (825, 19844179), (850, 21333372), (875, 25154971), (900, 19028875), (925, 27862699),
    (950, 26553843), (975, 27589459), (1000, 23519868),
];
/// The rows from this class number on are timed as whole processes, the others as library calls.
const LARGE: u64 = 200;
/// The rows that the slower comparisons use.
pub(super) const LANDMARKS: [u64; 4] = [200, 300, 500, 1000];
/// The first 12 discriminants below this are one of each class modulo 24.
const RESIDUE_CLASSES_FROM: i64 = -1_000_000;
/// A discriminant of class number 3000, in the class modulo 24 of the row h = 1000.
const THREE_THOUSAND: i64 = -211_678_812;
const FINGERPRINT_MODULUS: u128 = (1 << 61) - 1;

/// The rows (h, D) of Table 1 with h >= 200 that this run covers.
pub(super) fn large_rows(bench: &Bench) -> impl Iterator<Item = (u64, i64)> {
    let wanted = |h: u64| h >= LARGE && (bench.full || LANDMARKS[..2].contains(&h));
    TABLE_1
        .into_iter()
        .filter(move |&(h, _)| wanted(h))
        .map(|(h, size)| (h, -size))
}

pub(super) fn table_1(h: u64) -> i64 {
    -TABLE_1
        .iter()
        .find(|row| row.0 == h)
        .expect("a row of Table 1")
        .1
}

/// The value at 1, modulo a prime, of the polynomial printed in `path`.
fn fingerprint(path: &Path) -> Result<String> {
    let (mut total, mut negative) = (0, false);
    for word in fs::read_to_string(path)?.split_whitespace() {
        if matches!(word, "+" | "-") {
            negative = word == "-";
            continue;
        }
        let digits = word.bytes().take_while(u8::is_ascii_digit);
        let value = digits
            .map(|digit| u128::from(digit - b'0'))
            .reduce(|v, d| (v * 10 + d) % FINGERPRINT_MODULUS)
            .unwrap_or(1);
        total += if negative {
            FINGERPRINT_MODULUS - value
        } else {
            value
        };
    }
    Ok((total % FINGERPRINT_MODULUS).to_string())
}

/// Our time, FLINT's, and the class number, after checking that the results agree.
fn beside_flint(bench: &Bench, d: i64) -> Result<(f64, f64, String)> {
    let ours = bench.program.time(&format!("classpoly {d}"))?;
    let (theirs, results) = bench
        .peers
        .time("flint_class_polynomial", &[&d.to_string()])?;
    ensure!(
        fingerprint(&ours.output)? == results[1],
        "H_{d} differs from FLINT's"
    );
    Ok((ours.seconds, theirs, results[0].clone()))
}

pub(super) fn against_flint(bench: &Bench) -> Result<()> {
    let (mut our_points, mut flint_points, mut pari_points) = (Vec::new(), Vec::new(), Vec::new());
    let mut pari = |h: u64, d: i64| -> Result<()> {
        if bench.full && (LANDMARKS.contains(&h) || [5, 20, 50, 100].contains(&h)) {
            pari_points.push((
                h as f64,
                bench
                    .peers
                    .time("pari_class_polynomial", &[&d.to_string()])?
                    .0,
            ));
        }
        Ok(())
    };

    shell::output(&mut shell::cargo(&[
        "build",
        "--release",
        "--locked",
        // The same features as the program's, so that its build serves.
        "--package=endring-benches",
        "--package=endring-cli",
        "--package=endring-py",
        "--bin",
        "time-class-polynomial",
    ]))?;
    table::start(
        "H_D over Z below h = 200, as a library call",
        "h | D | endring | FLINT | ratio",
    );
    let mut ratios = Ratios::default();
    for (h, size) in TABLE_1.into_iter().filter(|&(h, _)| h < LARGE) {
        let d = (-size).to_string();
        let mut call = shell::command(shell::target().join("release/time-class-polynomial"), &[&d]);
        let ours: f64 = shell::output(call.env("RAYON_NUM_THREADS", "1"))?
            .trim()
            .parse()?;
        let theirs = bench.peers.time("flint_class_polynomial", &[&d])?.0;
        table::row(&[
            &h,
            &d,
            &time(ours),
            &time(theirs),
            &ratios.add(theirs, ours),
        ]);
        our_points.push((h as f64, ours));
        flint_points.push((h as f64, theirs));
        pari(h, -size)?;
    }
    ratios.report_least("Against FLINT", 1.0);

    table::start("H_D over Z on Table 1", "h | D | endring | FLINT | ratio");
    let mut ratios = Ratios::default();
    for (h, d) in large_rows(bench) {
        let (ours, theirs, _) = beside_flint(bench, d)?;
        table::row(&[
            &h,
            &d,
            &time(ours),
            &time(theirs),
            &ratios.add(theirs, ours),
        ]);
        our_points.push((h as f64, ours));
        flint_points.push((h as f64, theirs));
        pari(h, d)?;
    }
    ratios.report_mean("Against FLINT", 40.0);
    ratios.report_least("Against FLINT", 15.0);

    table::start(
        "H_D over Z for each class of D modulo 24",
        "D mod 24 | D | h | endring | FLINT | ratio",
    );
    for d in (RESIDUE_CLASSES_FROM - 24..RESIDUE_CLASSES_FROM).filter(|d| d.rem_euclid(4) < 2) {
        let (ours, theirs, h) = beside_flint(bench, d)?;
        table::row(&[
            &d.rem_euclid(24),
            &d,
            &h,
            &time(ours),
            &time(theirs),
            &ratio(theirs / ours),
        ]);
    }
    if bench.full {
        let series = [
            ("endring", &our_points[..]),
            ("FLINT", &flint_points),
            ("PARI", &pari_points),
        ];
        plot::draw(&shell::root().join("docs/class-polynomials.svg"), &series)?;
    }
    Ok(())
}

pub(super) fn scaling(bench: &Bench) -> Result<()> {
    table::start(
        "Threads and memory",
        "method | h | D | one thread | two threads | speed-up | result in binary | peak memory | memory / result",
    );
    let cases = [
        ("auto", 500, table_1(500)),
        ("crt", 500, table_1(500)),
        ("auto", 1000, table_1(1000)),
        ("crt", 1000, table_1(1000)),
        ("auto", 3000, THREE_THOUSAND),
    ];
    let (mut auto, mut crt) = (Ratios::default(), Ratios::default());
    let mut seconds_per_byte = Vec::new();
    for &(method, h, d) in bench.sizes(&cases, 2) {
        let line = format!("classpoly {d} --method {method}");
        let (one, two) = (bench.program.time(&line)?, bench.program.time_on(2, &line)?);
        let result = fs::metadata(&one.output)?.len() as f64 * 10_f64.log2() / 8.0;
        seconds_per_byte.extend((method == "auto" && h >= 1000).then_some(one.seconds / result));
        let speed_up =
            if method == "crt" { &mut crt } else { &mut auto }.add(one.seconds, two.seconds);
        let memory = [
            size(result),
            size(one.peak_bytes),
            ratio(one.peak_bytes / result),
        ];
        table::row(&[
            &method,
            &h,
            &d,
            &time(one.seconds),
            &time(two.seconds),
            &speed_up,
            &memory.join(" | "),
        ]);
    }
    if let [before, after] = seconds_per_byte[..] {
        let growth = ratio(after / before);
        println!(
            "\nFrom h = 1000 to 3000, the growth of the time over that of the result: {growth} (target: at most 1.3x)."
        );
    }
    auto.report_least("Two threads, `auto`", 1.6);
    crt.report_least("Two threads, `crt`", 1.8);
    Ok(())
}
