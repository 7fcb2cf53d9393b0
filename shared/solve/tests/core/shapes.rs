//! Domains and models to test on.

use std::f64::consts::TAU;

use gfnet_base::Error;
use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Outline};
use gfnet_green::model::{Block, Method, Model, Training};
use gfnet_green::prior;
use gfnet_network::Cpu;
use gfnet_problem::Problem;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Answer, Data, Engine, Goal, Solver, Statement, Wanted};

pub fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

pub fn problem(domain: Domain, a: &str, r: &str) -> Result<Problem, gfnet_base::Error> {
    Problem::new("Test".into(), domain, formula(a), formula(r))
}

pub fn model(problem: Problem, method: Method, block: Block) -> Model {
    let training = Training { seed: 0, tolerance: 1e-3, settings: Vec::new() };
    Model::new(problem, method, training, vec![block]).unwrap()
}

/// Without holes the conformal prior is Laplace's `G` itself, so any error is the quadrature's.
pub fn exact_solver(domain: Domain) -> Solver {
    let method = Method::Gated { pieces: prior::choose(&domain, true).unwrap(), screened: false };
    let block = Block::placeholder(&method);
    let training = Training { seed: 0, tolerance: 1e-6, settings: Vec::new() };
    let model = Model::new(problem(domain, "1", "0").unwrap(), method, training, vec![block]);
    Solver::new(model.unwrap().validated(0.0).unwrap()).unwrap()
}

/// With a network that says nothing, so that the correction has all the work.
pub fn prior_solver(domain: Domain, a: &str, r: &str) -> Solver {
    let method =
        Method::Gated { pieces: prior::choose(&domain, false).unwrap(), screened: r != "0" };
    let block = Block { error: 0.1, ..Block::placeholder(&method) };
    let model = model(problem(domain, a, r).unwrap(), method, block);
    Solver::new(model.validated(0.0).unwrap()).unwrap()
}

/// The data whose solution is `u`.
pub fn data_of(solver: &Solver, u: &Formula) -> Data<'static> {
    let problem = solver.model().problem();
    Data::new(Formula::operator(problem.a(), problem.r(), u), u.clone())
}

/// The learned `G`, with no help from the choice of engine.
pub const GREEN: Goal =
    Goal { tolerance: None, engine: Some(Engine::Green), uncorrected: false, floor: 0.0 };

/// The answer, if every value in it is a number.
pub fn answer<'a>(
    solver: &Solver,
    statement: impl Into<Statement<'a>>,
    points: &[[f64; 2]],
    goal: Goal,
) -> Result<Answer, Error> {
    let (posed, wanted) =
        (solver.elements().pose(&statement.into())?, Wanted { points, ..Wanted::default() });
    let answer = complete(solver.solve(&Cpu, &posed, wanted, goal))?;
    answer.finite(solver.problem().domain(), points, &posed.sources).map(|_| answer)
}

pub fn solve(solver: &Solver, f: &str, g: &str, points: &[[f64; 2]]) -> Result<Answer, Error> {
    answer(solver, Data::new(formula(f), formula(g)), points, GREEN)
}

pub fn values(answer: &Answer) -> Vec<f64> {
    answer.values.iter().map(|value| value.unwrap().u()).collect()
}

pub fn named(name: &str) -> Domain {
    Domain::named(name).unwrap()
}

/// Uniform points of a domain.
pub fn scatter(domain: &Domain, count: usize) -> Vec<[f64; 2]> {
    let ([x0, y0, x1, y1], mut rng) = (domain.bounds(), fastrand::Rng::with_seed(7));
    let points =
        std::iter::repeat_with(|| [x0 + (x1 - x0) * rng.f64(), y0 + (y1 - y0) * rng.f64()]);
    points.filter(|&p| domain.contains(domain.frame().inward(p))).take(count).collect()
}

pub fn relative_error(found: &[f64], exact: &[f64]) -> f64 {
    let miss: f64 = found.iter().zip(exact).map(|(a, b)| (a - b).powi(2)).sum();
    (miss / exact.iter().map(|b| b * b).sum::<f64>()).sqrt()
}

pub fn polygon(points: &[[f64; 2]]) -> Outline {
    Outline::Polygon(points.to_vec())
}

pub fn circle(x: f64, y: f64, radius: f64) -> Outline {
    Outline::Circle { centre: [x, y], radius }
}

pub fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Outline {
    polygon(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
}

/// `n` vertices at equal angles, at the distance `radius(angle)`.
pub fn polar(n: u32, radius: impl Fn(f64) -> f64) -> Outline {
    let vertex = |t: f64| [radius(t) * t.cos(), radius(t) * t.sin()];
    Outline::Polygon((0..n).map(|k| vertex(TAU * f64::from(k) / f64::from(n))).collect())
}

/// Outlines that are hard in different ways.
pub fn awkward() -> Vec<(&'static str, Domain)> {
    #[rustfmt::skip]
    let spiral = polygon(&[
        [0., 0.], [9., 0.], [9., 9.], [2., 9.], [2., 4.], [5., 4.], [5., 5.], [3., 5.], [3., 8.],
        [8., 8.], [8., 1.], [1., 1.], [1., 9.], [0., 9.],
    ]);
    let teeth = (0..5).rev().flat_map(|k| {
        [[1., 1.], [1., 7.], [0., 7.], [0., 1.]].map(|[x, y]| [x + 2. * f64::from(k), y])
    });
    let comb = Outline::Polygon([[0., 0.], [9., 0.]].into_iter().chain(teeth).collect());
    let crack =
        polygon(&[[0., 0.], [2., 0.], [2., 0.99], [1., 1.], [2., 1.01], [2., 2.], [0., 2.]]);
    let holes = vec![circle(35., 40., 15.), rectangle(75., 25., 100., 50.), circle(10., 10., 0.5)];
    let notched = polygon(&[
        [-2., -2.],
        [2., -2.],
        [2., -1.],
        [-1., -1.],
        [-1., 1.],
        [2., 1.],
        [2., 2.],
        [-2., 2.],
    ]);
    let cases = [
        ("spiral", spiral, vec![]),
        ("comb", comb, vec![]),
        ("crack", crack, vec![]),
        ("star", polar(10, |t| 0.75 + 0.25 * (5. * t).cos()), vec![]),
        ("flower", polar(200, |t| 1. + 0.3 * (5. * t).cos()), vec![]),
        ("needle", polygon(&[[0., 0.], [1., 0.], [1., 0.03]]), vec![]),
        ("strip", rectangle(1e6, 5., 1e6 + 30., 6.), vec![]),
        ("plate", rectangle(0., 0., 120., 80.), holes),
        ("pinched", circle(0., 0., 1e-3), vec![circle(0.49e-3, 0., 0.5e-3)]),
        ("notched hole", circle(0., 0., 4.), vec![notched]),
    ];
    cases
        .into_iter()
        .map(|(name, outer, holes)| (name, Domain::new(outer, holes).expect(name)))
        .collect()
}

/// A polygon through random points: its crossings are undone one by one, so it is simple but
/// need not be star-shaped.
pub fn random_polygon(seed: u64) -> Outline {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut p: Vec<[f64; 2]> = (0..rng.usize(3..16)).map(|_| [rng.f64(), rng.f64()]).collect();
    let n = p.len();
    let left = |a: [f64; 2], b: [f64; 2], c: [f64; 2]| {
        (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])
    };
    loop {
        let mut pairs = (0..n).flat_map(|i| (i + 2..n - usize::from(i == 0)).map(move |j| (i, j)));
        let crossing = pairs.find(|&(i, j)| {
            let [a, b, c, d] = [p[i], p[i + 1], p[j], p[(j + 1) % n]];
            left(a, b, c) != left(a, b, d) && left(c, d, a) != left(c, d, b)
        });
        match crossing {
            Some((i, j)) => p[i + 1..=j].reverse(),
            None => return Outline::Polygon(p),
        }
    }
}
