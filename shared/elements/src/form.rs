//! The energy `∫ a ∇u·∇v + r u v` of continuous polynomials on a mesh.

use std::sync::{Arc, OnceLock};

use gfnet_base::{Error, refuse};
use gfnet_geometry::cross;
use gfnet_problem::Problem;

use crate::dense::{LANES, combine, gram, vectorised};
use crate::mass::{Mass, by_cells, gathered};
use crate::mesh::Mesh;
use crate::reference::{lagrange, tables};
use crate::rule::Rule;
use crate::space::Space;

pub struct Form {
    pub mesh: Arc<Mesh>,
    pub degree: usize,
    pub space: Arc<Space>,
    /// Of an order two above the degree.
    pub rule: Arc<Rule>,
    /// The coefficients at the nodes of that rule, with `r` in the frame.
    pub a: Vec<f64>,
    pub r: Vec<f64>,
    /// The stiffness matrix of each cell, row by row.
    matrices: Vec<f64>,
    /// The integral of each node's polynomial in the frame, and that of `r` times it.
    pub integrals: Vec<f64>,
    pub reaction: Vec<f64>,
    mass: OnceLock<Mass>,
}

impl Form {
    pub fn new(problem: &Problem, mesh: Arc<Mesh>, degree: usize) -> Result<Self, Error> {
        let rule = Arc::new(Rule::new(problem.domain(), mesh.clone(), degree + 2));
        if let Some(k) = rule.weights.iter().position(|&weight| weight.is_nan() || weight <= 0.0) {
            let at = mesh.frame.place(mesh.frame.inward(rule.points[k]));
            refuse!(
                Domain,
                "the domain cannot be meshed near {at}; widen it there, or round its tip"
            );
        }
        let [mut a, mut r] = [problem.a(), problem.r()].map(|own| own.values(&rule.points));
        // The coefficients were checked on the polygon, and may fail between it and a true curve.
        let is_sound = |a: &f64| a.is_finite() && *a > 0.0;
        let mut last = a.iter().copied().find(is_sound).unwrap_or(1.0);
        a.iter_mut()
            .for_each(|own| (*own, last) = [Some(*own).filter(is_sound).unwrap_or(last); 2].into());
        r.iter_mut().for_each(|own| *own = own.max(0.0) * mesh.frame.scale.powi(2));
        let space = Arc::new(Space::continuous(&mesh, degree));
        let mut form = Self {
            matrices: vec![0.0; mesh.cells.len() * lagrange::count(degree).pow(2)],
            integrals: Vec::new(),
            reaction: Vec::new(),
            mass: OnceLock::new(),
            mesh,
            degree,
            space,
            rule,
            a,
            r,
        };
        vectorised(
            #[inline(always)]
            || form.assemble(),
        );
        form.integrals = form.test(&form.rule, &vec![1.0; form.r.len()]);
        form.reaction = form.test(&form.rule, &form.r);
        Ok(form)
    }

    /// Each matrix is a sum over the nodes of the rule, of the two parts of the gradient and of the value.
    #[inline(always)]
    fn assemble(&mut self) {
        let (n, nodes) = (lagrange::count(self.degree), &self.rule.duffy.nodes);
        let (table, width) =
            (tables::basis(self.degree, self.rule.order()), n.next_multiple_of(LANES));
        let (mut rows, mut weights) =
            (vec![0.0; 3 * nodes.len() * width], vec![0.0; 3 * nodes.len()]);
        let (slopes, values) = rows.split_at_mut(2 * nodes.len() * width);
        values
            .chunks_mut(width)
            .zip(table.values.chunks(n))
            .for_each(|(row, own)| row[..n].copy_from_slice(own));
        let of_slopes = slopes.len();
        for (cell, matrix) in self.matrices.chunks_mut(n * n).enumerate() {
            let (element, first) = (&self.mesh.elements[cell], cell * nodes.len());
            for (k, (pair, &(q, weight))) in
                rows[..of_slopes].chunks_mut(2 * width).zip(nodes).enumerate()
            {
                let [u, v] = element.map(q).1;
                let (x, y) = pair.split_at_mut(width);
                let [by_u, by_v] = [&table.slopes[0][k * n..][..n], &table.slopes[1][k * n..][..n]];
                for i in 0..n {
                    x[i] = v.im * by_u[i] - u.im * by_v[i];
                    y[i] = u.re * by_v[i] - v.re * by_u[i];
                }
                weights[2 * k..][..2].fill(weight * self.a[first + k] / cross(u, v));
                weights[2 * nodes.len() + k] = self.rule.weights[first + k] * self.r[first + k];
            }
            let reacts = weights[2 * nodes.len()..].iter().any(|&weight| weight != 0.0);
            gram(matrix, n, &rows, &weights[..nodes.len() * if reacts { 3 } else { 2 }]);
        }
    }

    pub fn nodes(&self) -> usize {
        self.space.nodes().len()
    }

    pub fn matrix(&self, cell: usize) -> &[f64] {
        let size = lagrange::count(self.degree).pow(2);
        &self.matrices[cell * size..][..size]
    }

    /// The energy's product of a field with each node's polynomial.
    pub fn apply(&self, nodal: &[f64]) -> Vec<f64> {
        by_cells(&self.space, &self.matrices, nodal)
    }

    /// The integral in the frame of a function times each node's polynomial, from its `samples` at
    /// the nodes of a rule.
    pub fn test(&self, rule: &Rule, samples: &[f64]) -> Vec<f64> {
        let (table, count) =
            (&tables::basis(self.degree, rule.order()).values, rule.order().pow(2));
        let weighted = Vec::from_iter(
            samples.iter().zip(&rule.weights).map(|(sample, weight)| sample * weight),
        );
        gathered(&self.space, |cell, local| {
            combine(local, table, &weighted[cell * count..][..count])
        })
    }

    /// The same in the user's units, which is the load of a source.
    pub fn load(&self, rule: &Rule, samples: &[f64]) -> Vec<f64> {
        let area = self.mesh.frame.scale.powi(2);
        self.test(rule, samples).into_iter().map(|sum| area * sum).collect()
    }

    /// A field's values at the nodes of the form's rule.
    pub fn samples(&self, nodal: &[f64]) -> Vec<f64> {
        let table = &tables::basis(self.degree, self.rule.order()).by_polynomial;
        let mut samples = vec![0.0; self.rule.points.len()];
        for (cell, sums) in samples.chunks_mut(self.rule.order().pow(2)).enumerate() {
            combine(sums, table, &Vec::from_iter(self.space.local(nodal, cell)));
        }
        samples
    }

    /// The mass matrix, whose weight is one.
    pub fn mass(&self) -> &Mass {
        self.mass.get_or_init(|| Mass::new(&self.space, &self.rule, &vec![1.0; self.a.len()], None))
    }
}
