//! `endring lift`.

use endring::text::Format;
use endring::{Natural, canonical_lift, canonical_lift_at_some_prime};
use itertools::Itertools;
use serde_json::{Value, json};

use super::modpoly::small_prime;
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output::{decimals, sum, with_proof};
use crate::session::Session;

const EXAMPLES: &str = "\
These are the canonical lifts of the supersingular curves in which the order embeds. Each is a + b*s
modulo P^N, where s^2 is the least non-square modulo P.

Examples:
  endring lift -56 --prime 37 --digits 16
  endring lift -108708 --digits 100 --format gp";

/// Compute the roots of a Hilbert class polynomial as p-adic numbers, at an inert prime
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The discriminant: negative, and 0 or 1 modulo 4
    #[arg(value_name = "D", allow_hyphen_values = true)]
    discriminant: String,
    /// An inert prime from 13 to 10^6 [default: a small one that serves]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    prime: Option<String>,
    /// The number of p-adic digits
    #[arg(long, value_name = "N", default_value_t = 20)]
    digits: u64,
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    if !matches!(session.format(), Format::Plain | Format::Gp | Format::Sage) {
        return Err(Failure::invalid(
            "lift writes the formats plain, gp and sage, or --json",
        ));
    }
    let (d, digits) = (
        input::discriminant(&arguments.discriminant)?,
        arguments.digits,
    );
    let lift = match &arguments.prime {
        Some(prime) => canonical_lift(
            d,
            small_prime(prime, "the prime")?,
            digits,
            &session.context,
        )?,
        None => canonical_lift_at_some_prime(d, digits, &session.context)?,
    };
    let (roots, p, n) = (lift.j_invariants(), lift.prime(), lift.nonresidue());
    let text = || {
        let plain = |root: &[Natural; 2]| sum(root.iter().map(Natural::to_string).zip(["", "s"]));
        Ok(match session.format() {
            Format::Gp => {
                let root = |[a, b]: &[Natural; 2]| format!("[{a}, {b}]");
                let list = roots.iter().map(root).join(", ");
                format!(
                    "[Mod(Polrev(r + [1, 1] * O({p}^{digits}), 's), 's^2 - {n}) | r <- [{list}]]"
                )
            }
            Format::Sage => {
                // Python refuses long decimal literals, but not hexadecimal ones.
                let root = |[a, b]: &[Natural; 2]| format!("({a:#x}, {b:#x})");
                let list = roots.iter().map(root).join(", ");
                format!(
                    "[(R(a) + R(b) * R.gen()).add_bigoh({digits}) for R in [Zp({p}, {digits}).extension(\
                     PolynomialRing(ZZ, 'x')([-{n}, 0, 1]), names='s')] for a, b in [{list}]]"
                )
            }
            _ => format!(
                "the roots of H_{d} modulo {p}^{digits}, where s^2 = {n} ({})\n{}",
                lift.proof(),
                roots.iter().map(plain).join("\n")
            ),
        })
    };
    let json = || {
        let object = json!({
            "discriminant": d.to_string(),
            "prime": p.to_string(),
            "digits": digits,
            "nonresidue": n.to_string(),
            "j_invariants": roots.iter().map(|root| decimals(root)).collect::<Value>(),
        });
        with_proof(object, lift.proof())
    };
    session.answer(text, json)
}
