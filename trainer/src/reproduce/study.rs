//! What the studies share.

use gfnet_formula::Formula;
use gfnet_geometry::Domain;
use gfnet_problem::Problem;

use super::curves::Curve;
use super::table::Table;
use crate::failure::Failure;

/// What a study may spend.
#[derive(Clone, Copy)]
pub struct Budget {
    pub factor: f64,
    pub seed: u64,
}

impl Budget {
    pub fn steps(self, usual: usize) -> usize {
        (usual as f64 * self.factor).ceil() as usize
    }
}

pub struct Findings {
    pub tables: Vec<Table>,
    pub curves: Vec<Curve>,
}

pub fn poisson_on(shape: &str) -> Result<Problem, Failure> {
    let domain = Domain::named(shape).ok_or_else(|| Failure::input("there is no such shape"))?;
    let [a, r] = [1.0, 0.0].map(Formula::constant);
    Problem::new(shape.into(), domain, a, r).map_err(Failure::input)
}
