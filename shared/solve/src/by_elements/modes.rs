//! The lowest eigenvalues of `L u = λ u`, their modes, and their errors.

use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
use gfnet_formula::Formula;

use super::solver::ElementSolver;
use super::studies::{POLICY, budget, first_layout, remainder, survey};
use crate::answer::tolerance_missed;
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal};
use crate::refine::{Plan, Trial, refine};
use crate::study::{Inverse, Spectrum, scale};
use gfnet_elements::Space;
use gfnet_elements::conditions::Statement;
use gfnet_elements::data::Data;
use gfnet_elements::size::norm;

pub const MOST_MODES: usize = 500;
/// The default tolerance is taken to be no finer than this.
const FLOOR: f64 = 1e-5;
/// A first mesh has at least so many nodes for each mode.
const NODES_EACH: f64 = 15.0;
/// An eigenvalue errs by at most about this many times the energy that its shape's tail suggests.
const MARGIN: f64 = 2.0;
/// Rounding leaves about this fraction of an eigenvalue.
const ROUNDING: f64 = 1e-11;
/// A draft is laid out for this tolerance.
const DRAFT: f64 = 1e-2;

pub struct Modes {
    /// What gave the eigenvalues. The shapes are always those of elements.
    pub engine: Engine,
    pub space: Arc<Space>,
    /// In rising order, and the estimated error of each.
    pub eigenvalues: Vec<f64>,
    pub errors: Vec<f64>,
    /// At the nodes, with `∫ u² = 1`; and the estimated relative l2 error of each.
    pub shapes: Vec<Vec<f64>>,
    pub shape_errors: Vec<f64>,
    /// The worst of the eigenvalues' relative errors.
    pub relative_error: f64,
    pub reached: bool,
    pub warnings: Vec<Warning>,
}

impl Modes {
    /// Each mode at some points of the domain.
    pub fn values(&self, points: &[[f64; 2]]) -> Vec<Vec<f64>> {
        let places = self.space.places(points);
        let at = |shape: &Vec<f64>| {
            Vec::from_iter(places.iter().map(|own| self.space.interpolant(shape, own.0, own.1)))
        };
        self.shapes.iter().map(at).collect()
    }
}

impl ElementSolver {
    /// Only the kinds of the conditions count, and their `h`: a mode has no data.
    pub async fn modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        count: usize,
        goal: Goal,
    ) -> Outcome<Modes, E> {
        self.find_modes(executor, statement, (count, false), goal).await
    }

    /// The same on the coarsest mesh alone, for a first look.
    pub async fn draft_modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        count: usize,
        goal: Goal,
    ) -> Outcome<Modes, E> {
        self.find_modes(executor, statement, (count, true), goal).await
    }

    async fn find_modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        (count, is_draft): (usize, bool),
        goal: Goal,
    ) -> Outcome<Modes, E> {
        if !(1..=MOST_MODES).contains(&count) {
            let message = format!("{count} modes cannot be found; ask for 1 to {MOST_MODES}");
            return Ok(Err(Error::new(ErrorKind::Input, message)));
        }
        let (goal, zero) = (Goal { floor: goal.floor.max(FLOOR), ..goal }, Formula::constant(0.0));
        let (mut bare, mut has_data) = (statement.clone(), false);
        bare.data = Data::new(zero.clone(), zero.clone());
        for datum in bare.conditions.iter_mut().map(|own| own.law.datum_mut()) {
            has_data |= !std::mem::replace(datum, zero.clone().into()).is_zero();
        }
        let note = or_refuse!(goal.without_green(
            "only its network alone has a spectrum of its own, with u given all round"
        ));
        let (posed, tolerance) = (or_refuse!(self.pose_study(&bare)), self.target(goal).tolerance);
        let mut first =
            or_refuse!(self.first(&posed, first_layout(if is_draft { DRAFT } else { tolerance })))
                .plan
                .clone();
        // Weyl's law spreads the modes evenly by area, whatever small cells the outline needs.
        let cells = NODES_EACH * count as f64 * 2.0 / first.degree.pow(2) as f64;
        let mut refinement = first.mesh.refinement();
        refinement.limit((4.0 * self.domain().area() / cells).sqrt());
        first.mesh = refinement.apply().map_or(first.mesh.clone(), Arc::new);

        let solve = async |plan: &Plan, coarser: Option<&(Modes, Vec<f64>)>| {
            let inverse = or_refuse!(Inverse::new(self.problem(), plan, &posed));
            // A zero has no size of its own to measure its error by.
            let sought = count.max(1 + usize::from(inverse.system.floats));
            let found =
                Spectrum::new(executor, &inverse, sought, (tolerance, budget(executor))).await?;
            let Some(found) = found else { return Ok(Ok(None)) };
            let (by_cell, missed) = (found.by_cell.clone(), found.missed.clone());
            let modes = measured(&inverse, found, coarser, (count, tolerance));
            let error_ratio = coarser
                .map_or(f64::INFINITY, |_| modes.relative_error / tolerance.max(2.0 * ROUNDING));
            let errors = vec![("mesh", modes.relative_error)];
            Ok(Ok(Some(Trial {
                result: (modes, missed),
                error_ratio,
                by_cell,
                errors,
                is_last: is_draft,
            })))
        };
        let Some((mut modes, _)) =
            or_refuse!(refine(executor, &posed, (first, POLICY), solve).await?)
        else {
            let message = format!("the domain is too intricate for {count} modes; ask for fewer");
            return Ok(Err(Error::new(ErrorKind::Domain, message)));
        };
        modes.warnings.extend(posed.warnings.into_iter().chain(note));
        if has_data {
            let message =
                "a mode has no data, so only the kinds of the conditions count, and their h";
            modes.warnings.push(Warning::new(WarningKind::DataIgnored, message));
        }
        if !modes.reached {
            let cause = "no mesh that can be afforded follows the modes more closely";
            modes.warnings.push(tolerance_missed(
                " of the eigenvalues",
                modes.relative_error,
                tolerance,
                cause,
            ));
        }
        Ok(Ok(modes))
    }
}

/// The first `count` modes that were `found` on a mesh, with their errors. The modes on a `coarser`
/// mesh come with the energy that it missed of each.
fn measured(
    inverse: &Inverse,
    mut found: Spectrum,
    coarser: Option<&(Modes, Vec<f64>)>,
    (count, tolerance): (usize, f64),
) -> Modes {
    let form = &inverse.form;
    let of_mesh = |k: usize| match coarser {
        _ if k == 0 && inverse.system.floats => 0.0,
        Some((last, missed)) => {
            let change = (last.eigenvalues[k] - found.eigenvalues[k]).abs();
            (remainder(form, found.missed[k] / missed[k]) * change).max(found.missed[k])
        }
        None => MARGIN * found.missed[k],
    };
    let errors: Vec<_> = (0..count)
        .map(|k| norm([of_mesh(k), found.changes[k], ROUNDING * found.eigenvalues[k]]))
        .collect();
    let relative_error =
        (0..count).map(|k| errors[k] / scale(&found.eigenvalues, k)).fold(0.0, f64::max);
    found.choose_shapes(inverse, &errors);
    let (points, weights) = survey(&form.space);
    let shape_error = |(k, shape): (usize, &Vec<f64>)| {
        let own = form.missed_in_l2(shape).iter().sum::<f64>().sqrt();
        let of_change = coarser.map_or(0.0, |(last, missed)| {
            let [a, b] = [(&form.space, shape), (&last.space, &last.shapes[k])]
                .map(|(space, shape)| space.nearest_values(shape, &points));
            let apart = |sign: f64| norm((0..a.len()).map(|i| (a[i] - sign * b[i]) * weights[i]));
            remainder(form, (found.missed[k] / missed[k]).sqrt()) * apart(1.0).min(apart(-1.0))
        });
        // A mode that still moves has an error of about the root of its eigenvalue's.
        let moving = (found.changes[k] / scale(&found.eigenvalues, k)).sqrt() / MARGIN.powi(2);
        norm([
            own.max(of_change) / form.mass().rms(shape),
            moving,
            errors[k] / scale(&found.eigenvalues, k),
        ])
    };
    Modes {
        engine: Engine::Elements,
        space: form.space.clone(),
        shape_errors: found.shapes.iter().enumerate().map(shape_error).collect(),
        eigenvalues: found.eigenvalues,
        shapes: found.shapes,
        errors,
        relative_error,
        reached: relative_error <= tolerance,
        warnings: Vec::new(),
    }
}
