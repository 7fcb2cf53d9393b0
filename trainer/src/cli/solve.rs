//! `gfnet solve`.

use std::cell::Cell;

use gfnet_base::{Error, ErrorKind, place};
use gfnet_formula::Formula;
use gfnet_geometry::Place;
use gfnet_solve::executor::complete;
use gfnet_solve::field::drawn;
use gfnet_solve::solver::{
    self, Function, Picture, Posed, Statement, UNKNOWN, Value, Wanted, is_given,
    why_green_cannot_serve,
};

use super::answer::{Answer, Values};
use super::exact;
use super::output::Timing;
use super::picture::{self, Figure, Style};
use super::query::{Field, Query, QueryArgs};
use super::sweep::Row;
use super::typed::{Typed, TypedArgs};
use crate::arguments;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  gfnet solve square-poisson --f 1 --at 0,0
  gfnet solve plate.toml --f 1 --at 50,30
  gfnet solve lshape-poisson --g \"(x+1)^2\" --at -0.01,-0.01 --json
  gfnet solve annulus-reaction --exact \"sin(k pi x) y\" --set k=2
  gfnet solve square-poisson --bc \"left: u = 100\" --bc \"top, bottom: insulated\" --totals
  gfnet solve square-poisson --f \"1.5 exp(u)\" --at 0,0
  gfnet solve plate.toml --a k --f 1 --totals --sweep k=1:10:4 --out chart.svg
  gfnet solve disc-poisson --f \"exp(-20 r^2)\" --g -x/50 --out u.png";

/// Solve for a source f and boundary values g
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct SolveArgs {
    /// The source, a formula in x and y that may hold u [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    f: Option<String>,
    /// The values on the boundary, a formula in x and y [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    g: Option<String>,
    /// For an f, an a or a flux that holds u: a first guess, which chooses among several solutions
    #[arg(long, value_name = "U0", allow_hyphen_values = true)]
    initial: Option<String>,
    /// A point source, with its strength; may be repeated
    #[arg(long, value_name = "X,Y,STRENGTH", allow_hyphen_values = true, value_parser = arguments::varying_source)]
    source: Vec<([f64; 2], String)>,
    #[command(flatten)]
    typed: TypedArgs,
    /// Also give the area, the integral of u, its energy, and the flux out of each boundary
    #[arg(long)]
    totals: bool,
    /// Also give u_x and u_y at each point
    #[arg(long)]
    gradient: bool,
    /// An exact solution: f and g are derived from it unless given, and the error is reported
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    exact: Option<String>,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn solve(args: &SolveArgs) -> Result<(), Failure> {
    args.query.run(Timing::Steady, |query| answer(args, query))
}

fn answer(args: &SolveArgs, query: Query) -> Result<Option<Row>, Failure> {
    let (mut typed, problem) = (Typed::new(&args.typed, &query, &[])?, query.problem());
    let u_exact = typed.exact(&args.exact, &[])?;
    let (f, g) = (typed.formula("f", &args.f, &[UNKNOWN])?, typed.formula("g", &args.g, &[])?);
    let initial = typed.formula("initial", &args.initial, &[])?.map(Function::from);
    let constant = |(point, strength): ([f64; 2], Formula)| match strength
        .as_constant()
        .filter(|q| q.is_finite())
    {
        Some(strength) => Ok((point, strength)),
        None => Err(Failure::Input(format!(
            "the strength of the source {} is `{strength}`; give a finite number",
            place(point)
        ))),
    };
    let sources = typed
        .sources(&args.source, &[])?
        .into_iter()
        .map(constant)
        .collect::<Result<Vec<_>, _>>()?;
    let is_derived = u_exact.is_some() && (f.is_none() || g.is_none());
    let f = match (f, &u_exact) {
        (None, Some(u)) => problem.operator(u),
        (f, _) => problem.source(&f.unwrap_or(Formula::constant(0.0))),
    };
    let statement =
        Statement { sources: sources.clone(), ..typed.statement([Some(f), g.or(u_exact.clone())]) };
    let wanted = Wanted { totals: args.totals, gradient: args.gradient, ..Wanted::default() };
    let query = query.trained_if(|elements, goal| {
        let posed = elements.pose_study(&statement)?;
        why_green_cannot_serve(&posed, wanted)
            .map(|reason| goal.without_green(reason))
            .transpose()?;
        Ok(why_green_cannot_serve(&posed, Wanted::default()).is_none())
    })?;
    let elements = query.engines.elements();
    let posed = elements.pose(&statement).map_err(|error| refusal(error, is_derived))?;
    elements.check_sources(&posed, sources.iter().map(|source| source.0))?;
    let is_idle = args.initial.is_some() && !posed.is_nonlinear();
    let posed = Posed { guess: initial, ..posed };
    let (caption, wanted) = (typed.caption(), Cell::new(wanted));
    let solution =
        Solution { query: &query, posed, wanted, u_exact: u_exact.clone(), is_derived, caption };

    let mut answer = query.answer(&solution)?;
    // A mesh may have a vertex on a singularity of g; that is no fault of the user's.
    for index in
        (0..answer.points.len()).filter(|&k| answer.values.columns[0].1[k].is_infinite()).take(1)
    {
        let point = answer.points[index];
        if sources.iter().any(|own| own.0 == point) {
            answer.warnings.push(format!(
                "u is infinite at the source {}, so it has no value there",
                place(point)
            ));
            continue;
        }
        let fault = format!("g is not finite at {}, on the boundary", place(point));
        if answer.mesh.is_none() {
            return Err(Failure::Input(fault + "; mend g there, or ask for another point"));
        }
        answer.warnings.push(fault + ", so u has no value there");
    }
    answer.warnings.extend(typed.warnings());
    answer.warnings.extend(is_idle.then(|| {
        "--initial has no effect, since f does not hold u, and nor does a or a flux".into()
    }));
    exact::measure(query.domain(), &mut answer);
    query.deliver(&solution, answer)
}

/// The data `is_derived` if it comes from `--exact`.
fn refusal(error: Error, is_derived: bool) -> Failure {
    match error.kind() {
        ErrorKind::Data if is_derived => {
            Failure::Input(format!("{error} (f and g, unless given, come from --exact)"))
        }
        ErrorKind::Data => Failure::Input(error.to_string()),
        _ => error.into(),
    }
}

struct Solution<'a> {
    query: &'a Query,
    posed: Posed<'a>,
    /// The totals are wanted only once, with the first points.
    wanted: Cell<Wanted<'static>>,
    u_exact: Option<Formula>,
    is_derived: bool,
    caption: String,
}

impl Solution<'_> {
    /// Where g is not finite on part of the boundary, u is still g on the rest. This is that answer, if
    /// no more is wanted and the `fault` is not one of f.
    fn given_alone(&self, wanted: Wanted, fault: &Error) -> Option<(solver::Answer, String)> {
        let (Query { engines, threads, goal, .. }, data) = (self.query, self.posed.given()?);
        let given = |&point| match (self.query.domain().locate(point), data.g.value(point)) {
            (Place::Boundary, g) if g.is_finite() => Some(Some(Value { source: 0.0, boundary: g })),
            _ => None,
        };
        let values = wanted
            .points
            .iter()
            .map(given)
            .collect::<Option<_>>()
            .filter(|_| !wanted.totals && !wanted.gradient)?;
        let mut without_g = self.posed.clone();
        without_g.data.g = Formula::constant(0.0).into();
        let engine = engines.solve(threads, &without_g, wanted, *goal).ok()?.engine;
        Some((
            solver::Answer::exact(engine, values),
            format!("there is no solution inside, since {fault}"),
        ))
    }
}

impl Field for Solution<'_> {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let (Query { engines, threads, goal, .. }, domain) = (self.query, self.query.domain());
        let wanted =
            Wanted { points, ..self.wanted.replace(Wanted { totals: false, ..self.wanted.get() }) };
        let (answer, warning) = match engines.solve(threads, &self.posed, wanted, *goal) {
            Ok(answer) => (answer, None),
            Err(fault) => {
                match self.given_alone(wanted, &fault).filter(|_| fault.kind() == ErrorKind::Data) {
                    Some((answer, warning)) => (answer, Some(warning)),
                    None => return Err(refusal(fault, self.is_derived)),
                }
            }
        };
        let u = answer.finite(domain, points, &self.posed.sources);
        let u = u.map_err(|error| Failure::Computation(error.to_string()))?;
        let u = u.into_iter().map(|u| u.unwrap_or(f64::NAN)).collect();
        let mut values =
            Values::new(u, answer, points, &|point| is_given(domain, &self.posed, point));
        values.warnings.extend(warning);
        if let Some(formula) = &self.u_exact {
            exact::add_columns(&mut values, formula, domain, points)?;
        }
        Ok(values)
    }

    fn candidates(&self) -> Vec<[f64; 2]> {
        let Query { engines, threads, .. } = self.query;
        let Ok(Picture { field, .. }) = complete(engines.elements().picture(threads, &self.posed))
        else {
            return Vec::new();
        };
        [
            &field.space.extreme_points(&field.whole())[..],
            &Vec::from_iter(self.posed.sources.iter().map(|source| source.0)),
        ]
        .concat()
    }

    fn picture(&self, answer: &mut Answer, style: &Style) -> Result<Vec<u8>, Failure> {
        let (Query { engines, threads, goal, .. }, problem) = (self.query, self.query.problem());
        let picture = engines
            .picture(threads, &self.posed, *goal)
            .map_err(|error| refusal(error, self.is_derived))?;
        picture::check_size(&picture.field.whole())?;
        answer.add_picture(picture.engine, &picture.warnings);
        let lattice = style.lattice(&picture.field.space);
        let separator = if self.caption.is_empty() { "" } else { ";  " };
        let figure = Figure {
            problem,
            symbol: "u",
            caption: &format!("by {}{separator}{}", picture.engine, self.caption),
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &drawn(problem, &self.posed, &picture.field, &lattice),
        };
        figure.file(style)
    }
}
