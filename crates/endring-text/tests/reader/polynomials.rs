use endring_core::{Context, ErrorKind};
use endring_text::{
    Direction, Format, Printer, ReadOptions, decode, parse_integer, parse_polynomial,
    read_polynomial,
};
use malachite::{Integer, Natural};

use crate::{assert_refused, encodings};

/// H_-23.
const CUBIC: [i64; 4] = [12771880859375, -5151296875, 3491750, 1];
const PLAIN: &str = "x^3 + 3491750*x^2 - 5151296875*x + 12771880859375";

#[track_caller]
fn assert_reads(text: &str, expected: &[i64]) {
    let read = parse_polynomial(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(read.coefficients_asc(), expected, "{text:?}");
}

#[test]
fn sessions_and_scripts() {
    for template in [
        "@",
        "? polclass(-23)\ntime = 2 ms.\n%1 = @\n? ",
        "(09:30) gp > H = @\n%2 = @\n(09:31) gp >",
        "\\\\ from polclass\nH = @; \\\\ degree 3\n/* end */",
        "sage: R.<x> = ZZ[]\nsage: H = hilbert_class_polynomial(-23); H\n@\nsage:",
        "sage: x = polygen(ZZ)\nsage: H = @\nsage: H",
        "R.<x> = PolynomialRing(QQ)\n# H_D\nH = @",
        "> P<x> := PolynomialRing(Integers());\n> HilbertClassPolynomial(-23);\n@\nTime: 0.010",
        "P<x> := PolynomialRing(Integers()); // the ring\nH := @;\nH;",
        "julia> R, x = polynomial_ring(ZZ, :x);\n\njulia> hilbert_class_polynomial(-23, R)\n@",
        "In[1]:= MinimalPolynomial[j, x]\n\nOut[1]= @ (* exact *)",
        "from sympy import *\nx = symbols('x')\nPoly(@, x, domain='ZZ')",
        ">>> print(H)\n@\n>>>",
        "H := @:",
        "H := @          (2)",
        "$$H_{-23}(x) = @.$$",
        "D = -23\n@ = 0",
        "\\[ @, \\]",
        "\"@\"",
        "```gp\n@\n```",
        "\x1b[33m@\x1b[0m",
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            assert_reads(
                &template.replace('@', PLAIN).replace('\n', line_end),
                &CUBIC,
            );
        }
    }
}

#[test]
fn notations() {
    for text in [
        "$.1^3 + 3491750*$.1^2 -\n    5151296875*$.1 + 127718\\\n    80859375",
        "x^3 + 3491750*x^2 - 51512\n96875*x + 12771880859375",
        "12771880859375 - 5151296875 x + 3491750 x^2 + x^3",
        "-5151296875*t_1 + t_1**3 + 12771880859375 + 3491750*t_1**2",
        "x^3 + 3491750x^2 + (-5151296875)x + 12_771_880_859_375",
        "X³ + 3\u{2009}491\u{2009}750·X² − 5151296875\u{a0}X + 12771880859375",
        "\\begin{align*} H(\\xi) &= \\xi^{3} + 3\\,491\\,750 \\, \\xi^{2} \\\\ &\\quad \
         - 5151296875\\cdot\\xi + 5^{9} \\cdot 11^3 \\cdot 17^3 % a cube\n\\end{align*}",
        "((x + 3491750)x - 5151296875)x + \\frac{2 \\times 12771880859375}{2}",
        "x^3 + 6983500//2*x^2 - 5151296875*x + 12771880859375",
        "           3            2\n     H := x  + 3491750 x  - 5151296875 x + 12771880859375",
        "                                                 2    3\n\
         Out[1]= 12771880859375 - 5151296875 x + 3491750 x  + x",
        "[1, 3491750, -5151296875, 12771880859375]~",
        "{12771880859375, -5151296875, 3491750, 1}",
        "(1, 3491750, -5151296875, 12771880859375,)",
        "1;3491750;-5151296875;12771880859375",
        "1\t3491750\t-5151296875\t12771880859375",
        "[1 3491750 -5151296875 12771880859375]",
        "12771880859375\n-5151296875\n3491750\n1\n",
        "4  12771880859375 -5151296875 3491750 1",
        "4  12771880859375 -51512\n96875 3491750 1",
        "array([1, 3491750, -5151296875, 12771880859375])",
        "ZZRingElem[12771880859375, -5151296875, 3491750, 1]",
        "12771880859375 - 5151296875 #1 + 3491750 #1^2 + #1^3 &",
        "Pol([1, 3491750, -5151296875, 12771880859375], 'y)",
        "Polrev(Vecrev([1, 3491750, -5151296875, 12771880859375]))",
        "ZZ['x']([12771880859375, -5151296875, 3491750, 1])",
        "Polynomial(Integers(), [ 12771880859375, -5151296875, 3491750, 1 ])",
        "{\"invariant\": \"j\",\n \"coefficients\": [\"12771880859375\", -5151296875, 3491750, 1]}",
    ] {
        assert_reads(text, &CUBIC);
    }
    assert_reads("(x - 1)^2 (x + 1)", &[1, -1, -1, 1]);
    assert_reads("0x^2 + x + x", &[0, 2]);
    assert_reads("-x^2^2 + 2^-1*2", &[1, 0, 0, 0, -1]);
    assert_reads("x - x", &[]);
    assert_reads("[1, 5, 1]", &[1, 5, 1]);
    assert_reads("2\n0\n1", &[2, 0, 1]);
}

#[test]
fn text_that_is_cut_off_or_ambiguous_is_refused_with_its_cause() {
    for (text, cause) in [
        (" \n# nothing\n", "empty"),
        (
            "x^2 + 191025*x - 1212[+++]",
            "line 1, column 22: the input is incomplete",
        ),
        (
            "x^2 +\r\n  1212...375",
            "line 2, column 7: the input is incomplete",
        ),
        ("x^9 + <<7>> + 1", "elided"),
        ("x^9 + \\cdots + 1", "elided"),
        ("x^2 + 191025*x -", "cut off"),
        ("x^2 + 191025*x - 12\\\n", "cut off"),
        ("[1, 191025, -1212", "cut off"),
        ("Poly(x**2 + 1", "cut off"),
        ("I=0\nD=-15\n-121287375*X^0 + \n191025*X^1", "cut off"),
        ("I=0\nD=-15\nP=101\n1*X^0 + \n1*X^1", "modulo"),
        ("Mod(1, 7)*x + Mod(2, 7)", "modulo"),
        ("Poly(x + 1, x, modulus=7)", "modulo"),
        ("{\"modulus\": \"7\", \"coefficients\": [2, 1]}", "modulo"),
        ("3 7  1 2 1", "modulo"),
        ("4  12771880859375 -5151296875", "cut off"),
        ("3 5 7 1", "ambiguous"),
        ("[1, 5, 7, 1]", "direction"),
        ("[2, 5, 7]", "direction"),
        ("x^2 + 1\nx^3 + 2", "line 2, column 1: ambiguous"),
        ("x^2 + 191025*x - 121287375\nx^3 + 2", "ambiguous"),
        ("x^2 + 191025*x - 121287375\nx + 3375", "ambiguous"),
        ("1,191025,-121287375\n1,3375,5", "ambiguous"),
        (
            "%1 = x + 1\n%2 = x + 2",
            "line 2, column 6: ambiguous input: a second value",
        ),
        ("x^2 + 191 025", "operator"),
        ("h(-71)", "operator"),
        ("x^2 + 191,025x", "column 10: unexpected comma"),
        ("poly1d([1, 191025, -121287375])", "unknown function"),
        (
            "x^2 \\\\ é\n + é + y",
            "line 2, column 4: there is more than one variable",
        ),
        ("x^2 + 1.91025e5*x", "floating"),
        ("x + 1e5", "floating"),
        ("1\n1.21287E+08", "floating"),
        ("x + 1/2", "not an integer"),
        ("x + 1/x", "not a polynomial"),
        ("x + 1/(2 - 2)", "zero"),
        ("x^(1/2)", "exponent"),
        ("polclass(-23)", "unknown function"),
        ("? H", "commands"),
        ("polynomials", "neither a polynomial nor a file"),
    ] {
        assert_refused(text, parse_polynomial(text), ErrorKind::Invalid, cause);
    }
}

#[test]
fn limits_refuse_before_the_work() {
    for (text, cause) in [
        ("x^99999999999 + 1".to_owned(), "degree"),
        ("x^1000000 * x".to_owned(), "degree"),
        ("(x + 1)^1000001".to_owned(), "degree"),
        ("0,".repeat(1_000_001) + "1", "degree"),
        ("x + 9^9^9^9".to_owned(), "too large"),
        ("(x + 9^9999)^9999".to_owned(), "too large"),
        ("(".repeat(100_000), "nesting"),
        ("1^".repeat(100_000) + "1", "nesting"),
    ] {
        assert_refused(&text, parse_polynomial(&text), ErrorKind::Limit, cause);
    }
    let small = Context::new().with_memory_budget(10);
    let result = read_polynomial(PLAIN, &ReadOptions::default(), &small);
    assert_refused(PLAIN, result, ErrorKind::Limit, "memory");
}

#[test]
fn options_and_headers() {
    let read = |text, options| read_polynomial(text, &options, &Context::new()).unwrap();
    let descending = ReadOptions::default().with_direction(Direction::Descending);
    assert_eq!(
        read("[1, 5, 7, 1]", descending)
            .polynomial
            .coefficients_asc(),
        [1, 7, 5, 1]
    );
    for name in ["j", "gamma2", "weber", "w3w13", "a71"] {
        let printer = Printer::new(Format::Classpoly)
            .with_discriminant(-7)
            .with_invariant(name);
        let text = printer.polynomial(&[-1, 1].map(Integer::from)).unwrap();
        let found = read_polynomial(&text, &ReadOptions::default(), &Context::new()).unwrap();
        assert_eq!(found.invariant.as_deref(), Some(name));
    }
}

#[test]
fn integers() {
    let prime = (Natural::from(1u32) << 255u32) - Natural::from(19u32);
    let hexadecimal = format!("0x{prime:x}");
    for text in ["2^255-19", "q = 2**255 − 19;", "2²⁵⁵ - 19", &hexadecimal] {
        assert_eq!(parse_integer(text).unwrap(), prime, "{text}");
    }
    assert_eq!(parse_integer("-3*(5+2)^2/7").unwrap(), -21);
    for text in [
        "0b1100101",
        "0b110_0101",
        "0o145",
        "(1 << 7) - 27",
        "0b1 + (25 << 2)",
    ] {
        assert_eq!(parse_integer(text).unwrap(), 101, "{text}");
    }
    for (text, cause) in [
        ("1<<7 - 1", "add brackets"),
        ("1 << 3*2", "add brackets"),
        ("7/2", "integer"),
        ("12a", "not a number"),
        ("1 2", "operator"),
    ] {
        assert_refused(text, parse_integer(text), ErrorKind::Invalid, cause);
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "x − 𝑥 + é\r\n";
    for bytes in encodings(text) {
        assert_eq!(decode(bytes).unwrap(), text);
    }
    for (bytes, cause) in [
        (&b"x +\n\xe9"[..], "line 2: the text is not UTF-8"),
        (b"\xff\xfex\0+", "cut off"),
        (b"\x1f\x8b\x08", "gzip"),
    ] {
        assert_refused("", decode(bytes.to_vec()), ErrorKind::Invalid, cause);
    }
}

#[test]
fn printed_forms() {
    let values = [0, -1, 5, 0, -1].map(Integer::from);
    let modular = |format| {
        Printer::new(format)
            .with_modulus(7u32.into())
            .with_discriminant(-23)
    };
    let printed = |format| modular(format).polynomial(&values[1..3]).unwrap();
    assert_eq!(
        Printer::default().polynomial(&values).unwrap(),
        "-x^4 + 5*x^2 - x"
    );
    assert_eq!(printed(Format::Gp), "Polrev([-1, 5]) * Mod(1, 7)");
    assert_eq!(printed(Format::Sage), "PolynomialRing(GF(7), 'x')([-1, 5])");
    assert_eq!(
        printed(Format::Magma),
        "PolynomialRing(Integers(7))![-1, 5]"
    );
    assert_eq!(
        printed(Format::Classpoly),
        "I=0\nD=-23\nP=7\n-1*X^0 + \n5*X^1"
    );
    let rows = [values[..3].to_vec(), values[2..].to_vec()];
    assert_eq!(
        Printer::default().bivariate(&rows).unwrap(),
        "-x*y^2 + 5*x + 5*y^2 - y"
    );
}
