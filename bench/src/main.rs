//! Prints GF-Net's native speeds as Markdown tables. `cargo xtask bench` runs it, at the root.

mod answers;
mod device;
mod drawn;
mod edit;
mod estimates;
mod gaussian;
mod growth;
mod measure;
mod pictures;
mod rates;
mod sketches;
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
    Sketches,
    Prior,
    Pictures,
    Estimates,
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
    /// Where the problems and their models are left, to be looked at
    #[arg(long)]
    folder: PathBuf,
    /// How many random problems, and the seed of the first
    #[arg(long, default_value_t = 200)]
    problems: usize,
    #[arg(long, default_value_t = 0)]
    first_seed: u64,
}

fn main() -> Result<()> {
    let bench = Bench::parse();
    let backend = device::open(&bench.device)?;
    std::fs::create_dir_all(&bench.folder)?;
    match bench.part {
        Part::Edit => edit::report(&bench),
        Part::Rates => rates::report(&*backend),
        Part::Training => training::report(&bench),
        Part::Gaussian => gaussian::report(&bench, &*backend),
        Part::Growth => growth::report(&bench),
        Part::Sketches => sketches::report(&bench),
        Part::Prior => sketches::prior(&bench),
        Part::Pictures => pictures::report(&bench),
        Part::Estimates => estimates::report(&bench),
    }
}
