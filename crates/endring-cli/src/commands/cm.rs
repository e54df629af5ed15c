//! `endring cm`.

use endring::text::{Format, Printer, parse_polynomial};
use endring::{CmAlgorithm, CmCurve, Context, CurveRequest, ExtensionCmCurve, Integer, Proof};
use serde_json::json;

use super::finite::{element_json, field_json};
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output::{check_format, polynomial, proof_text, with_proof};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  endring cm --prime 1029167 --order 1031196
  endring cm --prime 2^255-19 --disc -3 --format sage
  endring cm --order '10^40'
  endring cm --prime 1029167 --disc -971 --algorithm 2 --subgroup-order 5 --json
  endring cm --prime 13 --degree 3 --trace -74
  endring decompose -971 -o tower.txt && endring cm --prime 1029167 --decomposition tower.txt";

/// Build an elliptic curve of a given order over a finite field, by the CM method
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The characteristic of the field [default: one that suits the order]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    prime: Option<String>,
    /// The degree of the field, which has Q = P^E elements [default: 1]
    #[arg(long, value_name = "E")]
    degree: Option<usize>,
    /// The field is GF(P)[a]/(POLY) [default: a small irreducible polynomial of degree E]
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    field: Option<String>,
    /// The number of points [default: the least prime that D allows, or else the least number]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    order: Option<String>,
    /// The trace of Frobenius, Q + 1 - N
    #[arg(
        long,
        value_name = "T",
        allow_hyphen_values = true,
        conflicts_with = "order"
    )]
    trace: Option<String>,
    /// The discriminant of the endomorphism ring [default: found by factoring 4Q - T^2]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    disc: Option<String>,
    /// auto, standard (the whole class polynomial), 1 (its decomposition), 2 (that, in less
    /// memory) or tower (a decomposition by a chain of subgroups)
    #[arg(long, value_name = "NAME", default_value_t)]
    algorithm: CmAlgorithm,
    /// The order of the subgroup to decompose by [default: the fastest]
    #[arg(long, value_name = "N")]
    subgroup_order: Option<u64>,
    /// The class invariant: auto, j, gamma2, weber, ramanujan, wPwQ or aN
    #[arg(long, value_name = "NAME", default_value = "auto")]
    invariant: String,
    /// Take V and the W_k from what `decompose` wrote over Z, after checking them
    #[arg(long, value_name = "FILE")]
    decomposition: Option<String>,
    /// Look for prime factors of up to about this many digits [default: 20]
    #[arg(long, value_name = "DIGITS")]
    factor_effort: Option<u32>,
}

pub(crate) fn request(arguments: &Arguments, context: &Context) -> Outcome<CurveRequest> {
    let mut request = CurveRequest::default().with_algorithm(arguments.algorithm);
    if let Some(order) = &arguments.order {
        request = request.with_order(input::integer(order, "the order")?);
    }
    if let Some(trace) = &arguments.trace {
        request = request.with_trace(input::integer(trace, "the trace")?);
    }
    let d = arguments
        .disc
        .as_deref()
        .map(input::discriminant)
        .transpose()?;
    if let Some(d) = d {
        request = request.with_discriminant(d);
    }
    if let Some(degree) = arguments.degree {
        request = request.with_degree(degree);
    }
    if let Some(modulus) = &arguments.field {
        let read = || Ok(parse_polynomial(&input::text(Some(modulus))?)?);
        let modulus = read().map_err(|failure: Failure| failure.at("--field"))?;
        request = request.with_field_polynomial(modulus.coefficients_asc().to_vec());
    }
    if let Some(digits) = arguments.factor_effort {
        request = request.with_factor_effort(digits);
    }
    if let Some(order) = arguments.subgroup_order {
        request = request.with_subgroup_order(order);
    }
    let named = Some(&arguments.invariant).filter(|name| !name.eq_ignore_ascii_case("auto"));
    let invariant = named.map(|name| name.parse()).transpose()?;
    if let Some(invariant) = invariant {
        request = request.with_invariant(invariant);
    }
    if let Some(prime) = &arguments.prime {
        request = request.with_prime(input::prime(prime, context)?);
    }
    if let Some(file) = &arguments.decomposition {
        let stored = endring::read_decomposition(&input::text(Some(file))?, d, invariant);
        request = request.with_decomposition(
            stored.map_err(|error| Failure::from(error).at("the decomposition"))?,
        );
    }
    Ok(request)
}

pub(crate) fn print(curve: &CmCurve, session: &Session) -> Outcome {
    print_over_any_field(&curve.clone().into(), session)
}

/// The curve's equation, and its j-invariant in plain text.
fn equation(curve: &ExtensionCmCurve, format: Format) -> Outcome<(String, String)> {
    let (p, modulus) = (curve.field().prime().get(), curve.field().modulus());
    let printer = Printer::new(format).with_modulus(p.clone());
    let ([a], [b], [j]) = (curve.a(), curve.b(), curve.j()) else {
        let j = polynomial(curve.j().iter().map(ToString::to_string), "a");
        return Ok((
            printer.finite_field_curve(modulus, curve.a(), curve.b())?,
            j,
        ));
    };
    // The a that was chosen for being small may be negative.
    let negated = p - a;
    let a = if negated < *a {
        -Integer::from(negated)
    } else {
        a.into()
    };
    Ok((printer.curve(&a, &b.into())?, j.to_string()))
}

fn print_over_any_field(curve: &ExtensionCmCurve, session: &Session) -> Outcome {
    let degree = curve.j().len();
    let text = || {
        let (equation, j) = equation(curve, session.format())?;
        if session.format() != Format::Plain {
            if curve.proof() != Proof::Unconditional {
                session
                    .progress
                    .say(&format!("proof: {}", proof_text(curve.proof())));
            }
            return Ok(equation);
        }
        let (order, trace, d) = (curve.order(), curve.trace(), curve.discriminant());
        let proof = match curve.prime_proof() {
            Proof::Unconditional => proof_text(curve.proof()),
            other => format!(
                "{} if the {} is prime, which is {}",
                proof_text(curve.proof()),
                if degree == 1 {
                    "field size"
                } else {
                    "characteristic"
                },
                proof_text(other)
            ),
        };
        Ok(format!(
            "{equation}\norder: {order}\ntrace: {trace}\ndiscriminant: {d}\nj: {j}\nproof: {proof}"
        ))
    };
    let json = || {
        let mut object = field_json(curve.field());
        for (key, value) in [
            ("a", element_json(curve.a())),
            ("b", element_json(curve.b())),
            ("j", element_json(curve.j())),
            ("order", json!(curve.order().to_string())),
            ("trace", json!(curve.trace().to_string())),
            ("discriminant", json!(curve.discriminant().to_string())),
            ("invariant", json!(curve.invariant().to_string())),
            ("algorithm", json!(curve.algorithm().to_string())),
            ("subgroup_order", json!(curve.subgroup_order())),
            ("primality", with_proof(json!({}), curve.prime_proof())),
        ] {
            object[key] = value;
        }
        with_proof(object, curve.proof())
    };
    session.answer(text, json)
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    check_format(session.format())?;
    let curve =
        endring::cm_curve_over_extension(&request(arguments, &session.context)?, &session.context)?;
    print_over_any_field(&curve, session)
}
