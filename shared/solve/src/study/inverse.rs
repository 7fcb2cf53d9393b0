//! `K`, the map from a source to `u` under conditions of any kind, for use many times over.

use std::cell::OnceCell;
use std::sync::Arc;

use gfnet_base::Error;
use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::add;
use gfnet_elements::{Care, Factor, Form, Loads, Samples, System};
use gfnet_problem::Problem;

use crate::refine::Plan;

/// About the fraction of a solve's result that is rounding.
pub(crate) const NOISE: f64 = 1e-11;
/// Data is integrated as for answers to this tolerance.
const DATA_TOLERANCE: f64 = 1e-5;

/// Where `u` floats, it takes the mean out of a source, and gives the `u` whose mean is zero.
pub(crate) struct Inverse<'a> {
    pub problem: &'a Problem,
    pub form: Arc<Form>,
    pub system: Arc<System>,
    mass_factor: OnceCell<Option<Factor>>,
}

impl<'a> Inverse<'a> {
    /// Only the kinds of the conditions that are `posed` count, and their `h`.
    pub fn new(problem: &'a Problem, plan: &Plan, posed: &Posed) -> Result<Self, Error> {
        Self::on(problem, Arc::new(Form::new(problem, plan.mesh.clone(), plan.degree)?), posed)
    }

    pub fn on(problem: &'a Problem, form: Arc<Form>, posed: &Posed) -> Result<Self, Error> {
        let system = Arc::new(System::new(problem.domain(), form.clone(), Some(posed))?);
        Ok(Self { problem, form, system, mass_factor: OnceCell::new() })
    }

    /// The loads of some data under the same kinds of condition, and the samples that they come from.
    pub fn loads(&self, posed: &Posed) -> Result<(Loads, Samples), Error> {
        let care = Care::Thorough(DATA_TOLERANCE);
        let samples =
            Samples::new(self.problem.domain(), &self.form.rule, (posed, self.form.a[0]), care)?;
        Ok((Loads::new(&self.system, &samples, posed), samples))
    }

    /// About how many numbers one use of it reads.
    pub fn cost(&self) -> f64 {
        self.system.factor.entries() as f64
    }

    /// For a source that is a field, and conditions with no data.
    pub fn of_field(&self, nodal: &[f64]) -> Vec<f64> {
        self.system.solve(self.form.mass().apply(nodal))
    }

    /// For a source with these samples, and perhaps an inflow `∮ q ψ`.
    pub fn of_samples(&self, samples: &[f64], inflow: &[f64]) -> Vec<f64> {
        let mut gains = self.form.mass().test(samples);
        add(&mut gains, inflow);
        self.system.solve(gains)
    }

    /// The part of `u` from some loads' sources and inflows, and that from their given values.
    pub fn of_loads(&self, loads: &Loads) -> [Vec<f64>; 2] {
        let mut given = loads.given.clone();
        self.system.held.iter().for_each(|&node| given[node] += loads.level);
        [self.system.solve(loads.gains()), self.system.solve_given(vec![0.0; given.len()], &given)]
    }

    /// The energy's product of a field with each node's polynomial.
    pub fn forces(&self, nodal: &[f64]) -> Vec<f64> {
        self.system.forces(nodal)
    }

    /// Makes a field zero where `u` is given.
    pub fn constrain(&self, nodal: &mut [f64]) {
        self.system.held.iter().for_each(|&node| nodal[node] = 0.0);
    }

    /// The constrained field that is nearest in l2 to a function, from its `∫ f ψ`.
    pub fn project(&self, functional: &[f64]) -> Vec<f64> {
        let factor =
            self.mass_factor.get_or_init(|| Factor::of_mass(&self.form, &self.system.held));
        factor
            .as_ref()
            .map_or_else(|| vec![0.0; functional.len()], |own| own.solved(functional.to_vec()))
    }
}
