//! What to measure, and with which programs.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    Edit,
    Elements,
    Rates,
    Training,
    Gaussian,
    Growth,
    Sketches,
    Peer,
    Network,
    Plate,
    Pictures,
    Estimates,
    RandomStudies,
    RandomParts,
    Parts,
    Mixed,
    Modes,
    Heat,
}

#[derive(Parser)]
pub struct Bench {
    pub part: Part,
    /// The command line, optimised
    #[arg(long)]
    pub gfnet: PathBuf,
    /// A Python that has the rivals' packages
    #[arg(long)]
    pub python: Option<PathBuf>,
    #[arg(long, default_value = "cpu")]
    pub device: String,
    /// Where the problems and their models are left, to be looked at
    #[arg(long)]
    pub folder: PathBuf,
    /// How many random problems, and the seed of the first
    #[arg(long, default_value_t = 500)]
    pub problems: u64,
    #[arg(long, default_value_t = 0)]
    pub first_seed: u64,
}
