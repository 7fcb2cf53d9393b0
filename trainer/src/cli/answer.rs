//! Values at points, as text or as JSON.

use gfnet_base::place;
use gfnet_figure::digits::supported;
use gfnet_geometry::Mesh;
use serde::Serialize;

use crate::failure::Failure;
use crate::terminal;

/// Single precision supports no more; a summary has fewer, and a coordinate all that were typed.
const MOST_DIGITS: usize = 8;
const SUMMARY_DIGITS: usize = 6;
const COORDINATE_DIGITS: usize = 15;

/// Values at points, by name, with u first. NaN stands for no value.
pub type Columns = Vec<(&'static str, Vec<f64>)>;

pub struct Answer {
    pub points: Vec<[f64; 2]>,
    /// The mesh whose vertices these are, if the user gave no points.
    pub mesh: Option<Mesh>,
    pub columns: Columns,
    /// The estimated error of each value, and of them all in relative l2.
    pub uncertainties: Vec<f64>,
    pub estimated_error: f64,
    /// Whether that meets the tolerance.
    pub reached: bool,
    /// Against the exact solution: relative, in the paper's norm.
    pub error: Option<f64>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
struct Json<'a> {
    points: Vec<JsonPoint>,
    estimated_error: f64,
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

    pub fn print(&self, json: bool) -> Result<(), Failure> {
        self.warnings.iter().for_each(|warning| terminal::report("warning", warning));
        if json {
            let point = |(&[x, y], &u): (&[f64; 2], &f64)| JsonPoint { x, y, u };
            let points = self.points.iter().zip(self.u()).map(point).collect();
            return terminal::print_json(&Json {
                points,
                estimated_error: self.estimated_error,
                relative_l2_error: self.error,
                warnings: &self.warnings,
            });
        }
        let mut text = if self.mesh.is_some() { self.summary() } else { self.table() };
        text.extend(self.error.map(|error| format!("relative l2 error: {error:.2e}\n")));
        terminal::print(&text)?;
        let estimate = self.estimated_error;
        terminal::report("note", &format!("the estimated error is {estimate:.1e}, in relative l2"));
        Ok(())
    }

    /// One value of u, to the digits that its error supports, and `most` at most.
    fn shown(&self, i: usize, most: usize) -> String {
        let (u, uncertainty) = (self.u()[i], self.uncertainties[i]);
        match supported(u, uncertainty) {
            _ if !u.is_finite() || uncertainty == 0.0 => digits(u, most),
            0 => "0".into(),
            count => padded(u, count.min(most)),
        }
    }

    fn table(&self) -> String {
        let names = ["x", "y"].into_iter().chain(self.columns.iter().map(|(name, _)| *name));
        let row = |(i, point): (usize, &[f64; 2])| {
            let values = self.columns.iter().map(|(name, values)| match *name {
                "u" => self.shown(i, MOST_DIGITS),
                "error" => digits(values[i], 2),
                _ => digits(values[i], MOST_DIGITS),
            });
            point
                .iter()
                .map(|&coordinate| digits(coordinate, COORDINATE_DIGITS))
                .chain(values)
                .collect()
        };
        let rows = self.points.iter().enumerate().map(row);
        terminal::aligned(std::iter::once(names.map(String::from).collect()).chain(rows).collect())
    }

    fn summary(&self) -> String {
        let values = || self.u().iter().zip(0..).filter(|(u, _)| u.is_finite());
        let least = values().min_by(|a, b| a.0.total_cmp(b.0));
        let greatest = values().max_by(|a, b| a.0.total_cmp(b.0));
        let mut text = format!("at the {} vertices of a mesh:\n", self.points.len());
        for (label, extreme) in [("least u   ", least), ("greatest u", greatest)] {
            let line = |(_, i)| {
                format!(
                    "  {label}  {} at {}\n",
                    self.shown(i, SUMMARY_DIGITS),
                    place(self.points[i])
                )
            };
            text.extend(extreme.map(line));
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

/// A finite `value` to exactly `count` significant digits, so that a last zero counts as one.
fn padded(value: f64, count: usize) -> String {
    let scientific = format!("{value:.*e}", count - 1);
    let power = scientific.split_once('e').and_then(|(_, power)| power.parse::<i32>().ok());
    match power.filter(|power| (-4..count as i32).contains(power)) {
        Some(power) => format!("{value:.*}", (count as i32 - 1 - power) as usize),
        None => scientific,
    }
}

#[cfg(test)]
#[test]
fn every_digit_that_is_written_is_significant() {
    let written = [(0.29400001, 5), (-1234.5, 2), (9.9996, 4), (1.23e-7, 2), (120.4, 3)];
    let expected = ["0.29400", "-1.2e3", "10.00", "1.2e-7", "120"];
    assert_eq!(written.map(|(value, count)| padded(value, count)), expected);
}
