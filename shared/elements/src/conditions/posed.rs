//! A problem's data, laid out along the boundary.

use std::sync::Arc;

use gfnet_base::{Error, Warning, WarningKind};
use gfnet_formula::{Formula, Name};
use gfnet_geometry::parts::{self, common, united};
use gfnet_geometry::{Station, Stretch};
use gfnet_problem::Problem;
use gfnet_problem::condition::{self, Kind, Law, Selector};

use super::idle::{self, MOST_TESTS};
use super::{Boundary, Period};
use crate::data::{Data, Function, OnBoundary, Piecewise, UNKNOWN};
use crate::stretches::{SAME_STATION, holds};

#[derive(Clone, Debug, PartialEq)]
pub struct Condition<'a> {
    pub selector: Selector,
    pub law: Law<Function<'a>>,
    pub kind: Kind,
}

/// All that `u` depends on. A later condition overrides an earlier one, and `g` holds where none
/// does.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement<'a> {
    pub data: Data<'a>,
    pub conditions: Vec<Condition<'a>>,
    /// The place and the strength of each point source.
    pub sources: Vec<([f64; 2], f64)>,
}

/// A [`Statement`] on one domain.
#[derive(Clone)]
pub struct Posed<'a> {
    /// In the place of `g` it has `q` wherever the flux is given.
    pub data: Data<'a>,
    /// `None` where `u` is given.
    pub h: Piecewise<Option<Function<'a>>>,
    /// The flux that leaves, where that is not linear in `u`. `h` and `q` are zero there.
    pub outflow: Piecewise<Option<Formula>>,
    pub periods: Vec<Period>,
    pub axis: Vec<Stretch>,
    pub a_holds_u: bool,
    /// Which condition holds, counted from one. The axis comes after the last.
    pub owners: Piecewise<usize>,
    /// Where one condition gives way to another, or its `h` or its data may jump.
    pub junctions: Vec<Station>,
    /// The parts whose flux is wanted.
    pub named: Vec<(String, Vec<Stretch>)>,
    pub sources: Vec<([f64; 2], f64)>,
    /// For a nonlinear problem: a first guess, which chooses among several solutions.
    pub guess: Option<Function<'a>>,
    /// Whether sources need not balance where `u` floats. An even sink then takes what is left over, as it
    /// does in Neumann's function.
    pub has_a_sink: bool,
    /// Of tests and conditions that hold nowhere.
    pub warnings: Vec<Warning>,
}

impl Condition<'_> {
    pub fn new(typed: &condition::Condition, problem: &Problem) -> Result<Self, Error> {
        let (law, kind) = typed.on(problem)?;
        let law = match law {
            Law::Value(g) => Law::Value(g.into()),
            Law::Flux { h, q } => Law::Flux { h: h.into(), q: q.into() },
        };
        Ok(Self { selector: typed.selector.clone(), law, kind })
    }
}

impl Statement<'_> {
    /// These point sources and no other load, with `u` zero all round.
    pub fn of_sources(sources: Vec<([f64; 2], f64)>) -> Self {
        Self { sources, ..Data::zero().into() }
    }
}

impl<'a> From<Data<'a>> for Statement<'a> {
    fn from(data: Data<'a>) -> Self {
        Self { data, conditions: Vec::new(), sources: Vec::new() }
    }
}

impl Boundary {
    fn settled_function<'a>(&self, function: &Function<'a>) -> Vec<(Stretch, Function<'a>)> {
        let Function::Formula(formula) = function else {
            return vec![(self.whole(), function.clone())];
        };
        self.settled(formula).into_iter().map(|(stretch, own)| (stretch, own.into())).collect()
    }

    /// Where the comparisons of a function change, strictly `within` some stretches.
    fn changes(&self, function: &Function, within: &[Stretch]) -> Vec<Station> {
        let tests = function.formula().map_or(Vec::new(), Formula::comparisons);
        let Some(Ok(positive)) = (!tests.is_empty()).then(|| Formula::parse("D > 0")) else {
            return Vec::new();
        };
        tests
            .into_iter()
            .take(MOST_TESTS)
            .filter(|(d, _)| d.letters().is_empty())
            .flat_map(|(d, _)| self.holding(&positive.substitute(&[('D'.into(), &d)])))
            .flatten()
            .filter(|at| within.iter().any(|[from, to]| from < at && at < to))
            .collect()
    }
}

impl<'a> Posed<'a> {
    pub fn new(
        boundary: &Boundary,
        Statement { data, conditions, sources }: &Statement<'a>,
    ) -> Result<Self, Error> {
        let domain = &boundary.domain;
        let usual = boundary.parts.iter().filter(|part| part.kind != parts::Kind::Edge);
        let usual = usual.filter(|part| part.kind != parts::Kind::Group || part.name == "all");
        let mut posed = Self {
            data: data.clone(),
            h: Piecewise::new(domain, None),
            outflow: Piecewise::new(domain, None),
            periods: Vec::new(),
            axis: boundary.axis.clone(),
            a_holds_u: boundary.is_nonlinear,
            owners: Piecewise::new(domain, 0),
            junctions: Vec::new(),
            named: usual.map(|part| (part.name.clone(), part.stretches.clone())).collect(),
            sources: sources.clone(),
            guess: None,
            has_a_sink: false,
            warnings: Vec::from_iter(idle::in_source(domain, &data.f)),
        };
        for (index, condition) in conditions.iter().enumerate() {
            let selected = posed.select(boundary, &condition.selector)?;
            selected.iter().for_each(|&stretch| posed.owners.on(stretch).fill(index + 1));
            let is_insulating =
                matches!(&condition.law, Law::Flux { h, q } if h.is_zero() && q.is_zero());
            let says_more = !is_insulating || condition.kind != Kind::Linear;
            if says_more && !selected.is_empty() && common(&selected, &boundary.axis) == selected {
                let names = condition.selector.names.join(", ");
                let message = format!(
                    "{names} lies on the axis, which is no boundary, so its condition has no effect"
                );
                posed.warnings.push(Warning::new(WarningKind::HoldsNowhere, message));
            }
        }
        boundary
            .axis
            .iter()
            .for_each(|&stretch| posed.owners.on(stretch).fill(conditions.len() + 1));
        for (index, condition) in conditions.iter().enumerate() {
            posed.add_kind(boundary, condition, index + 1)?;
        }
        let zero = || Function::from(Formula::constant(0.0));
        let (g, on_the_axis) = (Law::Value(data.g.clone()), Law::Flux { h: zero(), q: zero() });
        let mut pieces = Piecewise::new(domain, data.g.clone());
        for (owner, law) in [&g]
            .into_iter()
            .chain(conditions.iter().map(|own| &own.law))
            .chain([&on_the_axis])
            .enumerate()
        {
            let own = posed.stretches_of(owner);
            let laid_out = |function: &Function<'a>| {
                let settled = boundary.settled_function(function).into_iter();
                settled.flat_map(|(at, own_function)| {
                    common(&[at], &own).into_iter().map(move |at| (at, own_function.clone()))
                })
            };
            let (Law::Value(datum) | Law::Flux { q: datum, .. }) = law;
            laid_out(datum).for_each(|(at, datum)| pieces.on(at).fill(datum));
            posed.junctions.extend(own.as_flattened());
            let name = if owner == 0 { "g" } else { "a boundary condition" };
            posed.warnings.extend(idle::on_boundary(boundary, name, datum, &own));
            posed.junctions.extend(boundary.changes(datum, &own));
            if let Law::Flux { h, .. } = law {
                laid_out(h).for_each(|(at, h)| posed.h.on(at).fill(Some(h)));
                posed.junctions.extend(boundary.changes(h, &own));
                posed.warnings.extend(idle::on_boundary(boundary, name, h, &own));
            }
        }
        let is_plain = |piece: (_, &Function)| *piece.1 == data.g;
        let is_closure = matches!(data.g, Function::Closure(_));
        if !conditions.is_empty()
            || !boundary.axis.is_empty()
            || !is_closure && !pieces.iter().all(is_plain)
        {
            let name = if conditions.is_empty() { "g" } else { "the boundary data" };
            let pieces = OnBoundary { domain: domain.clone(), pieces, name };
            posed.data.g = Function::Pieces(Arc::new(pieces));
        }
        Ok(posed)
    }

    fn stretches_of(&self, owner: usize) -> Vec<Stretch> {
        united(self.owners.iter().filter(|piece| *piece.1 == owner).map(|piece| piece.0).collect())
    }

    /// Adds what a condition says beside its law, where it is the `owner`.
    fn add_kind(
        &mut self,
        boundary: &Boundary,
        condition: &Condition,
        owner: usize,
    ) -> Result<(), Error> {
        let (stretches, names) = (self.stretches_of(owner), &condition.selector.names);
        match &condition.kind {
            Kind::Nonlinear(flux) => {
                for (stretch, flux) in boundary.settled(flux) {
                    common(&[stretch], &stretches)
                        .into_iter()
                        .for_each(|at| self.outflow.on(at).fill(Some(flux.clone())));
                }
                self.junctions.extend(boundary.changes(&flux.clone().into(), &stretches));
            }
            Kind::Periodic if !stretches.is_empty() => {
                let side = |k: usize| {
                    Ok::<_, Error>(common(&boundary.parts.find(&names[k])?.stretches, &stretches))
                };
                self.periods.push(Period::new(&boundary.domain, [side(0)?, side(1)?], names)?);
            }
            _ => {}
        }
        Ok(())
    }

    pub fn is_on_the_axis(&self, station: Station) -> bool {
        holds(&self.axis, station)
    }

    /// Whether `a` or a flux holds `u`.
    pub fn has_nonlinear_laws(&self) -> bool {
        self.a_holds_u || self.outflow.iter().any(|piece| piece.1.is_some())
    }

    /// The same, or `f` does.
    pub fn is_nonlinear(&self) -> bool {
        self.has_nonlinear_laws() || self.data.f.has(UNKNOWN)
    }

    /// Where a condition holds. Its names join those whose flux is wanted.
    fn select(&mut self, boundary: &Boundary, selector: &Selector) -> Result<Vec<Stretch>, Error> {
        let holding = selector.within.as_ref().map(|(test, typed)| (boundary.holding(test), typed));
        let mut selected = Vec::new();
        for name in &selector.names {
            let mut named = vec![(name.clone(), boundary.parts.find(name)?.stretches.clone())];
            if let Some((holding, typed)) = &holding {
                named.push((format!("{name} where {typed}"), common(&named[0].1, holding)));
            }
            selected.extend(&named[named.len() - 1].1);
            named.retain(|new| self.named.iter().all(|known| known.0 != new.0));
            self.named.extend(named);
        }
        if let Some((test, _)) = selector.within.as_ref().filter(|_| selected.is_empty()) {
            self.warnings.push(Warning::new(WarningKind::HoldsNowhere, format!(
                "`{test}` holds nowhere on {}, so that condition has no effect; check its numbers",
                selector.names.join(", ")
            )));
        }
        Ok(united(selected))
    }

    /// With a number in the place of a letter.
    pub fn bind(&self, letter: Name, value: f64) -> Self {
        let [f, g] = [&self.data.f, &self.data.g].map(|own| own.bind(letter, value));
        let h = self.h.map(|h| h.as_ref().map(|h| h.bind(letter, value)));
        let outflow =
            self.outflow.map(|flux| flux.as_ref().map(|flux| flux.bind(&[(letter, value)])));
        Self { data: Data { f, g }, h, outflow, ..self.clone() }
    }

    /// The data, if `u` is given all round.
    pub fn given(&self) -> Option<&Data<'a>> {
        self.h.iter().all(|piece| piece.1.is_none()).then_some(&self.data)
    }

    /// The stations at which a mesh needs a vertex, in order. If fluxes are wanted, they include
    /// the ends of the named parts.
    pub fn cuts(&self, with_names: bool) -> Vec<Station> {
        let named = self.named.iter().filter(|_| with_names).flat_map(|own| own.1.as_flattened());
        let mut cuts: Vec<_> = self.junctions.iter().chain(named).copied().collect();
        gfnet_base::sort_by(&mut cuts, f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < SAME_STATION);
        cuts
    }

    /// Each stretch, and the index of the condition that holds there, if any does.
    pub fn layout(&self) -> impl Iterator<Item = (Stretch, Option<usize>)> {
        self.owners.iter().map(|(stretch, owner)| (stretch, owner.checked_sub(1)))
    }
}
