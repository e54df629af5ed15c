//! What is left of a job, as a chain of Slurm batch jobs.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;

use super::client::{Queued, SbatchOptions, sbatch};
use crate::failure::{Failure, Outcome};
use crate::job::folder::{Folder, State};
use crate::job::needs::free_space;
use crate::job::plan::Plan;
use crate::job::ranges::ranges;

/// A longer list of tasks might not fit in one argument. Tasks with nothing to do end at once.
const LONGEST_LIST: usize = 1 << 15;

#[derive(Debug, clap::Args)]
pub(crate) struct ArrayOptions {
    /// Let at most N tasks run at once
    #[arg(long, value_name = "N")]
    throttle: Option<NonZeroUsize>,
    /// Queue at most N tasks for a stage, each taking every Nth shard [default: what the cluster allows]
    #[arg(long, value_name = "N")]
    array_size: Option<NonZeroUsize>,
}

/// One call of `sbatch`.
struct Submission {
    name: String,
    /// The tasks, as `--array` takes them.
    array: Option<String>,
    script: String,
}

/// Calls of `sbatch`, each of which waits for the one before.
pub(crate) struct Submissions {
    folder: String,
    options: SbatchOptions,
    chain: Vec<Submission>,
    /// The most shards that one task takes.
    pub(crate) shards_per_task: usize,
    /// The tasks that may run at once, if the disk sets that limit.
    pub(crate) room: Option<u64>,
}

/// `text` as one word of the shell, with no character special.
fn quote(text: &str) -> String {
    let plain = !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_-./=:,%".contains(c));
    if plain {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn absolute(path: &Path) -> Outcome<String> {
    let full = std::path::absolute(path)
        .ok()
        .and_then(|full| full.into_os_string().into_string().ok());
    full.ok_or_else(|| {
        Failure::invalid(format!(
            "the path {} cannot be written in a script",
            path.display()
        ))
    })
}

/// The words that start `program`, or this executable if it is empty, from any folder.
fn command_line(program: &[OsString]) -> Outcome<String> {
    let file = program
        .first()
        .map_or_else(std::env::current_exe, |file| Ok(file.into()));
    let file =
        file.map_err(|error| Failure::other(format!("cannot find this program: {error}")))?;
    let rest = program
        .iter()
        .skip(1)
        .map(|word| quote(&word.to_string_lossy()));
    Ok([quote(&absolute(&file)?)].into_iter().chain(rest).join(" "))
}

impl Submissions {
    /// The chain that finishes `plan` and the stage that is sure to follow it. Every call gets `options`.
    pub(crate) fn new(
        folder: &Folder,
        plan: &Plan,
        interval: Duration,
        array: &ArrayOptions,
        options: &[String],
        program: &[OsString],
    ) -> Outcome<Self> {
        let options = SbatchOptions::new(options)?;
        let size = (array.array_size).map_or_else(|| options.array_size(), NonZeroUsize::get);
        if size == 0 {
            return Err(Failure::invalid(
                "the cluster allows no job arrays (MaxArraySize is 0); queue `job run` as one batch job",
            ));
        }
        let count = plan.sizes.len();
        let room = (folder.stored_needs(plan).zip(free_space(folder.0)))
            .filter(|_| plan.folds && array.throttle.is_none())
            .map(|(needs, free)| {
                1 + free.saturating_sub(needs.disk(count, true)) / needs.task_disk(true).max(1)
            })
            .filter(|&tasks| tasks < count.min(size) as u64);
        let throttle =
            (array.throttle.map(|most| most.get() as u64).or(room)).map(|most| format!("%{most}"));
        let stride = (count > size).then(|| format!(" --stride {size}"));
        let (program, path) = (command_line(program)?, absolute(folder.0)?);
        let script = |action: &str, rest: String| {
            format!(
                "#!/bin/sh\nexec {program} job {action} {} --threads \"${{SLURM_CPUS_ON_NODE:-1}}\"{rest}\n",
                quote(&path)
            )
        };
        let shards = |stage: usize, shards: Vec<usize>| {
            let tasks = shards.iter().map(|shard| shard % size).sorted().dedup();
            let mut list = ranges(tasks).join(",");
            if list.len() > LONGEST_LIST {
                list = ranges(0..size.min(count)).join(",");
            }
            let rest = format!(
                " --shard \"$SLURM_ARRAY_TASK_ID\"{} --interval {}",
                stride.as_deref().unwrap_or_default(),
                interval.as_secs_f64()
            );
            Submission {
                name: format!("stage{stage}"),
                array: Some(list + throttle.as_deref().unwrap_or_default()),
                script: script("run", rest),
            }
        };
        let single = |action: &str, rest: String| Submission {
            name: action.to_owned(),
            array: None,
            script: script(action, rest),
        };

        let mut chain = Vec::new();
        let unfinished = (folder.states(plan).iter())
            .positions(|state| *state != State::Finished)
            .collect_vec();
        if !unfinished.is_empty() {
            chain.push(shards(plan.stage, unfinished));
        }
        if plan.job.needs_next_stage() {
            chain.push(single("advance", String::new()));
            chain.push(shards(plan.stage + 1, (0..count).collect()));
        }
        chain.push(single(
            "merge",
            format!(" --output {}", quote(&format!("{path}/result.txt"))),
        ));
        Ok(Self {
            room,
            folder: path,
            options,
            chain,
            shards_per_task: count.div_ceil(size),
        })
    }

    /// The arguments of a call, but for its dependency. The user's options override those before them.
    fn arguments(&self, submission: &Submission) -> Vec<String> {
        // Slurm expands % in a log's path. If the path has a backslash it expands nothing, and the
        // tasks of an array then share a log.
        let (logs, task) = match (self.logs(), &submission.array) {
            (logs, _) if logs.contains('\\') => (logs.replace('\\', r"\\"), ""),
            (logs, Some(_)) => (logs.replace('%', "%%"), "-%A_%a"),
            (logs, None) => (logs.replace('%', "%%"), "-%j"),
        };
        let defaults = [
            format!("--job-name=endring-{}", submission.name),
            format!("--output={logs}/{}{task}.log", submission.name),
            "--open-mode=append".to_owned(),
            "--kill-on-invalid-dep=yes".to_owned(),
        ];
        let array = submission
            .array
            .iter()
            .map(|array| format!("--array={array}"));
        defaults
            .into_iter()
            .chain(self.options.words.iter().cloned())
            .chain(["--parsable".to_owned()])
            .chain(array)
            .collect()
    }

    fn logs(&self) -> String {
        format!("{}/logs", self.folder)
    }

    /// A shell script that makes the calls.
    pub(crate) fn script(&self) -> String {
        let logs = quote(&self.logs());
        let mut text = format!("#!/bin/sh\nset -e\nunset SBATCH_ARRAY_INX\nmkdir -p {logs}\n");
        for (position, submission) in self.chain.iter().enumerate() {
            let arguments = self
                .arguments(submission)
                .iter()
                .map(|argument| quote(argument))
                .join(" ");
            let dependency = if position > 0 {
                // sbatch prints the id, and then ";cluster" if it had a choice.
                text += "cluster=${job#\"${job%%;*}\"}\n";
                r#" --dependency="afterok:${job%%;*}" ${cluster:+"--clusters=${cluster#;}"}"#
            } else {
                ""
            };
            let mut end = "END".to_owned();
            while submission.script.contains(&end) {
                end.push('_');
            }
            text += &format!(
                "\njob=$(sbatch {arguments}{dependency} <<'{end}'\n{}{end}\n)\n",
                submission.script
            );
        }
        text.trim_end().to_owned()
    }

    /// Makes the calls, and returns the name of each with its place in the queue.
    pub(crate) fn submit(&self) -> Outcome<Vec<(&str, Queued)>> {
        std::fs::create_dir_all(self.logs())
            .map_err(|error| Failure::writing(self.logs(), &error))?;
        let mut queued: Vec<(&str, Queued)> = Vec::new();
        for submission in &self.chain {
            let mut arguments = self.arguments(submission);
            if let Some((_, Queued { id, cluster })) = queued.last() {
                arguments.push(format!("--dependency=afterok:{id}"));
                // An id means nothing on another cluster.
                arguments.extend(cluster.iter().map(|name| format!("--clusters={name}")));
            }
            let job = sbatch(&arguments, &submission.script).map_err(|cause| {
                let earlier = queued
                    .iter()
                    .map(|(name, job)| format!("; {name} is queued as {job}"))
                    .join("");
                Failure::other(format!(
                    "cannot submit {}: {cause}{earlier}",
                    submission.name
                ))
            })?;
            queued.push((&submission.name, job));
        }
        Ok(queued)
    }
}
