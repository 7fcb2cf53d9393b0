//! The rows of a batch of points, and their product with the data.

use gfnet_elements::dense::{dot, vectorised};
use gfnet_elements::factor::Vector;
use gfnet_elements::size::peak;
use gfnet_elements::{Samples, given_values_of};
use gfnet_green::learned::Green;
use gfnet_green::model::Model;

use super::BATCH;
use super::folding::Lanes;
use super::sites::Sites;
use crate::single::narrowed;
use crate::value::Value;

/// A product is summed in this many parts, so that it can be vectorised. Each goes over to double
/// precision after the next number of terms.
const PARTS: usize = 32;
const TERMS: usize = 16;

/// Each point has a row for its value, and one for the change in that from the coarse degree to the
/// fine one.
pub struct Rows {
    /// Point by point: the two rows for the source, and the two for the boundary.
    source: Vec<f32>,
    boundary: Vec<f32>,
    count: usize,
    /// For each cell, the mean square over these points of their weights on its last terms.
    last_terms: Vec<f64>,
    /// For each cell, the sum over these points of the square of its error's weight in their values.
    pub squared_sensitivities: Vec<f64>,
}

/// One point's weights for its value and for its change: on `f` in the frame at the nodes of the rule, and
/// on the [`Sites::boundary_data`].
pub struct Weights {
    pub source: [Vec<f64>; 2],
    pub boundary: [Vec<f64>; 2],
}

/// The data as the rows need it: less a constant solution, and scaled to fit `f32`.
pub struct Sampled {
    source: Vec<f32>,
    boundary: Vec<f32>,
    scales: [f64; 2],
    /// For each cell, the square of the last terms of the source.
    last_terms: Vec<f64>,
}

/// A corrected value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Corrected {
    /// What is left of it when the constant `level` of the samples is taken out.
    pub value: Value,
    /// The value with the fine field and rule, less that with the coarse ones.
    pub change: f64,
    /// About how large the part of that change from a rough `f` would be, if no terms cancelled in it.
    /// It is a root mean square over the batch.
    pub roughness: f64,
}

/// The rows of each lane in turn, from a value's weights and a change's at each column.
fn transposed(columns: impl Iterator<Item = [Lanes; 2]>, width: usize, count: usize) -> Vec<f32> {
    let width = width.next_multiple_of(PARTS);
    let mut rows = vec![0.0; 2 * count * width];
    for (column, both) in columns.enumerate() {
        for (lane, rows) in rows.chunks_exact_mut(2 * width).enumerate() {
            (rows[column], rows[width + column]) =
                (narrowed(both[0][lane]), narrowed(both[1][lane]));
        }
    }
    rows
}

/// Its loops are plain ones, since a closure would not be inlined among the vector instructions.
#[inline(always)]
fn product(row: &[f32], data: &[f32]) -> f64 {
    let mut total = [0.0; PARTS];
    for (row, data) in row.chunks(PARTS * TERMS).zip(data.chunks(PARTS * TERMS)) {
        let mut sums = [0.0f32; PARTS];
        for (row, data) in row.as_chunks::<PARTS>().0.iter().zip(data.as_chunks::<PARTS>().0) {
            for k in 0..PARTS {
                sums[k] += row[k] * data[k];
            }
        }
        for k in 0..PARTS {
            total[k] += f64::from(sums[k]);
        }
    }
    total.iter().sum()
}

impl Sites {
    /// For up to [`BATCH`] points inside the domain. With no `learned` function they are the rows of
    /// the field alone.
    pub fn rows(&self, learned: Option<(&Green, &Model)>, points: &[[f64; 2]]) -> Rows {
        let (mesh, space) = (self.pair.mesh(), &self.pair.fine.form.space);
        let mut weights = vec![[0.0; BATCH]; self.column_of(mesh.edge_count())];
        for (lane, &point) in points.iter().enumerate() {
            let Some((green, model)) = learned else { break };
            let (domain, xi) = (model.problem().domain(), mesh.frame.inward(point));
            // Right beside a true curve there is no learned `G`, and `u` is all but `g`.
            if domain.contains(xi) && (domain.straying() == 0.0 || domain.on_curve(xi).is_none()) {
                let own = self.weights((green, &model.blocks()[model.block_at(point)]), xi);
                weights.iter_mut().zip(own).for_each(|(lanes, weight)| lanes[lane] = weight);
            }
        }
        let places = space.places(points);
        let fine = self.fold(0, &weights, &places);
        let mut last_terms = self.coarsen(&mut weights);
        last_terms.iter_mut().for_each(|own| *own *= self.unit().powi(2) / points.len() as f64);
        let coarse = self.fold(1, &weights, &places);

        let both = |unit: f64| {
            move |(fine, coarse): (&Lanes, &Lanes)| {
                [
                    fine.map(|own| unit * own),
                    std::array::from_fn(|lane| unit * (fine[lane] - coarse[lane])),
                ]
            }
        };
        let source = fine.source.iter().zip(&coarse.source).map(both(self.unit()));
        let boundary = fine.boundary.iter().zip(&coarse.boundary);
        let of_fine = fine.given.iter().map(|own| (own, &[0.0; BATCH]));
        let of_coarse = coarse.given.iter().map(|own| (&[0.0; BATCH], own));
        let boundary = boundary.chain(of_fine).chain(of_coarse).map(both(1.0));
        let width = fine.boundary.len() + fine.given.len() + coarse.given.len();
        Rows {
            source: transposed(source, fine.source.len(), points.len()),
            boundary: transposed(boundary, width, points.len()),
            count: points.len(),
            last_terms,
            squared_sensitivities: self.squared_sensitivities([&fine, &coarse]),
        }
    }

    /// What the boundary's rows multiply: `samples` of `g` on the fine rule, and then the given values
    /// that they make at each degree.
    pub fn boundary_data<V: Vector<f64>>(&self, mut samples: Vec<V>) -> Vec<V> {
        let count = samples.len();
        for system in [&self.pair.fine, &self.pair.coarse] {
            let given = given_values_of(system, self.rule(), &samples[..count]);
            samples.extend(system.held.iter().map(|&node| given[node]));
        }
        samples
    }

    /// Each point's rows, in double precision and without their padding.
    pub fn weights_of(&self, rows: &Rows) -> Vec<Weights> {
        let held = self.pair.fine.held.len() + self.pair.coarse.held.len();
        let widened = |all: &[f32], (point, width): (usize, usize), unit: f64| {
            let row = |k: usize| &all[(2 * point + k) * width.next_multiple_of(PARTS)..][..width];
            [0, 1].map(|k| row(k).iter().map(|&weight| f64::from(weight) / unit).collect())
        };
        let of = |point: usize| Weights {
            source: widened(&rows.source, (point, self.rule().points.len()), self.unit()),
            boundary: widened(
                &rows.boundary,
                (point, self.rule().boundary_nodes.len() + held),
                1.0,
            ),
        };
        (0..rows.count).map(of).collect()
    }

    /// `samples` are those of the fine rule.
    pub fn sampled(&self, samples: &Samples) -> Sampled {
        let (form, level) = (&self.pair.fine.form, samples.level);
        let (area, boundary) =
            (form.mesh.frame.scale.powi(2), self.boundary_data(samples.boundary.clone()));
        let source: Vec<_> =
            samples.source.iter().zip(&form.r).map(|(f, r)| area * f - r * level).collect();
        let [(source, of_source), (boundary, of_boundary)] = [source, boundary].map(|values| {
            let scale = peak(values.iter().copied());
            let (mut scaled, unit) =
                (vec![0.0; values.len().next_multiple_of(PARTS)], scale.recip());
            scaled
                .iter_mut()
                .zip(values)
                .for_each(|(scaled, value)| *scaled = narrowed(value * unit));
            (scaled, scale)
        });
        let (scales, last_terms) =
            ([of_source / self.unit(), of_boundary], self.last_terms(&source));
        Sampled { source, boundary, scales, last_terms }
    }
}

impl Rows {
    /// How many numbers they hold.
    pub fn entries(&self) -> usize {
        self.source.len() + self.boundary.len()
    }

    pub fn apply(&self, data: &Sampled) -> Vec<Corrected> {
        let roughness = data.scales[0] * dot(&self.last_terms, &data.last_terms).sqrt();
        let mut found = vec![Corrected { roughness, ..Corrected::default() }; self.count];
        vectorised(
            #[inline(always)]
            || {
                let rows = self
                    .source
                    .chunks(2 * data.source.len())
                    .zip(self.boundary.chunks(2 * data.boundary.len()));
                for (found, (source, boundary)) in found.iter_mut().zip(rows) {
                    let (source, of_source) = source.split_at(data.source.len());
                    let (boundary, of_boundary) = boundary.split_at(data.boundary.len());
                    found.value.source = data.scales[0] * product(source, &data.source);
                    found.value.boundary = data.scales[1] * product(boundary, &data.boundary);
                    found.change = data.scales[0] * product(of_source, &data.source)
                        + data.scales[1] * product(of_boundary, &data.boundary);
                }
            },
        );
        found
    }
}
