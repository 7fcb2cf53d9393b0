//! `gfnet train` and `gfnet merge`: everything about training but the method itself.

mod checkpoint;
mod device;
mod output;
mod progress;
mod run;
mod shards;
mod team;

pub use output::counted;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use checkpoint::Checkpoint;
use device::Choice;
use gfnet_green::model::{Method, Model};
use gfnet_learn::assess::assess;
use gfnet_learn::choose::{self, Overrides};
use gfnet_learn::shard::{Shard, Share};
use gfnet_learn::trainer::{Trainer, unusable};
use gfnet_problem::input::ProblemFile;
use output::{conclude, conclude_shard, write};
use progress::Progress;

use crate::failure::Failure;
use crate::files::check_output;
use crate::problem::ProblemArgs;
use crate::threads::Threads;
use crate::{arguments, builtin};

const EXAMPLES: &str = "\
Examples:
  gfnet train plate.toml -o plate.gfnet
  gfnet train bracket.dxf -o bracket.gfnet --a \"1 + x/100\"
  gfnet train plate.toml -o plate.gfnet --tolerance 1e-6 --device cuda:0,cuda:1
  gfnet train plate.toml -o plate-2.shard --shard 2/4

Finished blocks are saved as they come, so the same command resumes a stopped run.";

/// Learn the Green's function of a problem file, or on the outlines in a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct TrainArgs {
    /// A problem file, in TOML; or outlines, in SVG, DXF, Gmsh, GeoJSON, .poly or a table of points
    problem: PathBuf,
    /// The model file to write
    #[arg(short, long, visible_alias = "output", value_name = "MODEL")]
    out: PathBuf,
    /// auto, which times them, or cpu, wgpu or cuda; several, as in cuda:0,cuda:1, share the blocks
    #[arg(long, default_value = "auto", value_delimiter = ',')]
    device: Vec<Choice>,
    /// The relative error that answers must reach [default: the file's, or 1e-4]
    #[arg(long, value_parser = arguments::tolerance, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Fixes every random choice [default: the file's, or 0]
    #[arg(long)]
    seed: Option<u64>,
    /// Train only the Ith of N shares of the blocks, for `gfnet merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Share>,
    /// How many blocks are trained at once [default: one for each core]
    #[arg(long)]
    threads: Option<NonZeroUsize>,
    /// Fine-tune this gaussian model, rather than start from random weights
    #[arg(long, value_name = "MODEL")]
    from: Option<PathBuf>,
    #[command(flatten)]
    of_problem: ProblemArgs,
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

fn trainer(path: &Path, file: ProblemFile, given: Overrides) -> Result<Box<dyn Trainer>, Failure> {
    choose::trainer(file, given).map_err(|error| Failure::in_file(path, error))
}

fn validated(model: Model, threads: usize, progress: &Progress) -> Result<Model, Failure> {
    progress.doing("validating the corrected answers");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| Failure::Computation(format!("cannot start threads: {error}")))?;
    Ok(pool.install(|| pollster::block_on(assess(model, &Threads::quiet()))).map_err(unusable)?)
}

pub fn train(args: TrainArgs) -> Result<(), Failure> {
    let start = Instant::now();
    check_output(&args.out, std::slice::from_ref(&args.problem))?;
    check_output(&args.out, args.from.as_slice())?;
    let file = args.of_problem.read(&args.problem, std::slice::from_ref(&args.out))?;
    let (shard, model) = Progress::of(|progress| {
        let (tolerance, seed) = (args.tolerance, args.seed);
        let from = args.from.as_ref().map(builtin::open).transpose()?;
        let trainer = trainer(&args.problem, file, Overrides { tolerance, seed, from })?;
        let threads = args.threads.map_or_else(rayon::current_num_threads, NonZeroUsize::get);
        let devices = device::open(&args.device, threads, progress)?;

        let share = args.shard.unwrap_or(Share::WHOLE);
        let tasks: Vec<_> = share.tasks(trainer.tasks()).collect();
        let empty = Shard::empty(&*trainer, share)?;
        let checkpoint = Checkpoint::new(&args.out, &empty);
        let shard = empty.with(run::run(&*trainer, &tasks, &devices, Some(&checkpoint), progress)?);
        // Validation maps the domain afresh, and an intricate one takes much memory.
        drop(trainer);
        let whole = || validated(shard.model().map_err(unusable)?, threads, progress);
        let model = args.shard.is_none().then(whole).transpose()?;
        write(&args.out, &model.as_ref().map_or_else(|| shard.to_bytes(), Model::to_bytes))?;
        checkpoint.clear(&tasks);
        Ok::<_, Failure>((shard, model))
    })?;
    let time = format!(", in {:.1} s", start.elapsed().as_secs_f64());
    match model {
        Some(model) => conclude(&args.out, &model, &time),
        None => conclude_shard(&args.out, &shard, &time),
    }
}

pub fn merge(args: MergeArgs) -> Result<(), Failure> {
    let paths = shards::expanded(&args.shards)?;
    check_output(&args.out, &paths)?;
    let model = shards::join(&paths)?;
    let model = Progress::of(|progress| validated(model, rayon::current_num_threads(), progress))?;
    write(&args.out, &model.to_bytes())?;
    conclude(&args.out, &model, "")
}

/// The model that `gfnet train` would write, for one answer. No file is kept.
pub fn learn(problem: &Path, file: ProblemFile, tolerance: Option<f64>) -> Result<Model, Failure> {
    Progress::of(|progress| {
        let trainer = trainer(problem, file, Overrides { tolerance, ..Overrides::default() })?;
        let devices = device::open(&[Choice::Auto], rayon::current_num_threads(), progress)?;
        let tasks: Vec<_> = (0..trainer.tasks()).collect();
        let finished = run::run(&*trainer, &tasks, &devices, None, progress)?;
        let model = trainer.assemble(finished.into_values().flatten().collect())?;
        match model.method() {
            // The answer estimates its own error, so there is no call for a verdict on the model.
            Method::Gated { .. } => Ok(model.validated(0.0)?),
            Method::Gaussian { .. } => Ok(model),
        }
    })
}
