//! Contour lines, drawn into a field's pixels. A pixel's distance from a line is the field's
//! distance from the level over its slope, which makes smooth lines with no tracing.

use crate::scale::{Scale, is_dark};
use crate::ticks::ticks;

/// A contour's width in CSS pixels.
const LINE: f32 = 1.0;
/// Ground that rises by fewer levels than this across the picture is noise about one level, and
/// would be covered in scribbles.
const FLATTEST: f32 = 0.2;
/// So would a level within this share of the range from either of its ends.
const MARGIN: f64 = 0.005;
/// Lines fade where one with its edges spans this many levels, and are gone at three times that.
const CROWDED: f32 = 1.0 / 6.0;
/// The opacity of a white line on a dark ground, and of a black one, so that they look alike.
const WHITE: f32 = 0.38;
const BLACK: f32 = 0.3;
/// A nodal line's width and opacity. It needs a slope of this share of the peak across the picture.
const NODAL_LINE: f32 = 1.6;
const NODAL: f32 = 0.85;
const FAINT: f32 = 3e-3;

/// Draws a line at each of the [`ticks`] that cut the scale's range into `about` parts. The picture
/// is `width` across, with `density` pixels to a CSS pixel.
pub fn contour(
    pixels: &mut [[u8; 4]],
    (values, width): (&[f32], usize),
    scale: &Scale,
    about: usize,
    density: f64,
) {
    let (low, high) = scale.range();
    let [(first, _), (second, _), ..] = ticks(low, high, about)[..] else { return };
    if scale.is_flat() {
        return;
    }
    let per_level = (second - first).recip() as f32;
    let reach = 0.5 * LINE * density as f32 + 0.5;
    let (flattest, margin) = (FLATTEST / width as f32, MARGIN * (high - low));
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
            let level = (centre[k] * per_level).round_ties_even() / per_level;
            if !drawn.contains(&level) || level == 0.0 && !scale.marks_zero {
                continue;
            }
            let (miss, slope) = (at(k).0, at(k).1.sqrt());
            let room = (1.5 * CROWDED / (slope * reach) - 0.5).clamp(0.0, 1.0);
            let steep = (slope / flattest - 1.0).clamp(0.0, 1.0);
            // By the level's colour, or a line where dark turns to light would look dashed.
            let on_dark = is_dark(scale.colour(level));
            ink(&mut pixels[first + k], on_dark, (reach - miss / slope).min(1.0) * room * steep);
        }
    }
}

/// Draws a dark line where the values change sign. `peak` is the largest of their sizes.
pub fn nodal_lines(
    pixels: &mut [[u8; 4]],
    (values, width): (&[f32], usize),
    peak: f32,
    density: f64,
) {
    let reach = 0.5 * NODAL_LINE * density as f32 + 0.5;
    // A mode may die out along an arm of the domain, and its sign is noise there.
    let flattest = FAINT * peak / width as f32;
    // Zero on the boundary is no nodal line: the sign must change within the line's reach.
    let span = reach.ceil() as usize + 1;
    for i in span * width..values.len().saturating_sub(span * width) {
        let (across, down) = (values[i + 1] - values[i - 1], values[i + width] - values[i - width]);
        let squared = (across * across + down * down) / 4.0;
        if values[i] * values[i] < reach * reach * squared && squared > flattest * flattest {
            let beyond = [i - span, i + span, i - span * width, i + span * width];
            if beyond.iter().any(|&other| values[other] * values[i] <= 0.0) {
                let cover = (reach - values[i].abs() / squared.sqrt()).min(1.0);
                ink(&mut pixels[i], false, cover * NODAL / BLACK);
            }
        }
    }
}

/// Lightens a dark pixel or darkens a light one, by the share of it that a line covers.
fn ink(pixel: &mut [u8; 4], on_dark: bool, cover: f32) {
    let (ink, weight) = if on_dark { (255, WHITE) } else { (0, BLACK) };
    let share = (256.0 * weight * cover) as i32;
    for channel in &mut pixel[..3] {
        let old = i32::from(*channel);
        *channel = (old + (ink - old) * share / 256) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The columns that are inked, in a picture of 200 × 5 pixels.
    fn inked(field: impl Fn(f32) -> f32) -> Vec<usize> {
        let values: Vec<_> = (0..1000).map(|i| field((i % 200) as f32)).collect();
        let scale = Scale::of(&values);
        let (plain, mut pixels) = (scale.colours(&values), scale.colours(&values));
        contour(&mut pixels, (&values, 200), &scale, 4, 1.0);
        (0..200).filter(|column| pixels[400 + column] != plain[400 + column]).collect()
    }

    #[test]
    fn lines_fall_on_the_round_levels() {
        assert_eq!(inked(|x| x / 128.0), [64, 128, 192]);
    }

    #[test]
    fn ahead_of_a_front_zero_has_no_line() {
        let values: Vec<_> = (0..1000).map(|i| ((i % 200) as f32 - 100.0) / 128.0).collect();
        let is_inked = |scale: Scale| {
            let mut pixels = scale.colours(&values);
            contour(&mut pixels, (&values, 200), &scale, 4, 1.0);
            [100, 164].map(|column| pixels[400 + column] != scale.colours(&values)[400 + column])
        };
        assert_eq!(is_inked(Scale::of(&values)), [true, true]);
        assert_eq!(is_inked(Scale::of(&values).for_fronts()), [false, true]);
    }

    #[test]
    fn a_nodal_line_is_where_the_sign_changes_and_not_where_a_mode_ends() {
        let field = |x: f32| if x < 150.0 { (x - 50.0) * (150.0 - x) } else { f32::NAN };
        let values: Vec<_> = (0..2000).map(|i| field((i % 200) as f32)).collect();
        let mut pixels = vec![[255; 4]; 2000];
        nodal_lines(&mut pixels, (&values, 200), 2500.0, 1.0);
        assert_eq!(Vec::from_iter((0..200).filter(|x| pixels[1000 + x] != [255; 4])), [49, 50, 51]);
    }

    #[test]
    fn noise_about_one_level_has_no_lines() {
        assert_eq!(inked(|x| if x < 100.0 { 1e-7 * x.sin() } else { 1.0 }), [0usize; 0]);
        assert_eq!(inked(|x| 5.0 + 1e-4 * x.sin()), [0usize; 0]);
    }
}
