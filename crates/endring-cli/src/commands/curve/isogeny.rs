//! `endring isogenous` over a number field.

use endring::text::{Field, Format, Reading};
use endring::{Context, IsogenyChain, IsogenyOptions, IsogenyStep, IsogenyVerdict, IsogenyWitness};
use serde_json::{Value, json};

use super::answer::Verdict;
use super::fields::{
    elements_json, elements_text, grounds_text, prime_json, prime_text, with_grounds,
};
use crate::failure::Outcome;
use crate::output::{commented, decimals};

const SIDES: [&str; 2] = ["first", "second"];

struct Isogeny {
    verdict: IsogenyVerdict,
    field: Field,
    geometric: bool,
}

pub(crate) fn isogenous(
    [first, second]: &[Reading; 2],
    options: IsogenyOptions,
    geometric: bool,
    context: &Context,
) -> Outcome<Box<dyn Verdict>> {
    let ((field, first), (_, second)) = (first.over_number_field()?, second.over_number_field()?);
    let verdict = endring::isogenous(first, second, &options.with_geometric(geometric), context)?;
    Ok(Box::new(Isogeny {
        verdict,
        field: field.clone(),
        geometric,
    }))
}

impl Verdict for Isogeny {
    fn json(&self) -> Value {
        to_json(&self.verdict, &self.field)
    }

    fn text(&self, format: Format) -> Outcome<String> {
        let text = to_text(&self.verdict, &self.field, self.geometric);
        Ok(commented(&text, format))
    }
}

fn to_json(verdict: &IsogenyVerdict, field: &Field) -> Value {
    let witness = match verdict.witness() {
        IsogenyWitness::Traces { prime, traces, .. } => {
            let mut witness = prime_json(*prime, field);
            witness["traces"] = decimals(traces);
            witness
        }
        IsogenyWitness::Chain(chain) => chain_json(chain, field),
        IsogenyWitness::CommonCmField { discriminants, .. } => {
            json!({ "discriminants": decimals(discriminants) })
        }
        IsogenyWitness::Bound { bound, .. } => json!({ "bound": bound.to_string() }),
        _ => Value::Null,
    };
    let mut object = json!({ "isogenous": verdict.is_isogenous() });
    if let Some(degree) = verdict.degree() {
        object["degree"] = json!(degree.to_string());
    }
    object["witness"] = witness;
    with_grounds(object, verdict.proof(), field)
}

pub(super) fn step_json(step: &IsogenyStep, field: &Field) -> Value {
    json!({
        "degree": step.degree.to_string(),
        "kernel": elements_json(&step.kernel, field),
        "codomain": elements_json(&step.codomain, field),
    })
}

fn chain_json(chain: &IsogenyChain, field: &Field) -> Value {
    let mut object = json!({});
    for (side, key) in SIDES.into_iter().enumerate() {
        let steps: Value = chain.steps[side]
            .iter()
            .map(|step| step_json(step, field))
            .collect();
        object[key] = json!({ "model": elements_json(&chain.models[side], field), "steps": steps });
    }
    if let Some(d) = chain.endomorphism {
        object["endomorphism"] = json!(d.to_string());
    }
    object["twist"] = json!(field.print(&chain.twist));
    if let Some(scaling) = &chain.scaling {
        object["scaling"] = json!(field.print(scaling));
    }
    object
}

fn to_text(verdict: &IsogenyVerdict, field: &Field, geometric: bool) -> String {
    let reason = match verdict.witness() {
        IsogenyWitness::Traces { prime, traces, .. } => format!(
            "the traces of Frobenius at {} are {} and {}{}",
            prime_text(*prime, field),
            traces[0],
            traces[1],
            if geometric {
                ", which give different fields"
            } else {
                ""
            }
        ),
        IsogenyWitness::Chain(chain) => chain_text(chain, field),
        IsogenyWitness::CommonCmField { discriminants, .. } => format!(
            "the curves have CM by the orders of discriminants {} and {}, in one field",
            discriminants[0], discriminants[1]
        ),
        IsogenyWitness::Bound { bound, .. } => {
            format!("the traces agree at the good primes of degree one up to {bound}")
        }
        _ => String::new(),
    };
    let degree = verdict.degree().map(|n| format!(", with least degree {n}"));
    format!(
        "{}isogenous over the {}{} ({})\n{reason}",
        if verdict.is_isogenous() { "" } else { "not " },
        if geometric { "closure" } else { "field" },
        degree.unwrap_or_default(),
        grounds_text(verdict.proof(), field),
    )
}

fn chain_text(chain: &IsogenyChain, field: &Field) -> String {
    let mut lines = Vec::new();
    for (side, name) in SIDES.into_iter().enumerate() {
        let model = elements_text(&chain.models[side], field);
        lines.push(format!("{name} curve: [{model}]"));
        for step in &chain.steps[side] {
            let (degree, image) = (step.degree, elements_text(&step.codomain, field));
            lines.push(format!("  by degree {degree} to [{image}]"));
        }
        if let (0, Some(d)) = (side, chain.endomorphism) {
            lines.push(format!(
                "  by the endomorphism sqrt({d}) to its twist by {d}"
            ));
        }
    }
    lines.push(match &chain.scaling {
        Some(u) => format!("the ends are isomorphic, by u = {}", field.print(u)),
        None => format!("the ends are twists, by {}", field.print(&chain.twist)),
    });
    lines.join("\n")
}
