//! `endring job`.

use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use endring::{Job, JobOutcome};
use itertools::Itertools;
use serde_json::json;

use super::{classpoly, cm};
use crate::failure::{Failure, Outcome};
use crate::job::{self, ArrayOptions, Folder, Folding, Style, Submissions, status};
use crate::output::{check_format, check_no_graph};
use crate::session::{Options, Session};

const EXAMPLES: &str = "\
Examples:
  endring job plan big --shards 16 -- classpoly -357116231 --invariant weber --mod 2^255-19
  endring job run big
  endring job status big
  endring job submit big --throttle 50 -- --partition=long --cpus-per-task=4
  endring job merge big -o H.txt";

/// Split classpoly or cm into shards that survive a kill, and run them here or on Slurm
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Fix every choice of COMMAND, and deal its primes into shards
    #[command(after_help = EXAMPLES)]
    Plan {
        #[command(flatten)]
        place: Place,
        /// The number of shards
        #[arg(long, value_name = "N", default_value_t = 1)]
        shards: usize,
        /// Whether finished shards are added up as they arrive, to save disk
        #[arg(long, value_name = "WHEN", value_enum, default_value_t)]
        fold: Folding,
        /// classpoly or cm, with its arguments
        #[arg(last = true, required = true)]
        command: Vec<String>,
    },
    /// Compute one shard, or all that is left, going on from the checkpoints
    #[command(after_help = EXAMPLES)]
    Run {
        #[command(flatten)]
        place: Place,
        /// The shard of the current stage, from 0 [default: all, in every stage]
        #[arg(long, value_name = "I")]
        shard: Option<usize>,
        /// Go on with the shards I + K, I + 2K, and so on
        #[arg(long, value_name = "K", requires = "shard")]
        stride: Option<NonZeroUsize>,
        #[command(flatten)]
        saving: Saving,
    },
    /// Sum up the shards of the current stage; list each with --verbose
    #[command(after_help = EXAMPLES)]
    Status(Place),
    /// Merge a finished stage that another follows, and plan that
    #[command(after_help = EXAMPLES)]
    Advance(Place),
    /// Print what COMMAND would have printed
    #[command(after_help = EXAMPLES)]
    Merge(Place),
    /// Queue the unfinished shards and the merge on Slurm
    #[command(after_help = EXAMPLES)]
    Submit {
        #[command(flatten)]
        place: Place,
        /// Print the scripts, and queue nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        saving: Saving,
        #[command(flatten)]
        array: ArrayOptions,
        /// Options for every call of sbatch
        #[arg(last = true, value_name = "SBATCH OPTIONS")]
        sbatch: Vec<String>,
    },
}

#[derive(Debug, clap::Args)]
struct Place {
    /// The job's folder
    #[arg(value_name = "DIR")]
    path: PathBuf,
}

#[derive(Debug, clap::Args)]
struct Saving {
    /// Save a checkpoint this often
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    interval: Duration,
}

/// The command line that a job stands for.
#[derive(Debug, Parser)]
#[command(name = "COMMAND", no_binary_name = true)]
struct Planned {
    #[command(subcommand)]
    computation: Computation,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, clap::Subcommand)]
enum Computation {
    Classpoly(classpoly::Arguments),
    Cm(cm::Arguments),
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds")
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    match &arguments.action {
        Action::Plan {
            place,
            shards,
            fold,
            command,
        } => plan(&Folder(&place.path), (*shards, *fold), command, session),
        Action::Run {
            place,
            shard,
            stride,
            saving,
        } => job::run(
            &Folder(&place.path),
            *shard,
            *stride,
            saving.interval,
            session,
        ),
        Action::Status(place) => {
            let folder = Folder(&place.path);
            status(&folder, &folder.current()?, None, session)
        }
        Action::Advance(place) => {
            let folder = Folder(&place.path);
            let plan = folder.current()?;
            let next = if plan.job.is_last_stage() {
                None
            } else {
                job::advance(&folder, &plan, session)?
            };
            status(&folder, &next.unwrap_or(plan), None, session)
        }
        Action::Merge(place) => merge(&Folder(&place.path), session),
        Action::Submit {
            place,
            dry_run,
            saving,
            array,
            sbatch,
        } => {
            let folder = Folder(&place.path);
            let submissions = Submissions::new(
                &folder,
                &folder.current()?,
                saving.interval,
                array,
                sbatch,
                &session.program,
            )?;
            if *dry_run {
                let script = submissions.script();
                return session.answer(|| Ok(script.clone()), || json!({ "script": script }));
            }
            submit(&submissions, session)
        }
    }
}

fn plan(
    folder: &Folder,
    (shards, folding): (usize, Folding),
    command: &[String],
    session: &Session,
) -> Outcome {
    let words = command
        .strip_prefix(&["endring".to_owned()])
        .unwrap_or(command);
    let Planned {
        computation,
        options,
    } = Planned::try_parse_from(words).map_err(|error| {
        let cause = error.render().to_string();
        let cause = cause
            .split("\n\n")
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ");
        Failure::invalid(format!(
            "a job takes classpoly or cm, with its arguments: {cause}"
        ))
    })?;
    if options.output.is_some() {
        return Err(Failure::invalid(
            "give --output to `job merge`, not to the planned command",
        ));
    }
    let style = if options.json {
        Style::Json
    } else {
        Style::Text(options.format.unwrap_or_default())
    };
    let mut context = session.context.clone();
    if let Some(seed) = options.seed {
        context = context.with_seed(seed);
    }
    if let Some(bytes) = options.max_memory {
        context = context.with_memory_budget(bytes);
    }
    // Planning can take minutes, so find out first whether its result can be kept.
    let existed = folder.0.is_dir();
    fs::create_dir_all(folder.0)
        .map_err(|error| Failure::writing(format!("the folder {}", folder.0.display()), &error))?;
    let choose = || -> Outcome<Job> {
        Ok(match &computation {
            Computation::Classpoly(arguments) => {
                check_no_graph(options.format.unwrap_or_default())?;
                let (d, request) = arguments.request()?;
                Job::for_class_polynomial(d, &request, shards, &context)?
            }
            Computation::Cm(arguments) => {
                check_format(options.format.unwrap_or_default())?;
                Job::for_curve(&cm::request(arguments, &context)?, shards, &context)?
            }
        })
    };
    let planned = choose().and_then(|job| folder.add_plan(None, (style, folding), job, &context));
    let (plan, needs) = planned.inspect_err(|_| {
        if !existed {
            drop(fs::remove_dir(folder.0));
        }
    })?;
    status(folder, &plan, Some(needs), session)
}

fn merge(folder: &Folder, session: &Session) -> Outcome {
    let plan = folder.current()?;
    let mut options = session.options.clone();
    match plan.style {
        _ if options.json || options.format.is_some() => {}
        Style::Json => options.json = true,
        Style::Text(format) => options.format = Some(format),
    }
    let session = &Session::new(options)?;
    match job::merge(folder, &plan, session)? {
        JobOutcome::ClassPolynomial(polynomial) => classpoly::print(&polynomial, session),
        JobOutcome::Curve(curve) => {
            check_format(session.format()).and_then(|()| cm::print(&curve, session))
        }
        JobOutcome::Next(job) => {
            let next = folder.add_stage(&plan, job, &session.context)?.stage;
            Err(Failure::invalid(format!(
                "stage {} is merged, and the shards of stage {next} are still missing: run or submit the job again",
                plan.stage
            )))
        }
        _ => Err(Failure::other("this program cannot print the job's result")),
    }
}

fn submit(submissions: &Submissions, session: &Session) -> Outcome {
    if submissions.shards_per_task > 1 {
        session.progress.say(&format!(
            "there are more shards than an array holds, so each task takes up to {} in turn",
            submissions.shards_per_task
        ));
    }
    if let Some(tasks) = submissions.room {
        session.progress.say(&format!(
            "the disk has room for {tasks} tasks at once, so no more will run"
        ));
    }
    let queued = submissions.submit()?;
    let lines = queued.iter().map(|(name, job)| format!("{name}: {job}"));
    let entries = queued.iter().map(|(name, job)| {
        let mut entry = json!({ "name": name, "id": job.id.to_string() });
        if let Some(cluster) = &job.cluster {
            entry["cluster"] = json!(cluster);
        }
        entry
    });
    session.answer(
        || Ok(lines.format("\n").to_string()),
        || json!({ "jobs": entries.collect_vec() }),
    )
}
