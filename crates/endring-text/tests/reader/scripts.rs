//! Scripts and sessions: what is evaluated, what is passed over, and what is refused.

use endring_text::{Context, CurveReader, Format, Natural, Printer, Result, parse_polynomial};

use crate::check_all;

fn reader(field: Option<&str>, prime: Option<u32>) -> CurveReader {
    CurveReader::new(field, prime.map(Natural::from).as_ref(), &Context::new()).unwrap()
}

fn read(text: &str) -> Result<String> {
    Ok(reader(None, None).curve(text, &Context::new())?.to_string())
}

const OVER_Q: &str = "[0, 0, 0, 1, 2] over Q";
const MOD_101: &str = "[0, 0, 0, 1, 2] over GF(101)";

#[test]
fn each_system_has_its_rule_for_the_base_field() {
    let over_k = "[0, 0, 0, 1, 2] over Q[a]/(a^2 + 3)";
    check_all(
        read,
        &[
            (
                "K.<a> = QuadraticField(-3); E = EllipticCurve(QQ, [1,2])",
                OVER_Q,
            ),
            (
                "K.<a> = QuadraticField(-3)\nE = EllipticCurve([1,2])",
                OVER_Q,
            ),
            (
                "K.<a> = QuadraticField(-3)\nK = QQ\nE = EllipticCurve(K, [1,2])",
                OVER_Q,
            ),
            (
                "K<a> := QuadraticField(-3); E := EllipticCurve([Rationals()|1,2]);",
                OVER_Q,
            ),
            ("K = nfinit(y^2+3); E = ellinit([1,2])", OVER_Q),
            (
                "K, a = quadratic_field(-3); E = elliptic_curve([1,2])",
                OVER_Q,
            ),
            (
                "K.<a> = QuadraticField(-3); L.<b> = QuadraticField(5); EllipticCurve(K, [1,2])",
                over_k,
            ),
            (
                "K.<a> = QuadraticField(-3); E = EllipticCurve([1 + 0*a, 2])",
                over_k,
            ),
            (
                "K = QuadraticField(-3, 'a'); E = EllipticCurve([1,2]).base_extend(K)",
                over_k,
            ),
            (
                "K<a> := QuadraticField(-12); E := BaseChange(EllipticCurve([1,2]), K);",
                over_k,
            ),
            (
                "K<a> := QuadraticField(-3); E := EllipticCurve([K!1, 2]);",
                over_k,
            ),
            (
                "K = bnfinit(a^2+3, 1); E = ellinit([1,2]); E = ellinit(E, K);",
                over_k,
            ),
            ("ellinit([1,2]*Mod(1,a^2+3))", over_k),
            (
                "Qx, x = QQ[\"x\"]; K, a = number_field(x^2+3, \"a\"); E = base_change(K, elliptic_curve([1,2]))",
                over_k,
            ),
            ("K.<a> = QuadraticField(-3)\n[1, 2]", over_k),
            (
                "K.<a> = QuadraticField(12); EllipticCurve([a, 0])",
                "[0, 0, 0, a, 0] over Q[a]/(a^2 - 12)",
            ),
            (
                "K = nfinit(t^3-2); ellinit([2/t, 1], K)",
                "[0, 0, 0, t^2, 1] over Q[t]/(t^3 - 2)",
            ),
            (
                "K := CyclotomicField(5); EllipticCurve([K.1^5, K.1]);",
                "[0, 0, 0, 1, zeta5] over Q[zeta5]/(zeta5^4 + zeta5^3 + zeta5^2 + zeta5 + 1)",
            ),
            (
                "w = quadgen(5); ellinit([w^2, 1])",
                "[0, 0, 0, w + 1, 1] over Q[w]/(w^2 - w - 1)",
            ),
            (
                "K.<a> = QuadraticField(5); EllipticCurve(Fp, [0,1])",
                "!does not define the field Fp",
            ),
            (
                "K.<a> = QuadraticField(5); EllipticCurve(QQbar, [0,1])",
                "!QQbar",
            ),
            (
                "K.<a> = QuadraticField(5); L.<b> = K.extension(x^2+3); EllipticCurve(L, [0,1])",
                "!relative",
            ),
            (
                "K.<a> = QuadraticField(5); R.<x> = K[]; L.<b> = NumberField(x^2+3); EllipticCurve(L, [0,1])",
                "!relative",
            ),
            (
                "K.<a> = QuadraticField(5); L.<b> = K.hilbert_class_field(); EllipticCurve(L, [0,1])",
                "!hilbert_class_field",
            ),
            (
                "K = nfinit(a^2+1); E = ellinit([a,1])",
                "!`a` is not a number",
            ),
            ("K = nfinit(2*a^2+1); E = ellinit([a,1], K)", "!monic"),
            (
                "K := QuadraticField(5); EllipticCurve([K | p, 1]);",
                "!unknown variable `p`",
            ),
            (
                "ellinit([Mod(a,a^2+1), Mod(b,b^2+1)])",
                "!two different fields",
            ),
            (
                "K.<a> = QuadraticField(5); L.<b> = QuadraticField(7)\n[1, 2]",
                "!several fields",
            ),
            ("ellinit([1,2], O(5^4))", "!p-adic"),
            (
                "Elliptic Curve defined by y^2 = x^3 + (1+O(5^20))*x + 2 over 5-adic Field with capped relative precision 20",
                "!5-adic",
            ),
        ],
    );
}

#[test]
fn prime_fields_as_people_type_them() {
    let texts = [
        "p = 101; E = EllipticCurve(GF(p), [1,2])",
        "p = next_prime(100)\nA, B = 1, 2\nF = FiniteField(p, proof=False)\nE = EllipticCurve([F(A), F(B)])\nE.order()",
        "p = (1 << 7) - 27; a = (p + 1) // 102; b = 103 % p\nE = EllipticCurve(Zmod(p), (a, b))",
        "sage: E = EllipticCurve([1,2]); E = E.change_ring(GF(101))",
        "sage: E = EllipticCurve([1,2])\nsage: Ep = E.reduction(101)\nsage: Ep.order()\n100",
        "p = 0x65\nR.<x,y> = GF(p)[]\nE = EllipticCurve(y^2 == x^3 + x + 2)",
        "p = nextprime(101); [a,b] = [1,2]; E = ellinit([a,b], p); ellcard(E)",
        "ellinit([1,2]*Mod(1,101))",
        "? p = 203\\2\n%1 = 101\n? E = ellinit([Mod(1,p),2]);\n? #ellgroup(E)\n%3 = 1",
        "p := 203 div 2; F := GF(p); E := EllipticCurve([F | 1, 103 mod p]); #E;",
        "> F := FiniteField(101);\n> E := EllipticCurve([F!1,\n>   F!2]);\n> E;\nElliptic Curve defined by y^2 = x^3 + x + 2 over GF(101)",
        "P<x> := PolynomialRing(GF(101)); E := EllipticCurve(x^3 + x + 2);",
        "julia> F = GF(101)\nPrime field of characteristic 101\n\njulia> a = 1\n1\n\njulia> E = elliptic_curve(F, [a, 2])\nElliptic curve\n  over prime field of characteristic 101\nwith equation\n  y^2 = x^3 + x + 2",
        "y^2 = x^3 + 1x + 2 (mod 101)",
        "y² ≡ x³ + x + 2 mod 101",
        "$E: y^2 = x^3 + x + 2 \\pmod{101}$",
        "$y^2 = x^3 + x + 2$ over $\\mathbb{F}_{101}$",
        "[1, 2] over Z/101Z",
        "p = 101, a = 1, b = 2",
        "p: 101\na: 1\nb: 2",
        "p = 101\ny^2 = x^3 + x + 2",
        "A = 1; B = 2; p = 101; y^2 = x^3 + Ax + B over F_p",
    ];
    check_all(read, &texts.map(|text| (text, MOD_101)));
}

#[test]
fn extensions_of_prime_fields() {
    let curve = "[0, 0, 0, i, 2*i + 1] over GF(7)[i]/(i^2 + 1)";
    check_all(
        read,
        &[
            (
                "F.<i> = GF(7^2, modulus=x^2+1); EllipticCurve([i, 1 - 2/i])",
                curve,
            ),
            (
                "F = GF(49, 'i', modulus=[1,0,1]); i = F.gen(); EllipticCurve(F, [i^5, [1,2]])",
                curve,
            ),
            (
                "R.<t> = GF(7)[]; F.<i> = GF(7).extension(t^2+8); EllipticCurve(F, [i, 2*i+1])",
                curve,
            ),
            ("i = ffgen(Mod(1,7)*(i^2+1)); ellinit([i, 2*i+1])", curve),
            ("ellinit([Mod(Mod(1,7)*i, i^2+1), 2*i+1])", curve),
            (
                "P<x> := PolynomialRing(GF(7)); F<i> := ext<GF(7) | x^2+1>; EllipticCurve([i, 2*i+1]);",
                curve,
            ),
            ("y^2 = x^3 + ix + (2i+1) over GF(7)[i]/(i^2+1)", curve),
            (
                r#"{"prime":"7","degree":2,"field":["1","0","1"],"a":["0","1"],"b":["1","2"]}"#,
                "[0, 0, 0, a, 2*a + 1] over GF(7)[a]/(a^2 + 1)",
            ),
            (
                "EllipticCurve(GF(419^2), [1,0])",
                "[0, 0, 0, 1, 0] over GF(419^2)",
            ),
            (
                "ellinit([1,0], ffgen(419^2))",
                "[0, 0, 0, 1, 0] over GF(419^2)",
            ),
            (
                "BaseChange(EllipticCurve([GF(419) | 1,0]), 2);",
                "[0, 0, 0, 1, 0] over GF(419^2)",
            ),
            (
                "Elliptic Curve defined by y^2 = x^3 + x over Finite Field in z2 of size 419^2",
                "[0, 0, 0, 1, 0] over GF(419^2)",
            ),
            (
                "F.<a> = GF(419^2); EllipticCurve([a, 0])",
                "!only by its size",
            ),
            (
                "Elliptic Curve defined by y^2 = x^3 + F.1^5*x over GF(7^2)",
                "!only by its size",
            ),
            (
                "Elliptic Curve defined by y^2 = x^3 + z2*x over Finite Field in z2 of size 419^2",
                "!only by its size",
            ),
            (
                "EllipticCurve(GF(7), [1,2]).change_ring(GF(11))",
                "!two different fields",
            ),
        ],
    );
    // From GP 2.15, over F_101[t]/(t^2 + 2).
    let print = "[0, 0, 0, t, 2, 0, 2*t, 8, 2, 53*t, 90, 27*t + 90, 61*t + 77, Vecsmall([4]), [t, [Vecsmall([703687441776640, 0, 84]), 0]], [0, 0, 0, 0]]";
    let over = |field: &str| {
        Ok(reader(Some(field), Some(101))
            .curve(print, &Context::new())?
            .to_string())
    };
    check_all(
        over,
        &[
            ("a^2 + 2", "[0, 0, 0, a, 2] over GF(101)[a]/(a^2 + 2)"),
            ("a^2 + 3", "!do not hold"),
        ],
    );
    check_all(read, &[(print, "!neither the prime")]);
    let [f, a, b] = [&[1u32, 0, 1][..], &[0, 1], &[1, 2]]
        .map(|c| c.iter().map(|&c| c.into()).collect::<Vec<_>>());
    for format in [Format::Plain, Format::Gp, Format::Sage, Format::Magma] {
        let text = Printer::new(format)
            .with_modulus(7u32.into())
            .finite_field_curve(&f, &a, &b)
            .unwrap();
        check_all(read, &[(&text, &curve.replace('i', "a"))]);
    }
}

#[test]
fn other_models() {
    check_all(
        read,
        &[
            ("EllipticCurve_from_c4c6(-48, -1728)", OVER_Q),
            ("ellinit([-I^2, 2])", OVER_Q),
            (
                "Qx, x = PolynomialRing(QQ, \"x\"); E = EllipticCurve([3//3, 4//2])",
                OVER_Q,
            ),
            ("EllipticCurve([1//2, 1])", "!ambiguous"),
            ("ellinit([-126], 7)", "j = 0 over GF(7)"),
            (
                "[√-3, 1] over 2.0.3.1",
                "[0, 0, 0, 2*a - 1, 1] over Q[a]/(a^2 - a + 1)",
            ),
            (
                "K = nfinit(y^2-5); ellinit([1, Mod(y, K.pol)])",
                "[0, 0, 0, 1, y] over Q[y]/(y^2 - 5)",
            ),
            ("y^2 = x^3 + x + 2 % 101", "!ambiguous"),
            ("c4 = -48\nc6 = -1728", OVER_Q),
            ("y^2 = x(x - 1)^2 + 2x^2 + 2", OVER_Q),
            (
                "ellinit([0,0,0,I,0])",
                "[0, 0, 0, a, 0] over Q[a]/(a^2 + 1)",
            ),
            ("[1/i, 0]", "[0, 0, 0, -a, 0] over Q[a]/(a^2 + 1)"),
            (
                "y^2 = x^3 + \\sqrt{20}x + √5",
                "[0, 0, 0, 2*a, a] over Q[a]/(a^2 - 5)",
            ),
            (
                "[1, 2] over Q(sqrt(-7))",
                "[0, 0, 0, 1, 2] over Q[a]/(a^2 + 7)",
            ),
            ("[sqrt(2), sqrt(3)]", "!two different fields"),
            (
                "x^2 + y^2 = 1 + 2*x^2*y^2 over GF(13)",
                "[0, 6, 0, 1, 0] over GF(13)",
            ),
            ("-x^2 + y^2 = 1 + 3x^2y^2", "[0, 4, 0, 16, 0] over Q"),
            ("3v^2 = u^3 + 6u^2 + u", "[0, 2, 0, 1/9, 0] over Q"),
            ("j = 1728 over GF(7)", "j = 6 over GF(7)"),
            // Sage's and Magma's curves with j = 5, and GP's.
            (
                "EllipticCurve(GF(101), j=5)",
                "[0, 0, 0, 90, 44] over GF(101)",
            ),
            (
                "EllipticCurveWithjInvariant(1729);",
                "[1, 0, 0, -36, -1] over Q",
            ),
            (
                "ellinit(ellfromj(5), 101)",
                "[0, 0, 0, 90, 57] over GF(101)",
            ),
            ("EllipticCurve(j=5)", "!which twist"),
            ("EllipticCurve(j=5).change_ring(GF(101))", "!which twist"),
            ("27a1", "!not looked up"),
            ("EllipticCurve('11.a3')", "!not looked up"),
        ],
    );
}

#[test]
fn a_generator_with_the_name_of_a_coordinate() {
    let sage = |equation: &str, name: &str| {
        read(&format!(
            "Elliptic Curve defined by {equation} over Number Field in {name} with defining polynomial x^2 - 5"
        ))
    };
    check_all(
        |equation| sage(equation, "x"),
        &[
            (
                "y^2 = x^3 + (-44*x-99)*x + (238*x+532)",
                "[0, 0, 0, -44*x - 99, 238*x + 532] over Q[x]/(x^2 - 5)",
            ),
            (
                "y^2 + x*x*y + x*y = x^3 + x*x^2 + x*x + 3*x",
                "[x, x, x, x, 3*x] over Q[x]/(x^2 - 5)",
            ),
            ("y^2 = x^3 + 3*x", "!ambiguous"),
        ],
    );
    check_all(
        |equation| sage(equation, "y"),
        &[(
            "y^2 + y*x*y + (2*y+1)*y = x^3 + (-y)*x^2 + 3*y",
            "[y, -y, 2*y + 1, 0, 3*y] over Q[y]/(y^2 - 5)",
        )],
    );
    check_all(
        read,
        &[(
            "Elliptic Curve defined by y^2 = x^3 + (x - 1)*x + 1 over Number Field with defining polynomial x^2 - 5 over the Rational Field",
            "[0, 0, 0, a - 1, 1] over Q[a]/(a^2 - 5)",
        )],
    );
}

#[test]
fn what_does_not_bear_on_the_curve_is_passed_over() {
    let texts = [
        "E = EllipticCurve([1,2])\nE.short_weierstrass_model()\nr = E.rank();\nE.lseries().dokchitser().derivative(1,r)/r.factorial()\n\
         E = EllipticCurve([1,2]); r = E.rank(); assert r == 0; print(\"sha; # (\" + str(r))\n\
         gens = [[1, 2], [3, 4]]\nGL(2,Integers(8)).subgroup(gens)\n[E.ap(p) for p in primes(5,20) if E.conductor().valuation(p)<2]",
        "\\\\ code\nE = ellinit([1,2])\n[lower,upper] = ellrank(E)\nG = E.gen \\\\ if available\nif(E.disc>0,2,1)*E.omega[1]\n\
         gr=ellglobalred(E); [[gr[4][i,1],gr[5][i][4]] | i<-[1..#gr[4][,1]]]\n[r,L1r] = ellanalyticrank(E); L1r/r!\n\\p 50\nSer(ellan(E,20),q)*q",
        "// code\nE := EllipticCurve([1,2]);\nWeierstrassModel(E);\n(Discriminant(E) gt 0 select 2 else 1) * RealPeriod(E);\n\
         Lr1 where r,Lr1 := AnalyticRank(E: Precision:=12);\n/* BSD */ tam := &*TamagawaNumbers(E); tor := #TorsionSubgroup(E);\n\
         assert r eq 0; print \"sha:\", Lr1 * tor^2;\nGens := [[1,2,3,4]];\nsub<GL(2,Integers(8))|Gens>;\nqExpansion(ModularForm(E), 20)\nModularDegree(E);",
        "using Oscar\nE = elliptic_curve([1,2])\nshort_weierstrass_model(E)\nprod(torsion_structure(E)[1])\n[(p,tamagawa_number(E,p)) for p in bad_primes(E)]",
        "def f(E):\n    E = E.quadratic_twist(5)\n    return E.rank()\n\nE = EllipticCurve([1,2])\nfor p in primes(9):\n    n = f(E) + E.ap(p)\n",
        "E := EllipticCurve([1,2]);\nfor p in [5..9] do\n  if p gt 6 then n := p; end if;\nend for;",
        "sage: E = EllipticCurve('112a2'); E\nElliptic Curve defined by y^2 = x^3 + x + 2 over Rational Field\nsage: E.discriminant()\n-1792\nsage: E.ainvs()\n(0, 0, 0, 1, 2)",
        "? E = ellinit([1,2]);\n? elltors(E)\n%2 = [4, [4], [[1, 2]]]\n? ellan(E, 9999)\n%3 = [1, 0, 0[+++]\n? ellap(E, 5)\n%4 = 2",
        "print('start')\nE = EllipticCurve([1,2])\nprint(f\"rank {E.rank()}\")\nprint(5)",
        "F = EllipticCurve([3,4]); E = EllipticCurve([1,2])\nE",
        "E = EllipticCurve([3,4]); huge = 9^9^9^9; a = 1; E = EllipticCurve([a,2]); a = 7",
    ];
    check_all(read, &texts.map(|text| (text, OVER_Q)));
}

#[test]
fn what_may_change_the_curve_is_refused_and_quoted() {
    check_all(
        read,
        &[
            (
                "E = EllipticCurve([1,2])\nE = E.quadratic_twist(5)",
                "!line 2, column 7: in `E = E.quadratic_twist(5)`",
            ),
            (
                "E = EllipticCurve([1,2])\nF = E.quadratic_twist(5)",
                "!quadratic_twist",
            ),
            (
                "E = EllipticCurve([1,2]); E.quadratic_twist(5)",
                "!quadratic_twist",
            ),
            ("E = EllipticCurve([1,2]); E = f(E); E.rank()", "!"),
            (
                "E = EllipticCurve([1,2]); F = EllipticCurve([3,4])",
                "!second value",
            ),
            (
                "E = EllipticCurve([1,2]); F = E.reduction(5); E.rank()",
                "!second value",
            ),
            (
                "E = EllipticCurve([1,2]); E2 = E.isogeny_class()[1]",
                "!isogeny_class",
            ),
            ("a = 1; a += 1; EllipticCurve([a,2])", "!may change `a`"),
            ("a = 1; a++; ellinit([a,2])", "!may change `a`"),
            ("a := 1; a +:= 1; EllipticCurve([a,2]);", "!may change `a`"),
            (
                "v = [1,2]; w = v; w[0] = 5; EllipticCurve(v)",
                "!may change `v`",
            ),
            (
                "v = [1,2]; v.reverse(); EllipticCurve(v)",
                "!may change `v`",
            ),
            (
                "v = [1,2]; reverse!(v); elliptic_curve(v)",
                "!may change `v`",
            ),
            (
                "v := [1,2]; Reverse(~v); EllipticCurve(v);",
                "!may change `v`",
            ),
            ("v = [1,2]; v[1] = 5; ellinit(v)", "!may change `v`"),
            (
                "p = 5\nwhile p < 100:\n    print(p)\n    p = next_prime(p)\nE = EllipticCurve(GF(p), [1,2])",
                "!may change `p`",
            ),
            (
                "a = 1\nif False:\n    a = 2\nE = EllipticCurve([a,2])",
                "!may change `a`",
            ),
            (
                "a = 1\nif False: b = 1; a = 2\nE = EllipticCurve([a,2])",
                "!may change `a`",
            ),
            (
                "sage: a = 1\nsage: for a in range(9):\n....:     pass\nsage: EllipticCurve([a,2])",
                "!may change `a`",
            ),
            ("a = 1; v = [a = 2, 3]; ellinit([a,2])", "!may change `a`"),
            ("a = 1; if(0, a = 2); ellinit([a,2])", "!may change `a`"),
            ("a = 1; issquare(9, &a); ellinit([a,2])", "!may change `a`"),
            (
                "f() = a = 3; b = 4\na = 1; f(); ellinit([a,2])",
                "!may change `a`",
            ),
            (
                "def f():\n    global a\n    a = 3\na = 1\nf()\nEllipticCurve([a,2])",
                "!may change `a`",
            ),
            (
                "a := 1; if false then b := 1; a := 2; end if; EllipticCurve([a,2]);",
                "!may change `a`",
            ),
            (
                "a = 1\nif false\n  b = 1\n  a = 2\nend\nelliptic_curve([a,2])",
                "!may change `a`",
            ),
            (
                "a = 1; load('more.sage'); EllipticCurve([a,2])",
                "!may change `a`",
            ),
            (
                "def GF(n): return QQ\nEllipticCurve(GF(7), [1,2])",
                "!`GF` is not followed",
            ),
            (
                "for p in [5, 7]:\n    E = EllipticCurve(GF(p), [1,2])",
                "!not followed",
            ),
            (
                "E = ellinit([1,2]); for(d=1,3, E = elltwist(E,5))",
                "!`for` is not followed",
            ),
            ("y^2 = x^3 + x + 2\nreduced at 101", "!"),
            ("f = x^2 + 1\n[1, 2]", "!nothing uses `f`"),
            ("p = (203) // 2\n[1, 2]", "!ambiguous"),
            ("k = 2; a = 7 // k\n[1, a]", "!ambiguous"),
            ("k = 2; a = 7//k; b = 1\n[b, a]", "!ambiguous"),
            ("den = 2\na = 7 // -den  # halved\n[1, a]", "!ambiguous"),
            ("den = 2\na = 7 // 2*den\n[1, a]", "!ambiguous"),
            ("a = 7 // gcd(4, 6)\n[1, a]", "!ambiguous"),
            ("a = 7 // 2 == 3\n[1, a]", "!ambiguous"),
            ("a = 2 // constant\n[1, a]", OVER_Q),
            ("a = 2 // a is the constant term\n[1, a]", OVER_Q),
            ("a = 2 // D = -7\n[1, a]", OVER_Q),
        ],
    );
}

#[test]
fn what_a_system_means_otherwise_is_not_misread() {
    check_all(
        read,
        &[
            ("EllipticCurve([0b1, 0o2])", OVER_Q),
            ("EllipticCurve([1, 1 << 2 - 1])", OVER_Q),
            ("ellinit([1, 1 << 2 - 1])", "!add brackets"),
            ("a = 2; elliptic_curve([1//2a, 2])", "!divisor"),
            ("a = 2; elliptic_curve([1//2*a, 2])", OVER_Q),
            (
                "a = 8; EllipticCurve([a.mod(7), 2])",
                "!unknown function `mod`",
            ),
            (
                "v = [1,2]; w = v; w[-1] = 5; EllipticCurve(v)",
                "!may change `v`",
            ),
        ],
    );
}

#[test]
fn a_polynomial_follows_its_name() {
    let read = |text: &str| Ok(parse_polynomial(text)?.to_string());
    check_all(
        read,
        &[
            ("f = x + 1; g = x - 1; H = f*g; poldisc(H)", "x^2-1"),
            ("? H = x^2 + 1;\n? H = subst(H, x, x+1);", "x^2+2*x+2"),
            (
                "c = [5, 7, 1]; R.<t> = ZZ[]; H = R(c)\nH.is_irreducible()",
                "x^2+7*x+5",
            ),
            ("sage: H = x^2 + 1\nsage: H = H.derivative(); H\n2*x", "2*x"),
            ("H = x", "x"),
            ("H[-7] = x + 3375", "x+3375"),
            ("H(-7) = x + 3375\nH(-8) = x - 8000", "!may change `H`"),
            ("a = 1; v = [var('a'), a.sort()]", "!"),
            ("H = 2x + 1\nprint(\"done\")", "2*x+1"),
            ("sage: H = x^2 + 1\nsage: H = H.derivative()", "!derivative"),
            ("H = x^2 + 1; G = H.derivative()", "!derivative"),
            ("H = x^2 + 1;\nH += 1;", "!may change `H`"),
            ("? H = x^2 + 1;\n? H = H';", "!"),
            ("R.<x> = ZZ[]; H = x^2 + 1; H = H(x + 1)", "!not evaluated"),
            ("R.<x> = GF(7)[]; H = x^2 + 1", "!modulo"),
            ("x^2 + 1 mod 7", "!modulo"),
        ],
    );
}

#[test]
fn a_pair_shares_a_field_only_where_its_texts_allow() {
    let pair = |texts: &str| {
        let (first, second) = texts.split_once(" ~ ").unwrap();
        let [first, second] = reader(None, None).pair([first, second], &Context::new())?;
        assert_eq!(first.field_text(), second.field_text());
        Ok(format!("{} {second}", first.model_text()))
    };
    check_all(
        pair,
        &[
            (
                "K.<a> = QuadraticField(3); EllipticCurve(QQ, [1,0]) ~ [1,2]",
                "[0, 0, 0, 1, 0] [0, 0, 0, 1, 2] over Q",
            ),
            (
                "[a,0] ~ ellinit([1,2], nfinit(a^2-3))",
                "[0, 0, 0, a, 0] [0, 0, 0, 1, 2] over Q[a]/(a^2 - 3)",
            ),
            (
                "ellinit([1,0], 7) ~ [8,2]",
                "[0, 0, 0, 1, 0] [0, 0, 0, 1, 2] over GF(7)",
            ),
            ("ellinit([1,0], 7) ~ ellinit([1,2])", "!different fields"),
            ("[sqrt(2),0] ~ [sqrt(3),0]", "!different fields"),
            (
                "[a,0] over GF(7)[a]/(a^2+1) ~ F.<a> = GF(49); EllipticCurve([a,0])",
                "!only by its size",
            ),
        ],
    );
}
