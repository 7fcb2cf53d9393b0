//! Pictures: the kernel's field, and how it is finished.

use std::f64::consts::PI;

use gfnet_geometry::{C, Domain};
use gfnet_green::model::Model;
use gfnet_network::Cpu;
use gfnet_solve::executor::complete;
use gfnet_solve::field::Field;
use gfnet_solve::solver::{Data, Detail, Engine, Goal, Picture, Solver};

use crate::outlines::{ellipse, freehand, outline};
use crate::shapes::{
    GREEN, answer, data_of, exact_solver, formula, named, prior_solver, relative_error, scatter,
    values,
};

fn by_kernel(solver: &Solver, detail: Detail, data: &Data) -> Field {
    let kernel = solver.picture_kernel(detail, true).unwrap();
    complete(solver.build(&Cpu, &kernel, usize::MAX));
    kernel.solve(&kernel.interpolate(solver.model().problem().domain(), data).unwrap())
}

fn picture(solver: &Solver, data: &Data) -> Picture {
    let posed = solver.elements().pose(&data.clone().into()).unwrap();
    complete(solver.picture(&Cpu, &posed, GREEN)).unwrap()
}

fn at(field: &Field, points: &[[f64; 2]]) -> Vec<f64> {
    let whole = field.whole();
    points.iter().map(|&point| field.space.value(&whole, point).unwrap()).collect()
}

fn error(solver: &Solver, field: &Field, u: &str) -> f64 {
    let points = scatter(solver.model().problem().domain(), 3000);
    relative_error(&at(field, &points), &formula(u).values(&points))
}

#[test]
fn the_kernel_gives_the_field_and_its_lattice() {
    let u = "sin(6x + 1) cos(5y)";
    for name in ["square", "disc", "lshape"] {
        let solver = exact_solver(named(name));
        let data = data_of(&solver, &formula(u));
        assert!(error(&solver, &by_kernel(&solver, Detail::Draft, &data), u) < 5e-2, "{name}");

        let field = by_kernel(&solver, Detail::Fine, &data);
        let error = error(&solver, &field, u);
        assert!(error < 1e-4 && field.is_resolved, "{name}: {error:e}");

        let lattice = field.space.lattice(0.02);
        let drawn: Vec<f64> =
            lattice.values(&field.space, &field.whole()).into_iter().map(f64::from).collect();
        assert!(relative_error(&drawn, &formula(u).values(&lattice.points)) < 2e-4, "{name}");
    }
}

#[test]
fn a_trained_kernel_drops_most_entries_and_still_gives_the_point_values() {
    for name in ["square-poisson", "annulus-reaction", "lshape-reaction"] {
        let bytes = std::fs::read(format!("../../trainer/models/{name}.gfnet")).unwrap();
        let solver = Solver::new(Model::from_bytes(&bytes).unwrap()).unwrap();
        let data = Data::new(formula("60 sin(5x + 1) cos(4y) + 3"), formula("x exp(y)"));
        let field = by_kernel(&solver, Detail::Fine, &data);
        let kernel = solver.picture_kernel(Detail::Fine, true).unwrap();
        let (rows, [source, boundary]) = kernel.shape();
        assert!(2 * kernel.entries() < rows * (source + boundary), "{name}");

        let (nodes, found): (Vec<_>, Vec<_>) =
            field.space.nodes().iter().zip(field.whole()).step_by(7).unzip();
        let alone = Goal { uncorrected: true, ..Goal::default() };
        let answer = answer(&solver, data, &nodes, alone).unwrap();
        let error = relative_error(&found, &values(&answer));
        assert!(error < 0.5 * solver.model().network_error(), "{name}: {error:e}");
    }
}

#[test]
fn data_too_fine_for_the_kernel_is_noticed_and_left_to_elements() {
    let (solver, u) = (exact_solver(named("disc")), "exp(-900((x - 0.3)^2 + y^2))");
    let bump = data_of(&solver, &formula(u));
    let hidden = Data::new(formula("1 + 1e9 exp(-((x - 0.3)^2 + y^2)/1e-9)"), formula("0"));
    let step = Data::new(formula("0"), formula("y > 0.3"));
    for data in [&bump, &hidden, &step] {
        assert!(!by_kernel(&solver, Detail::Fine, data).is_resolved);
    }
    let Picture { field, engine, warnings, .. } = picture(&solver, &bump);
    let error = error(&solver, &field, u);
    assert!(error < 1e-3 && engine == Engine::Elements, "{error:e}");
    assert!(warnings[0].to_string().contains("finite elements drew it"), "{warnings:?}");
}

#[test]
fn the_picture_of_a_poor_g_is_corrected() {
    let (solver, u) = (prior_solver(named("lshape"), "exp(x/2)", "20"), "sin(4x + 1) cos(3y)");
    let Picture { field, engine, warnings, .. } = picture(&solver, &data_of(&solver, &formula(u)));
    let error = error(&solver, &field, u);
    assert!(error < 1e-4 && engine == Engine::Green && warnings.is_empty(), "{error:e}");
}

#[test]
fn a_picture_holds_at_a_high_contrast_in_a() {
    let solver = prior_solver(named("square"), "1 + 3000 exp(-30(x^2 + y^2))", "0");
    let u = "sin(2x + 1) cos(y)";
    let error = error(&solver, &picture(&solver, &data_of(&solver, &formula(u))).field, u);
    assert!(error < 1e-3, "{error:e}");
}

#[test]
fn a_picture_that_the_correction_leaves_wrong_is_drawn_by_elements() {
    let solver = prior_solver(named("square"), "1 + 1e5 exp(-30(x^2 + y^2))", "0");
    let u = "sin(2x + 1) cos(y)";
    let Picture { field, engine, .. } = picture(&solver, &data_of(&solver, &formula(u)));
    let error = error(&solver, &field, u);
    assert!(error < 1e-3 && engine == Engine::Elements, "{error:e}");
}

#[test]
fn outlines_of_many_vertices_are_drawn_right() {
    let crinkled = |points: Vec<C>, _| {
        let ends = points.iter().zip(points.iter().cycle().skip(1));
        let thirds = ends.map(|(&from, &to)| (from, (to - from) / 3.0));
        thirds.flat_map(|(z, d)| [z, z + d, z + d + d * C::cis(-PI / 3.0), z + 2.0 * d]).collect()
    };
    let snowflake = (0..4).fold(ellipse(3, 1.0), crinkled);
    for vertices in [snowflake, freehand(150, &mut fastrand::Rng::with_seed(4))] {
        let domain = Domain::new(outline(vertices), vec![]).unwrap();
        let (points, solver) = (scatter(&domain, 400), exact_solver(domain));
        let data = Data::new(formula("5 + 10 cos(4x - 3y)"), formula("x y"));
        let Picture { field, warnings, .. } = picture(&solver, &data);
        let expected = values(
            &answer(&solver, data, &points, Goal { tolerance: Some(1e-4), ..GREEN }).unwrap(),
        );
        let error = relative_error(&at(&field, &points), &expected);
        assert!(error < 1e-3 && warnings.is_empty(), "{error:e}, {warnings:?}");
    }
}
