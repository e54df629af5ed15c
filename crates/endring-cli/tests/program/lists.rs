//! The output of `endring cm-values` and `endring isogenous --jacobians`.

use crate::common;

#[test]
fn answers_and_refusals() {
    insta::assert_snapshot!(common::transcripts(&[
        "cm-values --field w^3-w-1",
        "cm-values --field a^2-1",
        "isogenous --jacobians y^2=x^5+1 y^2+y=x^5",
        "isogenous --jacobians y^2=x^5+(a+1)*x y^2=3x^5+3*(a+1)*x --field a^2-3 --bound 100 --json",
        "isogenous --jacobians y^2=x^5+1 y^2=4x^5+4 --bound 10^3",
        "isogenous --jacobians y^2=x^5+1 y^2=4x^5+4",
        "isogenous --jacobians y^2=x^5+1 y^2=x^5",
    ]));
}

#[test]
fn what_was_read_tells_the_generator_from_the_coordinates() {
    let [first, second] = ["y^2=x^5+a*x+1", "y^2+(a+1)y=x^5-x+a-1"];
    common::assert_prints(
        &[
            "isogenous",
            "--jacobians",
            first,
            second,
            "--field",
            "x^2-3",
        ],
        "",
        "read: y^2 = X^5 + x*X + 1 and y^2 + (x + 1)*y = X^5 - X + (x - 1) over",
    );
}
