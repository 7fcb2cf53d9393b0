//! The bicubic spline through samples on a grid, as a sum of B-splines (de Boor, *A Practical Guide to
//! Splines*, 2001).
//!
//! Its ends are not-a-knot, as in SciPy's `RectBivariateSpline`, so it reproduces any bicubic polynomial.
//! It has one coefficient for each sample. Both are stored row by row, with x along a row.

use std::ops::RangeInclusive;

use gfnet_base::{Error, brief, refuse};

/// The matrix of interpolation has this many diagonals on each side of the main one.
const BAND: usize = 2;

/// A polynomial's coefficients, from the constant up.
type Cubic = [f64; 4];

/// The B-splines along one axis. With fewer than four sites they are of a lower degree.
#[derive(Clone, Debug)]
pub struct Axis {
    /// The sites times `direction`, so that they rise.
    sites: Vec<f64>,
    direction: f64,
    /// On each interval, the B-splines that live there, in the fraction of the way along it.
    pieces: Vec<[Cubic; 4]>,
    /// The factors `L U` of the matrix of interpolation, by rows of its band, with each pivot's reciprocal.
    factors: Vec<[f64; 2 * BAND + 1]>,
}

#[derive(Clone, Debug)]
pub struct Grid {
    pub axes: [Axis; 2],
}

/// `(constant + slope · s) · p(s)`, added to a sum.
fn add_linear_times(sum: &mut Cubic, [constant, slope]: [f64; 2], p: Cubic) {
    (0..4).for_each(|k| sum[k] += constant * p[k] + if k > 0 { slope * p[k - 1] } else { 0.0 });
}

impl Axis {
    /// The `sites` may rise or fall. Messages call them by `name`.
    pub fn new(name: &str, sites: &[f64]) -> Result<Self, Error> {
        if sites.len() < 2 || !sites.iter().all(|site| site.is_finite()) {
            refuse!(Input, "a grid needs two or more values of {name}, and all must be finite");
        }
        let direction = (sites[1] - sites[0]).signum();
        if let Some(pair) = sites.windows(2).find(|pair| direction * (pair[1] - pair[0]) <= 0.0) {
            refuse!(
                Input,
                "the grid has {name} = {} after {}; sort its values, and give each once",
                brief(pair[1]),
                brief(pair[0])
            );
        }
        let sites = Vec::from_iter(sites.iter().map(|site| direction * site));
        let mut axis = Self { sites, direction, pieces: Vec::new(), factors: Vec::new() };
        axis.pieces = (0..axis.count() - 1).map(|interval| axis.piece(interval)).collect();
        axis.factor();
        Ok(axis)
    }

    /// The number of sites, which is that of B-splines.
    pub fn count(&self) -> usize {
        self.sites.len()
    }

    /// How many B-splines live on one interval.
    pub fn width(&self) -> usize {
        self.count().min(4)
    }

    pub fn site(&self, index: usize) -> f64 {
        self.direction * self.sites[index]
    }

    /// The least site and the greatest.
    pub fn ends(&self) -> [f64; 2] {
        let [a, b] = [0, self.count() - 1].map(|index| self.site(index));
        [a.min(b), a.max(b)]
    }

    /// The first B-spline that lives on an interval.
    pub fn first(&self, interval: usize) -> usize {
        interval.saturating_sub(1).min(self.count() - self.width())
    }

    /// By the recurrence of Cox and de Boor. The second site and the last but one are no knots.
    fn piece(&self, interval: usize) -> [Cubic; 4] {
        let (n, width) = (self.count(), self.width());
        let (start, length) =
            (self.sites[interval], self.sites[interval + 1] - self.sites[interval]);
        let knot = |k: usize| {
            let site = if k < width {
                0
            } else if k >= n {
                n - 1
            } else {
                k - 2
            };
            (self.sites[site] - start) / length
        };
        let last = self.first(interval) + width - 1;
        let mut splines = [[1.0, 0.0, 0.0, 0.0], [0.0; 4], [0.0; 4], [0.0; 4]];
        for degree in 1..width {
            let lower = std::mem::take(&mut splines);
            for k in 0..degree {
                let (from, to) = (knot(last + k + 1 - degree), knot(last + k + 1));
                let unit = (to - from).recip();
                add_linear_times(&mut splines[k], [to * unit, -unit], lower[k]);
                add_linear_times(&mut splines[k + 1], [-from * unit, unit], lower[k]);
            }
        }
        splines
    }

    /// The matrix is totally positive, so it needs no pivoting.
    fn factor(&mut self) {
        let n = self.count();
        let mut rows = vec![[0.0; 2 * BAND + 1]; n];
        for (i, row) in rows.iter_mut().enumerate() {
            let (first, values) = self.basis(self.site(i), 0);
            for (j, value) in (first..n).zip(values).filter(|own| own.0.abs_diff(i) <= BAND) {
                row[j + BAND - i] = value;
            }
        }
        for i in 0..n {
            rows[i][BAND] = rows[i][BAND].recip();
            let pivot = rows[i];
            for (row, step) in rows[i + 1..].iter_mut().zip(1..=BAND) {
                row[BAND - step] *= pivot[BAND];
                let multiple = row[BAND - step];
                (1..=BAND).for_each(|k| row[BAND - step + k] -= multiple * pivot[BAND + k]);
            }
        }
        self.factors = rows;
    }

    /// The interval that holds `x`, or the nearest.
    #[inline]
    pub fn interval(&self, x: f64) -> usize {
        let (x, last) = (self.direction * x, self.count() - 2);
        let fraction = (x - self.sites[0]) / (self.sites[last + 1] - self.sites[0]);
        let if_even = ((fraction * (last + 1) as f64) as usize).min(last);
        match (self.sites[if_even]..self.sites[if_even + 1]).contains(&x) {
            true => if_even,
            false => self.sites[1..=last].partition_point(|&site| site <= x),
        }
    }

    /// The intervals that a range meets.
    pub fn intervals(&self, ends: [f64; 2]) -> RangeInclusive<usize> {
        let [a, b] = ends.map(|x| self.interval(x));
        a.min(b)..=a.max(b)
    }

    /// The first B-spline that lives at `x`, and the derivative of this `order` of it and the next.
    #[inline]
    pub fn basis(&self, x: f64, order: u8) -> (usize, [f64; 4]) {
        let interval = self.interval(x);
        (self.first(interval), self.basis_on(interval, x, order))
    }

    /// The same for the polynomials of one interval, wherever `x` lies.
    #[inline]
    pub fn basis_on(&self, interval: usize, x: f64, order: u8) -> [f64; 4] {
        let unit = (self.sites[interval + 1] - self.sites[interval]).recip();
        let s = (self.direction * x - self.sites[interval]) * unit;
        self.pieces[interval].map(|mut p| {
            for _ in 0..order {
                p = [p[1], 2.0 * p[2], 3.0 * p[3], 0.0].map(|c| c * unit * self.direction);
            }
            p[0] + s * (p[1] + s * (p[2] + s * p[3]))
        })
    }

    /// Solves with the matrix of interpolation or its transpose, for runs of `run` numbers at each site.
    #[inline(always)]
    fn solve(&self, values: &mut [f64], run: usize, is_transposed: bool) {
        let n = self.count();
        let entry = |i: usize, j: usize| match is_transposed {
            true => self.factors[j][i + BAND - j],
            false => self.factors[i][j + BAND - i],
        };
        // `L` has a unit diagonal, and comes first unless the matrix is transposed.
        for (is_forward, divides) in [(true, is_transposed), (false, !is_transposed)] {
            for step in 0..n {
                let i = if is_forward { step } else { n - 1 - step };
                let (before, rest) = values.split_at_mut(i * run);
                let (own, after) = rest.split_at_mut(run);
                for k in 1..=BAND.min(step) {
                    let (factor, known) = match is_forward {
                        true => (entry(i, i - k), &before[(i - k) * run..]),
                        false => (entry(i, i + k), &after[(k - 1) * run..]),
                    };
                    own.iter_mut()
                        .zip(&known[..run])
                        .for_each(|(own, known)| *own -= factor * known);
                }
                if divides {
                    own.iter_mut().for_each(|own| *own *= self.factors[i][BAND]);
                }
            }
        }
    }
}

impl Grid {
    pub fn new(xs: &[f64], ys: &[f64]) -> Result<Self, Error> {
        Ok(Self { axes: [Axis::new("x", xs)?, Axis::new("y", ys)?] })
    }

    /// The number of samples.
    pub fn count(&self) -> usize {
        self.axes[0].count() * self.axes[1].count()
    }

    /// Where the sample of this index lies.
    pub fn point(&self, index: usize) -> [f64; 2] {
        let [x, y] = &self.axes;
        [x.site(index % x.count()), y.site(index / x.count())]
    }

    /// The box around the samples, and around the cells of a grid whose samples are its cells' centres.
    /// The spline goes on as a polynomial into that rim.
    pub fn reach(&self) -> [f64; 4] {
        /// A wider rim, as a fraction of the grid, is likelier a mistake than half a cell.
        const WIDEST_RIM: f64 = 0.1;
        /// Coordinates that were written with few digits may fall this little short.
        const SHORTFALL: f64 = 1.01;
        let [[x0, x1], [y0, y1]] = self.axes.each_ref().map(|axis| {
            let [low, high] = axis.ends();
            let rim = (high - low) * (SHORTFALL * 0.5 / (axis.count() - 1) as f64).min(WIDEST_RIM);
            [low - rim, high + rim]
        });
        [x0, y0, x1, y1]
    }

    /// Replaces samples by the coefficients of their spline, for `N` fields at once.
    #[inline(always)]
    pub fn interpolate<const N: usize>(&self, values: &mut [[f64; N]]) {
        self.solve(values, false);
    }

    /// The transpose of that map: from weights on the coefficients to weights on the samples.
    #[inline(always)]
    pub fn interpolate_transposed<const N: usize>(&self, values: &mut [[f64; N]]) {
        self.solve(values, true);
    }

    #[inline(always)]
    fn solve<const N: usize>(&self, values: &mut [[f64; N]], is_transposed: bool) {
        let [x, y] = &self.axes;
        for row in values.chunks_mut(x.count()) {
            x.solve(row.as_flattened_mut(), N, is_transposed);
        }
        y.solve(values.as_flattened_mut(), N * x.count(), is_transposed);
    }

    /// The coefficients that make a derivative at a point, each with its weight.
    #[inline]
    pub fn weights(&self, point: [f64; 2], orders: [u8; 2]) -> impl Iterator<Item = (usize, f64)> {
        self.products([0, 1].map(|k| self.axes[k].basis(point[k], orders[k])))
    }

    /// The same from each axis's first B-spline and the weights of it and the next.
    #[inline]
    pub fn products(
        &self,
        [(i, along), (j, across)]: [(usize, [f64; 4]); 2],
    ) -> impl Iterator<Item = (usize, f64)> {
        let [x, y] = &self.axes;
        (0..y.width()).flat_map(move |l| {
            (0..x.width()).map(move |k| ((j + l) * x.count() + i + k, along[k] * across[l]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid() -> Grid {
        Grid::new(&[1e6, 1e6 + 0.5, 1e6 + 0.6, 1e6 + 2.0, 1e6 + 2.5, 1e6 + 4.0], &[3.0, 1.0, 0.5])
            .unwrap()
    }

    #[test]
    fn a_polynomial_and_its_slopes_are_reproduced_on_an_uneven_falling_grid() {
        let (grid, point) = (grid(), [1e6 + 1.25, 2.25]);
        let p = |[x, y]: [f64; 2]| (x - 1e6).powi(3) * (y * y - y) + 2.0;
        let mut values = Vec::from_iter((0..grid.count()).map(|k| [p(grid.point(k))]));
        grid.interpolate(&mut values);
        let at = |orders| grid.weights(point, orders).map(|(k, w)| w * values[k][0]).sum::<f64>();
        assert!((at([0, 0]) - p(point)).abs() < 1e-11);
        assert!((at([2, 1]) - 6.0 * 1.25 * 3.5).abs() < 1e-10);
    }

    #[test]
    fn the_transpose_is_the_transpose() {
        let grid = grid();
        let [a, b] =
            [1.3, 2.9].map(|w| Vec::from_iter((0..18).map(|k| [(w * f64::from(k)).sin()])));
        let (mut forward, mut back) = (a.clone(), b.clone());
        grid.interpolate(&mut forward);
        grid.interpolate_transposed(&mut back);
        let dot = |p: &[[f64; 1]], q: &[[f64; 1]]| (0..18).map(|k| p[k][0] * q[k][0]).sum::<f64>();
        assert!((dot(&forward, &b) - dot(&a, &back)).abs() < 1e-11);
    }
}
