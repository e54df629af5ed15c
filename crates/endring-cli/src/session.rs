//! The options that every command shares, and the way from an answer to its output.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use endring::Context;
use endring::fields::FiniteFields;
use endring::text::Format;
use serde_json::Value;

use crate::failure::{Failure, Outcome};
use crate::memory;
use crate::output::Output;
use crate::progress::Progress;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Options {
    /// Print one JSON object
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Write the result for another system: plain, gp, sage, magma, classpoly, or dot for isogeny-class
    #[arg(long, global = true, value_name = "NAME", conflicts_with = "json")]
    pub(crate) format: Option<Format>,
    /// Write the result to FILE, which appears whole or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Use N threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(crate) threads: Option<u16>,
    /// Take random choices from this seed [default: a fixed one, and fresh keys for probable tests]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// Refuse work that needs more memory than this, such as 500M or 8G [default: what the machine has]
    #[arg(long, global = true, value_name = "SIZE", value_parser = memory::parse_size)]
    pub(crate) max_memory: Option<u64>,
    /// Show no progress and no estimates
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub(crate) quiet: bool,
    /// Name the method chosen and the time of each phase
    #[arg(short, long, global = true)]
    pub(crate) verbose: bool,
}

/// What a command runs with.
pub(crate) struct Session {
    pub(crate) options: Options,
    pub(crate) context: Context,
    pub(crate) progress: Arc<Progress>,
    pub(crate) finite_fields: FiniteFields,
    /// The command that starts this program. It is empty if that is this executable.
    pub(crate) program: Vec<OsString>,
}

impl Session {
    pub(crate) fn new(options: Options) -> Outcome<Self> {
        if let Some(path) = &options.output {
            Output::check(path)?;
        }
        let progress = Arc::new(Progress::new(options.quiet, options.verbose));
        let mut context = Context::new().with_observer(progress.clone());
        if let Some(seed) = options.seed {
            context = context.with_seed(seed);
        }
        if let Some(bytes) = options.max_memory.or_else(memory::available_memory) {
            context = context.with_memory_budget(bytes);
        }
        Ok(Self {
            options,
            context,
            progress,
            finite_fields: FiniteFields::default(),
            program: Vec::new(),
        })
    }

    /// The syntax asked for with `--format`.
    pub(crate) fn format(&self) -> Format {
        self.options.format.unwrap_or_default()
    }

    /// Refuses `--format` for a `command` whose answer no other system has a syntax for.
    pub(crate) fn check_plain(&self, command: &str) -> Outcome {
        match self.format() {
            Format::Plain => Ok(()),
            _ => Err(Failure::invalid(format!(
                "{command} writes plain text or --json, and no other --format"
            ))),
        }
    }

    /// Prints the command's one answer, as `text` or as `json`.
    pub(crate) fn answer(
        &self,
        text: impl FnOnce() -> Outcome<String>,
        json: impl FnOnce() -> Value,
    ) -> Outcome {
        let answer = if self.options.json {
            json().to_string()
        } else {
            text()?
        };
        let mut output = self.output()?;
        output.line(&answer)?;
        output.finish()
    }

    pub(crate) fn output(&self) -> Outcome<Output> {
        self.progress.clear();
        Output::open(self.options.output.as_deref())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.progress.clear();
    }
}
