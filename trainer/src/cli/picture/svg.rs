//! The marks of a canvas as SVG. Text and lines stay sharp, and a field's colours are an embedded PNG.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

pub type Colour = [u8; 3];

#[derive(Default)]
pub struct Marks(String);

fn paint([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn points(corners: &[[f64; 2]]) -> String {
    Vec::from_iter(corners.iter().map(|[x, y]| format!("{x:.2},{y:.2}"))).join(" ")
}

/// Users' text stays text, and has no character that XML forbids.
fn escaped(text: &str) -> String {
    let plain = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Marks {
    pub fn rectangle(&mut self, [x, y]: [usize; 2], [width, height]: [usize; 2], colour: Colour) {
        self.0 += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n",
            paint(colour)
        );
    }

    pub fn line(&mut self, corners: &[[f64; 2]], colour: Colour, width: f64) {
        let (points, stroke) = (points(corners), paint(colour));
        self.0 += &format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{stroke}\" stroke-width=\"{width}\"/>\n"
        );
    }

    /// `baseline` is where its first letter stands, and `size` that of the font.
    pub fn text(&mut self, [x, y]: [f64; 2], text: &str, colour: Colour, size: f64) {
        let (text, fill) = (escaped(text), paint(colour));
        self.0 += &format!(
            "<text x=\"{x}\" y=\"{y}\" font-size=\"{size:.1}\" fill=\"{fill}\">{text}</text>\n"
        );
    }

    pub fn image(&mut self, [x, y]: [usize; 2], [width, height]: [usize; 2], png: &[u8]) {
        let data = STANDARD.encode(png);
        self.0 += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" xlink:href=\"data:image/png;base64,{data}\"/>\n"
        );
    }

    pub fn file(&self, [width, height]: [usize; 2]) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}\" \
             height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"'Noto Sans Mono', 'DejaVu Sans Mono', \
             monospace\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
