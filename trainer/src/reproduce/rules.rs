//! The paper's quadrature: 4 points on each triangle and 3 on each edge of the boundary.

use std::collections::HashSet;

use gfnet_geometry::gauss::Gauss;
use gfnet_geometry::{C, Mesh};

/// Barycentric coordinates and weights, exact for cubics.
const TRIANGLE: [([f64; 3], f64); 4] = [
    ([1.0 / 3.0; 3], -27.0 / 48.0),
    ([0.6, 0.2, 0.2], 25.0 / 48.0),
    ([0.2, 0.6, 0.2], 25.0 / 48.0),
    ([0.2, 0.2, 0.6], 25.0 / 48.0),
];

/// In the mesh's coordinates.
#[derive(Default)]
pub struct Rules {
    pub points: Vec<[f64; 2]>,
    pub weights: Vec<f64>,
    pub boundary_points: Vec<[f64; 2]>,
    /// The outer normal, times the weight.
    pub normals: Vec<C>,
}

impl Rules {
    pub fn new(mesh: &Mesh) -> Self {
        let vertex = |v: u32| C::new(mesh.vertices[v as usize][0], mesh.vertices[v as usize][1]);
        let sides = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [c, a]];
        let edges: HashSet<_> = mesh.triangles.iter().flat_map(sides).collect();
        let mut rules = Self::default();
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(vertex);
            let area = gfnet_geometry::cross(b - a, c - a) / 2.0;
            for ([u, v, w], weight) in TRIANGLE {
                let z = a * u + b * v + c * w;
                rules.points.push([z.re, z.im]);
                rules.weights.push(weight * area);
            }
            // An edge of the boundary has no triangle that runs along it the other way.
            for edge in sides(triangle).into_iter().filter(|&[v, w]| !edges.contains(&[w, v])) {
                let [from, to] = edge.map(vertex);
                for (t, weight) in Gauss::rule(3).points() {
                    let z = from + (to - from) * t;
                    rules.boundary_points.push([z.re, z.im]);
                    rules.normals.push(-C::I * (to - from) * weight);
                }
            }
        }
        rules
    }
}

#[cfg(test)]
mod tests {
    use gfnet_geometry::Domain;

    use super::*;

    #[test]
    fn the_rules_are_exact_to_degrees_three_and_five() {
        let mesh = Mesh::with_vertices(&Domain::named("lshape").unwrap(), 30).unwrap();
        let rules = Rules::new(&mesh);
        let area = rules.points.iter().zip(&rules.weights).map(|([x, y], w)| w * x * x * y);
        assert!((area.sum::<f64>() + 1.0 / 6.0).abs() < 1e-13);
        // The flux of (x y⁴, 0) is the integral of y⁴.
        let flux = rules
            .boundary_points
            .iter()
            .zip(&rules.normals)
            .map(|([x, y], n)| n.re * x * y.powi(4));
        assert!((flux.sum::<f64>() - 0.6).abs() < 1e-13);
    }
}
