//! A triangle within an element, and the rules on it.
//!
//! Near the source a cell is cut into sectors, each with Duffy's map. Across a sector the nodes
//! follow the sinh transformation of Johnston and Elliott (*Int. J. Numer. Meth. Eng.* 62, 2005).

use gfnet_geometry::{C, Element, REFERENCE, along, cross, depth, dot, length, segment_distance};
use gfnet_green::numeric::gauss::Gauss;

use super::DuffyRule;

/// This many decay lengths away, `G` is under single precision.
const GONE: f64 = 16.0;
/// A source within this share of the cell's size gets the squared radius, and half as many nodes
/// again.
const CLOSE: f64 = 0.15;
/// A sector thinner than this, or than the next share of the first fall, holds too little to grade
/// for.
const NARROWEST: f64 = 2e-3;
const OF_A_FALL: f64 = 0.02;
/// A sector this thin is none: the apex lies on that side.
const FLAT: f64 = 1e-9;
/// A sector gets this share of the order across it, and the second for each unit of its range in
/// the `sinh`.
const ACROSS: [f64; 2] = [0.75, 0.17];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub element: u32,
    /// In the element's reference triangle.
    pub reference: [C; 3],
    /// Their images in the frame.
    pub vertices: [C; 3],
    pub diameter: f64,
    /// How far it may swell past the straight triangle.
    pub bulge: f64,
}

/// A quadrature node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// In the element's reference triangle.
    pub q: C,
    pub z: C,
    pub weight: f64,
}

impl Node {
    /// From a weight in the reference triangle.
    fn on(element: &Element, q: C, weight: f64) -> Self {
        let (z, [u, v]) = element.map(q);
        Self { q, z, weight: weight * cross(u, v) }
    }
}

/// The source, as quadrature sees it.
#[derive(Clone, Copy)]
pub(crate) struct Pole {
    pub at: C,
    /// `G` falls by a factor `e` over `1/decay`.
    pub decay: f64,
}

/// In decay lengths: how much of the fall of `G` one rule follows, and where a second one ends.
const FALLS: [f64; 2] = [4.0, 18.0];

impl Pole {
    /// Whether `G` falls too fast for a plain rule across a part of this size, so far away. The
    /// further off, the less there is to get wrong.
    pub fn is_steep(self, size: f64, distance: f64) -> bool {
        self.decay * (size - distance.max(0.0)) > FALLS[0] && self.decay * distance < GONE
    }
}

impl Cell {
    pub fn whole(elements: &[Element], element: u32) -> Self {
        Self::new(elements, element, REFERENCE)
    }

    fn new(elements: &[Element], index: u32, reference: [C; 3]) -> Self {
        let element = &elements[index as usize];
        let vertices = reference.map(|q| element.point(q));
        let swell = |k: usize| {
            let next = (k + 1) % 3;
            length(
                element.point((reference[k] + reference[next]) / 2.0)
                    - (vertices[k] + vertices[next]) / 2.0,
            )
        };
        Self {
            element: index,
            reference,
            vertices,
            diameter: (0..3)
                .map(|k| length(vertices[k] - vertices[(k + 1) % 3]))
                .fold(0.0, f64::max),
            bulge: if element.is_curved() { (0..3).map(swell).fold(0.0, f64::max) } else { 0.0 },
        }
    }

    /// Whether it is all of its element.
    pub fn is_whole(&self) -> bool {
        self.reference == REFERENCE
    }

    pub fn quarters(&self, elements: &[Element]) -> [Self; 4] {
        quarters(self.reference).map(|reference| Self::new(elements, self.element, reference))
    }

    /// The element's reference point for one of the cell's own.
    pub fn lift(&self, q: C) -> C {
        within(self.reference, q)
    }

    /// The cell's own reference point for one of the element's.
    pub fn lower(&self, q: C) -> C {
        barycentric(self.reference, q)
    }

    pub fn centre(&self) -> C {
        self.vertices.iter().sum::<C>() / 3.0
    }

    /// That of the straight triangle.
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.vertices;
        cross(b - a, c - a) / 2.0
    }

    /// No more than the distance from `z`.
    pub fn distance(&self, z: C) -> f64 {
        if depth(barycentric(self.vertices, z)) >= 0.0 {
            return 0.0;
        }
        let sides =
            (0..3).map(|k| segment_distance(self.vertices[k], self.vertices[(k + 1) % 3], z));
        (sides.fold(f64::INFINITY, f64::min) - self.bulge).max(0.0)
    }

    /// Whether `G` is smooth enough here for a plain rule, at `margin` diameters or more away.
    pub fn is_far(&self, pole: Pole, margin: f64) -> bool {
        // Most cells are far by a wide margin, which is quicker to see.
        let least = length(pole.at - self.vertices[0]) - self.diameter - self.bulge;
        if least >= margin * self.diameter && !self.hides_decay(pole, least) {
            return true;
        }
        let distance = self.distance(pole.at);
        distance >= margin * self.diameter && !self.hides_decay(pole, distance)
    }

    fn hides_decay(&self, pole: Pole, distance: f64) -> bool {
        pole.is_steep(self.diameter, distance)
    }

    pub fn plain_nodes(
        &self,
        elements: &[Element],
        duffy: &DuffyRule,
    ) -> impl Iterator<Item = Node> {
        self.nodes(elements, &duffy.nodes)
    }

    /// For a rule on the reference triangle.
    pub fn nodes(&self, elements: &[Element], rule: &[(C, f64)]) -> impl Iterator<Item = Node> {
        let (element, [a, b, c]) = (&elements[self.element as usize], self.reference);
        rule.iter()
            .map(move |&(q, weight)| Node::on(element, self.lift(q), weight * cross(b - a, c - a)))
    }

    /// Appends a rule that allows for the singularity at the pole.
    ///
    /// It fans out from the cell's point nearest to `ξ`. The radius goes as a square, which tames
    /// `ρ log ρ`; the place on the far side as a `sinh`, which tames a side that passes close by.
    pub fn near_nodes(
        &self,
        elements: &[Element],
        duffy: &DuffyRule,
        pole: Pole,
        nodes: &mut Vec<Node>,
    ) {
        let (element, order, xi) = (&elements[self.element as usize], duffy.order(), pole.at);
        let mut own = self.lower(element.preimage(xi));
        let seen = within(self.vertices, own);
        if depth(own) < 0.0 {
            let foot = |k: usize| {
                let (next, [a, b]) = ((k + 1) % 3, [self.vertices[k], self.vertices[(k + 1) % 3]]);
                (
                    segment_distance(a, b, seen),
                    REFERENCE[k] + (REFERENCE[next] - REFERENCE[k]) * along(a, b, seen),
                )
            };
            own = (0..3).map(foot).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(own, |foot| foot.1);
        }
        let (apex, tip) = (self.lift(own), within(self.vertices, own));
        let falls = FALLS.map(|lengths| lengths / pole.decay);
        let squared = length(tip - seen) < CLOSE * self.diameter.min(falls[0]);
        let away = length(tip - seen).min(falls[0] / 2.0) / self.diameter;
        let narrowest = (OF_A_FALL * falls[0] / self.diameter).min(NARROWEST);
        let radial = Gauss::rule(if squared { order + order / 2 } else { order });
        for k in 0..3 {
            let [from, to] = [k, (k + 1) % 3].map(|k| self.reference[k] - apex);
            let [a, b] = [k, (k + 1) % 3].map(|k| self.vertices[k] - tip);
            let side = (b - a).norm_sqr();
            let height = cross(a, b) / side;
            if height < FLAT {
                continue;
            }
            let (foot, width) = (-dot(a, b - a) / side, height.hypot(away).max(narrowest));
            let [first, last] = [0.0, 1.0].map(|t: f64| ((t - foot) / width).asinh());
            let count = order as f64 * (ACROSS[0] + ACROSS[1] * (last - first));
            for (v, across) in Gauss::rule(count.ceil() as usize).points() {
                let growth = (first + v * (last - first)).exp();
                let t = foot + 0.5 * width * (growth - growth.recip());
                let (ray, span) = (from + (to - from) * t, length(a + (b - a) * t));
                let across = across
                    * (last - first)
                    * 0.5
                    * width
                    * (growth + growth.recip())
                    * cross(from, to);
                let mut add = |s: f64, weight: f64| {
                    nodes.push(Node::on(element, apex + ray * s, s * weight * across));
                };
                let [core, skirt] = falls.map(|fall| (fall / span).min(1.0));
                for (s, weight) in radial.points() {
                    let (s, weight) = if squared { (s * s, 2.0 * s * weight) } else { (s, weight) };
                    add(core * s, core * weight);
                }
                for (start, end, order) in [(core, skirt, order), (skirt, 1.0, order.div_ceil(2))] {
                    let points = Gauss::rule(order).points().filter(|_| end > start);
                    points.for_each(|(s, w)| add(start + (end - start) * s, (end - start) * w));
                }
            }
        }
    }
}

pub(super) fn quarters([a, b, c]: [C; 3]) -> [[C; 3]; 4] {
    let (ab, bc, ca) = ((a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0);
    [[a, ab, ca], [b, bc, ab], [c, ca, bc], [bc, ca, ab]]
}

pub(super) fn within([a, b, c]: [C; 3], q: C) -> C {
    a + (b - a) * q.re + (c - a) * q.im
}

fn barycentric([a, b, c]: [C; 3], z: C) -> C {
    C::new(cross(z - a, c - a), cross(b - a, z - a)) / cross(b - a, c - a)
}
