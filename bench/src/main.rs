//! Prints GF-Net's native speeds as Markdown tables. `cargo xtask bench` runs it, at the root.

mod answers;
mod arguments;
mod device;
mod earnings;
mod edit;
mod elements;
mod estimates;
mod gaussian;
mod growth;
mod measure;
mod parts;
mod peer;
mod pictures;
mod rates;
mod reading;
mod sketches;
mod studies;
mod training;

use anyhow::Result;
use clap::Parser;

use crate::arguments::{Bench, Part};

fn main() -> Result<()> {
    let bench = Bench::parse();
    let backend = device::open(&bench.device)?;
    std::fs::create_dir_all(&bench.folder)?;
    match bench.part {
        Part::Edit => edit::report(&bench),
        Part::Elements => elements::report(&bench),
        Part::Rates => rates::report(&*backend),
        Part::Training => training::report(&bench),
        Part::Gaussian => gaussian::report(&bench, &*backend),
        Part::Growth => growth::report(&bench).and_then(|()| reading::report(&bench)),
        Part::Sketches => sketches::report(&bench),
        Part::Peer => peer::report(&bench),
        Part::Network => earnings::report(&bench),
        Part::Plate => sketches::plate(&bench),
        Part::Pictures => pictures::report(&bench),
        Part::Estimates => estimates::report(&bench),
        Part::RandomStudies => estimates::of_studies(&bench),
        Part::RandomParts => estimates::of_parts(&bench),
        Part::Parts => parts::report(&bench),
        Part::Mixed => sketches::mixed(&bench),
        Part::Modes => studies::modes(&bench),
        Part::Heat => studies::heat(&bench),
    }
}
