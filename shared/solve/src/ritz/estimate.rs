//! How far a trace may be off, and where a finer mesh would mend that.

use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_geometry::{C, Domain, Station, segment_distance};

use super::extension::Ritz;
use super::plan::Plan;
use super::solution::Solution;
use super::trace::Segment;
use crate::quadrature::Doubt;

/// The cells that are refined have this share of the energy that the polynomials miss, after
/// Dörfler.
const MARKED: f64 = 0.9;
/// A cell at a corner whose last degrees decay no faster than this holds a singularity.
const SINGULAR: f64 = 0.05;
/// It gets layers down to this share of its size. Any other cell is halved.
const DEEPER: f64 = 0.1;
/// That of what a cell's polynomials miss, in its degree over its diameter.
const WAVE_NUMBER: f64 = 5.0;
/// A trace that may be wanted anywhere is judged at so many places.
const PLACES: f64 = 100.0;
/// At a corner the degrees decay more slowly than the last two suggest, and many corners err alike.
const MARGIN: f64 = 1.5;
/// The estimated change passes through zero where the true one need not, so each point is given
/// this share of its root mean square as well.
const ANYWHERE: f64 = 0.5;
/// Beside a curve with a flux, `u` errs by its slope times this share of the polygon's straying, in
/// the root mean square.
const OF_THE_STRAYING: f64 = 0.5;

impl Solution {
    /// Points at even steps along the part of the boundary that was solved for, and one in the cell
    /// beside each.
    pub fn places(&self, domain: &Domain) -> Vec<[f64; 2]> {
        let step = self.found().map(|own| own.length).sum::<f64>() / PLACES;
        let (mut places, mut ahead) = (Vec::new(), step / 2.0);
        for segment in self.found() {
            while ahead < segment.length {
                let centre = self.ritz.form.space.cells[segment.cell].centre();
                places.extend([segment.panel.point(ahead / segment.length), centre]);
                ahead += step;
            }
            ahead -= segment.length;
        }
        places.into_iter().map(|z| domain.frame().outward(z)).collect()
    }

    /// What the trace's error does to `u` at a point. `other` is a solution that is taken to be
    /// better.
    pub fn doubt(&self, domain: &Arc<Domain>, other: Option<&Self>) -> Doubt {
        let (space, frame) = (self.ritz.form.space.clone(), domain.frame());
        let mut change = self.change.clone();
        if let Some(other) = other {
            let differences = self.u.iter().zip(&other.u).map(|(own, other)| own - other);
            change.iter_mut().zip(differences).for_each(|(change, d)| *change = change.hypot(d));
        }
        // What a segment's polynomial misses waves along it, and dies out within a wavelength.
        let ripple = |segment: &Segment| {
            let coefficients = segment.coefficients(&self.u);
            let last = coefficients[segment.degree()].abs();
            let decay = PI * segment.degree() as f64 / segment.panel.length();
            let points = [0.0, 0.5, 1.0].map(|s| segment.panel.point(s));
            let slope = self.slope(segment.cell);
            (points, last * self.tail.shares[segment.cell].sqrt(), decay, slope)
        };
        let ripples: Vec<_> = self.found().map(ripple).collect();
        let everywhere = (self.uncertainty * self.size()).hypot(ANYWHERE * space.size(&change));
        let domain = domain.clone();
        Box::new(move |point| {
            let (z, mut ripple, mut nearest) = (frame.inward(point), 0.0f64, (f64::MAX, 0.0));
            for &([a, middle, b], height, decay, slope) in &ripples {
                let distance = segment_distance(a, middle, z).min(segment_distance(middle, b, z));
                ripple = ripple.max(height * (-decay * distance).exp());
                nearest = if distance < nearest.0 { (distance, slope) } else { nearest };
            }
            let of_mesh =
                (MARGIN * space.nearest_value(&change, point)).hypot(ripple).hypot(everywhere);
            [of_mesh, OF_THE_STRAYING * domain.flattening_at(z) * nearest.1]
        })
    }

    /// About the size of the gradient on a cell, in the frame.
    fn slope(&self, cell: usize) -> f64 {
        let space = &self.ritz.form.space;
        let range = |[low, high]: [f64; 2], u: f64| [low.min(u), high.max(u)];
        let [low, high] = space.local(&self.u, cell).fold([f64::MAX, f64::MIN], range);
        (high - low) / space.cells[cell].diameter
    }

    /// Whether the data leaves more in doubt than this share of `u`, which no mesh would mend.
    pub fn is_limited_by_data(&self, share: f64) -> bool {
        self.uncertainty > share / 2.0
    }

    /// Adds layers to a plan at some stations.
    pub fn deepen(&self, plan: &mut Plan, stations: &[Station]) {
        for own in self.ritz.segments.iter().filter(|own| stations.contains(&own.stretch[0])) {
            let size = DEEPER * self.ritz.form.space.cells[own.cell].diameter;
            plan.layers.push((own.stretch[0], size));
        }
    }

    /// Adds to a plan where this solution's polynomials miss most.
    pub fn refine(&self, plan: &mut Plan) {
        self.ritz.refine(plan, &self.tail.shares, &marked(&self.tail.energies));
    }
}

/// The fewest cells that have most of the error between them.
pub(crate) fn marked(errors: &[f64]) -> Vec<usize> {
    let mut order: Vec<_> = (0..errors.len()).collect();
    order.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
    let (mut left, mut marked) = (MARKED * errors.iter().sum::<f64>(), Vec::new());
    for cell in order {
        marked.extend((left > 0.0).then_some(cell));
        left -= errors[cell];
    }
    marked
}

impl Ritz {
    /// Each cell's part of the mean square of what the polynomials miss of a field, and the shares
    /// of its tail.
    pub fn missed_in_l2(&self, nodal: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (space, tail) = (&self.form.space, self.form.tail(nodal));
        let (area, count) = (self.form.mass.iter().sum::<f64>(), self.grid.duffy.nodes.len());
        let square = |(k, energy): (usize, &f64)| {
            let wave_number = WAVE_NUMBER * space.degrees[k] as f64 / space.cells[k].diameter;
            energy / (self.grid.targets.a[k * count] * wave_number.powi(2) * area)
        };
        (tail.energies.iter().enumerate().map(square).collect(), tail.shares)
    }

    /// Each cell's part of the mean of an error's size, from its part of the mean square. The few
    /// cells at a jump count for little in it, as they do for values elsewhere.
    pub fn in_the_mean(&self, squares: &[f64]) -> Vec<f64> {
        let area = self.form.mass.iter().sum::<f64>();
        let cells = self.form.space.cells.iter().zip(squares);
        cells.map(|(cell, square)| (square * cell.area() / area).sqrt()).collect()
    }

    /// Adds the `marked` cells to a plan. `shares` are those of a tail.
    pub fn refine(&self, plan: &mut Plan, shares: &[f64], marked: &[usize]) {
        let corners = self.segments.iter().filter(|own| plan.may_be_singular(own.stretch[0]));
        let corners: Vec<_> = corners.map(|own| (own.stretch[0], own.panel.point(0.0))).collect();
        for (cell, share) in marked.iter().map(|&k| (&self.form.space.cells[k], shares[k])) {
            let touches = |z: C| {
                cell.vertices.iter().any(|v| (v - z).norm_sqr() < 1e-6 * cell.diameter.powi(2))
            };
            match corners.iter().find(|corner| share > SINGULAR && touches(corner.1)) {
                Some(corner) => plan.layers.push((corner.0, DEEPER * cell.diameter)),
                None => plan.sizes.push((cell.centre(), cell.diameter / 2.0)),
            }
        }
    }
}
