//! Linear finite elements converge at second order.

use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Mesh};
use gfnet_problem::Problem;
use gfnet_solve::fem::Fem;
use gfnet_solve::solver::Data;

use crate::shapes::formula;

const POISSON: [&str; 2] = ["1", "0"];
const REACTION: [&str; 2] = ["1 + 2y^2", "1 + x^2"];

fn assemble(shape: &str, [a, r]: [&str; 2], vertices: usize) -> Fem {
    let domain = Domain::named(shape).unwrap();
    let mesh = Mesh::with_vertices(&domain, vertices).unwrap();
    Fem::new(&Problem::new(shape.into(), domain, formula(a), formula(r)).unwrap(), mesh).unwrap()
}

/// The mesh size, and the error in a solution that is known by construction.
fn error(shape: &str, [a, r]: [&str; 2], u_exact: &str, vertices: usize) -> (f64, f64) {
    let (fem, u_exact) = (assemble(shape, [a, r], vertices), formula(u_exact));
    let u = fem
        .solve(&Data::new(Formula::operator(&formula(a), &formula(r), &u_exact), u_exact.clone()))
        .unwrap();
    let mesh = fem.mesh();
    let h = (mesh.triangles.len() as f64).sqrt().recip();
    (h, mesh.relative_l2_error(&u, &u_exact.values(&mesh.vertices)))
}

#[test]
fn the_error_falls_as_h_squared() {
    for (shape, operator, u_exact, bound) in [
        ("square", POISSON, "sin(πx) sin(πy)", 2e-4),
        ("annulus", POISSON, "cos(πx) cos(πy)", 2e-4),
        ("lshape", REACTION, "exp(-x^2 - 2y^2 - 1)", 1e-4),
        ("disc", ["2 + sin(3x)", "50 e^y"], "cos(2x + y)", 1e-4),
    ] {
        let [coarse, fine] =
            [1000, 16_000].map(|vertices| error(shape, operator, u_exact, vertices));
        let rate = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
        println!("{shape}: rate {rate:.2}, error {:.2e}", fine.1);
        assert!((1.8..2.3).contains(&rate) && fine.1 < bound, "{shape}: {rate}, {}", fine.1);
    }
}

#[test]
fn a_plane_is_exact() {
    assert!(error("annulus", REACTION, "1 + 2x - 3y", 100).1 < 1e-13);
}

#[test]
fn a_mesh_may_be_all_boundary() {
    let vertices = vec![[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0]];
    let mesh = Mesh { vertices, triangles: vec![[0, 1, 2]], on_boundary: vec![true; 3] };
    let square = Domain::named("square").unwrap();
    let problem = Problem::new(String::new(), square, formula("1"), formula("0")).unwrap();
    let u = Fem::new(&problem, mesh)
        .unwrap()
        .solve(&Data::new(formula("1"), formula("x + y")))
        .unwrap();
    assert_eq!(u, [-2.0, 0.0, 2.0]);
}

#[test]
fn data_that_are_not_finite_are_refused_at_a_point() {
    let fem = assemble("square", POISSON, 50);
    let message = |f, g| fem.solve(&Data::new(formula(f), formula(g))).unwrap_err().to_string();
    assert!(message("sqrt(y)", "0").starts_with("f is not finite at ("));
    assert!(message("0", "1/(x + y - 2)").starts_with("g is not finite at (1, 1)"));
}
