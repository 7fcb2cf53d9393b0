//! Plays the user's part, on a map of 200 pixels to a unit with a grid of 0.1.

use gfnet_geometry::{C, Domain};
use gfnet_scene::design::Design;
use gfnet_sketch::{Drawing, Editor, Spot, Tool, problem};

pub fn spot([x, y]: [f64; 2]) -> Spot {
    let snapped = C::new((10.0 * x).round() / 10.0, (10.0 * y).round() / 10.0);
    Spot { at: C::new(x, y), snapped, pixel: 0.005, reach: 0.04, even: false }
}

pub fn drag(editor: &mut Editor, trail: &[[f64; 2]]) {
    editor.press(spot(trail[0]));
    trail.iter().for_each(|&point| editor.hover(spot(point)));
    editor.release(spot(trail[trail.len() - 1]));
}

pub fn click(editor: &mut Editor, points: &[[f64; 2]]) {
    points.iter().for_each(|&point| drag(editor, &[point]));
}

pub fn draw(editor: &mut Editor, tool: Tool, erases: bool, trail: &[[f64; 2]]) {
    editor.choose(tool);
    editor.erases = erases;
    drag(editor, trail);
}

pub fn text(editor: &Editor) -> String {
    editor.drawing().design(Design::default()).path
}

pub fn of(path: &str) -> Drawing {
    Drawing::of(&Design { path: path.into(), ..Design::default() }).unwrap()
}

pub fn domain(drawing: &Drawing) -> Result<Domain, String> {
    let checked = problem::checked(&drawing.design(Design::default()));
    checked.map(|(problem, _)| problem.domain().clone()).map_err(|error| error.to_string())
}

#[track_caller]
pub fn assert_area(drawing: &Drawing, expected: f64) {
    let area = domain(drawing).unwrap().true_area();
    assert!((area - expected).abs() < 1e-7 * expected, "{area}, not {expected}");
}
