//! Curves and fields that are given as text.

use endring::text::{CurveReader, FiniteModel, ModelText, Reading};
use endring::{Natural, Result};

use crate::data::Data;
use crate::input::Call;

/// The field and the invariants that the reader finds in `j`, or in one or two `texts`.
pub(super) fn curves(call: Call) -> Result<Data> {
    let (prime, context) = (call.optional::<Natural>("prime")?, call.context);
    let reader = CurveReader::new(call.optional("field")?, prime.as_ref(), context)?;
    let reader = call.set(reader, "any_twist", CurveReader::with_any_twist)?;
    let readings = match call.optional::<Vec<&str>>("texts")?.as_deref() {
        Some(&[first, second]) => reader.pair([first, second], context)?.into(),
        Some(&[text]) => vec![reader.curve(text, context)?],
        _ => vec![reader.j_invariant(call.get("j")?, context)?],
    };
    let curves: Vec<Data> = readings.iter().map(curve).collect::<Result<_>>()?;
    Ok(field(&readings[0], call)?.with("curves", curves))
}

fn field(reading: &Reading, call: Call) -> Result<Data> {
    let Some(curve) = reading.over_finite_field() else {
        let field = reading.over_number_field()?.0;
        let polynomial =
            Some(field.number_field().polynomial()).filter(|_| reading.field_text() != "Q");
        return Ok(Data::map()
            .with("polynomial", polynomial)
            .with("variable", Data::text(field.variable())));
    };
    let data = Data::map().with("prime", &curve.prime);
    Ok(match (&curve.modulus, curve.degree) {
        (Some(modulus), _) => data
            .with("polynomial", modulus)
            .with("variable", Data::text(&curve.variable)),
        (None, 1) => data,
        (None, _) => {
            let built = call.pool.finite_fields.curve(curve, call.context)?;
            data.with("polynomial", built.field().modulus())
        }
    })
}

fn curve(reading: &Reading) -> Result<Data> {
    if let Some(curve) = reading.over_finite_field() {
        let invariants = match &curve.model {
            FiniteModel::AInvariants(invariants) => &invariants[..],
            FiniteModel::J(j) => std::slice::from_ref(j),
        };
        let lists = invariants.iter().map(|x| padded(x.clone(), curve.degree));
        return Ok(Data::map()
            .with("invariants", Data::list(lists))
            .with("order", &curve.order));
    }
    let (field, curve) = reading.over_number_field()?;
    let invariants = match reading.model_text() {
        ModelText::AInvariants(_) => &curve.a_invariants()[..],
        ModelText::J(_) => std::slice::from_ref(curve.j_invariant()?),
    };
    let degree = field.number_field().degree();
    let lists = invariants.iter().map(|x| padded(x.coefficients(), degree));
    Ok(Data::map().with("invariants", Data::list(lists)))
}

fn padded<T: Clone + Default>(mut coefficients: Vec<T>, degree: usize) -> Vec<T> {
    coefficients.resize(degree, T::default());
    coefficients
}
