//! Timing whole processes.

use std::ffi::OsString;
use std::fs::{self, File};
use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::{self, ScopedJoinHandle};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;
use wait4::Wait4;

use crate::shell;

/// A short run is repeated until it has taken this long in all, and its best time counts.
const REPEAT_SECONDS: f64 = 1.0;
const MOST_REPEATS: usize = 10;

/// One finished process.
pub(super) struct Run {
    pub(super) seconds: f64,
    pub(super) cpu_seconds: f64,
    pub(super) peak_bytes: f64,
    /// The file that holds its standard output, until the next run.
    pub(super) output: PathBuf,
    /// Its standard error.
    pub(super) log: String,
}

impl Run {
    pub(super) fn json(&self) -> Result<Value> {
        Ok(serde_json::from_slice(&fs::read(&self.output)?)?)
    }
}

/// Runs a program and writes its seconds, CPU seconds and peak bytes to a file
///
/// A child's peak memory starts at its parent's, so the parent has to be a fresh, small process.
#[derive(Debug, clap::Args)]
pub(crate) struct Stopwatch {
    report: PathBuf,
    program: PathBuf,
    #[arg(last = true)]
    arguments: Vec<OsString>,
}

impl Stopwatch {
    pub(crate) fn run(&self) -> Result<()> {
        let start = Instant::now();
        let usage = Command::new(&self.program)
            .args(&self.arguments)
            .spawn()?
            .wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(usage.status.success(), "it ended with {}", usage.status);
        let cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
        let figures = [seconds, cpu_seconds, usage.rusage.maxrss as f64];
        Ok(fs::write(&self.report, serde_json::to_string(&figures)?)?)
    }
}

/// Runs the program and arguments of `command` once in `folder`.
fn measure_once(command: &Command, folder: &Path) -> Result<Run> {
    let [output, log, report] = ["stdout", "stderr", "report"].map(|name| folder.join(name));
    let status = shell::command(std::env::current_exe()?, &["stopwatch"])
        .args([report.as_os_str(), command.get_program(), "--".as_ref()])
        .args(command.get_args())
        .envs(
            command
                .get_envs()
                .filter_map(|(name, value)| Some((name, value?))),
        )
        .current_dir(folder)
        .stdout(File::create(&output)?)
        .stderr(File::create(&log)?)
        .status()?;
    let log = fs::read_to_string(log)?;
    ensure!(status.success(), "{command:?} failed: {log}");
    let [seconds, cpu_seconds, peak_bytes] = serde_json::from_slice(&fs::read(report)?)?;
    Ok(Run {
        seconds,
        cpu_seconds,
        peak_bytes,
        output,
        log,
    })
}

/// The best of a few runs of `command` in `folder`.
pub(super) fn measure(command: &Command, folder: &Path) -> Result<Run> {
    let mut runs: Vec<Run> = Vec::new();
    while runs.len() < MOST_REPEATS
        && runs.iter().map(|run| run.seconds).sum::<f64>() < REPEAT_SECONDS
    {
        runs.push(measure_once(command, folder)?);
    }
    runs.into_iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .context("no run")
}

/// The `endring` program, and a scratch folder that it runs in.
pub(super) struct Program {
    path: PathBuf,
    scratch: TempDir,
}

impl Program {
    pub(super) fn build() -> Result<Self> {
        Ok(Self {
            path: shell::build_program()?,
            scratch: tempfile::tempdir()?,
        })
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    fn command(&self, threads: usize, line: &str) -> Command {
        let mut command = shell::command(&self.path, &["--threads", &threads.to_string()]);
        command.args(line.split_whitespace());
        command
    }

    /// Times the arguments in `line` on one thread.
    pub(super) fn time(&self, line: &str) -> Result<Run> {
        self.time_on(1, line)
    }

    pub(super) fn time_on(&self, threads: usize, line: &str) -> Result<Run> {
        measure(&self.command(threads, line), self.scratch.path())
    }

    /// Like `time`, with the vector instructions capped at `set`, and maybe for another `build`.
    pub(super) fn time_capped(&self, build: Option<&Path>, set: &str, line: &str) -> Result<Run> {
        let mut command = shell::command(build.unwrap_or(&self.path), &["--threads", "1"]);
        command.args(line.split_whitespace());
        measure(command.env("ENDRING_SIMD", set), self.scratch.path())
    }

    /// Runs `line` with each of the `builds`, ours if there is none, and its cap on the vector instructions.
    ///
    /// They start together and take turns on one processor, so that a slow spell of the machine falls on
    /// all alike. Compare their CPU seconds. Each runs in a folder of its own, inside the scratch folder.
    pub(super) fn race(&self, builds: &[(Option<&Path>, &str)], line: &str) -> Result<Vec<Run>> {
        let status = fs::read_to_string("/proc/self/status")?;
        let allowed = (status.lines()).find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
        let first = allowed.and_then(|list| list.trim().split(['-', ',']).next());
        let processor = first.context("no processor is listed for this process")?;
        let run = |lane: usize| {
            let (build, set) = builds[lane];
            let mut command = shell::command("taskset", &["--cpu-list", processor]);
            command
                .arg(build.unwrap_or(&self.path))
                .args(["--threads", "1"]);
            command
                .args(line.split_whitespace())
                .env("ENDRING_SIMD", set);
            let folder = self.file(&format!("lane{lane}"));
            fs::create_dir_all(&folder)?;
            measure_once(&command, &folder)
        };
        thread::scope(|scope| {
            let lanes =
                Vec::from_iter((0..builds.len()).map(|lane| scope.spawn(move || run(lane))));
            let finish = |lane: ScopedJoinHandle<_>| {
                lane.join().unwrap_or_else(|panic| resume_unwind(panic))
            };
            lanes.into_iter().map(finish).collect()
        })
    }

    /// Like `time`, for a command that must not be repeated.
    pub(super) fn time_once(&self, line: &str) -> Result<Run> {
        measure_once(&self.command(1, line), self.scratch.path())
    }

    /// Writes H_D followed by `suffix` to the scratch file `name`.
    pub(super) fn write_class_polynomial(
        &self,
        d: i64,
        suffix: &str,
        name: &str,
    ) -> Result<PathBuf> {
        let text = shell::output(&mut self.command(2, &format!("classpoly {d} --quiet")))?;
        fs::write(self.file(name), format!("{}{suffix}\n", text.trim_end()))?;
        Ok(self.file(name))
    }
}
