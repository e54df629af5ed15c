//! Folding finished shards into one file, so that a large job fits on a disk.
//!
//! Folds are numbered. Each is made from the newest sound one and some shards, and appears under the next
//! number only if no other process was first. A number is never used again, since an old fold is emptied
//! and not removed. So the folds form one chain whatever runs at once, and a shard's own file goes only
//! after a fold holds it. The lock merely saves processes from doing the same work.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use endring::{Fold, Worker};
use itertools::Itertools;

use super::envelope::{self, Flaw, Kind};
use super::folder::{Folder, free_aside};
use super::plan::Plan;
use super::ranges::{parse_ranges, ranges};
use crate::failure::{Failure, Outcome};
use crate::output::AtomicFile;

/// A new fold is made once so many finished shards are waiting.
pub(super) const WAITING: usize = 4;

/// The newest fold of a stage. Its default stands for none.
#[derive(Debug, Default)]
pub(super) struct Folded {
    /// The last number that has been used.
    pub(super) last: usize,
    /// Its own, which is lower if later folds were set aside.
    number: usize,
    pub(super) shards: BTreeSet<usize>,
    /// The stored sums, unless only the head was read.
    sums: Vec<u8>,
}

/// A fold that cannot be used.
pub(super) struct Unusable(PathBuf, Flaw);

impl Unusable {
    pub(super) fn describe(&self) -> String {
        self.1.describe(&self.0)
    }
}

/// How much of a fold to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// Its list of shards, which is not checked.
    Head,
    Whole,
}

fn empty(path: &Path) -> io::Result<()> {
    AtomicFile::create(path)?.commit()
}

fn is_empty(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| metadata.len() == 0)
}

impl Folded {
    pub(super) fn load(self, worker: &Worker) -> Outcome<Fold> {
        if self.number == 0 {
            return Ok(worker.start_fold());
        }
        let fold = worker.load_fold(&self.sums)?;
        match fold.shards().eq(self.shards) {
            true => Ok(fold),
            false => Err(Failure::invalid(format!(
                "fold {} does not hold the shards that it names",
                self.number
            ))),
        }
    }
}

impl Folder<'_> {
    fn fold_path(&self, plan: &Plan, number: usize) -> PathBuf {
        self.0
            .join(format!("stage{}-fold{number:05}.sums", plan.stage))
    }

    /// Whether this number is in use.
    pub(super) fn has_fold(&self, plan: &Plan, number: usize) -> bool {
        plan.folds && self.fold_path(plan, number).exists()
    }

    /// The last number in use. All below it are in use too.
    fn last_fold(&self, plan: &Plan) -> usize {
        let (mut last, mut stride) = (0, 1);
        while stride > 0 {
            let exists = self.has_fold(plan, last + stride);
            (last, stride) = if exists {
                (last + stride, 2 * stride)
            } else {
                (last, stride / 2)
            };
        }
        last
    }

    fn read_fold(&self, plan: &Plan, number: usize, part: Part) -> Result<Folded, Flaw> {
        let path = self.fold_path(plan, number);
        let body = match part {
            Part::Head => envelope::second_line(&path),
            Part::Whole => {
                envelope::read(&path, Kind::Fold).map(|found| found.map(|found| found.1))
            }
        };
        let mut body = body?.unwrap_or_default();
        let malformed = || Flaw::damaged("is malformed");
        let (line, _) = envelope::first_line(&body).ok_or_else(malformed)?;
        let ["plan", identity, "shards", list] = line.split(' ').collect_vec()[..] else {
            return Err(malformed());
        };
        if identity != plan.identity {
            return Err(Flaw::damaged("belongs to another plan"));
        }
        let shards = parse_ranges(list, plan.sizes.len()).ok_or_else(malformed)?;
        body.drain(..line.len() + 1);
        Ok(Folded {
            last: number,
            number,
            shards,
            sums: body,
        })
    }

    /// The newest fold of `plan`.
    pub(super) fn folded(&self, plan: &Plan, part: Part) -> Result<Folded, Unusable> {
        loop {
            let last = self.last_fold(plan);
            let path = |number: usize| self.fold_path(plan, number);
            let found = match (1..=last).rfind(|&number| !is_empty(&path(number))) {
                None => Ok(Folded::default()),
                Some(number) => self
                    .read_fold(plan, number, part)
                    .map_err(|flaw| Unusable(path(number), flaw)),
            };
            // A fold may have been emptied meanwhile.
            let changed = found.as_ref().is_err_and(|unusable| is_empty(&unusable.0));
            if !changed && !self.has_fold(plan, last + 1) {
                return found.map(|folded| Folded { last, ..folded });
            }
        }
    }

    /// The newest sound fold. Damaged ones are set aside, and told to `warn`.
    pub(super) fn mend_folds(&self, plan: &Plan, warn: &impl Fn(&str)) -> Outcome<Folded> {
        loop {
            let unusable = match self.folded(plan, Part::Whole) {
                Ok(folded) => return Ok(folded),
                Err(unusable @ Unusable(_, Flaw::Unreadable(_))) => {
                    return Err(Failure::invalid(unusable.describe()));
                }
                Err(unusable) => unusable,
            };
            let (path, aside) = (&unusable.0, free_aside(&unusable.0));
            let kept = fs::copy(path, &aside).and_then(|_| empty(path));
            kept.map_err(|error| Failure::writing(aside.display(), &error))?;
            warn(&format!(
                "{}; it is kept as {}, and the shards that only it held are computed again",
                unusable.describe(),
                aside.display()
            ));
        }
    }

    /// Folds the finished shards, if enough are waiting and no other process is at it.
    pub(super) fn fold(&self, plan: &Plan, worker: &Worker, warn: &impl Fn(&str)) -> Outcome {
        if !plan.folds || self.finished_files(plan).len() < WAITING {
            return Ok(());
        }
        let lock = File::create(self.0.join(format!("stage{}.lock", plan.stage)));
        if lock
            .as_ref()
            .is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
        {
            return Ok(());
        }
        loop {
            // The fold is read back and checked before anything that it replaces is removed.
            let folded = self.mend_folds(plan, warn)?;
            let (held, waiting): (Vec<_>, Vec<_>) = self
                .finished_files(plan)
                .into_iter()
                .partition(|index| folded.shards.contains(index));
            held.into_iter()
                .for_each(|index| self.remove_shard(plan, index));
            // The one before it stays, in case this is damaged later.
            let older = (1..folded.number)
                .rev()
                .map(|number| self.fold_path(plan, number));
            older
                .filter(|path| !is_empty(path))
                .skip(1)
                .for_each(|path| drop(empty(&path)));
            if waiting.len() < WAITING {
                return Ok(());
            }
            let (path, before) = (self.fold_path(plan, folded.last + 1), folded.shards.len());
            let mut fold = folded.load(worker)?;
            // A damaged shard is left to `run` and `merge`, which name it.
            for shard in waiting
                .into_iter()
                .filter_map(|index| self.finished(plan, worker, index).ok())
            {
                worker.fold(&mut fold, &shard)?;
            }
            if fold.shards().count() == before {
                return Ok(());
            }
            let head = format!(
                "plan {} shards {}\n",
                plan.identity,
                ranges(fold.shards()).join(",")
            );
            let written = envelope::write(
                &path,
                Kind::Fold,
                &[head.as_bytes(), &worker.store_fold(&fold)],
            );
            match written.and_then(AtomicFile::commit_new) {
                Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                    return Err(Failure::other(format!(
                        "cannot write {}: {error}; every shard is whole",
                        path.display()
                    )));
                }
                _ => {}
            }
        }
    }
}
