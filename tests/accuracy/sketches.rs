//! Problems of the kinds that people draw, at default settings. The benchmarks run them all.

use gfnet_shared::{Conditions, Options};
use serde::Deserialize;

use crate::support::{Folder, against, assert_honest, compared, library, open};

#[derive(Deserialize)]
struct Sketch {
    name: String,
    problem: String,
    points: Vec<[f64; 2]>,
    cases: Vec<Case>,
    mixed: Case,
    integral: f64,
    eigenvalues: [f64; 4],
}

#[derive(Deserialize)]
struct Case {
    f: String,
    g: String,
    #[serde(default)]
    bc: Vec<String>,
    doubt: f64,
    u: Vec<f64>,
}

fn check(name: &str) {
    let all: Vec<Sketch> = serde_json::from_str(include_str!("../problems/sketches.json")).unwrap();
    let Sketch { problem, points, cases, mixed, integral, eigenvalues, .. } =
        all.iter().find(|sketch| sketch.name == name).unwrap();
    let folder = Folder::with(problem);
    folder.run("train p.toml -o m --device cpu", 0);
    let solver = open(&folder.path("m"));
    let prepared = library(&solver);
    assert_eq!(cases.len(), 3);
    for Case { f, g, doubt, u, .. } in cases {
        assert_honest(&solver, name, against(&prepared, [f, g], points, u, *doubt), 1e-4);
    }
    let totals =
        prepared.solve_with(1.0, 0.0, &[], Options::default().totals()).unwrap().totals.unwrap();
    assert!((totals.integral / integral - 1.0).abs() < 1e-4, "{totals:?}");

    let conditions = mixed.bc.iter().fold(Conditions::new(&mixed.g), |all, own| all.and(own));
    let solution = prepared.solve_under(&mixed.f, &conditions, points, Options::default()).unwrap();
    assert_honest(&solver, "fluxes", compared(solution, &mixed.u, mixed.doubt), 3e-4);

    let modes = prepared.modes(4, &Conditions::new(0.0), Options::default()).unwrap();
    let is_near = |(found, known): (&f64, &f64)| (found / known - 1.0).abs() < 1e-4;
    assert!(modes.eigenvalues.iter().zip(eigenvalues).all(is_near), "{:?}", modes.eigenvalues);
}

#[test]
fn a_freehand_outline() {
    check("freehand-graded");
}

#[test]
fn fins_with_a_reaction() {
    check("fins-reaction");
}

#[test]
fn the_plates_of_a_capacitor() {
    check("capacitor-poisson");
}

#[test]
fn an_airfoil() {
    check("airfoil-reaction");
}
