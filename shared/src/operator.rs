//! The solution operator, for many loads on one problem.

use std::fmt;

use gfnet_base::{Error, Warning, refuse};
use gfnet_geometry::spline;
use gfnet_solve::operator::{self, Fields, GROUP};
use rayon::prelude::*;

use crate::engine::{Engine, Pass};
use crate::interrupt::Interrupt;

/// The crossings of some x and some y. A *field* is a sample at each, row by row with x along a row, and
/// stands for its bicubic spline.
#[derive(Clone, Debug)]
pub struct Grid(pub(crate) spline::Grid);

impl Grid {
    /// The values may be uneven, and may rise or fall.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless each has two or more, finite and in order.
    pub fn new(xs: &[f64], ys: &[f64]) -> Result<Self, Error> {
        spline::Grid::new(xs, ys).map(Self)
    }

    /// The crossings, in the order of a field's samples.
    pub fn points(&self) -> Vec<[f64; 2]> {
        (0..self.0.count()).map(|index| self.0.point(index)).collect()
    }
}

/// Fields of `f`, of `g` or of both, one after another. The default has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Batch<'a>(pub(crate) Fields<'a>);

impl<'a> Batch<'a> {
    /// Fields of the source.
    pub fn of_f(f: &'a [f64]) -> Self {
        Self([Some(f), None])
    }

    /// Adds as many fields of `g`, on the same grid. They count on the boundary, wherever no named
    /// condition holds.
    #[must_use]
    pub fn and_g(self, g: &'a [f64]) -> Self {
        Self([self.0[0], Some(g)])
    }

    /// The number of its fields, if each has this `length`.
    pub(crate) fn count(self, length: usize) -> Result<usize, Error> {
        let lengths = Vec::from_iter(self.0.into_iter().flatten().map(<[f64]>::len));
        if lengths.iter().any(|&own| !own.is_multiple_of(length) || own != lengths[0]) {
            refuse!(
                Input,
                "the batch has {lengths:?} samples; give whole fields of {length}, and as many of g as of f"
            );
        }
        Ok(lengths.first().map_or(0, |own| own / length))
    }
}

/// How far to trust the values of a batch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// The estimated relative l2 error of all its values together. If the offset keeps away from zero, as a
    /// temperature in kelvin does, its level is taken out first.
    pub estimated_error: f64,
    /// Whether that is over the operator's tolerance.
    pub diagnostics: Vec<Warning>,
}

/// The map from fields of `f` and `g` to `u` at some points, prepared once and then applied to any number
/// of them. It is linear to rounding, but for the [offset](Self::offset), and may be shared between threads.
///
/// ```
/// use gfnet_shared::{Batch, Conditions, Domain, Grid, Options, Outline, Problem};
///
/// let disc = Problem::new(Domain::new(Outline::circle([0.0, 0.0], 1.0), [])?, "1", "0")?;
/// let sites = Vec::from_iter((0..9).map(|k| f64::from(k) / 4.0 - 1.0));
/// let (grid, points) = (Grid::new(&sites, &sites)?, [[0.0, 0.0]]);
/// let operator = disc.operator(&grid, &points, &Conditions::new(0.0), Batch::default(), Options::default())?;
///
/// let (sources, mut u) = ([[4.0; 81], [8.0; 81]].concat(), [0.0; 2]);
/// let accuracy = operator.apply(Batch::of_f(&sources), &mut u)?;
/// assert!((u[0] - 1.0).abs() < 1e-4 && (u[1] - 2.0).abs() < 1e-4 && accuracy.estimated_error < 1e-4);
/// # Ok::<(), gfnet_shared::Error>(())
/// ```
pub struct Operator {
    pub(crate) own: operator::Operator,
    pub(crate) passes: Vec<Pass>,
}

impl Operator {
    /// The number of points, and that of a field's samples: the rows and the columns of its matrix.
    pub fn shape(&self) -> [usize; 2] {
        [self.own.offset.len(), self.own.grid().count()]
    }

    /// What gives its values.
    pub fn engine(&self) -> Engine {
        Engine::of(self.own.engine())
    }

    /// The estimated relative l2 error for the examples or the noise that it was prepared for.
    pub fn estimated_error(&self) -> f64 {
        self.own.error
    }

    /// Whether it missed its tolerance, and any fault of its conditions.
    pub fn diagnostics(&self) -> &[Warning] {
        &self.own.warnings
    }

    /// The meshes that were tried, in order.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    /// `u` at each point for fields of zeros, which is what the data of its conditions makes. It is NaN
    /// outside the domain.
    pub fn offset(&self) -> &[f64] {
        &self.own.offset
    }

    /// Writes `u` at the points for each field in turn. It needs no memory that grows with the batch.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Data`](crate::ErrorKind::Data) for a sample that is not finite, and
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless `u` has room for just these values.
    pub fn apply(&self, batch: Batch, u: &mut [f64]) -> Result<Accuracy, Error> {
        let ([points, length], interrupt) = (self.shape(), Interrupt::current());
        let count = batch.count(length)?;
        check_room(u, count, points)?;
        let sketches = self.own.sketches(batch.0)?;
        let apply = |(group, u): (usize, &mut [f64])| {
            let own = batch
                .0
                .map(|all| Some(&all?[group * GROUP * length..][..u.len() / points * length]));
            interrupt.check().map(|()| self.own.apply(own, u))
        };
        u.par_chunks_mut(GROUP * points).enumerate().try_for_each(apply)?;
        let verdict = self.own.verdict(&sketches, u);
        Ok(Accuracy { estimated_error: verdict.error, diagnostics: verdict.warnings })
    }

    /// Writes a field for each vector of `weights` on the points: the transpose of the
    /// [matrix](Self::matrix) times it. That is the gradient of the weighted sum of `u` by the samples of `f`.
    /// The weight of a point outside the domain is not read.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless the two hold as many whole vectors.
    pub fn adjoint(&self, weights: &[f64], fields: &mut [f64]) -> Result<(), Error> {
        let ([points, length], interrupt) = (self.shape(), Interrupt::current());
        check_room(fields, Batch::of_f(weights).count(points)?, length)?;
        let groups = weights.par_chunks(GROUP * points).zip(fields.par_chunks_mut(GROUP * length));
        groups.try_for_each(|(weights, fields)| {
            interrupt.check().map(|()| self.own.adjoint(weights, fields))
        })
    }

    /// Writes the matrix from a field of `f` to `u` less the offset, with a row for each point.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) unless `rows` has room for just its [shape](Self::shape).
    pub fn matrix(&self, rows: &mut [f64]) -> Result<(), Error> {
        let ([points, length], interrupt) = (self.shape(), Interrupt::current());
        check_room(rows, points, length)?;
        rows.par_chunks_mut(GROUP * length).enumerate().try_for_each(|(group, rows)| {
            let mut units = vec![0.0; rows.len() / length * points];
            units.iter_mut().skip(group * GROUP).step_by(points + 1).for_each(|one| *one = 1.0);
            interrupt.check().map(|()| self.own.adjoint(&units, rows))
        })
    }
}

fn check_room(room: &[f64], count: usize, length: usize) -> Result<(), Error> {
    if room.len() != count * length {
        refuse!(
            Input,
            "there is room for {} results; give room for {count} times {length}",
            room.len()
        );
    }
    Ok(())
}

impl fmt::Debug for Operator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Operator")
            .field("shape", &self.shape())
            .field("engine", &self.engine())
            .finish_non_exhaustive()
    }
}
