//! Benchmarks with published answers, at default settings.

use gfnet_geometry::norm::relative_error;
use gfnet_shared::{Conditions, Options, Solution, Solver, Training};

/// Elements answer all of these, so the network needs no training.
fn untrained(problem: &str) -> Solver {
    Solver::new(Training::from_toml(problem).unwrap().set("steps", 0).run().unwrap()).unwrap()
}

fn solve(
    problem: &str,
    f: f64,
    conditions: &[&str],
    points: &[[f64; 2]],
    options: Options,
) -> Solution {
    let solver = untrained(problem);
    let conditions = conditions.iter().fold(Conditions::new(0.0), |all, own| all.and(own));
    let solution = solver.solve_under(f, &conditions, points, options).unwrap();
    assert_eq!(solution.warnings, [""; 0]);
    solution
}

/// `doubt` is that of the published digits.
#[track_caller]
fn assert_published(name: &str, value: Option<f64>, estimate: f64, [published, doubt]: [f64; 2]) {
    let error = (value.unwrap() / published - 1.0).abs();
    println!("{name} | error {error:.1e} | estimate {estimate:.1e}");
    assert!(
        error <= 1e-4 && error <= 3.0 * estimate + doubt,
        "{name}: {error:e}, estimate {estimate:e}"
    );
}

#[test]
fn nafems_t4() {
    let conditions = ["bottom: u = 100", "left: insulated", "right, top: flux = 750 u"];
    let plate = "a = 52\n[domain]\nrectangle = [0, 0, 0.6, 1]";
    let solution = solve(plate, 0.0, &conditions, &[[0.6, 0.2]], Options::default().totals());
    assert_published("NAFEMS T4", solution.u[0], solution.estimated_error, [18.2538, 3e-6]);
    let flux = solution.totals.unwrap().flux;
    assert!((flux["all"].unwrap() / flux["bottom"].unwrap()).abs() < 1e-6);
}

#[test]
fn motz() {
    let conditions = ["all: insulated", "bottom where x < 0: u = 0", "right: u = 500"];
    let points = [[0.0, 0.5], [0.5, 0.5]];
    let solution =
        solve("[domain]\nrectangle = [-1, 0, 1, 1]", 0.0, &conditions, &points, Options::default());
    for (u, published) in solution.u.into_iter().zip([176.0454, 330.7552]) {
        assert_published("Motz", u, solution.estimated_error, [published, 3e-7]);
    }
}

#[test]
fn coaxial_lines() {
    for (name, domain, energy) in [
        (
            "Square line",
            "rectangle = [-1, -1, 1, 1]\nholes = [{ rectangle = [-0.5, -0.5, 0.5, 0.5] }]",
            10.234_092_6,
        ),
        (
            "Eccentric line",
            "circle = [0, 0, 1]\nholes = [{ circle = [0.4, 0, 0.25] }]",
            5.252_424_3,
        ),
    ] {
        let solution = solve(
            &format!("[domain]\n{domain}"),
            0.0,
            &["inner: u = 1"],
            &[],
            Options::default().totals(),
        );
        let totals = solution.totals.unwrap();
        assert_published(name, totals.energy, totals.estimated_error, [energy, 1e-8]);
        assert_published(
            "Its charge",
            totals.flux["outer"],
            totals.estimated_error,
            [energy, 1e-8],
        );
        assert!(totals.flux["all"].unwrap().abs() < 1e-6 * energy);
    }
}

#[test]
fn torsion_constants() {
    for (name, domain, constant) in [
        ("Rectangle in torsion", "rectangle = [0, 0, 2, 1]", 0.457_363_4),
        ("Ellipse in torsion", "ellipse = [0, 0, 2, 1]", 1.6 * std::f64::consts::PI),
    ] {
        let solution =
            solve(&format!("[domain]\n{domain}"), 1.0, &[], &[], Options::default().totals());
        let totals = solution.totals.unwrap();
        assert_published(
            name,
            Some(4.0 * totals.integral),
            totals.estimated_error,
            [constant, 2e-7],
        );
        assert!((totals.flux["all"].unwrap() / totals.area - 1.0).abs() < 1e-6);
    }
}

/// `u = x² - y²` leaves an ellipse with this slope.
#[test]
fn a_flux_on_a_curve_gives_gradients_right_up_to_it() {
    let law = "all: du/dn + u = (x^2/2 - 2y^2)/sqrt(x^2/16 + y^2) + x^2 - y^2";
    let at =
        |k: i32| [2.0 * f64::from(k).cos(), f64::from(k).sin()].map(|v| v * (1.0 - 0.1f64.powi(k)));
    let (solver, points) = (untrained("[domain]\nellipse = [0, 0, 2, 1]"), [1, 2, 4, 20].map(at));
    let solution = solver
        .solve_under(0.0, &Conditions::new(0.0).and(law), &points, Options::default().gradient())
        .unwrap();
    // On the curve itself the values have the ripples of its polygon, and say so.
    let known = points.map(|[x, y]| x * x - y * y);
    let error =
        relative_error(&[1.0; 4], &Vec::from_iter(solution.u.into_iter().flatten()), &known)
            .unwrap();
    assert!(error < 3e-4 && error < 3.0 * solution.estimated_error, "{error}");
    for ([x, y], slope) in points.into_iter().zip(solution.gradient.unwrap().values) {
        let [u_x, u_y] = slope.unwrap();
        assert!((u_x - 2.0 * x).hypot(u_y + 2.0 * y) < 2e-4 * x.hypot(y), "{slope:?} at {x}, {y}");
    }
}

/// Points in neighbouring teeth lie close together, and yet `G` of one is nothing in the other.
#[test]
fn the_teeth_of_a_comb_are_told_apart() {
    let comb = format!(
        "[domain]\npath = 'M 0 0 H 2 v 0.25 {} v 1 H 0 Z'",
        "v 1.1 h -0.18 v -1.1 h -0.18 ".repeat(5)
    );
    let totals =
        solve(&comb, 1.0, &[], &[], Options::default().totals().tolerance(5e-5)).totals.unwrap();
    assert!(totals.estimated_error < 5e-5, "{totals:?}");
    assert!((totals.flux["all"].unwrap() / totals.area - 1.0).abs() < 1e-6);
}
