//! A plain mesh in the user's coordinates.

use gfnet_base::Error;

use super::{Domain, Triangulation};

/// The square of the mesh size, over the area that one vertex stands for, in a typical mesh.
const AREA_PER_VERTEX: f64 = 1.8;
/// The size is corrected up to this many times, until the count is this near to the one asked for.
const ATTEMPTS: u32 = 8;
const NEAR_ENOUGH: f64 = 0.005;
/// The count is a rough function of the size, so each correction is damped by this much more.
const DAMPING: f64 = 0.3;

#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<[f64; 2]>,
    /// Anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    pub on_boundary: Vec<bool>,
}

impl Mesh {
    /// A mesh of about this many vertices, graded at re-entrant corners. An outline of many
    /// vertices needs more.
    pub fn with_vertices(domain: &Domain, about: usize) -> Result<Self, Error> {
        let (frame, about) = (domain.frame(), about.max(4) as f64);
        let miss = |mesh: &Triangulation| (mesh.vertices.len() as f64 / about).ln();
        let first = (AREA_PER_VERTEX * domain.area() / about).sqrt();
        let mut size = first;
        let mut best = Triangulation::new(domain.loops(), size, frame)?;
        let mut last = miss(&best);
        for round in 0..ATTEMPTS {
            if miss(&best).abs() < NEAR_ENOUGH {
                break;
            }
            size = (size * (last / (2.0 + DAMPING * f64::from(round))).exp()).min(2.0 * first);
            let mesh = Triangulation::new(domain.loops(), size, frame)?;
            last = miss(&mesh);
            if last.abs() < miss(&best).abs() {
                best = mesh;
            }
        }
        Ok(Self {
            vertices: best
                .vertices
                .iter()
                .enumerate()
                .map(|(v, &z)| {
                    frame.outward(domain.on_curve(z).filter(|_| v < best.on_boundary).unwrap_or(z))
                })
                .collect(),
            on_boundary: (0..best.vertices.len()).map(|v| v < best.on_boundary).collect(),
            triangles: best.triangles,
        })
    }

    /// A third of the area of the triangles around each vertex.
    pub fn dual_areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.vertices.len()];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|v| self.vertices[v as usize]);
            let area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0;
            triangle.iter().for_each(|&v| areas[v as usize] += area / 3.0);
        }
        areas
    }
}
