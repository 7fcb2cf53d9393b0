//! `u` over the whole domain by elements: a draft at once, and a finished picture.

use std::sync::Arc;

use gfnet_base::{Error, Warning, WarningKind};
use gfnet_elements::conditions::Posed;
use gfnet_elements::dense::add_times;
use gfnet_elements::size::range;
use gfnet_elements::{Care, Form, Level, Samples, Solution, System};
use gfnet_quadrature::kernel::Field;

use super::solver::{ElementSolver, Layout};
use super::steady::{errors_of, source_part};
use crate::executor::{Executor, Outcome};
use crate::goal::{Engine, Sizes, Target, USUAL_TOLERANCE};
use crate::judgement::Judgement;

/// A finished picture is within this of `u` in relative l2, or else says so. Elements aim at the usual
/// tolerance, so that their picture can also judge that of the learned `G`.
pub(crate) const PROMISE: f64 = 1e-3;
/// The cells around a point source shrink to this size in the frame: in a draft, and in a finished picture.
const AROUND_A_SOURCE: [f64; 2] = [0.02, 2e-3];
/// The degree of a draft, and the fraction of the energy that a singular point may leave out of it.
const DRAFT_DEGREE: usize = 3;
const DRAFT_LEFT_OUT: f64 = 3e-3;

#[derive(Clone)]
pub struct Picture {
    pub field: Arc<Field>,
    pub engine: Engine,
    /// Its estimated relative l2 error.
    pub error: f64,
    /// Of the data, and if it may not keep the promise.
    pub warnings: Vec<Warning>,
}

pub(crate) fn inaccurate(message: String) -> Warning {
    Warning::new(WarningKind::InaccurateField, message)
}

fn field(system: &System, level: &Level, samples: &Samples, source: Vec<f64>) -> Field {
    let mut boundary = level.whole();
    // With no boundary data the two would differ by rounding, and that would be drawn.
    let has_no_data = level.constant == 0.0 && samples.boundary.iter().all(|&own| own == 0.0);
    match has_no_data && system.exchanges.iter().all(Option::is_none) {
        true => boundary.fill(0.0),
        false => add_times(&mut boundary, -1.0, &source),
    }
    let given = range(samples.boundary.iter().map(|g| g + samples.level));
    Field { space: system.form.space.clone(), parts: [source, boundary], given, is_resolved: true }
}

impl ElementSolver {
    /// A field on a coarse mesh, quick enough to follow a gesture. Its error is not known.
    pub fn draft(&self, posed: &Posed) -> Result<Field, Error> {
        self.draft_of_degree(posed, DRAFT_DEGREE)
    }

    pub(crate) fn draft_of_degree(&self, posed: &Posed, degree: usize) -> Result<Field, Error> {
        let foci = posed.sources.iter().map(|own| (own.0, AROUND_A_SOURCE[0])).collect();
        let layout = Layout { degree, foci, ..Layout::for_tolerance(DRAFT_LEFT_OUT) };
        let first = self.first(posed, layout)?;
        let factor = || {
            let form =
                Arc::new(Form::new(self.problem(), first.plan.mesh.clone(), first.plan.degree)?);
            let system = |posed| System::new(self.domain(), form.clone(), posed).map(Arc::new);
            let held = system(None)?;
            Ok([if posed.given().is_some() { held.clone() } else { system(Some(posed))? }, held])
        };
        let [system, held] = first.systems.get_or_init(factor).clone()?;
        let parted = |level: Level, samples: Samples| {
            let source =
                if self.splits(&system) { source_part(&held, &level.loads) } else { level.whole() };
            field(&system, &level, &samples, source)
        };
        if posed.is_nonlinear() {
            let start = posed.guess.as_ref().map(|guess| guess.values(system.form.space.nodes()));
            let (level, samples, _) =
                Level::nonlinear(self.domain(), &system, (posed, Care::Glance), start)?;
            return Ok(parted(level, samples));
        }
        let samples = Samples::new(
            self.domain(),
            &system.form.rule,
            (posed, system.form.a[0]),
            Care::Glance,
        )?;
        let level = Level::new(&system, &samples, posed, Care::Glance)?.0;
        Ok(parted(level, samples))
    }

    pub async fn picture<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
    ) -> Outcome<Picture, E> {
        let foci = posed.sources.iter().map(|own| (own.0, AROUND_A_SOURCE[1])).collect();
        let target = Target { tolerance: USUAL_TOLERANCE, is_explicit: true };
        let layout = Layout { foci, ..Layout::for_tolerance(target.tolerance) };
        let judge = |solution: Solution, judgement: &mut Judgement| {
            let (estimate, (base, variation)) = (solution.error_anywhere(), solution.variation());
            let (errors, sizes) = (errors_of(&solution, &estimate), Sizes::even(base, variation));
            judgement.count((errors, sizes), target, &estimate.by_cell);
            Ok((errors.total() / sizes.scale(0.0).max(f64::MIN_POSITIVE), solution))
        };
        let found = self
            .refine_steady(
                executor,
                posed,
                (Engine::Elements, layout, Care::Adaptive(target.tolerance)),
                judge,
            )
            .await?;
        Ok(found.and_then(|(error, solution)| {
            let mut warnings = solution.samples.warnings.clone();
            warnings.extend((error.is_nan() || error > PROMISE).then(|| {
                inaccurate(format!(
                    "u is too fine for the picture, which is off by about {error:.0e}; values at \
                     points have an estimate of their own"
                ))
            }));
            let source = self.source_part_of(&solution, posed)?;
            let field =
                Arc::new(field(&solution.pair.fine, &solution.fine, &solution.samples, source));
            Ok(Picture { field, engine: Engine::Elements, error, warnings })
        }))
    }
}
