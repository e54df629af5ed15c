//! The shards in a job's folder. docs/guide/jobs.md describes the files.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use endring::{Shard, Worker};
use itertools::Itertools;

use super::envelope::{self, Flaw, Kind};
use super::plan::Plan;
use crate::failure::{Failure, Outcome};
use crate::output::{AtomicFile, TEMPORARY_PREFIX};

/// A temporary file that nothing has written to for this long was left by a killed process.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);
const FINISHED: &str = "sums";
const UNFINISHED: &str = "checkpoint";

/// How far a shard has come.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum State {
    Missing,
    /// With this many primes done.
    Started(usize),
    Finished,
    /// For this reason.
    Unusable(String),
}

/// A shard's file, with the number of primes in it.
struct Stored {
    done: usize,
    body: Vec<u8>,
    /// Where the sums start in the body.
    start: usize,
}

impl Stored {
    fn load(&self, worker: &Worker, path: &Path) -> Outcome<Shard> {
        worker
            .load(&self.body[self.start..])
            .map_err(|error| Failure::from(error).at(path.display()))
    }
}

/// A job's folder.
#[derive(Debug)]
pub(crate) struct Folder<'a>(pub(crate) &'a Path);

impl Folder<'_> {
    fn shard_path(&self, plan: &Plan, index: usize, extension: &str) -> PathBuf {
        self.0
            .join(format!("stage{}-shard{index:05}.{extension}", plan.stage))
    }

    fn read(&self, plan: &Plan, index: usize, extension: &str) -> Result<Option<Stored>, Flaw> {
        let Some((_, body)) =
            envelope::read(&self.shard_path(plan, index, extension), Kind::Shard)?
        else {
            return Ok(None);
        };
        let malformed = || Flaw::damaged("is malformed");
        let (line, _) = envelope::first_line(&body).ok_or_else(malformed)?;
        let ["plan", identity, "shard", number, "primes", done] =
            line.split(' ').collect::<Vec<_>>()[..]
        else {
            return Err(malformed());
        };
        if identity != plan.identity {
            return Err(Flaw::damaged("belongs to another plan"));
        }
        if number != index.to_string() {
            return Err(Flaw::Damaged(format!("holds shard {number}")));
        }
        let done: usize = done.parse().map_err(|_| malformed())?;
        if extension == FINISHED && done != plan.sizes[index] {
            return Err(Flaw::damaged("holds an unfinished shard"));
        }
        Ok(Some(Stored {
            done,
            start: line.len() + 1,
            body,
        }))
    }

    /// What the shard's own files say.
    pub(super) fn file_state(&self, plan: &Plan, index: usize) -> State {
        let look = |extension: &str| match self.read(plan, index, extension) {
            Ok(None) => None,
            Ok(Some(_)) if extension == FINISHED => Some(State::Finished),
            Ok(Some(stored)) => Some(State::Started(stored.done)),
            Err(flaw) => Some(State::Unusable(
                flaw.describe(&self.shard_path(plan, index, extension)),
            )),
        };
        // The shard may finish between the first two looks.
        [FINISHED, UNFINISHED, FINISHED]
            .into_iter()
            .find_map(look)
            .unwrap_or(State::Missing)
    }

    /// The shards that have a finished file, sound or not.
    pub(super) fn finished_files(&self, plan: &Plan) -> Vec<usize> {
        let start = format!("stage{}-shard", plan.stage);
        let index = |name: &str| {
            name.strip_prefix(&start)?
                .strip_suffix(FINISHED)?
                .strip_suffix('.')?
                .parse()
                .ok()
        };
        let entries = fs::read_dir(self.0).into_iter().flatten().flatten();
        let indices = entries.filter_map(|entry| index(entry.file_name().to_str()?));
        indices
            .filter(|&index| index < plan.sizes.len())
            .sorted()
            .dedup()
            .collect()
    }

    /// Removes the files of a shard that a fold holds. One that stays does no harm.
    pub(super) fn remove_shard(&self, plan: &Plan, index: usize) {
        for extension in [UNFINISHED, FINISHED] {
            drop(fs::remove_file(self.shard_path(plan, index, extension)));
        }
    }

    /// A finished shard.
    pub(super) fn finished(&self, plan: &Plan, worker: &Worker, index: usize) -> Outcome<Shard> {
        let path = self.shard_path(plan, index, FINISHED);
        let stored = self
            .read(plan, index, FINISHED)
            .and_then(|stored| stored.ok_or_else(|| Flaw::damaged("is missing")));
        let stored = stored.map_err(|flaw| Failure::invalid(flaw.describe(&path)))?;
        stored.load(worker, &path)
    }

    /// The furthest sound copy of a shard. Damaged files are set aside, and told to `warn`.
    pub(super) fn resume(
        &self,
        plan: &Plan,
        worker: &Worker,
        index: usize,
        warn: impl Fn(&str),
    ) -> Outcome<Shard> {
        for extension in [FINISHED, UNFINISHED] {
            let path = self.shard_path(plan, index, extension);
            match self.read(plan, index, extension) {
                Ok(None) => {}
                Ok(Some(stored)) => {
                    return stored.load(worker, &path);
                }
                Err(flaw @ Flaw::Unreadable(_)) => {
                    return Err(Failure::invalid(flaw.describe(&path)));
                }
                Err(flaw) => {
                    let aside = set_aside(&path)
                        .map_err(|error| Failure::writing(path.display(), &error))?;
                    warn(&format!(
                        "{}; it is kept as {} and computed again",
                        flaw.describe(&path),
                        aside.display()
                    ));
                }
            }
        }
        Ok(worker.start(index)?)
    }

    /// Stores `shard`, unless another process has come as far. Tells whether the shard is finished.
    pub(super) fn save(&self, plan: &Plan, worker: &Worker, shard: &Shard) -> Outcome<bool> {
        let (index, done) = (shard.index(), shard.primes_done());
        let mut finished = match self.file_state(plan, index) {
            State::Started(other) if other >= done && !shard.is_finished() => return Ok(false),
            state => state == State::Finished,
        };
        if !finished {
            finished = shard.is_finished();
            let path = self.shard_path(plan, index, if finished { FINISHED } else { UNFINISHED });
            let head = format!("plan {} shard {index} primes {done}\n", plan.identity);
            envelope::write(&path, Kind::Shard, &[head.as_bytes(), &worker.store(shard)])
                .and_then(AtomicFile::commit)
                .map_err(|error| {
                    Failure::other(format!(
                        "cannot write {}: {error}; what was saved before is whole",
                        path.display()
                    ))
                })?;
        }
        if finished {
            // A checkpoint that stays is never read again.
            drop(fs::remove_file(self.shard_path(plan, index, UNFINISHED)));
        }
        Ok(finished)
    }

    /// Removes the temporary files of killed processes. One that stays does no harm.
    pub(super) fn sweep(&self) {
        for entry in fs::read_dir(self.0).into_iter().flatten().flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if entry
                .file_name()
                .to_string_lossy()
                .starts_with(TEMPORARY_PREFIX)
                && age() > Some(ABANDONED_AFTER)
            {
                drop(fs::remove_file(entry.path()));
            }
        }
    }
}

/// The first free name `*.badN` for `path`.
pub(super) fn free_aside(path: &Path) -> PathBuf {
    let mut names = (1_u64..).map(|number| path.with_added_extension(format!("bad{number}")));
    names.find(|name| !name.exists()).unwrap_or_default()
}

fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let aside = free_aside(path);
    match fs::rename(path, &aside) {
        // Another process may have been first.
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(aside),
    }
}
