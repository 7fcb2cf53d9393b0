//! The files of `--data`, which become functions that any formula can call.

use std::path::{Path, PathBuf};

use gfnet_data::{MAX_BYTES, Samples};
use gfnet_formula::Scope;
use gfnet_geometry::Domain;

use crate::failure::Failure;
use crate::{arguments, files};

/// One `--data` as it was typed.
#[derive(Clone)]
pub struct DataArg {
    name: String,
    pub path: PathBuf,
    bounds: Option<[f64; 4]>,
}

/// The files' samples, each with its name. They wait for a domain.
#[derive(Default)]
pub struct Loaded(Vec<(String, Samples)>);

/// `NAME=FILE`, or `NAME=FILE@X0,Y0,X1,Y1`.
pub fn argument(text: &str) -> Result<DataArg, String> {
    let (name, file) = text.split_once('=').ok_or("name the data, as in q=field.npy")?;
    // A file's own name may hold an @.
    let boxed =
        file.rsplit_once('@').filter(|own| own.1.contains([',', ';']) && !Path::new(file).exists());
    let bounds = |text: &str| {
        let numbers =
            text.split(if text.contains(';') { ';' } else { ',' }).map(arguments::constant);
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
        numbers
            .try_into()
            .map_err(|_| "a box is four numbers, as in q=field.npy@0,0,2,1".to_owned())
    };
    Ok(DataArg {
        name: name.trim().into(),
        path: boxed.map_or(file, |own| own.0).into(),
        bounds: boxed.map(|own| bounds(own.1)).transpose()?,
    })
}

impl Loaded {
    pub fn read(given: &[DataArg]) -> Result<Self, Failure> {
        let mut all = Vec::<(String, Samples)>::new();
        for DataArg { name, path, bounds } in given {
            if all.iter().any(|earlier| earlier.0 == *name) {
                return Err(Failure::Input(format!("--data gives {name} twice; keep one")));
            }
            let samples = Samples::read(&files::read(path, MAX_BYTES)?, name);
            let samples =
                samples.and_then(|own| bounds.iter().try_fold(own, |own, &b| own.spanning(b)));
            all.push((name.clone(), samples.map_err(|error| Failure::in_file(path, error))?));
        }
        Ok(Self(all))
    }

    pub fn on(&self, domain: &Domain) -> Result<Scope, Failure> {
        let all = self.0.iter().map(|(name, samples)| samples.on(domain, name));
        let measured = all.collect::<Result<_, _>>().map_err(Failure::input)?;
        Ok(Scope { measured, values: Vec::new() })
    }
}
