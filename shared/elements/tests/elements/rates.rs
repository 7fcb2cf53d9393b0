use std::sync::Arc;

use gfnet_elements::conditions::Posed;
use gfnet_elements::data::Data;
use gfnet_elements::mesh::Mesh;
use gfnet_elements::{Care, Pair, Solution};
use gfnet_formula::Formula;
use gfnet_geometry::drawing::{self, Contour};
use gfnet_geometry::{C, Domain, Path};
use gfnet_problem::Problem;

use crate::{formula, posed, problem};

const U: &str = "sin(2x + 1) exp(y)";

fn named(name: &str) -> Domain {
    Domain::named(name).unwrap()
}

/// The root mean square error at the nodes of the rule.
fn error(problem: &Problem, posed: &Posed, (mesh, degree): (Mesh, usize), u: &Formula) -> f64 {
    let pair = Arc::new(Pair::new(problem, &Arc::new(mesh), (degree, 0.0), Some(posed)).unwrap());
    let rule = pair.fine.form.rule.clone();
    let solution =
        Solution::new(problem.domain(), pair, (posed, Care::Adaptive(1e-9)), None).unwrap();
    let found = solution.values(&solution.space().places(&rule.points)).0;
    let terms = found.iter().zip(u.values(&rule.points)).zip(&rule.weights);
    let square: f64 = terms.map(|((found, u), weight)| weight * (found - u).powi(2)).sum();
    (square / rule.weights.iter().sum::<f64>()).sqrt()
}

fn smooth(problem: &Problem, conditions: &[&str]) -> Posed<'static> {
    let f = Formula::operator(problem.a(), problem.r(), &formula(U));
    posed(problem, Data::new(f, formula(U)), conditions)
}

#[test]
fn the_error_falls_as_h_to_one_more_than_the_degree_under_each_kind_of_condition() {
    let robin = format!("top: du/dn + 3u = 4 {U}");
    let neumann = "right: du/dn = 2 cos(2x + 1) exp(y)";
    let radial = "outer: du/dn = 2x cos(2x + 1) exp(y) + y sin(2x + 1) exp(y)";
    let cases: [(_, _, &[&str]); 3] =
        [("square", "1", &[]), ("square", "2 + x y", &[&robin, neumann]), ("disc", "1", &[radial])];
    for (shape, a, conditions) in cases {
        let problem = problem(named(shape), a, "1 + x^2");
        let posed = smooth(&problem, conditions);
        for degree in [2, 3, 4] {
            let [coarse, fine] = [0.25, 0.0625].map(|size| {
                let mesh = Mesh::new(&problem, size, posed.cuts(false)).unwrap();
                let h = (mesh.cells.len() as f64).sqrt().recip();
                (h, error(&problem, &posed, (mesh, degree), &formula(U)))
            });
            let rate = (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln();
            assert!((rate - (degree + 1) as f64).abs() < 0.35, "{shape}, {a}, {degree}: {rate}");
        }
    }
}

/// A polygon in the place of the curve would stop the error of a flux condition near 1e-5.
#[test]
fn each_degree_gains_a_factor_on_a_true_curve() {
    let ellipse = Contour::Path(Path::ellipse(C::ZERO, [1.0, 0.6], 0.0));
    let problem = problem(drawing::domain(&[ellipse], 1e-4).unwrap().0, "1", "1");
    let slope = "(2x cos(2x + 1) + y/0.36 sin(2x + 1)) exp(y) / hypot(x, y/0.36)";
    let posed = smooth(&problem, &[&format!("all: du/dn = {slope}")]);
    let errors = [3, 5, 7].map(|degree| {
        let mesh = Mesh::new(&problem, 0.5, Vec::new()).unwrap();
        error(&problem, &posed, (mesh, degree), &formula(U))
    });
    assert!(errors.windows(2).all(|own| own[1] < own[0] / 30.0) && errors[2] < 1e-8, "{errors:?}");
}

#[test]
fn layers_at_a_reentrant_corner_restore_the_convergence() {
    let problem = problem(named("lshape"), "1", "0");
    let u = formula("hypot(x, y)^(2/3) cos(2/3 atan2(y - x, -x - y))");
    let posed = posed(&problem, Data::new(formula("0"), u.clone()), &[]);
    let errors = [1.0, 1e-6].map(|left_out| {
        let mesh = Mesh::new(&problem, 0.5, Vec::new()).unwrap();
        let mut refinement = mesh.refinement();
        refinement.grade_singular_points(&posed, 7, left_out);
        error(&problem, &posed, (refinement.apply().unwrap_or(mesh), 7), &u)
    });
    assert!(errors[1] < errors[0] / 100.0, "{errors:?}");
}
