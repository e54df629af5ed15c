//! The grammar of arithmetic: sums, products, powers, numbers and names.

use super::dialect::Dialect;
use super::fault::{Fault, Outcome};
use super::literal::prefixed_base;
use super::parser::Parser;
use super::scan::{
    before, digit_run, excerpt, is_digits, skip_spaces, split_name, starts_name, trim_start,
    wrapped_number,
};
use super::target::{is_infix, is_keyword};
use super::tree::{Expr, Kind, Operator, PlainTerm};
use crate::limits::MAX_DEGREE;

impl<'a> Parser<'a> {
    /// An expression, or an equation between two.
    pub(super) fn relation(&mut self) -> Outcome<'a, Expr<'a>> {
        self.peek_operand();
        let start = self.rest;
        let left = self.shift()?;
        if !self.eat(b'=') {
            return Ok(left);
        }
        self.rest = self.rest.strip_prefix('=').unwrap_or(self.rest);
        self.current.equation = true;
        let right = self.shift()?;
        self.node(start, Kind::Equation(Box::new([left, right])))
    }

    pub(super) fn shift(&mut self) -> Outcome<'a, Expr<'a>> {
        self.peek_operand();
        let start = self.rest;
        let value = self.sum()?;
        let Some(rest) = self.rest.strip_prefix("<<") else {
            return Ok(value);
        };
        let sign = std::mem::replace(&mut self.rest, rest);
        let count = self.sum()?;
        // Python shifts last, GP before it adds, and Julia even before it multiplies.
        let loose = |side: &Expr| {
            matches!(
                side.kind,
                Kind::Sum(_) | Kind::Product(_) | Kind::Polynomial(..)
            )
        };
        if self.dialect() != Dialect::Sage && (loose(&value) || loose(&count)) {
            let message = "ambiguous input: systems differ on how tightly `<<` binds; add brackets";
            return self.node(start, Kind::Refused(Fault::invalid(sign, message)));
        }
        let factors = vec![(Operator::Times, value), (Operator::ShiftLeft, count)];
        self.node(start, Kind::Product(factors))
    }

    pub(super) fn sum(&mut self) -> Outcome<'a, Expr<'a>> {
        self.peek_operand();
        let (start, numbers) = (self.rest, self.current.long_numbers.len());
        if let Some(kind) = self.written_out() {
            return self.node(start, kind);
        }
        self.rest = start;
        self.current.long_numbers.truncate(numbers);
        let first = self.product()?;
        if !matches!(self.peek(), Some(b'+' | b'-')) {
            return Ok(first);
        }
        let mut summands = vec![first];
        while let Some(sign @ (b'+' | b'-')) = self.peek() {
            let signed = self.rest;
            self.rest = &signed[1..];
            let summand = self.product()?;
            summands.push(match sign {
                b'-' => self.node(signed, Kind::Negative(Box::new(summand)))?,
                _ => summand,
            });
        }
        self.node(start, Kind::Sum(summands))
    }

    /// The sum that starts here, if it is one integer or all its terms are like `-12*x^3`.
    fn written_out(&mut self) -> Option<Kind<'a>> {
        let mut variable = "";
        let mut terms = Vec::new();
        loop {
            let mut negative = false;
            while let sign @ (b'+' | b'-') = self.peek_operand()? {
                negative ^= sign == b'-';
                self.rest = &self.rest[1..];
            }
            let (digits, after) = self.rest.split_at(digit_run(self.rest.as_bytes()));
            self.note_number(digits);
            self.rest = after;
            let mut exponent = 0;
            // With no sign, `0x1f`, `1e9` and `1_000` are numbers.
            let implied = match *after.as_bytes() {
                _ if digits.is_empty() => Some(after),
                [b' ', next, ..] if next.is_ascii_alphabetic() => Some(&after[1..]),
                [b'e' | b'E', ..] => None,
                [next, ..] if next.is_ascii_alphabetic() && digits != "0" => Some(after),
                _ => None,
            };
            if let Some(power) = implied.or(after.strip_prefix('*')) {
                let (name, after) = split_name(power);
                if name.is_empty() || !variable.is_empty() && name != variable {
                    return None;
                }
                (variable, exponent, self.rest) = (name, 1, after);
                if let Some(after) = after.strip_prefix('^') {
                    let (number, after) = after.split_at(digit_run(after.as_bytes()));
                    exponent = number.parse().ok().filter(|&e| e as usize <= MAX_DEGREE)?;
                    self.rest = after;
                }
            }
            let end = self.rest;
            let more = match self.peek() {
                Some(b'+' | b'-') => true,
                None | Some(b',' | b';' | b']' | b')') => false,
                Some(..b' ') if self.wrapped_factor().is_none() => false,
                Some(_) => return None,
            };
            if !more && trim_start(end).starts_with(|c: char| c.is_ascii_digit()) {
                return None;
            }
            if !more
                && terms.is_empty()
                && (variable.is_empty() || digits.is_empty() && exponent == 1)
            {
                return variable
                    .is_empty()
                    .then_some(Kind::Integer(negative, digits));
            }
            self.count(1).ok()?;
            terms.push(PlainTerm {
                digits,
                negative,
                exponent,
            });
            if !more {
                let word = is_keyword(variable) || is_infix(variable) || variable == "sqrt";
                return (!word).then_some(Kind::Polynomial(variable, terms));
            }
        }
    }

    fn product(&mut self) -> Outcome<'a, Expr<'a>> {
        self.peek_operand();
        let start = self.rest;
        let first = self.factor()?;
        let Some(mut operator) = self.operator()? else {
            return Ok(first);
        };
        let mut factors = vec![(Operator::Times, first)];
        loop {
            factors.push((operator, self.factor()?));
            let divides = !matches!(operator, Operator::Times | Operator::Implied);
            match self.operator()? {
                // In Julia `1//2a` is `1//(2a)`.
                Some(Operator::Implied) if divides && self.dialect() == Dialect::Julia => {
                    let message = "ambiguous input: this factor may belong to the divisor; \
                                   write `*`, or add brackets";
                    return Err(Fault::invalid(self.rest, message));
                }
                Some(next) => operator = next,
                None => return self.node(start, Kind::Product(factors)),
            }
        }
    }

    /// What joins the next factor to the product so far, if there is one.
    fn operator(&mut self) -> Outcome<'a, Option<Operator>> {
        let gap = self.rest;
        let (operator, length) = match self.peek() {
            Some(b'*') => (Operator::Times, 1),
            Some(b'/') => (Operator::Divide, 1),
            Some(b'\\') => (Operator::Quotient, 1),
            Some(b'%') => (Operator::Remainder, 1),
            Some(..b' ') => {
                let Some(next) = self.wrapped_factor() else {
                    return Ok(None);
                };
                self.current.join.get_or_insert(next);
                self.rest = next;
                return self.operator();
            }
            Some(b'(')
                if matches!(split_name(skip_spaces(&self.rest[1..])).0, "mod" | "modulo") =>
            {
                return Ok(None);
            }
            Some(b'(') if self.at_equation_number() => return Ok(None),
            Some(b'(' | b'{') => (Operator::Implied, 0),
            Some(byte) if starts_name(byte) => match split_name(self.rest).0 {
                "div" => (Operator::Quotient, 3),
                "mod" if self.dialect() == Dialect::Magma && !self.current.equation => {
                    (Operator::Remainder, 3)
                }
                name if is_infix(name) || is_keyword(name) => return Ok(None),
                _ => (Operator::Implied, 0),
            },
            _ => return Ok(None),
        };
        if operator == Operator::Implied && self.current.open > 0 {
            self.check_break(before(gap, self.rest))?;
        }
        self.rest = &self.rest[length..];
        Ok(Some(operator))
    }

    /// Refuses a break in `text`, between two operands in brackets, that ends a short line.
    fn check_break(&self, text: &'a str) -> Outcome<'a, ()> {
        match text.find('\n') {
            Some(at) if !self.is_wide(&text[at..]) => Err(Fault::invalid(
                &text[at + 1..],
                "ambiguous input: this line may continue the last or start a second value; join \
                 the lines, or put an operator or a comma between them",
            )),
            _ => Ok(()),
        }
    }

    /// Signs, then an operand, then an exponent.
    pub(super) fn factor(&mut self) -> Outcome<'a, Expr<'a>> {
        self.nested(|parser| {
            parser.peek_operand();
            let signed = parser.rest;
            let mut negative = false;
            while let Some(sign @ (b'+' | b'-')) = parser.peek_operand() {
                negative ^= sign == b'-';
                parser.rest = &parser.rest[1..];
            }
            let start = parser.rest;
            let mut value = parser.operand()?;
            let end = parser.rest;
            if parser.eat(b'^') {
                let exponent = parser.factor()?;
                value = parser.node(start, Kind::Power(Box::new([value, exponent])))?;
            } else {
                parser.rest = end;
            }
            match negative {
                true => parser.node(signed, Kind::Negative(Box::new(value))),
                false => Ok(value),
            }
        })
    }

    pub(super) fn number(&mut self) -> Outcome<'a, Expr<'a>> {
        let start = self.rest;
        if let Some(base) = prefixed_base(start) {
            let digit = |c: &char| c.is_digit(u32::from(base)) || *c == '_';
            let length = 2 + start[2..].chars().take_while(digit).count();
            self.rest = &start[length..];
            return self.node(start, Kind::Integer(false, &start[..length]));
        }
        let mut digits = wrapped_number(start);
        if self.current.open > 0 {
            self.check_break(digits)?;
        } else if let Some(at) = digits.find('\n') {
            let next = trim_start(&start[at..]);
            if self.may_wrap(before(&start[at..], next), next) {
                self.current.join.get_or_insert(next);
            } else {
                digits = digits[..at].trim_end();
            }
        }
        self.rest = &start[digits.len()..];
        if let Some(rest) = float_tail(self.rest, self.current.open > 0) {
            self.rest = rest;
            let message = format!(
                "`{}` is a decimal or floating-point number; give exact integers or fractions",
                excerpt(before(start, rest))
            );
            return self.node(start, Kind::Refused(Fault::invalid(start, message)));
        }
        self.note_number(digits);
        self.node(start, Kind::Integer(false, digits))
    }

    /// A string. One that holds an integer, as in JSON, is that integer.
    pub(super) fn string(&mut self) -> Outcome<'a, Expr<'a>> {
        let start = self.rest;
        let Some((inside, rest)) = start[1..].split_once('"') else {
            return Err(self.unexpected());
        };
        self.rest = rest;
        let digits = inside.strip_prefix('-').unwrap_or(inside);
        if !is_digits(digits) {
            return self.node(start, Kind::Text(inside));
        }
        self.note_number(digits);
        self.node(start, Kind::Integer(digits.len() < inside.len(), digits))
    }
}

/// If `text` makes the digits before it a floating-point number, what follows that number.
fn float_tail(text: &str, in_brackets: bool) -> Option<&str> {
    fn skip_digits(text: &str) -> &str {
        &text[digit_run(text.as_bytes())..]
    }
    fn exponent(text: &str) -> Option<&str> {
        let signed = text.strip_prefix(['e', 'E'])?;
        let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        digits
            .starts_with(|c: char| c.is_ascii_digit())
            .then(|| skip_digits(digits))
    }
    let Some(fraction) = text.strip_prefix('.') else {
        return exponent(text);
    };
    let full_stop = skip_spaces(fraction)
        .bytes()
        .next()
        .is_none_or(|b| b < b' ');
    if full_stop && !in_brackets || fraction.starts_with('.') {
        return None;
    }
    let rest = skip_digits(fraction).trim_start_matches('?');
    Some(exponent(skip_spaces(rest)).unwrap_or(rest))
}
