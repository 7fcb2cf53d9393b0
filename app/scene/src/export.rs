//! The names of saved files, and the tables that the page writes itself.

use crate::Word;
use crate::inputs::Study;
use crate::number::plain;
use crate::protocol::{Findings, Job};
use crate::quantity::Quantity;
use crate::scene::Origin;

/// The start of the name of every file that is saved from a model.
pub fn stem(origin: &Origin) -> &str {
    origin.name().trim_end_matches(".gfnet")
}

/// What the field of a job is, for the name of a file.
pub fn subject(job: &Job) -> String {
    match (job.inputs.study(), job.show) {
        (Study::Steady, show) => show.word().into(),
        (Study::Modes, Quantity::Solution) => format!("mode-{}", job.mode),
        (Study::Modes, _) => format!("green-to-mode-{}", job.mode),
        (study, _) => {
            let now = format!("{:.3e}", job.clock.now).parse().unwrap_or(job.clock.now);
            format!("{}-t{}", study.word(), plain(now))
        }
    }
}

/// The eigenvalues, or else the probe's history, as CSV.
pub fn table(findings: &Findings) -> String {
    let modes = findings.eigenvalues.iter().zip(1..);
    let modes =
        modes.map(|(total, mode)| format!("{mode},{},{:.1e}\n", plain(total.value), total.error));
    let moments = findings.history.iter().map(|[t, u]| format!("{},{}\n", plain(*t), plain(*u)));
    let heading = if findings.eigenvalues.is_empty() { "t,u\n" } else { "mode,eigenvalue,error\n" };
    [heading.to_owned()].into_iter().chain(modes).chain(moments).collect()
}
