//! The points at which an answer's error is measured.

use gfnet_geometry::{C, Place};

use super::Solver;

/// More than this many add little to a root mean square.
const MOST: usize = 48;
/// At fewer, two wrong values could agree by chance.
const FEWEST: usize = 4;
/// How far a stand-in may lie from the point that it stands for, in the frame.
const STRAY: f64 = 0.15;
const SPREAD_POINTS: usize = 8;
/// Steps of the golden ratio fall in with no pattern of a mesh or a table.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// The points inside the domain, shared between the check points and the rest.
pub(super) struct CheckPoints {
    /// Those that were asked for come first, and then any stand-ins near them.
    pub points: Vec<[f64; 2]>,
    /// The index of each that was asked for.
    pub indices: Vec<usize>,
    /// The indices of the others.
    pub rest: Vec<usize>,
}

impl Solver {
    /// `places` are those of the `points`.
    pub(super) fn check_points(&self, points: &[[f64; 2]], places: &[Place]) -> CheckPoints {
        let (domain, frame) = (self.domain(), self.domain().frame());
        let inside: Vec<_> = (0..points.len()).filter(|&k| places[k] == Place::Inside).collect();
        let (mut indices, mut rest) = (Vec::new(), Vec::new());
        let golden = |k: usize| (k as f64 * GOLDEN).fract();
        for (k, &index) in inside.iter().enumerate() {
            let chosen = golden(k) * (inside.len() as f64) < MOST as f64;
            if chosen { &mut indices } else { &mut rest }.push(index);
        }
        let mut checks: Vec<_> = indices.iter().map(|&index| points[index]).collect();
        for (k, &index) in (indices.len()..FEWEST).zip(indices.iter().cycle()) {
            let z = frame.inward(points[index]);
            let step = (0.5 * domain.distance(z)).min(STRAY);
            checks.push(frame.outward(z + C::from_polar(step, std::f64::consts::TAU * golden(k))));
        }
        CheckPoints { points: checks, indices, rest }
    }

    /// A few points spread over the domain by area, which give the size of `u`.
    pub(super) fn spread_points(&self) -> Vec<[f64; 2]> {
        let (cells, frame) = (&self.integrator.grid.cells, self.domain().frame());
        let step = cells.iter().map(|cell| cell.area()).sum::<f64>() / SPREAD_POINTS as f64;
        let mut covered = step / 2.0;
        let chosen = cells.iter().filter(|cell| {
            covered += cell.area();
            let reached = covered >= step;
            covered %= step;
            reached
        });
        chosen.map(|cell| frame.outward(cell.centre())).collect()
    }
}
