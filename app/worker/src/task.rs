//! One job, and what it is worked with.

use gfnet_scene::inputs::Source;
use gfnet_scene::protocol::Job;
use gfnet_solve::solver::{ElementSolver, Solver};

use crate::device::Device;
use crate::nodal::NodalSolution;
use crate::parsed::Parsed;

/// One on a model.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub solver: &'a Solver,
    pub device: &'a Device,
    pub job: &'a Job,
    pub parsed: &'a Parsed,
}

/// One that needs only elements.
#[derive(Clone, Copy)]
pub struct Work<'a> {
    pub elements: &'a ElementSolver,
    pub device: &'a Device,
    pub job: &'a Job,
    pub parsed: &'a Parsed,
}

impl<'a> Task<'a> {
    pub fn work(self) -> Work<'a> {
        let Self { solver, device, job, parsed } = self;
        Work { elements: solver.elements(), device, job, parsed }
    }

    /// The point sources that a solution leaves out, for the learned G to add.
    pub fn sources_beside(
        self,
        nodal: &NodalSolution,
    ) -> impl Iterator<Item = &'a Source> + use<'a> {
        let is_bare = nodal.posed.sources.is_empty();
        self.parsed.sources.iter().filter(move |source| is_bare && source.strength != 0.0)
    }
}
