//! The plans in a job's folder, one for each stage.

use std::io::ErrorKind;
use std::path::PathBuf;

use endring::{Context, Job};

use super::envelope::{self, Flaw, Kind};
use super::folder::Folder;
use super::needs::{Folding, Needs};
use super::plan::{Plan, Style};
use crate::failure::{Failure, Outcome};
use crate::output::AtomicFile;

impl Folder<'_> {
    fn plan_path(&self, stage: usize) -> PathBuf {
        self.0.join(format!("stage{stage}.plan"))
    }

    /// Stores `job` as the stage after `before`. The same plan may be stored twice; another may not.
    pub(crate) fn add_plan(
        &self,
        before: Option<&Plan>,
        (style, folding): (Style, Folding),
        job: Job,
        context: &Context,
    ) -> Outcome<(Plan, Needs)> {
        let (needs, folds) = Needs::of(&job, folding, self, context)?;
        let kind = if folds { Kind::FoldingPlan } else { Kind::Plan };
        let (stage, after) = before.map_or((1, String::new()), |plan| {
            (plan.stage + 1, format!(" {}", plan.identity))
        });
        let output = match style {
            Style::Json => "json".to_owned(),
            Style::Text(format) => format.to_string(),
        };
        let (path, body) = (
            self.plan_path(stage),
            format!("after{after}\noutput {output}\n{job}"),
        );
        let written =
            envelope::write(&path, kind, &[body.as_bytes()]).and_then(AtomicFile::commit_new);
        match written {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                return Err(Failure::writing(path.display(), &error));
            }
            _ => {}
        }
        let stored = self.plan(before)?;
        // Another version may have planned a later stage differently, and that plan is as good.
        let folds_as_asked = |plan: &Plan| folding == Folding::Auto || plan.folds == folds;
        stored
            .filter(|plan| {
                before.is_some() || (plan.style, &plan.job) == (style, &job) && folds_as_asked(plan)
            })
            .inspect(|plan| self.store_needs(plan, &needs))
            .map(|plan| (plan, needs))
            .ok_or_else(|| {
                Failure::invalid(format!(
                    "{} already holds another job; choose a new folder",
                    self.0.display()
                ))
            })
    }

    /// Stores `job` as the stage after `before`, with the same options.
    pub(crate) fn add_stage(&self, before: &Plan, job: Job, context: &Context) -> Outcome<Plan> {
        let folding = if before.folds {
            Folding::Always
        } else {
            Folding::Never
        };
        Ok(self
            .add_plan(Some(before), (before.style, folding), job, context)?
            .0)
    }

    /// The plan of the stage after `before`, if it exists.
    fn plan(&self, before: Option<&Plan>) -> Outcome<Option<Plan>> {
        let stage = before.map_or(1, |plan| plan.stage + 1);
        let path = self.plan_path(stage);
        let refuse = |flaw: Flaw| Failure::invalid(flaw.describe(&path));
        let Some((version, body)) = envelope::read(&path, Kind::Plan).map_err(refuse)? else {
            return Ok(None);
        };
        let parts = || {
            let (after, rest) = str::from_utf8(&body)
                .ok()?
                .strip_prefix("after")?
                .split_once('\n')?;
            let (output, job) = rest.strip_prefix("output ")?.split_once('\n')?;
            let style = if output == "json" {
                Style::Json
            } else {
                Style::Text(output.parse().ok()?)
            };
            Some((after.trim(), style, job))
        };
        let (after, style, job) = parts().ok_or_else(|| refuse(Flaw::damaged("is malformed")))?;
        if after != before.map_or("", |plan| &plan.identity) {
            return Err(refuse(Flaw::damaged("belongs to another job")));
        }
        let job: Job = job
            .parse()
            .map_err(|error| Failure::from(error).at(path.display()))?;
        Ok(Some(Plan {
            stage,
            identity: envelope::checksum(&[&body]),
            folds: version == 2,
            style,
            sizes: job.shard_sizes(),
            job,
        }))
    }

    /// The plan of the last stage that has one.
    pub(crate) fn current(&self) -> Outcome<Plan> {
        let mut plan = self.plan(None)?.ok_or_else(|| {
            Failure::invalid(format!(
                "{} holds no job; `endring job plan` makes one",
                self.0.display()
            ))
        })?;
        while let Some(next) = self.plan(Some(&plan))? {
            plan = next;
        }
        Ok(plan)
    }
}
