//! Contours, and the rim of pixels around the domain.

use gfnet_shared::plot::{Scale, ticks};

/// About how many contours span the colour bar.
const CONTOURS: usize = 14;
/// A contour's width in CSS pixels.
const LINE: f32 = 1.0;

/// Green carries most of the lightness in both colour maps.
pub fn is_dark(colour: &[u8]) -> bool {
    colour[1] < 130
}

/// Draws a line wherever a round value is within a pixel, judged by the slope there.
pub fn contour(pixels: &mut [[u8; 4]], values: &[f32], width: usize, scale: &Scale, density: f64) {
    let (low, high) = scale.range();
    let [(first, _), (second, _), ..] = ticks(low, high, CONTOURS)[..] else { return };
    let per_level = (second - first).recip() as f32;
    let reach = 0.5 * LINE * density as f32 + 0.5;
    // Ground flatter than this is noise about one level, and would be covered in scribbles.
    let flattest = 0.2 / width as f32;
    // So is a level at either end of the range.
    let margin = 0.005 * (high - low);
    let drawn = (low + margin) as f32..(high - margin) as f32;
    // How many levels a pixel is from the nearest line, and the square of the levels in a pixel.
    let measure = |centre: f32, across: f32, down: f32| {
        let level = centre * per_level;
        let (across, down) = (0.5 * across * per_level, 0.5 * down * per_level);
        ((level - level.round_ties_even()).abs(), across * across + down * down)
    };
    let inner = width - 2;
    let mut touched = vec![0u8; inner.next_multiple_of(8)];
    for first in (1..values.len() / width - 1).map(|row| row * width + 1) {
        let [left, centre, right, above, below] =
            [first - 1, first, first + 1, first - width, first + width]
                .map(|i| &values[i..][..inner]);
        let at = |k: usize| measure(centre[k], right[k] - left[k], below[k] - above[k]);
        // This pass has no branch, and so vectorises. Few pixels go on to the next.
        for (k, touched) in touched[..inner].iter_mut().enumerate() {
            let (miss, squared) = at(k);
            *touched = u8::from(miss * miss < reach * reach * squared);
        }
        let groups =
            touched.as_chunks::<8>().0.iter().enumerate().filter(|(_, group)| **group != [0; 8]);
        for k in groups.flat_map(|(group, _)| 8 * group..8 * group + 8).filter(|&k| touched[k] != 0)
        {
            if !drawn.contains(&((centre[k] * per_level).round_ties_even() / per_level)) {
                continue;
            }
            let (miss, slope) = (at(k).0, at(k).1.sqrt());
            // Lines fade where they would crowd together.
            let room = (0.25 / (slope * reach) - 0.5).clamp(0.0, 1.0);
            let steep = (slope / flattest - 1.0).clamp(0.0, 1.0);
            ink(&mut pixels[first + k], (reach - miss / slope).min(1.0) * room * steep);
        }
    }
}

/// Lightens a dark pixel or darkens a light one, by the share of it that a line covers.
fn ink(pixel: &mut [u8; 4], cover: f32) {
    let (ink, weight) = if is_dark(&pixel[..3]) { (255, 0.38) } else { (0, 0.3) };
    let share = (256.0 * weight * cover) as i32;
    for channel in &mut pixel[..3] {
        let old = i32::from(*channel);
        *channel = (old + (ink - old) * share / 256) as u8;
    }
}

/// For pixels just outside the field, the pixel to copy. The page clips along the true wall, which
/// cuts through them.
pub fn rim(values: &[f32], width: usize) -> Vec<[u32; 2]> {
    const REACH: usize = 2;
    let mut rim = Vec::new();
    for (stride, count) in [(1, width), (width, values.len() / width)] {
        for (first, pair) in values.iter().zip(&values[stride..]).enumerate() {
            if pair.0.is_nan() == pair.1.is_nan() {
                continue;
            }
            let along = first / stride % count;
            let (inside, outside) = match pair.0.is_nan() {
                _ if along + 1 == count => continue,
                true => (first + stride, along.saturating_sub(REACH - 1)..along + 1),
                false => (first, along + 1..(along + 1 + REACH).min(count)),
            };
            let outside = outside.map(|place| first - along * stride + place * stride);
            rim.extend(outside.filter(|&i| values[i].is_nan()).map(|i| [i as u32, inside as u32]));
        }
    }
    rim
}
