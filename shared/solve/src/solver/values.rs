//! `u` at points, with its estimated error.
//!
//! Green's formula with the network's `G` is corrected once, by the residual against a field of
//! `u`: defect correction (Stetter, 1978). What is left is the product of the network's error and
//! the field's.

use gfnet_geometry::Place;

use super::answer::{Errors, ROUNDING, Sizes};
use super::case::Iterate;
use super::flattening::{StandIn, left_by_polygons};
use super::integrator::USUAL;
use super::levels::Level;
use super::size::rms;
use super::stencil::Sums;
use super::{Answer, Case, Goal, Solver, Value};
use crate::executor::{Executor, spread, spread_clusters};
use crate::field::{Defect, Kernel, clusters};
use crate::quadrature::{Grid, Load, boundary_values};

/// Among many points, a cell may leave out this share of the error that the check points have
/// shown.
const LEFT_OUT: f64 = 0.01;

/// A finer rule that moves this many points by under this share of the correction's error is not
/// tried on the others.
const GLANCE: usize = 6;
const NEGLIGIBLE: f64 = 0.01;
/// Errors gather in layers and corners, which a sample of many points tends to miss.
const UNCHECKED: f64 = 1.5;
/// `u` has at least this share of the size of `g`, though it live in a skin that no point meets.
const SKIN: f64 = 0.03;
/// Sweeps need not go below this share of the error that rough data leaves in any case.
const OF_THE_DATA: f64 = 0.3;
/// A finer rule is taken up only if quadrature has this share of the error.
const WORTH_A_RULE: f64 = 0.5;
/// The error of a trace is measured at no more points.
const TRACE_POINTS: usize = 200;

/// How points are corrected: by which field, and with how much of `u` left out on any cell.
pub(super) type Correction<'a> = (&'a Kernel, &'a Iterate, f64);

impl Solver {
    /// `u` at each point: `g` on the boundary, and `None` outside.
    pub async fn values<E: Executor>(
        &self,
        executor: &E,
        case: &Case<'_>,
        points: &[[f64; 2]],
        goal: Goal,
    ) -> Result<Answer, E::Stop> {
        let stand_ins: Vec<_> = points.iter().map(|&at| StandIn::new(self.domain(), at)).collect();
        let moved =
            points.iter().zip(&stand_ins).map(|(&at, by)| by.as_ref().map_or(at, |by| by.point));
        let mut answer =
            self.values_within(executor, case, &moved.collect::<Vec<_>>(), goal).await?;
        for (value, stand_in) in answer.values.iter_mut().zip(&stand_ins) {
            if let (Some(value), Some(stand_in)) = (value, stand_in) {
                *value = stand_in.value(self.domain(), &case.load.data.g, *value);
            }
        }
        Ok(answer)
    }

    /// The same, for points that are not between a curve and its polygon.
    async fn values_within<E: Executor>(
        &self,
        executor: &E,
        case: &Case<'_>,
        points: &[[f64; 2]],
        goal: Goal,
    ) -> Result<Answer, E::Stop> {
        let places: Vec<_> = points.iter().map(|&point| self.domain().locate(point)).collect();
        let on_boundary =
            |(&point, &place)| (place == Place::Boundary).then(|| self.on_boundary(case, point));
        let mut values: Vec<_> = points.iter().zip(&places).map(on_boundary).collect();
        let checks = self.check_points(points, &places);
        let solved: Vec<_> =
            (0..points.len()).filter(|&k| !self.is_given(case, points[k])).collect();
        let (trace, flattening) =
            self.trace_errors(case, &Vec::from_iter(solved.iter().map(|&k| points[k])));
        let size =
            |values: &[Option<Value>]| rms(solved.iter().flat_map(|&k| values[k]).map(|v| v.u()));
        let perimeter: f64 = self.domain().curves().map(|curve| curve.length()).sum();
        if checks.points.is_empty() {
            let sizes =
                Sizes { values: size(&values), domain: case.load.boundary.mass / perimeter };
            let errors = Errors { trace, flattening, ..Errors::default() };
            return Ok(self.verdict(goal, values, (errors, sizes), case.load.warnings()));
        }

        let mut rule = (&self.integrator.grid, &case.load);
        let mut sums = self.sums_at(executor, rule, &checks.points).await?;
        let plain: Vec<_> = sums.iter().map(|sums| sums.best(None).u()).collect();
        let spread_points = async || {
            let sums = self.sums_at(executor, rule, &self.spread_points()).await?;
            Ok(rms(sums.iter().map(|sums| sums.value.u())))
        };
        let at_level = async |kernel: &Kernel| {
            let Some(iterate) = self.iterate(case, kernel) else { return Ok(None) };
            let defect = |point: &[f64; 2]| {
                self.defects((kernel, &iterate, 0.0), std::slice::from_ref(point))[0]
            };
            let found = spread(executor, &checks.points, defect).await?;
            let values = sums.iter().zip(&found).map(|(sums, d)| sums.best(Some(d)).u()).collect();
            let size =
                iterate.size.max(if kernel.is_whole() { 0.0 } else { spread_points().await? });
            Ok(Some(Level { values, iterate, size, found }))
        };
        let needed = [points, &checks.points].concat();
        let least = ROUNDING.max(OF_THE_DATA * case.load.uncertainty);
        let converged = match self.is_correctable() {
            true => {
                self.refine_degree(executor, (goal, least), (&plain, &needed), at_level).await?
            }
            false => None,
        };
        let domain = match &converged {
            Some(converged) => converged.level.size,
            None => spread_points().await?,
        };
        let domain = domain.max(SKIN * case.load.boundary.mass / perimeter);
        let best = |sums: &[Sums]| -> Vec<Value> {
            let defect = |k: usize| converged.as_ref().map(|converged| &converged.level.found[k]);
            sums.iter().enumerate().map(|(k, sums)| sums.best(defect(k))).collect()
        };
        let apart = |a: &[Value], b: &[Value]| rms(a.iter().zip(b).map(|(a, b)| a.u() - b.u()));

        let mut found = best(&sums);
        let sizes = Sizes { values: rms(found.iter().map(Value::u)), domain };
        let of_solution = case.load.data.f.frozen().map_or(0.0, |own| own.uncertainty);
        let mut errors = Errors {
            sweeps: match &converged {
                Some(converged) => {
                    converged.error.hypot(refused(&sums, &converged.level.found) * domain)
                }
                None if self.is_exact() => 0.0,
                None => self.model.network_error() * sizes.values.max(domain),
            },
            quadrature: 0.0,
            data: (case.load.uncertainty - of_solution) * sizes.values.max(domain),
            flattening: flattening.hypot(left_by_polygons(
                self.domain(),
                &Vec::from_iter(sums.iter().map(|sums| sums.depth).zip(found.iter().copied())),
            )),
            trace,
            mesh: of_solution * sizes.values.max(domain),
            rounding: ROUNDING * rms(found.iter().map(|u| u.source.abs() + u.boundary.abs())),
        };
        errors.sweeps *=
            if checks.rest.is_empty() || converged.is_none() { 1.0 } else { UNCHECKED };
        // Each rule is measured by the next, and gives way to it if that helps.
        for finer in (USUAL + 1..).map_while(|finer| self.rule(case, finer)) {
            let (first, others) = checks.points.split_at(GLANCE.min(checks.points.len()));
            let mut finer_sums = self.sums_at(executor, finer, first).await?;
            errors.quadrature = apart(&best(&finer_sums), &found);
            if errors.quadrature < NEGLIGIBLE * errors.sweeps {
                break;
            }
            finer_sums.extend(self.sums_at(executor, finer, others).await?);
            errors.quadrature = apart(&best(&finer_sums), &found);
            let met = errors.total() <= self.allowed(goal, sizes, errors.total());
            if met || goal.uncorrected || errors.quadrature < WORTH_A_RULE * errors.total() {
                break;
            }
            (rule, found, sums) = (finer, best(&finer_sums), finer_sums);
        }
        if goal.uncorrected {
            let plain: Vec<_> = sums.iter().map(|sums| sums.best(None)).collect();
            errors.sweeps = errors.sweeps.hypot(apart(&plain, &found));
            found = plain;
        }

        let left_out = LEFT_OUT * errors.total() / domain.max(f64::MIN_POSITIVE);
        let correction = converged.as_ref().filter(|_| !goal.uncorrected);
        let correction = correction.map(|top| (&*top.kernel, &*top.level.iterate, left_out));
        let rest: Vec<_> = checks.rest.iter().map(|&index| points[index]).collect();
        let rest = self.inner_values(executor, rule, correction, &rest, &|_, _| ()).await?;
        let inside = checks.indices.iter().zip(found).chain(checks.rest.iter().zip(rest));
        inside.for_each(|(&index, value)| values[index] = Some(value));
        let sizes = Sizes { values: size(&values), domain };
        Ok(self.verdict(goal, values, (errors, sizes), case.load.warnings()))
    }

    /// Whether `u` at a point is no more than was said of it: on the boundary, or none outside.
    pub fn is_given(&self, case: &Case, point: [f64; 2]) -> bool {
        match self.domain().locate(point) {
            Place::Boundary => !case.load.data.g.is_found(self.domain().frame().inward(point)),
            place => place == Place::Outside,
        }
    }

    /// The root mean square errors at some points that come of boundary values that were solved
    /// for: on their mesh, and on a polygon in the place of a curve.
    fn trace_errors(&self, case: &Case, points: &[[f64; 2]]) -> (f64, f64) {
        let Some(doubt) = case.load.data.g.pieces().and_then(|g| g.doubt.as_ref()) else {
            return (0.0, 0.0);
        };
        let sample = points.iter().step_by(points.len().div_ceil(TRACE_POINTS).max(1));
        let doubts: Vec<_> = sample.map(|&point| doubt(point)).collect();
        [0, 1].map(|part| rms(doubts.iter().map(|doubt| doubt[part]))).into()
    }

    fn on_boundary(&self, case: &Case, point: [f64; 2]) -> Value {
        let (domain, g) = (self.domain(), &case.load.data.g);
        let projected =
            || boundary_values(domain, g, &[domain.project(domain.frame().inward(point))]);
        let typed = Some(g.value(point)).filter(|g| !g.is_nan());
        Value { source: 0.0, boundary: typed.unwrap_or_else(|| projected()[0]) }
    }

    /// `u` at points inside the domain. `keep` hears of each as soon as it is known.
    pub(super) async fn inner_values<E: Executor>(
        &self,
        executor: &E,
        rule: (&Grid, &Load<'_>),
        correction: Option<Correction<'_>>,
        points: &[[f64; 2]],
        keep: &(dyn Fn([f64; 2], Value) + Sync),
    ) -> Result<Vec<Value>, E::Stop> {
        let solve = |points: &[[f64; 2]]| {
            let defects = correction.map(|by| self.defects(by, points)).unwrap_or_default();
            let sums = points.iter().map(|&point| self.sums(rule, point)).collect::<Vec<_>>();
            let best = |(k, sums): (usize, &Sums)| sums.best(defects.get(k));
            let values: Vec<_> = sums.iter().enumerate().map(best).collect();
            points.iter().zip(&values).for_each(|(&point, &value)| keep(point, value));
            values
        };
        spread_clusters(executor, points, &clusters(points, self.domain()), solve).await
    }

    fn defects(&self, (kernel, iterate, left_out): Correction, points: &[[f64; 2]]) -> Vec<Defect> {
        kernel.defects(&self.integrator.green, &self.model, (points, left_out), &iterate.parts)
    }

    async fn sums_at<E: Executor>(
        &self,
        executor: &E,
        rule: (&Grid, &Load<'_>),
        points: &[[f64; 2]],
    ) -> Result<Vec<Sums>, E::Stop> {
        spread(executor, points, |&point| self.sums(rule, point)).await
    }

    /// Green's formula with the network's `G`.
    fn sums(&self, rule: (&Grid, &Load<'_>), point: [f64; 2]) -> Sums {
        let green = &self.integrator.green;
        let stencil = self.integrator.stencil(rule, self.domain().frame().inward(point));
        stencil.sums(
            green,
            &stencil.requests().map(|request| green.evaluate(self.block(point), request)),
        )
    }
}

/// The share of `u` that is uncertain, for the points where `G` is so wrong that it cannot be
/// corrected. A total of zero is no such case: that is a tip so sharp that `u` is `g`.
fn refused(sums: &[Sums], defects: &[Defect]) -> f64 {
    let hopeless =
        |(sums, defect): (&Sums, _)| sums.total != 0.0 && sums.corrected(defect).is_none();
    rms(sums.iter().zip(defects).map(hopeless).map(f64::from))
}
