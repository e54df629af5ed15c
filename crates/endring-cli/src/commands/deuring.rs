//! `endring deuring`.

use endring::text::{Direction, ReadOptions, parse_integer, read_polynomial};
use endring::{DeuringOptions, Discriminant, Rational, SupersingularCurve, supersingular_curves};
use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::modpoly::small_prime;
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output::{decimals, sum, with_proof};
use crate::session::Session;

const EXAMPLES: &str = "\
A j-invariant is a + b*s, where s^2 is the least non-square modulo P. Its endomorphism ring is a
maximal order, given by a basis over Z in the quaternions 1, i, j and k = ij.

Examples:
  endring deuring 53
  endring deuring 53 --disc -71
  endring deuring 37 --j '3+10*s' --isogenies 2 --json";

/// List the supersingular curves in characteristic P, each with its endomorphism ring
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The characteristic: a prime up to 10^6
    #[arg(value_name = "P", allow_hyphen_values = true)]
    prime: String,
    /// Only the curve with this j-invariant: a + b*s, or [a,b]
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    j: Option<String>,
    /// Embed the order of discriminant D optimally, in each ring that admits it
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    disc: Option<String>,
    /// List the left ideals of prime norm L, each with the curve that its isogeny leads to
    #[arg(long, value_name = "L")]
    isogenies: Option<u64>,
}

type Quaternion = [Rational; 4];

fn j_text(j: [u64; 2]) -> String {
    sum(j.map(|c| c.to_string()).into_iter().zip(["", "s"]))
}

fn quaternions(list: &[Quaternion]) -> String {
    let one = |x: &Quaternion| sum(x.iter().map(Rational::to_string).zip(["", "i", "j", "k"]));
    list.iter().map(one).join(", ")
}

fn curve_text(curve: &SupersingularCurve, d: Option<Discriminant>) -> String {
    let (j, units, basis) = (
        j_text(curve.j()),
        curve.ring().unit_count(),
        quaternions(&curve.ring().basis()),
    );
    let mut lines = vec![format!("curve {j}: {units} units, basis {basis}")];
    let image = curve
        .embedding()
        .map(|x| quaternions(std::slice::from_ref(x)));
    lines.extend(d.map(|d| match (image, d.get() % 2) {
        (None, _) => format!("  no optimal embedding of discriminant {d}"),
        (Some(image), 0) => format!("  sqrt({d})/2 -> {image}"),
        (Some(image), _) => format!("  (1 + sqrt({d}))/2 -> {image}"),
    }));
    for (j, ideal) in curve.isogenies() {
        lines.push(format!(
            "  to {} by the ideal {}",
            j_text(*j),
            quaternions(&ideal.basis())
        ));
    }
    lines.join("\n")
}

fn curve_json(curve: &SupersingularCurve, d: Option<Discriminant>) -> Value {
    let rows = |basis: [Quaternion; 4]| basis.iter().map(|x| decimals(x)).collect::<Value>();
    let ring = curve.ring();
    let mut object =
        json!({"j": decimals(&curve.j()), "units": ring.unit_count(), "basis": rows(ring.basis())});
    if d.is_some() {
        object["embedding"] = curve.embedding().map(|x| decimals(x)).into();
    }
    if !curve.isogenies().is_empty() {
        let isogenies = curve.isogenies().iter();
        object["isogenies"] = isogenies
            .map(|(j, ideal)| json!({"j": decimals(j), "basis": rows(ideal.basis())}))
            .collect();
    }
    object
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    session.check_plain("deuring")?;
    let p = small_prime(&arguments.prime, "the characteristic")?;
    let d = arguments
        .disc
        .as_deref()
        .map(input::discriminant)
        .transpose()?;
    let mut options = d
        .into_iter()
        .fold(DeuringOptions::default(), DeuringOptions::with_discriminant);
    if let Some(degree) = arguments.isogenies {
        options = options.with_isogenies(degree);
    }
    if let Some(j) = &arguments.j {
        // Another name would stand for the generator of another model of the field.
        if j.chars().any(|c| c.is_alphabetic() && c != 's') && parse_integer(j).is_err() {
            return Err(Failure::invalid(
                "--j: write it in s, whose square is the least non-square, such as 3 + 10*s",
            ));
        }
        // A list is a pair [a, b], as in the answer.
        let ascending = ReadOptions::default().with_direction(Direction::Ascending);
        let j = read_polynomial(j, &ascending, &session.context)
            .map_err(|error| Failure::from(error).at("--j"))?;
        options = options.with_j(j.polynomial.coefficients_asc().to_vec());
    }
    let list = supersingular_curves(p, &options, &session.context)?;
    let (count, (i_square, j_square)) = (list.count(), list.algebra());
    let text = || {
        let plural = if count == 1 { "" } else { "s" };
        let field = if p == 2 {
            String::new()
        } else {
            format!("s^2 = {}; ", list.nonresidue())
        };
        let curves: Vec<_> = list
            .curves()
            .par_iter()
            .map(|curve| curve_text(curve, d))
            .collect();
        Ok(format!(
            "{count} supersingular curve{plural} in characteristic {p} ({})\n{field}i^2 = {i_square}, j^2 = {j_square}, k = ij\n{}",
            list.proof(),
            curves.join("\n")
        ))
    };
    let json = || {
        let curves: Vec<_> = list
            .curves()
            .par_iter()
            .map(|curve| curve_json(curve, d))
            .collect();
        let mut object = json!({
            "prime": p.to_string(),
            "nonresidue": list.nonresidue().to_string(),
            "algebra": decimals(&[i_square, j_square]),
            "count": count,
        });
        object["curves"] = curves.into();
        with_proof(object, list.proof())
    };
    session.answer(text, json)
}
