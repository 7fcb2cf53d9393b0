//! The project's chores: `cargo xtask --help` lists them.

mod bench;
mod check;
mod files;
mod manual;
mod models;
mod modules;
mod package;
mod packing;
mod python;
mod serve;
#[path = "../../trainer/src/cli/site.rs"]
mod server;
mod setup;
mod site;
#[path = "../../app/unpack/src/streams.rs"]
#[cfg_attr(not(test), expect(dead_code, reason = "only the page gathers"))]
mod streams;
mod workspace;

use std::{path::PathBuf, process::ExitCode};

use anyhow::Result;
use clap::Parser;

use crate::{modules::WebGpu, workspace::Workspace};

/// Builds, serves, tests and packages GF-Net. Each task first sets up what it lacks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the site
    Build(SiteArgs),
    /// Build the site and serve it on this machine
    Serve {
        #[command(flatten)]
        site: SiteArgs,
        /// The port to listen on [default: 8080, or a free one if that is taken]
        #[arg(long)]
        port: Option<u16>,
    },
    /// Run the tests
    Test {
        /// Run this group alone
        group: Option<check::Group>,
    },
    /// Measure speed, size and memory, and print them as tables
    Bench(bench::BenchArgs),
    /// Check formatting, lints and types, in Rust, shell, JavaScript and Python
    Lint,
    /// Make the optimised site, and an archive of `gfnet` with the site beside it
    Package(package::PackageArgs),
    /// Build the Python package as a wheel, and try it in a new environment
    Wheel(python::WheelArgs),
    /// Train the built-in models again, from their files in examples/
    Models {
        /// The models to train [default: all]
        #[arg(value_parser = models::NAMES)]
        names: Vec<String>,
    },
}

#[derive(clap::Args)]
struct SiteArgs {
    /// Leave out the WebGPU module, which is slow to compile; the page then uses the CPU
    #[arg(long)]
    no_webgpu: bool,
    /// Leave the WebGPU module unoptimised: sooner built, but large and slow
    #[arg(long)]
    quick: bool,
    /// Where the site goes [default: dist/ in the checkout]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl SiteArgs {
    fn folder(&self, workspace: &Workspace) -> PathBuf {
        self.out.clone().unwrap_or_else(|| workspace.root.join("dist"))
    }
}

fn perform(task: Task) -> Result<()> {
    let workspace = Workspace::locate()?;
    match task {
        Task::Build(args) => {
            let folder = args.folder(&workspace);
            let webgpu = WebGpu::of_flags(args.no_webgpu, args.quick);
            site::build(&workspace, &folder, webgpu)?;
            println!("{}", folder.display());
            Ok(())
        }
        Task::Serve { site, port } => serve::serve(
            &workspace,
            &site.folder(&workspace),
            port,
            WebGpu::of_flags(site.no_webgpu, site.quick),
        ),
        Task::Test { group } => check::test(&workspace, group),
        Task::Bench(args) => bench::bench(&workspace, &args),
        Task::Lint => check::lint(&workspace),
        Task::Package(args) => package::package(&workspace, &args),
        Task::Wheel(args) => python::wheel(&workspace, &args),
        Task::Models { names } => models::train(&workspace, &names),
    }
}

fn main() -> ExitCode {
    match perform(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
