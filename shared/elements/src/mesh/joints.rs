//! The points at which `u` goes as a power `ρ^λ` of the distance: corners, tips of slits, changes of condition,
//! and wherever materials meet.
//!
//! Around such a point `u = ρ^λ Θ(θ)`, and `Θ` solves a Sturm–Liouville problem whose coefficient is constant
//! on each wedge (Kellogg, *Applicable Analysis* 4, 1974). Its phase rises with `λ`, so bisection finds that.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use gfnet_geometry::{C, REFERENCE, Station};
use gfnet_problem::Problem;

use super::finished::{Joint, Mesh, Wedge};
use crate::conditions::Posed;

/// `ρ^λ` is a polynomial at a whole `λ`, and its roughness grows at about this rate beside one.
const ROUGHENING: f64 = 2.0;
/// Conductivities that differ by less than this fraction are one, and so are exponents.
const ALIKE: f64 = 2e-3;
/// The conductivity of a wedge is that this fraction of the way from its tip to the middle of its cell.
const INSET: f64 = 1e-3;
/// No exponent is sought above this.
const HIGHEST: f64 = 64.0;

/// A vertex, with the `λ` of its worst term and the strength of that from 0 to 1.
#[derive(Clone, Copy)]
pub struct Singularity {
    pub vertex: u32,
    pub exponent: f64,
    pub strength: f64,
    /// Whether two conditions meet there, and whether just one of them gives `u`.
    pub is_a_junction: bool,
    pub is_mixed: bool,
    /// The `λ` that it would have if their data agreed.
    pub of_the_corner: f64,
}

/// The phase of `Θ` at the end of the last wedge, from that at the start of the first.
fn phase(wedges: &[Wedge], exponent: f64, start: f64) -> f64 {
    let step = |(phase, before): (f64, f64), &Wedge { angle, a }: &Wedge| {
        // `Θ` and `a Θ'` are continuous, so the tangent of the phase scales with `a`.
        let half_turns = (phase / PI).round() * PI;
        let (sin, cos) = (phase - half_turns).sin_cos();
        (half_turns + (a * sin).atan2(before * cos) + exponent * angle, a)
    };
    wedges.iter().fold((start, wedges[0].a), step).0
}

fn least_exponent(is_past: impl Fn(f64) -> bool) -> f64 {
    gfnet_base::bisect([0.0, HIGHEST], &|exponent| !is_past(exponent))[1]
}

/// Between two sides, on each of which the flux is given or else `u`.
fn on_the_boundary(wedges: &[Wedge], has_flux: [bool; 2]) -> f64 {
    let start = if has_flux[0] { FRAC_PI_2 } else { 0.0 };
    let turn = if has_flux[0] == has_flux[1] { PI } else { FRAC_PI_2 };
    match wedges {
        [only] => turn / only.angle,
        _ => least_exponent(|exponent| phase(wedges, exponent, start) >= start + turn),
    }
}

/// The first `λ` at which `Θ` is periodic. It lies between those at which a `Θ` that starts at zero ends at its
/// first and at its second zero, and there the trace of the transfer matrix rises to two.
fn inside(wedges: &[Wedge]) -> f64 {
    let trace = |exponent: f64| {
        let carried = |start: [f64; 2]| {
            wedges.iter().fold(start, |[value, flux], &Wedge { angle, a }| {
                let (sin, cos) = (exponent * angle).sin_cos();
                [cos * value + sin * flux / a, cos * flux - a * sin * value]
            })
        };
        carried([1.0, 0.0])[0] + carried([0.0, 1.0])[1]
    };
    least_exponent(|exponent| {
        let phase = phase(wedges, exponent, 0.0);
        phase >= TAU || phase > PI && trace(exponent) >= 2.0
    })
}

impl Mesh {
    /// The wedges of the cells around a vertex. An anisotropic one is measured in the coordinates that make
    /// it isotropic.
    fn wedges(&self, problem: &Problem, around: &[[u32; 2]]) -> Vec<Wedge> {
        let mut wedges = Vec::<Wedge>::new();
        for edge in around {
            let cell = self.source.owners[edge];
            let k = self.triangles[cell].iter().position(|&v| v == edge[0]).unwrap_or(0);
            let q = REFERENCE[k] + (C::new(1.0, 1.0) / 3.0 - REFERENCE[k]) * INSET;
            let point = self.frame.outward(self.elements[cell].point(q));
            let conductivity = &problem.media()[self.media()[cell] as usize].a;
            let tensor = Some(conductivity.values(&[point], &[self.demands.frozen_at])[0]);
            let [xx, yy, xy] = tensor
                .filter(|[xx, yy, xy]| *xx > 0.0 && (xx * yy - xy * xy).is_normal())
                .unwrap_or([1.0, 1.0, 0.0]);
            let a = (xx * yy - xy * xy).abs().sqrt();
            let isotropic = |z: C| C::new(a * z.re, xx * z.im - xy * z.re);
            let [from, to] =
                [self.along((cell, k), 0.0).1, -self.along((cell, (k + 2) % 3), 1.0).1]
                    .map(isotropic);
            let angle = ((to / from).arg() + ALIKE).rem_euclid(TAU) - ALIKE;
            match wedges.last_mut().filter(|last| (last.a / a - 1.0).abs() < ALIKE) {
                Some(last) => last.angle += angle,
                None => wedges.push(Wedge { angle, a }),
            }
        }
        wedges
    }

    /// Those at some `vertices`, and at any that a period makes one with them.
    pub(super) fn joints_at(&self, problem: &Problem, vertices: &[u32]) -> Vec<Joint> {
        let (source, mut joints) = (&self.source, Vec::new());
        let is_plain = problem.obstacle().is_none() && source.twins.is_empty();
        let mut is_done = vec![false; source.vertices.len()];
        for &vertex in vertices {
            let around = source.around(vertex);
            let (first, last) = (around[0], around[around.len() - 1]);
            let side =
                |edge: [u32; 2]| source.on_boundary(edge).filter(|_| source.twin(edge).is_none());
            let sides = side(first).zip(side([source.far(last), last[0]]));
            let wedges = match sides.and_then(|sides| sides.0.angle).filter(|_| is_plain) {
                Some(angle) => vec![Wedge { angle, a: 1.0 }],
                None => self.wedges(problem, &around),
            };
            if sides.is_some() || (inside(&wedges) - 1.0).abs() > ALIKE {
                let sides = sides.map(|(first, last)| [first.station, last.station]);
                let copies = around
                    .iter()
                    .filter(|edge| !std::mem::replace(&mut is_done[edge[0] as usize], true));
                joints.extend(copies.map(|edge| Joint {
                    vertex: edge[0],
                    wedges: wedges.clone(),
                    sides,
                }));
            }
        }
        joints
    }

    pub fn singularities(&self, posed: &Posed) -> impl Iterator<Item = Singularity> {
        self.joints.iter().map(|Joint { vertex, wedges, sides }| {
            let has_flux = |side: Station| posed.h.at(side).is_some();
            let mut exponent = sides.map_or_else(
                || inside(wedges),
                |sides| on_the_boundary(wedges, sides.map(has_flux)),
            );
            let is_on_the_axis = sides.iter().flatten().any(|&side| posed.is_on_the_axis(side));
            let is_a_junction = !is_on_the_axis
                && sides.is_some_and(|[a, b]| posed.owners.at(a) != posed.owners.at(b));
            if is_on_the_axis && exponent < 1.0 - ALIKE {
                // The tip of a cone is sharper than a wedge. This is a Legendre function's first zero, by Bessel's.
                exponent = (2.405 / FRAC_PI_2 * exponent - 0.5).max(exponent / 4.0);
            }
            let (of_the_corner, is_mixed) =
                (exponent, sides.is_some_and(|[a, b]| has_flux(a) != has_flux(b)));
            // Two conditions seldom agree where they meet, and then `u` goes as `ρ log ρ` at best.
            let (exponent, strength) = match is_a_junction {
                true => (exponent.min(1.0), 1.0),
                false => {
                    (exponent, (ROUGHENING * (exponent - exponent.round().max(1.0)).abs()).min(1.0))
                }
            };
            Singularity {
                vertex: *vertex,
                exponent,
                strength,
                is_a_junction,
                is_mixed,
                of_the_corner,
            }
        })
    }
}

#[cfg(test)]
#[test]
fn exponents_are_those_of_the_literature() {
    let wedges = |all: &[[f64; 2]]| {
        Vec::from_iter(all.iter().map(|&[turns, a]| Wedge { angle: turns * TAU, a }))
    };
    // Kellogg's checkerboard, and the corner of a perfect conductor.
    let checkerboard = wedges(&[[0.25, 161.447_638_797_588_1], [0.25, 1.0]].repeat(2));
    assert!((inside(&checkerboard) - 0.1).abs() < 1e-8);
    assert!((inside(&wedges(&[[0.25, 1e12], [0.75, 1.0]])) - 2.0 / 3.0).abs() < 1e-6);
    assert!((inside(&wedges(&[[0.5, 7.0], [0.5, 1.0]])) - 1.0).abs() < 1e-6);
    // Two right angles between u and a flux: tan²(λπ/2) is the ratio of the two a.
    let mixed = on_the_boundary(&wedges(&[[0.25, 1.0], [0.25, 3.0]]), [false, true]);
    assert!((mixed - 1.0 / 3.0).abs() < 1e-8, "{mixed}");
}
