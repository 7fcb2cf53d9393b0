//! Modes, heat or a wave, solved: its field, its value at the probe, and what else there is to tell.

use gfnet_base::{Warning, WarningKind};
use gfnet_scene::Point;
use gfnet_scene::engine::Engine;
use gfnet_scene::number::significant;
use gfnet_scene::protocol::{Findings, Job, Reading, Total};
use gfnet_scene::quantity::Quantity;
use gfnet_solve::field::Lattice;
use gfnet_solve::solver::{Evolved, Modes};

/// The moments in the probe's history.
const HISTORY: u32 = 400;
/// A smaller error shows in no picture, and stands beside the probe's value in any case.
const VISIBLE: f64 = 0.02;

pub enum Solved {
    Modes(Modes),
    /// With its range of colours.
    Timed(Box<Evolved>, [f64; 2]),
}

/// The job's mode; or `G` for a source at the probe, as the sum up to that mode.
fn of_modes(modes: &Modes, job: &Job) -> Vec<f64> {
    if job.show == Quantity::Solution {
        return modes.shapes[job.mode - 1].clone();
    }
    let mut sums = vec![0.0; modes.shapes[0].len()];
    let terms = modes.shapes.iter().zip(modes.values(&[job.probe])).zip(&modes.eigenvalues);
    for ((shape, there), eigenvalue) in terms.take(job.mode).filter(|term| *term.1 > 0.0) {
        sums.iter_mut().zip(shape).for_each(|(sum, own)| *sum += own * there[0] / eigenvalue);
    }
    sums
}

fn peak(nodal: &[f64]) -> f64 {
    nodal.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

impl Solved {
    pub fn values(&self, job: &Job, lattice: &Lattice) -> Vec<f32> {
        match self {
            Self::Modes(modes) => lattice.values(&modes.space, &of_modes(modes, job)),
            Self::Timed(evolved, _) => evolved.evolution.drawn(lattice, job.clock.now),
        }
    }

    /// The ends of the colour bar, unless the field sets them.
    pub fn range(&self, job: &Job) -> Option<[f64; 2]> {
        let range = match self {
            Self::Modes(_) if job.show != Quantity::Solution => return None,
            Self::Modes(modes) => [-1.0, 1.0].map(|sign| sign * peak(&modes.shapes[job.mode - 1])),
            Self::Timed(_, range) => *range,
        };
        Some(range).filter(|[low, high]| high - low > 1e-3 * high.max(-low))
    }

    /// What the colours measure.
    pub fn symbol(&self, job: &Job) -> String {
        match (self, job.show, job.mode) {
            (Self::Timed(..), ..) => format!("u at t = {}", significant(job.clock.now, 3)),
            (_, Quantity::Solution, mode) => format!("mode {mode}"),
            (.., 1) => "G from 1 mode".into(),
            (.., count) => format!("G from {count} modes"),
        }
    }

    /// For a probe in the domain.
    pub fn reading(&self, job: &Job) -> Reading {
        let (u, error, scale) = match self {
            Self::Modes(modes) => {
                let nodal = of_modes(modes, job);
                let counted =
                    if job.show == Quantity::Solution { job.mode - 1 } else { 0 }..job.mode;
                let share = modes.shape_errors[counted].iter().sum::<f64>();
                (
                    modes.space.nearest_value(&nodal, job.probe),
                    share * peak(&nodal) / 2.0,
                    peak(&nodal),
                )
            }
            Self::Timed(evolved, [low, high]) => {
                let u = evolved.evolution.history(job.probe, &[job.clock.now])[0];
                let error = match job.clock.now == job.clock.end {
                    _ if evolved.evolution.is_given(job.probe) => 0.0,
                    true => evolved.answer.error,
                    false => evolved.series_error,
                };
                (u, error, high.max(-low))
            }
        };
        Reading {
            is_whole: true,
            parts: Some([u, 0.0]),
            exact: None,
            error,
            scale,
            engine: Engine::Elements,
        }
    }

    pub fn findings(&self, probe: Option<Point>) -> Findings {
        let evolved = match self {
            Self::Timed(evolved, _) => evolved,
            Self::Modes(modes) => {
                let both = modes.eigenvalues.iter().zip(&modes.errors);
                let eigenvalues = both.map(|(&value, &error)| Total { value, error }).collect();
                return Findings { eigenvalues, ..Findings::default() };
            }
        };
        let (evolution, end) = (&evolved.evolution, evolved.evolution.end());
        let times: Vec<_> =
            (0..=HISTORY).map(|k| end * f64::from(k) / f64::from(HISTORY)).collect();
        let history = probe.into_iter().flat_map(|probe| evolution.history(probe, &times));
        let tones = probe.map(|probe| evolution.tones(probe)).unwrap_or_default();
        let totals = |(first, last): (f64, f64)| {
            [first, last].map(|value| Total { value, error: evolved.field_error * first.max(last) })
        };
        Findings {
            eigenvalues: Vec::new(),
            history: times.iter().zip(history).map(|(&time, u)| [time, u]).collect(),
            tones,
            energy: evolution.energy(0.0).zip(evolution.energy(end)).map(totals),
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        let (warnings, error) = match self {
            Self::Modes(modes) => (&modes.warnings, modes.relative_error),
            Self::Timed(evolved, _) => (&evolved.answer.warnings, evolved.field_error),
        };
        warnings.iter().filter(move |own| match own.kind() {
            WarningKind::ToleranceMissed | WarningKind::RoughData => error > VISIBLE,
            kind => kind != WarningKind::DataIgnored,
        })
    }
}
