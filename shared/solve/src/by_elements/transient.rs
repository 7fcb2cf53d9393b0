//! A problem in time, as it is stated and as a mesh needs it.

use std::sync::Arc;

use gfnet_base::{Error, refuse};
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::data::Function;
use gfnet_elements::mesh::Mesh;
use gfnet_formula::Formula;

use super::solver::ElementSolver;
use super::studies::{centres, first_layout};
use crate::study::{Reaction, Schedule, TIME, Transient, UNKNOWN};

/// The times that can be computed with.
const TIMES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// A problem in time. Its data may hold `t`, and for heat its `f` may hold `u`.
#[derive(Clone, Debug, PartialEq)]
pub struct Timed<'a> {
    pub statement: Statement<'a>,
    pub initial: Function<'a>,
    /// That of a wave. Heat has none.
    pub velocity: Option<Function<'a>>,
    pub end: f64,
}

impl ElementSolver {
    pub(super) fn transient<'a>(
        &self,
        timed: &Timed<'a>,
        share: f64,
    ) -> Result<Transient<'a>, Error> {
        let Timed { statement, initial, velocity, end } = timed.clone();
        if !TIMES.contains(&end) {
            refuse!(Input, "the time is {end:e}; give a number above 0, between 1e-100 and 1e100");
        }
        if statement.conditions.iter().any(|own| own.selector.letters().contains(&TIME)) {
            refuse!(
                Condition,
                "where a condition holds cannot change with t; put t in its data instead"
            );
        }
        let mut posed = self.pose_study(&statement)?;
        let mut others: Vec<_> =
            posed.h.iter().filter_map(|h| h.1.as_ref()?.formula().cloned()).collect();
        others.retain(|h| h.has(TIME));
        let f = statement.data.f.formula().filter(|f| f.has(UNKNOWN));
        if velocity.is_some() && f.is_some() {
            refuse!(
                Formula,
                "the f of a wave cannot hold u; put a term -k u into the operator, as r = k"
            );
        } else if velocity.is_some() && !others.is_empty() {
            refuse!(Condition, "in a wave's `flux = h u - q`, only q may hold t; take it out of h");
        }
        let mesh = self.first(&posed, first_layout(1.0))?.plan.mesh.clone();
        let split = f.map(|f| Reaction::split(f, &centres(&mesh), end / 3.0));
        others.extend(f.cloned());
        posed.data.f = split.as_ref().map_or(posed.data.f, |split| split.0.clone().into());
        let schedule = Schedule::new((self.domain(), &mesh), (&posed, &others), end, share)?;
        let (initial, velocity) =
            (initial.bind(TIME, 0.0), velocity.map(|own| own.bind(TIME, 0.0)));
        Ok(Transient {
            posed,
            reaction: split.map(|own| own.1),
            initial,
            velocity,
            schedule: Arc::new(schedule),
        })
    }

    /// What the maximum principle keeps heat within, if it has no source and no inflow.
    pub(super) fn bounds(&self, transient: &Transient, mesh: &Mesh) -> Option<[f64; 2]> {
        let (Posed { data, h, .. }, domain) = (&transient.posed, self.domain());
        if !data.f.is_zero() || transient.reaction.is_some() || transient.velocity.is_some() {
            return None;
        }
        let mut bounded = vec![transient.initial.formula()?.clone()];
        let mut absorbs = self.problem().r().as_constant() != Some(0.0);
        for ([from, to], datum) in data.g.along(domain) {
            let laws = h.iter().filter(|own| own.0[0] < to && from < own.0[1]).map(|own| own.1);
            for law in laws {
                match law {
                    None => bounded.push(datum.formula().filter(|own| !own.has(TIME))?.clone()),
                    Some(h) if datum.is_zero() => absorbs |= !h.is_zero(),
                    Some(_) => return None,
                }
            }
        }
        bounded.extend(absorbs.then(|| Formula::constant(0.0)));
        let cells = &mesh.cells;
        let ranges = bounded.iter().flat_map(|own| {
            cells.iter().map(|cell| own.enclose(domain.hull(&cell.vertices, cell.bulge)))
        });
        Some(
            ranges.fold([f64::MAX, f64::MIN], |[low, high], own| {
                [low.min(own.low), high.max(own.high)]
            }),
        )
    }
}
