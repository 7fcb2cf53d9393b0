//! `gfnet train`, from start to finish.

use std::path::Path;

use anyhow::Result;

use crate::Bench;
use crate::measure::{Cost, heading, time};

impl Bench {
    pub fn train(
        &self,
        problem: &Path,
        model: &Path,
        tolerance: &str,
        threads: &str,
    ) -> Result<Cost> {
        self.cost(|gfnet| {
            gfnet.arg("train").arg(problem).arg("-o").arg(model);
            gfnet.args(["--tolerance", tolerance, "--threads", threads, "--device", &self.device])
        })
    }
}

/// Each row is the middle one of three runs.
pub fn report(bench: &Bench) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut runs =
        vec![("square-poisson".into(), "1e-4", "1"), ("square-poisson".into(), "1e-4", "2")];
    for operator in ["poisson", "reaction"] {
        runs.extend(
            ["square", "annulus", "lshape"]
                .map(|shape| (format!("{shape}-{operator}"), "1e-3", "2")),
        );
    }
    heading(&["Training", "Tolerance", "Threads", "Time", "CPU time", "Memory"]);
    for (name, tolerance, threads) in runs {
        let (problem, model) = (format!("examples/{name}.toml"), scratch.path().join("m.gfnet"));
        let run = |_| bench.train(problem.as_ref(), &model, tolerance, threads);
        let mut costs = (0..3).map(run).collect::<Result<Vec<_>>>()?;
        costs.sort_by(|a, b| a.wall.total_cmp(&b.wall));
        let Cost { wall, cpu, memory } = costs[1];
        let times = [wall, cpu].map(time).join(" | ");
        println!("| `{name}` | {tolerance} | {threads} | {times} | {memory:.0} MB |");
    }
    Ok(())
}
