//! `gfnet reproduce`: the paper's tables, beside ours.

mod curves;
mod disc;
mod quoted;
mod rules;
mod square;
mod study;
mod table;
mod tables;
mod trial;

use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;
use study::{Budget, Findings};
use table::Table;

use crate::failure::Failure;
use crate::{files, terminal};

const EXAMPLES: &str = "\
Examples:
  gfnet reproduce
  gfnet reproduce --table gaussian --model mine.gfnet
  gfnet reproduce --study ablations --curves ablations.svg
  gfnet reproduce --study partition,s --budget 10 --json";

const SOURCE: &str = "Teng, Zhang, Wang and Ju, MSML 2022 (arXiv 2105.11045)";

/// Print the paper's tables beside our results
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ReproduceArgs {
    /// Only these tables, which need no training [default: all, unless a study is given]
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    table: Vec<Ready>,
    /// A gaussian model of the square, in place of the built-in one
    #[arg(long)]
    model: Option<PathBuf>,
    /// Run these studies, which train on the CPU for minutes
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    study: Vec<Study>,
    /// Multiplies the most steps that a study may take [default: 1]
    #[arg(long, requires = "study", value_parser = factor, allow_hyphen_values = true)]
    budget: Option<f64>,
    /// Fixes the studies' random choices [default: 0]
    #[arg(long, requires = "study")]
    seed: Option<u64>,
    /// Draw the studies' loss curves into this file
    #[arg(long, requires = "study", value_name = "FILE.svg")]
    curves: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Ready {
    /// Cases I and II on three domains, with finite elements and times
    Poisson,
    /// The reaction-diffusion operator
    Reaction,
    /// Cases B.1 to B.3
    Appendix,
    /// The paper's method on the square, with its quadrature and with ours
    Gaussian,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Study {
    /// G on the unit disc, with all the paper's settings
    Disc,
    /// Activations, the auxiliary layer and the symmetry loss, at a small budget
    Ablations,
    /// 4x4, 5x5 and 6x6 blocks, at a small budget
    Partition,
    /// Fine-tuning from s = 0.02 to 0.015, at a small budget
    S,
}

fn factor(text: &str) -> Result<f64, &'static str> {
    let factor = text.trim().parse().ok().filter(|factor| (1e-6..=1e3).contains(factor));
    factor.ok_or("give a number from 1e-6 to 1000, such as 0.5")
}

pub fn reproduce(mut args: ReproduceArgs) -> Result<(), Failure> {
    if let Some(path) = &args.curves {
        if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
            return Err(Failure::in_file(
                path,
                "the curves are SVG; give a name that ends in .svg",
            ));
        }
        files::check_writable(path)?;
    }
    if args.model.is_some() {
        args.table.push(Ready::Gaussian);
    }
    let everything = args.table.is_empty() && args.study.is_empty();
    let model = args.model.unwrap_or_else(|| "square-poisson-gaussian".into());
    let budget = Budget { factor: args.budget.unwrap_or(1.0), seed: args.seed.unwrap_or(0) };

    // Text appears as it is ready, so that a study that is stopped keeps what came before.
    let say = |text: &str| if args.json { Ok(()) } else { terminal::print(text) };
    say(&format!(
        "Columns marked \"quoted\" are from {SOURCE}.\n\
         All others are computed now. Errors are relative l2, at a mesh's interior vertices.\n\n"
    ))?;
    let mut all = Vec::new();
    let mut add = |findings: Findings| {
        let said = findings.tables.iter().try_for_each(|table| say(&table.text()));
        all.push(findings);
        said
    };
    for table in Ready::value_variants().iter().filter(|t| everything || args.table.contains(t)) {
        let tables = match table {
            Ready::Poisson => tables::poisson(),
            Ready::Reaction => tables::reaction(),
            Ready::Appendix => tables::appendix(),
            Ready::Gaussian => tables::gaussian(&model),
        }?;
        add(Findings { tables, curves: Vec::new() })?;
    }
    for study in Study::value_variants().iter().filter(|study| args.study.contains(study)) {
        add(match study {
            Study::Disc => disc::accuracy(budget),
            Study::Ablations => disc::ablations(budget),
            Study::Partition => square::partition(budget),
            Study::S => square::width(budget),
        }?)?;
    }
    if everything {
        say("The studies that need training run with `--study disc,ablations,partition,s`.\n")?;
    }

    let studies = || all.iter().filter(|findings| !findings.curves.is_empty());
    if args.json {
        let tables: Vec<_> = all.iter().flat_map(|found| &found.tables).map(Table::json).collect();
        let curves = studies().map(|study| (study.tables[0].name, json!(study.curves)));
        let curves: serde_json::Value = curves.collect();
        terminal::print_json(
            &json!({ "quoted_from": SOURCE, "tables": tables, "curves": curves }),
        )?;
    }
    let Some(path) = args.curves else { return Ok(()) };
    let panels = studies().map(|study| {
        (study.tables[0].caption.lines().next().unwrap_or_default(), &study.curves[..])
    });
    files::write_atomically(&path, curves::svg(&panels.collect::<Vec<_>>()).as_bytes())
}
