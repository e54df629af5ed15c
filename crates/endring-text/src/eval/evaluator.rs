//! The environment in which a text is evaluated.

use std::collections::HashMap;
use std::rc::Rc;

use endring_core::{Context, Error};

use super::goal::Goal;
use super::value::Value;
use crate::algebra::arithmetic::Arithmetic;
use crate::algebra::base::Base;
use crate::algebra::terms::{self, Monomial, Symbol};
use crate::algebra::weierstrass::Formulas;
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::{Fault, Outcome};
use crate::syntax::literal::Converted;
use crate::syntax::source::Source;

/// The long numbers that are left as digits, as `defer` describes.
#[derive(Default)]
pub(crate) struct Deferral<'a> {
    /// Whether the caller can take digits.
    pub(crate) wanted: bool,
    /// The offset of the statement whose numbers may be left.
    pub(super) statement: Option<usize>,
    /// The numbers that have stand-ins, in the order of the text.
    pub(crate) numbers: Vec<&'a str>,
    /// Whether two values have been compared since.
    pub(super) compared: bool,
}

pub(crate) struct Evaluator<'a> {
    pub(crate) source: &'a Source<'a>,
    pub(crate) arithmetic: Arithmetic,
    pub(super) context: &'a Context,
    pub(super) goal: Goal,
    /// The field that the caller gave with the text.
    pub(super) given: Option<&'a Base>,
    /// Whether the caller stated that field for this text, so that it may fill in what a print omits.
    pub(crate) stated: bool,
    /// The field whose generator a free variable may stand for, here.
    pub(super) ambient: Base,
    pub(super) bindings: HashMap<&'a str, Rc<Value<'a>>>,
    /// The fields that statements have defined, with the names that hold them.
    pub(super) declared: Vec<(Option<&'a str>, Outcome<'a, Base>)>,
    /// The number fields that have been proved irreducible.
    pub(super) proved: Vec<Base>,
    /// The variable that each field has taken for its generator.
    pub(super) adopted: Vec<(Base, Symbol)>,
    pub(super) numbers: Converted<'a>,
    pub(crate) deferral: Deferral<'a>,
    /// Whether a system's print is being read, in which names are not the script's variables.
    pub(super) printed: bool,
    /// Whether an equation is being read, in which letters may run together.
    pub(super) in_equation: bool,
    /// Where a polynomial was first made from a list, and so got the variable x unasked.
    pub(super) anonymous: Option<&'a str>,
    /// The variables, each as it first stood in the text.
    symbols: Vec<&'a str>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        source: &'a Source<'a>,
        goal: Goal,
        given: Option<&'a Base>,
        context: &'a Context,
    ) -> Self {
        Self {
            source,
            arithmetic: Arithmetic::for_text(source.text()),
            context,
            goal,
            given,
            stated: true,
            ambient: given.cloned().unwrap_or_default(),
            bindings: HashMap::new(),
            declared: Vec::new(),
            proved: Vec::new(),
            adopted: Vec::new(),
            numbers: Converted::default(),
            deferral: Deferral::default(),
            printed: false,
            in_equation: false,
            anonymous: None,
            symbols: Vec::new(),
        }
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.source.dialect
    }

    pub(crate) fn formulas<'b>(&'b mut self, base: &'b Base) -> Formulas<'b> {
        Formulas {
            arithmetic: &mut self.arithmetic,
            base,
        }
    }

    pub(super) fn lookup(&self, name: &str) -> Option<&Rc<Value<'a>>> {
        if self.printed || self.bindings.is_empty() {
            return None;
        }
        self.bindings.get(name)
    }

    /// The variable called `name`.
    pub(super) fn symbol(&mut self, name: &'a str) -> Outcome<'a, Symbol> {
        if let Some(symbol) = self.existing_symbol(name) {
            return Ok(symbol);
        }
        if self.symbols.len() + 1 == Symbol::LIMIT {
            let message = format!(
                "the input is past the limit of {} variables",
                Symbol::LIMIT - 1
            );
            return Err(Fault::new(name, Error::limit(message)));
        }
        self.symbols.push(name);
        Ok(Symbol(self.symbols.len() as u32))
    }

    /// That variable as a value.
    pub(super) fn variable(&mut self, name: &'a str) -> Outcome<'a, Value<'a>> {
        Ok(terms::monomial(Monomial::power(Some(self.symbol(name)?), 1)).into())
    }

    pub(super) fn existing_symbol(&self, name: &str) -> Option<Symbol> {
        let index = self.symbols.iter().position(|&known| known == name)?;
        Some(Symbol(index as u32 + 1))
    }

    pub(crate) fn name_of(&self, symbol: Symbol) -> &'a str {
        self.symbols[symbol.0 as usize - 1]
    }

    /// Where `symbol` stands within `text`, or else the start of `text`.
    pub(super) fn place_of(&self, symbol: Symbol, text: &'a str) -> &'a str {
        let name = self.name_of(symbol);
        crate::syntax::scan::names(text)
            .find(|&found| found == name)
            .unwrap_or(text)
    }

    /// Whether `symbol` is the x that a polynomial from a list was given.
    pub(crate) fn is_anonymous(&self, symbol: Symbol) -> bool {
        self.anonymous.is_some() && self.name_of(symbol) == "x"
    }

    /// Runs `work` with `base` as the field that free variables may generate.
    pub(super) fn over<T>(&mut self, base: &Base, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.ambient, base.clone());
        let result = work(self);
        self.ambient = outer;
        result
    }
}
