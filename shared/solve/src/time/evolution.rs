//! Heat or a wave, solved: its values and pictures at any time.
//!
//! A mesh cannot hold all of the initial values. What it misses is added back, and fades at the rate of the
//! shortest waves that its cell resolves. So the first instants are right, with no ripples.

use std::sync::{Arc, OnceLock};

use gfnet_elements::data::{Piecewise, TIME};
use gfnet_elements::dense::dot;
use gfnet_elements::size::range;
use gfnet_elements::{Form, Lattice, Space, System};
use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Place};

use super::march::{FADED, Marched};
use super::radau::RADAU;
use super::step::{Step, field_at, step_at};
use super::timed::Transient;
use super::tones::Tones;

/// The wave number that a cell just misses, in its degree over its diameter.
const UNRESOLVED: f64 = 3.0;
/// The range of `u` is sought at so many times.
const LOOKS: usize = 40;
/// A wave's colours reach at most this many times its usual peak, or a first sharp pulse would leave all
/// that follows pale.
const OF_THE_USUAL: f64 = 1.5;

/// How what the mesh misses of the initial values fades.
pub(super) struct Fading {
    /// For each cell, the eigenvalue of the waves that it just misses.
    eigenvalues: Vec<f64>,
    is_wave: bool,
}

pub struct Evolution {
    /// With the shift that served its duals.
    system: System,
    shift: f64,
    /// The state at the start, and then the steps that were kept.
    history: Vec<Step>,
    fading: Fading,
    /// The initial values at the nodes, and their formula if they have one.
    initial: (Vec<f64>, Option<Formula>),
    /// The formulas of the given values, and the point sources.
    domain: Arc<Domain>,
    given: Piecewise<Option<Formula>>,
    sources: Vec<([f64; 2], Formula)>,
    /// Those that the maximum principle sets, or else infinite ones.
    bounds: [f64; 2],
    /// Smaller values are zero.
    least: f64,
    tones: OnceLock<Tones>,
}

impl Fading {
    pub fn new(form: &Form, is_wave: bool) -> Self {
        let (count, scale) = (form.rule.order().pow(2), form.mesh.frame.scale);
        let eigenvalue = |k: usize| {
            let wave_number = UNRESOLVED * form.degree as f64 / form.mesh.cells[k].diameter;
            (form.a[k * count] * wave_number.powi(2) + form.r[k * count].max(0.0))
                / (form.c[k * count] * scale * scale)
        };
        Self { eigenvalues: (0..form.mesh.cells.len()).map(eigenvalue).collect(), is_wave }
    }

    /// The decay of those waves in a cell, or half the square of their phase.
    pub fn age(&self, cell: usize, time: f64) -> f64 {
        self.eigenvalues[cell] * if self.is_wave { time * time / 2.0 } else { time }
    }

    /// Adds to a field what is left at some time of a `remainder`.
    pub fn add_left(&self, space: &Space, nodal: &mut [f64], remainder: &[f64], time: f64) {
        let mut left = vec![1.0f64; nodal.len()];
        for cell in 0..space.cells.len() {
            let fraction = (-self.age(cell, time)).exp();
            space
                .nodes_of(cell)
                .iter()
                .for_each(|&k| left[k as usize] = left[k as usize].min(fraction));
        }
        nodal.iter_mut().zip(remainder).zip(left).for_each(|((u, rest), left)| *u += left * rest);
    }
}

impl Evolution {
    pub(super) fn new(
        transient: &Transient,
        marched: Marched,
        (system, shift): (System, f64),
        domain: Arc<Domain>,
    ) -> Self {
        let (Transient { timed, posed, .. }, form) = (transient, &system.form);
        let mut given = Piecewise::new(&domain, None);
        for (stretch, datum) in posed.data.g.along(&domain) {
            given.on(stretch).fill(datum.formula().cloned());
        }
        posed.h.iter().filter(|law| law.1.is_some()).for_each(|law| given.on(law.0).fill(None));
        let mut initial = timed.initial.values(form.space.nodes());
        let projected = initial.iter_mut().zip(marched.fine.history[0].end());
        projected.filter(|pair| !pair.0.is_finite()).for_each(|(u, projected)| *u = *projected);
        Self {
            fading: Fading::new(form, transient.is_wave()),
            initial: (initial, timed.initial.formula().cloned()),
            bounds: transient.bounds(&form.mesh).unwrap_or([f64::MIN, f64::MAX]),
            least: FADED * marched.largest,
            sources: timed.sources.clone(),
            history: marched.fine.history,
            system,
            shift,
            domain,
            given,
            tones: OnceLock::new(),
        }
    }

    pub fn space(&self) -> &Arc<Space> {
        &self.system.form.space
    }

    pub fn end(&self) -> f64 {
        self.history[self.history.len() - 1].span[1]
    }

    fn bounded(&self, u: f64) -> f64 {
        if u.abs() < self.least { 0.0 } else { u }.max(self.bounds[0]).min(self.bounds[1])
    }

    /// `u` at the nodes.
    pub fn at(&self, time: f64) -> Vec<f64> {
        let remainder = self.initial.0.iter().zip(self.history[0].end()).map(|(u, held)| u - held);
        let mut nodal = field_at(&self.history, time);
        self.fading.add_left(self.space(), &mut nodal, &Vec::from_iter(remainder), time);
        nodal
    }

    /// The formula of `u` at a point, if it is given there.
    fn given_at(&self, point: [f64; 2]) -> Option<&Formula> {
        let station = || self.domain.station(self.domain.frame().inward(point));
        (self.domain.locate(point) == Place::Boundary).then(|| self.given.at(station()).as_ref())?
    }

    /// Whether `u` at a point is no more than was said of it.
    pub fn is_given(&self, point: [f64; 2]) -> bool {
        self.given_at(point).is_some()
    }

    /// `u` at one point of the domain for each of some times. It is infinite at a point source.
    pub fn history(&self, point: [f64; 2], times: &[f64]) -> Vec<f64> {
        let (cell, weights) =
            (self.space().place(point).0, Vec::from_iter(self.space().weights_at(point)));
        let there =
            |nodal: &[f64]| weights.iter().map(|&(node, weight)| weight * nodal[node]).sum::<f64>();
        let typed = self.initial.1.as_ref().map(|u| u.value(point)).filter(|u| u.is_finite());
        let remainder =
            typed.unwrap_or_else(|| there(&self.initial.0)) - there(self.history[0].end());
        let (given, source) =
            (self.given_at(point), self.sources.iter().find(|source| source.0 == point));
        let at = |&time: &f64| {
            let now = |formula: &Formula| formula.values_with(&[point], TIME, &[time])[0];
            let Step { span: [from, to], values, .. } = step_at(&self.history, time);
            let stages = Vec::from_iter(values.iter().map(|stage| there(stage)));
            let held = dot(&RADAU.dense((time - from) / (to - from), 0), &stages);
            let infinite =
                source.map(|source| f64::INFINITY * now(&source.1) * time).filter(|u| !u.is_nan());
            let known = given.map(now).filter(|g| g.is_finite()).or(infinite);
            known.unwrap_or(self.bounded(held + remainder * (-self.fading.age(cell, time)).exp()))
        };
        times.iter().map(at).collect()
    }

    /// `u` at some points for each of some times, and `None` outside the domain.
    pub fn series(&self, points: &[[f64; 2]], times: &[f64]) -> Vec<Vec<Option<f64>>> {
        let history = |&point| {
            (self.domain.locate(point) != Place::Outside).then(|| self.history(point, times))
        };
        let columns = Vec::from_iter(points.iter().map(history));
        (0..times.len())
            .map(|k| columns.iter().map(|column| Some(column.as_ref()?[k])).collect())
            .collect()
    }

    /// That of a wave: `½ ∫ c u_t² + a |∇u|² + r u²`, and `½ ∮ h u²`.
    pub fn energy(&self, time: f64) -> Option<f64> {
        let (first, step) = (self.history[0].velocity.as_ref()?, step_at(&self.history, time));
        let velocity = if time == 0.0 { first.clone() } else { step.at(time, 1) };
        let kinetic = dot(&velocity, &self.system.form.mass().apply(&velocity));
        Some((kinetic + self.system.energy(&step.at(time, 0))) / 2.0)
    }

    /// The angular frequencies of a wave, each with the amplitude of its velocity at a point.
    pub fn tones(&self, point: [f64; 2]) -> Vec<[f64; 2]> {
        let tones = self.tones.get_or_init(|| Tones::new(&self.system, self.shift, &self.history));
        tones.at(self.space(), point)
    }

    /// `u` at the points of a lattice of its space.
    pub fn drawn(&self, lattice: &Lattice, time: f64) -> Vec<f32> {
        let values = lattice.values(self.space(), &self.at(time));
        values.into_iter().map(|u| self.bounded(u.into()) as f32).collect()
    }

    /// One range of colours for all of the time.
    pub fn range(&self) -> [f64; 2] {
        let lattice = self.space().lattice(0.02);
        let look = |k: usize| self.drawn(&lattice, self.end() * k as f64 / LOOKS as f64);
        let mut ranges =
            Vec::from_iter((0..=LOOKS).map(|k| range(look(k).into_iter().map(f64::from))));
        let peak = |[low, high]: [f64; 2]| high.max(-low);
        ranges.sort_by(|a, b| peak(*a).total_cmp(&peak(*b)));
        let ([low, high], most) =
            (range(ranges.concat()), OF_THE_USUAL * peak(ranges[3 * LOOKS / 4]));
        if self.fading.is_wave && most > 0.0 {
            [low.max(-most), high.min(most)]
        } else {
            [low, high]
        }
    }
}
