//! The inputs, read.

use gfnet_formula::Formula;
use gfnet_geometry::Place;
use gfnet_problem::Problem;
use gfnet_scene::inputs::{self, Inputs, Slot, Source};
use gfnet_scene::protocol::Reply;
use gfnet_solve::solver::Data;

use crate::channel::{Channel, Stop};

/// A derived formula longer than this is of no use to a reader.
const LONGEST_SHOWN: usize = 1500;

pub struct Parsed {
    /// Without the point sources, so that dragging one costs no new solve.
    pub data: Data<'static>,
    pub exact: Option<Formula>,
    /// Those inside the domain.
    pub sources: Vec<Source>,
}

/// The formulas, with their free letters still free.
struct Formulas {
    texts: [String; 3],
    f: Formula,
    g: Formula,
    exact: Option<Formula>,
}

/// Reads the texts only when they change, and not for each move of a slider.
#[derive(Default)]
pub struct Reader(Option<Formulas>);

impl Reader {
    pub fn read(
        &mut self,
        channel: &Channel,
        problem: &Problem,
        inputs: &Inputs,
    ) -> Result<Parsed, Stop> {
        let read = match self.0.take().filter(|read| read.texts == inputs.texts) {
            Some(read) => read,
            None => formulas(channel, problem, inputs)?,
        };
        let Formulas { f, g, exact, .. } = self.0.insert(read);
        let inside = |source: &Source| problem.domain().locate(source.at) == Place::Inside;
        Ok(Parsed {
            data: Data::new(inputs.bind(f), inputs.bind(g)),
            exact: exact.as_ref().map(|exact| inputs.bind(exact)),
            sources: inputs.sources.iter().copied().filter(inside).collect(),
        })
    }
}

fn formulas(channel: &Channel, problem: &Problem, inputs: &Inputs) -> Result<Formulas, Stop> {
    let [f, g, exact] = [Slot::F, Slot::G, Slot::Exact].map(|slot| inputs::read(inputs.text(slot)));
    let exact = exact?;
    let f = f?.or_else(|| Some(Formula::operator(problem.a(), problem.r(), exact.as_ref()?)));
    let [f, g] = [f, g?.or(exact.clone())].map(|formula| formula.unwrap_or(Formula::constant(0.0)));
    if exact.is_some() {
        let shown = |formula: &Formula| {
            Some(formula.to_string()).filter(|text| text.len() <= LONGEST_SHOWN)
        };
        channel.post(Reply::Derived([&f, &g].map(shown)));
    }
    Ok(Formulas { texts: inputs.texts.clone(), f, g, exact })
}
