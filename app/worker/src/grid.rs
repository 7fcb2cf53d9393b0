//! The meshes of small triangles on which fields are drawn.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use gfnet_figure::{Raster, rim};
use gfnet_scene::Point;
use gfnet_solve::field::{Lattice, Space};

/// How finely a field is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Grade {
    /// Few enough points to evaluate G at each within a frame.
    Rough,
    /// For following a gesture.
    Draft,
    /// Linear interpolation is within 1e-3 of the paper's most wavy case.
    Sharp,
}

/// A raster, and the pixels just outside it with the ones they copy.
pub struct Cover(pub Raster, pub Vec<[u32; 2]>);

/// Triangles, over each of which a field is linear.
pub struct Sheet {
    pub points: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    /// For the last two sizes of picture: a draft's and a finished one's.
    covers: RefCell<Vec<([usize; 2], Rc<Cover>)>>,
}

impl Sheet {
    pub fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Rc<Self> {
        Rc::new(Self { points, triangles, covers: RefCell::default() })
    }

    pub fn raster(&self, bounds: [f64; 4], size @ [width, height]: [usize; 2]) -> Rc<Cover> {
        let mut covers = self.covers.borrow_mut();
        if let Some((_, cover)) = covers.iter().find(|cover| cover.0 == size) {
            return cover.clone();
        }
        covers.truncate(1);
        let raster = Raster::new(&self.points, &self.triangles, bounds, width, height);
        let rim = rim(&raster.values(&vec![0.0; self.points.len()]), width);
        covers.insert(0, (size, Rc::new(Cover(raster, rim))));
        covers[0].1.clone()
    }
}

/// A space of piecewise polynomials, and the lattices that have been laid over it.
pub struct Grid {
    pub space: Arc<Space>,
    lattices: [OnceCell<(Lattice, Rc<Sheet>)>; 3],
}

impl Grid {
    pub fn new(space: Arc<Space>) -> Rc<Self> {
        Rc::new(Self { space, lattices: Default::default() })
    }

    pub fn sheet(&self, grade: Grade) -> Rc<Sheet> {
        self.lattice(grade).1.clone()
    }

    /// The values at the points of the sheet.
    pub fn interpolate(&self, grade: Grade, nodal: &[f64]) -> Vec<f32> {
        self.lattice(grade).0.values(&self.space, nodal)
    }

    fn lattice(&self, grade: Grade) -> &(Lattice, Rc<Sheet>) {
        self.lattices[grade as usize].get_or_init(|| {
            let lattice = match grade {
                Grade::Rough => self.space.lattice(1.0 / 56.0),
                Grade::Draft => self.space.lattice(1.0 / 100.0),
                Grade::Sharp => self.space.sharp_lattice(),
            };
            let sheet = Sheet::new(lattice.points.clone(), lattice.triangles.clone());
            (lattice, sheet)
        })
    }
}

/// A value at each point of a sheet.
pub struct Field {
    pub sheet: Rc<Sheet>,
    pub values: Vec<f32>,
    /// Whether it runs off to infinity somewhere.
    pub singular: bool,
}
