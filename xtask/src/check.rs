//! The tests and the lints.

use std::fs;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use crate::modules::WebGpu;
use crate::workspace::{Workspace, run};
use crate::{setup, site};

#[derive(Clone, Copy, ValueEnum)]
pub enum Group {
    /// The mathematics, the trainer and the command line. Compiles no GPU code
    Cpu,
    /// The network on burn, on whatever device wgpu finds
    Gpu,
    /// The page in Chromium, on both back ends, and in Firefox
    Browser,
}

/// The crates under `shared/`, without the `gfnet-` that begins each name.
const LIBRARY: &[&str] = &[
    "shared",
    "base",
    "elements",
    "figure",
    "formula",
    "geometry",
    "green",
    "import",
    "learn",
    "network",
    "problem",
    "quadrature",
    "solve",
];

fn packages(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| format!("--package=gfnet-{name}")).collect()
}

pub fn test(workspace: &Workspace, only: Option<Group>) -> Result<()> {
    let groups = only.as_ref().map_or(Group::value_variants(), std::slice::from_ref);
    groups.iter().try_for_each(|group| match group {
        Group::Cpu => {
            let mut tests = workspace.cargo("test --release --no-default-features");
            run(tests
                .args(packages(&[LIBRARY, &["scene", "sketch", "worker", "bench"]].concat()))
                .args(["-p", "gfnet"]))?;
            run(&mut example_cargo(workspace, "run --release")?)?;
            run(&mut workspace.cargo("test -p xtask"))
        }
        Group::Gpu => {
            setup::wgpu_device()?;
            run(&mut workspace
                .cargo("test -p gfnet -p gfnet-gpu --lib --test backend --test loss --test wgpu"))
        }
        Group::Browser => {
            setup::chromium()?;
            if let Err(error) = setup::firefox() {
                eprintln!("warning: the tests in Firefox will be skipped: {error:#}");
            }
            setup::npm_packages(workspace)?;
            // Not dist/, which may be being served.
            let folder = workspace.target.join("tested-site");
            site::build(workspace, &folder, WebGpu::Unoptimised)?;
            let mut tests = workspace.npm("test");
            tests.env("GFNET_DIST", folder).env("GFNET_BIN", workspace.binary(false)?);
            // The outside reader that exported meshes are checked against.
            match setup::python(workspace, &["meshio~=5.3"]) {
                Ok(python) => _ = tests.env("GFNET_PYTHON", python),
                Err(error) => eprintln!("warning: meshio's check will be skipped: {error:#}"),
            }
            run(&mut tests)
        }
    })
}

/// Cargo, on the program that uses the library from outside the workspace.
fn example_cargo(workspace: &Workspace, arguments: &str) -> Result<Command> {
    let (example, scratch) =
        (workspace.root.join("examples/library"), workspace.target.join("example"));
    // With the workspace's versions, so that a new release of a dependency cannot fail a test.
    fs::copy(workspace.root.join("Cargo.lock"), example.join("Cargo.lock"))?;
    fs::create_dir_all(&scratch)?;
    let mut cargo = workspace.cargo(arguments);
    cargo.arg("--manifest-path").arg(example.join("Cargo.toml")).current_dir(scratch);
    Ok(cargo)
}

/// The quick checks come first.
pub fn lint(workspace: &Workspace) -> Result<()> {
    setup::rust_linters(workspace)?;
    run(&mut workspace.cargo("fmt --all --check"))?;
    run(&mut example_cargo(workspace, "fmt --check")?)?;
    setup::program("shellcheck")?;
    run(workspace.command("shellcheck").args([
        ".ci/run",
        "examples/slurm.sh",
        "xtask/debian-wasm.sh",
    ]))?;
    setup::npm_packages(workspace)?;
    run(&mut workspace.npm("run lint"))?;
    let python = setup::python(workspace, &["ruff~=0.17.0", "mypy~=2.5", "numpy"])?;
    for tool in ["ruff format --check --no-cache", "ruff check --no-cache", "mypy"] {
        let mut command = workspace.command(&python);
        command.current_dir(workspace.root.join("bench/rivals"));
        command.env("MYPY_CACHE_DIR", workspace.target.join("mypy"));
        run(command.arg("-m").args(tool.split(' ')).arg("."))?;
    }

    let strict = ["--all-targets", "--", "-D", "warnings"];
    run(workspace.cargo("clippy -p gfnet -p gfnet-bench --no-default-features").args(strict))?;
    run(workspace
        .cargo("doc --no-deps")
        .args(packages(LIBRARY))
        .env("RUSTDOCFLAGS", "-D warnings"))?;
    run(example_cargo(workspace, "clippy --release")?.args(strict))?;
    // With DOCS_RS set, burn's CUDA back end skips the LLVM download that only linking needs.
    run(workspace
        .cargo("clippy --workspace --features gfnet/cuda,gfnet-bench/cuda")
        .args(strict)
        .env("DOCS_RS", "1"))?;
    let modules = packages(&["app", "worker", "unpack", "webgpu", "learn", "shared"]);
    run(setup::wasm_cargo(workspace, "clippy")?.args(modules).args(strict))
}
