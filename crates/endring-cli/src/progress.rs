//! Progress bars, estimates and `-v` messages on standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use endring::Observer;
use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};

/// Work shorter than this shows no bar.
const BAR_DELAY: Duration = Duration::from_secs(1);
/// Work that is expected to take longer than this is announced.
pub const LONG_WORK: Duration = Duration::from_secs(10);
const BAR_TEMPLATE: &str = "{msg} [{wide_bar}] {percent}%, {eta} left";

/// An estimated time, in words once it is long.
pub(crate) fn duration_text(time: Duration) -> String {
    if time < LONG_WORK {
        format!("{time:.2?}")
    } else {
        HumanDuration(time).to_string()
    }
}

pub(crate) fn size_text(bytes: u64) -> String {
    HumanBytes(bytes).to_string()
}

/// The announcement of long work.
pub fn estimate_text(time: Duration, memory: u64) -> String {
    let time = format!("estimate: {} on one thread", duration_text(time));
    match memory {
        0 => time,
        _ => format!("{time}, {} of memory", size_text(memory)),
    }
}

pub(crate) struct Progress {
    /// Set by a signal, to cancel the work.
    pub(crate) stop: Arc<AtomicBool>,
    quiet: bool,
    verbose: bool,
    draws: bool,
    start: Instant,
    /// The phase on display, and its bar.
    bar: Mutex<Option<(String, ProgressBar)>>,
}

impl Progress {
    pub(crate) fn new(quiet: bool, verbose: bool) -> Self {
        let draws = !quiet && io::stderr().is_terminal();
        Self {
            stop: Arc::default(),
            quiet,
            verbose,
            draws,
            start: Instant::now(),
            bar: Mutex::new(None),
        }
    }

    /// Takes the bar off the screen.
    pub(crate) fn clear(&self) {
        if let Some((_, bar)) = self.bar().take() {
            bar.finish_and_clear();
        }
    }

    /// Prints a remark that is no part of the result, unless `--quiet` was given.
    pub(crate) fn say(&self, text: &str) {
        if self.quiet {
            return;
        }
        // A remark that cannot be written is no reason to stop the work.
        let write = || drop(writeln!(io::stderr(), "{text}"));
        match &*self.bar() {
            Some((_, bar)) => bar.suspend(write),
            None => write(),
        }
    }

    fn bar(&self) -> MutexGuard<'_, Option<(String, ProgressBar)>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Progress {
    fn note(&self, text: &str) {
        if self.verbose {
            self.say(text);
        }
    }

    fn estimate(&self, time: Duration, memory: u64) {
        if self.verbose || time >= LONG_WORK {
            self.say(&estimate_text(time, memory));
        }
    }

    fn progress(&self, phase: &str, done: u64, total: u64) {
        if !self.draws || self.start.elapsed() < BAR_DELAY {
            return;
        }
        // The phase on display keeps the bar until it ends, so that inner phases do not flicker.
        let mut shown = self.bar();
        let (name, bar) = shown.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(BAR_TEMPLATE).expect("the template is valid");
            let bar = ProgressBar::new(total)
                .with_style(style.progress_chars("=> "))
                .with_message(phase.to_owned());
            bar.set_position(done);
            bar.reset_eta();
            (phase.to_owned(), bar)
        });
        if name == phase {
            bar.set_position(done.max(bar.position()));
        }
    }

    fn cancelled(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn finished(&self, phase: &str, time: Duration) {
        if self.bar().as_ref().is_some_and(|(name, _)| name == phase) {
            self.clear();
        }
        if self.verbose {
            self.say(&format!("{phase}: {time:.3?}"));
        }
    }
}
