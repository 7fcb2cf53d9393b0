//! From values at pixels to colours, with contours.

use gfnet_shared::plot::{Scale, ticks};

/// About how many contours span the colour bar.
const CONTOURS: usize = 14;
/// A contour's width in CSS pixels.
const LINE: f32 = 1.0;

/// RGBA for each value; NaN is transparent.
pub fn colour(values: &[f32], scale: &Scale) -> Vec<[u8; 4]> {
    let pixel = |&value: &f32| {
        let [red, green, blue] = scale.colour(value);
        [red, green, blue, if value.is_nan() { 0 } else { 255 }]
    };
    values.iter().map(pixel).collect()
}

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
    for centre in width + 1..values.len().saturating_sub(width + 1) {
        let level = values[centre] * per_level;
        let miss = (level - level.round_ties_even()).abs();
        let across = values[centre + 1] - values[centre - 1];
        let down = values[centre + width] - values[centre - width];
        let [across, down] = [across, down].map(|rise| 0.5 * rise * per_level);
        let squared = across * across + down * down;
        if miss * miss < reach * reach * squared && (centre + 1) % width > 1 {
            if !drawn.contains(&(level.round_ties_even() / per_level)) {
                continue;
            }
            let slope = squared.sqrt();
            // Lines fade where they would crowd together.
            let room = (0.25 / (slope * reach) - 0.5).clamp(0.0, 1.0);
            let cover =
                (reach - miss / slope).min(1.0) * room * (slope / flattest - 1.0).clamp(0.0, 1.0);
            let pixel = &mut pixels[centre];
            let (ink, weight) = if is_dark(&pixel[..3]) { (255.0, 0.38) } else { (0.0, 0.3) };
            for channel in &mut pixel[..3] {
                let old = f32::from(*channel);
                *channel = (old + (ink - old) * weight * cover) as u8;
            }
        }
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
