//! Makes what is handed to people who have no toolchain.

use std::env::consts;
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::files::{Files, read_tree};
use crate::modules::WebGpu;
use crate::site;
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub struct PackageArgs {
    /// Leave out all GPU code, from the site and from `gfnet`
    #[arg(long)]
    no_webgpu: bool,
    /// Leave the WebGPU module unoptimised, and pack the CPU-only `gfnet`
    #[arg(long)]
    quick: bool,
    /// Make the site alone
    #[arg(long)]
    no_archive: bool,
    /// Where site/ and the archive go [default: package/ in the checkout]
    #[arg(long, value_name = "DIR")]
    out: Option<std::path::PathBuf>,
}

pub fn package(workspace: &Workspace, args: &PackageArgs) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace.root.join("package"));
    let webgpu = WebGpu::of_flags(args.no_webgpu, args.quick);
    let folder = out.join("site");
    let site = site::build(workspace, &folder, webgpu)?;
    if let Some(module) = site.get("webgpu_bg.wasm") {
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        gzip.write_all(module)?;
        eprintln!("The WebGPU module is {:.2} MB, gzipped", gzip.finish()?.len() as f64 / 1e6);
    }
    println!("{}", folder.display());
    if args.no_archive {
        return Ok(());
    }

    let mut files: Files =
        site.into_iter().map(|(name, bytes)| (format!("site/{name}"), bytes)).collect();
    for name in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        files.insert(name.into(), fs::read(workspace.root.join(name)).context(name)?);
    }
    for name in ["docs", "examples"] {
        files.extend(read_tree(&workspace.root.join(name), &format!("{name}/"))?);
    }
    let binary = fs::read(workspace.binary(webgpu == WebGpu::Optimised)?)?;
    let name = format!("gfnet-{}-{}-{}", env!("CARGO_PKG_VERSION"), consts::ARCH, consts::OS);
    let path = out.join(format!("{name}.tar.gz"));
    fs::write(&path, archive(Path::new(&name), &binary, &files)?)
        .with_context(|| format!("cannot write {}", path.display()))?;
    println!("{}", path.display());
    Ok(())
}

/// A gzipped tar of one folder, `top`. It records no owner, and one fixed date.
fn archive(top: &Path, binary: &[u8], files: &Files) -> Result<Vec<u8>> {
    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    let mut append = |name: &str, bytes: &[u8], mode| {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(mode);
        header.set_uid(0);
        header.set_gid(0);
        header.set_mtime(tar::DETERMINISTIC_TIMESTAMP);
        tar.append_data(&mut header, top.join(name), bytes)
    };
    append(&format!("gfnet{}", consts::EXE_SUFFIX), binary, 0o755)?;
    files.iter().try_for_each(|(name, bytes)| append(name, bytes, 0o644))?;
    Ok(tar.into_inner()?.finish()?)
}
