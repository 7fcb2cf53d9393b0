//! Compiles the page's WebAssembly modules, and writes their JavaScript bindings.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lzma_rust2::{LzmaOptions, LzmaWriter};
use serde_json::Value;
use wasm_bindgen_cli_support::Bindgen;

use crate::files::{Files, read_tree};
use crate::setup;
use crate::workspace::{Workspace, artifacts};

/// What becomes of the WebGPU module, which takes longer to compile than all the rest.
#[derive(Clone, Copy, PartialEq)]
pub enum WebGpu {
    Absent,
    Unoptimised,
    Optimised,
}

/// The page with its solver, packed, and the module that unpacks them.
pub fn page(workspace: &Workspace) -> Result<Files> {
    let mut files = compile(workspace, "published", "gfnet-app", "app")?;
    let module = files.remove("app_bg.wasm").context("wasm-bindgen wrote no app_bg.wasm")?;
    files.insert("app_bg.wasm.lzma".into(), pack(&module)?);
    files.extend(compile(workspace, "published", "gfnet-unpack", "lzma")?);
    Ok(files)
}

fn pack(module: &[u8]) -> Result<Vec<u8>> {
    // The dictionary spans the module, whose instructions have no alignment for `pb` to use.
    let options = LzmaOptions { dict_size: 2 << 20, lc: 4, pb: 0, ..LzmaOptions::with_preset(9) };
    let mut writer = LzmaWriter::new_use_header(Vec::new(), &options, Some(module.len() as u64))?;
    writer.write_all(module)?;
    Ok(writer.finish()?)
}

/// The WebGPU back end. It is built apart, so that burn's features stay out of the page.
pub fn webgpu(workspace: &Workspace, kind: WebGpu) -> Result<Files> {
    let profile = match kind {
        WebGpu::Absent => return Ok(Files::new()),
        WebGpu::Unoptimised => "dev",
        WebGpu::Optimised => "published",
    };
    compile(workspace, profile, "gfnet-webgpu", "webgpu")
}

/// `name` is the module's in the site.
fn compile(workspace: &Workspace, profile: &str, package: &str, name: &str) -> Result<Files> {
    let mut cargo = setup::wasm_cargo(workspace, "build")?;
    let messages = artifacts(cargo.args(["--profile", profile, "-p", package]))?;
    let wasm = find_wasm(&messages, package)
        .with_context(|| format!("{package} gave no .wasm file: it must be a bin or a cdylib"))?;
    let folder = workspace.target.join("bindings").join(profile).join(name);
    bind(&wasm, name, &folder).with_context(|| format!("cannot bind {}", wasm.display()))?;
    read_tree(&folder, "")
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
