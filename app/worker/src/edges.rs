//! The boundary as the page shows it: the edges that can be picked, and what holds along them.

use gfnet_geometry::parts::{self, Part, Parts};
use gfnet_geometry::{Domain, Stretch};
use gfnet_problem::condition::{self, Law};
use gfnet_scene::Point;
use gfnet_scene::conditions::Edge;
use gfnet_scene::protocol::{Kind, Laws};
use gfnet_solve::solver::{Function, Posed, Statement};

/// An outline of more edges than this is picked as a whole, and so is a smooth one.
const MOST_EDGES: usize = 32;
/// A whole circle is drawn in this many chords.
const CHORDS: f64 = 120.0;

/// The parts that a click chooses among, which cover the boundary once. Each has the name that
/// says most: its file's, that of its side of the box, or its number.
fn pickable<'a>(domain: &Domain, parts: &'a Parts) -> Vec<&'a Part> {
    let of = |kind: parts::Kind| parts.iter().filter(move |part| part.kind == kind);
    let overlap = |a: &Part, b: &Part| !parts::common(&a.stretches, &b.stretches).is_empty();
    let mut picked: Vec<&Part> = Vec::new();
    let mut own: Vec<_> = of(parts::Kind::Own).collect();
    gfnet_base::sort_by(&mut own, |a, b| a.length.total_cmp(&b.length));
    let mut wholes = Vec::new();
    let mut edges: Vec<&Part> = Vec::new();
    for outline in of(parts::Kind::Outline) {
        let within: Vec<_> = of(parts::Kind::Edge).filter(|edge| overlap(edge, outline)).collect();
        let is_whole = !(2..=MOST_EDGES).contains(&within.len()) || is_smooth(domain, outline);
        edges.extend(within.iter().filter(|_| !is_whole));
        wholes.push(outline);
    }
    let sides = of(parts::Kind::Side).filter(|side| edges.iter().any(|edge| overlap(edge, side)));
    for part in own.into_iter().chain(sides).chain(edges.iter().copied()) {
        picked.extend(picked.iter().all(|other| !overlap(part, other)).then_some(part));
    }
    // What is left of an outline can only be given with all of it.
    let covered = |outline: &Part| -> f64 {
        picked.iter().filter(|part| overlap(part, outline)).map(|part| part.length).sum()
    };
    wholes.retain(|outline| covered(outline) < 0.999 * outline.length);
    picked.extend(wholes);
    picked
}

fn is_smooth(domain: &Domain, outline: &Part) -> bool {
    let mut curves = 0;
    let index = domain.loops().iter().position(|own| {
        curves += own.len();
        curves as f64 > outline.stretches[0][0]
    });
    index.is_some_and(|index| parts::drawn(domain, index).is_smooth())
}

/// A stretch as lines, each with the domain on its left.
fn lines(domain: &Domain, stretches: &[Stretch]) -> Vec<Vec<Point>> {
    let mut lines: Vec<Vec<Point>> = Vec::new();
    for &[from, to] in stretches {
        for index in (from as usize..to.ceil() as usize).map(|index| index as f64) {
            let panel = domain.panel([from.max(index), to.min(index + 1.0)]);
            let share = panel.span[1] - panel.span[0];
            let steps = if panel.curve.start().is_some() { 1.0 } else { (CHORDS * share).ceil() };
            let point = |step: u32| domain.frame().outward(panel.point(f64::from(step) / steps));
            let start = panel.point(0.0);
            let goes_on = |line: &&mut Vec<Point>| {
                (domain.frame().inward(line[line.len() - 1]) - start).norm_sqr() < 1e-12
            };
            match lines.last_mut().filter(goes_on) {
                Some(line) => line.extend((1..=steps as u32).map(point)),
                None => lines.push((0..=steps as u32).map(point).collect()),
            }
        }
    }
    lines
}

/// Every name that a condition may use, in lower case.
pub fn names(parts: &Parts) -> impl Iterator<Item = (String, &Part)> {
    let inner = parts.find("inner").ok().map(|part| ("inner".into(), part));
    parts.iter().map(|part| (part.name.to_lowercase(), part)).chain(inner)
}

/// The pickable parts of one domain.
pub struct Edges(Vec<Part>);

impl Edges {
    pub fn new(domain: &Domain, parts: &Parts) -> Self {
        Self(pickable(domain, parts).into_iter().cloned().collect())
    }

    pub fn outlines(&self, domain: &Domain, parts: &Parts) -> Vec<Edge> {
        let edge = |edge: &Part| {
            let (mut within, mut partly_within) = (Vec::new(), Vec::new());
            for (name, part) in names(parts) {
                match parts::common(&edge.stretches, &part.stretches) {
                    common if common == edge.stretches => within.push(name),
                    common => partly_within.extend((!common.is_empty()).then_some(name)),
                }
            }
            let (name, lines) = (edge.name.clone(), lines(domain, &edge.stretches));
            Edge { name, within, partly_within, lines }
        };
        self.0.iter().map(edge).collect()
    }

    /// At most so many that do not overlap, with the longest first if some must be left out.
    pub fn apart(&self, most: usize) -> Vec<&Part> {
        let (mut all, mut chosen) = (Vec::from_iter(&self.0), Vec::<&Part>::new());
        if all.len() > most {
            gfnet_base::sort_by(&mut all, |a, b| b.length.total_cmp(&a.length));
        }
        for edge in all {
            let is_apart =
                |other: &&Part| parts::common(&edge.stretches, &other.stretches).is_empty();
            if chosen.len() < most && chosen.iter().all(is_apart) {
                chosen.push(edge);
            }
        }
        chosen
    }

    pub fn laws(&self, domain: &Domain, statement: &Statement, posed: &Posed) -> Laws {
        let is_zero = |own: &Function| matches!(own, Function::Formula(own) if own.as_constant() == Some(0.0));
        let kind = |index: Option<usize>| {
            let Some(condition) = index.and_then(|index| statement.conditions.get(index)) else {
                // The axis of a body of revolution has a condition that nobody stated.
                return if index.is_some() { Kind::Insulated } else { Kind::G };
            };
            match (&condition.kind, &condition.law) {
                (condition::Kind::Nonlinear(_), _) => Kind::Nonlinear,
                (condition::Kind::Periodic, _) => Kind::Periodic,
                (condition::Kind::Absorbing, _) => Kind::Absorbing,
                (_, Law::Value(_)) => Kind::Value,
                (_, Law::Flux { h, q }) if is_zero(h) && is_zero(q) => Kind::Insulated,
                (_, Law::Flux { h, .. }) if is_zero(h) => Kind::Flux,
                (_, Law::Flux { .. }) => Kind::Robin,
            }
        };
        let layout: Vec<_> =
            posed.layout().map(|(stretch, index)| (stretch, kind(index))).collect();
        let of_edge = |part: &Part| {
            let mut own =
                layout.iter().filter(|own| !parts::common(&[own.0], &part.stretches).is_empty());
            let first = own.next()?.1;
            own.all(|own| own.1 == first).then_some(first)
        };
        let marked = layout.iter().filter(|own| own.1 != Kind::G);
        Laws {
            of_edges: self.0.iter().map(of_edge).collect(),
            lines: marked.map(|&(stretch, kind)| (kind, lines(domain, &[stretch]))).collect(),
        }
    }
}
