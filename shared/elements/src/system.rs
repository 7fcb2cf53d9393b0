//! The operator under its boundary conditions, factored. It depends on the kinds of the conditions
//! and on `h`, and on no other data.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, brief, refuse};
use gfnet_geometry::Domain;

use crate::cholesky::Entry;
use crate::condensed::Factor;
use crate::conditions::Posed;
use crate::data::{Function, boundary_values};
use crate::dense::{add, add_times, dot};
use crate::form::Form;
use crate::reference::lagrange;

pub struct System {
    pub form: Arc<Form>,
    /// For each segment with a flux, the matrix `∮ h ψᵢ ψⱼ` of its nodes.
    pub exchanges: Vec<Option<Vec<f64>>>,
    /// The same entries, by the nodes of the space.
    robin: Vec<Entry>,
    /// The nodes where `u` is given.
    pub held: Vec<usize>,
    /// What `r` and `h` take up at each node where `u` is one: the matrix times a constant, but
    /// without its rounding.
    pub absorption: Vec<f64>,
    /// Whether `u` is fixed only up to a constant.
    pub floats: bool,
    pub factor: Factor,
    /// Where `u` is given nowhere and little is absorbed, the matrix is singular or nearly so, and
    /// the factor has a spring at one node. This is the response to a pull at that node.
    pulled: Option<Vec<f64>>,
}

/// `∮ h ψᵢ ψⱼ` on one segment.
fn exchange(domain: &Domain, form: &Form, segment: usize, h: &Function) -> Result<Vec<f64>, Error> {
    let (rule, count) = (&form.rule, form.degree + 1);
    let (nodes, weights) = (
        &rule.boundary_nodes[rule.of_segment(segment)],
        &rule.boundary_weights[rule.of_segment(segment)],
    );
    let mut matrix = vec![0.0; count * count];
    for (k, h) in boundary_values(domain, h, nodes).into_iter().enumerate() {
        if !h.is_finite() {
            refuse!(
                Condition,
                "in `flux = h u - q`, h is not finite at {}; if u is given there, say `u = …`",
                domain.frame().place(nodes[k])
            );
        } else if h < 0.0 {
            refuse!(
                Condition,
                "in `flux = h u - q`, h is negative: {} at {}, which may leave no solution or \
                 many. The flux is what leaves, -a du/dn, so it must not fall as u rises; \
                 check the sign, as in `flux = 750 (u - 20)`",
                brief(h),
                domain.frame().place(nodes[k])
            );
        }
        let values: Vec<_> =
            lagrange::along_a_side(form.degree, rule.duffy.gauss.nodes[k]).collect();
        for (row, value) in matrix.chunks_mut(count).zip(&values) {
            add_times(row, domain.frame().scale * weights[k] * h * value, &values);
        }
    }
    Ok(matrix)
}

impl System {
    /// Under the conditions that are `posed`, or with `u` given all round if there are none.
    pub fn new(domain: &Domain, form: Arc<Form>, posed: Option<&Posed>) -> Result<Self, Error> {
        let (mut exchanges, mut robin, mut held) = (Vec::new(), Vec::new(), Vec::new());
        for (index, segment) in form.mesh.segments.iter().enumerate() {
            let h = posed.and_then(|posed| posed.h.at(segment.station).as_ref());
            let matrix = h.map(|h| exchange(domain, &form, index, h)).transpose()?;
            let nodes: Vec<_> = form.space.side(segment.side).collect();
            for (k, &entry) in matrix.iter().flatten().enumerate().filter(|own| *own.1 != 0.0) {
                robin.push((nodes[k / nodes.len()] as u32, nodes[k % nodes.len()] as u32, entry));
            }
            held.extend(nodes.iter().filter(|_| h.is_none()));
            exchanges.push(matrix);
        }
        held.sort_unstable();
        held.dedup();
        let mut absorption = form.reaction.clone();
        robin.iter().for_each(|&(node, _, entry)| absorption[node as usize] += entry);
        let floats = held.is_empty() && absorption.iter().all(|&own| own == 0.0);

        let anchor = form.mesh.triangles[0][0];
        let is_loose = held.is_empty() && absorption.iter().sum::<f64>() < form.a[0];
        let spring = is_loose.then_some((anchor, anchor, form.a[0]));
        let more: Vec<_> = robin.iter().copied().chain(spring).collect();
        let factor =
            Factor::new(&form, |cell| form.matrix(cell), &more, &held).ok_or_else(|| {
                let message = "the equations are singular to rounding, since a varies by too many \
                           orders of magnitude; narrow its range";
                Error::new(ErrorKind::Domain, message)
            })?;
        let pulled = spring.map(|(_, _, stiffness)| {
            let mut pull = vec![0.0; form.nodes()];
            pull[anchor as usize] = stiffness;
            factor.solved(pull)
        });
        Ok(Self { form, exchanges, robin, held, absorption, floats, factor, pulled })
    }

    /// The whole matrix, with `h`, times a field.
    pub fn forces(&self, nodal: &[f64]) -> Vec<f64> {
        let mut forces = self.form.apply(nodal);
        self.robin
            .iter()
            .for_each(|&(i, j, entry)| forces[i as usize] += entry * nodal[j as usize]);
        forces
    }

    /// The solution that is zero where `u` is given, for these `gains` at the nodes. Where `u`
    /// floats, the mean is taken out of the source, and out of the solution.
    pub fn solve(&self, mut gains: Vec<f64>) -> Vec<f64> {
        let Some(pulled) = &self.pulled else { return self.factor.solved(gains) };
        let (integrals, total) = (&self.form.integrals, gains.iter().sum::<f64>());
        let area: f64 = integrals.iter().sum();
        if self.floats {
            add_times(&mut gains, -total / area, integrals);
        }
        let mut u = self.factor.solved(gains);
        if self.floats {
            let mean = dot(integrals, &u) / area;
            u.iter_mut().for_each(|value| *value -= mean);
        } else {
            // The pull that undoes the spring is the one that makes the whole domain balance.
            let pull = (total - dot(&self.absorption, &u)) / dot(&self.absorption, pulled);
            add_times(&mut u, pull, pulled);
        }
        u
    }

    /// The same, for a solution that has the `given` values at the held nodes. They are zero elsewhere.
    pub fn solve_given(&self, mut gains: Vec<f64>, given: &[f64]) -> Vec<f64> {
        add_times(&mut gains, -1.0, &self.forces(given));
        let mut u = self.solve(gains);
        add(&mut u, given);
        u
    }
}
