//! What the commands that solve share: the model, the points, and where the answer goes.

use std::path::{Path, PathBuf};

use gfnet_base::{Error, place};
use gfnet_figure::export;
use gfnet_formula::{Formula, Name, Scope};
use gfnet_geometry::{Domain, Mesh, Place};
use gfnet_import::limits::MAX_TABLE_BYTES;
use gfnet_import::table::points;
use gfnet_learn::choose;
use gfnet_problem::Problem;
use gfnet_problem::input::{Case, ProblemFile};
use gfnet_solve::solver::{ElementSolver, Engine, Extreme, Goal, Solver};

use super::answer::{Answer, Columns, Values};
use super::cell::Cell;
use super::engines::{Choice, Engines};
use super::output::{Format, Timing, format};
use super::picture::{Style, StyleArgs};
use super::sweep::{self, Row, Sweep};
use crate::data::{self, DataArg, Loaded};
use crate::failure::Failure;
use crate::problem::{Opened, ProblemArgs, tell_notes};
use crate::threads::Threads;
use crate::{arguments, files, terminal, train};

#[derive(clap::Args)]
#[command(next_display_order = 10)]
pub struct QueryArgs {
    #[arg(help = arguments::model_or_problem_help())]
    model: PathBuf,
    /// A point at which to give the value; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::point)]
    at: Vec<[f64; 2]>,
    /// More points: a table with columns x and y, or Triangle's .node file
    #[arg(long, value_name = "FILE")]
    points: Option<PathBuf>,
    /// Measured data, which any formula can then call as q(x, y) or q(t): a .npy grid, a table or a
    /// grey .png. A grid spans the domain's bounding box, unless one is given; may be repeated
    #[arg(long, value_name = "q=FILE[@X0,Y0,X1,Y1]", value_parser = data::argument)]
    data: Vec<DataArg>,
    /// About how many vertices the mesh has that is used for .vtu, and when no point is given
    #[arg(long, value_name = "N", default_value_t = 545)]
    #[arg(value_parser = clap::value_parser!(u32).range(10..=100_000))]
    mesh: u32,
    /// Write a picture (.png or .svg), the values (.csv) or the mesh (.vtu); may be repeated
    #[arg(short, long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// The relative l2 error to reach; the status is 1 if it is missed [default: the model's]
    #[arg(long, value_name = "T", value_parser = arguments::tolerance, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// What gives the answer
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    engine: Choice,
    /// List each mesh that is tried, with its unknowns, its time and the parts of its estimate
    #[arg(long, short)]
    verbose: bool,
    /// Use the network alone, with no correction
    #[arg(long)]
    uncorrected: bool,
    /// Print the points, the error and the warnings as JSON
    #[arg(long)]
    json: bool,
    /// Solve for COUNT even values of a parameter, or for k=FROM:TO:COUNT:log, or for k=1,2,5. The
    /// answer is then a table against it, and --out takes a .csv, or a .png or .svg for its chart
    #[arg(long, value_name = "k=FROM:TO:COUNT", value_parser = sweep::argument, display_order = 7)]
    sweep: Option<Sweep>,
    #[command(flatten)]
    of_problem: ProblemArgs,
    #[command(flatten)]
    style: StyleArgs,
}

/// A function on the domain that a command computes.
pub trait Field {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure>;

    /// The file of a picture. What drew it, and what it cannot show, are added to the `answer`.
    fn picture(&self, answer: &mut Answer, style: &Style) -> Result<Vec<u8>, Failure>;

    /// The points at which it may be least or greatest, if those are worth telling.
    fn candidates(&self) -> Vec<[f64; 2]> {
        Vec::new()
    }

    fn json(&self, answer: &Answer) -> Result<String, Failure> {
        answer.json()
    }

    fn print_text(&self, answer: &Answer) -> Result<(), Failure> {
        answer.print_text()
    }

    /// Its numbers in one row of a sweep.
    fn cells(&self, answer: &Answer) -> Vec<Cell> {
        answer.cells()
    }

    /// A file with all the frames, if it has frames and the format holds them.
    fn series(&self, _: &Path, _: Format, _: &Style) -> Result<Option<Vec<u8>>, Failure> {
        Ok(None)
    }
}

/// A request in which every file has been checked, so that no work will be wasted.
pub struct Query {
    pub engines: Engines,
    pub threads: Threads,
    pub goal: Goal,
    pub given: Vec<[f64; 2]>,
    /// The `d` of a wave's problem file.
    pub damping: Option<Formula>,
    /// The parameters and the measured data.
    pub scope: Scope,
    /// What its problem file says of the data.
    pub case: Case,
    /// The parameters that options give, and that no coefficient uses.
    pub unused: Vec<Name>,
    /// Whether its answer is one row of a sweep.
    is_swept: bool,
    style: StyleArgs,
    /// A problem file that is to be trained, if a network turns out to take part.
    untrained: Option<(PathBuf, ProblemFile)>,
    is_verbose: bool,
    mesh: usize,
    outputs: Vec<(PathBuf, Format)>,
    pub json: bool,
}

impl QueryArgs {
    /// Answers by `study`: once, or for each value of a sweep.
    pub fn run(
        &self,
        timing: Timing,
        study: impl Fn(Query) -> Result<Option<Row>, Failure>,
    ) -> Result<(), Failure> {
        let output =
            |path: &PathBuf| Ok((path.clone(), format(path, self.points.as_deref(), timing)?));
        let outputs = self.out.iter().map(output).collect::<Result<Vec<_>, Failure>>()?;
        let inputs = Vec::from_iter(self.data.iter().map(|data| data.path.clone()));
        self.out.iter().try_for_each(|output| files::check_output(output, &inputs))?;
        let (data, mut given) = (Loaded::read(&self.data)?, self.at.clone());
        if let Some(path) = &self.points {
            let table = points(&files::read(path, MAX_TABLE_BYTES)?);
            given.extend(table.map_err(|error| Failure::in_file(path, error))?);
        }
        if given.is_empty() {
            given = self.style.points_of_the_cut();
        }
        let query = |of_problem: &ProblemArgs, is_first: bool| {
            let query = Query::new(self, (of_problem, &data, is_first), timing)?;
            let given = if given.is_empty() && self.points.is_none() {
                query.case.at.clone()
            } else {
                given.clone()
            };
            Ok::<_, Failure>(Query { given, ..query })
        };
        let Some(sweep) = &self.sweep else {
            let query = query(&self.of_problem, true)?;
            let needs_points = matches!(timing, Timing::Timed { needs_points: true, .. })
                && query.given.is_empty();
            if let Some((path, _)) =
                outputs.iter().find(|output| output.1 == Format::Csv && needs_points)
            {
                let why = "with --frames a table has u against time at some probes; give them with --at, or ask for --totals";
                return Err(Failure::in_file(path, why));
            }
            return study(Query { outputs, ..query }).map(drop);
        };
        if self.of_problem.set.iter().any(|set| set.0 == sweep.name) {
            return Err(Failure::Input(format!(
                "--set and --sweep both give {}; keep one",
                sweep.name
            )));
        }
        let row = |index: usize, value: f64| {
            let mut of_problem = self.of_problem.clone();
            of_problem.set.push((sweep.name, value));
            study(query(&of_problem, index == 0)?)
        };
        sweep.run(row, (&outputs, &self.style), (self.json, self.tolerance))
    }
}

impl Query {
    /// With no points and no outputs yet. The notes on a problem file are told if it `is_first`.
    fn new(
        args: &QueryArgs,
        (of_problem, data, is_first): (&ProblemArgs, &Loaded, bool),
        timing: Timing,
    ) -> Result<Self, Failure> {
        let goal = Goal {
            tolerance: args.tolerance,
            engine: args.engine.engine(),
            uncorrected: args.uncorrected,
            floor: 0.0,
        };
        let in_file = |error: Error| Failure::in_file(&args.model, error);
        let (opened, scope) = of_problem.open(&args.model, &args.out, data)?;
        let (mut damping, mut untrained, mut case) = (None, None, Case::default());
        let mut unused = Vec::from_iter(of_problem.set.iter().map(|set| set.0));
        let engines = match opened {
            Opened::Problem(mut file) => {
                if matches!(timing, Timing::Timed { is_wave: true, .. }) {
                    damping = file.take_damping();
                }
                if is_first {
                    tell_notes(&file);
                }
                unused.retain(|letter| !file.parameters.contains(letter));
                case = std::mem::take(&mut file.case);
                let elements = ElementSolver::new(
                    file.problem.clone(),
                    choose::tolerance(&file).map_err(in_file)?,
                );
                if let Some(obstacle) = file.problem.obstacle() {
                    goal.without_green(&format!(
                        "it is learned only for the paper's operator, and {obstacle}"
                    ))?;
                } else if goal.engine.map_or(goal.uncorrected, |engine| engine == Engine::Green) {
                    untrained = Some((args.model.clone(), *file));
                }
                Engines::Elements(Box::new(elements))
            }
            Opened::Model(model) => Engines::Both(Solver::new(*model).map_err(in_file)?),
        };
        Ok(Self {
            engines,
            threads: Threads::shown(args.verbose),
            goal,
            given: Vec::new(),
            damping,
            scope,
            case,
            unused,
            is_swept: args.sweep.is_some(),
            style: args.style.clone(),
            untrained,
            is_verbose: args.verbose,
            mesh: args.mesh as usize,
            outputs: Vec::new(),
            json: args.json,
        })
    }

    /// Trains a problem file, if the learned G or the network alone is wanted and `takes_part` says that a
    /// network would. That also refuses options which the problem does not suit.
    pub fn trained_if(
        mut self,
        takes_part: impl Fn(&ElementSolver, Goal) -> Result<bool, Error>,
    ) -> Result<Self, Failure> {
        if let Some((path, file)) = self.untrained.take()
            && takes_part(self.engines.elements(), self.goal)?
        {
            // Training shows its own progress.
            self.threads.finish();
            let solver = Solver::new(train::learn(&path, file, self.goal.tolerance)?);
            self.engines = Engines::Both(solver.map_err(|error| Failure::in_file(&path, error))?);
            self.threads = Threads::shown(self.is_verbose);
        }
        Ok(self)
    }

    pub fn problem(&self) -> &Problem {
        self.engines.elements().problem()
    }

    pub fn domain(&self) -> &Domain {
        self.problem().domain()
    }

    pub fn writes(&self, formats: &[Format]) -> bool {
        self.outputs.iter().any(|output| formats.contains(&output.1))
    }

    pub fn mesh(&self) -> Result<Mesh, Failure> {
        Mesh::with_vertices(self.domain(), self.mesh).map_err(Failure::input)
    }

    /// The field at the points that were given, or else at the vertices of the mesh.
    pub fn answer(&self, field: &impl Field) -> Result<Answer, Failure> {
        let mesh = self.given.is_empty().then(|| self.mesh()).transpose()?;
        let points = mesh.as_ref().map_or(&self.given, |mesh| &mesh.vertices).clone();
        let values = field.at(&points)?;
        let mut warnings = values.warnings.clone();
        let outside = points.iter().filter(|&&p| self.domain().locate(p) == Place::Outside);
        warnings.extend(match outside.collect::<Vec<_>>()[..] {
            [] => None,
            [&one] => Some(format!("{} is outside the domain, so it has no value", place(one))),
            ref many => Some(format!(
                "{} points are outside the domain, so they have no value; the first is {}",
                many.len(),
                place(*many[0])
            )),
        });
        let extremes = mesh.is_some().then(|| extremes(field, &points, &values)).flatten();
        Ok(Answer {
            reached: values.reached,
            error: None,
            picture_engine: None,
            course: None,
            extremes,
            values,
            points,
            mesh,
            warnings,
        })
    }

    /// Writes the files and prints the answer, even if a file fails. In a sweep it gives its row instead.
    pub fn deliver(&self, field: &impl Field, mut answer: Answer) -> Result<Option<Row>, Failure> {
        if self.is_swept {
            self.threads.finish();
            let name = self.problem().name().into();
            return Ok(Some(Row {
                json: field.json(&answer)?,
                cells: field.cells(&answer),
                name,
                answer,
            }));
        }
        let saved = self.outputs.iter().try_for_each(|(path, format)| {
            let mut style = self.style.style(*format == Format::Svg);
            if let Some(bytes) = field.series(path, *format, &style)? {
                return files::write_atomically(path, &bytes);
            }
            let bytes = match format {
                Format::Png | Format::Svg | Format::Gif => {
                    style.profile = match self.style.points_of_the_cut() {
                        cut if cut.is_empty() => Vec::new(),
                        cut if cut == answer.points => answer.u().into(),
                        cut => field.at(&cut)?.columns.swap_remove(0).1,
                    };
                    field.picture(&mut answer, &style)?
                }
                Format::Csv => {
                    export::csv(&answer.points, &borrowed(&answer.values.columns)).into()
                }
                Format::Vtu | Format::Pvd => match &answer.mesh {
                    Some(mesh) => vtu(mesh, &answer.values.columns),
                    None => {
                        let mesh = self.mesh()?;
                        let mut solved = field.at(&mesh.vertices)?;
                        solved.warnings.retain(|warning| !answer.warnings.contains(warning));
                        answer
                            .warnings
                            .extend(solved.warnings.iter().map(|w| format!("on the mesh, {w}")));
                        answer.reached &= solved.reached;
                        vtu(&mesh, &solved.columns)
                    }
                },
            };
            files::write_atomically(path, &bytes)
        });
        self.threads.finish();
        answer.print_remarks();
        if self.json {
            terminal::print(&(field.json(&answer)? + "\n"))
        } else {
            field.print_text(&answer)
        }?;
        saved.and(super::answer::verdict(self.goal.tolerance, answer.reached)).map(|()| None)
    }
}

/// The least and the greatest value of a field, which has these `values` at the `vertices` of a mesh.
fn extremes(field: &impl Field, vertices: &[[f64; 2]], values: &Values) -> Option<[Extreme; 2]> {
    if let Some(totals) = &values.totals {
        return Some(totals.extremes);
    }
    let of = |points: &[[f64; 2]], values: &Values| {
        let all = values.columns[0].1.iter().zip(&values.uncertainties).zip(points);
        Vec::from_iter(all.map(|((&value, &error), &at)| Extreme { value, error, at }))
    };
    let (mut all, candidates) = (of(vertices, values), field.candidates());
    all.retain(|found| found.value.is_finite());
    let between = (!candidates.is_empty()).then(|| field.at(&candidates).ok()).flatten();
    all.extend(
        between
            .iter()
            .flat_map(|values| of(&candidates, values))
            .filter(|found| !found.value.is_nan()),
    );
    let order = |a: &Extreme, b: &Extreme| a.value.total_cmp(&b.value);
    Some([all.iter().copied().min_by(order)?, all.iter().copied().max_by(order)?])
}

fn borrowed(columns: &Columns) -> Vec<export::Column<'_>> {
    columns.iter().map(|(name, values)| (name.as_str(), values.as_slice())).collect()
}

fn vtu(mesh: &Mesh, columns: &Columns) -> Vec<u8> {
    export::vtu(&mesh.vertices, &mesh.triangles, &borrowed(columns)).into()
}
