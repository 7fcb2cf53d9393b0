//! The built-in models.

use gfnet_geometry::{C, Domain, Mesh};
use gfnet_problem::input::ProblemFile;
use gfnet_solve::solver::{Goal, Part, Solver};
use serde::Deserialize;

use crate::support::{
    ALONE, CASE_I, CASE_II, against, assert_honest, error, library, measure, repository,
};

/// With the size of the paper's finest mesh.
const DOMAINS: [(&str, usize); 3] = [("square", 545), ("annulus", 493), ("lshape", 411)];

fn builtin(name: &str) -> Solver {
    Solver::new(gfnet::builtin::open(name).unwrap()).unwrap()
}

/// The names of the built-in models of the default method.
fn gated() -> Vec<&'static str> {
    let names = gfnet::builtin::NAMES.iter().copied().filter(|name| !name.ends_with("gaussian"));
    let names: Vec<_> = names.collect();
    assert!(names.len() >= 7, "{names:?}");
    names
}

#[test]
fn the_papers_cases() {
    for (domain, vertices) in DOMAINS {
        let [poisson, reaction] =
            ["poisson", "reaction"].map(|kind| builtin(&format!("{domain}-{kind}")));
        let bound = if domain == "square" { 1e-5 } else { 1e-4 };
        for (solver, case, u, bound) in [
            (&poisson, "Case I", CASE_I, bound),
            (&poisson, "Case II", CASE_II, bound),
            (&reaction, "reaction case", "exp(-(x^2 + 2y^2 + 1))", 1e-4),
        ] {
            let alone = measure(solver, u, vertices, ALONE);
            assert_honest(solver, &format!("{case}, the network alone"), alone, bound);
            assert!(alone.error <= 3.0 * solver.model().network_error());
            assert_honest(solver, case, error(solver, u, vertices), 1e-6);
            let tight = Goal { tolerance: Some(1e-7), ..Goal::default() };
            let found = measure(solver, u, vertices, tight);
            assert_honest(solver, &format!("{case}, to 1e-7"), found, 1e-7);
            assert!(found.estimate <= 1e-7);
        }
    }
}

#[test]
fn the_appendix_cases() {
    for (domain, vertices) in DOMAINS {
        let solver = builtin(&format!("{domain}-poisson"));
        assert_honest(&solver, "B.1", error(&solver, "x^2 + y^2", vertices), 1e-6);
        assert_honest(
            &solver,
            "B.3",
            error(&solver, "exp(-100((x + 0.5)^2 + (y + 0.5)^2))", vertices),
            1e-6,
        );
        let singular =
            error(&solver, "cos(pi y/2) + if(x > 0.6(y + 1), (x - 0.6(y + 1))^1.5, 0)", vertices);
        assert_honest(&solver, "B.2", singular, 1e-2);
    }
}

/// A solution by P4 finite elements or spectral collocation, as rows of x, y and u.
#[derive(Deserialize)]
struct Reference {
    model: String,
    f: String,
    g: String,
    points: Vec<[f64; 3]>,
}

#[test]
fn reference_values() {
    let references: Vec<Reference> =
        serde_json::from_str(include_str!("reference-values.json")).unwrap();
    assert_eq!(references.len(), 12);
    for Reference { model, f, g, points } in references {
        let solver = builtin(&model);
        let (points, known): (Vec<_>, Vec<_>) = points.iter().map(|&[x, y, u]| ([x, y], u)).unzip();
        let measured = against(&library(&solver), [&f, &g], &points, &known, 0.0);
        assert_honest(&solver, &format!("f = {f}, g = {g}"), measured, 1e-5);
    }
}

#[test]
fn published_values() {
    let cases = [
        ("square-poisson", "1", "0", [0.0, 0.0], 0.294_685_413_126, 1e-6),
        ("lshape-poisson", "0", "(x+1)^2", [-0.01, -0.01], 1.026_791_926_1, 1e-6),
        ("disc-poisson", "exp(-(x^2+y^2)/1e-4)/(pi*1e-4)", "0", [0.0, 0.0], 0.778_869_0, 1e-6),
    ];
    for (name, f, g, point, exact, bound) in cases {
        let solution = library(&builtin(name)).solve(f, g, &[point]).unwrap();
        let u = solution.u[0].unwrap();
        println!("{name} | u{point:?} = {u:.8}");
        assert!(
            (u / exact - 1.0).abs() < bound && solution.warnings.is_empty(),
            "{name}: {solution:?}"
        );
    }
}

#[test]
fn each_is_small_within_its_tolerance_and_of_its_problem_file() {
    for name in gated() {
        let file = ProblemFile::parse(
            &std::fs::read(repository(&format!("examples/{name}.toml"))).unwrap(),
        )
        .unwrap();
        let solver = builtin(name);
        let model = solver.model();
        assert_eq!(model.problem(), &file.problem);
        assert_eq!(file.training.number("tolerance").unwrap(), Some(model.training().tolerance));
        assert!(model.estimated_error() <= model.training().tolerance, "{name}");
        assert!(model.to_bytes().len() <= 80_000, "{name}");
    }
}

/// Seeded points of the domain. Every other one is from 1e-4 to 0.1 away from the boundary.
fn scatter(domain: &Domain, count: usize) -> Vec<[f64; 2]> {
    let mut rng = fastrand::Rng::with_seed(11);
    let point = |k: usize| loop {
        let z = C::new(2.0 * rng.f64() - 1.0, 2.0 * rng.f64() - 1.0);
        if domain.contains(z) && domain.distance(z) > 0.1 {
            let foot = domain.project(z);
            let beside = foot + (z - foot) / domain.distance(z) * 0.1 * 1e-3f64.powf(rng.f64());
            break domain.frame().outward(if k.is_multiple_of(2) { z } else { beside });
        }
    };
    (0..count).map(point).collect()
}

#[test]
fn g_is_positive_and_nearly_symmetric() {
    let green =
        |solver: &Solver, xi, points: &[[f64; 2]]| solver.green(xi, points, Part::Whole).unwrap();
    for name in gated() {
        let solver = builtin(name);
        let domain = solver.model().problem().domain();
        let points = scatter(domain, 100);
        for (k, &xi) in points.iter().enumerate() {
            for (x, g) in points.iter().zip(green(&solver, xi, &points[..k])) {
                assert!(g > 0.0, "{name}: G({x:?}, {xi:?}) = {g:e}");
            }
        }
        let Mesh { vertices, on_boundary, .. } = Mesh::with_vertices(domain, 100).unwrap();
        let inner: Vec<_> =
            (0..vertices.len()).filter(|&v| !on_boundary[v]).map(|v| vertices[v]).collect();
        for (k, &xi) in inner.iter().enumerate() {
            let back = solver.green_transposed(xi, &inner[..k]);
            for (there, back) in green(&solver, xi, &inner[..k]).into_iter().zip(back) {
                assert!(there > 0.0 && (there - back).abs() < 1e-4, "{name} at {xi:?}");
            }
        }
    }
}
