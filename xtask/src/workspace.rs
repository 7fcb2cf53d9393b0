//! Where the checkout is, and how programs are run in it.

use std::{
    env,
    ffi::OsStr,
    path::PathBuf,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub struct Workspace {
    pub root: PathBuf,
    /// Cargo's folder, wherever `CARGO_TARGET_DIR` or its configuration has put it.
    pub target: PathBuf,
}

impl Workspace {
    /// Asks at run time, since checkouts that share a target folder share this program too.
    pub fn locate() -> Result<Self> {
        let arguments = ["metadata", "--no-deps", "--format-version", "1"];
        let metadata: Value =
            serde_json::from_str(&output(Command::new("cargo").args(arguments))?)?;
        let path = |key| metadata[key].as_str().map(PathBuf::from).context("cargo named no folder");
        Ok(Self { root: path("workspace_root")?, target: path("target_directory")? })
    }

    /// A program that runs at the root.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        // Absolute, as a relative one would mean something else at the root.
        command.current_dir(&self.root).env("CARGO_TARGET_DIR", &self.target);
        // What `cargo run` says of xtask would make build scripts that watch it run again.
        let about_xtask = |key: &str| {
            key == "CARGO" || key.starts_with("CARGO_PKG_") || key.starts_with("CARGO_MANIFEST_")
        };
        for (key, _) in env::vars_os().filter(|(key, _)| key.to_str().is_some_and(about_xtask)) {
            command.env_remove(key);
        }
        command
    }

    /// Cargo, with arguments that hold no spaces.
    pub fn cargo(&self, arguments: &str) -> Command {
        let mut command = self.command("cargo");
        command.args(arguments.split_whitespace());
        command
    }

    /// npm, in the folder of the browser tests.
    pub fn npm(&self, arguments: &str) -> Command {
        let mut command = self.command(if cfg!(windows) { "npm.cmd" } else { "npm" });
        command.current_dir(self.browser_tests()).args(arguments.split_whitespace());
        command
    }

    pub fn browser_tests(&self) -> PathBuf {
        self.root.join("tests/browser")
    }

    /// Builds the optimised `gfnet`, with or without wgpu.
    pub fn binary(&self, wgpu: bool) -> Result<PathBuf> {
        let mut build = self.cargo("build --release -p gfnet");
        build.args((!wgpu).then_some("--no-default-features"));
        Self::executables(&mut build, ["gfnet"]).map(|[gfnet]| gfnet)
    }

    /// Runs a build, and finds the programs of these names.
    pub fn executables<const N: usize>(
        build: &mut Command,
        names: [&str; N],
    ) -> Result<[PathBuf; N]> {
        let messages = artifacts(build, &[])?;
        let mut paths = names.map(|_| PathBuf::new());
        for (path, name) in paths.iter_mut().zip(names) {
            let mut own = messages.iter().filter(|message| {
                message["target"]["name"] == name && message["profile"]["test"] == false
            });
            let found = own.find_map(|message| message["executable"].as_str());
            *path = found.with_context(|| format!("cargo built no {name}"))?.into();
        }
        Ok(paths)
    }
}

/// Shows a command, and runs it.
pub fn run(command: &mut Command) -> Result<()> {
    eprintln!("$ {}", describe(command));
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Runs a command for what it prints.
pub fn output(command: &mut Command) -> Result<String> {
    let done = command.stdin(Stdio::inherit()).stderr(Stdio::inherit()).output();
    let done = done.with_context(|| format!("cannot start `{}`", describe(command)))?;
    ensure!(done.status.success(), "`{}` failed ({})", describe(command), done.status);
    Ok(String::from_utf8(done.stdout)?)
}

/// Runs a cargo build for its messages, which name the files that it made.
pub fn artifacts(build: &mut Command, last: &[&str]) -> Result<Vec<Value>> {
    eprintln!("$ {}", describe(build));
    let messages = output(build.arg("--message-format=json-render-diagnostics").args(last))?;
    Ok(messages.lines().filter_map(|line| serde_json::from_str(line).ok()).collect())
}

fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}
