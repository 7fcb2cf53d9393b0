//! The JSON with which an export says what its networks are for. `docs/weights.md` defines its keys.

use gfnet_base::Error;
use gfnet_geometry::C;
use gfnet_green::ansatz::{Coordinate, Gate, Input};
use gfnet_green::model::{Block, Method, Model};
use gfnet_green::prior::{Anchored, Piece, Region};
use gfnet_import::fault::fault;
use gfnet_network::Network;
use serde_json::{Value, json};

const VERSION: u64 = 1;

/// The model that was exported.
#[derive(Clone, Debug)]
pub(crate) struct Original {
    /// Its networks are empty but for their activations, inputs and outputs.
    pub model: Model,
    /// The checksum of its networks as they were exported.
    pub checksum: u32,
}

/// A checksum that tells whether the networks are still those that were validated.
pub(crate) fn checksum(blocks: &[Block]) -> u32 {
    let mut hash = crc32fast::Hasher::new();
    for Block { bounds, network, .. } in blocks {
        hash.update(&[network.activation as u8]);
        bounds.iter().for_each(|bound| hash.update(&bound.to_le_bytes()));
        // Adding zero makes -0 and 0 alike.
        network.weights.iter().for_each(|weight| hash.update(&(weight + 0.0).to_le_bytes()));
    }
    hash.finalize()
}

pub(crate) fn write(model: &Model) -> String {
    let emptied = |block: &Block| {
        let own = &block.network;
        Block {
            network: Network::zeros(vec![own.inputs(), own.outputs()], own.activation),
            ..block.clone()
        }
    };
    let empty = model.with_blocks(model.blocks().iter().map(emptied).collect());
    let problem = model.problem();
    let mut description = json!({
        "version": VERSION,
        "method": model.method_name(),
        "a": problem.a().to_string(),
        "r": problem.r().to_string(),
        "blocks": Value::from_iter(model.blocks().iter().map(|own| block(own, model.method()))),
        "model": hex::encode(empty.map(|own| own.to_bytes()).unwrap_or_default()),
        "checksum": checksum(model.blocks()),
    });
    match model.method() {
        Method::Gaussian { width, .. } => description["s"] = (*width).into(),
        Method::Gated { pieces, screened } => {
            description["pieces"] = pieces.iter().map(piece).collect();
            description["screened"] = (*screened).into();
        }
    }
    description.to_string()
}

pub(crate) fn read(text: &str) -> Result<Original, Error> {
    let damaged =
        || fault("its description, in the metadata `gfnet`, is damaged; export the model again");
    let description: Value = serde_json::from_str(text).map_err(|_| damaged())?;
    if description["version"].as_u64().ok_or_else(damaged)? > VERSION {
        let advice = "a later GF-Net exported it; update GF-Net, or reload the page";
        return Err(Error::new(gfnet_base::ErrorKind::NewerFormat, advice));
    }
    let bytes = description["model"].as_str().and_then(|own| hex::decode(own).ok());
    let checksum = description["checksum"].as_u64().and_then(|own| own.try_into().ok());
    let (bytes, checksum) = bytes.zip(checksum).ok_or_else(damaged)?;
    Ok(Original { model: Model::from_bytes(&bytes)?, checksum })
}

fn point(z: C) -> [f64; 2] {
    [z.re, z.im]
}

fn anchored(own: Anchored) -> Value {
    json!({ "prevertex": own.anchor, "offset": point(own.offset) })
}

fn piece(piece: &Piece) -> Value {
    let mut own = match piece.region {
        Region::HalfPlane { point: through, inward } => {
            json!({ "kind": "half-plane", "point": point(through), "inward": point(inward) })
        }
        Region::Circle { centre, radius, outside } => {
            json!({ "kind": "circle", "centre": point(centre), "radius": radius, "outside": outside })
        }
        Region::Wedge { apex, bisector, exponent } => {
            json!({ "kind": "wedge", "apex": point(apex), "bisector": point(bisector), "exponent": exponent })
        }
        Region::Polygon(ref map) => json!({
            "kind": "polygon",
            "vertices": Vec::from_iter(map.vertices().iter().copied().map(point)),
            "gaps": map.gaps(),
            "pole": map.pole().map(anchored),
        }),
    };
    own["power"] = piece.multiplicity.into();
    own
}

fn block(block: &Block, method: &Method) -> Value {
    let (ansatz, network) = (&block.ansatz, &block.network);
    let mut own = json!({
        "widths": network.widths,
        "activation": network.activation.name(),
        "error": block.error,
    });
    if let Method::Gaussian { .. } = method {
        return own;
    }
    let coordinate = |own: &Coordinate| match *own {
        Coordinate::Local { centre, gain, bend } => {
            json!({ "kind": "local", "centre": point(centre), "gain": gain, "bend": bend })
        }
        Coordinate::Mapped { piece, centre } => {
            json!({ "kind": "mapped", "piece": piece, "centre": anchored(centre) })
        }
    };
    let input = |own: &Input| match *own {
        Input::Point(k) => json!({ "kind": "point", "coordinate": k }),
        Input::Source(k) => json!({ "kind": "source", "coordinate": k }),
        Input::Logarithm(k) => json!({ "kind": "log-point", "coordinate": k }),
        Input::SourceLogarithm(k) => json!({ "kind": "log-source", "coordinate": k }),
    };
    let gate = |own: &Gate| match *own {
        Gate::Mirror { level } => json!({ "kind": "mirror", "level": level }),
        Gate::MirrorLog { level } => json!({ "kind": "mirror-log", "level": level }),
        Gate::Mapped { coordinate, level } => {
            json!({ "kind": "mapped", "coordinate": coordinate, "level": level })
        }
    };
    let amplitude = ansatz.amplitude.map(|level| json!({ "kind": "amplitude", "level": level }));
    own["coordinates"] = ansatz.coordinates.iter().map(coordinate).collect();
    own["inputs"] = ansatz.inputs.iter().map(input).collect();
    own["gates"] = ansatz.gates.iter().map(gate).chain(amplitude).collect();
    own
}
