//! Outlines of the kinds that people draw, within about one unit of the origin.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use gfnet_geometry::C;

use super::units::Units;
use super::{between, of_any_size};

pub enum Shape {
    Polygon(Vec<C>),
    Circle(C, f64),
    /// Each step with the point where it ends. The last ends where the first starts.
    Path(Vec<(Step, C)>),
}

pub enum Step {
    Line,
    /// Of this radius.
    Arc(f64),
    /// With these handles.
    Bezier([C; 2]),
}

use Shape::{Circle, Polygon};

/// The outer outline, and then the holes. They may cross.
type Draw = fn(&mut Rng) -> Vec<Shape>;

pub const KINDS: [(&str, Draw); 13] = [
    ("clicked", |rng| vec![Polygon(clicked(rng, 1.0))]),
    ("freehand", |rng| vec![Polygon(freehand(rng.u32(40..160), rng))]),
    ("island", |rng| {
        let island = freehand(rng.u32(10..30), rng).iter().map(|z| 0.2 * z + 0.1).collect();
        vec![Polygon(freehand(rng.u32(30..70), rng)), Polygon(island)]
    }),
    ("terraces", |rng| vec![terraces(rng.u32(3..6), rng, |rng, _| between(rng, 0.4, 1.6))]),
    ("comb", |rng| {
        let height = |rng: &mut Rng, k: u32| between(rng, 0.25, 0.3) + f64::from(1 - k % 2);
        vec![terraces(2 * rng.u32(2..6) + 1, rng, height)]
    }),
    ("drilled", |rng| plate(rng.usize(1..=6), || Circle(scattered(rng), between(rng, 0.04, 0.22)))),
    ("pricked", |rng| {
        plate(rng.usize(1..=3), || Circle(scattered(rng), of_any_size(rng, 1e-3, 0.03)))
    }),
    ("punched", |rng| {
        plate(rng.usize(1..=3), || {
            let (centre, turn) = (scattered(rng), C::cis(PI * rng.f64()));
            let [a, b] = [between(rng, 0.15, 0.45), between(rng, 0.02, 0.15)];
            let shape = if rng.bool() { rectangle(a, b) } else { clicked(rng, 0.25) };
            Polygon(shape.iter().map(|z| centre + turn * z).collect())
        })
    }),
    ("channel", |rng| {
        let (bends, width) = (rng.u32(3..8), C::I * between(rng, 0.15, 0.4));
        let step = |k: u32| C::new(2.0 * f64::from(k) / f64::from(bends) - 1.0, 0.6 * rng.f64());
        let bank: Vec<_> = (0..=bends).map(step).collect();
        let other = bank.iter().rev().map(|z| z + width);
        vec![Polygon(bank.iter().copied().chain(other).collect())]
    }),
    ("waisted", |rng| {
        let neck = between(rng, 0.04, 0.25);
        let point = |z: C| C::new(z.re, z.im * (neck + 1.2 * z.re * z.re));
        vec![Polygon(round(2 * rng.u32(15..45)).map(point).collect())]
    }),
    ("wing", |rng| {
        // This is Joukowski's map, of a circle that passes just outside its critical point.
        let (centre, turn) =
            (C::new(-between(rng, 0.08, 0.2), 0.0), C::cis(0.5 * rng.f64() - 0.25));
        plate(1, || {
            let circle = round(rng.u32(24..70)).map(|z| centre + z * (1.02 - centre.re));
            Polygon(circle.map(|z| (z + z.inv()) * turn * 0.25).collect())
        })
    }),
    ("curved", |rng| {
        let squash = between(rng, 0.15, 1.0);
        vec![blob(rng, 1.0, squash)]
    }),
    ("ring", |rng| {
        let squash = between(rng, 0.15, 1.0);
        vec![blob(rng, 1.0, squash), blob(rng, 0.25, squash)]
    }),
];

fn rectangle(a: f64, b: f64) -> Vec<C> {
    [(a, b), (-a, b), (-a, -b), (a, -b)].map(|(x, y)| C::new(x, y)).into()
}

fn plate(holes: usize, hole: impl FnMut() -> Shape) -> Vec<Shape> {
    [Polygon(rectangle(1.0, 0.7))]
        .into_iter()
        .chain(std::iter::repeat_with(hole).take(holes))
        .collect()
}

fn scattered(rng: &mut Rng) -> C {
    C::new(between(rng, -0.7, 0.7), between(rng, -0.42, 0.42))
}

fn round(count: u32) -> impl Iterator<Item = C> + use<> {
    (0..count).map(move |k| C::cis(TAU * f64::from(k) / f64::from(count)))
}

fn clicked(rng: &mut Rng, size: f64) -> Vec<C> {
    let count = rng.u32(4..14);
    let click =
        |z: C| z * C::from_polar(between(rng, 0.4, 1.0), 4.0 * rng.f64() / f64::from(count));
    round(count).map(click).map(|z| z * size).collect()
}

/// A few smooth lobes, by a shaky hand.
fn freehand(count: u32, rng: &mut Rng) -> Vec<C> {
    let lobes = [2, 3, 4, 5].map(|k| (k, C::from_polar(0.16 * rng.f64(), TAU * rng.f64())));
    let shake = 0.03 * rng.f64();
    let swell = |z: C| lobes.iter().map(|&(k, lobe)| (lobe * z.powi(k)).re).sum::<f64>();
    round(count).map(|z| 0.8 * z * (swell(z) + shake * rng.f64()).exp()).collect()
}

/// Columns side by side on one floor.
fn terraces(count: u32, rng: &mut Rng, height: impl Fn(&mut Rng, u32) -> f64) -> Shape {
    let x = |k: u32| 1.0 - 2.0 * f64::from(k) / f64::from(count);
    let top = |k: u32| {
        let y = height(rng, k) - 0.8;
        [C::new(x(k), y), C::new(x(k + 1), y)]
    };
    let floor = [C::new(-1.0, -0.8), C::new(1.0, -0.8)];
    Polygon(floor.into_iter().chain((0..count).flat_map(top)).collect())
}

/// Béziers, arcs and lines near a circle of this radius, squashed in y.
fn blob(rng: &mut Rng, radius: f64, squash: f64) -> Shape {
    let (count, rough) = (rng.usize(4..12), between(rng, 0.05, 0.4));
    let knot = |k: usize| {
        let angle = TAU * (k as f64 + between(rng, -0.25, 0.25)) / count as f64;
        let z = C::from_polar(radius * (1.0 + between(rng, -rough, rough)), angle);
        C::new(z.re, z.im * squash)
    };
    let knots: Vec<_> = (0..count).map(knot).collect();
    let at = |k: usize| knots[k % count];
    let step = |k: usize| {
        let (from, to) = (at(k), at(k + 1));
        let handles = [from + (to - at(k + count - 1)) / 6.0, to - (at(k + 2) - from) / 6.0];
        match rng.u8(..8) {
            0 => (Step::Line, to),
            1 => (Step::Arc(2.0 * (to - from).norm() / squash), to),
            _ => (Step::Bezier(handles), to),
        }
    };
    Shape::Path((0..count).map(step).collect())
}

impl Shape {
    /// Its key in a problem file.
    pub fn written(&self, units: &Units) -> String {
        let step = |(step, end): &(Step, C)| match step {
            Step::Line => format!(" L {}", units.point(*end)),
            Step::Arc(radius) => {
                format!(" A {0:?} {0:?} 0 0 1 {1}", radius * units.length, units.point(*end))
            }
            Step::Bezier([a, b]) => {
                format!(" C {}", [a, b, end].map(|z| units.point(*z)).join(" "))
            }
        };
        match self {
            Polygon(vertices) => {
                let pairs = vertices.iter().map(|&z| format!("[{}]", units.point(z)));
                format!("polygon = [{}]", Vec::from_iter(pairs).join(", "))
            }
            Circle(centre, radius) => {
                format!("circle = [{}, {:?}]", units.point(*centre), radius * units.length)
            }
            Self::Path(steps) => {
                let start = units.point(steps[steps.len() - 1].1);
                format!("path = \"M {start}{} Z\"", String::from_iter(steps.iter().map(step)))
            }
        }
    }
}

/// The table `[domain]` of a problem file.
pub fn table(shapes: &[Shape], units: &Units) -> String {
    let holes = shapes[1..].iter().map(|hole| format!("{{ {} }}", hole.written(units)));
    let (outer, holes) = (shapes[0].written(units), Vec::from_iter(holes).join(", "));
    format!("[domain]\n{outer}\nholes = [{holes}]\n")
}

/// A square with five rows of five holes.
pub fn perforated_plate() -> String {
    let along = |k: u32| 0.36 * (f64::from(k) - 2.0);
    let holes = (0..25).map(|k| Circle(C::new(along(k % 5), along(k / 5)), 0.1));
    table(&Vec::from_iter([Polygon(rectangle(1.0, 1.0))].into_iter().chain(holes)), &Units::PLAIN)
}

/// A plate of so many columns of five cells, each with a square or a round inclusion of its own material.
pub fn composite(columns: u32) -> String {
    let material = |k: u32| {
        let centre = C::new(f64::from(k / 5) + 0.5, f64::from(k % 5) + 0.5);
        let square = Polygon(rectangle(0.3, 0.25).iter().map(|z| centre + z).collect());
        let shape = if k.is_multiple_of(2) { square } else { Circle(centre, 0.3) };
        format!("[[materials]]\n{}\na = {}\n", shape.written(&Units::PLAIN), 2 + k % 7)
    };
    format!("[domain]\nrectangle = [0, 0, {columns}, 5]\n")
        + &String::from_iter((0..5 * columns).map(material))
}

/// Koch's snowflake, with `3·4ⁿ` vertices.
pub fn snowflake(level: usize) -> String {
    let crinkled = |outline: Vec<C>, _| {
        let ends = outline.iter().zip(outline.iter().cycle().skip(1));
        let thirds = ends.map(|(&from, &to)| (from, (to - from) / 3.0));
        thirds.flat_map(|(z, d)| [z, z + d, z + d + d * C::cis(-PI / 3.0), z + 2.0 * d]).collect()
    };
    table(&[Polygon((0..level).fold(round(3).collect(), crinkled))], &Units::PLAIN)
}
