//! The error of heat or a wave on one mesh, from its distance to the last and from its own tails.

use super::answer::{Errors, ROUNDING, Sizes};
use super::ladder::share_of_the_change;
use super::size::{norm, rms};
use super::{Goal, Solver};
use crate::ritz::dense::{add, add_times};
use crate::study::{Marched, Motion};

/// Two meshes may agree at a few points by chance, so those get this share of the mean error.
const ANYWHERE: f64 = 0.7;
/// Meshes that differ by more than this share of `u` are both wrong.
pub(super) const UNRELATED: f64 = 0.1;
/// Meshes that differ by less than this share of `u` do so by the noise of their kernels, of which
/// each has about the next share.
const NOISE: f64 = 2e-5;
const OF_THE_NOISE: f64 = 0.7;
/// A change that is under the network's error may be what the rules miss of its residual. That
/// shrinks far more slowly than the polynomials' tails, and leaves this share.
const OF_THE_WRINKLES: f64 = 0.25;
/// A field is no better than this share of what a cell of its kernel may leave out.
const OF_THE_LEFT_OUT: f64 = 0.4;
/// A network's residual is too wrinkled for the rules of a large cell. Sweeps leave the first share
/// of its error, or at most the second of `u`: below the highest degree, and at that.
const UNSWEPT: [[f64; 2]; 2] = [[0.45, 3e-5], [0.08, 1.5e-5]];
const HIGHEST_DEGREE: usize = 7;
/// A `u` that has faded is not followed below this share of its start.
const FADED: f64 = 1e-6;
/// A rate is a difference over this share of the time.
const MOMENT: f64 = 1e-6;

/// Where and when `u` is looked at.
#[derive(Clone, Copy)]
pub(super) struct Looks<'a> {
    /// The error is that at these points, or over the whole domain if there are none.
    pub points: &'a [[f64; 2]],
    /// Whether the whole domain counts beside them.
    pub anywhere: bool,
    pub times: &'a [f64],
}

pub(super) struct Measured {
    pub marched: Marched,
    /// Each cell's part of what the polynomials miss, that in all, and the shares of their tails.
    pub by_cell: Vec<f64>,
    missed: f64,
    pub shares: Vec<f64>,
    /// Root mean squares over the domain at each time: of `u`, and of its error.
    sizes: Vec<f64>,
    errors: Vec<f64>,
    /// That at the points.
    at_points: Vec<f64>,
}

impl Measured {
    /// With no `coarser` mesh, the errors are as large as `u`. `of_network` is its own error.
    pub fn new(
        marched: Marched,
        coarser: Option<&Self>,
        of_network: f64,
        Looks { points, anywhere, times }: Looks,
    ) -> Self {
        let (evolution, ritz) = (&marched.evolution, &marched.evolution.ritz);
        let (survey, weights) = Solver::survey(ritz);
        let all = [&survey[..], points].concat();
        let in_l2 =
            |values: &[f64]| norm(values.iter().zip(&weights).map(|(u, weight)| u * weight));
        let in_the_mean = |values: &[f64]| {
            values.iter().zip(&weights).map(|(u, weight)| u.abs() * weight * weight).sum::<f64>()
        };
        let values = evolution.values(&all, times);
        let sizes: Vec<_> = values.iter().map(|own| in_l2(own)).collect();
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);

        let mut by_cell = vec![0.0; ritz.form.space.cells.len()];
        let (mut shares, mut tails) = (by_cell.clone(), Vec::new());
        for (&time, &size) in times.iter().zip(&sizes) {
            let scale = if time == evolution.end() { size.max(FADED * largest) } else { largest };
            let scaled: Vec<_> = evolution.held(time).iter().map(|u| u / scale).collect();
            let (mut squares, own) = ritz.missed_in_l2(&scaled);
            squares
                .iter_mut()
                .zip(evolution.faded(time))
                .for_each(|(square, faded)| *square *= faded * faded);
            let means = ritz.in_the_mean(&squares);
            tails.push(
                [squares.iter().sum::<f64>().sqrt(), means.iter().sum()].map(|own| own * scale),
            );
            add(&mut by_cell, if anywhere { &squares } else { &means });
            shares.iter_mut().zip(own).for_each(|(share, own)| *share = own.max(*share));
        }
        let missed = by_cell.iter().sum::<f64>().powf(if anywhere { 0.5 } else { 1.0 });

        let (mut errors, mut at_points) = (sizes.clone(), sizes.clone());
        if let Some(coarser) = coarser {
            let (share, places) =
                (share_of_the_change(ritz, missed / coarser.missed), ritz.form.space.places(&all));
            for (k, mut changes) in
                coarser.marched.evolution.values(&all, times).into_iter().enumerate()
            {
                add_times(&mut changes, -1.0, &values[k]);
                let apart = in_l2(&changes) / largest;
                let share = if apart < NOISE {
                    share.min(OF_THE_NOISE)
                } else {
                    share.max((apart / UNRELATED).min(1.0))
                };
                let share = share.max(OF_THE_WRINKLES * (of_network / apart).min(1.0));
                let [mean, own] = [1.0, 2.0].map(|norm| {
                    let unresolved = evolution.unresolved(times[k], norm);
                    let both = changes.iter().zip(&places);
                    Vec::from_iter(
                        both.map(|(change, place)| (share * change).hypot(unresolved[place.0])),
                    )
                });
                let all_over = ANYWHERE * in_the_mean(&mean).max(tails[k][1]);
                errors[k] = in_l2(&own).max(tails[k][0]).hypot(marched.errors[k]);
                at_points[k] =
                    rms(own[survey.len()..].iter().copied()).max(all_over).hypot(marched.errors[k]);
            }
        }
        Self { marched, by_cell, missed, shares, sizes, errors, at_points }
    }

    /// The root mean square of `u` over the domain and the times.
    pub fn size(&self) -> f64 {
        rms(self.sizes.iter().copied())
    }

    /// The error at all the times, relative to `u` over the domain: that `anywhere`, or at the points.
    pub fn overall(&self, anywhere: bool) -> f64 {
        let errors = if anywhere { &self.errors } else { &self.at_points };
        norm(errors.iter().copied()) / norm(self.sizes.iter().copied()).max(f64::MIN_POSITIVE)
    }
}

impl Solver {
    /// The share of a field that sweeps leave, on cells of the usual size.
    pub(super) fn unswept(&self, at_highest_degree: bool) -> f64 {
        let [share, most] = UNSWEPT[usize::from(at_highest_degree)];
        f64::from(self.is_correctable()) * most.min(share * self.model.network_error())
    }

    /// In the end. `of_data` is the share of the data that its course in time misses.
    pub(super) fn errors_in_time(
        &self,
        measured: &Measured,
        looks: Looks,
        of_data: f64,
        goal: Goal,
    ) -> (Errors, Sizes) {
        let Measured {
            marched: Marched { evolution, uncertainty, .. },
            sizes,
            errors,
            at_points,
            ..
        } = measured;
        let (ritz, end, last) = (&evolution.ritz, evolution.end(), sizes.len() - 1);
        let swing = if evolution.motion == Motion::Wave { measured.size() } else { 0.0 };
        let size = sizes[last].max(swing);
        let domain = size.max(FADED * ritz.mass().rms(&evolution.held(0.0)));
        // A polygon changes each rate a little, which adds up over the time.
        let mut change = evolution.held(end * (1.0 - MOMENT));
        add_times(&mut change, -1.0, &evolution.held(end));
        let drift = 2.0 * self.polygon_error() * ritz.mass().rms(&change) / MOMENT;
        let (points, values, mesh) = match looks.points {
            [] => (self.spread_points(), sizes[last], errors[last]),
            points => {
                let mesh = at_points[last].max(if looks.anywhere { errors[last] } else { 0.0 });
                (points.to_vec(), rms(evolution.values(points, &[end]).remove(0)), mesh)
            }
        };
        let is_highest = ritz.kernel.resolution.most >= HIGHEST_DEGREE;
        let unswept = if ritz.kernel.is_corrected() { self.unswept(is_highest) } else { 0.0 };
        let noise =
            (OF_THE_LEFT_OUT * ritz.kernel.left_out()).max(unswept * ritz.plan.shrink.powi(2));
        let errors = Errors {
            mesh: mesh.max(noise * size),
            sweeps: self.kernel_error(ritz, goal) * size,
            data: uncertainty.hypot(of_data) * size,
            flattening: self.flattening(&points, size).hypot(drift),
            rounding: ROUNDING * size,
            ..Errors::default()
        };
        (errors, Sizes { values, domain })
    }
}
