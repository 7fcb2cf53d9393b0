//! What ten times the points, or ten times the blocks, cost.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::arguments::Bench;
use crate::measure::{Cost, heading, time};

pub fn compare(what: &str, cost: impl Fn(usize) -> Result<Cost>) -> Result<()> {
    let (small, large) = (cost(1)?, cost(10)?);
    let times = format!("{} → {}", time(small.cpu), time(large.cpu));
    let sizes = format!("{:.0} → {:.0} MB", small.memory, large.memory);
    let ratios = [large.cpu / small.cpu, large.memory / small.memory];
    println!("| {what} | {times}, × {:.1} | {sizes}, × {:.1} |", ratios[0], ratios[1]);
    Ok(())
}

pub fn report(bench: &Bench) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let solve = |model: &Path, points: usize| {
        bench.cost(|gfnet| {
            gfnet.arg("solve").arg(model).args(["--f", "exp(x) sin(3y)", "--g", "x y"]);
            gfnet.args(["--mesh", &points.to_string(), "--out"]).arg(scratch.path().join("u.csv"))
        })
    };
    let model = |factor: usize| scratch.path().join(format!("{factor}.gfnet"));
    let train = |factor: usize| {
        let (problem, blocks) =
            (scratch.path().join("p.toml"), if factor == 1 { [4, 4] } else { [16, 10] });
        fs::write(&problem, format!("domain.shape = \"square\"\ntraining.blocks = {blocks:?}"))?;
        bench.train(&problem, &model(factor), "1e-4", "2")
    };
    heading(&["The square", "CPU time", "Memory"]);
    compare("Solving at 2,000 → 20,000 points", |factor| {
        solve("square-poisson".as_ref(), 2000 * factor)
    })?;
    compare("Training 16 → 160 blocks to 1e-4", train)?;
    compare("Solving at 2,000 points with those", |factor| solve(&model(factor), 2000))
}
