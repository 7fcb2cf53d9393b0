//! Pixels, lines and text, saved as PNG.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use crate::failure::Failure;

const FONT: RasterHeight = RasterHeight::Size20;
pub const LINE_HEIGHT: usize = FONT.val();
pub const CHARACTER_WIDTH: usize = get_raster_width(FontWeight::Regular, FONT);

pub type Colour = [u8; 3];
const PAPER: Colour = [255; 3];
pub const INK: Colour = [33, 37, 41];

/// An image whose origin is at the top left. Drawing beyond its edges does nothing.
pub struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<Colour>,
}

impl Canvas {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![PAPER; width * height] }
    }

    pub fn blend(&mut self, [x, y]: [usize; 2], colour: Colour, opacity: f64) {
        if x < self.width && y < self.height {
            for (old, new) in self.pixels[y * self.width + x].iter_mut().zip(colour) {
                *old = (f64::from(*old) * (1.0 - opacity) + f64::from(new) * opacity).round() as u8;
            }
        }
    }

    pub fn fill(&mut self, [x, y]: [usize; 2], [width, height]: [usize; 2], colour: Colour) {
        for i in 0..width * height {
            self.blend([x + i % width, y + i / width], colour, 1.0);
        }
    }

    /// Fills what lies within an odd number of the polygons.
    pub fn shade(&mut self, polygons: &[Vec<[f64; 2]>], colour: Colour) {
        let sides = || {
            polygons.iter().flat_map(|corners| corners.iter().zip(corners.iter().cycle().skip(1)))
        };
        for row in 0..self.height {
            let y = row as f64 + 0.5;
            let crossed = sides().filter(|(a, b)| (a[1] > y) != (b[1] > y));
            let mut columns: Vec<_> = crossed
                .map(|(a, b)| (a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])).round() as usize)
                .collect();
            columns.sort_unstable();
            columns
                .chunks_exact(2)
                .for_each(|run| self.fill([run[0], row], [run[1] - run[0], 1], colour));
        }
    }

    /// A smooth closed line through `corners`.
    pub fn outline(&mut self, corners: &[[f64; 2]]) {
        // Each pixel is inked once, however many stretches of the line pass near it.
        let mut cover = std::collections::HashMap::<[usize; 2], f64>::new();
        for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let steps = (4.0 * (b[0] - a[0]).hypot(b[1] - a[1])).ceil().max(1.0);
            for k in 0..steps as u32 {
                let [x, y] = [0, 1].map(|i| a[i] + (b[i] - a[i]) * f64::from(k) / steps);
                for i in 0..9 {
                    let pixel = [(x - 1.0) as usize + i % 3, (y - 1.0) as usize + i / 3];
                    let distance = (pixel[0] as f64 + 0.5 - x).hypot(pixel[1] as f64 + 0.5 - y);
                    let opacity = cover.entry(pixel).or_default();
                    *opacity = opacity.max((1.25 - distance).min(1.0));
                }
            }
        }
        cover.into_iter().for_each(|(pixel, opacity)| self.blend(pixel, INK, opacity));
    }

    /// One line of ASCII text, from its top left corner.
    pub fn text(&mut self, [x, y]: [usize; 2], text: &str, colour: Colour) {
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
        [self.width, self.height]
    }

    pub fn rgb(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    pub fn png(&self) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header().map_err(unsaved)?;
        writer.write_image_data(self.rgb()).and_then(|()| writer.finish()).map_err(unsaved)?;
        Ok(bytes)
    }
}

pub fn unsaved(error: impl std::fmt::Display) -> Failure {
    Failure::Computation(format!("cannot make the picture: {error}"))
}
