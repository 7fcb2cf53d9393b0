//! Points in groups that lie close together, and so can share a rule.

use super::sparse::HEIGHT;

/// Sorts points along the longer side of their box.
fn line_up(indices: &mut [usize], points: &[[f64; 2]]) {
    let [width, height] = [0, 1].map(|axis| {
        let along = indices.iter().map(|&index| points[index][axis]);
        along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
    });
    let axis = usize::from(height > width);
    gfnet_base::sort_by(indices, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
}

/// Orders points so that each row block's lie close together, and each `group` of rows, by halving
/// across the longer side.
pub(super) fn gather(indices: &mut [usize], points: &[[f64; 2]], group: usize) {
    if indices.len() <= HEIGHT {
        return;
    }
    line_up(indices, points);
    let unit = if indices.len() > group { group } else { HEIGHT };
    let (first, second) = indices.split_at_mut((indices.len() / 2).next_multiple_of(unit));
    gather(first, points, group);
    gather(second, points, group);
}
