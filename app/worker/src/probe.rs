//! The solution at the probe, with its error.

use gfnet_base::Warning;
use gfnet_scene::engine::Engine;
use gfnet_scene::protocol::Reading;
use gfnet_solve::solver::{self, Wanted};

use crate::channel::Stop;
use crate::device::Device;
use crate::nodal::NodalSolution;
use crate::posing::Posing;
use crate::task::Task;

impl Task<'_> {
    fn reading(
        self,
        nodal: &NodalSolution,
        (parts, error): (Option<[f64; 2]>, f64),
        engine: Engine,
    ) -> Reading {
        let exact = parts.and(self.parsed.exact.as_ref()).map(|exact| exact.value(self.job.probe));
        Reading { is_whole: false, parts, exact, error, scale: nodal.peak(), engine }
    }

    /// Read off the picture, to follow a gesture.
    pub fn interpolated(self, nodal: &NodalSolution) -> Reading {
        let (mut parts, mut error) =
            (nodal.field.parts_at(self.job.probe), nodal.uncertainty * nodal.peak());
        for source in self.sources_beside(nodal) {
            let green = self.solver.green_transposed(source.at, &[self.job.probe])[0];
            parts.iter_mut().for_each(|parts| parts[0] += source.strength * green);
            error += self.solver.model().network_error() * (source.strength * green).abs();
        }
        self.reading(nodal, (parts, error), nodal.painter.engine())
    }

    /// As `gfnet solve` gives it, with the warnings.
    pub async fn solved(
        self,
        nodal: &NodalSolution,
        posing: &Posing,
    ) -> Result<(Reading, Vec<Warning>), Stop> {
        // One point is too little work for a GPU.
        let (cpu, goal) = (Device::cpu(&self.device.channel), posing.goal(self.job.engine));
        let wanted = Wanted { points: &[self.job.probe], parts: true, ..Wanted::default() };
        let answer = self.solver.solve(&cpu, &posing.posed, wanted, goal).await??;
        let parts = answer.values[0].map(|value| [value.source, value.boundary]);
        let engine = match answer.engine {
            solver::Engine::Green if goal.uncorrected => Engine::Network,
            solver::Engine::Green => Engine::Green,
            solver::Engine::Elements => Engine::Elements,
        };
        Ok((self.reading(nodal, (parts, answer.error), engine), answer.warnings))
    }
}
