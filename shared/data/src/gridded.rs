//! Samples on a grid, as their bicubic spline.

use gfnet_base::{Error, brief, place, refuse};
use gfnet_formula::{Enclosure, Orders, Table};
use gfnet_geometry::spline::{Axis, Grid};

/// Values that are filled in beside the samples count as data for this many steps of the grid. A domain's
/// boundary runs through those squares, if the samples outside it are masked.
const EXTRAPOLATED: u32 = 3;
/// A point may lie outside by this fraction of the grid, which allows for a box of six digits.
const SLACK: f64 = 1e-5;
/// A box that meets more squares is bounded by the coefficients of the spline, which is quicker and coarser.
const FEW_SQUARES: usize = 4;
/// From a cubic's values at four even points to its Bernstein coefficients, which bound it.
const TO_BERNSTEIN: [[f64; 4]; 4] = [
    [1.0, 0.0, 0.0, 0.0],
    [-5.0 / 6.0, 3.0, -1.5, 1.0 / 3.0],
    [1.0 / 3.0, -1.5, 3.0, -5.0 / 6.0],
    [0.0, 0.0, 0.0, 1.0],
];

pub struct Gridded {
    grid: Grid,
    coefficients: Vec<f64>,
    /// Whether each sample is a gap that lies too far from any value to be extrapolated.
    is_void: Vec<bool>,
    /// The box in which it has values.
    reach: [f64; 4],
}

/// Fills the gaps layer by layer, and gives the number of each sample's layer. The first layers go on along
/// straight lines, so that the spline has no kink where the samples end. Later ones only level off.
fn fill_gaps(values: &mut [f64], columns: usize) -> Vec<u32> {
    let rows = values.len() / columns;
    let step = |k: usize, [dx, dy]: [isize; 2]| {
        let i = (k % columns).checked_add_signed(dx).filter(|&i| i < columns)?;
        Some((k / columns).checked_add_signed(dy).filter(|&j| j < rows)? * columns + i)
    };
    let ways = [[1, 0], [-1, 0], [0, 1], [0, -1]];
    let mut layers =
        Vec::from_iter(values.iter().map(|v| if v.is_finite() { 0 } else { u32::MAX }));
    let mut front = Vec::from_iter((0..values.len()).filter(|&k| layers[k] == 0));
    for layer in 1.. {
        let beside = front.iter().flat_map(|&k| ways.map(|way| step(k, way))).flatten();
        front = beside
            .filter(|&k| layers[k] > layer && std::mem::replace(&mut layers[k], layer) > layer)
            .collect();
        if front.is_empty() {
            break;
        }
        for &k in &front {
            let known = |k: usize, way| step(k, way).filter(|&next| layers[next] < layer);
            let along_a_line = |way| {
                let near = known(k, way).filter(|_| layer <= EXTRAPOLATED)?;
                Some(2.0 * values[near] - values[known(near, way)?])
            };
            let mut guesses = Vec::from_iter(ways.into_iter().filter_map(along_a_line));
            if guesses.is_empty() {
                guesses.extend(ways.into_iter().filter_map(|way| Some(values[known(k, way)?])));
            }
            values[k] = guesses.iter().sum::<f64>() / guesses.len() as f64;
        }
    }
    layers
}

/// The weights of an interval's B-splines in each Bernstein coefficient of the part of a range within it.
fn bernstein(axis: &Axis, interval: usize, [low, high]: [f64; 2], order: u8) -> [[f64; 4]; 4] {
    let held = |x: f64| {
        let [a, b] = [interval, interval + 1].map(|site| axis.site(site));
        if axis.interval(x) == interval { x } else { x.clamp(a.min(b), a.max(b)) }
    };
    let (from, to) = (held(low), held(high));
    let values =
        [0.0, 1.0, 2.0, 3.0].map(|k| axis.basis_on(interval, from + (to - from) * k / 3.0, order));
    TO_BERNSTEIN.map(|row| std::array::from_fn(|k| (0..4).map(|m| row[m] * values[m][k]).sum()))
}

impl Gridded {
    pub fn new(grid: Grid, values: &[f64], reach: [f64; 4]) -> Result<Self, Error> {
        if !values.iter().any(|value| value.is_finite()) {
            refuse!(Data, "none of its values is a finite number; give the measured ones");
        }
        let mut coefficients = values.to_vec();
        let layers = fill_gaps(&mut coefficients, grid.axes[0].count());
        grid.interpolate::<1>(coefficients.as_chunks_mut().0);
        let is_void = layers.into_iter().map(|layer| layer > EXTRAPOLATED).collect();
        Ok(Self { grid, coefficients, is_void, reach })
    }

    fn reaches(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| {
            let (low, high) = (self.reach[axis], self.reach[axis + 2]);
            (point[axis] - low.midpoint(high)).abs() <= (0.5 + SLACK) * (high - low)
        })
    }

    /// Whether the square between these intervals of x and y has a value.
    fn has_square(&self, [i, j]: [usize; 2]) -> bool {
        let first = j * self.grid.axes[0].count() + i;
        let above = first + self.grid.axes[0].count();
        [first, first + 1, above, above + 1].iter().any(|&corner| !self.is_void[corner])
    }

    fn sum(&self, weights: impl Iterator<Item = (usize, f64)>) -> f64 {
        weights.map(|(k, weight)| weight * self.coefficients[k]).sum()
    }
}

impl Table for Gridded {
    fn arguments(&self) -> usize {
        2
    }

    fn values(&self, orders: Orders, [xs, ys]: [&[f64]; 2], values: &mut [f64]) {
        for ((value, &x), &y) in values.iter_mut().zip(xs).zip(ys) {
            let square = [self.grid.axes[0].interval(x), self.grid.axes[1].interval(y)];
            *value = match self.reaches([x, y]) && self.has_square(square) {
                true => self.sum(self.grid.weights([x, y], orders)),
                false => f64::NAN,
            };
        }
    }

    fn enclose(&self, orders: Orders, [x0, y0, x1, y1]: [f64; 4]) -> (Enclosure, bool) {
        let ([x, y], [left, bottom, right, top]) = (&self.grid.axes, self.reach);
        let (xs, ys) =
            ([x0, x1].map(|v| v.max(left).min(right)), [y0, y1].map(|v| v.max(bottom).min(top)));
        let (along, across) = (x.intervals(xs), y.intervals(ys));
        let squares = || across.clone().flat_map(|j| along.clone().map(move |i| [i, j]));
        let count = along.clone().count() * across.clone().count();
        let [mut low, mut high] = [f64::INFINITY, f64::NEG_INFINITY];
        let mut include = |value: f64| (low, high) = (low.min(value), high.max(value));
        if count <= FEW_SQUARES {
            for [i, j] in squares() {
                let (by_x, by_y) = (bernstein(x, i, xs, orders[0]), bernstein(y, j, ys, orders[1]));
                for (a, b) in by_x.into_iter().flat_map(|a| by_y.map(|b| (a, b))) {
                    include(self.sum(self.grid.products([(x.first(i), a), (y.first(j), b)])));
                }
            }
        } else if orders == [0, 0] {
            let columns = x.first(*along.start())..x.first(*along.end()) + x.width();
            for j in y.first(*across.start())..y.first(*across.end()) + y.width() {
                self.coefficients[j * x.count()..][columns.clone()]
                    .iter()
                    .for_each(|&c| include(c));
            }
        } else {
            [f64::NEG_INFINITY, f64::INFINITY].into_iter().for_each(include);
        }
        let is_covered = self.reaches([x0, y0])
            && self.reaches([x1, y1])
            && squares().all(|square| self.has_square(square));
        let may_jump = count > 1 && orders.iter().any(|&order| order > 2);
        (Enclosure { low, high, smooth: count == 1, may_jump }, is_covered)
    }

    fn why_missing(&self, at: [f64; 2]) -> String {
        if self.reaches(at) {
            return format!("has a gap around {}; fill in values there", place(at));
        }
        let [x0, y0, x1, y1] = self.reach.map(brief);
        format!(
            "does not reach {}: it covers x from {x0} to {x1} and y from {y0} to {y1}; give data that \
             covers the domain, in the same units",
            place(at)
        )
    }
}
