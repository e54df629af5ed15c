//! One statement: its value, and whether that may be the one asked about.

use std::rc::Rc;

use itertools::Itertools;

use super::evaluator::Evaluator;
use super::goal::Goal;
use super::hint::{self, Hint};
use super::select::{CERTAIN, Candidate};
use super::session::{Session, Typed};
use super::value::{Model, Value};
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::Fault;
use crate::syntax::scan::{ELIDED, excerpt, names, split_name};
use crate::syntax::tree::{Action, Expr, Kind, Role, Statement, Target};

impl<'a> Evaluator<'a> {
    pub(super) fn step(&mut self, statement: &Statement<'a>, session: &mut Session<'a>) {
        let text = statement.text;
        let body = match &statement.action {
            Action::Evaluate(body) => Ok(body.shown()),
            Action::Opaque(fault) => Err(fault.clone()),
            Action::Define(name) => {
                let fault = Fault::invalid(
                    text,
                    format!("the function `{name}` is not followed; give its result instead"),
                );
                self.assign(name, Rc::new(Value::Unknown(fault)), session);
                session.functions.insert(name, text);
                return;
            }
        };
        let used_in = body.as_ref().map_or(text, |body| body.text);
        let mentioned: Vec<_> = match statement.role {
            Role::Printed => Vec::new(),
            _ if self.bindings.is_empty() => Vec::new(),
            _ => names(used_in)
                .filter(|name| self.bindings.contains_key(name))
                .unique()
                .collect(),
        };
        let parents: Vec<_> = mentioned
            .iter()
            .filter_map(|name| session.candidates.named(name))
            .collect();
        let lone = body
            .as_ref()
            .ok()
            .filter(|body| matches!(body.kind, Kind::Name) && statement.targets.is_empty());
        if let Some(name) = lone
            .map(|body| body.text)
            .filter(|_| statement.role == Role::Typed || !mentioned.is_empty())
        {
            return self.show(name, statement.role, session);
        }
        session.unused.retain(|name| !mentioned.contains(name));
        let value = Value::from(body.clone().and_then(|body| {
            self.prepare_numbers(statement, body);
            self.value_of(statement, body)
        }));
        let fault = match &value {
            Value::Unknown(fault) => Some(fault.clone()),
            _ => None,
        };
        // Even a known value may hide an assignment, as `v[1] = 5` passes for an equation.
        let formula = matches!(value, Value::Curve(_))
            && matches!(
                body,
                Ok(Expr {
                    kind: Kind::Over(..),
                    ..
                })
            )
            || matches!(body, Ok(Expr { kind: Kind::Equation(sides), .. }) if is_arithmetic(&sides[0]));
        let hides = used_in.contains('=') && !formula
            || matches!(value, Value::List(_)) && used_in.contains('(');
        if fault.is_some() || hides {
            self.poison(used_in, text, &mentioned, session);
        }
        let mut hint = self.hint(statement, body.as_ref().ok().copied(), !parents.is_empty());
        // `E2 = f(E)` may be a curve, whatever f is called.
        let names_kin = |target: &Target| {
            let own = target.names[0];
            let kin = |&parent: &usize| {
                session.candidates.all[parent]
                    .name
                    .is_some_and(|name| own.starts_with(name) && own.len() <= name.len() + 3)
            };
            parents.iter().any(kin)
        };
        if hint == Hint::Unrelated && statement.targets.iter().any(names_kin) {
            hint = Hint::Rival;
        }
        session.last_fault = fault.clone().or(session.last_fault.take());
        if statement.role == Role::Printed && statement.targets.is_empty() {
            return self.answer(value, text, session);
        }

        let function = body.as_ref().ok().and_then(|body| body.function());
        let command = statement.role == Role::Typed
            || !mentioned.is_empty()
            || function.is_some()
            || matches!(&statement.action, Action::Evaluate(whole) if whole.function().is_some())
            || text.starts_with("print ")
            || self.is_code(statement);
        let bare = statement.targets.is_empty() && !command;
        let value = Rc::new(self.name_generators(value, statement.targets.last()));
        let mut name = None;
        for target in &statement.targets {
            name = self.unpack(target, &value, text, session);
            if fault.is_some() {
                session.functions.extend(
                    name.map(|name| (name, used_in))
                        .filter(|_| used_in.contains("->")),
                );
            }
        }
        self.note_field(name, &value, statement, function);
        let held = name
            .and_then(|name| self.bindings.get(name))
            .unwrap_or(&value)
            .clone();
        let rank = match &*held {
            Value::Unknown(_) if bare => CERTAIN,
            Value::Unknown(_) if hint == Hint::Rival => {
                CERTAIN
                    * u8::from(
                        name.is_some()
                            || session.last
                            || statement.role == Role::Typed
                            || parents.is_empty(),
                    )
            }
            // A ring's variable is no polynomial to ask about.
            Value::Element(e) if self.lone_variable(e).is_some() && name.is_some() => {
                u8::from(function.is_none() && self.goal == Goal::Polynomial)
            }
            Value::Text(_) if bare => 2,
            // A constant that stands alone outranks one with a name, such as the `D = -23` above it.
            value if bare && self.rank(value) == 1 => 2,
            value => self.rank(value),
        };
        let index = name.and_then(|name| session.candidates.named(name));
        let index = match index {
            _ if rank == 0 && !bare => index,
            Some(index) => {
                let candidate = &mut session.candidates.all[index];
                (candidate.at, candidate.rank) = (
                    used_in,
                    rank.max(candidate.rank * u8::from(fault.is_some())),
                );
                Some(index)
            }
            None => {
                let candidate = Candidate {
                    name,
                    at: used_in,
                    value: held,
                    rank,
                    bare,
                    successor: None,
                    dropped: false,
                };
                session.candidates.all.push(candidate);
                Some(session.candidates.all.len() - 1)
            }
        };
        for parent in parents.into_iter().filter(|&parent| Some(parent) != index) {
            match index.filter(|&index| {
                session.candidates.all[index].rank >= session.candidates.all[parent].rank
            }) {
                Some(index) => session.candidates.all[parent].successor = Some(index),
                None => session.candidates.revive(parent),
            }
        }
        if index.is_some() {
            session.candidates.shown = None;
        }
        // In Sage and Magma an assignment prints nothing, so what follows it is not its value.
        let echoes = name.is_none() || !matches!(self.dialect(), Dialect::Sage | Dialect::Magma);
        session.typed = Some(Typed {
            candidate: index.filter(|_| echoes),
            hint,
            known: fault.is_none() && echoes,
        });
    }

    /// Whether a statement that was not parsed is part of a program, rather than damaged data.
    fn is_code(&self, statement: &Statement<'a>) -> bool {
        let (word, _) = split_name(
            statement
                .text
                .trim_start_matches(['\\', '%', '#', '[', '(', '&', '*', '+']),
        );
        let keyword = matches!(
            word,
            "from" | "import" | "using" | "with" | "for" | "if" | "while" | "assert"
        );
        let opaque = matches!(statement.action, Action::Opaque(_));
        opaque
            && (word.len() > 1 && (self.dialect() != Dialect::Plain || keyword)
                || statement.text.starts_with('\\'))
    }

    fn hint(&self, statement: &Statement<'a>, body: Option<&Expr<'a>>, derived: bool) -> Hint {
        let is_rival = |name| hint::of_function(name, self.goal) == Hint::Rival;
        let polynomial = self.goal == Goal::Polynomial;
        let rival = match body.map(|body| (&body.kind, body.function())) {
            Some((Kind::Over(..), _)) => true,
            Some((Kind::Equation(_), _)) => !derived,
            // A call of a polynomial substitutes into it.
            Some((_, Some(name))) if self.bindings.contains_key(name) => polynomial && derived,
            Some((_, Some(name))) => return hint::of_function(name, self.goal),
            Some((Kind::Sum(_) | Kind::Product(_) | Kind::Power(_) | Kind::Polynomial(..), _)) => {
                polynomial
                    && (derived || statement.text.contains('^'))
                    && !statement.targets.is_empty()
            }
            Some(_) => false,
            None => {
                let assigned_formula =
                    polynomial && !statement.targets.is_empty() && statement.text.contains('^');
                let constructs = !matches!(self.goal, Goal::Integer | Goal::Element)
                    && !statement.text.starts_with("from ")
                    && names(statement.text).any(is_rival);
                assigned_formula || constructs
            }
        };
        if rival { Hint::Rival } else { Hint::Unrelated }
    }

    /// A statement that is only a name asks to see its value.
    fn show(&mut self, name: &'a str, role: Role, session: &mut Session<'a>) {
        let known = self
            .lookup(name)
            .is_some_and(|value| !matches!(**value, Value::Unknown(_)));
        let candidate = session.candidates.named(name);
        session.candidates.shown = candidate.or(session.candidates.shown);
        if role == Role::Typed {
            session.typed = Some(Typed {
                candidate,
                hint: Hint::Unrelated,
                known,
            });
        }
        if self.lookup(name).is_none() {
            let message = format!(
                "the input holds commands (`{}`) but nothing that they printed",
                excerpt(name)
            );
            session.last_fault = Some(Fault::invalid(name, message));
        }
    }

    /// Takes what a system printed. It stands for what was typed if that is unknown.
    fn answer(&mut self, value: Value<'a>, at: &'a str, session: &mut Session<'a>) {
        let typed = session.typed.take();
        let damaged = at.as_bytes().contains(&ELIDED)
            || at.starts_with("Elliptic")
            || self.goal == Goal::Polynomial && at.contains('^');
        let rank = match &value {
            Value::Unknown(_) => CERTAIN * u8::from(damaged),
            value => self.rank(value),
        };
        let candidates = &mut session.candidates;
        match typed {
            _ if rank == 0 => return,
            Some(Typed {
                candidate: Some(index),
                ..
            }) => {
                let own = candidates.all[index].value.clone();
                let twist_open =
                    matches!(&*own, Value::Curve(curve) if matches!(curve.model, Model::J(..)));
                if matches!(*own, Value::Unknown(_))
                    || twist_open && matches!(value, Value::Curve(_))
                {
                    let value = Rc::new(value);
                    self.bindings
                        .extend(candidates.all[index].name.map(|name| (name, value.clone())));
                    (candidates.all[index].value, candidates.all[index].at) = (value, at);
                    return;
                }
                // A print that differs from the typed polynomial may be the rest of its line.
                if !matches!((&*own, &value), (Value::Element(_), Value::Element(_)))
                    || self.agree(&own, &value)
                    || self.anonymous.is_some()
                {
                    return;
                }
                let rank = candidates.all[index].rank;
                let value = Rc::new(value);
                return candidates.all.push(Candidate {
                    name: None,
                    at,
                    value,
                    rank,
                    bare: true,
                    successor: None,
                    dropped: false,
                });
            }
            Some(Typed { known: true, .. }) => return,
            Some(Typed {
                hint: Hint::SameCurve,
                ..
            }) if candidates.all.iter().any(|c| c.rank == CERTAIN) => return,
            // A long print of something else may have been cut off.
            Some(Typed {
                hint: Hint::Unrelated,
                ..
            }) if matches!(value, Value::Unknown(_))
                && self.goal == Goal::Curve
                && !candidates.all.is_empty() =>
            {
                return;
            }
            _ => {}
        }
        let value = Rc::new(value);
        candidates.all.push(Candidate {
            name: None,
            at,
            value,
            rank,
            bare: false,
            successor: None,
            dropped: false,
        });
    }
}

fn is_arithmetic(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        Kind::Polynomial(..) | Kind::Sum(_) | Kind::Product(_) | Kind::Power(_) | Kind::Negative(_)
    )
}
