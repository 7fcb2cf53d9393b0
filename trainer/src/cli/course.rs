//! What `heat` and `wave` add to an answer: the time, a wave's energy, and the frames.

use gfnet_base::place;
use gfnet_figure::export;
use gfnet_solve::solver::{Evolved, Totals};
use serde::Serialize;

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
    /// Each of its numbers, with its name and its error. `label` names the point of an index.
    fn cells(&self, error: f64, label: impl Fn(usize) -> String) -> Vec<(String, f64, f64)> {
        let mut cells = Vec::new();
        for (name, values) in [("u", &self.u), ("u_x", &self.u_x), ("u_y", &self.u_y)] {
            let error = |k: usize| if name == "u" { error } else { self.slope_errors[k] };
            cells.extend(
                (0..values.len()).map(|k| (format!("{name}{}", label(k)), values[k], error(k))),
            );
        }
        if let Some(Totals { integral, energy, flux, .. }) = &self.totals {
            let fluxes = flux.iter().map(|(name, total)| (format!("flux_{name}"), total));
            let all = [("integral".into(), integral), ("energy".into(), energy)]
                .into_iter()
                .chain(fluxes);
            cells.extend(all.map(|(name, total)| (name, total.value, total.error)));
        }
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
        let cells = |frame: &Frame| frame.cells(self.error, |k| place(points[k]));
        let names =
            Some(cells(self.frames.first()?)).filter(|cells| !cells.is_empty())?.into_iter();
        let names = ["t".to_owned()]
            .into_iter()
            .chain(names.map(|cell| cell.0.replace(char::is_control, " ")));
        let row = |frame: &Frame| {
            let values =
                cells(frame).into_iter().map(|(_, value, error)| shown(value, error, MOST_DIGITS));
            [digits(frame.t, MOST_DIGITS)].into_iter().chain(values).collect()
        };
        Some(terminal::aligned(
            [names.collect()].into_iter().chain(self.frames.iter().map(row)).collect(),
        ))
    }

    pub fn csv(&self) -> String {
        let rows = Vec::from_iter(
            self.frames.iter().map(|frame| frame.cells(0.0, |k| format!("_{}", k + 1))),
        );
        let names = rows.first().into_iter().flatten().map(|cell| &cell.0[..]);
        let values = self
            .frames
            .iter()
            .zip(&rows)
            .map(|(frame, row)| (frame.t, row.iter().map(|cell| cell.1).collect()));
        export::series(&Vec::from_iter(names), values)
    }

    pub fn energy_line(&self) -> Option<String> {
        let Energy { initial, last, relative_error } = *self.energy.as_ref()?;
        let [initial, last] = [initial, last]
            .map(|energy| shown(energy, relative_error * initial.max(last), MOST_DIGITS));
        Some(format!("energy: {initial} at first, and {last} in the end\n"))
    }
}
