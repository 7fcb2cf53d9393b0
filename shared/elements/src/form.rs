//! The weak form `∫ a ∇u·∇v + (b·∇u + r u) v` of continuous polynomials on a mesh. Its part without `b` is
//! the energy. For a body of revolution, every integral is over the whole turn.

use std::sync::{Arc, OnceLock};

use gfnet_base::{Error, refuse};
use gfnet_geometry::cross;
use gfnet_problem::{Conductivity, Medium, Problem};

use crate::dense::{LANES, add, combine, gram, vectorised};
use crate::flow::Flow;
use crate::mass::{Exchanges, Mass, by_cells, gathered};
use crate::media::{self, Tensor};
use crate::mesh::Mesh;
use crate::reference::{lagrange, tables};
use crate::rule::Rule;
use crate::size::range;
use crate::space::Space;

pub struct Form {
    pub mesh: Arc<Mesh>,
    pub degree: usize,
    pub space: Arc<Space>,
    /// Of an order two above the degree.
    pub rule: Arc<Rule>,
    /// The coefficients at the nodes of that rule, with `r` in the frame. An anisotropic `a` has the
    /// geometric mean of its principal values here.
    pub a: Vec<f64>,
    pub r: Vec<f64>,
    pub c: Vec<f64>,
    /// The whole of `a`. It is empty unless that is anisotropic or holds `u`, or there is a flow.
    pub(crate) tensors: Vec<Tensor>,
    pub(crate) media: Vec<Medium>,
    pub(crate) flow: Option<Flow>,
    /// The stiffness matrix of each cell, row by row.
    matrices: Vec<f64>,
    /// The integral of each node's polynomial in the frame, and that of `r` times its test function.
    pub integrals: Vec<f64>,
    pub reaction: Vec<f64>,
    mass: OnceLock<Mass>,
}

impl Form {
    pub fn new(problem: &Problem, mesh: Arc<Mesh>, degree: usize) -> Result<Self, Error> {
        let mut rule = Rule::new(problem.domain(), mesh.clone(), degree + 2);
        if let Some(k) = rule.weights.iter().position(|&weight| weight.is_nan() || weight <= 0.0) {
            let at = mesh.frame.place(mesh.frame.inward(rule.points[k]));
            refuse!(
                Domain,
                "the domain cannot be meshed near {at}; widen it there, or round its tip"
            );
        }
        let (media, has_flow) = (problem.media(), problem.physics().has_flow());
        let is_plain = |medium: &Medium| {
            matches!(medium.a, Conductivity::Isotropic(_)) && !medium.a.is_nonlinear()
        };
        let (mut a, tensors) = match has_flow || !media.iter().all(is_plain) {
            true => media::frozen(&rule, media)
                .map(|tensors| (tensors.iter().copied().map(media::mean).collect(), tensors))?,
            false => (media::scalars(&rule, media, |medium| &medium.a.entries()[0]), Vec::new()),
        };
        let (mut r, mut c) = (
            media::scalars(&rule, media, |medium| &medium.r),
            media::scalars(&rule, media, |medium| &medium.c),
        );
        for values in [&mut a, &mut c] {
            media::mend(values, |value| value.is_finite() && value > 0.0)
                .unwrap_or_else(|| values.fill(1.0));
        }
        // In the paper's problem only rounding, or a point beyond the polygon, can make `r` negative.
        let least_r = if problem.obstacle().is_none() { 0.0 } else { f64::MIN };
        r.iter_mut().for_each(|r| {
            *r = if r.is_finite() { r.max(least_r) * mesh.frame.scale.powi(2) } else { 0.0 }
        });
        let flow = has_flow.then(|| {
            rule.carry(&problem.physics().b);
            Flow::new(&rule, degree, &tensors, &r)
        });
        let space = Arc::new(Space::continuous(&mesh, degree));
        let mut form = Self {
            matrices: vec![0.0; mesh.cells.len() * lagrange::count(degree).pow(2)],
            integrals: Vec::new(),
            reaction: Vec::new(),
            mass: OnceLock::new(),
            mesh,
            degree,
            space,
            rule: rule.into(),
            a,
            r,
            c,
            tensors,
            media: media.into(),
            flow,
        };
        vectorised(
            #[inline(always)]
            || form.assemble(),
        );
        form.integrals = form.moments(&vec![1.0; form.r.len()]);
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
                let weight = weight * self.mesh.girth(self.rule.points[first + k]) / cross(u, v);
                weights[2 * k..][..2].fill(weight * self.a[first + k]);
                // Completing the square makes an anisotropic energy a sum of two squares too.
                if let Some(&[xx, yy, xy]) = self.tensors.get(first + k) {
                    x.iter_mut().zip(&*y).for_each(|(x, y)| *x += xy / xx * y);
                    (weights[2 * k], weights[2 * k + 1]) =
                        (weight * xx, weight * (yy - xy / xx * xy));
                }
                weights[2 * nodes.len() + k] = self.rule.volumes[first + k] * self.r[first + k];
            }
            let reacts = weights[2 * nodes.len()..].iter().any(|&weight| weight != 0.0);
            gram(matrix, n, &rows, &weights[..nodes.len() * if reacts { 3 } else { 2 }]);
        }
    }

    pub fn nodes(&self) -> usize {
        self.space.nodes().len()
    }

    pub fn is_symmetric(&self) -> bool {
        self.flow.is_none()
    }

    /// Whether `r` is nowhere negative, so that no field has a negative energy.
    pub fn is_definite(&self) -> bool {
        self.r.iter().all(|&r| r >= 0.0)
    }

    /// The mean girth of a body of revolution, or else one.
    pub fn girth(&self) -> f64 {
        if self.mesh.is_revolved {
            self.rule.volumes.iter().sum::<f64>() / self.rule.weights.iter().sum::<f64>()
        } else {
            1.0
        }
    }

    /// About the least flux that a unit difference of `u` drives across the domain.
    pub fn conductance(&self) -> f64 {
        range(self.a.iter().copied())[0] * self.girth()
    }

    /// That of a cell's energy.
    pub fn matrix(&self, cell: usize) -> &[f64] {
        let size = lagrange::count(self.degree).pow(2);
        &self.matrices[cell * size..][..size]
    }

    /// The energy's product of a field with each node's polynomial.
    pub fn apply_energy(&self, nodal: &[f64]) -> Vec<f64> {
        by_cells(&self.space, &self.matrices, nodal)
    }

    /// The same for the whole form.
    pub fn apply(&self, nodal: &[f64]) -> Vec<f64> {
        let mut forces = self.apply_energy(nodal);
        self.flow
            .iter()
            .for_each(|flow| add(&mut forces, &by_cells(&self.space, &flow.matrices, nodal)));
        forces
    }

    fn integrate(&self, rule: &Rule, samples: &[f64], flow: Option<&Flow>) -> Vec<f64> {
        let table = &tables::basis(self.degree, rule.order()).values;
        let weighted = Vec::from_iter(
            samples.iter().zip(&rule.volumes).map(|(sample, volume)| sample * volume),
        );
        gathered(&self.space, |cell, local| {
            let weighted = &weighted[rule.of_cell(cell)];
            combine(local, table, weighted);
            flow.and_then(|flow| flow.upwind(rule, self.degree, cell))
                .inspect(|upwind| combine(local, upwind, weighted));
        })
    }

    /// The integral in the frame of a function times each node's polynomial, from its `samples` at
    /// the nodes of the form's rule.
    pub fn moments(&self, samples: &[f64]) -> Vec<f64> {
        self.integrate(&self.rule, samples, None)
    }

    /// The same with each node's test function, on the rule of any form of this problem and mesh.
    pub fn test(&self, rule: &Rule, samples: &[f64]) -> Vec<f64> {
        self.integrate(rule, samples, self.flow.as_ref())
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

    /// The mass matrix of a weight with these samples at the nodes of its rule, and these on the boundary.
    pub fn weighted_mass(&self, samples: &[f64], on_boundary: Option<&Exchanges>) -> Mass {
        Mass::new((&self.space, &self.rule, self.flow.as_ref()), samples, on_boundary)
    }

    /// The mass matrix, whose weight is the capacity.
    pub fn mass(&self) -> &Mass {
        self.mass.get_or_init(|| self.weighted_mass(&self.c, None))
    }
}
