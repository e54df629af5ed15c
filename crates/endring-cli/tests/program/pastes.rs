//! Pasted scripts and downloads, from the command line. The reader's own tests cover the syntax.

use crate::common::assert_prints;

#[test]
fn an_answer_says_what_was_read() {
    let reduced = "sage: E = EllipticCurve([1,2]); E = E.change_ring(GF(101))";
    assert_prints(&["curve"], reduced, "discriminant -400");
    assert_prints(
        &["curve"],
        reduced,
        "\nread: [0, 0, 0, 1, 2] over GF(101)\n",
    );
    assert_prints(&["curve", "--format", "sage"], reduced, "\n# read: ");
    assert_prints(
        &["curve", "--json", "--j", "632000+282880*sqrt(5)"],
        "",
        r#""read":{"field":"Q[a]/(a^2 - 5)","j":"282880*a + 632000"}"#,
    );
    // These are twists by 3, and the field is not the first curve's.
    let over_q = "K.<a> = QuadraticField(3); E = EllipticCurve(QQ,[-1,1])";
    assert_prints(&["isogenous", over_q, "[-9,27]"], "", "not isogenous");
    assert_prints(
        &["isogenous", over_q, "[-9,27]"],
        "",
        "read: [0, 0, 0, -1, 1] and [0, 0, 0, -9, 27] over Q\n",
    );
}

#[test]
fn a_batch_may_mix_fields() {
    let batch = "label,p,field_label,a4,a6\nfinite,101,,1,2\nquadratic,,2.0.3.1,0,1\n";
    assert_prints(
        &["curve", "--batch", "-"],
        batch,
        r#"{"label":"finite","prime":"101""#,
    );
    assert_prints(&["curve", "--batch", "-"], batch, r#""rational":true"#);
}

#[test]
fn refusals_name_the_way_out() {
    assert_prints(&["curve", "11.a1"], "", "labels are not looked up");
    assert_prints(
        &["curve", "--prime", "FFFFFFFFFFFFFFC5", "[1,2]"],
        "",
        "as 0xFFFFFFFFFFFFFFC5",
    );
    assert_prints(
        &["curve", "F.<a> = GF(49); EllipticCurve([a,1])"],
        "",
        "(see --prime, --field)",
    );
}
