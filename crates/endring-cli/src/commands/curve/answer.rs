//! Printing a verdict about curves, with what was read.

use endring::CurveMethod;
use endring::text::{Format, ModelText, Reading};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::failure::{Failure, Outcome};
use crate::output::commented;
use crate::session::Session;

/// The text shows this much of each end of a long field or model.
const SHOWN_CHARACTERS: usize = 300;

/// An answer that is put into words or JSON only when it is printed.
pub(crate) trait Verdict {
    fn json(&self) -> Value;
    fn text(&self, format: Format) -> Outcome<String>;
}

/// Refuses a method that is only for number fields.
pub(crate) fn check_finite(method: CurveMethod) -> Outcome {
    match method {
        CurveMethod::Auto => Ok(()),
        method => Err(Failure::invalid(format!(
            "--method {method} is for curves over number fields, not over a finite field"
        ))),
    }
}

/// Prints `verdict`, and the field and the one or two curves that it is about.
pub(crate) fn print(session: &Session, verdict: &dyn Verdict, curves: &[Reading]) -> Outcome {
    let text = || {
        let models = curves
            .iter()
            .map(|curve| shorten(curve.model_text().to_string()))
            .join(" and ");
        let read = format!("read: {models} over {}", shorten(curves[0].field_text()));
        let format = session.format();
        Ok([verdict.text(format)?, commented(&read, format)].join("\n"))
    };
    let json = || {
        let mut object = verdict.json();
        object["read"] = read_json(curves);
        object
    };
    session.answer(text, json)
}

/// The curves as a record of a batch would give them.
fn read_json(curves: &[Reading]) -> Value {
    let mut read = json!({ "field": curves[0].field_text() });
    for (curve, side) in curves.iter().zip(["first", "second"]) {
        let (key, value) = match (curve.model_text(), curves.len()) {
            (ModelText::AInvariants(ainvs), 1) => ("ainvs", json!(ainvs)),
            (ModelText::J(j), 1) => ("j", json!(j)),
            (ModelText::AInvariants(ainvs), _) => (side, json!(ainvs)),
            (model, _) => (side, json!(model.to_string())),
        };
        read[key] = value;
    }
    read
}

fn shorten(text: String) -> String {
    if text.len() <= 3 * SHOWN_CHARACTERS {
        return text;
    }
    let [head, tail] =
        [SHOWN_CHARACTERS, text.len() - SHOWN_CHARACTERS].map(|at| text.floor_char_boundary(at));
    format!("{} ... {}", &text[..head], &text[tail..])
}
