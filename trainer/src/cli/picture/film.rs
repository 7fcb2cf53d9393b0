//! Frames of one field, as an animated PNG or GIF.

use gfnet_figure::Scale;
use gfnet_problem::Problem;
use gfnet_solve::field::Lattice;

use super::canvas::{Canvas, unsaved};
use super::stage::Stage;
use crate::failure::Failure;

/// The most pixels that the axes enclose, across and down.
const LARGEST: [f64; 2] = [640.0, 480.0];
/// A film takes about this long, in hundredths of a second, with each frame within the next.
const DURATION: usize = 500;
const DELAYS: [usize; 2] = [3, 50];
/// A GIF's palette learns from one pixel in so many.
const SAMPLING: i32 = 10;

#[derive(Clone, Copy)]
pub enum Film {
    Png,
    Gif,
}

/// From each frame's caption, and its values on the lattice.
pub fn film(
    kind: Film,
    scene: (&Problem, Scale),
    lattice: &Lattice,
    frames: impl ExactSizeIterator<Item = (String, Vec<f32>)>,
) -> Result<Vec<u8>, Failure> {
    let stage = Stage::new(scene, (&lattice.points, &lattice.triangles), LARGEST);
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
            let mut encoder = gif::Encoder::new(&mut bytes, width, height, &[]).map_err(unsaved)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(unsaved)?;
            for canvas in canvases {
                let frame = gif::Frame::from_rgb_speed(width, height, canvas?.rgb(), SAMPLING);
                encoder.write_frame(&gif::Frame { delay, ..frame }).map_err(unsaved)?;
            }
            encoder.into_inner().map_err(unsaved)?;
        }
    }
    Ok(bytes)
}
