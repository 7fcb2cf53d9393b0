//! One formula of each kind, to show that text reaches the parser as it was typed.

use crate::{assert_near, assert_warns, gfnet, u};

fn solve(option: &str, formula: &str) -> crate::Run {
    gfnet(&format!("solve square-poisson --{option} \"{formula}\" --at 0.5,-1 --json"))
}

#[test]
fn each_kind_of_formula_gives_its_value_on_the_boundary() {
    for (formula, value) in [
        ("-x^2", -0.25),
        ("--x", 0.5),
        ("-1/2x", -0.25),
        ("x**2 - y**2", -0.75),
        ("2e-1 − x", -0.3),
        ("sin(πx)·cos(πy) + y²", 0.0),
        ("np.sin(np.pi*x[0])", 1.0),
        ("x.^2.*y", -0.25),
        ("Sin[Pi x]", 1.0),
        (r"\frac{x}{2}", 0.25),
        ("|y|+|x|", 1.5),
        ("r^2", 1.25),
        ("ln(x)", -std::f64::consts::LN_2),
        ("√(x+0.5)", 1.0),
        ("if(x<0, sqrt(-x), 7)", 7.0),
        (" g = x + y ", -0.5),
    ] {
        assert_near(u(&solve("g", formula).json(), 0), value, 1e-12);
    }
}

#[test]
fn each_kind_of_mistake_is_refused_at_its_place() {
    for (formula, cause) in [
        ("sni(x)", "--g|sin"),
        ("0,5*x", "decimal"),
        ("sin(x", "sin(x\n|^"),
        ("x +* y", "x +* y\n|^"),
        ("sqrt(y)", "not finite at ("),
        ("1/0", "not finite"),
        ("x\u{1b}[2J", "--g"),
        (&"(".repeat(300), "200"),
        (&"(".repeat(20_000), "10,000"),
    ] {
        solve("g", formula).refused(cause);
    }
}

#[test]
fn data_that_is_not_finite_somewhere_has_no_solution_inside() {
    solve("f", "sqrt(y)").refused("f is not finite at (");
    assert_warns(&solve("g", "ln(x)").json(), "g is not finite at (");
    gfnet("solve square-poisson --g ln(x) --at 0.5,-1 --at 0.5,0").refused("g is not finite at (");
}
