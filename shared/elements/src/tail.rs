//! What the polynomials of one degree miss of a field, as the decay of their last degrees suggests.
//!
//! It needs no second solve, so it serves for modes and for time, which have many fields.

use crate::dense::dot;
use crate::form::Form;
use crate::reference::tables::interpolation;

/// The degrees beyond a cell's own hold between these multiples of the energy of its last one.
const REMAINDER: [f64; 2] = [0.02, 2.0];
/// The wave number of what a cell's polynomials miss, in its degree over its diameter.
const WAVE_NUMBER: f64 = 5.0;

impl Form {
    /// The energy that each cell misses of a field.
    pub fn missed_energies(&self, nodal: &[f64]) -> Vec<f64> {
        let times = |matrix: &[f64], vector: &[f64]| {
            Vec::from_iter(matrix.chunks(vector.len()).map(|row| dot(row, vector)))
        };
        let missed = |cell: usize| {
            let local: Vec<_> = self.space.local(nodal, cell).collect();
            // The energy of the field less its interpolant of a lower degree.
            let [last, last_two] = [1, 2].map(|less| {
                let lower = times(interpolation(self.degree, self.degree - less), &local);
                let mut rest = times(interpolation(self.degree - less, self.degree), &lower);
                rest.iter_mut().zip(&local).for_each(|(rest, own)| *rest -= own);
                self.cell_energy(cell, &rest)
            });
            // Each further degree is taken to lose as much as the last one did.
            last * (last / (last_two - last).max(f64::MIN_POSITIVE))
                .clamp(REMAINDER[0], REMAINDER[1])
        };
        (0..self.mesh.cells.len()).map(missed).collect()
    }

    /// Each cell's part of the mean square of what the polynomials miss of a field.
    pub fn missed_in_l2(&self, nodal: &[f64]) -> Vec<f64> {
        let (area, count) = (self.integrals.iter().sum::<f64>(), self.rule.duffy.nodes.len());
        let square = |(k, energy): (usize, f64)| {
            let wave_number = WAVE_NUMBER * self.degree as f64 / self.mesh.cells[k].diameter;
            energy / (self.a[k * count] * wave_number.powi(2) * area)
        };
        self.missed_energies(nodal).into_iter().enumerate().map(square).collect()
    }

    /// Each cell's part of the mean of an error's size, from its part of the mean square. The few
    /// cells at a jump count for little in it, as they do for values elsewhere.
    pub fn in_the_mean(&self, squares: &[f64]) -> Vec<f64> {
        let area = self.integrals.iter().sum::<f64>();
        let cells = self.mesh.cells.iter().zip(squares);
        cells.map(|(cell, square)| (square * cell.area() / area).sqrt()).collect()
    }
}
