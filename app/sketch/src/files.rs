//! What the page makes of the files that it is given.

use gfnet_base::{Error, refuse};
use gfnet_geometry::{MAX_VERTICES, Path};
use gfnet_import::outline::{self, Outlines, Region};
use gfnet_problem::input::{ProblemFile, imported};
use gfnet_scene::design::Design;
use gfnet_scene::protocol::{not_opened, opened_alone};
use gfnet_scene::training::Report;

use crate::case::{self, beside, stem};
pub use crate::case::{File, design_of};
use crate::drawing::Drawing;
use crate::{data, problem};

/// Of a file with more regions than this, only the largest is opened.
const MOST_REGIONS: usize = 12;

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

/// What the chief of some files holds: a problem, outlines, or measured values.
pub fn open(files: &[File]) -> Option<Report> {
    let file @ (name, bytes) = chief(files)?;
    let found = if is_problem(file) {
        case::read(file, files)
            .map(|(design, stated, notes)| Report::Stated(design, stated.into(), notes))
    } else {
        let (outlines, measured) =
            (read(file, files), || data::read(&data::name_for(name), name, bytes));
        let is_array = [".png", ".npy"].iter().any(|ending| name.to_lowercase().ends_with(ending));
        match outlines {
            _ if is_array => measured().map(Report::Measured),
            // A table is an outline if its points bound a domain, and else may be values at those points.
            Ok((design, notes)) if problem::domain(&design).is_ok() => {
                Ok(Report::Read(design, notes))
            }
            _ => measured()
                .map(Report::Measured)
                .or_else(|_| outlines.map(|(design, notes)| Report::Read(design, notes))),
        }
    };
    Some(found.unwrap_or_else(|error| Report::Failed(not_opened(name, &error.to_string()))))
}

/// The design in a file, which may name the `others`, and the notes on it.
pub fn read(file @ (name, bytes): &File, others: &[File]) -> Result<(Design, Vec<String>), Error> {
    if is_problem(file) {
        return case::read(file, others).map(|(design, _, notes)| (design, notes));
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
            Drawing::of_domain(&domain)
        }
        Err(_) if is_editable(&paths) => Drawing(paths),
        Err(error) => return Err(error),
    };
    Ok((drawing.design(Design { name: stem(name), ..Design::default() }), notes))
}

fn is_editable(paths: &[Path]) -> bool {
    paths.iter().all(Path::is_sound) && paths.iter().flat_map(Path::spans).count() <= MAX_VERTICES
}

/// A problem file that a model could be trained for, which may name the `others`.
pub fn problem_file(bytes: &[u8], others: &[File]) -> Result<ProblemFile, Error> {
    let file = ProblemFile::parse_with(bytes, &|path| beside(path, others))?;
    file.problem.check_storable().map(|()| file)
}
