//! `gfnet solve`.

use std::cell::Cell;

use gfnet_base::{Error, ErrorKind, place};
use gfnet_formula::Formula;
use gfnet_geometry::Place;
use gfnet_problem::Problem;
use gfnet_solve::field::drawn;
use gfnet_solve::solver::{
    self, Function, Posed, Statement, UNKNOWN, Value, Wanted, is_given, why_green_cannot_serve,
};

use super::answer::{Answer, Values};
use super::exact;
use super::picture::{self, Figure};
use super::query::{Field, Query, QueryArgs, Timing};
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
    /// For an f that holds u: a first guess, which chooses among several solutions
    #[arg(long, value_name = "U0", allow_hyphen_values = true)]
    initial: Option<String>,
    /// A point source, with its strength; may be repeated
    #[arg(long, value_name = "X,Y,STRENGTH", allow_hyphen_values = true, value_parser = arguments::point_source)]
    source: Vec<([f64; 2], f64)>,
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

pub fn solve(args: SolveArgs) -> Result<(), Failure> {
    let query = Query::new(args.query, Timing::Steady)?;
    let mut typed = Typed::new(args.typed, &query, &[])?;
    let u_exact = typed.formula("exact", &args.exact, &[])?;
    let (f, g) = (typed.formula("f", &args.f, &[UNKNOWN])?, typed.formula("g", &args.g, &[])?);
    let initial = typed.formula("initial", &args.initial, &[])?.map(Function::from);

    let statement = |problem: &Problem| {
        let f = f
            .clone()
            .or_else(|| Some(Formula::operator(problem.a(), problem.r(), u_exact.as_ref()?)));
        Statement {
            sources: args.source.clone(),
            ..typed.statement(problem, [f, g.clone().or(u_exact.clone())])
        }
    };
    let wanted = Wanted { totals: args.totals, gradient: args.gradient, ..Wanted::default() };
    let query = query.trained_if(|elements, goal| {
        let posed = elements.pose_study(&statement(elements.problem()))?;
        why_green_cannot_serve(&posed, wanted)
            .map(|reason| goal.without_green(reason))
            .transpose()?;
        Ok(why_green_cannot_serve(&posed, Wanted::default()).is_none())
    })?;
    if let Some((outside, _)) =
        args.source.iter().find(|own| query.domain().locate(own.0) != Place::Inside)
    {
        let message =
            format!("the source {} is not inside the domain; move it inside", place(*outside));
        return Err(Failure::Input(message));
    }
    let is_derived = u_exact.is_some() && (f.is_none() || g.is_none());
    let (elements, statement) = (query.engines.elements(), statement(query.problem()));
    let is_idle = initial.is_some() && !statement.data.f.has(UNKNOWN);
    let posed = elements.pose(&statement).map_err(|error| refusal(error, is_derived))?;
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
        if args.source.iter().any(|own| own.0 == point) {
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
    answer
        .warnings
        .extend(is_idle.then(|| "--initial has no effect, since f does not hold u".into()));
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

    fn picture(&self, answer: &mut Answer) -> Result<Vec<u8>, Failure> {
        let (Query { engines, threads, goal, .. }, problem) = (self.query, self.query.problem());
        let picture = engines
            .picture(threads, &self.posed, *goal)
            .map_err(|error| refusal(error, self.is_derived))?;
        picture::check_size(&picture.field.whole())?;
        answer.add_picture(picture.engine, &picture.warnings);
        let lattice = picture.field.space.sharp_lattice();
        let separator = if self.caption.is_empty() { "" } else { ";  " };
        let figure = Figure {
            problem,
            symbol: "u",
            caption: &format!("by {}{separator}{}", picture.engine, self.caption),
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &drawn(problem, &self.posed, &picture.field, &lattice),
        };
        figure.png()
    }
}
