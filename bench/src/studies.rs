//! Modes and heat on the sketches, at default settings, against their finite-element answers.

use std::fs;

use anyhow::Result;
use serde::Deserialize;

use crate::answers::honesty;
use crate::arguments::Bench;
use crate::measure::{heading, short, spread, time};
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

pub fn modes(bench: &Bench) -> Result<()> {
    let [mut times, mut errors, mut ratios] = [(); 3].map(|()| Vec::new());
    heading(&["Sketch", "Four modes", "Worst error", "Estimate"]);
    for sketch in sketches()? {
        let (found, cpu): (Modes, _) = sketch.learn(bench, "")?.run("modes", &["--count", "4"])?;
        let both = found.eigenvalues.iter().zip(&sketch.eigenvalues);
        let error = both.map(|(found, known)| (found / known - 1.0).abs()).fold(0.0, f64::max);
        println!(
            "| {} | {} | {error:.1e} | {:.1e} |",
            sketch.name,
            time(cpu),
            found.estimated_error
        );
        times.push(cpu);
        errors.push(error);
        ratios.push(found.estimated_error / error);
    }
    println!(
        "\nSolving: {}. Error: {}.\n{}",
        spread(times, time),
        spread(errors, short),
        honesty(ratios)
    );
    Ok(())
}

pub fn heat(bench: &Bench) -> Result<()> {
    let known: Vec<Heat> = serde_json::from_slice(&fs::read("tests/problems/heat.json")?)?;
    let mut columns = [(); 3].map(|()| Vec::new());
    heading(&["Sketch", "Time", "Solving", "Error", "Estimate", "Least and greatest u"]);
    for (sketch, Heat { initial, cases }) in sketches()?.iter().zip(known) {
        let trained = sketch.learn(bench, "")?;
        for (Case { time: end, bc, u }, column) in cases.iter().zip(&mut columns) {
            let end = format!("{end:e}");
            let conditions = bc.iter().flat_map(|condition| ["--bc", condition]);
            let arguments: Vec<_> =
                ["--initial", &initial, "--time", &end].into_iter().chain(conditions).collect();
            let solved = trained.answer("heat", &arguments, u)?;
            let numbers = [solved.error, solved.estimate].map(short).join(" | ");
            println!(
                "| {} | {end} | {} | {numbers} | {} |",
                sketch.name,
                time(solved.cpu),
                solved.range.map(short).join(", ")
            );
            column.push(solved);
        }
    }
    for (name, column) in ["Very short", "Middling", "Long"].into_iter().zip(columns) {
        let times = spread(column.iter().map(|own| own.cpu).collect(), time);
        let errors = spread(column.iter().map(|own| own.error).collect(), short);
        let ratios = honesty(column.iter().map(|own| own.estimate / own.error).collect());
        println!("\n{name}. Solving: {times}. Error: {errors}.\n{ratios}");
    }
    Ok(())
}
