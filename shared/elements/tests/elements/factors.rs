//! The sparse factor of indefinite and of complex matrices.

use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_elements::data::Data;
use gfnet_elements::factor::{Complex4, Scalar};
use gfnet_elements::mesh::Mesh;
use gfnet_elements::{Form, Inverse, Operator};
use gfnet_geometry::{C, Domain};

use crate::{formula, posed, problem};

fn on_the_square(conditions: &[&str]) -> Operator {
    let problem = problem(Domain::named("square").unwrap(), "1", "0");
    let posed = posed(&problem, Data::new(formula("0"), formula("0")), conditions);
    let mesh = Arc::new(Mesh::new(&problem, 0.4, posed.cuts(false)).unwrap());
    let form = Arc::new(Form::new(&problem, mesh, 6).unwrap());
    Operator::new(problem.domain(), form, Some(&posed)).unwrap()
}

#[test]
fn negative_pivots_count_the_eigenvalues_under_a_shift() {
    for (conditions, first) in [(&[][..], 1), (&["all: insulated"][..], 0)] {
        let operator = on_the_square(conditions);
        for shift in [-1.0, 1e-9, 1.0, 7.0, 30.0, 130.0] {
            let squares =
                (first..12).flat_map(|m| (first..12).map(move |n| f64::from(m * m + n * n)));
            let inverse = Inverse::new(&operator, 1.0, &[(-shift, operator.form.mass())]).unwrap();
            assert_eq!(
                inverse.negatives(),
                squares.filter(|k| k * PI * PI / 4.0 < shift).count(),
                "{shift}"
            );
        }
    }
}

#[test]
fn four_complex_systems_are_solved_at_once_with_their_given_values() {
    let shifts = [C::new(3.0, 40.0), C::new(-90.0, 25.0), C::new(0.5, -2.0), C::new(7.0, 0.0)];
    for conditions in [&["left: flux = 2u"][..], &["all: insulated"]] {
        let operator = on_the_square(conditions);
        let u = formula("sin(3x) + y^2").values(operator.form.space.nodes());
        let (forces, weighted) = (operator.forces(&u), operator.form.mass().apply(&u));
        let gains = |k: usize| Complex4::from(shifts.map(|shift| forces[k] + shift * weighted[k]));
        let mut found = Vec::from_iter((0..u.len()).map(gains));
        operator.held.iter().for_each(|&node| found[node] = Complex4::real(u[node]));
        Inverse::new(&operator, 1.0, &[(shifts.into(), operator.form.mass())])
            .unwrap()
            .solve(&mut found);
        for (Complex4 { re, im }, u) in found.iter().zip(u) {
            assert!((0..4).all(|k| (re[k] - u).hypot(im[k]) < 1e-10), "{re:?} {im:?} is not {u}");
        }
    }
}
