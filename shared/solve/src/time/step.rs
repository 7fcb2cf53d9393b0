//! `u` over one step in time, as a polynomial through its stages.

use gfnet_elements::dense::add_combination;

use super::radau::RADAU;

#[derive(Clone)]
pub(super) struct Step {
    pub span: [f64; 2],
    /// At the start, and at each stage.
    pub values: Vec<Vec<f64>>,
    /// A wave's `u_t` at the end.
    pub velocity: Option<Vec<f64>>,
}

impl Step {
    pub fn end(&self) -> &[f64] {
        &self.values[self.values.len() - 1]
    }

    /// `u`, or its first or second `derivative` in time.
    pub fn at(&self, time: f64, derivative: usize) -> Vec<f64> {
        let (length, first) = (self.span[1] - self.span[0], &self.values[0]);
        let weights = RADAU.dense((time - self.span[0]) / length, derivative);
        let mut sums = vec![0.0; first.len()];
        // A derivative is taken of the changes, so that a large constant adds no rounding to it.
        for (weight, stage) in weights.iter().zip(&self.values).skip(1).filter(|_| derivative > 0) {
            let weight = weight / length.powi(derivative as i32);
            sums.iter_mut()
                .zip(stage)
                .zip(first)
                .for_each(|((sum, u), u0)| *sum += weight * (u - u0));
        }
        add_combination(&mut sums, if derivative == 0 { &weights } else { &[] }, &self.values);
        sums
    }

    /// What the polynomial through the stages alone misses of the start. It is of order eight.
    pub fn jump(&self) -> Vec<f64> {
        let mut jump = Vec::from_iter(self.values[0].iter().map(|u| -u));
        add_combination(&mut jump, &RADAU.backward, &self.values[1..]);
        jump
    }
}

/// The step of a history that holds a time, or the nearest.
pub(super) fn step_at(history: &[Step], time: f64) -> &Step {
    &history[history.partition_point(|step| step.span[1] < time).clamp(1, history.len() - 1)]
}

pub(super) fn field_at(history: &[Step], time: f64) -> Vec<f64> {
    step_at(history, time).at(time, 0)
}
