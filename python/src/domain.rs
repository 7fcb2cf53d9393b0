//! Domains, and arrays of points.

use gfnet_shared::{self as shared, Error, Outline, Selection};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::job::Job;

/// An array of shape (n, 2).
pub struct Points(pub Vec<[f64; 2]>);

impl<'py> FromPyObject<'_, 'py> for Points {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(given.extract::<PyReadonlyArray2<f64>>()?.as_slice()?.as_chunks().0.to_vec()))
    }
}

pub type Rows<'py, T> = Bound<'py, PyArray2<T>>;

pub fn rows<T: numpy::Element, const N: usize>(
    py: Python<'_>,
    rows: Vec<[T; N]>,
) -> PyResult<Rows<'_, T>> {
    let count = rows.len();
    PyArray1::from_vec(py, rows.into_flattened()).reshape([count, N])
}

#[derive(FromPyObject)]
pub enum Curve {
    Path(String),
    Polygon(Points),
    Circle { centre: [f64; 2], radius: f64 },
    Ellipse { centre: [f64; 2], radii: [f64; 2], degrees: f64 },
}

impl Curve {
    pub fn outline(self) -> Result<Outline, Error> {
        Ok(match self {
            Self::Path(data) => Outline::path(&data)?,
            Self::Polygon(Points(vertices)) => Outline::polygon(vertices),
            Self::Circle { centre, radius } => Outline::circle(centre, radius),
            Self::Ellipse { centre, radii, degrees } => Outline::ellipse(centre, radii, degrees),
        })
    }
}

#[pyclass(frozen, module = "gfnet._native")]
pub struct Domain(pub shared::Domain);

#[pymethods]
impl Domain {
    #[staticmethod]
    fn of_outlines(py: Python, outer: Curve, holes: Vec<Curve>) -> PyResult<Self> {
        Job::run(py, |_| {
            let holes = holes.into_iter().map(Curve::outline).collect::<Result<Vec<_>, _>>()?;
            shared::Domain::new(outer.outline()?, holes).map(Self)
        })
    }

    #[staticmethod]
    fn of_file(
        py: Python,
        name: &str,
        bytes: &[u8],
        region: Option<usize>,
        layers: Vec<String>,
    ) -> PyResult<Self> {
        let whole = layers.iter().fold(Selection::default(), |all, layer| all.layer(layer));
        let selection = region.into_iter().fold(whole, Selection::region);
        Job::run(py, |_| shared::Domain::from_bytes(name, bytes, &selection).map(Self))
    }

    fn with_slits(&self, py: Python, slits: Vec<Points>) -> PyResult<Self> {
        let slits = Vec::from_iter(slits.into_iter().map(|slit| slit.0));
        Job::run(py, |_| self.0.clone().with_slits(&slits).map(Self))
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().into()
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        self.0.bounds()
    }

    fn area(&self) -> f64 {
        self.0.area()
    }

    fn boundaries(&self) -> Vec<(String, f64)> {
        self.0.boundaries()
    }

    fn contains<'py>(&self, py: Python<'py>, points: Points) -> Bound<'py, PyArray1<bool>> {
        PyArray1::from_vec(
            py,
            py.detach(|| points.0.iter().map(|&own| self.0.contains(own)).collect()),
        )
    }

    fn polygons<'py>(&self, py: Python<'py>) -> PyResult<Vec<Rows<'py, f64>>> {
        self.0.polygons().into_iter().map(|polygon| rows(py, polygon)).collect()
    }

    fn mesh<'py>(
        &self,
        py: Python<'py>,
        count: usize,
    ) -> PyResult<(Rows<'py, f64>, Rows<'py, u32>)> {
        let (vertices, triangles) = Job::run(py, |_| self.0.mesh(count))?;
        Ok((rows(py, vertices)?, rows(py, triangles)?))
    }
}
