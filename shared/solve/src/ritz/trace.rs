//! Continuous polynomials along the boundary: by their nodes, and in Legendre's basis.

use std::sync::OnceLock;

use gfnet_geometry::{C, Domain, Panel, Side, Stretch, cross, length};
use gfnet_green::numeric::gauss::{Gauss, orthonormal};

use super::form::Form;
use crate::field::lagrange;

/// A side of the mesh that lies on the boundary.
pub(crate) struct Segment {
    pub stretch: Stretch,
    pub panel: Panel,
    pub cell: usize,
    /// In order; the last is the first of the `next` segment.
    pub nodes: Vec<usize>,
    pub next: usize,
    /// That of the true curve beside it, in the frame; and the area between the two.
    pub length: f64,
    pub gap: f64,
}

pub(super) fn segments(domain: &Domain, form: &Form, sides: &[(Stretch, Side)]) -> Vec<Segment> {
    let (mut segments, mut last) = (Vec::<Segment>::new(), 0.0);
    for curves in domain.loops() {
        last += curves.len() as f64;
        let (first, end) = (segments.len(), sides.partition_point(|side| side.0[0] < last));
        for (index, &(stretch, side)) in sides.iter().enumerate().take(end).skip(first) {
            let (panel, next) =
                (domain.panel(stretch), if index + 1 == end { first } else { index + 1 });
            let mut nodes = form.side(side);
            nodes.pop();
            nodes.push(form.side(sides[next].1)[0]);
            let [length, gap] = beside(domain, &panel);
            segments.push(Segment { stretch, panel, cell: side.0, nodes, next, length, gap });
        }
    }
    segments
}

/// The length of the true curve beside a panel, by Huygens's formula, and the area that the panel
/// cuts off from the domain, by Archimedes's.
fn beside(domain: &Domain, panel: &Panel) -> [f64; 2] {
    let own = [0.0, 0.5, 1.0].map(|s| panel.point(s));
    if panel.curve.start().is_none() || domain.on_curve(own[1]).is_none() {
        return [panel.length(), 0.0];
    }
    let [a, middle, b] = own.map(|z| domain.on_curve(z).unwrap_or(z) - own[0]);
    let area = |p: C, q: C| cross(p, q) / 2.0;
    [
        (4.0 * (length(middle - a) + length(b - middle)) - length(b - a)) / 3.0,
        area(a, b) + area(b, own[2] - own[0]) + 4.0 / 3.0 * area(middle - a, b - a),
    ]
}

impl Segment {
    pub fn degree(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Each node, with the Legendre coefficients of its polynomial.
    pub fn basis(&self) -> impl Iterator<Item = (usize, &'static [f64])> {
        static TABLES: [OnceLock<Vec<f64>>; 8] = [const { OnceLock::new() }; 8];
        let count = self.nodes.len();
        let table = TABLES[count - 1].get_or_init(|| {
            let mut table = vec![0.0; count * count];
            for (s, weight) in Gauss::rule(count).points() {
                for (row, value) in
                    table.chunks_mut(count).zip(lagrange::along_a_side(count - 1, s))
                {
                    row.iter_mut()
                        .zip(orthonormal(s))
                        .for_each(|(sum, p)| *sum += weight * value * p);
                }
            }
            table
        });
        self.nodes.iter().copied().zip(table.chunks(count))
    }

    /// The Legendre coefficients of a field along it.
    pub fn coefficients(&self, nodal: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.nodes.len()];
        for (node, own) in self.basis() {
            sums.iter_mut().zip(own).for_each(|(sum, c)| *sum += nodal[node] * c);
        }
        sums
    }
}

/// The value of a Legendre series at `s`.
pub(super) fn series(coefficients: &[f64], s: f64) -> f64 {
    coefficients.iter().zip(orthonormal(s)).map(|(c, p)| c * p).sum()
}
