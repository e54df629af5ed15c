//! Running the statements of a text in order.

use std::rc::Rc;

use endring_core::{Error, ErrorKind, Result};
use itertools::Itertools;

use super::evaluator::Evaluator;
use super::goal::Goal;
use super::session::Session;
use super::value::Value;
use crate::algebra::base::Base;
use crate::algebra::terms;
use crate::syntax::fault::{Fault, Outcome};
use crate::syntax::scan::{excerpt, quote};
use crate::syntax::statement::statements;
use crate::syntax::tree::{Action, Expr, Kind, Role, Statement};

/// How much of a statement a message quotes.
const QUOTED_CHARACTERS: usize = 60;

/// What a text gives for the question.
pub(crate) struct Answer<'a> {
    /// The value that was asked about and its text, or why there is none.
    pub(crate) value: Outcome<'a, Option<(Value<'a>, &'a str)>>,
    /// The last statement's fault, which may be why there is no value.
    pub(crate) last_fault: Option<Fault<'a>>,
    /// The names that were assigned and never used.
    pub(crate) unused: Vec<&'a str>,
    /// The name that holds the value.
    pub(crate) name: Option<&'a str>,
    /// The fields that the text defines.
    pub(crate) fields: Vec<Outcome<'a, Base>>,
    pub(crate) statements: Vec<&'a str>,
}

impl<'a> Evaluator<'a> {
    /// Evaluates the whole text.
    pub(crate) fn run(&mut self) -> Answer<'a> {
        let mut answer = Answer {
            value: Ok(None),
            last_fault: None,
            unused: Vec::new(),
            name: None,
            fields: Vec::new(),
            statements: Vec::new(),
        };
        let statements = match statements(self.source) {
            Ok(statements) => statements,
            Err(fault) => {
                return Answer {
                    value: Err(fault),
                    ..answer
                };
            }
        };
        self.plan_deferral(&statements);
        if let [only] = &statements[..]
            && let (Action::Evaluate(body), [], Role::Written) =
                (&only.action, &only.targets[..], only.role)
            && !matches!(body.kind, Kind::Name | Kind::Call(..))
        {
            // One bare value, as in nearly every line of a batch, leaves nothing to choose.
            self.prepare_numbers(only, body);
            let listed = match (self.goal, only.join) {
                (Goal::Polynomial, None) => self.integer_list(body),
                _ => None,
            };
            let value = listed.unwrap_or_else(|| self.value_of(only, body));
            answer.value = value.map(|value| Some((value, body.text)));
            return answer;
        }
        answer.statements = statements.iter().map(|statement| statement.text).collect();
        let mut session = Session::default();
        let count = statements.len();
        for (index, statement) in statements.into_iter().enumerate() {
            session.last = index + 1 == count;
            self.step(&statement, &mut session);
            if let Some(fault) = session
                .last_fault
                .take_if(|fault| fault.error().kind() == ErrorKind::Cancelled)
            {
                return Answer {
                    value: Err(fault),
                    ..answer
                };
            }
        }
        let chosen = session
            .candidates
            .choose(self)
            .map(|index| index.map(|index| session.candidates.all.swap_remove(index)));
        answer.name = chosen
            .as_ref()
            .ok()
            .and_then(|chosen| chosen.as_ref()?.name);
        answer.unused = session.unused;
        answer.unused.retain(|&name| Some(name) != answer.name);
        // With no other holder, a long value is not copied.
        drop((
            answer.name.and_then(|name| self.bindings.remove(name)),
            session.candidates,
        ));
        answer.value = chosen.map(|chosen| chosen.map(|c| (Rc::unwrap_or_clone(c.value), c.at)));
        answer.last_fault = session.last_fault;
        answer.fields = self.declared.iter().map(|entry| entry.1.clone()).collect();
        answer
    }

    /// The error for `fault`, with its line and column, and its statement if there are several.
    pub(crate) fn report(&self, fault: &Fault<'a>, statements: &[&'a str]) -> Error {
        let (error, offset) = (fault.error(), self.source.offset(fault.at()));
        if error.kind() == ErrorKind::Cancelled {
            return error.clone();
        }
        let statement = statements
            .iter()
            .rfind(|text| self.source.offset(text) <= offset);
        let error = match statement.filter(|_| statements.len() > 1) {
            Some(text) if !error.to_string().contains(&excerpt(text)) => error
                .clone()
                .at(format_args!("in `{}`", quote(text, QUOTED_CHARACTERS))),
            _ => error.clone(),
        };
        self.source.locate(fault.at(), error)
    }

    /// The error for a text that has no value of the kind asked for.
    pub(crate) fn missing(&self, answer: &Answer<'a>) -> Error {
        match &answer.last_fault {
            Some(fault) => self.report(fault, &answer.statements),
            None => Error::invalid(format!(
                "the input is incomplete: it holds no {}",
                self.goal.noun()
            )),
        }
    }

    /// The value that was asked about, as `read` takes it.
    pub(crate) fn read<T>(
        &mut self,
        read: impl FnOnce(&mut Self, Value<'a>, &'a str) -> Outcome<'a, T>,
    ) -> Result<T> {
        let mut answer = self.run();
        match std::mem::replace(&mut answer.value, Ok(None)) {
            Ok(None) => Err(self.missing(&answer)),
            Ok(Some((value, at))) => {
                read(self, value, at).map_err(|fault| self.report(&fault, &answer.statements))
            }
            Err(fault) => Err(self.report(&fault, &answer.statements)),
        }
    }

    pub(super) fn value_of(
        &mut self,
        statement: &Statement<'a>,
        body: &Expr<'a>,
    ) -> Outcome<'a, Value<'a>> {
        // A parameter hides a name, and a print has only its own.
        let parameter = statement.targets.last().and_then(|target| target.parameter);
        let hidden = parameter.filter(|name| !matches!(self.lookup(name).map(|v| &**v), Some(Value::Element(e)) if self.lone_variable(e).is_some()));
        let hidden = hidden.and_then(|name| self.bindings.remove_entry(name));
        self.printed = statement.role == Role::Printed && self.goal != Goal::Polynomial;
        let mut value = self.evaluate(body);
        // A string that a script prints is a message.
        if statement.text.starts_with('"') && self.goal != Goal::Curve {
            value = value.and_then(|value| self.unquote(value));
        }
        self.printed = false;
        self.bindings.extend(hidden);
        match (statement.join, &value) {
            (Some(line), Ok(Value::Element(e)))
                if terms::has_variable(&e.terms) && !is_one_polynomial(body.text, &e.terms) =>
            {
                Err(Fault::invalid(
                    line,
                    "ambiguous input: a second polynomial seems to start on this line or a later one; \
                 give one, or end each wrapped line with a backslash",
                ))
            }
            (Some(line), Ok(Value::List(_))) => Err(Fault::invalid(
                line,
                "ambiguous input: this line may continue the last number or start a second row; \
                 put the list in brackets, or on one line",
            )),
            _ => value,
        }
    }
}

/// Whether text with a line break between two operands is one polynomial, wrapped hard. Two that
/// ran together show in the order of their terms; lines of one width allow any order.
fn is_one_polynomial(text: &str, terms: &[terms::Term]) -> bool {
    let degrees = || terms.iter().map(|term| term.monomial.total_degree());
    // A prompt may shorten the first line, and a space at the break may have been dropped.
    let even = || {
        let lines = text.lines().dropping_back(1).skip(1);
        let widths = lines.map(|line| line.trim_end().len()).minmax();
        let widths = widths.into_option();
        widths.is_some_and(|(least, most)| most - least <= 2)
    };
    degrees().is_sorted_by(|a, b| a < b)
        || degrees().is_sorted_by(|a, b| a > b)
        || even() && degrees().all_unique()
}
