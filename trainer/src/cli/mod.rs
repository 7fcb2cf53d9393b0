//! The command line: its arguments, and what it prints.

mod answer;
mod bench;
mod cell;
mod check;
mod course;
mod digits;
mod engines;
mod evolve;
mod exact;
mod facts;
mod green;
mod info;
mod modes;
mod output;
mod picture;
mod query;
mod serve;
mod site;
mod solve;
mod sweep;
mod totals;
mod typed;
mod weights;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Failure;
use crate::{reproduce, terminal, train};

const EXAMPLES: &str = "\
Examples:
  gfnet solve square-poisson --f 1 --at 0,0
  gfnet solve lshape-poisson --f \"sin(pi x)\" --g \"x y\" --out u.png
  gfnet green annulus-poisson --source 0.75,0 --out green.png
  gfnet modes lshape-poisson --out modes.png
  gfnet heat square-poisson --bc \"left: u = 5\" --time 0.4 --out heat.gif
  gfnet solve plate.toml --f 1 --at 50,30
  gfnet solve plate.toml --a k --f 1 --totals --sweep k=1:10:4
  gfnet train plate.toml -o plate.gfnet
  gfnet info plate.gfnet

Exit status: 0 on success, 2 for bad input, 1 for a computation that failed.";

/// Solves -div(a grad u) + r u = f, with u = g on the boundary, by a learned Green's function
#[derive(Parser)]
#[command(name = "gfnet", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Train(train::TrainArgs),
    Merge(train::MergeArgs),
    Import(weights::ImportArgs),
    Export(weights::ExportArgs),
    Solve(solve::SolveArgs),
    Green(green::GreenArgs),
    Modes(modes::ModesArgs),
    Heat(evolve::HeatArgs),
    Wave(evolve::WaveArgs),
    Info(info::InfoArgs),
    Check(check::CheckArgs),
    Reproduce(reproduce::ReproduceArgs),
    Serve(serve::ServeArgs),
    Bench(bench::BenchArgs),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(gfnet completions bash)")]
    Completions {
        /// The shell that is to read the script
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Train(args) => train::train(args),
            Self::Merge(args) => train::merge(args),
            Self::Import(args) => weights::import(args),
            Self::Export(args) => weights::export(args),
            Self::Solve(args) => solve::solve(&args),
            Self::Green(args) => green::green(&args),
            Self::Modes(args) => modes::modes(&args),
            Self::Heat(args) => evolve::heat(&args),
            Self::Wave(args) => evolve::wave(&args),
            Self::Info(args) => info::info(args),
            Self::Check(args) => check::check(args),
            Self::Reproduce(args) => reproduce::reproduce(args),
            Self::Serve(args) => serve::serve(args),
            Self::Bench(args) => bench::bench(args),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "gfnet", &mut script);
                terminal::print(&String::from_utf8_lossy(&script))
            }
        }
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    match Cli::try_parse().map_or_else(usage, |cli| cli.command.run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::report("error", &failure.to_string());
            failure.exit_code().into()
        }
    }
}

/// Prints the help that was asked for, or makes clap's complaint one of ours.
fn usage(error: clap::Error) -> Result<(), Failure> {
    let text = error.render().to_string();
    let stray = match error.get(ContextKind::InvalidArg) {
        Some(ContextValue::String(word)) => !word.starts_with("--"),
        _ => false,
    };
    let text = match stray && error.kind() == ErrorKind::UnknownArgument {
        true => {
            text.replacen('\n', "; put a formula or a point that has spaces in \"quotes\"\n", 1)
        }
        false => text,
    };
    // A complaint repeats the user's arguments, which may hold control characters.
    match text.strip_prefix("error: ") {
        Some(complaint) => Err(Failure::input(complaint.trim_end())),
        None => error.exit(),
    }
}
