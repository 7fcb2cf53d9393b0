//! A field as a figure: colours and contours, the boundary, axes, and a colour bar.

mod canvas;
mod film;
mod sheet;
mod stage;
mod window;

use canvas::{Canvas, Colour, LINE_HEIGHT};
use gfnet_figure::Scale;
use gfnet_problem::Problem;
use stage::Stage;
use window::{GAP, TOP, Window, widest};

use crate::failure::Failure;

pub use film::{Film, film};
pub use sheet::sheet;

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
    pub fn png(&self) -> Result<Vec<u8>, Failure> {
        self.png_in(Scale::of(self.values))
    }

    pub fn png_in(&self, scale: Scale) -> Result<Vec<u8>, Failure> {
        let scene = (self.problem, scale);
        let stage = Stage::new(scene, (self.points, self.triangles), LARGEST);
        stage.draw(self.symbol, self.caption, self.values)?.png()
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

/// The domain alone, shaded.
pub fn outlines(problem: &Problem, caption: &str) -> Result<Vec<u8>, Failure> {
    const SHADE: Colour = [205, 222, 240];
    let mut window = Window::around(problem.domain().bounds(), LARGEST);
    let axes = window.ticks();
    window.corner[0] = 2 * GAP + widest(&axes[1]);
    let mut canvas = Canvas::new(
        window.corner[0] + window.size[0] + 2 * GAP,
        TOP + window.size[1] + 2 * GAP + LINE_HEIGHT,
    );
    canvas.shade(&window.polygons(problem), SHADE);
    window.draw_frame(&mut canvas, &axes, problem, caption);
    canvas.png()
}
