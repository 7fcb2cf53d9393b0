//! A problem's data, laid out along the boundary.

use std::sync::Arc;

use gfnet_base::{Error, Warning, WarningKind};
use gfnet_formula::{Formula, Name};
use gfnet_geometry::parts::{Kind, common, united};
use gfnet_geometry::{Station, Stretch};
use gfnet_problem::Problem;
use gfnet_problem::condition::{self, Law, Selector};

use super::Boundary;
use super::idle::{self, MOST_TESTS};
use crate::data::{Data, Function, OnBoundary, Piecewise};

/// Stations this near to each other are one.
const SAME_STATION: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct Condition<'a> {
    pub selector: Selector,
    pub law: Law<Function<'a>>,
    /// Whether it also lets a wave out, by the flux `√a u_t`.
    pub absorbs: bool,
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
    /// Which condition holds, counted from one.
    pub owners: Piecewise<usize>,
    /// Where one condition gives way to another, or its `h` or its data may jump.
    pub junctions: Vec<Station>,
    /// The parts whose flux is wanted.
    pub named: Vec<(String, Vec<Stretch>)>,
    pub sources: Vec<([f64; 2], f64)>,
    /// For an `f` that holds `u`: a first guess, which chooses among several solutions.
    pub guess: Option<Function<'a>>,
    /// Of tests and conditions that hold nowhere.
    pub warnings: Vec<Warning>,
}

impl Condition<'_> {
    pub fn new(typed: &condition::Condition, problem: &Problem) -> Self {
        let law = match typed.law(problem.a()) {
            Law::Value(g) => Law::Value(g.into()),
            Law::Flux { h, q } => Law::Flux { h: h.into(), q: q.into() },
        };
        Self { selector: typed.selector.clone(), law, absorbs: typed.absorbs }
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

    /// Where the comparisons of a function change.
    fn changes(&self, function: &Function) -> Vec<Station> {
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
            .collect()
    }
}

impl<'a> Posed<'a> {
    pub fn new(
        boundary: &Boundary,
        Statement { data, conditions, sources }: &Statement<'a>,
    ) -> Result<Self, Error> {
        let domain = &boundary.domain;
        let usual = boundary.parts.iter().filter(|part| part.kind != Kind::Edge);
        let usual = usual.filter(|part| part.kind != Kind::Group || part.name == "all");
        let mut posed = Self {
            data: data.clone(),
            h: Piecewise::new(domain, None),
            owners: Piecewise::new(domain, 0),
            junctions: Vec::new(),
            named: usual.map(|part| (part.name.clone(), part.stretches.clone())).collect(),
            sources: sources.clone(),
            guess: None,
            warnings: Vec::from_iter(idle::in_source(domain, &data.f)),
        };
        for (index, condition) in conditions.iter().enumerate() {
            for stretch in posed.select(boundary, &condition.selector)? {
                posed.owners.on(stretch).fill(index + 1);
            }
        }
        let g = Law::Value(data.g.clone());
        let mut pieces = Piecewise::new(domain, data.g.clone());
        for (owner, law) in
            [&g].into_iter().chain(conditions.iter().map(|own| &own.law)).enumerate()
        {
            let own = posed.owners.iter().filter(|piece| *piece.1 == owner);
            let own = united(own.map(|piece| piece.0).collect());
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
            let within = |at: &Station| own.iter().any(|[from, to]| from < at && at < to);
            posed.junctions.extend(boundary.changes(datum).into_iter().filter(within));
            if let Law::Flux { h, .. } = law {
                laid_out(h).for_each(|(at, h)| posed.h.on(at).fill(Some(h)));
                posed.junctions.extend(boundary.changes(h).into_iter().filter(within));
                posed.warnings.extend(idle::on_boundary(boundary, name, h, &own));
            }
        }
        let is_plain = |piece: (_, &Function)| *piece.1 == data.g;
        let is_closure = matches!(data.g, Function::Closure(_));
        if !conditions.is_empty() || !is_closure && !pieces.iter().all(is_plain) {
            let name = if conditions.is_empty() { "g" } else { "the boundary data" };
            let pieces = OnBoundary { domain: domain.clone(), pieces, name };
            posed.data.g = Function::Pieces(Arc::new(pieces));
        }
        Ok(posed)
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
        Self { data: Data { f, g }, h, ..self.clone() }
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
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < SAME_STATION);
        cuts
    }

    /// Each stretch, and the index of the condition that holds there, if any does.
    pub fn layout(&self) -> impl Iterator<Item = (Stretch, Option<usize>)> {
        self.owners.iter().map(|(stretch, owner)| (stretch, owner.checked_sub(1)))
    }
}
