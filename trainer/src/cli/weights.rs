//! `gfnet import` and `gfnet export`.

use std::path::{Path, PathBuf};

use gfnet_network::Activation;
use gfnet_problem::Problem;
use gfnet_weights::{Checkpoint, Choices, Imported};
use serde_json::json;

use crate::failure::Failure;
use crate::problem::{ProblemArgs, is_problem};
use crate::threads::Threads;
use crate::train::counted;
use crate::{arguments, builtin, files, terminal};

const IMPORT_EXAMPLES: &str = "\
Examples:
  gfnet import network.pt --problem square-poisson --activation tanh -o network.gfnet
  gfnet import checkpoints --problem bracket.toml --scale 2 -o blocks.gfnet";
const EXPORT_EXAMPLES: &str = "\
Example:
  gfnet export square-poisson-gaussian -o paper.safetensors";

/// Make a model of weights that PyTorch trained, and measure its error
#[derive(clap::Args)]
#[command(after_help = IMPORT_EXAMPLES)]
pub struct ImportArgs {
    /// A .safetensors, .pt or .pth file, or a folder with info.csv and 0.pth.tar, 1.pth.tar, ...
    weights: PathBuf,
    /// What they were trained for: a problem or outline file, or a model of the same problem. An export
    /// needs none
    #[arg(long, value_name = "PROBLEM.toml")]
    problem: Option<PathBuf>,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL.gfnet")]
    out: PathBuf,
    /// The activation of the hidden layers: sin, tanh or sigmoid [default: sin]
    #[arg(long, value_parser = activation)]
    activation: Option<Activation>,
    /// The number that multiplies the sum of each hidden neuron [default: 1]
    #[arg(long, allow_hyphen_values = true, value_parser = arguments::constant)]
    scale: Option<f64>,
    /// The relative l2 error above which the model draws a warning [default: 0.1]
    #[arg(long, value_parser = arguments::tolerance)]
    tolerance: Option<f64>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    of_problem: ProblemArgs,
}

/// Write a model's networks as a safetensors file, for PyTorch
#[derive(clap::Args)]
#[command(after_help = EXPORT_EXAMPLES)]
pub struct ExportArgs {
    #[arg(help = arguments::model_help())]
    model: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "MODEL.safetensors")]
    out: PathBuf,
}

fn activation(text: &str) -> Result<Activation, &'static str> {
    let name = text.to_lowercase();
    Activation::named(if name == "sine" { "sin" } else { &name }).ok_or("give sin, tanh or sigmoid")
}

impl ImportArgs {
    fn problem(&self) -> Result<(Option<Problem>, Choices), Failure> {
        let Self { activation, scale, tolerance, .. } = *self;
        let choices = Choices { activation, scale, tolerance, s: None };
        Ok(match &self.problem {
            None if self.of_problem != ProblemArgs::default() => {
                return Err(Failure::input(
                    "--a, --r, --region and --layer go with --problem; give that too",
                ));
            }
            None => (None, choices),
            Some(path) if is_problem(path) => {
                let file = self.of_problem.read(path, std::slice::from_ref(&self.out))?;
                let choices = choices.or_from(&file.training);
                (Some(file.problem), choices.map_err(|error| Failure::in_file(path, error))?)
            }
            Some(path) => (Some(self.of_problem.model(path)?.problem().clone()), choices),
        })
    }

    /// The files that the output must not replace. An earlier model in the folder is not among them.
    fn inputs(&self) -> Vec<PathBuf> {
        let folder = if self.weights.is_dir() { &self.weights } else { Path::new("") };
        let within = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let within = within.filter(|path| path.extension().is_none_or(|ending| ending != "gfnet"));
        within.chain([self.weights.clone()]).chain(self.problem.clone()).collect()
    }
}

pub fn import(args: ImportArgs) -> Result<(), Failure> {
    files::check_output(&args.out, &args.inputs())?;
    let checkpoint = Checkpoint::load(&args.weights)?;
    let (problem, choices) = args.problem()?;
    if problem.is_none() && checkpoint.problem().is_none() {
        let advice = "weights do not say which domain and coefficients they are for; give their \
                      problem file with --problem";
        return Err(Failure::in_file(&args.weights, advice));
    }
    let threads = Threads::quiet();
    let work = gfnet_weights::import(&checkpoint, problem.as_ref(), choices, &threads);
    let Imported { model, notes } =
        pollster::block_on(work).map_err(|error| Failure::in_file(&args.weights, error))?;
    files::write_atomically(&args.out, &model.to_bytes())?;

    let warnings = Vec::from_iter(model.shortfall().map(|warning| warning.to_string()));
    warnings.iter().for_each(|warning| terminal::report("warning", warning));
    notes.iter().for_each(|note| terminal::report("note", note));
    let (blocks, error) = (model.blocks().len(), model.estimated_error());
    if args.json {
        return terminal::print_json(&json!({
            "blocks": blocks,
            "estimated_error": error,
            "network_error": model.network_error(),
            "notes": notes,
            "warnings": warnings,
        }));
    }
    let path = args.out.display();
    terminal::print(&format!("Wrote {path}: {}, estimated error {error:.1e}\n", counted(blocks)))
}

pub fn export(args: ExportArgs) -> Result<(), Failure> {
    if !args.out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("safetensors")) {
        return Err(Failure::in_file(&args.out, "--out needs a name ending in .safetensors"));
    }
    files::check_output(&args.out, std::slice::from_ref(&args.model))?;
    let model = builtin::open(&args.model)?;
    files::write_atomically(&args.out, &gfnet_weights::export(&model))?;
    let (path, blocks) = (args.out.display(), counted(model.blocks().len()));
    terminal::print(&format!("Wrote {path}: {blocks} of the method {}\n", model.method_name()))
}
