//! The inputs, read.

use gfnet_formula::{Formula, Scope};
use gfnet_geometry::Place;
use gfnet_problem::Problem;
use gfnet_problem::condition;
use gfnet_scene::conditions;
use gfnet_scene::inputs::{self, Inputs, Slot, Source, Study};
use gfnet_scene::physics::Term;
use gfnet_scene::protocol::Reply;
use gfnet_solve::solver::{Condition, Data, Function, Statement, UNKNOWN};

use crate::channel::{Channel, Stop};

/// A derived formula longer than this is of no use to a reader.
const LONGEST_SHOWN: usize = 1500;

pub struct Parsed {
    pub exact: Option<Formula>,
    /// `u` and `u_t` at the start, where the study has a use for them.
    pub start: [Option<Formula>; 2],
    pub damping: Option<Formula>,
    /// Those inside the domain.
    pub sources: Vec<Source>,
}

impl Parsed {
    /// Where Newton's method starts, if `f` holds `u` and the user has said.
    pub fn guess(&self, statement: &Statement) -> Option<Function<'static>> {
        self.start[0].clone().filter(|_| statement.data.f.has(UNKNOWN)).map(Into::into)
    }
}

/// The formulas, with their free letters still free.
struct Formulas {
    texts: ([String; 5], Vec<String>, Option<Study>, Scope),
    conditions: Vec<condition::Condition>,
    f: Formula,
    g: Formula,
    exact: Option<Formula>,
    start: [Option<Formula>; 2],
}

/// Reads the texts only when they change, and not for each move of a slider.
#[derive(Default)]
pub struct Reader(Option<Formulas>);

impl Reader {
    pub fn read(
        &mut self,
        channel: &Channel,
        problem: &Problem,
        (inputs, scope): (&Inputs, &Scope),
    ) -> Result<(Parsed, Statement<'static>), Stop> {
        let is_same = |Formulas { texts: (texts, conditions, study, names), .. }: &Formulas| {
            (texts, conditions, *study, names)
                == (&inputs.texts, &inputs.conditions, inputs.study, scope)
        };
        let read = match self.0.take().filter(is_same) {
            Some(read) => read,
            None => formulas(channel, problem, inputs, scope)?,
        };
        let Formulas { f, g, exact, start, conditions, .. } = self.0.insert(read);
        let inside = |source: &Source| problem.domain().locate(source.at) == Place::Inside;
        let bind = |own: &Formula, slot| own.bind(&inputs.constants(own.letters(), Some(slot)));
        let damping = inputs.physics.text(Term::D).filter(|_| inputs.study() == Study::Wave);
        let parsed = Parsed {
            damping: damping.map(|text| scope.read(text)).transpose()?.map(|d| inputs.bind(&d)),
            start: start.each_ref().map(|own| own.as_ref().map(|own| bind(own, Slot::Initial))),
            exact: exact.as_ref().map(|exact| inputs.bind(exact)),
            sources: inputs.sources.iter().copied().filter(inside).collect(),
        };
        let bound = |typed: &condition::Condition| {
            Condition::new(&typed.bind(&inputs.constants(typed.letters(), None)), problem)
        };
        let statement = Statement {
            data: Data::new(bind(f, Slot::F), bind(g, Slot::G)),
            conditions: conditions.iter().map(bound).collect::<Result<_, _>>()?,
            sources: parsed.sources.iter().map(|source| (source.at, source.strength)).collect(),
        };
        Ok((parsed, statement))
    }
}

fn formulas(
    channel: &Channel,
    problem: &Problem,
    inputs: &Inputs,
    scope: &Scope,
) -> Result<Formulas, Stop> {
    let read =
        |slot| inputs::read(if inputs.uses(slot, true) { inputs.text(slot) } else { "" }, scope);
    let [f, g, exact] = [Slot::F, Slot::G, Slot::Exact].map(read);
    let (exact, start) = (exact?, [read(Slot::Initial)?, read(Slot::Velocity)?]);
    let f = f?.or_else(|| Some(problem.operator(exact.as_ref()?)));
    let [f, g] = [f, g?.or(exact.clone())].map(|formula| formula.unwrap_or(Formula::constant(0.0)));
    if exact.is_some() {
        let shown = |formula: &Formula| {
            Some(formula.to_string()).filter(|text| text.len() <= LONGEST_SHOWN)
        };
        channel.post(Reply::Derived([&f, &g].map(shown)));
    }
    let conditions =
        inputs.conditions.iter().filter_map(|text| conditions::read(text, scope).transpose());
    let (texts, conditions) = (
        (inputs.texts.clone(), inputs.conditions.clone(), inputs.study, scope.clone()),
        conditions.collect::<Result<_, _>>()?,
    );
    Ok(Formulas { texts, conditions, f, g, exact, start })
}
