//! Modes and heat on the sketches, beside NGSolve, against their finite-element answers.

use std::fs;

use anyhow::Result;
use serde::Deserialize;

use crate::answers::honesty;
use crate::arguments::Bench;
use crate::measure::{heading, short, spread, time};
use crate::peer::Timed;
use crate::sketches::sketches;

#[derive(Deserialize)]
struct Modes {
    eigenvalues: Vec<f64>,
    estimated_error: f64,
}

#[derive(Deserialize)]
struct Heat {
    initial: String,
    cases: [Case; 3],
}

#[derive(Deserialize)]
struct Case {
    time: f64,
    bc: Vec<String>,
    u: Vec<f64>,
}

/// One piece of work on each sketch: its seconds, its error, and its estimate over that error.
#[derive(Default)]
struct Column([Vec<f64>; 3]);

impl Column {
    /// Adds a sketch's figures, and gives them as cells of a table.
    fn add(&mut self, seconds: f64, error: Option<f64>, estimate: Option<f64>) -> String {
        self.0[0].push(seconds);
        self.0[1].extend(error);
        self.0[2].extend(estimate.zip(error).map(|(estimate, error)| estimate / error));
        format!(
            "{} | {}",
            time(seconds),
            [error, estimate].map(|e| e.map(short).unwrap_or_default()).join(" | ")
        )
    }

    fn sum_up(self, name: &str) {
        let [times, errors, ratios] = self.0;
        if !times.is_empty() {
            print!("\n{name}. Time: {}.", spread(times, time));
            print!(
                "{}",
                if errors.is_empty() {
                    String::new()
                } else {
                    format!(" Error: {}.", spread(errors, short))
                }
            );
            println!(" {}", if ratios.is_empty() { String::new() } else { honesty(ratios) });
        }
    }
}

pub fn modes(bench: &Bench) -> Result<()> {
    let [mut four, mut hundred, mut peer]: [Column; 3] = Default::default();
    heading(&["Sketch", "Work", "Time", "Error", "Estimate"]);
    for sketch in sketches()? {
        let (model, name) = (sketch.learn(bench, "")?, &sketch.name);
        let (found, cpu): (Modes, _) =
            model.run("modes", &["--count", "4", "--tolerance", "1e-5"])?;
        let both = found.eigenvalues.iter().zip(&sketch.eigenvalues);
        let error = both.map(|(found, known)| (found / known - 1.0).abs()).fold(0.0, f64::max);
        println!(
            "| {name} | Four modes | {} |",
            four.add(cpu, Some(error), Some(found.estimated_error))
        );
        let (found, cpu): (Modes, _) = model.run("modes", &["--count", "100"])?;
        println!(
            "| {name} | A hundred | {} |",
            hundred.add(cpu, None, Some(found.estimated_error))
        );
        if let Some([Timed { first, error, .. }]) =
            bench.rival::<[Timed; 1]>("hp_elements", &[name, "modes"])?
        {
            println!("| {name} | NGSolve's four | {} |", peer.add(first, Some(error), None));
        }
    }
    four.sum_up("Four modes, to 1e-5");
    peer.sum_up("NGSolve's");
    hundred.sum_up("A hundred modes");
    Ok(())
}

pub fn heat(bench: &Bench) -> Result<()> {
    let known: Vec<Heat> = serde_json::from_slice(&fs::read("tests/problems/heat.json")?)?;
    let mut columns: [Column; 5] = Default::default();
    let names = ["Very short", "Middling", "Long", "NGSolve, middling", "NGSolve, long"];
    heading(&["Sketch", "After", "Time", "Error", "Estimate"]);
    for (sketch, Heat { initial, cases }) in sketches()?.iter().zip(known) {
        let model = sketch.learn(bench, "")?;
        let mut figures = Vec::new();
        for Case { time: end, bc, u } in &cases {
            let (end, conditions) =
                (format!("{end:e}"), bc.iter().flat_map(|condition| ["--bc", condition]));
            let arguments = Vec::from_iter(
                ["--initial", &initial, "--time", &end].into_iter().chain(conditions),
            );
            let solved = model.answer("heat", &arguments, u)?;
            figures.push((solved.cpu, solved.error, Some(solved.estimate)));
        }
        let peer: Option<Vec<Timed>> = bench.rival("hp_elements", &[&sketch.name, "heat"])?;
        figures.extend(peer.into_iter().flatten().map(|timed| (timed.first, timed.error, None)));
        for ((column, name), (cpu, error, estimate)) in columns.iter_mut().zip(names).zip(figures) {
            println!("| {} | {name} | {} |", sketch.name, column.add(cpu, Some(error), estimate));
        }
    }
    columns.into_iter().zip(names).for_each(|(column, name)| column.sum_up(name));
    Ok(())
}
