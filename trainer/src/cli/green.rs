//! `gfnet green`.

use gfnet_base::{brief, place};
use gfnet_geometry::Place;
use gfnet_solve::solver::{Engine, Part, Posed, TIME, Wanted, is_given, why_green_cannot_serve};

use super::answer::{Answer, Values};
use super::engines::Engines;
use super::output::Timing;
use super::picture::{Figure, Style};
use super::query::{Field, Query, QueryArgs};
use super::sweep::Row;
use super::typed::{Typed, TypedArgs};
use crate::arguments;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  gfnet green disc-poisson --source 0,0 --at 0.5,0
  gfnet green lshape-poisson --source -0.3,-0.3 --out green.png
  gfnet green square-poisson --source 0.5,0 --bc \"top, bottom: insulated\" --b 20,0 --out plume.svg";
/// The pole would take the whole colour map, so one in this many values, the highest, is cut off.
const CUT_OFF: usize = 1000;

/// Evaluate the Green's function: the solution for a unit point source, with no other data
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct GreenArgs {
    /// Where the source is
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::point)]
    source: [f64; 2],
    /// Also give its gradient at each point, as u_x and u_y
    #[arg(long)]
    gradient: bool,
    #[command(flatten)]
    typed: TypedArgs,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn green(args: &GreenArgs) -> Result<(), Failure> {
    args.query.run(Timing::Steady, |query| answer(args, query))
}

fn answer(args: &GreenArgs, query: Query) -> Result<Option<Row>, Failure> {
    let (typed, wanted) = (
        Typed::new(&args.typed, &query, &[TIME])?,
        Wanted { gradient: args.gradient, ..Wanted::default() },
    );
    let statement = typed.statement([None, None]);
    let query = query.trained_if(|elements, goal| {
        let posed = elements.pose_green(&statement, args.source)?;
        why_green_cannot_serve(&posed, wanted)
            .map(|reason| goal.without_green(reason))
            .transpose()?;
        Ok(elements.domain().locate(args.source) != Place::Outside && posed.given().is_some())
    })?;
    let (source, at) = (args.source, place(args.source));
    let place_of_source = query.domain().locate(source);
    if place_of_source == Place::Outside {
        let [x, y] = query.domain().inner_point().map(brief);
        let advice = format!("choose a point inside, such as {x},{y}");
        return Err(Failure::Input(format!("the source {at} is outside the domain; {advice}")));
    }
    let posed = query.engines.elements().pose_green(&statement, source)?;
    let green = Green { query: &query, posed, source, wanted };
    let mut answer = query.answer(&green)?;
    answer.warnings.extend(typed.warnings());
    if green.posed.sources.is_empty() {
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
    wanted: Wanted<'static>,
}

impl Field for Green<'_> {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let Query { engines, threads, goal, .. } = self.query;
        let answer =
            engines.solve(threads, &self.posed, Wanted { points, ..self.wanted }, *goal)?;
        let u = answer.values.iter().map(|value| value.map_or(f64::NAN, |value| value.u()));
        let is_given = |point| is_given(self.query.domain(), &self.posed, point);
        Ok(Values::new(u.collect(), answer, points, &is_given))
    }

    fn candidates(&self) -> Vec<[f64; 2]> {
        vec![self.source]
    }

    fn picture(&self, answer: &mut Answer, style: &Style) -> Result<Vec<u8>, Failure> {
        let Query { engines, threads, goal, .. } = self.query;
        let (engine, lattice, values) = match engines {
            Engines::Both(solver)
                if goal.engine != Some(Engine::Elements) && self.posed.given().is_some() =>
            {
                let lattice = style.lattice(&solver.elements().draft(&self.posed)?.space);
                let mut values = solver.green(self.source, &lattice.points, Part::Whole)?;
                if !goal.uncorrected && !self.posed.sources.is_empty() {
                    solver.correct_green(self.source, &lattice.points, &mut values)?;
                }
                (Engine::Green, lattice, values)
            }
            _ => {
                let field = engines.picture(threads, &self.posed, *goal)?.field;
                let lattice = style.lattice(&field.space);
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
        figure.file(style)
    }
}
