//! `endring identify`.

use endring::text::{Direction, LazyPolynomial, ReadOptions};
use endring::{
    IdentifyMethod, IdentifyOptions, Integer, IntegerPolynomial, Invariant, LazyCoefficients,
    identify_lazily,
};
use serde_json::json;

use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output::{proof_text, with_proof};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  endring identify 'x^2 + 191025*x - 121287375'
  endring classpoly -6423467 | endring identify --probable
  endring identify 'x^3 - x - 1' --invariant weber
  endring identify coefficients.txt --ascending --method reduction

The polynomial may be written as GP, Sage, Magma, Oscar, Maple, Mathematica, SymPy, FLINT,
classpoly or LaTeX print it, or as a list of coefficients.";

/// Decide whether a polynomial is a Hilbert class polynomial, and find its discriminant
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The polynomial, a file that holds it, or - [default: standard input]
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    polynomial: Option<String>,
    /// auto, reduction (Cremona and Sutherland's Algorithm 2) or resultant (their Algorithm 1)
    #[arg(long, value_name = "NAME", default_value_t)]
    method: IdentifyMethod,
    /// Accept a "yes" that is wrong with a chance below 2^-65, in about the time of reading. The
    /// randomness is fresh unless --seed is given
    #[arg(long)]
    probable: bool,
    /// Look for a class polynomial of this invariant, such as gamma2 or weber [default: the one
    /// that the input names, or j]
    #[arg(long, value_name = "NAME")]
    invariant: Option<Invariant>,
    /// Take a list of coefficients to start with the constant term [default: its monic end decides]
    #[arg(long, conflicts_with = "descending")]
    ascending: bool,
    /// Take a list of coefficients to end with the constant term
    #[arg(long)]
    descending: bool,
}

impl Arguments {
    fn method(&self) -> Outcome<IdentifyMethod> {
        match (self.probable, self.method) {
            (false, method) => Ok(method),
            (true, IdentifyMethod::Auto | IdentifyMethod::Probable) => Ok(IdentifyMethod::Probable),
            (true, method) => Err(Failure::invalid(format!(
                "--probable is a method of its own, and cannot be used with --method {method}"
            ))),
        }
    }

    fn read_options(&self) -> ReadOptions {
        match (self.ascending, self.descending) {
            (true, _) => ReadOptions::default().with_direction(Direction::Ascending),
            (_, true) => ReadOptions::default().with_direction(Direction::Descending),
            _ => ReadOptions::default(),
        }
    }
}

/// What was read, as the library asks for it.
struct Read(LazyPolynomial);

impl LazyCoefficients for Read {
    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn coefficient(&self, degree: usize) -> Integer {
        self.0.coefficient(degree)
    }

    fn residues(&self, prime: u64) -> Vec<u64> {
        self.0.residues(prime)
    }

    fn into_polynomial(self) -> IntegerPolynomial {
        self.0.into_polynomial()
    }
}

pub(crate) fn run(arguments: &Arguments, session: &Session) -> Outcome {
    let method = arguments.method()?;
    let context = &session.context;
    let text = input::text(arguments.polynomial.as_deref())?;
    let read = LazyPolynomial::read(text, &arguments.read_options(), context)?;
    let invariant = match (arguments.invariant, read.invariant()) {
        (Some(invariant), _) => invariant,
        (None, Some(name)) => name.parse()?,
        (None, None) => Invariant::J,
    };
    let options = IdentifyOptions::default()
        .with_method(method)
        .with_invariant(invariant);
    let answer = identify_lazily(Read(read), &options, context)?;
    let text = || {
        let kind = match invariant {
            Invariant::J => "Hilbert class polynomial".to_owned(),
            _ => format!("class polynomial of {invariant}"),
        };
        let (degree, proof) = (answer.degree(), proof_text(answer.proof()));
        Ok(match answer.discriminant() {
            Some(d) => format!("yes: the {kind} for D = {d}, of degree {degree} ({proof})"),
            None => format!(
                "no: not a {kind} ({proof})\n  degree {degree}: {}",
                answer.reason()
            ),
        })
    };
    let json = || {
        let object = json!({
            "hilbert": answer.discriminant().is_some(),
            "discriminant": answer.discriminant().map_or(0, |d| d.get()).to_string(),
            "degree": answer.degree(),
            "invariant": invariant.to_string(),
            "reason": answer.reason(),
        });
        with_proof(object, answer.proof())
    };
    session.answer(text, json)
}
