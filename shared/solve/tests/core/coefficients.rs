//! Which coefficients are refused, and with what words.

use crate::shapes::{named, problem};

#[test]
fn bad_coefficients_are_refused_with_cause_and_place() {
    let cases = [
        ("0", "0", "a is 0 at ("),
        ("x", "0", "it must be above 0"),
        ("1", "-1", "r is -1 at ("),
        ("1 - x^2", "0", "a is 0 at (-1, "),
        ("(x-0.3)^2 + (y-0.2)^2", "0", "0 at (0.3, 0.2)"),
        ("|x - 0.31|", "0", "0 at (0.31, "),
        ("1 - 2exp(-((x-0.3)^2 + (y-0.2)^2)/1e-8)", "0", "it must be above 0"),
        ("1", "1 - 2exp(-((x-0.3)^2 + (y-0.2)^2)/1e-8)", "it must be 0 or more"),
        ("1 + sqrt(x)", "0", "a is not finite at ("),
        ("1", "1/((x-0.3)^2 + (y-0.2)^2)", "r is not finite at (0.3, 0.2)"),
        ("1 + 1/(x-0.31)^2", "0", "a is not finite at (0.31, "),
        ("1 + (x > 0.3)", "0", "a jumps from 1 to 2 at (0.3, "),
        ("1 + (x > 0)", "0", "a jumps from 1 to 2 at (0, "),
        ("if(r < 0.001, 100, 1)", "0", "jumps"),
        ("1", "3(y < 0.25)", "r jumps from 0 to 3 at ("),
        ("2 + x/|x|/2", "0", "a "),
        ("1 + |x|", "0", "the slope of a jumps at (0, "),
        ("k", "0", "the letter k"),
    ];
    for (a, r, expected) in cases {
        let message = problem(named("square"), a, r).expect_err(expected).to_string();
        assert!(message.contains(expected), "a = {a}, r = {r}: {message}");
    }
}

#[test]
fn only_the_domain_counts() {
    let cases = [
        ("square", "1 + 2y^2", "x^2 + y^2"),
        ("square", "2 + tanh(50x)", "|x|"),
        ("square", "if(x > 0, 1 + x^3, 1)", "max(0, y)"),
        ("square", "exp(10x)", "1 - x^2"),
        ("square", "1e-12", "1e-9"),
        ("annulus", "1/r", "1/r^2"),
        ("disc", "1.01 - r^2", "1 - r^2"),
        ("lshape", "if((x > 0.1)(y > 0.1), -1, 1)", "0"),
    ];
    for (shape, a, r) in cases {
        assert_eq!(problem(named(shape), a, r).err(), None, "a = {a}, r = {r}");
    }
}
