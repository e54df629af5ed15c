//! Printing what lies in a number field, and what a verdict over one rests on.

use endring::text::Field;
use endring::{DegreeOnePrime, FieldElement, Frobenius, Proof};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::output::{polynomial, proof_text, with_proof};

/// `object` with what its verdict rests on.
pub(crate) fn with_grounds(object: Value, proof: Proof, field: &Field) -> Value {
    let mut object = with_proof(object, proof);
    if field.number_field().irreducibility_assumed() {
        object["irreducibility"] = json!("assumed");
    }
    object
}

/// What a verdict rests on, in words.
pub(crate) fn grounds_text(proof: Proof, field: &Field) -> String {
    match field.number_field().irreducibility_assumed() {
        true => format!(
            "{}, but the field polynomial was assumed to be irreducible",
            proof_text(proof)
        ),
        false => proof_text(proof),
    }
}

/// The keys `prime` and, unless the field is Q, `root`.
pub(crate) fn prime_json(prime: DegreeOnePrime, field: &Field) -> Value {
    let mut object = json!({ "prime": prime.characteristic().to_string() });
    if field.number_field().degree() > 1 {
        object["root"] = prime.root().to_string().into();
    }
    object
}

/// The prime as an ideal, such as `(11, a - 4)`.
pub(crate) fn prime_text(prime: DegreeOnePrime, field: &Field) -> String {
    let (p, a) = (prime.characteristic(), field.variable());
    match prime.root() {
        _ if field.number_field().degree() == 1 => p.to_string(),
        0 => format!("({p}, {a})"),
        root => format!("({p}, {a} - {root})"),
    }
}

/// Each of the two primes, with its `trace`.
pub(crate) fn traces_json(pair: &[Frobenius; 2], field: &Field) -> Value {
    let entry = |frobenius: &Frobenius| {
        let mut entry = prime_json(frobenius.prime(), field);
        entry["trace"] = frobenius.trace().to_string().into();
        entry
    };
    pair.iter().map(entry).collect()
}

/// Such as `-3 at 5 and 3 at 7`.
pub(crate) fn traces_text(pair: &[Frobenius; 2], field: &Field) -> String {
    let entry = |x: &Frobenius| format!("{} at {}", x.trace(), prime_text(x.prime(), field));
    pair.iter().map(entry).join(" and ")
}

pub(crate) fn elements_json(elements: &[FieldElement], field: &Field) -> Value {
    elements.iter().map(|x| field.print(x)).collect()
}

/// The `elements`, with commas between.
pub(crate) fn elements_text(elements: &[FieldElement], field: &Field) -> String {
    elements.iter().map(|x| field.print(x)).join(", ")
}

/// The coordinate `name`, as a capital if the field's generator has that name.
pub(crate) fn coordinate(name: &str, field: &Field) -> String {
    match field.variable() == name {
        true => name.to_uppercase(),
        false => name.to_owned(),
    }
}

/// The polynomial in x with these ascending `coefficients`.
pub(crate) fn polynomial_text(coefficients: &[FieldElement], field: &Field) -> String {
    let coefficients = coefficients.iter().map(|c| field.print(c));
    polynomial(coefficients, &coordinate("x", field))
}
