use std::f64::consts::{PI, TAU};

use gfnet_shared::{ErrorKind, Formula, Options, Solution, Warning, WarningKind};

use crate::{assert_refused, builtin};

const CENTRE: [[f64; 2]; 1] = [[0.0, 0.0]];

fn kinds(solution: &Solution) -> Vec<WarningKind> {
    solution.diagnostics.iter().map(Warning::kind).collect()
}

#[test]
fn text_formulas_numbers_and_closures_give_one_answer() {
    let (solver, points) = (builtin("lshape-reaction"), [[-0.3, 0.6], [0.5, -0.1], [1.0, -0.5]]);
    let u = Formula::parse_with("exp(k x) cos(y)", &[('k', 0.5)]).unwrap();
    let (f, plain) = (solver.model().problem().source_for(&u), Options::default());
    let borrowed = |x, y| f.value([x, y]);
    for solution in [
        solver.solve_with(&f, &u, &points, plain),
        solver.solve_with(f.to_string(), "exp(x/2) cos(y)", &points, plain),
        solver.solve_with(borrowed, |x: f64, y: f64| (x / 2.0).exp() * y.cos(), &points, plain),
    ] {
        let solution = solution.unwrap();
        assert!(solution.estimated_error < 1e-6 && solution.warnings.is_empty(), "{solution:?}");
        for (found, point) in solution.u.iter().zip(points) {
            assert!((found.unwrap() - u.value(point)).abs() < 1e-6, "{point:?}: {found:?}");
        }
    }
    assert_eq!(solver.solve_with(1.0, 2.0, &points, plain), solver.solve("1", "2", &points));
}

#[test]
fn a_closure_that_jumps_is_resolved_or_draws_a_warning() {
    let disc = builtin("disc-poisson");
    for step in 0..12 {
        let radius = 0.13 + 0.07 * f64::from(step);
        let heater = |x: f64, y: f64| f64::from(x.hypot(y) < radius);
        let arc = |x: f64, y: f64| f64::from(y.atan2(x).abs() < 3.0 * radius);
        for (solution, exact) in [
            (
                disc.solve_with(heater, 0.0, &CENTRE, Options::default()),
                radius.powi(2) * (0.25 - 0.5 * radius.ln()),
            ),
            (disc.solve_with(0.0, arc, &CENTRE, Options::default()), 3.0 * radius / PI),
        ] {
            let solution = solution.unwrap();
            let error = (solution.u[0].unwrap() / exact - 1.0).abs();
            assert!(
                error < 1e-3 && error < 3.0 * solution.estimated_error,
                "{error:e}: {solution:?}"
            );
            assert!(error < 1e-4 || kinds(&solution).contains(&WarningKind::RoughData));
        }
    }
}

#[test]
fn g_on_the_disc_is_the_logarithm() {
    let points = [[0.0, 0.25], [0.0, 0.0], [1.0, 0.0], [2.0, 0.0]];
    let green = builtin("disc-poisson").green([0.0, 0.0], &points, Options::default()).unwrap();
    assert!((green.u[0].unwrap() - 4f64.ln() / TAU).abs() < 1e-6);
    assert_eq!(green.u[1..], [Some(f64::INFINITY), Some(0.0), None]);
}

#[test]
fn a_field_has_a_value_everywhere_in_any_units() {
    let solver = builtin("annulus-poisson");
    for unit in [1.0, 1e-60, 1e60] {
        let u = |x: f64, y: f64| unit * (x * x + y * y * y);
        let field = solver.field(|_, y: f64| unit * (-2.0 - 6.0 * y), u).unwrap();
        let near = |[x, y]: [f64; 2], found: f64| (found - u(x, y)).abs() < 1e-3 * unit;
        for k in 0..=100 {
            let (radius, (sin, cos)) = (0.5 + f64::from(k) / 200.0, f64::from(k).sin_cos());
            let point = [radius * cos, radius * sin];
            assert!(near(point, field.value(point).unwrap()), "{point:?}");
        }
        let (vertices, triangles) = field.mesh();
        assert!(vertices.iter().zip(field.mesh_values()).all(|(&point, u)| near(point, u)));
        assert!(field.to_vtu().contains(&format!("NumberOfCells=\"{}\"", triangles.len())));
        assert!(field.value([0.0, 0.0]).is_none() && field.diagnostics().is_empty());
    }
}

#[test]
fn options_change_the_answer_and_warnings_can_be_matched() {
    let (solver, plain) = (builtin("lshape-poisson"), Options::default());
    let miss = |options| {
        let solution = solver.solve_with(0.0, "(x+1)^2", &[[-0.01, -0.01]], options).unwrap();
        ((solution.u[0].unwrap() - 1.026_791_926).abs(), kinds(&solution))
    };
    let (corrected, alone) = (miss(plain), miss(plain.uncorrected()));
    assert!(
        corrected.0 < 1e-6 && alone.0 > 1e-6 && corrected.1.is_empty(),
        "{corrected:?}, {alone:?}"
    );
    assert_eq!(miss(plain.tolerance(1e-13)).1, [WarningKind::ToleranceMissed]);
    let rough = solver.solve("1/((x + 0.5)^2 + y^2)", "0", &[[-0.2, 0.3]]).unwrap();
    assert_eq!(kinds(&rough), [WarningKind::RoughData]);
    assert_eq!(rough.warnings, [rough.diagnostics[0].to_string()]);
}

#[test]
fn each_refusal_has_its_kind() {
    let (disc, plain) = (builtin("disc-poisson"), Options::default());
    assert_refused(disc.solve("1", "sin(", &CENTRE), ErrorKind::Formula, "g: ");
    assert_refused(disc.field("k x", 0.0), ErrorKind::Formula, "f: ");
    assert_refused(
        disc.solve_with(|x: f64, _| x.sqrt(), 0.0, &CENTRE, plain),
        ErrorKind::Data,
        "f is not finite",
    );
    assert_refused(disc.field(0.0, f64::NAN), ErrorKind::Data, "g is not finite");
    assert_refused(disc.green([2.0, 0.0], &CENTRE, plain), ErrorKind::Point, "outside");
    assert_refused(disc.green([f64::NAN, 0.0], &CENTRE, plain), ErrorKind::Point, "outside");
    for bad in [0.0, -1.0, f64::NAN] {
        assert_refused(
            disc.solve_with(1.0, 0.0, &CENTRE, plain.tolerance(bad)),
            ErrorKind::Input,
            "above 0",
        );
    }
    assert_eq!(
        disc.solve("1", "0", &[[f64::NAN, 0.0], [f64::INFINITY, 0.0]]).unwrap().u,
        [None; 2]
    );
}
