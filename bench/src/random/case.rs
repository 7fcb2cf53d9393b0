//! One random problem, with its data and its points.

use anyhow::Result;
use fastrand::Rng;
use gfnet_formula::Formula;
use gfnet_geometry::parts::{Kind, Parts};
use gfnet_geometry::{C, Domain, Place};
use gfnet_problem::Problem;
use gfnet_problem::condition::{self, Selector};
use gfnet_problem::input::ProblemFile;
use gfnet_solve::solver::{Condition, Data, Function, Statement};

use super::known::Known;
use super::outlines::{KINDS, table};
use super::units::Units;
use super::{between, of_any_size};

const POINTS: usize = 30;
/// An outline of more edges than this is split by a line, and not edge by edge.
const FEW_EDGES: usize = 14;
/// Gradients are asked at these depths in the frame, twice each, and this far from any corner.
const DEPTHS: [f64; 4] = [0.0, 1e-4, 3e-3, 0.05];
const AWAY: f64 = 0.04;

/// Rounding in the data leaves this error. A flux that is made from a known solution leaves the next,
/// since its normal is wrong right beside the corners of a curve.
const ROUNDING: f64 = 1e-9;
const OF_NORMALS: f64 = 1e-6;

/// What holds on a part of the boundary: the value `g`, or a flux with this `h`.
type Law = (String, Option<f64>);

pub struct Case {
    pub name: String,
    /// The problem file.
    pub text: String,
    pub(super) problem: Problem,
    pub f: String,
    pub g: String,
    pub laws: Vec<Law>,
    /// If the data was made from a smooth solution. Other data leaves `u` singular at the corners.
    pub(super) known: Option<Known>,
    pub points: Vec<[f64; 2]>,
    /// On the boundary and near it.
    pub near_points: Vec<[f64; 2]>,
}

impl Case {
    /// The outline, the kind of data and whether `u` is given all round go through every combination
    /// with the seed.
    pub fn new(seed: u64) -> Result<Self> {
        let rng = &mut Rng::with_seed(seed).fork();
        let units = Units::new(rng);
        let (name, text, problem) = operator_on_an_outline(seed, &units, rng);
        let (rate, r) = (units.rate(), problem.r());
        let (domain, parts) = (problem.domain(), Parts::new(problem.domain()));
        let [x, y] = inside(domain, rng);
        let centre = (C::new(x, y) - units.origin) / units.length;
        let square = format!("((X - ({:.3}))^2 + (Y - ({:.3}))^2)", centre.re, centre.im);
        let [k, l] = [(); 2].map(|()| between(rng, -7.0, 7.0));
        let wave = format!("cos({k:.2} X + ({l:.2}) Y + 1)");
        let raised =
            |plain: &str| units.formula(&format!("{} + {:e} * ({plain})", units.level, units.rise));
        let (f, g, known) = if seed.is_multiple_of(2) {
            let exact = raised(&match rng.u32(0..3) {
                0 => wave,
                1 => format!("exp(-{:.1} {square}) + 0.2 X", between(rng, 3.0, 30.0)),
                _ => format!("log(0.05 + {square}) + sin({k:.2} X Y)"),
            });
            let known = Known::new(&problem, &exact)?;
            (known.f.clone(), exact, Some(known))
        } else {
            let area = of_any_size(rng, 1e-4, 1e-2);
            let (f, g) = match rng.u32(0..4) {
                0 => ("1".into(), "0"),
                1 => ("0".into(), "sin(3 X + 1) cos(2 Y)"),
                2 => (format!("20 {wave}"), "X Y"),
                _ => (format!("exp(-{square}/{area:e})/{area:e}"), "0"),
            };
            let f = format!(
                "({r}) * {} + {:e} * ({})",
                units.level,
                rate * units.rise,
                units.formula(&f)
            );
            (f, raised(g), None)
        };
        let laws = if seed.is_multiple_of(3) { Vec::new() } else { laws(&parts, &units, rng) };
        Ok(Self {
            name,
            points: (0..POINTS).map(|_| inside(domain, rng)).collect(),
            near_points: up_to_the_boundary(domain, &parts, rng),
            text,
            problem,
            f,
            g,
            laws,
            known,
        })
    }

    /// The relative error that its data may leave in any truth.
    pub(super) fn doubt(&self) -> f64 {
        let is_curved = self.problem.domain().straying() > 0.0;
        if is_curved && self.known.is_some() && !self.laws.is_empty() {
            OF_NORMALS
        } else {
            ROUNDING
        }
    }

    /// Gives `work` the problem's statement. With no known solution, a flux goes as the difference of
    /// `u` from `g`.
    pub(super) fn stated<T>(&self, work: impl FnOnce(&Statement) -> Result<T>) -> Result<T> {
        let (f, g) = (Formula::parse(&self.f)?, Formula::parse(&self.g)?);
        let q = |(_, h): &Law| {
            let h = h.unwrap_or(0.0);
            let g = &g;
            move |points: &[[f64; 2]], values: &mut [f64]| {
                for (value, &point) in values.iter_mut().zip(points) {
                    *value = self
                        .known
                        .as_ref()
                        .map_or_else(|| h * g.value(point), |known| known.q(h, point));
                }
            }
        };
        let inflows: Vec<_> = self.laws.iter().map(q).collect();
        let mut statement = Statement::from(Data::new(f, g.clone()));
        for ((names, h), q) in self.laws.iter().zip(&inflows) {
            let law = h.map_or(condition::Law::Value(g.clone().into()), |h| condition::Law::Flux {
                h: Formula::constant(h).into(),
                q: Function::Closure(q),
            });
            statement.conditions.push(Condition {
                selector: Selector::parse(names)?,
                law,
                kind: condition::Kind::Linear,
            });
        }
        work(&statement)
    }
}

/// The name, the problem file and the problem.
pub(super) fn operator_on_an_outline(
    seed: u64,
    units: &Units,
    rng: &mut Rng,
) -> (String, String, Problem) {
    let (kind, draw) = KINDS[seed as usize % KINDS.len()];
    let [p, q] = [(); 2].map(|()| between(rng, -1.0, 1.0));
    let (operator, a, r) = match rng.u32(0..3) {
        0 => ("poisson", "1".into(), "0".into()),
        1 => ("reaction", "1".into(), format!("{:.1}", of_any_size(rng, 1.0, 60.0))),
        _ => ("graded", format!("exp({p:.2} X + ({q:.2}) Y)"), "1 + Y^2".to_owned()),
    };
    let [a, r] = [(units.conductivity, a), (units.rate(), r)]
        .map(|(size, plain)| units.formula(&format!("{size:e} * ({plain})")));
    // Outlines that cross are drawn again.
    loop {
        let text = format!("a = \"{a}\"\nr = \"{r}\"\n{}", table(&draw(rng), units));
        if let Ok(file) = ProblemFile::parse(text.as_bytes()) {
            return (format!("{seed}-{kind}-{operator}"), text, file.problem);
        }
    }
}

/// A point that is uniform in the domain.
pub(super) fn inside(domain: &Domain, rng: &mut Rng) -> [f64; 2] {
    let [x0, y0, x1, y1] = domain.bounds();
    loop {
        let point = [between(rng, x0, x1), between(rng, y0, y1)];
        if domain.locate(point) == Place::Inside {
            return point;
        }
    }
}

/// A law for each outline, and for each edge of the outer one. The last holds the level of `u`.
fn laws(parts: &Parts, units: &Units, rng: &mut Rng) -> Vec<Law> {
    let named = |kind: Kind| parts.iter().filter(move |part| part.kind == kind);
    let mut selectors: Vec<_> = named(Kind::Outline).map(|part| part.name.clone()).collect();
    let edges = named(Kind::Edge).map(|part| part.name.clone());
    let edges: Vec<_> = edges.filter(|name| name.starts_with("outer.")).collect();
    let line = units.origin.re + units.length * between(rng, -0.4, 0.4);
    match edges.len() {
        ..=FEW_EDGES => selectors.extend(edges),
        _ => selectors.push(format!("outer where x > {line:e}")),
    }
    let last = selectors.len() - 1;
    let law = |(index, names): (usize, String)| {
        let h = of_any_size(rng, 0.1, 100.0) * units.conductivity / units.length;
        (names, [None, Some(h), Some(0.0)][rng.usize(..if index == last { 2 } else { 3 })])
    };
    selectors.into_iter().enumerate().map(law).collect()
}

/// Points on the boundary and near it, away from the ends of its edges.
fn up_to_the_boundary(domain: &Domain, parts: &Parts, rng: &mut Rng) -> Vec<[f64; 2]> {
    let edges = parts.iter().filter(|part| part.kind == Kind::Edge);
    let corners: Vec<_> = edges.map(|edge| domain.point_at(edge.stretches[0][0])).collect();
    let mut draw = |depth: f64| {
        (0..1000).find_map(|_| {
            let (foot, inward) =
                domain.foot(domain.point_at(rng.f64() * domain.curves().len() as f64));
            let z = foot + inward * depth;
            let is_near = corners.iter().any(|corner| (corner - z).norm() < AWAY);
            Some(domain.frame().outward(z))
                .filter(|&at| !is_near && domain.locate(at) != Place::Outside)
        })
    };
    [DEPTHS; 2].concat().into_iter().filter_map(&mut draw).collect()
}
