//! A canvas context that knows the page's colours and type.

use std::f64::consts::TAU;

use gfnet_geometry::{Domain, Outline};
use gfnet_scene::Point;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::Stage;
use super::layout::Rect;

pub struct Pen {
    pub context: CanvasRenderingContext2d,
    pub ink: String,
    pub muted: String,
    pub rule: String,
    pub warm: String,
    pub cool: String,
    /// A line's width for the present size of type.
    pub line: f64,
    /// The font for mathematics.
    italic: String,
}

pub fn context(canvas: &HtmlCanvasElement) -> Result<CanvasRenderingContext2d, JsValue> {
    Ok(canvas.get_context("2d")?.ok_or("the canvas has no context")?.unchecked_into())
}

impl Pen {
    /// Clears the canvas, to an opaque colour so that an exported picture can be read anywhere.
    pub fn new(canvas: &HtmlCanvasElement, stage: Stage) -> Result<Self, JsValue> {
        let style = leptos::prelude::window().get_computed_style(canvas)?.ok_or("no style")?;
        let property = |name| style.get_property_value(name);
        let context = context(canvas)?;
        context.set_transform(stage.density, 0.0, 0.0, stage.density, 0.0, 0.0)?;
        context.set_fill_style_str(&property("--paper")?);
        context.fill_rect(0.0, 0.0, stage.size[0] + 1.0, stage.size[1] + 1.0);
        context.set_font(&format!("{}px {}", 0.9 * stage.em, property("font-family")?));
        context.set_line_join("round");
        context.set_line_cap("round");
        Ok(Self {
            context,
            ink: property("--ink")?,
            muted: property("--muted")?,
            rule: property("--rule-strong")?,
            warm: property("--warm")?,
            cool: property("--cool")?,
            line: stage.em / 14.0,
            italic: format!("italic {}px {}", 1.2 * stage.em, property("--serif")?),
        })
    }

    /// Starts a path of open lines.
    pub fn trace<L: IntoIterator<Item = [f64; 2]>>(&self, lines: impl IntoIterator<Item = L>) {
        self.context.begin_path();
        for line in lines {
            let mut line = line.into_iter();
            let Some([x, y]) = line.next() else { continue };
            self.context.move_to(x, y);
            line.for_each(|[x, y]| self.context.line_to(x, y));
        }
    }

    /// Starts a path along the boundary.
    pub fn trace_boundary(&self, domain: &Domain, place: impl Fn(Point) -> [f64; 2]) {
        self.trace(domain.outlines().iter().map(|outline| {
            match outline {
                Outline::Polygon(corners) => {
                    corners.iter().chain(corners.first()).map(|&corner| place(corner)).collect()
                }
                // Chords this short stray a twentieth of a pixel from a circle as large as a
                // screen.
                Outline::Circle { centre: [x, y], radius } => (0..=360)
                    .map(|step| (TAU * f64::from(step) / 360.0).sin_cos())
                    .map(|(sin, cos)| place([x + radius * cos, y + radius * sin]))
                    .collect::<Vec<_>>(),
            }
        }));
    }

    pub fn stroke(&self, colour: &str, width: f64) {
        self.context.set_stroke_style_str(colour);
        self.context.set_line_width(width * self.line);
        self.context.stroke();
    }

    /// A line that shows on any colour of the field.
    pub fn stroke_with_halo(&self, width: f64) {
        self.stroke("#ffffffb0", width + 1.6);
        self.stroke("#14181f", width);
    }

    /// Writes a label; `align` is the side of it, across and down, that lies at `at`.
    pub fn label(&self, text: &str, at: [f64; 2], align: [&str; 2], colour: &str) {
        self.context.set_fill_style_str(colour);
        self.context.set_text_align(align[0]);
        self.context.set_text_baseline(align[1]);
        // This fails only for a place that is not finite, where there is nothing to see.
        _ = self.context.fill_text(&text.replace('-', "−"), at[0], at[1]);
    }

    /// Writes the name of an axis.
    pub fn symbol(&self, text: &str, at: [f64; 2], align: [&str; 2]) {
        self.context.save();
        self.context.set_font(&self.italic);
        self.label(text, at, align, &self.ink);
        self.context.restore();
    }

    pub fn image(&self, image: &HtmlCanvasElement, at: Rect) -> Result<(), JsValue> {
        let Rect { x, y, width, height } = at;
        self.context.draw_image_with_html_canvas_element_and_dw_and_dh(image, x, y, width, height)
    }
}
