//! Samples of the data that varies in time: where it is rough, and how few shapes span it.

use gfnet_base::{Error, brief, refuse};
use gfnet_formula::Formula;
use gfnet_geometry::gauss::Gauss;
use gfnet_geometry::{C, Domain, Place};

use super::duhamel::NODES;
use super::moments::{INSTANT, MOST_INTERVALS};
use super::reaction::TIME;
use gfnet_elements::data::{Function, Limits, affordable, boundary_values, source_tree};
use gfnet_elements::dense::{add_combination, add_times, dot, dots};
use gfnet_elements::mesh::Mesh;
use gfnet_elements::reference::DuffyRule;

/// About how many points of the domain are sampled, and of the boundary in each unit of the frame.
const IN_THE_DOMAIN: usize = 6000;
const ON_THE_BOUNDARY: f64 = 60.0;
/// The shares of the time at which narrow features of `f` are sought. None is a round number.
const GLANCES: [f64; 3] = [0.137, 0.519, 0.883];
/// At those times the small features of a source are sought by a rule of this order, with at most so
/// many splits, until no cell leaves more than this fraction of the source unresolved.
const SEARCH_ORDER: usize = 8;
const MOST_SPLITS: usize = 4000;
const RESOLVED: f64 = 1e-9;
/// The most samples taken in halving intervals, which is some seconds' work.
const MOST_SAMPLES: usize = 60_000_000;
/// Data is followed to its own size down to this share of its peak; its shape, down to the next.
const FAINT: f64 = 1e-9;
const DIM: f64 = 1e-3;
/// The most directions from which snapshots are chosen.
const MOST_DIRECTIONS: usize = 128;

/// A formula that holds `t`, and where it is sampled.
pub(super) struct Probe {
    pub formula: Formula,
    on_boundary: bool,
    points: Vec<C>,
    /// They make the sum of the squares of its samples one, at its peak.
    weights: Vec<f64>,
}

pub(super) struct Probes<'a> {
    pub domain: &'a Domain,
    pub varying: Vec<Probe>,
    /// Whether other data stays as it is, so that the factors must add up to one.
    pub has_constant: bool,
}

impl Probe {
    pub fn in_domain(formula: &Formula, (domain, mesh): (&Domain, &Mesh), end: f64) -> Self {
        let order = (IN_THE_DOMAIN / mesh.cells.len()).isqrt().clamp(3, 12);
        let nodes =
            mesh.cells.iter().flat_map(|own| own.plain_nodes(&mesh.elements, DuffyRule::of(order)));
        let mut samples: Vec<_> = nodes.map(|node| (node.z, node.weight)).collect();
        let tree = |at: &f64| {
            let f = formula.bind(&[(TIME, at * end)]).into();
            let limits =
                Limits { splits: affordable(MOST_SPLITS, &f), tolerance: RESOLVED, floor: 0.0 };
            source_tree(
                domain,
                (&mesh.elements, &mesh.cells),
                DuffyRule::of(SEARCH_ORDER),
                &f,
                limits,
            )
        };
        for tree in GLANCES.iter().flat_map(tree) {
            let small: Vec<_> = tree.leaves().filter(|own| !own.shape.is_whole()).collect();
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

    pub fn on_stretch(formula: &Formula, domain: &Domain, [from, to]: [f64; 2]) -> Self {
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

pub(super) fn nodes([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    Gauss::rule(NODES).nodes.iter().map(move |s| from + s * (to - from))
}

/// An interval of time, with the size of the data on it and what a polynomial misses of that.
pub(super) struct Interval {
    pub span: [f64; 2],
    pub size: f64,
    pub missed: f64,
}

/// The samples at each of some times, in few numbers.
pub(super) struct Compressed {
    /// Each over its own size, and that size.
    pub rows: Vec<Vec<f64>>,
    pub sizes: Vec<f64>,
    /// The most that any of them has left over.
    pub left: f64,
}

impl Probes<'_> {
    pub fn normalise(&mut self, ends: &[f64]) -> Result<(), Error> {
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
    pub fn intervals(&self, ends: &[f64], share: f64) -> Result<Vec<Interval>, Error> {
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

    /// In an orthonormal basis that grows as needed.
    pub fn compress(&self, times: &[f64], share: f64) -> Result<Compressed, Error> {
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
        Ok(Compressed { rows, sizes, left })
    }
}
