//! The paper's error norm: l2 over interior vertices, each weighted by its dual area.

use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::{C, Domain, Mesh, Place};

/// Points mesh the domain if their triangles cover this share of it; chords lose a little.
const COVERED: f64 = 0.9;

/// The weight of each point in the paper's norm: 0 on the boundary and outside, and inside its dual
/// area in the Delaunay mesh of the points. Points too few to mesh the domain weigh the same.
pub fn weights(domain: &Domain, points: &[[f64; 2]]) -> Vec<f64> {
    let places: Vec<_> = points.iter().map(|&point| domain.locate(point)).collect();
    let areas = dual_areas(domain, points, &places).unwrap_or_else(|| vec![1.0; points.len()]);
    let weight = |(area, place)| if place == Place::Inside { area } else { 0.0 };
    areas.into_iter().zip(places).map(weight).collect()
}

/// In the domain's frame; `None` unless the mesh covers nine tenths of the domain.
fn dual_areas(domain: &Domain, points: &[[f64; 2]], places: &[Place]) -> Option<Vec<f64>> {
    let mut delaunay = DelaunayTriangulation::<Point2<f64>>::new();
    let mut index_of = Vec::new();
    for (&point, &place) in points.iter().zip(places) {
        let z = domain.frame().inward(point);
        let position = spade::mitigate_underflow(Point2::new(z.re, z.im));
        index_of.push(match place {
            Place::Outside => None,
            _ => Some(delaunay.insert(position).ok()?.index()),
        });
    }
    let within = |centre: Point2<f64>| domain.contains(C::new(centre.x, centre.y));
    let faces = delaunay.inner_faces().filter(|face| within(face.center()));
    let mesh = Mesh {
        vertices: delaunay.vertices().map(|vertex| vertex.position().into()).collect(),
        triangles: faces.map(|face| face.vertices().map(|vertex| vertex.index() as u32)).collect(),
        on_boundary: Vec::new(),
    };
    let areas = mesh.dual_areas();
    let covers = areas.iter().sum::<f64>() > COVERED * domain.area();
    covers.then(|| index_of.iter().map(|index| index.map_or(0.0, |i| areas[i])).collect())
}

/// `‖u - u_exact‖ / ‖u_exact‖`, or `None` if the divisor is 0. Points of weight 0 are not read.
pub fn relative_error(weights: &[f64], u: &[f64], u_exact: &[f64]) -> Option<f64> {
    let [miss, size] = norms(weights, u, u_exact);
    Some(miss / size).filter(|error| error.is_finite())
}

impl Mesh {
    /// `‖u - u_exact‖ / ‖u_exact‖` from values at the vertices; 0 if they agree, even on zero.
    pub fn relative_l2_error(&self, u: &[f64], u_exact: &[f64]) -> f64 {
        let weight = |(area, &on_boundary)| if on_boundary { 0.0 } else { area };
        let weights: Vec<_> =
            self.dual_areas().into_iter().zip(&self.on_boundary).map(weight).collect();
        let [miss, size] = norms(&weights, u, u_exact);
        if miss == 0.0 { 0.0 } else { miss / size }
    }
}

/// `‖u - u_exact‖` and `‖u_exact‖`.
fn norms(weights: &[f64], u: &[f64], u_exact: &[f64]) -> [f64; 2] {
    // `hypot` sums the squares without overflow or underflow, whatever the units.
    (0..weights.len()).filter(|&i| weights[i] > 0.0).fold([0.0; 2], |[miss, size], i| {
        let root = weights[i].sqrt();
        [miss.hypot(root * (u[i] - u_exact[i])), size.hypot(root * u_exact[i])]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vertices_of_a_mesh_give_the_norm_of_that_mesh() {
        let domain = Domain::named("annulus").unwrap();
        let mesh = Mesh::with_vertices(&domain, 300).unwrap();
        let u_exact: Vec<_> = mesh.vertices.iter().map(|p| 2.0 + p[0]).collect();
        let u: Vec<_> = mesh.vertices.iter().map(|p| 2.0 + p[0] + (9.0 * p[1]).sin()).collect();
        let error = relative_error(&weights(&domain, &mesh.vertices), &u, &u_exact).unwrap();
        assert!((error / mesh.relative_l2_error(&u, &u_exact) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn the_error_on_a_mesh_is_the_same_in_any_units() {
        let mesh = Mesh::with_vertices(&Domain::named("square").unwrap(), 30).unwrap();
        let level = |value: f64| vec![value; mesh.vertices.len()];
        for unit in [1e-200, 1.0, 1e200] {
            let error = mesh.relative_l2_error(&level(1.25 * unit), &level(unit));
            assert!((error - 0.25).abs() < 1e-14, "{unit:e}: {error}");
        }
        assert_eq!(mesh.relative_l2_error(&level(0.0), &level(0.0)), 0.0);
    }

    #[test]
    fn a_few_points_weigh_the_same_and_only_inside() {
        let points = [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [2.0, 0.0]];
        let weights = weights(&Domain::named("square").unwrap(), &points);
        let u_exact = [3e200, 4e200, 1.0, f64::NAN];
        let error = relative_error(&weights, &[3e200, 5e200, 7.0, f64::NAN], &u_exact).unwrap();
        assert!((error - 0.2).abs() < 1e-15);
        assert_eq!(relative_error(&weights, &[1.0; 4], &[0.0; 4]), None);
    }
}
