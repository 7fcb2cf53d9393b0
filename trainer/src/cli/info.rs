//! `gfnet info`.

use std::path::PathBuf;

use gfnet_base::{brief, place};
use gfnet_geometry::Outline;
use gfnet_green::model::Model;
use gfnet_problem::input::printable;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::{arguments, builtin, terminal};

/// Describe a model: its problem, its training, and the error of each block
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  gfnet info lshape-reaction\n  gfnet info plate.gfnet --json")]
pub struct InfoArgs {
    #[arg(help = arguments::model_help())]
    model: PathBuf,
    /// Print the same as JSON
    #[arg(long)]
    json: bool,
}

pub fn info(args: InfoArgs) -> Result<(), Failure> {
    let model = builtin::open(&args.model)?;
    model.shortfall().inspect(|warning| terminal::report("warning", &warning.to_string()));
    if args.json {
        terminal::print_json(&as_json(&model))
    } else {
        terminal::print(&as_text(&model))
    }
}

fn as_json(model: &Model) -> Value {
    let (problem, training) = (model.problem(), model.training());
    let outline = |outline: &Outline| match outline {
        Outline::Polygon(vertices) => json!({ "polygon": vertices }),
        Outline::Circle { centre: [x, y], radius } => json!({ "circle": [x, y, radius] }),
    };
    let outlines = problem.domain().outlines();
    let mut domain = outline(&outlines[0]);
    domain["holes"] = outlines[1..].iter().map(outline).collect();
    let blocks = model.blocks().iter().map(|block| {
        let weights = block.network.weights.len();
        json!({"bounds": block.bounds, "error": block.error, "steps": block.steps, "weights": weights})
    });
    json!({
        "name": problem.name(),
        "format_version": model.format_version(),
        "method": model.method_name(),
        "estimated_error": model.estimated_error(),
        "network_error": model.network_error(),
        "tolerance": training.tolerance,
        "seed": training.seed,
        "settings": training.settings.iter().cloned().collect::<Value>(),
        "a": problem.a().to_string(),
        "r": problem.r().to_string(),
        "domain": domain,
        "blocks": blocks.collect::<Value>(),
        "warnings": Vec::from_iter(model.shortfall().map(|warning| warning.to_string())),
    })
}

fn as_text(model: &Model) -> String {
    let (problem, training) = (model.problem(), model.training());
    let outlines = problem.domain().outlines();
    let [x0, y0, x1, y1] = problem.domain().bounds();
    let outer = match &outlines[0] {
        Outline::Polygon(vertices) => {
            let count = vertices.len() - usize::from(vertices.first() == vertices.last());
            format!(
                "a polygon of {count} vertices, from {} to {}",
                place([x0, y0]),
                place([x1, y1])
            )
        }
        Outline::Circle { centre, radius } => {
            format!("a circle of radius {} about {}", brief(*radius), place(*centre))
        }
    };
    let holes = match outlines.len() - 1 {
        0 => String::new(),
        1 => ", with a hole".to_owned(),
        count => format!(", with {count} holes"),
    };
    let settings = training.settings.iter().map(|(key, value)| format!(", {key} = {value}"));
    let facts = [
        ("name", problem.name().to_owned()),
        ("domain", outer + &holes),
        ("a", problem.a().to_string()),
        ("r", problem.r().to_string()),
        ("method", model.method_name().to_owned()),
        ("estimated error", format!("{:.1e}", model.estimated_error())),
        ("network alone", format!("{:.1e}", model.network_error())),
        ("tolerance", format!("{:e}", training.tolerance)),
        ("training", format!("seed = {}{}", training.seed, settings.collect::<String>())),
        ("format version", model.format_version().to_string()),
    ];
    let facts = facts.map(|(label, fact)| vec![label.to_owned(), printable(&fact)]);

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
    terminal::aligned(facts.into()) + "\n" + &terminal::aligned(blocks)
}
