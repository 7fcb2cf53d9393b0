//! Values at points, as text or as JSON.

use gfnet_shared::Model;
use gfnet_shared::error::{brief, place};
use gfnet_shared::geometry::Mesh;
use serde::Serialize;

use super::query::Columns;
use super::terminal;
use crate::failure::Failure;

pub struct Answer {
    pub points: Vec<[f64; 2]>,
    /// The mesh whose vertices these are, if the user gave no points.
    pub mesh: Option<Mesh>,
    pub columns: Columns,
    /// Relative, in the paper's norm.
    pub error: Option<f64>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
struct Json<'a> {
    points: Vec<JsonPoint>,
    relative_l2_error: Option<f64>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct JsonPoint {
    x: f64,
    y: f64,
    /// JSON has `null` for what is not finite.
    u: f64,
}

impl Answer {
    pub fn u(&self) -> &[f64] {
        &self.columns[0].1
    }

    pub fn print(&self, model: &Model, json: bool) -> Result<(), Failure> {
        self.warnings.iter().for_each(|warning| terminal::report("warning", warning));
        if json {
            let point = |(&[x, y], &u): (&[f64; 2], &f64)| JsonPoint { x, y, u };
            let points = self.points.iter().zip(self.u()).map(point).collect();
            let warnings = &self.warnings;
            return terminal::print_json(&Json { points, relative_l2_error: self.error, warnings });
        }
        let mut text = if self.mesh.is_some() { self.summary() } else { self.table() };
        text.extend(self.error.map(|error| format!("relative l2 error: {error:.2e}\n")));
        terminal::print(&text)?;
        let estimate = model.estimated_error();
        terminal::report("note", &format!("this model's estimated error is {estimate:.1e}"));
        Ok(())
    }

    fn table(&self) -> String {
        let names = ["x", "y"].into_iter().chain(self.columns.iter().map(|(name, _)| *name));
        let row = |(i, point): (usize, &[f64; 2])| {
            let values = self.columns.iter().map(|(_, values)| digits(values[i], 8));
            point.iter().map(|&coordinate| digits(coordinate, 15)).chain(values).collect()
        };
        let rows = self.points.iter().enumerate().map(row);
        terminal::aligned(std::iter::once(names.map(String::from).collect()).chain(rows).collect())
    }

    fn summary(&self) -> String {
        let values = || self.u().iter().zip(&self.points).filter(|(u, _)| u.is_finite());
        let least = values().min_by(|a, b| a.0.total_cmp(b.0));
        let greatest = values().max_by(|a, b| a.0.total_cmp(b.0));
        let mut text = format!("at the {} vertices of a mesh:\n", self.points.len());
        for (label, extreme) in [("least u   ", least), ("greatest u", greatest)] {
            text.extend(
                extreme.map(|(&u, &at)| format!("  {label}  {} at {}\n", brief(u), place(at))),
            );
        }
        text
    }
}

/// `value` to at most `count` significant digits, or `-` if it is not finite.
fn digits(value: f64, count: usize) -> String {
    match format!("{value:.*e}", count - 1).parse::<f64>() {
        Ok(rounded) if rounded.is_finite() => {
            format!("{:?}", rounded + 0.0).trim_end_matches(".0").to_owned()
        }
        _ => "-".to_owned(),
    }
}
