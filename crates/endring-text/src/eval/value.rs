//! What an expression may stand for.

use std::rc::Rc;

use malachite::Rational;

use crate::algebra::arithmetic::Element;
use crate::algebra::base::Base;
use crate::algebra::terms::{Symbol, Terms};
use crate::algebra::weierstrass::{AInvariants, Twist};
use crate::syntax::fault::{Fault, Outcome};
use crate::syntax::tree::Expr;

#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Unknown(Fault<'a>),
    /// A number, an element of a field, or a polynomial.
    Element(Element),
    /// An equation, as its left side minus its right.
    Equation(Element),
    List(Rc<List<'a>>),
    /// A list of numbers that is bound to no name, and is only ever read as coefficients.
    Coefficients(Vec<Rational>),
    Field(Base),
    /// A polynomial ring, with its variables.
    Polynomials(Base, Vec<Symbol>),
    Curve(Rc<Curve>),
    Text(&'a str),
    /// Numbers parted by blanks or semicolons.
    Row(&'a str),
    Object(Rc<[(&'a str, Expr<'a>)]>),
}

impl Default for Value<'_> {
    fn default() -> Self {
        Self::Element(Element::default())
    }
}

impl From<Terms> for Value<'_> {
    fn from(terms: Terms) -> Self {
        Self::Element(terms.into())
    }
}

impl<'a> From<Outcome<'a, Value<'a>>> for Value<'a> {
    fn from(outcome: Outcome<'a, Value<'a>>) -> Self {
        outcome.unwrap_or_else(Self::Unknown)
    }
}

impl<'a> Value<'a> {
    pub(crate) fn list(entries: Vec<Value<'a>>) -> Self {
        Self::List(Rc::new(List::new(entries, Shape::Row)))
    }

    pub(crate) fn known(self) -> Outcome<'a, Self> {
        match self {
            Self::Unknown(fault) => Err(fault),
            value => Ok(value),
        }
    }

    pub(crate) fn take(&mut self) -> Self {
        std::mem::take(self)
    }

    /// What this is, for a message.
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Unknown(_) => "unknown",
            Self::Element(_) => "a number or a polynomial",
            Self::Equation(_) => "an equation",
            Self::List(_) | Self::Coefficients(_) | Self::Row(_) => "a list",
            Self::Field(_) => "a field",
            Self::Polynomials(..) => "a polynomial ring",
            Self::Curve(_) => "a curve",
            Self::Text(_) => "a string",
            Self::Object(_) => "a JSON object",
        }
    }
}

/// A list is known even if some of its entries are not.
#[derive(Clone, Debug)]
pub(crate) struct List<'a> {
    pub(crate) entries: Vec<Value<'a>>,
    pub(crate) shape: Shape,
    /// How deeply lists are nested in it.
    pub(crate) depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Row,
    /// GP's column, which over a number field is on the integral basis.
    Column,
    /// GP's `Vecsmall`.
    Small,
}

impl<'a> List<'a> {
    pub(crate) fn new(entries: Vec<Value<'a>>, shape: Shape) -> Self {
        let depths = entries.iter().map(|entry| match entry {
            Value::List(list) => list.depth + 1,
            _ => 0,
        });
        let depth = depths.max().unwrap_or(0);
        Self {
            entries,
            shape,
            depth,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) base: Base,
    pub(crate) origin: Origin,
    /// Unless the field was named, its terms may have variables, for a generator still to come.
    pub(crate) model: Model,
}

/// How firmly the text ties a curve to its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// A bare list or equation.
    Open,
    /// A system's constructor took the field from the coefficients.
    Implied,
    Named,
}

impl Origin {
    /// This origin, unless a `field` is named with the curve.
    pub(crate) fn unless_named(self, field: Option<&Base>) -> Self {
        field.map_or(self, |_| Self::Named)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Model {
    Weierstrass(AInvariants),
    J(Terms, Twist),
}

impl Model {
    pub(crate) fn parts(&mut self) -> &mut [Terms] {
        match self {
            Self::Weierstrass(ainvs) => ainvs,
            Self::J(j, _) => std::slice::from_mut(j),
        }
    }
}
