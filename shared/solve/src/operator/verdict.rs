//! The estimated error of a batch.
//!
//! Solving every field at two degrees would nearly double the work. So only a few *sketches* are: sums of
//! the fields with random signs, whose square error has the batch's as its expectation (Hutchinson, 1989).

use gfnet_base::{Error, Warning, place, refuse};
use gfnet_elements::dense::{add_times, vectorised};
use gfnet_elements::size::{LARGEST, peak};
use gfnet_geometry::spline::Grid;

use super::batch::{Fields, NARROW, Operator, splines};
use crate::answer::{Errors, WORST, tolerance_missed};

/// The size of `u` is measured at no more points than this.
const SIZED_AT: usize = 251;

/// A `u` that varies by less than this fraction of its size is judged as if it varied by that much.
const LEVEL: f64 = 1e-6;

/// Those of `f` and of `g`, one after another.
pub type Sketches = [Option<Vec<f64>>; 2];

/// How far to trust the values of a batch.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// Relative, in the l2 norm over all its values, once the offset's level is taken from them.
    pub error: f64,
    pub warnings: Vec<Warning>,
}

/// The sum of every `count`th field from the `first` on, with random signs. The signs of `f` and `g` agree.
fn sketch(fields: &[f64], length: usize, [first, count]: [usize; 2]) -> Vec<f64> {
    let (mut sum, mut rng) = (vec![0.0; length], fastrand::Rng::with_seed(first as u64));
    for field in fields.chunks_exact(length).skip(first).step_by(count) {
        let sign = if rng.bool() { 1.0 } else { -1.0 };
        vectorised(
            #[inline(always)]
            || add_times(&mut sum, sign, field),
        );
    }
    sum
}

/// Refuses samples that are not finite, and names the first.
fn check_samples(grid: &Grid, name: &str, fields: &[f64]) -> Result<(), Error> {
    if let Some(k) = fields.iter().position(|value| value.is_nan() || value.abs() > LARGEST) {
        refuse!(
            Data,
            "{name} is {:e} at {}; a spline needs a finite sample at every point of the grid, so fill in \
             those outside the domain too",
            fields[k],
            place(grid.point(k % grid.count()))
        );
    }
    Ok(())
}

/// So many sketches of some fields of `f` and of `g`. The error names a sample that is not finite.
pub(super) fn sketches(grid: &Grid, [f, g]: Fields, count: usize) -> Result<Sketches, Error> {
    let of = |name: &str, fields: &[f64]| {
        let sums = Vec::from_iter(
            (0..count).flat_map(|first| sketch(fields, grid.count(), [first, count])),
        );
        // A sum is not finite if any of its terms is, so the fields need no search of their own.
        match check_samples(grid, name, &sums) {
            Ok(()) => Ok(sums),
            Err(_) => check_samples(grid, name, fields).map(|()| sums),
        }
    };
    Ok([f.map(|f| of("f", f)).transpose()?, g.map(|g| of("g", g)).transpose()?])
}

impl Operator {
    /// What the [`Self::verdict`] on a batch needs. The error names a sample that is not finite.
    pub fn sketches(&self, data: Fields) -> Result<Sketches, Error> {
        sketches(&self.grid, data, NARROW)
    }

    /// The l2 norm of a batch's values at the free points, less the offset's level.
    fn variation(&self, u: &[f64]) -> f64 {
        let points =
            Vec::from_iter(self.free.iter().step_by(self.free.len().div_ceil(SIZED_AT).max(1)));
        let values =
            || u.chunks(self.offset.len()).flat_map(|own| points.iter().map(|&&point| own[point]));
        let (base, unit) = (self.level, peak(values()).max(self.level.abs()));
        let square =
            values().map(|value| ((value - base) / unit).powi(2).max(LEVEL * LEVEL)).sum::<f64>();
        unit * (square * self.free.len() as f64 / points.len().max(1) as f64).sqrt()
    }

    /// That on the values `u` of a batch.
    pub fn verdict(&self, [f, g]: &Sketches, u: &[f64]) -> Verdict {
        let Some(map) = self.map.as_ref().filter(|_| !u.is_empty()) else {
            return Verdict::default();
        };
        let ([f, g], size) =
            (splines::<NARROW>(&self.grid, [f.as_deref(), g.as_deref()]), self.variation(u));
        let errors =
            Errors { data: map.of_the_rules * size, ..map.errors([f.as_deref(), g.as_deref()]).1 };
        let of_offset = self.offset_error * ((u.len() / self.offset.len()) as f64).sqrt();
        let error = (errors.total().hypot(of_offset) / size.max(f64::MIN_POSITIVE)).min(WORST);
        let cause = "these fields are rougher than those that the operator was prepared for, or their u \
                     varies far less; prepare it with some of them as examples";
        let missed =
            (error > self.tolerance).then(|| tolerance_missed("", error, self.tolerance, cause));
        Verdict { error, warnings: missed.into_iter().collect() }
    }
}
