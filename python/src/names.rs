//! Parameters and measured data.

use gfnet_shared::{self as shared, Formula};
use numpy::{PyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::domain::{Domain, Points};
use crate::job::{Job, exception};

/// Any contiguous array, as its numbers in order.
pub type Numbers<'py> = PyReadonlyArrayDyn<'py, f64>;

#[pyclass(frozen, from_py_object, module = "gfnet._native")]
#[derive(Clone)]
pub struct Data(shared::Data);

#[pymethods]
impl Data {
    #[staticmethod]
    fn of_file(py: Python, bytes: &[u8], column: &str) -> PyResult<Self> {
        Job::run(py, |_| shared::Data::from_bytes(bytes, column).map(Self))
    }

    #[staticmethod]
    fn grid(xs: Numbers, ys: Numbers, values: Numbers) -> PyResult<Self> {
        Ok(Self(shared::Data::grid(xs.as_slice()?, ys.as_slice()?, values.as_slice()?.into())))
    }

    #[staticmethod]
    fn even_grid(columns: usize, values: Numbers) -> PyResult<Self> {
        Ok(Self(shared::Data::even_grid(columns, values.as_slice()?.into())))
    }

    #[staticmethod]
    fn scattered(points: Points, values: Numbers) -> PyResult<Self> {
        Ok(Self(shared::Data::scattered(
            points.0.into_iter().zip(values.as_slice()?.iter().copied()),
        )))
    }

    #[staticmethod]
    fn series(samples: Points) -> Self {
        Self(shared::Data::series(samples.0))
    }

    fn spanning(&self, least: [f64; 2], greatest: [f64; 2]) -> PyResult<Self> {
        self.0.clone().spanning(least, greatest).map(Self).map_err(exception)
    }
}

#[pyclass(frozen, module = "gfnet._native")]
pub struct Definitions(pub shared::Definitions);

#[pymethods]
impl Definitions {
    #[new]
    fn new(
        py: Python,
        domain: &Domain,
        numbers: Vec<(String, f64)>,
        data: Vec<(String, Data)>,
        earlier: Option<&Self>,
    ) -> PyResult<Self> {
        Job::run(py, |_| {
            let names = earlier.map(|earlier| earlier.0.clone()).unwrap_or_default();
            let names = numbers
                .iter()
                .try_fold(names, |names, (name, value)| names.number(name, *value))?;
            data.iter()
                .try_fold(names, |names, (name, data)| names.data(name, &data.0, &domain.0))
                .map(Self)
        })
    }

    /// The values of a formula, at a time if one is given.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        text: &str,
        points: Points,
        time: Option<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let values = Job::run(py, |_| {
            let names =
                time.into_iter().try_fold(self.0.clone(), |names, time| names.number("t", time))?;
            let formula = Formula::parse_in(text, &names)?;
            Ok(points.0.iter().map(|&point| formula.value(point)).collect())
        });
        Ok(PyArray1::from_vec(py, values?))
    }
}
