//! The errors of the values of one march, and where they arise.

use gfnet_elements::dense::{add_times, dot};
use gfnet_elements::size::{norm, peak, rms};
use gfnet_elements::{MARGIN, SMOOTH_REMAINDER, Solution, with_neighbours};
use gfnet_geometry::C;

use super::evolution::Fading;
use super::march::Marched;
use super::step::{field_at, step_at};
use crate::answer::Errors;
use crate::goal::{Sizes, Target};
use crate::judgement::Judgement;

/// The error of many frames is measured at no more than this many of them.
const MOST_LOOKS: usize = 40;
/// A layer at a jump of the initial values is beyond any mesh while its age is under this, since it is then
/// ten times thinner than its cell resolves.
const TOO_THIN: f64 = 1e-2;
/// Rounding in the steps leaves about this fraction of `u`.
const ROUNDING: f64 = 1e-10;

/// Where and when the tolerance is to hold.
#[derive(Clone, Copy)]
pub(super) struct Looks<'a> {
    pub points: &'a [[f64; 2]],
    /// Whether the whole domain counts beside the points.
    pub anywhere: bool,
    /// The last is the end.
    pub times: &'a [f64],
}

/// What is known of one moment, or of several together. All are root mean squares.
struct Look {
    /// Of `u` about the base: at the points, and over the domain.
    values: f64,
    domain: f64,
    /// The change from one degree to the other: at each point and its neighbours, and over the domain.
    changes: Vec<f64>,
    change: f64,
    /// Over the domain, the error in the layers at jumps of the initial values: those that a finer mesh would
    /// resolve, and those that are too thin.
    layers: [f64; 2],
}

pub(super) struct Verdict {
    /// In the end; and over all the times, if there are several.
    pub end: (Errors, Sizes),
    pub series: Option<(Errors, Sizes)>,
    /// Relative, over the whole domain and all the times.
    pub field_error: f64,
    /// Rayleigh's quotient of `u` in the end, which is its rate of decay if it is fading.
    pub rate: f64,
}

/// At most `most` of some times: the first few, which are the hardest, and the rest evenly up to the last.
pub(super) fn thinned(times: &[f64], most: usize) -> Vec<f64> {
    let (first, stride) = (most / 5, times.len().div_ceil(most));
    let is_kept = |k: usize| k <= first || (times.len() - 1 - k).is_multiple_of(stride);
    (0..times.len()).filter(|&k| is_kept(k) && times[k] > 0.0).map(|k| times[k]).collect()
}

impl Look {
    fn of_all(looks: &[Self]) -> Self {
        let over = |part: &dyn Fn(&Self) -> f64| rms(looks.iter().map(part));
        Self {
            values: over(&|look| look.values),
            domain: over(&|look| look.domain),
            changes: (0..looks[0].changes.len()).map(|k| over(&|look| look.changes[k])).collect(),
            change: over(&|look| look.change),
            layers: [0, 1].map(|k| over(&|look| look.layers[k])),
        }
    }
}

impl Marched<'_> {
    /// The fraction of all that was put in by which the two degrees disagree. Each integrates the sources
    /// adaptively in space and at moments of its own, and keeps exactly what it finds, whatever the mesh.
    fn imbalance(&self) -> f64 {
        (self.fine.input - self.coarse.input).abs() / self.fine.turnover.max(f64::MIN_POSITIVE)
    }

    /// `solution` is that of the end.
    pub fn judge(
        &self,
        mut solution: Solution,
        looks: Looks,
        target: Target,
        judgement: &mut Judgement,
    ) -> Verdict {
        let (pair, is_wave) = (solution.pair.clone(), self.fine.history[0].velocity.is_some());
        let (form, space, base) = (&pair.fine.form, &pair.fine.form.space, self.base());
        let (fading, places) = (Fading::new(form, is_wave), space.places(looks.points));
        let checked = Vec::from_iter(
            places.iter().flat_map(|&(cell, q)| with_neighbours(q).map(|q| (cell, q))),
        );
        let mut missed = pair.raise(self.coarse.history[0].end());
        add_times(&mut missed, -1.0, self.fine.history[0].end());
        let in_cell = |cell: usize| {
            (space.cells[cell].area() / space.area()).sqrt() * rms(space.local(&missed, cell))
        };
        let missed_by_cell = Vec::from_iter((0..space.cells.len()).map(in_cell));
        let look = |&time: &f64| {
            let u = field_at(&self.fine.history, time);
            let mut change = pair.change(&u, &field_at(&self.coarse.history, time));
            fading.add_left(space, &mut change, &missed, time);
            // A layer's share of its cell grows as the root of its age, until the mesh takes over.
            let layers = |is_thin: bool| {
                let ages = missed_by_cell
                    .iter()
                    .enumerate()
                    .map(|(cell, size)| (size, fading.age(cell, time)));
                let ages = ages.filter(|layer| (layer.1 < TOO_THIN) == is_thin);
                norm(ages.map(|(size, age)| size * age.powf(0.25).min((-age).exp())))
            };
            // In the first instants the higher degree is no better than the lower, so all the change counts.
            let at_a_point = |&(cell, q): &(usize, C)| {
                let gain = if fading.age(cell, time) < TOO_THIN { SMOOTH_REMAINDER } else { 1.0 };
                space.interpolant(&change, cell, q) / gain
            };
            Look {
                values: rms(places.iter().map(|&(cell, q)| space.interpolant(&u, cell, q) - base)),
                domain: self.scale(self.size(&self.fine, &u)),
                changes: checked.iter().map(at_a_point).collect(),
                change: form.mass().rms(&change),
                layers: [layers(false), layers(true)],
            }
        };
        let end = looks.times[looks.times.len() - 1];
        let mut last = look(&end);
        if is_wave {
            // The change of a standing wave passes through zero everywhere at once.
            let [from, _] = step_at(&self.coarse.history, end).span;
            let Look { changes, change, .. } = Look::of_all(&[end, from].map(|time| look(&time)));
            last = Look { changes, change, ..last };
        }
        let all = (looks.times.len() > 1).then(|| {
            Look::of_all(&Vec::from_iter(thinned(looks.times, MOST_LOOKS).iter().map(look)))
        });

        // An error in a rate of decay grows with each factor of e that `u` loses, after the first.
        let size = form.mass().rms(&solution.fine.nodal).max(f64::MIN_POSITIVE);
        let [u, change] = [&solution.fine.nodal, &solution.change]
            .map(|nodal| Vec::from_iter(nodal.iter().map(|u| u / size)));
        let rate = dot(&u, &form.apply(&u)) / form.mass().total();
        let energies = pair.eigenvalue_errors((rate, &u), &change, &solution.remainders);
        let decayed_for = (((self.largest / last.domain).ln() - 1.0) / rate).max(0.0).min(end);
        // It does not count once `u` has faded to nothing, or has settled at some level.
        let of_rate = match size > last.domain / 2.0 {
            true => MARGIN * decayed_for * energies.iter().sum::<f64>() / form.mass().total(),
            false => 0.0,
        };
        judgement.guide(of_rate / target.tolerance, &energies);
        // The dual of a steady problem says nothing of where a wave will go.
        solution.has_duals = !is_wave;
        solution.changes.clone_from(&self.changes);
        let in_l2 = Vec::from_iter(
            self.changes.iter().zip(&space.cells).map(|(change, cell)| change * cell.diameter),
        );

        let (roughness, imbalance) =
            (self.fine.stepper.forcing.roughness.borrow().0, self.imbalance());
        let mut field_error = 0.0f64;
        let mut judge = |look: &Look, name: &'static str, [of_rate, unresolved]: [f64; 2]| {
            let lasting = Errors {
                data: roughness * look.domain,
                rounding: ROUNDING * look.domain,
                ..Errors::default()
            };
            let whole = Sizes::even(base, look.domain);
            let mesh = (MARGIN * SMOOTH_REMAINDER * look.change)
                .hypot(look.layers[0])
                .max(imbalance.max(of_rate) * look.domain);
            let anywhere = Errors { mesh, layers: look.layers[1], ..lasting };
            field_error =
                field_error.max(anywhere.total() / whole.scale(0.0).max(f64::MIN_POSITIVE));
            let mut found = (anywhere, whole);
            if looks.anywhere {
                let ratio = anywhere.error_ratio(target, whole);
                judgement.add(ratio, &in_l2, vec![("field", field_error)]);
                judgement.guide(ratio, &solution.error_anywhere().by_cell);
            }
            if !places.is_empty() {
                let estimate = solution.estimate_at(&checked, &look.changes);
                // Two degrees that both lose a wave on its way agree at the points, but not over the domain.
                let lost = f64::from(is_wave)
                    * look.change
                    * (MARGIN * look.change / look.domain).min(1.0);
                let errors = Errors {
                    // Errors in the size of a mode and in its rate may cancel in the change.
                    mesh: peak([
                        estimate.error + of_rate * look.values,
                        lost,
                        unresolved,
                        imbalance * look.domain,
                    ]),
                    ..lasting
                };
                let sizes = Sizes { values: look.values, ..whole };
                let (ratio, relative) = (
                    errors.error_ratio(target, sizes),
                    errors.total() / sizes.scale(errors.total()),
                );
                judgement.add(ratio, &estimate.by_cell, vec![(name, relative)]);
                judgement.guide(f64::from(is_wave) * ratio, &in_l2);
                if !looks.anywhere || ratio > anywhere.error_ratio(target, whole) {
                    found = (errors, sizes);
                }
            }
            found
        };
        // A trail is as narrow as the source was, in cells that the source has since left.
        let has_a_trail = self.fine.stepper.forcing.has_a_moving_source();
        let of_a_trail = if has_a_trail { solution.error_in_cells(&places) } else { 0.0 };
        let unresolved = solution.unresolved_error(&places).max(of_a_trail);
        let end = judge(&last, "values", [of_rate, unresolved]);
        let series = all.map(|all| judge(&all, "frames", [0.0; 2]));
        judgement.add(0.0, &in_l2, vec![("balance", imbalance)]);
        Verdict { end, series, field_error, rate }
    }
}
