//! The meshes of small triangles on which fields are drawn.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use gfnet_figure::{Raster, rim};
use gfnet_scene::Point;
use gfnet_scene::zoom::extent;
use gfnet_solve::field::{Lattice, Space};

use crate::channel::Stop;

/// How many triangles span the domain in a rough mesh and in a draft: as many as a frame has time
/// for.
const ROUGH_STEPS: f64 = 56.0;
const DRAFT_STEPS: f64 = 100.0;
/// From this zoom on, the sharp mesh would show its triangles.
const CLOSE: f64 = 2.0;

/// How finely a field is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Quality {
    /// Few enough points to evaluate G at each within a frame.
    Rough,
    /// For following a gesture.
    Draft,
    /// Linear interpolation is within 1e-3 of the paper's most wavy case.
    Sharp,
    /// The same within a small window.
    CloseUp([f64; 4]),
}

impl Quality {
    /// That of a finished picture of this window.
    pub fn finest(window: Option<[f64; 4]>, bounds: [f64; 4]) -> Self {
        window
            .filter(|&window| CLOSE * extent(window) < extent(bounds))
            .map_or(Self::Sharp, Self::CloseUp)
    }

    pub fn is_finished(self) -> bool {
        !matches!(self, Self::Rough | Self::Draft)
    }
}

/// A raster, and the pixels just outside it with the ones they copy.
pub struct Coverage(pub Raster, pub Vec<[u32; 2]>);

type View = ([f64; 4], [usize; 2]);

/// Triangles, over each of which a field is linear.
pub struct DisplayMesh {
    pub points: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    /// For the last two pictures, each by its bounds and size.
    coverages: RefCell<Vec<(View, Rc<Coverage>)>>,
}

impl DisplayMesh {
    pub fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>) -> Rc<Self> {
        Rc::new(Self { points, triangles, coverages: RefCell::default() })
    }

    pub fn raster(&self, bounds: [f64; 4], size @ [width, height]: [usize; 2]) -> Rc<Coverage> {
        let mut coverages = self.coverages.borrow_mut();
        if let Some((_, coverage)) = coverages.iter().find(|coverage| coverage.0 == (bounds, size))
        {
            return coverage.clone();
        }
        coverages.truncate(1);
        let raster = Raster::new(&self.points, &self.triangles, bounds, width, height);
        let rim = rim(&raster.values(&vec![0.0; self.points.len()]), width);
        coverages.insert(0, ((bounds, size), Rc::new(Coverage(raster, rim))));
        coverages[0].1.clone()
    }
}

/// A lattice, and its points as a display mesh.
pub struct Laid {
    quality: Quality,
    pub lattice: Lattice,
    pub mesh: Rc<DisplayMesh>,
}

/// A space of piecewise polynomials, and the lattices that have been laid over it.
pub struct Grid {
    pub space: Arc<Space>,
    /// Of close-ups, only the last.
    lattices: RefCell<Vec<Rc<Laid>>>,
}

impl Grid {
    pub fn new(space: Arc<Space>) -> Rc<Self> {
        Rc::new(Self { space, lattices: RefCell::default() })
    }

    pub fn mesh(&self, quality: Quality) -> Rc<DisplayMesh> {
        self.laid(quality).mesh.clone()
    }

    /// The values at the points of the display mesh.
    pub fn interpolate(&self, quality: Quality, nodal: &[f64]) -> Vec<f32> {
        self.laid(quality).lattice.values(&self.space, nodal)
    }

    pub fn laid(&self, quality: Quality) -> Rc<Laid> {
        let mut lattices = self.lattices.borrow_mut();
        if let Some(laid) = lattices.iter().find(|laid| laid.quality == quality) {
            return laid.clone();
        }
        let lattice = match quality {
            Quality::Rough => self.space.lattice(1.0 / ROUGH_STEPS),
            Quality::Draft => self.space.lattice(1.0 / DRAFT_STEPS),
            Quality::Sharp => self.space.sharp_lattice(),
            Quality::CloseUp(window) => {
                lattices.retain(|laid| !matches!(laid.quality, Quality::CloseUp(_)));
                self.space.close_up(window)
            }
        };
        let mesh = DisplayMesh::new(lattice.points.clone(), lattice.triangles.clone());
        let laid = Rc::new(Laid { quality, lattice, mesh });
        lattices.push(laid.clone());
        laid
    }
}

/// A value at each point of a display mesh.
pub struct Field {
    pub mesh: Rc<DisplayMesh>,
    pub values: Vec<f32>,
    /// Whether it runs off to infinity somewhere.
    pub singular: bool,
}

impl Field {
    pub fn check(&self) -> Result<(), Stop> {
        match self.values.iter().all(|value| value.is_finite()) {
            true => Ok(()),
            false => {
                Err(Stop::Failed("The values are too large to draw. Scale f and g down.".into()))
            }
        }
    }
}
