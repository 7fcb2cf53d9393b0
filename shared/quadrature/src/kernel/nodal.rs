//! A solution at the nodes of a space.

use std::sync::Arc;

use gfnet_elements::Space;

pub struct Field {
    pub space: Arc<Space>,
    /// The source part and the boundary part.
    pub parts: [Vec<f64>; 2],
    /// The least and the greatest value that `g` is known to take.
    pub given: [f64; 2],
    /// False if `f` or `g` is too fine for the space.
    pub is_resolved: bool,
}

/// A function's coefficients in the basis of each cell, scaled so that `f32` holds them.
#[derive(Clone, Default)]
pub(crate) struct Expansion {
    pub coefficients: Vec<f32>,
    pub scale: f64,
}

impl Field {
    pub fn whole(&self) -> Vec<f64> {
        self.parts[0]
            .iter()
            .zip(&self.parts[1])
            .map(|(source, boundary)| source + boundary)
            .collect()
    }

    pub fn parts_at(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [source, boundary] = self.parts.each_ref().map(|part| self.space.value(part, point));
        Some([source?, boundary?])
    }
}

/// `f` and `g` at a kernel's columns.
pub struct Projection {
    /// `f` and `g`, each scaled to a peak of one. Their scales turn the products into `u`.
    pub(crate) data: [Expansion; 2],
    /// False if either is too fine for the space.
    pub(super) is_resolved: bool,
    /// `g` at the space's boundary nodes.
    pub(super) on_boundary: Vec<f64>,
}

impl Projection {
    /// What the source's matrix and the boundary's multiply.
    pub fn vectors(&self) -> [&[f32]; 2] {
        self.data.each_ref().map(|expansion| &expansion.coefficients[..])
    }
}
