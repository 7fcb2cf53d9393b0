//! The rows of a kernel for a cluster of points.
//!
//! With the residual `R = Lₓ G` away from `ξ` and `W = -a ∂G/∂n`, Green's second identity is
//!
//! ```text
//! total · u(ξ) + ∫ R (u - u(ξ)) = ∫ f G + ∮ g W,        total = ∫ r G + ∮ W
//! ```
//!
//! for any `G` that has the right singularity and vanishes on the boundary. This is Levi's
//! parametrix method, with the learned `G` as the parametrix (Levi, 1907). Each of the integrals is
//! a row times the coefficients of `u`, `f` or `g`.

use std::ops::Range;
use std::sync::Arc;

use gfnet_geometry::{C, length};
use gfnet_green::learned::{Green, TargetJets};
use gfnet_green::model::{Block, Model};
use gfnet_network::{Cpu, Evaluator};

use super::dubiner::{self, Dubiner, narrowed};
use super::far_field::{DECAY, FarField};
use super::panels::Panels;
use super::sparse::RowBlock;
use super::{Expansion, Partition, Resolution, Space};
use crate::quadrature::{Cell, DuffyRule, Node, Pole};

/// The highest order of the rules near a point. The data's last coefficients are small, and need no
/// more.
const NEAR_ORDER: usize = 6;
/// Nearer to `ξ` than this, rounding swamps `R`, and `u - u(ξ)` is nothing.
const TOO_NEAR: f64 = 1e-7;
/// For fewer points than this, a pilot row costs more than it saves.
const PILOTED: usize = 3;
/// The factor of `u(ξ)` is one but for quadrature. Outside this range `G` has underflowed or is
/// worthless.
const SOUND: Range<f64> = 0.2..5.0;
/// Panels are many and their errors add up, so each may leave out this share of what a cell may.
const PANEL_SHARE: f64 = 0.1;

/// The quadrature that the rows of one space share.
pub(super) struct Rules {
    pub space: Arc<Space>,
    pub far_field: FarField,
    pub panels: Panels,
    near_order: usize,
    pub reach: f64,
    /// A typical `a`. Times that, `G` fits `f32` in any units.
    pub unit: f64,
    /// `r`, over that `a`.
    reaction: Expansion,
}

/// The rows of some points, each divided by the factor of `u(ξ)`.
pub(super) struct Rows {
    pub source: RowBlock,
    pub boundary: RowBlock,
    /// Empty if the rows are not corrected.
    pub defect: RowBlock,
}

/// The integrals of `R` for one point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Defect {
    /// Against the source part of `u`, and against its boundary part.
    pub parts: [f64; 2],
    /// Against one.
    pub sum: f64,
}

impl Defect {
    /// The factor of `u(ξ)`; `None` where the correction must be left out.
    pub fn divisor(total: f64, sum: f64) -> Option<f64> {
        Some(total - sum).filter(|divisor| SOUND.contains(divisor))
    }
}

/// The polar rules around one point.
struct Near {
    /// Each cell, and where its nodes lie.
    cells: Vec<(usize, Range<usize>)>,
    nodes: Vec<Node>,
}

impl Near {
    fn points(&self) -> Vec<C> {
        self.nodes.iter().map(|node| node.z).collect()
    }
}

/// What the rows of a cluster share: the order of the plain rule on each cell, and its nodes.
struct Far {
    orders: Vec<usize>,
    indices: Vec<usize>,
    residual_indices: Vec<usize>,
}

impl Rules {
    pub fn new(green: &Green, partition: &Partition, resolution: Resolution) -> Self {
        let (cells, degrees) = (partition.cells.clone(), partition.degrees(resolution));
        let domain = green.problem().domain();
        let space = Space::new(domain, &partition.elements, cells, degrees, resolution.checked);
        let far_field = FarField::new(green, &space);
        let (r, unit) = (&far_field.targets.r, far_field.targets.a[0]);
        let peak = r.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut coefficients = vec![0.0; far_field.width()];
        for (cell, &order) in far_field.highest.iter().enumerate() {
            let values = r[far_field.range(cell, order)].iter().map(|r| r / peak);
            Dubiner::of(order).expand(values, &mut coefficients[far_field.columns(cell)]);
        }
        Self {
            space: Arc::new(space),
            panels: Panels::new(green, partition, resolution),
            near_order: (resolution.most + 1).clamp(3, NEAR_ORDER),
            reach: partition.reach,
            unit,
            reaction: Expansion { coefficients, scale: peak / unit },
            far_field,
        }
    }

    fn near(&self, pole: Pole) -> Near {
        let (mut cells, mut nodes) = (Vec::new(), Vec::new());
        for (index, cell) in self.space.cells.iter().enumerate() {
            if self.far_field.is_near(index, cell, pole) {
                let duffy = DuffyRule::of(self.near_order.min(self.far_field.highest[index]));
                let start = nodes.len();
                cell.near_nodes(&self.space.elements, duffy, pole, &mut nodes);
                cells.push((index, start..nodes.len()));
            }
        }
        Near { cells, nodes }
    }

    /// The highest orders on the cells within reach, less `spare`.
    fn full(&self, poles: &[Pole], spare: usize) -> Far {
        let order = |(cell, highest): (&Cell, &usize)| {
            let within = |pole: &Pole| length(cell.centre() - pole.at) < self.reach + cell.diameter;
            if poles.iter().any(within) { highest - spare } else { 0 }
        };
        self.far(self.space.cells.iter().zip(&self.far_field.highest).map(order).collect())
    }

    fn far(&self, orders: Vec<usize>) -> Far {
        Far {
            indices: self.far_field.indices(&orders),
            residual_indices: self.far_field.residual_indices(&orders),
            orders,
        }
    }

    /// Lowers a rule by the `row` that it gave for the pilot.
    fn lowered(&self, Far { mut orders, .. }: Far, poles: &[Pole], row: &[f32], by: f64) -> Far {
        self.far_field.lower(&self.space.cells, &mut orders, (poles, pilot(poles)), row, by);
        self.far(orders)
    }

    /// The rule for `G` that leaves out no more than a share of `∫ G` on any cell.
    async fn far_for_green(&self, green: &Green, model: &Model, poles: &[Pole], share: f64) -> Far {
        let (full, pilot) = (self.full(poles, 0), pilot(poles));
        if poles.len() < PILOTED {
            return full;
        }
        let request = (pilot, &self.far_field.targets.pick(&full.indices));
        let values = green.evaluate(&Cpu, self.block(model, pilot), &[request]).await;
        let row = self.far_field.moments(&full.orders, &values[0], self.unit);
        self.lowered(full, poles, &row, share * self.integral(&row))
    }

    /// The rule for `R` that leaves out no more than a share of `u` on any cell.
    fn far_for_residual(&self, green: &Green, model: &Model, poles: &[Pole], share: f64) -> Far {
        let (full, pilot) = (self.full(poles, 0), pilot(poles));
        if poles.len() < PILOTED {
            return full;
        }
        let block = self.block(model, pilot);
        let values =
            green.residuals(block, pilot, self.far_field.jets(green), &full.residual_indices);
        let row = self.far_field.residual_moments(&full.orders, &values);
        self.lowered(full, poles, &row, share)
    }

    fn block<'a>(&self, model: &'a Model, z: C) -> &'a Block {
        &model.blocks()[model.block_at(self.space.frame.outward(z))]
    }

    /// The integral of the function whose moments these are.
    fn integral(&self, row: &[f32]) -> f64 {
        let mean = |cell: usize| f64::from(row[self.far_field.columns(cell).start]);
        (0..self.space.cells.len()).map(mean).sum()
    }

    /// Puts the moments of `unit` times `values` into a row, for the cells that are near.
    fn put_near_moments(&self, row: &mut [f32], near: &Near, values: &[f64], unit: f64) {
        for (cell, range) in &near.cells {
            let weighted = |s: usize| {
                let Node { q, weight, .. } = near.nodes[s];
                (self.space.cells[*cell].lower(q), narrowed(values[s] * weight * unit))
            };
            let weighted: Vec<_> = range.clone().map(weighted).collect();
            let moments = Dubiner::of(self.far_field.highest[*cell]).moments(&weighted);
            row[self.far_field.columns(*cell)].copy_from_slice(&moments);
        }
    }

    /// The moments of `R`. `jets` are the targets of the `near` rule.
    fn residual_row(
        &self,
        (green, block): (&Green, &Block),
        xi: C,
        far: &Far,
        (near, jets): (&Near, &TargetJets),
    ) -> Vec<f32> {
        let values = green.residuals(block, xi, self.far_field.jets(green), &far.residual_indices);
        let mut row = self.far_field.residual_moments(&far.orders, &values);
        let all: Vec<_> = (0..near.nodes.len()).collect();
        let mut values = green.residuals(block, xi, jets, &all);
        let swamped = values.iter_mut().zip(&near.nodes).filter(|v| length(v.1.z - xi) < TOO_NEAR);
        swamped.for_each(|(value, _)| *value = 0.0);
        self.put_near_moments(&mut row, near, &values, 1.0);
        row
    }

    /// The moments of `R` for each of some points that lie close together.
    pub fn residual_rows(
        &self,
        green: &Green,
        model: &Model,
        points: &[[f64; 2]],
        left_out: f64,
    ) -> Vec<Vec<f32>> {
        let poles = self.poles(green, points);
        let far = self.far_for_residual(green, model, &poles, left_out);
        let row = |(&pole, &point): (&Pole, &[f64; 2])| {
            let (near, block) = (self.near(pole), &model.blocks()[model.block_at(point)]);
            let jets = green.target_jets(near.points());
            self.residual_row((green, block), pole.at, &far, (&near, &jets))
        };
        poles.iter().zip(points).map(row).collect()
    }

    pub fn defect(&self, row: &[f32], parts: &[Expansion; 2]) -> Defect {
        Defect { parts: parts.each_ref().map(|part| dot(row, part)), sum: self.integral(row) }
    }

    fn poles(&self, green: &Green, points: &[[f64; 2]]) -> Vec<Pole> {
        points.iter().map(|&point| Pole::new(green, self.space.frame.inward(point))).collect()
    }

    /// The rows of up to a block of points that lie close together.
    pub async fn rows(
        &self,
        (green, model): (&Green, &Model),
        evaluator: &impl Evaluator,
        points: &[[f64; 2]],
        left_out: f64,
        corrected: bool,
    ) -> Rows {
        let poles = self.poles(green, points);
        let far = self.far_for_green(green, model, &poles, left_out).await;
        let far_targets = self.far_field.targets.pick(&far.indices);
        let far_residual = corrected.then(|| self.far_for_residual(green, model, &poles, left_out));
        let [mut sources, mut boundaries, mut defects] =
            [(); 3].map(|()| vec![Vec::new(); points.len()]);

        let mut order: Vec<_> =
            points.iter().map(|&point| model.block_at(point)).zip(0..).collect();
        order.sort_unstable();
        // A GPU needs many rows at once to be worth asking; the CPU is quickest with one in its
        // cache.
        let together = if evaluator.batch() > 1 { points.len() } else { 1 };
        for run in order.chunk_by(|a, b| a.0 == b.0).flat_map(|run| run.chunks(together)) {
            let block = &model.blocks()[run[0].0];
            let mut rules = Vec::new();
            for &(_, k) in run {
                let near = self.near(poles[k]);
                let targets = match &far_residual {
                    None => green.targets(&near.points()),
                    Some(far) => {
                        let jets = green.target_jets(near.points());
                        defects[k] =
                            self.residual_row((green, block), poles[k].at, far, (&near, &jets));
                        green.targets_of(&jets)
                    }
                };
                rules.push((k, near, targets, self.panels.near(green, poles[k], self.near_order)));
            }
            let requests = rules.iter().flat_map(|(k, _, targets, rule)| {
                [&far_targets, targets, &self.panels.far.targets, &rule.targets]
                    .map(|s| (poles[*k].at, s))
            });
            let values = green.evaluate(evaluator, block, &requests.collect::<Vec<_>>()).await;
            for (&(k, ref near, _, ref rule), values) in rules.iter().zip(values.chunks(4)) {
                sources[k] = self.far_field.moments(&far.orders, &values[0], self.unit);
                self.put_near_moments(&mut sources[k], near, &values[1], self.unit);
                let (boundary, outflow) = self.panels.row(rule, &values[2], &values[3]);
                let total = outflow + dot(&sources[k], &self.reaction);
                let (boundary, divisor) = match total.is_normal() {
                    true => (boundary, self.divide(total, &mut sources[k], &mut defects[k])),
                    false => (self.panels.nearest(poles[k].at), 1.0),
                };
                boundaries[k] = boundary.into_iter().map(|w| narrowed(w / divisor)).collect();
            }
        }
        self.row_blocks([sources, boundaries, defects], left_out)
    }

    /// Divides corrected rows by the factor of `u(ξ)`, and returns what the boundary's is divided
    /// by.
    fn divide(&self, total: f64, source: &mut [f32], defect: &mut Vec<f32>) -> f64 {
        let sum = (!defect.is_empty()).then(|| self.integral(defect));
        let Some(divisor) = sum.and_then(|sum| Defect::divisor(total, sum)) else {
            defect.clear();
            return total;
        };
        source.iter_mut().chain(defect).for_each(|entry| *entry /= divisor as f32);
        divisor
    }

    fn row_blocks(
        &self,
        [sources, boundaries, defects]: [Vec<Vec<f32>>; 3],
        left_out: f64,
    ) -> Rows {
        let allowed = |degree: usize| (PANEL_SHARE * left_out / DECAY.powi(degree as i32)) as f32;
        let degrees = (0..self.panels.panels.len()).flat_map(|k| 0..self.panels.columns(k).len());
        let for_boundary: Vec<_> = degrees.map(allowed).collect();
        // `u` lacks the coefficients of the highest degree.
        let mut for_defect = vec![f32::MAX; self.far_field.width()];
        for (cell, degree) in self.space.degrees.iter().enumerate() {
            for_defect[self.far_field.columns(cell)][..dubiner::count(degree + 1)].fill(0.0);
        }
        Rows {
            source: RowBlock::new(&sources, |_| 0.0),
            boundary: RowBlock::new(&boundaries, |column| for_boundary[column]),
            defect: RowBlock::new(&defects, |column| for_defect[column]),
        }
    }
}

fn dot(row: &[f32], expansion: &Expansion) -> f64 {
    let terms = row.iter().zip(&expansion.coefficients).map(|(entry, c)| f64::from(entry * c));
    terms.sum::<f64>() * expansion.scale
}

/// The pole in the midst of the others.
fn pilot(poles: &[Pole]) -> C {
    let mean = poles.iter().map(|pole| pole.at).sum::<C>() / poles.len() as f64;
    let central = |a: &C, b: &C| length(a - mean).total_cmp(&length(b - mean));
    poles.iter().map(|pole| pole.at).min_by(central).unwrap_or(mean)
}
