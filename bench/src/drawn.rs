//! Seeded problems of the kinds that people draw, each with a solution that is known exactly.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use gfnet_geometry::{C, Place};
use gfnet_problem::Problem;
use gfnet_problem::input::ProblemFile;

pub struct Drawn {
    pub name: String,
    /// The problem file.
    pub text: String,
    pub exact: String,
    pub points: Vec<[f64; 2]>,
}

/// The keys of `[domain]`, within about one unit of the origin.
type Draw = fn(&mut Rng) -> String;

const KINDS: [(&str, Draw); 10] = [
    ("clicked", |rng| polygon(&clicked(rng, 1.0))),
    ("freehand", |rng| polygon(&freehand(rng.u32(40..160), rng))),
    ("island", |rng| {
        let island: Vec<_> = freehand(rng.u32(10..30), rng).iter().map(|z| 0.2 * z + 0.1).collect();
        polygon(&freehand(rng.u32(30..70), rng)) + &holes([polygon(&island)])
    }),
    ("terraces", |rng| polygon(&terraces(rng.u32(3..6), rng, |rng, _| between(rng, 0.4, 1.6)))),
    ("comb", |rng| {
        let height = |rng: &mut Rng, k: u32| between(rng, 0.25, 0.3) + f64::from(1 - k % 2);
        polygon(&terraces(2 * rng.u32(2..6) + 1, rng, height))
    }),
    ("drilled", |rng| {
        let hole = |_| {
            let centre = scattered(rng);
            format!(
                "circle = [{:.3}, {:.3}, {:.3}]",
                centre.re,
                centre.im,
                between(rng, 0.04, 0.22)
            )
        };
        let all: Vec<_> = (0..6).map(hole).collect();
        PLATE.to_owned() + &holes(all.into_iter().take(rng.usize(1..=6)))
    }),
    ("punched", |rng| {
        let count = rng.usize(1..=3);
        let hole = |_| {
            let (centre, turn) = (scattered(rng), C::cis(PI * rng.f64()));
            let [a, b] = [between(rng, 0.15, 0.45), between(rng, 0.02, 0.15)];
            let bar = [(a, b), (-a, b), (-a, -b), (a, -b)].map(|(x, y)| C::new(x, y)).into();
            let shape: Vec<_> = if rng.bool() { bar } else { clicked(rng, 0.25) };
            polygon(&shape.iter().map(|z| centre + turn * z).collect::<Vec<_>>())
        };
        PLATE.to_owned() + &holes((0..count).map(hole))
    }),
    ("channel", |rng| {
        let (bends, width) = (rng.u32(3..8), C::I * between(rng, 0.15, 0.4));
        let step = |k: u32| C::new(2.0 * f64::from(k) / f64::from(bends) - 1.0, 0.6 * rng.f64());
        let bank: Vec<_> = (0..=bends).map(step).collect();
        let other = bank.iter().rev().map(|z| z + width);
        polygon(&bank.iter().copied().chain(other).collect::<Vec<_>>())
    }),
    ("waisted", |rng| {
        let neck = between(rng, 0.04, 0.25);
        let point = |z: C| C::new(z.re, z.im * (neck + 1.2 * z.re * z.re));
        polygon(&round(2 * rng.u32(15..45)).map(point).collect::<Vec<_>>())
    }),
    ("wing", |rng| {
        // Joukowski's map, of a circle that passes just outside its critical point.
        let (centre, turn) =
            (C::new(-between(rng, 0.08, 0.2), 0.0), C::cis(0.5 * rng.f64() - 0.25));
        let circle = round(rng.u32(24..70)).map(|z| centre + z * (1.02 - centre.re));
        let wing: Vec<_> = circle.map(|z| (z + z.inv()) * turn * 0.25).collect();
        PLATE.to_owned() + &holes([polygon(&wing)])
    }),
];
const PLATE: &str = "rectangle = [-1, -0.7, 1, 0.7]";

pub fn between(rng: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * rng.f64()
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
fn terraces(count: u32, rng: &mut Rng, height: impl Fn(&mut Rng, u32) -> f64) -> Vec<C> {
    let x = |k: u32| 1.0 - 2.0 * f64::from(k) / f64::from(count);
    let top = |k: u32| {
        let y = height(rng, k) - 0.8;
        [C::new(x(k), y), C::new(x(k + 1), y)]
    };
    [C::new(-1.0, -0.8), C::new(1.0, -0.8)].into_iter().chain((0..count).flat_map(top)).collect()
}

fn polygon(vertices: &[C]) -> String {
    let pairs: Vec<_> = vertices.iter().map(|z| format!("[{:.4}, {:.4}]", z.re, z.im)).collect();
    format!("polygon = [{}]", pairs.join(", "))
}

fn holes(outlines: impl IntoIterator<Item = String>) -> String {
    let tables: Vec<_> = outlines.into_iter().map(|keys| format!("{{ {keys} }}")).collect();
    format!("\nholes = [{}]", tables.join(", "))
}

/// Koch's snowflake, with `3·4ⁿ` vertices.
pub fn snowflake(level: usize) -> String {
    let crinkled = |outline: Vec<C>, _| {
        let ends = outline.iter().zip(outline.iter().cycle().skip(1));
        let thirds = ends.map(|(&from, &to)| (from, (to - from) / 3.0));
        thirds.flat_map(|(z, d)| [z, z + d, z + d + d * C::cis(-PI / 3.0), z + 2.0 * d]).collect()
    };
    format!("[domain]\n{}", polygon(&(0..level).fold(round(3).collect(), crinkled)))
}

/// Uniform in the domain.
pub fn points(problem: &Problem, count: usize, rng: &mut Rng) -> Vec<[f64; 2]> {
    let [x0, y0, x1, y1] = problem.domain().bounds();
    let draws = std::iter::repeat_with(|| [between(rng, x0, x1), between(rng, y0, y1)]);
    draws.filter(|&point| problem.domain().locate(point) == Place::Inside).take(count).collect()
}

impl Drawn {
    pub fn new(seed: u64) -> Self {
        let (kind, draw) = KINDS[seed as usize % KINDS.len()];
        let rng = &mut Rng::with_seed(seed).fork();
        let [p, q, k, l] = [1.0, 1.0, 7.0, 7.0].map(|most| between(rng, -most, most));
        let (operator, coefficients) = match rng.u32(0..3) {
            0 => ("poisson", String::new()),
            1 => ("reaction", format!("r = {:.1}", 60f64.powf(rng.f64()))),
            _ => ("graded", format!("a = \"exp({p:.2}x + ({q:.2})y)\"\nr = \"1 + y^2\"")),
        };
        // Outlines that cross are drawn again.
        let (text, problem) = loop {
            let text = format!("{coefficients}\n[domain]\n{}\n", draw(rng));
            if let Ok(file) = ProblemFile::parse(text.as_bytes()) {
                break (text, file.problem);
            }
        };
        let [x, y] = points(&problem, 1, rng)[0];
        let square = format!("((x - ({x:.2}))^2 + (y - ({y:.2}))^2)");
        let exact = match rng.u32(0..3) {
            0 => format!("cos({k:.2}x + ({l:.2})y + 1)"),
            1 => format!("exp(-{:.1} {square}) + 0.2x", between(rng, 3.0, 30.0)),
            _ => format!("log(0.05 + {square}) + sin({k:.2} x y)"),
        };
        let name = format!("{seed}-{kind}-{operator}");
        Self { name, text, exact, points: points(&problem, 30, rng) }
    }
}
