//! The error of heat or a wave on one mesh, from its distance to the last and from its own tails.

use super::studies::{remainder, survey};
use crate::answer::Errors;
use crate::goal::Sizes;
use crate::study::{Marched, Motion, NOISE};
use gfnet_elements::dense::{add, add_times};
use gfnet_elements::size::{norm, rms};

/// Two meshes may agree at a few points by chance, so those get this share of the mean error.
const ANYWHERE: f64 = 0.7;
/// Meshes that differ by more than this share of `u` are both wrong.
pub(super) const UNRELATED: f64 = 0.1;
/// A `u` that has faded is not followed below this share of its start.
const FADED: f64 = 1e-6;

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
    /// Each cell's part of what the polynomials miss, and that in all.
    pub by_cell: Vec<f64>,
    missed: f64,
    /// Root mean squares over the domain at each time: of `u`, and of its error.
    sizes: Vec<f64>,
    errors: Vec<f64>,
    /// That at the points.
    at_points: Vec<f64>,
}

impl Measured {
    /// With no `coarser` mesh, the errors are as large as `u`.
    pub fn new(
        marched: Marched,
        coarser: Option<&Self>,
        Looks { points, anywhere, times }: Looks,
    ) -> Self {
        let (evolution, form) = (&marched.evolution, &marched.evolution.form);
        let (survey, weights) = survey(&form.space);
        let all = [&survey[..], points].concat();
        let in_l2 =
            |values: &[f64]| norm(values.iter().zip(&weights).map(|(u, weight)| u * weight));
        let in_the_mean = |values: &[f64]| {
            values.iter().zip(&weights).map(|(u, weight)| u.abs() * weight * weight).sum::<f64>()
        };
        let values = evolution.values(&all, times);
        let sizes: Vec<_> = values.iter().map(|own| in_l2(own)).collect();
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);

        let mut by_cell = vec![0.0; form.space.cells.len()];
        let mut tails = Vec::new();
        for (&time, &size) in times.iter().zip(&sizes) {
            let scale = if time == evolution.end() { size.max(FADED * largest) } else { largest };
            let scaled: Vec<_> = evolution.held(time).iter().map(|u| u / scale).collect();
            let mut squares = form.missed_in_l2(&scaled);
            squares
                .iter_mut()
                .zip(evolution.faded(time))
                .for_each(|(square, faded)| *square *= faded * faded);
            let means = form.in_the_mean(&squares);
            tails.push(
                [squares.iter().sum::<f64>().sqrt(), means.iter().sum()].map(|own| own * scale),
            );
            add(&mut by_cell, if anywhere { &squares } else { &means });
        }
        let missed = by_cell.iter().sum::<f64>().powf(if anywhere { 0.5 } else { 1.0 });

        let (mut errors, mut at_points) = (sizes.clone(), sizes.clone());
        if let Some(coarser) = coarser {
            let (share, places) =
                (remainder(form, missed / coarser.missed), form.space.places(&all));
            for (k, mut changes) in
                coarser.marched.evolution.values(&all, times).into_iter().enumerate()
            {
                add_times(&mut changes, -1.0, &values[k]);
                let apart = in_l2(&changes) / largest;
                let share = share.max((apart / UNRELATED).min(1.0));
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
        Self { marched, by_cell, missed, sizes, errors, at_points }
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

    /// The errors in the end. `of_data` is the fraction of the data that its course in time misses.
    pub fn in_the_end(&self, looks: Looks, of_data: f64) -> (Errors, Sizes) {
        let Self {
            marched: Marched { evolution, uncertainty, .. }, sizes, errors, at_points, ..
        } = self;
        let (end, last) = (evolution.end(), sizes.len() - 1);
        let swing = if evolution.motion == Motion::Wave { self.size() } else { 0.0 };
        let size = sizes[last].max(swing);
        let domain = size.max(FADED * evolution.form.mass().rms(&evolution.held(0.0)));
        let (values, mesh) = match looks.points {
            [] => (sizes[last], errors[last]),
            points => {
                let mesh = at_points[last].max(if looks.anywhere { errors[last] } else { 0.0 });
                (rms(evolution.values(points, &[end]).remove(0)), mesh)
            }
        };
        let errors = Errors {
            mesh,
            data: uncertainty.hypot(of_data) * size,
            rounding: NOISE * size,
            ..Errors::default()
        };
        (errors, Sizes { base: 0.0, values, domain })
    }
}
