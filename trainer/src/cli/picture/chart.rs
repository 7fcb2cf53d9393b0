//! Curves against one variable: those of a sweep, and `u` along a cut.

use gfnet_base::brief;
use gfnet_figure::ticks;

use super::canvas::{CHARACTER_WIDTH, Canvas, Colour, INK, LINE_HEIGHT};
use super::style::Style;
use super::window::{GAP, GREY, TOP, Ticks, Window, draw_titles, shortened, widest};
use crate::failure::Failure;

/// Okabe and Ito's colours, which the colour-blind can tell apart. No panel has more curves.
pub const COLOURS: [Colour; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [0, 0, 0],
];
const GRID: Colour = [232, 235, 238];
/// The usual width of a chart, and the height of each panel with its labels.
const WIDTH: usize = 1000;
pub const PANEL_HEIGHT: usize = 300;
/// Under a panel are its ticks and the name of its variable, and then that of the next one's quantity.
pub const BELOW: usize = 2 * GAP + LINE_HEIGHT + 8;
const FEWEST_PIXELS: usize = 40;
/// The characters of a curve's label.
const LABEL: usize = 24;
/// Up to so many points are each marked.
const MARKED: usize = 60;

pub struct Panel {
    pub variable: String,
    pub abscissae: Vec<f64>,
    pub is_logarithmic: bool,
    pub quantity: String,
    /// Each with its label.
    pub curves: Vec<(String, Vec<f64>)>,
}

/// The range of some values with a `margin`, as a fraction of it. It is never empty.
fn span(values: impl Iterator<Item = f64>, margin: f64) -> [f64; 2] {
    let finite = values.filter(|value| value.is_finite());
    let [low, high] =
        finite.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
    let [low, high] = if low <= high { [low, high] } else { [0.0; 2] };
    let margin = if high - low > 1e-9 * high.abs() {
        margin * (high - low)
    } else if high == 0.0 {
        1.0
    } else {
        high.abs() / 10.0
    };
    [low - margin, high + margin]
}

impl Panel {
    fn along(&self) -> impl Iterator<Item = f64> {
        self.abscissae.iter().map(|&value| if self.is_logarithmic { value.log10() } else { value })
    }

    fn shown(&self) -> &[(String, Vec<f64>)] {
        &self.curves[..self.curves.len().min(COLOURS.len())]
    }

    fn heights(&self) -> [f64; 2] {
        span(self.shown().iter().flat_map(|curve| curve.1.iter().copied()), 0.05)
    }

    /// Those of its quantity, on an axis of so many pixels.
    pub fn levels(&self, height: usize) -> Ticks {
        let [low, high] = self.heights();
        ticks(low, high, (height / 50).max(2))
    }

    /// Within the rectangle from a `corner`, with its labels around that.
    pub fn draw(&self, canvas: &mut Canvas, corner: [usize; 2], size: [usize; 2]) {
        let ([x0, x1], [y0, y1]) = (span(self.along(), 0.0), self.heights());
        let window = Window { corner, size, bounds: [x0, y0, x1, y1] };
        let [mut across, _] = window.ticks();
        if self.is_logarithmic {
            let every = ((x1 - x0) * 110.0 / size[0] as f64).ceil().max(1.0) as usize;
            let digits = if x1 - x0 < 2.0 { &[1.0, 2.0, 5.0][..] } else { &[1.0] };
            let values = (x0.floor() as i32..=x1.ceil() as i32)
                .step_by(every)
                .flat_map(|power| digits.iter().map(move |digit| digit * 10f64.powi(power)));
            across = values
                .map(|value| (value.log10(), brief(value)))
                .filter(|tick| (x0 - 1e-9..=x1 + 1e-9).contains(&tick.0))
                .collect();
        }
        let axes = [across, self.levels(size[1])];
        axes[1].iter().for_each(|level| {
            canvas.fill([corner[0], window.pixel([x0, level.0])[1] as usize], [size[0], 1], GRID)
        });
        window.draw_axes(canvas, &axes, [&self.variable, &self.quantity]);
        for (k, ((label, values), colour)) in self.shown().iter().zip(COLOURS).enumerate() {
            let points = Vec::from_iter(self.along().zip(values).map(|(x, &y)| [x, y]));
            window.draw_line(canvas, &points, colour, 2.0);
            for &point in
                points.iter().filter(|point| points.len() <= MARKED && point[1].is_finite())
            {
                canvas.fill(
                    window.pixel(point).map(|pixel| (pixel - 2.0) as usize),
                    [5, 5],
                    colour,
                );
            }
            if !label.is_empty() && (k + 1) * LINE_HEIGHT <= size[1] + BELOW {
                let [left, top] = [corner[0] + size[0] + GAP / 2, corner[1] + k * LINE_HEIGHT];
                canvas.fill([left, top + LINE_HEIGHT / 2 - 1], [GAP / 2, 3], colour);
                canvas.text([left + GAP / 2 + CHARACTER_WIDTH, top], &shortened(label, LABEL), INK);
            }
        }
        if self.curves.len() > COLOURS.len() {
            let place = [corner[0] + size[0] + GAP / 2, corner[1] + COLOURS.len() * LINE_HEIGHT];
            canvas.text(place, &format!("{} not shown", self.curves.len() - COLOURS.len()), GREY);
        }
    }
}

/// Panels one under another, for the problem of this `name`.
pub fn chart(name: &str, panels: &[Panel], style: &Style) -> Result<Vec<u8>, Failure> {
    let size @ [width, height] =
        style.options.size.unwrap_or([WIDTH, TOP + panels.len() * PANEL_HEIGHT]);
    let step = (height - TOP) / panels.len().max(1);
    let inner = step.saturating_sub(BELOW);
    let left = 2 * GAP + panels.iter().map(|panel| widest(&panel.levels(inner))).max().unwrap_or(0);
    let labels =
        panels.iter().flat_map(Panel::shown).map(|curve| curve.0.chars().count().clamp(10, LABEL));
    let across = width.saturating_sub(left + 2 * GAP + labels.max().unwrap_or(0) * CHARACTER_WIDTH);
    if inner.min(across) < FEWEST_PIXELS {
        return Err(Failure::Input(format!(
            "--size leaves no room for a chart of {} panels; give a larger one",
            panels.len()
        )));
    }
    let mut canvas = Canvas::new(size, style.is_vector);
    draw_titles(&mut canvas, [left, width - left], name, "");
    for (k, panel) in panels.iter().enumerate() {
        panel.draw(&mut canvas, [left, TOP + k * step], [across, inner]);
    }
    canvas.file()
}
