//! `gfnet solve`.

use gfnet_base::{Error, ErrorKind, Warning, place};
use gfnet_formula::Formula;
use gfnet_geometry::Place;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{
    Answer, Case, Data, Finish, Function, Goal, Posed, Solver, UNKNOWN, Value, Wanted,
};

use super::answer::Values;
use super::exact;
use super::picture::{self, Figure};
use super::query::{Field, Query, QueryArgs, Timing};
use super::typed::{Typed, TypedArgs};
use crate::failure::Failure;
use crate::threads::Threads;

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
    let mut typed = Typed::new(args.typed, &[])?;
    let u_exact = typed.formula("exact", &args.exact, &[])?;
    let (f, g) = (typed.formula("f", &args.f, &[UNKNOWN])?, typed.formula("g", &args.g, &[])?);
    let initial = typed.formula("initial", &args.initial, &[])?.map(Function::from);

    let query = Query::new(args.query, Timing::Steady, &|domain| typed.suits(domain))?;
    let (solver, problem, goal) = (&query.solver, query.solver.model().problem(), query.goal);
    let derived = u_exact.is_some() && (f.is_none() || g.is_none());
    let f = f.or_else(|| Some(Formula::operator(problem.a(), problem.r(), u_exact.as_ref()?)));
    let advice = if derived { " (f and g, unless given, come from --exact)" } else { "" };
    let refused = |error: Error| match error.kind() {
        ErrorKind::Data => Failure::Input(format!("{error}{advice}")),
        _ => error.into(),
    };
    let statement = typed.statement(problem, [f, g.or(u_exact.clone())]);
    let is_idle = initial.is_some() && !statement.data.f.has(UNKNOWN);
    let statement = complete(solver.freeze(&Threads::shown(), &statement, initial.as_ref(), goal));
    let statement = statement.map_err(refused)?;
    let posed = solver.pose(&statement).map_err(refused)?;
    let wanted = Wanted { totals: args.totals, gradient: args.gradient, ..query.wanted() };
    let settled =
        complete(solver.settle(&Threads::shown(), &posed, wanted, goal)).map_err(refused)?;
    let case = solver.case(&settled.data).map_err(refused);
    if case.is_err() {
        // Only a fault of g is put off until a point needs it.
        solver
            .case(&Data { g: Formula::constant(0.0).into(), ..statement.data })
            .map_err(refused)?;
    }
    let (caption, gradient) = (typed.caption(), args.gradient);
    let solution =
        Solution { solver, goal, posed, case, data: settled.data, gradient, u_exact, caption };

    let mut answer = query.answer(&solution)?;
    answer.warnings.extend(settled.warnings.iter().map(Warning::to_string));
    (answer.totals, answer.reached) = (settled.totals, answer.reached && settled.reached);
    // A mesh may have a vertex on a singularity of g; that is no fault of the user's.
    if let Some(i) = answer.u().iter().position(|u| u.is_infinite()) {
        let fault = format!("g is not finite at {}, on the boundary", place(answer.points[i]));
        if answer.mesh.is_none() {
            return Err(Failure::Input(fault + "; mend g there, or ask for another point"));
        }
        answer.warnings.push(fault + ", so u has no value there");
    }
    if let Err(fault) = &solution.case {
        answer.warnings.push(format!("there is no solution inside, since {fault}"));
    }
    answer.warnings.extend(typed.warnings());
    answer
        .warnings
        .extend(is_idle.then(|| "--initial has no effect, since f does not hold u".into()));
    exact::measure(query.domain(), &mut answer);
    query.deliver(&solution, answer)
}

struct Solution<'a> {
    solver: &'a Solver,
    goal: Goal,
    /// An error if g is not finite on part of the boundary. On the rest of the boundary u is still
    /// g.
    case: Result<Case<'a>, Failure>,
    posed: Posed<'a>,
    data: Data<'a>,
    gradient: bool,
    u_exact: Option<Formula>,
    caption: String,
}

impl Solution<'_> {
    fn place(&self, point: [f64; 2]) -> Place {
        self.solver.model().problem().domain().locate(point)
    }

    fn solve(&self, points: &[[f64; 2]]) -> Result<Answer, Failure> {
        let fault = match &self.case {
            Ok(case) => {
                return Ok(complete(self.solver.values(
                    &Threads::shown(),
                    case,
                    points,
                    self.goal,
                )));
            }
            Err(fault) => fault,
        };
        let given = |&point| match (self.place(point), self.data.g.value(point)) {
            (Place::Boundary, g) if g.is_finite() => Ok(Some(Value { source: 0.0, boundary: g })),
            _ => Err(fault.clone()),
        };
        Ok(self.solver.exactly(points.iter().map(given).collect::<Result<_, _>>()?))
    }

    /// u: NaN outside, infinite only where g is on the boundary, and else finite.
    fn u(&self, answer: &Answer, points: &[[f64; 2]]) -> Result<Vec<f64>, Failure> {
        let u = self.solver.finite(answer, points);
        let u = u.map_err(|error| Failure::Computation(error.to_string()))?;
        Ok(u.into_iter().map(|u| u.unwrap_or(f64::NAN)).collect())
    }
}

impl Field for Solution<'_> {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure> {
        let answer = self.solve(points)?;
        let is_given =
            |point| self.case.as_ref().map_or(true, |case| self.solver.is_given(case, point));
        let mut values = Values::new(self.u(&answer, points)?, answer, points, &is_given);
        if self.gradient {
            let solved = (&self.posed, self.case.as_ref().map_err(Failure::clone)?);
            values.add_gradients(complete(self.solver.gradients(
                &Threads::shown(),
                solved,
                points,
                self.goal,
            )));
        }
        if let Some(formula) = &self.u_exact {
            exact::add_columns(
                &mut values,
                formula,
                self.solver.model().problem().domain(),
                points,
            )?;
        }
        Ok(values)
    }

    fn picture(&self, warnings: &mut Vec<String>) -> Result<Vec<u8>, Failure> {
        let case = self.case.as_ref().map_err(Failure::clone)?;
        let finish = if self.goal.uncorrected { Finish::Uncorrected } else { Finish::Usual };
        let picture = complete(self.solver.picture(&Threads::shown(), case, finish));
        let picture = picture?;
        let (space, nodal) = (&picture.field.space, picture.field.whole());
        picture::check_size(&nodal)?;
        warnings.extend(picture.warning.map(|warning| warning.to_string()));
        let lattice = space.sharp_lattice();
        let figure = Figure {
            problem: self.solver.model().problem(),
            symbol: "u",
            caption: &self.caption,
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &self.solver.drawn(&picture.field, &case.data().g, &lattice),
        };
        figure.png()
    }
}
