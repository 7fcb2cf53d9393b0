//! One job, and what it is worked with.

use gfnet_scene::inputs::Source;
use gfnet_scene::protocol::Job;
use gfnet_solve::solver::{ElementSolver, Solver};

use crate::device::Device;
use crate::nodal::NodalSolution;
use crate::parsed::Parsed;

/// A job that a model answers.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub solver: &'a Solver,
    pub device: &'a Device,
    pub job: &'a Job,
    pub parsed: &'a Parsed,
}

/// A job that needs only elements, and so no model.
#[derive(Clone, Copy)]
pub struct Work<'a> {
    pub elements: &'a ElementSolver,
    pub device: &'a Device,
    pub job: &'a Job,
    pub parsed: &'a Parsed,
}

impl Work<'_> {
    /// What to say of the probe and of the point sources. `u` is the value at the probe.
    pub fn remarks(self, is_outside: bool, u: Option<f64>) -> impl Iterator<Item = String> + use<> {
        let is_aside = self.parsed.sources.len() < self.job.inputs.sources.len();
        said([
            (is_outside, "The probe is outside the domain."),
            (
                u.is_some_and(f64::is_infinite),
                "The probe is on a point source, where u is infinite.",
            ),
            (is_aside, "A point source is not inside the domain, and is set aside."),
        ])
    }
}

/// The remarks whose conditions hold.
pub fn said<const N: usize>(remarks: [(bool, &'static str); N]) -> impl Iterator<Item = String> {
    remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1.into())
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
