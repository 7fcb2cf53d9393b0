//! `gfnet modes`.

use gfnet_base::place;
use gfnet_geometry::Place;
use gfnet_problem::Problem;
use gfnet_solve::solver::{MOST_MODES, Modes};
use serde::Serialize;

use super::answer::{Answer, Values, sorted};
use super::cell::Cell;
use super::digits::{MOST_DIGITS, shown};
use super::output::Timing;
use super::picture::{self, Style};
use super::query::{Field, Query, QueryArgs};
use super::sweep::Row;
use super::typed::{Typed, TypedArgs};
use crate::failure::Failure;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  gfnet modes lshape-poisson
  gfnet modes square-poisson --count 12 --out modes.png
  gfnet modes bracket.dxf --bc \"holes: insulated\" --count 3 --json";
/// A picture's labels have no more digits.
const LABEL_DIGITS: usize = 6;

/// Find the lowest eigenvalues of -div(a grad u) + r u = lambda c u, and their modes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ModesArgs {
    /// How many
    #[arg(long, short = 'n', value_name = "N", default_value_t = 6)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MOST_MODES as i64))]
    count: u16,
    #[command(flatten)]
    typed: TypedArgs,
    #[command(flatten)]
    query: QueryArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    engine: &'static str,
    eigenvalues: &'a [f64],
    eigenvalue_errors: &'a [f64],
    points: Vec<JsonPoint>,
    estimated_error: f64,
    estimated_mode_errors: &'a [f64],
    warnings: &'a [String],
}

#[derive(Serialize)]
struct JsonPoint {
    x: f64,
    y: f64,
    /// Each mode's.
    u: Vec<f64>,
}

pub fn modes(args: &ModesArgs) -> Result<(), Failure> {
    args.query.run(Timing::Steady, |query| answer(args, query))
}

fn answer(args: &ModesArgs, query: Query) -> Result<Option<Row>, Failure> {
    let typed = Typed::new(&args.typed, &query, &[])?;
    let statement = typed.statement([None, None]);
    let query = query.trained_if(|elements, goal| {
        Ok(goal.uncorrected && elements.pose(&statement)?.given().is_some())
    })?;
    let modes = query.engines.modes(&query.threads, &statement, args.count.into(), query.goal)?;
    let found =
        Found { problem: query.problem(), modes, given: &query.given, caption: typed.caption() };
    let mut answer = query.answer(&found)?;
    answer.warnings.extend(typed.warnings());
    query.deliver(&found, answer)
}

struct Found<'a> {
    problem: &'a Problem,
    modes: Modes,
    /// The points that were given, which are an answer's first.
    given: &'a [[f64; 2]],
    caption: String,
}

impl Found<'_> {
    fn eigenvalue(&self, index: usize, most: usize) -> String {
        shown(self.modes.eigenvalues[index], self.modes.errors[index], most)
    }
}

impl Field for Found<'_> {
    fn json(&self, answer: &Answer) -> Result<String, Failure> {
        let (modes, columns) = (&self.modes, &answer.values.columns);
        let point = |(i, &[x, y]): (usize, &[f64; 2])| JsonPoint {
            x,
            y,
            u: columns.iter().map(|own| own.1[i]).collect(),
        };
        terminal::json(&Json {
            engine: modes.engine.name(),
            eigenvalues: &modes.eigenvalues,
            eigenvalue_errors: &modes.errors,
            points: self.given.iter().enumerate().map(point).collect(),
            estimated_error: modes.relative_error,
            estimated_mode_errors: &modes.shape_errors,
            warnings: &answer.warnings,
        })
    }

    fn cells(&self, _: &Answer) -> Vec<Cell> {
        let all = self.modes.eigenvalues.iter().zip(&self.modes.errors).zip(1..);
        all.map(|((&value, &error), k)| {
            Cell::new("eigenvalue", format!("eigenvalue_{k}"), value, error)
        })
        .collect()
    }

    fn print_text(&self, answer: &Answer) -> Result<(), Failure> {
        let (modes, columns, given) = (&self.modes, &answer.values.columns, self.given);
        let names = ["mode", "eigenvalue", ""].map(String::from).into_iter();
        let names = names.chain(given.iter().map(|&point| format!("u{}", place(point))));
        let size = self.problem.domain().true_area().sqrt().recip();
        let margin =
            |error: f64| if error > 0.0 { format!("± {error:.0e}") } else { String::new() };
        let row = |k: usize| {
            let own =
                [(k + 1).to_string(), self.eigenvalue(k, MOST_DIGITS), margin(modes.errors[k])];
            let values = columns[k].1[..given.len()].iter();
            own.into_iter()
                .chain(values.map(|&u| shown(u, modes.shape_errors[k] * size, MOST_DIGITS)))
                .collect()
        };
        let rows = [names.collect()].into_iter().chain((0..columns.len()).map(row));
        terminal::print(&terminal::aligned(rows.collect()))?;
        terminal::report(
            "note",
            &format!(
                "the estimated relative error is {:.1e} at most; solved by {}",
                modes.relative_error, modes.engine
            ),
        );
        Ok(())
    }

    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let is_outside: Vec<_> =
            points.iter().map(|&own| self.problem.domain().locate(own) == Place::Outside).collect();
        let column = |(k, values): (usize, Vec<f64>)| {
            let values =
                values.into_iter().zip(&is_outside).map(|(u, &out)| if out { f64::NAN } else { u });
            (format!("u_{}", k + 1), values.collect())
        };
        let [warnings, notes] = sorted(&self.modes.warnings);
        Ok(Values {
            engine: self.modes.engine,
            totals: None,
            notes,
            columns: self.modes.values(points).into_iter().enumerate().map(column).collect(),
            uncertainties: Vec::new(),
            estimated_error: self.modes.relative_error,
            of_gradient: None,
            reached: self.modes.reached,
            warnings,
        })
    }

    fn picture(&self, _: &mut Answer, style: &Style) -> Result<Vec<u8>, Failure> {
        let (modes, lattice) = (&self.modes, self.modes.space.lattice(0.008));
        let tile = |k: usize| {
            let peak = modes.shapes[k].iter().fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
            let scaled: Vec<_> = modes.shapes[k].iter().map(|u| u / peak).collect();
            (
                format!("{}: {}", k + 1, self.eigenvalue(k, LABEL_DIGITS)),
                lattice.values(&modes.space, &scaled),
            )
        };
        let caption = format!("modes and eigenvalues  {}", self.caption);
        picture::sheet((self.problem, &caption, style), &lattice, (0..modes.shapes.len()).map(tile))
    }
}
