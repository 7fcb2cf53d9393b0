//! Compiles the page's WebAssembly modules, and writes their JavaScript bindings.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use serde_json::Value;
use wasm_bindgen_cli_support::Bindgen;

use crate::{
    setup,
    site::{Files, read_tree},
    workspace::{Workspace, artifacts},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    /// The page optimised crate by crate, and burn not at all.
    Quick,
    /// Every module optimised as a whole.
    Published,
}

/// The page and its solver.
pub fn page(workspace: &Workspace, build: Build) -> Result<Files> {
    let profile = if build == Build::Quick { "release" } else { "published" };
    compile(workspace, profile, &[("gfnet-app", "app"), ("gfnet-worker", "worker_core")])
}

/// The WebGPU back end. It is built apart, so that burn's features stay out of the page.
pub fn webgpu(workspace: &Workspace, build: Build) -> Result<Files> {
    let profile = if build == Build::Quick { "dev" } else { "published" };
    compile(workspace, profile, &[("gfnet-webgpu", "webgpu")])
}

/// `modules` pairs each package with its name in the site.
fn compile(workspace: &Workspace, profile: &str, modules: &[(&str, &str)]) -> Result<Files> {
    let mut cargo = setup::wasm_cargo(workspace, "build")?;
    cargo
        .args(["--profile", profile])
        .args(modules.iter().flat_map(|(package, _)| ["-p", package]));
    let messages = artifacts(&mut cargo)?;
    let mut files = Files::new();
    for (package, name) in modules {
        let wasm = find_wasm(&messages, package).with_context(|| {
            format!("{package} gave no .wasm file: it must be a bin or a cdylib")
        })?;
        let folder = workspace.target.join("bindings").join(profile).join(name);
        bind(&wasm, name, &folder).with_context(|| format!("cannot bind {}", wasm.display()))?;
        files.extend(read_tree(&folder, "")?);
    }
    Ok(files)
}

fn find_wasm(messages: &[Value], package: &str) -> Option<PathBuf> {
    let wanted = format!("{package}.wasm");
    let files = messages.iter().filter_map(|message| message["filenames"].as_array()).flatten();
    let mut files = files.filter_map(Value::as_str).map(PathBuf::from);
    files.find(|file| {
        file.file_name().is_some_and(|n| n.to_string_lossy().replace('_', "-") == wanted)
    })
}

/// Runs wasm-bindgen into `folder`, unless it has already seen this very module.
fn bind(wasm: &Path, name: &str, folder: &Path) -> Result<()> {
    let metadata = fs::metadata(wasm)?;
    let version = format!("{} bytes at {:?}", metadata.len(), metadata.modified()?);
    let record = folder.with_extension("source");
    if folder.exists() && fs::read_to_string(&record).is_ok_and(|bound| bound == version) {
        return Ok(());
    }
    eprintln!("Writing the bindings of {name}");
    if folder.exists() {
        fs::write(&record, "")?;
        fs::remove_dir_all(folder)?;
    }
    Bindgen::new()
        .input_path(wasm)
        .out_name(name)
        .web(true)?
        .omit_default_module_path(false)
        .demangle(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)?;
    Ok(fs::write(record, version)?)
}
