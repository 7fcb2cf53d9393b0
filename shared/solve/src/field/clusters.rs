//! Points in groups that lie close together, and so can share a rule.

use super::sparse::HEIGHT;

/// The indices of some points, in clusters of at most a row block that lie close together.
pub(crate) fn clusters(points: &[[f64; 2]]) -> Vec<Vec<usize>> {
    let mut indices: Vec<_> = (0..points.len()).collect();
    gather(&mut indices, points);
    indices.chunks(HEIGHT).map(Vec::from).collect()
}

/// Orders points so that each row block's lie close together, by halving across the longer side.
pub(super) fn gather(indices: &mut [usize], points: &[[f64; 2]]) {
    if indices.len() <= HEIGHT {
        return;
    }
    let [width, height] = [0, 1].map(|axis| {
        let along = indices.iter().map(|&index| points[index][axis]);
        along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
    });
    let axis = usize::from(height > width);
    indices.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (first, second) = indices.split_at_mut((indices.len() / 2).next_multiple_of(HEIGHT));
    gather(first, points);
    gather(second, points);
}
