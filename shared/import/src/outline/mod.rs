//! A domain's outlines, from a file of any kind.
//!
//! Each reader gives edges with their true curves. Loose edges are chained into loops, loops are
//! nested into regions, and one region is picked. What is harmless is mended on the way, with a
//! note; what could be meant in two ways is refused, with its place.

mod affine;
mod airfoil;
mod chain;
pub mod contacts;
mod dxf;
mod faces;
mod geojson;
mod gmsh;
mod materials;
mod notes;
mod nurbs;
mod paint;
mod path_data;
mod poly;
mod regions;
mod svg;
mod twins;

use gfnet_base::{Error, refuse};
use gfnet_geometry::Path;
use materials::Layers;
pub use materials::Spans;
use notes::Notes;
use paint::{Effect, Shape};
pub use regions::{Region, nest};

use crate::encoding::decode;
use crate::limits::{MAX_OUTLINE_BYTES, check_size};
use crate::text::quoted;

/// How the names of outline files end.
pub const EXTENSIONS: [&str; 11] =
    ["svg", "dxf", "msh", "geojson", "json", "poly", "dat", "csv", "tsv", "txt", "xy"];
/// Those of drawings that no reader here can open.
pub const FOREIGN: [&str; 11] =
    ["dwg", "step", "stp", "iges", "igs", "stl", "shp", "kml", "geo", "svgz", "ai"];

/// Which part of a file is meant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choice {
    /// Among separate regions, from 1 for the largest.
    pub region: Option<usize>,
    /// Only these layers of a DXF file, ids of an SVG file, or groups of surfaces of a Gmsh file.
    /// All, if there are none.
    pub layers: Vec<String>,
}

/// One region's outlines, the outer one first.
#[derive(Clone, Debug, PartialEq)]
pub struct Outlines {
    pub paths: Vec<Path>,
    /// What was mended or passed over.
    pub notes: Vec<String>,
}

/// Reads a file. Its contents tell its kind, and its `name` only where they cannot.
pub fn read(name: &str, bytes: &[u8], choice: &Choice) -> Result<Outlines, Error> {
    read_with_materials(name, bytes, choice, &[]).map(|read| read.0)
}

/// The same, with the border of each group, layer or id that is named as one of the `materials`.
///
/// Unless layers are chosen, a material that lies beside the rest of the drawing, or fills a hole in it,
/// is part of the domain.
pub fn read_with_materials(
    name: &str,
    bytes: &[u8],
    choice: &Choice,
    materials: &[String],
) -> Result<(Outlines, Vec<Spans>), Error> {
    let (mut notes, mut surfaces) = (Notes::default(), Vec::new());
    let layers = Layers { wanted: &choice.layers, materials };
    // A misspelt material stays among the outlines and spoils them, so its own fault is told first.
    let regions = all_regions(name, bytes, layers, (&mut notes, &mut surfaces));
    let mut drawn = Vec::new();
    for material in &materials[surfaces.len()..] {
        let layers = Layers { wanted: std::slice::from_ref(material), materials: &[] };
        let found = all_regions(name, bytes, layers, (&mut Notes::default(), &mut Vec::new()));
        let of_material = |error: Error| {
            if regions.as_ref().is_err_and(|whole| whole.to_string() == error.to_string()) {
                return error;
            }
            Error::new(error.kind(), format!("the material {}: {error}", quoted(material)))
        };
        drawn.push(found.map_err(of_material)?.concat());
    }
    let mut regions = regions?;
    if choice.layers.is_empty() {
        regions = materials::united(regions, &drawn)?;
    }
    surfaces
        .extend(drawn.iter().map(|loops| loops.iter().flat_map(Path::spans).cloned().collect()));
    let paths = regions::pick(regions, choice.region, &mut notes)?;
    Ok((Outlines { paths, notes: notes.told() }, surfaces))
}

/// Every region of a file, for a caller that lets its user choose, and the notes on them.
pub fn read_all(name: &str, bytes: &[u8]) -> Result<(Vec<Region>, Vec<String>), Error> {
    let mut notes = Notes::default();
    Ok((all_regions(name, bytes, Layers::default(), (&mut notes, &mut Vec::new()))?, notes.told()))
}

/// The subpaths of SVG's path syntax, each closed, whether or not they bound a region.
pub fn loops(text: &str) -> Result<Vec<Path>, Error> {
    Ok(path_data::subpaths(text)?.into_iter().map(path_data::Subpath::into_loop).collect())
}

/// The outlines of what `loops` bound, once a shape is added to that or erased from it.
pub fn combine(loops: &[Path], shape: &Path, erase: bool) -> Result<Vec<Path>, Error> {
    let painted = |loops: &[Path], effect| Shape { loops: loops.to_vec(), even_odd: true, effect };
    let effect = if erase { Effect::Erase } else { Effect::Add };
    let shapes = [painted(loops, Effect::Add), painted(std::slice::from_ref(shape), effect)];
    match paint::boundary(&shapes)?.0 {
        edges if edges.is_empty() => Ok(Vec::new()),
        edges => chain::closed_loops(edges, &mut Notes::default()),
    }
}

/// Reads SVG's path syntax, with y upward. Each subpath is an outline.
pub fn path(text: &str, choice: &Choice) -> Result<Outlines, Error> {
    let (mut notes, mut loops) = (Notes::default(), Vec::new());
    for subpath in path_data::subpaths(text)? {
        if !subpath.closed {
            notes.add("a subpath had no Z, and is closed by a line");
        }
        loops.push(subpath.into_loop());
    }
    let paths = regions::pick(regions::nest(loops)?, choice.region, &mut notes)?;
    Ok(Outlines { paths, notes: notes.told() })
}

/// A mesh gives the `surfaces` of its materials in the same reading.
fn all_regions(
    name: &str,
    bytes: &[u8],
    layers: Layers,
    (notes, surfaces): (&mut Notes, &mut Vec<Spans>),
) -> Result<Vec<Region>, Error> {
    check_size(bytes, MAX_OUTLINE_BYTES)?;
    let extension = name.rsplit_once('.').map(|(_, end)| end.to_lowercase()).unwrap_or_default();
    let extension = extension.as_str();
    if FOREIGN.contains(&extension) || bytes.starts_with(b"AC10") {
        refuse!(
            Input,
            "GF-Net cannot read this kind of file; export the outline as DXF, SVG or GeoJSON, or mesh it as .msh"
        );
    }
    if bytes.starts_with(b"AutoCAD Binary DXF") {
        refuse!(Input, "this is a binary DXF file; save it as ASCII DXF");
    }
    let binary_mesh = gmsh::is_binary(bytes);
    let text = if binary_mesh { String::new() } else { decode(bytes)? };
    let start = text.trim_start();
    if start.is_empty() && !binary_mesh {
        refuse!(Input, "the file is empty");
    }
    if start.starts_with('<') {
        return svg::read(start, layers.wanted, notes);
    }
    if dxf::is_dxf(start) || extension == "dxf" {
        return dxf::read(bytes, &text, layers, notes);
    }
    if binary_mesh || start.starts_with('$') {
        let bytes = if binary_mesh { bytes } else { text.as_bytes() };
        return gmsh::read(bytes, layers, (notes, surfaces));
    }
    if !layers.wanted.is_empty() {
        refuse!(
            Input,
            "only DXF and SVG files have layers, and Gmsh files groups; leave `layer` out"
        );
    } else if let Some(material) = layers.materials.first() {
        refuse!(
            Input,
            "only DXF, SVG and Gmsh files can hold materials; give {} an outline of its own",
            quoted(material)
        );
    }
    match start.chars().next() {
        Some('{' | '[') => geojson::read(&text, notes),
        _ if extension == "poly" => poly::read(&text, notes),
        _ if ["svg", "msh", "geojson"].contains(&extension) => {
            refuse!(Input, "it does not begin as a .{extension} file does; export it again")
        }
        _ => airfoil::read(&text, notes),
    }
}
