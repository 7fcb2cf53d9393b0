//! The solution at the probe, with its error.

use gfnet_base::Warning;
use gfnet_scene::protocol::Reading;
use gfnet_solve::solver::{Case, Goal};

use crate::channel::Stop;
use crate::device::Device;
use crate::nodal::NodalSolution;
use crate::task::Task;

impl Task<'_> {
    fn reading(self, nodal: &NodalSolution, parts: Option<[f64; 2]>, error: f64) -> Reading {
        let exact = parts.and(self.parsed.exact.as_ref()).map(|exact| exact.value(self.job.probe));
        Reading { parts, exact, error, scale: nodal.peak() }
    }

    /// Read off the picture, to follow a gesture.
    pub fn interpolated(self, nodal: &NodalSolution) -> Reading {
        let (mut parts, mut error) =
            (nodal.field.parts_at(self.job.probe), nodal.uncertainty * nodal.peak());
        for source in self.parsed.sources.iter().filter(|source| source.strength != 0.0) {
            let green = self.solver.green_transposed(source.at, &[self.job.probe])[0];
            parts.iter_mut().for_each(|parts| parts[0] += source.strength * green);
            error += self.solver.model().network_error() * (source.strength * green).abs();
        }
        self.reading(nodal, parts, error)
    }

    /// As `gfnet solve` gives it, with the warnings.
    pub async fn solved(
        self,
        nodal: &NodalSolution,
        case: &Case<'_>,
        goal: Goal,
    ) -> Result<(Reading, Vec<Warning>), Stop> {
        let Self { solver, job, parsed, .. } = self;
        // A kernel for one point is too little work for a GPU.
        let (cpu, probe) = (Device::cpu(&self.device.channel), [job.probe]);
        let mut answer = solver.values(&cpu, case, &probe, goal).await?;
        let mut parts = answer.values[0].map(|value| [value.source, value.boundary]);
        if !parsed.sources.is_empty() {
            let sources: Vec<_> = parsed.sources.iter().map(|s| (s.at, s.strength)).collect();
            let mut added = solver.point_sources(&cpu, &sources, &probe, goal).await?;
            parts.iter_mut().zip(added.values[0]).for_each(|(parts, value)| parts[0] += value.u());
            answer.error += added.error;
            // Both warn of the model, and one word of the tolerance is enough.
            added.warnings.retain(|warning| answer.reached && !answer.warnings.contains(warning));
            answer.warnings.append(&mut added.warnings);
        }
        Ok((self.reading(nodal, parts, answer.error), answer.warnings))
    }
}
