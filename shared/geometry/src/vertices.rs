//! A list of points in which those that nearly coincide are one.

use std::collections::BTreeMap;

use crate::plane::{C, length};

pub struct Vertices {
    pub points: Vec<C>,
    /// Points within this distance are the same.
    tolerance: f64,
    /// The indices of the points in each square of that side.
    squares: BTreeMap<[i64; 2], Vec<usize>>,
}

impl Vertices {
    pub fn new(tolerance: f64) -> Self {
        Self { points: Vec::new(), tolerance, squares: BTreeMap::new() }
    }

    fn square(&self, z: C) -> [i64; 2] {
        [z.re, z.im].map(|value| (value / self.tolerance).floor() as i64)
    }

    /// The index of the nearest point that is the same as `z`.
    pub fn find(&self, z: C) -> Option<usize> {
        let [x, y] = self.square(z);
        let around = (x - 1..=x + 1).flat_map(|x| self.squares.range([x, y - 1]..=[x, y + 1]));
        let distances =
            around.flat_map(|square| square.1).map(|&k| (length(self.points[k] - z), k));
        let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (nearest.0 <= self.tolerance).then_some(nearest.1)
    }

    /// Adds a point even if it is near another, and gives its index.
    pub fn push(&mut self, z: C) -> usize {
        self.squares.entry(self.square(z)).or_default().push(self.points.len());
        self.points.push(z);
        self.points.len() - 1
    }

    /// The index of a point, which is added if it is new.
    pub fn index(&mut self, z: C) -> usize {
        self.find(z).unwrap_or_else(|| self.push(z))
    }
}
