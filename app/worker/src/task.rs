//! One job, and what it is worked with.

use gfnet_scene::protocol::Job;
use gfnet_solve::solver::Solver;

use crate::device::Device;
use crate::parsed::Parsed;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub solver: &'a Solver,
    pub device: &'a Device,
    pub job: &'a Job,
    pub parsed: &'a Parsed,
}
