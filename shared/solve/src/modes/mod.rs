//! The lowest eigenvalues of `L u = λ c u`, their modes, and their errors.
//!
//! The higher degree of a pair finds them. The energy that a mode loses in its projection on the lower
//! degree is about what its eigenvalue would rise by there, so no second search is needed.

mod lanczos;
mod shapes;
mod slices;

use std::f64::consts::PI;
use std::sync::Arc;

use gfnet_base::{Error, ErrorKind, Warning, WarningKind};
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::dense::{add_times, dot};
use gfnet_elements::reference::tables::HIGHEST_DEGREE;
use gfnet_elements::size::ROUNDING_OF_A_SUM as ROUNDING;
use gfnet_elements::{Pair, Space};

pub(crate) use lanczos::Lanczos;

use crate::answer::tolerance_missed;
use crate::by_elements::{ElementSolver, Layout};
use crate::executor::{Executor, Outcome, or_refuse};
use crate::goal::{Engine, Goal};
use crate::judgement::Judgement;
use crate::refine::{Plan, Trial, refine};

pub const MOST_MODES: usize = 500;
/// The modes of one mesh have at most so many values in all, which take 400 MB.
const MOST_VALUES: usize = 50_000_000;
/// An eigenvalue counts as no smaller than this fraction of its height above the least `r`.
const OF_THE_DEPTH: f64 = 0.01;

pub struct Modes {
    /// What gave the eigenvalues. The shapes are always those of elements.
    pub engine: Engine,
    pub space: Arc<Space>,
    /// In rising order, and the estimated error of each.
    pub eigenvalues: Vec<f64>,
    pub errors: Vec<f64>,
    /// At the nodes, with `∫ c u² = 1`; and the estimated relative l2 error of each.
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
            Vec::from_iter(places.iter().map(|&(cell, q)| self.space.interpolant(shape, cell, q)))
        };
        self.shapes.iter().map(at).collect()
    }

    /// Says so if they miss a `tolerance`, for this `cause`.
    pub(crate) fn hold_to(&mut self, tolerance: f64, cause: &str) {
        if self.reached && self.relative_error > tolerance {
            self.reached = false;
            let what = " of the eigenvalues";
            self.warnings.push(tolerance_missed(what, self.relative_error, tolerance, cause));
        }
    }

    /// The first `count` of those that were `found`, and how their errors are spread over the cells.
    fn measured(
        pair: &Pair,
        posed: &Posed,
        found: Vec<(f64, Vec<f64>)>,
        count: usize,
    ) -> (Self, Vec<f64>) {
        let (form, remainders) = (&pair.fine.form, pair.remainders(posed));
        let (mut eigenvalues, mut shapes): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let (mut errors, mut shape_errors) = (Vec::new(), Vec::new());
        let (mut by_cell, mut relative_error) = (vec![0.0; remainders.len()], 0.0f64);
        for (k, (eigenvalue, shape)) in eigenvalues.iter_mut().zip(&shapes).enumerate() {
            let mut change = shape.clone();
            let projection = pair.raise(&pair.coarse.solve(pair.lower(&form.mass().apply(shape))));
            add_times(&mut change, -(*eigenvalue + pair.shift), &projection);
            let missed = pair.eigenvalue_errors((*eigenvalue, shape), &change, &remainders);
            let mut error = missed.iter().sum::<f64>().hypot(ROUNDING * *eigenvalue);
            if k == 0 && pair.fine.is_singular() {
                (*eigenvalue, error) = (0.0, 0.0);
            } else if k < count {
                // A first eigenvalue that a tiny `h` gives is so small that rounding in its shape shows.
                // A negative `r` may bring an eigenvalue near to zero by chance.
                let least = if form.is_definite() {
                    ROUNDING * pair.shift.abs()
                } else {
                    OF_THE_DEPTH * (*eigenvalue + pair.shift)
                };
                let scale = eigenvalue.abs().max(least);
                relative_error = relative_error.max(error / scale);
                by_cell
                    .iter_mut()
                    .zip(missed)
                    .for_each(|(worst, e)| *worst = (e / scale).max(*worst));
            }
            errors.push(error);
            shape_errors.push(dot(&change, &form.mass().apply(&change)).abs().sqrt());
        }
        for (copies, gap) in shapes::clusters(&eigenvalues, &errors) {
            // A mode mixes with its neighbours by up to its eigenvalue's error over their distance.
            for k in copies.clone() {
                shape_errors[k] =
                    shape_errors[k].hypot((errors[k] / gap).min(1.0)).clamp(ROUNDING, 1.0);
            }
            shapes::choose(form, &mut shapes[copies]);
        }
        [&mut eigenvalues, &mut errors, &mut shape_errors]
            .into_iter()
            .for_each(|list| list.truncate(count));
        shapes.truncate(count);
        let (engine, space, reached, warnings) =
            (Engine::Elements, form.space.clone(), true, vec![]);
        let modes = Self {
            engine,
            space,
            eigenvalues,
            errors,
            shapes,
            shape_errors,
            relative_error,
            reached,
            warnings,
        };
        (modes, by_cell)
    }
}

impl ElementSolver {
    /// A first mesh for `count` modes. Weyl's law gives the wave number of the last, and a cell of degree `p`
    /// and size `h` then errs by about `(kh / 2p)` to the power `2p`.
    fn plan_of_modes(&self, posed: &Posed, count: usize, tolerance: f64) -> Result<Plan, Error> {
        let mut layout = Layout::for_tolerance(tolerance);
        layout.degree = (layout.degree + count.ilog(4) as usize).clamp(5, HIGHEST_DEGREE + 2) - 2;
        (layout.many_unknowns, layout.has_waves) = (usize::MAX, false);
        let Plan { mesh, degree } = self.first(posed, layout)?.plan.clone();
        let wave_number = (4.0 * PI * (count + 4) as f64 / self.domain().area()).sqrt();
        let lower = 2.0 * (degree - 1) as f64;
        let mut refinement = mesh.refinement();
        refinement
            .limit(lower * tolerance.clamp(1e-6, 1e-2).powf(lower.recip()) / wave_number * 1.3);
        Ok(Plan { mesh: refinement.apply().map_or(mesh.clone(), Arc::new), degree })
    }

    /// Only the kinds of the conditions count, and their `h`: a mode has no data.
    pub async fn modes<E: Executor>(
        &self,
        executor: &E,
        statement: &Statement<'_>,
        count: usize,
        goal: Goal,
    ) -> Outcome<Modes, E> {
        if !(1..=MOST_MODES).contains(&count) {
            let message = format!("{count} modes cannot be found; ask for 1 to {MOST_MODES}");
            return Ok(Err(Error::new(ErrorKind::Input, message)));
        }
        if self.problem().physics().has_flow() {
            let message = "modes are not supported with a velocity b, which makes the eigenvalues complex; leave b out";
            return Ok(Err(Error::new(ErrorKind::Input, message)));
        }
        let (bare, has_data) = or_refuse!(self.without_data(statement, "a search for modes"));
        let note = or_refuse!(goal.without_green(
            "only its network alone has a spectrum of its own, with u given all round"
        ));
        let (posed, tolerance) = (or_refuse!(self.pose_study(&bare)), self.target(goal).tolerance);
        let first = or_refuse!(self.plan_of_modes(&posed, count, tolerance));
        let room = MOST_VALUES / count.max(MOST_MODES * 2 / 3);

        let solve = async |plan: &Plan| {
            let pair = or_refuse!(Pair::under_the_spectrum(
                self.problem(),
                (&plan.mesh, plan.degree),
                &posed
            ));
            let found = slices::lowest(executor, &pair, count, tolerance).await?;
            Ok(Ok(found.map(|found| {
                let (result, by_cell) = Modes::measured(&pair, &posed, found, count);
                let error_ratio = result.relative_error / tolerance.max(2.0 * ROUNDING);
                let errors = vec![("mesh", result.relative_error)];
                Trial { result, judgement: Judgement { error_ratio, by_cell, errors }, room }
            })))
        };
        let Some(mut modes) =
            or_refuse!(refine(executor, &posed, (first, Engine::Elements), solve).await?)
        else {
            let message =
                format!("{count} modes lie too close together to be told apart; ask for fewer");
            return Ok(Err(Error::new(ErrorKind::Domain, message)));
        };
        modes.warnings.extend(posed.warnings.into_iter().chain(note));
        if has_data {
            let message =
                "a mode has no data, so only the kinds of the conditions count, and their h";
            modes.warnings.push(Warning::new(WarningKind::DataIgnored, message));
        }
        modes.hold_to(tolerance, "no mesh that can be afforded follows the modes more closely");
        Ok(Ok(modes))
    }
}
