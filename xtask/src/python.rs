//! The Python package: its tests, its lints, its benchmark and its wheel.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::setup;
use crate::workspace::{Workspace, artifacts, run};

#[derive(clap::Args)]
pub struct WheelArgs {
    /// Also have pip build the last commit from a git URL, and try that
    #[arg(long)]
    from_git: bool,
}

/// Runs a build that takes in the extension, and finds it.
pub fn extension(build: &mut Command) -> Result<PathBuf> {
    let messages = artifacts(build, &[])?;
    let is_it = |own: &&serde_json::Value| {
        own["target"]["name"] == "gfnet_native" && own["profile"]["test"] == false
    };
    let file = messages.iter().filter(is_it).find_map(|own| own["filenames"][0].as_str());
    Ok(file.context("cargo built no Python extension")?.into())
}

/// Lays the package out as a wheel has it, and gives the folder for `PYTHONPATH`. Maturin would compile
/// the numerical crates again.
fn laid_out(workspace: &Workspace, extension: &Path) -> Result<PathBuf> {
    let folder = workspace.target.join("tested-package");
    let package = folder.join("gfnet");
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    fs::create_dir_all(&package)?;
    for entry in fs::read_dir(workspace.root.join("python/gfnet"))? {
        let source = entry?.path();
        if source
            .extension()
            .is_some_and(|own| ["py", "pyi", "typed"].iter().any(|kind| own == *kind))
        {
            fs::copy(&source, package.join(source.file_name().unwrap_or_default()))?;
        }
    }
    fs::copy(
        extension,
        package.join(if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" }),
    )?;
    Ok(folder)
}

/// A Python with all that the tests use, but for PyTorch.
pub fn for_tests(workspace: &Workspace) -> Result<PathBuf> {
    setup::python(
        workspace,
        &["numpy", "pytest", "scipy", "matplotlib", "shapely", "tqdm", "mypy~=2.5"],
    )
}

/// The tests compare the package with the command `gfnet`.
pub fn test(workspace: &Workspace, extension: &Path, gfnet: &Path) -> Result<()> {
    let (folder, python) = (laid_out(workspace, extension)?, for_tests(workspace)?);
    let pytest = |python: &Path, arguments: &[&str]| {
        let mut command = workspace.command(python);
        command.args(["-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"]).args(arguments);
        run(command.env("PYTHONPATH", &folder).env("GFNET_BIN", gfnet))
    };
    let of_torch = "python/tests/test_torch.py";
    pytest(&python, &["python/tests", "--ignore", of_torch])?;
    match setup::python_with_torch(&python) {
        Ok(python) => pytest(&python, &[of_torch])?,
        Err(error) => eprintln!("warning: the tests of gfnet.torch will be skipped: {error:#}"),
    }
    Ok(())
}

/// All the project's Python, and not the package's alone.
pub fn lint(workspace: &Workspace) -> Result<()> {
    let python = setup::python(workspace, &["ruff~=0.17.0", "mypy~=2.5", "numpy", "matplotlib"])?;
    let [source, tests] =
        ["python/gfnet bench/rivals examples", "python/tests tests/weights shared/data/tests"];
    for tool in [
        format!("ruff format --check --no-cache {source} {tests}"),
        format!("ruff check --no-cache {source} {tests}"),
        format!("mypy {source}"),
    ] {
        let mut command = workspace.command(&python);
        run(command
            .env("MYPY_CACHE_DIR", workspace.target.join("mypy"))
            .arg("-m")
            .args(tool.split(' ')))?;
    }
    Ok(())
}

pub fn bench(workspace: &Workspace) -> Result<()> {
    let extension = extension(&mut workspace.cargo("build --release -p gfnet-python"))?;
    let rivals = ["ngsolve~=6.2", "scipy~=1.15", "scikit-fem~=12.0", "triangle==20250106"];
    let mut command = workspace.command(setup::python(workspace, &rivals)?);
    command.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|key| (key, "1")));
    run(command
        .env("PYTHONPATH", laid_out(workspace, &extension)?)
        .args(["-B", "bench/rivals/batches.py"]))
}

/// Installs a `requirement` in a new environment, and runs the README's example there.
fn try_out(workspace: &Workspace, requirement: &str) -> Result<()> {
    let folder = workspace.target.join("tried-package");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let python = setup::environment(workspace, &folder, &[requirement])?;
    let readme = fs::read_to_string(workspace.root.join("README.md"))?;
    let example = readme.split("```python").nth(1).and_then(|rest| rest.split("```").next());
    fs::write(folder.join("example.py"), example.context("the README has no example in Python")?)?;
    run(workspace.command(python).args(["-I", "-W", "error", "example.py"]).current_dir(folder))
}

pub fn wheel(workspace: &Workspace, args: &WheelArgs) -> Result<()> {
    let folder = workspace.root.join("package/wheels");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let mut pip = workspace.command(setup::python(workspace, &["pip"])?);
    run(pip.args(["-m", "pip", "wheel", "--no-deps", "./python", "--wheel-dir"]).arg(&folder))?;
    let wheel = fs::read_dir(&folder)?.next().context("pip built no wheel")??.path();
    try_out(workspace, &wheel.to_string_lossy())?;
    if args.from_git {
        try_out(
            workspace,
            &format!("git+file://{}#subdirectory=python", workspace.root.display()),
        )?;
    }
    println!("{}", wheel.display());
    Ok(())
}
