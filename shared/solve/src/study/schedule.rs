//! Data that varies in time, as a sum of a few of its own snapshots, each times a piecewise
//! polynomial. Only the snapshots need a solve, and the polynomials have an exact integral.

use gfnet_base::Error;
use gfnet_formula::Formula;
use gfnet_geometry::Domain;

use super::duhamel::{NODES, Polynomial};
use super::moments::moments;
use super::probes::{Compressed, Interval, Probe, Probes, nodes};
use super::reaction::TIME;
use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::{add_times, dot};
use gfnet_elements::mesh::Mesh;
use gfnet_elements::skeleton::Skeleton;

/// What moves through the domain is first looked at in so many intervals.
const FEWEST_INTERVALS: f64 = 8.0;
const MOST_SNAPSHOTS: usize = 64;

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

impl Schedule {
    /// Follows the data to this `share`. Its intervals also end where the `others` switch.
    pub fn new(
        (domain, mesh): (&Domain, &Mesh),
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
                    probes.varying.push(Probe::in_domain(own, (domain, mesh), end))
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
        let Compressed { rows, sizes, left } = probes.compress(&times, share / 10.0)?;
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
