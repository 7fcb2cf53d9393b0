//! The rectangles of sources into which a domain is cut, and random points in them.

use fastrand::Rng;
use gfnet_geometry::{C, Domain};

/// A rectangle is searched for the domain at this many points each way.
const PROBES: usize = 17;
/// However slender the domain, it gets no more blocks along it.
const MOST_ACROSS: f64 = 32.0;
/// The inner point gives up this much depth for each unit that it is nearer the centre.
const CENTRALITY: f64 = 0.7;
/// A domain that so many draws miss is too thin for them.
const DRAWS: usize = 10_000;
/// A step off the boundary that is past rounding, and short of any other outline.
const JUST_INSIDE: f64 = 1e-7;
/// A point of the boundary is in a box if this share of the box's size inwards is, by half as much.
const INSET: f64 = 1e-5;
/// The boundary has this many points for each length of the box's side, up to the most on a curve.
const ALONG_A_SIDE: f64 = 100.0;
const MOST_ON_A_CURVE: f64 = 1e5;

/// A rectangle that meets the domain.
#[derive(Clone, Debug)]
pub struct Subdomain {
    /// `[x0, y0, x1, y1]`, in the user's coordinates.
    pub bounds: [f64; 4],
    /// The box around its part of the domain, in the frame: centre and half sides.
    pub centre: C,
    pub half: C,
    /// A point of that part, well inside.
    pub inner_point: C,
    /// Points of the boundary within it, each with its inward normal.
    pub boundary_points: Vec<(C, C)>,
}

impl Subdomain {
    /// About `count` blocks, each about square.
    pub fn square_grid(domain: &Domain, count: u32) -> [usize; 2] {
        let [x0, y0, x1, y1] = domain.bounds();
        let across =
            |ratio: f64| (f64::from(count) * ratio).sqrt().round().clamp(1.0, MOST_ACROSS) as usize;
        match [across((x1 - x0) / (y1 - y0)), across((y1 - y0) / (x1 - x0))] {
            [1, 1] if count > 1 => {
                [1 + usize::from(x1 - x0 >= y1 - y0), 1 + usize::from(x1 - x0 < y1 - y0)]
            }
            grid => grid,
        }
    }

    /// Those of an `m × n` grid that meet the domain, row by row from the bottom.
    pub fn grid(domain: &Domain, [x0, y0, x1, y1]: [f64; 4], [m, n]: [usize; 2]) -> Vec<Self> {
        let tick = |low: f64, high: f64, k: usize, count: usize| {
            if k == count { high } else { low + (high - low) * k as f64 / count as f64 }
        };
        let bounds = |k: usize| {
            [
                tick(x0, x1, k % m, m),
                tick(y0, y1, k / m, n),
                tick(x0, x1, k % m + 1, m),
                tick(y0, y1, k / m + 1, n),
            ]
        };
        (0..m * n).filter_map(|k| Self::new(domain, bounds(k))).collect()
    }

    /// `None` if the rectangle misses the domain, or only grazes it: the solver then uses the
    /// nearest block, whose sources reach a little past its bounds.
    pub fn new(domain: &Domain, bounds: [f64; 4]) -> Option<Self> {
        let [low, high] =
            [[bounds[0], bounds[1]], [bounds[2], bounds[3]]].map(|p| domain.frame().inward(p));
        let boundary_points = boundary_points(domain, low, high);
        let grid = (0..PROBES * PROBES).map(|k| {
            let [i, j] = [k % PROBES, k / PROBES].map(|index| index as f64 + 0.5);
            low + C::new((high - low).re * i, (high - low).im * j) / PROBES as f64
        });
        let mut inside: Vec<C> = grid.filter(|&z| domain.contains(z)).collect();
        let whole = inside.len() == PROBES * PROBES;
        // A thin part of the domain may slip between the probes, but not past its own boundary.
        inside.extend(
            boundary_points
                .iter()
                .map(|&(z, inward)| z + inward * JUST_INSIDE)
                .filter(|&z| domain.contains(z)),
        );
        let fold = |pick: fn(f64, f64) -> f64| {
            inside.iter().copied().reduce(|a, b| C::new(pick(a.re, b.re), pick(a.im, b.im)))
        };
        let margin = (high - low) / PROBES as f64;
        let (from, to) =
            if whole { (low, high) } else { (fold(f64::min)? - margin, fold(f64::max)? + margin) };
        let (from, to) = (
            C::new(from.re.max(low.re), from.im.max(low.im)),
            C::new(to.re.min(high.re), to.im.min(high.im)),
        );
        let centre = (from + to) / 2.0;
        let merit = |z: &C| domain.distance(*z) - CENTRALITY * (z - centre).norm();
        let inner_point =
            inside.iter().map(|z| (merit(z), *z)).max_by(|a, b| a.0.total_cmp(&b.0))?.1;
        Some(Self { bounds, centre, half: (to - from) / 2.0, inner_point, boundary_points })
    }

    /// The quarters that meet the domain.
    pub fn quarters(&self, domain: &Domain) -> Vec<Self> {
        Self::grid(domain, self.bounds, [2, 2])
    }

    /// A uniform point of the domain in the subdomain, enlarged by the factor `reach`.
    pub fn source(&self, domain: &Domain, reach: f64, rng: &mut Rng) -> C {
        uniform(domain, self.centre, self.half, reach, rng).unwrap_or(self.inner_point)
    }
}

/// A uniform point of the domain in a box of these half sides times `reach`; `None` if the
/// domain fills too little of it to be hit.
pub fn uniform(domain: &Domain, centre: C, half: C, reach: f64, rng: &mut Rng) -> Option<C> {
    let mut within = |half: f64| half * (2.0 * rng.f64() - 1.0);
    let mut draws = (0..DRAWS).map(|_| centre + C::new(within(half.re), within(half.im)) * reach);
    draws.find(|&z| domain.contains(z))
}

/// Points of the boundary in the box from `low` to `high`, each with its inward normal. An edge
/// that runs along a side of the box counts only if the domain lies within.
fn boundary_points(domain: &Domain, low: C, high: C) -> Vec<(C, C)> {
    let size = (high - low).re.min((high - low).im);
    let margin = 0.5 * INSET * size;
    let within = |z: C| {
        z.re > low.re + margin
            && z.re < high.re - margin
            && z.im > low.im + margin
            && z.im < high.im - margin
    };
    let mut boundary_points = Vec::new();
    for curve in domain.curves() {
        let count = (curve.length() / size * ALONG_A_SIDE).ceil().clamp(2.0, MOST_ON_A_CURVE);
        let points = (0..count as u32).map(|k| curve.at((f64::from(k) + 0.5) / count));
        let points = points.map(|(z, tangent)| (z, C::I * tangent / tangent.norm()));
        boundary_points.extend(points.filter(|&(z, inward)| within(z + inward * INSET * size)));
    }
    boundary_points
}
