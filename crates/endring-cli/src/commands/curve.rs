//! `endring curve`.

pub(super) mod answer;
pub(super) mod fields;
pub(super) mod isogeny;
mod number_field;
mod q_curve;
pub(super) mod source;

use endring::{CurveMethod, EndomorphismOptions};

use super::finite;
use crate::failure::{Failure, Outcome};
use crate::output::check_format;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  endring curve --ainvs '[1,-1,0,-2,-1]'
  endring curve --field a^2-a+1 --ainvs '[0,0,1,-750,7906]'
  endring curve --field a^2-5 --j '282880*a + 632000'
  endring curve 'y^2 = x^3 - 11*x + 14'
  endring curve 'K.<a> = QuadraticField(-3); E = EllipticCurve(K, [0,1])'
  endring curve --q-curve --field a^2-7 '[0,4,0,2+2*a,0]'
  endring curve --batch curves.jsonl
  endring curve --prime 101 --ainvs '[1,2]'
  endring cm --prime 2^127-1 --disc -3 --json | endring curve";

/// Find the endomorphism ring of an elliptic curve over a number field or a finite field
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: source::Source,
    /// auto, or traces for Achter's test of every prime up to a Chebotarev bound
    #[arg(long, value_name = "NAME", default_value_t)]
    method: CurveMethod,
    /// Ask instead whether the curve is isogenous to all its Galois conjugates
    #[arg(long, conflicts_with_all = ["method", "prime"])]
    q_curve: bool,
    #[command(flatten)]
    finite: finite::Flags,
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    let options = EndomorphismOptions::default().with_method(arguments.method);
    arguments.source.answer(session, true, |reading, context| {
        if let Some(curve) = reading.over_finite_field().filter(|_| !arguments.q_curve) {
            answer::check_finite(arguments.method)?;
            if arguments.source.batch.is_none() {
                check_format(session.format())?;
            }
            return finite::curve(curve, &arguments.finite, &session.finite_fields, context);
        }
        if let Some(flag) = arguments.finite.given() {
            return Err(Failure::invalid(format!(
                "{flag} is for a curve over a finite field; pass --prime"
            )));
        }
        let (field, curve) = reading.over_number_field()?;
        match arguments.q_curve {
            true => q_curve::curve(field, curve, context),
            false => number_field::curve(field, curve, &options, context),
        }
    })
}
