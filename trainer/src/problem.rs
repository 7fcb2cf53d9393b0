//! A problem, from a problem file or straight from a file of outlines.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use gfnet_base::{Error, ErrorKind, file};
use gfnet_formula::{Formula, Name, Scope};
use gfnet_geometry::Domain;
use gfnet_green::model::Model;
use gfnet_import::limits::{MAX_OUTLINE_BYTES, MAX_PROBLEM_BYTES};
use gfnet_import::outline::{self, Choice, EXTENSIONS, FOREIGN};
use gfnet_problem::input::{
    Additions, Case, ProblemFile, imported, problem_name, read_conductivity,
};
use gfnet_problem::{Physics, Problem, UNKNOWN};

use crate::data::Loaded;
use crate::failure::Failure;
use crate::{arguments, builtin, files, terminal};

#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_display_order = 30)]
pub struct ProblemArgs {
    /// The conductivity, for a problem or outline file: a formula, which may hold u, or
    /// "{ xx = 4, yy = 1, xy = 0 }" [default: the file's, or 1]
    #[arg(long, allow_hyphen_values = true)]
    a: Option<String>,
    /// The reaction, likewise [default: the file's, or 0]
    #[arg(long, allow_hyphen_values = true)]
    r: Option<String>,
    /// The velocity of the term b·grad u, as two formulas [default: the file's, or 0,0]
    #[arg(long, value_name = "BX,BY", allow_hyphen_values = true, value_parser = arguments::pair)]
    b: Option<[String; 2]>,
    /// The capacity, which multiplies u_t, u_tt or an eigenvalue [default: the file's, or 1]
    #[arg(long, allow_hyphen_values = true)]
    c: Option<String>,
    /// The value of a parameter in the coefficients or the data, such as k=2 or q_0=5; may be repeated
    #[arg(long, value_name = "LETTER=VALUE", value_parser = arguments::binding, display_order = 6)]
    pub set: Vec<(Name, f64)>,
    /// Which of an outline file's separate regions is the domain, from 1 for the largest
    #[arg(long, value_name = "N")]
    region: Option<usize>,
    /// Read only this layer of a DXF file, id of an SVG file or group of a Gmsh file; may be repeated
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
}

pub enum Opened {
    Model(Box<Model>),
    Problem(Box<ProblemFile>),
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
        if self.b.is_some() || self.c.is_some() {
            return Err(Failure::in_file(
                path,
                "a model holds no b or c; give them to `solve`, `green`, `modes`, `heat` or `wave`",
            ));
        }
        self.check_settled(path).map(|()| model)
    }

    fn check_settled(&self, path: &Path) -> Result<(), Failure> {
        if self.a.is_some() || self.r.is_some() || self.region.is_some() || !self.layer.is_empty() {
            let why = "a model has its own domain and coefficients; give --a, --r, --region and \
                       --layer with a problem or outline file";
            return Err(Failure::in_file(path, why));
        }
        Ok(())
    }

    /// A model or a problem, and what formulas may use. With --b or --c, a model gives only its problem.
    pub fn open(
        &self,
        path: &Path,
        outputs: &[PathBuf],
        data: &Loaded,
    ) -> Result<(Opened, Scope), Failure> {
        if is_problem(path) {
            return self
                .read_quietly(path, outputs, data)
                .map(|(file, scope)| (Opened::Problem(file.into()), scope));
        }
        let model = builtin::open(path)?;
        self.check_settled(path)?;
        let problem = model.problem();
        let additions = self.additions(data, problem.domain(), &Case::default())?;
        let (scope, physics) = (additions.scope.clone(), additions.over(problem.physics().clone()));
        if physics == *problem.physics() {
            return Ok((Opened::Model(model.into()), scope));
        }
        let mut file = ProblemFile::of(
            Problem::general(problem.name().into(), problem.domain().clone(), physics)?,
            Vec::new(),
        );
        file.parameters = self.parameters(&scope);
        Ok((Opened::Problem(file.into()), scope))
    }

    /// The letters in the coefficients that options give.
    fn parameters(&self, scope: &Scope) -> Vec<Name> {
        let mut letters = Vec::new();
        let mut note = |text: &str| {
            letters.extend(scope.read(text).iter().flat_map(Formula::letters));
            Ok::<_, Error>(Formula::constant(1.0))
        };
        let texts =
            [&self.a, &self.r, &self.c].into_iter().flatten().chain(self.b.iter().flatten());
        texts.for_each(|text| _ = read_conductivity(text, &mut note));
        letters
    }

    /// Reads it, and tells the user its notes.
    pub fn read(&self, path: &Path, outputs: &[PathBuf]) -> Result<ProblemFile, Failure> {
        self.read_quietly(path, outputs, &Loaded::default()).map(|own| own.0).inspect(tell_notes)
    }

    /// None of the `outputs` may replace a file that it reads. It also gives what formulas may use: the
    /// parameters, and the `data` with that of its case, laid on the domain.
    fn read_quietly(
        &self,
        path: &Path,
        outputs: &[PathBuf],
        data: &Loaded,
    ) -> Result<(ProblemFile, Scope), Failure> {
        let of_options = RefCell::new(Ok(Scope::default()));
        let inputs = RefCell::new(vec![path.to_owned()]);
        let additions = |domain: &Domain, case: &Case| {
            let data = data.with_those_of(case, path, &mut inputs.borrow_mut());
            let additions = data.and_then(|data| self.additions(&data, domain, case));
            *of_options.borrow_mut() =
                additions.as_ref().map(|own| own.scope.clone()).map_err(Failure::to_string);
            additions.map_err(|failure| Error::new(ErrorKind::Input, failure))
        };
        let limit = if names_an_outline(path) { MAX_OUTLINE_BYTES } else { MAX_PROBLEM_BYTES };
        let bytes = files::read(path, limit)?;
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
        let mut file = file.map_err(|error| Failure::in_file(path, error))?;
        file.parameters.extend(self.parameters(&scope));
        outputs.iter().try_for_each(|output| files::check_output(output, &inputs.borrow()))?;
        Ok((file, scope))
    }

    fn additions(&self, data: &Loaded, domain: &Domain, case: &Case) -> Result<Additions, Failure> {
        for (index, (letter, _)) in self.set.iter().enumerate() {
            if self.set[..index].iter().any(|(earlier, _)| earlier == letter) {
                return Err(Failure::Input(format!("--set gives {letter} twice; keep one")));
            }
        }
        let scope = Scope { values: [&case.set[..], &self.set].concat(), ..data.on(domain)? };
        if let Some(name) = scope.clash() {
            return Err(Failure::Input(format!("--set and --data both give {name}; rename one")));
        }
        let formula = |option, text: &String| arguments::formula(option, text, &scope, &[]);
        let conductivity = |text: &String| {
            read_conductivity(text, |entry| arguments::formula("a", entry, &scope, &[UNKNOWN]))
        };
        let velocity =
            |[x, y]: &[String; 2]| Ok::<_, Failure>([formula("b", x)?, formula("b", y)?]);
        Ok(Additions {
            a: self.a.as_ref().map(conductivity).transpose()?,
            r: self.r.as_ref().map(|text| formula("r", text)).transpose()?,
            b: self.b.as_ref().map(velocity).transpose()?,
            c: self.c.as_ref().map(|text| formula("c", text)).transpose()?,
            scope,
        })
    }

    fn outline(
        &self,
        path: &Path,
        bytes: &[u8],
        additions: &dyn Fn(&Domain, &Case) -> Result<Additions, Error>,
    ) -> Result<ProblemFile, Error> {
        let choice = Choice { region: self.region, layers: self.layer.clone() };
        let (domain, notes) = imported(outline::read(&path.to_string_lossy(), bytes, &choice)?)?;
        let name = problem_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let plain = Physics::plain(Formula::constant(1.0), Formula::constant(0.0));
        let physics = additions(&domain, &Case::default())?.over(plain);
        Ok(ProblemFile::of(Problem::general(name, domain, physics)?, notes))
    }
}
