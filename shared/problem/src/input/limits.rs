//! How large a file may be.

use gfnet_base::{Error, refuse};

use super::fault::fault;

/// The largest problem file, in bytes.
pub const MAX_PROBLEM_BYTES: usize = 1 << 20;
/// The largest table of points, in bytes.
pub const MAX_TABLE_BYTES: usize = 64 << 20;
/// The most points in one table.
pub(super) const MAX_POINTS: usize = 1_000_000;
pub(super) const TOO_MANY: &str = "it holds more than the limit of 1,000,000 points; split it";

pub(super) fn check_size(bytes: &[u8], limit: usize) -> Result<(), Error> {
    if bytes.len() > limit {
        refuse!(Input, "it is larger than the limit of {} MB", limit >> 20);
    }
    Ok(())
}

pub(super) fn push(points: &mut Vec<[f64; 2]>, point: [f64; 2]) -> Result<(), Error> {
    if points.len() == MAX_POINTS {
        return Err(fault(TOO_MANY));
    }
    points.push(point);
    Ok(())
}
