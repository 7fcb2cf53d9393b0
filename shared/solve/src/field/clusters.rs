//! Points in groups that lie close together, and so can share a rule.

use gfnet_geometry::Domain;

use super::sparse::HEIGHT;

/// The indices of some points, in clusters of at most a row block that lie close together: within
/// the domain's width, since one of them must see what the others do.
pub(crate) fn clusters(points: &[[f64; 2]], domain: &Domain) -> Vec<Vec<usize>> {
    let mut indices: Vec<_> = (0..points.len()).collect();
    gather(&mut indices, points, HEIGHT);
    let (mut open, mut clusters) = (Vec::from_iter(indices.chunks_mut(HEIGHT).rev()), Vec::new());
    while let Some(cluster) = open.pop() {
        if line_up(cluster, points) <= domain.half_width() * domain.frame().scale {
            clusters.push(cluster.to_vec());
        } else {
            open.extend(<[_; 2]>::from(cluster.split_at_mut(cluster.len() / 2)));
        }
    }
    clusters
}

/// Sorts points along the longer side of their box, and returns its length.
fn line_up(indices: &mut [usize], points: &[[f64; 2]]) -> f64 {
    let [width, height] = [0, 1].map(|axis| {
        let along = indices.iter().map(|&index| points[index][axis]);
        along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
    });
    let axis = usize::from(height > width);
    indices.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    width.max(height)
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
