//! Writes the result of `train` or `merge`, and says how good it is.

use std::path::Path;

use gfnet_base::{brief, place};
use gfnet_green::model::{Block, MAX_BYTES, Method, Model};
use gfnet_learn::shard::Shard;

use crate::failure::Failure;
use crate::{files, terminal};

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

/// A network that can account for no more than this share of a miss is not to blame for it.
const BLAMELESS: f64 = 1e-3;
const ADVICE: &str = "Allow more steps or blocks under [training], or a larger tolerance";

fn announce(path: &Path, blocks: &[Block], errors: &str, time: &str) -> Result<(), Failure> {
    terminal::print(&format!(
        "Wrote {}: {}, {errors}{time}\n",
        path.display(),
        counted(blocks.len())
    ))
}

/// Says what was written, and fails if it falls short of its tolerance.
pub fn conclude(path: &Path, model: &Model, time: &str) -> Result<(), Failure> {
    let (error, tolerance) = (model.estimated_error(), model.training().tolerance);
    let (blocks, network) = (model.blocks(), model.network_error());
    if matches!(model.method(), Method::Gaussian { .. }) {
        announce(path, blocks, &format!("estimated error {error:.1e}"), time)?;
        return judge_blocks(blocks, tolerance);
    }
    let errors = format!("estimated error {error:.1e} ({network:.1e} for the network alone)");
    announce(path, blocks, &errors, time)?;
    if error <= tolerance {
        return Ok(());
    }
    // One correction leaves about the square of the network's error.
    let cause = if network * network < BLAMELESS * error {
        "Its network is not the cause, but the polygons that follow its curves, the quadrature or \
         single precision. Ask for a larger tolerance"
            .to_owned()
    } else {
        let worst = blocks.iter().filter(|block| block.error >= network / 3.0).collect();
        format!("Its network has:{}\n{ADVICE}", worst_first(worst))
    };
    Err(Failure::Computation(format!(
        "the model missed the tolerance of {}, and is kept as the best found. {cause}",
        brief(tolerance)
    )))
}

/// Corrected answers need every block, so their verdict waits for the merge.
pub fn conclude_shard(path: &Path, shard: &Shard, time: &str) -> Result<(), Failure> {
    let blocks: Vec<_> = shard.tasks.values().flatten().cloned().collect();
    announce(path, &blocks, &format!("network error {:.1e}", worst_error(&blocks)), time)?;
    shard.block_tolerance().map_or(Ok(()), |tolerance| judge_blocks(&blocks, tolerance))
}

fn judge_blocks(blocks: &[Block], tolerance: f64) -> Result<(), Failure> {
    let short: Vec<_> = blocks.iter().filter(|block| block.error > tolerance).collect();
    if short.is_empty() {
        return Ok(());
    }
    Err(Failure::Computation(format!(
        "{} of {} missed the tolerance of {}. The best model is kept.{}\n{ADVICE}",
        short.len(),
        counted(blocks.len()),
        brief(tolerance),
        worst_first(short),
    )))
}

/// A line for each block.
fn worst_first(mut blocks: Vec<&Block>) -> String {
    const LISTED: usize = 10;
    blocks.sort_by(|a, b| b.error.total_cmp(&a.error));
    let line = |block: &&Block| {
        let [x0, y0, x1, y1] = block.bounds;
        format!(
            "\n  error {:.1e} in the block from {} to {}",
            block.error,
            place([x0, y0]),
            place([x1, y1])
        )
    };
    let rest = if blocks.len() > LISTED { "\n  and others, which `gfnet info` lists" } else { "" };
    blocks.iter().take(LISTED).map(line).collect::<String>() + rest
}
