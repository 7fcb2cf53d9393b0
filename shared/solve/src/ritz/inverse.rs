//! `K` under conditions of any kind: the map from a source to `u`, for use many times over.

use gfnet_base::Error;
use gfnet_formula::Formula;
use gfnet_green::model::Model;

use super::dense::{add, add_times, dot};
use super::extension::Ritz;
use super::loads::Loads;
use super::system::System;
use crate::executor::Executor;
use crate::field::Expansion;

/// Conjugate gradients need about a hundred steps for a mass matrix of the highest degree.
const MOST_STEPS: usize = 600;
/// The products with a kernel that sweeps multiply one by, and that a trace does.
const SWEEPS: f64 = 4.0;
const TRACE: [f64; 2] = [2.0, 4.0];

/// Where `u` floats, it takes the mean out of a source, and gives the `u` whose mean is zero.
pub(crate) struct Inverse<'a> {
    pub ritz: &'a Ritz,
    model: &'a Model,
    /// They say where `u` is given, and what `h` is.
    pub loads: &'a Loads,
    system: Option<System<'a>>,
    corrected: bool,
    /// The nodes where `u` is given.
    pub held: Vec<usize>,
    /// The Dirichlet `K 1`, if `u` floats.
    level: Option<Vec<f64>>,
}

impl<'a> Inverse<'a> {
    /// The kernel must be built.
    pub async fn new<E: Executor>(
        executor: &E,
        (ritz, model): (&'a Ritz, &'a Model),
        loads: &'a Loads,
        corrected: bool,
    ) -> Result<Result<Self, Error>, E::Stop> {
        let mut is_held = vec![true; ritz.nodes()];
        loads.free.iter().for_each(|&node| is_held[node] = false);
        let held = ritz.trace_nodes().filter(|&node| is_held[node]).collect();
        let level = loads.floats.then(|| ritz.response(model, &Formula::constant(1.0)));
        let system = System::new(executor, (ritz, model), loads).await?;
        Ok(system.map(|system| Self { ritz, model, loads, system, corrected, held, level }))
    }

    /// About how many numbers one use of it reads.
    pub fn cost(&self) -> f64 {
        let swept = self.corrected && self.ritz.kernel.is_corrected();
        let trace = if self.system.is_some() { TRACE[usize::from(swept)] } else { 1.0 };
        self.ritz.entries * trace * if swept { SWEEPS } else { 1.0 }
    }

    /// About the share of its result that is noise.
    pub fn noise(&self) -> f64 {
        self.ritz.kernel.left_out()
    }

    /// For a source that is a field, and conditions with no data.
    pub fn of_field(&self, nodal: &[f64]) -> Vec<f64> {
        self.solve(&self.ritz.kernel.as_source(nodal), self.ritz.mass().apply(nodal), None)
    }

    /// For a source with these samples, and perhaps an inflow `∮ q ψ`.
    pub fn of_samples(&self, samples: &[f64], inflow: &[f64]) -> Vec<f64> {
        let mut gains = self.ritz.mass().test(samples);
        add(&mut gains, inflow);
        self.solve(&self.ritz.kernel.sampled_source(samples), gains, None)
    }

    /// For the source alone of its own loads.
    pub fn of_source(&self) -> Vec<f64> {
        self.solve(&self.loads.projection.data[0], self.loads.source.clone(), None)
    }

    /// For some loads whose conditions are of the same kinds: the part of their sources and inflows,
    /// and that of their given values.
    pub fn of_loads(&self, loads: &Loads) -> [Vec<f64>; 2] {
        let given =
            self.solve(&Expansion::default(), vec![0.0; loads.given.len()], Some(&loads.given));
        [self.solve(&loads.projection.data[0], loads.gains(), None), given]
    }

    fn solve(&self, f: &Expansion, mut gains: Vec<f64>, given: Option<&[f64]>) -> Vec<f64> {
        let (ritz, mass) = (self.ritz, &self.ritz.form.mass);
        let mut u = ritz.source_part(f, self.corrected).0;
        if let Some(given) = given {
            add(&mut u, &ritz.extend(self.model, given, self.corrected).0);
        }
        if let Some(level) = &self.level {
            let excess = gains.iter().sum::<f64>();
            add_times(&mut u, -excess / ritz.mass().area, level);
            add_times(&mut gains, -excess / mass.iter().sum::<f64>(), mass);
        }
        if let Some(system) = &self.system {
            system.complete(&mut u, &gains, self.corrected);
        }
        if self.level.is_some() {
            let mean = ritz.mass().mean(&u);
            u.iter_mut().for_each(|value| *value -= mean);
        }
        self.held.iter().for_each(|&node| u[node] = given.map_or(0.0, |given| given[node]));
        ritz.form.conform(&mut u);
        u
    }

    /// The energy's product of a field with each node's polynomial.
    pub fn forces(&self, nodal: &[f64]) -> Vec<f64> {
        self.loads.forces(self.ritz, nodal)
    }

    /// Makes a field continuous, and zero where `u` is given.
    pub fn constrain(&self, nodal: &mut [f64]) {
        self.held.iter().for_each(|&node| nodal[node] = 0.0);
        self.ritz.form.conform(nodal);
    }

    /// The constrained field that is nearest in l2 to a function, from its `∫ f ψ`, to this `share`.
    pub fn project(&self, functional: &[f64], share: f64) -> Vec<f64> {
        let (mass, diagonal) = (self.ritz.mass(), self.ritz.mass().diagonal());
        let released = |mut functional: Vec<f64>| {
            self.ritz.form.release(&mut functional);
            self.held.iter().for_each(|&node| functional[node] = 0.0);
            functional
        };
        let peak = functional.iter().fold(f64::MIN_POSITIVE, |peak, f| f.abs().max(peak));
        let mut residual = released(functional.iter().map(|f| f / peak).collect());
        let (mut found, mut direction) = (vec![0.0; residual.len()], vec![0.0; residual.len()]);
        let (mut first, mut last) = (None, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let mut step: Vec<_> = residual.iter().zip(&diagonal).map(|(r, d)| r / d).collect();
            let square = dot(&step, &residual);
            if square <= share * share * *first.get_or_insert(square) {
                break;
            }
            self.constrain(&mut step);
            add_times(&mut step, square / last, &direction);
            let product = released(mass.apply(&step));
            let length = square / dot(&step, &product);
            add_times(&mut found, length * peak, &step);
            add_times(&mut residual, -length, &product);
            (direction, last) = (step, square);
        }
        found
    }
}
