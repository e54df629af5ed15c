//! `cargo xtask bench`: endring and its peers on the same inputs, in one run.

mod class_polynomials;
mod classes;
mod cm;
mod count;
mod curves;
mod engines;
mod identify;
mod instructions;
mod large;
mod peers;
mod plot;
mod runner;
mod sage;
mod table;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use self::peers::Peers;
use self::runner::Program;
pub(crate) use self::runner::Stopwatch;
use crate::shell;

/// Time endring beside PARI, FLINT and classpoly, and print tables of ratios
///
/// PARI and FLINT are installed under target/ with pip. classpoly is compared when the variable
/// CLASSPOLY names its binary, and a released endring when ENDRING_BASELINE does.
/// Run nothing else meanwhile.
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The suites to run [default: all]
    suites: Vec<Suite>,
    /// Run every size, of all suites (some hours) or of these. For classpoly this redraws
    /// docs/class-polynomials.svg
    #[arg(long, value_name = "SUITES", num_args = 0.., require_equals = true, value_delimiter = ',')]
    full: Option<Vec<Suite>>,
    /// Take every Nth row of Table 1 for `polisclass`, which needs 40 minutes for all of them
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// A folder with the batches lmfdb-curves.jsonl, lmfdb-pairs.jsonl and lmfdb-classes.jsonl
    #[arg(long, value_name = "FOLDER", default_value = "../shared/cases/batches")]
    lmfdb: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Suite {
    Classpoly,
    Scaling,
    Identify,
    Reject,
    Resultant,
    Curves,
    Classes,
    Crt,
    Modpoly,
    Count,
    Engines,
    Classgroup,
    Cm,
    Tables,
    Memory,
    Jobs,
    Large,
    Instructions,
    Lists,
    Python,
}

/// What every suite works with.
struct Bench {
    full: bool,
    every: usize,
    program: Program,
    peers: Peers,
    lmfdb: PathBuf,
}

impl Bench {
    /// All of `items` in a full run, and the first `quick` of them otherwise.
    fn sizes<'a, T>(&self, items: &'a [T], quick: usize) -> &'a [T] {
        if self.full { items } else { &items[..quick] }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut bench = Bench {
        full: false,
        every: arguments.every.get(),
        program: Program::build()?,
        peers: Peers::install()?,
        lmfdb: shell::root().join(&arguments.lmfdb),
    };
    println!("Peers: {}.", bench.peers.ask("versions", &[])?.join(" "));
    let suites = if arguments.suites.is_empty() {
        Suite::value_variants()
    } else {
        &arguments.suites
    };
    // A suite that fails does not cost the hours of the others.
    let mut failed = Vec::new();
    for &suite in suites {
        bench.full = arguments
            .full
            .as_ref()
            .is_some_and(|full| full.is_empty() || full.contains(&suite));
        if let Err(error) = run_suite(suite, &bench) {
            println!("\n{suite:?} failed: {error:#}");
            failed.push(suite);
        }
    }
    ensure!(failed.is_empty(), "these suites failed: {failed:?}");
    Ok(())
}

fn run_suite(suite: Suite, bench: &Bench) -> Result<()> {
    match suite {
        Suite::Classpoly => class_polynomials::against_flint(bench),
        Suite::Scaling => class_polynomials::scaling(bench),
        Suite::Identify => identify::accept(bench),
        Suite::Reject => identify::reject(bench),
        Suite::Resultant => identify::resultant(bench),
        Suite::Curves => curves::lmfdb(bench),
        Suite::Classes => classes::against_pari(bench),
        Suite::Crt => engines::against_classpoly(bench),
        Suite::Modpoly => engines::modular_polynomials(bench),
        Suite::Count => count::against_gp(bench),
        Suite::Engines => engines::all_four(bench),
        Suite::Classgroup => engines::class_groups(bench),
        Suite::Cm => cm::against_classpoly(bench),
        Suite::Tables => cm::paper_tables(bench),
        Suite::Memory => cm::memory(bench),
        Suite::Lists => sage::lists(bench),
        Suite::Python => sage::package(bench),
        Suite::Instructions => instructions::each_set(bench),
        Suite::Jobs => cm::jobs(bench),
        Suite::Large => large::run(bench),
    }
}
