//! Draws the pairs `(x, ξ)` at which the residual is taken.
//!
//! This is importance sampling: pairs gather where the residual is largest, and their weights undo
//! the gathering.

use std::f64::consts::TAU;

use fastrand::Rng;
use gfnet_geometry::{C, Domain, length};
use gfnet_problem::Problem;

use super::small_hole::{REACH, SmallHole};
use crate::random::pick;
use crate::subdomain::{self, Subdomain};

/// Sources reach this far past their block, so that its edges are not extrapolated.
const OVERLAP: f64 = 1.05;
/// The shares of `x` that gather around `ξ`, around re-entrant corners and around small holes.
const AROUND_SOURCE: f64 = 0.3;
const AROUND_CORNERS: f64 = 0.15;
const AROUND_SMALL_HOLES: f64 = 0.25;
/// A place's share falls as the square of its distance plus this, so that none takes all.
const SOFTENING: f64 = 0.3;
/// Each place costs every draw a term of its density, and the far ones matter little.
const MOST_PLACES: usize = 24;
/// The discs' radius on the square. It shrinks with the root of the area, down to the least share,
/// and spans no more than so many decay lengths.
const RADIUS: f64 = 0.4;
const LEAST_SHARE: f64 = 0.3;
const DECAY_LENGTHS: f64 = 4.0;
/// Nearer than these shares of the radius, rounding swamps the prior's Laplacian.
const NEAREST_TO_SOURCE: f64 = 2e-3;
const NEAREST_TO_BOUNDARY: f64 = 1e-4;
/// The share of sources that hug the boundary.
const BESIDE_BOUNDARY: f64 = 0.15;

/// `x` comes from a mixture: uniform, with density 1/distance around `ξ` or a corner, or with
/// 1/distance² around a small hole.
pub struct Sampler<'a> {
    domain: &'a Domain,
    subdomain: &'a Subdomain,
    /// Half the sides of the domain's box.
    half: C,
    /// Of the discs around `ξ` and the corners.
    radius: f64,
    /// Re-entrant corners, each with its share.
    corners: Vec<(C, f64)>,
    small_holes: Vec<(SmallHole, f64)>,
}

/// Divides `total` among the nearest of some places, the nearer the more.
fn shares<T>(
    places: impl Iterator<Item = T>,
    offset: impl Fn(&T) -> C,
    total: f64,
) -> Vec<(T, f64)> {
    let mut shares: Vec<_> =
        places.map(|place| ((SOFTENING + length(offset(&place))).powi(-2), place)).collect();
    shares.sort_by(|a, b| b.0.total_cmp(&a.0));
    shares.truncate(MOST_PLACES);
    let sum: f64 = shares.iter().map(|share| share.0).sum();
    shares.into_iter().map(|(share, place)| (place, share * (total / sum))).collect()
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a Problem, subdomain: &'a Subdomain) -> Self {
        let (domain, decay) =
            (problem.domain(), problem.reactions(&[subdomain.inner_point])[0].sqrt());
        let corners =
            domain.corners().filter(|corner| corner.is_reentrant()).map(|corner| corner.at);
        let corners = shares(corners, |&corner| corner - subdomain.centre, AROUND_CORNERS);
        let small_holes = shares(
            SmallHole::all(domain),
            |hole| hole.centre - subdomain.centre,
            AROUND_SMALL_HOLES,
        );
        let [_, _, x1, y1] = domain.bounds();
        let radius =
            (RADIUS * (domain.area() / 4.0).sqrt().max(LEAST_SHARE)).min(DECAY_LENGTHS / decay);
        Self {
            domain,
            subdomain,
            half: domain.frame().inward([x1, y1]),
            radius,
            corners,
            small_holes,
        }
    }

    /// Each pair with its weight, which is 1 over its density.
    pub fn draw(&self, count: usize, rng: &mut Rng) -> Vec<(C, C, f64)> {
        let uniform = 1.0
            - AROUND_SOURCE
            - self.corners.iter().map(|corner| corner.1).sum::<f64>()
            - self.small_holes.iter().map(|hole| hole.1).sum::<f64>();
        let (mut triples, mut tries) = (Vec::with_capacity(count), 0.0);
        while triples.len() < count {
            tries += 1.0;
            let xi = self.source(rng);
            let discs = || [(xi, AROUND_SOURCE)].into_iter().chain(self.corners.iter().copied());
            let mut lot = rng.f64();
            let mut drawn = |share: f64| {
                lot -= share;
                lot < 0.0
            };
            let x = if let Some((centre, _)) = discs().find(|disc| drawn(disc.1)) {
                centre + C::from_polar(self.radius * rng.f64(), TAU * rng.f64())
            } else if let Some((hole, _)) = self.small_holes.iter().find(|hole| drawn(hole.1)) {
                hole.draw(rng)
            } else {
                subdomain::uniform(self.domain, C::ZERO, self.half, 1.0, rng)
                    .unwrap_or(self.subdomain.inner_point)
            };
            if length(x - xi) < NEAREST_TO_SOURCE * self.radius
                || !self.domain.contains(x)
                || self.domain.distance(x) < NEAREST_TO_BOUNDARY * self.radius
            {
                continue;
            }
            let around = discs()
                .map(|(centre, share)| (share, length(x - centre)))
                .filter(|&(_, distance)| distance < self.radius);
            let density = uniform / self.domain.area()
                + around
                    .map(|(share, distance)| share / (TAU * self.radius * distance))
                    .sum::<f64>()
                + self.small_holes.iter().map(|(hole, share)| share * hole.density(x)).sum::<f64>();
            triples.push((x, xi, density.recip()));
        }
        // The mixture also spent some of its draws outside the domain.
        triples.iter_mut().for_each(|triple| triple.2 *= count as f64 / tries);
        triples
    }

    /// Some sources hug a small hole or the boundary, where `G` changes fastest with them.
    fn source(&self, rng: &mut Rng) -> C {
        for (hole, share) in &self.small_holes {
            let outside = |z: C| {
                ((z - self.subdomain.centre).re.abs() - self.subdomain.half.re)
                    .max((z - self.subdomain.centre).im.abs() - self.subdomain.half.im)
            };
            if outside(hole.centre) < REACH && rng.f64() < 2.0 * share {
                let z = hole.draw(rng);
                if outside(z) < 0.0 && self.domain.contains(z) {
                    return z;
                }
            }
        }
        let beside =
            pick(&self.subdomain.boundary_points, rng).filter(|_| rng.f64() < BESIDE_BOUNDARY);
        let beside = beside.map(|(z, inward)| {
            z + inward * (0.5 * self.radius).min(self.subdomain.half.norm()) * rng.f64()
        });
        beside
            .filter(|&z| self.domain.contains(z))
            .unwrap_or_else(|| self.subdomain.source(self.domain, OVERLAP, rng))
    }
}
