//! Binding names. A statement that is not understood makes every name unknown that it may assign.

use std::collections::HashSet;
use std::rc::Rc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::hint;
use super::session::Session;
use super::value::Value;
use crate::algebra::base::Naming;
use crate::syntax::dialect::Dialect;
use crate::syntax::effects::Effects;
use crate::syntax::fault::{Fault, Outcome};
use crate::syntax::scan::{excerpt, names};
use crate::syntax::tree::{Statement, Target};

impl<'a> Evaluator<'a> {
    /// Binds `name`. A candidate of that name follows it.
    pub(super) fn assign(
        &mut self,
        name: &'a str,
        value: Rc<Value<'a>>,
        session: &mut Session<'a>,
    ) {
        if let Some(index) = session.candidates.named(name) {
            let candidate = &mut session.candidates.all[index];
            candidate.dropped = !matches!(*value, Value::Unknown(_)) && self.rank(&value) == 0;
            (candidate.value, candidate.successor) = (value.clone(), None);
        }
        if let Some(index) = self.declared.iter().position(|entry| entry.0 == Some(name)) {
            match &*value {
                Value::Unknown(fault) => self.declared[index].1 = Err(fault.clone()),
                _ => drop(self.declared.remove(index)),
            }
        }
        session.functions.remove(name);
        self.bindings.insert(name, value);
    }

    /// Makes unknown all that `code`, and the functions that it mentions, may change.
    pub(super) fn poison(
        &mut self,
        code: &'a str,
        statement: &'a str,
        mentioned: &[&'a str],
        session: &mut Session<'a>,
    ) {
        let dialect = self.dialect();
        let mut effects = Effects::of(code, dialect);
        let mut mentioned = mentioned.to_vec();
        let mut seen: HashSet<_> = mentioned.iter().copied().collect();
        let mut next = 0;
        while let Some(&name) = mentioned.get(next) {
            next += 1;
            let Some(&body) = session.functions.get(name) else {
                continue;
            };
            let inner = Effects::of(body, dialect);
            // Only in GP does a function assign the caller's variables unasked.
            if inner.global || matches!(dialect, Dialect::Gp | Dialect::Plain) {
                effects
                    .assigned
                    .extend(inner.assigned.iter().filter(|&&own| own != name));
            }
            effects.in_place |= inner.in_place;
            effects.anything |= inner.anything;
            mentioned.extend(
                names(body).filter(|name| self.bindings.contains_key(name) && seen.insert(name)),
            );
        }
        let may_be_list = |value: &Value| matches!(value, Value::List(_) | Value::Unknown(_));
        let shared = !matches!(dialect, Dialect::Gp | Dialect::Magma);
        let in_place = effects.in_place
            && shared
            && mentioned.iter().any(|name| {
                self.bindings
                    .get(name)
                    .is_some_and(|value| may_be_list(value))
            });
        if in_place || effects.anything {
            let touched = self
                .bindings
                .iter()
                .filter(|(_, value)| effects.anything || matches!(***value, Value::List(_)));
            effects.assigned.extend(touched.map(|(name, _)| *name));
        }
        for name in effects.assigned.into_iter().unique() {
            let message = format!(
                "this statement is not followed, and it may change `{}`; give the value that results",
                excerpt(name)
            );
            let body = session.functions.get(name).copied();
            self.assign(
                name,
                Rc::new(Value::Unknown(Fault::invalid(statement, message))),
                session,
            );
            session.functions.extend(body.map(|body| (name, body)));
        }
    }

    /// A ring with the names that `K.<a>` gives to its generators.
    pub(super) fn name_generators(
        &mut self,
        value: Value<'a>,
        target: Option<&Target<'a>>,
    ) -> Value<'a> {
        match (
            value,
            target.map_or(&[][..], |target| &target.generators[..]),
        ) {
            (Value::Field(base), [name]) => Value::Field(base.renamed(Naming::declared(name))),
            (Value::Polynomials(base, _), names @ [_, ..]) => {
                let variables: Outcome<_> = names.iter().map(|name| self.symbol(name)).collect();
                variables
                    .map(|variables| Value::Polynomials(base, variables))
                    .into()
            }
            (value, _) => value,
        }
    }

    /// Binds the names of `target`, and gives the one that holds the main value.
    pub(super) fn unpack(
        &mut self,
        target: &Target<'a>,
        value: &Rc<Value<'a>>,
        at: &'a str,
        session: &mut Session<'a>,
    ) -> Option<&'a str> {
        let unknown = || match &**value {
            Value::Unknown(_) => value.clone(),
            _ => Rc::new(Value::Unknown(Fault::invalid(
                at,
                "this assignment is not understood",
            ))),
        };
        let generators = self
            .generators(value, at)
            .unwrap_or_default()
            .into_iter()
            .map(Rc::new)
            .collect_vec();
        let magma = self.dialect() == Dialect::Magma;
        let parts = match &**value {
            _ if target.names.len() == 1 => vec![value.clone()],
            // Magma's further results are maps and the like.
            _ if magma => target
                .names
                .iter()
                .enumerate()
                .map(|(i, _)| if i == 0 { value.clone() } else { unknown() })
                .collect(),
            Value::List(list) => list.entries.iter().cloned().map(Rc::new).collect(),
            // Oscar returns a ring and its generators.
            _ => [vec![value.clone()], generators.clone()].concat(),
        };
        for (names, values) in [(&target.names, parts), (&target.generators, generators)] {
            for (index, &name) in names.iter().enumerate() {
                let value = values.get(index).filter(|_| values.len() == names.len());
                self.assign(name, value.cloned().unwrap_or_else(unknown), session);
                session.unused.retain(|&other| other != name);
                session.unused.push(name);
            }
        }
        target.names.first().copied()
    }

    /// Notes a statement that defines a field, over which a bare list or equation may be meant.
    pub(super) fn note_field(
        &mut self,
        name: Option<&'a str>,
        value: &Value<'a>,
        statement: &Statement<'a>,
        function: Option<&str>,
    ) {
        let makes_field = function.is_some_and(hint::names_a_field);
        let field = match value {
            Value::Field(base) | Value::Polynomials(base, _) if !base.is_rationals() => {
                Ok(base.clone())
            }
            Value::Element(element) if makes_field => Ok(element.base.clone()),
            Value::Unknown(fault)
                if makes_field || statement.targets.iter().any(|t| !t.generators.is_empty()) =>
            {
                Err(fault.clone())
            }
            _ => return,
        };
        if let Ok(base) = &field
            && self.given.is_none()
            && self.dialect() == Dialect::Plain
        {
            self.ambient = base.clone();
        }
        self.declared
            .retain(|entry| name.is_none() || entry.0 != name);
        self.declared.push((name, field));
    }
}
