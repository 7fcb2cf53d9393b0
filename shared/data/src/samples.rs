//! Measured values as they were given, and the function that they become on a domain.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, place, refuse};
use gfnet_formula::{Measured, Table};
use gfnet_geometry::spline::Grid;
use gfnet_geometry::{Domain, Place};
use gfnet_import::limits::check_size;
use gfnet_import::table::{self, Values};

use crate::gridded::Gridded;
use crate::scattered::Scattered;
use crate::series::Series;
use crate::{array, image};

/// The largest file of data.
pub const MAX_BYTES: usize = 256 << 20;
/// How the files of other programs begin, and what they are.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "an archive, such as .npz or .xlsx"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"II*\0", "a TIFF image"),
    (b"MM\0*", "a TIFF image"),
    (b"\x89HDF", "an HDF5 file"),
    (b"MATLAB", "a MATLAB file"),
];

/// A value that is not finite is a gap.
#[derive(Clone, Debug, PartialEq)]
pub enum Samples {
    /// On the crossings of these x and y, row by row with x along a row.
    Grid {
        axes: [Vec<f64>; 2],
        values: Vec<f64>,
    },
    /// The same on an even grid from the least y up, which spans the box `[x0, y0, x1, y1]` or else
    /// the domain's. Pixels fill that box with their squares, where other samples lie on its edges.
    Even {
        columns: usize,
        values: Vec<f64>,
        are_pixels: bool,
        bounds: Option<[f64; 4]>,
    },
    Scattered(Vec<([f64; 2], f64)>),
    /// Times with their values.
    Series(Vec<[f64; 2]>),
}

impl Samples {
    /// Reads a `.npy` file, a `.png` file or a table. Of several columns of values, that of this `name` is meant.
    pub fn read(bytes: &[u8], name: &str) -> Result<Self, Error> {
        check_size(bytes, MAX_BYTES)?;
        let even = |(columns, values), are_pixels| Self::Even {
            columns,
            values,
            are_pixels,
            bounds: None,
        };
        if bytes.starts_with(array::MAGIC) {
            return Ok(even(array::read(bytes)?, false));
        } else if bytes.starts_with(image::MAGIC) {
            return Ok(even(image::read(bytes)?, true));
        } else if let Some((_, what)) = FOREIGN.iter().find(|own| bytes.starts_with(own.0)) {
            refuse!(Input, "it is {what}; save the data as a .npy array, a table or a grey .png");
        }
        Ok(match table::values(bytes, name)? {
            Values::Points(points) => Self::Scattered(points),
            Values::Series(series) => Self::Series(series),
            Values::Matrix { columns, values } => even((columns, values), false),
        })
    }

    /// Lays an even grid over the box `[x0, y0, x1, y1]`.
    pub fn spanning(mut self, given @ [x0, y0, x1, y1]: [f64; 4]) -> Result<Self, Error> {
        let Self::Even { bounds, .. } = &mut self else {
            refuse!(Input, "the data has coordinates of its own; give it no box");
        };
        if !(x0 < x1 && y0 < y1 && (x1 - x0 + y1 - y0).is_finite()) {
            refuse!(Input, "the box is empty; give its least x and y, and then its greatest");
        }
        *bounds = Some(given);
        Ok(self)
    }

    /// The function that formulas call by `name`. A gap inside the domain is refused.
    pub fn on(&self, domain: &Domain, name: &str) -> Result<Measured, Error> {
        let table = self.table(domain).map_err(|error| {
            Error::new(
                error.kind(),
                format!("the data {}: {error}", gfnet_import::text::name(name)),
            )
        });
        Measured::new(name, table?).map_err(|why| Error::new(ErrorKind::Input, why))
    }

    fn table(&self, domain: &Domain) -> Result<Arc<dyn Table>, Error> {
        let gridded = |[xs, ys]: &[Vec<f64>; 2], values: &[f64], reach: Option<[f64; 4]>| {
            let grid = Grid::new(xs, ys)?;
            if values.len() != grid.count() {
                let (count, columns, rows) = (values.len(), xs.len(), ys.len());
                refuse!(
                    Input,
                    "it has {count} values; give one for each of {columns} × {rows} points"
                );
            }
            refuse_gaps(
                domain,
                values.iter().enumerate().map(|(k, &value)| (grid.point(k), value)),
            )?;
            let reach = reach.unwrap_or_else(|| grid.reach());
            Ok(Arc::new(Gridded::new(grid, values, reach)?) as Arc<dyn Table>)
        };
        match self {
            Self::Grid { axes, values } => gridded(axes, values, None),
            &Self::Even { columns, ref values, are_pixels, bounds } => {
                let [x0, y0, x1, y1] = bounds.unwrap_or_else(|| domain.bounds());
                // The domain's box is that of its polygons, which a true curve strays from.
                let rim = 2.0 * domain.straying() * domain.frame().scale;
                let reach = [x0 - rim, y0 - rim, x1 + rim, y1 + rim];
                let rows = values.len() / columns.max(1);
                let axes = [([x0, x1], columns), ([y0, y1], rows)];
                gridded(&axes.map(|(ends, n)| even_sites(ends, n, are_pixels)), values, Some(reach))
            }
            Self::Scattered(points) => match as_grid(points) {
                Some((axes, values)) => gridded(&axes, &values, None),
                None => {
                    refuse_gaps(domain, points.iter().copied())?;
                    Ok(Arc::new(Scattered::new(points)?))
                }
            },
            Self::Series(series) => Ok(Arc::new(Series::new(series)?)),
        }
    }
}

fn even_sites([low, high]: [f64; 2], count: usize, are_pixels: bool) -> Vec<f64> {
    let rim = if are_pixels { 0.5 } else { 0.0 };
    let step = (high - low) / (count as f64 - 1.0 + 2.0 * rim);
    (0..count).map(|k| low + (k as f64 + rim) * step).collect()
}

fn refuse_gaps(
    domain: &Domain,
    samples: impl Iterator<Item = ([f64; 2], f64)>,
) -> Result<(), Error> {
    let mut gaps =
        samples.filter(|own| !own.1.is_finite() && domain.locate(own.0) == Place::Inside);
    let Some((first, _)) = gaps.next() else { return Ok(()) };
    let more = match gaps.count() {
        0 => String::new(),
        count => format!(", and {count} more"),
    };
    refuse!(Data, "it has a gap at {} inside the domain{more}; fill in a value", place(first))
}

/// The axes and the values, if the points are all the crossings of a grid in any order.
fn as_grid(points: &[([f64; 2], f64)]) -> Option<([Vec<f64>; 2], Vec<f64>)> {
    let axes = [0, 1].map(|axis| {
        let mut sites = Vec::from_iter(points.iter().map(|own| own.0[axis] + 0.0));
        sites.sort_by(f64::total_cmp);
        sites.dedup();
        sites
    });
    let [columns, rows] = axes.each_ref().map(Vec::len);
    if columns.min(rows) < 2 || columns.checked_mul(rows) != Some(points.len()) {
        return None;
    }
    let mut values = vec![None; points.len()];
    for &(point, value) in points {
        let [i, j] = [0, 1].map(|axis| axes[axis].partition_point(|&site| site < point[axis]));
        *values.get_mut(j * columns + i)? = Some(value);
    }
    Some((axes, values.into_iter().collect::<Option<_>>()?))
}
