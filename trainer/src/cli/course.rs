//! What `heat` and `wave` add to an answer: the time, a wave's energy, and the frames.

use gfnet_figure::export;
use gfnet_solve::solver::{Evolved, Totals};
use serde::Serialize;

use super::cell::Cell;
use super::digits::{MOST_DIGITS, digits, shown};
use super::totals;
use crate::terminal;

#[derive(Serialize)]
pub struct Course {
    time: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    energy: Option<Energy>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    frames: Vec<Frame>,
    /// About the error of a frame's value.
    #[serde(skip)]
    error: f64,
}

#[derive(Serialize)]
struct Energy {
    initial: f64,
    #[serde(rename = "final")]
    last: f64,
    #[serde(skip)]
    relative_error: f64,
}

#[derive(Serialize)]
struct Frame {
    t: f64,
    /// At the points of the answer.
    u: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    u_x: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    u_y: Vec<f64>,
    #[serde(skip)]
    slope_errors: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_json")]
    totals: Option<Totals>,
    #[serde(skip_serializing_if = "Option::is_none")]
    energy: Option<f64>,
}

fn as_json<S: serde::Serializer>(
    totals: &Option<Totals>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    totals.as_ref().map(totals::Json::new).serialize(serializer)
}

impl Frame {
    /// Each of its numbers, where `u` has this `error` at these `points`.
    fn cells(&self, error: f64, points: &[[f64; 2]]) -> Vec<Cell> {
        let mut cells = Vec::from_iter(Cell::at_points("u", (&self.u, points), |_| error));
        for (name, values) in [("u_x", &self.u_x), ("u_y", &self.u_y)] {
            cells.extend(Cell::at_points(name, (values, points), |k| self.slope_errors[k]));
        }
        cells.extend(self.totals.iter().flat_map(totals::cells));
        cells
    }
}

impl Course {
    /// From the `values` at some points at each of the `times`.
    pub fn new(evolved: &Evolved, times: &[f64], values: Vec<Vec<f64>>) -> Self {
        let evolution = &evolved.evolution;
        let frame = |(k, u): (usize, Vec<f64>)| {
            let (t, details) = (times[k], evolved.frames.get(k));
            let gradients =
                details.and_then(|answer| answer.gradients.as_ref()).filter(|_| !u.is_empty());
            let slopes = gradients.iter().flat_map(|gradients| &gradients.values);
            let (u_x, u_y) =
                slopes.map(|slope| slope.map_or((f64::NAN, f64::NAN), Into::into)).unzip();
            let slope_errors = gradients.map_or(Vec::new(), |gradients| gradients.errors.clone());
            let totals = details.and_then(|answer| answer.totals.clone());
            Frame { t, u, u_x, u_y, slope_errors, totals, energy: evolution.energy(t) }
        };
        let ends = evolution.energy(0.0).zip(evolution.energy(evolution.end()));
        Self {
            time: evolution.end(),
            energy: ends.map(|(initial, last)| Energy {
                initial,
                last,
                relative_error: evolved.field_error,
            }),
            frames: values.into_iter().enumerate().map(frame).collect(),
            error: evolved.series_error,
        }
    }

    /// The frames as text, unless they are empty.
    pub fn table(&self, points: &[[f64; 2]]) -> Option<String> {
        let cells = |frame: &Frame| frame.cells(self.error, points);
        let names =
            Some(cells(self.frames.first()?)).filter(|cells| !cells.is_empty())?.into_iter();
        let names = ["t".to_owned()]
            .into_iter()
            .chain(names.map(|cell| cell.label.replace(char::is_control, " ")));
        let row = |frame: &Frame| {
            let values =
                cells(frame).into_iter().map(|cell| shown(cell.value, cell.error, MOST_DIGITS));
            [digits(frame.t, MOST_DIGITS)].into_iter().chain(values).collect()
        };
        Some(terminal::aligned(
            [names.collect()].into_iter().chain(self.frames.iter().map(row)).collect(),
        ))
    }

    pub fn csv(&self, points: &[[f64; 2]]) -> String {
        let rows = Vec::from_iter(self.frames.iter().map(|frame| frame.cells(0.0, points)));
        let names = rows.first().into_iter().flatten().map(|cell| &cell.name[..]);
        let values = self
            .frames
            .iter()
            .zip(&rows)
            .map(|(frame, row)| (frame.t, row.iter().map(|cell| cell.value).collect()));
        export::series("t", &Vec::from_iter(names), values)
    }

    pub fn energy_line(&self) -> Option<String> {
        let Energy { initial, last, relative_error } = *self.energy.as_ref()?;
        let [initial, last] = [initial, last]
            .map(|energy| shown(energy, relative_error * initial.max(last), MOST_DIGITS));
        Some(format!("energy: {initial} at first, and {last} in the end\n"))
    }
}
