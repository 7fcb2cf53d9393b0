//! What real parts cost, as whole runs of the command line on one thread.

use std::fs;

use anyhow::Result;
use gfnet_bench::random::composite;
use serde::Deserialize;

use crate::arguments::Bench;
use crate::growth::compare;
use crate::measure::{Cost, heading, spread, time};

#[derive(Deserialize)]
struct Case {
    name: String,
    command: String,
    problem: String,
    #[serde(default)]
    words: Vec<String>,
}

fn cost(bench: &Bench, Case { name, command, problem, words }: &Case) -> Result<Cost> {
    let file = bench.folder.join(name).with_extension("toml");
    fs::write(&file, problem)?;
    bench.cost(|gfnet| gfnet.env("RAYON_NUM_THREADS", "1").arg(command).arg(&file).args(words))
}

pub fn report(bench: &Bench) -> Result<()> {
    for file in ["parts", "extremes"] {
        let cases: Vec<Case> =
            serde_json::from_slice(&fs::read(format!("tests/problems/{file}.json"))?)?;
        let mut times = Vec::new();
        heading(&["Problem", "CPU time"]);
        for case in &cases {
            times.push(cost(bench, case)?.cpu);
            println!("| {} | {} |", case.name, time(times[times.len() - 1]));
        }
        println!("\n{}", spread(times, time));
    }
    heading(&["A plate with inclusions", "CPU time", "Memory"]);
    for columns in [1, 10] {
        compare(&format!("{} → {} materials", 5 * columns, 50 * columns), |factor| {
            let words =
                ["--bc=top: u = 1", "--bc=left, right: insulated", "--totals", "--at=0.1,0.1"]
                    .map(String::from)
                    .into();
            let problem = composite(columns * factor as u32);
            cost(bench, &Case { name: "composite".into(), command: "solve".into(), problem, words })
        })?;
    }
    Ok(())
}
