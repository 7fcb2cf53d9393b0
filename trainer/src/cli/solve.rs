//! `gfnet solve`.

use gfnet_base::{Error, ErrorKind, Warning, place};
use gfnet_formula::{Formula, Name};
use gfnet_geometry::parts::Parts;
use gfnet_geometry::{Domain, Place, norm};
use gfnet_problem::condition;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{
    Answer, Case, Condition, Data, Finish, Goal, Posed, Solver, Statement, Value, Wanted,
};

use super::answer::{self, Values};
use super::picture::Figure;
use super::query::{Field, Query, QueryArgs};
use crate::arguments;
use crate::failure::Failure;
use crate::threads::Threads;

const EXAMPLES: &str = "\
Examples:
  gfnet solve square-poisson --f 1 --at 0,0
  gfnet solve plate.toml --f 1 --at 50,30
  gfnet solve lshape-poisson --g \"(x+1)^2\" --at -0.01,-0.01 --json
  gfnet solve annulus-reaction --exact \"sin(k pi x) y\" --set k=2
  gfnet solve square-poisson --bc \"left: u = 100\" --bc \"top, bottom: insulated\" --totals
  gfnet solve disc-poisson --f \"exp(-20 r^2)\" --g -x/50 --out u.png";
/// Pictures are in `f32`, which has no digits left far below this.
const FAINTEST: f64 = 1e-30;
/// An error over this share of an exact u that is under the same share of u as a whole says only
/// that the points lie where u is nothing.
const NOTHING: f64 = 0.01;

/// Solve for a source f and boundary values g
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct SolveArgs {
    /// The source, a formula in x and y [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    f: Option<String>,
    /// The values on the boundary, a formula in x and y [default: 0]
    #[arg(long, short, allow_hyphen_values = true)]
    g: Option<String>,
    /// A boundary condition, such as "left: u = 100", "top, bottom: insulated", "hole1: du/dn = x"
    /// or "outer where x > 0: flux = 750 (u - 20)". A later one overrides an earlier one, and u = g
    /// holds on the rest. `gfnet info` lists the names
    #[arg(long, value_name = "NAMES: CONDITION", allow_hyphen_values = true)]
    bc: Vec<String>,
    /// Also give the area, the integral of u, its energy, and the flux out of each boundary
    #[arg(long)]
    totals: bool,
    /// Also give u_x and u_y at each point
    #[arg(long)]
    gradient: bool,
    /// An exact solution: f and g are derived from it unless given, and the error is reported
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    exact: Option<String>,
    /// The value of a parameter in the formulas, such as k=2 or q_0=5; may be repeated
    #[arg(long, value_name = "LETTER=VALUE", value_parser = arguments::binding)]
    set: Vec<(Name, f64)>,
    #[command(flatten)]
    query: QueryArgs,
}

pub fn solve(args: SolveArgs) -> Result<(), Failure> {
    let unused = unused_letters(&args)?;
    let read = |option, text: &Option<String>| {
        text.as_ref().map(|text| arguments::formula(option, text, &args.set)).transpose()
    };
    let (f, g, u_exact) = (read("f", &args.f)?, read("g", &args.g)?, read("exact", &args.exact)?);
    let given = [("exact u", &u_exact), ("f", &f), ("g", &g)].into_iter();
    let caption: Vec<_> = given
        .filter_map(|(name, formula)| Some(format!("{name} = {}", formula.as_ref()?)))
        .chain(args.bc.iter().map(|text| text.replace(char::is_control, " ")))
        .collect();
    let conditions = args.bc.iter().map(|text| arguments::condition(text, &args.set));
    let conditions = conditions.collect::<Result<Vec<_>, _>>()?;

    let query = Query::new(args.query, &|domain| {
        let parts = Parts::new(domain);
        let mut names = conditions.iter().flat_map(|condition| &condition.selector.names);
        names.try_for_each(|name| parts.find(name).map(drop))
    })?;
    let (solver, problem) = (&query.solver, query.solver.model().problem());
    let derived = u_exact.is_some() && (f.is_none() || g.is_none());
    let f = f.or_else(|| Some(Formula::operator(problem.a(), problem.r(), u_exact.as_ref()?)));
    let [f, g] = [f, g.or(u_exact.clone())].map(|given| given.unwrap_or(Formula::constant(0.0)));
    let advice = if derived { " (f and g, unless given, come from --exact)" } else { "" };
    let refused = |error: Error| {
        let advice = if error.kind() == ErrorKind::Data { advice } else { "" };
        Failure::Input(format!("{error}{advice}"))
    };
    let conditions = conditions.iter().map(|typed| Condition::new(typed, problem)).collect();
    let statement = Statement { conditions, ..Data::new(f.clone(), g).into() };
    let (posed, goal) = (solver.pose(&statement).map_err(refused)?, query.goal);
    let wanted = Wanted { totals: args.totals, gradient: args.gradient, ..query.wanted() };
    let settled =
        complete(solver.settle(&Threads::shown(), &posed, wanted, goal)).map_err(refused)?;
    let case = solver.case(&settled.data).map_err(refused);
    if case.is_err() {
        // Only a fault of g is put off until a point needs it.
        solver.case(&Data::new(f, Formula::constant(0.0))).map_err(refused)?;
    }
    let (caption, gradient) = (caption.join(",  "), args.gradient);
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
    answer.warnings.extend(unused);
    if let Some(u_exact) = answer.values.column("u_exact") {
        let error = relative_error(query.domain(), &answer, u_exact);
        answer.error = error.as_ref().ok().copied();
        answer.warnings.extend(error.err());
    }
    query.deliver(&solution, answer)
}

/// In the paper's norm; or why there is none.
fn relative_error(
    domain: &Domain,
    answer: &answer::Answer,
    u_exact: &[f64],
) -> Result<f64, String> {
    let (weights, values) = (norm::weights(domain, &answer.points), &answer.values);
    let counted = || (0..weights.len()).filter(|&k| weights[k] > 0.0);
    // Where the values are nothing, their estimate is relative to u as a whole.
    let whole = |k: usize| values.uncertainties[k] / values.estimated_error;
    let missed = counted().count() > 0 && counted().all(|k| u_exact[k].abs() < NOTHING * whole(k));
    let error = norm::relative_error(&weights, answer.u(), u_exact);
    error.filter(|&error| error <= NOTHING || !missed).ok_or_else(|| {
        let peak = "; a narrow peak may lie between the points, so ask for one on it with --at";
        let mend = if missed { peak } else { "" };
        format!(
            "there is no relative error: it needs a point inside where the exact u is not 0{mend}"
        )
    })
}

/// Warnings for the letters that are set but appear in no formula.
fn unused_letters(args: &SolveArgs) -> Result<Vec<String>, Failure> {
    let texts = [&args.f, &args.g, &args.exact].into_iter().flatten();
    let mut used: Vec<_> =
        texts.filter_map(|text| Formula::parse(text).ok()).flat_map(|f| f.letters()).collect();
    used.extend(
        args.bc.iter().flat_map(|text| condition::Condition::parse(text)).flat_map(|c| c.letters()),
    );
    let mut warnings = Vec::new();
    for (i, (letter, _)) in args.set.iter().enumerate() {
        if args.set[..i].iter().any(|(earlier, _)| earlier == letter) {
            return Err(Failure::Input(format!("--set gives {letter} twice; keep one")));
        }
        if !used.contains(letter) {
            warnings.push(format!("--set gives {letter}, which no formula uses"));
        }
    }
    Ok(warnings)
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
        let Some(formula) = &self.u_exact else { return Ok(values) };
        let (u, mut u_exact) = (&values.columns[0].1, formula.values(points));
        for ((exact, u), &point) in u_exact.iter_mut().zip(u).zip(points) {
            if u.is_nan() {
                *exact = f64::NAN;
            } else if !exact.is_finite() && self.place(point) == Place::Inside {
                return Err(Failure::Input(format!("--exact is not finite at {}", place(point))));
            }
        }
        let error = u.iter().zip(&u_exact).map(|(u, exact)| u - exact).collect();
        values.columns.extend([("u_exact", u_exact), ("error", error)]);
        Ok(values)
    }

    fn picture(&self, warnings: &mut Vec<String>) -> Result<Vec<u8>, Failure> {
        let case = self.case.as_ref().map_err(Failure::clone)?;
        let finish = if self.goal.uncorrected { Finish::Uncorrected } else { Finish::Usual };
        let picture = complete(self.solver.picture(&Threads::shown(), case, finish));
        let picture = picture?;
        let (space, nodal) = (&picture.field.space, picture.field.whole());
        let peak = nodal.iter().fold(0.0, |peak, u| u.abs().max(peak));
        if (f64::MIN_POSITIVE..FAINTEST).contains(&peak) {
            return Err(Failure::input("the values are too small to draw; scale f and g up"));
        }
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
