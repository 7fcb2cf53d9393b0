//! The matrices from sampled `f` and `g` to a space's nodal values, and the sweeps that correct
//! them.

use std::sync::{Arc, OnceLock};

use gfnet_green::learned::Green;
use gfnet_green::model::{Method, Model};
use gfnet_network::Matrix;
use serde::{Deserialize, Serialize};

use super::clusters::gather;
use super::dubiner::Dubiner;
use super::gmres::gmres;
use super::rows::Rows;
use super::rules::Rules;
use super::sparse::HEIGHT;
use super::strip::Strip;
use super::{Defect, Expansion, Field, Partition, Projection, Resolution, Space};

/// A network this good needs no sweeps: a picture cannot show its error, and one correction of a
/// point value leaves only the square of that.
const FINE_NETWORK: f64 = 1.5e-4;
/// What a cell may leave out, by the resolution's highest degree: about what that degree does.
const LEFT_OUT: [f64; 8] = [1e-3, 1e-3, 3e-4, 5e-5, 2e-5, 1e-5, 5e-6, 3e-6];
/// The last level leaves out so much less than the one before that their difference shows it.
const LAST_LEFT_OUT: f64 = 3e-7;
/// `f` is large where `a` is, and `G` small. Past this ratio of `a`, less may be left out.
const CONTRAST: f64 = 10.0;
/// A picture's cell may leave out this share of the network's error, so as to lose little of its
/// accuracy, but need not go below single precision.
const OF_THE_NETWORK: f64 = 0.01;
const SINGLE_PRECISION: f64 = 1e-7;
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
    pub(crate) fn new(
        green: &Green,
        model: &Model,
        partition: &Partition,
        resolution: Resolution,
    ) -> Self {
        let rules = Arc::new(Rules::new(green, partition, resolution));
        let mut nodes = rules.space.inner_nodes.clone();
        let intricate = partition.is_intricate() && is_gated(model);
        let height = if intricate { GROUP } else { HEIGHT };
        gather(&mut nodes, rules.space.nodes(), height);
        let error = model.network_error();
        let most = match resolution {
            Resolution { checked: true, .. } => (OF_THE_NETWORK * error).max(SINGLE_PRECISION),
            Resolution { most: 7.., .. } => LAST_LEFT_OUT,
            _ => 1.0,
        };
        let a = || rules.far_field.targets.a.iter().copied();
        let contrast = a().fold(0.0, f64::max) / a().fold(f64::MAX, f64::min);
        Self {
            resolution,
            groups: nodes.chunks(height).map(|_| OnceLock::new()).collect(),
            height,
            left_out: (LEFT_OUT[resolution.most].min(most) / (contrast / CONTRAST).max(1.0))
                .max(LEAST_LEFT_OUT),
            rules,
            nodes,
            corrected: Self::needs_sweeps(model),
        }
    }

    /// With sweeps or without, whatever its network needs.
    pub(crate) fn with_sweeps(self, corrected: bool) -> Self {
        Self { corrected, ..self }
    }

    pub(crate) fn needs_sweeps(model: &Model) -> bool {
        model.network_error() > FINE_NETWORK && is_gated(model)
    }

    /// A kernel of only the rows that bear on these points, if a strong reaction makes them few.
    /// Its fields are right near the points, and zero far from them.
    pub(crate) fn around(&self, points: &[[f64; 2]]) -> Option<Self> {
        let (space, reach) = (self.space(), self.rules.reach);
        if reach > 1.0 || points.len() > self.nodes.len() / 4 || self.progress() == 1.0 {
            return None;
        }
        // The first ring makes the polynomials at the points, and the second corrects its nodes.
        let ring = space.nodes_near(points, reach / 2.0);
        let ring: Vec<_> = ring.into_iter().map(|node| space.nodes()[node]).collect();
        let chosen = space.nodes_near(&ring, reach / 4.0);
        let mut nodes = self.nodes.clone();
        nodes.retain(|node| chosen.binary_search(node).is_ok());
        (2 * nodes.len() < self.nodes.len()).then(|| self.of_nodes(nodes))
    }

    /// Whether it has a row for every node.
    pub(crate) fn is_whole(&self) -> bool {
        self.nodes.len() == self.space().inner_nodes.len()
    }

    pub fn space(&self) -> &Arc<Space> {
        &self.rules.space
    }

    /// Whether its fields come from sweeps, rather than from the network alone.
    pub fn is_corrected(&self) -> bool {
        self.corrected
    }

    pub(crate) fn left_out(&self) -> f64 {
        self.left_out
    }

    /// The fraction of it that is built, which is exactly 1 at the end.
    pub fn progress(&self) -> f32 {
        1.0 - self.missing().count() as f32 / self.groups.len().max(1) as f32
    }

    pub(crate) fn missing(&self) -> impl Iterator<Item = usize> {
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
        self.of_nodes(self.nodes.clone())
    }

    fn of_nodes(&self, nodes: Vec<usize>) -> Self {
        let groups = nodes.chunks(self.height).map(|_| OnceLock::new()).collect();
        Self { groups, rules: self.rules.clone(), nodes, ..*self }
    }

    pub(super) fn points(&self, group: usize) -> Vec<[f64; 2]> {
        let nodes = self.nodes[group * self.height..].iter().take(self.height);
        nodes.map(|&node| self.space().nodes()[node]).collect()
    }

    /// The group so many from the last, which a solver comes to last. It is not kept.
    pub(crate) fn group(&self, green: &Green, model: &Model, from_last: usize) -> Option<Group> {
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

    /// `u` at the nodes, on the CPU.
    pub fn solve(&self, projection: &Projection) -> Field {
        self.field(projection, &self.products(projection))
    }

    /// `u` at the nodes, from the [`Self::products`].
    pub fn field(&self, projection: &Projection, products: &[Vec<f32>; 2]) -> Field {
        let mut parts = [0, 1].map(|part| {
            let scale = projection.data[part].scale;
            self.scatter(products[part].iter().map(|&value| f64::from(value) * scale))
        });
        let boundary_nodes = self.space().boundary_nodes.iter().zip(&projection.on_boundary);
        boundary_nodes.for_each(|(&(node, _), &g)| parts[1][node] = g);
        let residual = if self.corrected { self.correct(&mut parts) } else { 0.0 };
        Field { space: self.space().clone(), parts, resolved: projection.resolved, residual }
    }

    /// A value for each node from one for each row.
    pub(super) fn scatter(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut nodal = vec![0.0; self.space().nodes().len()];
        self.nodes.iter().zip(values).for_each(|(&node, value)| nodal[node] = value);
        nodal
    }

    /// Sweeps until the parts hardly change, and returns the relative residual.
    pub(super) fn correct(&self, parts: &mut [Vec<f64>; 2]) -> f64 {
        let peak = parts.iter().flatten().fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
        let squares = parts[0].iter().zip(&parts[1]).map(|(f, g)| ((f + g) / peak).powi(2));
        let norm = squares.sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let defect = |nodal: &[f64], factor: f64| {
            let Expansion { coefficients, scale } = self.expand(nodal);
            let product = self.product(|rows| &rows.defect, &coefficients);
            product.into_iter().map(|value| f64::from(value) * scale * factor).collect::<Vec<_>>()
        };
        let sweep = |rows: &[f64]| defect(&self.scatter(rows.iter().copied()), 1.0);
        let mut left = 0.0;
        for part in parts {
            // Further sweeps would only polish what the rows have left out.
            let (change, residual) =
                gmres(&sweep, defect(part, -peak.recip()), self.left_out * norm);
            self.nodes.iter().zip(change).for_each(|(&node, change)| part[node] += change * peak);
            left += residual / norm;
        }
        left
    }

    /// The coefficients of a field.
    pub(crate) fn expand(&self, nodal: &[f64]) -> Expansion {
        let (space, far_field) = (self.space(), &self.rules.far_field);
        let scale = nodal.iter().fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
        let mut coefficients = vec![0.0; far_field.width()];
        for (cell, &degree) in space.degrees.iter().enumerate() {
            let values = space.local(nodal, cell).map(|u| u / scale);
            Dubiner::of(degree + 1).interpolate(values, &mut coefficients[far_field.columns(cell)]);
        }
        Expansion { coefficients, scale }
    }

    /// The integrals of `R` against the parts of `u`, for some points that lie close together.
    pub(crate) fn defects(
        &self,
        green: &Green,
        model: &Model,
        (points, left_out): (&[[f64; 2]], f64),
        parts: &[Expansion; 2],
    ) -> Vec<Defect> {
        let rows =
            self.rules.residual_rows((green, model), &self.rules.poles(green, points), left_out);
        rows.iter().map(|row| self.rules.defect(row, parts)).collect()
    }

    /// The source part of `u` at up to a block of points, given its coefficients on the space.
    pub(crate) fn source_part(
        &self,
        learned: (&Green, &Model),
        points: &[[f64; 2]],
        [f, u]: [&Expansion; 2],
    ) -> Vec<f64> {
        let rows = self.rules.rows(learned, points, self.aim());
        let [mut source, mut defect] = [Vec::new(), Vec::new()];
        rows.source.multiply(&f.coefficients, &mut source);
        rows.defect.multiply(&u.coefficients, &mut defect);
        let value = |k: usize| f64::from(source[k]) * f.scale - f64::from(defect[k]) * u.scale;
        (0..points.len()).map(value).collect()
    }
}
