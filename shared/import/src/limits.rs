//! How large a file may be.

use gfnet_base::{Error, refuse};

use crate::fault::fault;

/// The largest problem file, in bytes.
pub const MAX_PROBLEM_BYTES: usize = 1 << 20;
/// The largest table of points, in bytes.
pub const MAX_TABLE_BYTES: usize = 64 << 20;
/// The largest file of outlines, in bytes.
pub const MAX_OUTLINE_BYTES: usize = 64 << 20;
/// The most lines and curves in it, and the most elements that are visited to find them, once its
/// blocks and references are expanded.
pub const MAX_EXPANDED: usize = 1_000_000;
/// The most levels of its groups, blocks and references.
pub const MAX_NESTING: usize = 64;
/// The most points in one table.
pub const MAX_POINTS: usize = 1_000_000;
pub const TOO_MANY: &str = "it holds more than the limit of 1,000,000 points; split it";

pub fn check_size(bytes: &[u8], limit: usize) -> Result<(), Error> {
    if bytes.len() > limit {
        refuse!(Input, "it is larger than the limit of {} MB", limit >> 20);
    }
    Ok(())
}

pub fn push(points: &mut Vec<[f64; 2]>, point: [f64; 2]) -> Result<(), Error> {
    if points.len() == MAX_POINTS {
        return Err(fault(TOO_MANY));
    }
    points.push(point);
    Ok(())
}

/// Counts what a file expands to.
#[derive(Default)]
pub struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, items: usize) -> Result<(), Error> {
        self.0 = self.0.saturating_add(items);
        if self.0 > MAX_EXPANDED {
            refuse!(
                Input,
                "it expands to more than the limit of 1,000,000 items; save the outline alone"
            );
        }
        Ok(())
    }
}

pub fn check_nesting(depth: usize) -> Result<(), Error> {
    if depth > MAX_NESTING {
        refuse!(
            Input,
            "it nests deeper than the limit of 64 levels, or holds itself; ungroup or explode it"
        );
    }
    Ok(())
}
