//! Which of a text's values is the one asked about.
//!
//! Each value of the right kind is a candidate. A candidate follows its name when that is assigned
//! again, and gives way to one that is made from it, unless it is used again afterwards. A curve
//! outranks a list that could be one. One candidate of the highest rank must be left.

use std::rc::Rc;

use endring_core::{Error, Setting};

use super::evaluator::Evaluator;
use super::goal::Goal;
use super::value::Value;
use crate::algebra::terms;
use crate::syntax::fault::{Fault, Outcome};
use crate::syntax::scan::excerpt;

/// The rank of a value that can only be what was asked for.
pub(super) const CERTAIN: u8 = 3;

pub(super) struct Candidate<'a> {
    pub(super) name: Option<&'a str>,
    pub(super) at: &'a str,
    pub(super) value: Rc<Value<'a>>,
    pub(super) rank: u8,
    /// Whether it stands alone in the text, so that it cannot be passed over.
    pub(super) bare: bool,
    /// The index of the candidate that was made from it.
    pub(super) successor: Option<usize>,
    pub(super) dropped: bool,
}

#[derive(Default)]
pub(super) struct Candidates<'a> {
    pub(super) all: Vec<Candidate<'a>>,
    /// The one that the last statement shows.
    pub(super) shown: Option<usize>,
}

impl<'a> Candidates<'a> {
    pub(super) fn named(&self, name: &str) -> Option<usize> {
        self.all
            .iter()
            .rposition(|c| c.name == Some(name) && !c.dropped)
    }

    /// Notes that a statement which makes no candidate uses the one at `index`.
    pub(super) fn revive(&mut self, index: usize) {
        if let Some(successor) = self.all[index].successor.take() {
            let successor = &mut self.all[successor];
            successor.dropped |= successor.name.is_none();
        }
    }

    /// The index of the one candidate that is left, if there is any.
    pub(super) fn choose(&self, evaluator: &mut Evaluator<'a>) -> Outcome<'a, Option<usize>> {
        let live = || {
            self.all
                .iter()
                .enumerate()
                .filter(|(_, c)| !c.dropped && c.successor.is_none())
        };
        let top = live().map(|(_, c)| c.rank).max();
        let shown = self
            .shown
            .filter(|&index| Some(self.all[index].rank) >= top);
        let competes = |(index, c): &(usize, &Candidate)| {
            c.bare || shown.map_or(Some(c.rank) == top, |shown| shown == *index)
        };
        let rivals: Vec<_> = self
            .all
            .iter()
            .enumerate()
            .filter(|entry| {
                !entry.1.dropped && (entry.1.successor.is_none() || shown == Some(entry.0))
            })
            .filter(competes)
            .collect();
        for (_, rival) in &rivals {
            if let Value::Unknown(fault) = &*rival.value {
                return Err(fault.clone());
            }
        }
        let Some(&(index, first)) = rivals.first() else {
            return Ok(None);
        };
        let Some((_, second)) = rivals[1..]
            .iter()
            .find(|(_, other)| !evaluator.agree(&first.value, &other.value))
        else {
            return Ok(Some(index));
        };
        let (text, noun) = (excerpt(second.at), evaluator.goal.noun());
        let named = if first.name.is_some() && second.name.is_some() {
            ", or end with the name of the one that is meant"
        } else {
            ""
        };
        let mut error = Error::invalid(format!(
            "ambiguous input: a second value starts here (`{text}`); give one {noun}{named}"
        ));
        if evaluator.goal == Goal::Curve && second.rank == first.rank {
            error = error.with_setting(Setting::Batch);
        }
        Err(Fault::new(second.at, error))
    }
}

impl<'a> Evaluator<'a> {
    /// How surely a known `value` is what was asked for, or 0 if it cannot be.
    pub(super) fn rank(&self, value: &Value<'a>) -> u8 {
        match (self.goal, value) {
            (Goal::Curve, Value::Curve(_)) | (Goal::Field, Value::Field(_)) => CERTAIN,
            (Goal::Curve, Value::List(list)) if Self::is_ellinit_print(list) => CERTAIN,
            (Goal::Curve | Goal::Polynomial, Value::Object(_)) => 2,
            (Goal::Curve | Goal::Equation | Goal::Polynomial | Goal::Field, Value::Equation(e)) => {
                CERTAIN * u8::from(terms::has_variable(&e.terms))
            }
            (Goal::Polynomial, Value::Element(e)) if terms::has_variable(&e.terms) => CERTAIN,
            (Goal::Field, Value::Element(e)) if terms::has_variable(&e.terms) => 2,
            (Goal::Field, Value::Element(e)) if !e.base.is_rationals() => CERTAIN,
            (Goal::Curve | Goal::Polynomial | Goal::Field, Value::List(_) | Value::Row(_)) => 2,
            (Goal::Polynomial, Value::Element(_)) => 1,
            (Goal::Integer | Goal::Element, Value::Element(_) | Value::List(_) | Value::Row(_)) => {
                CERTAIN
            }
            _ => 0,
        }
    }

    /// Whether two values are plainly the same.
    pub(super) fn agree(&mut self, a: &Value<'a>, b: &Value<'a>) -> bool {
        self.deferral.compared = true;
        let mut same = |base, a: &terms::Terms, b: &terms::Terms| {
            let difference = [a.clone(), terms::negated(b.clone())].concat();
            self.arithmetic
                .reduce(base, difference)
                .is_ok_and(|terms| terms.is_empty())
        };
        match (a, b) {
            (Value::Element(a), Value::Element(b)) | (Value::Equation(a), Value::Equation(b)) => {
                a.base.is_same_field(&b.base) && same(&a.base, &a.terms, &b.terms)
            }
            (Value::Field(a), Value::Field(b)) => {
                a.is_same_field(b) && a.variable() == b.variable()
            }
            (Value::Curve(a), Value::Curve(b)) => {
                a.base.is_same_field(&b.base) && a.model == b.model
            }
            _ => false,
        }
    }
}
