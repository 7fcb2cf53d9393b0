//! `gfnet green`.

use gfnet_base::{brief, place};
use gfnet_geometry::Place;
use gfnet_solve::solver::{Engine, Part, Posed, Statement, Wanted};

use super::answer::{Answer, Values};
use super::engines::Engines;
use super::picture::Figure;
use super::query::{Field, Query, QueryArgs, Timing};
use crate::arguments;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  gfnet green disc-poisson --source 0,0 --at 0.5,0
  gfnet green lshape-poisson --source -0.3,-0.3 --out green.png";
/// The pole would take the whole colour map, so one in this many values, the highest, is cut off.
const CUT_OFF: usize = 1000;

/// Evaluate the Green's function: the solution for a unit point source and g = 0
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct GreenArgs {
    /// Where the source is
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::point)]
    source: [f64; 2],
    #[command(flatten)]
    query: QueryArgs,
}

pub fn green(args: GreenArgs) -> Result<(), Failure> {
    let query = Query::new(args.query, Timing::Steady)?
        .trained_if(|elements, _| Ok(elements.domain().locate(args.source) != Place::Outside))?;
    let (source, at) = (args.source, place(args.source));
    let place_of_source = query.domain().locate(source);
    if place_of_source == Place::Outside {
        let [x, y] = query.domain().inner_point().map(brief);
        let advice = format!("choose a point inside, such as {x},{y}");
        return Err(Failure::Input(format!("the source {at} is outside the domain; {advice}")));
    }
    let statement = Statement::of_sources(vec![(source, 1.0)]);
    let green = Green { query: &query, posed: query.engines.elements().pose(&statement)?, source };
    let mut answer = query.answer(&green)?;
    if place_of_source == Place::Boundary {
        answer.warnings.push(format!("the source {at} is on the boundary, so G is 0"));
    }
    if answer.u().iter().any(|value| value.is_infinite()) {
        answer.warnings.push(format!("G is infinite at the source {at}, so it has no value there"));
    }
    query.deliver(&green, answer)
}

struct Green<'a> {
    query: &'a Query,
    posed: Posed<'a>,
    source: [f64; 2],
}

impl Field for Green<'_> {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let Query { engines, threads, goal, .. } = self.query;
        let answer =
            engines.solve(threads, &self.posed, Wanted { points, ..Wanted::default() }, *goal)?;
        let u = answer.values.iter().map(|value| value.map_or(f64::NAN, |value| value.u()));
        let is_given = |point| self.query.domain().locate(point) != Place::Inside;
        Ok(Values::new(u.collect(), answer, points, &is_given))
    }

    fn picture(&self, answer: &mut Answer) -> Result<Vec<u8>, Failure> {
        let Query { engines, threads, goal, .. } = self.query;
        let (engine, lattice, values) = match engines {
            Engines::Both(solver) if goal.engine != Some(Engine::Elements) => {
                let lattice = solver.elements().draft(&self.posed)?.space.sharp_lattice();
                let mut values = solver.green(self.source, &lattice.points, Part::Whole)?;
                if !goal.uncorrected && !self.posed.sources.is_empty() {
                    solver.correct_green(self.source, &lattice.points, &mut values)?;
                }
                (Engine::Green, lattice, values)
            }
            _ => {
                let field = engines.picture(threads, &self.posed, *goal)?.field;
                let lattice = field.space.sharp_lattice();
                let values = lattice.wide_values(&field.space, &field.whole());
                (Engine::Elements, lattice, values)
            }
        };
        answer.add_picture(engine, &[]);
        let mut sorted: Vec<_> = values.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let cap = sorted.get(sorted.len() / CUT_OFF).copied().unwrap_or_default();
        let figure = Figure {
            problem: self.query.problem(),
            symbol: "G",
            caption: &format!("source at {}; the peak is cut off; by {engine}", place(self.source)),
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &values
                .iter()
                .map(|&v| if v > cap { cap } else { v } as f32)
                .collect::<Vec<_>>(),
        };
        figure.png()
    }
}
