//! The estimated error against the true one, on random problems.

use anyhow::Result;
use gfnet_formula::Formula;

use crate::answers::honesty;
use crate::arguments::Bench;
use crate::drawn::Drawn;
use crate::measure::{heading, spread, time};

pub fn report(bench: &Bench, draw: fn(u64) -> Drawn, usual: usize) -> Result<()> {
    let (mut ratios, mut errors, mut trainings) = (Vec::new(), Vec::new(), Vec::new());
    heading(&["Random problem", "Training", "Solving", "Error", "Estimate", ""]);
    for seed in (bench.first_seed..).take(bench.problems.unwrap_or(usual)) {
        let Drawn { name, text, exact, points } = draw(seed);
        let text = format!("# u = {exact}\n{text}");
        let trained = bench.learn(&bench.folder.join(&name), &text, &points)?;
        let solved =
            trained.solve(&["--exact", &exact], &Formula::parse(&exact)?.values(&points))?;
        let times = [trained.cpu, solved.cpu].map(time).join(" | ");
        let remark = if solved.warned { "warned" } else { "" };
        println!(
            "| {name} | {times} | {:.1e} | {:.1e} | {remark} |",
            solved.error, solved.estimate
        );
        ratios.push(solved.estimate / solved.error);
        errors.push(solved.error);
        trainings.push(trained.cpu);
    }
    println!(
        "\nTraining: {}. Error: {}.",
        spread(trainings, time),
        spread(errors, |e| format!("{e:.1e}"))
    );
    println!("{}", honesty(ratios));
    Ok(())
}
