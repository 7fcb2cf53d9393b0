//! `gfnet serve`.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::site::Site;
use crate::failure::Failure;
use crate::terminal;

const USUAL_PORT: u16 = 8080;

const HOW_TO_GET_ONE: &str = "\
In a checkout of GF-Net, `cargo xtask serve` builds the page and serves it.
`cargo xtask build` puts it in dist/, for `gfnet serve --site dist`, and
`cargo xtask package` makes an archive that holds both this program and the page.";

/// Serve the interactive page to a browser
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  gfnet serve\n  gfnet serve --site dist --port 9000")]
pub struct ServeArgs {
    /// The folder that holds the page [default: `site`, beside this program]
    #[arg(long, value_name = "FOLDER")]
    site: Option<PathBuf>,
    /// The port to listen on; 0 takes any free one [default: 8080, or any free one]
    #[arg(long)]
    port: Option<u16>,
    /// The address to listen on; 0.0.0.0 lets other machines in
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
}

pub fn serve(args: ServeArgs) -> Result<(), Failure> {
    let beside = || Some(std::env::current_exe().ok()?.canonicalize().ok()?.with_file_name("site"));
    let root = args.site.or_else(beside).unwrap_or_else(|| "site".into());
    if !root.join("index.html").is_file() {
        let cause = format!("there is no page here (no index.html).\n{HOW_TO_GET_ONE}");
        return Err(Failure::in_file(&root, cause));
    }
    let (host, port) = (args.host.as_str(), args.port.unwrap_or(USUAL_PORT));
    let site = match Site::bind(&root, (host, port)) {
        Err(error) if error.kind() == ErrorKind::AddrInUse && args.port.is_none() => {
            Site::bind(&root, (host, 0))
        }
        other => other,
    };
    let site = site.map_err(|error| {
        Failure::Input(format!(
            "cannot listen on {host}:{port}: {error}; try another --host or --port"
        ))
    })?;
    terminal::print(&format!("Serving the page at {} (Ctrl-C stops it)\n", site.url()))?;
    site.run();
    Err(Failure::Computation("the server can no longer accept connections".into()))
}
