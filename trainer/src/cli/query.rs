//! What the commands that solve share: the model, the points, and where the answer goes.

use std::path::{Path, PathBuf};

use gfnet_base::{Error, place};
use gfnet_figure::export;
use gfnet_formula::{Formula, Scope};
use gfnet_geometry::{Domain, Mesh, Place};
use gfnet_import::limits::MAX_TABLE_BYTES;
use gfnet_import::table::points;
use gfnet_learn::choose;
use gfnet_problem::Problem;
use gfnet_problem::input::ProblemFile;
use gfnet_solve::solver::{ElementSolver, Engine, Goal, Solver};

use super::answer::{Answer, Columns, Values};
use super::engines::{Choice, Engines};
use crate::data::{self, DataArg, Loaded};
use crate::failure::Failure;
use crate::problem::{ProblemArgs, is_problem, tell_notes};
use crate::threads::Threads;
use crate::{arguments, files, train};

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
    /// Write a picture (.png), the values (.csv) or the mesh (.vtu); may be repeated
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
    #[command(flatten)]
    of_problem: ProblemArgs,
}

/// A function on the domain that a command computes.
pub trait Field {
    fn at(&self, points: &[[f64; 2]]) -> Result<Values, Failure>;

    /// A PNG file. What drew it, and what it cannot show, are added to the `answer`.
    fn picture(&self, answer: &mut Answer) -> Result<Vec<u8>, Failure>;

    /// A file with all the frames, if it has frames and the format holds them.
    fn series(&self, _: &Path, _: Format) -> Result<Option<Vec<u8>>, Failure> {
        Ok(None)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Png,
    Csv,
    Vtu,
    Gif,
    Pvd,
}

/// Whether a command's answer changes with time.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Steady,
    Timed {
        /// Whether a table against time would be empty without points.
        needs_points: bool,
        is_wave: bool,
    },
}

/// A request in which every file has been checked, so that no work will be wasted.
pub struct Query {
    pub engines: Engines,
    pub threads: Threads,
    pub goal: Goal,
    pub given: Vec<[f64; 2]>,
    /// The `d` of a wave's problem file.
    pub damping: Option<Formula>,
    /// The measured data.
    pub scope: Scope,
    /// A problem file that is to be trained, if a network turns out to take part.
    untrained: Option<(PathBuf, ProblemFile)>,
    is_verbose: bool,
    mesh: usize,
    outputs: Vec<(PathBuf, Format)>,
    pub json: bool,
}

impl Query {
    pub fn new(args: QueryArgs, timing: Timing) -> Result<Self, Failure> {
        let output =
            |path: PathBuf| Ok((path.clone(), format(&path, args.points.as_deref(), timing)?));
        let outputs = args.out.iter().cloned().map(output).collect::<Result<Vec<_>, Failure>>()?;
        let has_probes = !args.at.is_empty() || args.points.is_some();
        let is_table = |output: &&(_, Format)| {
            output.1 == Format::Csv && matches!(timing, Timing::Timed { needs_points: true, .. })
        };
        if let Some((path, _)) = outputs.iter().find(is_table).filter(|_| !has_probes) {
            let why = "with --frames a table has u against time at some probes; give them with --at, or ask for --totals";
            return Err(Failure::in_file(path, why));
        }
        let inputs = Vec::from_iter(args.data.iter().map(|own| own.path.clone()));
        args.out.iter().try_for_each(|output| files::check_output(output, &inputs))?;
        let data = Loaded::read(&args.data)?;
        let stored = (!is_problem(&args.model)).then(|| args.of_problem.model(&args.model));
        let stored = stored.transpose()?;
        let mut given = args.at;
        if let Some(path) = &args.points {
            let table = points(&files::read(path, MAX_TABLE_BYTES)?);
            given.extend(table.map_err(|error| Failure::in_file(path, error))?);
        }
        let goal = Goal {
            tolerance: args.tolerance,
            engine: args.engine.engine(),
            uncorrected: args.uncorrected,
            floor: 0.0,
        };
        let in_file = |error: Error| Failure::in_file(&args.model, error);
        let (mut damping, mut untrained) = (None, None);
        let (scope, engines) = match stored {
            Some(model) => (
                data.on(model.problem().domain())?,
                Engines::Both(Solver::new(model).map_err(in_file)?),
            ),
            None => {
                let (mut file, scope) =
                    args.of_problem.read_quietly(&args.model, &args.out, &data)?;
                if matches!(timing, Timing::Timed { is_wave: true, .. }) {
                    damping = file.take_damping();
                }
                tell_notes(&file);
                let elements = ElementSolver::new(
                    file.problem.clone(),
                    choose::tolerance(&file).map_err(in_file)?,
                );
                let wants_network =
                    goal.engine.map_or(goal.uncorrected, |own| own == Engine::Green);
                untrained = wants_network.then_some((args.model, file));
                (scope, Engines::Elements(Box::new(elements)))
            }
        };
        let threads = Threads::shown(args.verbose);
        Ok(Self {
            engines,
            threads,
            goal,
            given,
            damping,
            scope,
            untrained,
            is_verbose: args.verbose,
            mesh: args.mesh as usize,
            outputs,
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
        Ok(Answer {
            reached: values.reached,
            error: None,
            picture_engine: None,
            course: None,
            values,
            points,
            mesh,
            warnings,
        })
    }

    /// Writes the files and prints the answer. The answer is printed even if a file fails.
    pub fn deliver(&self, field: &impl Field, answer: Answer) -> Result<(), Failure> {
        self.deliver_with(field, answer, &|answer| answer.print(self.json))
    }

    /// The same, for an answer that is printed in another way.
    pub fn deliver_with(
        &self,
        field: &impl Field,
        mut answer: Answer,
        print: &dyn Fn(&Answer) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let saved = self.outputs.iter().try_for_each(|(path, format)| {
            if let Some(bytes) = field.series(path, *format)? {
                return files::write_atomically(path, &bytes);
            }
            let bytes = match format {
                Format::Png | Format::Gif => field.picture(&mut answer)?,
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
        print(&answer)?;
        match self.goal.tolerance.filter(|_| !answer.reached) {
            Some(tolerance) => saved.and(Err(Failure::Computation(format!(
                "--tolerance {tolerance:e} was not reached; the answer is the best that was found"
            )))),
            None => saved,
        }
    }
}

fn borrowed(columns: &Columns) -> Vec<export::Column<'_>> {
    columns.iter().map(|(name, values)| (name.as_str(), values.as_slice())).collect()
}

fn vtu(mesh: &Mesh, columns: &Columns) -> Vec<u8> {
    export::vtu(&mesh.vertices, &mesh.triangles, &borrowed(columns)).into()
}

/// The format that the name `path` asks for, if the file can be written there.
fn format(path: &Path, table: Option<&Path>, timing: Timing) -> Result<Format, Failure> {
    let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("png") => Format::Png,
        Some("csv") => Format::Csv,
        Some("vtu") => Format::Vtu,
        Some("gif") if timing != Timing::Steady => Format::Gif,
        Some("pvd") if timing != Timing::Steady => Format::Pvd,
        _ => {
            let series = if timing == Timing::Steady { "" } else { ".gif, .pvd, " };
            let why = format!("--out needs a name ending in {series}.png, .csv or .vtu");
            return Err(Failure::in_file(path, why));
        }
    };
    let real = |path: &Path| path.canonicalize().ok();
    if table.and_then(real).is_some_and(|table| Some(table) == real(path)) {
        return Err(Failure::in_file(path, "--out would replace the --points file; rename one"));
    }
    files::check_writable(path).map(|()| format)
}
