//! What the columns of a record say about the field. Each one that could change it is used or refused.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use endring_core::{Context, Error, Result, Setting};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{CheckedSqrt, DivMod};

use crate::algebra::base::{Base, Finite, Naming};
use crate::algebra::named::{FieldLabel, MAX_FINITE_DEGREE, prime_power};
use crate::batch::Row;
use crate::field::{parse_base, prime_field};
use crate::polynomial::parse_integer;

/// A reader remembers this many fields, and then starts afresh.
const REMEMBERED_FIELDS: usize = 4096;
/// A field counts once more for each time that its text is this long.
const FIELD_BYTES: usize = 4096;
/// Beside a prime, a column `n` or `e` up to this may be the field's degree.
const PLAUSIBLE_DEGREE: u32 = 64;

/// The field that was given with all records, and those of the records so far.
#[derive(Debug, Default)]
pub(super) struct Fields {
    pub(super) given: Option<Base>,
    text: Option<String>,
    prime: Option<Natural>,
    /// The fields by their text, each proved irreducible once, and their total weight.
    known: RwLock<(HashMap<String, Base>, usize)>,
}

impl Fields {
    pub(super) fn new(
        text: Option<&str>,
        prime: Option<&Natural>,
        context: &Context,
    ) -> Result<Self> {
        let ground = prime.map(prime_field).transpose()?;
        Ok(Self {
            given: match text {
                Some(text) => Some(parse_base(text, prime, context)?),
                None => ground,
            },
            text: text.map(str::to_owned),
            prime: prime.cloned(),
            known: RwLock::default(),
        })
    }

    pub(super) fn with_base(given: Option<Base>) -> Self {
        let prime = given
            .as_ref()
            .and_then(Base::finite_field)
            .map(|field| field.prime.clone());
        Self {
            given,
            prime,
            ..Self::default()
        }
    }

    /// The field of `row`, or else the one that was given.
    pub(super) fn of(&self, row: &Row, context: &Context) -> Result<Option<Base>> {
        if !row.says_more_of_field() {
            return match row.get("field") {
                Some(text) => self.parse(text, self.prime.as_ref(), context).map(Some),
                None => Ok(self.given.clone()),
            };
        }
        let (own_prime, size_degree) = characteristic(row)?;
        let prime = own_prime.as_ref().or(self.prime.as_ref());
        let label = row
            .field_label()
            .map(|text| {
                FieldLabel::parse(text)
                    .map(|label| (text, label))
                    .ok_or_else(|| {
                        Error::invalid(format!("`{text}` is not the label of a number field"))
                    })
            })
            .transpose()?;
        let degree = match row.field_degree(prime.is_some()) {
            Some(text) => {
                let degree =
                    usize::try_from(&parse_integer(text).map_err(|error| error.at("degree"))?).ok();
                Some(
                    degree
                        .filter(|n| (1..=MAX_FINITE_DEGREE).contains(n))
                        .ok_or_else(|| {
                            Error::invalid(format!("`{text}` is not the degree of a field"))
                        })?,
                )
            }
            None => size_degree,
        };
        let base = match (row.get("field"), &label, &self.text) {
            (Some(text), ..) => Some(self.parse(text, prime, context)?),
            (None, Some((text, label)), own) if label.degree <= 2 || own.is_none() => {
                Some(self.parse(text, prime, context)?)
            }
            (None, _, Some(text)) if own_prime.is_some() => Some(self.parse(text, prime, context)?),
            (None, _, None)
                if self
                    .given
                    .as_ref()
                    .is_none_or(|given| given.is_prime_field()) =>
            {
                match prime {
                    Some(prime) => {
                        let field = Finite {
                            prime: prime.clone(),
                            degree: degree.unwrap_or(1),
                            modulus: None,
                        };
                        Some(Base::finite(field, Naming::any()))
                    }
                    None => self.given.clone(),
                }
            }
            _ if own_prime.is_some() && own_prime != self.prime => {
                return Err(crate::eval::two_fields());
            }
            _ => self.given.clone(),
        };
        let found = base.as_ref().map_or(1, Base::degree);
        if let Some(column) = row.hint_of_field().filter(|_| base.is_none()) {
            let message = format!(
                "the column `{column}` shows that there is a field, but no column gives its polynomial"
            );
            return Err(Error::invalid(message).with_setting(Setting::Field));
        }
        if let Some(degree) = [degree, size_degree]
            .into_iter()
            .flatten()
            .find(|&degree| degree != found)
        {
            let message = format!(
                "the record says that the field has degree {degree}, but the field that is given has degree {found}; give its polynomial"
            );
            return Err(Error::invalid(message).with_setting(Setting::Field));
        }
        if let (Some((text, label)), Some(base)) = (&label, &base)
            && !self.fits(text, label, base)?
        {
            return Err(Error::invalid(format!(
                "the field's polynomial does not fit the label {text}"
            )));
        }
        let small = |key: &&str| {
            row.get(key)
                .and_then(|text| text.parse().ok())
                .is_some_and(|n: u32| (2..=PLAUSIBLE_DEGREE).contains(&n))
        };
        if let Some(key) = ["n", "e", "m", "ext"]
            .into_iter()
            .find(small)
            .filter(|_| prime.is_some() && found == 1)
        {
            return Err(Error::invalid(format!(
                "the column `{key}` may be the degree of the field; name it `degree` if it is, or else rename it"
            )));
        }
        Ok(base)
    }

    /// Whether the degree and the discriminant of `base` allow it to have `label`.
    fn fits(&self, text: &str, label: &FieldLabel, base: &Base) -> Result<bool> {
        let Some(field) = base
            .number_field()
            .filter(|_| label.degree == base.degree())
        else {
            return Ok(base.is_rationals() && label.degree == 1);
        };
        let key = format!("label {text}");
        if self
            .remembered(&key)
            .is_some_and(|known| known.is_identical(base))
        {
            return Ok(true);
        }
        let size = label.discriminant.unsigned_abs_ref();
        let fits = *size != 0u32 && {
            let (index_squared, remainder) = field.different().numerator_norm()?.div_mod(size);
            let real = |p: &[malachite::Rational]| {
                &p[1] * &p[1] > &p[0] * &p[2] * malachite::Rational::from(4)
            };
            let sign = label.degree != 2 || real(field.polynomial()) == (label.discriminant > 0);
            remainder == 0u32 && index_squared.checked_sqrt().is_some() && sign
        };
        if fits {
            self.remember(key, base);
        }
        Ok(fits)
    }

    fn parse(&self, text: &str, prime: Option<&Natural>, context: &Context) -> Result<Base> {
        let parse = || parse_base(text, prime, context).map_err(|error| error.at("field"));
        // A finite field is not proved to be one here, so there is nothing to save.
        if prime.is_some() {
            return parse();
        }
        self.remembered(text).map_or_else(
            || parse().inspect(|base| self.remember(text.to_owned(), base)),
            Ok,
        )
    }

    fn remembered(&self, key: &str) -> Option<Base> {
        self.known
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .get(key)
            .cloned()
    }

    fn remember(&self, key: String, base: &Base) {
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        if known.1 >= REMEMBERED_FIELDS {
            *known = Default::default();
        }
        known.1 += 1 + key.len() / FIELD_BYTES;
        known.0.insert(key, base.clone());
    }
}

/// The prime of `row`, and the degree that the field's size implies.
fn characteristic(row: &Row) -> Result<(Option<Natural>, Option<usize>)> {
    let read = |key: &str| {
        let Some(text) = row.get(key) else {
            return Ok(None);
        };
        let number = parse_integer(text).map_err(|error| error.at(key))?;
        match Natural::try_from(number) {
            Ok(zero) if zero == 0u32 => Ok(None),
            Ok(number) if number > 1u32 => Ok(Some(number)),
            _ => Err(Error::invalid(format!(
                "{key}: `{text}` is not a prime or a power of one"
            ))),
        }
    };
    match (read("prime")?, read("size")?.map(prime_power).transpose()?) {
        (Some(prime), Some((own, _))) if prime != own => Err(Error::invalid(
            "the column `q` is not a power of the prime; if it is not the field's size, rename it",
        )),
        (_, Some((prime, degree))) => Ok((Some(prime), Some(degree))),
        (prime, None) => Ok((prime, None)),
    }
}
