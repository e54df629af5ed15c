//! A script or a pasted session as statements.

use endring_core::Error;

use super::block;
use super::compound::row_length;
use super::dialect::Dialect;
use super::fault::{Fault, Outcome};
use super::parser::{Current, Parser};
use super::prompt::{INPUT, OUTPUT};
use super::scan::{
    before, digit_run, first_line, head, is_blank, skip_spaces, split_name, starts_name, trim,
    trim_start, words,
};
use super::source::Source;
use super::target::{is_keyword, is_timing, split_target};
use super::tree::{Action, Expr, Kind, Role, Statement, Target};
use crate::limits::{MAX_DEGREE, MAX_STATEMENTS, degree_error};

/// The statements of `source`. One that the grammar does not cover spoils no other.
pub(crate) fn statements<'a>(source: &'a Source<'a>) -> Outcome<'a, Vec<Statement<'a>>> {
    let mut parser = Parser::new(source, source.text());
    let mut found: Vec<Statement> = Vec::new();
    let mut role = Role::Written;
    loop {
        let start = parser.rest.trim_start_matches(|c| c <= ' ' || c == ';');
        for byte in before(parser.rest, start).bytes() {
            role = match (byte, role) {
                (INPUT, _) => Role::Typed,
                (OUTPUT, _) | (b'\n', Role::Typed) => Role::Printed,
                _ => role,
            };
        }
        parser.rest = start;
        if start.is_empty() {
            return Ok(found);
        }
        if is_timing(start) {
            parser.rest = &start[first_line(start).len()..];
            continue;
        }
        if found.len() == MAX_STATEMENTS {
            let message = format!("the input is past the limit of {MAX_STATEMENTS} statements");
            return Err(Fault::new(start, Error::limit(message)));
        }
        let statement = parser.statement(role);
        role = statement.role;
        found.push(statement);
    }
}

/// The one value in `text`, which is a string's inside or a word of a row.
pub(crate) fn value<'a>(
    source: &'a Source<'a>,
    text: &'a str,
    rows: bool,
) -> Outcome<'a, Expr<'a>> {
    let mut parser = Parser::new(source, text);
    parser.part(text, if rows { Parser::body } else { Parser::shift })
}

impl<'a> Parser<'a> {
    fn statement(&mut self, mut role: Role) -> Statement<'a> {
        let start = self.rest;
        self.current = Current::default();
        let mut targets = Vec::new();
        let defined = block::defined_name(start, self.dialect());
        let parsed = match (defined, split_name(start).0) {
            (Some(name), _) => Ok(Action::Define(name)),
            (None, word) if is_keyword(word) => Err(Fault::invalid(
                start,
                format!("`{word}` is not followed; give the value that results"),
            )),
            _ => {
                targets = self.targets();
                // Only one prompt may stand before several lines of input.
                if role == Role::Printed && !targets.is_empty() && self.dialect() != Dialect::Plain
                {
                    role = Role::Typed;
                }
                self.current.typed = role == Role::Typed;
                self.current.assigns = !targets.is_empty();
                self.body()
                    .and_then(|body| self.ending().map(|()| Action::Evaluate(body)))
            }
        };
        let action = parsed.unwrap_or_else(Action::Opaque);
        if !matches!(action, Action::Evaluate(_)) {
            let line = self.source.text()[..self.source.offset(start)]
                .rsplit('\n')
                .next();
            let indent = line.map_or(0, |line| line.len() - skip_spaces(line).len());
            let length = block::length(start, self.dialect(), indent, defined.is_some());
            self.rest = &start[length.max(start.ceil_char_boundary(1))..];
            self.current = Current::default();
        }
        let current = std::mem::take(&mut self.current);
        Statement {
            text: trim(before(start, self.rest)),
            role,
            targets,
            action,
            join: current.join,
            long_numbers: current.long_numbers,
        }
    }

    /// The left sides of a chain of assignments.
    fn targets(&mut self) -> Vec<Target<'a>> {
        if let ("print" | "time" | "const" | "local", rest) = split_name(self.rest)
            && rest.starts_with(' ')
            && skip_spaces(rest).bytes().next().is_some_and(starts_name)
        {
            self.rest = skip_spaces(rest);
        }
        let mut targets: Vec<Target> = Vec::new();
        while let Some((target, rest)) = split_target(self.rest) {
            // `H[-71] = ..` gives a name, but once that is taken, `v[-1] = ..` changes an entry.
            let (name, after) = split_name(self.rest);
            let index = skip_spaces(after).strip_prefix(['[', '(']).map(skip_spaces);
            let entry = index.is_some_and(|i| i.starts_with('-')) && self.assigned.contains(name);
            if entry || !targets.is_empty() && target.names.len() > 1 {
                break;
            }
            self.assigned.extend(&target.names);
            targets.push(target);
            self.rest = skip_spaces(rest);
        }
        targets
    }

    /// The right side of a statement.
    fn body(&mut self) -> Outcome<'a, Expr<'a>> {
        self.peek_operand();
        let start = self.rest;
        self.current.body = start;
        if let Some(sentence) = self.sentence() {
            return Ok(sentence);
        }
        if let Some(length) = row_length(start).filter(|_| !self.current.typed)
            && start.as_bytes().get(length).copied().is_none_or(is_blank)
            && (!self.current.assigns || words(first_line(start)).nth(1).is_some())
        {
            self.rest = &start[length..];
            return self.node(start, Kind::Row);
        }
        let mut entries = vec![self.relation()?];
        while self.peek() == Some(b',') && self.starts_entry(&self.rest[1..]) {
            if entries.len() > MAX_DEGREE {
                return Err(Fault::new(self.rest, degree_error()));
            }
            self.rest = &self.rest[1..];
            entries.push(self.relation()?);
        }
        let single = entries.len() == 1;
        let value = match entries.pop_if(|_| single) {
            Some(only) => only,
            None => self.node(start, Kind::List(entries))?,
        };
        self.with_field(start, value)
    }

    /// Whether `text`, after a comma, goes on with the list and is not the next statement.
    fn starts_entry(&self, text: &'a str) -> bool {
        let next = trim_start(text);
        if next.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            return true;
        }
        let assignment = split_target(next).is_some_and(|found| found.0.names.len() == 1);
        let field = matches!(
            split_name(next.trim_start_matches('(')).0,
            "over" | "mod" | "modulo"
        );
        !(next.is_empty() || assignment || field || before(text, next).bytes().any(|b| b < b'\n'))
    }

    /// Passes over a full stop, Maple's colon or an equation's number, to the statement's end.
    fn ending(&mut self) -> Outcome<'a, ()> {
        self.peek();
        let at_end = |text: &str| {
            skip_spaces(text)
                .bytes()
                .next()
                .is_none_or(|b| b < b' ' || b == b';')
        };
        let rest = match *self.rest.as_bytes() {
            // `starts_entry` has seen that a statement or nothing follows.
            [b',', ..] => &self.rest[1..],
            [b'.' | b':', ..] if at_end(&self.rest[1..]) => &self.rest[1..],
            [b':', b' ', ..]
                if self.current.assigns && split_target(skip_spaces(&self.rest[1..])).is_some() =>
            {
                &self.rest[1..]
            }
            _ if at_end(self.rest) => self.rest,
            _ if self.at_equation_number() => &self.rest[first_line(self.rest).len()..],
            _ => return Err(self.unexpected()),
        };
        self.rest = rest;
        Ok(())
    }

    /// Whether the rest of the line is like `  (2)`.
    pub(super) fn at_equation_number(&self) -> bool {
        let Some(inner) = self.rest.strip_prefix('(') else {
            return false;
        };
        let digits = digit_run(head(inner).as_bytes());
        let spaced = self.source.text()[..self.source.offset(self.rest)].ends_with("  ");
        spaced && digits > 0 && trim(first_line(head(&inner[digits..]))) == ")"
    }
}
