//! A smooth solution on a domain, with the data and the totals that belong to it.

use anyhow::Result;
use fastrand::Rng;
use gfnet_formula::Formula;
use gfnet_geometry::parts::{Kind, Parts};
use gfnet_geometry::{C, Place, Stretch};
use gfnet_problem::Problem;

/// The boundary is summed in chords of this length in the frame, and a way to it in so many steps.
const CHORD: f64 = 4e-4;
const STEPS: u32 = 160;
/// The step along a true curve that shows its direction.
const STEP: f64 = 1e-5;
/// Gradients are asked at these depths in the frame, twice each, and this far from any corner.
const DEPTHS: [f64; 4] = [0.0, 1e-4, 3e-3, 0.05];
const AWAY: f64 = 0.04;

pub struct Manufactured {
    problem: Problem,
    pub parts: Parts,
    pub u: Formula,
    pub f: Formula,
    slopes: [Formula; 2],
}

impl Manufactured {
    pub fn new(problem: Problem, exact: &str) -> Result<Self> {
        let u = Formula::parse(exact)?;
        let (f, parts) =
            (Formula::operator(problem.a(), problem.r(), &u), Parts::new(problem.domain()));
        Ok(Self { slopes: [0, 1].map(|axis| u.derivative(axis)), problem, parts, u, f })
    }

    pub fn gradient(&self, point: [f64; 2]) -> [f64; 2] {
        self.slopes.each_ref().map(|slope| slope.value(point))
    }

    /// `a ∇u · normal`.
    fn inflow(&self, point: [f64; 2], normal: C) -> f64 {
        let [u_x, u_y] = self.gradient(point);
        self.problem.a().value(point) * (u_x * normal.re + u_y * normal.im)
    }

    fn on_curve(&self, z: C) -> C {
        self.problem.domain().on_curve(z).unwrap_or(z)
    }

    /// `a ∂u/∂n + h u` on the boundary.
    pub fn q(&self, h: f64, point: [f64; 2]) -> f64 {
        let domain = self.problem.domain();
        let (foot, inward) = domain.foot(domain.frame().inward(point));
        let [before, after] = [STEP, -STEP].map(|step| self.on_curve(foot + C::I * inward * step));
        let along = if (after - before).norm() > STEP { after - before } else { -C::I * inward };
        self.inflow(point, -C::I * along / along.norm()) + h * self.u.value(point)
    }

    /// The middle and the run of each short chord of the true boundary.
    fn chords(&self, stretches: &[Stretch]) -> Vec<([f64; 2], C)> {
        let (domain, mut chords) = (self.problem.domain(), Vec::new());
        for &[from, to] in stretches {
            for index in (from as u32..to.ceil() as u32).map(f64::from) {
                let panel = domain.panel([from.max(index), to.min(index + 1.0)]);
                let count = (panel.length() / CHORD).ceil();
                let at = |k: f64| self.on_curve(panel.point(k / count));
                chords.extend((0..count as u32).map(f64::from).map(|k| {
                    (
                        domain.frame().outward(at(k + 0.5)),
                        (at(k + 1.0) - at(k)) * domain.frame().scale,
                    )
                }));
            }
        }
        chords
    }

    /// What leaves.
    pub fn flux(&self, stretches: &[Stretch]) -> f64 {
        self.chords(stretches).iter().map(|&(at, run)| self.inflow(at, C::I * run)).sum()
    }

    /// For `u` less a constant: `∫ u`, `∫ |u|`, the energy, and all that flows. By Green's theorem,
    /// with Simpson's rule along x.
    pub fn totals(&self, less: f64) -> [f64; 4] {
        let ([x0, _, x1, _], mut sums) = (self.problem.domain().bounds(), [0.0; 4]);
        let whole = [0.0, self.problem.domain().curves().len() as f64];
        for ([x, y], run) in self.chords(&[whole]) {
            let step = (x - x0.midpoint(x1)) / f64::from(STEPS);
            let way: Vec<_> = (0..=STEPS).map(|k| [x - step * f64::from(k), y]).collect();
            let [u, u_x, u_y, f, a, r] = [
                &self.u,
                &self.slopes[0],
                &self.slopes[1],
                &self.f,
                self.problem.a(),
                self.problem.r(),
            ]
            .map(|formula| formula.values(&way));
            for k in 0..way.len() {
                let weight = if k % STEPS as usize == 0 { 1.0 } else { 2.0 + 2.0 * (k % 2) as f64 };
                let energy = a[k] * u_x[k].hypot(u_y[k]).powi(2) + r[k] * u[k] * u[k];
                let terms = [u[k] - less, (u[k] - less).abs(), energy, f[k].abs() / 2.0];
                sums.iter_mut()
                    .zip(terms)
                    .for_each(|(sum, term)| *sum += term * weight * step / 3.0 * run.im);
            }
            sums[3] += self.inflow([x, y], C::I * run).abs() / 2.0;
        }
        sums
    }

    /// Points on the boundary and near it, away from the ends of its edges.
    pub fn up_to_the_boundary(&self, rng: &mut Rng) -> Vec<[f64; 2]> {
        let domain = self.problem.domain();
        let edges = self.parts.iter().filter(|part| part.kind == Kind::Edge);
        let corners: Vec<_> = edges.map(|edge| domain.point_at(edge.stretches[0][0])).collect();
        let mut draw = |depth: f64| {
            (0..1000).find_map(|_| {
                let (foot, inward) =
                    domain.foot(domain.point_at(rng.f64() * domain.curves().len() as f64));
                let z = foot + inward * depth;
                let near = corners.iter().any(|corner| (corner - z).norm() < AWAY);
                Some(domain.frame().outward(z))
                    .filter(|&at| !near && domain.locate(at) != Place::Outside)
            })
        };
        [DEPTHS; 2].concat().into_iter().filter_map(&mut draw).collect()
    }
}
