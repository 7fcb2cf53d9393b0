//! A grey PNG image, as a grid: black is 0, white is 1, and a transparent pixel is a gap.

use std::io::Cursor;

use gfnet_base::{Error, ErrorKind, refuse};
use png::{BitDepth, Decoder, DecodingError, Transformations};

use crate::array::MAX_SAMPLES;

pub const MAGIC: &[u8] = b"\x89PNG";

fn damaged(error: DecodingError) -> Error {
    Error::new(
        ErrorKind::Input,
        format!("the image is damaged or cut short ({error}); save it again"),
    )
}

/// The number of columns, and the values row by row from the bottom.
pub fn read(bytes: &[u8]) -> Result<(usize, Vec<f64>), Error> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    let size =
        reader.output_buffer_size().filter(|_| u64::from(width) * u64::from(height) <= MAX_SAMPLES);
    let Some(size) = size else {
        refuse!(Input, "it has more than the limit of {MAX_SAMPLES} pixels; scale it down");
    };
    let mut buffer = vec![0; size];
    let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
    let level_bytes = if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 };
    let (channels, white) =
        (frame.color_type.samples(), f64::from((1u32 << (8 * level_bytes)) - 1));
    let level = |bytes: &[u8]| bytes.iter().fold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte));
    let mut values = Vec::new();
    for (row, line) in buffer[..frame.buffer_size()].chunks(frame.line_size).enumerate().rev() {
        for (column, pixel) in line.chunks(channels * level_bytes).enumerate() {
            // An even number of channels ends in the opacity.
            let (colour, opacity) = pixel.split_at((channels - 1 + channels % 2) * level_bytes);
            let grey = &colour[..level_bytes];
            if !opacity.is_empty() && level(opacity) == 0.0 {
                values.push(f64::NAN);
            } else if colour.chunks(level_bytes).all(|own| own == grey) {
                values.push(level(grey) / white);
            } else {
                refuse!(
                    Input,
                    "the pixel in column {column} and row {row} from the top left is coloured, and a \
                     colour has no one value; save the image in grey"
                );
            }
        }
    }
    Ok((frame.width as usize, values))
}
