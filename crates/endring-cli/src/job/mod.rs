//! Job folders: their files, running their shards, and handing them to Slurm.

mod envelope;
mod fold;
mod folder;
mod needs;
mod plan;
mod planning;
mod ranges;
mod run;
mod slurm;
mod states;
mod status;

pub(crate) use folder::Folder;
pub(crate) use needs::Folding;
pub(crate) use plan::Style;
pub(crate) use run::{advance, merge, run};
pub(crate) use slurm::{ArrayOptions, Submissions};
pub(crate) use status::status;
