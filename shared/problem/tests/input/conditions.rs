//! Boundary conditions, as people type them.

use gfnet_formula::Formula;
use gfnet_problem::condition::{Condition, Law};

use crate::assert_refused;

/// Each has its `u`, or its `h` and `q`, at `x = 3` for `a = 2`.
pub const TYPED: [(&str, &[f64]); 19] = [
    ("left: u = 100", &[100.0]),
    ("LEFT:2u=x+1", &[2.0]),
    ("left: x = u", &[3.0]),
    ("left: u = if(x == 3, 1, 0)", &[1.0]),
    ("top, bottom: insulated", &[0.0, 0.0]),
    ("top: Adiabatic \r\n", &[0.0, 0.0]),
    ("top: flux = 5", &[0.0, -5.0]),
    ("top: flux = 750 (u - 20)", &[750.0, 15_000.0]),
    ("top: flux = 2u - x", &[2.0, 3.0]),
    ("top: flux = x*u/3 + (x > 1) u", &[2.0, 0.0]),
    ("top: du/dn = x", &[0.0, 6.0]),
    ("top: ∂u/∂n = −1", &[0.0, -2.0]),
    (r"top: \frac{\partial u}{\partial n} + u = 1", &[2.0, 2.0]),
    ("top: u_n = -3u", &[6.0, 0.0]),
    ("top: -a du/dn = 4 (u - 1)", &[4.0, 4.0]),
    ("top: 2 du/dn + 3u = x", &[3.0, 3.0]),
    ("bottom where x <= 0: u = 0", &[0.0]),
    ("where y == 1: flux = 1", &[0.0, -1.0]),
    ("\"in: 1, where\", outer.2: u = 7", &[7.0]),
];

#[test]
fn any_name_can_be_written() {
    let names = |text: &str| Condition::parse(text).unwrap().selector.names;
    assert_eq!(
        names(r#"3" pipe, pipe 4", "5" pipe" where x > 0: u = 1"#),
        [r#"3" pipe"#, r#"pipe 4""#, r#"5" pipe"#]
    );
    for name in [r#"3" pipe"#, r#""a""#, r#"2", 3""#, r#"a": "b"#, "where", "\"", "é, è"] {
        let written = gfnet_problem::condition::quoted(name);
        assert_eq!(names(&format!("{written}, left, {written}: u = 1")), [name, "left", name]);
    }
}

#[test]
fn each_spelling_has_its_meaning() {
    for (text, expected) in TYPED {
        let condition =
            Condition::parse_with(text, &[]).unwrap_or_else(|e| panic!("{}", e.render(text)));
        let data = match condition.law(&Formula::constant(2.0)) {
            Law::Value(u) => vec![u],
            Law::Flux { h, q } => vec![h, q],
        };
        assert_eq!(
            Vec::from_iter(data.iter().map(|own| own.value([3.0, 1.0]))),
            expected,
            "{text}"
        );
    }
    let names = |k: usize| Condition::parse(TYPED[k].0).unwrap().selector.names;
    assert_eq!(
        [names(4), names(17), names(18)],
        [&["top", "bottom"][..], &["all"], &["in: 1, where", "outer.2"]]
    );
}

#[test]
fn each_mistake_is_named() {
    for (text, cause) in [
        ("u = 1", "name the boundary|colon"),
        (", left: u = 1", "a name is missing"),
        ("left: 100", "one equation"),
        ("left: u = 1 = 2", "one equation"),
        ("left: x = 1", "says nothing of u"),
        ("left: u^4 = 1", "not linear in u"),
        ("left: flux^2 = u", "not linear"),
        ("left where u > 0: insulated", "cannot depend on u"),
        ("left: du/dx = 1", "only derivative|-du/dn"),
        ("left: u = sni(x)", "sin"),
        ("left: flux = h u", "`h`"),
    ] {
        assert_refused(Condition::parse_with(text, &[]), cause);
    }
}

#[test]
fn a_subscripted_parameter_is_no_derivative() {
    let condition = Condition::parse("top: mu_n u_n = h0 (u_inf - u) + u_new").unwrap();
    let mut names = Vec::from_iter(condition.letters().iter().map(ToString::to_string));
    names.sort();
    assert_eq!(names, ["h_0", "u_inf", "u_new", "μ_n"]);
}
