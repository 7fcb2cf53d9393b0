//! Models trained from nothing.

use gfnet_green::model::Model;
use gfnet_solve::solver::Solver;

use crate::support::{
    ALONE, CASE_I, CASE_II, Folder, assert_honest, error, library, measure, open, repository,
};

fn train(problem: &str, options: &str) -> Solver {
    let folder = Folder::with(problem);
    let progress = folder.run(&format!("train p.toml -o m.gfnet --device cpu{options}"), 0);
    assert!(progress.contains("block 1/") && progress.contains(" left"), "{progress}");
    open(&folder.path("m.gfnet"))
}

fn example(name: &str) -> Solver {
    train(&std::fs::read_to_string(repository(&format!("examples/{name}.toml"))).unwrap(), "")
}

#[test]
fn the_square_reaches_1e_4_and_the_weights_do_the_work() {
    let solver = train("[domain]\nshape = 'square'", " --tolerance 1e-4 --seed 7");
    let centre =
        |solver: &Solver| library(solver).solve("1", "0", &[[0.0, 0.0]]).unwrap().u[0].unwrap();
    assert_honest(&solver, "Case I", error(&solver, CASE_I, 545), 1e-4);
    assert_honest(&solver, "Case II", error(&solver, CASE_II, 545), 1e-4);
    assert!((centre(&solver) / 0.294_685 - 1.0).abs() < 1e-4);

    let model = solver.model();
    let mut blocks = model.blocks().to_vec();
    blocks.iter_mut().for_each(|block| block.network.weights.fill(0.0));
    let silent = Model::new(
        model.problem().clone(),
        model.method().clone(),
        model.training().clone(),
        blocks,
    );
    let silent = Solver::new(silent.unwrap()).unwrap();
    for case in [CASE_I, CASE_II] {
        let [trained, prior] =
            [&solver, &silent].map(|solver| measure(solver, case, 545, ALONE).error);
        println!("{case} | the network alone {trained:.1e} | the prior alone {prior:.1e}");
        assert!(prior > 1e-3 && trained < 0.1 * prior);
    }
}

#[test]
fn holes_and_a_variable_coefficient_in_millimetres() {
    let solver = example("plate");
    assert_honest(&solver, "smooth", error(&solver, "sin(x/17) cos(y/13) + x y/5000", 300), 1e-4);
}

#[test]
fn strong_reaction_with_boundary_layers() {
    let solver = example("boundary-layers");
    assert_honest(&solver, "Case II", error(&solver, CASE_II, 300), 1e-4);
    assert_honest(
        &solver,
        "layers",
        error(&solver, "exp(10(x - 1)) + exp(-6x - 8y - 14)", 300),
        1e-4,
    );
}

#[test]
fn a_tip_so_sharp_that_the_prior_underflows() {
    let solver = train("r = 5\n[domain]\npolygon = [[0, 0], [1, 0], [1, 0.02]]", "");
    let tip = [[0.004, 0.00004], [0.02, 0.0003], [0.1, 0.001]];
    let u = library(&solver).solve("5(1 + x + y)", "1 + x + y", &tip).unwrap().u;
    assert!(tip.iter().zip(u).all(|([x, y], u)| (u.unwrap() - 1.0 - x - y).abs() < 1e-4));
}

#[test]
fn a_narrow_neck_far_from_the_origin() {
    let domain = "[domain]\ncircle = [5e6, 5e6, 100]\nholes = [{ circle = [5000040, 5e6, 57] }]";
    let (solver, u) = (train(domain, ""), "sin((x - 5e6)/40) cos((y - 5e6)/30)");
    assert_honest(&solver, "neck", error(&solver, u, 150), 1e-4);
}

#[test]
fn an_oscillating_coefficient() {
    let solver = train("a = '1 + 0.6 sin(5x) cos(4y)'\n[domain]\nshape = 'square'", "");
    assert_honest(&solver, "Case II", error(&solver, CASE_II, 150), 1e-4);
}

#[test]
fn many_nearly_straight_corners_do_not_enlarge_the_network() {
    let weights = |n: u32| {
        let vertex = |t: f64| [t.cos(), t.sin()].map(|v| v * (1.0 + 0.2 * (3.0 * t).cos()));
        let outline: Vec<_> =
            (0..n).map(|k| vertex(std::f64::consts::TAU * f64::from(k) / f64::from(n))).collect();
        let solver = train(
            &format!(
                "r = 2\n[domain]\npolygon = {outline:?}\n[training]\nblocks = [2, 2]\ngrow = false"
            ),
            "",
        );
        assert_honest(&solver, &format!("{n} corners"), error(&solver, CASE_II, 150), 1e-4);
        solver.model().blocks()[0].network.weights.len()
    };
    assert_eq!(weights(12), weights(120));
}
