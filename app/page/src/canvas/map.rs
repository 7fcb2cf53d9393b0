//! The flat view.

use gfnet_figure::ticks;
use gfnet_scene::Point;
use gfnet_scene::protocol::{ARROWS_ACROSS, ModelInfo, Picture};
use wasm_bindgen::JsValue;
use web_sys::{CanvasWindingRule, HtmlCanvasElement};

use super::{Layout, Pen};

/// What the page adds to a map without asking the worker.
#[derive(Clone, Copy, PartialEq)]
pub struct Marks {
    pub blocks: bool,
    pub cut: Option<[Point; 2]>,
}

pub fn draw(
    pen: &Pen,
    layout: &Layout,
    info: &ModelInfo,
    content: Option<(&Picture, &HtmlCanvasElement)>,
    marks: Marks,
) -> Result<(), JsValue> {
    let place = |point| layout.place(point);
    axes(pen, layout);
    if let Some((picture, image)) = content {
        ribbons(pen, layout, &picture.boundary);
        pen.context.save();
        pen.trace_boundary(&info.domain, place);
        pen.context.clip_with_canvas_winding_rule(CanvasWindingRule::Evenodd);
        let drawn = pen.image(image, layout.picture);
        overlays(pen, layout, picture);
        if marks.blocks {
            pen.trace(info.blocks.iter().map(|block| {
                let [x0, y0, x1, y1] = block.bounds;
                [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]].map(place)
            }));
            pen.stroke_with_halo(0.9);
        }
        pen.context.restore();
        drawn?;
    }
    pen.trace_boundary(&info.domain, place);
    pen.stroke(&pen.ink, 1.25);
    if let Some(ends) = marks.cut {
        pen.trace([ends.map(place)]);
        pen.stroke_with_halo(1.5);
    }
    Ok(())
}

fn axes(pen: &Pen, layout: &Layout) {
    let ([x0, y0, x1, y1], picture, em) = (layout.bounds, layout.picture, layout.em);
    let (left, bottom) = (picture.x - layout.gap, picture.bottom() + layout.gap);
    let mut lines = vec![
        [[picture.x, bottom], [picture.right(), bottom]],
        [[left, picture.y], [left, picture.bottom()]],
    ];
    let about = |length: f64, each: f64| ((length / each / em) as usize).clamp(1, 5);
    let widest = ticks(x0, x1, 5).iter().map(|tick| tick.1.len()).max().unwrap_or(0);
    for (x, label) in ticks(x0, x1, about(picture.width, 2.0 + 0.7 * widest as f64)) {
        let [across, _] = layout.place([x, y0]);
        lines.push([[across, bottom], [across, bottom + 0.3 * em]]);
        pen.label(&label, [across, bottom + 0.6 * em], ["center", "top"], &pen.muted);
    }
    for (y, label) in ticks(y0, y1, about(picture.height, 3.0)) {
        let [_, down] = layout.place([x0, y]);
        lines.push([[left, down], [left - 0.3 * em, down]]);
        pen.label(&label, [left - 0.55 * em, down], ["right", "middle"], &pen.muted);
    }
    pen.trace(lines);
    pen.stroke(&pen.rule, 1.0);
    pen.symbol("x", [picture.right() + 0.4 * em, bottom], ["left", "middle"]);
    pen.symbol("y", [left, picture.y - 0.35 * em], ["center", "bottom"]);
}

fn overlays(pen: &Pen, layout: &Layout, picture: &Picture) {
    if !picture.mesh.is_empty() {
        pen.trace(picture.mesh.iter().map(|edge| edge.iter().map(|&point| layout.place(point))));
        pen.stroke("#80848cc0", 0.7);
    }
    for (colour, size) in [("#14181fa0", 2.6 * pen.line), ("#ffffff", 1.4 * pen.line)] {
        pen.context.set_fill_style_str(colour);
        for [x, y] in picture.quadrature.iter().map(|&point| layout.place(point)) {
            pen.context.fill_rect(x - size / 2.0, y - size / 2.0, size, size);
        }
    }
    let longest = 0.85 * layout.picture.width.max(layout.picture.height) / ARROWS_ACROSS as f64;
    for (on_dark, colour) in [(true, "#ffffffd8"), (false, "#14181fd0")] {
        let arrows = picture.arrows.iter().filter(|arrow| arrow.on_dark == on_dark);
        pen.trace(arrows.map(|arrow| {
            let ([x, y], [dx, dy]) =
                (layout.place(arrow.at), arrow.flux.map(|along| along * longest));
            let at =
                |along: f64, aside: f64| [x + along * dx + aside * dy, y - along * dy + aside * dx];
            [at(-0.5, 0.0), at(0.5, 0.0), at(0.22, 0.17), at(0.5, 0.0), at(0.22, -0.17)]
        }));
        pen.stroke(colour, 1.2);
    }
}

/// Draws values along the boundary as a band outside it: warm where positive and cool where
/// negative.
fn ribbons(pen: &Pen, layout: &Layout, boundary: &[Vec<(Point, f64)>]) {
    let full =
        boundary.iter().flatten().fold(f64::MIN_POSITIVE, |peak, sample| sample.1.abs().max(peak));
    for (index, samples) in boundary.iter().enumerate() {
        let places: Vec<_> = samples.iter().map(|sample| layout.place(sample.0)).collect();
        let next = |i: usize| (i + 1) % places.len();
        let cross =
            |i: usize| places[i][0] * places[next(i)][1] - places[i][1] * places[next(i)][0];
        let clockwise = (0..places.len()).map(cross).sum::<f64>() > 0.0;
        // The first outline is the outer one; the ribbon of any other lies in its hole.
        let outward = if clockwise == (index == 0) { layout.gap } else { -layout.gap };
        for (sign, colour) in [(1.0, &pen.warm), (-1.0, &pen.cool)] {
            // Above a sample, square to the piece of boundary that starts at `piece`.
            let lift = |i: usize, piece: usize| {
                let (p, q) = (places[piece], places[next(piece)]);
                let height = 0.92 * outward * (sign * samples[i].1 / full).max(0.0);
                let scale = height / (q[0] - p[0]).hypot(q[1] - p[1]).max(1e-9);
                [places[i][0] + scale * (q[1] - p[1]), places[i][1] - scale * (q[0] - p[0])]
            };
            // A patch on each piece, which reaches round to the next, so corners need no care.
            pen.trace((0..places.len()).map(|i| {
                let j = next(i);
                [places[i], places[j], lift(j, j), lift(j, i), lift(i, i)]
            }));
            pen.context.set_fill_style_str(colour);
            pen.context.fill();
        }
    }
}
