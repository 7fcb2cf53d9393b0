//! Draws the worker's picture, and around it everything that must be sharp: the boundary, the axes,
//! the colour bar and the overlays.

mod bar;
mod edges;
mod layout;
mod map;
mod pen;
mod surface;

use gfnet_scene::protocol::{Laws, ModelInfo, Picture};
use gfnet_scene::scene::View;
use js_sys::{Float32Array, Uint8ClampedArray};
use pen::Pen;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, ImageData};

pub use edges::{Anchor, edge_at, edge_path};
pub use layout::{Layout, Stage};
pub use map::Marks;

/// A picture with its buffers, which stay outside the module's memory.
pub struct Frame {
    pub picture: Picture,
    pub pixels: Uint8ClampedArray,
    pub field: Float32Array,
}

/// The visible canvas, and a hidden one that holds the worker's pixels.
pub struct Easel {
    canvas: HtmlCanvasElement,
    image: HtmlCanvasElement,
}

impl Easel {
    pub fn new(canvas: HtmlCanvasElement) -> Result<Self, JsValue> {
        let image = leptos::prelude::document().create_element("canvas")?.dyn_into()?;
        Ok(Self { canvas, image })
    }

    pub fn draw(
        &self,
        stage: Stage,
        info: Option<&ModelInfo>,
        frame: Option<&Frame>,
        (marks, laws): (Marks, &Laws),
    ) -> Result<(), JsValue> {
        resize(&self.canvas, stage.size.map(|side| (side * stage.density).round() as u32));
        let pen = Pen::new(&self.canvas, stage)?;
        let Some(info) = info else { return Ok(()) };
        let picture = frame.map(|frame| &frame.picture);
        let camera = picture.and_then(|picture| picture.camera);
        let view = if camera.is_some() { View::Surface } else { View::Map };
        let layout = Layout::new(stage, info.domain.bounds(), view);
        if let Some(frame) = frame {
            let [width, height] = frame.picture.image.map(|side| side as u32);
            let data = ImageData::new_with_js_u8_clamped_array(&frame.pixels, width)?;
            resize(&self.image, [width, height]);
            pen::context(&self.image)?.put_image_data(&data, 0.0, 0.0)?;
            bar::draw(&pen, &layout, &frame.picture)?;
        }
        match picture.zip(camera) {
            Some((picture, camera)) => {
                surface::draw(&pen, &layout, info, picture, camera, &self.image)
            }
            None => {
                map::draw(&pen, &layout, info, picture.zip(Some(&self.image)), marks)?;
                edges::draw(&pen, &layout, laws);
                Ok(())
            }
        }
    }
}

/// Setting a canvas's size, even to what it is, makes it afresh.
fn resize(canvas: &HtmlCanvasElement, [width, height]: [u32; 2]) {
    if [canvas.width(), canvas.height()] != [width, height] {
        canvas.set_width(width);
        canvas.set_height(height);
    }
}
