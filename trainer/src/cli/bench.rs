//! `gfnet bench`.

use std::env::consts;
use std::time::Instant;

use gfnet_network::Cpu;
use gfnet_network::bench::{AGREEMENT, Speeds, measure, table};
use serde_json::json;

use crate::cards::Card;
use crate::failure::Failure;
use crate::terminal;

/// Time the CPU and each GPU, and check them against each other, in a table to paste into a report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gfnet bench")]
pub struct BenchArgs {
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

pub fn bench(args: BenchArgs) -> Result<(), Failure> {
    let start = Instant::now();
    let now = || 1e3 * start.elapsed().as_secs_f64();
    let cpu = pollster::block_on(measure(&Cpu, &now)).map_err(|error| error.0);
    let mut devices = vec![("cpu, one thread".to_owned(), cpu)];
    devices.extend(Card::all().into_iter().map(|card| match card.open() {
        Ok(own) => (format!("{card}, {}", own.name), own.backend.speeds(&now)),
        Err(failure) => (card.to_string(), Err(failure.to_string())),
    }));

    let (version, cores) = (env!("CARGO_PKG_VERSION"), rayon::current_num_threads());
    let system = format!("{} {}", consts::OS, consts::ARCH);
    terminal::print(&if args.json {
        let line = |(name, speeds): &(String, Result<Speeds, String>)| match speeds {
            Ok(Speeds { milliseconds: [values, jets, normal, edit], difference }) => json!({
                "name": name,
                "milliseconds": {"values": values, "jets": jets, "normal_equations": normal, "edit": edit},
                "difference": difference,
            }),
            Err(cause) => json!({"name": name, "error": cause}),
        };
        let devices: Vec<_> = devices.iter().map(line).collect();
        format!(
            "{:#}\n",
            json!({"version": version, "system": system, "threads": cores, "devices": devices})
        )
    } else {
        let build = if cfg!(debug_assertions) { ", unoptimised" } else { "" };
        let remark = match devices.len() {
            1 if cfg!(feature = "wgpu") => "No GPU was found.\n",
            1 => "This gfnet was built without GPU code; build it with `--features wgpu`.\n",
            _ => "",
        };
        format!(
            "gfnet {version}{build}, on {system} with {cores} threads\n\n{}{remark}",
            table(&devices)
        )
    })?;
    let is_wrong =
        |own: &&(_, Result<Speeds, _>)| own.1.as_ref().is_ok_and(|own| own.difference > AGREEMENT);
    match devices.iter().find(is_wrong) {
        Some((name, _)) => Err(Failure::Computation(format!(
            "{name} disagrees with the CPU; update its driver, or use --device cpu"
        ))),
        None => Ok(()),
    }
}
