//! `endring isogenous`.

use endring::fields::FiniteFields;
use endring::text::Reading;
use endring::{Context, CurveMethod, IsogenyOptions};

use super::curve::answer::{self, Verdict};
use super::curve::isogeny;
use super::curve::source::Ground;
use super::{finite, jacobians};
use crate::failure::Outcome;
use crate::session::Session;
use crate::{batch, input};

const EXAMPLES: &str = "\
Examples:
  endring isogenous '[0,-1,1,-10,-20]' '[0,-1,1,0,0]'
  endring isogenous '[-1,1]' '[-9,27]' --field a^2-3 --json
  endring isogenous '[0,1]' '[0,2]' --geometric
  endring isogenous --jacobians 'y^2 = x^5 + 1' 'y^2 + y = x^5' --bound 5000
  endring isogenous --batch pairs.jsonl";

/// Decide whether two elliptic curves over a number field or a finite field are isogenous
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[arg(value_name = "FIRST", required_unless_present = "batch")]
    #[arg(help = "A curve: [a1,a2,a3,a4,a6], [a4,a6], an equation, or a file that holds one")]
    #[arg(allow_hyphen_values = true)]
    first: Option<String>,
    /// The other curve
    #[arg(value_name = "SECOND", required_unless_present = "batch")]
    #[arg(allow_hyphen_values = true)]
    second: Option<String>,
    #[command(flatten)]
    ground: Ground,
    /// Ask about the algebraic closure of the field
    #[arg(long)]
    geometric: bool,
    /// auto, or traces for Achter's test, whose "yes" rests on GRH
    #[arg(long, value_name = "NAME", default_value_t)]
    method: CurveMethod,
    /// Compare the Jacobians of two hyperelliptic curves y^2 + h(x) y = f(x) over a number field
    #[arg(long, conflicts_with_all = ["prime", "geometric", "method", "batch"])]
    jacobians: bool,
    /// Take the Jacobians' agreement at the primes up to B for a heuristic "yes"
    #[arg(
        long,
        value_name = "B",
        requires = "jacobians",
        allow_hyphen_values = true
    )]
    bound: Option<String>,
    /// Answer each record of a JSON Lines or CSV file, or -: label, field, prime, first and second
    #[arg(long, value_name = "FILE", conflicts_with_all = ["first", "second"])]
    batch: Option<String>,
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    if arguments.jacobians {
        let equations = [&arguments.first, &arguments.second].map(Option::as_deref);
        let (field, bound) = (
            arguments.ground.field.as_deref(),
            arguments.bound.as_deref(),
        );
        return jacobians::run(equations, field, bound, session);
    }
    let reader = arguments.ground.reader(arguments.geometric, session)?;
    let fields = &session.finite_fields;
    if let Some(file) = &arguments.batch {
        let context = session.context.silent();
        return batch::run(file, session, |row| {
            let curves = reader.pair_in_row(row, &context)?;
            Ok(decide(&curves, arguments, fields, &context)?.json())
        });
    }
    let first = input::curve_text(arguments.first.as_deref())?;
    let second = input::curve_text(arguments.second.as_deref())?;
    let curves = reader.pair([&first, &second], &session.context)?;
    answer::print(
        session,
        &*decide(&curves, arguments, fields, &session.context)?,
        &curves,
    )
}

fn decide(
    curves: &[Reading; 2],
    arguments: &Arguments,
    fields: &FiniteFields,
    context: &Context,
) -> Outcome<Box<dyn Verdict>> {
    if let [Some(first), Some(second)] = curves.each_ref().map(Reading::over_finite_field) {
        answer::check_finite(arguments.method)?;
        return finite::isogenous([first, second], arguments.geometric, fields, context);
    }
    let options = IsogenyOptions::default().with_method(arguments.method);
    isogeny::isogenous(curves, options, arguments.geometric, context)
}
