//! `gfnet green`.

use gfnet_shared::error::{brief, place};
use gfnet_shared::field::{Detail, Space};
use gfnet_shared::geometry::Place;
use gfnet_shared::network::Cpu;
use gfnet_shared::solver::{Part, Solver};

use super::arguments;
use super::parallel::in_parallel;
use super::picture::{self, Figure};
use super::query::{Columns, Field, Query, QueryArgs};
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  gfnet green disc-poisson --source 0,0 --at 0.5,0
  gfnet green lshape-poisson --source -0.3,-0.3 --out green.png";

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
    let query = Query::new(args.query)?;
    let (source, at) = (args.source, place(args.source));
    let place_of_source = query.domain().locate(source);
    if place_of_source == Place::Outside {
        let [x, y] = query.domain().inner_point().map(brief);
        let advice = format!("choose a point inside, such as {x},{y}");
        return Err(Failure::Input(format!("the source {at} is outside the domain; {advice}")));
    }
    let green = Green { solver: &query.solver, source };
    let mut answer = query.answer(&green)?;
    if place_of_source == Place::Wall {
        answer.warnings.push(format!("the source {at} is on the wall, so G is 0"));
    }
    if answer.u().iter().any(|value| value.is_infinite()) {
        answer.warnings.push(format!("G is infinite at the source {at}, so it has no value there"));
    }
    query.deliver(&green, answer)
}

struct Green<'a> {
    solver: &'a Solver,
    source: [f64; 2],
}

impl Green<'_> {
    fn values(&self, points: &[[f64; 2]]) -> Result<Vec<f64>, Failure> {
        let runs = in_parallel(points, 1024, |points| {
            vec![pollster::block_on(self.solver.green(&Cpu, self.source, points, Part::Whole))]
        });
        Ok(runs.into_iter().collect::<Result<Vec<_>, _>>().map_err(Failure::input)?.concat())
    }
}

impl Field for Green<'_> {
    fn columns(&self, points: &[[f64; 2]]) -> Result<Columns, Failure> {
        Ok(vec![("u", self.values(points)?)])
    }

    fn picture(&self, _: &mut Vec<String>) -> Result<Vec<u8>, Failure> {
        let lattice = Space::new(self.solver, Detail::Coarse).lattice(picture::SPACING);
        let values = self.values(&lattice.points)?;
        // The pole would take the whole colour map, so the top thousandth is cut off.
        let mut sorted: Vec<_> = values.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let cap = sorted.get(sorted.len() / 1000).copied().unwrap_or_default();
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
