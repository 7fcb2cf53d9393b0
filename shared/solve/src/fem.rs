//! Linear finite elements, to compare with.
//!
//! Find u, equal to g at the boundary's vertices, with `∫ a ∇u·∇v + r u v = ∫ f v` for each hat
//! function v of an inner vertex.

use gfnet_base::{Error, place, refuse};
use gfnet_elements::data::Data;
use gfnet_elements::factor::{Factor, Fronts};
use gfnet_geometry::Mesh;
use gfnet_problem::Problem;

/// The hat functions at three inner points of a triangle, which weigh a third of its area each.
/// The rule is exact for quadratics, and never samples a singularity on an edge.
const HATS: [[f64; 3]; 3] = {
    let (near, far) = (2.0 / 3.0, 1.0 / 6.0);
    [[near, far, far], [far, near, far], [far, far, near]]
};

/// An operator assembled and factorised on a mesh, ready for any f and g.
pub struct Fem {
    mesh: Mesh,
    /// The quadrature points, three to a triangle, and each triangle's weight for them.
    points: Vec<[f64; 2]>,
    weights: Vec<f64>,
    factor: Factor<f64>,
}

impl Fem {
    pub fn new(problem: &Problem, mesh: Mesh) -> Result<Self, Error> {
        let corners = |triangle: &[u32; 3]| triangle.map(|v| mesh.vertices[v as usize]);
        let rule = |corners: [[f64; 2]; 3]| {
            HATS.map(|hats| [0, 1].map(|axis| (0..3).map(|i| hats[i] * corners[i][axis]).sum()))
        };
        let points: Vec<[f64; 2]> = mesh.triangles.iter().map(corners).flat_map(rule).collect();
        let (a, r) = (
            finite("a", problem.a().values(&points), &points)?,
            finite("r", problem.r().values(&points), &points)?,
        );

        let both = mesh.triangles.iter().zip(a.chunks(3).zip(r.chunks(3)));
        let elements =
            Vec::from_iter(both.map(|(triangle, (a, r))| element(corners(triangle), a, r)));
        let weights = elements.iter().map(|(area, _)| area / 3.0).collect();
        let fill = |index: usize, matrix: &mut Vec<f64>| {
            elements[index].1.as_flattened().clone_into(matrix);
            &mesh.triangles[index][..]
        };
        let fronts = Fronts::new(mesh.vertices.len(), &mesh.triangles);
        let Some(factor) =
            Factor::new((&fronts, true), |v| v..v + 1, fill, mesh.on_boundary.clone())
        else {
            refuse!(
                Domain,
                "the finite-element matrix is singular; use a mesh without flat triangles"
            );
        };
        Ok(Self { mesh, points, weights, factor })
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// u at the mesh's vertices.
    pub fn solve(&self, Data { f, g }: &Data) -> Result<Vec<f64>, Error> {
        let mesh = &self.mesh;
        let f = finite("f", f.values(&self.points), &self.points)?;
        let on_boundary = Vec::from_iter(boundary(mesh).map(|v| mesh.vertices[v]));
        let g = finite("g", g.values(&on_boundary), &on_boundary)?;
        let mut u = vec![0.0; mesh.vertices.len()];
        for ((triangle, weight), f) in mesh.triangles.iter().zip(&self.weights).zip(f.chunks(3)) {
            for (i, &v) in triangle.iter().enumerate() {
                u[v as usize] += weight * (0..3).map(|q| f[q] * HATS[q][i]).sum::<f64>();
            }
        }
        boundary(mesh).zip(g).for_each(|(v, g)| u[v] = g);
        self.factor.solve(&mut u, false);
        if !u.iter().all(|u| u.is_finite()) {
            refuse!(Data, "the finite-element solution overflows; scale f and g down");
        }
        Ok(u)
    }
}

fn boundary(mesh: &Mesh) -> impl Iterator<Item = usize> {
    (0..mesh.vertices.len()).filter(|&v| mesh.on_boundary[v])
}

/// A triangle's area, and `∫ a ∇φᵢ·∇φⱼ + r φᵢ φⱼ` from a and r at its quadrature points.
fn element(corners: [[f64; 2]; 3], a: &[f64], r: &[f64]) -> (f64, [[f64; 3]; 3]) {
    // ∇φᵢ is the edge opposite corner i, turned a quarter and divided by twice the area.
    let edges =
        [0, 1, 2].map(|i| [0, 1].map(|k| corners[(i + 2) % 3][k] - corners[(i + 1) % 3][k]));
    let area = (edges[0][0] * edges[1][1] - edges[0][1] * edges[1][0]).abs() / 2.0;
    let entry = |i: usize, j: usize| {
        let stiffness = (edges[i][0] * edges[j][0] + edges[i][1] * edges[j][1]) / (4.0 * area);
        (0..3).map(|q| a[q] * stiffness + r[q] * area * HATS[q][i] * HATS[q][j]).sum::<f64>() / 3.0
    };
    (area, [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j))))
}

fn finite(name: &str, values: Vec<f64>, points: &[[f64; 2]]) -> Result<Vec<f64>, Error> {
    if let Some(at) = values.iter().position(|value| !value.is_finite()) {
        refuse!(
            Data,
            "{name} is not finite at {}; change it, or guard it with `if`",
            place(points[at])
        );
    }
    Ok(values)
}
