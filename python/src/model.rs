//! A model, set up to solve.

use std::path::PathBuf;

use gfnet_shared::{self as shared, Solver};
use pyo3::prelude::*;

use crate::job::Job;

macro_rules! models {
    ($($name:literal)*) => {
        &[$(($name, include_bytes!(concat!("../../trainer/models/", $name, ".gfnet")))),*]
    };
}

/// The command line's models. A test holds this list to their folder.
static BUILT_IN: &[(&str, &[u8])] = models!(
    "annulus-poisson" "annulus-reaction" "disc-poisson" "lshape-poisson" "lshape-reaction"
    "square-poisson" "square-poisson-gaussian" "square-reaction"
);

#[pyfunction]
pub fn built_in_names() -> Vec<&'static str> {
    BUILT_IN.iter().map(|own| own.0).collect()
}

/// The file of a built-in model.
#[pyfunction]
pub fn built_in(name: &str) -> Option<&'static [u8]> {
    BUILT_IN.iter().find(|own| own.0 == name).map(|own| own.1)
}

#[pyclass(frozen, module = "gfnet._native")]
pub struct Model(pub Solver);

#[derive(IntoPyObject)]
struct Facts {
    method: &'static str,
    tolerance: f64,
    estimated_error: f64,
    network_error: f64,
    blocks: usize,
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn of_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        Job::run(py, |_| Solver::new(shared::Model::from_bytes(bytes)?).map(Self))
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.model().to_bytes()
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        Job::run(py, |_| self.0.model().save(path))
    }

    fn export(&self, py: Python, path: PathBuf) -> PyResult<()> {
        Job::run(py, |_| self.0.model().export(path))
    }

    fn facts(&self) -> Facts {
        let model = self.0.model();
        Facts {
            method: model.method_name(),
            tolerance: model.tolerance(),
            estimated_error: model.estimated_error(),
            network_error: model.network_error(),
            blocks: model.blocks().len(),
        }
    }
}
