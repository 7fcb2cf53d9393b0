//! What `solve` and `green` share: the model, the points, and where the answer goes.

use std::path::{Path, PathBuf};

use gfnet_base::{Error, place};
use gfnet_figure::export;
use gfnet_geometry::{Domain, Mesh, Place};
use gfnet_import::limits::MAX_TABLE_BYTES;
use gfnet_import::table::points;
use gfnet_solve::solver::{Goal, Solver, Wanted};

use super::answer::{Answer, Columns, Values};
use crate::failure::Failure;
use crate::problem::{ProblemArgs, is_problem};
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
    /// Use the network alone, with no defect correction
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

    /// A PNG file. What it cannot show is added to `warnings`.
    fn picture(&self, warnings: &mut Vec<String>) -> Result<Vec<u8>, Failure>;
}

#[derive(Clone, Copy)]
enum Format {
    Png,
    Csv,
    Vtu,
}

/// A request in which every file has been checked, so that no work will be wasted.
pub struct Query {
    pub solver: Solver,
    pub goal: Goal,
    given: Vec<[f64; 2]>,
    mesh: usize,
    outputs: Vec<(PathBuf, Format)>,
    json: bool,
}

impl Query {
    /// `suits` says whether the domain suits the other options, before any training.
    pub fn new(
        args: QueryArgs,
        suits: &dyn Fn(&Domain) -> Result<(), Error>,
    ) -> Result<Self, Failure> {
        let output = |path: PathBuf| Ok((path.clone(), format(&path, args.points.as_deref())?));
        let outputs = args.out.iter().cloned().map(output).collect::<Result<_, Failure>>()?;
        let stored = (!is_problem(&args.model)).then(|| args.of_problem.model(&args.model));
        let stored = stored.transpose()?;
        let mut given = args.at;
        if let Some(path) = &args.points {
            let table = points(&files::read(path, MAX_TABLE_BYTES)?);
            given.extend(table.map_err(|error| Failure::in_file(path, error))?);
        }
        let learn = || {
            let file = args.of_problem.read(&args.model, &args.out)?;
            suits(file.problem.domain())?;
            train::learn(&args.model, file, args.tolerance)
        };
        let model = stored.map_or_else(learn, Ok)?;
        let goal = Goal { tolerance: args.tolerance, uncorrected: args.uncorrected, floor: 0.0 };
        let solver = Solver::new(model).map_err(|error| Failure::in_file(&args.model, error))?;
        Ok(Self { solver, goal, given, mesh: args.mesh as usize, outputs, json: args.json })
    }

    pub fn domain(&self) -> &Domain {
        self.solver.model().problem().domain()
    }

    /// Where values will be asked for.
    pub fn wanted(&self) -> Wanted<'_> {
        let on_a_mesh = self.outputs.iter().any(|output| matches!(output.1, Format::Vtu));
        let anywhere = self.given.is_empty() || on_a_mesh;
        Wanted { points: &self.given, anywhere, ..Wanted::default() }
    }

    fn mesh(&self) -> Result<Mesh, Failure> {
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
            totals: None,
            values,
            points,
            mesh,
            warnings,
        })
    }

    /// Writes the files and prints the answer. The answer is printed even if a file fails.
    pub fn deliver(&self, field: &impl Field, mut answer: Answer) -> Result<(), Failure> {
        let saved = self.outputs.iter().try_for_each(|(path, format)| {
            let bytes = match format {
                Format::Png => field.picture(&mut answer.warnings)?,
                Format::Csv => {
                    export::csv(&answer.points, &borrowed(&answer.values.columns)).into()
                }
                Format::Vtu => match &answer.mesh {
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
        answer.print(self.json)?;
        match self.goal.tolerance.filter(|_| !answer.reached) {
            Some(tolerance) => saved.and(Err(Failure::Computation(format!(
                "--tolerance {tolerance:e} was not reached; the answer is the best that was found"
            )))),
            None => saved,
        }
    }
}

fn borrowed(columns: &Columns) -> Vec<export::Column<'_>> {
    columns.iter().map(|(name, values)| (*name, values.as_slice())).collect()
}

fn vtu(mesh: &Mesh, columns: &Columns) -> Vec<u8> {
    export::vtu(&mesh.vertices, &mesh.triangles, &borrowed(columns)).into()
}

/// The format that the name `path` asks for, if the file can be written there.
fn format(path: &Path, table: Option<&Path>) -> Result<Format, Failure> {
    let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("png") => Format::Png,
        Some("csv") => Format::Csv,
        Some("vtu") => Format::Vtu,
        _ => return Err(Failure::in_file(path, "--out needs a name ending in .png, .csv or .vtu")),
    };
    let real = |path: &Path| path.canonicalize().ok();
    if table.and_then(real).is_some_and(|table| Some(table) == real(path)) {
        return Err(Failure::in_file(path, "--out would replace the --points file; rename one"));
    }
    files::check_writable(path).map(|()| format)
}
