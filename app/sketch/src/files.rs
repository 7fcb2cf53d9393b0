//! From a problem file, or a file of outlines, to a design.

use gfnet_base::{Error, refuse};
use gfnet_geometry::{Domain, MAX_VERTICES, Path, parts};
use gfnet_import::fault::fault;
use gfnet_import::outline::{self, Outlines, Region};
use gfnet_import::text::printable;
use gfnet_problem::Problem;
use gfnet_problem::input::{ProblemFile, imported, problem_name};
use gfnet_scene::design::Design;
use gfnet_scene::protocol::opened_alone;

use crate::drawing::Drawing;

/// Of a file with more regions than this, only the largest is opened.
const MOST_REGIONS: usize = 12;

/// A file's name, and its bytes.
pub type File = (String, Vec<u8>);

/// The file that the others are for: a problem file, or else the first.
pub fn chief(files: &[File]) -> Option<&File> {
    files.iter().find(|file| is_problem(file)).or(files.first())
}

/// The problem file among some files, or else any file of outlines.
pub fn among(files: &[File]) -> Option<&File> {
    let ending = |file: &File| file.0.rsplit('.').next().unwrap_or_default().to_lowercase();
    // A checkpoint's folder has a table and logs, which are no outlines.
    let is_outline = |file: &&File| {
        outline::EXTENSIONS.contains(&&ending(file)[..])
            && !["csv", "txt"].contains(&&ending(file)[..])
    };
    files.iter().find(|file| ending(file) == "toml").or_else(|| files.iter().find(is_outline))
}

pub fn is_problem((name, bytes): &File) -> bool {
    name.to_lowercase().ends_with(".toml") || ProblemFile::recognises(bytes)
}

/// The design in a file, which may name the `others`, and the notes on it.
pub fn read(file @ (name, bytes): &File, others: &[File]) -> Result<(Design, Vec<String>), Error> {
    let stem = problem_name(name.rsplit_once('.').map_or(name, |parts| parts.0));
    if is_problem(file) {
        return of_problem(stem, bytes, others);
    }
    let (mut regions, mut notes) = outline::read_all(name, bytes)?;
    if others.iter().any(|other| other.0 != *name) {
        notes.push(opened_alone(name));
    }
    let area = |region: &Region| region[0].area().abs();
    if regions.len() > MOST_REGIONS || regions.len() > 1 && !is_editable(&regions.concat()) {
        notes.push(format!("it has {} separate regions, and the largest is taken", regions.len()));
        regions =
            regions.into_iter().max_by(|a, b| area(a).total_cmp(&area(b))).into_iter().collect();
    }
    let paths = regions.concat();
    // Outlines that make no domain open as they are, to be mended.
    let drawing = match imported(Outlines { paths: paths.clone(), notes: Vec::new() }) {
        _ if paths.is_empty() => {
            refuse!(Domain, "it holds no closed outline; draw one, and export it again")
        }
        Ok((domain, more)) => {
            notes.extend(more);
            drawn(&domain)
        }
        Err(_) if is_editable(&paths) => Drawing(paths),
        Err(error) => return Err(error),
    };
    Ok((drawing.design(Design { name: stem, ..Design::default() }), notes))
}

fn is_editable(paths: &[Path]) -> bool {
    paths.iter().all(Path::is_sound) && paths.iter().flat_map(Path::spans).count() <= MAX_VERTICES
}

fn drawn(domain: &Domain) -> Drawing {
    Drawing((0..domain.outlines().len()).map(|index| parts::drawn(domain, index)).collect())
}

/// A problem file, which may name the `others`.
pub fn problem_file(bytes: &[u8], others: &[File]) -> Result<ProblemFile, Error> {
    let beside = |path: &str| {
        let wanted = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let found = others.iter().find(|file| file.0.eq_ignore_ascii_case(wanted));
        found
            .map(|file| file.1.clone())
            .ok_or_else(|| fault("open or drop that file together with this one"))
    };
    let file = ProblemFile::parse_with(bytes, &beside)?;
    file.problem.check_storable().map(|()| file)
}

pub fn design_of(problem: &Problem) -> Design {
    let text =
        |formula: String, usual: &str| if formula == usual { String::new() } else { formula };
    drawn(problem.domain()).design(Design {
        a: text(problem.a().to_string(), "1"),
        r: text(problem.r().to_string(), "0"),
        name: problem.name().into(),
        ..Design::default()
    })
}

fn of_problem(stem: String, bytes: &[u8], others: &[File]) -> Result<(Design, Vec<String>), Error> {
    let ProblemFile { problem, training, mut notes, .. } = problem_file(bytes, others)?;
    let tolerance = training.number("tolerance")?;
    if tolerance.is_some_and(|tolerance| tolerance <= 0.0) {
        return Err(training.refuse("tolerance", "must be above 0, such as 1e-3"));
    }
    let unused: Vec<_> = training.keys().filter(|&key| key != "tolerance").map(printable).collect();
    if !unused.is_empty() {
        let keys = unused.join("`, `");
        notes.push(format!("the page trains by its own settings, and passes over `{keys}`"));
    }
    let name = if problem.name() == problem_name("") { stem } else { problem.name().into() };
    Ok((Design { name, tolerance, ..design_of(&problem) }, notes))
}
