//! Where a mesh needs smaller triangles: before a solve, from what is known of corners and
//! coefficients, and after one, from each cell's part of the error.

use std::f64::consts::PI;

use gfnet_base::Error;
use gfnet_geometry::{C, Domain, Element, Station};
use gfnet_problem::Problem;

use super::bisection::{ATTEMPTS, LAYER, SMALLEST};
use super::coefficients::is_rough;
use super::finished::{Demands, Mesh};
use super::first;
use super::joints::Singularity;
use crate::conditions::Posed;

/// However thin the domain, its triangles keep this fraction of the size that they have on a square.
/// Narrow parts refine themselves.
const LEAST_FRACTION: f64 = 0.3;
/// Coefficients that so many more triangles cannot follow are left to the estimate.
const MOST_FOR_COEFFICIENTS: usize = 6000;
/// From this exponent on, `u` is so nearly smooth at a point that bisection serves it.
const NEARLY_SMOOTH: f64 = 1.6;
/// No triangle is smaller than so many roundings of a coordinate.
const ROUNDINGS: f64 = 1e3;
/// A singular point whose exponent is under this gets no wider angles than the next. Across a right
/// angle each degree would gain a factor of 5 in the energy, and across half of it 25.
const STRONG: f64 = 0.8;
const WIDEST: f64 = 1.1;
/// In one step a triangle shrinks to no less than the first fraction, and the innermost one at a
/// singular point to no less than the second.
const MOST_SHRINKING: [f64; 2] = [0.3, 1e-3];
/// A triangle whose longest edge must shrink to this fraction is bisected once.
const ONE_BISECTION: f64 = 0.99;
/// Towards a focus, a triangle may be so many times as large as its distance.
pub const USUAL_STEEPNESS: f64 = 2.0;

/// The sizes that the triangles of a mesh are to be brought down to.
pub struct Refinement<'a> {
    mesh: &'a Mesh,
    /// For each stout triangle.
    sizes: Vec<f64>,
    /// For each vertex: that of the innermost layer, and the widest angle there.
    layers: Vec<(f64, f64)>,
}

/// The fewest cells without which the `errors` add up to half of what is `allowed` (Dörfler, *SIAM J.
/// Numer. Anal.* 33, 1996).
pub fn marked(errors: &[f64], allowed: f64) -> Vec<usize> {
    let (mut order, mut unmarked) = (Vec::from_iter(0..errors.len()), 0.0);
    order.sort_by(|&a, &b| errors[a].total_cmp(&errors[b]));
    order.retain(|&cell| {
        unmarked += errors[cell];
        unmarked > allowed / 2.0
    });
    order
}

/// The length of the edges on a domain, for this `size` on the square. A thinner domain gets shorter ones.
pub fn size_on(domain: &Domain, size: f64) -> f64 {
    size * (domain.area() / 4.0).powf(0.25).max(LEAST_FRACTION)
}

impl Mesh {
    /// Edges have about the length `size` on a square, less where the outline or the coefficients
    /// need it. There is a vertex at each of the `cuts`.
    pub fn new(problem: &Problem, size: f64, cuts: Vec<Station>) -> Result<Self, Error> {
        Self::meeting(problem, size, Demands { cuts, ..Demands::default() })
    }

    pub fn meeting(problem: &Problem, size: f64, demands: Demands) -> Result<Self, Error> {
        let domain = problem.domain();
        // The factor needs the vertices of a cell to be different unknowns.
        let shortest =
            demands.periods.iter().map(|period| period.shift.norm()).fold(f64::INFINITY, f64::min);
        let size = size_on(domain, size).min(shortest / 3.0);
        let (triangles, joints) =
            first::triangles(problem, size, (&demands.cuts, &demands.periods))?;
        let mut mesh = Self::finish(
            triangles,
            (domain.frame(), problem.physics().axisymmetric),
            (demands, None),
            [].into(),
        );
        let centre = |element: &Element| mesh.frame.outward(element.point(C::new(1.0, 1.0) / 3.0));
        let media = mesh
            .elements
            .iter()
            .map(|element| problem.physics().material_at(centre(element)) as u32);
        mesh.source.media = media.collect();
        mesh.joints = mesh.joints_at(problem, &joints).into();
        if shortest.is_finite() {
            let mut refinement = mesh.refinement();
            refinement.limit(shortest / 2.0);
            mesh = refinement.apply().unwrap_or(mesh);
        }
        let most = mesh.cells.len() + MOST_FOR_COEFFICIENTS;
        while mesh.cells.len() < most {
            let mut refinement = mesh.refinement();
            for index in 0..mesh.cells.len() {
                if is_rough(problem, &mesh, index) {
                    refinement.shrink(index, ONE_BISECTION);
                }
            }
            let Some(finer) = refinement.apply() else { break };
            mesh = finer;
        }
        if problem.physics().has_flow() && !mesh.demands.walls.is_empty() {
            let Self { source, frame, is_revolved, demands, joints, .. } = mesh;
            mesh = Self::finish(
                source,
                (frame, is_revolved),
                (demands, Some(problem.clone().into())),
                joints,
            );
        }
        Ok(mesh)
    }

    /// For each vertex, the exponent of its singularity; infinite where it has none that matters.
    pub fn exponents(&self, posed: &Posed) -> Vec<f64> {
        let mut exponents = vec![f64::INFINITY; self.vertices().len()];
        for point in self.singularities(posed).filter(|point| point.exponent < NEARLY_SMOOTH) {
            exponents[point.vertex as usize] = point.exponent;
        }
        exponents
    }

    /// A refinement that changes nothing yet.
    pub fn refinement(&self) -> Refinement<'_> {
        let sizes = vec![f64::INFINITY; self.source.triangles.len()];
        Refinement {
            mesh: self,
            sizes,
            layers: vec![(f64::INFINITY, PI); self.source.vertices.len()],
        }
    }
}

impl Refinement<'_> {
    /// Brings a cell's longest edge down to a fraction of what it is.
    pub fn shrink(&mut self, cell: usize, fraction: f64) {
        let (index, diameter) = self.mesh.stout(cell);
        self.sizes[index] = self.sizes[index].min(fraction * diameter);
    }

    /// Makes no cell larger than `size`.
    pub fn limit(&mut self, size: f64) {
        self.sizes.iter_mut().for_each(|own| *own = own.min(size));
    }

    /// Bisects each cell that is larger than `size`, and than `steepness` times its distance from `z`.
    pub fn approach(&mut self, z: C, size: f64, steepness: f64) {
        for (index, cell) in self.mesh.cells.iter().enumerate() {
            if cell.diameter > size && cell.diameter > steepness * cell.distance(z) {
                self.shrink(index, 0.5);
            }
        }
    }

    /// Adds layers down to `size` at a vertex, where `u` has this exponent.
    pub fn grade(&mut self, vertex: u32, size: f64, exponent: f64) {
        let (least, widest) = &mut self.layers[vertex as usize];
        *least = least.min(size);
        *widest = if exponent < STRONG { WIDEST } else { *widest };
    }

    /// Adds the layers with which no singular point leaves out more than about this `fraction` of the
    /// energy. That within a distance of the point goes as the distance to the power `2λ`, and
    /// polynomials resolve down to a cell's size over the square of their `degree`.
    pub fn grade_singular_points(&mut self, posed: &Posed, degree: usize, fraction: f64) {
        for Singularity { vertex, exponent, strength, .. } in self.mesh.singularities(posed) {
            let spacing = (fraction / (strength * strength)).powf(0.5 / exponent);
            self.grade(vertex, spacing * (degree * degree) as f64, exponent);
        }
    }

    /// Shrinks the cells with the largest `errors`, so that the sum of all should fall to `allowed`.
    pub fn mark(&mut self, posed: &Posed, degree: usize, errors: &[f64], allowed: f64) {
        let (exponents, order) = (self.mesh.exponents(posed), marked(errors, allowed));
        for &cell in &order {
            let reduction = (allowed / 2.0 / order.len() as f64 / errors[cell]).min(1.0);
            let singular = self.mesh.triangles[cell].map(|v| (exponents[v as usize], v));
            let singular = singular.into_iter().filter(|own| own.0.is_finite());
            let strongest = singular.min_by(|a, b| a.0.total_cmp(&b.0));
            match strongest {
                Some((exponent, vertex)) => {
                    let fraction =
                        reduction.powf(0.5 / exponent).clamp(MOST_SHRINKING[1], 2.0 * LAYER);
                    self.grade(vertex, fraction * self.mesh.cells[cell].diameter, exponent);
                }
                None => {
                    let fraction = reduction.powf(1.0 / (degree + 1) as f64);
                    self.shrink(cell, fraction.clamp(MOST_SHRINKING[0], ONE_BISECTION));
                }
            }
        }
    }

    /// The finer mesh. `None` if no triangle needs to be split, or none can be.
    pub fn apply(self) -> Option<Mesh> {
        let Self { mesh, sizes, layers } = self;
        if sizes.iter().chain(layers.iter().map(|own| &own.0)).all(|size| size.is_infinite()) {
            return None;
        }
        let smallest = SMALLEST.max(ROUNDINGS * mesh.frame.rounding());
        let refined = |folds: &[Vec<f64>]| {
            let mut finer = mesh.source.clone();
            finer.sizes = sizes.iter().map(|size| size.max(smallest)).collect();
            folds.iter().for_each(|places| finer.halve_at(places));
            finer.bisect();
            for (&(size, widest), vertex) in
                layers.iter().zip(0..).filter(|own| own.0.0.is_finite())
            {
                finer.grade(vertex, size.max(smallest / LAYER), widest);
            }
            finer
        };
        // A new vertex may fall between a chord and its curve. That curve is then halved first, in a fresh start.
        let (mut folds, mut finer) = (Vec::new(), refined(&[]));
        while let places = finer.folded()
            && !places.is_empty()
            && folds.len() < ATTEMPTS
        {
            folds.push(places);
            finer = refined(&folds);
        }
        (finer.triangles.len() > mesh.source.triangles.len()).then(|| {
            Mesh::finish(
                finer,
                (mesh.frame, mesh.is_revolved),
                (mesh.demands.clone(), mesh.flowing.clone()),
                mesh.joints.clone(),
            )
        })
    }
}
