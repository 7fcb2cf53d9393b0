//! Answers hold for the curve, and not only for the polygon that stands in for it.

use std::f64::consts::PI;

use gfnet_formula::Formula;
use gfnet_shared::{Domain, Outline, Problem, Selection, Solver, Training};

use crate::support::{Measured, against, repository};

const HALF_DISC: &str = "M -1 0 H 1 A 1 1 0 0 1 -1 0 Z";

fn trained(domain: Domain, [a, r]: [&str; 2], tolerance: f64) -> Solver {
    let training = Training::new(Problem::new(domain, a, r).unwrap()).tolerance(tolerance);
    Solver::new(training.run().unwrap()).unwrap()
}

fn within(path: &str) -> Domain {
    Domain::new(Outline::path(path).unwrap(), []).unwrap()
}

fn scatter(domain: &Domain, count: usize) -> Vec<[f64; 2]> {
    let ([[x0, y0], [x1, y1]], mut rng) = (domain.bounds(), fastrand::Rng::with_seed(11));
    let draws = std::iter::repeat_with(|| [x0 + (x1 - x0) * rng.f64(), y0 + (y1 - y0) * rng.f64()]);
    draws.filter(|&point| domain.contains(point)).take(count).collect()
}

#[track_caller]
fn assert_within(case: &str, Measured { error, estimate }: Measured, bound: f64) {
    println!("{case} | error {error:.1e} | estimate {estimate:.1e}");
    assert!(error <= bound && error <= 3.0 * estimate, "{case}: {error:e}, estimate {estimate:e}");
}

#[test]
fn an_ellipse_in_torsion_is_right_up_to_the_curve() {
    let ellipse = Domain::new(Outline::ellipse([0.0; 2], [2.0, 1.0], 0.0), []).unwrap();
    let exact = |[x, y]: [f64; 2]| 0.4 * (1.0 - x * x / 4.0 - y * y);
    let fine = trained(ellipse.clone(), ["1", "0"], 1e-5);
    assert_within(
        "The ellipse's centre",
        against(&fine, ["1", "0"], &[[0.0; 2]], &[0.4], 0.0),
        1e-5,
    );

    // The polygon strays by 2e-4, so these lie on both sides of it. Uncorrected, the first would be
    // wrong by several times their size.
    let usual = trained(ellipse, ["1", "0"], 1e-4);
    for (depth, bound) in [(2e-5, 1e-3), (1e-3, 1e-3), (3e-2, 1e-4)] {
        let at = |angle: f64| [2.0 * angle.cos(), angle.sin()].map(|v| v * (1.0 - depth));
        let points: Vec<_> = (0..40).map(f64::from).map(at).collect();
        let known: Vec<_> = points.iter().copied().map(exact).collect();
        let measured = against(&usual, ["1", "0"], &points, &known, 0.0);
        assert_within(&format!("The ellipse, {depth} deep"), measured, bound);
    }
}

#[test]
fn a_slender_ellipse_meets_the_tolerance_too() {
    let ellipse = Domain::new(Outline::ellipse([0.0; 2], [30.0, 1.0], 0.0), []).unwrap();
    let exact = |&[x, y]: &[f64; 2]| 450.0 / 901.0 * (1.0 - x * x / 900.0 - y * y);
    let points = scatter(&ellipse, 40);
    let (solver, known) =
        (trained(ellipse, ["1", "0"], 1e-4), Vec::from_iter(points.iter().map(exact)));
    assert_within("A 30:1 ellipse", against(&solver, ["1", "0"], &points, &known, 0.0), 1e-4);
}

/// The polygon strays to both sides of the curve, and only it may lend a value to a point beyond.
#[test]
fn a_point_just_beyond_a_curve_is_outside_or_continues_u() {
    let ellipse = Domain::new(Outline::ellipse([0.0; 2], [2.0, 1.0], 0.0), []).unwrap();
    let at = |angle: f64| [2.0 * angle.cos(), angle.sin()].map(|v| v * 1.00005);
    let points: Vec<_> = (0..200).map(f64::from).map(at).collect();
    let solution = trained(ellipse, ["1", "0"], 1e-4).solve("1", "0", &points).unwrap();
    let given: Vec<_> = solution.u.into_iter().flatten().collect();
    assert!((1..100).contains(&given.len()), "{} have values", given.len());
    let continued = 0.4 * (1.0 - 1.00005f64.powi(2));
    assert!(given.iter().all(|u| (u / continued - 1.0).abs() < 0.05), "{given:?}");
}

#[test]
fn a_half_disc_agrees_with_its_series() {
    let exact = |[x, y]: [f64; 2]| {
        let (r, theta) = (x.hypot(y), y.atan2(x));
        let term = |n: f64| (r * r - r.powf(n)) * (n * theta).sin() / (n * (n * n - 4.0));
        4.0 / PI * (1..20_000).step_by(2).map(f64::from).map(term).sum::<f64>()
    };
    let (domain, points) = (within(HALF_DISC), scatter(&within(HALF_DISC), 60));
    let known: Vec<_> = points.iter().copied().map(exact).collect();
    let solver = trained(domain, ["1", "0"], 1e-4);
    assert_within(
        "The half-disc's series",
        against(&solver, ["1", "0"], &points, &known, 0.0),
        1e-4,
    );
}

#[test]
fn manufactured_solutions_hold_on_paths_and_on_a_file() {
    let bracket = Domain::load(repository("examples/bracket.dxf"), &Selection::default()).unwrap();
    let stadium = "M 0 0 H 2 A 0.5 0.5 0 0 1 2 1 H 0 A 0.5 0.5 0 0 1 0 0 Z";
    let filleted = "M -1 -1 H 1 V 0 H 0.2 A 0.2 0.2 0 0 0 0 0.2 V 1 H -1 Z";
    for (name, domain, operator, u) in [
        ("The half-disc", within(HALF_DISC), ["1", "0"], "sin(2x + 1) cos(3y) + x y"),
        ("The stadium", within(stadium), ["1 + y^2", "2"], "sin(2x + 1) cos(3y) + x y"),
        ("The filleted L", within(filleted), ["1", "0"], "sin(2x + 1) cos(3y) + x y"),
        ("The bracket", bracket, ["1", "0"], "sin(x/25) cos(y/15) + x/100"),
    ] {
        let [a, r, exact] = [operator[0], operator[1], u].map(|text| Formula::parse(text).unwrap());
        let (f, points) = (Formula::operator(&a, &r, &exact).to_string(), scatter(&domain, 60));
        let solver = trained(domain, operator, 1e-4);
        assert_within(name, against(&solver, [&f, u], &points, &exact.values(&points), 0.0), 1e-4);
    }
}

/// That is what a refused slit is told to be. At its tip `u` is `√r cos(θ/2)`, nearly.
#[test]
fn a_notch_a_hundredth_as_wide_as_it_is_long_is_solved() {
    let notched = within("M -1 -1 H 1 V 1 H -1 V 0.005 L 0 0 L -1 -0.005 Z");
    let exponent = PI / (2.0 * (PI - 0.005f64.atan()));
    let u = format!("r^{exponent} cos({exponent} theta)");
    let points = [scatter(&notched, 30), vec![[1e-3, 0.0], [-0.5, 0.004]]].concat();
    let known = Formula::parse(&u).unwrap().values(&points);
    let solution = trained(notched, ["1", "0"], 1e-4).solve("0", &u, &points).unwrap();
    for (u, known) in solution.u.into_iter().zip(known) {
        assert!((u.unwrap() - known).abs() < 1e-5, "{u:?} for {known}");
    }
}
