//! A space's polynomials on triangles small enough to draw as flat.

use std::collections::BTreeMap;

use gfnet_geometry::{C, REFERENCE, bounding_box};

use crate::cell::{quarters, within};
use crate::reference::lagrange;
use crate::size::peak;
use crate::space::Space;

/// A slender domain's lattice is finer, down to this share of a square's spacing.
const MOST_THINNING: f64 = 0.2;
/// A cell has at least its degree of steps up to the first, so that its polynomial shows, and at
/// most the second.
const STEPS: [usize; 2] = [4, 96];
/// A close-up has about this many steps across its window, and the next across the rest. Its
/// patches have the last.
const CLOSE_UP: [f64; 2] = [160.0, 60.0];
const PATCH_STEPS: usize = 6;
/// No patch is quartered more often, whatever the window.
const DEEPEST: usize = 14;

pub struct Lattice {
    pub points: Vec<[f64; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// In the order of their points.
    patches: Vec<Patch>,
    /// By the degree and the steps: a row for each nodal polynomial, at the points of a cell.
    bases: BTreeMap<[usize; 2], Vec<f32>>,
}

/// A cell, or a triangle within it, whose sides are cut into so many steps.
struct Patch {
    cell: usize,
    within: Option<[C; 3]>,
    steps: usize,
}

impl Patch {
    /// In the reference triangle of its cell.
    fn nodes(&self) -> impl Iterator<Item = C> {
        lagrange::nodes(self.steps).map(|q| within(self.within.unwrap_or(REFERENCE), q))
    }

    fn basis(&self, degree: usize) -> Vec<f32> {
        let width = lagrange::count(self.steps);
        let mut basis = vec![0.0; lagrange::count(degree) * width];
        for (column, q) in self.nodes().enumerate() {
            for (row, value) in lagrange::basis(degree, q).enumerate() {
                basis[row * width + column] = value as f32;
            }
        }
        basis
    }
}

impl Space {
    /// A lattice whose flat triangles stray by some 1e-4 of the field. `u` bends more sharply in a
    /// slender domain, which therefore gets as many points as a square does.
    pub fn sharp_lattice(&self) -> Lattice {
        /// Steps across the square.
        const ACROSS: f64 = 300.0;
        self.lattice((self.area() / 4.0).sqrt().clamp(MOST_THINNING, 1.0) / ACROSS)
    }

    /// `spacing` is a fraction of the domain's longer side.
    pub fn lattice(&self, spacing: f64) -> Lattice {
        let patch = |cell: usize| {
            let steps = (self.cells[cell].diameter / (2.0 * spacing)).ceil() as usize;
            Patch {
                cell,
                within: None,
                steps: steps.clamp(self.degrees[cell].min(STEPS[0]), STEPS[1]),
            }
        };
        self.patched((0..self.cells.len()).map(patch).collect())
    }

    /// A lattice of the whole domain that is fine within the window `[x0, y0, x1, y1]`.
    pub fn close_up(&self, [x0, y0, x1, y1]: [f64; 4]) -> Lattice {
        let sides = [(x1 - x0).max(y1 - y0), 2.0 * self.frame.scale];
        let [near, far] = [0, 1].map(|k| sides[k] / CLOSE_UP[k] * PATCH_STEPS as f64);
        let mut patches = Vec::new();
        let mut open: Vec<_> = (0..self.cells.len()).map(|cell| (cell, REFERENCE, 0)).collect();
        while let Some((cell, [a, b, c], depth)) = open.pop() {
            let [p, q, r] = [a + b, b + c, c + a].map(|sum| sum / 2.0);
            let placed = [a, b, c, p, q, r].map(|z| self.point(&self.cells[cell], z));
            let [low, high] = bounding_box(placed.into_iter().map(|[x, y]| C::new(x, y)));
            let is_seen = low.re < x1 && low.im < y1 && high.re > x0 && high.im > y0;
            let size = (high.re - low.re).max(high.im - low.im);
            if depth < DEEPEST && size > if is_seen { near } else { far } {
                open.extend(quarters([a, b, c]).map(|quarter| (cell, quarter, depth + 1)));
            } else {
                patches.push(Patch {
                    cell,
                    within: (depth > 0).then_some([a, b, c]),
                    steps: PATCH_STEPS,
                });
            }
        }
        self.patched(patches)
    }

    fn patched(&self, patches: Vec<Patch>) -> Lattice {
        let (mut points, mut triangles, mut bases) = (Vec::new(), Vec::new(), BTreeMap::new());
        for patch in &patches {
            let (first, degree) = (points.len() as u32, self.degrees[patch.cell]);
            points.extend(patch.nodes().map(|q| self.point(&self.cells[patch.cell], q)));
            triangles
                .extend(lagrange::triangles(patch.steps).into_iter().map(|t| t.map(|v| first + v)));
            if patch.within.is_none() {
                bases.entry([degree, patch.steps]).or_insert_with(|| patch.basis(degree));
            }
        }
        Lattice { points, triangles, patches, bases }
    }
}

impl Lattice {
    /// The field at the points, whatever its size.
    pub fn wide_values(&self, space: &Space, nodal: &[f64]) -> Vec<f64> {
        let peak = peak(nodal.iter().copied());
        let scaled: Vec<_> = nodal.iter().map(|u| u / peak).collect();
        self.values(space, &scaled).into_iter().map(|u| f64::from(u) * peak).collect()
    }

    /// The field at the points.
    pub fn values(&self, space: &Space, nodal: &[f64]) -> Vec<f32> {
        let mut values = vec![0.0; self.points.len()];
        let mut rest = &mut values[..];
        for patch in &self.patches {
            let (cell, degree) = (patch.cell, space.degrees[patch.cell]);
            let basis = match patch.within {
                None => &self.bases[&[degree, patch.steps]],
                Some(_) => &patch.basis(degree),
            };
            let own;
            (own, rest) = rest.split_at_mut(lagrange::count(patch.steps));
            // Working from one node's value keeps a constant field exactly flat in `f32`.
            let level = space.local(nodal, cell).next().unwrap_or(0.0);
            for (row, value) in basis.chunks(own.len()).zip(space.local(nodal, cell)) {
                let rise = (value - level) as f32;
                own.iter_mut().zip(row).for_each(|(sum, basis)| *sum += rise * basis);
            }
            own.iter_mut().for_each(|sum| *sum += level as f32);
        }
        values
    }
}
