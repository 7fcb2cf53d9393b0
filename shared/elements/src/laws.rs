//! A conductivity and fluxes that hold `u`. The form has `a` frozen at one value of `u`, and no such flux, so
//! what they add to that is a load that depends on `u`.

use gfnet_base::place;
use gfnet_formula::Formula;
use gfnet_geometry::C;
use gfnet_problem::conduct;

use crate::conditions::Posed;
use crate::data::UNKNOWN;
use crate::dense::{add_times, combine, dot};
use crate::flow::{add_products, in_frame, in_reference, slopes_along};
use crate::form::Form;
use crate::loads::Loads;
use crate::mass::{Exchanges, Mass, gathered, on_sides};
use crate::media::{self, Tensor};
use crate::reference::{lagrange, tables};
use crate::size::{peak, range};

/// A slope is a difference over this fraction of the range of `u`.
const STEP: f64 = 1e-6;

pub struct Laws {
    a_holds_u: bool,
    /// For each segment, the flux that leaves if that is not linear.
    outflows: Vec<Option<Formula>>,
}

/// A point at which a term that holds `u` has no value that will do.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub what: &'static str,
    pub at: [f64; 2],
}

impl Fault {
    pub fn of_source(at: [f64; 2]) -> Self {
        Self { what: "f is not finite", at }
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} at {}", self.what, place(self.at))
    }
}

fn less(a: Tensor, b: Tensor) -> Tensor {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn step_for(u: &[f64]) -> f64 {
    // A temperature in kelvin may vary little, and a law may bend within that little.
    let [low, high] = range(u.iter().copied());
    STEP * Some((high - low).max(1e-3 * peak([low, high])))
        .filter(|&size| size > f64::MIN_POSITIVE)
        .unwrap_or(1.0)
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
        let side = self.mesh.segments[segment].side;
        let at = |&s: &f64| {
            self.space
                .side(side)
                .zip(lagrange::along_a_side(self.degree, s))
                .map(|(node, weight)| weight * nodal[node])
                .sum()
        };
        self.rule.duffy.gauss.nodes.iter().map(at).collect()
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
            let (fluxes, volumes) =
                (Vec::from_iter(nodes.clone().zip(slopes).map(flux)), &rule.volumes[nodes]);
            combine(
                local,
                by_u,
                &Vec::from_iter(fluxes.iter().zip(volumes).map(|(flux, volume)| -volume * flux.re)),
            );
            combine(
                local,
                by_v,
                &Vec::from_iter(fluxes.iter().zip(volumes).map(|(flux, volume)| -volume * flux.im)),
            );
            if let Some(upwind) =
                form.flow.as_ref().and_then(|flow| flow.upwind(rule, form.degree, cell))
            {
                let divergence = rule.divergence(cell, |k| fluxes[k]);
                combine(
                    local,
                    &upwind,
                    &Vec::from_iter(
                        divergence.iter().zip(volumes).map(|(sum, volume)| sum * volume),
                    ),
                );
            }
        }))
    }

    /// Adds to some `loads` what the laws make of a field.
    pub fn add_to(&self, loads: &mut Loads, form: &Form, u: &[f64]) -> Result<(), Fault> {
        if self.a_holds_u {
            loads.conducted = Self::conducted(form, u)?;
        }
        for (k, law) in
            self.outflows.iter().enumerate().filter_map(|(k, law)| Some((k, law.as_ref()?)))
        {
            let points = &form.rule.boundary_points[form.rule.of_segment(k)];
            let fluxes = law.values_with(points, UNKNOWN, &form.on_boundary(u, k));
            if let Some(bad) = fluxes.iter().position(|flux| !flux.is_finite()) {
                return Err(Fault { what: "the flux is not finite", at: points[bad] });
            }
            let matrix = form.on_segment(k, &fluxes);
            let nodes = form.space.side(form.mesh.segments[k].side).zip(&mut loads.inflows[k]);
            for ((node, inflow), row) in nodes.zip(matrix.chunks(form.degree + 1)) {
                let outflow: f64 = row.iter().sum();
                (loads.inflow[node], *inflow) = (loads.inflow[node] - outflow, *inflow - outflow);
            }
        }
        Ok(())
    }

    /// For each segment with a law, the matrix of the slope of its flux.
    fn exchanges(&self, form: &Form, u: &[f64]) -> Exchanges {
        let step = step_for(u);
        let of_segment = |(k, law): (usize, &Option<Formula>)| {
            let (law, u, points) = (
                law.as_ref()?,
                form.on_boundary(u, k),
                &form.rule.boundary_points[form.rule.of_segment(k)],
            );
            let [below, at, above] = [-step, 0.0, step].map(|by| {
                law.values_with(points, UNKNOWN, &Vec::from_iter(u.iter().map(|u| u + by)))
            });
            let slope = |k: usize| {
                let rises = [(above[k] - below[k]) / 2.0, above[k] - at[k], at[k] - below[k]];
                rises.into_iter().find(|rise| rise.is_finite()).unwrap_or(0.0) / step
            };
            Some(form.on_segment(k, &Vec::from_iter((0..u.len()).map(slope))))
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
