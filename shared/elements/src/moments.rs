//! The integrals of a grid's B-splines against the polynomials of a mesh, which turn any samples on that
//! grid into loads.
//!
//! The rules ignore the lines of the grid, across which a spline's third derivative jumps. Their error
//! therefore falls as the fourth power of their nodes' spacing.

use std::collections::HashMap;

use gfnet_geometry::gauss::composite;
use gfnet_geometry::spline::Grid;
use gfnet_geometry::{C, bounding_box, cross};

use crate::dense::{LANES, add_lanes, add_times, aligned, one_at_a_time, vectorised};
use crate::mesh::Mesh;
use crate::rule::Rule;
use crate::tiled::Tiled;

/// With one node to a step of the grid, a rule errs by about this fraction of the integrals of white noise.
const WITH_ONE_NODE: f64 = 2.5e-3;
/// About so many nodes on the whole grid take a second, and the next number along one cell's side a table of 5 MB.
const MOST_NODES: f64 = 1e7;
const MOST_ALONG_A_SIDE: f64 = 150.0;
/// A rule's number of nodes is rounded up to a power of this, so that cells can share its table.
const ROUNDED_TO: f64 = 1.12;

/// Rules for the splines of one grid.
#[derive(Clone, Copy)]
pub struct SplineRules<'a> {
    grid: &'a Grid,
    /// The nodes to a step of the grid.
    density: f64,
}

/// Some polynomials on the reference triangle.
pub struct Polynomials<'a> {
    pub degree: usize,
    pub count: usize,
    /// Adds the value of each at a point to zeros.
    pub values: &'a dyn Fn(C, &mut [f64]),
}

/// The nodes of a rule on the reference triangle, and at each the polynomials times its weight.
struct Table {
    nodes: Vec<C>,
    weighted: Vec<[f64; LANES]>,
}

impl Table {
    /// Duffy's rule, with `more` nodes along a side than a bicubic polynomial would need. The rows
    /// shorten towards the first vertex, and have fewer.
    fn new(polynomials: &Polynomials, more: usize) -> Self {
        let (least, width) = (polynomials.degree / 2 + 3, polynomials.count.div_ceil(LANES));
        let (mut nodes, mut weighted) = (Vec::new(), Vec::new());
        for (u, along) in composite(least + more) {
            for (v, across) in composite(least + (u * more as f64).ceil() as usize) {
                let (q, mut row) = (C::new(u * (1.0 - v), u * v), vec![[0.0; LANES]; width]);
                (polynomials.values)(q, &mut row.as_flattened_mut()[..polynomials.count]);
                weighted.extend(row.iter().map(|own| own.map(|value| value * u * along * across)));
                nodes.push(q);
            }
        }
        Self { nodes, weighted }
    }
}

impl<'a> SplineRules<'a> {
    /// They aim at this [`Self::error`], as far as that can be afforded.
    pub fn new(grid: &'a Grid, error: f64) -> Self {
        let affordable = (MOST_NODES / grid.count() as f64).sqrt();
        Self { grid, density: (WITH_ONE_NODE / error).powf(0.25).min(affordable).max(1.0) }
    }

    /// The fraction of the integrals of white noise by which they err. Smoother data fares better.
    pub fn error(&self) -> f64 {
        WITH_ONE_NODE / self.density.powi(4)
    }

    /// The size of the largest cell whose rule's table is still small, in steps of the grid.
    pub fn widest_cell(&self) -> f64 {
        MOST_ALONG_A_SIDE / self.density
    }

    /// How many nodes it takes to follow the splines across the box `[x0, y0, x1, y1]`.
    fn nodes_across(&self, hull: [f64; 4]) -> usize {
        let steps = |k: usize| {
            let axis = &self.grid.axes[k];
            let lengths = axis
                .intervals([hull[k], hull[k + 2]])
                .map(|i| (axis.site(i + 1) - axis.site(i)).abs());
            (hull[k + 2] - hull[k]) / lengths.fold(f64::MAX, f64::min)
        };
        // One tiny step of an uneven grid is not worth more nodes than the whole grid would get.
        let most = self.grid.axes[0].count().max(self.grid.axes[1].count()) as f64;
        let count = self.density * steps(0).max(steps(1)).min(most);
        ROUNDED_TO.powf(count.log(ROUNDED_TO).ceil()).ceil() as usize
    }

    /// Gives `each` a cell, the coefficients whose B-splines meet it, and a row for each polynomial of
    /// its integrals against those, in the user's units.
    pub fn on_cells(
        &self,
        mesh: &Mesh,
        polynomials: &Polynomials,
        mut each: impl FnMut(usize, &[u32], &[f64]),
    ) {
        let ([x, y], width) = (&self.grid.axes, polynomials.count.div_ceil(LANES));
        let mut tables = HashMap::new();
        for (index, (cell, element)) in mesh.cells.iter().zip(&mesh.elements).enumerate() {
            let margin = C::new(2.0, 2.0) * cell.bulge;
            let [low, high] = bounding_box(cell.vertices.into_iter());
            let [[x0, y0], [x1, y1]] = [low - margin, high + margin].map(|z| mesh.frame.outward(z));
            let more = self.nodes_across([x0, y0, x1, y1]);
            let table = tables.entry(more).or_insert_with(|| Table::new(polynomials, more));
            let [along, across] = [(x, [x0, x1]), (y, [y0, y1])].map(|(axis, ends)| {
                let intervals = axis.intervals(ends);
                axis.first(*intervals.start())..axis.first(*intervals.end()) + axis.width()
            });
            let mut sums = aligned(along.len() * across.len() * width, [0.0; LANES]);
            vectorised(
                #[inline(always)]
                || {
                    for (&q, weighted) in table.nodes.iter().zip(table.weighted.chunks_exact(width))
                    {
                        let (z, [u, v]) = element.map(q);
                        let (point, area) =
                            (mesh.frame.outward(z), cross(u, v) * mesh.frame.scale.powi(2));
                        let area = area * mesh.girth(point);
                        let (i, by_x) = x.basis(point[0].clamp(x0, x1), 0);
                        let (j, by_y) = y.basis(point[1].clamp(y0, y1), 0);
                        for (l, by_y) in by_y[..y.width()].iter().enumerate() {
                            let first = (j + l - across.start) * along.len() + i - along.start;
                            let row = &mut sums[first * width..][..x.width() * width];
                            for (sums, by_x) in row.chunks_exact_mut(width).zip(by_x) {
                                for (sums, weighted) in sums.iter_mut().zip(weighted) {
                                    // Copies cannot alias, and so are added as whole vectors.
                                    let (mut own, weighted) = (*sums, *weighted);
                                    one_at_a_time();
                                    add_lanes(&mut own, area * by_y * by_x, &weighted);
                                    *sums = own;
                                }
                            }
                        }
                    }
                },
            );
            let all = across.flat_map(|j| along.clone().map(move |i| (j * x.count() + i) as u32));
            let met = all.zip(sums.chunks(width).map(<[_]>::as_flattened));
            let (columns, integrals): (Vec<_>, Vec<_>) =
                met.filter(|own| own.1.iter().any(|&sum| sum != 0.0)).unzip();
            let mut rows = Vec::with_capacity(polynomials.count * columns.len());
            (0..polynomials.count).for_each(|k| rows.extend(integrals.iter().map(|own| own[k])));
            each(index, &columns, &rows);
        }
    }

    /// The matrix from a spline's coefficients to samples at the boundary nodes of a `rule`, on the
    /// `chosen` segments. They are those of the polynomial that has the spline's moments.
    pub fn on_segments(&self, rule: &Rule, chosen: impl Fn(usize) -> bool) -> Tiled {
        let (mesh, order, mut matrix) = (&rule.mesh, rule.order(), Tiled::default());
        let mut basis = vec![0.0; order];
        for (k, segment) in mesh.segments.iter().enumerate().filter(|own| chosen(own.0)) {
            let (mut columns, mut moments) = (Vec::new(), Vec::<Vec<f64>>::new());
            // The boundary has few nodes, and a point beside it feels their error whole.
            for (s, weight) in composite(order + 4 * self.nodes_across(rule.boundary_hulls[k])) {
                let (z, speed) = mesh.speed_along(segment.side, s);
                rule.duffy.gauss.lagrange(s, &mut basis);
                for (column, spline) in self.grid.weights(mesh.frame.outward(z), [0, 0]) {
                    let at = columns.iter().rposition(|&own| own == column as u32).unwrap_or_else(
                        || {
                            columns.push(column as u32);
                            moments.push(vec![0.0; order]);
                            columns.len() - 1
                        },
                    );
                    add_times(&mut moments[at], weight * speed * spline, &basis);
                }
            }
            let (nodes, moments) = (rule.of_segment(k), &moments);
            let row = |(i, node): (usize, usize)| {
                moments.iter().map(move |own| own[i] / rule.boundary_weights[node])
            };
            let rows = Vec::from_iter(nodes.clone().map(|node| node as u32));
            matrix.push(&rows, &columns, nodes.enumerate().flat_map(row));
        }
        matrix
    }
}
