//! `L ψ` and `a ∂ψ/∂n` of each cell's polynomials, at the nodes of a rule.

use gfnet_elements::mesh::Mesh;
use gfnet_elements::reference::lagrange;
use gfnet_elements::{Form, Rule};
use gfnet_geometry::{C, cross, dot, length};
use gfnet_problem::Problem;

/// The coefficients at the nodes of a rule, in the frame.
pub(super) struct Coefficients<'a> {
    rule: &'a Rule,
    /// On the cells.
    a: &'a [f64],
    r: &'a [f64],
    slopes: Vec<C>,
    /// `a` on the inner edges.
    on_edges: Vec<f64>,
}

impl<'a> Coefficients<'a> {
    /// On the rule of a `form`. `edge_nodes` are those of its inner edges.
    pub fn new(problem: &Problem, form: &'a Form, edge_nodes: &[C]) -> Self {
        let (rule, frame) = (&*form.rule, form.mesh.frame);
        let [x, y] = [0, 1].map(|axis| problem.a().derivative(axis).values(&rule.points));
        let slope =
            |(x, y): (f64, f64)| Some(C::new(x, y) * frame.scale).filter(|own| own.is_finite());
        let slopes = x.into_iter().zip(y).map(|own| slope(own).unwrap_or_default()).collect();
        let on_edges =
            problem.a().values(&Vec::from_iter(edge_nodes.iter().map(|&z| frame.outward(z))));
        Self { rule, a: &form.a, r: &form.r, slopes, on_edges }
    }

    /// A matrix for each cell, with a column for each polynomial `ψ` of this `degree`. It has a row of
    /// `L ψ` for each node of the cell. Each side then has a row for each of its nodes: of
    /// `a ∂ψ/∂n` on an inner edge, and of `ψ` on the boundary.
    pub fn matrices(&self, degree: usize) -> Vec<f64> {
        let (mesh, duffy, count) = (&self.rule.mesh, self.rule.duffy, lagrange::count(degree));
        let jets = |q: C| {
            let all = lagrange::basis(degree, q)
                .zip(lagrange::gradients(degree, q))
                .zip(lagrange::hessians(degree, q));
            Vec::from_iter(
                all.map(|((value, slope), [uu, uv, vv])| [value, slope.re, slope.im, uu, uv, vv]),
            )
        };
        let on_cell: Vec<_> = duffy.nodes.iter().map(|node| jets(node.0)).collect();
        let on_side =
            |k: usize| Vec::from_iter(duffy.gauss.nodes.iter().map(|&s| jets(Mesh::on_side(k, s))));
        let on_sides = [0, 1, 2].map(on_side);
        let mut matrices =
            Vec::with_capacity(mesh.cells.len() * count * (on_cell.len() + 3 * duffy.order()));
        let mut put = |jets: &[[f64; 6]], factors: [f64; 6]| {
            matrices
                .extend(jets.iter().map(|jet| (0..6).map(|k| factors[k] * jet[k]).sum::<f64>()));
        };
        for (cell, element) in mesh.elements.iter().enumerate() {
            // The gradients of the two reference coordinates.
            let duals = |q: C| {
                let [u, v] = element.map(q).1;
                [-v, u].map(|axis| axis * C::I / cross(u, v))
            };
            for (k, (jets, &(q, _))) in on_cell.iter().zip(&duffy.nodes).enumerate() {
                let (node, [u, v]) = (cell * on_cell.len() + k, duals(q));
                let metric = [dot(u, u), 2.0 * dot(u, v), dot(v, v)].map(|own| own * self.a[node]);
                // A curved map has second derivatives, which the Laplacian of `ψ` inherits.
                let bending: C =
                    element.curvatures(q).iter().zip(metric).map(|(own, m)| own * m).sum();
                let drift = bending - self.slopes[node];
                put(
                    jets,
                    [
                        self.r[node],
                        dot(drift, u),
                        dot(drift, v),
                        -metric[0],
                        -metric[1],
                        -metric[2],
                    ],
                );
            }
            for (k, &edge) in mesh.edges[cell].iter().enumerate() {
                let (order, sides) = (duffy.order(), mesh.inner.get(edge as usize));
                for (j, (jets, &s)) in on_sides[k].iter().zip(&duffy.gauss.nodes).enumerate() {
                    let Some(sides) = sides else {
                        put(jets, [1.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
                        continue;
                    };
                    let along = if sides[0] == (cell, k) { j } else { order - 1 - j };
                    let tangent = element.vertices[(k + 1) % 3] - element.vertices[k];
                    let normal = -C::I * tangent / length(tangent)
                        * self.on_edges[edge as usize * order + along];
                    let [u, v] = duals(Mesh::on_side(k, s));
                    put(jets, [0.0, dot(normal, u), dot(normal, v), 0.0, 0.0, 0.0]);
                }
            }
        }
        matrices
    }
}
