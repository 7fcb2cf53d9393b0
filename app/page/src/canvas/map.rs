//! The flat view.

use gfnet_figure::ticks;
use gfnet_scene::Point;
use gfnet_scene::protocol::{ARROWS_ACROSS, ModelInfo, Picture};

use super::{Layout, Pen, Rect};

/// What the page adds to a map without asking the worker.
#[derive(Clone, Copy, PartialEq)]
pub struct Marks {
    pub blocks: bool,
    /// Whether the picture is of an outline that is being dragged, and so not of the model's.
    pub is_preview: bool,
    pub cut: Option<[Point; 2]>,
}

pub fn draw(pen: &Pen, layout: &Layout, info: &ModelInfo, picture: Option<&Picture>, marks: Marks) {
    let place = |point| layout.place(point);
    if let Some(picture) = picture {
        ribbons(pen, layout, &picture.boundary);
        match marks.is_preview {
            true => pen.trace([layout.picture.corners()]),
            false => pen.trace_boundary(&info.domain, &place),
        }
        pen.medium.clip();
        // Until the worker has caught up with a zoom, its last picture is stretched.
        pen.medium.image(if picture.bounds == layout.bounds {
            layout.picture
        } else {
            layout.rect(picture.bounds)
        });
        overlays(pen, layout, picture);
        if marks.blocks {
            pen.trace(info.blocks.iter().map(|block| layout.rect(block.bounds).corners()));
            pen.stroke_with_halo(0.9);
        }
        pen.medium.unclip();
    }
    if !marks.is_preview {
        pen.trace_boundary(&info.domain, &place);
        pen.stroke(&pen.palette.ink, 1.25);
    }
    if let Some(ends) = marks.cut {
        pen.trace([ends.map(place)]);
        pen.stroke_with_halo(1.5);
    }
}

pub fn axes(pen: &Pen, layout: &Layout) {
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
        pen.label(&label, [across, bottom + 0.6 * em], ["center", "top"]);
    }
    for (y, label) in ticks(y0, y1, about(picture.height, 3.0)) {
        let [_, down] = layout.place([x0, y]);
        lines.push([[left, down], [left - 0.3 * em, down]]);
        pen.label(&label, [left - 0.55 * em, down], ["right", "middle"]);
    }
    pen.trace(lines);
    pen.stroke(&pen.palette.rule, 1.0);
    pen.symbol("x", [picture.right() + 0.4 * em, bottom], ["left", "middle"], false);
    pen.symbol("y", [left, picture.y - 0.35 * em], ["center", "bottom"], false);
}

fn overlays(pen: &Pen, layout: &Layout, picture: &Picture) {
    if !picture.mesh.is_empty() {
        pen.trace(picture.mesh.iter().map(|edge| edge.iter().map(|&point| layout.place(point))));
        pen.stroke("#80848cc0", 0.7);
    }
    for (colour, side) in [("#14181fa0", 2.6 * pen.line()), ("#ffffff", 1.4 * pen.line())] {
        let dot = |[x, y]: [f64; 2]| {
            Rect { x: x - side / 2.0, y: y - side / 2.0, width: side, height: side }.corners()
        };
        pen.trace(picture.quadrature.iter().map(|&point| dot(layout.place(point))));
        pen.medium.fill(colour);
    }
    pen.trace(picture.borders.iter().map(|border| border.iter().map(|&point| layout.place(point))));
    pen.stroke_with_halo(1.0);
    field_lines(pen, layout, &picture.lines);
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

/// Each has an arrowhead at its middle.
fn field_lines(pen: &Pen, layout: &Layout, lines: &[Vec<Point>]) {
    let mut lines: Vec<Vec<_>> =
        lines.iter().map(|line| line.iter().map(|&point| layout.place(point)).collect()).collect();
    let head = |line: &Vec<[f64; 2]>| {
        let ([p, q], [x, y]) = (line[line.len() / 2 - 1], line[line.len() / 2]);
        let [dx, dy] = [x - p, y - q].map(|along| along * 0.36 * pen.em / (x - p).hypot(y - q));
        vec![[x - dx + dy / 2.0, y - dy - dx / 2.0], [x, y], [x - dx - dy / 2.0, y - dy + dx / 2.0]]
    };
    lines.extend(lines.iter().map(head).collect::<Vec<_>>());
    pen.trace(lines);
    pen.stroke("#14181f80", 2.3);
    pen.stroke("#ffffff", 1.0);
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
        for (sign, colour) in [(1.0, &pen.palette.warm), (-1.0, &pen.palette.cool)] {
            // Above a sample, square to the piece of boundary that starts at `piece`.
            let lift = |i: usize, piece: usize| {
                let (p, q) = (places[piece], places[next(piece)]);
                let height = 0.92 * outward * (sign * samples[i].1 / full).max(0.0);
                let scale = height / (q[0] - p[0]).hypot(q[1] - p[1]).max(1e-9);
                [places[i][0] + scale * (q[1] - p[1]), places[i][1] - scale * (q[0] - p[0])]
            };
            // Each piece has a patch, and a wedge that reaches round to the next. At a re-entrant corner
            // they overlap, and would cancel if they did not all run the same way round.
            let patches = (0..places.len()).flat_map(|i| {
                let j = next(i);
                [
                    [places[i], places[j], lift(j, i), lift(i, i)],
                    [places[j], places[j], lift(j, j), lift(j, i)],
                ]
            });
            pen.trace(patches.map(|[a, b, c, d]| {
                let area = (c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0]);
                if area < 0.0 { [d, c, b, a] } else { [a, b, c, d] }
            }));
            pen.medium.fill(colour);
        }
    }
}
