//! What `heat` and `wave` add to an answer: the time, a wave's energy, and the frames.

use gfnet_base::place;
use serde::Serialize;

use super::digits::{MOST_DIGITS, digits, shown};
use crate::terminal;

#[derive(Serialize)]
pub struct Course {
    pub time: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energy: Option<Energy>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<Frame>,
    /// About the error of a frame's value.
    #[serde(skip)]
    pub error: f64,
}

#[derive(Serialize)]
pub struct Energy {
    pub initial: f64,
    #[serde(rename = "final")]
    pub last: f64,
    /// Its relative error.
    #[serde(skip)]
    pub share: f64,
}

#[derive(Serialize)]
pub struct Frame {
    pub t: f64,
    /// At the points that were given.
    pub u: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energy: Option<f64>,
}

impl Course {
    /// The frames, if there are any.
    pub fn table(&self, points: &[[f64; 2]]) -> Option<String> {
        self.frames.first()?;
        let names =
            ["t".to_owned()].into_iter().chain(points.iter().map(|&at| format!("u{}", place(at))));
        let row = |frame: &Frame| {
            let values = frame.u.iter().map(|&u| shown(u, self.error, MOST_DIGITS));
            [digits(frame.t, MOST_DIGITS)].into_iter().chain(values).collect()
        };
        Some(terminal::aligned(
            [names.collect()].into_iter().chain(self.frames.iter().map(row)).collect(),
        ))
    }

    pub fn energy_line(&self) -> Option<String> {
        let Energy { initial, last, share } = *self.energy.as_ref()?;
        let [initial, last] =
            [initial, last].map(|energy| shown(energy, share * initial.max(last), MOST_DIGITS));
        Some(format!("energy: {initial} at first, and {last} in the end\n"))
    }
}
