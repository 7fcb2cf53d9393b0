//! The names in a folder that the paper's authors' program wrote, and its table of blocks.

use gfnet_base::{Error, refuse};
use gfnet_green::model::MAX_BLOCKS;
use gfnet_import::encoding::decode;
use gfnet_import::fault::fault_at;
use gfnet_import::limits::{MAX_PROBLEM_BYTES, check_size};
use gfnet_import::number::{marks_a_gap, number};

pub(crate) const TABLE: &str = "info.csv";
/// What may follow a block's number in the name of its file, in the order of preference.
pub(crate) const ENDINGS: [&str; 4] = [".pth.tar", ".safetensors", ".pth", ".pt"];

/// The block whose file has this name, and the rank of its ending.
pub(crate) fn block_of(name: &str) -> Option<(usize, usize)> {
    let name = name.to_lowercase();
    let split =
        |(rank, ending): (usize, &&str)| Some((name.strip_suffix(ending)?.parse().ok()?, rank));
    ENDINGS.iter().enumerate().find_map(split)
}

/// Each block's `[x0, y0, x1, y1]`. The table has the least and greatest x, and then the same of y.
pub(crate) fn rectangles(bytes: &[u8]) -> Result<Vec<[f64; 4]>, Error> {
    check_size(bytes, MAX_PROBLEM_BYTES)?;
    let (text, mut rectangles) = (decode(bytes)?, Vec::new());
    for (line, number_of_line) in text.lines().zip(1..) {
        let cells = line.split('#').next().unwrap_or_default().split([',', ';', ' ', '\t', '"']);
        let cells = Vec::from_iter(cells.filter(|cell| !cell.trim().is_empty()));
        // A damaged row must not pass for a heading, since that would renumber the blocks.
        let is_word = |cell: &&str| cell.starts_with(char::is_alphabetic) && !marks_a_gap(cell);
        match Vec::from_iter(cells.iter().copied().map(number))[..] {
            [] => {}
            _ if rectangles.is_empty() && cells.iter().all(is_word) => {}
            [Some(x0), Some(x1), Some(y0), Some(y1)] if x0 < x1 && y0 < y1 => {
                rectangles.push([x0, y0, x1, y1]);
            }
            _ => {
                let advice = "a row must be a block's least x, greatest x, least y and greatest y";
                return Err(fault_at(number_of_line, advice));
            }
        }
    }
    if !(1..=MAX_BLOCKS).contains(&rectangles.len()) {
        refuse!(
            Input,
            "it has {} rows, and must have one for each of 1 to {MAX_BLOCKS} blocks",
            rectangles.len()
        );
    }
    Ok(rectangles)
}
