//! `gfnet train`, from start to finish.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::arguments::Bench;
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
        vec![("square-poisson".into(), "1e-4", "1"), ("square-poisson".into(), "1e-6", "2")];
    for operator in ["poisson", "reaction"] {
        runs.extend(
            ["square", "annulus", "lshape"]
                .map(|shape| (format!("{shape}-{operator}"), "1e-4", "2")),
        );
    }
    heading(&["Training", "Tolerance", "Threads", "Time", "CPU time", "Memory"]);
    for (name, tolerance, threads) in runs {
        let [problem, model] = ["p.toml", "m.gfnet"].map(|name| scratch.path().join(name));
        // Without the settings that make a built-in model's network so fine.
        let example = fs::read_to_string(format!("examples/{name}.toml"))?;
        fs::write(&problem, example.split("[training]").next().unwrap_or_default())?;
        let run = |_| bench.train(&problem, &model, tolerance, threads);
        let mut costs = (0..3).map(run).collect::<Result<Vec<_>>>()?;
        costs.sort_by(|a, b| a.elapsed.total_cmp(&b.elapsed));
        let Cost { elapsed, cpu, memory } = costs[1];
        let times = [elapsed, cpu].map(time).join(" | ");
        println!("| `{name}` | {tolerance} | {threads} | {times} | {memory:.0} MB |");
    }
    Ok(())
}
