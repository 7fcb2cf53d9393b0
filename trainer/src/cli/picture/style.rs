//! How a picture is to look.

use std::path::Path;

use gfnet_solve::field::{Lattice, Space};

use crate::arguments;
use crate::failure::Failure;

/// A cut has so many steps.
const CUT_STEPS: u32 = 200;
/// The fewest pixels that leave room for axes and labels, and the most that are drawn in seconds.
const WIDTHS: std::ops::RangeInclusive<usize> = 400..=6000;
const HEIGHTS: std::ops::RangeInclusive<usize> = 240..=6000;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Pictures")]
pub struct StyleArgs {
    /// The size of a picture in pixels, such as 1600x900
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[usize; 2]>,
    /// The values at the two ends of the colour bar
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    pub range: Option<[f64; 2]>,
    /// The part of the plane to show
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = window)]
    pub window: Option<[f64; 4]>,
    /// Draw field lines, along the flux -a grad u
    #[arg(long, visible_alias = "field-lines")]
    pub lines: bool,
    /// Draw arrows of the flux
    #[arg(long)]
    pub arrows: bool,
    /// Plot u along a line, under the picture. With no other points, the answer is at 201 along it
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = cut)]
    pub cut: Option<[f64; 4]>,
}

#[derive(Default)]
pub struct Style {
    pub options: StyleArgs,
    /// Whether it is SVG, and not PNG.
    pub is_vector: bool,
    /// The values along the cut.
    pub profile: Vec<f64>,
}

fn size(text: &str) -> Result<[usize; 2], &'static str> {
    let sides = text
        .split(['x', 'X', '×', ','])
        .map(|side| side.trim().parse().ok())
        .collect::<Option<Vec<_>>>();
    match sides.as_deref() {
        Some(&[width, height]) if WIDTHS.contains(&width) && HEIGHTS.contains(&height) => {
            Ok([width, height])
        }
        _ => Err("give a width from 400 to 6000 and a height from 240 to 6000, like 1600x900"),
    }
}

fn range(text: &str) -> Result<[f64; 2], String> {
    const FORM: &str = "give a lower and then a higher value, like 0,20";
    let [low, high] = arguments::numbers(&text.replace(':', ","), FORM)?;
    // Pictures are in single precision.
    Some([low, high])
        .filter(|_| (high as f32 - low as f32).is_normal() && low < high)
        .ok_or(FORM.into())
}

fn window(text: &str) -> Result<[f64; 4], String> {
    const FORM: &str = "give two opposite corners of a rectangle, like 0,0,2,1";
    let [x0, y0, x1, y1] = arguments::numbers(text, FORM)?;
    let has_area = ((x1 - x0) * (y1 - y0)).is_normal();
    has_area.then_some([x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)]).ok_or(FORM.into())
}

fn cut(text: &str) -> Result<[f64; 4], String> {
    const FORM: &str = "give the two ends of a line, like 0,0.5,2,0.5";
    Some(arguments::numbers(text, FORM)?)
        .filter(|[x0, y0, x1, y1]| (x1 - x0).hypot(y1 - y0).is_normal())
        .ok_or(FORM.into())
}

impl StyleArgs {
    pub fn style(&self, is_vector: bool) -> Style {
        Style { options: self.clone(), is_vector, profile: Vec::new() }
    }

    /// None if there is no cut.
    pub fn points_of_the_cut(&self) -> Vec<[f64; 2]> {
        let along = |[x0, y0, x1, y1]: [f64; 4]| {
            let between =
                |from: f64, to: f64, s: f64| if s == 1.0 { to } else { from + (to - from) * s };
            (0..=CUT_STEPS)
                .map(|k| f64::from(k) / f64::from(CUT_STEPS))
                .map(move |s| [between(x0, x1, s), between(y0, y1, s)])
        };
        self.cut.into_iter().flat_map(along).collect()
    }
}

impl Style {
    /// The plain one for a file of this name.
    pub fn of_file(path: &Path) -> Result<Self, Failure> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some(ending @ ("png" | "svg")) => {
                Ok(Self { is_vector: ending == "svg", ..Self::default() })
            }
            _ => Err(Failure::in_file(path, "--out needs a name ending in .png or .svg")),
        }
    }

    /// One that is fine enough for its window.
    pub fn lattice(&self, space: &Space) -> Lattice {
        let shown = |[x0, y0, x1, y1]: [f64; 4]| (x1 - x0).max(y1 - y0) / (2.0 * space.frame.scale);
        // A close-up has about half as many steps across as the whole has.
        self.options
            .window
            .filter(|&window| shown(window) < 0.5)
            .map_or_else(|| space.sharp_lattice(), |window| space.close_up(window))
    }
}
