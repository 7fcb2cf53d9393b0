//! `gfnet info`.

use std::path::PathBuf;

use gfnet_base::brief;
use gfnet_green::model::Model;
use gfnet_import::text::printable;
use gfnet_problem::input::ProblemFile;
use serde_json::{Value, json};

use super::{facts, picture};
use crate::failure::Failure;
use crate::problem::{ProblemArgs, is_problem};
use crate::{arguments, files, terminal};

const EXAMPLES: &str = "\
Examples:
  gfnet info lshape-reaction
  gfnet info plate.gfnet --json
  gfnet info bracket.dxf --out outline.png";

/// Describe a model and the error of each block; or a problem or outline file, training nothing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct InfoArgs {
    #[arg(help = arguments::model_or_problem_help())]
    model: PathBuf,
    /// Draw the domain and its materials as they were read, as .png or .svg
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the same as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    of_problem: ProblemArgs,
}

pub fn info(args: InfoArgs) -> Result<(), Failure> {
    let style = args.out.as_deref().map(picture::Style::of_file).transpose()?;
    if let Some(path) = &args.out {
        files::check_output(path, std::slice::from_ref(&args.model))?;
    }
    let (problem, json, text) = if is_problem(&args.model) {
        let ProblemFile { problem, notes, .. } =
            args.of_problem.read(&args.model, args.out.as_slice())?;
        let (json, text) = (json!({ "notes": notes, "warnings": [] }), table(facts::of(&problem)));
        (problem, json, text)
    } else {
        let model = args.of_problem.model(&args.model)?;
        model.shortfall().inspect(|warning| terminal::report("warning", &warning.to_string()));
        (model.problem().clone(), as_json(&model), as_text(&model))
    };
    if let Some((path, style)) = args.out.as_ref().zip(style) {
        files::write_atomically(
            path,
            &picture::outlines(&problem, &facts::extent(problem.domain()), &style)?,
        )?;
    }
    if args.json {
        terminal::print_json(&facts::added_to(json, &problem))
    } else {
        terminal::print(&text)
    }
}

fn table(facts: Vec<(&str, String)>) -> String {
    terminal::aligned(
        facts.into_iter().map(|(label, fact)| vec![label.to_owned(), printable(&fact)]).collect(),
    )
}

fn as_json(model: &Model) -> Value {
    let training = model.training();
    let blocks = model.blocks().iter().map(|block| {
        let weights = block.network.weights.len();
        json!({"bounds": block.bounds, "error": block.error, "steps": block.steps, "weights": weights})
    });
    json!({
        "format_version": model.format_version(),
        "method": model.method_name(),
        "estimated_error": model.estimated_error(),
        "network_error": model.network_error(),
        "tolerance": training.tolerance,
        "seed": training.seed,
        "settings": training.settings.iter().cloned().collect::<Value>(),
        "blocks": blocks.collect::<Value>(),
        "warnings": Vec::from_iter(model.shortfall().map(|warning| warning.to_string())),
    })
}

fn as_text(model: &Model) -> String {
    let training = model.training();
    let settings = training.settings.iter().map(|(key, value)| format!(", {key} = {value}"));
    let own = [
        ("method", model.method_name().to_owned()),
        ("estimated error", format!("{:.1e}", model.estimated_error())),
        ("network alone", format!("{:.1e}", model.network_error())),
        ("tolerance", format!("{:e}", training.tolerance)),
        ("training", format!("seed = {}{}", training.seed, settings.collect::<String>())),
        ("format version", model.format_version().to_string()),
    ];

    let mut blocks =
        vec![["block", "x", "y", "weights", "steps", "network error"].map(String::from).to_vec()];
    blocks.extend(model.blocks().iter().zip(1..).map(|(block, number)| {
        let [x0, y0, x1, y1] = block.bounds.map(brief);
        // Only in version 1 is the tolerance that of each block's network.
        let over = model.format_version() == 1 && block.error > training.tolerance;
        let mark = if over { "  over the tolerance" } else { "" };
        vec![
            format!("{number}"),
            format!("{x0} to {x1}"),
            format!("{y0} to {y1}"),
            block.network.weights.len().to_string(),
            block.steps.to_string(),
            format!("{:.1e}{mark}", block.error),
        ]
    }));
    table([facts::of(model.problem()), own.into()].concat()) + "\n" + &terminal::aligned(blocks)
}
