//! `gfnet check`.

use std::path::{Path, PathBuf};

use gfnet_base::{Error, place, place_within};
use gfnet_figure::Scale;
use gfnet_import::text::printable;
use gfnet_solve::executor::complete;
use gfnet_solve::solver::{Eigenvalue, Faults, MOST_MODES, Solver};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::digits::digits;
use super::picture::{Figure, Style};
use crate::failure::Failure;
use crate::threads::Threads;
use crate::{arguments, builtin, files, terminal};

const EXAMPLES: &str = "\
Examples:
  gfnet check lshape-poisson --source -0.3,-0.3 --out error.png
  gfnet check square-poisson-gaussian square-poisson";
/// So many sources are spread over the domain, unless the user gives some.
const SOURCES: usize = 12;
/// A plain network's error is infinite at the source, so one in this many values of a map, the largest,
/// is cut off.
const CUT_OFF: usize = 500;

/// Set a model's network, with no correction, against the true Green's function; or compare two models
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CheckArgs {
    #[arg(help = arguments::model_help())]
    model: PathBuf,
    /// Another model of the same problem
    other: Option<PathBuf>,
    /// A source of G; may be repeated [default: 12, spread over the domain]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::point)]
    source: Vec<[f64; 2]>,
    /// How many eigenvalues to compare; 0 for none
    #[arg(long, value_name = "N", default_value_t = 4)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=MOST_MODES as i64))]
    modes: u16,
    /// Draw the error of G for the source where it is worst; a second file is for the other model
    #[arg(short, long, value_name = "FILE.png")]
    out: Vec<PathBuf>,
    /// Print the same as JSON, with the figures of each source
    #[arg(long)]
    json: bool,
}

/// What was found of one model.
struct Report {
    name: String,
    solver: Solver,
    /// One entry for each source.
    faults: Vec<Faults>,
    eigenvalues: Vec<Eigenvalue>,
    warnings: Vec<String>,
}

pub fn check(args: CheckArgs) -> Result<(), Failure> {
    let paths = Vec::from_iter([args.model.clone()].into_iter().chain(args.other.clone()));
    for (index, path) in args.out.iter().enumerate() {
        if index >= paths.len()
            || !path.extension().is_some_and(|own| own.eq_ignore_ascii_case("png"))
        {
            return Err(Failure::in_file(
                path,
                "--out needs one name for each model, ending in .png",
            ));
        }
        files::check_output(path, &paths)?;
    }
    let models = paths.iter().map(builtin::open).collect::<Result<Vec<_>, _>>()?;
    if models.iter().skip(1).any(|other| !other.problem().resembles(models[0].problem())) {
        let advice =
            "it has another domain or other coefficients than the first model; check each alone";
        return Err(Failure::in_file(&paths[1], advice));
    }
    let sources = match args.source.is_empty() {
        true => models[0].problem().domain().scattered(SOURCES),
        false => args.source,
    };
    let report = |(path, model): (&PathBuf, _)| {
        Report::new(path, Solver::new(model)?, &sources, args.modes.into())
    };
    let reports = paths.iter().zip(models).map(report).collect::<Result<Vec<_>, _>>()?;
    for warning in reports.iter().flat_map(|report| &report.warnings) {
        terminal::report("warning", warning);
    }
    match args.json {
        true => terminal::print_json(&as_json(&reports, &sources))?,
        false => terminal::print(&as_text(&reports, &sources))?,
    }
    // Both maps are of one source, so that they can be compared.
    let source = sources[reports[0].worst()];
    (args.out.iter().zip(&reports))
        .try_for_each(|(path, own)| files::write_atomically(path, &own.map(source)?))
}

impl Report {
    fn new(path: &Path, solver: Solver, sources: &[[f64; 2]], modes: usize) -> Result<Self, Error> {
        let (name, threads) = (printable(&path.to_string_lossy()), Threads::quiet());
        let at = |&source: &[f64; 2]| Ok(solver.faults(&complete(solver.truth(&threads, source))?));
        // Collecting all first makes the error that of the first bad source, whichever thread is quickest.
        let faults = sources
            .par_iter()
            .map(at)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Result<_, Error>>()?;
        let (mut eigenvalues, mut warnings) = (Vec::new(), Vec::new());
        if modes > 0 {
            match complete(solver.eigenvalues(&threads, modes)) {
                Ok(found) => eigenvalues = found,
                Err(error) => warnings.push(format!("{name} has no eigenvalues to show: {error}")),
            }
        }
        Ok(Self { name, solver, faults, eigenvalues, warnings })
    }

    /// The index of the source at which `G` errs most.
    fn worst(&self) -> usize {
        let error = |index: &usize| self.faults[*index].error;
        (0..self.faults.len()).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
    }

    fn map(&self, source: [f64; 2]) -> Result<Vec<u8>, Failure> {
        let truth = complete(self.solver.truth(&Threads::quiet(), source))?;
        let lattice = truth.space.sharp_lattice();
        let errors = self.solver.green_errors(&truth, &lattice.points);
        // The lattice crowds round the source, so the scale comes from points that are spread evenly.
        let spread = self.solver.problem().domain().scattered(20 * CUT_OFF);
        let mut sizes =
            Vec::from_iter(self.solver.green_errors(&truth, &spread).into_iter().map(f64::abs));
        sizes.sort_by(|a, b| b.total_cmp(a));
        let cap = sizes[sizes.len() / CUT_OFF];
        let source = place_within(source, self.solver.problem().domain().frame().scale);
        let figure = Figure {
            problem: self.solver.problem(),
            symbol: "error",
            caption: &format!("the network's G less the true one, for the source {source}"),
            points: &lattice.points,
            triangles: &lattice.triangles,
            values: &Vec::from_iter(errors.iter().map(|error| error.max(-cap).min(cap) as f32)),
        };
        figure.file_in(|_| Scale::between(-cap, cap), &Style::default())
    }
}

fn as_json(reports: &[Report], sources: &[[f64; 2]]) -> Value {
    let figures = |own: &Faults| {
        json!({
            "error": own.error,
            "doubt": own.doubt,
            "boundary": own.boundary,
            "asymmetry": own.asymmetry,
            "residual": own.residual,
        })
    };
    let model = |report: &Report| {
        let source = |(faults, [x, y]): (&Faults, &[f64; 2])| {
            let mut own = figures(faults);
            (own["x"], own["y"]) = ((*x).into(), (*y).into());
            own
        };
        let eigenvalue = |own: &Eigenvalue| json!({ "true": own.truth, "network": own.network });
        let mut own = figures(&Faults::mean(&report.faults));
        own["model"] = report.name.as_str().into();
        own["network_error"] = report.solver.model().network_error().into();
        own["sources"] = report.faults.iter().zip(sources).map(source).collect();
        own["eigenvalues"] = report.eigenvalues.iter().map(eigenvalue).collect();
        own
    };
    json!({
        "engine": "green",
        "reference": "elements",
        "models": Value::from_iter(reports.iter().map(model)),
        "warnings": Vec::from_iter(reports.iter().flat_map(|report| &report.warnings)),
    })
}

fn figure(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:.1e}") }
}

fn as_text(reports: &[Report], sources: &[[f64; 2]]) -> String {
    let row = |label: &str, cell: &dyn Fn(&Report) -> String| {
        Vec::from_iter([label.to_owned()].into_iter().chain(reports.iter().map(cell)))
    };
    let mean =
        |label, part: fn(Faults) -> f64| row(label, &|own| figure(part(Faults::mean(&own.faults))));
    let size = reports[0].solver.problem().domain().frame().scale;
    let worst = |own: &Report| {
        format!(
            "{:.1e} at {}",
            own.faults[own.worst()].error,
            place_within(sources[own.worst()], size)
        )
    };
    let mut rows = vec![row("", &|own| own.name.clone()), mean("error of G", |own| own.error)];
    rows.push(mean("  of which in doubt", |own| own.doubt));
    rows.extend((sources.len() > 1).then(|| row("  at the worst source", &worst)));
    rows.extend([
        mean("G on the boundary", |own| own.boundary),
        mean("asymmetry", |own| own.asymmetry),
        mean("residual", |own| own.residual),
        row("error of u, as validated", &|own| {
            format!("{:.1e}", own.solver.model().network_error())
        }),
    ]);
    let known = reports.iter().map(|own| &own.eigenvalues).max_by_key(|own| own.len());
    for (index, Eigenvalue { truth, .. }) in known.into_iter().flatten().enumerate() {
        let cell =
            |own: &Report| match own.eigenvalues.get(index).filter(|own| own.network.is_finite()) {
                Some(own) => {
                    format!("{} ({:+.1e})", digits(own.network, 7), own.network / own.truth - 1.0)
                }
                None => "-".into(),
            };
        rows.push(row(&format!("eigenvalue {}, {}", index + 1, digits(*truth, 7)), &cell));
    }
    let of_sources = match sources {
        [source] => format!("the source {}", place(*source)),
        _ => format!("{} sources", sources.len()),
    };
    format!("The network alone against finite elements, for {of_sources}.\n\n")
        + &terminal::aligned(rows)
}
