//! Draws in the page's colours and type, on a canvas or in a file.

use std::f64::consts::{PI, TAU};

use gfnet_geometry::{Domain, Outline};
use gfnet_scene::Point;

use super::layout::Rect;

/// The chords of a circle stray this many pixels from it, up to so many of them.
const STRAYING: f64 = 0.05;
const MOST_CHORDS: f64 = 4000.0;

/// Colours and fonts, as CSS writes them.
pub struct Palette {
    pub paper: String,
    pub ink: String,
    pub muted: String,
    pub rule: String,
    pub warm: String,
    pub cool: String,
    pub sans: String,
    pub serif: String,
}

pub struct Text<'a> {
    pub text: &'a str,
    pub at: [f64; 2],
    /// The side of it, across and down, that lies at `at`, in a canvas's words.
    pub align: [&'a str; 2],
    pub colour: &'a str,
    pub family: &'a str,
    pub size: f64,
    pub is_italic: bool,
    /// Whether it reads upwards.
    pub is_turned: bool,
}

/// What is drawn on. It has one path at a time, as a canvas has.
pub trait Medium {
    fn begin(&self);
    /// Adds an open line to the path.
    fn line(&self, points: &mut dyn Iterator<Item = [f64; 2]>);
    fn stroke(&self, colour: &str, width: f64);
    fn fill(&self, colour: &str);
    /// Fills with colours that are spread evenly from one place to another.
    fn shade(&self, ends: [[f64; 2]; 2], colours: &[[u8; 3]]);
    /// Keeps within the path, by the even-odd rule, until [`Self::unclip`].
    fn clip(&self);
    fn unclip(&self);
    fn text(&self, text: Text);
    /// Draws the worker's pixels.
    fn image(&self, at: Rect);
}

pub struct Pen<'a> {
    pub medium: &'a dyn Medium,
    pub palette: Palette,
    /// The size of its type.
    pub em: f64,
}

impl Pen<'_> {
    /// A line's width for the present size of type.
    pub fn line(&self) -> f64 {
        self.em / 14.0
    }

    /// Starts a path of open lines.
    pub fn trace<L: IntoIterator<Item = [f64; 2]>>(&self, lines: impl IntoIterator<Item = L>) {
        self.medium.begin();
        lines.into_iter().for_each(|line| self.medium.line(&mut line.into_iter()));
    }

    /// Starts a path along the boundary.
    pub fn trace_boundary(&self, domain: &Domain, place: &dyn Fn(Point) -> [f64; 2]) {
        self.trace(domain.outlines().iter().map(|outline| match *outline {
            Outline::Polygon(ref corners) => {
                corners.iter().chain(corners.first()).map(|&corner| place(corner)).collect()
            }
            Outline::Circle { centre: [x, y], radius } => {
                let at = |angle: f64| place([x + radius * angle.cos(), y + radius * angle.sin()]);
                let away = |[p, q]: [f64; 2]| (p - place([x, y])[0]).hypot(q - place([x, y])[1]);
                let pixels = away(at(0.0)).max(away(at(PI / 2.0)));
                let chords =
                    (PI * (pixels / (2.0 * STRAYING)).sqrt()).ceil().clamp(16.0, MOST_CHORDS);
                (0..=chords as u32)
                    .map(|step| at(TAU * f64::from(step) / chords))
                    .collect::<Vec<_>>()
            }
        }));
    }

    pub fn stroke(&self, colour: &str, width: f64) {
        self.medium.stroke(colour, width * self.line());
    }

    /// A line that shows on any colour of the field.
    pub fn stroke_with_halo(&self, width: f64) {
        self.stroke("#ffffffb0", width + 1.6);
        self.stroke("#14181f", width);
    }

    /// Writes the label of a tick.
    pub fn label(&self, text: &str, at: [f64; 2], align: [&str; 2]) {
        let Palette { muted: colour, sans: family, .. } = &self.palette;
        let (text, size) = (&text.replace('-', "−"), 0.9 * self.em);
        self.medium.text(Text {
            text,
            at,
            align,
            colour,
            family,
            size,
            is_italic: false,
            is_turned: false,
        });
    }

    /// Writes the name of an axis.
    pub fn symbol(&self, text: &str, at: [f64; 2], align: [&str; 2], is_turned: bool) {
        let (Palette { ink: colour, serif: family, .. }, size) = (&self.palette, 1.2 * self.em);
        self.medium.text(Text {
            text,
            at,
            align,
            colour,
            family,
            size,
            is_italic: true,
            is_turned,
        });
    }
}
