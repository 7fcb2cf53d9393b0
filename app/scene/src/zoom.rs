//! The part of the plane that a map shows, as `[x0, y0, x1, y1]`.

use crate::Point;
use crate::number::snap;

/// Past this the picture, which is good to 1e-3, has nothing more to show.
const MOST_ZOOM: f64 = 250.0;
/// Nor is a window of use that is this many times larger than the domain.
const MOST_ROOM: f64 = 50.0;

pub type Bounds = [f64; 4];

/// The longer side.
pub fn extent([x0, y0, x1, y1]: Bounds) -> f64 {
    (x1 - x0).max(y1 - y0)
}

pub fn centre([x0, y0, x1, y1]: Bounds) -> Point {
    [x0.midpoint(x1), y0.midpoint(y1)]
}

pub fn holds([x0, y0, x1, y1]: Bounds, [x, y]: Point) -> bool {
    (x0..=x1).contains(&x) && (y0..=y1).contains(&y)
}

pub fn covers(window: Bounds, [x0, y0, x1, y1]: Bounds) -> bool {
    holds(window, [x0, y0]) && holds(window, [x1, y1])
}

/// The window in which things look `factor` times as large, while `about` stays where it is.
pub fn zoomed(window: Bounds, about: Point, factor: f64) -> Bounds {
    [0, 1, 2, 3].map(|k| about[k % 2] + (window[k] - about[k % 2]) / factor)
}

pub fn shifted(window: Bounds, by: Point) -> Bounds {
    [0, 1, 2, 3].map(|k| window[k] + by[k % 2])
}

/// With no more digits than a pixel needs, for a link.
pub fn rounded(window: Bounds) -> Bounds {
    window.map(|end| snap(end, extent(window) / 20.0))
}

/// How much further a window may be zoomed in on a domain with these bounds.
pub fn headroom(window: Bounds, bounds: Bounds) -> f64 {
    MOST_ZOOM * extent(window) / extent(bounds)
}

/// The nearest window that has a useful size, and its middle within the domain's bounds.
pub fn limited(window: Bounds, bounds: Bounds) -> Bounds {
    let (middle, size) = (centre(window), extent(window));
    let side = size.clamp(extent(bounds) / MOST_ZOOM, extent(bounds) * MOST_ROOM);
    if side == size && holds(bounds, middle) {
        return window;
    }
    let half = |axis: usize| (window[axis + 2] - window[axis]) / size * side / 2.0;
    let along = |axis: usize| middle[axis].clamp(bounds[axis], bounds[axis + 2]);
    [along(0) - half(0), along(1) - half(1), along(0) + half(0), along(1) + half(1)]
}

#[cfg(test)]
#[test]
fn a_window_zooms_about_a_point_and_stays_by_its_domain() {
    let bounds = [0.0, 0.0, 100.0, 60.0];
    assert_eq!(zoomed(bounds, [100.0, 0.0], 4.0), [75.0, 0.0, 100.0, 15.0]);
    assert_eq!(limited([75.0, 0.0, 100.0, 15.0], bounds), [75.0, 0.0, 100.0, 15.0]);
    assert_eq!(limited([200.0, 10.0, 210.0, 20.0], bounds), [95.0, 10.0, 105.0, 20.0]);
    assert!(
        (headroom(limited([1.0, 1.0, 1.0 + 1e-12, 1.0 + 1e-12], bounds), bounds) - 1.0).abs()
            < 1e-9
    );
    assert_eq!(extent(limited([-1e300, 0.0, 1e300, 1.0], bounds)), 5000.0);
}
