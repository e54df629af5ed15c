//! How far a job has come.

use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use super::folder::{Folder, State};
use super::needs::Needs;
use super::plan::Plan;
use super::ranges::ranges;
use crate::failure::Outcome;
use crate::progress::{duration_text, size_text};
use crate::session::Session;

/// A summary names this many ranges of shards in each state, and this many unusable files.
const MOST_NAMED: usize = 8;
const STATES: [&str; 4] = ["finished", "started", "missing", "unusable"];

struct Row {
    index: usize,
    state: &'static str,
    done: usize,
    total: usize,
    reason: Option<String>,
}

impl Row {
    fn new(index: usize, state: State, total: usize) -> Self {
        let (state, done, reason) = match state {
            State::Finished => (STATES[0], total, None),
            State::Started(done) => (STATES[1], done, None),
            State::Missing => (STATES[2], 0, None),
            State::Unusable(reason) => (STATES[3], 0, Some(reason)),
        };
        Self {
            index,
            state,
            done,
            total,
            reason,
        }
    }

    fn text(&self) -> String {
        let start = format!("shard {}: {}", self.index, self.state);
        match &self.reason {
            Some(reason) => format!("{start}: {reason}"),
            None => format!("{start}, {} of {} primes", self.done, self.total),
        }
    }

    fn json(&self) -> Value {
        let mut object = json!({
            "shard": self.index, "state": self.state, "done": self.done, "total": self.total
        });
        if let Some(reason) = &self.reason {
            object["reason"] = json!(reason);
        }
        object
    }
}

/// Prints a summary of the shards of `plan`; with `--verbose` or `--json`, each of them. A plan that was
/// just made comes with its `needs`.
pub(crate) fn status(
    folder: &Folder,
    plan: &Plan,
    needs: Option<Needs>,
    session: &Session,
) -> Outcome {
    let (job, needs) = (&plan.job, needs.or_else(|| folder.stored_needs(plan)));
    let disk = |needs: &Needs| {
        [
            needs.disk(plan.sizes.len(), plan.folds),
            needs.task_disk(plan.folds),
        ]
    };
    let rows = (folder.states(plan).into_iter().enumerate())
        .map(|(index, state)| Row::new(index, state, plan.sizes[index]))
        .collect_vec();
    let finished = rows.iter().filter(|row| row.state == STATES[0]).count();
    let time_left = |(row, time): (&Row, Duration)| {
        (1.0 - (row.done as f64 / row.total as f64).min(1.0)) * time.as_secs_f64()
    };
    let left: f64 = rows.iter().zip(job.shard_times()).map(time_left).sum();
    let left = left * needs.and_then(|needs| needs.pace).unwrap_or(1.0);
    let text = || {
        let follows = if job.needs_next_stage() {
            ", which another follows"
        } else {
            ""
        };
        let mut lines = vec![
            format!(
                "stage {}{follows}: D = {}, invariant {}, {} primes",
                plan.stage,
                job.discriminant(),
                job.invariant(),
                plan.sizes.iter().sum::<usize>()
            ),
            format!(
                "{finished} of {} shards finished; about {} left on one thread",
                rows.len(),
                duration_text(Duration::try_from_secs_f64(left).unwrap_or(Duration::MAX))
            ),
        ];
        lines.extend(needs.map(|needs| {
            let [first, further] = disk(&needs).map(size_text);
            let folds = if plan.folds { "; finished shards are folded together" } else { "" };
            format!(
                "a task needs {} of memory; the folder needs {first} of disk, and {further} for each further task at once{folds}",
                size_text(needs.memory)
            )
        }));
        if session.options.verbose {
            lines.extend(rows.iter().map(Row::text));
        } else {
            lines.extend(STATES.iter().filter_map(|state| summary(&rows, state)));
            let unusable = rows.iter().filter(|row| row.reason.is_some());
            lines.extend(unusable.take(MOST_NAMED).map(Row::text));
        }
        Ok(lines.join("\n"))
    };
    let json = || {
        let mut object = json!({
            "plan": plan.identity,
            "stage": plan.stage,
            "discriminant": job.discriminant().to_string(),
            "invariant": job.invariant().to_string(),
            "finished": finished == rows.len() && !job.needs_next_stage(),
            "estimated_seconds": left,
            "folds": plan.folds,
        });
        if let Some(needs) = needs {
            let [first, further] = disk(&needs);
            object["memory_bytes"] = json!(needs.memory);
            object["disk_bytes"] = json!(first);
            object["disk_bytes_per_task"] = json!(further);
        }
        object["shards"] = rows.iter().map(Row::json).collect();
        object
    };
    session.answer(text, json)
}

/// One line for the shards in `state`, if there are any.
fn summary(rows: &[Row], state: &str) -> Option<String> {
    let rows = rows.iter().filter(|row| row.state == state).collect_vec();
    let mut named = ranges(rows.iter().map(|row| row.index)).collect_vec();
    if named.len() > MOST_NAMED {
        named.truncate(MOST_NAMED);
        named.push("and more".to_owned());
    }
    let (done, total) =
        (rows.iter()).fold((0, 0), |sum, row| (sum.0 + row.done, sum.1 + row.total));
    let primes = if state == STATES[1] {
        format!(", at {done} of {total} primes")
    } else {
        String::new()
    };
    let (count, named) = (rows.len(), named.join(", "));
    (count > 0).then(|| format!("{state}: {count} ({named}){primes}"))
}
