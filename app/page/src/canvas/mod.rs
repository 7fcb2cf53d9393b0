//! Draws the worker's picture, and around it everything that must be sharp: the boundary, the axes,
//! the colour bar and the overlays.

mod bar;
mod easel;
mod edges;
mod frame;
mod layout;
mod map;
mod pen;
mod surface;
mod svg;

use gfnet_scene::protocol::{Laws, ModelInfo, Picture};
use gfnet_scene::scene::View;

pub use easel::Easel;
pub use edges::{Anchor, edge_at, edge_path};
pub use frame::Frame;
pub use layout::{Layout, Rect, Stage, Window};
pub use map::Marks;
pub use pen::{Medium, Palette, Pen};
pub use svg::Svg;

/// What there is to draw.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub window: Option<Window>,
    pub info: Option<&'a ModelInfo>,
    pub picture: Option<&'a Picture>,
    pub marks: Marks,
    pub laws: &'a Laws,
}

/// Returns where it has put things.
pub fn draw(pen: &Pen, stage: Stage, subject: Subject) -> Option<Layout> {
    // On opaque paper, so that a copy can be read anywhere.
    pen.trace([
        Rect { x: 0.0, y: 0.0, width: stage.size[0] + 1.0, height: stage.size[1] + 1.0 }.corners()
    ]);
    pen.medium.fill(&pen.palette.paper);
    let Subject { window, info, picture, marks, laws } = subject;
    let picture = info.and(picture);
    let camera = picture.and_then(|picture| picture.camera);
    let layout = match camera {
        Some(_) => Layout::new(stage, Window::Whole(info?.domain.bounds()), View::Surface),
        None => Layout::new(stage, window?, View::Map),
    };
    picture.inspect(|picture| bar::draw(pen, &layout, picture));
    if let Some((picture, camera)) = picture.zip(camera) {
        surface::draw(pen, &layout, info?, picture, camera);
        return Some(layout);
    }
    map::axes(pen, &layout);
    let info = info?;
    if layout.is_part {
        pen.trace([layout.picture.corners()]);
        pen.medium.clip();
    }
    map::draw(pen, &layout, info, picture, marks);
    edges::draw(pen, &layout, laws);
    if layout.is_part {
        pen.medium.unclip();
    }
    Some(layout)
}
