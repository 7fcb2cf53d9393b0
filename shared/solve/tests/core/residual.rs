//! The residual that training lowers is that of the `G` which the solver evaluates.

use gfnet_geometry::{C, Domain};
use gfnet_green::ansatz::{Ansatz, Coordinate, Gate, Input};
use gfnet_green::learned::{Collocation, Green};
use gfnet_green::model::{Block, Method};
use gfnet_green::prior::{self, Anchored};
use gfnet_network::{Activation, Backend, Cpu, Jets, Network};
use gfnet_solve::solver::{Part, Solver};

use crate::shapes::{circle, formula, model, polygon, problem};

const A: &str = "2 + x y/4";
const R: &str = "3 + x^2";
const SOURCE: [f64; 2] = [1.2, 0.7];
const POINTS: [[f64; 2]; 4] = [[1.7, 0.5], [0.5, 1.0], [3.3, 0.6], [0.8, 2.5]];

/// Random weights, and every kind of input and gate, in a frame that is not the user's.
fn setup(screened: bool) -> (Solver, Network, Collocation) {
    let outer = polygon(&[[0., 0.], [4., 0.], [4., 2.], [2., 2.], [2., 4.], [0., 4.]]);
    let domain = Domain::new(outer, vec![circle(2.6, 1.2, 0.3)]).unwrap();
    let frame = domain.frame();
    let method = Method::Gated { pieces: prior::choose(&domain, false).unwrap(), screened };
    let problem = problem(domain, A, R).unwrap();
    let green = Green::new(problem.clone(), method.clone()).unwrap();
    let xi = frame.inward(SOURCE);
    let ansatz = Ansatz {
        coordinates: vec![
            Coordinate::Local { centre: C::new(0.1, -0.2), gain: 1.5, bend: 2.0 },
            Coordinate::Mapped { piece: 0, centre: green.prior().mapped(0, xi * 0.9) },
            Coordinate::Mapped { piece: 1, centre: Anchored::default() },
        ],
        inputs: vec![
            Input::Point(0),
            Input::Source(0),
            Input::Point(1),
            Input::Source(2),
            Input::Logarithm(2),
            Input::SourceLogarithm(2),
        ],
        gates: vec![
            Gate::Mirror { level: 0.5 },
            Gate::MirrorLog { level: 1.0 },
            Gate::Mapped { coordinate: 1, level: 0.2 },
        ],
        amplitude: Some(0.3),
    };
    let mut network = Network::zeros(vec![ansatz.features(), 6, ansatz.outputs()], Activation::Sin);
    let mut rng = fastrand::Rng::with_seed(3);
    network.weights.fill_with(|| rng.f32() - 0.5);
    let batch = green.collocation(&ansatz, &POINTS.map(|x| (frame.inward(x), xi, 1.0)));
    let block = Block { ansatz, network: network.clone(), ..Block::placeholder(&method) };
    (Solver::new(model(problem, method, block)).unwrap(), network, batch)
}

#[test]
fn defect_correction_has_the_same_one() {
    for screened in [false, true] {
        let (solver, network, batch) = setup(screened);
        let (model, a) = (solver.model(), formula(A));
        let green = Green::new(model.problem().clone(), model.method().clone()).unwrap();
        let frame = model.problem().domain().frame();
        let targets = green.target_jets(POINTS.map(|x| frame.inward(x)).into());
        // Past one chunk, and not a whole number of packs; after another source.
        let indices: Vec<_> = (0..150).map(|k| k % POINTS.len()).collect();
        let sources = [[0.4, 3.0], SOURCE].map(|xi| frame.inward(xi));
        let found = green.residuals(&model.blocks()[0], &sources, &targets, &indices);
        let trained = batch.residuals(&Cpu.jets(&network, &batch.inputs).unwrap(), None);
        for (&k, found) in indices.iter().zip(&found[1]) {
            let expected = f64::from(trained[k]) * (a.value(POINTS[k]) / a.value(SOURCE)).sqrt();
            assert!((found / expected - 1.0).abs() < 1e-4, "{found} for {expected}");
        }
    }
}

#[test]
fn it_is_the_operator_applied_to_the_solvers_g() {
    for screened in [false, true] {
        let (solver, network, batch) = setup(screened);
        let residuals = batch.residuals(&Cpu.jets(&network, &batch.inputs).unwrap(), None);
        let (a, r) = (formula(A), formula(R));
        for ([x, y], residual) in POINTS.into_iter().zip(residuals) {
            let differences = |h: f64| {
                let star = [[x, y], [x + h, y], [x - h, y], [x, y + h], [x, y - h]];
                let g = solver.green(SOURCE, &star, Part::Whole).unwrap();
                let outflow = |k: usize| {
                    a.value([x.midpoint(star[k][0]), y.midpoint(star[k][1])]) * (g[0] - g[k])
                        / (h * h)
                };
                (1..5).map(outflow).sum::<f64>() + r.value([x, y]) * g[0]
            };
            // `G` has the rounding of `f32`, so the steps are long and extrapolated.
            let operator = (4.0 * differences(0.03) - differences(0.06)) / 3.0;
            // To the frame, whose scale is 2, and from `G` to `v`.
            let expected = 4.0 * operator * (a.value(SOURCE) / a.value([x, y])).sqrt();
            assert!(
                (f64::from(residual) - expected).abs() < 5e-3 * expected.abs(),
                "{residual} for {expected}"
            );
        }
    }
}

#[test]
fn its_derivatives_agree_with_finite_differences() {
    for screened in [false, true] {
        let (_, network, batch) = setup(screened);
        let outputs = Cpu.jets(&network, &batch.inputs).unwrap();
        let mut seeds = Jets::zeros(outputs.features(), POINTS.len());
        let residuals = batch.residuals(&outputs, Some(&mut seeds));
        for (part, output) in
            (0..4).flat_map(|part| (0..outputs.features()).map(move |output| (part, output)))
        {
            let [up, down] = [0.01, -0.01].map(|step| {
                let mut moved = outputs.clone();
                moved.parts[part].row_mut(output).iter_mut().for_each(|value| *value += step);
                batch.residuals(&moved, None)
            });
            for (s, residual) in residuals.iter().enumerate() {
                let (seed, expected) = (seeds.parts[part][[output, s]], (up[s] - down[s]) / 0.02);
                assert!(
                    (seed - expected).abs() < 2e-3 * expected.abs() + 1e-4 * residual.abs(),
                    "{seed} for {expected}"
                );
            }
        }
    }
}
