//! Builds what the benchmark measures, and runs its parts one after another.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use crate::{
    modules::WebGpu,
    python, setup, site,
    workspace::{Workspace, run},
};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// A new f and g, against scikit-fem
    Edit,
    /// The sketches, from problem file to answer and for each further one, against scikit-fem
    Elements,
    /// The network and JᵀJ, against the rate of a matrix product
    Rates,
    /// The paper's six problems, and the square on one thread and on two
    Training,
    /// One step of the paper's method
    Gaussian,
    /// Ten times the points, the blocks, and the size of each kind of outline file
    Growth,
    /// The 22 sketches: training, solving and the errors
    Sketches,
    /// The sketches beside NGSolve: first and further answers, and flux conditions
    Peer,
    /// What the network earns on one mesh, over elements alone and over the prior
    Network,
    /// A plate with 25 holes
    Plate,
    /// The finished pictures of the sketches and a snowflake, against point values
    Pictures,
    /// The estimated error against the true one, on 500 random problems
    Estimates,
    /// The same in time and with u in f
    RandomStudies,
    /// The same with materials, flow, symmetry and nonlinear laws
    RandomParts,
    /// Real parts, extreme coefficients, and ten times the materials
    Parts,
    /// The sketches under their flux conditions, and their integrals
    Mixed,
    /// Their first four eigenvalues beside NGSolve, and their first hundred
    Modes,
    /// Heat on them from a step, after a very short, a middling and a long time, beside NGSolve
    Heat,
    /// Batches of fields and G as a matrix, from Python, beside NGSolve and scikit-fem
    Batches,
    /// The page in Chromium
    Page,
    /// The sketches, each opened by its link and trained in the page
    Drawn,
    /// Modes, heat and waves in the page
    Studies,
    /// Real parts in the page: case files that are dropped, and gestures on a thermal bridge
    Cases,
    /// The launches and bytes that the page asks of WebGPU
    Traffic,
    /// The page and `--device auto` with a slow adapter, against the CPU alone
    Slow,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Device {
    Cpu,
    Wgpu,
    Cuda,
}

#[derive(clap::Args)]
pub struct BenchArgs {
    /// Run these parts alone
    parts: Vec<Part>,
    /// Train on this, and with a card put the page on WebGPU. A software adapter is refused
    #[arg(long, default_value = "cpu")]
    device: Device,
    /// Time the paper's step in PyTorch too, which is a download of several gigabytes
    #[arg(long)]
    torch: bool,
}

pub fn bench(workspace: &Workspace, args: &BenchArgs) -> Result<()> {
    let parts = if args.parts.is_empty() { Part::value_variants() } else { &args.parts };
    parts.iter().try_for_each(|&part| match part {
        Part::Page if args.device == Device::Cpu => {
            browser(workspace, WebGpu::Absent, "speed.js cpu")
        }
        Part::Page => browser(workspace, WebGpu::Optimised, "speed.js webgpu"),
        Part::Batches => python::bench(workspace),
        Part::Drawn => browser(workspace, WebGpu::Absent, "training.js"),
        Part::Studies => browser(workspace, WebGpu::Absent, "studies.js"),
        Part::Cases => browser(workspace, WebGpu::Absent, "parts.js"),
        Part::Traffic => browser(workspace, WebGpu::Unoptimised, "traffic.js"),
        Part::Slow => {
            setup::wgpu_device()?;
            let gfnet = workspace.binary(true)?;
            run(node(workspace, WebGpu::Optimised, "slow.js")?.env("GFNET_BIN", gfnet))
        }
        part => native(workspace, part, args),
    })
}

fn word(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

fn native(workspace: &Workspace, part: Part, args: &BenchArgs) -> Result<()> {
    let device = word(args.device);
    let mut build =
        workspace.cargo("build --release -p gfnet -p gfnet-bench --no-default-features");
    if args.device != Device::Cpu {
        build.arg(format!("--features=gfnet/{device},gfnet-bench/{device}"));
    }
    let [bench, gfnet] = Workspace::executables(&mut build, ["gfnet-bench", "gfnet"])?;
    let mut command = workspace.command(bench);
    command.args([&word(part), "--device", &device, "--gfnet"]).arg(gfnet);
    command.arg("--folder").arg(workspace.target.join("measured-problems"));
    let python = match part {
        Part::Edit => rival(workspace, &["scikit-fem~=12.0"]),
        Part::Elements => rival(workspace, &["scikit-fem~=12.0", "triangle==20250106"]),
        Part::Peer | Part::Modes | Part::Heat => rival(workspace, &["ngsolve~=6.2", "scipy~=1.15"]),
        Part::Gaussian if args.torch => rival(workspace, &["torch~=2.9"]),
        _ => None,
    };
    if let Some(python) = python {
        command.arg("--python").arg(python);
    }
    run(&mut command)
}

fn rival(workspace: &Workspace, packages: &[&str]) -> Option<PathBuf> {
    let python = setup::python(workspace, packages);
    python
        .inspect_err(|error| eprintln!("warning: no comparison with {}: {error:#}", packages[0]))
        .ok()
}

fn browser(workspace: &Workspace, webgpu: WebGpu, script: &str) -> Result<()> {
    run(&mut node(workspace, webgpu, script)?)
}

/// Builds the site, and gives the command that runs a script on it.
fn node(workspace: &Workspace, webgpu: WebGpu, script: &str) -> Result<Command> {
    setup::chromium()?;
    setup::npm_packages(workspace)?;
    let folder = workspace.target.join("measured-site");
    site::build(workspace, &folder, webgpu)?;
    let mut node = workspace.command("node");
    node.current_dir(workspace.browser_tests().join("bench")).args(script.split(' '));
    node.env("GFNET_DIST", folder);
    Ok(node)
}
