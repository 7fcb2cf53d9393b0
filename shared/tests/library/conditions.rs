//! Fluxes, convection, totals and gradients, on the built-in models.

use std::f64::consts::{LN_2, PI, TAU};

use gfnet_shared::{Conditions, ErrorKind, Options, Solution, Totals, WarningKind};

use crate::{assert_refused, builtin};

fn typed<'a>(g: &'a str, conditions: &[&str]) -> Conditions<'a> {
    conditions.iter().fold(Conditions::new(g), |all, condition| all.and(condition))
}

fn options() -> Options {
    Options::default().tolerance(2e-5).totals()
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64, tolerance: f64) {
    let value = value.unwrap();
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

fn totals(solution: Solution) -> Totals {
    assert_eq!(solution.warnings, [""; 0]);
    solution.totals.unwrap()
}

/// `u = 2 + ln r` has the flux `∓2π`, and obeys `∂u/∂n + u/2 = 2` outside.
#[test]
fn a_pipe_conducts_as_the_logarithm_says_under_each_kind_of_condition() {
    let (solver, points) = (builtin("annulus-poisson"), [[0.75, 0.0], [0.0, -1.0], [0.3, 0.4]]);
    for conditions in [
        &["inner: du/dn = -2"][..],
        &["outer: flux = -1"],
        &["outer: flux = (u - 4)/2", "hole1: a du/dn = -2"],
        &["all where y > 0.2: u_n = if(r < 0.7, -2, 1)"],
    ] {
        let solution =
            solver.solve_under(0.0, &typed("2 + ln(r)", conditions), &points, options()).unwrap();
        for (&u, radius) in solution.u.iter().zip([0.75f64, 1.0, 0.5]) {
            assert_near(u, 2.0 + radius.ln(), 2e-5);
        }
        let totals = totals(solution);
        assert_near(totals.flux["hole1"], TAU, 1e-4);
        assert_near(totals.flux["all"], 0.0, 1e-6);
        assert_near(totals.energy, TAU * LN_2, 1e-4);
        assert_near(Some(totals.integral), PI * (1.125 + LN_2 / 4.0), 1e-4);
    }
}

#[test]
fn closures_give_the_data_with_varying_coefficients() {
    let solver = builtin("square-reaction");
    let problem = solver.model().problem();
    let (exact, a) = ("sin(2x + 1) exp(y/2)".parse().unwrap(), problem.a());
    let u = |x: f64, y: f64| (2.0 * x + 1.0).sin() * (y / 2.0).exp();
    let u_x = |x: f64, y: f64| 2.0 * (2.0 * x + 1.0).cos() * (y / 2.0).exp();
    let conditions = Conditions::new(0.0)
        .value("left, bottom", u)
        .flux("top", "2 + x", |x, y| (a.value([x, y]) / 2.0 + 2.0 + x) * u(x, y))
        .flux("right", 0.0, |x, y| a.value([x, y]) * u_x(x, y));
    let points = [[0.2, 0.1], [1.0, 0.3], [-0.4, 1.0], [-1.0, -0.2], [0.5, -0.9999]];
    let options = Options::default().tolerance(1e-4).gradient();
    let solution =
        solver.solve_under(problem.source_for(&exact), &conditions, &points, options).unwrap();
    let gradient = solution.gradient.unwrap();
    for ((&[x, y], &found), slope) in points.iter().zip(&solution.u).zip(gradient.values) {
        assert_near(found, u(x, y), 1e-5);
        assert_near(slope.map(|slope| slope[0]), u_x(x, y), 1e-4);
        assert_near(slope.map(|slope| slope[1]), u(x, y) / 2.0, 1e-4);
    }
    assert!(gradient.estimated_error < 1e-4 && solution.totals.is_none());
}

#[test]
fn fluxes_alone_must_balance_and_then_the_mean_is_zero() {
    let solver = builtin("square-poisson");
    let solve = |f, law| solver.solve_under(f, &typed("0", &[law]), &[[0.0, 0.0]], options());
    let solution = solve(1.0, "all: flux = 0.5").unwrap();
    assert_near(solution.u[0], 1.0 / 6.0, 1e-6);
    assert_near(Some(totals(solution).integral), 0.0, 1e-6);
    assert_refused(solve(1.0, "all: flux = 0.25"), ErrorKind::Condition, "an imbalance of 2");
}

#[test]
fn the_least_h_still_sets_the_level_and_the_greatest_gives_true_fluxes() {
    let solver = builtin("square-poisson");
    let solve =
        |law| solver.solve_under(0.0, &typed("0", &[law]), &[[0.3, 0.0]], options()).unwrap();
    assert_near(solve("all: flux = 1e-13 (u - x - 3)").u[0], 3.0, 1e-6);
    let stiff = solve("all: flux = 1e12 (u - x)");
    assert_near(stiff.u[0], 0.3, 1e-6);
    let flux = totals(stiff).flux;
    for (name, expected) in [("left", 2.0), ("right", -2.0), ("top", 0.0), ("all", 0.0)] {
        assert_near(flux[name], expected, 2e-5);
    }
}

#[test]
fn what_is_infinite_has_no_number() {
    let options = Options::default().totals().gradient();
    let solution =
        builtin("lshape-poisson").solve_with(1.0, "y == -1", &[[0.0, 0.0]], options).unwrap();
    let totals = solution.totals.unwrap();
    assert_eq!((totals.energy, totals.flux["bottom"]), (None, None));
    assert_near(totals.flux["all"], 3.0, 3e-6);
    assert_eq!(solution.gradient.unwrap().values, [None]);
    let unbounded = solution.diagnostics.iter().filter(|own| own.kind() == WarningKind::Unbounded);
    assert_eq!(unbounded.count(), 2);
}

#[test]
fn a_field_obeys_the_conditions_too() {
    let conditions = typed("0", &["top, bottom: insulated", "right: du/dn = 1"]);
    let field = builtin("square-poisson").field_under(0.0, &conditions).unwrap();
    assert_near(field.value([0.5, 0.9]), 1.5, 1e-4);
}

#[test]
fn faulty_conditions_are_refused_by_kind() {
    let solver = builtin("annulus-poisson");
    for (condition, kind, words) in [
        ("left: u = 1", ErrorKind::Condition, "it has all, outer, holes, hole1"),
        ("outer: u^4 = 1", ErrorKind::Formula, "not linear in u"),
        ("outer: flux = k u", ErrorKind::Formula, "`k`"),
        ("outer: du/dn = u", ErrorKind::Condition, "h is negative: -1"),
        ("outer: flux = sqrt(x)", ErrorKind::Data, "not finite"),
    ] {
        assert_refused(
            solver.solve_under(1.0, &typed("0", &[condition]), &[], options()),
            kind,
            words,
        );
    }
}

#[test]
fn a_gaussian_model_has_totals_by_elements() {
    let solution = builtin("square-poisson-gaussian").solve_with(1.0, 0.0, &[], options()).unwrap();
    assert_eq!(solution.engine, gfnet_shared::Engine::Elements);
    assert_near(totals(solution).flux["left"], 1.0, 1e-4);
}
