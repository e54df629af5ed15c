//! Polynomials whose long coefficients are converted from decimal only when they are asked for.

use endring_core::internal::parallel;
use endring_core::{Context, Result};
use endring_crt::internal::{decimal, integer_mod};
use malachite::Integer;
use malachite::base::polynomial::Polynomial;
use malachite::integer_polynomial::IntegerPolynomial;

use crate::eval::Goal;
use crate::eval::defer::Deferred;
use crate::eval::evaluator::Evaluator;
use crate::polynomial::{Found, ReadOptions, check_memory, find_polynomial};
use crate::residue::DecimalModulus;
use crate::syntax::literal;
use crate::syntax::source::Source;

/// The converted coefficients that one thread reduces at a time.
const TASK_COEFFICIENTS: usize = 64;

/// An integer polynomial that has been read, but whose long coefficients may still be digits.
///
/// Converting them is nearly all the work of [`read_polynomial`](crate::read_polynomial), and a
/// residue needs only one pass over them. They are left if the text ends in a plain sum of
/// monomials or a plain list. That changes the time taken, and no result or error.
///
/// ```
/// use endring_text::{Context, LazyPolynomial, ReadOptions};
///
/// let text = format!("H = x^2 + 5*x - 1{}", "0".repeat(10_000));
/// let h = LazyPolynomial::read(text, &ReadOptions::default(), &Context::new())?;
/// assert_eq!(h.degree(), 2);
/// assert_eq!(h.coefficient(1), 5);
/// assert_eq!(h.residues(9), [8, 5, 1]);
/// assert_eq!(h.into_polynomial().coefficients_asc().len(), 3);
/// # Ok::<(), endring_text::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LazyPolynomial {
    /// The ascending coefficients without the deferred numbers. The last is whole, and not zero.
    converted: Vec<Integer>,
    /// By ascending degree, and at most one for each.
    deferred: Vec<Deferred>,
    /// The text that has their digits.
    text: String,
    invariant: Option<String>,
}

impl LazyPolynomial {
    /// Reads `text` as [`read_polynomial`](crate::read_polynomial) does.
    ///
    /// # Errors
    /// Those of `read_polynomial`.
    pub fn read(text: String, options: &ReadOptions, context: &Context) -> Result<Self> {
        check_memory(&text, context)?;
        let _phase = context.phase("reading", 1);
        let source = Source::new(&text)?;
        let (found, deferred) = find_deferring(&source, options, context)?;
        let (converted, invariant) = (found.coefficients, found.invariant);
        let copy = source.into_copy();
        let mut read = Self {
            converted,
            text: match deferred.is_empty() {
                true => String::new(),
                false => copy.unwrap_or(text),
            },
            deferred,
            invariant,
        };
        // Short terms may cancel a long one, so only its value tells the degree.
        while let Some(top) = read.converted.len().checked_sub(1) {
            read.converted[top] = read.coefficient(top);
            read.deferred.pop_if(|number| number.degree == top);
            if read.converted[top] != 0 {
                break;
            }
            read.converted.pop();
        }
        Ok(read)
    }

    /// The name of the class invariant, if a header or a JSON key gave one.
    pub fn invariant(&self) -> Option<&str> {
        self.invariant.as_deref()
    }

    /// The degree, which is 0 for any constant.
    pub fn degree(&self) -> usize {
        self.converted.len().saturating_sub(1)
    }

    /// The coefficient of x^`degree`, which is converted anew at each call.
    pub fn coefficient(&self, degree: usize) -> Integer {
        let mut coefficient = self.converted.get(degree).cloned().unwrap_or_default();
        if let Ok(index) = self.deferred.binary_search_by_key(&degree, |n| n.degree) {
            let number = &self.deferred[index];
            let size = decimal::parse(&literal::digits(self.spelling(number)));
            coefficient += Integer::from_sign_and_abs(!number.negative, size);
        }
        coefficient
    }

    /// The ascending coefficients in [0, `modulus`), found on all threads. There is one for each
    /// power up to the degree, even if the last is 0, and none for the zero polynomial.
    ///
    /// # Panics
    /// If `modulus` is 0.
    pub fn residues(&self, modulus: u64) -> Vec<u64> {
        let table = DecimalModulus::new(modulus);
        let reduce = |(degree, converted): (usize, &Integer)| {
            let residue = integer_mod(converted, modulus);
            let Ok(index) = self.deferred.binary_search_by_key(&degree, |n| n.degree) else {
                return residue;
            };
            let number = &self.deferred[index];
            let size = table.reduce(&literal::digits(self.spelling(number)));
            let term = if number.negative {
                modulus - size
            } else {
                size
            };
            ((u128::from(residue) + u128::from(term)) % u128::from(modulus)) as u64
        };
        parallel::map(self.converted.iter().enumerate(), TASK_COEFFICIENTS, reduce)
    }

    /// The whole polynomial, converted on all threads.
    pub fn into_polynomial(mut self) -> IntegerPolynomial {
        let numbers: Vec<_> = self.deferred.iter().map(|n| self.spelling(n)).collect();
        let sizes = literal::values(&numbers);
        for (number, size) in self.deferred.iter().zip(sizes) {
            self.converted[number.degree] += Integer::from_sign_and_abs(!number.negative, size);
        }
        IntegerPolynomial::from_coefficients_asc(self.converted)
    }

    fn spelling(&self, number: &Deferred) -> &str {
        &self.text[number.digits.clone()]
    }
}

/// The polynomial of `source` without some of its long numbers, and those.
fn find_deferring<'a>(
    source: &'a Source<'a>,
    options: &ReadOptions,
    context: &'a Context,
) -> Result<(Found<'a>, Vec<Deferred>)> {
    let mut evaluator = Evaluator::new(source, Goal::Polynomial, None, context);
    evaluator.deferral.wanted = true;
    let found = find_polynomial(&mut evaluator, options);
    if evaluator.deferral.numbers.is_empty() {
        return Ok((found?, Vec::new()));
    }
    if let Ok(mut found) = found
        && let Some(deferred) = evaluator.withdraw_stand_ins(&mut found.coefficients, found.at)
    {
        return Ok((found, deferred));
    }
    evaluator = Evaluator::new(source, Goal::Polynomial, None, context);
    Ok((find_polynomial(&mut evaluator, options)?, Vec::new()))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use malachite::base::num::arithmetic::traits::Pow;

    use super::*;
    use crate::{Direction, Format, Printer, read_polynomial};

    /// `template` with a long number for each of `@` and `&`.
    fn filled(template: &str) -> String {
        let [first, second] = [7, 11].map(|base| Integer::from(base).pow(5200).to_string());
        template.replace('@', &first).replace('&', &second)
    }

    /// Asserts that both ways of reading agree, and gives how many numbers were left as digits.
    #[track_caller]
    fn deferred_with(text: &str, options: &ReadOptions) -> usize {
        let context = Context::new();
        let lazy = LazyPolynomial::read(text.to_owned(), options, &context);
        let eager = read_polynomial(text, options, &context);
        assert_eq!(lazy.as_ref().err(), eager.as_ref().err(), "{text:.80}");
        let (Ok(lazy), Ok(eager)) = (lazy, eager) else {
            return 0;
        };
        let whole = eager.polynomial.coefficients_asc();
        assert_eq!(lazy.invariant(), eager.invariant.as_deref(), "{text:.80}");
        assert_eq!(lazy.degree(), whole.len().saturating_sub(1), "{text:.80}");
        let singly = (0..whole.len()).map(|k| lazy.coefficient(k)).collect_vec();
        assert!(singly == whole, "{text:.80}");
        assert_eq!(lazy.coefficient(whole.len()), 0);
        for modulus in [1, 7, 1_870_577, u64::MAX] {
            let expected = whole.iter().map(|c| integer_mod(c, modulus)).collect_vec();
            assert_eq!(lazy.residues(modulus), expected, "{text:.80}");
        }
        let count = lazy.deferred.len();
        assert!(lazy.into_polynomial() == eager.polynomial, "{text:.80}");
        count
    }

    #[track_caller]
    fn deferred(text: &str) -> usize {
        deferred_with(text, &ReadOptions::default())
    }

    #[test]
    fn plain_sums_and_lists_keep_their_digits() {
        for template in [
            "x^3 + @*x^2 - &\n",
            "x^3 + @*x^2 - & + 1",
            "x^3 + @*x^2 - 5*x^2 + &*x - 0xff",
            "-& + @ t + t^2",
            "x^2 - - @*x^{1} + &",
            "H = x^2 + @*x - &;\r\n",
            "H(x) := x**2 + @*x - &",
            "? polclass(-23)\n%1 = x^2 + @*x - &\n? ",
            "R.<t> = ZZ[]\nH = t^2 + @*t - &",
            "P<x> := PolynomialRing(Integers()); H := P![@, -&, 1];",
            "I=5\nD=-7\n-@*X^0 + \n&*X^1 + \n1*X^2\n",
            "[1, -@, 0, &]",
            "@, -&, 1",
            "c = [@, -&, 1]",
            "Pol([0, 1, @, -&])",
            "@\n-&\n1\n",
            "3  @ -& 1",
            r#"{"invariant":"j","coefficients":["@","-&","1"],"proof":"unconditional"}"#,
        ] {
            assert_eq!(deferred(&filled(template)), 2, "{template}");
        }
        let descending = ReadOptions::default().with_direction(Direction::Descending);
        assert_eq!(deferred_with(&filled("[1, @, &, 1]"), &descending), 2);
    }

    #[test]
    fn what_is_printed_keeps_its_digits_even_if_wrapped() {
        // Enough digits for the conversion in vectors, and numbers that Sage needs as strings.
        let powers = (0..25u64).map(|k| Integer::from(-7).pow(5400 - 101 * k));
        let coefficients = powers.chain([Integer::from(1)]).collect_vec();
        for format in [
            Format::Plain,
            Format::Gp,
            Format::Sage,
            Format::Magma,
            Format::Classpoly,
        ] {
            let printer = Printer::new(format).with_discriminant(-3);
            let text = printer.polynomial(&coefficients).unwrap();
            assert_eq!(deferred(&text), 25, "{format}");
        }
        let text = Printer::default().polynomial(&coefficients).unwrap();
        for end in ["\n", "\r\n", "\\\n    "] {
            let mut lines = text.as_bytes().chunks(79).map(String::from_utf8_lossy);
            assert_eq!(deferred(&lines.join(end)), 25, "{end:?}");
        }
    }

    #[test]
    fn numbers_that_are_computed_with_or_compared_are_converted() {
        for template in [
            "x^2 + 2*@*x - &",
            "x^2 + @/7*x - &",
            "x^2 + @^2*x - &",
            "(x + @)*(x - &)",
            "x^2 + @ + &",
            "x^2 + @ - @ + &*x",
            "x^2 + 0@*x + &",
            "x^2 + 0x@ + &*x",
            "[1, 2*@, &]",
            "[1, @, @, 1]",
            "t = 2*x; H = t^2 + @*t + &",
            "t = 3; H = x + @*t",
            "H = x^2 + @*x + &; H = 2*H",
            "H = x^2 + @*x + &; H = subst(H, x, x + 1)",
            "a = @; H = x^2 + a*x + &",
            "H = x + 2^832; c = [@, 1]",
            "H = x; G = x + 2^832; H = x + @",
            "? H = x + 2^832\n%1 = x + @",
            "? H = x + @\n%1 = x + @",
            "3  @\n12 -& 1",
        ] {
            assert_eq!(deferred(&filled(template)), 0, "{template}");
        }
    }

    #[test]
    fn refusals_are_the_same() {
        for template in [
            "x^2 + @*x + &*y",
            "x^2 + @*x + & +",
            "x^2 + @*x + &\nx^3 + @",
            "[1, @, &, 1]",
            "[@, &]",
            "4  @ & 1",
            "I=0\nD=-7\n@*X^0 + \n&*X^1",
            "I=0\nD=-7\nP=101\n@*X^0 + \n1*X^1",
            "R.<x> = GF(7)[]; H = x^2 + @*x + &",
            "PolynomialRing(GF(7), 'x')([@, &, 1])",
            r#"{"modulus":"7","coefficients":["@","&","1"]}"#,
        ] {
            let text = filled(template);
            assert!(crate::parse_polynomial(&text).is_err(), "{template}");
            deferred(&text);
        }
    }

    #[test]
    fn the_degree_is_that_of_the_sum() {
        // 10^199 is long, and its predecessor is not.
        let (long, short) = (format!("1{}", "0".repeat(199)), "9".repeat(199));
        let text = format!("{long}*x^2 - {short}*x^2 - x^2 + x + @");
        assert_eq!(deferred(&filled(&text)), 1);
        assert_eq!(deferred(&filled("@*x + &")), 1);
        assert_eq!(deferred("0"), 0);
    }
}
