//! The matrices from sampled `f` and `g` to a space's nodal values, and the one that corrects them.

use std::sync::{Arc, OnceLock};

use gfnet_elements::Space;
use gfnet_elements::size::{peak, range};
use gfnet_green::learned::Green;
use gfnet_green::model::{Method, Model};
use gfnet_network::Matrix;
use serde::{Deserialize, Serialize};

use super::clusters::gather;
use super::dubiner::Dubiner;
use super::rows::Rows;
use super::rules::Rules;
use super::sparse::HEIGHT;
use super::strip::Strip;
use super::{Expansion, Field, Partition, Projection, Resolution};

/// A picture cannot show the error of a network this good, and is not corrected.
const FINE_NETWORK: f64 = 1.5e-4;
/// What a cell may leave out, by the resolution's highest degree: about what that degree does.
const LEFT_OUT: [f64; 8] = [1e-3, 1e-3, 3e-4, 5e-5, 2e-5, 1e-5, 5e-6, 3e-6];
/// `f` is large where `a` is, and `G` small. Past this ratio of `a`, less may be left out.
const CONTRAST: f64 = 10.0;
/// A cell may leave out no more than this fraction of the network's error, so as to lose little of its
/// accuracy, but need not go below single precision.
const OF_THE_NETWORK: f64 = 0.01;
/// At any contrast, a row in `f32` holds nothing finer.
const LEAST_LEFT_OUT: f64 = 1e-9;
/// The rows of a group, on an intricate mesh.
const GROUP: usize = 8 * HEIGHT;

/// A row for each node inside the domain, in groups that are built when first needed. The
/// source has a column for each basis function of each cell, and the boundary for each basis
/// function of each panel.
pub struct Kernel {
    pub resolution: Resolution,
    pub(super) rules: Arc<Rules>,
    /// The node of each row.
    pub(super) nodes: Vec<usize>,
    /// Each group of rows, and how many rows a group has.
    groups: Vec<OnceLock<Rows>>,
    pub(super) height: usize,
    corrected: bool,
    left_out: f64,
}

/// Some rows of a kernel, on their way to its twin in a worker that shares no memory.
#[derive(Serialize, Deserialize)]
pub struct Group {
    /// Of the whole kernel.
    shape: (usize, [usize; 2]),
    index: usize,
    rows: Rows,
}

fn is_gated(model: &Model) -> bool {
    matches!(model.method(), Method::Gated { .. })
}

impl Kernel {
    /// With no rows built yet. A `corrected` one has the integrals of the residual as well.
    pub fn new(
        (green, model): (&Green, &Model),
        partition: &Partition,
        resolution: Resolution,
        corrected: bool,
    ) -> Self {
        let rules = Arc::new(Rules::new(green, partition, resolution));
        let mut nodes = rules.nodes.inner.clone();
        let intricate = partition.is_intricate() && is_gated(model);
        let height = if intricate { GROUP } else { HEIGHT };
        gather(&mut nodes, rules.space.nodes(), height);
        let most = (OF_THE_NETWORK * model.network_error()).max(f64::from(f32::EPSILON) / 2.0);
        let [least_a, most_a] = range(rules.far_field.targets.a.iter().copied());
        Self {
            resolution,
            groups: nodes.chunks(height).map(|_| OnceLock::new()).collect(),
            height,
            left_out: (LEFT_OUT[resolution.most].min(most)
                / (most_a / least_a / CONTRAST).max(1.0))
            .max(LEAST_LEFT_OUT),
            rules,
            nodes,
            corrected,
        }
    }

    /// Whether a model's pictures need correcting. The residual of a `gaussian` one holds a δ, and cannot serve.
    pub fn needs_correction(model: &Model) -> bool {
        model.network_error() > FINE_NETWORK && is_gated(model)
    }

    pub fn space(&self) -> &Arc<Space> {
        &self.rules.space
    }

    /// Whether its fields are to be corrected, rather than come from the network alone.
    pub fn is_corrected(&self) -> bool {
        self.corrected
    }

    /// The fraction of it that is built, which is exactly 1 at the end.
    pub fn progress(&self) -> f32 {
        1.0 - self.missing().count() as f32 / self.groups.len().max(1) as f32
    }

    pub fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.groups.len()).filter(|&group| self.groups[group].get().is_none())
    }

    /// Builds a group on the CPU.
    pub fn build(&self, learned: (&Green, &Model), group: usize) {
        self.put(group, self.rules.rows(learned, &self.points(group), self.aim()));
    }

    pub(super) fn put(&self, group: usize, rows: Rows) {
        // Another thread may have been quicker, with the same numbers.
        _ = self.groups[group].set(rows);
    }

    /// What a cell may leave out, and whether the rows are corrected.
    pub(super) fn aim(&self) -> (f64, bool) {
        (self.left_out, self.corrected)
    }

    /// The same kernel with nothing built.
    pub fn blank(&self) -> Self {
        let groups = self.groups.iter().map(|_| OnceLock::new()).collect();
        Self { groups, rules: self.rules.clone(), nodes: self.nodes.clone(), ..*self }
    }

    pub(super) fn points(&self, group: usize) -> Vec<[f64; 2]> {
        let nodes = self.nodes[group * self.height..].iter().take(self.height);
        nodes.map(|&node| self.space().nodes()[node]).collect()
    }

    /// The group so many from the last, which a solver comes to last. It is not kept.
    pub fn group(&self, green: &Green, model: &Model, from_last: usize) -> Option<Group> {
        let index = self.groups.len().checked_sub(from_last + 1)?;
        let rows = self.rules.rows((green, model), &self.points(index), self.aim());
        Some(Group { shape: self.shape(), index, rows })
    }

    /// Takes a group from a twin, unless it has built that by now.
    pub fn adopt(&self, Group { shape, index, rows }: Group) {
        if let Some(slot) = self.groups.get(index).filter(|_| shape == self.shape()) {
            _ = slot.set(rows);
        }
    }

    pub(super) fn built(&self) -> impl Iterator<Item = &Rows> {
        self.groups.iter().filter_map(OnceLock::get)
    }

    /// How many numbers are stored.
    pub fn entries(&self) -> usize {
        let strips = self.built().flat_map(|rows| [&rows.source, &rows.boundary, &rows.defect]);
        strips.map(Strip::entries).sum()
    }

    /// The rows, and the columns of the source and of the boundary.
    pub fn shape(&self) -> (usize, [usize; 2]) {
        (self.nodes.len(), [self.rules.far_field.width(), self.rules.panels.width()])
    }

    /// The source's matrix and the boundary's, with zeros for what the row blocks leave out.
    pub fn dense(&self) -> [Matrix; 2] {
        let (height, widths) = self.shape();
        let mut matrices = widths.map(|width| Matrix::zeros(height, width));
        let places = self.built().flat_map(|rows| (0..self.height).map(move |place| (rows, place)));
        for (row, (rows, place)) in places.take(height).enumerate() {
            rows.source.unpack(place, matrices[0].row_mut(row));
            rows.boundary.unpack(place, matrices[1].row_mut(row));
        }
        matrices
    }

    pub(super) fn product(&self, strip: fn(&Rows) -> &Strip, vector: &[f32]) -> Vec<f32> {
        if vector.iter().all(|&entry| entry == 0.0) {
            return vec![0.0; self.nodes.len()];
        }
        let mut product = Vec::with_capacity(self.groups.len() * self.height);
        self.built().for_each(|rows| strip(rows).multiply(vector, &mut product));
        product.truncate(self.nodes.len());
        product
    }

    /// Those matrices times `f` and `g`, on the CPU.
    pub fn products(&self, projection: &Projection) -> [Vec<f32>; 2] {
        let [f, g] = projection.vectors();
        [self.product(|rows| &rows.source, f), self.product(|rows| &rows.boundary, g)]
    }

    /// `u` at the nodes before any correction, on the CPU.
    pub fn solve(&self, projection: &Projection) -> Field {
        self.field(projection, &self.products(projection))
    }

    /// The same, from the [`Self::products`].
    pub fn field(&self, projection: &Projection, products: &[Vec<f32>; 2]) -> Field {
        let mut parts = [0, 1].map(|part| {
            let scale = projection.data[part].scale;
            self.scatter(products[part].iter().map(|&value| f64::from(value) * scale))
        });
        let boundary_nodes = self.rules.nodes.on_boundary.iter().zip(&projection.on_boundary);
        boundary_nodes.for_each(|(&(node, _), &g)| parts[1][node] = g);
        Field {
            space: self.space().clone(),
            parts,
            given: range(projection.on_boundary.iter().copied()),
            is_resolved: projection.is_resolved,
        }
    }

    /// A value for each node from one for each row.
    pub(super) fn scatter(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut nodal = vec![0.0; self.space().nodes().len()];
        self.nodes.iter().zip(values).for_each(|(&node, value)| nodal[node] = value);
        nodal
    }

    /// Takes `∫ R u` from each part of a field, by one product. The `rough` parts of `u` are at the
    /// nodes of the same space.
    pub fn correct(&self, field: &mut Field, rough: &[Vec<f64>; 2]) {
        for (part, rough) in field.parts.iter_mut().zip(rough) {
            let Expansion { coefficients, scale } = self.expand(rough);
            for (&node, defect) in
                self.nodes.iter().zip(self.product(|rows| &rows.defect, &coefficients))
            {
                part[node] -= f64::from(defect) * scale;
            }
        }
    }

    /// The coefficients of a field.
    fn expand(&self, nodal: &[f64]) -> Expansion {
        let (space, far_field) = (self.space(), &self.rules.far_field);
        let scale = peak(nodal.iter().copied());
        let mut coefficients = vec![0.0; far_field.width()];
        for (cell, &degree) in space.degrees.iter().enumerate() {
            let values = space.local(nodal, cell).map(|u| u / scale);
            Dubiner::of(degree + 1).interpolate(values, &mut coefficients[far_field.columns(cell)]);
        }
        Expansion { coefficients, scale }
    }
}
