//! The solution operator, on contiguous arrays that the caller owns.

use gfnet_shared::{self as shared, Batch, Grid};
use numpy::{PyArray1, PyReadwriteArrayDyn};
use pyo3::prelude::*;

use crate::case::Case;
use crate::domain::Points;
use crate::job::Job;
use crate::names::Numbers;
use crate::results::{Remark, Vector, remarks};

type Room<'py> = PyReadwriteArrayDyn<'py, f64>;

fn batch<'a>(f: &'a Option<Numbers>, g: &'a Option<Numbers>) -> PyResult<Batch<'a>> {
    let [f, g] = [f.as_ref().map(|own| own.as_slice()), g.as_ref().map(|own| own.as_slice())];
    let of_f = f.transpose()?.map_or_else(Batch::default, Batch::of_f);
    Ok(g.transpose()?.into_iter().fold(of_f, Batch::and_g))
}

#[pyclass(frozen, module = "gfnet._native")]
pub struct Operator(shared::Operator);

#[pymethods]
impl Operator {
    /// `f` and `g` are examples.
    #[new]
    fn new(
        py: Python,
        case: Case,
        axes: [Vec<f64>; 2],
        points: Points,
        f: Option<Numbers>,
        g: Option<Numbers>,
    ) -> PyResult<Self> {
        let examples = batch(&f, &g)?;
        let operator = Job::run(py, |job| {
            let (grid, conditions) =
                (Grid::new(&axes[0], &axes[1])?, case.conditions(job, case.g.within(job)));
            match case.solver() {
                Some(solver) => {
                    solver.operator(&grid, &points.0, &conditions, examples, case.options())
                }
                None => case.problem().problem.operator(
                    &grid,
                    &points.0,
                    &conditions,
                    examples,
                    case.options(),
                ),
            }
        });
        operator.map(Self)
    }

    fn engine(&self) -> &'static str {
        self.0.engine().name()
    }

    fn accuracy(&self) -> (f64, Vec<Remark>) {
        (self.0.estimated_error(), remarks(self.0.diagnostics()))
    }

    fn offset<'py>(&self, py: Python<'py>) -> Vector<'py> {
        PyArray1::from_slice(py, self.0.offset())
    }

    fn apply(
        &self,
        py: Python,
        f: Option<Numbers>,
        g: Option<Numbers>,
        mut u: Room,
    ) -> PyResult<(f64, Vec<Remark>)> {
        let (batch, u) = (batch(&f, &g)?, u.as_slice_mut()?);
        let accuracy = Job::run(py, |_| self.0.apply(batch, u))?;
        Ok((accuracy.estimated_error, remarks(&accuracy.diagnostics)))
    }

    fn adjoint(&self, py: Python, weights: Numbers, mut fields: Room) -> PyResult<()> {
        let (weights, fields) = (weights.as_slice()?, fields.as_slice_mut()?);
        Job::run(py, |_| self.0.adjoint(weights, fields))
    }

    fn matrix(&self, py: Python, mut rows: Room) -> PyResult<()> {
        let rows = rows.as_slice_mut()?;
        Job::run(py, |_| self.0.matrix(rows))
    }
}
