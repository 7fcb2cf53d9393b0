//! `gfnet train` and `gfnet merge`: everything about training but the method itself.

mod checkpoint;
mod device;
mod output;
pub mod patch;
mod progress;
pub mod recipe;
mod run;
mod shard;
pub mod validate;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use checkpoint::Checkpoint;
use device::Choice;
use gfnet_shared::input::{MAX_PROBLEM_BYTES, ProblemFile};
use output::{check_output, conclude, counted, write};
use recipe::{Common, Recipe};
use shard::{Shard, Share};

use crate::cli::terminal;
use crate::failure::Failure;
use crate::files;
use crate::gated::Gated;
use crate::gaussian::{Gaussian, options::Options};

const EXAMPLES: &str = "\
Examples:
  gfnet train plate.toml -o plate.gfnet
  gfnet train plate.toml -o plate.gfnet --tolerance 1e-4 --device cuda:0,cuda:1
  gfnet train plate.toml -o plate-2.shard --shard 2/4

Finished blocks are saved as they come, so the same command resumes a stopped run.";

/// Learn the Green's function of a problem file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct TrainArgs {
    /// The domain and the coefficients, in TOML
    problem: PathBuf,
    /// The model file to write
    #[arg(short, long, visible_alias = "output", value_name = "MODEL")]
    out: PathBuf,
    /// auto, cpu, wgpu or cuda; several, as in cuda:0,cuda:1, share the blocks
    #[arg(long, default_value = "auto", value_delimiter = ',')]
    device: Vec<Choice>,
    /// The relative error that every block must reach [default: the file's, or 1e-3]
    #[arg(long, value_parser = tolerance, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Fixes every random choice [default: the file's, or 0]
    #[arg(long)]
    seed: Option<u64>,
    /// Train only the Ith of N shares of the blocks, for `gfnet merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Share>,
    /// How many blocks the CPU trains at once [default: one for each core]
    #[arg(long)]
    threads: Option<NonZeroUsize>,
    /// Fine-tune this gaussian model, rather than start from random weights
    #[arg(long, value_name = "MODEL")]
    from: Option<PathBuf>,
}

/// Join the shards of one training into a model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gfnet merge plate-*.shard -o plate.gfnet")]
pub struct MergeArgs {
    /// Every file that `gfnet train --shard` wrote, in any order
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    /// The model file to write
    #[arg(short, long, visible_alias = "output", value_name = "MODEL")]
    out: PathBuf,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_normal() && *value > 0.0)
        .ok_or("give a number above 0, such as 1e-3")
}

/// The training that the problem file and the options describe.
fn recipe(args: &TrainArgs) -> Result<Box<dyn Recipe>, Failure> {
    let ProblemFile { problem, training } =
        ProblemFile::parse(&files::read(&args.problem, MAX_PROBLEM_BYTES)?)
            .map_err(|error| Failure::in_file(&args.problem, error))?;
    let from = args.from.as_ref().map(crate::builtin::open).transpose()?;
    let read = || -> Result<Box<dyn Recipe>, Failure> {
        let common = Common::read(&training, args.tolerance, args.seed)?;
        if training.choice("method", &["gated", "gaussian"])? == Some("gaussian") {
            return Ok(Box::new(Gaussian::new(problem, Options::read(&training)?, common, from)?));
        }
        if from.is_some() {
            return Err(Failure::input("--from needs method = \"gaussian\" under [training]"));
        }
        Ok(Box::new(Gated::new(problem, &training, common)?))
    };
    read().map_err(|failure| Failure::in_file(&args.problem, failure))
}

pub fn train(args: TrainArgs) -> Result<(), Failure> {
    let start = Instant::now();
    check_output(&args.out, std::slice::from_ref(&args.problem))?;
    check_output(&args.out, args.from.as_slice())?;
    let recipe = recipe(&args)?;
    let threads = args.threads.map_or_else(rayon::current_num_threads, NonZeroUsize::get);
    let devices = device::open(&args.device, threads)?;

    let share = args.shard.unwrap_or(Share::WHOLE);
    let tasks: Vec<_> = share.tasks(recipe.tasks()).collect();
    let tolerance = recipe.training().tolerance;
    let names: Vec<_> = devices.iter().map(|device| &device.name[..]).collect();
    terminal::report(
        "training",
        &format!("{} to {tolerance:e} on {}", counted(tasks.len()), names.join(" and ")),
    );
    let empty = Shard::empty(&*recipe, share)?;
    let checkpoint = Checkpoint::new(&args.out, &empty);
    let shard = empty.with(run::run(&*recipe, &tasks, &devices, &checkpoint)?);

    let bytes = match args.shard {
        Some(_) => shard.to_bytes(),
        None => shard
            .model()
            .map_err(|error| Failure::Computation(format!("no model can be written: {error}")))?
            .to_bytes(),
    };
    write(&args.out, &bytes)?;
    checkpoint.clear(&tasks);
    let blocks: Vec<_> = shard.tasks.into_values().flatten().collect();
    conclude(&args.out, &blocks, tolerance, &format!(", in {:.1} s", start.elapsed().as_secs_f64()))
}

pub fn merge(args: MergeArgs) -> Result<(), Failure> {
    check_output(&args.out, &args.shards)?;
    let model = shard::join(&args.shards)?;
    write(&args.out, &model.to_bytes())?;
    conclude(&args.out, model.blocks(), model.training().tolerance, "")
}
