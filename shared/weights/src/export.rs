//! A model's networks as a `safetensors` file, under the names that the paper's authors use.

use gfnet_green::model::{Method, Model};
use safetensors::Dtype;
use safetensors::tensor::TensorView;

use crate::description;
use crate::perceptron::{FROZEN, Perceptron};
use crate::tensors::DESCRIPTION;

struct Entry {
    name: String,
    kind: Dtype,
    shape: Vec<usize>,
    bytes: Vec<u8>,
}

fn single(name: String, shape: &[usize], values: &[f64]) -> Entry {
    let bytes = values.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect();
    Entry { name, kind: Dtype::F32, shape: shape.into(), bytes }
}

/// Coordinates need double precision, far from the origin.
fn double(name: &str, shape: &[usize], values: impl IntoIterator<Item = f64>) -> Entry {
    let bytes = values.into_iter().flat_map(f64::to_le_bytes).collect();
    Entry { name: name.into(), kind: Dtype::F64, shape: shape.into(), bytes }
}

/// The bytes of the file. Its weights are exactly the model's, and so take points of the frame.
pub fn export(model: &Model) -> Vec<u8> {
    let (blocks, frame) = (model.blocks(), model.problem().domain().frame());
    let bounds = blocks.iter().flat_map(|block| [0, 2, 1, 3].map(|k| block.bounds[k]));
    let mut entries = vec![
        double("bounds", &[blocks.len(), 4], bounds),
        double("frame", &[3], [frame.centre[0], frame.centre[1], frame.scale]),
    ];
    for (index, block) in blocks.iter().enumerate() {
        let name = |own: &str| format!("blocks.{index}.{own}");
        if let Method::Gaussian { auxiliary: true, .. } = model.method() {
            entries.push(single(name("fc0.weight"), &[6, 4], &FROZEN));
        }
        let layers = Perceptron::of(&block.network).layers;
        for (layer, k) in layers.iter().zip(1..) {
            let outputs = layer.bias.len();
            entries.push(single(name(&layer.name), &[outputs, layer.inputs], &layer.weight));
            entries.push(single(name(&format!("fc{k}.bias")), &[outputs], &layer.bias));
            if k < layers.len() && matches!(model.method(), Method::Gaussian { .. }) {
                entries.push(single(name(&format!("param{k}")), &[outputs], &vec![1.0; outputs]));
            }
        }
    }
    let views = entries.iter().map(|Entry { name, kind, shape, bytes }| {
        (
            name,
            TensorView::new(*kind, shape.clone(), bytes)
                .expect("each shape is that of its numbers"),
        )
    });
    // The metadata has one key, since several would be written in a different order on each run.
    let metadata = [(DESCRIPTION.to_owned(), description::write(model))].into_iter().collect();
    safetensors::serialize(views, Some(metadata))
        .expect("a model's description is far under 100 MB")
}
