//! The names of the parts of a boundary.

use gfnet_base::{Error, refuse};

use crate::curve::Curve;
use crate::domain::Domain;
use crate::outline::Outline;
use crate::panel::{Station, Stretch};
use crate::path::{Edge, Path};
use crate::plane::{C, length};

/// An end this near to a vertex or to a side of the box, in the frame, is there.
const NEAR: f64 = 1e-6;
/// A message lists no more of a file's names.
const MOST_LISTED: usize = 40;

/// Where a name comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `all`, `holes` and `slits`.
    Group,
    /// `outer`, `hole1`, `slit1` and so on.
    Outline,
    /// `left`, `right`, `bottom` and `top`.
    Side,
    /// The domain's file gave it.
    Own,
    /// `outer.1` and so on.
    Edge,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub name: String,
    pub kind: Kind,
    /// In order, and apart.
    pub stretches: Vec<Stretch>,
    /// That of the true curves, in the user's units.
    pub length: f64,
}

/// Every name of a domain's boundary, with the edges last. A file's own name displaces one of ours.
pub struct Parts(Vec<Part>);

/// The same stations, as few stretches in order.
pub fn united(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    gfnet_base::sort_by(&mut stretches, |a, b| a[0].total_cmp(&b[0]));
    let mut united: Vec<Stretch> = Vec::new();
    for [from, to] in stretches.into_iter().filter(|[from, to]| from < to) {
        match united.last_mut() {
            Some(last) if from <= last[1] => last[1] = last[1].max(to),
            _ => united.push([from, to]),
        }
    }
    united
}

/// The stations that are in both.
pub fn common(some: &[Stretch], others: &[Stretch]) -> Vec<Stretch> {
    let shared = |a: &Stretch, b: &Stretch| [a[0].max(b[0]), a[1].min(b[1])];
    united(some.iter().flat_map(|a| others.iter().map(move |b| shared(a, b))).collect())
}

/// The vertex that a station is within `distance` of, or else itself.
pub fn snapped(domain: &Domain, station: Station, distance: f64) -> Station {
    let size = domain.panel([station; 2]).curve.length();
    if (station.round() - station).abs() * size <= distance { station.round() } else { station }
}

impl Part {
    fn of<'a>(name: &str, kind: Kind, edges: impl Iterator<Item = &'a Self>) -> Self {
        let (mut stretches, mut length) = (Vec::new(), 0.0);
        for edge in edges {
            stretches.extend(&edge.stretches);
            length += edge.length;
        }
        Self { name: name.into(), kind, stretches: united(stretches), length }
    }
}

impl Parts {
    pub fn new(domain: &Domain) -> Self {
        let (mut outlines, mut edges, mut first) = (Vec::new(), Vec::new(), 0.0);
        for (index, curves) in domain.loops().iter().enumerate() {
            let name = if index == 0 { "outer".into() } else { format!("hole{index}") };
            let (whole, start) = ([first, first + curves.len() as f64], edges.len());
            let drawn = drawn(domain, index);
            for (k, edge) in drawn.0.iter().enumerate() {
                let stretches =
                    if drawn.0.len() == 1 { vec![whole] } else { stretches(domain, edge, whole) };
                let name = format!("{name}.{}", k + 1);
                let part = Part { name, kind: Kind::Edge, stretches, length: edge.length() };
                edges.push((part, edge.clone(), index));
            }
            let outline = Part::of(&name, Kind::Outline, edges[start..].iter().map(|edge| &edge.0));
            outlines.push(Part { stretches: vec![whole], ..outline });
            first = whole[1];
        }
        let mut slits = Vec::new();
        for (edges, number) in domain.slits().iter().zip(1..) {
            let stretches = vec![[first, first + edges.len() as f64]];
            let length = edges.iter().map(Curve::length).sum::<f64>() * domain.frame().scale;
            slits.push(Part {
                name: format!("slit{number}"),
                kind: Kind::Outline,
                stretches,
                length,
            });
            first += edges.len() as f64;
        }
        let all = Part::of("all", Kind::Group, outlines.iter().chain(&slits));
        let mut parts = vec![all, outlines[0].clone()];
        parts.push(Part::of("holes", Kind::Group, outlines[1..].iter()));
        parts.extend(outlines.drain(1..));
        parts.push(Part::of("slits", Kind::Group, slits.iter()));
        parts.extend(slits);
        let ([x0, y0, x1, y1], scale) = (domain.bounds(), domain.frame().scale);
        let near = (NEAR + 2.0 * domain.straying()) * scale;
        for (name, axis, at) in
            [("left", 0, x0), ("right", 0, x1), ("bottom", 1, y0), ("top", 1, y1)]
        {
            let lies = |edge: &Edge| edge.points().all(|z| ([z.re, z.im][axis] - at).abs() <= near);
            let along = |edge: &Edge| {
                let run = edge.ends()[1] - edge.ends()[0];
                [run.re, run.im][axis].abs() < [run.im, run.re][axis].abs()
            };
            let own = edges.iter().filter(|edge| edge.2 == 0 && lies(&edge.1) && along(&edge.1));
            parts.push(Part::of(name, Kind::Side, own.map(|edge| &edge.0)));
        }
        let mut named: Vec<_> =
            edges.iter().flat_map(|edge| edge.1.names.iter().map(|name| (name, &edge.0))).collect();
        gfnet_base::sort_by(&mut named, |a, b| a.0.cmp(b.0));
        parts.retain(|part| named.iter().all(|own| *own.0 != part.name));
        for own in named.chunk_by(|a, b| a.0 == b.0) {
            parts.push(Part::of(own[0].0, Kind::Own, own.iter().map(|own| own.1)));
        }
        parts.extend(edges.into_iter().map(|edge| edge.0));
        parts.retain(|part| !part.stretches.is_empty());
        Self(parts)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Part> + Clone {
        self.0.iter()
    }

    /// In any letter case. The error lists the names that there are.
    pub fn find(&self, name: &str) -> Result<&Part, Error> {
        let exact = |name: &str| self.iter().find(|part| part.name == name);
        let loose = || self.iter().rfind(|part| part.name.to_lowercase() == name.to_lowercase());
        let alias = || exact("holes").filter(|_| name.eq_ignore_ascii_case("inner"));
        match exact(name).or_else(loose).or_else(alias) {
            Some(part) => Ok(part),
            None => {
                let name: String = name.chars().filter(|c| !c.is_control()).take(60).collect();
                refuse!(Condition, "the domain has no boundary `{name}`; it has {}", self.listed())
            }
        }
    }

    /// The names for a message, with each outline's edges as a range.
    fn listed(&self) -> String {
        let (edges, others): (Vec<_>, Vec<_>) =
            self.iter().partition(|part| part.kind == Kind::Edge);
        let mut names: Vec<_> = others.iter().map(|part| part.name.clone()).collect();
        let outline = |part: &Part| part.name.split('.').next().map(str::to_owned);
        for own in edges.chunk_by(|a, b| outline(a) == outline(b)) {
            if let [first, .., last] = own {
                names.push(format!("{} to {}", first.name, last.name));
            }
        }
        let more =
            if names.len() > MOST_LISTED { ", and more that `gfnet info` lists" } else { "" };
        names.truncate(MOST_LISTED);
        names.join(", ").replace(char::is_control, " ") + more
    }
}

/// An outline's edges as the user wrote them, those of no length too.
pub fn drawn(domain: &Domain, index: usize) -> Path {
    let kept = domain.true_curves().and_then(|curves| curves.paths[index].clone());
    kept.unwrap_or_else(|| match domain.outlines()[index] {
        Outline::Circle { centre: [x, y], radius } => Path::ellipse(C::new(x, y), [radius; 2], 0.0),
        Outline::Polygon(ref points) => {
            let at = |k: usize| C::new(points[k % points.len()][0], points[k % points.len()][1]);
            Path((0..points.len()).map(|k| Edge::line(at(k), at(k + 1))).collect())
        }
    })
}

/// Those of an edge, on the outline that has the `whole` stretch.
fn stretches(domain: &Domain, edge: &Edge, whole: Stretch) -> Vec<Stretch> {
    let inward = |z: C| domain.frame().inward([z.re, z.im]);
    let station = |z: C| domain.station(inward(z)).clamp(whole[0], whole[1]);
    let ends = edge.ends().map(|z| snapped(domain, station(z), NEAR));
    let [from, to] = [ends[0].min(ends[1]), ends[0].max(ends[1])];
    let middle = edge.spans[edge.spans.len() / 2].point(0.5);
    match () {
        _ if length(inward(middle) - inward(edge.ends()[0])) <= NEAR => Vec::new(),
        _ if (from..to).contains(&station(middle)) => vec![[from, to]],
        _ => united(vec![[whole[0], from], [to, whole[1]]]),
    }
}
