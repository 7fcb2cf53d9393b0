//! A problem, from a problem file or straight from a file of outlines.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use gfnet_base::{Error, ErrorKind, file};
use gfnet_formula::{Formula, Scope};
use gfnet_geometry::Domain;
use gfnet_green::model::Model;
use gfnet_import::limits::{MAX_OUTLINE_BYTES, MAX_PROBLEM_BYTES};
use gfnet_import::outline::{self, Choice, EXTENSIONS, FOREIGN};
use gfnet_problem::Problem;
use gfnet_problem::input::{Additions, ProblemFile, imported, problem_name};

use crate::data::Loaded;
use crate::failure::Failure;
use crate::{arguments, builtin, files, terminal};

#[derive(clap::Args, Default, PartialEq)]
#[command(next_display_order = 30)]
pub struct ProblemArgs {
    /// The conductivity, for a problem or outline file [default: the file's, or 1]
    #[arg(long, allow_hyphen_values = true)]
    a: Option<String>,
    /// The reaction, likewise [default: the file's, or 0]
    #[arg(long, allow_hyphen_values = true)]
    r: Option<String>,
    /// Which of an outline file's separate regions is the domain, from 1 for the largest
    #[arg(long, value_name = "N")]
    region: Option<usize>,
    /// Read only this layer of a DXF file, or this id of an SVG file; may be repeated
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn names_an_outline(path: &Path) -> bool {
    EXTENSIONS.iter().chain(&FOREIGN).any(|known| *known == extension(path))
}

/// Whether this is a problem or outline file: by its contents, or by its name if they are not a
/// model's.
pub fn is_problem(path: &Path) -> bool {
    // A pipe can be read only once.
    let bytes = path.is_file().then(|| files::read(path, MAX_OUTLINE_BYTES).ok()).flatten();
    let named = extension(path) == "toml" || names_an_outline(path);
    match bytes {
        _ if builtin::NAMES.iter().any(|&name| path == name) => false,
        Some(bytes) if named => Model::from_bytes(&bytes).is_err(),
        Some(bytes) => ProblemFile::recognises(&bytes),
        None => named,
    }
}

pub fn tell_notes(file: &ProblemFile) {
    file.notes.iter().for_each(|note| terminal::report("note", note));
}

impl ProblemArgs {
    /// The model of this name or file, whose problem is settled.
    pub fn model(&self, path: &Path) -> Result<Model, Failure> {
        let model = builtin::open(path)?;
        if *self != Self::default() {
            let why = "a model has its own domain and coefficients; give --a, --r, --region and \
                       --layer with a problem or outline file";
            return Err(Failure::in_file(path, why));
        }
        Ok(model)
    }

    /// Reads it, and tells the user its notes.
    pub fn read(&self, path: &Path, outputs: &[PathBuf]) -> Result<ProblemFile, Failure> {
        self.read_quietly(path, outputs, &Loaded::default()).map(|own| own.0).inspect(tell_notes)
    }

    /// None of the `outputs` may replace a file that it reads. It also gives the `data`, laid on the domain.
    pub fn read_quietly(
        &self,
        path: &Path,
        outputs: &[PathBuf],
        data: &Loaded,
    ) -> Result<(ProblemFile, Scope), Failure> {
        let of_options = RefCell::new(Ok(Scope::default()));
        let additions = |domain: &Domain| {
            let additions = self.additions(data, domain);
            *of_options.borrow_mut() =
                additions.as_ref().map(|own| own.scope.clone()).map_err(Failure::to_string);
            additions.map_err(|failure| Error::new(ErrorKind::Input, failure))
        };
        let limit = if names_an_outline(path) { MAX_OUTLINE_BYTES } else { MAX_PROBLEM_BYTES };
        let (bytes, inputs) = (files::read(path, limit)?, RefCell::new(vec![path.to_owned()]));
        let beside = |name: &str| {
            let named = file::beside(path, name);
            inputs.borrow_mut().push(named.clone());
            file::read(&named, MAX_OUTLINE_BYTES).map_err(|error| {
                Error::new(ErrorKind::Io, format!("cannot read {}: {error}", named.display()))
            })
        };
        let file = if names_an_outline(path) && !ProblemFile::recognises(&bytes) {
            self.outline(path, &bytes, &additions)
        } else if self.region.is_some() || !self.layer.is_empty() {
            let why = "--region and --layer are for an outline file; in a problem file, put `region` or `layer` under [domain]";
            return Err(Failure::in_file(path, why));
        } else {
            ProblemFile::parse_over(&bytes, &beside, &additions)
        };
        // A fault in an option is none of the file's.
        let scope = of_options.into_inner().map_err(Failure::Input)?;
        let file = file.map_err(|error| Failure::in_file(path, error))?;
        outputs.iter().try_for_each(|output| files::check_output(output, &inputs.borrow()))?;
        Ok((file, scope))
    }

    fn additions(&self, data: &Loaded, domain: &Domain) -> Result<Additions, Failure> {
        let scope = data.on(domain)?;
        let coefficient = |option, text: &Option<String>| {
            text.as_ref().map(|text| arguments::formula(option, text, &scope, &[])).transpose()
        };
        Ok(Additions {
            coefficients: [coefficient("a", &self.a)?, coefficient("r", &self.r)?],
            scope,
        })
    }

    fn outline(
        &self,
        path: &Path,
        bytes: &[u8],
        additions: &dyn Fn(&Domain) -> Result<Additions, Error>,
    ) -> Result<ProblemFile, Error> {
        let choice = Choice { region: self.region, layers: self.layer.clone() };
        let (domain, notes) = imported(outline::read(&path.to_string_lossy(), bytes, &choice)?)?;
        let name = problem_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let [a, r] = additions(&domain)?.coefficients;
        let [a, r] = [(a, 1.0), (r, 0.0)]
            .map(|(own, usual)| own.unwrap_or_else(|| Formula::constant(usual)));
        Ok(ProblemFile::of(Problem::new(name, domain, a, r)?, notes))
    }
}
