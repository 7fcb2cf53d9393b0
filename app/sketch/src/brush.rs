//! A source that is painted. It is a small grid in a `.npy` file, so a link carries it and the command line reads it.

use gfnet_scene::Point;
use gfnet_scene::data::Datum;
use gfnet_scene::inputs::{Inputs, Slot};
use gfnet_scene::study::plus;

pub const NAME: &str = "paint";
/// A grid of about so many samples fits in a link.
const SAMPLES: f64 = 1600.0;
/// The least number of samples along a side.
const FEWEST: f64 = 10.0;
/// A dab is `exp(-d²/w²)`, where `w` is so many cells. A spline would ring around a narrower one.
const WIDTH: f64 = 1.8;
/// The length of the `.npy` header, in bytes.
const HEADER: usize = 128;

/// Paints on a grid that spans the box `[x0, y0, x1, y1]`.
pub struct Brush {
    bounds: [f64; 4],
    /// The columns and the rows.
    counts: [usize; 2],
}

impl Brush {
    /// The brush goes on with the grid of any paint that the inputs have.
    pub fn new(inputs: &Inputs, bounds @ [x0, y0, x1, y1]: [f64; 4]) -> Self {
        let columns =
            (SAMPLES * (x1 - x0) / (y1 - y0)).sqrt().clamp(FEWEST, SAMPLES / FEWEST).round();
        let counts = Self::old(inputs)
            .map_or([columns, SAMPLES / columns].map(|count| count as usize), |old| old.0);
        Self { bounds, counts }
    }

    fn header([columns, rows]: [usize; 2]) -> Vec<u8> {
        let text =
            format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
        [b"\x93NUMPY\x01\x00\x76\x00", format!("{text:<117}\n").as_bytes()].concat()
    }

    fn old(inputs: &Inputs) -> Option<([usize; 2], Vec<f32>)> {
        let bytes = inputs.data.iter().find(|datum| datum.name == NAME)?.bytes.as_deref()?;
        let (header, values) = bytes.split_at_checked(HEADER)?;
        let count = values.len() / 4;
        let counts = (2..count / 2)
            .map(|columns| [columns, count / columns])
            .find(|&counts| Self::header(counts) == header)?;
        Some((
            counts,
            values.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect(),
        ))
    }

    fn cells(&self) -> [f64; 2] {
        [0, 1].map(|axis| {
            (self.bounds[axis + 2] - self.bounds[axis]) / (self.counts[axis] - 1) as f64
        })
    }

    /// The `w` of a dab.
    pub fn width(&self) -> f64 {
        WIDTH * self.cells()[0].max(self.cells()[1])
    }

    /// Where dabs fall on the way from the `last` one `to` a point, if they lie this share of their width apart.
    pub fn dabs(&self, last: Option<Point>, to: Point, spacing: f64) -> Vec<Point> {
        let Some(from) = last else { return vec![to] };
        let steps = (to[0] - from[0]).hypot(to[1] - from[1]) / (spacing * self.width());
        (1..=steps.min(SAMPLES) as u32)
            .map(|k| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(k) / steps))
            .collect()
    }

    /// Adds a dab of this height at each point, and sees that `f` has the paint in it.
    pub fn dab(&self, inputs: &mut Inputs, points: &[Point], height: f64) {
        let ([columns, rows], cells, width) = (self.counts, self.cells(), self.width());
        let mut values = Self::old(inputs).map_or(vec![0.0; columns * rows], |old| old.1);
        for (index, value) in values.iter_mut().enumerate() {
            let at = [(0, index % columns), (1, index / columns)]
                .map(|(axis, k)| self.bounds[axis] + k as f64 * cells[axis]);
            let dabs =
                points.iter().map(|[x, y]| (-((x - at[0]).hypot(y - at[1]) / width).powi(2)).exp());
            *value += (height * dabs.filter(|&dab| dab > 1e-7).sum::<f64>()) as f32;
        }
        let bytes = [
            Self::header(self.counts),
            values.iter().flat_map(|value| value.to_le_bytes()).collect(),
        ]
        .concat();
        let datum = Datum::new(NAME, "paint.npy", false, &bytes);
        let f = &mut inputs.texts[Slot::F as usize];
        *f = match f.trim() {
            old if old.contains(NAME) => old.into(),
            "" | "0" => datum.call(),
            old => plus(old, &datum.call()),
        };
        match inputs.data.iter_mut().find(|known| known.name == NAME) {
            Some(known) => *known = datum,
            None => inputs.data.push(datum),
        }
    }
}
