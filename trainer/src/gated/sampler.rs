//! Draws the pairs `(x, ξ)` at which the residual is taken.

use std::f64::consts::TAU;

use fastrand::Rng;
use gfnet_shared::Problem;
use gfnet_shared::geometry::{C, Domain, Wall, length};

use crate::train::patch::Patch;

/// Sources reach this far past their block, so that its edges are not extrapolated.
const OVERLAP: f64 = 1.05;

/// `x` comes from a mixture: uniform, or with density 1/distance around `ξ` or around a hub.
pub struct Sampler<'a> {
    domain: &'a Domain,
    patch: &'a Patch,
    /// Half the sides of the domain's box.
    half: C,
    radius: f64,
    /// Re-entrant corners and small holes, each with its share.
    hubs: Vec<(C, f64)>,
    around_source: f64,
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a Problem, patch: &'a Patch) -> Self {
        let (domain, decay) = (problem.domain(), problem.reactions(&[patch.heart])[0].sqrt());
        let corners =
            domain.corners().filter(|corner| corner.is_reentrant()).map(|corner| corner.at);
        let holes = domain.walls().filter_map(|wall| match *wall {
            Wall::Circle { centre, radius, hole: true } if radius < 0.2 => Some(centre),
            _ => None,
        });
        let mut hubs: Vec<_> = corners
            .chain(holes)
            .map(|hub| (hub, (0.3 + length(hub - patch.centre)).powi(-2)))
            .collect();
        hubs.sort_by(|a, b| b.1.total_cmp(&a.1));
        hubs.truncate(24);
        let total: f64 = hubs.iter().map(|hub| hub.1).sum();
        hubs.iter_mut().for_each(|hub| hub.1 *= 0.15 / total);
        let [_, _, x1, y1] = domain.bounds();
        let radius = (0.4 * (domain.area() / 4.0).sqrt().max(0.3)).min(4.0 / decay);
        Self {
            domain,
            patch,
            half: domain.frame().inward([x1, y1]),
            radius,
            hubs,
            around_source: 0.3,
        }
    }

    /// Each pair with its weight, which is 1 over its density.
    pub fn draw(&self, count: usize, rng: &mut Rng) -> Vec<(C, C, f64)> {
        let uniform = 1.0 - self.around_source - self.hubs.iter().map(|hub| hub.1).sum::<f64>();
        let (mut triples, mut tries) = (Vec::with_capacity(count), 0.0);
        while triples.len() < count {
            tries += 1.0;
            let xi = self.source(rng);
            let discs = || [(xi, self.around_source)].into_iter().chain(self.hubs.iter().copied());
            let mut lot = rng.f64();
            let disc = discs().find(|(_, share)| {
                lot -= share;
                lot < 0.0
            });
            let x = match disc {
                Some((centre, _)) => {
                    centre + C::from_polar(self.radius * rng.f64(), TAU * rng.f64())
                }
                None => self.anywhere(rng),
            };
            // Nearer than this, rounding swamps the prior's Laplacian.
            if length(x - xi) < 2e-3 * self.radius
                || !self.domain.contains(x)
                || self.domain.distance(x) < 1e-4 * self.radius
            {
                continue;
            }
            let around = discs()
                .map(|(centre, share)| (share, length(x - centre)))
                .filter(|&(_, distance)| distance < self.radius);
            let density = uniform / self.domain.area()
                + around
                    .map(|(share, distance)| share / (TAU * self.radius * distance))
                    .sum::<f64>();
            triples.push((x, xi, density.recip()));
        }
        triples.iter_mut().for_each(|triple| triple.2 *= count as f64 / tries);
        triples
    }

    /// Some sources hug the wall, where `G` changes fastest with them.
    fn source(&self, rng: &mut Rng) -> C {
        let beside = rng.choice(&self.patch.shore).filter(|_| rng.f64() < 0.15);
        let beside = beside.map(|(z, inward)| {
            z + inward * (0.5 * self.radius).min(self.patch.half.norm()) * rng.f64()
        });
        beside
            .filter(|&z| self.domain.contains(z))
            .unwrap_or_else(|| self.patch.source(self.domain, OVERLAP, rng))
    }

    fn anywhere(&self, rng: &mut Rng) -> C {
        let mut draw = || {
            C::new(self.half.re * (2.0 * rng.f64() - 1.0), self.half.im * (2.0 * rng.f64() - 1.0))
        };
        (0..10_000).map(|_| draw()).find(|&z| self.domain.contains(z)).unwrap_or(self.patch.heart)
    }
}
