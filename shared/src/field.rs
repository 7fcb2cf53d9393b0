//! The solution everywhere.

use std::fmt;
use std::sync::Arc;

use gfnet_base::Warning;
use gfnet_figure::export;
use gfnet_geometry::{Domain, Place};
use gfnet_solve::field::Space;

use crate::engine::Engine;

/// The side of the triangles that a field is sampled on, as a share of the domain's longer side.
const SPACING: f64 = 0.01;

/// `u` on the whole domain, as piecewise polynomials: what the page and `--out u.png` draw.
///
/// A steady one is within 1e-3 of the values at points, in relative l2, unless it has a warning.
#[derive(Clone)]
pub struct Field {
    pub(crate) domain: Arc<Domain>,
    pub(crate) engine: Engine,
    pub(crate) space: Arc<Space>,
    pub(crate) nodal: Vec<f64>,
    pub(crate) diagnostics: Vec<Warning>,
}

impl Field {
    /// What gave it.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// Its value at a point, or `None` outside the domain. This takes under a microsecond.
    pub fn value(&self, point: [f64; 2]) -> Option<f64> {
        let within = self.domain.locate(point) != Place::Outside;
        within.then(|| self.space.nearest_value(&self.nodal, point))
    }

    /// The vertices of small triangles that cover the domain, and each triangle's three, running
    /// anticlockwise. Neighbouring polynomials do not share vertices.
    pub fn mesh(&self) -> (Vec<[f64; 2]>, Vec<[u32; 3]>) {
        let lattice = self.space.lattice(SPACING);
        (lattice.points, lattice.triangles)
    }

    /// Its value at each vertex of the [`Field::mesh`], to seven digits.
    pub fn mesh_values(&self) -> Vec<f64> {
        self.space.lattice(SPACING).wide_values(&self.space, &self.nodal)
    }

    /// The mesh and its values as a VTK file, for ParaView and meshio.
    pub fn to_vtu(&self) -> String {
        let (vertices, triangles) = self.mesh();
        export::vtu(&vertices, &triangles, &[("u", &self.mesh_values())])
    }

    /// Where it may be less accurate than it should be, and whether the model missed its tolerance.
    pub fn diagnostics(&self) -> &[Warning] {
        &self.diagnostics
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Field");
        fields
            .field("nodes", &self.nodal.len())
            .field("diagnostics", &self.diagnostics)
            .finish_non_exhaustive()
    }
}
