//! Measures a block by solving problems whose answers are known by construction.
//!
//! The residual does not bound the error, so only solving can. Each validation draws new solutions
//! `u`, sets `f = Lu` and `g = u`, and solves at new points. No weight is fitted to them.
//!
//! This is the method of manufactured solutions (Roache, 2002).

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use gfnet_geometry::{C, dot};
use gfnet_green::model::Block;
use gfnet_green::numeric::Jet;
use gfnet_problem::Problem;
use gfnet_solve::solver::Integrator;

use super::subdomain::Subdomain;
use crate::random::pick;

/// The waves' numbers, in the frame: from nearly flat to three periods across the domain.
const WAVES: [f64; 5] = [1.0, 2.5, 4.5, 6.5, 9.5];
const BUMPS: usize = 4;
const SHARPNESS: f64 = 30.0;
/// Points spread evenly, and points beside the boundary and corners.
const POINTS: [usize; 2] = [24, 8];
/// Single precision and the solver's quadrature vouch for no less, even where `G` is exact.
const FLOOR: f64 = 1e-6;
/// Stands for an error that is not finite, which a model cannot store.
pub const HOPELESS: f64 = 1e9;
/// A bump's mean square over a thin domain, most of whose bump lies outside.
const THIN_BUMP: f64 = 0.1;
/// A corner on the block's side is within it, whatever the rounding.
const ON_ITS_SIDE: f64 = 1.001;
/// Points beside the boundary lie from this power of ten of the block's size, down through so many
/// decades.
const DEEPEST: f64 = -0.7;
const DECADES: f64 = 2.0;
/// A block that so many draws miss has no boundary to speak of.
const DRAWS: usize = 50;

#[derive(Clone, Copy)]
enum Solution {
    /// `exp(i k·z)`, which is two real solutions.
    Wave(C),
    /// `exp(-SHARPNESS·|z - centre|²)`, about this centre.
    Bump(C),
}

/// `a`, `∇a` and `r` at a point of the frame.
type Operator = (f64, C, f64);

impl Solution {
    fn u(self, z: C) -> C {
        match self {
            Self::Wave(k) => C::cis(dot(k, z)),
            Self::Bump(centre) => (-SHARPNESS * (z - centre).norm_sqr()).exp().into(),
        }
    }

    fn f(self, z: C, (a, slope, r): Operator) -> C {
        match self {
            Self::Wave(k) => self.u(z) * C::new(a * k.norm_sqr() + r, -dot(slope, k)),
            Self::Bump(centre) => {
                let u = (Jet::norm_sqr(z - centre, C::ONE) * -SHARPNESS).exp();
                (r * u.value - a * u.laplacian - dot(slope, u.gradient)).into()
            }
        }
    }
}

/// The relative l2 error in the subdomain, for the kind of solution that fares worst.
pub fn validate(
    integrator: &Integrator,
    block: &Block,
    subdomain: &Subdomain,
    rng: &mut Rng,
) -> f64 {
    let problem = integrator.green.problem();
    let domain = problem.domain();
    let mut solutions: Vec<_> =
        WAVES.iter().map(|&k| Solution::Wave(C::from_polar(k, TAU * rng.f64()))).collect();
    // A bump is hardest for the blocks around it.
    solutions
        .extend((0..BUMPS).map(|k| Solution::Bump(subdomain.source(domain, 1.0 + k as f64, rng))));

    let sources = sources(problem, subdomain, rng);
    let operators = operators(problem);
    let nodes = integrator.nodes();
    let at_nodes = operators(&nodes);
    let fixed: Vec<Vec<C>> = solutions
        .iter()
        .map(|s| nodes.iter().zip(&at_nodes).map(|(&z, &op)| s.f(z, op)).collect())
        .collect();
    let Ok(rules) = integrator.rules(block, &sources) else { return HOPELESS };
    let mut misses = vec![0.0; solutions.len()];
    for (rule, &xi) in rules.zip(&sources) {
        let at_near = operators(&rule.near.iter().map(|&(z, _)| z).collect::<Vec<_>>());
        for ((solution, fixed), miss) in solutions.iter().zip(&fixed).zip(&mut misses) {
            let far: C = fixed.iter().zip(&rule.fixed).map(|(f, weight)| f * weight).sum();
            let near: C = rule
                .near
                .iter()
                .zip(&at_near)
                .map(|(&(z, weight), &op)| solution.f(z, op) * weight)
                .sum();
            let boundary: C = rule.boundary.iter().map(|&(z, weight)| solution.u(z) * weight).sum();
            *miss += (far + near + boundary - solution.u(xi)).norm_sqr() / sources.len() as f64;
        }
    }
    if !misses.iter().all(|miss| miss.is_finite()) {
        return HOPELESS;
    }
    let (waves, bumps) = misses.split_at(WAVES.len());
    // The mean square of a bump is π/(2·SHARPNESS) over the domain's area, unless it is thin.
    let bump_norm = (PI / (2.0 * SHARPNESS) / domain.area()).min(THIN_BUMP);
    let bumps = bumps.iter().sum::<f64>() / BUMPS as f64 / bump_norm;
    waves.iter().copied().fold(bumps, f64::max).sqrt().clamp(FLOOR, HOPELESS)
}

/// Where to solve: evenly over the subdomain, and then at small depths from its corners and
/// boundary.
fn sources(problem: &Problem, subdomain: &Subdomain, rng: &mut Rng) -> Vec<C> {
    let domain = problem.domain();
    let within = |z: C| {
        (z - subdomain.centre).re.abs() <= ON_ITS_SIDE * subdomain.half.re
            && (z - subdomain.centre).im.abs() <= ON_ITS_SIDE * subdomain.half.im
    };
    let corners: Vec<C> = domain.corners().map(|corner| corner.at).filter(|&z| within(z)).collect();
    let mut sources: Vec<C> = (0..POINTS[0]).map(|_| subdomain.source(domain, 1.0, rng)).collect();
    for k in 0..POINTS[1] {
        let mut draw = || {
            let depth = subdomain.half.norm() * 10f64.powf(DEEPEST - DECADES * rng.f64());
            match pick(&corners, rng).filter(|_| k % 2 == 0) {
                Some(corner) => Some(corner + C::from_polar(depth, TAU * rng.f64())),
                None => pick(&subdomain.boundary_points, rng).map(|(z, inward)| z + inward * depth),
            }
        };
        sources
            .extend((0..DRAWS).filter_map(|_| draw()).find(|&z| within(z) && domain.contains(z)));
    }
    sources
}

fn operators(problem: &Problem) -> impl Fn(&[C]) -> Vec<Operator> {
    let (frame, slopes) =
        (problem.domain().frame(), [0, 1].map(|axis| problem.a().derivative(axis)));
    move |points| {
        let points: Vec<_> = points.iter().map(|&z| frame.outward(z)).collect();
        let [a, ax, ay, r] = [problem.a(), &slopes[0], &slopes[1], problem.r()]
            .map(|formula| formula.values(&points));
        let at =
            |s: usize| (a[s], C::new(ax[s], ay[s]) * frame.scale, r[s] * frame.scale * frame.scale);
        // A node of a thinned mesh may lie just outside, where `G` is zero.
        (0..points.len())
            .map(at)
            .map(|op| if (op.1 + op.0 + op.2).is_finite() { op } else { (0.0, C::ZERO, 0.0) })
            .collect()
    }
}
