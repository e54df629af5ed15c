//! The arguments of one call, as the library's types.

use std::str::FromStr;

use endring::{
    Context, Discriminant, EllipticCurve, Error, FieldElement, FiniteCurve, Integer, Natural,
    NumberField, Prime, Rational, Result,
};

use crate::data::Data;
use crate::pool::Pool;

/// A type that an argument can have.
pub(crate) trait Argument<'a>: Sized {
    fn read(data: &'a Data) -> Result<Self>;
}

fn expected<T>(what: &str) -> Result<T> {
    Err(Error::invalid(format!("expected {what}")))
}

impl<'a> Argument<'a> for &'a Data {
    fn read(data: &'a Data) -> Result<Self> {
        Ok(data)
    }
}

impl Argument<'_> for bool {
    fn read(data: &Data) -> Result<Self> {
        let Data::Bool(flag) = data else {
            return expected("True or False");
        };
        Ok(*flag)
    }
}

impl<'a> Argument<'a> for &'a str {
    fn read(data: &'a Data) -> Result<Self> {
        let Data::Text(text) = data else {
            return expected("a string");
        };
        Ok(text)
    }
}

impl Argument<'_> for Integer {
    fn read(data: &Data) -> Result<Self> {
        let Data::Integer(integer) = data else {
            return expected("an integer");
        };
        Ok(integer.clone())
    }
}

impl Argument<'_> for Rational {
    fn read(data: &Data) -> Result<Self> {
        match data {
            Data::Fraction(fraction) => Ok(Self::clone(fraction)),
            _ => Integer::read(data).map(Self::from),
        }
    }
}

impl Argument<'_> for Natural {
    fn read(data: &Data) -> Result<Self> {
        Self::try_from(Integer::read(data)?)
            .or_else(|_| expected("an integer that is not negative"))
    }
}

macro_rules! words {
    ($($kind:ty),*) => {$(
        impl Argument<'_> for $kind {
            fn read(data: &Data) -> Result<Self> {
                let too_large = |_| Error::limit(format!("it is past the limit of 2^{}", Self::BITS));
                Self::try_from(&Natural::read(data)?).map_err(too_large)
            }
        }
    )*};
}
words!(u32, u64, usize);

impl Argument<'_> for Discriminant {
    fn read(data: &Data) -> Result<Self> {
        Self::from_input(&Integer::read(data)?)
    }
}

impl<'a, T: Argument<'a>> Argument<'a> for Vec<T> {
    fn read(data: &'a Data) -> Result<Self> {
        let Data::List(items) = data else {
            return expected("a list");
        };
        items.iter().map(T::read).collect()
    }
}

/// The arguments of a call, with what it runs under.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    arguments: &'a Data,
    pub(crate) pool: &'a Pool,
    pub(crate) context: &'a Context,
}

impl<'a> Call<'a> {
    pub(crate) fn new(arguments: &'a Data, pool: &'a Pool, context: &'a Context) -> Self {
        Self {
            arguments,
            pool,
            context,
        }
    }

    /// The same call, with a map among its arguments in their place.
    pub(crate) fn within(self, arguments: &'a Data) -> Self {
        Self { arguments, ..self }
    }

    pub(crate) fn optional<T: Argument<'a>>(self, name: &str) -> Result<Option<T>> {
        let Data::Map(entries) = self.arguments else {
            return expected("keywords");
        };
        let value = entries.iter().find(|(key, _)| key == name);
        let named = |error: Error| Error::new(error.kind(), format!("{name}: {error}"));
        value
            .map(|(_, value)| T::read(value).map_err(named))
            .transpose()
    }

    pub(crate) fn get<T: Argument<'a>>(self, name: &str) -> Result<T> {
        self.optional(name)?
            .map_or_else(|| expected(&format!("a value for {name}")), Ok)
    }

    /// A method, or another choice that has a name.
    pub(crate) fn named<T: FromStr<Err = Error>>(self, name: &str) -> Result<T> {
        self.get::<&str>(name)?.parse()
    }

    /// `options`, changed by `with` if the argument is given.
    pub(crate) fn set<O, T: Argument<'a>>(
        self,
        options: O,
        name: &str,
        with: impl FnOnce(O, T) -> O,
    ) -> Result<O> {
        Ok(match self.optional(name)? {
            Some(value) => with(options, value),
            None => options,
        })
    }

    pub(crate) fn is_finite(self) -> Result<bool> {
        Ok(self.optional::<&Data>("prime")?.is_some())
    }

    pub(crate) fn number_field(self) -> Result<NumberField> {
        if self.is_finite()? {
            return Err(Error::invalid(
                "this takes a number field, not a finite field",
            ));
        }
        let polynomial = self.optional("polynomial")?;
        self.pool.field(
            polynomial.unwrap_or_else(|| vec![0.into(), 1.into()]),
            self.context,
        )
    }

    pub(crate) fn prime(self) -> Result<Prime> {
        Prime::new_with(self.get::<Integer>("prime")?, self.context)
    }

    pub(crate) fn elements(self, name: &str, field: &NumberField) -> Result<Vec<FieldElement>> {
        let lists: Vec<Vec<Rational>> = self.get(name)?;
        Ok(lists.iter().map(|x| field.element(x)).collect())
    }

    fn each_curve<T, const N: usize>(self, read: impl Fn(Self) -> Result<T>) -> Result<[T; N]> {
        let curves = self.get::<Vec<&Data>>("curves")?.into_iter();
        let curves: Vec<T> = curves
            .map(|curve| read(self.within(curve)))
            .collect::<Result<_>>()?;
        curves
            .try_into()
            .or_else(|_| expected(&format!("{N} curves")))
    }

    pub(crate) fn curves<const N: usize>(self) -> Result<[EllipticCurve; N]> {
        let field = self.number_field()?;
        self.each_curve(|curve| match &curve.elements("invariants", &field)?[..] {
            [j] => Ok(EllipticCurve::from_j(j.clone())),
            invariants => EllipticCurve::new(invariants),
        })
    }

    pub(crate) fn finite_curves<const N: usize>(self) -> Result<[FiniteCurve; N]> {
        if !self.is_finite()? {
            return Err(Error::invalid(
                "this takes a curve over a finite field (see prime=)",
            ));
        }
        let prime: Integer = self.get("prime")?;
        let modulus: Option<Vec<Integer>> = self.optional("polynomial")?;
        let fields = &self.pool.finite_fields;
        let field = fields.field(&prime, modulus.as_deref(), self.context)?;
        self.each_curve(|given| {
            let lists: Vec<Vec<Integer>> = given.get("invariants")?;
            let invariants: Vec<_> = lists.iter().map(|x| field.reduce(x)).collect();
            let curve = match &invariants[..] {
                [j] => FiniteCurve::from_j_over(&field, j)?,
                invariants => FiniteCurve::over(&field, invariants)?,
            };
            given.set(curve, "order", FiniteCurve::with_order)
        })
    }
}
