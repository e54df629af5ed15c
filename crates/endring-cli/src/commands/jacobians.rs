//! `endring isogenous --jacobians`.

use endring::text::Field;
use endring::{
    FieldElement, HyperellipticCurve, JacobianOptions, JacobianVerdict, JacobianWitness,
    isogenous_jacobians,
};
use serde_json::{Value, json};

use super::cm_values::number_field;
use super::curve::fields::{
    coordinate, grounds_text, polynomial_text, prime_json, prime_text, with_grounds,
};
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output::decimals;
use crate::session::Session;

pub(super) fn run(
    equations: [Option<&str>; 2],
    field: Option<&str>,
    bound: Option<&str>,
    session: &Session,
) -> Outcome {
    session.check_plain("isogenous --jacobians")?;
    let mut options = JacobianOptions::default();
    if let Some(bound) = bound {
        let bound = input::integer(bound, "the bound")?;
        if bound < 1 {
            return Err(Failure::invalid("the bound must be positive"));
        }
        options = options.with_bound(u64::try_from(&bound).unwrap_or(u64::MAX));
    }
    let field = number_field(field, session)?;
    let read = |side: usize, name: &str| -> Outcome<_> {
        let at = |error| Failure::from(error).at(format_args!("the {name} curve"));
        let [h, f] = field
            .hyperelliptic(&input::text(equations[side])?)
            .map_err(at)?;
        let curve = HyperellipticCurve::new(&h, &f, &session.context).map_err(at)?;
        Ok((curve, equation(&h, &f, &field)))
    };
    let (first, second) = (read(0, "first")?, read(1, "second")?);
    let verdict = isogenous_jacobians(&first.0, &second.0, &options, &session.context)?;
    let text = || {
        Ok(format!(
            "{}\nread: {} and {} over {field}",
            to_text(&verdict, &field),
            first.1,
            second.1
        ))
    };
    let json = || {
        let mut object = to_json(&verdict, &field);
        object["read"] =
            json!({ "field": field.to_string(), "first": first.1, "second": second.1 });
        object
    };
    session.answer(text, json)
}

fn equation(h: &[FieldElement], f: &[FieldElement], field: &Field) -> String {
    let y = coordinate("y", field);
    let middle = match h.iter().all(FieldElement::is_zero) {
        true => String::new(),
        false => format!(" + ({})*{y}", polynomial_text(h, field)),
    };
    format!("{y}^2{middle} = {}", polynomial_text(f, field))
}

fn to_json(verdict: &JacobianVerdict, field: &Field) -> Value {
    let witness = match verdict.witness() {
        JacobianWitness::Genera(genera) => json!({ "genera": genera }),
        JacobianWitness::Traces {
            prime,
            power,
            traces,
            ..
        } => {
            let mut witness = prime_json(*prime, field);
            witness["power"] = json!(power);
            witness["traces"] = decimals(traces);
            witness
        }
        JacobianWitness::Bound {
            bound,
            primes,
            grh_digits,
            ..
        } => {
            json!({ "bound": bound.to_string(), "primes": primes, "grh_bound": format!("1e{grh_digits}") })
        }
        _ => Value::Null,
    };
    let object = json!({ "isogenous": verdict.is_isogenous(), "witness": witness });
    with_grounds(object, verdict.proof(), field)
}

fn to_text(verdict: &JacobianVerdict, field: &Field) -> String {
    let reason = match verdict.witness() {
        JacobianWitness::Genera([first, second]) => format!("the genera are {first} and {second}"),
        JacobianWitness::Traces {
            prime,
            power,
            traces: [first, second],
            ..
        } => {
            let power = if *power > 1 {
                format!("^{power}")
            } else {
                String::new()
            };
            let prime = prime_text(*prime, field);
            format!("the traces of Frobenius{power} at {prime} are {first} and {second}")
        }
        JacobianWitness::Bound {
            bound,
            primes,
            grh_digits,
            ..
        } => format!(
            "the traces agree at the {primes} good primes of degree one up to {bound}; \
                 a proof under GRH needs those up to about 10^{grh_digits}"
        ),
        _ => String::new(),
    };
    format!(
        "the Jacobians are {}isogenous over the field ({})\n{reason}",
        if verdict.is_isogenous() { "" } else { "not " },
        grounds_text(verdict.proof(), field)
    )
}
