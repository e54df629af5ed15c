//! `endring curve` and `endring isogenous` over finite fields.

use endring::fields::FiniteFields;
use endring::text::{FiniteFieldCurve, Format, Printer};
use endring::{
    Context, FiniteEndomorphismOptions, FiniteEndomorphismRing, FiniteField, FiniteIsogeny,
    FinitePointCount, Fpn, Integer, Natural, finite_endomorphism_ring_with, finite_isogenous,
    finite_point_count,
};
use itertools::Itertools;
use serde_json::{Value, json};

use super::curve::answer::Verdict;
use crate::failure::Outcome;
use crate::input;
use crate::output::{commented, decimals, proof_text, with_proof};

/// The flags of `curve` that are only for finite fields.
#[derive(Debug, clap::Args)]
pub(crate) struct Flags {
    /// Give only the number of points; nothing is factored
    #[arg(long)]
    count_only: bool,
    /// The number of points, which is verified in place of counting
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        conflicts_with = "batch"
    )]
    order: Option<String>,
    /// The trace of Frobenius, in place of --order
    #[arg(long, value_name = "T", allow_hyphen_values = true, conflicts_with_all = ["batch", "order"])]
    trace: Option<String>,
    /// A discriminant of the field of Frobenius, which is verified and spares factoring
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    disc: Option<String>,
    /// Seek factors of t^2 - 4q with up to about so many digits, at most 40 [default: 20]
    #[arg(long, value_name = "DIGITS", conflicts_with = "count_only")]
    factor_effort: Option<u32>,
}

impl Flags {
    /// One of them that was given.
    pub(crate) fn given(&self) -> Option<&'static str> {
        let flags = [
            (self.count_only, "--count-only"),
            (self.order.is_some(), "--order"),
            (self.trace.is_some(), "--trace"),
            (self.disc.is_some(), "--disc"),
            (self.factor_effort.is_some(), "--factor-effort"),
        ];
        flags.into_iter().find(|flag| flag.0).map(|flag| flag.1)
    }
}

pub(crate) fn curve(
    read: &FiniteFieldCurve,
    flags: &Flags,
    fields: &FiniteFields,
    context: &Context,
) -> Outcome<Box<dyn Verdict>> {
    let mut curve = fields.curve(read, context)?;
    if let Some(order) = &flags.order {
        curve = curve.with_order(input::integer(order, "the order")?);
    }
    if let Some(trace) = &flags.trace {
        curve = curve.with_trace(input::integer(trace, "the trace")?);
    }
    if let Some(discriminant) = &flags.disc {
        curve = curve.with_discriminant(input::integer(discriminant, "the discriminant")?);
    }
    if flags.count_only {
        return Ok(Box::new(finite_point_count(&curve, context)?));
    }
    let mut options = FiniteEndomorphismOptions::default();
    if let Some(digits) = flags.factor_effort {
        options = options.with_factor_effort(digits);
    }
    Ok(Box::new(finite_endomorphism_ring_with(
        &curve, &options, context,
    )?))
}

pub(crate) fn isogenous(
    [first, second]: [&FiniteFieldCurve; 2],
    geometric: bool,
    fields: &FiniteFields,
    context: &Context,
) -> Outcome<Box<dyn Verdict>> {
    let (first, second) = (
        fields.curve(first, context)?,
        fields.curve(second, context)?,
    );
    let verdict = finite_isogenous(&first, &second, geometric, context)?;
    Ok(Box::new(Isogeny { verdict, geometric }))
}

/// The keys `prime` and, for an extension, `degree` and `field`.
pub(super) fn field_json(field: &Fpn) -> Value {
    let mut object = json!({ "prime": field.prime().to_string() });
    if field.degree() > 1 {
        (object["degree"], object["field"]) = (json!(field.degree()), decimals(field.modulus()));
    }
    object
}

/// An element by all its `coordinates`: a residue if there is only one, and otherwise their list.
pub(super) fn element_json(coordinates: &[Natural]) -> Value {
    match coordinates {
        [residue] => json!(residue.to_string()),
        _ => decimals(coordinates),
    }
}

/// The keys of a count, but for `proof`.
fn count_json(count: &FinitePointCount) -> Value {
    let field = count.field();
    let [a, b] = count.model().each_ref().map(|c| field.coordinates(c));
    let mut object = field_json(field);
    (object["a"], object["b"]) = (element_json(&a), element_json(&b));
    object["supersingular"] = json!(count.is_supersingular());
    object["order"] = json!(count.order().to_string());
    object["trace"] = json!(count.trace().to_string());
    object["method"] = json!(count.method().to_string());
    object["order_proof"] = json!(count.order_proof().to_string());
    object
}

/// The model, and below it the `lines`, as comments if another system is to read it all.
fn with_model(count: &FinitePointCount, lines: &[String], format: Format) -> Outcome<String> {
    let (field, [a, b]) = (count.field(), count.model());
    let printer = Printer::new(format).with_modulus(field.characteristic());
    let model = match field.degree() {
        1 => printer.curve(
            &field.base().element(a).into(),
            &field.base().element(b).into(),
        )?,
        _ => printer.finite_field_curve(field.modulus(), a, b)?,
    };
    Ok(format!("{model}\n{}", commented(&lines.join("\n"), format)))
}

impl Verdict for FinitePointCount {
    fn json(&self) -> Value {
        with_proof(count_json(self), self.proof())
    }

    fn text(&self, format: Format) -> Outcome<String> {
        let kind = if self.is_supersingular() {
            "supersingular"
        } else {
            "ordinary"
        };
        let lines = [
            format!("order {}, trace {}", self.order(), self.trace()),
            format!("{kind} ({})", proof_text(self.proof())),
        ];
        with_model(self, &lines, format)
    }
}

impl Verdict for FiniteEndomorphismRing {
    fn json(&self) -> Value {
        let mut object = count_json(self.count());
        object["structure"] = decimals(&self.structure());
        for (key, value) in [
            ("discriminant", self.discriminant()),
            ("fundamental", self.fundamental().cloned()),
            ("conductor", self.conductor().map(Integer::from)),
            ("cofactor", self.cofactor().map(Integer::from)),
            ("rational_discriminant", self.rational_discriminant()),
        ] {
            if let Some(value) = value {
                object[key] = json!(value.to_string());
            }
        }
        with_proof(object, self.proof())
    }

    fn text(&self, format: Format) -> Outcome<String> {
        let ordinary = self
            .discriminant()
            .zip(self.fundamental().zip(self.conductor()));
        let kind = match (ordinary, self.rational_discriminant()) {
            (Some((d, (fundamental, f))), _) => format!(
                "ordinary: End(E) has discriminant {d}, of conductor {f} in the field of {fundamental}"
            ),
            (_, Some(d)) => {
                format!("supersingular: the endomorphisms over the field have discriminant {d}")
            }
            _ => "supersingular".to_owned(),
        };
        let group = self
            .structure()
            .iter()
            .map(|n| format!("Z/{n}"))
            .join(" x ");
        let mut lines = vec![
            format!(
                "order {}, trace {}, group {group}",
                self.order(),
                self.trace()
            ),
            format!("{kind} ({})", proof_text(self.proof())),
        ];
        if let Some(cofactor) = self.cofactor() {
            lines.push(format!(
                "the composite factor {cofactor} of t^2 - 4q is assumed squarefree, and --factor-effort \
                 may split it; the order does not rest on that ({})",
                proof_text(self.count().proof())
            ));
        }
        with_model(self.count(), &lines, format)
    }
}

struct Isogeny {
    verdict: FiniteIsogeny,
    geometric: bool,
}

impl Verdict for Isogeny {
    fn json(&self) -> Value {
        with_proof(
            json!({ "isogenous": self.verdict.is_isogenous() }),
            self.verdict.proof(),
        )
    }

    fn text(&self, format: Format) -> Outcome<String> {
        let not = if self.verdict.is_isogenous() {
            ""
        } else {
            "not "
        };
        let field = if self.geometric {
            "the closure"
        } else {
            "the field"
        };
        let proof = proof_text(self.verdict.proof());
        let text = format!("{not}isogenous over {field} ({proof})");
        Ok(commented(&text, format))
    }
}
