//! Writes the result of `train` or `merge`, and says how good it is.

use std::path::{Path, PathBuf};

use gfnet_shared::error::{brief, place};
use gfnet_shared::model::{Block, MAX_BYTES};

use crate::cli::terminal;
use crate::failure::Failure;
use crate::files;

/// Refuses an output that cannot be written, or that would replace one of the inputs.
pub fn check_output(output: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let same = |input: &PathBuf| {
        input
            .canonicalize()
            .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output))
    };
    if inputs.iter().any(same) {
        return Err(Failure::in_file(
            output,
            "it is an input too, and would be lost; give the output another name",
        ));
    }
    files::check_writable(output)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if bytes.len() > MAX_BYTES {
        return Err(Failure::Computation(
            "the model would pass the limit of 64 MB; use fewer blocks or a smaller width".into(),
        ));
    }
    files::write_atomically(path, bytes)
}

pub fn counted(blocks: usize) -> String {
    format!("{blocks} block{}", if blocks == 1 { "" } else { "s" })
}

pub fn worst_error(blocks: &[Block]) -> f64 {
    blocks.iter().map(|block| block.error).fold(0.0, f64::max)
}

/// Says what was written, and fails if any block falls short.
pub fn conclude(path: &Path, blocks: &[Block], tolerance: f64, time: &str) -> Result<(), Failure> {
    const LISTED: usize = 10;
    let error = worst_error(blocks);
    terminal::print(&format!(
        "Wrote {}: {}, estimated error {error:.1e}{time}\n",
        path.display(),
        counted(blocks.len())
    ))?;
    let mut short: Vec<_> = blocks.iter().filter(|block| block.error > tolerance).collect();
    if short.is_empty() {
        return Ok(());
    }
    short.sort_by(|a, b| b.error.total_cmp(&a.error));
    let line = |block: &&Block| {
        let [x0, y0, x1, y1] = block.bounds;
        format!(
            "\n  error {:.1e} in the block from {} to {}",
            block.error,
            place([x0, y0]),
            place([x1, y1])
        )
    };
    Err(Failure::Computation(format!(
        "{} of {} missed the tolerance of {}. The best model is kept.{}{}\n\
         Allow more steps or blocks under [training], or a larger tolerance",
        short.len(),
        counted(blocks.len()),
        brief(tolerance),
        short.iter().take(LISTED).map(line).collect::<String>(),
        if short.len() > LISTED { "\n  and others, which `gfnet info` lists" } else { "" },
    )))
}
