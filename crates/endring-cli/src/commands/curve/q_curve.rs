//! `endring curve --q-curve`.

use endring::text::{Field, Format};
use endring::{Context, EllipticCurve, IsogenyStep, QCurveVerdict, QCurveWitness, is_q_curve};
use itertools::Itertools;
use serde_json::{Value, json};

use super::answer::Verdict;
use super::fields::{
    elements_json, elements_text, grounds_text, traces_json, traces_text, with_grounds,
};
use super::isogeny::step_json;
use crate::failure::Outcome;
use crate::output::{commented, decimals};

struct QCurve(QCurveVerdict, Field);

pub(super) fn curve(
    field: &Field,
    curve: &EllipticCurve,
    context: &Context,
) -> Outcome<Box<dyn Verdict>> {
    Ok(Box::new(QCurve(is_q_curve(curve, context)?, field.clone())))
}

impl Verdict for QCurve {
    fn json(&self) -> Value {
        let Self(verdict, field) = self;
        let witness = match verdict.witness() {
            QCurveWitness::Traces(pair) => json!({ "primes": traces_json(pair, field) }),
            QCurveWitness::RationalJ(j) => json!({ "j": j.to_string() }),
            QCurveWitness::Cm(d) => json!({ "discriminant": d.to_string() }),
            QCurveWitness::Core {
                polynomial,
                model,
                chains,
                ..
            } => {
                let chain = |steps: &Vec<IsogenyStep>| -> Value {
                    steps.iter().map(|step| step_json(step, field)).collect()
                };
                json!({
                    "polynomial": decimals(polynomial),
                    "model": elements_json(model, field),
                    "chains": chains.iter().map(chain).collect::<Value>(),
                })
            }
            _ => Value::Null,
        };
        let object = json!({ "q_curve": verdict.is_q_curve(), "witness": witness });
        with_grounds(object, verdict.proof(), field)
    }

    fn text(&self, format: Format) -> Outcome<String> {
        let Self(verdict, field) = self;
        let reason = match verdict.witness() {
            QCurveWitness::Traces(pair) => {
                let traces = traces_text(pair, field);
                format!("the traces of Frobenius {traces} give different fields")
            }
            QCurveWitness::RationalJ(j) => format!("its j-invariant {j} is rational"),
            QCurveWitness::Cm(d) => format!("it has CM by the order of discriminant {d}"),
            QCurveWitness::Core { chains, model, .. } => {
                let end = |steps: &Vec<IsogenyStep>| {
                    let degree: u64 = steps.iter().map(|step| step.degree).product();
                    let end = steps.last().map_or(model, |step| &step.codomain);
                    format!("\n  by degree {degree} to [{}]", elements_text(end, field))
                };
                format!(
                    "it is isogenous to curves whose j-invariants are a full set of conjugates:{}",
                    chains.iter().map(end).join("")
                )
            }
            _ => String::new(),
        };
        let not = if verdict.is_q_curve() { "" } else { "not " };
        let grounds = grounds_text(verdict.proof(), field);
        let text = format!("{not}a Q-curve ({grounds})\n{reason}");
        Ok(commented(&text, format))
    }
}
