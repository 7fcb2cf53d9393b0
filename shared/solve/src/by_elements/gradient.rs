//! `∇u` at points: where it is infinite, and the verdict on the rest.

use std::f64::consts::PI;

use gfnet_base::{Warning, WarningKind, place};
use gfnet_elements::Solution;
use gfnet_elements::conditions::Posed;
use gfnet_elements::size::rms;
use gfnet_geometry::{C, Place, length};

use super::solver::ElementSolver;
use crate::answer::{Answer, Errors, Gradients, tolerance_missed};
use crate::goal::{Goal, Sizes, USUAL_TOLERANCE};
use crate::judgement::Judgement;

/// A point this near to a singular one in the frame is at it, and within the next distance it is beside it.
const AT: f64 = 1e-6;
const BESIDE: f64 = 0.02;
/// Two curves that meet at an angle this near to a straight one make no corner.
const NO_CORNER: f64 = 0.02;
/// A gradient under this fraction of the variation of `u`, over the frame, is held to the tolerance of that.
const SMALL: f64 = 0.1;
/// A gradient beside a singular point may be off by this many times the tolerance, relative to itself.
const LEEWAY: f64 = 10.0;

/// The points where `u` is not smooth, each with whether its gradient is finite there.
fn singular_points(solution: &Solution, posed: &Posed) -> Vec<(C, bool)> {
    let mesh = solution.pair.mesh();
    let of_joints = mesh.singularities(posed).filter_map(|point| {
        let is_bent = point.strength > 2.0 * NO_CORNER / PI || point.exponent > 1.5;
        // At an exponent of one the gradient is finite only where `u` meets a flux.
        let is_finite = point.of_the_corner > 1.0 + NO_CORNER / PI
            || point.is_mixed && point.of_the_corner > 1.0 - AT;
        (point.is_a_junction || is_bent)
            .then_some((mesh.vertices()[point.vertex as usize], is_finite))
    });
    let jumps = solution.samples.jumps.iter().map(|jump| jump.0);
    // Beside a source the gradient is finite and is followed, however near the point is.
    let sources = posed.sources.iter().map(|source| (mesh.frame.inward(source.0), true));
    of_joints.chain(jumps.map(|z| (z, false))).chain(sources).collect()
}

impl ElementSolver {
    pub(super) fn add_gradients(
        &self,
        answer: &mut Answer,
        (solution, posed): (&Solution, &Posed),
        (points, goal): (&[[f64; 2]], Goal),
        judgement: &mut Judgement,
    ) {
        let (frame, target) = (
            self.domain().frame(),
            self.target(Goal { floor: goal.floor.max(USUAL_TOLERANCE), ..goal }),
        );
        let singular = singular_points(solution, posed);
        let nearest = |index: usize, counts: &dyn Fn(bool) -> bool| {
            let distances = singular
                .iter()
                .filter(|own| counts(own.1))
                .map(|own| length(frame.inward(points[index]) - own.0));
            distances.fold(f64::INFINITY, f64::min)
        };
        let inside =
            (0..points.len()).filter(|&k| self.domain().locate(points[k]) != Place::Outside);
        let (finite, infinite): (Vec<_>, Vec<_>) = inside.partition(|&k| {
            nearest(k, &|is_finite| !is_finite) > AT
                && posed.sources.iter().all(|source| source.0 != points[k])
        });
        let (mut away, mut beside): (Vec<_>, Vec<_>) =
            finite.into_iter().partition(|&k| nearest(k, &|_| true) > BESIDE);
        if away.is_empty() {
            std::mem::swap(&mut away, &mut beside);
        }

        let mut gradients = Gradients {
            values: vec![None; points.len()],
            errors: vec![0.0; points.len()],
            relative_error: 0.0,
        };
        infinite.iter().for_each(|&k| gradients.values[k] = Some([f64::NAN; 2]));
        let (base, variation) = solution.variation();
        let least = SMALL * Sizes::even(base, variation).scale(0.0);
        for (indices, leeway) in
            [(beside, LEEWAY), (away, 1.0)].into_iter().filter(|own| !own.0.is_empty())
        {
            let places =
                solution.space().places(&Vec::from_iter(indices.iter().map(|&k| points[k])));
            let (found, estimate) = solution.gradients(&places);
            let size = rms(found.iter().map(|own| own.0.norm())).max(least).max(f64::MIN_POSITIVE);
            let lasting = solution.lasting_error();
            let errors = Errors { mesh: estimate.error, data: lasting, ..Errors::default() };
            let sizes = Sizes { base: 0.0, values: leeway * size, domain: 0.0 };
            gradients.relative_error = errors.total() / size;
            judgement.add(
                errors.error_ratio(target, sizes),
                &estimate.by_cell,
                vec![("gradient", gradients.relative_error)],
            );
            for (&k, (gradient, error)) in indices.iter().zip(found) {
                gradients.values[k] = Some([gradient.re / frame.scale, gradient.im / frame.scale]);
                gradients.errors[k] = error.hypot(lasting) / frame.scale;
            }
        }

        answer.warnings.extend(infinite.first().map(|&k| {
            let message = format!(
                "the gradient has no value at {}, where a source, a re-entrant corner, or a change of condition or \
 of material, makes it infinite; ask for a point nearby",
                place(points[k])
            );
            Warning::new(WarningKind::Unbounded, message)
        }));
        if gradients.relative_error > target.tolerance {
            let cause =
                "no mesh that can be afforded follows it beside corners, jumps and thin layers";
            answer.reached = false;
            answer.warnings.push(tolerance_missed(
                " of the gradient",
                gradients.relative_error,
                target.tolerance,
                cause,
            ));
        }
        answer.gradients = Some(gradients);
    }
}
