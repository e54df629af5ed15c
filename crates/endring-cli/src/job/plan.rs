//! The plan of one stage of a job.

use endring::Job;
use endring::text::Format;

/// How the planned command prints its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Json,
    Text(Format),
}

/// The plan of one stage.
#[derive(Debug)]
pub(crate) struct Plan {
    /// Counted from 1.
    pub(crate) stage: usize,
    pub(crate) identity: String,
    pub(crate) style: Style,
    /// Whether finished shards are folded together.
    pub(crate) folds: bool,
    pub(crate) job: Job,
    pub(crate) sizes: Vec<usize>,
}
