//! Results, as dictionaries of arrays; and those that can be asked for more.

use std::collections::BTreeMap;

use gfnet_shared::{self as shared, Warning};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::domain::{Points, Rows, rows};
use crate::job::{Job, exception};

/// A warning's kind and its text.
pub type Remark = (String, String);
pub type Vector<'py> = Bound<'py, PyArray1<f64>>;

pub fn remarks(warnings: &[Warning]) -> Vec<Remark> {
    warnings.iter().map(|own| (format!("{:?}", own.kind()), own.to_string())).collect()
}

/// With NaN where there is no value.
fn vector(py: Python<'_>, values: Vec<Option<f64>>) -> Vector<'_> {
    PyArray1::from_iter(py, values.into_iter().map(|own| own.unwrap_or(f64::NAN)))
}

#[derive(IntoPyObject)]
struct Totals {
    area: f64,
    integral: f64,
    energy: Option<f64>,
    flux: BTreeMap<String, Option<f64>>,
    estimated_error: f64,
    volume: Option<f64>,
    carried: BTreeMap<String, f64>,
    /// The size, the integral and the error of that.
    materials: BTreeMap<String, [f64; 3]>,
    /// The least and the greatest value, each with its place and its error.
    extremes: [(f64, (f64, f64), f64); 2],
}

#[derive(IntoPyObject)]
pub struct Solution<'py> {
    u: Vector<'py>,
    estimated_error: f64,
    engine: &'static str,
    remarks: Vec<Remark>,
    gradient: Option<(Rows<'py, f64>, f64)>,
    totals: Option<Totals>,
}

impl<'py> Solution<'py> {
    pub fn new(py: Python<'py>, own: shared::Solution) -> PyResult<Self> {
        let gradient = own.gradient.map(|own| {
            let values = own.values.iter().map(|own| own.unwrap_or([f64::NAN; 2])).collect();
            rows(py, values).map(|values| (values, own.estimated_error))
        });
        let totals = own.totals.map(|own| Totals {
            area: own.area,
            integral: own.integral,
            energy: own.energy,
            flux: own.flux,
            estimated_error: own.estimated_error,
            volume: own.volume,
            carried: own.carried,
            materials: own
                .materials
                .into_iter()
                .map(|(name, part)| (name, [part.size, part.integral, part.error]))
                .collect(),
            extremes: [own.least, own.greatest]
                .map(|extreme| (extreme.u, extreme.at.into(), extreme.error)),
        });
        Ok(Self {
            u: vector(py, own.u),
            estimated_error: own.estimated_error,
            engine: own.engine.name(),
            remarks: remarks(&own.diagnostics),
            gradient: gradient.transpose()?,
            totals,
        })
    }
}

#[pyclass(frozen, module = "gfnet._native")]
pub struct Field(pub shared::Field);

#[pymethods]
impl Field {
    fn engine(&self) -> &'static str {
        self.0.engine().name()
    }

    fn remarks(&self) -> Vec<Remark> {
        remarks(self.0.diagnostics())
    }

    fn values<'py>(&self, py: Python<'py>, points: Points) -> Vector<'py> {
        vector(py, py.detach(|| points.0.iter().map(|&point| self.0.value(point)).collect()))
    }

    fn mesh<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Rows<'py, f64>, Rows<'py, u32>, Vector<'py>)> {
        let ((vertices, triangles), values) = py.detach(|| (self.0.mesh(), self.0.mesh_values()));
        Ok((rows(py, vertices)?, rows(py, triangles)?, PyArray1::from_vec(py, values)))
    }

    fn to_vtu(&self, py: Python) -> String {
        py.detach(|| self.0.to_vtu())
    }
}

#[pyclass(frozen, module = "gfnet._native")]
pub struct Evolution(pub shared::Evolution);

#[pymethods]
impl Evolution {
    fn solution<'py>(&self, py: Python<'py>) -> PyResult<Solution<'py>> {
        Solution::new(py, self.0.solution())
    }

    fn frames<'py>(&self, py: Python<'py>) -> PyResult<Vec<(f64, Solution<'py>)>> {
        let frames = py.detach(|| self.0.frames()).into_iter();
        frames.map(|(time, own)| Ok((time, Solution::new(py, own)?))).collect()
    }

    fn values<'py>(&self, py: Python<'py>, points: Points, time: f64) -> PyResult<Vector<'py>> {
        Ok(vector(py, Job::run(py, |_| self.0.values(&points.0, time))?))
    }

    fn field(&self, time: f64) -> PyResult<Field> {
        self.0.field(time).map(Field).map_err(exception)
    }

    fn energy(&self, time: f64) -> Option<f64> {
        self.0.energy(time)
    }
}
