//! A conductivity and fluxes that hold `u`. The form has `a` frozen at one value of `u`, and no such flux, so
//! what they add to that is a load that depends on `u`.

use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_problem::conduct;

use crate::cell::{in_frame, in_reference};
use crate::conditions::Posed;
use crate::data::UNKNOWN;
use crate::dense::{add_times, combine, dot};
use crate::flow::{add_products, slopes_along};
use crate::form::Form;
use crate::loads::Loads;
use crate::mass::{Exchanges, Mass, gathered, on_sides};
use crate::media::{self, Tensor};
use crate::operator::present;
use crate::reaction::{Fault, Reaction, slopes_in_u, step_for};
use crate::reference::{lagrange, tables};

pub struct Laws {
    a_holds_u: bool,
    /// For each segment, the flux that leaves if that is not linear.
    outflows: Vec<Option<Formula>>,
}

fn less(a: Tensor, b: Tensor) -> Tensor {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

impl Form {
    /// The gradient of a field in the frame, at the nodes of the rule on one cell.
    fn gradients(&self, nodal: &[f64], cell: usize) -> Vec<C> {
        let [by_u, by_v] = &tables::basis(self.degree, self.rule.order()).slopes;
        let mut local = Vec::from_iter(self.space.local(nodal, cell));
        let level = local[0];
        local.iter_mut().for_each(|value| *value -= level);
        let rows =
            by_u.chunks(local.len()).zip(by_v.chunks(local.len())).zip(self.rule.of_cell(cell));
        rows.map(|((by_u, by_v), node)| {
            in_frame(self.rule.axes(node), C::new(dot(by_u, &local), dot(by_v, &local)))
        })
        .collect()
    }

    /// What an `a` that holds `u` adds to the energy of a field, beyond the frozen one.
    pub(crate) fn further_energy(&self, constant: f64, nodal: &[f64]) -> f64 {
        if !self.media.iter().any(|medium| medium.a.is_nonlinear()) {
            return 0.0;
        }
        let samples = Vec::from_iter(self.samples(nodal).iter().map(|u| u + constant));
        let tensors = media::tensors(&self.rule, &self.media, &samples);
        let slopes = (0..self.mesh.cells.len()).flat_map(|cell| self.gradients(nodal, cell));
        let density = |(k, slope): (usize, C)| {
            self.rule.volumes[k]
                * gfnet_geometry::dot(slope, conduct(less(tensors[k], self.tensors[k]), slope))
        };
        slopes.enumerate().map(density).sum()
    }

    /// A field at the nodes of the rule on one segment.
    pub(crate) fn on_boundary(&self, nodal: &[f64], segment: usize) -> Vec<f64> {
        let at = |&s: &f64| {
            let terms = self.nodes_on(segment).zip(lagrange::along_a_side(self.degree, s));
            terms.map(|(node, weight)| weight * nodal[node]).sum()
        };
        self.rule.duffy.gauss.nodes.iter().map(at).collect()
    }
}

impl Loads {
    /// These loads, with a field `u` in the terms that hold it.
    pub fn for_field(
        &self,
        form: &Form,
        reaction: Option<&Reaction>,
        laws: Option<&Laws>,
        u: &[f64],
    ) -> Result<Self, Fault> {
        let mut loads = self.clone();
        if let Some(reaction) = reaction {
            let source = reaction.values(&form.samples(u))?;
            add_times(&mut loads.source, 1.0, &form.load(&form.rule, &source));
        }
        laws.map_or(Ok(()), |laws| laws.add_to(&mut loads, form, u))?;
        Ok(loads)
    }
}

impl Laws {
    /// `None` if they are all linear.
    pub fn new(form: &Form, posed: &Posed) -> Option<Self> {
        let outflows =
            form.mesh.segments.iter().map(|segment| posed.outflow.at(segment.station).clone());
        posed
            .has_nonlinear_laws()
            .then(|| Self { a_holds_u: posed.a_holds_u, outflows: outflows.collect() })
    }

    fn conducted(form: &Form, u: &[f64]) -> Result<Vec<f64>, Fault> {
        let (rule, samples) = (&form.rule, form.samples(u));
        let tensors = media::tensors(rule, &form.media, &samples);
        // A law may fall to zero, as that of a porous medium does ahead of its front.
        if let Some(k) = tensors.iter().position(|&a| a != [0.0; 3] && media::mean(a).is_nan()) {
            return Err(Fault { what: "a is negative or not finite", at: rule.points[k] });
        }
        let [by_u, by_v] = &tables::basis(form.degree, rule.order()).slopes;
        Ok(gathered(&form.space, |cell, local| {
            let (nodes, slopes) = (rule.of_cell(cell), form.gradients(u, cell));
            let flux = |(k, slope): (usize, C)| {
                in_reference(rule.axes(k), conduct(less(tensors[k], form.tensors[k]), slope))
            };
            let fluxes = Vec::from_iter(nodes.clone().zip(slopes).map(flux));
            let mut integrate = |tests: &[f64], sample: &dyn Fn(usize) -> f64| {
                let volumes = rule.volumes[nodes.clone()].iter().enumerate();
                combine(
                    local,
                    tests,
                    &Vec::from_iter(volumes.map(|(k, volume)| volume * sample(k))),
                );
            };
            integrate(by_u, &|k| -fluxes[k].re);
            integrate(by_v, &|k| -fluxes[k].im);
            if let Some(upwind) =
                form.flow.as_ref().and_then(|flow| flow.upwind(rule, form.degree, cell))
            {
                let divergence = rule.divergence(cell, |k| fluxes[k]);
                integrate(&upwind, &|k| divergence[k]);
            }
        }))
    }

    /// Adds to some `loads` what the laws make of a field.
    fn add_to(&self, loads: &mut Loads, form: &Form, u: &[f64]) -> Result<(), Fault> {
        if self.a_holds_u {
            loads.conducted = Self::conducted(form, u)?;
        }
        for (k, law) in present(&self.outflows) {
            let points = &form.rule.boundary_points[form.rule.of_segment(k)];
            let fluxes = law.values_with(points, UNKNOWN, &form.on_boundary(u, k));
            if let Some(bad) = fluxes.iter().position(|flux| !flux.is_finite()) {
                return Err(Fault { what: "the flux is not finite", at: points[bad] });
            }
            let matrix = form.on_segment(k, &fluxes);
            loads.let_out_of(form, k, matrix.chunks(form.degree + 1).map(|row| row.iter().sum()));
        }
        Ok(())
    }

    /// For each segment with a law, the matrix of the slope of its flux.
    fn exchanges(&self, form: &Form, u: &[f64]) -> Exchanges {
        let step = step_for(u);
        let of_segment = |(k, law): (usize, &Option<Formula>)| {
            let points = &form.rule.boundary_points[form.rule.of_segment(k)];
            let slopes = slopes_in_u(law.as_ref()?, points, &form.on_boundary(u, k), step);
            Some(form.on_segment(k, &slopes))
        };
        self.outflows.iter().enumerate().map(of_segment).collect()
    }

    /// The derivative of what they add, with the sign of a sink. It leaves out the upwinding, which only
    /// slows Newton's method a little.
    pub fn jacobian(&self, form: &Form, u: &[f64]) -> Mass {
        let (rule, n, exchanges) =
            (&form.rule, lagrange::count(form.degree), self.exchanges(form, u));
        let mut matrices = vec![0.0; form.mesh.cells.len() * n * n];
        for (cell, matrix) in matrices.chunks_mut(n * n).enumerate() {
            on_sides((&form.mesh, form.degree), &exchanges, cell, |k, h| matrix[k] += h);
        }
        if self.a_holds_u {
            let (samples, step, table) =
                (form.samples(u), step_for(u), tables::basis(form.degree, rule.order()));
            let [at, above] = [0.0, step].map(|by| {
                media::tensors(rule, &form.media, &Vec::from_iter(samples.iter().map(|u| u + by)))
            });
            let finite =
                |tensor: Tensor| tensor.map(|entry| if entry.is_finite() { entry } else { 0.0 });
            for (cell, matrix) in matrices.chunks_mut(n * n).enumerate() {
                let (nodes, slopes) = (rule.of_cell(cell), form.gradients(u, cell));
                let axes = Vec::from_iter(nodes.clone().map(|k| rule.axes(k)));
                let along = |flux: &dyn Fn(usize, usize) -> C| {
                    let ways = nodes
                        .clone()
                        .zip(&axes)
                        .enumerate()
                        .map(|(k, (node, &axes))| in_reference(axes, flux(k, node)));
                    slopes_along(form.degree, rule.order(), &Vec::from_iter(ways))
                };
                let volumes = &rule.volumes[nodes.clone()];
                for (unit, trial) in [C::ONE, C::I].into_iter().zip(&table.slopes) {
                    let test = along(&|k, node| {
                        conduct(finite(less(at[node], form.tensors[node])), in_frame(axes[k], unit))
                    });
                    add_products(matrix, [trial, &test], volumes);
                }
                let test = along(&|k, node| {
                    conduct(finite(less(above[node], at[node])), slopes[k]) / step
                });
                add_products(matrix, [&table.values, &test], volumes);
            }
        }
        Mass::of_matrices(form.space.clone(), matrices, !self.a_holds_u)
    }

    /// All that they add to the gains at the nodes. `like` are any loads of this form.
    pub fn gains(&self, like: &Loads, form: &Form, u: &[f64]) -> Result<Vec<f64>, Fault> {
        let mut loads = Loads { inflow: vec![0.0; u.len()], ..like.clone() };
        self.add_to(&mut loads, form, u)?;
        add_times(&mut loads.inflow, 1.0, &loads.conducted);
        Ok(loads.inflow)
    }
}
