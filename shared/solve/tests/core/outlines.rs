//! Seeded outlines of the kinds that people draw.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use gfnet_geometry::{C, Outline};

use crate::shapes::random_polygon;

type Draw = fn(&mut Rng) -> Vec<C>;

pub const KINDS: [(&str, Draw); 14] = [
    ("bar", |rng| points(&[[0., 0.], [1., 0.], [1., 1.], [0., 1.]], spread(rng, 1e-3, 1.))),
    ("triangle", |rng| points(&[[0., 0.], [1., 0.], [rng.f64(), 1.]], spread(rng, 0.01, 1.))),
    ("ellipse", |rng| ellipse(rng.u32(5..100), spread(rng, 0.02, 1.))),
    ("slot", |rng| slot(rng.u32(1..17), spread(rng, 0.005, 1.))),
    ("airfoil", |rng| {
        let camber = if rng.bool() { 0.09 * rng.f64() } else { 0. };
        airfoil(rng.u32(15..=100), camber, spread(rng, 0.04, 0.3))
    }),
    ("L", |rng| {
        let [a, b] = [(); 2].map(|_| spread(rng, 0.02, 0.8));
        points(&[[0., 0.], [1., 0.], [1., a], [b, a], [b, 1.], [0., 1.]], spread(rng, 0.3, 1.))
    }),
    ("U", |rng| {
        let [a, b] = [spread(rng, 0.02, 0.8), spread(rng, 0.02, 0.95)];
        mirrored(&[[1., 0.], [1., 2.], [b, 2.], [b, a]], spread(rng, 0.3, 1.))
    }),
    ("T", |rng| {
        let [a, b] = [(); 2].map(|_| spread(rng, 0.02, 0.8));
        mirrored(&[[a, 0.], [a, 2. - b], [1., 2. - b], [1., 2.]], spread(rng, 0.3, 1.))
    }),
    ("cross", |rng| {
        let a = spread(rng, 0.01, 0.8);
        let arm = points(&[[1., -a], [1., a], [a, a]], 1.);
        (0..4).flat_map(|k| arm.iter().map(move |z| z * C::I.powi(k))).collect()
    }),
    ("C", |rng| {
        let (n, opening) = (rng.u32(6..40), spread(rng, 0.02, 2.));
        let rim: Vec<_> = arc(n, opening, TAU - opening).collect();
        let inner = 1. - spread(rng, 0.04, 0.7);
        rim.iter().copied().chain(rim.iter().rev().map(|z| z * inner)).collect()
    }),
    ("star", |rng| toothed(rng.u32(3..13), &[1., spread(rng, 0.1, 0.9)])),
    ("gear", |rng| {
        let root = 1. - spread(rng, 0.05, 0.6);
        toothed(rng.u32(4..25), &[1., 1., root, root])
    }),
    ("blob", |rng| freehand(rng.u32(12..160), rng)),
    ("scribble", |rng| match random_polygon(rng.u64(..)) {
        Outline::Polygon(list) => points(&list, 1.),
        Outline::Circle { .. } => unreachable!(),
    }),
];

/// Uniform in the logarithm.
pub fn spread(rng: &mut Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(rng.f64())
}

/// Turned, wound and started at random, and within `size` of the origin.
pub fn placed(mut vertices: Vec<C>, size: f64, rng: &mut Rng) -> Outline {
    let centre = vertices.iter().sum::<C>() / vertices.len() as f64;
    let radius = vertices.iter().map(|z| (z - centre).norm()).fold(0., f64::max);
    let turn = if rng.bool() { C::cis(TAU * rng.f64()) } else { C::I.powi(rng.i32(0..4)) };
    let start = rng.usize(..vertices.len());
    vertices.rotate_left(start);
    if rng.bool() {
        vertices.reverse();
    }
    outline(vertices.iter().map(|z| (z - centre) * turn * (size / radius)))
}

pub fn outline(vertices: impl IntoIterator<Item = C>) -> Outline {
    Outline::Polygon(vertices.into_iter().map(|z| [z.re, z.im]).collect())
}

fn points(list: &[[f64; 2]], squash: f64) -> Vec<C> {
    list.iter().map(|&[x, y]| C::new(x, y * squash)).collect()
}

fn mirrored(right: &[[f64; 2]], squash: f64) -> Vec<C> {
    let right = points(right, squash);
    right.iter().copied().chain(right.iter().rev().map(|z| -z.conj())).collect()
}

/// Of the unit circle, with both ends.
fn arc(edges: u32, from: f64, to: f64) -> impl Iterator<Item = C> + Clone {
    (0..=edges).map(move |k| C::cis(from + (to - from) * f64::from(k) / f64::from(edges)))
}

fn toothed(teeth: u32, radii: &[f64]) -> Vec<C> {
    let spokes = arc(teeth * radii.len() as u32, 0., TAU).skip(1);
    spokes.zip(radii.iter().cycle()).map(|(z, radius)| z * radius).collect()
}

pub fn ellipse(n: u32, squash: f64) -> Vec<C> {
    arc(n, 0., TAU).skip(1).map(|z| C::new(z.re, z.im * squash)).collect()
}

/// With half-circles of so many edges for ends.
pub fn slot(edges: u32, radius: f64) -> Vec<C> {
    let end = arc(edges, -PI / 2., PI / 2.).map(|z| 1. + z * radius);
    end.clone().chain(end.map(|z| -z)).collect()
}

/// A NACA four-digit section with a sharp trailing edge and cosine spacing.
pub fn airfoil(edges_a_side: u32, camber: f64, thickness: f64) -> Vec<C> {
    let point = |z: C| {
        let x = (1. + z.re) / 2.;
        let half = 0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1036)));
        let run: f64 = if x < 0.4 { 0.4 } else { 0.6 };
        let height = camber * (1. - ((x - 0.4) / run).powi(2));
        let slope = -2. * camber * (x - 0.4) / (run * run);
        C::new(x, height) + C::I * C::cis(slope.atan()) * (5. * thickness * half * z.im.signum())
    };
    arc(2 * edges_a_side, 0., TAU).skip(1).map(point).collect()
}

/// A few smooth lobes, drawn at an uneven pace by a shaky hand.
pub fn freehand(n: u32, rng: &mut Rng) -> Vec<C> {
    let lobes = [2, 3, 4, 5, 7].map(|k| (k, C::from_polar(0.2 * rng.f64(), TAU * rng.f64())));
    let (shake, pace) = (spread(rng, 1e-3, 0.05), TAU / f64::from(n));
    let point = |z: C| {
        let z = z * C::cis(0.9 * pace * rng.f64());
        let swell: f64 = lobes.iter().map(|&(k, lobe)| (lobe * z.powi(k)).re).sum();
        z * (swell + shake * rng.f64()).exp()
    };
    arc(n, 0., TAU).skip(1).map(point).collect()
}
