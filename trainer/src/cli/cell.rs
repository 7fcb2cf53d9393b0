//! One number in a row of a table, against time or against a parameter.

use gfnet_base::place;

pub struct Cell {
    /// What it has in common with others, which share its axis in a chart.
    pub quantity: &'static str,
    /// For a CSV file, and for people.
    pub name: String,
    pub label: String,
    pub value: f64,
    pub error: f64,
}

impl Cell {
    pub fn new(quantity: &'static str, name: String, value: f64, error: f64) -> Self {
        Self { quantity, label: name.clone(), name, value, error }
    }

    /// Those of a quantity at some points. `error` gives that of an index.
    pub fn at_points(
        quantity: &'static str,
        (values, points): (&[f64], &[[f64; 2]]),
        error: impl Fn(usize) -> f64,
    ) -> impl Iterator<Item = Self> {
        values.iter().zip(points).enumerate().map(move |(k, (&value, &point))| Self {
            label: format!("{quantity}{}", place(point)),
            ..Self::new(quantity, format!("{quantity}_{}", k + 1), value, error(k))
        })
    }
}
