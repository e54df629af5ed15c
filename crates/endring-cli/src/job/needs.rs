//! The disk, memory and time that a stage needs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use endring::{Context, Job, Worker};
use itertools::Itertools;

use super::envelope::{self, Kind};
use super::fold::WAITING;
use super::folder::Folder;
use super::plan::Plan;
use crate::failure::{Failure, Outcome};
use crate::output::AtomicFile;
use crate::progress::size_text;

/// Unless told otherwise, a job folds if its shards would take more bytes than this.
const FOLD_ABOVE: u64 = 1 << 30;
/// A stage is timed on this machine if its estimate is longer than this.
const TIMED_ABOVE: Duration = Duration::from_secs(1800);
/// That takes its estimate divided by this, up to the longest sample.
const SAMPLE_SHARE: u32 = 300;
const LONGEST_SAMPLE: Duration = Duration::from_secs(30);
/// The bytes that any file is taken to need beside its sums.
const FILE_BYTES: u64 = 4096;

/// Whether finished shards are added up as they arrive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Folding {
    /// If the shards would take more than 1 GiB
    #[default]
    Auto,
    Always,
    /// Every shard keeps a file of its own
    Never,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Needs {
    /// The bytes of a shard's file.
    file: u64,
    pub(crate) memory: u64,
    /// The measured time over that in the plan, if the stage is long enough to be timed.
    pub(crate) pace: Option<f64>,
}

/// The bytes that can still be written in `folder`, where the system tells.
pub(super) fn free_space(folder: &Path) -> Option<u64> {
    #[cfg(unix)]
    return rustix::fs::statvfs(folder)
        .ok()
        .map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize));
    #[cfg(not(unix))]
    None
}

impl Needs {
    /// What `job` needs, and whether it folds. It is refused if it does not fit in `folder`.
    pub(super) fn of(
        job: &Job,
        folding: Folding,
        folder: &Folder,
        context: &Context,
    ) -> Outcome<(Self, bool)> {
        let (worker, times) = (Worker::new(job.clone(), context)?, job.shard_times());
        let mut needs = Self {
            file: worker.stored_bytes() + FILE_BYTES,
            memory: worker.memory_bytes(),
            pace: None,
        };
        let [kept, folded] = [false, true].map(|folds| needs.disk(times.len(), folds));
        let folds =
            folding == Folding::Always || folding == Folding::Auto && kept > FOLD_ABOVE.max(folded);
        let disk = if folds { folded } else { kept };
        if let Some(free) = free_space(folder.0).filter(|&free| free < disk) {
            let way_out = if folded < disk {
                "use fewer shards, or --fold always"
            } else {
                "choose a folder with more room"
            };
            return Err(Failure::limit(format!(
                "the job needs {} of disk, and {} has {} free; {way_out}",
                size_text(disk),
                folder.0.display(),
                size_text(free)
            )));
        }
        let total = times
            .into_iter()
            .fold(Duration::ZERO, Duration::saturating_add);
        if total > TIMED_ABOVE {
            needs.pace = Some(worker.pace(LONGEST_SAMPLE.min(total / SAMPLE_SHARE))?);
        }
        Ok((needs, folds))
    }

    /// The most bytes that a stage of so many `shards` takes with one task running.
    pub(crate) fn disk(&self, shards: usize, folds: bool) -> u64 {
        // The two newest folds and the next.
        let files = if folds { WAITING + 3 } else { shards + 1 };
        self.file.saturating_mul(files as u64)
    }

    /// Those for each further task: its checkpoint, and the next as it is written.
    pub(crate) fn task_disk(&self, folds: bool) -> u64 {
        self.file * (1 + u64::from(folds))
    }
}

impl Folder<'_> {
    fn needs_path(&self, plan: &Plan) -> PathBuf {
        self.0.join(format!("stage{}.needs", plan.stage))
    }

    /// Keeps the `needs` of a large stage. They are only advice, so a failure is none.
    pub(super) fn store_needs(&self, plan: &Plan, needs: &Needs) {
        let Needs { file, memory, pace } = needs;
        if plan.folds || pace.is_some() {
            let body = format!(
                "plan {} file {file} memory {memory} pace {}\n",
                plan.identity,
                pace.unwrap_or(0.0)
            );
            drop(
                envelope::write(&self.needs_path(plan), Kind::Needs, &[body.as_bytes()])
                    .and_then(AtomicFile::commit),
            );
        }
    }

    pub(super) fn stored_needs(&self, plan: &Plan) -> Option<Needs> {
        let (_, body) = envelope::read(&self.needs_path(plan), Kind::Needs).ok()??;
        let words = envelope::first_line(&body)?.0.split(' ').collect_vec();
        let [
            "plan",
            identity,
            "file",
            file,
            "memory",
            memory,
            "pace",
            pace,
        ] = words[..]
        else {
            return None;
        };
        let pace = Some(pace.parse().ok()?).filter(|&pace| pace > 0.0);
        (identity == plan.identity).then_some(Needs {
            file: file.parse().ok()?,
            memory: memory.parse().ok()?,
            pace,
        })
    }
}
