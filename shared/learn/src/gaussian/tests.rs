use std::f64::consts::TAU;

use fastrand::Rng;
use gfnet_geometry::C;
use gfnet_network::{Activation, Cpu, Network};
use gfnet_problem::Problem;
use gfnet_problem::input::ProblemFile;

use super::adam::Adam;
use super::collocation::{CollocationPoints, Pairs};
use super::lbfgs::{Iterate, Lbfgs};
use super::loss::Loss;
use super::motion::{Mirror, shifted};
use super::options::Options;
use super::parameters::Parameters;
use super::plan::plan;
use gfnet_green::learned::plain::features;

const SQUARE: &str = "[domain]\nshape = 'square'";
/// Off centre, and twice the frame's size.
const PLATE: &str = "a = '1 + x/4 + y^2/8'\nr = '1 + x y'\n[domain]\nrectangle = [0, 0, 4, 3]";
const SOURCES: [C; 2] = [C::new(0.1, -0.2), C::new(-0.6, 0.4)];

fn problem(text: &str) -> Problem {
    ProblemFile::parse(text.as_bytes()).unwrap().problem
}

fn small() -> Options {
    let meshes = [200, 100, 40];
    Options { layers: 3, width: 7, s: 0.2, c1: 1.5, c2: 3.0, meshes, ..Options::default() }
}

fn random(options: &Options) -> (Parameters, Vec<f64>) {
    let parameters = Parameters::new(Network::zeros(options.widths(), options.activation));
    let theta = parameters.random(2.0, &mut Rng::with_seed(1));
    (parameters, theta)
}

fn green(network: &Network, x: C, xi: C) -> f64 {
    Cpu::outputs(network, &[features(network, [[x, xi]].into_iter())])[0].data[0].into()
}

#[test]
fn the_loss_is_the_papers() {
    let options = Options { boundary_weight: 3.0, symmetry_weight: 20.0, ..small() };
    let (problem, (parameters, theta)) = (problem(PLATE), random(&options));
    let (collocation, network) =
        (CollocationPoints::new(&problem, &options, 1.0).unwrap(), parameters.network(&theta));
    let frame = problem.domain().frame();
    let a = |z: C| problem.a().value(frame.outward(z));
    let Pairs { interior, boundary } = collocation.pairs(&SOURCES);
    let points = |[x, xi]: [u32; 2]| (collocation.all[x as usize].z, SOURCES[xi as usize]);
    let loss =
        Loss { options: &options, collocation: &collocation, sources: &SOURCES, backend: &Cpu };
    for (&inner, &outer) in interior.iter().zip(&boundary) {
        let ((x, xi), (on_boundary, its_source)) = (points(inner), points(outer));
        let (g, h) = (|x| green(&network, x, xi), 0.03);
        let steps = [C::ONE, C::I, -C::ONE, -C::I].map(|direction| direction * h);
        let outflow: f64 = steps.iter().map(|d| a(x + d / 2.0) * (g(x) - g(x + d))).sum();
        let reaction = problem.r().value(frame.outward(x)) * frame.scale.powi(2) * g(x);
        let rho = (-(x - xi).norm_sqr() / 0.08).exp() / (TAU * 0.04);
        let expected = (outflow / (h * h) + reaction - rho).powi(2)
            + 3.0 * green(&network, on_boundary, its_source).powi(2)
            + 20.0 * (g(x) - green(&network, xi, x)).powi(2);
        let pairs = Pairs { interior: vec![inner; 2], boundary: vec![outer; 3] };
        let found = loss.evaluate(&network, &pairs, None).unwrap();
        assert!((found / expected - 1.0).abs() < 0.01, "{found} for {expected}");
    }
}

#[test]
fn the_gradient_agrees_with_differences() {
    let variants = [
        Options { boundary_weight: 0.0, symmetry_weight: 0.0, ..small() },
        Options { boundary_weight: 0.0, symmetry_weight: 300.0, ..small() },
        Options { activation: Activation::Tanh, mesh_weights: [0.1, 0.5, 2.0], ..small() },
        Options { activation: Activation::Sigmoid, auxiliary: false, ..small() },
    ];
    let collocation = CollocationPoints::new(&problem(PLATE), &variants[2], 1.0).unwrap();
    let pairs = collocation.pairs(&SOURCES);
    for options in &variants {
        let loss = Loss { options, collocation: &collocation, sources: &SOURCES, backend: &Cpu };
        let (parameters, theta) = random(options);
        let mut gradient = vec![0.0; parameters.shape.weights.len()];
        loss.evaluate(&parameters.network(&theta), &pairs, Some(&mut gradient)).unwrap();
        parameters.pull_back(&theta, &mut gradient);
        assert_eq!(gradient.len(), theta.len());
        let largest = gradient.iter().fold(0.0, |largest, g| g.abs().max(largest));
        for (k, slope) in gradient.iter().enumerate() {
            let [up, down] = [2e-3, -2e-3].map(|h| {
                let mut moved = theta.clone();
                moved[k] += h;
                loss.evaluate(&parameters.network(&moved), &pairs, None).unwrap()
            });
            let difference = (up - down) / 4e-3;
            assert!((difference - slope).abs() < 1e-3 * largest, "{k}: {slope} for {difference}");
        }
    }
}

#[test]
fn a_block_has_about_the_papers_pairs() {
    let (problem, options) = (problem(SQUARE), Options::default());
    let collocation = CollocationPoints::new(&problem, &options, 1.0).unwrap();
    let tasks = plan(&problem, &options, [4, 4], &[]).unwrap();
    let mean =
        tasks.iter().map(|task| collocation.pairs(&task.sources).interior.len()).sum::<usize>()
            / 16;
    assert!((60_000..85_000).contains(&mean), "{mean} for about 71,500");
    // The square of half side c₁s is a hundredth of the domain.
    let near = collocation.around(C::ZERO).filter(|(_, x)| x.z.re.abs().max(x.z.im.abs()) <= 0.1);
    assert!(near.count().abs_diff(32_753 / 100) < 50);
}

#[test]
fn lbfgs_finds_the_bottom_of_rosenbrocks_valley() {
    let rosenbrock = |theta: Vec<f64>| {
        let (x, rise) = (theta[0], theta[1] - theta[0] * theta[0]);
        // A cliff beyond which nothing is finite, as where a network overflows.
        let value = if x > 1.05 { f64::NAN } else { (1.0 - x).powi(2) + 100.0 * rise * rise };
        let gradient = vec![2.0 * (x - 1.0) - 400.0 * x * rise, 200.0 * rise];
        Ok(Iterate { theta, value, gradient })
    };
    let mut lbfgs = Lbfgs::new(rosenbrock(vec![-1.2, 1.0]).unwrap());
    for _ in 0..50 {
        let before = lbfgs.at.clone();
        if before.value < 1e-16 {
            return;
        }
        assert!(lbfgs.iterate(&rosenbrock).unwrap());
        let step = [0, 1].map(|k| lbfgs.at.theta[k] - before.theta[k]);
        let slope = |at: &Iterate| at.gradient[0] * step[0] + at.gradient[1] * step[1];
        assert!(lbfgs.at.value <= before.value + 1e-4 * slope(&before));
        assert!(slope(&lbfgs.at).abs() <= -0.9 * slope(&before));
    }
    panic!("still at {:?}", lbfgs.at.theta);
}

#[test]
fn adams_first_step_has_the_length_of_its_rate() {
    let mut theta = [1.0, 1.0];
    Adam::new(2, &[]).step(&mut theta, vec![300.0, -0.02], 0.1);
    assert!((theta[0] - 0.9).abs() < 1e-6 && (theta[1] - 1.1).abs() < 1e-6, "{theta:?}");
}

#[test]
fn mirrors_and_shifts_move_g_exactly() {
    let ([x, xi], shift) = (SOURCES, C::new(0.3, -0.5));
    for auxiliary in [true, false] {
        let (parameters, theta) = random(&Options { auxiliary, ..small() });
        let network = parameters.network(&theta);
        let expected = green(&network, x, xi);
        for t in Mirror::all() {
            assert!((green(&t.image(&network), t.apply(x), t.apply(xi)) - expected).abs() < 1e-6);
        }
        assert!((green(&shifted(&network, shift), x + shift, xi + shift) - expected).abs() < 1e-6);
    }
}

#[test]
fn only_true_symmetries_are_used() {
    let options = Options { mirror: true, sources: 50, ..small() };
    let networks = |text: &str, grid| plan(&problem(text), &options, grid, &SOURCES).unwrap().len();
    assert_eq!(networks(SQUARE, [4, 4]), 3);
    assert_eq!(networks(SQUARE, [5, 5]), 6);
    assert_eq!(networks(SQUARE, [3, 1]), 2);
    assert_eq!(networks(&format!("a = '1 + 2y^2'\n{SQUARE}"), [4, 4]), 4);
    assert_eq!(networks(&format!("r = '2 + x + y/2'\n{SQUARE}"), [4, 4]), 16);
    assert_eq!(networks("[domain]\nshape = 'lshape'", [2, 2]), 2);
}
