//! The meshes of small triangles on which fields are drawn.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use gfnet_figure::{Raster, rim};
use gfnet_scene::Point;
use gfnet_solve::field::{Lattice, Space};

/// How many triangles span the domain in a rough mesh and in a draft: as many as a frame has time
/// for.
const ROUGH_STEPS: f64 = 56.0;
const DRAFT_STEPS: f64 = 100.0;

/// How finely a field is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Quality {
    /// Few enough points to evaluate G at each within a frame.
    Rough,
    /// For following a gesture.
    Draft,
    /// Linear interpolation is within 1e-3 of the paper's most wavy case.
    Sharp,
}

/// A raster, and the pixels just outside it with the ones they copy.
pub struct Coverage(pub Raster, pub Vec<[u32; 2]>);

/// Triangles, over each of which a field is linear.
pub struct DisplayMesh {
    pub points: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    /// For the last two sizes of picture: a draft's and a finished one's.
    coverages: RefCell<Vec<([usize; 2], Rc<Coverage>)>>,
}

impl DisplayMesh {
    pub fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Rc<Self> {
        Rc::new(Self { points, triangles, coverages: RefCell::default() })
    }

    pub fn raster(&self, bounds: [f64; 4], size @ [width, height]: [usize; 2]) -> Rc<Coverage> {
        let mut coverages = self.coverages.borrow_mut();
        if let Some((_, coverage)) = coverages.iter().find(|coverage| coverage.0 == size) {
            return coverage.clone();
        }
        coverages.truncate(1);
        let raster = Raster::new(&self.points, &self.triangles, bounds, width, height);
        let rim = rim(&raster.values(&vec![0.0; self.points.len()]), width);
        coverages.insert(0, (size, Rc::new(Coverage(raster, rim))));
        coverages[0].1.clone()
    }
}

/// A space of piecewise polynomials, and the lattices that have been laid over it.
pub struct Grid {
    pub space: Arc<Space>,
    lattices: [OnceCell<(Lattice, Rc<DisplayMesh>)>; 3],
}

impl Grid {
    pub fn new(space: Arc<Space>) -> Rc<Self> {
        Rc::new(Self { space, lattices: Default::default() })
    }

    pub fn mesh(&self, quality: Quality) -> Rc<DisplayMesh> {
        self.lattice(quality).1.clone()
    }

    /// The values at the points of the display mesh.
    pub fn interpolate(&self, quality: Quality, nodal: &[f64]) -> Vec<f32> {
        self.lattice(quality).0.values(&self.space, nodal)
    }

    fn lattice(&self, quality: Quality) -> &(Lattice, Rc<DisplayMesh>) {
        self.lattices[quality as usize].get_or_init(|| {
            let lattice = match quality {
                Quality::Rough => self.space.lattice(1.0 / ROUGH_STEPS),
                Quality::Draft => self.space.lattice(1.0 / DRAFT_STEPS),
                Quality::Sharp => self.space.sharp_lattice(),
            };
            let mesh = DisplayMesh::new(lattice.points.clone(), lattice.triangles.clone());
            (lattice, mesh)
        })
    }
}

/// A value at each point of a display mesh.
pub struct Field {
    pub mesh: Rc<DisplayMesh>,
    pub values: Vec<f32>,
    /// Whether it runs off to infinity somewhere.
    pub singular: bool,
}
