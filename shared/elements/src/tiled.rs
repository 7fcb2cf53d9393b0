//! A sparse matrix that is a sum of small dense tiles, applied to several vectors at once.

use gfnet_geometry::C;

use crate::dense::{Aligned, add_lanes, aligned, one_at_a_time, picked, row_products, vectorised};
use crate::reference::lagrange;
use crate::space::Space;

#[derive(Default)]
pub struct Tiled {
    /// The number of rows and of columns of each tile.
    shapes: Vec<[usize; 2]>,
    /// Tile by tile: the indices of its rows and then of its columns, and its entries row by row.
    indices: Vec<u32>,
    entries: Vec<f64>,
}

impl Tiled {
    pub fn push(&mut self, rows: &[u32], columns: &[u32], entries: impl IntoIterator<Item = f64>) {
        if !rows.is_empty() && !columns.is_empty() {
            self.shapes.push([rows.len(), columns.len()]);
            self.indices.extend(rows.iter().chain(columns));
            self.entries.extend(entries);
        }
    }

    /// How many numbers it holds, which is the work of a product.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// Room for the values at the rows or the columns of any tile.
    fn buffer<const N: usize>(&self) -> Aligned<[f64; N]> {
        aligned(self.shapes.as_flattened().iter().copied().max().unwrap_or(0), [0.0; N])
    }

    #[inline(always)]
    fn tiles(&self) -> impl Iterator<Item = (&[u32], &[u32], &[f64])> {
        let (mut indices, mut entries) = (&self.indices[..], &self.entries[..]);
        self.shapes.iter().map_while(move |&[m, n]| {
            Some((indices.split_off(..m)?, indices.split_off(..n)?, entries.split_off(..m * n)?))
        })
    }

    /// Its product with `N` vectors, if it has so many `rows`.
    pub fn times<const N: usize>(&self, vectors: &[[f64; N]], rows: usize) -> Vec<[f64; N]> {
        let (mut sums, mut buffer) = (vec![[0.0; N]; rows], self.buffer());
        vectorised(
            #[inline(always)]
            || {
                for (rows, columns, entries) in self.tiles() {
                    let local = picked(&mut buffer, vectors, columns);
                    row_products(
                        entries,
                        local,
                        #[inline(always)]
                        |row, product| add_lanes(&mut sums[rows[row] as usize], 1.0, product),
                    );
                }
            },
        );
        sums
    }

    /// The same for its transpose, if it has so many `columns`.
    pub fn transposed_times<const N: usize>(
        &self,
        vectors: &[[f64; N]],
        columns: usize,
    ) -> Vec<[f64; N]> {
        let (mut sums, mut buffer) = (vec![[0.0; N]; columns], self.buffer());
        vectorised(
            #[inline(always)]
            || {
                for (rows, columns, entries) in self.tiles() {
                    let local = picked(&mut buffer, vectors, rows);
                    for (k, &column) in columns.iter().enumerate() {
                        let mut sum = sums[column as usize];
                        for (row, vector) in entries.chunks_exact(columns.len()).zip(&*local) {
                            one_at_a_time();
                            add_lanes(&mut sum, row[k], vector);
                        }
                        sums[column as usize] = sum;
                    }
                }
            },
        );
        sums
    }
}

impl Space {
    /// The matrix that takes a field to its values at some points.
    pub fn sampling(&self, points: &[[f64; 2]]) -> Tiled {
        self.by_cells(points, |cell, q| lagrange::basis(self.degrees[cell], q).collect())
    }

    /// The same for its derivative along an axis, in the user's units.
    pub fn slope_sampling(&self, points: &[[f64; 2]], axis: usize) -> Tiled {
        let along = |slope: C| [slope.re, slope.im][axis] / self.frame.scale;
        self.by_cells(points, |cell, q| self.gradients(cell, q).map(along).collect())
    }

    fn by_cells(&self, points: &[[f64; 2]], row: impl Fn(usize, C) -> Vec<f64>) -> Tiled {
        let mut places = Vec::from_iter(self.places(points).into_iter().zip(0..));
        places.sort_by_key(|((cell, _), _)| *cell);
        let mut matrix = Tiled::default();
        for own in places.chunk_by(|a, b| a.0.0 == b.0.0) {
            let rows = Vec::from_iter(own.iter().map(|place| place.1));
            matrix.push(
                &rows,
                self.nodes_of(own[0].0.0),
                own.iter().flat_map(|&((cell, q), _)| row(cell, q)),
            );
        }
        matrix
    }
}
