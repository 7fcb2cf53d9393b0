//! Checkpoints that PyTorch wrote, sound and spoiled; and exports.

mod described;
mod exports;
mod fuzz;
mod pytorch;
mod refusals;

use std::collections::BTreeMap;

use gfnet_base::Error;
use gfnet_green::model::Model;
use gfnet_network::Cpu;
use gfnet_problem::Problem;
use gfnet_problem::input::ProblemFile;
use gfnet_solve::solver::{Part, Solver};
use gfnet_weights::{Checkpoint, Choices, Imported};
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

/// Each tensor's shape and numbers.
type Tensors = BTreeMap<String, (Vec<usize>, Vec<f64>)>;
type Files = BTreeMap<String, Vec<u8>>;

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("../../tests/weights/{name}")).unwrap()
}

fn built_in(name: &str) -> Model {
    Model::from_bytes(&std::fs::read(format!("../../trainer/models/{name}.gfnet")).unwrap())
        .unwrap()
}

fn problem(text: impl AsRef<[u8]>) -> Problem {
    ProblemFile::parse(text.as_ref()).unwrap().problem
}

fn authors() -> Files {
    let names = ["info.csv", "0.pth.tar", "1.pth.tar", "2.safetensors"];
    names.map(|name| (name.to_owned(), stored(&format!("authors/{name}")))).into()
}

fn folder(files: &Files) -> Result<Checkpoint, Error> {
    Checkpoint::from_folder(&Vec::from_iter(files.keys().cloned()), &|name| Ok(files[name].clone()))
}

fn import(
    checkpoint: &Checkpoint,
    problem: Option<&Problem>,
    choices: Choices,
) -> Result<Imported, Error> {
    pollster::block_on(gfnet_weights::import(checkpoint, problem, choices, &Cpu))
}

fn green(model: &Model, source: [f64; 2], points: &[[f64; 2]]) -> Vec<f64> {
    Solver::new(model.clone()).unwrap().green(source, points, Part::Whole).unwrap()
}

/// The tensors of a `safetensors` file, and its description.
fn unpacked(bytes: &[u8]) -> (Tensors, Option<String>) {
    let numbers = |view: &TensorView| match view.dtype() {
        Dtype::F32 => {
            view.data().as_chunks().0.iter().map(|&own| f32::from_le_bytes(own).into()).collect()
        }
        _ => view.data().as_chunks().0.iter().map(|&own| f64::from_le_bytes(own)).collect(),
    };
    let tensors = SafeTensors::deserialize(bytes).unwrap().tensors().into_iter();
    let header = SafeTensors::read_metadata(bytes).unwrap().1;
    (
        tensors.map(|(name, view)| (name, (view.shape().to_vec(), numbers(&view)))).collect(),
        header.metadata().as_ref().map(|own| own["gfnet"].clone()),
    )
}

fn packed(tensors: &Tensors, description: Option<String>) -> Vec<u8> {
    let bytes = Vec::from_iter(
        tensors.values().map(|own| Vec::from_iter(own.1.iter().flat_map(|own| own.to_le_bytes()))),
    );
    let views = tensors.iter().zip(&bytes).map(|((name, own), bytes)| {
        (name, TensorView::new(Dtype::F64, own.0.clone(), bytes).unwrap())
    });
    safetensors::serialize(
        views,
        description.map(|own| [("gfnet".to_owned(), own)].into_iter().collect()),
    )
    .unwrap()
}

/// Asserts that the error has each of the parts that `|` separates.
#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, parts: &str) {
    let message =
        result.err().unwrap_or_else(|| panic!("it was taken, in place of: {parts}")).to_string();
    assert!(parts.split('|').all(|part| message.contains(part)), "{parts}: {message}");
}
