//! The files of `--data`, which become functions that any formula can call.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gfnet_base::file;
use gfnet_data::{MAX_BYTES, Samples, file_and_box};
use gfnet_formula::Scope;
use gfnet_geometry::Domain;
use gfnet_problem::input::Case;

use crate::failure::Failure;
use crate::files;

/// One `--data` as it was typed.
#[derive(Clone)]
pub struct DataArg {
    name: String,
    pub path: PathBuf,
    bounds: Option<[f64; 4]>,
}

/// The files' samples, each with its name. They wait for a domain.
#[derive(Default)]
pub struct Loaded(Vec<(String, Arc<Samples>)>);

/// `NAME=FILE`, or `NAME=FILE@X0,Y0,X1,Y1`.
pub fn argument(text: &str) -> Result<DataArg, String> {
    let (name, file) = text.split_once('=').ok_or("name the data, as in q=field.npy")?;
    // A file's own name may hold an @.
    let (path, bounds) = if Path::new(file).exists() {
        (file, None)
    } else {
        file_and_box(file).map_err(|error| error.to_string())?
    };
    Ok(DataArg { name: name.trim().into(), path: path.into(), bounds })
}

impl Loaded {
    pub fn read(given: &[DataArg]) -> Result<Self, Failure> {
        let mut all = Vec::<(String, Arc<Samples>)>::new();
        for DataArg { name, path, bounds } in given {
            if all.iter().any(|earlier| earlier.0 == *name) {
                return Err(Failure::Input(format!("--data gives {name} twice; keep one")));
            }
            let samples = Samples::read(&files::read(path, MAX_BYTES)?, name);
            let samples =
                samples.and_then(|own| bounds.iter().try_fold(own, |own, &b| own.spanning(b)));
            all.push((
                name.clone(),
                samples.map_err(|error| Failure::in_file(path, error))?.into(),
            ));
        }
        Ok(Self(all))
    }

    /// These, and any others that a case names beside its `problem` file. Their paths join the `inputs`.
    pub fn with_those_of(
        &self,
        case: &Case,
        problem: &Path,
        inputs: &mut Vec<PathBuf>,
    ) -> Result<Self, Failure> {
        let mut others = Vec::new();
        for (name, typed) in
            case.data.iter().filter(|data| self.0.iter().all(|given| given.0 != data.0))
        {
            let given = argument(&format!("{name}={typed}"))
                .map_err(|why| Failure::in_file(problem, format!("`data`: {why}")))?;
            others.push(DataArg {
                path: file::beside(problem, &given.path.to_string_lossy()),
                ..given
            });
        }
        inputs.extend(others.iter().map(|data| data.path.clone()));
        Ok(Self([self.0.clone(), Self::read(&others)?.0].concat()))
    }

    pub fn on(&self, domain: &Domain) -> Result<Scope, Failure> {
        let all = self.0.iter().map(|(name, samples)| samples.on(domain, name));
        let measured = all.collect::<Result<_, _>>().map_err(Failure::input)?;
        Ok(Scope { measured, values: Vec::new() })
    }
}
