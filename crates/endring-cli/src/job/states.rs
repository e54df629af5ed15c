//! How far each shard has come, by its own files and by the folds.

use super::fold::Part;
use super::folder::{Folder, State};
use super::plan::Plan;

impl Folder<'_> {
    /// The state of each shard of `plan`, with every file checked.
    pub(crate) fn states(&self, plan: &Plan) -> Vec<State> {
        // A shard's file goes only after a fold holds it, so the files are looked at first.
        let own = Vec::from_iter((0..plan.sizes.len()).map(|index| self.file_state(plan, index)));
        let folded = self.folded(plan, Part::Whole);
        let state = |(index, own): (usize, State)| match &folded {
            Ok(folded) if folded.shards.contains(&index) => State::Finished,
            Err(unusable) if own == State::Missing => State::Unusable(unusable.describe()),
            _ => own,
        };
        own.into_iter().enumerate().map(state).collect()
    }

    /// Whether a fold names the shard.
    pub(super) fn is_folded(&self, plan: &Plan, index: usize) -> bool {
        self.folded(plan, Part::Head)
            .is_ok_and(|folded| folded.shards.contains(&index))
    }

    /// Whether the shard is finished. The fold is not checked.
    pub(super) fn is_finished(&self, plan: &Plan, index: usize) -> bool {
        self.file_state(plan, index) == State::Finished || self.is_folded(plan, index)
    }
}
