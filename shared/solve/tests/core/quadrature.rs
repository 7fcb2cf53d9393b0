//! The solver on domains where the prior is exact.

use std::f64::consts::PI;

use gfnet_base::Warning;
use gfnet_formula::Formula;
use gfnet_geometry::Domain;
use gfnet_solve::solver::Solver;

use crate::shapes::{
    awkward, exact_solver, formula, named, polar, rectangle, relative_error, scatter, solve, values,
};

fn at(solver: &Solver, f: &str, g: &str, point: [f64; 2]) -> (f64, Vec<Warning>) {
    let answer = solve(solver, f, g, &[point]).unwrap();
    (values(&answer)[0], answer.warnings)
}

fn error(solver: &Solver, u: &str, points: &[[f64; 2]]) -> f64 {
    let f = Formula::operator(&formula("1"), &formula("0"), &formula(u));
    let answer = solve(solver, &f.to_string(), u, points).unwrap();
    assert_eq!(answer.warnings, []);
    relative_error(&values(&answer), &formula(u).values(points))
}

#[test]
fn published_values_are_met() {
    let (u, _) = at(&exact_solver(named("square")), "1", "0", [0.0, 0.0]);
    assert!((u - 0.294_685_413_126).abs() < 1e-7, "{u}");
    let (u, _) = at(&exact_solver(named("lshape")), "0", "(x+1)^2", [-0.01, -0.01]);
    assert!((u - 1.026_791_926_1).abs() < 2e-7, "{u}");
}

#[test]
fn smooth_solutions_are_met_on_awkward_domains() {
    let many =
        ("600 vertices", Domain::new(polar(600, |t| 1.0 + 0.1 * (3.0 * t).cos()), vec![]).unwrap());
    for (name, domain) in
        awkward().into_iter().chain([many]).filter(|(_, domain)| domain.loops().len() == 1)
    {
        let frame = domain.frame();
        let [x, y] = [0, 1].map(|axis| {
            format!("(({} - {})/{})", ["x", "y"][axis], frame.centre[axis], frame.scale)
        });
        let points = scatter(&domain, 12);
        let error =
            error(&exact_solver(domain), &format!("sin(5{x} + 1) cos(4{y}) + {x}^2"), &points);
        assert!(error < 5e-6, "{name}: {error:e}");
    }
}

#[test]
fn values_stay_right_next_to_the_boundary_and_corners() {
    let (lshape, disc) = (exact_solver(named("lshape")), exact_solver(named("disc")));
    for gap in [1e-2, 1e-4, 1e-6, 1e-8] {
        let points = [
            [0.3, gap - 1.0],
            [gap - 1.0, gap - 1.0],
            [-gap, -gap],
            [gap, -gap],
            [1.0 - gap, -2.0 * gap],
        ];
        assert!(error(&lshape, "2 + sin(3x + 2y)", &points) < 1e-6, "{gap}");
        // Here `u` itself is as small as the gap.
        let (u, _) = at(&disc, "4", "0", [0.6 * (1.0 - gap), 0.8 * (1.0 - gap)]);
        assert!((u / (gap * (2.0 - gap)) - 1.0).abs() < 2e-4, "{gap}: {u}");
    }
}

#[test]
fn narrow_sources_and_point_singularities_are_resolved() {
    let disc = exact_solver(named("disc"));
    let spike = "exp(-((x-0.31)^2 + (y+0.47)^2)/1e-12)/(pi*1e-12)";
    let green = -f64::hypot(0.31, 0.47).ln() / (2.0 * PI);
    let cases = [
        ("exp(-(x^2+y^2)/1e-4)/(pi*1e-4)", "0", (0.577_215_664_9 + 1e4f64.ln()) / (4.0 * PI)),
        (spike, "0", green),
        (&format!("1 + {spike}"), "0", 0.25 + green),
        ("1/r", "0", 1.0),
        ("log(r)", "0", -0.25),
        ("0", "y > 0.3", 0.3f64.acos() / PI),
        ("0", "exp(-(theta - 1)^2/1e-10)/1e-5", 0.5 / PI.sqrt()),
        ("0", "sqrt(1 - r^2) + 1", 1.0),
    ];
    for (f, g, exact) in cases {
        let (u, warnings) = at(&disc, f, g, [0.0, 0.0]);
        assert!((u / exact - 1.0).abs() < 1e-5, "f = {f}, g = {g}: {u} for {exact}; {warnings:?}");
    }
}

#[test]
fn rough_data_is_resolved_or_draws_a_warning() {
    let disc = exact_solver(named("disc"));
    let within = |r: f64| r * r * (0.25 - 0.5 * r.ln());
    let cases = [
        ("r < 0.5", "0", within(0.5), 1e-4),
        ("r < 0.001", "0", within(0.001), 1e-4),
        ("1 + (0.5 < r < 0.501)", "0", 0.25 + within(0.501) - within(0.5), 1e-3),
        ("x > 0", "0", 0.125, 1e-4),
        ("r^-1.5", "0", 4.0, 1e-3),
        ("1/sqrt(1 - r^2)", "0", 1.0 - 2f64.ln(), 1e-4),
        ("1 + sin(3000x)", "0", 0.25, 1e-1),
        ("0", "1/sqrt(|theta|)", 2.0 / PI.sqrt(), 1e-4),
        ("0", "1 + sin(1e6 x)", 1.0, 1e-1),
    ];
    for (f, g, exact, worst) in cases {
        let (u, warnings) = at(&disc, f, g, [0.0, 0.0]);
        let error = (u / exact - 1.0).abs();
        assert!(
            error < worst && (error < 1e-4 || !warnings.is_empty()),
            "f = {f}, g = {g}: {error:e}"
        );
    }
    for (f, g) in [("1/r^2", "0"), ("1/(x - 0.3)", "0"), ("0", "1/(x - 0.3)")] {
        assert!(
            at(&disc, f, g, [0.1, 0.2]).1[0].to_string().contains("cannot be trusted"),
            "f = {f}, g = {g}"
        );
    }
}

#[test]
fn data_that_cancels_to_rounding_noise_draws_no_warning() {
    let disc = exact_solver(named("disc"));
    for (f, g, exact) in [("4", "1 - x^2 - y^2", 0.75), ("sin(9x)^2 + cos(9x)^2 - 1", "2", 2.0)] {
        let (u, warnings) = at(&disc, f, g, [0.3, 0.4]);
        assert!((u - exact).abs() < 1e-6 && warnings.is_empty(), "f = {f}: {u}, {warnings:?}");
    }
}

#[test]
fn a_value_of_zero_draws_no_warning() {
    let disc = exact_solver(named("disc"));
    for (f, g) in [("0", "0"), ("x", "y"), ("0", "sin(300 theta)")] {
        let (u, warnings) = at(&disc, f, g, [0.0, 0.0]);
        assert!(u.abs() < 1e-7 && warnings.is_empty(), "f = {f}, g = {g}: {u}, {warnings:?}");
    }
}

#[test]
fn data_that_is_not_finite_is_refused_with_a_point() {
    let disc = exact_solver(named("disc"));
    for (f, g, expected) in [
        ("sqrt(y)", "0", "f is not finite at ("),
        ("1/0", "0", "f is not finite at ("),
        ("0", "log(x)", "g is not finite at ("),
    ] {
        let message = solve(&disc, f, g, &[[0.0, 0.0]]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_condition_holds_all_along_an_edge_in_any_frame() {
    let plate = exact_solver(Domain::new(rectangle(0.1, 0.7, 1.2, 1.8), vec![]).unwrap());
    for g in ["y >= 1.8", "y <= 0.7", "x == 1.2"] {
        assert!((at(&plate, "0", g, [0.65, 1.25]).0 - 0.25).abs() < 1e-6, "{g}");
    }
}

#[test]
fn the_solution_is_linear_in_the_data() {
    let (solver, mut rng) = (exact_solver(named("lshape")), fastrand::Rng::with_seed(5));
    for point in scatter(&named("lshape"), 5) {
        let [c, d] = [(); 2].map(|()| 20.0 * rng.f64() - 10.0);
        let (f, g) = (["exp(x y)", "cos(9y)"], ["sin(4x + y)", "x^3"]);
        let mixed = |[first, second]: [&str; 2]| format!("({c}) {first} + ({d}) {second}");
        let u = |f: &str, g: &str| at(&solver, f, g, point).0;
        let whole = u(&mixed(f), &mixed(g));
        let parts = c * (u(f[0], "0") + u("0", g[0])) + d * u(f[1], g[1]);
        assert!((whole - parts).abs() < 1e-6, "{whole} and {parts}");
    }
}
