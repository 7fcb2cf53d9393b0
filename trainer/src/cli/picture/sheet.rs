//! Modes side by side, with their nodal lines.

use gfnet_figure::{Raster, Scale, nodal_lines};
use gfnet_problem::Problem;
use gfnet_solve::field::Lattice;

use super::canvas::{CHARACTER_WIDTH, Canvas, INK, LINE_HEIGHT};
use super::style::Style;
use super::window::{GAP, TOP, Window, draw_titles};
use crate::failure::Failure;

/// About the pixels across a sheet, and the fewest and most across a tile's domain.
const WIDTH: f64 = 1100.0;
const SIDES: [f64; 2] = [160.0, 420.0];
/// The characters of a label that a tile has room for, at least.
const LABEL: usize = 17;

/// From each tile's label, and its values on the lattice, between -1 and 1.
pub fn sheet(
    (problem, caption, style): (&Problem, &str, &Style),
    lattice: &Lattice,
    tiles: impl ExactSizeIterator<Item = (String, Vec<f32>)>,
) -> Result<Vec<u8>, Failure> {
    let bounds @ [x0, y0, x1, y1] = style.options.window.unwrap_or(problem.domain().bounds());
    let (count, shape) = (
        tiles.len(),
        style.options.size.map_or(1.0, |[width, height]| width as f64 / height as f64),
    );
    let columns = ((count as f64 * shape * ((y1 - y0) / (x1 - x0)).clamp(0.3, 3.0)).sqrt().ceil()
        as usize)
        .clamp(1, count);
    let (rows, mut window) = (
        count.div_ceil(columns),
        Window::around(bounds, [(WIDTH / columns as f64).clamp(SIDES[0], SIDES[1]); 2]),
    );
    let mut steps = [window.size[0].max(LABEL * CHARACTER_WIDTH), window.size[1] + LINE_HEIGHT];
    if let Some([width, height]) = style.options.size {
        steps = [(width - 2 * GAP) / columns, (height - TOP - GAP / 2) / rows];
        if steps[0].min(steps[1]) < 4 * LINE_HEIGHT {
            return Err(Failure::Input(format!(
                "--size leaves no room for {count} modes; give a larger one"
            )));
        }
        window = Window::filling(bounds, [steps[0], steps[1] - LINE_HEIGHT], GAP as f64);
    }
    let [width, height] = window.size;
    let raster = Raster::new(&lattice.points, &lattice.triangles, window.bounds, width, height);
    let size = style
        .options
        .size
        .unwrap_or([2 * GAP + columns * steps[0], TOP + rows * steps[1] + GAP / 2]);
    let mut canvas = Canvas::new(size, style.is_vector);
    draw_titles(&mut canvas, [GAP, columns * steps[0]], problem.name(), caption);
    for (k, (label, values)) in tiles.enumerate() {
        let [left, top] = [GAP + k % columns * steps[0], TOP + k / columns * steps[1]];
        window.corner = [left + (steps[0] - width) / 2, top + LINE_HEIGHT / 2];
        let values = raster.values(&values);
        let mut pixels = Scale::between(-1.0, 1.0).colours(&values);
        nodal_lines(&mut pixels, (&values, width), 1.0, 1.0);
        canvas.paste(window.corner, window.size, &pixels)?;
        window.draw_outlines(&mut canvas, problem);
        canvas.text(
            [left + steps[0].saturating_sub(label.len() * CHARACTER_WIDTH) / 2, top],
            &label,
            INK,
        );
    }
    canvas.file()
}
