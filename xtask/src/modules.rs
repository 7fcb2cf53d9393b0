//! Compiles the page's WebAssembly modules, and writes their JavaScript bindings.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use serde_json::Value;
use wasm_bindgen_cli_support::Bindgen;

use crate::files::{Files, read_tree};
use crate::packing::{number_imports, packed, stripped};
use crate::setup;
use crate::workspace::{Workspace, artifacts};

/// What becomes of the WebGPU module, which takes longer to compile than all the rest.
#[derive(Clone, Copy, PartialEq)]
pub enum WebGpu {
    Absent,
    /// Far larger and slower, and so made only when it is asked for.
    Unoptimised,
    Optimised,
}

impl WebGpu {
    pub fn of_flags(no_webgpu: bool, quick: bool) -> Self {
        match (no_webgpu, quick) {
            (true, _) => Self::Absent,
            (false, true) => Self::Unoptimised,
            (false, false) => Self::Optimised,
        }
    }
}

/// The script that loads the parts of the page's module.
const PARTS: &str = "./parts.js";

/// The page with its solver, packed; its parts that are fetched on first use; and the module that
/// unpacks it. `profile` is one of Cargo's.
pub fn page(workspace: &Workspace, profile: &str) -> Result<Files> {
    // The splitter follows the relocations to see what each part needs.
    let wasm = compile(workspace, profile, "gfnet-app", &["--", "-Clink-arg=--emit-relocs"])?;
    let mut files = cached(workspace, &wasm, &format!("{profile}/app"), |folder| {
        let (main, module) = (folder.join("main.wasm"), folder.join("app_bg.wasm"));
        split(&wasm, &main, folder)?;
        bind(&main, "app", folder, true)?;
        let [mut bytes, mut script] = [fs::read(&module)?, fs::read(folder.join("app.js"))?];
        number_imports([&mut bytes, &mut script]);
        fs::write(folder.join("app.js"), script)?;
        fs::write(folder.join("app.bin"), packed(&bytes)?)?;
        [main, module].iter().try_for_each(fs::remove_file).map_err(Into::into)
    })?;
    for (_, part) in files.iter_mut().filter(|file| file.0.ends_with(".wasm")) {
        *part = stripped(part)?;
    }
    files.extend(whole(workspace, profile, "gfnet-unpack", "lzma")?);
    Ok(files)
}

fn split(wasm: &Path, main: &Path, folder: &Path) -> Result<()> {
    let bytes = fs::read(wasm)?;
    let mut options = wasm_split_cli_support::Options::new(&bytes);
    (options.output_dir, options.main_out_path) = (folder, main);
    (options.link_name, options.main_module) = (PARTS, "./app.js");
    wasm_split_cli_support::transform(options).map(drop).map_err(|error| anyhow!("{error:#}"))
}

/// The WebGPU back end. It is built apart, so that burn's features stay out of the page.
pub fn webgpu(workspace: &Workspace, kind: WebGpu) -> Result<Files> {
    let profile = match kind {
        WebGpu::Absent => return Ok(Files::new()),
        WebGpu::Unoptimised => "dev",
        WebGpu::Optimised => "published",
    };
    whole(workspace, profile, "gfnet-webgpu", "webgpu")
}

/// A module in one piece, with its bindings. `name` is the module's in the site.
fn whole(workspace: &Workspace, profile: &str, package: &str, name: &str) -> Result<Files> {
    let wasm = compile(workspace, profile, package, &[])?;
    cached(workspace, &wasm, &format!("{profile}/{name}"), |folder| {
        bind(&wasm, name, folder, false)
    })
}

fn compile(workspace: &Workspace, profile: &str, package: &str, last: &[&str]) -> Result<PathBuf> {
    let mut cargo = setup::wasm_cargo(workspace, "rustc")?;
    cargo.args(["--profile", profile, "-p", package]);
    find_wasm(&artifacts(&mut cargo, last)?, package)
        .with_context(|| format!("{package} gave no .wasm file: it must be a bin or a cdylib"))
}

fn find_wasm(messages: &[Value], package: &str) -> Option<PathBuf> {
    let wanted = format!("{package}.wasm");
    let files = messages.iter().filter_map(|message| message["filenames"].as_array()).flatten();
    let mut files = files.filter_map(Value::as_str).map(PathBuf::from);
    files.find(|file| {
        file.file_name().is_some_and(|n| n.to_string_lossy().replace('_', "-") == wanted)
    })
}

/// The files that `make` writes for a module, which is not run twice on the same one.
fn cached(
    workspace: &Workspace,
    wasm: &Path,
    key: &str,
    make: impl FnOnce(&Path) -> Result<()>,
) -> Result<Files> {
    let (folder, metadata) = (workspace.target.join("bindings").join(key), fs::metadata(wasm)?);
    let version = format!("{} bytes at {:?}", metadata.len(), metadata.modified()?);
    let record = folder.with_extension("source");
    if !(folder.exists() && fs::read_to_string(&record).is_ok_and(|bound| bound == version)) {
        eprintln!("Writing the bindings of {key}");
        if folder.exists() {
            fs::write(&record, "")?;
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        make(&folder).with_context(|| format!("cannot bind {}", wasm.display()))?;
        fs::write(record, version)?;
    }
    read_tree(&folder, "")
}

/// A module that `is_split` keeps the exports that its parts use.
fn bind(wasm: &Path, name: &str, folder: &Path, is_split: bool) -> Result<()> {
    Bindgen::new()
        .input_path(wasm)
        .out_name(name)
        .web(true)?
        .omit_default_module_path(false)
        .demangle(false)
        .keep_lld_exports(is_split)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)
}
