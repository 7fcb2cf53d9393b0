//! Stretches of the boundary, and their parts.

use gfnet_geometry::{Station, Stretch};

/// Stations this near to each other are one.
pub const SAME_STATION: f64 = 1e-9;

pub fn holds(stretches: &[Stretch], station: Station) -> bool {
    stretches.iter().any(|&[from, to]| (from..=to).contains(&station))
}

/// The part of a stretch on each curve that it covers.
pub fn on_curves([from, to]: Stretch) -> impl Iterator<Item = Stretch> {
    (from as usize..to.ceil() as usize)
        .map(move |curve| [from.max(curve as f64), to.min(curve as f64 + 1.0)])
}

/// The last of them ends exactly where the stretch does.
pub fn equal_parts([from, to]: Stretch, count: usize) -> impl DoubleEndedIterator<Item = Stretch> {
    let at =
        move |k: usize| if k == count { to } else { from + (to - from) * k as f64 / count as f64 };
    (0..count).map(move |k| [at(k), at(k + 1)])
}
