//! Pixels, lines and text, saved as PNG or as SVG.

use std::collections::HashMap;

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

pub use super::svg::Colour;
use super::svg::Marks;
use crate::failure::Failure;

const FONT: RasterHeight = RasterHeight::Size20;
pub const LINE_HEIGHT: usize = FONT.val();
pub const CHARACTER_WIDTH: usize = get_raster_width(FontWeight::Regular, FONT);
/// A monospaced letter is this fraction of its font's size wide, and stands at the next of its line's height.
const ADVANCE: f64 = 0.6;
const BASELINE: f64 = 0.75;

pub const PAPER: Colour = [255; 3];
pub const INK: Colour = [33, 37, 41];

/// An image whose origin is at the top left. Drawing beyond its edges does nothing.
pub struct Canvas {
    size: [usize; 2],
    /// It has one or the other.
    pixels: Vec<Colour>,
    marks: Option<Marks>,
}

fn png([width, height]: [usize; 2], kind: png::ColorType, data: &[u8]) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(kind);
    let mut writer = encoder.write_header().map_err(unsaved)?;
    writer.write_image_data(data).and_then(|()| writer.finish()).map_err(unsaved)?;
    Ok(bytes)
}

impl Canvas {
    pub fn new(size: [usize; 2], is_vector: bool) -> Self {
        let pixels = if is_vector { Vec::new() } else { vec![PAPER; size[0] * size[1]] };
        Self { size, pixels, marks: is_vector.then(Marks::default) }
    }

    pub fn is_vector(&self) -> bool {
        self.marks.is_some()
    }

    fn blend(&mut self, [x, y]: [usize; 2], colour: Colour, opacity: f64) {
        if x < self.size[0] && y < self.size[1] {
            for (old, new) in self.pixels[y * self.size[0] + x].iter_mut().zip(colour) {
                *old = (f64::from(*old) * (1.0 - opacity) + f64::from(new) * opacity).round() as u8;
            }
        }
    }

    pub fn fill(
        &mut self,
        corner @ [x, y]: [usize; 2],
        size @ [width, height]: [usize; 2],
        colour: Colour,
    ) {
        match &mut self.marks {
            Some(marks) => marks.rectangle(corner, size, colour),
            None => (0..width * height)
                .for_each(|i| self.blend([x + i % width, y + i / width], colour, 1.0)),
        }
    }

    /// Lays rows of RGBA pixels of this `size` on it.
    pub fn paste(
        &mut self,
        corner: [usize; 2],
        size: [usize; 2],
        pixels: &[[u8; 4]],
    ) -> Result<(), Failure> {
        if let Some(marks) = &mut self.marks {
            marks.image(corner, size, &png(size, png::ColorType::Rgba, pixels.as_flattened())?);
            return Ok(());
        }
        for (i, &[red, green, blue, alpha]) in pixels.iter().enumerate() {
            self.blend(
                [corner[0] + i % size[0], corner[1] + i / size[0]],
                [red, green, blue],
                f64::from(alpha) / 255.0,
            );
        }
        Ok(())
    }

    /// A smooth line through `corners`, up to two pixels wide.
    pub fn line(&mut self, corners: &[[f64; 2]], colour: Colour, width: f64) {
        if let Some(marks) = &mut self.marks {
            return marks.line(corners, colour, width);
        }
        // Each pixel is inked once, however many stretches of the line pass near it.
        let mut cover = HashMap::<[usize; 2], f64>::new();
        for &[a, b] in corners.array_windows() {
            let steps = (4.0 * (b[0] - a[0]).hypot(b[1] - a[1])).ceil().max(1.0);
            for k in 0..=steps as u32 {
                let [x, y] = [0, 1].map(|i| a[i] + (b[i] - a[i]) * f64::from(k) / steps);
                for i in 0..9 {
                    let pixel = [(x - 1.0) as usize + i % 3, (y - 1.0) as usize + i / 3];
                    let distance = (pixel[0] as f64 + 0.5 - x).hypot(pixel[1] as f64 + 0.5 - y);
                    let opacity = cover.entry(pixel).or_default();
                    *opacity = opacity.max((0.5 + width / 2.0 - distance).min(1.0));
                }
            }
        }
        cover.into_iter().for_each(|(pixel, opacity)| self.blend(pixel, colour, opacity));
    }

    /// One line of text, from its top left corner. A PNG has only the letters of ASCII.
    pub fn text(&mut self, [x, y]: [usize; 2], text: &str, colour: Colour) {
        if let Some(marks) = &mut self.marks {
            let baseline = [x as f64, y as f64 + BASELINE * LINE_HEIGHT as f64];
            return marks.text(baseline, text, colour, CHARACTER_WIDTH as f64 / ADVANCE);
        }
        let glyph = |c| get_raster(c, FontWeight::Regular, FONT);
        for (i, glyph) in text.chars().filter_map(|c| glyph(c).or(glyph('?'))).enumerate() {
            for (row, line) in glyph.raster().iter().enumerate() {
                for (column, &ink) in line.iter().enumerate() {
                    let pixel = [x + i * CHARACTER_WIDTH + column, y + row];
                    self.blend(pixel, colour, f64::from(ink) / 255.0);
                }
            }
        }
    }

    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    pub fn rgb(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    pub fn file(&self) -> Result<Vec<u8>, Failure> {
        match &self.marks {
            Some(marks) => Ok(marks.file(self.size).into()),
            None => png(self.size, png::ColorType::Rgb, self.rgb()),
        }
    }
}

pub fn unsaved(error: impl std::fmt::Display) -> Failure {
    Failure::Computation(format!("cannot make the picture: {error}"))
}
