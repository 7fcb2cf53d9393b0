//! `u` at points by Green's formula, corrected against a coarse field from elements.
//!
//! What is left is the product of the network's error and the field's. The points' rows do not depend
//! on `f` and `g`, so they are kept, and further data costs one product.

use std::sync::Arc;

use gfnet_base::{Error, Warning};
use gfnet_elements::conditions::Posed;
use gfnet_elements::size::{norm, range, rms};
use gfnet_elements::{Care, Samples, Solution};
use gfnet_quadrature::Value;
use gfnet_quadrature::rows::{BATCH, Corrected, Rows, Sampled, Sites};

use super::learned::{GAIN, MOST_UNKNOWNS, Prepared, Solver};
use crate::answer::Errors;
use crate::by_elements::Layout;
use crate::check_points::{CheckPoints, spread_points};
use crate::executor::{Executor, Outcome, or_refuse, spread};
use crate::goal::{Engine, Goal, Sizes, Target, USUAL_TOLERANCE, Wanted};
use crate::judgement::Judgement;
use crate::kept;
use crate::refine::{Plan, Trial, refine};

/// Each node costs every point an evaluation of `G`, so a first mesh with more gets a lower degree.
const MANY_UNKNOWNS: usize = 2000;
/// The rule integrates `G` against what the field misses of the equation. Beside corners its error is
/// alike at both degrees, and so is counted apart, as this fraction of the change in the field alone.
const OF_THE_FIELD: f64 = 2e-3;
/// One point inside a narrow source may hold most of the error, and its change may vanish by chance.
/// So this fraction of a bound on that change counts too, which has no such chance.
const OF_THE_ROUGHNESS: f64 = 0.5;
/// The field errs by less than this many times its change. If Green's formula is further from it, the
/// network is at fault.
const DISAGREEMENT: f64 = 30.0;
/// Single precision leaves about this fraction of each part of `u`, which is a sum of many values of `G`.
const ROUNDING: f64 = 3e-8;
/// `u` has at least this fraction of the size of `g`, though it live in a skin that no point meets.
const SKIN: f64 = 0.03;
/// The rows of so many sets of points and meshes are kept, with no more numbers than the next in all: 160 MB.
const KEPT: usize = 3;
const KEPT_ENTRIES: usize = 40_000_000;
/// A mesh with more unknowns is not kept while another is worked on, since its nodes take much memory.
const LARGE: usize = 10_000;

/// Values at points inside the domain.
#[derive(Default)]
pub(super) struct Found {
    pub values: Vec<Value>,
    pub errors: Errors,
    pub sizes: Sizes,
    pub warnings: Vec<Warning>,
}

impl Found {
    /// From what the rows of `prepared` make of some data. Only the first `count` of `all` were
    /// asked for. `checked` are those at the check points.
    fn new(
        prepared: &Prepared,
        (samples, data): (&Samples, &Sampled),
        (checked, all): (&[Corrected], &[Corrected]),
        count: usize,
    ) -> Self {
        let (level, survey) = (samples.level, prepared.survey.apply(data));
        let known = all
            .iter()
            .chain(&survey)
            .map(|own| own.value.u())
            .chain(samples.boundary.iter().copied());
        let [low, high] = range(known);
        let nearest = (-level).max(low).min(high);
        let size = |own: &[Corrected]| rms(own.iter().map(|own| own.value.u() - nearest));
        let skin = SKIN * rms(samples.boundary.iter().map(|g| g - nearest));
        let sizes = Sizes {
            base: level + nearest,
            values: size(&all[..count]),
            domain: size(&survey).max(skin),
        };
        let parts = rms(all.iter().map(|own| own.value.source.abs() + own.value.boundary.abs()));
        let field = prepared.field.apply(data);
        let changes = [all, &field].map(|own| rms(own.iter().map(|own| own.change)));
        let apart = rms(checked.iter().zip(&field).map(|(a, b)| a.value.u() - b.value.u()));
        let roughness = rms(all.iter().map(|own| own.roughness));
        let errors = Errors {
            mesh: norm([
                // At a re-entrant corner each low degree only halves the error, so all of the change counts.
                changes[0],
                OF_THE_FIELD * changes[1],
                OF_THE_ROUGHNESS * roughness,
                (apart - DISAGREEMENT * changes[1]).max(0.0),
            ]),
            data: samples.unresolved * sizes.values.max(sizes.domain),
            rounding: (ROUNDING * parts).hypot(f64::EPSILON * level),
            ..Errors::default()
        };
        let values = all[..count]
            .iter()
            .map(|own| Value { boundary: own.value.boundary + level, ..own.value });
        Self { values: values.collect(), errors, sizes, warnings: samples.warnings.clone() }
    }
}

impl Prepared {
    fn entries(&self) -> usize {
        self.rows.iter().map(Rows::entries).sum()
    }

    /// Each cell's part of the error: the field's there, times its weight in the values.
    fn errors_by_cell(
        &self,
        solver: &Solver,
        posed: &Posed,
        target: Target,
    ) -> Result<Vec<f64>, Error> {
        let (pair, care) = (self.sites.pair.clone(), Care::Adaptive(target.tolerance));
        let changes = Solution::new(solver.domain(), pair, (posed, care), None)?.changes;
        let weight =
            |cell: usize| self.rows.iter().map(|own| own.squared_sensitivities[cell]).sum::<f64>();
        Ok(changes
            .iter()
            .enumerate()
            .map(|(cell, own)| own * weight(cell).max(0.0).sqrt())
            .collect())
    }

    fn sample(
        &self,
        solver: &Solver,
        posed: &Posed,
        target: Target,
    ) -> Result<(Samples, Sampled), Error> {
        let a = self.sites.pair.fine.form.a[0];
        let samples = Samples::new(
            solver.domain(),
            self.sites.rule(),
            (posed, a),
            Care::Adaptive(target.tolerance),
        )?;
        let data = self.sites.sampled(&samples);
        Ok((samples, data))
    }
}

impl Solver {
    /// For `points` inside the domain, and with no point sources. A `gaussian` model cannot be
    /// corrected, and gets the values of elements to be measured by.
    ///
    /// If `most_work` limits the points times the unknowns, it gives `None` where no such mesh will do.
    pub(super) async fn corrected_values<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        points: &[[f64; 2]],
        (target, most_work): (Target, Option<usize>),
    ) -> Outcome<Option<Found>, E> {
        let posed = &Posed { sources: Vec::new(), warnings: Vec::new(), ..posed.clone() };
        if !self.is_gated() || points.is_empty() {
            return Ok(self.by_elements(executor, posed, points, target).await?.map(Some));
        }
        if posed.data.f.is_zero() && posed.data.g.is_zero() {
            let values = vec![Value::default(); points.len()];
            return Ok(Ok(Some(Found { values, ..Found::default() })));
        }
        let checks = CheckPoints::new(self.domain(), points, &Vec::from_iter(0..points.len()));
        let cuts = posed.cuts(false);
        let suits = |own: &&Arc<Prepared>| {
            own.points == points && cuts.iter().all(|cut| own.plan.mesh.demands.cuts.contains(cut))
        };
        let mut known: Vec<_> = kept(&self.prepared).iter().filter(suits).cloned().collect();
        known.sort_by_key(|own| own.plan.unknowns());
        for prepared in &known {
            let (samples, data) = or_refuse!(prepared.sample(self, posed, target));
            let (found, _) =
                self.apply(executor, prepared, (&samples, &data), &checks, target).await?;
            if found.errors.error_ratio(target, found.sizes) <= 1.0 {
                prepared.plan.report(executor, Engine::Green, found.errors.relative(found.sizes));
                return Ok(Ok(Some(found)));
            }
        }

        drop(known);
        kept(&self.prepared).retain(|own| own.plan.unknowns() <= LARGE);
        let layout = Layout {
            many_unknowns: MANY_UNKNOWNS,
            ..Layout::for_tolerance(GAIN * target.tolerance)
        };
        let first =
            or_refuse!(self.elements.first(posed, layout.around_singular_sources(posed, points)));
        let room = most_work.map_or(MOST_UNKNOWNS, |work| MOST_UNKNOWNS.min(work / points.len()));
        if first.plan.unknowns() > room && most_work.is_some() {
            return Ok(Ok(None));
        }
        let prepare = async |plan: &Plan| -> Outcome<Prepared, E> {
            let pair = or_refuse!(self.elements.pair(posed, &first, plan));
            let known = kept(&self.prepared)
                .iter()
                .map(|own| own.sites.clone())
                .find(|own| Arc::ptr_eq(&own.pair, &pair));
            let sites = known.unwrap_or_else(|| Arc::new(Sites::new(&self.integrator.green, pair)));
            let batches: Vec<_> = checks.points.chunks(BATCH).collect();
            let rows =
                spread(executor, &batches, |points| sites.rows(Some(self.learned()), points))
                    .await?;
            let [field, survey] =
                [batches[0], &spread_points(&plan.mesh)].map(|own| sites.rows(None, own));
            Ok(Ok(Prepared {
                plan: plan.clone(),
                sites,
                points: points.to_vec(),
                rows,
                field,
                survey,
            }))
        };
        // A mesh that falls short keeps only its plan, since its nodes take much memory.
        let solve = async |plan: &Plan| {
            let mut prepared = or_refuse!(prepare(plan).await?);
            let (samples, data) = or_refuse!(prepared.sample(self, posed, target));
            let (found, more) =
                self.apply(executor, &prepared, (&samples, &data), &checks, target).await?;
            prepared.rows.extend(more);
            let (error_ratio, errors) =
                (found.errors.error_ratio(target, found.sizes), found.errors.relative(found.sizes));
            let (by_cell, prepared) = match error_ratio > 1.0 {
                true => {
                    (or_refuse!(prepared.errors_by_cell(self, posed, target)), Err(plan.clone()))
                }
                false => (Vec::new(), Ok(prepared)),
            };
            let judgement = Judgement { error_ratio, by_cell, errors };
            Ok(Ok(Some(Trial { result: (found, prepared), judgement, room })))
        };
        let start = (first.plan.clone(), Engine::Green);
        let (found, prepared) = match or_refuse!(refine(executor, posed, start, solve).await?) {
            Some((found, Ok(prepared))) => (found, prepared),
            Some(_) if most_work.is_some() => return Ok(Ok(None)),
            Some((found, Err(plan))) if found.values.len() < points.len() => {
                // No mesh met the goal at the check points, so the others are yet to be solved.
                let prepared = or_refuse!(prepare(&plan).await?);
                let (samples, data) = or_refuse!(prepared.sample(self, posed, target));
                let anything = Target { tolerance: f64::MAX, ..target };
                let found = self.apply(executor, &prepared, (&samples, &data), &checks, anything);
                return Ok(Ok(Some(found.await?.0)));
            }
            other => return Ok(Ok(other.map(|own| own.0))),
        };
        let (mut all, mut room) = (kept(&self.prepared), KEPT_ENTRIES);
        all.insert(0, Arc::new(prepared));
        all.truncate(KEPT);
        all.retain(|own| room.checked_sub(own.entries()).map(|left| room = left).is_some());
        Ok(Ok(Some(found)))
    }

    /// The values at the check points and, if those meet the target, at the rest. It also gives the
    /// rows that it had to build, if they are few enough to keep.
    async fn apply<E: Executor>(
        &self,
        executor: &E,
        prepared: &Prepared,
        sampled @ (_, data): (&Samples, &Sampled),
        checks: &CheckPoints,
        target: Target,
    ) -> Result<(Found, Vec<Rows>), E::Stop> {
        let (of_checks, of_rest) = prepared.rows.split_at(checks.points.len().div_ceil(BATCH));
        let checked: Vec<_> = of_checks.iter().flat_map(|rows| rows.apply(data)).collect();
        let found = Found::new(prepared, sampled, (&checked, &checked), checks.indices.len());
        if checks.rest.is_empty() || found.errors.error_ratio(target, found.sizes) > 1.0 {
            return Ok((found, Vec::new()));
        }
        let batches: Vec<_> = checks.rest.chunks(BATCH).enumerate().collect();
        let can_be_kept =
            (batches.len() + of_checks.len()) * of_checks[0].entries() <= KEPT_ENTRIES;
        let solve = |&(batch, indices): &(usize, &[usize])| match of_rest.get(batch) {
            Some(rows) => (rows.apply(data), None),
            None => {
                let points: Vec<_> = indices.iter().map(|&index| prepared.points[index]).collect();
                let rows = prepared.sites.rows(Some(self.learned()), &points);
                (rows.apply(data), can_be_kept.then_some(rows))
            }
        };
        let (rest, built): (Vec<_>, Vec<_>) =
            spread(executor, &batches, solve).await?.into_iter().unzip();
        let mut all = vec![Corrected::default(); prepared.points.len()];
        let placed = checks
            .indices
            .iter()
            .zip(checked.iter().copied())
            .chain(checks.rest.iter().zip(rest.into_iter().flatten()));
        placed.for_each(|(&index, own)| all[index] = own);
        Ok((
            Found::new(prepared, sampled, (&checked, &all), all.len()),
            built.into_iter().flatten().collect(),
        ))
    }

    async fn by_elements<E: Executor>(
        &self,
        executor: &E,
        posed: &Posed<'_>,
        points: &[[f64; 2]],
        target: Target,
    ) -> Outcome<Found, E> {
        let goal =
            Goal { tolerance: Some(target.tolerance.max(USUAL_TOLERANCE)), ..Goal::default() };
        let answer = self
            .elements
            .solve(executor, posed, Wanted { points, ..Wanted::default() }, goal)
            .await?;
        Ok(answer.map(|mut answer| {
            answer.warnings.retain(|own| own.kind() == gfnet_base::WarningKind::RoughData);
            let errors = Errors { mesh: answer.error, ..Errors::default() };
            Found {
                values: answer.values.into_iter().flatten().collect(),
                errors,
                sizes: answer.sizes,
                warnings: answer.warnings,
            }
        }))
    }
}
