//! Number fields, with the names that their generator goes by in text.

use std::fmt;
use std::sync::LazyLock;

use endring_core::{Context, Error, Result};
use endring_nf::{FieldElement, NumberField};
use malachite::{Natural, Rational};

use crate::algebra::base::Base;
use crate::algebra::named::{FieldLabel, labelled_naming};
use crate::algebra::terms;
use crate::eval::Goal;
use crate::eval::evaluator::Evaluator;
use crate::print::rational_sum;
use crate::syntax::source::Source;

/// A number field and the name of its generator: all that is needed to read its elements.
///
/// ```
/// use endring_text::{Context, Field};
///
/// let field = Field::parse("a^2 + 1", &Context::new())?;
/// assert_eq!(field.print(&field.element("1/a")?), "-a");
/// let curve = field.curve("y^2 = x^3 + ax + 1")?;
/// assert_eq!(curve.a_invariants(), field.curve("[a, 1]")?.a_invariants());
/// # Ok::<(), endring_text::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Field {
    /// Never a finite field.
    pub(crate) base: Base,
}

impl Field {
    /// The field Q.
    pub fn rationals() -> Self {
        Self {
            base: Base::default(),
        }
    }

    /// Reads a field from its defining polynomial, as a system describes or constructs it, or from
    /// the LMFDB's label of a quadratic field.
    ///
    /// # Errors
    /// Malformed text, a reducible polynomial and a finite field are invalid.
    pub fn parse(text: &str, context: &Context) -> Result<Self> {
        let base = parse_base(text, None, context)?;
        match base.finite_field() {
            Some(_) => Err(Error::invalid("this is a finite field, not a number field")),
            None => Ok(Self { base }),
        }
    }

    /// The field itself.
    pub fn number_field(&self) -> &NumberField {
        static RATIONALS: LazyLock<NumberField> = LazyLock::new(NumberField::rationals);
        self.base.number_field().unwrap_or(&RATIONALS)
    }

    /// The name to print the generator by.
    pub fn variable(&self) -> &str {
        self.base.variable()
    }

    /// Reads an element: an expression in the generator, or its coefficients on the power basis.
    ///
    /// # Errors
    /// Malformed text, another variable and division by zero are invalid.
    pub fn element(&self, text: &str) -> Result<FieldElement> {
        Ok(self
            .number_field()
            .element(&read_element(text, &self.base)?))
    }

    /// Reads the equation y² + h(x) y = f(x) of a hyperelliptic curve, and gives the ascending
    /// coefficients of h and of f.
    ///
    /// ```
    /// let field = endring_text::Field::rationals();
    /// let [h, f] = field.hyperelliptic("y^2 + (x^3 + 1)y = x^2 + x")?;
    /// assert_eq!((h.len(), f.len()), (4, 3));
    /// # Ok::<(), endring_text::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`element`](Self::element). An equation of another shape is invalid.
    pub fn hyperelliptic(&self, text: &str) -> Result<[Vec<FieldElement>; 2]> {
        let (source, context) = (Source::new(text)?, Context::new());
        let parts = Evaluator::new(&source, Goal::Equation, Some(&self.base), &context)
            .read_hyperelliptic(&self.base)?;
        Ok(parts.map(|part| {
            part.iter()
                .map(|c| self.number_field().element(c))
                .collect()
        }))
    }

    /// `element` as a polynomial in [`variable`](Self::variable), such as `1/2*a - 3`.
    pub fn print(&self, element: &FieldElement) -> String {
        rational_sum(&element.coefficients(), self.variable())
    }
}

/// Prints `Q`, or such as `Q[a]/(a^2 + 1)`.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.base.is_rationals() {
            return f.write_str("Q");
        }
        let (variable, polynomial) = (self.variable(), self.number_field().polynomial());
        write!(f, "Q[{variable}]/({})", rational_sum(polynomial, variable))
    }
}

/// The coefficients on the power basis of the element of `base` that `text` gives.
pub(crate) fn read_element(text: &str, base: &Base) -> Result<Vec<Rational>> {
    let (source, context) = (Source::new(text)?, Context::new());
    Evaluator::new(&source, Goal::Element, Some(base), &context).read(|evaluator, value, at| {
        Evaluator::check_commas(at)?;
        Ok(terms::ascending(evaluator.coerce(base, value, at)?.terms))
    })
}

/// The field of a `prime` that the caller gave, which is only checked to be a modulus.
pub(crate) fn prime_field(prime: &Natural) -> Result<Base> {
    match *prime < 2u32 {
        true => Err(Error::invalid(format!("{prime} is not a prime"))),
        false => Ok(Base::prime_field(prime.clone())),
    }
}

/// The field that `text` gives. With a `prime`, a polynomial is taken modulo that.
pub(crate) fn parse_base(text: &str, prime: Option<&Natural>, context: &Context) -> Result<Base> {
    if let Some(label) = FieldLabel::parse(text) {
        if prime.is_some() {
            return Err(Error::invalid(
                "a label names a number field, but a prime is given too",
            ));
        }
        return label
            .polynomial()?
            .map_or(Ok(Base::default()), |polynomial| {
                labelled(&polynomial, context)
            });
    }
    let ground = prime.cloned().map(Base::prime_field).unwrap_or_default();
    let source = Source::new(text)?;
    Evaluator::new(&source, Goal::Field, None, context)
        .read(|evaluator, value, at| evaluator.field_of(value, &ground, at))
}

fn labelled(polynomial: &[Rational], context: &Context) -> Result<Base> {
    let field = NumberField::new(polynomial, context)?;
    Ok(Base::number(field, labelled_naming(polynomial)))
}
