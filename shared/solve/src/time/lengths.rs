//! The lengths of the steps between two switches of the data.
//!
//! Each is that time over a power of two, so that a few factors serve them all.

use super::radau::STAGES;

/// The time between two switches is halved at most so often.
const DEEPEST: u32 = 44;
/// `u` has blown up if it needs steps under this fraction of the time since the last switch.
const BLOWN_UP: f64 = 1e-9;

pub(super) struct Lengths {
    between: [f64; 2],
    /// How far the steps have come, in units of the shortest.
    ticks: u64,
    /// How often the whole time was halved for the next step.
    depth: u32,
    /// The steps taken at this length, and the number after which a longer one is tried in any case.
    /// Noise in the data may hide that it would do.
    taken: u32,
    patience: u32,
}

impl Lengths {
    /// The first step is no longer than `first`.
    pub fn new(between: [f64; 2], first: f64) -> Self {
        let halvings = (((between[1] - between[0]) / first).log2() - 1e-6).ceil();
        let depth = halvings.clamp(0.0, DEEPEST.into()) as u32;
        Self { between, ticks: 0, depth, taken: 0, patience: 2 }
    }

    fn ticks_ahead(&self) -> u64 {
        self.ticks + (1 << (DEEPEST - self.depth))
    }

    /// The step to try, or `None` at the end.
    pub fn span(&self) -> Option<[f64; 2]> {
        let [from, to] = self.between;
        let time = |ticks: u64| match ticks >> DEEPEST {
            0 => from + (to - from) * (ticks as f64 / (1u64 << DEEPEST) as f64),
            _ => to,
        };
        (self.ticks >> DEEPEST == 0).then(|| [self.ticks, self.ticks_ahead()].map(time))
    }

    pub fn is_shortest(&self, [from, to]: [f64; 2]) -> bool {
        self.depth == DEEPEST || to - from < (BLOWN_UP * (from - self.between[0])).max(1e-13 * from)
    }

    pub fn halve(&mut self) {
        self.depth = (self.depth + 1).min(DEEPEST);
    }

    /// Moves on from a step whose error was this fraction of what is allowed.
    pub fn accept(&mut self, error_ratio: f64) {
        (self.ticks, self.taken) = (self.ticks_ahead(), self.taken + 1);
        let is_aligned = self.depth > 0 && self.ticks.trailing_zeros() > DEEPEST - self.depth;
        if is_aligned && (error_ratio < 0.5f64.powi(STAGES as i32) || self.taken >= self.patience) {
            (self.depth, self.taken) = (self.depth - 1, 0);
        }
    }

    /// Shortens a step that failed, and by more if it failed by far.
    pub fn refuse(&mut self, error_ratio: f64) {
        self.patience = if self.taken == 0 { (2 * self.patience).min(16) } else { 2 };
        self.taken = 0;
        self.halve();
        if error_ratio > 1e3 && error_ratio.is_finite() {
            self.halve();
        }
    }
}
