//! A prepared operator, applied to fields that lie one after another in memory.

use gfnet_base::Warning;
use gfnet_elements::Tiled;
use gfnet_elements::dense::{row_products, vectorised};
use gfnet_geometry::spline::Grid;

use super::map::{Map, Rows};
use crate::goal::Engine;

/// So many fields share one pass over a factor, in the lanes of a few vectors.
pub const GROUP: usize = 16;
/// So few fields go in narrower lanes.
pub(super) const NARROW: usize = 4;
/// A dense matrix is kept if it has no more entries than this: 80 MB.
const MOST_ENTRIES: usize = 10_000_000;

/// The samples of `f` and of `g` for some fields, one after another. One that is missing is zero.
pub type Fields<'a> = [Option<&'a [f64]>; 2];

pub struct Operator {
    pub(super) grid: Grid,
    pub(super) map: Option<Map>,
    /// The index of each point that is solved for.
    pub(super) free: Vec<usize>,
    /// From the spline of `g` to the points where `u` is `g`.
    pub(super) on_boundary: Tiled,
    /// The matrix for `f`, if that is quicker: a run of columns for each [`GROUP`] of the free points.
    pub(super) dense: Option<Vec<[f64; GROUP]>>,
    /// `u` for zero samples: what the conditions' own data makes. It is NaN outside the domain.
    pub offset: Vec<f64>,
    /// The l2 norm of the error of that.
    pub(super) offset_error: f64,
    /// The value of that field which is nearest to zero, as 293 K may be.
    pub(super) level: f64,
    pub tolerance: f64,
    /// The estimated relative error for the fields that it was prepared for.
    pub error: f64,
    pub warnings: Vec<Warning>,
}

/// Some fields of `length` numbers, side by side in lanes. Spare lanes are zero.
fn in_lanes<const N: usize>(fields: &[f64], length: usize) -> Vec<[f64; N]> {
    let mut lanes = vec![[0.0; N]; length];
    // A stretch of the lanes at a time stays in the cache.
    for (start, lanes) in (0..).step_by(64).zip(lanes.chunks_mut(64)) {
        for (lane, field) in fields.chunks_exact(length).take(N).enumerate() {
            lanes.iter_mut().zip(&field[start..]).for_each(|(own, &value)| own[lane] = value);
        }
    }
    lanes
}

/// The coefficients of the splines of some fields.
pub(super) fn splines<const N: usize>(grid: &Grid, data: Fields) -> [Option<Vec<[f64; N]>>; 2] {
    data.map(|fields| {
        let mut lanes = in_lanes(fields?, grid.count());
        vectorised(
            #[inline(always)]
            || grid.interpolate(&mut lanes),
        );
        Some(lanes)
    })
}

impl Operator {
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    pub fn engine(&self) -> Engine {
        self.map.as_ref().map_or(Engine::Elements, Map::engine)
    }

    /// Forms the matrix for `f`, if a product with it is quicker than the map.
    pub(super) fn densify(&mut self) {
        let (Some(map), count) = (&self.map, self.grid.count()) else { return };
        let entries = self.free.len().next_multiple_of(GROUP) * count;
        let is_quicker = match &map.rows {
            Rows::Factored(own) => entries < own.work(),
            Rows::Learned(_) => true,
        };
        let columns = |first: usize| {
            let unit = |k: usize| std::array::from_fn(|lane| f64::from(k == first + lane));
            self.adjoint_in_lanes(map, &Vec::from_iter((0..self.free.len()).map(unit)))
        };
        let dense = || (0..self.free.len()).step_by(GROUP).flat_map(columns).collect();
        self.dense = (is_quicker && entries <= MOST_ENTRIES).then(dense);
    }

    /// Writes `u` at the points, for up to a [`GROUP`] of fields.
    pub fn apply(&self, [f, g]: Fields, values: &mut [f64]) {
        let points = self.offset.len();
        values.chunks_mut(points).for_each(|own| own.copy_from_slice(&self.offset));
        if let (Some(f), Some(dense)) = (f, &self.dense) {
            for (free, columns) in self.free.chunks(GROUP).zip(dense.chunks(self.grid.count())) {
                let add = |field: usize, sums: &[f64; GROUP]| {
                    free.iter()
                        .zip(sums)
                        .for_each(|(&point, sum)| values[field * points + point] += sum);
                };
                vectorised(
                    #[inline(always)]
                    || row_products(f, columns, add),
                );
            }
        }
        match [f.filter(|_| self.dense.is_none()), g] {
            [None, None] => {}
            rest if values.len() <= NARROW * points => self.add_in_lanes::<NARROW>(rest, values),
            rest => self.add_in_lanes::<GROUP>(rest, values),
        }
    }

    fn add_in_lanes<const N: usize>(&self, data: Fields, values: &mut [f64]) {
        let ([f, g], points) = (splines::<N>(&self.grid, data), self.offset.len());
        let solved =
            self.map.as_ref().map_or(Vec::new(), |map| map.values([f.as_deref(), g.as_deref()]));
        let given = g.map_or(Vec::new(), |g| self.on_boundary.times(&g, points));
        for (lane, values) in values.chunks_mut(points).enumerate() {
            self.free.iter().zip(&solved).for_each(|(&point, own)| values[point] += own[lane]);
            values.iter_mut().zip(&given).for_each(|(value, own)| *value += own[lane]);
        }
    }

    fn adjoint_in_lanes<const N: usize>(&self, map: &Map, weights: &[[f64; N]]) -> Vec<[f64; N]> {
        let mut sums = map.adjoint(weights, self.grid.count());
        vectorised(
            #[inline(always)]
            || self.grid.interpolate_transposed(&mut sums),
        );
        sums
    }

    /// Writes the transpose of the map from `f`, for up to a [`GROUP`] of vectors of `weights` on the points.
    pub fn adjoint(&self, weights: &[f64], fields: &mut [f64]) {
        fields.fill(0.0);
        match &self.map {
            None => {}
            Some(map) if fields.len() <= NARROW * self.grid.count() => {
                self.write_adjoint::<NARROW>(map, weights, fields)
            }
            Some(map) => self.write_adjoint::<GROUP>(map, weights, fields),
        }
    }

    fn write_adjoint<const N: usize>(&self, map: &Map, weights: &[f64], fields: &mut [f64]) {
        let all = in_lanes::<N>(weights, self.offset.len());
        let sums =
            self.adjoint_in_lanes(map, &Vec::from_iter(self.free.iter().map(|&point| all[point])));
        for (lane, field) in fields.chunks_mut(self.grid.count()).enumerate() {
            field.iter_mut().zip(&sums).for_each(|(value, own)| *value = own[lane]);
        }
    }
}
