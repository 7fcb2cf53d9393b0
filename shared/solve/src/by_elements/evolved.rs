//! Heat or a wave, solved: its values and pictures at any time.

use std::sync::Arc;

use gfnet_formula::Formula;
use gfnet_geometry::{Domain, Place};

use crate::answer::Answer;
use crate::study::{Evolution, Motion, TIME};
use gfnet_elements::Lattice;
use gfnet_elements::conditions::Posed;
use gfnet_elements::data::Piecewise;

/// The range of `u` is sought at so many times.
const LOOKS: usize = 40;
/// A wave's colours reach at most this many times its usual peak, or a first sharp pulse would
/// leave all that follows pale.
const OF_THE_USUAL: f32 = 1.5;

pub struct Evolved {
    pub evolution: Evolution,
    /// The verdict on the watched points at the end, or on the whole domain if there are none.
    pub answer: Answer,
    /// Estimated errors at the times that were watched, relative to `u` over the domain: of the
    /// watched points, and of the whole domain in l2.
    pub series_error: f64,
    pub field_error: f64,
    /// That `u`, as a root mean square.
    pub size: f64,
    pub(super) given: Given,
}

/// The boundary values that are formulas.
pub(super) struct Given {
    domain: Arc<Domain>,
    formulas: Piecewise<Option<Formula>>,
}

impl Given {
    pub fn new(domain: &Arc<Domain>, posed: &Posed) -> Self {
        let mut formulas = Piecewise::new(domain, None);
        for (stretch, datum) in posed.data.g.along(domain) {
            formulas.on(stretch).fill(datum.formula().cloned());
        }
        for (stretch, _) in posed.h.iter().filter(|own| own.1.is_some()) {
            formulas.on(stretch).fill(None);
        }
        Self { domain: domain.clone(), formulas }
    }

    fn at(&self, point: [f64; 2]) -> Option<&Formula> {
        let domain = &self.domain;
        let is_on = domain.locate(point) == Place::Boundary;
        is_on.then(|| self.formulas.at(domain.station(domain.frame().inward(point))).as_ref())?
    }

    pub fn holds(&self, point: [f64; 2]) -> bool {
        self.at(point).is_some()
    }

    pub fn series(
        &self,
        evolution: &Evolution,
        points: &[[f64; 2]],
        times: &[f64],
    ) -> Vec<Vec<Option<f64>>> {
        let is_within = |&k: &usize| self.domain.locate(points[k]) != Place::Outside;
        let within: Vec<_> =
            (0..points.len()).filter(is_within).map(|k| (k, self.at(points[k]))).collect();
        let at = |(found, &time): (Vec<f64>, &f64)| {
            let mut values = vec![None; points.len()];
            for (&(k, given), found) in within.iter().zip(found) {
                let given = given.map(|g| g.values_with(&points[k..=k], TIME, &[time])[0]);
                values[k] = given.filter(|g| g.is_finite()).or(Some(found));
            }
            values
        };
        let points: Vec<_> = within.iter().map(|own| points[own.0]).collect();
        evolution.values(&points, times).into_iter().zip(times).map(at).collect()
    }
}

impl Evolved {
    /// Whether `u` at a point is no more than was said of it.
    pub fn is_given(&self, point: [f64; 2]) -> bool {
        self.given.holds(point)
    }

    /// `u` at some points for each of some times, and `None` outside the domain.
    pub fn series(&self, points: &[[f64; 2]], times: &[f64]) -> Vec<Vec<Option<f64>>> {
        self.given.series(&self.evolution, points, times)
    }

    /// `u` at the points of a lattice of its space.
    pub fn drawn(&self, lattice: &Lattice, time: f64) -> Vec<f32> {
        let [low, high] = self.evolution.bounds.map(|bound| bound as f32);
        let values = lattice.values(self.evolution.space(), &self.evolution.at(time));
        values.into_iter().map(|u| u.max(low).min(high)).collect()
    }

    /// One range of colours for all of the time.
    pub fn range(&self) -> [f32; 2] {
        let (lattice, end) = (self.evolution.space().lattice(0.02), self.evolution.end());
        let range = |k: usize| {
            let values = self.drawn(&lattice, end * k as f64 / LOOKS as f64).into_iter();
            values.fold([f32::MAX, f32::MIN], |[low, high], u| [low.min(u), high.max(u)])
        };
        let mut ranges: Vec<_> = (0..=LOOKS).map(range).collect();
        let peak = |[low, high]: [f32; 2]| high.max(-low);
        ranges.sort_by(|a, b| peak(*a).total_cmp(&peak(*b)));
        let [low, high] =
            ranges.iter().fold([f32::MAX, f32::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let most = OF_THE_USUAL * peak(ranges[3 * LOOKS / 4]);
        match self.evolution.motion {
            Motion::Wave if most > 0.0 => [low.max(-most), high.min(most)],
            _ => [low, high],
        }
    }
}
