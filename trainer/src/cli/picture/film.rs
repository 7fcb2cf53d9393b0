//! Frames of one field, as an animated PNG or GIF.

use std::collections::HashMap;

use gfnet_figure::{Scale, is_dark};
use gfnet_problem::Problem;
use gfnet_solve::field::Lattice;

use super::canvas::{Canvas, unsaved};
use super::stage::Stage;
use super::style::Style;
use crate::failure::Failure;

/// The most pixels that the axes enclose, across and down.
const LARGEST: [f64; 2] = [640.0, 480.0];
/// A film takes about this long, in hundredths of a second, with each frame within the next.
const DURATION: usize = 500;
const DELAYS: [usize; 2] = [3, 50];
/// Of a GIF's 256 colours, so many are the field's, its contours', and greys.
const SHADES: [usize; 3] = [160, 64, 32];
/// About how far a contour takes a colour towards white or black.
const INK: f64 = 0.3;

#[derive(Clone, Copy)]
pub enum Film {
    Png,
    Gif,
}

/// One for all frames. With one for each, the colour bar would flicker.
fn palette(scale: &Scale) -> Vec<[u8; 3]> {
    let (low, high) = scale.range();
    let shares = |count: usize| (0..count).map(move |k| k as f64 / (count - 1) as f64);
    let colour = |share: f64| scale.colour((low + share * (high - low)) as f32);
    let inked = |rgb: [u8; 3]| {
        let ink = if is_dark(rgb) { 255.0 } else { 0.0 };
        rgb.map(|own| (f64::from(own) * (1.0 - INK) + ink * INK) as u8)
    };
    let greys = shares(SHADES[2]).map(|share| [(255.0 * share) as u8; 3]);
    shares(SHADES[0])
        .map(colour)
        .chain(shares(SHADES[1]).map(colour).map(inked))
        .chain(greys)
        .collect()
}

fn nearest(palette: &[[u8; 3]], rgb: [u8; 3]) -> u8 {
    let distance =
        |own: [u8; 3]| (0..3).map(|k| u32::from(own[k].abs_diff(rgb[k])).pow(2)).sum::<u32>();
    (0..=u8::MAX).zip(palette).min_by_key(|own| distance(*own.1)).map_or(0, |own| own.0)
}

/// From each frame's caption, and its values on the lattice.
pub fn film(
    kind: Film,
    (problem, scale, style): (&Problem, Scale, &Style),
    lattice: &Lattice,
    frames: impl ExactSizeIterator<Item = (String, Vec<f32>)>,
) -> Result<Vec<u8>, Failure> {
    let stage =
        Stage::new((problem, style, "u"), (&lattice.points, &lattice.triangles), scale, LARGEST)?;
    let (count, mut bytes) = (frames.len(), Vec::new());
    let delay = (DURATION / count.max(1)).clamp(DELAYS[0], DELAYS[1]) as u16;
    let mut canvases =
        frames.map(|(caption, values)| stage.draw("u", &caption, &values)).peekable();
    let Some(first) = canvases.peek() else { return Ok(bytes) };
    let [width, height] =
        first.as_ref().map(Canvas::size).map_err(Failure::clone)?.map(|side| side as u16);
    match kind {
        Film::Png => {
            let mut encoder = png::Encoder::new(&mut bytes, width.into(), height.into());
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_animated(count as u32, 0).map_err(unsaved)?;
            encoder.set_frame_delay(delay, 100).map_err(unsaved)?;
            let mut writer = encoder.write_header().map_err(unsaved)?;
            canvases.try_for_each(|own| writer.write_image_data(own?.rgb()).map_err(unsaved))?;
            writer.finish().map_err(unsaved)?;
        }
        Film::Gif => {
            let (palette, mut known) = (palette(stage.scale()), HashMap::new());
            let encoder = gif::Encoder::new(&mut bytes, width, height, palette.as_flattened());
            let mut encoder = encoder.map_err(unsaved)?;
            let mut index =
                |&rgb: &[u8; 3]| *known.entry(rgb).or_insert_with(|| nearest(&palette, rgb));
            encoder.set_repeat(gif::Repeat::Infinite).map_err(unsaved)?;
            for canvas in canvases {
                let pixels: Vec<_> = canvas?.rgb().as_chunks().0.iter().map(&mut index).collect();
                let frame = gif::Frame::from_indexed_pixels(width, height, pixels, None);
                encoder.write_frame(&gif::Frame { delay, ..frame }).map_err(unsaved)?;
            }
            encoder.into_inner().map_err(unsaved)?;
        }
    }
    Ok(bytes)
}
