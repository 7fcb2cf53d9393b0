//! The tests and the lints.

use std::fs;
use std::panic::resume_unwind;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use crate::modules::WebGpu;
use crate::workspace::{Workspace, run};
use crate::{python, setup, site};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Group {
    /// The mathematics, the trainer and the command line. Compiles no GPU code
    Cpu,
    /// The network on burn, on whatever device wgpu finds
    Gpu,
    /// The Python package and its examples
    Python,
    /// The page in Chromium, on both back ends, and in Firefox
    Browser,
}

/// The crates under `shared/`, without the `gfnet-` that begins each name.
const LIBRARY: &[&str] = &[
    "shared",
    "base",
    "data",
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
    "weights",
];

fn packages(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| format!("--package=gfnet-{name}")).collect()
}

/// The packages for the native tests of one group, or of all. One choice serves them all, since each has
/// its own features, and would compile the numerical crates again.
fn native(only: Option<Group>) -> String {
    const NATIVE: &str =
        "--workspace --exclude gfnet-app --exclude gfnet-unpack --exclude gfnet-webgpu";
    match only {
        None | Some(Group::Gpu) => NATIVE.into(),
        Some(_) => {
            format!("{NATIVE} --exclude gfnet-gpu --exclude gfnet-burn --no-default-features")
        }
    }
}

/// The command that runs those tests.
fn native_tests(workspace: &Workspace, only: Option<Group>) -> Command {
    let targets = if only == Some(Group::Gpu) {
        "--lib --test backend --test loss --test module --test wgpu"
    } else {
        ""
    };
    workspace.cargo(&format!("test {} {targets}", native(only)))
}

pub fn test(workspace: &Workspace, only: Option<Group>) -> Result<()> {
    let has = |group: Group| only.is_none_or(|own| own == group);
    if has(Group::Gpu) {
        setup::wgpu_device()?;
    }
    let mut build = native_tests(workspace, only);
    let [gfnet] = Workspace::executables(build.arg("--no-run"), ["gfnet"])?;
    // `cargo test` builds no extension. With `--tests` this has its features, and so shares its work.
    let extension = || {
        python::extension(&mut workspace.cargo(&format!("build {} --lib --tests", native(only))))
    };
    let extension = has(Group::Python).then(extension).transpose()?;
    // The two threads below would else install into one environment at once.
    extension.iter().try_for_each(|_| python::for_tests(workspace).map(drop))?;
    // Not dist/, which may be being served.
    let folder = workspace.target.join("tested-site");
    // The site is compiled while the tests run, since neither keeps every core busy.
    let tests = std::thread::scope(|scope| {
        let browser =
            has(Group::Browser).then(|| scope.spawn(|| browser_tests(workspace, &folder)));
        if has(Group::Cpu) || has(Group::Gpu) {
            run(native_tests(workspace, only).arg("--no-fail-fast"))?;
        }
        extension.iter().try_for_each(|extension| python::test(workspace, extension, &gfnet))?;
        browser.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))).transpose()
    })?;
    let Some(mut tests) = tests else { return Ok(()) };
    if has(Group::Gpu) {
        // The tests of `gfnet-burn` leave there the model that its example trained.
        tests.env("GFNET_BURN_MODEL", workspace.target.join("tmp/own-network.gfnet"));
    }
    run(tests.env("GFNET_BIN", gfnet))
}

/// Sets up all that they need, and returns the command that runs them.
fn browser_tests(workspace: &Workspace, folder: &Path) -> Result<Command> {
    setup::chromium()?;
    if let Err(error) = setup::firefox() {
        eprintln!("warning: the tests in Firefox will be skipped: {error:#}");
    }
    setup::npm_packages(workspace)?;
    let mut tests = workspace.npm("test");
    // The outside reader that exported meshes are checked against.
    match setup::python(workspace, &["meshio~=5.3"]) {
        Ok(python) => _ = tests.env("GFNET_PYTHON", python),
        Err(error) => eprintln!("warning: meshio's check will be skipped: {error:#}"),
    }
    site::build_in(workspace, folder, "tested", WebGpu::Unoptimised)?;
    tests.env("GFNET_DIST", folder);
    Ok(tests)
}

/// The library's example must resolve as a project of its own. `tests/example` builds and runs it.
fn resolve_example(workspace: &Workspace) -> Result<()> {
    let example = workspace.root.join("examples/library");
    // With the workspace's versions, so that a new release of a dependency cannot fail a check.
    fs::copy(workspace.root.join("Cargo.lock"), example.join("Cargo.lock"))?;
    run(workspace.cargo("tree --depth 1").current_dir(example))
}

/// The quick checks come first.
pub fn lint(workspace: &Workspace) -> Result<()> {
    setup::rust_linters(workspace)?;
    run(&mut workspace.cargo("fmt --all --check"))?;
    resolve_example(workspace)?;
    setup::program("shellcheck")?;
    run(workspace.command("shellcheck").args([
        ".ci/run",
        "examples/slurm.sh",
        "xtask/debian-wasm.sh",
    ]))?;
    setup::npm_packages(workspace)?;
    run(&mut workspace.npm("run lint"))?;
    python::lint(workspace)?;

    let strict = ["--all-targets", "--", "-D", "warnings"];
    // These two choose the same packages, and so share what they compile.
    let plain = [packages(LIBRARY), packages(&["bench"]), vec!["--package=gfnet".into()]].concat();
    run(workspace.cargo("clippy --no-default-features").args(&plain).args(&strict[1..]))?;
    let mut doc = workspace.cargo("doc --no-deps --lib --no-default-features");
    run(doc.args(&plain).env("RUSTDOCFLAGS", "-D warnings"))?;
    // With DOCS_RS set, burn's CUDA back end skips the LLVM download that only linking needs.
    run(workspace
        .cargo("clippy --workspace --features gfnet/cuda,gfnet-bench/cuda")
        .args(strict)
        .env("DOCS_RS", "1"))?;
    let modules = packages(&["app", "worker", "unpack", "webgpu", "learn", "shared"]);
    run(setup::wasm_cargo(workspace, "clippy")?.args(modules).args(strict))
}
