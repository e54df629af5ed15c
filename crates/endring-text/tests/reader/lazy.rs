//! Reading that leaves long numbers as digits, against reading that converts them.

use endring_core::Context;
use endring_crt::internal::integer_mod;
use endring_text::{
    Direction, Format, LazyPolynomial, Printer, ReadOptions, parse_polynomial, read_polynomial,
};
use itertools::Itertools;
use malachite::Integer;
use malachite::base::num::arithmetic::traits::Pow;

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
    let count = lazy.deferred_count();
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
        assert!(parse_polynomial(&text).is_err(), "{template}");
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
