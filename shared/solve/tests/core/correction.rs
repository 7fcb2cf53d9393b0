//! Defect correction, and the error that it estimates.

use std::cell::RefCell;
use std::convert::Infallible;

use gfnet_geometry::Domain;
use gfnet_green::model::Model;
use gfnet_solve::executor::{Executor, Pass, complete};
use gfnet_solve::solver::{Answer, Data, Engine, Goal, Solver, Statement, Wanted};

use crate::shapes::{
    GREEN, answer, circle, data_of, exact_solver, formula, named, prior_solver, rectangle,
    relative_error, scatter, values,
};

const U: &str = "sin(2x + 1) cos(3y) + x/2";
const ALONE: Goal = Goal { uncorrected: true, ..GREEN };

fn to(tolerance: f64) -> Goal {
    Goal { tolerance: Some(tolerance), ..GREEN }
}

fn solve(solver: &Solver, data: &Data, points: &[[f64; 2]], goal: Goal) -> Answer {
    answer(solver, data.clone(), points, goal).unwrap()
}

/// The answer for [`U`], and its true error.
fn measure(solver: &Solver, points: usize, goal: Goal) -> (Answer, f64) {
    let (u, points) = (formula(U), scatter(solver.model().problem().domain(), points));
    let answer = solve(solver, &data_of(solver, &u), &points, goal);
    let error = relative_error(&values(&answer), &u.values(&points));
    (answer, error)
}

#[track_caller]
fn assert_honest(answer: &Answer, error: f64) {
    let ratio = answer.relative_error / error;
    assert!(
        (1.0 / 3.0..30.0).contains(&ratio),
        "estimate {:e}, error {error:e}",
        answer.relative_error
    );
}

#[test]
fn the_correction_takes_a_poor_g_to_the_tolerance_and_the_estimate_holds() {
    let drilled = Domain::new(rectangle(-1., -0.6, 1., 0.6), vec![circle(0.3, 0.1, 0.2)]).unwrap();
    for (domain, a, r) in [
        (named("square"), "1 + 0.6 sin(5x) cos(4y)", "0"),
        (named("lshape"), "exp(x/2)", "20"),
        (drilled, "1", "0"),
    ] {
        let solver = prior_solver(domain, a, r);
        let (alone, error) = measure(&solver, 20, ALONE);
        assert!(error > 3e-3, "{a}: {error:e}");
        assert_honest(&alone, error);
        let (answer, error) = measure(&solver, 20, to(1e-4));
        assert!(error < 1e-4 && answer.reached && answer.warnings.is_empty(), "{a}: {error:e}");
        assert_honest(&answer, error);
    }
}

#[test]
fn points_beyond_the_check_points_are_corrected_too() {
    let (answer, error) = measure(&prior_solver(named("square"), "2 + x", "0"), 400, to(1e-4));
    assert!(error < 1e-4, "{error:e}");
    assert_honest(&answer, error);
}

#[test]
fn the_webs_of_an_intricate_plate_are_corrected() {
    let holes = (0..8).map(|k| circle(f64::from(k % 4), f64::from(k / 4), 0.44)).collect();
    let plate = Domain::new(rectangle(-0.56, -0.56, 3.56, 1.56), holes).unwrap();
    let (answer, error) = measure(&prior_solver(plate, "1", "0"), 70, to(3e-4));
    assert!(error < 3e-4 && answer.reached, "{error:e}");
    assert_honest(&answer, error);
}

#[test]
fn a_steep_step_in_a_gets_cells_of_its_own() {
    let solver = prior_solver(named("square"), "3 + 2 tanh(x/0.06)", "0");
    let (answer, error) = measure(&solver, 12, to(1e-3));
    assert!(error < 3e-4 && answer.reached, "{error:e}");
    assert_honest(&answer, error);
}

#[test]
fn the_estimate_holds_around_an_inclusion_that_conducts_a_thousand_times_better() {
    let solver = prior_solver(named("square"), "1 + 1000 exp(-30(x^2 + y^2))", "0");
    let (answer, error) = measure(&solver, 12, to(1e-4));
    assert_honest(&answer, error);
    assert!(error < 1e-4 || !answer.warnings.is_empty(), "{error:e}");
}

#[test]
fn the_corrected_g_is_the_exact_one() {
    let (rough, exact) = (prior_solver(named("square"), "1", "0"), exact_solver(named("square")));
    let (sources, points) =
        ([([0.3, -0.2], 1.0), ([-0.8, 0.9], -4.0)], scatter(&named("square"), 70));
    let statement =
        Statement { sources: sources.into(), ..Data::new(formula("0"), formula("0")).into() };
    let green = |solver: &Solver, goal| answer(solver, statement.clone(), &points, goal).unwrap();
    let exact = values(&green(&exact, GREEN));
    for (goal, bounds) in [(ALONE, 1e-2..1.0), (to(1e-4), 0.0..1e-4)] {
        let answer = green(&rough, goal);
        let error = relative_error(&values(&answer), &exact);
        assert!(bounds.contains(&error), "{error:e}");
        assert_honest(&answer, error);
    }
}

#[test]
fn a_corner_of_a_thin_layer_has_its_published_value() {
    let solver = prior_solver(Domain::new(rectangle(0., 0., 1., 1.), vec![]).unwrap(), "1e-5", "1");
    let data = Data::new(formula("1"), formula("0"));
    let answer = solve(&solver, &data, &[[0.003, 0.003], [0.5, 0.002]], to(3e-4));
    let beside_a_side = 1.0 - (-0.002 / 1e-5f64.sqrt()).exp();
    let error = relative_error(&values(&answer), &[0.42370, beside_a_side]);
    assert!(error < 1e-4 && answer.reached, "{error:e}: {answer:?}");
}

#[test]
fn a_tolerance_out_of_reach_gets_the_best_answer_and_a_warning() {
    let (answer, error) = measure(&prior_solver(named("disc"), "2 + x", "0"), 6, to(1e-12));
    assert!(error < 1e-6 && !answer.reached, "{error:e}");
    assert!(
        answer.warnings[0].to_string().contains("over the tolerance of 1e-12"),
        "{:?}",
        answer.warnings
    );
}

#[test]
fn a_ruined_network_is_never_silently_wrong() {
    let bytes = std::fs::read("../../trainer/models/square-reaction.gfnet").unwrap();
    let (model, mut rng) = (Model::from_bytes(&bytes).unwrap(), fastrand::Rng::with_seed(1));
    for noise in [0.02, 0.1, 0.5, 2.0, 10.0] {
        // It still claims the errors that it had.
        let mut blocks = model.blocks().to_vec();
        let weights = blocks.iter_mut().flat_map(|block| &mut block.network.weights);
        weights.for_each(|weight| *weight += noise * (rng.f32() - 0.5));
        let (problem, method) = (model.problem().clone(), model.method().clone());
        let ruined = Model::new(problem, method, model.training().clone(), blocks).unwrap();
        let (answer, error) =
            measure(&Solver::new(ruined.validated(0.0).unwrap()).unwrap(), 12, to(1e-4));
        println!("noise {noise} | error {error:.1e} | estimate {:.1e}", answer.relative_error);
        assert!(answer.relative_error > error.min(1.0) / 3.0, "{noise}: {error:e}, {answer:?}");
        assert!(
            error < 1e-4 || answer.warnings.iter().any(|w| w.to_string().contains("tolerance")),
            "{answer:?}"
        );
    }
}

#[test]
fn on_no_finer_a_mesh_the_learned_g_errs_a_hundred_times_less_than_elements_and_keeps_its_rows() {
    struct Meshes(RefCell<Vec<usize>>);
    impl Executor for Meshes {
        type Stop = Infallible;
        fn report(&self, pass: &Pass) {
            self.0.borrow_mut().push(pass.unknowns);
        }
    }
    let bytes = std::fs::read("../../trainer/models/lshape-reaction.gfnet").unwrap();
    let solver = Solver::new(Model::from_bytes(&bytes).unwrap()).unwrap();
    let (points, meshes) = (scatter(&named("lshape"), 16), Meshes(RefCell::default()));
    let solve = |u: &str, engine, tolerance| {
        let posed = solver.elements().pose(&data_of(&solver, &formula(u)).into()).unwrap();
        let (wanted, goal) =
            (Wanted { points: &points, ..Wanted::default() }, Goal { engine, ..to(tolerance) });
        let answer = complete(solver.solve(&meshes, &posed, wanted, goal)).unwrap();
        assert_eq!(Some(answer.engine), engine);
        (relative_error(&values(&answer), &formula(u).values(&points)), meshes.0.take())
    };
    let (by_elements, mesh) = solve(U, Some(Engine::Elements), 1e-3);
    let (by_green, same) = solve(U, Some(Engine::Green), 1e-4);
    assert!(100.0 * by_green < by_elements, "{by_green:e}, {by_elements:e}");
    assert!(same.len() == 1 && same[0] <= mesh[0], "{same:?}, {mesh:?}");
    let (further, kept) = solve("exp(x - y)", Some(Engine::Green), 1e-4);
    assert!(kept == same && further < 1e-5, "{further:e}");
}
