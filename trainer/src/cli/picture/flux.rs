//! Field lines and arrows of the flux `-a∇u`, from a field's values at the pixels of a window.

use gfnet_figure::{Scale, is_dark, streamlines};
use gfnet_problem::Problem;

use super::canvas::{Canvas, Colour, INK, PAPER};
use super::window::Window;

/// The pixels between field lines, and between arrows.
const LINE_SPACING: f64 = 26.0;
const ARROW_SPACING: f64 = 34.0;
/// An arrow of full length spans this fraction of that spacing, and its head the next fraction of itself.
const LONGEST: f64 = 0.8;
const HEAD: f64 = 0.3;
/// So many percent of the arrows are shorter than the full length.
const WEAKER: usize = 90;
/// A difference between pixels that is under this fraction of their values is rounding.
const ROUNDING: f64 = 1e-6;

pub struct Flux<'a> {
    pub problem: &'a Problem,
    pub window: &'a Window,
    pub values: &'a [f32],
    pub scale: &'a Scale,
}

impl Flux<'_> {
    /// The index of the pixel at a place in the window, unless that lies on its rim.
    fn index(&self, [x, y]: [f64; 2]) -> Option<usize> {
        let [width, height] = self.window.size;
        let is_inside =
            (1.0..(width - 1) as f64).contains(&x) && (1.0..(height - 1) as f64).contains(&y);
        is_inside.then(|| y as usize * width + x as usize)
    }

    /// The flux at a place in the window, in any unit and with y downwards.
    fn at(&self, place: [f64; 2]) -> Option<[f64; 2]> {
        let index = self.index(place)?;
        let (point, u) = (self.window.point(index), f64::from(self.values[index]));
        let [across, down] = [1, self.window.size[0]]
            .map(|step| f64::from(self.values[index - step] - self.values[index + step]));
        (across.hypot(down) > ROUNDING * u.abs()).then_some(())?;
        let [xx, yy, xy] = self.problem.medium_at(point).a.values(&[point], &[u])[0];
        Some([xx * across - xy * down, yy * down - xy * across])
            .filter(|[x, y]| x.hypot(*y).is_normal())
    }

    fn ink(&self, place: [f64; 2]) -> Colour {
        let is_on_dark =
            self.index(place).is_some_and(|index| is_dark(self.scale.colour(self.values[index])));
        if is_on_dark { PAPER } else { INK }
    }

    fn draw(&self, canvas: &mut Canvas, places: &[[f64; 2]], colour: Colour, width: f64) {
        let [left, top] = self.window.corner.map(|pixel| pixel as f64);
        canvas.line(
            &Vec::from_iter(places.iter().map(|[x, y]| [left + x, top + y])),
            colour,
            width,
        );
    }

    pub fn draw_lines(&self, canvas: &mut Canvas) {
        let direction = |place| self.at(place).map(|[x, y]| [x / x.hypot(y), y / x.hypot(y)]);
        for line in streamlines(&direction, self.window.size.map(|side| side as f64), LINE_SPACING)
        {
            let mut start = 0;
            for run in line.chunk_by(|&a, &b| self.ink(a) == self.ink(b)) {
                self.draw(
                    canvas,
                    &line[start..line.len().min(start + run.len() + 1)],
                    self.ink(run[0]),
                    0.8,
                );
                start += run.len();
            }
        }
    }

    pub fn draw_arrows(&self, canvas: &mut Canvas) {
        let [columns, rows] =
            self.window.size.map(|side| (side as f64 / ARROW_SPACING).round().max(1.0) as usize);
        let place = |k: usize| {
            [(k % columns, columns, 0), (k / columns, rows, 1)].map(|(k, count, axis)| {
                (k as f64 + 0.5) / count as f64 * self.window.size[axis] as f64
            })
        };
        let arrows = Vec::from_iter(
            (0..columns * rows).map(place).filter_map(|place| Some((place, self.at(place)?))),
        );
        let mut strengths = Vec::from_iter(arrows.iter().map(|(_, [x, y])| x.hypot(*y)));
        strengths.sort_by(f64::total_cmp);
        for &(place @ [x, y], [along_x, along_y]) in &arrows {
            // Lengths go as the square root, so that a weak flux still shows its direction.
            let strength = along_x.hypot(along_y);
            let half = LONGEST * ARROW_SPACING / 2.0
                * (strength / strengths[strengths.len() * WEAKER / 100]).min(1.0).sqrt();
            let [dx, dy] = [along_x, along_y].map(|part| part / strength * half);
            let at =
                |ahead: f64, aside: f64| [x + ahead * dx - aside * dy, y + ahead * dy + aside * dx];
            let (tip, back) = (at(1.0, 0.0), 1.0 - 2.0 * HEAD);
            self.draw(
                canvas,
                &[at(-1.0, 0.0), tip, at(back, HEAD), tip, at(back, -HEAD)],
                self.ink(place),
                1.3,
            );
        }
    }
}
