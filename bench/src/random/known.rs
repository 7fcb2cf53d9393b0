//! A smooth solution, and the data that belongs to it.

use anyhow::Result;
use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_problem::Problem;

/// The step along a true curve that shows its direction, in the frame.
const STEP: f64 = 1e-5;

pub struct Known {
    problem: Problem,
    pub u: Formula,
    pub f: String,
    slopes: [Formula; 2],
}

impl Known {
    pub fn new(problem: &Problem, exact: &str) -> Result<Self> {
        let u = Formula::parse(exact)?;
        let f = Formula::operator(problem.a(), problem.r(), &u).to_string();
        Ok(Self { slopes: [0, 1].map(|axis| u.derivative(axis)), problem: problem.clone(), u, f })
    }

    pub fn gradient(&self, point: [f64; 2]) -> [f64; 2] {
        self.slopes.each_ref().map(|slope| slope.value(point))
    }

    /// `a ∂u/∂n + h u` on the boundary.
    pub fn q(&self, h: f64, point: [f64; 2]) -> f64 {
        let domain = self.problem.domain();
        let (foot, inward) = domain.foot(domain.frame().inward(point));
        let beside = |step: f64| domain.on_curve(foot + C::I * inward * step);
        let chord = beside(STEP).zip(beside(-STEP)).map(|(before, after)| after - before);
        let along = chord.filter(|own| own.norm() > STEP).unwrap_or(-C::I * inward);
        let ([u_x, u_y], normal) = (self.gradient(point), -C::I * along / along.norm());
        self.problem.a().value(point) * (u_x * normal.re + u_y * normal.im)
            + h * self.u.value(point)
    }
}
