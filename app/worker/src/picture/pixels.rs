//! A field at pixels, and what is read off it: its range, a cut, flux arrows and field lines.

use gfnet_figure::{Scale, is_dark, streamlines};
use gfnet_geometry::C;
use gfnet_problem::{Problem, conduct};
use gfnet_scene::Point;
use gfnet_scene::protocol::{ARROWS_ACROSS, Arrow};
use gfnet_scene::zoom::extent;

/// Points along a cut.
const CUT: usize = 300;
/// This many pixels place the rare values well enough, and are ranked within a millisecond.
const RANKED: usize = 60_000;
/// A range is cut short only where it runs on by more than this share of the rest.
const WORTH_CUTTING: f64 = 0.03;
/// Slopes are differences over one in this many of the domain's size: wide enough to span pixels.
const DIFFERENCES: f64 = 400.0;
/// A slope that rises by under this share of the range across the picture may be mere error.
const GENTLEST: f64 = 5e-3;
/// About how many field lines span the longer side.
const LINES_ACROSS: f64 = 22.0;
/// The arrow of this rank has full length, so that a few beside a singularity do not dwarf the
/// rest.
const STRONG_PERCENTILE: usize = 90;

pub struct Pixels {
    /// Row by row from the top, and NaN outside the domain.
    pub values: Vec<f32>,
    pub size: [usize; 2],
    pub bounds: [f64; 4],
}

impl Pixels {
    /// Bilinear between the centres of pixels, and linear beyond the outermost.
    pub fn at(&self, [x, y]: Point) -> f64 {
        let ([x0, y0, x1, y1], [width, height]) = (self.bounds, self.size);
        let cell = |along: f64, count: usize| {
            let place = along * count as f64 - 0.5;
            let first = (place as usize).min(count - 2);
            (first, if (0.0..=1.0).contains(&along) { place - first as f64 } else { f64::NAN })
        };
        let (column, s) = cell((x - x0) / (x1 - x0), width);
        let (row, t) = cell((y1 - y) / (y1 - y0), height);
        let [upper, lower] = [row, row + 1].map(|row| {
            let [left, right] = [0, 1].map(|i| f64::from(self.values[row * width + column + i]));
            left + s * (right - left)
        });
        upper + t * (lower - upper)
    }

    /// The range without the `share` of the area where a singular field runs off, and which of its
    /// ends are cut short.
    pub fn trimmed(&self, [low, high]: [f64; 2], share: f64) -> ([f64; 2], [bool; 2]) {
        let stride = (self.values.len() / RANKED) | 1;
        let finite = self.values.iter().step_by(stride).filter(|value| value.is_finite());
        let mut values: Vec<f32> = finite.copied().collect();
        let Some(last) = values.len().checked_sub(1) else { return ([low, high], [false; 2]) };
        let rank = (share * last as f64) as usize;
        let [least, most] = [rank, last - rank]
            .map(|rank| f64::from(*values.select_nth_unstable_by(rank, f32::total_cmp).1));
        let slack = WORTH_CUTTING * (most - least);
        let cut = [least - low, high - most].map(|excess| excess > slack && slack > 0.0);
        ([if cut[0] { least } else { low }, if cut[1] { most } else { high }], cut)
    }

    pub fn cut(&self, [from, to]: [Point; 2]) -> Vec<[f64; 2]> {
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let sample = |step: usize| {
            let along = step as f64 / CUT as f64;
            [
                along * length,
                self.at([0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis]))),
            ]
        };
        (0..=CUT).map(sample).collect()
    }

    /// `-∇` of the field, unless that is too gentle to trust, or the point is too near the
    /// boundary.
    fn fall(&self, [x, y]: Point, scale: &Scale) -> Option<[f64; 2]> {
        let (extent, (low, high)) = (extent(self.bounds), scale.range());
        let step = extent / DIFFERENCES;
        let fall = [[step, 0.0], [0.0, step]]
            .map(|[dx, dy]| (self.at([x - dx, y - dy]) - self.at([x + dx, y + dy])) / (2.0 * step));
        (fall[0].hypot(fall[1]) * extent > GENTLEST * (high - low).min(high.max(-low)))
            .then_some(fall)
    }

    /// `-a∇` of the field, likewise.
    fn flux(&self, at: Point, problem: &Problem, scale: &Scale) -> Option<[f64; 2]> {
        let [x, y] = self.fall(at, scale)?;
        let flux = conduct(problem.medium_at(at).a.values(&[at], &[self.at(at)])[0], C::new(x, y));
        Some([flux.re, flux.im]).filter(|_| flux.norm_sqr().is_normal())
    }

    /// The field lines.
    pub fn lines(&self, problem: &Problem, scale: &Scale) -> Vec<Vec<Point>> {
        let [x0, y0, x1, y1] = self.bounds;
        let placed = |&[x, y]: &Point| [x0 + x, y0 + y];
        let is_isotropic = problem.media().iter().all(|medium| medium.a.entries().len() == 1);
        let direction = |point: Point| {
            // Only an anisotropic `a` turns the flux away from the slope.
            let [x, y] = if is_isotropic {
                self.fall(placed(&point), scale)
            } else {
                self.flux(placed(&point), problem, scale)
            }?;
            Some([x, y].map(|along| along / x.hypot(y)))
        };
        let lines = streamlines(&direction, [x1 - x0, y1 - y0], extent(self.bounds) / LINES_ACROSS);
        lines.iter().map(|line| line.iter().map(placed).collect()).collect()
    }

    /// `-a∇` of the field on a grid, scaled so that the strong arrows have length 1.
    pub fn arrows(&self, problem: &Problem, scale: &Scale) -> Vec<Arrow> {
        let [x0, y0, x1, y1] = self.bounds;
        let spacing = extent(self.bounds) / ARROWS_ACROSS as f64;
        let line = |from: f64, to: f64| {
            let count = ((to - from) / spacing).round().max(1.0);
            (0..count as usize).map(move |i| from + (i as f64 + 0.5) / count * (to - from))
        };
        let mut arrows = Vec::new();
        for (x, y) in line(x0, x1).flat_map(|x| line(y0, y1).map(move |y| (x, y))) {
            if let Some(flux) = self.flux([x, y], problem, scale) {
                let (at, on_dark) = ([x, y], is_dark(scale.colour(self.at([x, y]) as f32)));
                arrows.push(Arrow { at, flux, on_dark });
            }
        }
        let mut lengths: Vec<_> =
            arrows.iter().map(|Arrow { flux: [x, y], .. }| x.hypot(*y)).collect();
        gfnet_base::sort_by(&mut lengths, f64::total_cmp);
        let strong = lengths.get(lengths.len() * STRONG_PERCENTILE / 100).copied().unwrap_or(1.0);
        for Arrow { flux, .. } in &mut arrows {
            // By the square root, so that weak flux still shows its direction.
            let length = flux[0].hypot(flux[1]);
            *flux = flux.map(|along| along / length * (length / strong).min(1.0).sqrt());
        }
        arrows
    }
}
