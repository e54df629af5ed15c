//! What GP prints for a curve: thirteen invariants, the kind of its field, that field, and a cache.

use std::rc::Rc;

use endring_core::{Error, Setting};

use super::evaluator::Evaluator;
use super::value::{Curve, List, Model, Origin, Shape, Value};
use crate::algebra::base::{Base, Naming};
use crate::algebra::terms;
use crate::syntax::fault::{Fault, Outcome, Placed};

const LENGTH: usize = 16;
/// Where the curve has c4, the discriminant and j, the code of its field, and the field's data.
const C4: usize = 9;
const DISCRIMINANT: usize = 11;
const J: usize = 12;
const KIND: usize = 13;
const FIELD: usize = 14;
/// Where the value of `bnfinit` has that of `nfinit`.
const NF_IN_BNF: usize = 6;

fn entry<'v, 'a>(value: &'v Value<'a>, index: usize) -> Option<&'v Value<'a>> {
    match value {
        Value::List(list) => list.entries.get(index),
        _ => None,
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn is_ellinit_print(list: &List<'a>) -> bool {
        list.entries.len() == LENGTH
            && matches!(&list.entries[KIND], Value::List(kind) if kind.shape == Shape::Small)
    }

    pub(super) fn ellinit_print(&mut self, list: Rc<List<'a>>, at: &'a str) -> Outcome<'a, Curve> {
        let mut entries = self.unshare(list)?.entries;
        let malformed = || Fault::invalid(at, "this is not a curve as GP prints it");
        let kind = entry(&entries[KIND], 0).ok_or_else(malformed)?.clone();
        let data = entry(&entries[FIELD], 0).ok_or_else(malformed)?.clone();
        let field = match u8::try_from(&self.integer(kind, at)?) {
            // Any other ring, which the coefficients show.
            Ok(0) => None,
            Ok(1) => Some(Base::default()),
            Ok(2) => {
                return Err(Fault::invalid(
                    at,
                    "this curve is over a p-adic field, which is not supported",
                ));
            }
            Ok(3) => Some(Base::prime_field(self.size(data.known()?, at)?)),
            Ok(4) => return self.over_unprinted_field(entries, &data, at),
            Ok(5) => {
                let of_nf = entry(&data, 0).filter(|first| matches!(first, Value::Element(_)));
                let polynomial = of_nf
                    .or_else(|| entry(entry(&data, NF_IN_BNF)?, 0))
                    .ok_or_else(malformed)?;
                let polynomial = self.as_element(polynomial.clone(), at)?;
                Some(self.extension(&Base::default(), polynomial, None, at)?)
            }
            _ => return Err(malformed()),
        };
        entries.truncate(5);
        self.curve(Value::list(entries), field.as_ref(), Origin::Implied, at)
    }

    /// GP prints elements of F_q without the prime or the polynomial, so the caller must give both.
    /// The printed invariants then show if they are wrong.
    fn over_unprinted_field(
        &mut self,
        mut entries: Vec<Value<'a>>,
        generator: &Value<'a>,
        at: &'a str,
    ) -> Outcome<'a, Curve> {
        let extended =
            matches!(generator, Value::Element(element) if terms::has_variable(&element.terms));
        let fits = |base: &&Base| base.finite_field().is_some() && (base.degree() > 1) == extended;
        let Some(base) = self
            .given
            .filter(fits)
            .map(|base| base.renamed(Naming::any()))
        else {
            let error = Error::invalid(
                "GP's print of a curve over F_q shows neither the prime nor the field's polynomial; \
                 give E.p and E.j.mod with it",
            );
            return Err(Fault::new(
                at,
                error
                    .with_setting(Setting::Prime)
                    .with_setting(Setting::Field),
            ));
        };
        let printed = [C4, DISCRIMINANT, J].map(|index| entries[index].take());
        entries.truncate(5);
        let curve = self.curve(Value::list(entries), Some(&base), Origin::Named, at)?;
        let (_, printed) = self.coefficients(printed.into(), Some(&base), at)?;
        let Model::Weierstrass(ainvs) = &curve.model else {
            return Ok(curve);
        };
        let mut formulas = self.formulas(&base);
        let [c4, discriminant] = formulas.invariants(ainvs).at(at)?;
        let error = formulas
            .sum(&[(1, &[&c4, &c4, &c4]), (-1, &[&printed[2], &discriminant])])
            .at(at)?;
        if c4 != printed[0] || discriminant != printed[1] || !error.is_empty() {
            return Err(Fault::invalid(
                at,
                "the invariants that GP printed do not hold over the given field",
            ));
        }
        Ok(curve)
    }
}
