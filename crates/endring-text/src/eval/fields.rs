//! The known functions that make fields.

use endring_core::{Error, Setting};
use endring_nf::NumberField;
use malachite::base::num::arithmetic::traits::CheckedSqrt;
use malachite::{Integer, Natural, Rational};

use super::call::{Call, Function, Made};
use super::evaluator::Evaluator;
use super::expression::mismatch;
use super::value::Value;
use crate::algebra::arithmetic::{Element, residue};
use crate::algebra::base::{Base, Finite, Naming};
use crate::algebra::named::{self, FieldLabel, MAX_FINITE_DEGREE, labelled_naming};
use crate::algebra::terms::{self, Monomial, Symbol};
use crate::syntax::dialect::Dialect;
use crate::syntax::fault::{Fault, Outcome, Placed};
use crate::syntax::scan::excerpt;

/// The LMFDB and Sage write a field polynomial in x, and elements in one of the others.
const GENERATORS_FOR_X: [&str; 6] = ["x", "a", "alpha", "α", "phi", "φ"];
/// Rings that are not read, and so must not be taken for a field that the caller gave.
const OTHER_RINGS: [&str; 12] = [
    "RR", "CC", "AA", "SR", "QQbar", "RDF", "CDF", "Qp", "Zp", "R", "C", "Qbar",
];

impl<'a> Evaluator<'a> {
    pub(super) fn field_function(name: &str) -> Option<Function<'a>> {
        Some(match name {
            "Rationals" | "RationalField" | "rational_field" | "IntegerRing" | "Integers"
            | "Zmod" | "IntegerModRing" | "ResidueClassRing" => Self::residue_ring,
            "GF" | "FiniteField" | "GaloisField" | "finite_field" | "ffinit" | "ffgen" => {
                Self::finite_field
            }
            "NumberField" | "number_field" | "nfinit" | "bnfinit" | "extension" | "quotient"
            | "quo" => Self::field_of_polynomial,
            "QuadraticField" | "quadratic_field" | "CyclotomicField" | "cyclotomic_field"
            | "quadgen" => Self::field_of_number,
            "field label" => Self::field_of_label,
            "number field of degree" => Self::field_of_degree,
            "PolynomialRing" | "PolynomialAlgebra" | "polynomial_ring" | "polygen" | "polygens" => {
                Self::make_ring
            }
            "var" | "symbols" | "Symbol" => Self::declare_variables,
            "gen" | "gens" | "objgen" => Self::generator,
            _ => return None,
        })
    }

    pub(super) fn makes_a_field(name: &str) -> bool {
        Self::field_function(name).is_some()
    }

    /// The field that `value` stands for, where a field is expected.
    pub(crate) fn base_of(&mut self, value: Value<'a>, at: &'a str) -> Outcome<'a, Base> {
        match value {
            Value::Field(base) => Ok(base),
            Value::Element(element) => match self
                .lone_variable(&element)
                .map(|symbol| self.name_of(symbol))
            {
                Some("Q" | "Z" | "Rationals" | "Integers") => Ok(Base::default()),
                Some(name) => self.undefined_field(name),
                None if element.base.is_rationals() && !terms::has_variable(&element.terms) => self
                    .size(Value::Element(element), at)
                    .map(Base::prime_field),
                None => Err(mismatch("a field", &Value::Element(element), at)),
            },
            other => Err(mismatch("a number field or a finite field", &other, at)),
        }
    }

    /// A name such as K that the text does not define stands for the caller's field.
    pub(super) fn undefined_field(&self, name: &'a str) -> Outcome<'a, Base> {
        if OTHER_RINGS.contains(&name) {
            let message =
                format!("the field {name} is not supported; give a number field or a finite field");
            return Err(Fault::invalid(name, message));
        }
        let open = self.declared.is_empty() && name.chars().count() <= 2;
        self.given.filter(|given| open && !given.is_rationals()).cloned().ok_or_else(|| {
            let error = Error::invalid(format!("the text does not define the field {}, and no number field or prime is given for it", excerpt(name)));
            Fault::new(name, error.with_setting(Setting::Field).with_setting(Setting::Prime))
        })
    }

    /// The number field of `coefficients`, which is proved irreducible once.
    pub(crate) fn number_field(
        &mut self,
        coefficients: &[Rational],
        naming: Naming,
        at: &'a str,
    ) -> Outcome<'a, Base> {
        let mut fields = self
            .proved
            .iter()
            .chain(self.given)
            .filter_map(Base::number_field);
        if let Some(field) = fields.find(|field| field.polynomial() == coefficients) {
            return Ok(Base::number(field.clone(), naming));
        }
        let base = Base::number(NumberField::new(coefficients, self.context).at(at)?, naming);
        self.proved.push(base.clone());
        Ok(base)
    }

    /// The square root of `number` that is positive or has a positive imaginary part.
    pub(super) fn radical(&mut self, number: &Rational, at: &'a str) -> Outcome<'a, Element> {
        if let Some(root) = Some(number)
            .filter(|n| **n >= 0u32)
            .and_then(|n| n.checked_sqrt())
        {
            return Ok(terms::constant(root).into());
        }
        let product = number.numerator_ref() * number.denominator_ref();
        let (core, root, _) =
            named::without_squares(&Integer::from_sign_and_abs(*number > 0u32, product));
        let base =
            self.number_field(&[(-core).into(), 0.into(), 1.into()], Naming::default(), at)?;
        let scale = Rational::from_naturals(root, number.denominator_ref().clone());
        Ok(Element {
            base: base
                .number_field()
                .cloned()
                .map(Base::radical)
                .unwrap_or_default(),
            terms: terms::from_ascending([0.into(), scale], None),
        })
    }

    /// The field Q(`element`), for a square root.
    pub(super) fn adjoin(&mut self, element: Element, at: &'a str) -> Outcome<'a, Base> {
        let element = self.resolve(element, &Base::default(), &[], at)?;
        let terms = self
            .arithmetic
            .reduce(&element.base, element.terms)
            .at(at)?;
        // Its generator must be the field's, or a name for it would mean something else.
        let generator = terms == terms::monomial(Monomial::power(None, 1));
        let unnamed = self.dialect() == Dialect::Plain
            && terms::has_generator(&terms)
            && !terms::has_variable(&terms);
        if element.base.is_radical() && (generator || unnamed) {
            return Ok(element.base);
        }
        Err(Fault::invalid(
            at,
            "this field is not understood; give it by its polynomial",
        ))
    }

    /// The names of a generator that is called `name`, or else goes by the polynomial's `variable`.
    pub(crate) fn naming(
        &self,
        name: Option<&str>,
        variable: Option<Symbol>,
        coefficients: &[Rational],
    ) -> Naming {
        let mut naming = match (name, variable.map(|symbol| self.name_of(symbol))) {
            (Some(""), _) | (None, Some("$.1")) => return Naming::any(),
            (Some(name), _) => return Naming::declared(name),
            (None, Some("x")) => Naming::usual(&GENERATORS_FOR_X),
            (None, Some(name)) => return Naming::usual(&[name]),
            (None, None) => Naming::usual(&["a"]),
        };
        if variable.is_some_and(|symbol| self.is_anonymous(symbol)) {
            naming.names.swap(0, 1);
        }
        naming
            .names
            .extend((coefficients == [1, 0, 1]).then(|| "i".to_owned()));
        naming
    }

    /// The field that a root of `polynomial` generates over `ground`.
    pub(crate) fn extension(
        &mut self,
        ground: &Base,
        polynomial: Element,
        name: Option<&str>,
        at: &'a str,
    ) -> Outcome<'a, Base> {
        let base = ground.join(&polynomial.base).at(at)?;
        if !base.is_prime_field() {
            let message =
                "this is a relative field; give an absolute field, defined by one polynomial";
            return Err(Fault::invalid(at, message));
        }
        let terms = self.arithmetic.embed(polynomial, &base).at(at)?;
        let (coefficients, variable) = self.univariate(
            Element {
                base: base.clone(),
                terms,
            },
            at,
        )?;
        let naming = self.naming(name, variable, &coefficients);
        let Some(Finite { prime, .. }) = base.finite_field() else {
            return self.number_field(&coefficients, naming, at);
        };
        let [_, .., lead] = &coefficients[..] else {
            return Err(Fault::invalid(
                at,
                "the field polynomial is constant modulo the prime",
            ));
        };
        let modulus: Result<_, _> = coefficients
            .iter()
            .map(|c| residue(&(c / lead), prime))
            .collect();
        let field = Finite {
            prime: prime.clone(),
            degree: checked_degree(coefficients.len() - 1, at)?,
            modulus: Some(modulus.at(at)?),
        };
        Ok(Base::finite(field, naming))
    }

    /// The field of `prime`^`degree` elements. It has a polynomial only if the caller gave one.
    pub(super) fn by_size(
        &self,
        prime: Natural,
        degree: usize,
        name: Option<&str>,
        at: &'a str,
    ) -> Outcome<'a, Base> {
        if degree == 1 {
            return Ok(Base::prime_field(prime));
        }
        let given = self
            .given
            .and_then(Base::finite_field)
            .filter(|f| self.stated && f.prime == prime && f.degree == degree);
        let field = Finite {
            prime,
            degree: checked_degree(degree, at)?,
            modulus: given.and_then(|field| field.modulus.clone()),
        };
        let naming = match name {
            Some("") => Naming::any(),
            Some(name) => Naming::declared(name),
            None => Naming::usual(&["a", "z", &format!("z{degree}"), "$.1"]),
        };
        Ok(Base::finite(field, naming))
    }

    pub(super) fn degree(&mut self, value: Value<'a>, at: &'a str) -> Outcome<'a, usize> {
        let degree = self.integer(value, at)?;
        if degree <= 0 {
            return Err(Fault::invalid(at, "the degree of a field must be positive"));
        }
        checked_degree(usize::try_from(&degree).unwrap_or(usize::MAX), at)
    }

    /// Takes the name of a generator from a keyword, or from the last argument after the first `kept`.
    fn take_name(&self, call: &mut Call<'a>, kept: usize) -> Option<&'a str> {
        if let Some(name) = call.keyword(&["name", "names", "var"]) {
            return match &name {
                Value::List(list) => list.entries.first().and_then(|entry| self.name_in(entry)),
                _ => self.name_in(&name),
            };
        }
        let index =
            (kept..call.values.len()).find(|&index| self.name_in(&call.values[index]).is_some())?;
        self.name_in(&call.values.remove(index))
    }

    fn residue_ring(&mut self, call: &mut Call<'a>) -> Made<'a> {
        Ok(Some(Value::Field(match &mut call.values[..] {
            [] => Base::default(),
            [size] => Base::prime_field(self.size(size.take(), call.at)?),
            _ => return Ok(None),
        })))
    }

    fn finite_field(&mut self, call: &mut Call<'a>) -> Made<'a> {
        let (at, name) = (call.at, self.take_name(call, 1));
        let mut modulus = call.keyword(&["modulus"]);
        if let [Value::List(pair)] = &call.values[..] {
            call.values = pair.entries.clone();
        }
        if self.dialect() == Dialect::Sage
            && modulus.is_none()
            && name.is_some()
            && call.values.len() == 2
        {
            modulus = call.values.pop();
        }
        let base = match &mut call.values[..] {
            [Value::Field(base)] if call.name == "ffgen" && base.finite_field().is_some() => {
                match name {
                    Some(name) => base.renamed(Naming::declared(name)),
                    None => base.clone(),
                }
            }
            [Value::Element(polynomial)] if polynomial.base.finite_field().is_some() => {
                self.extension(&Base::default(), std::mem::take(polynomial), name, at)?
            }
            [size, times @ ..] if times.len() <= 1 => {
                let (prime, mut degree) = named::prime_power(self.size(size.take(), at)?).at(at)?;
                if let [times] = times {
                    degree *= self.degree(times.take(), at)?;
                }
                let polynomial = match modulus {
                    Some(Value::List(list)) => Some(self.anonymous_polynomial(list, at)?),
                    Some(Value::Element(polynomial)) => Some(polynomial),
                    // A string names the way in which Sage chooses the polynomial.
                    None | Some(Value::Text(_)) => None,
                    Some(_) => return Ok(None),
                };
                let base = match polynomial {
                    Some(polynomial) => {
                        self.extension(&Base::prime_field(prime), polynomial, name, at)?
                    }
                    None => self.by_size(prime, degree, name, at)?,
                };
                if base.degree() != degree {
                    return Err(Fault::invalid(
                        at,
                        "the degree of the modulus does not fit the size of the field",
                    ));
                }
                base
            }
            _ => return Ok(None),
        };
        let field = Value::Field(base.clone());
        Ok(Some(match call.name == "ffgen" && !base.is_prime_field() {
            true => self.generators(&field, at)?.remove(0),
            false => field,
        }))
    }

    fn field_of_polynomial(&mut self, call: &mut Call<'a>) -> Made<'a> {
        let (at, gp) = (call.at, call.name.ends_with("nfinit"));
        let relative = matches!(call.name, "extension" | "quotient" | "quo");
        let name = if gp {
            None
        } else {
            self.take_name(call, 1 + usize::from(relative))
        };
        let (ground, polynomial) = match &mut call.values[..] {
            [field @ Value::Field(_), ..] if gp => return Ok(Some(field.take())),
            // These flags make GP choose another polynomial.
            [_, flag] if call.name == "nfinit" && self.integer(flag.clone(), at)? > 1 => {
                return Ok(None);
            }
            [Value::Element(polynomial), _] if gp => (Base::default(), polynomial),
            [Value::Element(polynomial)] if !relative => (Base::default(), polynomial),
            [
                Value::Field(ground) | Value::Polynomials(ground, _),
                Value::Element(polynomial),
            ] if relative => (ground.clone(), polynomial),
            _ => return Ok(None),
        };
        let polynomial = std::mem::take(polynomial);
        if let Some(field) = ground
            .finite_field()
            .filter(|_| call.name == "extension" && !terms::has_variable(&polynomial.terms))
        {
            let degree = field.degree * self.degree(Value::Element(polynomial), at)?;
            return self
                .by_size(field.prime.clone(), degree, name, at)
                .map(|base| Some(Value::Field(base)));
        }
        let base = self.extension(&ground, polynomial, name, at)?;
        let integral = |field: &NumberField| {
            field.polynomial().last().is_some_and(|lead| *lead == 1u32)
                && field
                    .polynomial()
                    .iter()
                    .all(|c| *c.denominator_ref() == 1u32)
        };
        if gp && !base.number_field().is_some_and(integral) {
            return Err(Fault::invalid(
                at,
                "GP changes a field polynomial that is not monic and integral; give one that is",
            ));
        }
        Ok(Some(Value::Field(base)))
    }

    fn field_of_number(&mut self, call: &mut Call<'a>) -> Made<'a> {
        let (at, name) = (call.at, self.take_name(call, 1));
        let [number] = &mut call.values[..] else {
            return Ok(None);
        };
        let number = self.rational(number.take(), at)?;
        let integer = Integer::try_from(&number).ok();
        let (coefficients, usual) = match (call.name, integer) {
            ("CyclotomicField" | "cyclotomic_field", Some(order)) => {
                (named::cyclotomic(&order).at(at)?, format!("zeta{order}"))
            }
            ("quadgen", Some(d)) if let Some(polynomial) = named::quadratic(&d) => {
                (polynomial, "w".to_owned())
            }
            // Magma takes the root of the squarefree part.
            ("QuadraticField", Some(d)) if self.dialect() == Dialect::Magma && d != 0 => {
                match named::without_squares(&d) {
                    (core, _, true) => (vec![(-core).into(), 0.into(), 1.into()], "a".to_owned()),
                    _ => return Ok(None),
                }
            }
            ("QuadraticField" | "quadratic_field", _) => {
                (vec![-number, 0.into(), 1.into()], "a".to_owned())
            }
            _ => return Ok(None),
        };
        let naming = name.map_or_else(
            || Naming::usual(&[&usual]),
            |name| self.naming(Some(name), None, &[]),
        );
        let field = Value::Field(self.number_field(&coefficients, naming, at)?);
        Ok(Some(if call.name == "quadgen" {
            self.generators(&field, at)?.remove(0)
        } else {
            field
        }))
    }

    fn field_of_label(&mut self, call: &mut Call<'a>) -> Made<'a> {
        let Some(label) = self.name_in(&call.values[0]).and_then(FieldLabel::parse) else {
            return Ok(None);
        };
        Ok(Some(Value::Field(match label.polynomial().at(call.at)? {
            Some(polynomial) => {
                self.number_field(&polynomial, labelled_naming(&polynomial), call.at)?
            }
            None => Base::default(),
        })))
    }

    /// Oscar prints only the degree of a number field, so the caller must give the field.
    fn field_of_degree(&mut self, call: &mut Call<'a>) -> Made<'a> {
        let degree = self.degree(call.values[0].take(), call.at)?;
        match self
            .given
            .filter(|base| self.stated && base.number_field().is_some() && base.degree() == degree)
        {
            Some(base) => Ok(Some(Value::Field(base.renamed(Naming::any())))),
            None => {
                let error = Error::invalid(
                    "this gives only the degree of the field; give its polynomial too",
                );
                Err(Fault::new(call.at, error.with_setting(Setting::Field)))
            }
        }
    }
}

fn checked_degree(degree: usize, at: &str) -> Outcome<'_, usize> {
    match degree <= MAX_FINITE_DEGREE {
        true => Ok(degree),
        false => Err(Fault::new(
            at,
            Error::limit(format!(
                "the degree of the field is past the limit of {MAX_FINITE_DEGREE}"
            )),
        )),
    }
}
