//! From files of measured values to the functions that formulas call.

use gfnet_base::{Error, refuse};
use gfnet_data::{Samples, file_and_box};
use gfnet_formula::Scope;
use gfnet_geometry::Domain;
use gfnet_import::text::quoted;
use gfnet_scene::data::{Datum, MAX_BYTES, names};
use gfnet_scene::inputs::Slot;
use gfnet_scene::scene::Scene;

/// Reads a file, which formulas are to call by this `name`.
pub fn read(name: &str, file: &str, bytes: &[u8]) -> Result<Datum, Error> {
    if bytes.len() > MAX_BYTES {
        refuse!(
            Input,
            "the page takes data of up to {} MB; coarsen it, or use `gfnet solve --data`",
            MAX_BYTES >> 20
        );
    }
    Ok(Datum::new(name, file, matches!(Samples::read(bytes, name)?, Samples::Series(_)), bytes))
}

/// The name that a file suggests for its data, or else `data`.
pub fn name_for(file: &str) -> String {
    let stem = file.split('.').next().unwrap_or_default().to_ascii_lowercase();
    let is_free = stem.len() > 2
        && !names(&[Datum { name: stem.clone(), ..Datum::default() }]).measured.is_empty();
    if is_free { stem } else { "data".into() }
}

pub fn scope(data: &[Datum], domain: &Domain) -> Result<Scope, Error> {
    let measured = |Datum { name, file, bytes, .. }: &Datum| {
        let (file, bounds) = file_and_box(file)?;
        let Some(bytes) = bytes else {
            refuse!(
                Data,
                "this link needs the file {}, which is too large for a link; drop it here",
                quoted(file)
            );
        };
        bounds
            .into_iter()
            .try_fold(Samples::read(bytes, name)?, Samples::spanning)?
            .on(domain, name)
    };
    Ok(Scope { values: Vec::new(), measured: data.iter().map(measured).collect::<Result<_, _>>()? })
}

/// Adds some data to a scene, and puts it in a box. If a link was waiting for that very file, it only fills the gap.
pub fn add(scene: &mut Scene, mut datum: Datum, slot: Slot) {
    let all = &mut scene.inputs.data;
    match all.iter_mut().find(|known| known.digest == datum.digest) {
        Some(known) if known.bytes.is_none() => return known.bytes = datum.bytes,
        Some(known) => datum = known.clone(),
        None => {
            // A name has only letters.
            while all.iter().any(|known| known.name == datum.name) {
                datum.name.push('z');
            }
            all.push(datum.clone());
        }
    }
    if scene.inputs.text(slot) != datum.call() {
        scene.displace(slot, datum.call());
    }
}

/// The name of its file, without the box that it spans.
pub fn file_name(datum: &Datum) -> &str {
    file_and_box(&datum.file).map_or(&datum.file, |parts| parts.0)
}
