//! One module for each command.

mod classgroup;
mod classpoly;
mod cm;
mod cm_values;
mod completions;
mod curve;
mod decompose;
mod deuring;
mod discriminants;
mod finite;
mod identify;
mod info;
mod isogenous;
mod isogeny_class;
mod jacobians;
mod job;
mod lift;
mod modpoly;
mod supersingular;

use crate::failure::Outcome;
use crate::output::check_no_graph;
use crate::session::Session;

/// Each command takes its help text from its `Arguments`.
#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Curve(curve::Arguments),
    Identify(identify::Arguments),
    Isogenous(isogenous::Arguments),
    IsogenyClass(isogeny_class::Arguments),
    Classpoly(classpoly::Arguments),
    Cm(cm::Arguments),
    Decompose(decompose::Arguments),
    Job(job::Arguments),
    Classgroup(classgroup::Arguments),
    Discriminants(discriminants::Arguments),
    CmValues(cm_values::Arguments),
    Modpoly(modpoly::Arguments),
    Supersingular(supersingular::Arguments),
    Deuring(deuring::Arguments),
    Lift(lift::Arguments),
    Info(info::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// `program` describes the whole command line.
    pub(crate) fn run(&self, program: fn() -> clap::Command, session: &Session) -> Outcome {
        endring::Instructions::chosen()?;
        if !matches!(self, Self::IsogenyClass(_)) {
            check_no_graph(session.format())?;
        }
        match self {
            Self::Curve(arguments) => curve::run(arguments, session),
            Self::Identify(arguments) => identify::run(arguments, session),
            Self::Isogenous(arguments) => isogenous::run(arguments, session),
            Self::IsogenyClass(arguments) => isogeny_class::run(arguments, session),
            Self::Classpoly(arguments) => classpoly::run(arguments, session),
            Self::Cm(arguments) => cm::run(arguments, session),
            Self::Decompose(arguments) => decompose::run(arguments, session),
            Self::Job(arguments) => job::run(arguments, session),
            Self::Classgroup(arguments) => classgroup::run(arguments, session),
            Self::Discriminants(arguments) => discriminants::run(arguments, session),
            Self::CmValues(arguments) => cm_values::run(arguments, session),
            Self::Modpoly(arguments) => modpoly::run(arguments, session),
            Self::Supersingular(arguments) => supersingular::run(arguments, session),
            Self::Deuring(arguments) => deuring::run(arguments, session),
            Self::Lift(arguments) => lift::run(arguments, session),
            Self::Info(_) => info::run(session),
            Self::Completions(arguments) => completions::run(arguments, program(), session),
        }
    }
}
