//! A canvas as a [`Medium`].

use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, CanvasWindingRule, HtmlCanvasElement, ImageData};

use super::frame::Frame;
use super::layout::{Rect, Stage};
use super::pen::{Medium, Palette, Text};

/// A canvas, and a hidden one that holds the worker's pixels.
pub struct Easel {
    pub canvas: HtmlCanvasElement,
    pub image: HtmlCanvasElement,
    context: CanvasRenderingContext2d,
}

fn context(canvas: &HtmlCanvasElement) -> Result<CanvasRenderingContext2d, JsValue> {
    Ok(canvas.get_context("2d")?.ok_or("the canvas has no context")?.unchecked_into())
}

/// Setting a canvas's size, even to what it is, makes it afresh.
fn resize(canvas: &HtmlCanvasElement, [width, height]: [u32; 2]) {
    if [canvas.width(), canvas.height()] != [width, height] {
        canvas.set_width(width);
        canvas.set_height(height);
    }
}

impl Easel {
    /// On a canvas of the page, or on one of its own.
    pub fn new(canvas: Option<HtmlCanvasElement>) -> Result<Self, JsValue> {
        let new =
            || leptos::prelude::document().create_element("canvas").map(JsCast::unchecked_into);
        let canvas = canvas.map_or_else(new, Ok)?;
        Ok(Self { context: context(&canvas)?, canvas, image: new()? })
    }

    pub fn prepare(&self, stage: Stage, frame: Option<&Frame>) -> Result<(), JsValue> {
        resize(&self.canvas, stage.size.map(|side| (side * stage.density).round() as u32));
        self.context.set_transform(stage.density, 0.0, 0.0, stage.density, 0.0, 0.0)?;
        self.context.set_line_join("round");
        self.context.set_line_cap("round");
        let Some(frame) = frame else { return Ok(()) };
        let size = frame.picture.image.map(|side| side as u32);
        let data = ImageData::new_with_js_u8_clamped_array(&frame.pixels, size[0])?;
        resize(&self.image, size);
        context(&self.image)?.put_image_data(&data, 0.0, 0.0)
    }

    /// That which the style sheet gives the canvas.
    pub fn palette(&self) -> Result<Palette, JsValue> {
        let style =
            leptos::prelude::window().get_computed_style(&self.canvas)?.ok_or("no style")?;
        let [paper, ink, muted, rule, warm, cool, sans, serif] = [
            "--paper",
            "--ink",
            "--muted",
            "--rule-strong",
            "--warm",
            "--cool",
            "font-family",
            "--serif",
        ]
        .map(|name| style.get_property_value(name).unwrap_or_default());
        Ok(Palette { paper, ink, muted, rule, warm, cool, sans, serif })
    }
}

// A canvas refuses only places that are not finite, where there is nothing to see.
impl Medium for Easel {
    fn begin(&self) {
        self.context.begin_path();
    }

    fn line(&self, points: &mut dyn Iterator<Item = [f64; 2]>) {
        points.next().inspect(|&[x, y]| self.context.move_to(x, y));
        points.for_each(|[x, y]| self.context.line_to(x, y));
    }

    fn stroke(&self, colour: &str, width: f64) {
        self.context.set_stroke_style_str(colour);
        self.context.set_line_width(width);
        self.context.stroke();
    }

    fn fill(&self, colour: &str) {
        self.context.set_fill_style_str(colour);
        self.context.fill();
    }

    fn shade(&self, [[x0, y0], [x1, y1]]: [[f64; 2]; 2], colours: &[[u8; 3]]) {
        let gradient = self.context.create_linear_gradient(x0, y0, x1, y1);
        for (index, [red, green, blue]) in colours.iter().enumerate() {
            let along = index as f32 / (colours.len() - 1) as f32;
            _ = gradient.add_color_stop(along, &format!("rgb({red},{green},{blue})"));
        }
        self.context.set_fill_style_canvas_gradient(&gradient);
        self.context.fill();
    }

    fn clip(&self) {
        self.context.save();
        self.context.clip_with_canvas_winding_rule(CanvasWindingRule::Evenodd);
    }

    fn unclip(&self) {
        self.context.restore();
    }

    fn text(&self, text: Text) {
        let (context, style) = (&self.context, if text.is_italic { "italic" } else { "normal" });
        context.save();
        _ = context.translate(text.at[0], text.at[1]);
        _ = context.rotate(if text.is_turned { -std::f64::consts::FRAC_PI_2 } else { 0.0 });
        context.set_font(&format!("{style} {}px {}", text.size, text.family));
        context.set_fill_style_str(text.colour);
        context.set_text_align(text.align[0]);
        context.set_text_baseline(text.align[1]);
        _ = context.fill_text(text.text, 0.0, 0.0);
        context.restore();
    }

    fn image(&self, Rect { x, y, width, height }: Rect) {
        _ = self.context.draw_image_with_html_canvas_element_and_dw_and_dh(
            &self.image,
            x,
            y,
            width,
            height,
        );
    }
}
