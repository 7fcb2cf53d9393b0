//! The rule on a cell that is near the source.
//!
//! The cell is cut into sectors, each with Duffy's map. Across a sector the nodes
//! follow the sinh transformation of Johnston and Elliott (*Int. J. Numer. Meth. Eng.* 62, 2005).

use gfnet_elements::mesh::{Cell, Node, within};
use gfnet_elements::reference::DuffyRule;
use gfnet_geometry::gauss::Gauss;
use gfnet_geometry::{C, Element, REFERENCE, along, cross, depth, dot, length, segment_distance};
use gfnet_green::learned::Green;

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

/// The source, as quadrature sees it.
#[derive(Clone, Copy)]
pub(crate) struct Pole {
    pub at: C,
    /// `G` falls by a factor `e` over `1/decay`.
    pub decay: f64,
}

/// In decay lengths: how much of the fall of `G` one rule follows, and where a second one ends.
const FALLS: [f64; 2] = [4.0, 18.0];
/// No rule follows a faster decay, and the estimate shows it.
const MOST_DECAY: f64 = 1e6;

/// The sinh transformation of `[0, 1]`, which crowds nodes within a `width` of a `foot`.
#[derive(Clone, Copy)]
pub(crate) struct Sinh {
    foot: f64,
    width: f64,
    /// Where the argument of the `sinh` starts, and how far it runs.
    first: f64,
    pub range: f64,
}

impl Sinh {
    pub fn new(foot: f64, width: f64) -> Self {
        let [first, last] = [0.0, 1.0].map(|end: f64| ((end - foot) / width).asinh());
        Self { foot, width, first, range: last - first }
    }

    /// Moves a node of a rule, with its weight.
    pub fn moved(self, (t, weight): (f64, f64)) -> (f64, f64) {
        let (growth, half) = ((self.first + self.range * t).exp(), self.width / 2.0);
        (
            self.foot + half * (growth - growth.recip()),
            weight * self.range * half * (growth + growth.recip()),
        )
    }
}

impl Pole {
    /// A plain rule serves a cell from this many diameters away, over its order.
    pub const MARGIN: f64 = 1.35;

    pub fn new(green: &Green, at: C) -> Self {
        Self { at, decay: green.problem().reactions(&[at])[0].sqrt().min(MOST_DECAY) }
    }

    /// Whether `G` falls too fast for a plain rule across a part of this size, so far away. The
    /// further off, the less there is to get wrong.
    pub fn is_steep(self, size: f64, distance: f64) -> bool {
        self.decay * (size - distance.max(0.0)) > FALLS[0] && self.decay * distance < GONE
    }

    /// Whether `G` is smooth enough on a cell for a plain rule, at `margin` diameters or more away.
    pub fn is_far(self, cell: &Cell, margin: f64) -> bool {
        let serves = |distance: f64| {
            distance >= margin * cell.diameter && !self.is_steep(cell.diameter, distance)
        };
        // Most cells are far by a wide margin, which is quicker to see.
        serves(length(self.at - cell.vertices[0]) - cell.diameter - cell.bulge)
            || serves(cell.distance(self.at))
    }

    /// Appends a rule that allows for the singularity at the source.
    ///
    /// It fans out from the cell's point nearest to `ξ`. The radius goes as a square, which tames
    /// `ρ log ρ`; the place on the far side as a `sinh`, which tames a side that passes close by.
    pub fn near_nodes(
        self,
        cell: &Cell,
        elements: &[Element],
        duffy: &DuffyRule,
        nodes: &mut Vec<Node>,
    ) {
        let (element, order, xi) = (&elements[cell.element as usize], duffy.order(), self.at);
        let mut own = cell.lower(element.preimage(xi));
        let seen = within(cell.vertices, own);
        if depth(own) < 0.0 {
            let foot = |k: usize| {
                let (next, [a, b]) = ((k + 1) % 3, [cell.vertices[k], cell.vertices[(k + 1) % 3]]);
                (
                    segment_distance(a, b, seen),
                    REFERENCE[k] + (REFERENCE[next] - REFERENCE[k]) * along(a, b, seen),
                )
            };
            own = (0..3).map(foot).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(own, |foot| foot.1);
        }
        let (apex, tip) = (cell.lift(own), within(cell.vertices, own));
        let falls = FALLS.map(|lengths| lengths / self.decay);
        let squared = length(tip - seen) < CLOSE * cell.diameter.min(falls[0]);
        let away = length(tip - seen).min(falls[0] / 2.0) / cell.diameter;
        let narrowest = (OF_A_FALL * falls[0] / cell.diameter).min(NARROWEST);
        let radial = Gauss::rule(if squared { order + order / 2 } else { order });
        for k in 0..3 {
            let [from, to] = [k, (k + 1) % 3].map(|k| cell.reference[k] - apex);
            let [a, b] = [k, (k + 1) % 3].map(|k| cell.vertices[k] - tip);
            let side = (b - a).norm_sqr();
            let height = cross(a, b) / side;
            if height < FLAT {
                continue;
            }
            let sinh = Sinh::new(-dot(a, b - a) / side, height.hypot(away).max(narrowest));
            let count = order as f64 * (ACROSS[0] + ACROSS[1] * sinh.range);
            for (t, across) in
                Gauss::rule(count.ceil() as usize).points().map(|node| sinh.moved(node))
            {
                let (ray, span) = (from + (to - from) * t, length(a + (b - a) * t));
                let across = across * cross(from, to);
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
