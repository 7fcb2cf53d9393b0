//! `gfnet green`.

use gfnet_base::{brief, place};
use gfnet_geometry::Place;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Detail, Goal, Part, Solver};

use super::answer::Values;
use super::picture::Figure;
use super::query::{Field, Query, QueryArgs, Timing};
use crate::arguments;
use crate::failure::Failure;
use crate::threads::Threads;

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
    let query = Query::new(args.query, Timing::Steady, &|_| Ok(()))?;
    let (source, at) = (args.source, place(args.source));
    let place_of_source = query.domain().locate(source);
    if place_of_source == Place::Outside {
        let [x, y] = query.domain().inner_point().map(brief);
        let advice = format!("choose a point inside, such as {x},{y}");
        return Err(Failure::Input(format!("the source {at} is outside the domain; {advice}")));
    }
    let green = Green { solver: &query.solver, goal: query.goal, source };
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
    solver: &'a Solver,
    goal: Goal,
    source: [f64; 2],
}

impl Field for Green<'_> {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let (threads, sources) = (Threads::shown(), [(self.source, 1.0)]);
        let answer = complete(self.solver.point_sources(&threads, &sources, points, self.goal));
        let u = answer.values.iter().map(|value| value.map_or(f64::NAN, |value| value.u()));
        let is_given =
            |point| self.solver.model().problem().domain().locate(point) != Place::Inside;
        Ok(Values::new(u.collect(), answer, points, &is_given))
    }

    fn picture(&self, _: &mut Vec<String>) -> Result<Vec<u8>, Failure> {
        let Self { solver, goal, source } = *self;
        let kernel = solver.picture_kernel(Detail::Fine)?;
        let lattice = kernel.space().sharp_lattice();
        let network = solver.green(source, &lattice.points, Part::Whole);
        let mut values = network?;
        if kernel.is_corrected() && !goal.uncorrected {
            complete(solver.build(&Threads::shown(), &kernel, usize::MAX));
            let w = solver.source_correction(&kernel, &[(source, 1.0)]);
            let w = w.into_iter().flat_map(|nodal| lattice.values(kernel.space(), &nodal));
            values.iter_mut().zip(w).for_each(|(value, w)| *value += f64::from(w));
        }
        let mut sorted: Vec<_> = values.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let cap = sorted.get(sorted.len() / CUT_OFF).copied().unwrap_or_default();
        let figure = Figure {
            problem: self.solver.model().problem(),
            symbol: "G",
            caption: &format!("source at {}; the peak is cut off", place(self.source)),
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
