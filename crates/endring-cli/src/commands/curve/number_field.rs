//! `endring curve` over a number field.

use endring::text::{Field, Format};
use endring::{Context, EllipticCurve, EndomorphismOptions, EndomorphismRing, endomorphism_ring};
use serde_json::{Value, json};

use super::answer::Verdict;
use super::fields::{grounds_text, traces_json, traces_text, with_grounds};
use crate::failure::Outcome;
use crate::output::commented;

struct Ring(EndomorphismRing, Field);

pub(super) fn curve(
    field: &Field,
    curve: &EllipticCurve,
    options: &EndomorphismOptions,
    context: &Context,
) -> Outcome<Box<dyn Verdict>> {
    Ok(Box::new(Ring(
        endomorphism_ring(curve, options, context)?,
        field.clone(),
    )))
}

impl Verdict for Ring {
    fn json(&self) -> Value {
        to_json(&self.0, &self.1)
    }

    fn text(&self, format: Format) -> Outcome<String> {
        Ok(commented(&to_text(&self.0, &self.1), format))
    }
}

fn to_json(ring: &EndomorphismRing, field: &Field) -> Value {
    let mut object = match ring.discriminant() {
        Some(d) => json!({
            "cm": true,
            "discriminant": d.to_string(),
            "fundamental": d.fundamental().to_string(),
            "conductor": d.conductor().to_string(),
            "rational": ring.is_rational(),
        }),
        None => json!({ "cm": false, "discriminant": "0" }),
    };
    if let Some(witness) = ring.witness() {
        object["witness"] = traces_json(witness, field);
    }
    with_grounds(object, ring.proof(), field)
}

fn to_text(ring: &EndomorphismRing, field: &Field) -> String {
    let grounds = grounds_text(ring.proof(), field);
    let Some(d) = ring.discriminant() else {
        let reason = ring.witness().map_or(String::new(), |pair| {
            let traces = traces_text(pair, field);
            format!("\nno CM field fits both the traces {traces}")
        });
        return format!("no CM: End(E) = Z ({grounds}){reason}");
    };
    format!(
        "CM by the order of discriminant {d} ({grounds})\n\
         fundamental discriminant {}, conductor {}\n\
         the extra endomorphisms are {}defined over the field",
        d.fundamental(),
        d.conductor(),
        if ring.is_rational() { "" } else { "not " }
    )
}
