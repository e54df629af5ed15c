//! `endring decompose`.

use endring::text::decimal_strings;
use endring::{DECOMPOSITION_VERSION, Decomposition, DecompositionOptions, Invariant, Proof};
use serde_json::{Value, json};

use crate::failure::Outcome;
use crate::input;
use crate::output::{check_format, with_proof};
use crate::session::Session;

const EXAMPLES: &str = "\
For each root y of V, the polynomial V'(y) X^n + sum W_k(y) X^k divides the class polynomial. What is
written over Z, in any format, serves `cm --decomposition` for every field that splits it.

Examples:
  endring decompose -971
  endring decompose -971 --subgroup-order 5 --mod 1029167 --json
  endring decompose -6961631 --invariant auto -o tower.txt";

/// Split a class polynomial into a tower V, W_k by a subgroup of the class group
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The discriminant: negative, and 0 or 1 modulo 4
    #[arg(value_name = "D", allow_hyphen_values = true)]
    discriminant: String,
    /// The order n of the subgroup, a divisor of the degree [default: the least height bound]
    #[arg(long, value_name = "N")]
    subgroup_order: Option<u64>,
    /// The class invariant: j, gamma2, weber, ramanujan, wPwQ, aN, or auto for the smallest
    #[arg(long, value_name = "NAME", default_value = "j")]
    invariant: String,
    /// Reduce the coefficients modulo Q
    #[arg(long = "mod", value_name = "Q", allow_hyphen_values = true)]
    modulus: Option<String>,
}

fn json(tower: &Decomposition) -> Value {
    let mut object = json!({
        "version": DECOMPOSITION_VERSION,
        "discriminant": tower.discriminant().to_string(),
        "invariant": tower.invariant().to_string(),
        "subgroup_order": tower.w().len(),
        "norms": tower.norms(),
    });
    if let Some(modulus) = tower.modulus() {
        object["modulus"] = json!(modulus.to_string());
    }
    object["v"] = decimal_strings(tower.v()).into();
    object["w"] = tower.w().iter().map(|w| decimal_strings(w)).collect();
    object["height_bound"] = json!(tower.height_bound());
    with_proof(object, Proof::Unconditional)
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    check_format(session.format())?;
    let d = input::discriminant(&arguments.discriminant)?;
    let invariant = match arguments.invariant.eq_ignore_ascii_case("auto") {
        true => Invariant::best(d),
        false => arguments.invariant.parse()?,
    };
    let mut options = DecompositionOptions::default().with_invariant(invariant);
    if let Some(order) = arguments.subgroup_order {
        options = options.with_subgroup_order(order);
    }
    if let Some(modulus) = &arguments.modulus {
        options = options.with_modulus(input::modulus(modulus)?);
    }
    let tower = endring::decompose(d, &options, &session.context)?;
    session.answer(
        || Ok(endring::write_decomposition(&tower, session.format())?),
        || json(&tower),
    )
}
