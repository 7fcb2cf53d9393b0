//! Measures a whole model's corrected answers, as `gfnet solve` gives them.
//!
//! A wave's answer is known by construction, but is smooth. That for `f = 1` has every corner's
//! singularity and every layer, and its error is estimated as any answer's is.

use std::f64::consts::TAU;

use fastrand::Rng;
use gfnet_base::Error;
use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_geometry::norm::relative_error;
use gfnet_green::model::{Method, Model};
use gfnet_problem::Problem;
use gfnet_solve::executor::Executor;
use gfnet_solve::solver::{Data, Engine, Goal, Solver, Wanted};

use super::subdomain::Subdomain;
use super::validate::HOPELESS;

/// Enough for a root mean square to within a third.
const POINTS: usize = 24;
/// The wave's number in the frame: a period and a half across the domain.
const WAVE: f64 = 4.5;

/// The model with the error of its answers. A `gaussian` one is not corrected, and stays as it is.
pub async fn assess<E: Executor>(model: Model, executor: &E) -> Result<Model, Error>
where
    Error: From<E::Stop>,
{
    if !matches!(model.method(), Method::Gated { .. }) {
        return Ok(model);
    }
    let (solver, problem) = (Solver::new(model.clone())?, model.problem());
    let (domain, frame) = (problem.domain(), problem.domain().frame());
    let mut rng = Rng::with_seed(model.training().seed);
    let whole = Subdomain::grid(domain, domain.bounds(), [1, 1]);
    let draws = whole.iter().cycle().take(POINTS).map(|all| all.source(domain, 1.0, &mut rng));
    let points: Vec<_> = draws.map(|z| frame.outward(z)).collect();

    let error_of = async |data: Data<'_>, exact: Option<&Formula>| {
        let (wanted, goal) = (
            Wanted { points: &points, ..Wanted::default() },
            Goal { engine: Some(Engine::Green), ..Goal::default() },
        );
        let Ok(posed) = solver.elements().pose(&data.into()) else { return Ok(None) };
        let Ok(answer) = solver.solve(executor, &posed, wanted, goal).await? else {
            return Ok(None);
        };
        let u: Vec<_> = answer.values.iter().map(|v| v.map_or(f64::NAN, |v| v.u())).collect();
        let known =
            exact.and_then(|exact| relative_error(&[1.0; POINTS], &u, &exact.values(&points)));
        Ok::<_, Error>(Some(answer.relative_error.max(known.unwrap_or(0.0))))
    };
    let wave = match wave(problem, C::from_polar(WAVE, TAU * rng.f64())) {
        Some((data, u)) => error_of(data, Some(&u)).await?,
        None => None,
    };
    let torsion = error_of(Data::new(Formula::constant(1.0), Formula::constant(0.0)), None).await?;
    // The wave's `f` is not finite where the slope of `a` is not, which is no fault of the model.
    let error = torsion.map_or(HOPELESS, |torsion| torsion.max(wave.unwrap_or(0.0)));
    model.validated(error.min(HOPELESS))
}

/// The data of a plane wave with this wave vector in the frame, and the wave itself.
pub fn wave(problem: &Problem, k: C) -> Option<(Data<'static>, Formula)> {
    let frame = problem.domain().frame();
    let ([x, y], k) = (frame.outward(C::ZERO), k / frame.scale);
    let text = format!("cos(({:e})*(x - ({x:e})) + ({:e})*(y - ({y:e})) + 1)", k.re, k.im);
    let u = Formula::parse(&text).ok()?;
    Some((Data::new(Formula::operator(problem.a(), problem.r(), &u), u.clone()), u))
}
