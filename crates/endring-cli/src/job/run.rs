//! Running shards with checkpoints, and merging them.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use endring::{ErrorKind, JobOutcome, Observer, Worker};
use itertools::Itertools;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::fold::Part;
use super::folder::{Folder, State};
use super::plan::Plan;
use crate::failure::{Failure, Outcome};
use crate::session::Session;

/// The most work that a signal discards, and the time between two moves of the progress bar.
const LONGEST_STEP: Duration = Duration::from_secs(2);
/// A refused merge names this many shards.
const MOST_NAMED: usize = 50;

/// Runs shard `only` and every `stride`th after it, or all that is left, and saves at each `interval`.
pub(crate) fn run(
    folder: &Folder,
    only: Option<usize>,
    stride: Option<NonZeroUsize>,
    interval: Duration,
    session: &Session,
) -> Outcome {
    let mut plan = folder.current()?;
    if let Some(index) = only.filter(|&index| index >= plan.sizes.len()) {
        let last = plan.sizes.len() - 1;
        return Err(Failure::invalid(format!(
            "there is no shard {index}: they run from 0 to {last}"
        )));
    }
    catch_signals(session)
        .map_err(|error| Failure::other(format!("cannot catch signals: {error}")))?;
    folder.sweep();
    loop {
        folder.mend_folds(&plan, &|text| session.progress.say(text))?;
        let unfinished = |&index: &usize| !folder.is_finished(&plan, index);
        let all = 0..plan.sizes.len();
        let step = only.map_or(1, |_| stride.map_or(usize::MAX, NonZeroUsize::get));
        let wanted = (only.unwrap_or(0)..all.end)
            .step_by(step)
            .filter(unfinished)
            .collect_vec();
        if !wanted.is_empty() {
            run_shards(folder, &plan, &wanted, interval, session)?;
            if only.is_some() {
                return Ok(());
            }
            // A fold that was found damaged meanwhile leaves shards to do again.
            if plan.folds && all.clone().any(|index| unfinished(&index)) {
                continue;
            }
        }
        if plan.job.is_last_stage() || all.clone().any(|index| unfinished(&index)) {
            return Ok(());
        }
        match advance(folder, &plan, session)? {
            Some(next) => plan = next,
            None => return Ok(()),
        }
    }
}

/// The first signal cancels the work, and the second ends the process.
fn catch_signals(session: &Session) -> std::io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_shutdown(signal, 1, Arc::clone(&session.progress.stop))?;
        flag::register(signal, Arc::clone(&session.progress.stop))?;
    }
    // A limit on file size then fails the write, as a full disk does.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

fn run_shards(
    folder: &Folder,
    plan: &Plan,
    indices: &[usize],
    interval: Duration,
    session: &Session,
) -> Outcome {
    let (worker, progress) = (
        Worker::new(plan.job.clone(), &session.context)?,
        &session.progress,
    );
    let (phase, start) = (format!("stage {}", plan.stage), Instant::now());
    let total: usize = indices.iter().map(|&index| plan.sizes[index]).sum();
    let mut before = 0;
    for &index in indices {
        let warn = |text: &str| progress.say(text);
        let mut shard = folder.resume(plan, &worker, index, warn)?;
        let mut saved = Instant::now();
        while !folder.is_folded(plan, index) {
            let step = worker.advance(&mut shard, LONGEST_STEP.min(interval / 2));
            let (done, size) = (shard.primes_done(), plan.sizes[index]);
            progress.progress(&phase, (before + done) as u64, total as u64);
            if step.is_err() || shard.is_finished() || saved.elapsed() >= interval {
                let finished = folder.save(plan, &worker, &shard)?;
                saved = Instant::now();
                progress.note(&format!("shard {index}: {done} of {size} primes saved"));
                if finished {
                    break;
                }
            }
            step.map_err(|error| match error.kind() {
                ErrorKind::Cancelled => Failure::other(format!(
                    "stopped by a signal: shard {index} is saved at {done} of {size} primes, and `job run` goes on from there"
                )),
                _ => error.into(),
            })?;
        }
        drop(shard);
        folder.fold(plan, &worker, &warn)?;
        if folder.is_folded(plan, index) {
            folder.remove_shard(plan, index);
        }
        before += plan.sizes[index];
    }
    progress.finished(&phase, start.elapsed());
    Ok(())
}

/// Merges the shards of `plan`, or names those that are not ready.
pub(crate) fn merge(folder: &Folder, plan: &Plan, session: &Session) -> Outcome<JobOutcome> {
    let newest = || {
        folder.folded(plan, Part::Whole).map_err(|unusable| {
            Failure::invalid(format!(
                "{}; `job run` sets it aside, and computes its shards again",
                unusable.describe()
            ))
        })
    };
    let (mut folded, files) = (newest()?, folder.finished_files(plan));
    if files
        .iter()
        .filter(|index| !folded.shards.contains(index))
        .count()
        + folded.shards.len()
        < plan.sizes.len()
    {
        check_ready(folder, plan)?;
    }
    let worker = Worker::new(plan.job.clone(), &session.context)?;
    // A sound job is read once. At the first fault the others are looked for too.
    loop {
        let rest = (0..plan.sizes.len())
            .filter(|index| !folded.shards.contains(index))
            .collect_vec();
        let (last, mut fold) = (folded.last, folded.load(&worker)?);
        let add =
            |index: usize| Ok(worker.fold(&mut fold, &folder.finished(plan, &worker, index)?)?);
        match rest.into_iter().try_for_each(add) {
            Ok(()) => return Ok(worker.finish(fold)?),
            Err(_) if folder.has_fold(plan, last + 1) => folded = newest()?,
            Err(failure) => return check_ready(folder, plan).and(Err(failure)),
        }
    }
}

/// Names the shards that cannot be merged, if there are any.
fn check_ready(folder: &Folder, plan: &Plan) -> Outcome {
    let fault = |(index, state): (usize, State)| match state {
        State::Finished => None,
        State::Missing => Some(format!("shard {index} is missing")),
        State::Started(done) => Some(format!(
            "shard {index} is unfinished, at {done} of {} primes",
            plan.sizes[index]
        )),
        State::Unusable(reason) => Some(format!("shard {index} is unusable: {reason}")),
    };
    let mut faults = folder
        .states(plan)
        .into_iter()
        .enumerate()
        .filter_map(fault)
        .collect_vec();
    if faults.len() > MOST_NAMED {
        let more = faults.split_off(MOST_NAMED).len();
        faults.push(format!(
            "and {more} more, which `job status --verbose` lists"
        ));
    }
    if !faults.is_empty() {
        return Err(Failure::invalid(format!(
            "stage {} cannot be merged until `job run` has done the rest:\n  {}",
            plan.stage,
            faults.join("\n  ")
        )));
    }
    Ok(())
}

/// Merges `plan`, and stores the plan of the next stage if there is one.
pub(crate) fn advance(folder: &Folder, plan: &Plan, session: &Session) -> Outcome<Option<Plan>> {
    match merge(folder, plan, session)? {
        JobOutcome::Next(job) => folder.add_stage(plan, job, &session.context).map(Some),
        _ => Ok(None),
    }
}
