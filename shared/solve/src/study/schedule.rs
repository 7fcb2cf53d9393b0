//! Data that varies in time, as a sum of a few of its own snapshots, each times a piecewise
//! polynomial. Only the snapshots need a solve, and the polynomials have an exact integral.

use gfnet_base::{Error, brief, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::{C, Domain, Place};
use gfnet_green::numeric::gauss::Gauss;

use super::duhamel::{NODES, Polynomial};
use super::moments::{INSTANT, MOST_INTERVALS, moments};
use super::reaction::TIME;
use crate::conditions::Posed;
use crate::field::Skeleton;
use crate::quadrature::{DuffyRule, Function, Grid, Load, boundary_values};
use crate::ritz::dense::{add_combination, add_times, dot, dots};

/// About how many points of the domain are sampled, and of the boundary in each unit of the frame.
const IN_THE_DOMAIN: usize = 6000;
const ON_THE_BOUNDARY: f64 = 60.0;
/// The shares of the time at which narrow features of `f` are sought. None is a round number.
const GLANCES: [f64; 3] = [0.137, 0.519, 0.883];
/// What moves through the domain is first looked at in so many intervals.
const FEWEST_INTERVALS: f64 = 8.0;
/// The most samples taken in halving intervals, which is some seconds' work.
const MOST_SAMPLES: usize = 60_000_000;
/// Data is followed to its own size down to this share of its peak; its shape, down to the next.
const FAINT: f64 = 1e-9;
const DIM: f64 = 1e-3;
/// The most snapshots, and directions from which they are chosen.
const MOST_SNAPSHOTS: usize = 64;
const MOST_DIRECTIONS: usize = 128;

pub(crate) struct Schedule {
    /// When each snapshot is taken.
    pub(super) snapshots: Vec<f64>,
    /// Of the intervals, from zero on.
    pub(super) ends: Vec<f64>,
    /// For each interval, each snapshot's factor.
    pub(super) factors: Vec<Vec<Polynomial>>,
    /// Whether any of the data holds `t`.
    pub(super) varies: bool,
    /// The share of the data that this misses.
    pub uncertainty: f64,
}

/// A formula that holds `t`, and where it is sampled.
struct Probe {
    formula: Formula,
    on_boundary: bool,
    points: Vec<C>,
    /// They make the sum of the squares of its samples one, at its peak.
    weights: Vec<f64>,
}

struct Probes<'a> {
    domain: &'a Domain,
    varying: Vec<Probe>,
    /// Whether other data stays as it is, so that the factors must add up to one.
    has_constant: bool,
}

impl Probe {
    fn in_domain(
        formula: &Formula,
        (domain, grid): (&Domain, &Grid),
        posed: &Posed,
        end: f64,
    ) -> Self {
        let order = (IN_THE_DOMAIN / grid.cells.len()).isqrt().clamp(3, 12);
        let nodes =
            grid.cells.iter().flat_map(|own| own.plain_nodes(&grid.elements, DuffyRule::of(order)));
        let mut samples: Vec<_> = nodes.map(|node| (node.z, node.weight)).collect();
        for load in
            GLANCES.iter().flat_map(|at| Load::new(domain, grid, &posed.bind(TIME, at * end).data))
        {
            let small: Vec<_> = load.cells.leaves().filter(|own| !own.shape.is_whole()).collect();
            let step = (4 * small.len()).div_ceil(IN_THE_DOMAIN).max(1);
            let small = small.into_iter().step_by(step);
            samples.extend(small.map(|own| (own.shape.centre(), own.shape.area() * step as f64)));
        }
        let is_inside = |z: C| {
            domain.locate(domain.frame().outward(z)) == Place::Inside
                && domain.on_curve(z).is_none()
        };
        let inside = samples.into_iter().filter(|own| is_inside(own.0));
        let (points, weights) = inside.map(|(z, weight)| (z, weight.sqrt())).unzip();
        Self { formula: formula.clone(), on_boundary: false, points, weights }
    }

    fn on_stretch(formula: &Formula, domain: &Domain, [from, to]: [f64; 2]) -> Self {
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for curve in from as usize..to.ceil() as usize {
            let panel = domain.panel([from.max(curve as f64), to.min(curve as f64 + 1.0)]);
            let count = (ON_THE_BOUNDARY * panel.length()).ceil().max(2.0);
            for k in 0..count as usize {
                points.push(panel.point((k as f64 + GLANCES[1]) / count));
                weights.push((panel.length() / count).sqrt());
            }
        }
        Self { formula: formula.clone(), on_boundary: true, points, weights }
    }

    fn sample(&self, domain: &Domain, time: f64) -> Result<Vec<f64>, Error> {
        let (function, frame) =
            (Function::from(self.formula.bind(&[(TIME, time)])), domain.frame());
        let values = match self.on_boundary {
            true => boundary_values(domain, &function, &self.points),
            false => {
                function.values(&Vec::from_iter(self.points.iter().map(|&z| frame.outward(z))))
            }
        };
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            refuse!(
                Data,
                "{} is not finite at {} when t = {}; give a formula that has a value all the time, \
                 or guard it with if(…)",
                if self.on_boundary { "the boundary data" } else { "f" },
                frame.place(self.points[index]),
                brief(time)
            );
        }
        Ok(values.into_iter().zip(&self.weights).map(|(value, weight)| value * weight).collect())
    }
}

fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

fn nodes([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    Gauss::rule(NODES).nodes.iter().map(move |s| from + s * (to - from))
}

/// An interval of time, with the size of the data on it and what a polynomial misses of that.
struct Interval {
    span: [f64; 2],
    size: f64,
    missed: f64,
}

impl Probes<'_> {
    fn normalise(&mut self, ends: &[f64]) -> Result<(), Error> {
        for probe in &mut self.varying {
            let mut peak = 0.0f64;
            for time in ends.windows(2).flat_map(|span| nodes([span[0], span[1]]).step_by(3)) {
                peak = peak.max(probe.sample(self.domain, time)?.into_iter().fold(0.0, f64::hypot));
            }
            probe.weights.iter_mut().filter(|_| peak > 0.0).for_each(|weight| *weight /= peak);
        }
        Ok(())
    }

    fn sample(&self, time: f64) -> Result<Vec<f64>, Error> {
        let mut samples = vec![f64::from(self.has_constant)];
        for probe in &self.varying {
            samples.extend(probe.sample(self.domain, time)?);
        }
        Ok(samples)
    }

    fn interval(&self, span: [f64; 2]) -> Result<Interval, Error> {
        let samples = nodes(span).map(|time| self.sample(time)).collect::<Result<Vec<_>, _>>()?;
        let [last, before] = [1, 2].map(|less| {
            let mut term = vec![0.0; samples[0].len()];
            add_combination(&mut term, &Gauss::rule(NODES).coefficient(NODES - less), &samples);
            length(&term)
        });
        let size = samples.iter().map(|own| length(own)).fold(0.0, f64::max);
        // The next term is about as much smaller again.
        let decay = ((last + before) / size.max(f64::MIN_POSITIVE)).powf(0.15).min(1.0);
        Ok(Interval { span, size, missed: (last + before * decay) * decay })
    }

    /// Halves the worst intervals, until polynomials follow the data to this share.
    fn intervals(&self, ends: &[f64], share: f64) -> Result<Vec<Interval>, Error> {
        let first = ends.windows(2).map(|span| self.interval([span[0], span[1]]));
        let mut intervals = first.collect::<Result<Vec<_>, _>>()?;
        let each = 2 * NODES * self.varying.iter().map(|own| own.points.len()).sum::<usize>();
        let shortest = 1e3 * INSTANT * ends[ends.len() - 1];
        let width = |own: &Interval| own.span[1] - own.span[0];
        for _ in 0..(MOST_SAMPLES / each.max(1)).min(MOST_INTERVALS) {
            let is_rough =
                |own: &Interval| own.missed > share * own.size.max(FAINT) && width(own) > shortest;
            let rough = intervals.iter().enumerate().filter(|own| is_rough(own.1));
            let worst = rough
                .max_by(|a, b| (a.1.missed * width(a.1)).total_cmp(&(b.1.missed * width(b.1))));
            let Some((index, &Interval { span: [from, to], .. })) = worst else { break };
            intervals[index] = self.interval([from, from.midpoint(to)])?;
            intervals.insert(index + 1, self.interval([from.midpoint(to), to])?);
        }
        Ok(intervals)
    }

    /// The samples at each time in an orthonormal basis that grows as needed, each over its own
    /// size; that size; and the most that any of them has left over.
    fn compress(&self, times: &[f64], share: f64) -> Result<(Vec<Vec<f64>>, Vec<f64>, f64), Error> {
        let (mut basis, mut rows, mut sizes) =
            (Vec::new(), vec![Vec::new(); times.len()], vec![0.0; times.len()]);
        let mut left = 0.0f64;
        // In an order that soon visits all of the time, in case the basis fills up.
        let mut order: Vec<_> = (0..times.len()).collect();
        order.sort_by_key(|index| index.reverse_bits());
        for index in order {
            let mut samples = self.sample(times[index])?;
            sizes[index] = length(&samples).max(DIM);
            let row: &mut Vec<f64> = &mut rows[index];
            row.resize(basis.len(), 0.0);
            let mut rest = f64::MAX;
            for _ in 0..2 {
                if rest > share * sizes[index] {
                    let along = dots(&basis, &samples);
                    add_times(row, sizes[index].recip(), &along);
                    add_combination(
                        &mut samples,
                        &Vec::from_iter(along.iter().map(|a| -a)),
                        &basis,
                    );
                    rest = length(&samples);
                }
            }
            if rest > share * sizes[index] && basis.len() < MOST_DIRECTIONS {
                basis.push(samples.into_iter().map(|value| value / rest).collect());
                row.push(rest / sizes[index]);
            } else {
                left = left.max(rest / sizes[index]);
            }
        }
        rows.iter_mut().for_each(|row| row.resize(basis.len(), 0.0));
        Ok((rows, sizes, left))
    }
}

impl Schedule {
    /// Follows the data to this `share`. Its intervals also end where the `others` switch.
    pub fn new(
        (domain, grid): (&Domain, &Grid),
        (posed, others): (&Posed, &[Formula]),
        end: f64,
        share: f64,
    ) -> Result<Self, Error> {
        let pieces = posed.data.g.along(domain);
        let all = pieces.iter().map(|own| (Some(own.0), own.1)).chain([(None, &posed.data.f)]);
        let mut probes = Probes { domain, varying: Vec::new(), has_constant: false };
        for (stretch, function) in all {
            match (function.formula().filter(|own| own.has(TIME)), stretch) {
                (Some(own), Some(stretch)) => {
                    probes.varying.push(Probe::on_stretch(own, domain, stretch))
                }
                (Some(own), None) => {
                    probes.varying.push(Probe::in_domain(own, (domain, grid), posed, end))
                }
                _ => probes.has_constant |= !function.is_zero(),
            }
        }
        let mut ends = moments(probes.varying.iter().map(|own| &own.formula).chain(others), end);
        if probes.varying.is_empty() {
            let factors = vec![vec![Polynomial::ONE]; ends.len() - 1];
            return Ok(Self {
                snapshots: vec![0.0],
                ends,
                factors,
                varies: false,
                uncertainty: 0.0,
            });
        }
        let parts = |span: &[f64]| {
            let ([from, to], count) =
                ([span[0], span[1]], (FEWEST_INTERVALS * (span[1] - span[0]) / end).ceil());
            (0..count as usize).map(move |k| from + (to - from) * k as f64 / count)
        };
        ends = ends.windows(2).flat_map(parts).chain([end]).collect();
        probes.normalise(&ends)?;
        Self::of(&probes, &probes.intervals(&ends, share)?, share)
    }

    fn of(probes: &Probes, intervals: &[Interval], share: f64) -> Result<Self, Error> {
        let times: Vec<_> = intervals.iter().flat_map(|own| nodes(own.span)).collect();
        let (rows, sizes, left) = probes.compress(&times, share / 10.0)?;
        let mut allowed = share;
        let skeleton = loop {
            match Skeleton::new(rows.clone(), allowed) {
                skeleton if skeleton.rows.len() <= MOST_SNAPSHOTS => break skeleton,
                _ => allowed *= 4.0,
            }
        };
        let missed = |(row, shares): (&Vec<f64>, &Vec<f64>)| {
            let mut rest = row.clone();
            skeleton
                .rows
                .iter()
                .zip(shares)
                .for_each(|(&k, own)| add_times(&mut rest, -own, &rows[k]));
            dot(&rest, &rest)
        };
        let of_shape =
            rows.iter().zip(&skeleton.shares).map(missed).sum::<f64>() / rows.len() as f64;
        let integral = |of: fn(&Interval) -> f64| {
            intervals.iter().map(|own| of(own) * (own.span[1] - own.span[0])).sum::<f64>()
        };
        let of_time = integral(|own| own.missed) / integral(|own| own.size).max(f64::MIN_POSITIVE);
        let factors = |first: usize| {
            let factor = |(j, &row): (usize, &usize)| {
                let at = |k: usize| skeleton.shares[first + k][j] * sizes[first + k] / sizes[row];
                Polynomial::through(std::array::from_fn(at))
            };
            skeleton.rows.iter().enumerate().map(factor).collect()
        };
        Ok(Self {
            snapshots: skeleton.rows.iter().map(|&row| times[row]).collect(),
            ends: [0.0].into_iter().chain(intervals.iter().map(|own| own.span[1])).collect(),
            factors: (0..times.len()).step_by(NODES).map(factors).collect(),
            varies: true,
            uncertainty: of_shape.sqrt().hypot(left).hypot(of_time),
        })
    }

    pub(super) fn end(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    /// The length of the interval that a moment is likely to lie in.
    pub(super) fn usual_interval(&self) -> f64 {
        self.ends
            .windows(2)
            .map(|span| (span[1] - span[0]) * ((span[1] - span[0]) / self.end()))
            .sum()
    }

    /// The interval that a time ends or lies in, its length, and the share of it that has passed.
    pub(super) fn place(&self, time: f64) -> (usize, f64, f64) {
        let index = self.ends.partition_point(|&end| end < time).clamp(1, self.factors.len()) - 1;
        let width = self.ends[index + 1] - self.ends[index];
        (index, width, ((time - self.ends[index]) / width).clamp(0.0, 1.0))
    }

    /// Each snapshot's factor.
    pub(super) fn at(&self, time: f64) -> Vec<f64> {
        let (index, _, s) = self.place(time);
        self.factors[index].iter().map(|factor| factor.value(s)).collect()
    }

    pub(super) fn rates(&self, time: f64) -> Vec<f64> {
        let (index, width, s) = self.place(time);
        self.factors[index].iter().map(|factor| factor.derivative().value(s) / width).collect()
    }
}
