//! Models by name or from a file.

use std::path::Path;

use gfnet_green::model::{MAX_BYTES, Model};
use gfnet_import::text::nearest;

use crate::failure::Failure;
use crate::files;

include!(concat!(env!("OUT_DIR"), "/models.rs"));

/// The built-in model of this name, or else the model in this file.
pub fn open(name_or_path: impl AsRef<Path>) -> Result<Model, Failure> {
    let path = name_or_path.as_ref();
    let refuse = |cause: String| Failure::in_file(path, cause);
    let word = path.to_string_lossy().to_lowercase().replace('_', "-");
    let built_in = NAMES.iter().position(|&name| path == name || (word == name && !path.exists()));
    let model = if let Some(index) = built_in {
        Model::from_bytes(FILES[index])
    } else if !path.exists() && path.components().count() == 1 {
        let guess = nearest(&word, NAMES).filter(|_| path.extension().is_none());
        return Err(refuse(format!(
            "there is no such file or built-in model.{} Built in: {}",
            guess.map(|name| format!(" Did you mean {name}?")).unwrap_or_default(),
            NAMES.join(", ")
        )));
    } else {
        Model::from_bytes(&files::read(path, MAX_BYTES)?)
    };
    let is_weights =
        [".safetensors", ".pt", ".pth", ".pth.tar"].iter().any(|own| word.ends_with(own));
    model.map_err(|error| match word.ends_with(".toml") {
        true => refuse("this is a problem file; `gfnet train` makes a model from it".into()),
        false if is_weights => {
            refuse("these are weights; `gfnet import` makes a model from them".into())
        }
        false => refuse(error.to_string()),
    })
}
