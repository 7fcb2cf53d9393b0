//! The axes around the worker's picture of a surface.

use gfnet_figure::ticks;
use gfnet_scene::Point;
use gfnet_scene::camera::Camera;
use gfnet_scene::protocol::{ModelInfo, Picture};

use super::{Layout, Pen};

pub fn draw(pen: &Pen, layout: &Layout, info: &ModelInfo, picture: &Picture, camera: Camera) {
    let ([x0, y0, x1, y1], [low, high], em) = (layout.bounds, picture.range, layout.em);
    let projection = camera.projection(layout.bounds, layout.picture.size());
    let place = |point: Point, height: f64| {
        let [across, down, _] = projection.of(point, height);
        [layout.picture.x + across, layout.picture.y + down]
    };
    let corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
    let least = |key: &dyn Fn(Point) -> f64| {
        corners.into_iter().min_by(|&p, &q| key(p).total_cmp(&key(q))).unwrap_or_default()
    };
    let nearest = least(&|corner| -projection.of(corner, 0.0)[2]);
    let leftmost = least(&|corner| place(corner, 0.0)[0]);

    // The floor, with each axis on its near side.
    let mut lines = vec![[place(leftmost, 0.0), place(leftmost, 1.0)]];
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let (from, to) = (layout.bounds[axis], layout.bounds[axis + 2]);
        let on = |along: f64, across: f64| {
            place(if axis == 0 { [along, across] } else { [across, along] }, 0.0)
        };
        let near = nearest[1 - axis];
        let far = layout.bounds[1 - axis] + layout.bounds[3 - axis] - near;
        let beyond = |along: f64, distance: f64| {
            let (p, q) = (on(along, near), on(along, far));
            let scale = distance / (p[0] - q[0]).hypot(p[1] - q[1]).max(1e-9);
            [p[0] + scale * (p[0] - q[0]), p[1] + scale * (p[1] - q[1])]
        };
        lines.extend([from, to].map(|along| [on(along, near), on(along, far)]));
        let (start, end) = (on(from, near), on(to, near));
        let about = ((end[0] - start[0]).hypot(end[1] - start[1]) / (4.0 * em)) as usize;
        for (along, label) in ticks(from, to, about.min(4)).into_iter().filter(|_| about > 0) {
            lines.push([on(along, near), on(along, far)]);
            pen.label(&label, beyond(along, 1.4 * em), ["center", "middle"]);
        }
        pen.symbol(name, beyond((from + to) / 2.0, 3.2 * em), ["center", "middle"], false);
    }
    let tall = place(leftmost, 0.0)[1] - place(leftmost, 1.0)[1];
    for (value, label) in ticks(low, high, (tall / (4.0 * em)) as usize + 1) {
        let [x, y] = place(leftmost, (value - low) / (high - low));
        if place(leftmost, 0.0)[1] - y > 0.8 * em {
            lines.push([[x, y], [x - 0.3 * em, y]]);
            pen.label(&label, [x - 0.55 * em, y], ["right", "middle"]);
        }
    }
    pen.trace(lines);
    pen.stroke(&pen.palette.rule, 0.75);
    pen.trace_boundary(&info.domain, &|point| place(point, 0.0));
    pen.stroke(&pen.palette.muted, 1.0);
    pen.medium.image(layout.picture);
}
