//! The named tensors in a file that `torch.save` or `safetensors` wrote.
//!
//! A pickle is a program. The reader only recognises the few calls that rebuild a tensor, and runs none.

use std::collections::BTreeMap;
use std::io::Cursor;

use gfnet_base::{Error, refuse};
use gfnet_green::model::MAX_BYTES;
use gfnet_import::fault::fault;
use gfnet_import::limits::check_size;
use gfnet_import::text::{printable, quoted};
use half::{bf16, f16};
use pytorch_reader::{DType, PytorchReader};
use safetensors::{Dtype, SafeTensors};

/// The largest file, packed or unpacked.
pub const MAX_FILE_BYTES: usize = MAX_BYTES;
/// The most weights that a model file can hold.
pub(crate) const MAX_NUMBERS: usize = MAX_BYTES / 4;
/// Each byte of a pickle may become an object of a hundred bytes. A network's pickle has some kilobytes.
const MAX_PICKLE_BYTES: u64 = 2 << 20;
/// The keys under which programs keep a state dictionary, beside whatever else they save.
const STATE_KEYS: [&str; 2] = ["state_dict.", "model_state_dict."];
/// A top key that holds one of these belongs to the training, and not to the network.
const OF_TRAINING: [&str; 7] = ["opt", "sched", "loss", "epoch", "step", "rng", "history"];
/// A library's message is cut to this many characters, since it may quote the file.
const LONGEST_CAUSE: usize = 200;
/// The key of a `safetensors` file's metadata under which an export describes itself.
pub(crate) const DESCRIPTION: &str = "gfnet";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tensor {
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
}

pub(crate) type Tensors = BTreeMap<String, Tensor>;

type Decoder = fn(&[u8]) -> Vec<f64>;

/// The bytes of a tensor are read only once its shape has been accepted.
struct Unread<'a> {
    name: String,
    shape: Vec<usize>,
    /// `None` unless its numbers are floating-point ones.
    decode: Option<Decoder>,
    bytes: Box<dyn Fn() -> std::io::Result<Vec<u8>> + 'a>,
}

impl Tensor {
    /// The shape as a message shows it, such as `50 × 6`.
    pub fn shown_shape(&self) -> String {
        match self.shape.len() {
            0 => "one number".into(),
            _ => Vec::from_iter(self.shape.iter().take(8).map(usize::to_string)).join(" × "),
        }
    }
}

/// The tensors of the network, all finite, and the description that an export has.
pub(crate) fn read(bytes: Vec<u8>) -> Result<(Tensors, Option<String>), Error> {
    check_size(&bytes, MAX_FILE_BYTES)?;
    match bytes[..] {
        [] => refuse!(Input, "it is empty; copy or download it again"),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            refuse!(Input, "it is only a pointer of Git LFS; fetch the file with `git lfs pull`")
        }
        _ if gfnet_green::model::Model::recognises(&bytes) => {
            refuse!(Input, "it is a GF-Net model already; use it as it is")
        }
        // The length of the header is far under 2³², and the header is JSON.
        [_, _, _, _, 0, 0, 0, 0, b'{', ..] => of_safetensors(&bytes),
        _ => Ok((of_pytorch(bytes)?, None)),
    }
}

fn damaged(cause: impl ToString) -> Error {
    let cause: String = printable(&cause.to_string()).chars().take(LONGEST_CAUSE).collect();
    fault(format!(
        "it is truncated, damaged, or not a file of PyTorch's weights ({cause}); copy it again, or \
         save the network's `state_dict()` with `torch.save`"
    ))
}

fn each<const N: usize>(bytes: &[u8], number: fn([u8; N]) -> f64) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&own| number(own)).collect()
}

fn decoder(kind: Dtype) -> Option<Decoder> {
    Some(match kind {
        Dtype::F64 => |bytes| each(bytes, f64::from_le_bytes),
        Dtype::F32 => |bytes| each(bytes, |own| f32::from_le_bytes(own).into()),
        Dtype::F16 => |bytes| each(bytes, |own| f16::from_le_bytes(own).into()),
        Dtype::BF16 => |bytes| each(bytes, |own| bf16::from_le_bytes(own).into()),
        _ => return None,
    })
}

fn of_safetensors(bytes: &[u8]) -> Result<(Tensors, Option<String>), Error> {
    let (_, header) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
    let description = header.metadata().as_ref().and_then(|own| own.get(DESCRIPTION)).cloned();
    let file = SafeTensors::deserialize(bytes).map_err(damaged)?;
    let unread = file.iter().map(|(name, view)| Unread {
        name: name.into(),
        shape: view.shape().into(),
        decode: decoder(view.dtype()),
        bytes: Box::new(move || Ok(view.data().into())),
    });
    Ok((of_the_network(unread.collect())?, description))
}

fn of_pytorch(bytes: Vec<u8>) -> Result<Tensors, Error> {
    check_unpacked_size(&bytes)?;
    let file = PytorchReader::from_bytes(bytes, None).map_err(damaged)?;
    let unread = file.tensors().iter().map(|(name, tensor)| Unread {
        name: name.clone(),
        shape: tensor.shape().into(),
        decode: decoder(match tensor.dtype() {
            DType::F64 => Dtype::F64,
            DType::F32 => Dtype::F32,
            DType::F16 => Dtype::F16,
            DType::BF16 => Dtype::BF16,
            _ => Dtype::I64,
        }),
        bytes: Box::new(|| tensor.read()),
    });
    of_the_network(unread.collect())
}

/// The reader's own limits suit networks a thousand times as large, and would not bound the memory.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Error> {
    if !bytes.starts_with(b"PK") {
        // Before PyTorch 1.6 nothing said where the pickle ends.
        if bytes.len() as u64 > MAX_PICKLE_BYTES {
            refuse!(
                Input,
                "it is not a file of PyTorch 1.6 or later, and is larger than the limit of 2 MB for an \
                 earlier one; load it and save it again"
            );
        }
        return Ok(());
    }
    let (mut archive, mut total) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, 0u64);
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        total = total.saturating_add(entry.size());
        let is_pickle = entry.name().map_err(damaged)?.ends_with("data.pkl");
        if total > MAX_FILE_BYTES as u64 || is_pickle && entry.size() > MAX_PICKLE_BYTES {
            refuse!(
                Input,
                "unpacked, it passes the limit of 64 MB, or of 2 MB beside its tensors; save the \
                 network's `state_dict()` alone"
            );
        }
    }
    Ok(())
}

/// Reads all but what a checkpoint keeps beside its network.
fn of_the_network(mut all: Vec<Unread>) -> Result<Tensors, Error> {
    match STATE_KEYS.into_iter().find(|key| all.iter().any(|own| own.name.starts_with(key))) {
        Some(key) => {
            all.retain(|own| own.name.starts_with(key));
            all.iter_mut().for_each(|own| _ = own.name.drain(..key.len()));
        }
        None => all.retain(|own| {
            let top = own.name.split('.').next().unwrap_or_default().to_lowercase();
            own.name.ends_with(".weight")
                || own.name.ends_with(".bias")
                || !OF_TRAINING.iter().any(|word| top.contains(word))
        }),
    }
    // A single whole number is a counter.
    all.retain(|own| own.decode.is_some() || own.shape.iter().any(|&side| side != 1));
    all.sort_by(|a, b| a.name.cmp(&b.name));
    let mut room = MAX_NUMBERS;
    let read = |Unread { name, shape, decode, bytes }| {
        let shown = quoted(&name);
        let count = shape.iter().try_fold(1, |count: usize, &side| count.checked_mul(side));
        let Some(left) = count.and_then(|count| room.checked_sub(count)) else {
            refuse!(
                Input,
                "with {shown} it passes the limit of 16 million weights; use a smaller network"
            );
        };
        room = left;
        let Some(decode) = decode else {
            refuse!(
                Input,
                "{shown} does not hold real floating-point numbers; save a plain network in float32"
            );
        };
        let values = decode(&bytes().map_err(damaged)?);
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            refuse!(
                Input,
                "entry {index} of {shown} is {}, which is not finite; the training diverged, so take \
                 an earlier checkpoint",
                values[index]
            );
        }
        Ok((name, Tensor { shape, values }))
    };
    all.into_iter().map(read).collect()
}
