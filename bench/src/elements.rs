//! The sketches against scikit-fem, as it is usually written and tuned, at the learned G's own error.

use anyhow::Result;
use gfnet_shared::Engine;
use serde::Deserialize;

use crate::arguments::Bench;
use crate::measure::{heading, spread, time};
use crate::peer::further;
use crate::sketches::sketches;

/// No method can be shown to err by less than so many times the reference's own doubt.
const OF_THE_DOUBT: f64 = 3.0;
const COLUMNS: [&str; 6] =
    ["Training", "First", "Further", "scikit-fem: first", "Further", "Tuned"];

/// The times are in seconds.
#[derive(Deserialize)]
struct Elements {
    error: f64,
    first: f64,
    assembled: f64,
    tuned: f64,
}

pub fn report(bench: &Bench) -> Result<()> {
    let mut rows = Vec::new();
    heading(&[&["Sketch", "Errors"][..], &COLUMNS].concat());
    for sketch in sketches()? {
        let trained = sketch.learn(bench, "")?;
        let solved = sketch.solve(&trained, &["--engine", "green"])?;
        let error = solved.iter().map(|own| own.error).fold(0.0, f64::max);
        let doubt = sketch.cases.iter().map(|case| case.doubt).fold(0.0, f64::max);
        let aim = error.max(OF_THE_DOUBT * doubt).to_string();
        let rival = bench.rival::<Option<Elements>>("sketches", &[&sketch.name, &aim])?;
        let Some(Elements { error: theirs, first, assembled, tuned }) = rival.flatten() else {
            continue;
        };
        let ours = further(&sketch, &trained, Engine::Green)?;
        let times = [trained.cpu, solved[0].cpu, ours, first, assembled, tuned];
        println!(
            "| {} | {error:.1e}; {theirs:.1e} | {} |",
            sketch.name,
            times.map(time).join(" | ")
        );
        rows.push(times);
    }
    for (k, name) in COLUMNS.iter().enumerate().filter(|_| !rows.is_empty()) {
        println!("\n{name}: {}.", spread(rows.iter().map(|row| row[k]).collect(), time));
    }
    Ok(())
}
