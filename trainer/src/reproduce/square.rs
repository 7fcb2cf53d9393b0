//! The studies of the partition and of `s`, which train whole models of the square.

use gfnet_green::model::Model;
use gfnet_learn::gaussian::Gaussian;
use gfnet_learn::gaussian::options::{Decay, Options};
use gfnet_learn::settings::Common;
use gfnet_learn::trainer::{Event, Trainer};
use gfnet_network::Cpu;

use super::curves::Curve;
use super::quoted::{Errors, FINE_TUNED, PARTITIONS};
use super::study::{Budget, Findings, poisson_on};
use super::table::Table;
use super::tables;
use crate::failure::Failure;
use crate::terminal;

/// Steps of Adam for each block that is trained.
const SMALL: usize = 2000;

/// The departures of the built-in model, with fewer steps.
fn settings(s: f64, budget: Budget) -> Options {
    Options {
        s,
        sources: 6000,
        learning_rate: 3e-3,
        adam_steps: budget.steps(SMALL),
        adam_tolerance: 0.0,
        lbfgs_steps: 0,
        batch: 256,
        decay: Decay::Linear,
        mesh_weights: [0.003, 0.05, 1.0],
        auxiliary_gain: 5.0,
        precondition: true,
        warm_start: true,
        mirror: true,
        ..Options::default()
    }
}

fn train(n: usize, s: f64, start: Option<Model>, budget: Budget) -> Result<Model, Failure> {
    let common = Common { blocks: Some([n, n]), tolerance: None, seed: budget.seed };
    let trainer = Gaussian::new(poisson_on("square")?, settings(s, budget), common, start)?;
    let observer = |event| {
        if let Event::Warning(warning) = event {
            terminal::report("warning", &warning.to_string());
        }
        Ok(())
    };
    let mut blocks = Vec::new();
    for task in 0..trainer.tasks() {
        terminal::report(
            &format!("{n}x{n}, s = {s}"),
            &format!("network {} of {}", task + 1, trainer.tasks()),
        );
        blocks.extend(trainer.unvalidated(task, &Cpu, &observer)?);
    }
    Ok(trainer.assemble(blocks)?)
}

/// One table of these models, and the loss curve of each one's corner block.
fn compare(
    name: &'static str,
    title: &str,
    models: Vec<(String, Model, Errors)>,
    budget: Budget,
) -> Result<Findings, Failure> {
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    for (label, model, paper) in models {
        let points = model.blocks()[model.block_at([-1.0, -1.0])].curve.clone();
        for mut row in tables::square(model, &[("quoted_gfnet", paper)])? {
            row.insert(0, ("model", label.as_str().into()));
            rows.push(row);
        }
        curves.push(Curve { label, points });
    }
    let Options { adam_steps, batch, .. } = settings(0.0, budget);
    let caption =
        format!("{title}, at a small budget\n{adam_steps} steps of {batch} pairs a network.");
    Ok(Findings { tables: vec![Table { name, caption, rows }], curves })
}

pub fn partition(budget: Budget) -> Result<Findings, Failure> {
    let model = |&(n, paper): &(usize, Errors)| {
        Ok((format!("{n}x{n}"), train(n, 0.02, None, budget)?, paper))
    };
    let models = PARTITIONS.iter().map(model).collect::<Result<_, Failure>>()?;
    compare("partition", "The partition of the square (Table 1)", models, budget)
}

/// Fine-tuning also doubles the steps, so the control goes on as long at the same `s`.
pub fn width(budget: Budget) -> Result<Findings, Failure> {
    let (n, paper) = PARTITIONS[2];
    let first = train(n, 0.02, None, budget)?;
    let tuned = |s: f64| train(n, s, Some(first.clone()), budget);
    let models = vec![
        ("s = 0.02, then 0.02".into(), tuned(0.02)?, paper),
        ("s = 0.02, then 0.015".into(), tuned(0.015)?, FINE_TUNED),
    ];
    compare("s", "Fine-tuning 6x6 blocks to a narrower Gaussian (Table 2)", models, budget)
}
