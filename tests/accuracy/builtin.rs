use gfnet_shared::Solver;
use gfnet_shared::geometry::Mesh;
use gfnet_shared::input::ProblemFile;
use gfnet_shared::network::Cpu;
use gfnet_shared::solver::Part;
use serde::Deserialize;

use crate::support::{CASE_I, CASE_II, assert_honest, error, open, repository};

const NAMES: [&str; 7] = [
    "square-poisson",
    "annulus-poisson",
    "lshape-poisson",
    "square-reaction",
    "annulus-reaction",
    "lshape-reaction",
    "disc-poisson",
];
/// With the size of the paper's finest mesh.
const DOMAINS: [(&str, usize); 3] = [("square", 545), ("annulus", 493), ("lshape", 411)];

fn builtin(name: &str) -> Solver {
    open(&repository(&format!("trainer/models/{name}.gfnet")))
}

#[test]
fn the_papers_cases() {
    for (domain, vertices) in DOMAINS {
        let poisson = builtin(&format!("{domain}-poisson"));
        let bound = if domain == "square" { 1e-5 } else { 1e-4 };
        assert_honest(&poisson, "Case I", error(&poisson, CASE_I, vertices), bound);
        assert_honest(&poisson, "Case II", error(&poisson, CASE_II, vertices), bound);
        let reaction = builtin(&format!("{domain}-reaction"));
        assert_honest(
            &reaction,
            "reaction case",
            error(&reaction, "exp(-(x^2 + 2y^2 + 1))", vertices),
            1e-4,
        );
    }
}

#[test]
fn the_appendix_cases() {
    for (domain, vertices) in DOMAINS {
        let solver = builtin(&format!("{domain}-poisson"));
        assert_honest(&solver, "B.1", error(&solver, "x^2 + y^2", vertices), 3e-4);
        assert_honest(
            &solver,
            "B.3",
            error(&solver, "exp(-100((x + 0.5)^2 + (y + 0.5)^2))", vertices),
            3e-4,
        );
        let singular =
            error(&solver, "cos(pi y/2) + if(x > 0.6(y + 1), (x - 0.6(y + 1))^1.5, 0)", vertices);
        println!("{domain} | B.2 | error {singular:.1e}");
        assert!(singular <= 1e-2, "{domain}: {singular:e}");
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
        let u = solver
            .solve(&f, &g, &points.iter().map(|&[x, y, _]| [x, y]).collect::<Vec<_>>())
            .unwrap()
            .u;
        let miss: f64 = u.iter().zip(&points).map(|(u, row)| (u.unwrap() - row[2]).powi(2)).sum();
        let norm: f64 = points.iter().map(|row| row[2] * row[2]).sum();
        assert_honest(&solver, &format!("f = {f}, g = {g}"), (miss / norm).sqrt(), 1e-4);
    }
}

#[test]
fn published_values() {
    let cases = [
        ("square-poisson", "1", "0", [0.0, 0.0], 0.294_685_413_126, 1e-5),
        ("lshape-poisson", "0", "(x+1)^2", [-0.01, -0.01], 1.026_791_926_1, 1e-4),
        ("disc-poisson", "exp(-(x^2+y^2)/1e-4)/(pi*1e-4)", "0", [0.0, 0.0], 0.778_869_0, 1e-6),
    ];
    for (name, f, g, point, exact, bound) in cases {
        let solution = builtin(name).solve(f, g, &[point]).unwrap();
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
    for name in NAMES {
        let file = ProblemFile::parse(
            &std::fs::read(repository(&format!("examples/{name}.toml"))).unwrap(),
        )
        .unwrap();
        let solver = builtin(name);
        let model = solver.model();
        assert_eq!(model.problem(), &file.problem);
        assert_eq!(file.training.number("tolerance").unwrap(), Some(model.training().tolerance));
        assert!(model.estimated_error() <= model.training().tolerance, "{name}");
        assert!(model.to_bytes().len() <= 250_000, "{name}");
    }
}

#[test]
fn g_is_positive_and_nearly_symmetric() {
    for name in NAMES {
        let solver = builtin(name);
        let mesh = Mesh::with_vertices(solver.model().problem().domain(), 100).unwrap();
        let inner: Vec<_> = mesh
            .vertices
            .iter()
            .zip(mesh.on_wall)
            .filter(|(_, wall)| !wall)
            .map(|(p, _)| *p)
            .collect();
        for (k, &xi) in inner.iter().enumerate() {
            let there =
                pollster::block_on(solver.green(&Cpu, xi, &inner[..k], Part::Whole)).unwrap();
            let back = pollster::block_on(solver.green_transposed(&Cpu, xi, &inner[..k]));
            assert!(
                there
                    .iter()
                    .zip(back)
                    .all(|(there, back)| *there > 0.0 && (there - back).abs() < 1e-4),
                "{name} at {xi:?}"
            );
        }
    }
}
