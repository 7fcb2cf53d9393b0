//! A field as a figure: colours and contours, the boundary, axes, and a colour bar.

mod canvas;
mod chart;
mod film;
mod flux;
mod sheet;
mod stage;
mod style;
mod svg;
mod window;

use canvas::{CHARACTER_WIDTH, Canvas, Colour, INK, LINE_HEIGHT};
use gfnet_figure::Scale;
use gfnet_problem::Problem;
use stage::Stage;
use window::{GAP, TOP, Window, shortened, widest};

use crate::failure::Failure;

pub use chart::{Panel, chart};
pub use film::{Film, film};
pub use sheet::sheet;
pub use style::{Style, StyleArgs};

/// The most pixels that the axes may enclose, across and down.
const LARGEST: [f64; 2] = [1000.0, 760.0];
/// Pictures are in `f32`, which has no digits left far below this.
const FAINTEST: f64 = 1e-30;

/// Values on a triangle lattice, and what to call them.
pub struct Figure<'a> {
    pub problem: &'a Problem,
    pub symbol: &'a str,
    pub caption: &'a str,
    pub points: &'a [[f64; 2]],
    pub triangles: &'a [[u32; 3]],
    pub values: &'a [f32],
}

impl Figure<'_> {
    pub fn file(&self, style: &Style) -> Result<Vec<u8>, Failure> {
        self.file_in(|scale| scale, style)
    }

    /// The same, with some `change` to the scale of the values in sight.
    pub fn file_in(
        &self,
        change: impl Fn(Scale) -> Scale,
        style: &Style,
    ) -> Result<Vec<u8>, Failure> {
        let is_seen = |[x, y]: [f64; 2]| {
            style
                .options
                .window
                .is_none_or(|[x0, y0, x1, y1]| (x0..=x1).contains(&x) && (y0..=y1).contains(&y))
        };
        let seen = Vec::from_iter(
            self.points.iter().zip(self.values).filter(|pair| is_seen(*pair.0)).map(|pair| *pair.1),
        );
        if seen.is_empty() {
            return Err(Failure::input(
                "--window shows nothing of the domain; `gfnet info` tells where that lies",
            ));
        }
        let stage = Stage::new(
            (self.problem, style, self.symbol),
            (self.points, self.triangles),
            change(Scale::of(&seen)),
            LARGEST,
        )?;
        stage.draw(self.symbol, self.caption, self.values)?.file()
    }
}

/// Refuses a field that is too faint to draw, unless it is zero.
pub fn check_size(nodal: &[f64]) -> Result<(), Failure> {
    let peak = nodal.iter().fold(0.0, |peak, u| u.abs().max(peak));
    match (f64::MIN_POSITIVE..FAINTEST).contains(&peak) {
        true => Err(Failure::input("the values are too small to draw; scale f and g up")),
        false => Ok(()),
    }
}

/// The domain alone, with a shade for each material.
pub fn outlines(problem: &Problem, caption: &str, style: &Style) -> Result<Vec<u8>, Failure> {
    const SHADE: Colour = [205, 222, 240];
    /// The characters of a material's name.
    const LABEL: usize = 24;
    let (domain, physics) = (problem.domain(), problem.physics());
    let shade = |material: usize| match material {
        0 => SHADE,
        _ => chart::COLOURS[1 + (material - 1) % (chart::COLOURS.len() - 1)]
            .map(|level| level / 2 + 128),
    };
    let mut window = Window::around(domain.bounds(), LARGEST);
    let axes = window.ticks();
    window.corner[0] = 2 * GAP + widest(&axes[1]);
    let names =
        Vec::from_iter(physics.materials.iter().map(|material| shortened(&material.name, LABEL)));
    let legend =
        names.iter().map(|name| GAP + name.chars().count() * CHARACTER_WIDTH).max().unwrap_or(0);
    let right = window.corner[0] + window.size[0] + GAP;
    let mut canvas = Canvas::new(
        [right + legend + GAP, TOP + window.size[1] + 2 * GAP + LINE_HEIGHT],
        style.is_vector,
    );
    let pixel = |point: [f64; 2]| {
        let [red, green, blue] = shade(physics.material_at(point));
        [red, green, blue, if domain.contains(domain.frame().inward(point)) { u8::MAX } else { 0 }]
    };
    let pixels = Vec::from_iter(
        (0..window.size[0] * window.size[1]).map(|index| pixel(window.point(index))),
    );
    canvas.paste(window.corner, window.size, &pixels)?;
    window.draw_frame(&mut canvas, &axes, problem, caption);
    for (k, name) in names.iter().enumerate().take(window.size[1] / LINE_HEIGHT) {
        canvas.fill([right, TOP + k * LINE_HEIGHT + 3], [LINE_HEIGHT - 6; 2], shade(k + 1));
        canvas.text([right + GAP, TOP + k * LINE_HEIGHT], name, INK);
    }
    canvas.file()
}
