//! Serves the site while the slow part of it is still being built.

use std::{io::ErrorKind, net::Ipv4Addr, path::Path, thread};

use anyhow::{Context, Result, anyhow};

use crate::{
    modules::{self, WebGpu},
    server::Site,
    site,
    workspace::Workspace,
};

const USUAL_PORT: u16 = 8080;

pub fn serve(
    workspace: &Workspace,
    folder: &Path,
    port: Option<u16>,
    webgpu: WebGpu,
) -> Result<()> {
    // First, so that a port in use is refused before the wait.
    let server = listen(folder, port)?;
    let mut files = site::build(workspace, folder, WebGpu::Absent)?;
    let url = server.url();
    let server = thread::spawn(move || server.run());
    println!("GF-Net is at {url}");
    if webgpu != WebGpu::Absent {
        eprintln!(
            "The page works now, on the CPU. Building its WebGPU module, which is slow only the first time."
        );
        let added = modules::webgpu(workspace, webgpu).and_then(|module| {
            files.extend(module);
            site::write(folder, &files)
        });
        match added {
            Ok(()) => eprintln!("The WebGPU module is ready: reload {url} to use it."),
            Err(error) => eprintln!("warning: {error:#}\nStill serving {url}, without WebGPU."),
        }
    }
    eprintln!("Ctrl-C stops the server.");
    server.join().map_err(|_| anyhow!("the server stopped"))
}

fn listen(folder: &Path, port: Option<u16>) -> Result<Site> {
    let bind = |port| Site::bind(folder, (Ipv4Addr::LOCALHOST, port));
    let wanted = port.unwrap_or(USUAL_PORT);
    match bind(wanted) {
        Err(error) if port.is_none() && error.kind() == ErrorKind::AddrInUse => bind(0),
        bound => bound,
    }
    .with_context(|| format!("cannot listen on port {wanted}. Choose another with --port"))
}
