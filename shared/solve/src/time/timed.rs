//! A problem in time, as it is stated and as it is posed on a domain.

use gfnet_base::{Error, refuse};
use gfnet_elements::Term;
use gfnet_elements::conditions::{Posed, Statement};
use gfnet_elements::data::{Function, TIME};
use gfnet_elements::mesh::Mesh;
use gfnet_formula::Formula;
use gfnet_problem::condition::Law;
use gfnet_problem::{Medium, Problem};

use crate::by_elements::{ElementSolver, refuse_absorbing};

/// The times that can be computed with.
const TIMES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// `c u_t + L u = f`, or `c u_tt + d u_t + L u = f`. Its data may hold `t`, and its `f` may hold `u`.
#[derive(Clone, Debug, PartialEq)]
pub struct Timed<'a> {
    pub statement: Statement<'a>,
    pub initial: Function<'a>,
    /// That of a wave. Heat has none.
    pub velocity: Option<Function<'a>>,
    pub damping: Function<'a>,
    /// Point sources beside those of the statement, whose strengths may hold `t`.
    pub sources: Vec<([f64; 2], Formula)>,
    /// Amounts of heat that points release at the start.
    pub impulses: Vec<([f64; 2], f64)>,
    pub end: f64,
}

pub(super) struct Transient<'a> {
    pub problem: &'a Problem,
    /// With all its point sources in one list, and no `t` in its initial values.
    pub timed: Timed<'a>,
    /// With `t` free, with no point sources, and with the part of `f` that does not hold `u`.
    pub posed: Posed<'a>,
    pub terms: Vec<Term>,
}

/// The `f` for which `u` solves the heat equation, or the wave equation if there is a `damping`.
pub fn source_in_time(problem: &Problem, u: &Formula, damping: Option<&Formula>) -> Formula {
    let (steady, rate) = (problem.operator(u), u.derivative_by(TIME));
    let stored = |rate: &Formula| match problem.by_media(|medium| medium.c.clone()) {
        c if c.as_constant() == Some(1.0) => steady.plus(rate),
        c => steady.plus(&c.times(rate)),
    };
    match damping {
        None => stored(&rate),
        Some(d) if d.as_constant() == Some(0.0) => stored(&rate.derivative_by(TIME)),
        Some(d) => stored(&rate.derivative_by(TIME)).plus(&d.times(&rate)),
    }
}

impl<'a> Timed<'a> {
    /// With no damping and no further sources.
    pub fn new(
        statement: Statement<'a>,
        (initial, velocity): (Function<'a>, Option<Function<'a>>),
        end: f64,
    ) -> Self {
        let (damping, sources, impulses) = (Formula::constant(0.0).into(), Vec::new(), Vec::new());
        Self { statement, initial, velocity, damping, sources, impulses, end }
    }

    /// Refuses a measured series that starts too late or ends too soon, before any work is done.
    fn check_series(&self) -> Result<(), Error> {
        let Statement { data, conditions, .. } = &self.statement;
        let of_laws = conditions.iter().flat_map(|own| match &own.law {
            Law::Value(u) => [u, u],
            Law::Flux { h, q } => [h, q],
        });
        let named = of_laws
            .map(|own| ("a boundary condition", own))
            .chain([("f", &data.f), ("g", &data.g)]);
        let named = named.filter_map(|(name, own)| Some((name, own.formula()?)));
        for (name, formula) in
            named.chain(self.sources.iter().map(|own| ("a point source", &own.1)))
        {
            for part in formula.parts_in(TIME) {
                [0.0, self.end]
                    .iter()
                    .try_for_each(|&time| part.check_data(name, [time, 0.0], f64::NAN))?;
            }
        }
        Ok(())
    }

    /// Where its point sources and its impulses lie.
    pub(super) fn singular_points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.sources
            .iter()
            .map(|source| source.0)
            .chain(self.impulses.iter().map(|impulse| impulse.0))
    }
}

impl<'a> Transient<'a> {
    pub fn new(solver: &'a ElementSolver, timed: &Timed<'a>) -> Result<Self, Error> {
        let (mut timed, end) = (timed.clone(), timed.end);
        if !TIMES.contains(&end) {
            refuse!(Input, "the time is {end:e}; give a number above 0, between 1e-100 and 1e100");
        } else if timed.statement.conditions.iter().any(|c| c.selector.letters().contains(&TIME)) {
            refuse!(
                Condition,
                "where a condition holds cannot change with t; put t in its data instead"
            );
        } else if timed.sources.iter().any(|source| source.1.varies()) {
            refuse!(Formula, "the strength of a point source may hold t, but not x or y");
        } else if timed.velocity.is_none() {
            refuse_absorbing(&timed.statement)?;
            if !timed.damping.is_zero() {
                refuse!(Input, "only a wave has a damping; for a loss of heat, give r");
            }
        } else if solver.problem().is_nonlinear() {
            refuse!(
                Input,
                "a wave is not supported with an a that holds u, which would steepen it into a shock; give a linear a"
            );
        } else if !timed.impulses.is_empty() {
            refuse!(
                Input,
                "no mesh can carry the wave of an impulse; give a point source whose strength is a short \
                 pulse, such as exp(-(20t - 3)^2)"
            );
        }
        timed.check_series()?;
        let (mut posed, terms);
        posed = solver.pose_study(&timed.statement)?;
        let stated = timed.statement.sources.iter().map(|source| source.0);
        solver.check_sources(&posed, timed.singular_points().chain(stated))?;
        (posed.data.f, terms) = Term::split(&timed.statement.data.f);
        timed.sources.extend(posed.sources.drain(..).map(|(at, q)| (at, Formula::constant(q))));
        if (!terms.is_empty() || posed.a_holds_u) && timed.singular_points().next().is_some() {
            return Err(crate::by_elements::source_beside_u());
        }
        timed.initial = timed.initial.bind(TIME, 0.0);
        timed.velocity = timed.velocity.map(|velocity| velocity.bind(TIME, 0.0));
        Ok(Self { problem: solver.problem(), timed, posed, terms })
    }

    pub fn is_wave(&self) -> bool {
        self.timed.velocity.is_some()
    }

    /// What the maximum principle keeps heat within, if it has no source and no inflow.
    pub fn bounds(&self, mesh: &Mesh) -> Option<[f64; 2]> {
        let (Posed { data, h, .. }, domain) = (&self.posed, self.problem.domain());
        let has_points = self.timed.singular_points().next().is_some();
        if !self.timed.statement.data.f.is_zero() || has_points || self.is_wave() {
            return None;
        }
        let mut bounded = vec![self.timed.initial.formula()?.clone()];
        let mut absorbs =
            self.problem.media().iter().any(|medium| medium.r.as_constant() != Some(0.0));
        let may_grow = |medium: &Medium| medium.r.enclose(domain.bounds()).low < 0.0;
        let has_law = self.posed.outflow.iter().any(|piece| piece.1.is_some());
        if has_law || self.problem.obstacle().is_some() && self.problem.media().iter().any(may_grow)
        {
            return None;
        }
        for ([from, to], datum) in data.g.along(domain) {
            for (_, law) in h.iter().filter(|([start, stop], _)| *start < to && from < *stop) {
                match law {
                    None => bounded.push(datum.formula().filter(|g| !g.has(TIME))?.clone()),
                    Some(h) if datum.is_zero() => absorbs |= !h.is_zero(),
                    Some(_) => return None,
                }
            }
        }
        bounded.extend(absorbs.then(|| Formula::constant(0.0)));
        let ranges = bounded.iter().flat_map(|formula| {
            mesh.cells.iter().map(|cell| formula.enclose(domain.hull(&cell.vertices, cell.bulge)))
        });
        Some(gfnet_elements::size::range(ranges.flat_map(|range| [range.low, range.high])))
    }
}
