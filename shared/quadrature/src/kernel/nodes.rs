//! The nodes of a kernel's space, which has a degree of its own on each cell.

use std::collections::HashMap;

use gfnet_elements::Space;
use gfnet_elements::reference::lagrange;
use gfnet_geometry::{C, Domain};

use super::{Partition, Resolution};

/// Nodes are told apart to one part in this many.
const TICKS: f64 = 1e10;

pub(super) struct Nodes {
    /// Those where `u = g`, each with its point of the boundary.
    pub on_boundary: Vec<(usize, C)>,
    pub inner: Vec<usize>,
}

/// The same for points of the frame that differ only by rounding.
fn key(z: C) -> [i64; 2] {
    // An irrational offset keeps round coordinates off the ticks, where rounding would part them.
    [z.re, z.im].map(|v| (v * TICKS + std::f64::consts::GOLDEN_RATIO).round() as i64)
}

pub(super) fn space(
    domain: &Domain,
    partition: &Partition,
    resolution: Resolution,
) -> (Space, Nodes) {
    let (frame, degrees) = (domain.frame(), partition.degrees(resolution));
    let (mut known, mut points, mut cell_nodes) = (HashMap::new(), Vec::new(), Vec::new());
    let mut nodes = Nodes { on_boundary: Vec::new(), inner: Vec::new() };
    for (cell, &degree) in partition.cells.iter().zip(&degrees) {
        for q in lagrange::nodes(degree) {
            let z = partition.elements[cell.element as usize].point(cell.lift(q));
            cell_nodes.push(*known.entry(key(z)).or_insert_with(|| {
                if domain.surrounds(z) {
                    nodes.inner.push(points.len());
                    points.push(frame.outward(z));
                } else {
                    nodes.on_boundary.push((points.len(), domain.project(z)));
                    points.push(domain.aligned(domain.project(z)));
                }
                points.len() as u32 - 1
            }));
        }
    }
    let cells = (partition.elements.clone(), partition.cells.clone(), degrees);
    (Space::new(frame, cells, cell_nodes, points), nodes)
}
