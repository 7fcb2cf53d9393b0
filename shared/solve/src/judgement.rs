//! What a study makes of one mesh: how far it is from its goal, and where the error arises.

use gfnet_elements::dense::add_times;

use crate::answer::Errors;
use crate::goal::{Sizes, Target};

/// The errors of all the quantities that a study wants.
#[derive(Default)]
pub(crate) struct Judgement {
    /// The worst error that a finer mesh would mend, over that which is allowed. It is infinite if it is
    /// not known yet.
    pub error_ratio: f64,
    /// How that error is spread over the cells, in any unit. It may be empty if the ratio is within one.
    pub by_cell: Vec<f64>,
    /// The parts of the estimate, for a report.
    pub errors: Vec<(&'static str, f64)>,
}

impl Judgement {
    /// Counts a quantity, and reports each part of its error.
    pub fn count(&mut self, (errors, sizes): (Errors, Sizes), target: Target, by_cell: &[f64]) {
        self.add(errors.error_ratio(target, sizes), by_cell, errors.relative(sizes));
    }

    /// The same, for a quantity whose `errors` have names of their own.
    pub fn add(&mut self, error_ratio: f64, by_cell: &[f64], errors: Vec<(&'static str, f64)>) {
        self.guide(error_ratio, by_cell);
        self.error_ratio = self.error_ratio.max(error_ratio);
        for (name, error) in errors {
            match self.errors.iter_mut().find(|known| known.0 == name) {
                Some(known) => known.1 = known.1.max(error),
                None => self.errors.push((name, error)),
            }
        }
    }

    /// Gives an error as much say in where to refine as it has yet to gain.
    pub fn guide(&mut self, error_ratio: f64, by_cell: &[f64]) {
        self.by_cell.resize(by_cell.len(), 0.0);
        let sum: f64 = by_cell.iter().sum();
        if sum.is_normal() && error_ratio.is_finite() {
            add_times(&mut self.by_cell, error_ratio / sum, by_cell);
        }
    }
}
