//! An SVG file as a [`Medium`]. All is drawn in lines and text but the field, which is a PNG
//! within.

use std::cell::RefCell;
use std::fmt::{Arguments, Write};

use super::layout::Rect;
use super::pen::{Medium, Text};

pub struct Svg {
    /// The worker's pixels, as a data address.
    image: String,
    body: RefCell<String>,
    path: RefCell<String>,
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// Drawing programs want a colour's opacity apart from it.
fn paint(what: &str, colour: &str) -> String {
    let (solid, alpha) = colour.split_at_checked(7).unwrap_or((colour, ""));
    let opacity = u8::from_str_radix(alpha, 16)
        .map(|alpha| format!(r#" {what}-opacity="{:.2}""#, f32::from(alpha) / 255.0));
    format!(r#"{what}="{solid}"{}"#, opacity.unwrap_or_default())
}

impl Svg {
    pub fn new(image: String) -> Self {
        Self { image, body: RefCell::default(), path: RefCell::default() }
    }

    pub fn finish(self, [width, height]: [f64; 2]) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width:.2}\" height=\"{height:.2}\" viewBox=\"0 0 {width:.2} {height:.2}\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{}</svg>\n",
            self.body.take()
        )
    }

    fn add(&self, element: Arguments) {
        _ = writeln!(self.body.borrow_mut(), "{element}");
    }

    fn add_path(&self, attributes: Arguments) {
        if !self.path.borrow().is_empty() {
            self.add(format_args!(r#"<path d="{}" {attributes}/>"#, self.path.borrow()));
        }
    }

    /// One that nothing before it has.
    fn new_id(&self) -> String {
        format!("n{}", self.body.borrow().len())
    }
}

impl Medium for Svg {
    fn begin(&self) {
        self.path.take();
    }

    fn line(&self, points: &mut dyn Iterator<Item = [f64; 2]>) {
        for (index, [x, y]) in points.enumerate() {
            _ = write!(
                self.path.borrow_mut(),
                "{}{x:.2} {y:.2}",
                if index == 0 { 'M' } else { 'L' }
            );
        }
    }

    fn stroke(&self, colour: &str, width: f64) {
        self.add_path(format_args!(
            r#"fill="none" {} stroke-width="{width:.2}""#,
            paint("stroke", colour)
        ));
    }

    fn fill(&self, colour: &str) {
        self.add_path(format_args!("{}", paint("fill", colour)));
    }

    fn shade(&self, [[x1, y1], [x2, y2]]: [[f64; 2]; 2], colours: &[[u8; 3]]) {
        let id = self.new_id();
        self.add(format_args!(
            r#"<linearGradient id="{id}" gradientUnits="userSpaceOnUse" x1="{x1:.2}" y1="{y1:.2}" x2="{x2:.2}" y2="{y2:.2}">"#
        ));
        for (index, [red, green, blue]) in colours.iter().enumerate() {
            let along = index as f64 / (colours.len() - 1) as f64;
            self.add(format_args!(
                r#"<stop offset="{along:.4}" stop-color="rgb({red},{green},{blue})"/>"#
            ));
        }
        self.add(format_args!("</linearGradient>"));
        self.add_path(format_args!(r#"fill="url(#{id})""#));
    }

    fn clip(&self) {
        let id = self.new_id();
        self.add(format_args!(r#"<clipPath id="{id}">"#));
        self.add_path(format_args!(r#"clip-rule="evenodd""#));
        self.add(format_args!(r#"</clipPath><g clip-path="url(#{id})">"#));
    }

    fn unclip(&self) {
        self.add(format_args!("</g>"));
    }

    fn text(
        &self,
        Text { text, at: [x, y], align, colour, family, size, is_italic, is_turned }: Text,
    ) {
        let anchor = match align[0] {
            "left" => "start",
            "right" => "end",
            _ => "middle",
        };
        // Few programs but browsers heed `dominant-baseline`.
        let drop = match align[1] {
            "top" => 0.8,
            "bottom" => -0.2,
            _ => 0.33,
        };
        let (style, turn) =
            (if is_italic { "italic" } else { "normal" }, if is_turned { -90 } else { 0 });
        self.add(format_args!(
            r#"<text transform="translate({x:.2} {y:.2}) rotate({turn})" y="{:.2}" text-anchor="{anchor}" font-family="{}" font-size="{size:.2}" font-style="{style}" {}>{}</text>"#,
            drop * size,
            escaped(family),
            paint("fill", colour),
            escaped(text)
        ));
    }

    fn image(&self, Rect { x, y, width, height }: Rect) {
        self.add(format_args!(
            r#"<image x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" preserveAspectRatio="none" xlink:href="{}"/>"#,
            self.image
        ));
    }
}
