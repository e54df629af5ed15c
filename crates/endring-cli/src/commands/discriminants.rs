//! `endring discriminants`.

use std::fmt::Display;

use endring::{Discriminant, DiscriminantOptions, discriminants};
use itertools::Itertools;

use crate::failure::Outcome;
use crate::output::{check_format, comment, proof_text};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  endring discriminants --class-number 2
  endring discriminants --max-class-number 100 --fundamental --json";

/// List the imaginary quadratic orders of a class number
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("range").required(true))]
pub(crate) struct Arguments {
    /// Those of class number H. Above 100, that none is missing rests on GRH
    #[arg(long, value_name = "H", group = "range", allow_negative_numbers = true)]
    class_number: Option<u64>,
    /// Those of class number up to H
    #[arg(long, value_name = "H", group = "range", allow_negative_numbers = true)]
    max_class_number: Option<u64>,
    /// Only the maximal orders
    #[arg(long)]
    fundamental: bool,
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    check_format(session.format())?;
    let least = arguments.class_number.unwrap_or(1);
    let most = arguments.max_class_number.unwrap_or(least);
    let options = DiscriminantOptions::default().with_fundamental(arguments.fundamental);
    let list = discriminants(least..=most, &options, &session.context)?;
    let (entries, count) = (list.entries(), list.entries().len());
    let sizes = || entries.iter().map(|(d, _)| d);
    let heading = format!("{count} discriminants ({})", proof_text(list.proof()));
    // Millions of entries are written as they go, with no tree of JSON values.
    let answer = if session.options.json {
        format!(
            r#"{{"count":{count},"discriminants":[{}],"class_numbers":[{}],"proof":"{}"}}"#,
            quoted(sizes()),
            quoted(entries.iter().map(|(_, h)| h)),
            list.proof()
        )
    } else if let Some(comment) = comment(session.format()) {
        format!("{comment} {heading}\n[{}]", sizes().format(", "))
    } else {
        let line = |(d, h): &(Discriminant, u64)| format!("\nh({d}) = {h}");
        heading + &entries.iter().map(line).join("")
    };
    let mut output = session.output()?;
    output.line(&answer)?;
    output.finish()
}

fn quoted(numbers: impl Iterator<Item: Display>) -> impl Display {
    numbers.format_with(",", |n, write| write(&format_args!("\"{n}\"")))
}
