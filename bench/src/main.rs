//! Prints GF-Net's native speeds as Markdown tables. `cargo xtask bench` runs it, at the root.

mod device;
mod edit;
mod gaussian;
mod growth;
mod measure;
mod rates;
mod training;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Edit,
    Rates,
    Training,
    Gaussian,
    Growth,
}

#[derive(Parser)]
struct Bench {
    part: Part,
    /// The command line, optimised
    #[arg(long)]
    gfnet: PathBuf,
    /// A Python that has the rivals' packages
    #[arg(long)]
    python: Option<PathBuf>,
    #[arg(long, default_value = "cpu")]
    device: String,
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let backend = device::open(&bench.device)?;
    match bench.part {
        Part::Edit => edit::report(&bench),
        Part::Rates => rates::report(&*backend),
        Part::Training => training::report(&bench),
        Part::Gaussian => gaussian::report(&bench, &*backend),
        Part::Growth => growth::report(&bench),
    }
}
