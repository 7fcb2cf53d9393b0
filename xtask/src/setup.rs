//! Finds the tools that a task needs, and installs those that are missing.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail, ensure};

use crate::workspace::{Workspace, output, run};

const WASM: &str = "wasm32-unknown-unknown";

/// Cargo, from a toolchain that can build for the browser, and told to.
pub fn wasm_cargo(workspace: &Workspace, subcommand: &str) -> Result<Command> {
    let mut cargo = workspace.cargo(&format!("{subcommand} --target {WASM}"));
    let forced = env::var_os("GFNET_WASM_TOOLCHAIN").is_some_and(|choice| choice == "debian");
    let add_target = || run(workspace.command("rustup").args(["target", "add", WASM])).is_ok();
    if !forced && has_wasm_target(workspace) {
        return Ok(cargo);
    }
    // One that was built earlier comes before rustup, since a change of compiler rebuilds all.
    let toolchain = cache()?.join("wasm-toolchain");
    if !forced && !toolchain.join("ready").exists() && add_target() && has_wasm_target(workspace) {
        return Ok(cargo);
    }
    ensure!(
        on_path("apt-get"),
        "this Rust has no {WASM} target. Install Rust from https://rustup.rs, then run \
         `rustup target add {WASM}`"
    );
    apt_install(&["libllvm22", "lld-22", "libgit2-1.5", "libssh2-1", "libcurl4", "libsqlite3-0"])
        .with_context(|| format!("neither rustup nor Debian 12's packages gave a {WASM} target"))?;
    if !toolchain.join("ready").exists() {
        as_root("apt-get update -qq")?;
        run(workspace.command("bash").arg("xtask/debian-wasm.sh").arg(&toolchain))?;
    }
    let path = env::var_os("PATH").unwrap_or_default();
    let path = std::iter::once(toolchain.join("bin")).chain(env::split_paths(&path));
    cargo.env("PATH", env::join_paths(path)?).env_remove("RUSTC");
    Ok(cargo)
}

fn has_wasm_target(workspace: &Workspace) -> bool {
    let arguments = ["--print", "target-libdir", "--target", WASM];
    output(workspace.command("rustc").args(arguments)).is_ok_and(|path| has_files(path.trim()))
}

/// rustfmt and clippy.
pub fn rust_linters(workspace: &Workspace) -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(workspace.cargo(subcommand).arg("--version")).is_err() {
            run(workspace.command("rustup").args(["component", "add", component]))?;
        }
    }
    Ok(())
}

/// A program whose Debian package has the same name.
pub fn program(name: &str) -> Result<()> {
    if on_path(name) {
        return Ok(());
    }
    apt_install(&[name]).with_context(|| format!("{name} is missing. Install it, on the PATH"))
}

/// The packages in the browser tests' lock file.
pub fn npm_packages(workspace: &Workspace) -> Result<()> {
    program("npm")?;
    let folder = workspace.browser_tests();
    let wanted = fs::read(folder.join("package-lock.json")).context("no package-lock.json")?;
    let record = folder.join("node_modules/.installed-lock.json");
    if fs::read(&record).is_ok_and(|installed| installed == wanted) {
        return Ok(());
    }
    run(&mut workspace.npm("ci --no-audit --no-fund"))?;
    Ok(fs::write(record, wanted)?)
}

pub fn chromium() -> Result<()> {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    if env::var_os("CHROMIUM").is_some() || names.into_iter().any(on_path) {
        return Ok(());
    }
    apt_install(&["chromium"])
        .context("no browser to test in. Install Chromium or Chrome, or set CHROMIUM to its path")
}

pub fn firefox() -> Result<()> {
    if env::var_os("FIREFOX").is_some() || ["firefox", "firefox-esr"].into_iter().any(on_path) {
        return Ok(());
    }
    apt_install(&["firefox-esr"]).context("install Firefox, or set FIREFOX to its path")
}

/// A Python with these packages: that of `GFNET_PYTHON`, or one kept in the target folder.
pub fn python(workspace: &Workspace, packages: &[&str]) -> Result<PathBuf> {
    if let Some(python) = env::var_os("GFNET_PYTHON") {
        return Ok(python.into());
    }
    environment(workspace, &workspace.target.join("python"), packages)
}

/// The Python of an environment in this folder, which is made if need be and given these packages.
pub fn environment(workspace: &Workspace, folder: &Path, packages: &[&str]) -> Result<PathBuf> {
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !imports(&python, "pip") {
        let system = if cfg!(windows) { "python" } else { "python3" };
        if !imports(system.as_ref(), "ensurepip") {
            apt_install(&["python3-venv"])
                .context("Python 3 is missing. Install it, on the PATH")?;
        }
        run(workspace.command(system).args(["-m", "venv", "--clear"]).arg(folder))?;
    }
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
    run(workspace.command(&python).args(install).args(packages))?;
    Ok(python)
}

fn imports(python: &Path, modules: &str) -> bool {
    let done = Command::new(python).args(["-c", &format!("import {modules}")]).output();
    done.is_ok_and(|done| done.status.success())
}

/// A Python with PyTorch and pytest: this one if it has them, and else Debian's. PyPI's PyTorch for Linux
/// is a download of several gigabytes.
pub fn python_with_torch(usual: &Path) -> Result<PathBuf> {
    if imports(usual, "torch, pytest") {
        return Ok(usual.into());
    }
    apt_install(&["python3-torch", "python3-pytest"])
        .context("set GFNET_PYTHON to a Python with PyTorch")?;
    Ok("/usr/bin/python3".into())
}

/// A device for wgpu. macOS and Windows always have one; on Linux, Mesa has one in software.
pub fn wgpu_device() -> Result<()> {
    let has_driver = ["/usr/share/vulkan/icd.d", "/etc/vulkan/icd.d"].into_iter().any(has_files);
    if has_driver || !cfg!(target_os = "linux") {
        return Ok(());
    }
    apt_install(&["mesa-vulkan-drivers", "libvulkan1"])
        .context("no Vulkan driver. Install your card's, or Mesa's software one (lavapipe)")
}

fn apt_install(packages: &[&str]) -> Result<()> {
    let installed = |package: &&str| {
        let query =
            Command::new("dpkg-query").args(["-Wf", "${db:Status-Status}", package]).output();
        query.is_ok_and(|query| query.stdout == b"installed")
    };
    ensure!(on_path("apt-get"), "there is no apt-get here to install {}", packages.join(" "));
    if packages.iter().all(installed) {
        return Ok(());
    }
    as_root("apt-get update -qq")?;
    as_root(&format!(
        "env DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends {}",
        packages.join(" ")
    ))
}

fn as_root(line: &str) -> Result<()> {
    let launcher = match output(Command::new("id").arg("-u"))?.trim() {
        "0" => "env",
        _ if on_path("sudo") => "sudo",
        _ => bail!("run `{line}` as root, then try again"),
    };
    run(Command::new(launcher).args(line.split_whitespace()))
}

fn cache() -> Result<PathBuf> {
    let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = chosen.or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(caches.context("no home folder. Set XDG_CACHE_HOME")?.join("gfnet"))
}

fn on_path(program: &str) -> bool {
    let holds = |folder: PathBuf| {
        let file = folder.join(program);
        file.is_file() || file.with_extension(env::consts::EXE_EXTENSION).is_file()
    };
    env::var_os("PATH").is_some_and(|path| env::split_paths(&path).any(holds))
}

fn has_files(folder: impl AsRef<Path>) -> bool {
    fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some())
}
